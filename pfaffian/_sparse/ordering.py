"""Reordering of a matrix in compressed rows."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from .. import _native
from .._native import Array
from .rows import Rows


def rows_of(matrix: csr_array) -> Rows:
    return Rows(matrix.indptr, matrix.indices, matrix.data)


def permuted(matrix: csr_array, order: Array) -> tuple[csr_array, int]:
    """``matrix[order][:, order]``, and the sign that this gives the Pfaffian."""
    place = np.empty(len(order), matrix.indices.dtype)
    place[order] = np.arange(len(order))
    moved = matrix[order]
    result = csr_array((moved.data, place[moved.indices], moved.indptr), shape=matrix.shape)
    result.sort_indices()
    return result, _native.library.permutation_sign(place.astype(np.intc))


def pair_graph(matrix: csr_array, pairs: Array) -> csr_array:
    pair_of = np.empty(matrix.shape[0], np.intc)
    pair_of[pairs] = np.arange(len(pairs))[:, None]
    rows, columns = pair_of[rows_of(matrix).row_of_each()], pair_of[matrix.indices]
    apart = rows != columns
    return csr_array((np.ones(apart.sum(), bool), (rows[apart], columns[apart])), (len(pairs),) * 2)


def dissection_order(graph: csr_array) -> Array:
    try:
        import pymetis
    except ImportError as error:
        raise ImportError(
            "This sparse matrix needs pymetis, which the extra 'sparse' installs: pip install pymetis"
        ) from error
    if not graph.nnz:
        return np.arange(graph.shape[0])
    integer = pymetis.zero_copy_dtype()
    adjacency = pymetis.CSRAdjacency(graph.indptr.astype(integer), graph.indices.astype(integer))
    return np.asarray(pymetis.nested_dissection(adjacency)[0])
