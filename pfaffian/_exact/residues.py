"""Integer Pfaffians from the compiled eliminations modulo primes, joined by Chinese remaindering."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .. import _errors, _native
from .._native import Array

# The compiled library takes primes below this.
WORD = 2**63


class Layout(NamedTuple):
    """Where the entries of a matrix are, in compressed rows, and how they are to be eliminated."""

    starts: Array
    columns: Array
    ends: Array
    children: Array

    @classmethod
    def of_triangle(cls, n: int) -> Layout:
        """For all entries above the diagonal, row after row."""
        starts = np.append(0, np.arange(n)[::-1].cumsum())
        return cls(starts, np.triu_indices(n, 1)[1], np.array([n]), np.array([0]))

    def eliminate(self, words: Array, prime: int) -> Array:
        """`words` has the axes entry, part and word; see fortran/src/entries/words.f90."""
        product, status = _native.library.eliminate_words(*self[:2], words.T, *self[2:], prime)
        _errors.raise_for(status)
        return product.T

    def residues(self, entries: Array, primes: list[int]) -> list[int]:
        return [self.eliminate((entries % p).astype(np.int64)[:, None, None], p).item() for p in primes]


def joined(
    residues: Callable[[list[int]], list[int]],
    squared_norms: Callable[[], list[int]],
    modulus: int | None,
    top: int,
) -> int:
    """The Pfaffian from its residues. Elimination needs a field, so any other modulus goes by way of the
    integers, with primes below `top`.

    By Hadamard's inequality, pf**4 = det**2 is at most the product of the rows' squared norms.
    """
    if modulus and modulus < WORD and is_prime(modulus):
        return residues([modulus])[0]
    bits = sum(math.log2(norm) for norm in squared_norms() if norm) / 4 + 2
    primes, candidates = [], _primes_below(top)
    while bits > 0:
        primes.append(next(candidates))
        bits -= math.log2(primes[-1])
    value, product = 0, 1
    for prime, residue in zip(primes, residues(primes), strict=True):
        value += product * ((residue - value) % prime * pow(product, -1, prime) % prime)
        product *= prime
    value = value if 2 * value < product else value - product
    return value % modulus if modulus else value


def of_dense(a: Array, modulus: int | None) -> int:
    """For small entries and primes the floating-point kernels are exact, and several times faster a bit."""
    small_top = math.isqrt(2**53 // (len(a) + 2))
    is_small = a.dtype.kind != "O" and int(abs(a).max()) < 2**51

    def residues(primes: list[int]) -> list[int]:
        if not is_small or primes[0] > small_top:
            return Layout.of_triangle(len(a)).residues(a[~np.tri(len(a), dtype=bool)], primes)
        found, status = _native.library.dmodular(np.asfortranarray(a, float), np.array(primes, np.intc))
        _errors.raise_for(status)
        return list(found.tolist())

    return joined(residues, lambda: squares(a).sum(axis=1).tolist(), modulus, small_top if is_small else WORD)


def squares(a: Array) -> Array:
    """Floats are near enough for a bound, where they have the range."""
    return np.square(a if a.dtype.kind == "O" else a.astype(float))


def _primes_below(top: int) -> Iterator[int]:
    while top > 2:
        yield (top := _prime_below(top))


@functools.lru_cache(maxsize=2**12)
def _prime_below(top: int) -> int:
    return next(k for k in range(top - 1, 1, -1) if is_prime(k))


def is_prime(n: int) -> bool:
    """Miller and Rabin's test, with bases that decide it below 2**64."""
    bases = 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37
    if any(n % base == 0 for base in bases):
        return n in bases
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    powers = (pow(base, n >> twos, n) for base in bases)
    return all(x == 1 or any(pow(x, 1 << k, n) == n - 1 for k in range(twos)) for x in powers)
