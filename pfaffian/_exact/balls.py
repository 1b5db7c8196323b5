"""python-flint's balls, whose results are proofs. Its determinant and inverse keep their digits."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from .._native import Array
from . import elements, polynomials

# Up to this order the general route keeps most digits, also where the Pfaffian may be zero.
_SMALL_ORDER = 12

# The midpoints are taken as integers, of at most about so many bits.
_MOST_EXPONENT = 50_000


class Balls(elements.Ring):
    def not_finite(self) -> Array:
        return np.array([not x.is_finite() for x in self.entries], bool)

    def pfaffian(self, a: Array) -> Any:
        """A root of the determinant. While that keeps clear of zero, the midpoint's Pfaffian tells which."""
        exponents = [abs(part.mid().man_exp()[1]) for x in a.flat for part in (x.real, x.imag)]
        if len(a) % 2 or len(a) <= _SMALL_ORDER or max(exponents) > _MOST_EXPONENT:
            return super().pfaffian(a)
        flint, is_complex = sys.modules["flint"], type(self.zero).__name__ == "acb"
        found: Any = polynomials.pfaffian(a, _midpoint)
        parts = [flint.fmpq(c.numerator, c.denominator) for c in found[0]]
        midpoint = flint.acb(*parts) if is_complex else flint.arb(parts[0])
        if all(x.is_exact() for x in a.flat):
            return midpoint
        determinant = self._matrix(a).det()
        if (ratio := determinant / (midpoint * midpoint)).real > 0:
            return midpoint * ratio.sqrt()
        unknown = flint.arb(0, determinant.abs_upper().sqrt().abs_upper())
        return flint.acb(unknown, unknown) if is_complex else unknown

    def cofactors(self, a: Array) -> Array:
        try:
            return self.solve(a, None).T * elements.filled((), self.pfaffian(a))
        except np.linalg.LinAlgError:
            return super().cofactors(a)

    def solve(self, a: Array, b: Array | None) -> Array:
        sides = self._matrix(np.eye(len(a), dtype=int) if b is None else b)
        try:
            x = self._matrix(a).solve(sides)
        except ZeroDivisionError:
            raise np.linalg.LinAlgError("Singular matrix, or its balls are too wide to tell.") from None
        return np.array(x.entries(), object).reshape(sides.nrows(), sides.ncols())

    def _matrix(self, a: Array) -> Any:
        return getattr(sys.modules["flint"], f"{type(self.zero).__name__}_mat")(*a.shape, a.ravel().tolist())


def _midpoint(x: Any) -> Iterator[polynomials.Term]:
    for part, ball in enumerate([x.real, x.imag]):
        mantissa, exponent = map(int, ball.mid().man_exp())
        yield 0, part, mantissa * Fraction(2) ** exponent
