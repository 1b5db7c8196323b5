"""Plans the fronts of a sparse matrix in nested-dissection order, and eliminates them if they fit."""

from __future__ import annotations

import contextlib
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from .. import _errors, _native
from .._native import Array
from .._results import Request
from .ordering import dissection_order, pair_graph
from .rows import Rows


def evaluate(rows: Rows, mate: Array, request: Request) -> tuple[Any, Any]:
    """`mate` is a perfect matching. Its pairs move as one, which halves the graph to order and
    gives every front a pivot for each of its rows."""
    firsts = np.flatnonzero(np.arange(len(mate)) < mate)
    pairs = np.stack([firsts, mate[firsts]], axis=1)
    pairs = pairs[dissection_order(pair_graph(rows, pairs))]
    graph = pair_graph(rows, pairs)
    neighbours = graph.indices if graph.nnz else np.zeros(1, np.intc)
    order, count, ends, children, peak, status = _native.library.plan_fronts(graph.indptr, neighbours)
    _errors.raise_for(status)

    needed = 4 * peak * rows.matrix.dtype.itemsize
    too_large = MemoryError(f"The fill of this sparsity pattern needs about {needed / 1e9:,.1f} GB or more.")
    if needed > _memory_limit():
        raise too_large
    rows.permute(pairs[order].ravel())
    matrix, plan = rows.matrix, (2 * ends[:count], children[:count])
    try:
        return request.computed(
            matrix.dtype,
            *_native.KERNELS[matrix.dtype].multifrontal(
                matrix.indptr, matrix.indices, rows.terms().T, *plan, rows.sign, *request
            ),
        )
    except MemoryError:
        raise too_large from None


def _memory_limit() -> float:
    """Linux grants more than it has and kills the process later, so a failing allocation is no guard."""
    limit = math.inf
    with contextlib.suppress(AttributeError, ValueError):
        limit = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError, ValueError):
        limit = min(limit, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return limit
