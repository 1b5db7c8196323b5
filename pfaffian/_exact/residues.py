"""Integer Pfaffians from the compiled eliminations modulo primes, joined by Chinese remaindering."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .. import _errors, _native
from .._native import Array

# The compiled library takes primes below this.
WORD = 2**63


def joined(
    residues: Callable[[list[int]], list[Any]],
    squared_norms: Callable[[], list[int]],
    modulus: int | None,
    top: int,
) -> Any:
    """The Pfaffian, or an object array of minors, from its residues. Elimination needs a field, so any other
    modulus goes by way of the integers, with primes below `top`.

    By Hadamard's inequality, pf**4 = det**2 is at most the product of the rows' squared norms.
    """
    if modulus and modulus < WORD and _native.library.is_prime(modulus):
        return residues([modulus])[0]
    bits = sum(math.log2(norm) for norm in squared_norms() if norm) / 4 + 2
    primes, candidates = [], _primes_below(top)
    while bits > 0:
        primes.append(next(candidates))
        bits -= math.log2(primes[-1])
    value: Any = 0
    product = 1
    for prime, residue in zip(primes, residues(primes), strict=True):
        value += product * ((residue - value) % prime * pow(product, -1, prime) % prime)
        product *= prime
    value = (value + product // 2) % product - product // 2
    return value % modulus if modulus else value


def eliminate(n: int, upper: Array, primes: list[int]) -> list[int]:
    found, status = _native.library.dense_residues(n, upper, np.array(primes, np.int64))
    _errors.raise_for(status)
    return list(found.tolist())


def of_dense(a: Array, modulus: int | None) -> int:
    n, upper = len(a), a[~np.tri(len(a), dtype=bool)]
    is_long = a.dtype.kind == "O"

    def residues(primes: list[int]) -> list[int]:
        if is_long:
            return [eliminate(n, (upper % prime).astype(np.int64), [prime])[0] for prime in primes]
        return eliminate(n, upper, primes)

    top = WORD if is_long else _native.library.largest_fast_prime(n, upper)
    return int(joined(residues, lambda: squares(a).sum(axis=1).tolist(), modulus, top))


def cofactors_of_dense(a: Array, modulus: int | None) -> Array:
    """An object array. The order is even."""
    n, above = len(a), ~np.tri(len(a), dtype=bool)

    def if_regular(upper: Array, prime: int) -> Array | None:
        value, inverse, status = _native.library.inverse_residues(n, (upper % prime).astype(np.int64), prime)
        _errors.raise_for(status)
        return inverse.astype(object) * -value % prime if value else None

    def residues(prime: int) -> Array:
        if (regular := if_regular(a[above], prime)) is not None:
            return regular
        if prime < WORD // 2:
            return np.asarray(cofactors_of_dense(a, None)[above] % prime)
        # A change of rank 2 changes every minor linearly. It leaves the matrix singular only if all cofactors
        # are zero, or by a chance of 2 in the prime.
        u, v = np.random.default_rng(prime).integers(prime, size=(2, n)).astype(object)
        change = (np.outer(u, v) - np.outer(v, u))[above]
        once, twice = (if_regular(a[above] + times * change, prime) for times in (1, 2))
        return np.asarray(0 * change if once is None or twice is None else (2 * once - twice) % prime)

    g = np.zeros(a.shape, object)
    g[above] = joined(
        lambda primes: list(map(residues, primes)), lambda: squares(a).sum(axis=1).tolist(), modulus, WORD
    )
    return (g - g.T) % modulus if modulus else g - g.T


def squares(a: Array) -> Array:
    """Floats are near enough for a bound, where they have the range."""
    return np.square(a if a.dtype.kind == "O" else a.astype(float))


def _primes_below(top: int) -> Iterator[int]:
    while top > 5:
        yield (top := _prime_below(top))


@functools.lru_cache(maxsize=2**12)
def _prime_below(top: int) -> int:
    """One that is 1 modulo 4, so that the imaginary unit has a residue."""
    return next(k for k in range((top - 2) // 4 * 4 + 1, 1, -4) if _native.library.is_prime(k))
