"""Pfaffians of many principal submatrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _native, _stacks
from ._input import Uplo, as_indices, row_numbers
from ._input.dense import Matrices
from ._native import Array


def minors(
    a: ArrayLike,
    indices: ArrayLike,
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> Any:
    """``pfaffian(a[np.ix_(row, row)])`` for every row of `indices`, as Wick's theorem asks.

    Parameters
    ----------
    a : (n, n) array_like
    indices : (..., k) array_like of int
        Their order sets the sign, and a repeated index gives 0. Negative ones count from the
        end; one out of range is an IndexError.
    uplo, rtol, check_finite
        As for `pfaffian`.
    overwrite_a : bool
        Has no effect: `a` must survive an IndexError.

    Returns
    -------
    (...) scalar or ndarray

    Examples
    --------
    >>> from pfaffian import minors
    >>> minors([[0, 1, 2], [-1, 0, 3], [-2, -3, 0]], [[0, 2], [2, 1], [1, 1]])
    array([ 2., -3.,  0.])
    """
    matrix = Matrices(a, uplo, rtol, check_finite, False, stacks=False)
    sets = as_indices(indices, "indices")
    if sets.ndim == 0:
        raise ValueError("indices must have the shape (..., k), but it is a scalar.")
    k, loaded = sets.shape[-1], matrix.load()
    values: Array = np.full(sets.shape[:-1], np.nan if loaded is None else 1, matrix.dtype)

    def work(start: int, stop: int) -> int:
        rows = row_numbers(_stacks.take(sets[..., None, :], start, stop)[:, 0], matrix.n)
        if loaded is None:
            return _native.SUCCESS
        values.reshape(-1)[start:stop], status = matrix.kernels.minors(loaded[0], rows.T)
        if status > _native.OUT_OF_RANGE:
            _errors.raise_for(status)
        return status

    if k:
        _errors.raise_for(_stacks.for_chunks(values.size, k, k * k * matrix.dtype.itemsize, work))
    return values[()]
