"""Inverses, linear systems, cofactors and Schur complements."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _exact, _native, _stacks
from ._factor import factor_matrix
from ._input import Uplo, right_hand_sides, triangle
from ._input.dense import Matrices
from ._input.exact import as_entries, refuse_numeric_options
from ._native import Array
from ._results import InexactArray


def inv(
    a: ArrayLike,
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """The inverse of a skew-symmetric matrix, or of each in a stack; exactly skew-symmetric.

    The parameters are those of `pfaffian`. A zero pivot or an odd order raises
    `numpy.linalg.LinAlgError`.

    Examples
    --------
    >>> from pfaffian import inv
    >>> inv([[0, 4], [-4, 0]])
    array([[ 0.  , -0.25],
           [ 0.25,  0.  ]])
    """
    matrices = Matrices(a, uplo, rtol, check_finite, overwrite_a)
    return _square_results(matrices, matrices.kernels.inverses)


def cofactors(
    a: ArrayLike,
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """The derivatives of the Pfaffian by the entries, also where `a` is singular.

    The parameters are those of `pfaffian`.

    Returns
    -------
    g : (..., n, n) ndarray
        ``g[i, j]`` is the derivative by ``a[i, j]``, with ``a[j, i]`` tied to ``-a[i, j]``.
        It is skew-symmetric, and equals ``pfaffian(a) * inv(a).T`` where that exists. Exact entries
        give an object array, for the cost of a Pfaffian for each pair.

    Examples
    --------
    >>> from pfaffian import cofactors
    >>> float(cofactors([[0, 5, 0, 0], [-5, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]])[2, 3])
    5.0
    """
    entries = as_entries(a, triangle(uplo))
    if entries.dtype.kind == "O":
        refuse_numeric_options(rtol)
        return _exact.cofactors(a, entries, triangle(uplo))
    matrices = Matrices(entries, uplo, rtol, check_finite, overwrite_a)
    return _square_results(matrices, matrices.kernels.cofactors)


def solve(
    a: ArrayLike,
    b: ArrayLike,
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """The solution of ``a @ x == b`` for skew-symmetric `a`.

    Parameters
    ----------
    a : (..., n, n) array_like
        A zero pivot or an odd order raises `numpy.linalg.LinAlgError`.
    b : (n,) or (..., n, k) array_like
        Broadcast against `a`, as in `numpy.linalg.solve`.
    uplo, rtol, check_finite, overwrite_a
        As for `pfaffian`.

    Examples
    --------
    >>> from pfaffian import solve
    >>> solve([[0, 2], [-2, 0]], [4, 6])
    array([-3.,  2.])
    """
    # a must survive the error about a singular matrix, so it is never overwritten.
    matrices = Matrices(a, uplo, rtol, check_finite, False)
    b, dtype = right_hand_sides(b, matrices.n, matrices.dtype, check_finite)
    matrices.widen(dtype)
    if matrices.array.ndim == 2:
        return factor_matrix(matrices).solve(b)
    columns = b[:, None] if b.ndim == 1 else b
    shape = np.broadcast_shapes(matrices.array.shape[:-2], columns.shape[:-2])
    matrices.array = np.broadcast_to(matrices.array, (*shape, matrices.n, matrices.n))
    x = np.empty((*shape, columns.shape[-1], matrices.n), dtype)
    x[...] = columns.swapaxes(-1, -2)
    _apply_factors(matrices, matrices.kernels.solutions, x, warn=check_finite)
    return x[..., 0, :] if b.ndim == 1 else x.swapaxes(-1, -2)


def _square_results(a: Matrices, kernel: Callable[..., Any]) -> Array:
    x = np.empty(a.array.shape, a.dtype)
    _apply_factors(a, kernel, x, warn=True)
    return x


def _apply_factors(a: Matrices, kernel: Callable[..., Any], x: Array, warn: bool) -> None:
    """Fortran sees each matrix of x transposed."""
    if not a.array.size:
        return
    flat = x.reshape(math.prod(x.shape[:-2]), *x.shape[-2:])
    out_of_range = False
    for start, stop in a.pieces():
        array, layout, _ = a.for_fortran(_stacks.take(a.array, start, stop))
        *_, status, first_bad = kernel(array, layout, a.rtol, not a.check_finite, flat[start:stop].T)
        if status > _native.OUT_OF_RANGE:
            a.complain(status, start + first_bad - 1)
        out_of_range |= status == _native.OUT_OF_RANGE
    if out_of_range and warn:
        _errors.raise_for(_native.OUT_OF_RANGE, of_entries=True)


def schur_complement(
    a: ArrayLike,
    k: int,
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """``S + Q.T @ inv(R) @ Q`` for ``a = [[R, Q], [-Q.T, S]]``, so that ``pf(a) = pf(R) * pf(result)``.

    Parameters
    ----------
    a : (n, n) array_like
    k : int
        The order of R. If R is of odd order, or singular to working precision,
        `numpy.linalg.LinAlgError` is raised.
    uplo, rtol, check_finite
        As for `pfaffian`.
    overwrite_a : bool
        Has no effect: `a` must survive the error about a singular block.

    Examples
    --------
    >>> from pfaffian import schur_complement
    >>> schur_complement([[0, 1, 2, 3], [-1, 0, 4, 5], [-2, -4, 0, 6], [-3, -5, -6, 0]], 2)
    array([[ 0.,  8.],
           [-8.,  0.]])
    """
    matrix = Matrices(a, uplo, rtol, check_finite, False, stacks=False)
    n, k = matrix.n, operator.index(k)
    if not 0 <= k <= n:
        raise ValueError(f"k must be from 0 to {n}, the order of a, not {k}.")
    if k % 2:
        raise np.linalg.LinAlgError(
            f"The leading block has odd order {k}, so it is singular; k must be even."
        )
    loaded = matrix.load()
    if loaded is None or k == n:
        return np.full((n - k, n - k), np.nan, matrix.dtype)
    if k == 0:
        lower = np.tril(loaded[0], -1)
        return np.asarray(lower - lower.T)
    complement, status = matrix.kernels.schur_complement(loaded[0], k)
    if status == _native.SINGULAR:
        raise np.linalg.LinAlgError(f"The leading {k} x {k} block is singular; reorder the rows or change k.")
    _errors.raise_for(status, of_entries=True)
    return complement
