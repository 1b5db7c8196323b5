"""SymPy expressions.

Whatever is not a polynomial in symbols, such as sin(x), sqrt(2) or conjugate(z), is treated as
one more independent symbol. The Pfaffian is a polynomial in the entries, so the result holds for
any values of those symbols. That is why a pivot that only simplifies to zero does no harm.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy

from .._native import Array
from . import rings
from .integers import Rationals

# No expansion beyond this many minors ends in reasonable time.
_MOST_MINORS = 500_000


class Symbolic:
    def __init__(self, a: Array, modulus: int | None) -> None:
        self.entries = np.vectorize(_expression, [object])(a)
        self.rationals = None
        if all(x.is_Rational for x in self.entries.flat):
            self.rationals = Rationals(self.entries, modulus, whole=False)
            self.entries = self.rationals.entries
        elif modulus:
            raise TypeError("modulus needs entries that are integers or fractions, not expressions.")

    def not_finite(self) -> Array:
        if self.rationals:
            return self.rationals.not_finite()
        return np.asarray(np.vectorize(_is_infinite, [bool])(self.entries))

    def defects(self, sums: Array) -> Array:
        if self.rationals:
            return self.rationals.defects(sums)
        defects = np.zeros(sums.shape, bool)
        # Simplifying is slow, and one fault is enough.
        for index, x in np.ndenumerate(sums):
            if x != 0 and sympy.expand(x) != 0 and sympy.simplify(x) != 0 and not x.equals(0):
                defects[index] = True
                break
        return defects

    def pfaffian(self, a: Array) -> Any:
        if self.rationals:
            return sympy.Rational(self.rationals.pfaffian(a))
        if len(a) % 2 or not (a != 0).any():
            return sympy.S.Zero
        # As a symbol, I keeps the coefficients in the integers, where SymPy is fast.
        unit = sympy.Dummy("I")
        field, flat = sympy.sfield([sympy.S(x).xreplace({sympy.I: unit}) for x in a.flat])
        fractions = [flat[start : start + len(a)] for start in range(0, a.size, len(a))]
        whole, divisor = rings.cleared(
            fractions, lambda x: (x.numer, x.denom), lambda p, q: p if q == 1 else p.lcm(q)
        )
        numerator, denominator = _polynomial_pfaffian(whole, field.ngens), divisor
        if denominator != 1:
            numerator, denominator = numerator.cancel(denominator)
        symbols = [symbol.xreplace({unit: sympy.I}) for symbol in field.symbols]
        value = _as_expression(numerator, symbols) / _as_expression(denominator, symbols)
        return sympy.expand(value) if value.is_number else value


def _expression(x: Any) -> Any:
    x = sympy.sympify(int(x) if isinstance(x, (bool, np.bool_)) else x, strict=True)
    x = x.as_expr() if isinstance(x, sympy.Poly) else x
    if not isinstance(x, sympy.Expr) or not x.is_commutative:
        raise TypeError(f"a holds {x}, but its entries must be scalar expressions that commute.")
    if x.has(sympy.Float):
        raise TypeError(
            f"a holds {x}, with a float, which is not exact. Use sympy.nsimplify(a, rational=True), "
            "or pass a float or complex NumPy array to pfaffian."
        )
    return x


def _is_infinite(x: Any) -> bool:
    """Infinity may well stand deeper inside, as the limit of a sum."""
    factors = [factor for term in sympy.Add.make_args(x) for factor in sympy.Mul.make_args(term)]
    return any(factor in (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo) for factor in factors)


def _polynomial_pfaffian(a: rings.Rows, symbols: int) -> Any:
    """Elimination takes n**3 products of large polynomials, which grow fast with the number of
    symbols. Expansion multiplies only by entries, but may meet exponentially many minors."""
    sign, a = rings.narrowed(a)
    if rings.expansion_fits(a, min(len(a) ** 3 * 4 ** min(symbols, 20) // 32, _MOST_MINORS)):
        return sign * rings.expand(a)
    return sign * rings.eliminate(a, lambda p, q: p.exquo(q), len)


def _as_expression(polynomial: Any, symbols: list[Any]) -> Any:
    to_sympy = polynomial.ring.domain.to_sympy
    return sympy.Add(
        *(
            sympy.Mul(
                to_sympy(coefficient), *(symbol**k for symbol, k in zip(symbols, powers, strict=True) if k)
            )
            for powers, coefficient in polynomial.items()
        )
    )
