"""The Fortran routines as they are: in place, on the strict upper triangle, with no skewness check.

Each takes a square, writeable, Fortran-ordered array of exactly its type, and refuses any other
rather than copy it. Indices count from 1. docs/fortran.md says what the array holds afterwards.

>>> import numpy as np
>>> from pfaffian import lowlevel
>>> pf, ipiv = lowlevel.pfaffianf(np.array([[0.0, 3.0], [0.0, 0.0]], order="F"))
>>> print(pf, ipiv[0])
3.0 [1 2]
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _input, _native

if TYPE_CHECKING:
    from ._fortran import Kernels
    from ._native import Array

__all__ = [
    "pfaffianf",
    "pfaffianh",
    "skew_factor",
    "skew_pfaffian",
    "skew_slogpf",
    "skew_tridiagonalize",
    "zpfaffianf",
    "zpfaffianh",
]


def pfaffianf(a: Array) -> tuple[float, Array]:
    """FORTRAN 77 ``PfaffianF``, Aitken with full pivoting, for float64: ``(pf, ipiv)``.

    Parameters
    ----------
    a : (n, n) ndarray of float64, in Fortran order
        Its strict upper triangle is read. It receives the factors.
    """
    kernels = _kernels(a, np.float64)
    return kernels.f77_aitken(a)[::-1] if a.size else (1.0, _no_pivots())


def zpfaffianf(a: Array) -> tuple[complex, Array]:
    """FORTRAN 77 ``ZPfaffianF``, Aitken with full pivoting, for complex128: ``(pf, ipiv)``.

    Parameters
    ----------
    a : (n, n) ndarray of complex128, in Fortran order
        Its strict upper triangle is read. It receives the factors.
    """
    kernels = _kernels(a, np.complex128)
    return kernels.f77_aitken(a)[::-1] if a.size else (1 + 0j, _no_pivots())


def pfaffianh(a: Array) -> float:
    """FORTRAN 77 ``PfaffianH``, Householder, for float64: ``pf``.

    Parameters
    ----------
    a : (n, n) ndarray of float64, in Fortran order
        Its strict upper triangle is read. It receives the factors.
    """
    kernels = _kernels(a, np.float64)
    return kernels.f77_householder(a)[1] if a.size else 1.0


def zpfaffianh(a: Array) -> complex:
    """FORTRAN 77 ``ZPfaffianH``, Householder, for complex128: ``pf``.

    Parameters
    ----------
    a : (n, n) ndarray of complex128, in Fortran order
        Its strict upper triangle is read. It receives the factors.
    """
    kernels = _kernels(a, np.complex128)
    return kernels.f77_householder(a)[1] if a.size else 1 + 0j


def skew_pfaffian(a: Array, method: str = "auto") -> tuple[Any, int]:
    """Fortran 90 ``skew_pfaffian``, for all four types: ``(pf, info)``.

    Parameters
    ----------
    a : (n, n) ndarray, in Fortran order
        Its strict upper triangle is read. It is destroyed.
    method : {"auto", "aitken", "householder"}
    """
    kernels, code = _kernels(a), _input.choice("method", method, _native.METHODS)
    return kernels.upper_value(a, code, False)[::2] if a.size else (a.dtype.type(1).item(), 0)


def skew_slogpf(a: Array, method: str = "auto") -> tuple[Any, float, int]:
    """Fortran 90 ``skew_slogpf``, for all four types: ``(sign, logabs, info)``.

    Parameters
    ----------
    a : (n, n) ndarray, in Fortran order
        Its strict upper triangle is read. It is destroyed.
    method : {"auto", "aitken", "householder"}
    """
    kernels, code = _kernels(a), _input.choice("method", method, _native.METHODS)
    return kernels.upper_value(a, code, True) if a.size else (a.dtype.type(1).item(), 0.0, 0)


def skew_factor(a: Array, method: str = "auto") -> tuple[Array, int]:
    """Fortran 90 ``skew_factor``, for all four types, by "auto" or "aitken": ``(ipiv, info)``.

    Parameters
    ----------
    a : (n, n) ndarray, in Fortran order
        Its strict upper triangle is read. It receives the factors.
    method : {"auto", "aitken"}
    """
    methods = {name: _native.METHODS[name] for name in ("auto", "aitken")}
    kernels, code = _kernels(a), _input.choice("method", method, methods)
    return kernels.upper_factor(a, code) if a.size else (_no_pivots(), 0)


def skew_tridiagonalize(a: Array) -> int:
    """Fortran 90 ``skew_tridiagonalize``, for all four types: ``info``.

    Parameters
    ----------
    a : (n, n) ndarray, in Fortran order
        Its strict upper triangle is read. It receives the factors.
    """
    kernels = _kernels(a)
    return kernels.upper_tridiagonalize(a) if a.size else 0


def _no_pivots() -> Array:
    return np.zeros((0, 2), np.intc, order="F")


def _kernels(a: object, dtype: type | None = None) -> Kernels:
    """f2py would reshape some arrays that do not fit, so they are refused here."""
    allowed = [np.dtype(dtype)] if dtype else list(_native.KERNELS)
    if not isinstance(a, np.ndarray) or isinstance(a, np.ma.MaskedArray):
        raise TypeError(f"a must be a plain NumPy array to be worked on in place, not {type(a).__name__}.")
    if a.dtype not in allowed:
        raise TypeError(f"a must have dtype {' or '.join(map(str, allowed))}, not {a.dtype}.")
    _input.require_square(a.shape, stacks=False)
    if not (a.flags.f_contiguous and a.flags.writeable and a.flags.aligned):
        raise ValueError('a must be Fortran-contiguous, aligned and writeable; pass a.copy(order="F").')
    return _native.KERNELS[a.dtype]
