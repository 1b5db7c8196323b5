"""Pfaffians of SciPy sparse matrices."""

from __future__ import annotations

import weakref
from typing import TYPE_CHECKING, Any

from .. import _errors, _native
from .._native import Array
from .._results import Product, Request

if TYPE_CHECKING:
    from .._input.sparse import SparseMatrix

# The fields of sparse_limits in arguments.f90. Tests set them; negative leaves each to the library.
NARROW, MEMORY, WORK = -1, -1.0, -1.0


class NativePlan:
    """Owns the library's plan for a pattern, which is given as a CSR array of doubles."""

    def __init__(self, pattern: Any, widest_band: int) -> None:
        self.pattern = pattern
        self.address, self.peak, status = _native.library.analyze(
            pattern.indptr, pattern.indices, pattern.data, widest_band, -1, -1
        )
        if self.address:
            # A daemon thread may still be using it when the interpreter ends.
            weakref.finalize(self, _native.library.free_plan, self.address).atexit = False
        self.has_matching = status != _native.SINGULAR
        if self.has_matching:
            _errors.raise_for(status)


def arguments(
    a: SparseMatrix, plan: NativePlan | None
) -> tuple[int, float, float, Array, Array, Array, int, int, float, float]:
    """What every native call begins with."""
    # Rows that were left out no longer match the plan, and make the matrix singular anyway.
    address = plan.address if plan and a.names is None else 0
    return *a.arguments, address, NARROW, MEMORY, WORK


def gives_nan(a: SparseMatrix, plan: NativePlan | None, status: int) -> bool:
    """As that of the matrix, and raises for an entry outside the plan."""
    if plan and (a.names is not None or status in (_native.BAD_ARGUMENT, _native.NOT_FINITE)):
        a.require_within(plan.pattern)
    return a.gives_nan(status)


def evaluate(a: SparseMatrix, request: Request, plan: NativePlan | None = None) -> tuple[Any, Any]:
    """The value or the sign, and the logarithm."""
    value, logabs, peak, worst_error, status, _ = _native.KERNELS[a.dtype].sparse_value(
        *arguments(a, plan), _native.AUTO, *request
    )
    if gives_nan(a, plan, status):
        return request.known(Product.undefined(a.dtype))
    require_memory(status, peak * a.dtype.itemsize)
    return request.computed(a.dtype, value, logabs, worst_error, status)


def require_memory(status: int, needed_bytes: float) -> None:
    if status == _native.NO_MEMORY and needed_bytes:
        raise MemoryError(
            f"The fill of this sparsity pattern needs about {needed_bytes / 1e9:,.1f} GB or more."
        )
