"""Integers, fractions and residues."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from .._input.exact import family, package
from .._native import Array
from . import elements, residues, rings

# Below this order Python's own integers are faster than the way to the compiled library.
_MODULAR_ORDER = 14


class Rationals(elements.Ring):
    """Integers if `whole`, or else fractions; with a modulus, their residues."""

    def __init__(self, entries: Array, modulus: int | None, whole: bool) -> None:
        self.modulus = modulus
        self.whole = whole or modulus is not None
        if not whole:
            entries = elements.each(entries, lambda x: residue(x, modulus) if modulus else fraction(x))
        self.entries = self._reduced(entries) if self.whole else entries

    def defects(self, sums: Array) -> Array:
        return np.asarray(abs(self._reduced(sums) if self.modulus else sums))

    def pfaffian(self, a: Array) -> Any:
        whole, scales = self._cleared(a)
        value = _integer_pfaffian(whole, self.modulus)
        return self.exported(value if self.whole else Fraction(value, math.prod(scales)))

    def cofactors(self, a: Array) -> Array:
        whole, scales = self._cleared(a)
        g, divisor = _integer_cofactors(whole, self.modulus), math.prod(scales)
        if not self.whole:
            g = elements.each(g * np.outer(scales, scales), lambda x: Fraction(x, divisor))
        return elements.each(g, self.exported)

    def solve(self, a: Array, b: Array | None) -> Array:
        whole, scales = self._cleared(a)
        g, modulus = _integer_cofactors(whole, self.modulus), self.modulus
        # The Pfaffian, expanded along the first row.
        value = whole[0].astype(object) @ g[0]
        value = value % modulus if modulus else value
        if not value:
            raise elements.singular()
        if modulus and math.gcd(value, modulus) > 1:
            raise np.linalg.LinAlgError(
                f"Singular matrix: its Pfaffian {value} has no inverse modulo {modulus}."
            )
        x = g.T * np.outer(scales, scales)
        x = x if b is None else x @ b.astype(object)
        if modulus:
            return elements.each(x * pow(value, -1, modulus) % modulus, self.exported)
        return elements.each(x, lambda numerator: self.exported(Fraction(numerator, value)))

    def exported(self, value: Any) -> Any:
        """An integer or a fraction of Python's, in the kind of the caller's entries."""
        return value

    def _cleared(self, a: Array) -> tuple[Array, Array]:
        """As `elements.cleared`."""
        if self.whole:
            return a, np.ones(len(a), object)
        whole, scales = elements.cleared(a.tolist(), lambda x: (x.numerator, x.denominator), math.lcm)
        return _narrowed(np.array(whole, object).reshape(a.shape)), np.array(scales, object)

    def _reduced(self, a: Array) -> Array:
        """With a modulus, the residues nearest to zero."""
        a, modulus = elements.each(a, int) if a.dtype.kind == "O" else a, self.modulus
        if modulus:
            if a.dtype.kind == "O" or modulus >= residues.WORD:
                a = a.astype(object) % modulus
            else:
                wide = a if a.itemsize == 8 else a.astype(np.int64)
                # NumPy divides with vectors, but takes remainders one by one.
                divisor = wide.dtype.type(modulus)
                a = (wide - wide // divisor * divisor).astype(np.int64, copy=False)
            a -= (a > modulus // 2).astype(a.dtype) * modulus
        return _narrowed(a)


class Borrowed(Rationals):
    """The integers, fractions and residues of gmpy2, python-flint or SymPy's domains."""

    def __init__(self, entries: Array, modulus: int | None, zero: Any) -> None:
        own_modulus = modulus_of(zero)
        # With a modulus of the caller's, the result is a plain integer.
        self.like = None if modulus and not own_modulus else zero
        if own_modulus:
            entries = elements.Ring(entries, modulus, zero).entries
        whole = bool(own_modulus) or all(getattr(x, "denominator", 1) == 1 for x in entries)
        super().__init__(entries, own_modulus or modulus, whole)

    def exported(self, value: Any) -> Any:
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


def _integer_cofactors(a: Array, modulus: int | None) -> Array:
    if len(a) >= _MODULAR_ORDER:
        return residues.cofactors_of_dense(a, modulus)
    g = np.array(rings.cofactors(a.tolist(), 0) if len(a) > 2 else [[0, 1], [-1, 0]], object)
    return g % modulus if modulus else g
