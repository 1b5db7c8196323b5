"""Nested dissection of the matched pairs of rows."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from .._native import Array
from .rows import Rows


def pair_graph(rows: Rows, pairs: Array) -> csr_array:
    pair_of = np.empty(rows.matrix.shape[0], np.intc)
    pair_of[pairs] = np.arange(len(pairs))[:, None]
    starts, ends = pair_of[rows.row_of_each()], pair_of[rows.matrix.indices]
    apart = starts != ends
    return csr_array((np.ones(apart.sum(), bool), (starts[apart], ends[apart])), (len(pairs),) * 2)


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
