"""Linear systems and entries of the inverse of SciPy sparse matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _errors, _native, _sparse
from .._input import right_hand_sides, working_type
from .._native import Array

if TYPE_CHECKING:
    from .._input.sparse import SparseMatrix


def solve(
    a: Any,
    b: Any,
    accuracy: float,
    uplo: object,
    rtol: object,
    atol: object,
    check_finite: bool,
    plan: _sparse.NativePlan | None = None,
) -> Array:
    from .._input.sparse import SparseMatrix

    n = a.shape[0]
    b, dtype = right_hand_sides(b, n, working_type(a.dtype), check_finite)
    matrix = SparseMatrix(a, "auto", uplo, rtol, atol, check_finite, dtype)
    rows = b if b.ndim == 1 else b.swapaxes(-1, -2)
    # A column of zeros stands in for none, so that the matrix is still judged.
    sides = np.ascontiguousarray(rows, dtype).reshape(-1, n) if b.size else np.zeros((1, n), dtype)
    x = _entries(matrix, accuracy, plan, sides, np.empty_like(sides)).ravel()[: b.size].reshape(rows.shape)
    return x if b.ndim == 1 else x.swapaxes(-1, -2)


def inverse_on(plan: _sparse.NativePlan, matrix: SparseMatrix, accuracy: float) -> Any:
    """The inverse on the pattern of a plan."""
    pattern = plan.pattern
    no_sides, x = np.empty((0, pattern.shape[0]), matrix.dtype), np.empty((1, pattern.nnz), matrix.dtype)
    (entries,) = _entries(matrix, accuracy, plan, no_sides, x)
    return type(pattern)((entries, pattern.indices.copy(), pattern.indptr.copy()), pattern.shape)


def _entries(a: SparseMatrix, accuracy: float, plan: _sparse.NativePlan | None, b: Array, x: Array) -> Array:
    if not (n := a.matrix.shape[0]):
        return x
    # A singular matrix may have lost its empty rows.
    needed, worst_error, status, _ = _native.KERNELS[a.dtype].sparse_entries(
        *_sparse.arguments(a, plan), accuracy, b[:, :n].T, x.T
    )
    if _sparse.gives_nan(a, plan, status):
        return np.full_like(x, np.nan)
    _sparse.require_memory(status, needed * a.dtype.itemsize)
    _errors.report(status, worst_error, _errors.ENTRY)
    return x
