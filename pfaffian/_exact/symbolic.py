"""SymPy expressions, as polynomials or their quotients.

Whatever is not a polynomial in symbols, such as sin(x), sqrt(2) or conjugate(z), is treated as
one more independent symbol. The Pfaffian is a polynomial in the entries, so the result holds for
any values of those symbols.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from .._native import Array
from . import elements, polynomials, rings
from .integers import Rationals, residue

# A common denominator with more terms takes minutes to cancel, and no one could read the quotient.
_MOST_TERMS = 5000


def ring_of(entries: Array, modulus: int | None) -> elements.Ring:
    entries = elements.each(
        entries, lambda x: sympy.sympify(int(x) if isinstance(x, (bool, np.bool_)) else x, strict=True)
    )
    if finite := [x for x in entries if x.is_Poly and _has_finite_coefficients(x.domain)]:
        zero = elements.zero_of(finite)
        return elements.Ring(elements.each(entries, lambda x: _polynomial_like(zero, x)), modulus, zero)
    entries = elements.each(entries, _expression)
    return (Numbers if all(x.is_Rational for x in entries) else Symbolic)(entries, modulus)


class Numbers(Rationals):
    def __init__(self, entries: Array, modulus: int | None) -> None:
        super().__init__(entries, modulus, whole=False)

    def exported(self, value: Any) -> Any:
        return sympy.Rational(value)


class Symbolic(elements.Ring):
    """A float counts as the fraction that it stores, and the result is rounded once."""

    zero = sympy.S.Zero

    def __init__(self, entries: Array, modulus: int | None) -> None:
        floats = [number for x in entries for number in x.atoms(sympy.Float)]
        self.modulus, self.bits = modulus, max((number._prec for number in floats), default=0)
        self.coarsest = min((number._prec for number in floats), default=0)
        # What a symbol of our own stands for.
        self.hidden: dict[Any, Any] = {}
        if modulus and (floats or not all(sympy.denom(sympy.together(x)).is_Rational for x in entries)):
            raise TypeError(
                "modulus needs polynomials with rational coefficients, without floats or quotients."
            )
        self.entries = elements.each(entries, self._reduced if modulus else self._exact)

    def not_finite(self) -> Array:
        return elements.each(self.entries, _is_infinite).astype(bool)

    def defects(self, sums: Array) -> Array:
        # Simplifying is slow, and one fault is enough.
        fault = next((k for k, x in enumerate(sums) if x != 0 and not self._is_zero(x)), -1)
        return np.asarray(np.arange(len(sums)) == fault)

    def pfaffian(self, a: Array) -> Any:
        return self._finished(self._pfaffian(a))

    def cofactors(self, a: Array) -> Array:
        return elements.each(self._cofactors(a), self._finished)

    def solve(self, a: Array, b: Array | None) -> Array:
        value = self._pfaffian(a)
        if self._is_zero(value, exactly=True):
            raise elements.singular()
        x = self._cofactors(a).T
        x = x if b is None else elements.each(x @ elements.each(b, self._shown), sympy.expand)
        return elements.each(
            x / value, lambda entry: self._finished(sympy.expand(entry) if entry.is_number else entry)
        )

    def _finished(self, value: Any) -> Any:
        value = self._reduced(value) if self.modulus else value
        return value.evalf(round(self.bits * math.log10(2)) - 1) if self.bits else value

    def _pfaffian(self, a: Array) -> Any:
        if len(a) % 2 or not (a != 0).any():
            return sympy.Integer(int(not len(a)))
        if all(x.is_Rational for x in a.flat):
            numbers = Numbers(a.ravel(), None)
            return numbers.pfaffian(numbers.entries.reshape(a.shape))
        field, whole, scales = self._cleared(a)
        return self._quotient(field, self._of_polynomials(whole, field), math.prod(scales))

    def _of_polynomials(self, a: rings.Rows, field: Any) -> Any:
        """One symbol beside the imaginary unit has the faster route."""
        ring, is_unit = field.ring, [symbol == self._hide(sympy.I) for symbol in field.symbols]
        if is_unit.count(False) > 1 or not ring.domain.is_ZZ or rings.is_quickly_expanded(a, ring.zero):
            return rings.pfaffian(a, ring.zero)

        def terms(x: Any) -> Iterator[polynomials.Term]:
            for powers, c in x.items():
                turns = sum(itertools.compress(powers, is_unit))
                yield sum(powers) - turns, turns % 2, Fraction(int(c) * (-1) ** (turns // 2))

        if (found := polynomials.pfaffian(elements.as_objects(a), terms)) is None:
            return rings.pfaffian(a, ring.zero)
        return ring.from_dict(
            {
                tuple(part if unit else k for unit in is_unit): int(c)
                for (k, part), c in np.ndenumerate(found)
                if c
            }
        )

    def _cofactors(self, a: Array) -> Array:
        if all(x.is_Rational for x in a.flat) or len(a) == 2:
            numbers = Numbers((a if len(a) > 2 else np.zeros((2, 2), int)).ravel(), None)
            return numbers.cofactors(numbers.entries.reshape(a.shape))
        field, whole, scales = self._cleared(a)
        g, divisor = rings.cofactors(whole, field.ring.zero), math.prod(scales)
        found = elements.filled(a.shape, self.zero)
        for i, j in itertools.combinations(range(len(a)), 2):
            found[i, j] = self._quotient(field, g[i][j] * scales[i] * scales[j], divisor)
        return found - found.T

    def _cleared(self, a: Array) -> tuple[Any, rings.Rows, list[Any]]:
        """The field of the entries, and what `elements.cleared` makes of them."""
        # As a symbol, I keeps the coefficients in the integers, where SymPy is fast.
        distinct = list(dict.fromkeys(a.flat))
        field, converted = sympy.sfield([x.xreplace({sympy.I: self._hide(sympy.I)}) for x in distinct])
        in_field = dict(zip(distinct, converted, strict=True))
        flat = [in_field[x] for x in a.flat]
        if _is_long_product({x.denom for x in flat}, max(_MOST_TERMS, math.prod(range(1, len(a), 2)))):
            return self._cleared(self._without_quotients(a, flat))
        fractions = [flat[start : start + len(a)] for start in range(0, a.size, len(a))]
        return field, *elements.cleared(
            fractions, lambda x: (x.numer, x.denom), lambda p, q: p if q == 1 else p.lcm(q)
        )

    def _quotient(self, field: Any, numerator: Any, denominator: Any) -> Any:
        if denominator != 1:
            numerator, denominator = numerator.cancel(denominator)
        symbols = [self._shown(symbol) for symbol in field.symbols]
        scale = field.domain.to_sympy(denominator.LC) if self.bits else 1
        value = _as_expression(numerator, symbols, scale) / _as_expression(denominator, symbols, scale)
        return sympy.expand(value) if value.is_number else value

    def _without_quotients(self, a: Array, flat: list[Any]) -> Array:
        a = a.copy()
        for i, j in zip(*np.triu_indices(len(a), 1), strict=True):
            if not flat[i * len(a) + j].denom.is_ground:
                a[i, j] = self._hide(self._shown(a[i, j]))
            a[j, i] = -a[i, j]
        return a

    def _hide(self, x: Any) -> Any:
        if x.could_extract_minus_sign():
            return -self._hide(-x)
        return self.hidden.setdefault(x, sympy.Dummy())

    def _shown(self, x: Any) -> Any:
        return x.xreplace({symbol: meaning for meaning, symbol in self.hidden.items()})

    def _exact(self, x: Any) -> Any:
        if not x.has(sympy.Float):
            return x
        if x.is_Float:
            return sympy.Rational(x)
        if x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer):
            return x.func(*map(self._exact, x.args))
        return self._hide(x)

    def _reduced(self, x: Any) -> Any:
        assert self.modulus
        terms = sympy.expand(x).as_coefficients_dict().items()
        return sympy.Add(
            *(residue(c, self.modulus) * term if c.is_Rational else c * term for term, c in terms)
        )

    def _is_zero(self, x: Any, exactly: bool = False) -> bool:
        if self.modulus:
            return bool(self._reduced(x) == 0)
        if sympy.expand(x) == 0:
            return True
        if self.bits and not exactly and _largest_coefficient(x) <= self.tolerance:
            return True
        return bool(sympy.simplify(x := self._shown(x)) == 0 or x.equals(0))

    @cached_property
    def tolerance(self) -> Any:
        """Floats must be skew-symmetric to half their digits."""
        return max(map(_largest_coefficient, self.entries)) / 2 ** (self.coarsest // 2)


class RoundedPolynomials(Symbolic):
    """The elements of SymPy's rings and fields over RR or CC, by way of their expressions."""

    def __init__(self, entries: Array, modulus: int | None, zero: Any) -> None:
        self.parent = getattr(zero, "field", None) or zero.ring
        super().__init__(
            elements.each(elements.Ring(entries, modulus, zero).entries, lambda x: x.as_expr()), None
        )

    def _finished(self, value: Any) -> Any:
        try:
            return self.parent.from_expr(super()._finished(value))
        except ValueError:
            raise elements.indivisible(self.parent.zero) from None


def _has_finite_coefficients(domain: Any) -> bool:
    """Or any others that obey a relation, which an expression would forget."""
    while domain.is_Composite:
        domain = domain.dom
    return bool(domain.is_FiniteField or domain.is_FiniteExtension)


def _polynomial_like(zero: Any, x: Any) -> Any:
    if x.is_Poly and _has_finite_coefficients(x.domain):
        return x
    try:
        return sympy.Poly(x.as_expr(), *zero.gens, domain=zero.domain)
    except sympy.BasePolynomialError:
        raise TypeError(f"a holds {x} beside polynomials in {zero.gens} over {zero.domain}.") from None


def _expression(x: Any) -> Any:
    x = x.as_expr() if x.is_Poly else x
    if not isinstance(x, sympy.Expr) or not x.is_commutative:
        raise TypeError(f"a holds {x}, but its entries must be scalar expressions that commute.")
    return x


def _is_infinite(x: Any) -> bool:
    """Infinity may well stand deeper inside, as the limit of a sum."""
    factors = [factor for term in sympy.Add.make_args(x) for factor in sympy.Mul.make_args(term)]
    return any(factor in (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo) for factor in factors)


def _largest_coefficient(x: Any) -> Any:
    return max(map(abs, sympy.expand(x).as_coefficients_dict().values()))


def _is_long_product(factors: set[Any], most_terms: int) -> bool:
    products = itertools.accumulate(factors, operator.mul)
    return any(len(product) > most_terms for product in products)


def _as_expression(polynomial: Any, symbols: list[Any], scale: Any) -> Any:
    to_sympy = polynomial.ring.domain.to_sympy
    return sympy.Add(
        *(
            sympy.Mul(
                to_sympy(c) / scale, *(symbol**k for symbol, k in zip(symbols, powers, strict=True) if k)
            )
            for powers, c in polynomial.items()
        )
    )
