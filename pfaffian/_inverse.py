"""Inverses, linear systems, cofactors and Schur complements."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _exact, _native
from ._input import Uplo, accuracy_code, is_sparse, right_hand_sides, triangle
from ._input.dense import Matrices, numeric_matrices, plain_call
from ._input.exact import as_entries, refuse_numeric_options
from ._input.integers import rounded
from ._native import Array
from ._results import InexactArray
from ._sparse import systems


def inv(
    a: Any,
    *,
    accuracy: float | None = None,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """The inverse of a skew-symmetric matrix, or of each in a stack.

    Parameters
    ----------
    a : (..., n, n) array_like
        Exact entries give an object array, if their ring can divide.
    accuracy : float, optional
        Each entry is right to ``accuracy * max(abs(x[i, j]), 1 / sqrt(r[i] * r[j]))``, where ``r[i]`` is
        the largest modulus in row i of `a`. Digits are added as needed, and a RuntimeWarning tells if
        that failed. The default is that of `pfaffian`, and `numpy.inf` makes one pass without a check.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Has no effect, because the check needs `a`.

    Returns
    -------
    x : (..., n, n) ndarray
        Exactly skew-symmetric.

    Raises
    ------
    numpy.linalg.LinAlgError
        If `a` is exactly singular. One pass raises it for a zero pivot instead.

    Examples
    --------
    >>> from pfaffian import inv
    >>> inv([[0, 4], [-4, 0]])
    array([[ 0.  , -0.25],
           [ 0.25,  0.  ]])
    """
    wanted = accuracy_code(accuracy)
    if uplo is None and rtol is None and not atol and (x := _plainly(a, None, wanted)) is not None:
        return x
    if is_sparse(a):
        raise TypeError(
            "inv needs a dense array, but a is sparse; use selected_inv or solve, or pass a.toarray()."
        )
    entries = as_entries(a, triangle(uplo))
    if entries.dtype.kind == "O":
        refuse_numeric_options(rtol, atol)
        return _exact.inverses(a, entries, triangle(uplo))
    matrices = numeric_matrices(a, entries, uplo, rtol, atol, check_finite)
    return _square_results(matrices, matrices.kernels.inverses, wanted, matrices.n)


def cofactors(
    a: Any,
    *,
    accuracy: float | None = None,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """The derivatives of the Pfaffian by the entries, also where `a` is singular.

    Parameters
    ----------
    a : (..., n, n) array_like
        Exact entries give an object array.
    accuracy : float, optional
        As for `inv`, with the floor ``abs(pfaffian(a)) / sqrt(r[i] * r[j])``. For a singular matrix, the
        largest of ``abs(g[k, l]) * sqrt(r[k] * r[l])`` takes the place of the Pfaffian.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Has no effect, because the check needs `a`.

    Returns
    -------
    g : (..., n, n) ndarray
        ``g[i, j]`` is the derivative by ``a[i, j]``, with ``a[j, i]`` tied to ``-a[i, j]``.
        It is skew-symmetric, and equals ``pfaffian(a) * inv(a).T`` where that exists.

    Examples
    --------
    >>> from pfaffian import cofactors
    >>> float(cofactors([[0, 5, 0, 0], [-5, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]])[2, 3])
    5.0
    """
    wanted, entries = accuracy_code(accuracy), as_entries(a, triangle(uplo))
    if entries.dtype.kind == "O":
        refuse_numeric_options(rtol, atol)
        return _exact.cofactors(a, entries, triangle(uplo))
    matrices = numeric_matrices(a, entries, uplo, rtol, atol, check_finite)
    return _square_results(matrices, matrices.kernels.cofactors, wanted, matrices.n)


def solve(
    a: Any,
    b: ArrayLike,
    *,
    accuracy: float | None = None,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """The solution of ``a @ x == b`` for skew-symmetric `a`.

    Parameters
    ----------
    a : (..., n, n) array_like, or one SciPy sparse matrix
        Exact entries give an object array, if their ring can divide.
    b : (n,) or (..., n, k) array_like
        Dense, and broadcast against `a` as in `numpy.linalg.solve`.
    accuracy : float, optional
        As for `inv`. The floor of ``x[i]`` is the largest of ``abs(b[j]) / sqrt(r[i] * r[j])``.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Has no effect, because the check needs `a`.

    Raises
    ------
    numpy.linalg.LinAlgError
        If `a` is exactly singular. One pass raises it for a zero pivot instead.
    MemoryError
        If the factors of a sparse matrix cannot fit. The message gives an estimate.

    Examples
    --------
    >>> from pfaffian import solve
    >>> solve([[0, 2], [-2, 0]], [4, 6])
    array([-3.,  2.])
    """
    wanted = accuracy_code(accuracy)
    if (
        uplo is None
        and rtol is None
        and not atol
        and b is not None
        and (x := _plainly(a, b, wanted)) is not None
    ):
        return x
    if is_sparse(a):
        return systems.solve(a, b, wanted, uplo, rtol, atol, check_finite)
    entries = as_entries(a, triangle(uplo))
    if entries.dtype.kind == "O" and not _is_for_floats(entries, b):
        refuse_numeric_options(rtol, atol)
        return _exact.solutions(a, entries, triangle(uplo), b)
    matrices = numeric_matrices(a, entries, uplo, rtol, atol, check_finite)
    b, dtype = right_hand_sides(b, matrices.n, matrices.dtype, check_finite)
    matrices.widen(dtype)
    rows = b[None] if b.ndim == 1 else b.swapaxes(-1, -2)
    if matrices.array.ndim == 2:
        # All right-hand sides share one elimination.
        sides = np.ascontiguousarray(rows, dtype).reshape(1, math.prod(rows.shape[:-1]), matrices.n)
        x = _solutions(matrices, sides, wanted).reshape(rows.shape)
    else:
        shape = np.broadcast_shapes(matrices.array.shape[:-2], rows.shape[:-2])
        matrices.broadcast(shape)
        x = _solutions(matrices, np.broadcast_to(rows, shape + rows.shape[-2:]), wanted)
    return x[..., 0, :] if b.ndim == 1 else x.swapaxes(-1, -2)


def schur_complement(
    a: ArrayLike,
    k: int,
    *,
    accuracy: float | None = None,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> InexactArray:
    """``S + Q.T @ inv(R) @ Q`` for ``a = [[R, Q], [-Q.T, S]]``, so that ``pf(a) = pf(R) * pf(result)``.

    Parameters
    ----------
    a : (..., n, n) array_like
    k : int
        The order of R.
    accuracy : float, optional
        As for `inv`. The floor of entry (i, j) is ``q[i] * q[j]``, where ``q[j]`` is the largest of
        ``abs(Q[l, j]) / sqrt(r[l])``.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Has no effect, because the check needs `a`.

    Raises
    ------
    numpy.linalg.LinAlgError
        If R is exactly singular. One pass raises it if R is singular to working precision.

    Examples
    --------
    >>> from pfaffian import schur_complement
    >>> schur_complement([[0, 1, 2, 3], [-1, 0, 4, 5], [-2, -4, 0, 6], [-3, -5, -6, 0]], 2)
    array([[ 0.,  8.],
           [-8.,  0.]])
    """
    wanted, entries = accuracy_code(accuracy), as_entries(a, triangle(uplo))
    matrices = numeric_matrices(a, entries, uplo, rtol, atol, check_finite)
    n, k = matrices.n, operator.index(k)
    if not 0 <= k <= n:
        raise ValueError(f"k must be from 0 to {n}, the order of a, not {k}.")
    if k % 2:
        raise np.linalg.LinAlgError(
            f"The leading block has odd order {k}, so it is singular; k must be even."
        )
    try:
        return _square_results(matrices, matrices.kernels.complements, wanted, n - k)
    except np.linalg.LinAlgError as error:
        place = f" {error}" if entries.ndim > 2 else ""
        raise np.linalg.LinAlgError(
            f"The leading {k} x {k} block is singular; reorder the rows or change k.{place}"
        ) from None


def _is_for_floats(objects: Array, b: Any) -> bool:
    """Python's integers, as a frame of pandas gives them, are solved in floats where b has those."""
    return as_entries(b, None).dtype.kind in "fc" and rounded(objects).dtype.kind == "f"


def _plainly(a: Any, b: Any, accuracy: float) -> Array | None:
    """The inverse, or the solution for one vector of the same type, if `plain_call` serves.

    For anything else the result is None, and the general way goes on, or words the error.
    """
    if type(a) is not np.ndarray or not (call := plain_call(a.dtype, a.shape, a.strides)):
        return None
    kernels, by_rows, layout, rtol, _, _ = call
    given = layout, rtol, 0, False, a.T if by_rows else a
    if b is None:
        x = np.empty(a.shape, a.dtype)
        worst_error, status, _ = kernels.inverses(*given, accuracy, x.T)
    elif type(b) is np.ndarray and b.dtype is a.dtype and b.shape == a.shape[1:]:
        x = np.empty_like(b)
        worst_error, status, _ = kernels.solutions(*given, accuracy, b, x)
    else:
        return None
    if status in (_native.NOT_FINITE, _native.NOT_SKEW) or (b is not None and not status and x[0] != x[0]):
        return None
    if status or worst_error:
        _errors.report(status, worst_error, _errors.ENTRY)
    return x


def _square_results(a: Matrices, kernel: Callable[..., Any], accuracy: float, order: int) -> Array:
    return a.fill(kernel, [accuracy], np.empty((*a.array.shape[:-2], order, order), a.dtype))


def _solutions(a: Matrices, sides: Array, accuracy: float) -> Array:
    """Each right-hand side is a row."""
    if not sides.shape[-2]:
        # A row of zeros stands in for none, so that the matrices are still judged.
        return _solutions(a, np.zeros((*sides.shape[:-2], 1, a.n), a.dtype), accuracy)[..., :0, :]
    return a.fill(a.kernels.solutions, [accuracy], np.empty(sides.shape, a.dtype), sides)
