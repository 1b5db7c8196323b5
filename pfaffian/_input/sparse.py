"""The input rules, for sparse matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import csr_array, tril, triu

from .. import _errors, _input
from .._native import Array
from .._results import Product
from . import integers, skewness


def skew_matrix(
    a: Any, method: str, uplo: object, rtol: object, check_finite: bool
) -> list[csr_array] | Product:
    """A copy with both triangles and no stored zeros, and then what it lost of large integers, if anything.

    Or else the Pfaffian, if that is plain already.
    """
    if method != "auto":
        raise ValueError(
            f'method="{method}" has no meaning for a sparse matrix; leave it out, or pass a.toarray().'
        )
    side, dtype = _input.triangle(uplo), _input.working_type(a.dtype)
    rtol = _input.tolerance(rtol, dtype)
    if side is None and (plain := _plain(a, dtype)) is not None:
        return [plain]
    n, (data, rows, columns) = a.shape[0], _stored(a, side)

    # With empty rows the answer is 0, but the entries are still checked, in the rows that have any.
    names = np.union1d(rows, columns) if n > 2 * len(rows) else None
    if names is not None:
        rows, columns = np.searchsorted(names, rows), np.searchsorted(names, columns)
    size = n if names is None else len(names) + 1
    _input.require_countable(max(size, 2 * len(rows)))
    matrix, *lost = _summed(data, (rows.astype(np.intc), columns.astype(np.intc)), size, dtype)

    def named(i: int, j: int) -> tuple[int, int]:
        return (i, j) if names is None else (int(names[i]), int(names[j]))

    if not np.isfinite(matrix.data).all():
        if not check_finite:
            return Product.undefined(dtype)
        i, j, value = _largest(matrix, ~np.isfinite(matrix.data))
        raise _errors.not_finite(named(i, j), value)
    if side is None and (fault := _least_skew(matrix, rtol)):
        i, j = fault
        raise _errors.not_skew((), *named(i, j), matrix[i, j], matrix[j, i], _hint(matrix))
    halves = [tril(x, -1) if side == "L" else triu(x, 1) for x in (matrix, *lost)]
    terms = [csr_array(half - half.T) for half in halves]
    terms[0].eliminate_zeros()
    return Product(dtype, float(n == 0), 0) if n % 2 or names is not None or not terms[0].nnz else terms


def _plain(a: Any, dtype: np.dtype[Any]) -> csr_array | None:
    """The usual matrix needs no repair, and one transposition shows that."""
    if a.format not in ("csr", "csc") or a.dtype != dtype or len(set(a.shape)) > 1 or a.shape[0] % 2:
        return None
    # The arrays of a transposition are sorted, and for a skew-symmetric matrix they are its own, negated.
    other = a.tocsc() if a.format == "csr" else a.tocsr()
    same = np.array_equal(a.indptr, other.indptr) and np.array_equal(a.indices, other.indices)
    if not (same and a.shape[0] <= other.nnz < 2**31 - 1 and other.nnz and other.has_canonical_format):
        return None
    if not (np.array_equal(a.data, -other.data) and a.data.all() and np.isfinite(a.data).all()):
        return None
    return (
        csr_array(other)
        if a.format == "csc"
        else csr_array((-other.data, other.indices, other.indptr), a.shape)
    )


def pattern_of(a: Any, uplo: str | None) -> csr_array:
    """Both triangles, whose entries are never zero but keep their size, which guides the choice of pivots."""
    _input.working_type(a.dtype)
    data, rows, columns = _stored(a, uplo)
    _input.require_countable(max(a.shape[0], 2 * len(data)))
    sizes = np.nan_to_num(np.maximum(abs(data.real.astype(float)), abs(data.imag.astype(float)))).clip(
        1e-100, 1e100
    )
    half = csr_array(
        triu(csr_array((sizes, (np.minimum(rows, columns), np.maximum(rows, columns))), a.shape), 1)
    )
    return csr_array(half - half.T).sorted_indices()


def require_within(b: Any, uplo: str | None, pattern: csr_array) -> None:
    data, rows, columns = _stored(b, uplo)
    if (
        len(data)
        and (outside := (np.ravel(pattern[rows, columns]) == 0) & (data != 0) & (rows != columns)).any()
    ):
        k = outside.argmax()
        raise ValueError(f"b[{rows[k]}, {columns[k]}] = {data[k]} is outside the pattern that was analyzed.")


def integer_pairs(a: Any, uplo: str | None) -> tuple[Array, Array, Array, Array]:
    """i <= j, a[i, j] and a[j, i] wherever either is stored and read. On the diagonal, the second is 0."""
    if a.dtype.kind not in "biu":
        raise TypeError(
            f"a is sparse with {a.dtype} entries, which are not exact; if whole, pass a.astype(int). "
            "Any other ring needs a dense array, as from a.toarray()."
        )
    data, rows, columns = _stored(a, uplo)
    _input.require_countable(2 * len(data))
    places, which = np.unique(np.sort([rows, columns], axis=0), axis=1, return_inverse=True)
    sums = np.zeros((2, places.shape[1]), np.int64 if np.abs(data.astype(float)).sum() < 2**61 else object)
    np.add.at(sums, ((rows > columns).astype(int), which.ravel()), data.astype(sums.dtype))
    above, below = np.minimum(sums, 1) if data.dtype.kind == "b" else sums
    return places[0], places[1], above, below


def _stored(a: Any, uplo: str | None) -> tuple[Array, Array, Array]:
    """The entries that are read, with their rows and columns."""
    _input.require_square(a.shape, stacks=False)
    given = a.tocoo()
    read = slice(None) if uplo is None else given.row < given.col if uplo == "U" else given.row > given.col
    return given.data[read], given.row[read], given.col[read]


def _summed(data: Array, places: Any, size: int, dtype: np.dtype[Any]) -> list[csr_array]:
    """Duplicates add up as in `toarray`, where two True make one, except that integers cannot wrap around."""
    shape = size, size
    if data.dtype.kind == "b":
        return [csr_array((data, places), shape).astype(dtype)]
    if data.dtype.kind not in "iu" or np.abs(data.astype(float)).sum() < integers.EXACT:
        return [csr_array((data.astype(dtype), places), shape)]
    wide = data if data.itemsize == 8 else data.astype(np.int64)
    high, low = (csr_array((half, places), shape) for half in integers.halves(wide))
    return [csr_array((x, high.indices, high.indptr), shape) for x in integers.exact_sum(high.data, low.data)]


def _largest(matrix: csr_array, measures: Array) -> tuple[int, int, Any]:
    entry = int(measures.argmax())
    return (
        int(np.searchsorted(matrix.indptr, entry, "right")) - 1,
        int(matrix.indices[entry]),
        matrix.data[entry],
    )


def _least_skew(matrix: csr_array, rtol: float) -> tuple[int, int] | None:
    """Where matrix + matrix.T is largest, if that exceeds the tolerance."""
    with np.errstate(over="ignore", under="ignore"):
        if np.abs(matrix.data).max(initial=0) > np.finfo(matrix.dtype).max / 4:
            matrix = matrix / 4
        defects = csr_array(matrix + matrix.T)
        sizes = np.abs(defects.data)
        if not sizes.any() or sizes.max() <= rtol * np.abs(matrix.data).max():
            return None
    i, j, _ = _largest(defects, sizes)
    return min(i, j), max(i, j)


def _hint(matrix: csr_array) -> str:
    stored = matrix.tocoo()
    return skewness.hint([(stored.data, np.ravel(matrix[stored.col, stored.row]), stored.col - stored.row)])
