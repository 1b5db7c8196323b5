"""Integers, fractions and residues."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from .._input.exact import family, package
from .._native import Array
from . import residues, rings

# Below this order Python's own integers are faster than the way to the compiled library.
_MODULAR_ORDER = 14


class Rationals(rings.Ring):
    """Integers if `whole`, or else fractions; with a modulus, their residues."""

    def __init__(self, entries: Array, modulus: int | None, whole: bool) -> None:
        self.modulus = modulus
        self.whole = whole or modulus is not None
        if not whole:
            entries = rings.each(entries, lambda x: residue(x, modulus) if modulus else fraction(x))
        self.entries = self._reduced(entries) if self.whole else entries

    def defects(self, sums: Array) -> Array:
        return np.asarray(abs(self._reduced(sums) if self.modulus else sums))

    def pfaffian(self, a: Array) -> Any:
        if self.whole:
            return _integer_pfaffian(a, self.modulus)
        whole, divisor = rings.cleared(a.tolist(), lambda x: (x.numerator, x.denominator), math.lcm)
        return Fraction(_integer_pfaffian(_narrowed(np.array(whole, object).reshape(a.shape))), divisor)

    def _reduced(self, a: Array) -> Array:
        """With a modulus, the residues nearest to zero."""
        a, modulus = rings.each(a, int) if a.dtype.kind == "O" else a, self.modulus
        if modulus:
            if a.dtype.kind == "O" or modulus >= residues.WORD:
                a = a.astype(object) % modulus
            else:
                wide = a if a.itemsize == 8 else a.astype(np.int64)
                a = (wide % wide.dtype.type(modulus)).astype(np.int64)
            a = np.where(a > modulus // 2, a - modulus, a)
        return _narrowed(a)


class Borrowed(Rationals):
    """The integers, fractions and residues of gmpy2, python-flint or SymPy's domains."""

    def __init__(self, entries: Array, modulus: int | None, zero: Any) -> None:
        own_modulus = modulus_of(zero)
        # With a modulus of the caller's, the result is a plain integer.
        self.like = None if modulus and not own_modulus else zero
        if own_modulus:
            entries = rings.Ring(entries, modulus, zero).entries
        whole = bool(own_modulus) or all(getattr(x, "denominator", 1) == 1 for x in entries)
        super().__init__(entries, own_modulus or modulus, whole)

    def pfaffian(self, a: Array) -> Any:
        value = super().pfaffian(a)
        if self.like is None:
            return value
        numerator = self.like + value.numerator
        # Fractions beside foreign integers keep their own type.
        is_field = not hasattr(self.like, "__index__")
        return numerator if value.denominator == 1 else numerator / value.denominator if is_field else value


def is_rational(x: Any) -> bool:
    if isinstance(x, int):
        return family(type(x)) == "integer"
    return isinstance(x, Rational) or bool(
        package(type(x)) and hasattr(getattr(x, "numerator", ""), "__index__")
    )


def modulus_of(x: Any) -> int | None:
    kind = type(x)
    if package(kind) == "flint" and kind.__name__ in ("nmod", "fmpz_mod"):
        return int(x - x - 1) + 1
    return int(x.mod) if package(kind) == "sympy" and "ModularInteger" in kind.__name__ else None


def fraction(x: Any) -> Fraction:
    """With Python's integers inside: NumPy's would overflow."""
    return Fraction(int(getattr(x, "numerator", x)), int(getattr(x, "denominator", 1)))


def residue(x: Any, modulus: int) -> int:
    x = fraction(x)
    if math.gcd(x.denominator, modulus) > 1:
        raise ValueError(f"The entry {x} has no value modulo {modulus}: its denominator has no inverse.")
    return int(x.numerator * pow(x.denominator, -1, modulus) % modulus)


def _narrowed(a: Array) -> Array:
    """As int64 if the sum of any two fits, and else as Python's integers."""
    fits = not a.size or max(int(a.max()), -int(a.min())) < 2**62
    return a.astype(np.int64 if fits else object, copy=False)


def _integer_pfaffian(a: Array, modulus: int | None = None) -> int:
    if not len(a) or len(a) % 2:
        return int(not len(a))
    if len(a) >= _MODULAR_ORDER:
        return residues.of_dense(a, modulus)
    value: int = rings.by_series(a.tolist(), 0)
    return value % modulus if modulus else value
