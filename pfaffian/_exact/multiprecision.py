"""mpmath numbers: Aitken elimination with full pivoting, at the working precision."""

from __future__ import annotations

from numbers import Rational
from typing import Any

import numpy as np

from .._native import Array

_GUARD_BITS = 32


class Multiprecision:
    def __init__(self, a: Array, modulus: int | None) -> None:
        if modulus:
            raise TypeError("modulus needs entries that are integers or fractions, not mpmath numbers.")
        if any(hasattr(x, "_mpi_") or hasattr(x, "_mpci_") for x in a.flat):
            raise TypeError("a holds mpmath intervals, which cannot be pivoted on; pass mpf or mpc numbers.")
        # The entries bring their context, so mpmath is never imported here.
        self.context = next(x.context for x in a.flat if hasattr(x, "context"))
        self.entries = np.vectorize(self._number, [object])(a)

    def _number(self, x: Any) -> Any:
        if isinstance(x, Rational):
            return self.context.fdiv(int(x.numerator), int(x.denominator))
        return self.context.convert(x)

    def not_finite(self) -> Array:
        return np.asarray(~np.vectorize(self.context.isfinite, [bool])(self.entries))

    def defects(self, sums: Array) -> Array:
        tolerance = self.context.sqrt(self.context.eps) * abs(self.entries).max()
        return np.where(abs(sums) > tolerance, abs(sums), 0)

    def pfaffian(self, a: Array) -> Any:
        value = self.context.one
        with self.context.extraprec(_GUARD_BITS):
            while len(a) > 1 and value:
                i, j = sorted(int(k) for k in np.unravel_index(abs(a).argmax(), a.shape))
                # Moving rows i and j to the front passes i + j - 1 others.
                value *= a[i, j] if (i + j) % 2 else -a[i, j]
                if value:
                    rest = np.delete(np.arange(len(a)), [i, j])
                    update = np.outer(a[j, rest], a[i, rest] / a[i, j])
                    a = a[np.ix_(rest, rest)] + (update - update.T)
        return self.context.zero if len(a) else +value
