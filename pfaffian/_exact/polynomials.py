"""Polynomials in one variable, and Gaussian rationals: values modulo primes, interpolated and joined."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _native
from .._input.exact import package
from .._native import Array
from . import elements, residues, rings
from .integers import fraction, is_rational, modulus_of
from .logarithm import as_product

# A power of the variable, 0 for the real part or 1 for the imaginary one, and the coefficient.
Term = tuple[int, int, Fraction]

# Interpolation takes time with the square of the degree, however few terms there are.
_HIGHEST_DEGREE = 20_000


def is_polynomial(x: Any) -> bool:
    """Whether it is of a kind that `Polynomials` serves."""
    home, name = package(type(x)), type(x).__name__
    if home == "sympy" and name == "PolyElement":
        zero = x.ring.domain.zero
        return x.ring.ngens == 1 and bool(is_rational(zero) or modulus_of(zero) or _is_gaussian(zero))
    of_flint = home == "flint" and name in ("fmpz_poly", "fmpq_poly", "nmod_poly", "fmpz_mod_poly")
    return of_flint or _is_gaussian(x) or isinstance(x, np.polynomial.Polynomial)


class Polynomials(elements.Ring):
    """NumPy's floats count as the fractions that they store, and each coefficient is rounded once."""

    def not_finite(self) -> Array:
        return np.array([self._rounds() and not all(c - c == 0 for c in x.coef) for x in self.entries], bool)

    def pfaffian(self, a: Array) -> Any:
        if (
            len(a) % 2
            or not len(a)
            or (not self._rounds() and rings.is_quickly_expanded(a.tolist(), self.zero))
        ):
            return super().pfaffian(a)
        zero, is_flint = self.zero, package(type(self.zero)) == "flint"
        modulus = modulus_of(zero[0] if is_flint else getattr(zero, "LC", None))
        if (found := pfaffian(a, _terms, modulus, self._rounds())) is None:
            return super().pfaffian(a)
        if self._rounds():
            return type(zero)(_rounded(found, zero.coef.dtype), zero.domain, zero.window, zero.symbol).trim()
        if is_flint:
            return sum(
                ((zero + c.numerator).left_shift(k) * _inverse(zero, c) for k, c in enumerate(found[:, 0])),
                zero,
            )
        domain = zero.parent() if _is_gaussian(zero) else zero.ring.domain
        coefficients = [_in_domain(domain, *parts) for parts in found]
        return coefficients[0] if _is_gaussian(zero) else zero.ring.from_list(coefficients[::-1])

    def cofactors(self, a: Array) -> Array:
        return self.cofactors_by_minors(a) if self._rounds() else super().cofactors(a)

    def _rounds(self) -> bool:
        return isinstance(self.zero, np.polynomial.Polynomial)


def pfaffian(
    a: Array, terms: Callable[[Any], Iterable[Term]], modulus: int | None = None, at_any_cost: bool = False
) -> Array | None:
    """The two parts of each coefficient, as fractions. None if the degree is too high. The order is even."""
    n, (rows, columns) = len(a), np.triu_indices(len(a), 1)
    listed = [(e, *term) for e, x in enumerate(a[rows, columns]) for term in terms(x) if term[2]]
    places, powers, parts = np.array([term[:3] for term in listed], int).reshape(-1, 3).T
    denominator = math.lcm(*(term[3].denominator for term in listed))
    integers = np.array([int(term[3] * denominator) for term in listed], object)

    # Each term of the Pfaffian takes an entry from every row, which it shares with another.
    highest, sizes = np.zeros(n, int), np.zeros(len(rows), object)
    np.add.at(sizes, places, abs(integers))
    squared_norms = np.zeros(n, object)
    for ends in rows, columns:
        np.maximum.at(highest, ends[places], powers)
        np.add.at(squared_norms, ends, sizes**2)
    degree = int(highest.sum()) // 2
    if degree > min(n**2, _HIGHEST_DEGREE) and not at_any_cost:
        return None

    def coefficients(prime: int, unit: int) -> Array:
        """With this residue for the imaginary unit."""
        dtype = np.int64 if prime < 2**31 else object
        weights = (integers % prime).astype(dtype) * np.where(parts, unit, 1) % prime
        used, which = np.unique(powers, return_inverse=True)
        values = np.zeros(degree + 1, dtype)
        for z in range(degree + 1):
            upper = np.zeros(len(rows), dtype)
            monomials = np.array([pow(z, k, prime) for k in used.tolist()], dtype)
            np.add.at(upper, places, weights * monomials[which] % prime)
            (values[z],) = residues.eliminate(
                n, (upper % prime if dtype is object else upper).astype(np.int64), [prime]
            )
        return _interpolated(values, prime).astype(object)

    def both_parts(prime: int) -> Array:
        if not parts.any():
            return np.outer(coefficients(prime, 0), [1, 0])
        unit = next(
            x for base in range(2, prime) if (x := pow(base, prime // 4, prime)) ** 2 % prime == prime - 1
        )
        plus, minus = coefficients(prime, unit), coefficients(prime, prime - unit)
        return np.asarray(np.transpose([plus + minus, (minus - plus) * unit]) * pow(2, -1, prime) % prime)

    # On the unit circle no entry exceeds its size, and no coefficient exceeds the largest value there.
    found = residues.joined(
        lambda primes: list(map(both_parts, primes)),
        squared_norms.tolist,
        modulus if modulus and modulus > degree else None,
        _native.library.largest_fast_prime(n, np.zeros(len(rows), np.int64)),
    )
    return elements.each(found, lambda x: Fraction(x, denominator ** (n // 2)))


def _interpolated(values: Array, prime: int) -> Array:
    """The coefficients of the polynomial with these values at 0, 1, 2 and so on, by way of Newton's form."""
    for k in range(1, len(values)):
        values[k:] = (values[k:] - values[k - 1 : -1]) * pow(k, -1, prime) % prime
    for k in range(len(values) - 2, -1, -1):
        values[k:-1] = (values[k:-1] - k * values[k + 1 :]) % prime
    return values


def _is_gaussian(x: Any) -> bool:
    return package(type(x)) == "sympy" and type(x).__name__ in ("GaussianInteger", "GaussianRational")


def _terms(x: Any) -> Iterator[Term]:
    if isinstance(x, dict):
        coefficients: Any = ((k, c) for (k,), c in x.items())
    else:
        coefficients = enumerate(x.coeffs() if hasattr(x, "coeffs") else getattr(x, "coef", [x]))
    for k, c in coefficients:
        parts = (
            (c.x, c.y)
            if hasattr(c, "y")
            else (c.real, c.imag)
            if isinstance(c, (complex, np.inexact))
            else (c,)
        )
        for part, number in enumerate(parts):
            yield (
                k,
                part,
                Fraction(*number.as_integer_ratio())
                if hasattr(number, "as_integer_ratio")
                else fraction(number),
            )


def _rounded(found: Array, dtype: np.dtype[Any]) -> Array:
    if dtype.kind == "O" and not found[:, 1].any():
        return found[:, 0]
    parts = elements.each(found, lambda c: as_product(c).value()).astype(float)
    return parts.view(complex)[:, 0] if dtype.kind != "f" else parts[:, 0]


def _inverse(zero: Any, c: Fraction) -> Any:
    return 1 if c.denominator == 1 else (zero + 1) / c.denominator


def _in_domain(domain: Any, real: Fraction, imaginary: Fraction) -> Any:
    from sympy import I, Rational

    return domain.from_sympy(Rational(real) + I * Rational(imaginary))
