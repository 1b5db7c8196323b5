"""Integers and fractions: residues from the compiled kernel, joined by Chinese remaindering."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from .. import _errors, _native
from .._native import Array
from . import rings

# Below this order, finding the primes takes longer than elimination with Python's integers.
_MODULAR_ORDER = 18

# Smaller integers stay in int64, where a sum of their squares over any row still fits.
_SMALL = 2**20

# Numbers that are sieved at a time.
_WINDOW = 4096


class Rationals:
    """Integers if `whole`, or else fractions; with a modulus, their residues."""

    def __init__(self, a: Array, modulus: int | None, whole: bool) -> None:
        self.modulus = modulus
        self.whole = whole or modulus is not None
        if not whole:
            a = _each(a, _fraction)
            a = _each(a, lambda x: _residue(x, modulus)) if modulus else a
        self.entries = _integers(a) if self.whole else a

    def not_finite(self) -> Array:
        return np.zeros((0, 0), bool)

    def defects(self, sums: Array) -> Array:
        return np.asarray(abs(_nearest_residues(sums, self.modulus) if self.modulus else sums))

    def pfaffian(self, a: Array) -> Any:
        if self.modulus:
            return _modular_pfaffian(a, self.modulus)
        if self.whole:
            return _integer_pfaffian(a)
        whole, divisor = rings.cleared(a.tolist(), lambda x: (x.numerator, x.denominator), math.lcm)
        return Fraction(_integer_pfaffian(_integers(np.array(whole, object).reshape(a.shape))), divisor)


def _each(a: Array, function: Any) -> Array:
    return np.asarray(np.frompyfunc(function, 1, 1)(a), object)


def _fraction(x: Any) -> Fraction:
    """With Python's integers inside: NumPy's would overflow."""
    return Fraction(int(getattr(x, "numerator", x)), int(getattr(x, "denominator", 1)))


def _residue(x: Fraction, modulus: int) -> int:
    if math.gcd(x.denominator, modulus) > 1:
        raise ValueError(f"The entry {x} has no value modulo {modulus}: its denominator has no inverse.")
    return x.numerator * pow(x.denominator, -1, modulus)


def _integers(a: Array) -> Array:
    """As int64 if they are small, and else as Python's integers."""
    a = _each(a, int) if a.dtype.kind == "O" else a
    small = not a.size or max(int(a.max()), -int(a.min())) < _SMALL
    return a.astype(np.int64 if small else object)


def _nearest_residues(a: Array, modulus: int) -> Array:
    a = a if modulus < _SMALL else a.astype(object)
    return np.asarray((a + modulus // 2) % modulus - modulus // 2)


def _modular_pfaffian(a: Array, modulus: int) -> int:
    """Elimination needs a field, so any other modulus goes by way of the integers."""
    upper = np.triu(_nearest_residues(a, modulus), 1)
    a = _integers(upper - upper.T)
    if a.size and modulus <= _largest_prime(len(a)) and next(_primes(modulus)) == modulus:
        return _residues(a, [modulus])[0]
    return _integer_pfaffian(a) % modulus


def _integer_pfaffian(a: Array) -> int:
    n = len(a)
    if n == 0 or n % 2:
        return int(n == 0)
    primes = _enough_primes(a) if n >= _MODULAR_ORDER else []
    if not primes:
        return int(rings.eliminate(a.tolist(), operator.floordiv, int.bit_length))
    value, modulus = 0, 1
    for prime, residue in zip(primes, _residues(a, primes), strict=True):
        value += modulus * ((residue - value) % prime * pow(modulus, -1, prime) % prime)
        modulus *= prime
    return value if 2 * value < modulus else value - modulus


def _enough_primes(a: Array) -> list[int]:
    """Primes whose product exceeds 2|pf|, or none if there are too few.

    By Hadamard's inequality, pf**4 = det**2 is at most the product of the rows' squared norms.
    """
    bits = math.prod((a * a).sum(axis=1).tolist()).bit_length() // 4 + 2
    primes, product = [], 1
    for prime in _primes(_largest_prime(len(a))):
        primes.append(prime)
        product *= prime
        if product.bit_length() > bits:
            return primes
    return []


def _largest_prime(n: int) -> int:
    """The bound under which the kernel's sums are exact; see fortran/src/precise/modular.fypp."""
    return math.isqrt(2**53 // (n + 2))


def _primes(top: int) -> Iterator[int]:
    """Downwards from top."""
    for window in range(top // _WINDOW, -1, -1):
        yield from (prime for prime in _sieve(window) if prime <= top)


@functools.lru_cache(maxsize=256)
def _sieve(window: int) -> tuple[int, ...]:
    """The primes in one window, downwards."""
    bottom, end = max(2, window * _WINDOW), (window + 1) * _WINDOW
    numbers = np.arange(bottom, end)
    for d in _primes(math.isqrt(end)) if window else range(2, math.isqrt(end) + 1):
        numbers[max(d * d - bottom, -bottom % d) :: d] = 0
    return tuple(numbers[numbers > 0][::-1].tolist())


def _residues(a: Array, primes: list[int]) -> list[int]:
    if int(abs(a).max()) >= 2**51:
        return [_residues(a % prime, [prime])[0] for prime in primes]
    residues, status = _native.library.dmodular(np.asfortranarray(a, float), np.array(primes, np.intc))
    _errors.raise_for(status)
    return list(residues.tolist())
