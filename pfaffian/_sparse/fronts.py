"""The fronts of a sparse matrix, in an order of little fill."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from .. import _errors, _native
from .._native import Array
from .._results import Request
from .memory import memory_limit
from .rows import Rows

# Asking the system for its limit takes as long as eliminating a small lattice.
_SURELY_FITS = 10**6


class Fronts(NamedTuple):
    """For each front, where its rows end and how many children it has; and the most entries held at once."""

    ends: Array
    children: Array
    peak: float

    def evaluate(self, rows: Rows, request: Request) -> tuple[Any, Any]:
        dtype = rows.terms.dtype
        with self.in_memory(dtype.itemsize):
            found = _native.KERNELS[dtype].multifrontal(
                *rows.pattern(), rows.terms.T, *self[:2], rows.sign, *request
            )
            return request.computed(dtype, *found)

    @contextmanager
    def in_memory(self, item_bytes: int) -> Iterator[None]:
        """Around an elimination, which is not begun if it cannot fit."""
        needed = self.peak * item_bytes
        too_large = MemoryError(
            f"The fill of this sparsity pattern needs about {needed / 1e9:,.1f} GB or more."
        )
        if needed > _SURELY_FITS and needed > memory_limit():
            raise too_large
        try:
            yield
        except MemoryError:
            raise too_large from None


def plan(rows: Rows, mate: Array) -> tuple[Array, Fronts]:
    """The order of the rows, and their fronts. `mate` is a perfect matching."""
    order, count, ends, children, peak, status = _native.library.plan_elimination(*rows.pattern(), mate)
    _errors.raise_for(status)
    return order, Fronts(ends[:count].copy(), children[:count].copy(), peak)
