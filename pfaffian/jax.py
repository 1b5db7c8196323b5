"""Differentiable Pfaffians for JAX. The work runs on the CPU, whatever the device of the array."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _derivatives, _input
from ._results import SlogpfResult

try:
    import jax
    import jax.numpy as jnp
except ImportError as error:
    raise ImportError("pfaffian.jax needs JAX, which the extra 'jax' installs: pip install jax") from error

__all__ = ["pfaffian", "slogpf"]


def pfaffian(a: Any) -> jax.Array:
    """The Pfaffian of the skew part ``(a - a.T) / 2`` of each matrix in `a`."""
    return _pfaffian(_skew_part(a))


def slogpf(a: Any) -> SlogpfResult:
    """The sign and the logarithm of the modulus of `pfaffian`."""
    return SlogpfResult(*_slogpf(_skew_part(a)))


def _skew_part(a: Any) -> jax.Array:
    a = jnp.asarray(a)
    _input.require_square(a.shape, stacks=True)
    half = a.astype(jax.dtypes.canonicalize_dtype(_input.working_type(a.dtype))) / 2
    return half - half.swapaxes(-1, -2)


def _on_cpu(function: Callable[[Any], Any], like: Any, a: jax.Array) -> Any:
    def call(x: Any) -> Any:
        result = function(np.asarray(x))
        return tuple(result) if isinstance(result, tuple) else result

    return jax.pure_callback(call, like, a, vmap_method="expand_dims")


def _scalars(a: jax.Array, dtype: Any) -> jax.ShapeDtypeStruct:
    return jax.ShapeDtypeStruct(a.shape[:-2], dtype)


def _product(x: jax.Array, y: jax.Array, z: jax.Array) -> jax.Array:
    return jnp.matmul(jnp.matmul(x, y, precision="highest"), z, precision="highest")


@jax.custom_jvp
def _pfaffian(a: jax.Array) -> Any:
    return _on_cpu(_derivatives.pfaffian, _scalars(a, a.dtype), a)


@jax.custom_jvp
def _slogpf(a: jax.Array) -> Any:
    return _on_cpu(_derivatives.slogpf, (_scalars(a, a.dtype), _scalars(a, jnp.finfo(a.dtype).dtype)), a)


@jax.custom_jvp
def _cofactors(a: jax.Array) -> Any:
    return _on_cpu(_derivatives.cofactors, jax.ShapeDtypeStruct(a.shape, a.dtype), a)


@jax.custom_jvp
def _inverse(a: jax.Array) -> Any:
    return _on_cpu(_derivatives.inverse, jax.ShapeDtypeStruct(a.shape, a.dtype), a)


@_pfaffian.defjvp
def _pfaffian_jvp(primals: Any, tangents: Any) -> Any:
    (a,), (da,) = primals, tangents
    return _pfaffian(a), (_cofactors(a) * da).sum((-2, -1)) / 2


@_slogpf.defjvp
def _slogpf_jvp(primals: Any, tangents: Any) -> Any:
    (a,), (da,) = primals, tangents
    sign, logabs = _slogpf(a)
    dlog = -(_inverse(a) * da).sum((-2, -1)) / 2
    return (sign, logabs), (1j * sign * dlog.imag if jnp.iscomplexobj(a) else jnp.zeros_like(sign), dlog.real)


@_cofactors.defjvp
def _cofactors_jvp(primals: Any, tangents: Any) -> Any:
    (a,), (da,) = primals, tangents
    # A bare callback, so that JAX refuses a third derivative: it would cancel worse still.
    x = _on_cpu(_derivatives.inverse_for_cofactors, jax.ShapeDtypeStruct(a.shape, a.dtype), a)
    g = _cofactors(a)
    return g, -x * (g * da).sum((-2, -1), keepdims=True) / 2 - _product(g, da, x)


@_inverse.defjvp
def _inverse_jvp(primals: Any, tangents: Any) -> Any:
    x = _inverse(*primals)
    return x, -_product(x, tangents[0], x)
