"""Differentiable Pfaffians for JAX, of the skew part ``(a - a.T) / 2`` of each matrix in `a`."""

from __future__ import annotations

import math
from typing import Any

from .. import _derivatives, _input
from .._results import SlogpfResult

try:
    import jax
except ImportError as error:
    raise ImportError("pfaffian.jax needs JAX, which the extra 'jax' installs: pip install jax") from error

from ._primitive import compute

__all__ = ["inv", "pfaffian", "slogpf"]


def pfaffian(a: Any, *, uplo: _input.Uplo = None, accuracy: float | None = math.inf) -> jax.Array:
    """The Pfaffian of each matrix in `a`.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
        None takes the skew part of each matrix. "U" or "L" reads only that strict triangle.
    accuracy : float or None
        By default there is one pass. Anything else asks for the check of `pfaffian.pfaffian`, which then
        covers the first derivative too. It needs the CPU, and a result that misses it is an error.
    """
    return _compute(a, "value", uplo, accuracy)[0]


def slogpf(a: Any, *, uplo: _input.Uplo = None, accuracy: float | None = math.inf) -> SlogpfResult:
    """The sign and the logarithm of the modulus of `pfaffian`.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
        None takes the skew part of each matrix. "U" or "L" reads only that strict triangle.
    accuracy : float or None
        By default there is one pass. Anything else asks for the check of `pfaffian.slogpf`, which then covers
        the first derivative too. It needs the CPU, and a result that misses it is an error.
    """
    return SlogpfResult(*_compute(a, "slog", uplo, accuracy))


def inv(a: Any, *, uplo: _input.Uplo = None, accuracy: float | None = math.inf) -> jax.Array:
    """The inverse of each matrix in `a`; NaN for a singular one.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
        None takes the skew part of each matrix. "U" or "L" reads only that strict triangle.
    accuracy : float or None
        By default there is one pass. Anything else asks for the check of `pfaffian.inv`, which then covers
        the first derivative too. It needs the CPU, and a result that misses it is an error.
    """
    return _compute(a, "inverse", uplo, accuracy)[-1]


def _compute(a: Any, task: str, uplo: _input.Uplo, accuracy: float | None) -> Any:
    wanted = _input.accuracy_code(accuracy)
    a = _derivatives.as_read(_matrices(a), _input.triangle(uplo), wanted, jax.numpy.triu)
    return compute(a, task, wanted)


def _matrices(a: Any) -> jax.Array:
    a = jax.numpy.asarray(a)
    _input.require_square(a.shape, stacks=True)
    return a.astype(jax.dtypes.canonicalize_dtype(_input.working_type(a.dtype)))
