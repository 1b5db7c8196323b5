"""The functions of `pfapack.pfaffian`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _errors, _tridiagonal, _values
from .._input.dense import Matrices
from .._native import Array

__all__ = [
    "householder_complex",
    "householder_real",
    "pfaffian",
    "pfaffian_LTL",
    "pfaffian_householder",
    "pfaffian_schur",
    "skew_LTL",
    "skew_tridiagonalize",
]

_METHODS: dict[str, _values.Method] = {"P": "auto", "H": "householder"}

# pfapack takes any matrix that is this near to a skew one, however small it is.
_ATOL = 1e-12


class _InputError(AssertionError, ValueError):
    """pfapack refuses its input with assert, so that is what callers catch."""


def pfaffian(A: ArrayLike, overwrite_a: bool = False, method: str = "P") -> Any:
    """The Pfaffian, by elimination ("P") or reflections ("H"), checked as by `pfaffian.pfaffian`.

    Parameters
    ----------
    A : (n, n) array_like
    overwrite_a : bool
        Allows `A` to be destroyed.
    method : {"P", "H"}
    """
    if method not in _METHODS:
        raise _InputError(f'method must be "P" or "H", not {method!r}.')
    return _apply(_values.pfaffian, A, overwrite_a=overwrite_a, method=_METHODS[method])


def pfaffian_LTL(A: ArrayLike, overwrite_a: bool = False) -> Any:
    """`pfaffian` by elimination.

    Parameters
    ----------
    A : (n, n) array_like
    overwrite_a : bool
        Allows `A` to be destroyed.
    """
    return pfaffian(A, overwrite_a, "P")


def pfaffian_householder(A: ArrayLike, overwrite_a: bool = False) -> Any:
    """`pfaffian` by reflections.

    Parameters
    ----------
    A : (n, n) array_like
    overwrite_a : bool
        Allows `A` to be destroyed.
    """
    return pfaffian(A, overwrite_a, "H")


def pfaffian_schur(A: ArrayLike, overwrite_a: bool = False) -> Any:
    """`pfaffian` by elimination: the value needs no Schur form.

    Parameters
    ----------
    A : (n, n) array_like
    overwrite_a : bool
        Allows `A` to be destroyed.
    """
    return pfaffian(A, overwrite_a, "P")


def skew_tridiagonalize(A: ArrayLike, overwrite_a: bool = False, calc_q: bool = True) -> Any:
    """``T, Q`` with ``A == Q * T * Q.T``, or `T` alone. Both are `numpy.matrix`, whose ``*`` multiplies.

    Parameters
    ----------
    A : (n, n) array_like
    overwrite_a : bool
        Allows `A` to be destroyed.
    calc_q : bool
        Whether to return `Q`.
    """
    h = _apply(_tridiagonal.tridiagonalize, A, overwrite_a=overwrite_a)
    return (h.t.view(np.matrix), h.q.view(np.matrix)) if calc_q else h.t.view(np.matrix)


def skew_LTL(A: ArrayLike, overwrite_a: bool = False, calc_L: bool = True, calc_P: bool = True) -> Any:
    """``T, L, P`` with ``P * A * P.T == L * T * L.T``, without those that are not asked for.

    `T` is tridiagonal and `L` unit lower triangular; both are `numpy.matrix`. The permutation `P` is a
    `scipy.sparse.csr_matrix`, and so needs SciPy.

    Parameters
    ----------
    A : (n, n) array_like
    overwrite_a : bool
        Has no effect.
    calc_L, calc_P : bool
        Whether to return `L` and `P`.
    """
    packed, pivots = _apply(_parlett_reid, A)
    below = np.diag(packed.diagonal(-1), -1)
    parts: list[Any] = [(below - below.T).view(np.matrix)]
    n = len(packed)
    if calc_L:
        lower = np.eye(n, dtype=packed.dtype)
        lower[:, 1:] += np.tril(packed, -2)[:, :-1]
        parts.append(lower.view(np.matrix))
    if calc_P:
        import scipy.sparse

        order = np.arange(n)
        for k, p in enumerate(pivots - 1):
            order[k], order[p] = order[p], order[k]
        parts.append(scipy.sparse.csr_matrix((np.ones(n), order, np.arange(n + 1)), shape=(n, n)))
    return tuple(parts) if len(parts) > 1 else parts[0]


def householder_real(x: ArrayLike) -> tuple[Array, int, Any]:
    """``v, tau, alpha`` such that ``I - tau v v^T`` takes `x` to ``(alpha, 0, ... 0)``.

    `v` is a unit vector and `tau` is 2, or both are zero if `x` has that form already.

    Parameters
    ----------
    x : (n,) array_like
    """
    return _reflection(x, phase_of_zero=-1)


def householder_complex(x: ArrayLike) -> tuple[Array, int, Any]:
    """As `householder_real`, with ``I - tau v v^H``.

    Parameters
    ----------
    x : (n,) array_like
    """
    return _reflection(x, phase_of_zero=1)


def _reflection(given: ArrayLike, phase_of_zero: int) -> tuple[Array, int, Any]:
    x = np.asarray(given)
    if not x.size:
        raise _InputError("x must not be empty.")
    if not x[1:].any():
        return np.zeros(len(x)), 0, x[0]
    # Divide by the largest entry, so that the squares stay in range.
    top = abs(x).max()
    v = x / top
    alpha = -np.linalg.norm(v) * (v[0] / abs(v[0]) if v[0] else phase_of_zero)
    v[0] -= alpha
    return v / np.linalg.norm(v), 2, alpha * top


def _parlett_reid(a: Array, atol: float) -> tuple[Array, Array]:
    matrix = Matrices(a, None, None, atol, True, False, stacks=False)
    # This checks the entries.
    matrix.load()
    packed = np.array(a, matrix.dtype, order="F")
    pivots, _, status = matrix.kernels.parlett_reid(packed, False, True, True)
    _errors.raise_for(status)
    return packed, pivots


def _apply(function: Callable[..., Any], A: ArrayLike, **options: object) -> Any:
    a = _in_our_types(A)
    if np.ndim(a) != 2:
        raise _InputError(f"A must be one square matrix, but its shape is {np.shape(a)}.")
    try:
        return function(a, atol=0 if np.asarray(a).dtype == object else _ATOL, **options)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise _InputError(*error.args) from None


def _in_our_types(A: Any) -> Any:
    """pfapack computes in any type of NumPy, also with floats that are held as objects."""
    if not isinstance(A, np.ndarray):
        return A
    if A.dtype == object and any(isinstance(x, (float, complex, np.inexact)) for x in A.flat):
        # From a list, NumPy finds the type of number that holds them all.
        return A.tolist()
    return A.astype({"e": "f", "g": "d", "G": "D"}.get(A.dtype.char, A.dtype), copy=False)
