"""A skew-symmetric matrix in compressed rows, whose order can be changed."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _errors, _native
from .._native import Array


class Rows(NamedTuple):
    """Both triangles, without stored zeros. Its Pfaffian times `sign` is the caller's."""

    starts: Array
    columns: Array
    # Each column adds up to an entry. Only large integers need more than one row.
    terms: Array
    sign: int = 1

    @classmethod
    def of(cls, matrix: Any, *lost: Any) -> Rows:
        """From SciPy's compressed rows, and what they lost of large integers."""
        rows = cls(
            matrix.indptr.astype(np.intc, copy=False),
            matrix.indices.astype(np.intc, copy=False),
            matrix.data[None],
        )
        if lost:
            places = rows.row_of_each(), rows.columns
            return rows._replace(terms=np.array([matrix.data, *(np.ravel(tail[places]) for tail in lost)]))
        return rows

    def permuted(self, order: Array) -> Rows:
        """``matrix[order][:, order]``."""
        starts, columns, mirrors, parity, status = _native.library.reorder_rows(*self.pattern(), order)
        _errors.raise_for(status)
        return Rows(starts, columns, -self.terms.take(mirrors, axis=1), self.sign * parity)

    def order_by_levels(self) -> Array:
        """Besides finding a hidden band, this puts neighbours near each other in memory."""
        order, status = _native.library.order_by_levels(*self.pattern())
        _errors.raise_for(status)
        return order

    def pattern(self) -> tuple[Array, Array]:
        return self.starts, self.columns

    def row_of_each(self) -> Array:
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.intc), np.diff(self.starts))

    def distances(self) -> Array:
        """How far below the diagonal each entry is."""
        return np.asarray(self.row_of_each() - self.columns)

    def half_width(self) -> int:
        return int(self.distances().max())

    def magnitudes(self) -> Array:
        """Of the larger part, which unlike the modulus cannot overflow."""
        values = self.terms[0]
        return np.asarray(
            np.maximum(abs(values.real), abs(values.imag)) if values.dtype.kind == "c" else abs(values)
        )

    def band(self) -> Array:
        """As `lower_band` returns it."""
        distances = self.distances()
        below = distances > 0
        band = np.zeros((len(self.terms), len(self.starts) - 1, distances.max() + 1), self.terms.dtype)
        band[:, self.columns[below], distances[below]] = self.terms[:, below]
        return band

    def perfect_matching(self) -> Array | None:
        """Each row's partner. Without one the Pfaffian is zero, whatever the entries."""
        mate, status = _native.library.match_perfectly(*self.pattern(), self.magnitudes())
        if status == _native.SINGULAR:
            return None
        _errors.raise_for(status)
        return mate
