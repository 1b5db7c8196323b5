"""The input rules, for sparse matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, triu

from .. import _errors, _input, _native
from .._native import Array
from . import integers, skewness
from .dense import BY_COLUMNS, BY_ROWS, UNCHECKED


class SparseMatrix:
    """A caller's sparse matrix in compressed rows or columns, and how the library is to read it.

    The entries are checked by the native call that reads them; `gives_nan` words what it finds.
    """

    def __init__(
        self,
        a: Any,
        method: str,
        uplo: object,
        rtol: object,
        atol: object,
        check_finite: bool,
        dtype: np.dtype[Any] | None = None,
    ) -> None:
        """`dtype` is a wider type to compute in. The check keeps the tolerance of the caller's."""
        if method != "auto":
            raise ValueError(
                f'method="{method}" has no meaning for a sparse matrix; leave it out, or pass a.toarray().'
            )
        self.side, self.dtype = _input.triangle(uplo), _input.working_type(a.dtype)
        self.rtol = _input.tolerance(rtol, self.dtype)
        self.atol = _input.absolute_tolerance(atol)
        if self.side:
            self.rtol = UNCHECKED
        self.given, self.check_finite, self.dtype = a, check_finite, self.dtype if dtype is None else dtype
        _input.require_square(a.shape, stacks=False)

        # With empty rows the answer is 0, but the entries are still checked, in the rows that have any.
        self.names: Array | None = None
        if a.shape[0] > 2 * a.nnz:
            a, self.names = _without_empty_rows(a)
        _input.require_countable(max(a.shape[0], a.nnz))
        self.matrix, *lost = _compressed(a, self.dtype)
        values = np.transpose([self.matrix.data, *lost]) if lost else self.matrix.data[:, None]
        # The rows of Fortran's array are those of CSR, and the columns of CSC.
        layout = (BY_COLUMNS if self.matrix.format == "csr" else BY_ROWS)[self.side != "L"]
        self.arguments = layout, self.rtol, self.atol, self.matrix.indptr, self.matrix.indices, values

    def gives_nan(self, status: int) -> bool:
        """Raises for a status that tells of broken input rules, unless the caller lets that pass."""
        if status == _native.BAD_ARGUMENT:
            raise ValueError("The index arrays of a are not valid; see its method check_format.")
        if status not in (_native.NOT_FINITE, _native.NOT_SKEW):
            return False
        if status == _native.NOT_FINITE and not self.check_finite:
            return True
        data, *places = _stored(self.matrix, self.side)
        matrix = csr_array((data, tuple(places)), self.matrix.shape)
        if status == _native.NOT_FINITE:
            i, j, value = _largest(matrix, ~np.isfinite(matrix.data))
            raise _errors.not_finite(self._named(i, j), value)
        i, j = _least_skew(matrix)
        raise _errors.not_skew((), *self._named(i, j), matrix[i, j], matrix[j, i], _hint(matrix))

    def require_within(self, pattern: csr_array) -> None:
        data, rows, columns = _stored(self.given, self.side)
        is_entry = (data != 0) & (rows != columns)
        require_within(data[is_entry], rows[is_entry], columns[is_entry], pattern)

    def _named(self, i: int, j: int) -> tuple[int, int]:
        return (i, j) if self.names is None else (int(self.names[i]), int(self.names[j]))


def _without_empty_rows(a: Any) -> tuple[coo_array, Array]:
    """One empty row stays, at the end. Beside the matrix, which rows of `a` the others are."""
    stored = a.tocoo()
    names = np.union1d(stored.row, stored.col)
    places = np.searchsorted(names, stored.row), np.searchsorted(names, stored.col)
    return coo_array((stored.data, places), (len(names) + 1,) * 2), names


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


def require_within(data: Array, rows: Array, columns: Array, pattern: csr_array) -> None:
    if len(data) and (outside := np.ravel(pattern[rows, columns]) == 0).any():
        k = outside.argmax()
        raise ValueError(f"b[{rows[k]}, {columns[k]}] = {data[k]} is outside the pattern that was analyzed.")


def is_within(a: Any, uplo: str | None, pattern: csr_array) -> bool:
    """Whether the pattern has all that `a` stores off the diagonal."""
    _, rows, columns = _stored(a, uplo)
    return not len(rows) or bool((np.ravel(pattern[rows, columns]) != 0)[rows != columns].all())


def restricted(x: csr_array, a: Any, uplo: str | None, pattern: csr_array) -> csr_array:
    """x, which has that pattern, where `a` stores an entry or its mirror image."""
    is_compressed = a.format in ("csr", "csc") and uplo is None
    if is_compressed and np.array_equal(a.indptr, x.indptr) and np.array_equal(a.indices, x.indices):
        return x
    data, rows, columns = _stored(a, uplo)
    require_within(data[rows != columns], rows[rows != columns], columns[rows != columns], pattern)
    places = np.r_[rows, columns], np.r_[columns, rows]
    kept = csr_array((np.ones(2 * len(data), x.dtype), places), x.shape)
    if kept.nnz:
        kept.data = np.ravel(x[np.repeat(np.arange(x.shape[0]), np.diff(kept.indptr)), kept.indices])
    return kept


def integer_pairs(a: Any, uplo: str | None) -> tuple[Array, Array, Array, Array]:
    """i <= j, a[i, j] and a[j, i] wherever either is stored and read. On the diagonal, the second is 0."""
    if a.dtype.kind not in "biu":
        advice = "if whole, pass a.astype(int), and else " if a.dtype.kind == "f" else ""
        raise TypeError(
            f"a is sparse with {a.dtype} entries, which are not exact; {advice}use pfaffian_mp for any "
            "number of digits. Any other ring, such as the Gaussian integers, needs a dense array, as from "
            "a.toarray()."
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
    given = _with_stored_zeros(a) if a.format == "dia" else a.tocoo()
    read = slice(None) if uplo is None else given.row < given.col if uplo == "U" else given.row > given.col
    return given.data[read], given.row[read], given.col[read]


def _with_stored_zeros(a: Any) -> coo_array:
    """A DIA matrix as COO. SciPy's own conversion drops the zeros."""
    columns = np.broadcast_to(np.arange(a.data.shape[1]), a.data.shape)
    rows = columns - a.offsets[:, None]
    inside = (rows >= 0) & (np.maximum(rows, columns) < a.shape[0])
    return coo_array((a.data[inside], (rows[inside], columns[inside])), a.shape)


def _compressed(a: Any, dtype: np.dtype[Any]) -> list[Any]:
    """As CSR or CSC in this type, and then what its entries lost of large integers, if anything.

    Duplicates add up as in `toarray`, where two True make one, except that integers cannot wrap around.
    """
    if a.dtype == dtype:
        return [a if a.format in ("csr", "csc") else a.tocsr()]
    data, rows, columns = _stored(a, None)
    if data.dtype.kind == "b":
        return [csr_array((data, (rows, columns)), a.shape).astype(dtype)]
    if data.dtype.kind not in "iu" or np.abs(data.astype(float)).sum() < integers.EXACT:
        return [csr_array((data.astype(dtype), (rows, columns)), a.shape)]
    wide = data if data.itemsize == 8 else data.astype(np.int64)
    high, low = (csr_array((half, (rows, columns)), a.shape) for half in integers.halves(wide))
    high.data, lost = (x.astype(dtype) for x in integers.exact_sum(high.data, low.data))
    return [high, lost]


def _largest(matrix: csr_array, measures: Array) -> tuple[int, int, Any]:
    entry = int(measures.argmax())
    return (
        int(np.searchsorted(matrix.indptr, entry, "right")) - 1,
        int(matrix.indices[entry]),
        matrix.data[entry],
    )


def _least_skew(matrix: csr_array) -> tuple[int, int]:
    """Where matrix + matrix.T is largest."""
    with np.errstate(over="ignore", under="ignore"):
        defects = csr_array(matrix + matrix.T)
        i, j, _ = _largest(defects, np.abs(defects.data))
    return min(i, j), max(i, j)


def _hint(matrix: csr_array) -> str:
    stored = matrix.tocoo()
    return skewness.hint([(stored.data, np.ravel(matrix[stored.col, stored.row]), stored.col - stored.row)])
