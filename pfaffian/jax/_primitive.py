"""One JAX primitive for the tasks in `_derivatives`, and its rules."""

from __future__ import annotations

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir
from jax.sharding import NamedSharding, PartitionSpec

from .. import _derivatives
from . import _elimination, _handler

_primitive = Primitive("pfaffian")
_primitive.multiple_results = True
_product = partial(jnp.matmul, precision="highest")


def compute(a: Any, task: str) -> Any:
    return _primitive.bind(a, task=task)


_compiled = jax.jit(compute, static_argnums=1)


@_primitive.def_impl
def _run(a: Any, task: str) -> Any:
    with jax.disable_jit(False):
        return _compiled(a, task)


@_primitive.def_abstract_eval
def _describe(a: Any, task: str) -> list[Any]:
    def like(result: str) -> Any:
        changes = {}
        if isinstance(sharding := getattr(a, "sharding", None), NamedSharding):
            changes["sharding"] = NamedSharding(sharding.mesh, PartitionSpec(*tuple(sharding.spec)[:-2]))
        dtype = jnp.finfo(a.dtype).dtype if result == "real" else a.dtype
        return a.update(
            shape=_derivatives.result_shape(result, a.shape), dtype=dtype, weak_type=False, **changes
        )

    return [like(result) for result in _derivatives.RESULTS[task]]


def _batch(arguments: Any, axes: Any, task: str) -> tuple[Any, list[int]]:
    results = compute(jnp.moveaxis(arguments[0], axes[0], 0), task)
    return results, [0] * len(results)


def _differentiate(primals: Any, tangents: Any, task: str) -> tuple[Any, Any]:
    """One factorization gives a value together with its gradient."""
    (a,), (da,) = primals, tangents
    if task == "pairs":
        raise ValueError(_derivatives.NO_THIRD_DERIVATIVE)
    if task in ("value", "cofactors"):
        _, g = results = compute(a, "cofactors")
        changes = [_derivatives.inner(g, da)]
    else:
        sign, _, x = results = compute(a, "inverse")
        dlog = -_derivatives.inner(x, da)
        changes = [1j * sign * dlog.imag if jnp.iscomplexobj(a) else jnp.zeros_like(sign), dlog.real]
    if task == "cofactors":
        changes.append(_derivatives.d_cofactors(compute(a, "pairs")[0], da, _product))
    if task == "inverse":
        changes.append(_derivatives.d_inverse(x, da, _product))
    return results[: len(changes)], changes


_lower_in_lax = mlir.lower_fun(_elimination.compute, multiple_results=True)


def _lower_on_cpu(context: Any, a: Any, task: str) -> Any:
    return _handler.lower(context, a) if _handler.serves(context) else _lower_in_lax(context, a, task=task)


batching.primitive_batchers[_primitive] = _batch
ad.primitive_jvps[_primitive] = _differentiate
mlir.register_lowering(_primitive, _lower_in_lax)
mlir.register_lowering(_primitive, _lower_on_cpu, platform="cpu")

if jax.__version_info__ < (0, 6):
    from jax.experimental import shard_map

    shard_map.register_standard_check(_primitive)
    shard_map.register_standard_rewrite(_primitive)
