"""Plans the fronts of a sparse matrix in an order of little fill, and eliminates them if they fit."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import _errors, _native
from .._native import Array
from .._results import Request
from .memory import memory_limit
from .rows import Rows


def evaluate(rows: Rows, mate: Array, request: Request) -> tuple[Any, Any]:
    with planned(rows, mate) as plan:
        dtype = rows.matrix.dtype
        found = _native.KERNELS[dtype].multifrontal(
            *rows.pattern(), rows.terms().T, *plan, rows.sign, *request
        )
        return request.computed(dtype, *found)


@contextmanager
def planned(rows: Rows, mate: Array) -> Iterator[tuple[Array, Array]]:
    """Orders the rows by a perfect matching, and gives each front's end and number of children."""
    order, count, ends, children, peak, status = _native.library.plan_elimination(*rows.pattern(), mate)
    _errors.raise_for(status)

    needed = peak * rows.matrix.dtype.itemsize
    too_large = MemoryError(f"The fill of this sparsity pattern needs about {needed / 1e9:,.1f} GB or more.")
    if needed > memory_limit():
        raise too_large
    rows.permute(order)
    try:
        yield ends[:count], children[:count]
    except MemoryError:
        raise too_large from None
