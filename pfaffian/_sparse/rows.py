"""A skew-symmetric matrix in compressed rows, whose order can be changed."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _errors, _native
from .._native import Array


class Rows:
    """`matrix` has both triangles and no stored zeros. Its Pfaffian times `sign` is the caller's."""

    def __init__(self, matrix: Any, *lost: Any) -> None:
        self.matrix, self.sign = matrix, 1
        # What the matrix lost of large integers stays in the caller's order.
        self._lost = lost
        self._original = np.arange(matrix.shape[0] if lost else 0)

    def permute(self, order: Array) -> None:
        """To ``matrix[order][:, order]``."""
        place = np.empty(len(order), self.matrix.indices.dtype)
        place[order] = np.arange(len(order))
        moved = self.matrix[order]
        self.matrix = type(moved)((moved.data, place[moved.indices], moved.indptr), shape=moved.shape)
        self.matrix.sort_indices()
        self.sign *= _native.library.permutation_sign(place.astype(np.intc))
        if self._lost:
            self._original = self._original[order]

    def narrow(self) -> None:
        """Besides finding a hidden band, this puts neighbours near each other in memory."""
        order, status = _native.library.order_by_levels(*self.pattern())
        _errors.raise_for(status)
        self.permute(order)

    def pattern(self) -> tuple[Array, Array]:
        return self.matrix.indptr, self.matrix.indices

    def row_of_each(self) -> Array:
        return np.repeat(np.arange(self.matrix.shape[0], dtype=np.intc), np.diff(self.matrix.indptr))

    def distances(self) -> Array:
        """How far below the diagonal each entry is."""
        return np.asarray(self.row_of_each() - self.matrix.indices)

    def terms(self) -> Array:
        """Each column adds up to a stored entry."""
        if not self._lost:
            return np.asarray(self.matrix.data[None])
        places = self._original[self.row_of_each()], self._original[self.matrix.indices]
        return np.array([self.matrix.data, *(np.ravel(tail[places]) for tail in self._lost)])

    def magnitudes(self) -> Array:
        """Of the larger part, which unlike the modulus cannot overflow."""
        values = self.matrix.data
        return np.asarray(np.maximum(np.abs(values.real), np.abs(values.imag)))

    def band(self) -> Array:
        """As `lower_band` returns it."""
        distances, terms = self.distances(), self.terms()
        below = distances > 0
        band = np.zeros((len(terms), self.matrix.shape[0], distances.max() + 1), terms.dtype)
        band[:, self.matrix.indices[below], distances[below]] = terms[:, below]
        return band

    def perfect_matching(self) -> Array | None:
        """Each row's partner. Without one the Pfaffian is zero, whatever the entries."""
        mate, status = _native.library.match_perfectly(*self.pattern(), self.magnitudes())
        if status == _native.SINGULAR:
            return None
        _errors.raise_for(status)
        return mate
