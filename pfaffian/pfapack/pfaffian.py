"""The functions of `pfapack.pfaffian`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .. import _tridiagonal, _values

__all__ = ["pfaffian", "pfaffian_LTL", "pfaffian_householder", "pfaffian_schur", "skew_tridiagonalize"]

_METHODS: dict[str, _values.Method] = {"P": "auto", "H": "householder"}
_REFLECTIONS = "pfaffian.tridiagonalize(A).vectors, which holds the unit vectors of all reflections"
_ADVICE = {
    "skew_LTL": "pfaffian.factor(A), whose middle factor is block diagonal rather than tridiagonal",
    "householder_real": _REFLECTIONS,
    "householder_complex": _REFLECTIONS,
}


class _InputError(AssertionError, ValueError):
    """pfapack refuses its input with assert, so that is what callers catch."""


def pfaffian(A: ArrayLike, overwrite_a: bool = False, method: str = "P") -> Any:
    """The Pfaffian, by elimination ("P") or reflections ("H"), checked as by `pfaffian.pfaffian`."""
    if method not in _METHODS:
        raise _InputError(f'method must be "P" or "H", not {method!r}.')
    return _apply(_values.pfaffian, A, overwrite_a=overwrite_a, method=_METHODS[method])


def pfaffian_LTL(A: ArrayLike, overwrite_a: bool = False) -> Any:
    """`pfaffian` by elimination."""
    return pfaffian(A, overwrite_a, "P")


def pfaffian_householder(A: ArrayLike, overwrite_a: bool = False) -> Any:
    """`pfaffian` by reflections."""
    return pfaffian(A, overwrite_a, "H")


def pfaffian_schur(A: ArrayLike, overwrite_a: bool = False) -> Any:
    """`pfaffian` by elimination: the value needs no Schur form."""
    return pfaffian(A, overwrite_a, "P")


def skew_tridiagonalize(A: ArrayLike, overwrite_a: bool = False, calc_q: bool = True) -> Any:
    """``T, Q`` with ``A == Q * T * Q.T``, or `T` alone. Both are `numpy.matrix`, whose ``*`` multiplies."""
    h = _apply(_tridiagonal.tridiagonalize, A, overwrite_a=overwrite_a)
    return (h.t.view(np.matrix), h.q.view(np.matrix)) if calc_q else h.t.view(np.matrix)


def _apply(function: Callable[..., Any], A: ArrayLike, **options: object) -> Any:
    if np.ndim(A) != 2:
        raise _InputError(f"A must be one square matrix, but its shape is {np.shape(A)}.")
    try:
        return function(A, **options)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise _InputError(*error.args) from None


def __getattr__(name: str) -> NoReturn:
    # An ImportError, because `from ... import` would replace the message of an AttributeError.
    if name in _ADVICE:
        raise ImportError(f"{__name__} has no {name}; use {_ADVICE[name]}.")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
