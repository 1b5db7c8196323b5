"""Marks the derivative at a singular member of a stack as NaN, but only for a loss that uses that member.

Multiplying by NaN would do in forward mode. In reverse mode it would also turn a cotangent of zero into NaN.
"""

from __future__ import annotations

from typing import Any

import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir

primitive = Primitive("pfaffian_nan_where")


def nan_where(members: Any, tangent: Any) -> Any:
    members = members.reshape(members.shape + (1,) * (tangent.ndim - members.ndim))
    return primitive.bind(jnp.broadcast_to(members, tangent.shape), tangent)


def _mark(members: Any, tangent: Any) -> Any:
    return tangent * jnp.where(members, jnp.nan, 1).astype(tangent.dtype)


def _transpose(cotangent: Any, members: Any, _: Any) -> list[Any]:
    if isinstance(cotangent, ad.Zero):
        return [None, cotangent]
    return [None, _mark(members & (cotangent != 0), cotangent)]


def _batch(arguments: Any, axes: Any) -> tuple[Any, int]:
    moved = (
        x[None] if axis is None else jnp.moveaxis(x, axis, 0) for x, axis in zip(arguments, axes, strict=True)
    )
    return primitive.bind(*jnp.broadcast_arrays(*moved)), 0


primitive.def_impl(_mark)
primitive.def_abstract_eval(lambda _, tangent: tangent)
ad.defjvp(primitive, None, lambda change, members, _: primitive.bind(members, change))
ad.primitive_transposes[primitive] = _transpose
batching.primitive_batchers[primitive] = _batch
mlir.register_lowering(primitive, mlir.lower_fun(_mark, multiple_results=False))
