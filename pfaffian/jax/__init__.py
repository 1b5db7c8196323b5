"""Differentiable Pfaffians for JAX, of the skew part ``(a - a.T) / 2`` of each matrix in `a`."""

from __future__ import annotations

from typing import Any

from .. import _input
from .._results import SlogpfResult

try:
    import jax
except ImportError as error:
    raise ImportError("pfaffian.jax needs JAX, which the extra 'jax' installs: pip install jax") from error

from ._primitive import compute

__all__ = ["inv", "pfaffian", "slogpf"]


def pfaffian(a: Any) -> jax.Array:
    """The Pfaffian of the skew part of each matrix in `a`."""
    return compute(_matrices(a), "value")[0]


def slogpf(a: Any) -> SlogpfResult:
    """The sign and the logarithm of the modulus of `pfaffian`."""
    return SlogpfResult(*compute(_matrices(a), "slog"))


def inv(a: Any) -> jax.Array:
    """The inverse of the skew part of each matrix in `a`; NaN if a pivot is zero."""
    return compute(_matrices(a), "inverse")[-1]


def _matrices(a: Any) -> jax.Array:
    a = jax.numpy.asarray(a)
    _input.require_square(a.shape, stacks=True)
    return a.astype(jax.dtypes.canonicalize_dtype(_input.working_type(a.dtype)))
