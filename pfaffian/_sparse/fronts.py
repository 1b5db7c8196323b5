"""Plans the fronts of a sparse matrix in an order of little fill, and eliminates them if they fit."""

from __future__ import annotations

from typing import Any

from .. import _errors, _native
from .._native import Array
from .._results import Request
from .memory import memory_limit
from .rows import Rows


def evaluate(rows: Rows, mate: Array, request: Request) -> tuple[Any, Any]:
    """`mate` is a perfect matching."""
    order, count, ends, children, peak, status = _native.library.plan_elimination(*rows.pattern(), mate)
    _errors.raise_for(status)

    needed = peak * rows.matrix.dtype.itemsize
    too_large = MemoryError(f"The fill of this sparsity pattern needs about {needed / 1e9:,.1f} GB or more.")
    if needed > memory_limit():
        raise too_large
    rows.permute(order)
    matrix, plan = rows.matrix, (ends[:count], children[:count])
    try:
        return request.computed(
            matrix.dtype,
            *_native.KERNELS[matrix.dtype].multifrontal(
                matrix.indptr, matrix.indices, rows.terms().T, *plan, rows.sign, *request
            ),
        )
    except MemoryError:
        raise too_large from None
