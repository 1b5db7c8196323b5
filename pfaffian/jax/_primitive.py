"""One JAX primitive for the tasks in `_derivatives`, and its rules."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir
from jax.sharding import NamedSharding, PartitionSpec

from .. import _derivatives
from . import _elimination, _handler, _undefined

_primitive = Primitive("pfaffian")
_primitive.multiple_results = True
_product = partial(jnp.matmul, precision="highest")


def compute(a: Any, task: str, accuracy: float = math.inf) -> Any:
    return _primitive.bind(a, task=task, accuracy=accuracy)


_compiled = jax.jit(compute, static_argnums=(1, 2))


@_primitive.def_impl
def _run(a: Any, task: str, accuracy: float) -> Any:
    with jax.disable_jit(False):
        return _compiled(a, task, accuracy)


@_primitive.def_abstract_eval
def _describe(a: Any, task: str, accuracy: float) -> list[Any]:
    def like(result: str) -> Any:
        changes = {}
        if isinstance(sharding := getattr(a, "sharding", None), NamedSharding):
            changes["sharding"] = NamedSharding(sharding.mesh, PartitionSpec(*tuple(sharding.spec)[:-2]))
        dtype = jnp.finfo(a.dtype).dtype if result == "real" else a.dtype
        return a.update(
            shape=_derivatives.result_shape(result, a.shape), dtype=dtype, weak_type=False, **changes
        )

    return [like(result) for result in _derivatives.RESULTS[task]]


def _batch(arguments: Any, axes: Any, task: str, accuracy: float) -> tuple[Any, list[int]]:
    results = compute(jnp.moveaxis(arguments[0], axes[0], 0), task, accuracy)
    return results, [0] * len(results)


def _differentiate(primals: Any, tangents: Any, task: str, accuracy: float) -> tuple[Any, Any]:
    """One factorization gives a value together with its gradient."""
    (a,), (da,) = primals, tangents
    if task == "pairs":
        raise ValueError(_derivatives.NO_THIRD_DERIVATIVE)
    if task in ("value", "cofactors"):
        _, g = results = compute(a, "cofactors", accuracy)
        changes = [_derivatives.inner(g, da)]
    else:
        sign, _, x = results = compute(a, "inverse", accuracy)
        is_undefined = jnp.isnan(x[..., :1, :1]).any((-2, -1))
        sign, x = jnp.where(is_undefined, 0, sign), jnp.where(is_undefined[..., None, None], 0, x)
        dlog = -_derivatives.inner(x, da)
        changes = [1j * sign * dlog.imag if jnp.iscomplexobj(a) else jnp.zeros_like(sign), dlog.real]
    if task == "cofactors":
        changes.append(_derivatives.d_cofactors(compute(a, "pairs")[0], da, _product))
    if task == "inverse":
        changes.append(_derivatives.d_inverse(x, da, _product))
    if task in ("slog", "inverse"):
        # The sign of a real Pfaffian does not depend on da.
        first = int(not jnp.iscomplexobj(a))
        changes[first:] = [_undefined.nan_where(is_undefined, change) for change in changes[first:]]
    return results[: len(changes)], changes


def _in_lax(a: Any, task: str, accuracy: float) -> Any:
    if accuracy != math.inf and a.shape[-1]:
        raise ValueError(
            "accuracy needs the compiled library, which serves only the CPU, and not jax.export. "
            "Leave it out, or move this call to the CPU."
        )
    return _elimination.compute(a, task)


_lower_in_lax = mlir.lower_fun(_in_lax, multiple_results=True)


def _lower_on_cpu(context: Any, a: Any, task: str, accuracy: float) -> Any:
    if _handler.serves(context):
        return _handler.lower(context, a, accuracy)
    return _lower_in_lax(context, a, task=task, accuracy=accuracy)


batching.primitive_batchers[_primitive] = _batch
ad.primitive_jvps[_primitive] = _differentiate
mlir.register_lowering(_primitive, _lower_in_lax)
mlir.register_lowering(_primitive, _lower_on_cpu, platform="cpu")

if jax.__version_info__ < (0, 6):
    from jax.experimental import shard_map

    for _each in (_primitive, _undefined.primitive):
        shard_map.register_standard_check(_each)
        shard_map.register_standard_rewrite(_each)
