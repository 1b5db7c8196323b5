"""Any commutative ring: Pfaffians from +, -, * and == alone, so not even 1 is needed."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from .._native import Array

Rows = list[list[Any]]

# No expansion beyond this many minors ends in reasonable time.
_MOST_MINORS = 500_000


class Ring:
    """The entries of one matrix, flat and in their common ring. A subclass is a faster route for some."""

    zero: Any = 0

    def __init__(self, entries: Array, modulus: int | None, zero: Any) -> None:
        if modulus:
            raise TypeError(
                f"modulus needs integers, fractions or SymPy polynomials, not {type(zero).__name__} entries."
            )
        self.zero = zero
        self.entries = each(entries, lambda x: embedded(x, zero))

    def not_finite(self) -> Array:
        """Which entries are NaN or infinite."""
        return np.zeros(0, bool)

    def defects(self, sums: Array) -> Array:
        """Zero where `sums` counts as zero, and elsewhere larger the worse it is."""
        return each(sums, lambda x: bool(x != self.zero)).astype(bool)

    def negated(self, entries: Array) -> Array:
        return np.asarray(filled((), self.zero) - entries, entries.dtype)

    def pfaffian(self, a: Array) -> Any:
        """Of a skew-symmetric matrix of such entries."""
        with contextlib.suppress(TypeError):
            if not len(a):
                return embedded(1, self.zero)
        return pfaffian(a.tolist(), self.zero)


def each(entries: Array, function: Callable[[Any], Any]) -> Array:
    return np.fromiter(map(function, entries), object, len(entries))


def filled(shape: tuple[int, ...], x: Any) -> Array:
    """Unlike `numpy.full`, it takes a polynomial for one object."""
    return np.fromiter([x], object, 1).repeat(math.prod(shape)).reshape(shape)


def zero_of(elements: Sequence[Any]) -> Any:
    """Of the ring that holds them all."""
    # The difference of a ball and itself has twice its radius.
    zeros = [0 * x if hasattr(x, "rad") else x - x for x in elements]
    return sum(zeros[1:], zeros[0])


def embedded(x: Any, zero: Any) -> Any:
    x = int(x) if isinstance(x, (np.integer, np.bool_)) else x
    if type(x) is int and x == 0:
        return zero
    try:
        return zero + x
    except (TypeError, AttributeError) as error:
        raise TypeError(
            f"a holds {x!r}, which cannot be added to its {type(zero).__name__} entries."
        ) from error


def pfaffian(a: Rows, zero: Any) -> Any:
    """Expansion multiplies only by entries, which keeps polynomials in many symbols small. But it
    serves only while it meets few minors."""
    if not a or len(a) % 2:
        return zero if a else 1
    neighbours = [[j for j, x in enumerate(row) if not x == zero] for row in a]  # noqa: SIM201
    order = _breadth_first(neighbours)
    place = {row: k for k, row in enumerate(order)}
    a, neighbours = (
        [[a[i][j] for j in order] for i in order],
        [[place[j] for j in neighbours[i]] for i in order],
    )
    fits = expansion_fits(neighbours, min(len(a) ** 3, _MOST_MINORS))
    value = _expand(a, neighbours, zero) if fits else by_series(a, zero)
    inversions = sum(i > j for k, j in enumerate(order) for i in order[:k])
    return zero - value if inversions % 2 else value


def by_series(a: Rows, zero: Any) -> Any:
    """In n**4 / 16 products, as the highest coefficient of pf(J + t a); J has the blocks [[0, 1], [-1, 0]].

    Aitken's formula adds two rows x and y at a time to the rest b. As J + t b has an inverse in the power
    series, that multiplies the polynomial by 1 + t a01 - t**2 sum_k t**k x (J b)**k J y.
    """

    def dot(row: list[tuple[int, Any]], vector: list[Any]) -> Any:
        return sum((x * vector[j] for j, x in row), zero)

    # Neither list holds the constant term, which is 1.
    coefficients: list[Any] = []
    for first in range(len(a) - 2, -1, -2):
        x, _, *b = ([(j, x) for j, x in enumerate(row[first + 2 :]) if not x == zero] for row in a[first:])  # noqa: SIM201
        factor, vector = [a[first][first + 1]], a[first + 1][first + 2 :]
        for k in range(len(coefficients)):
            vector = [dot(row, vector) for row in b] if k else vector
            vector = [zero - vector[j - 1] if j % 2 else vector[j + 1] for j in range(len(vector))]
            factor.append(zero - dot(x, vector))
        coefficients = [
            sum((factor[i] * coefficients[d - 1 - i] for i in range(d)), factor[d] + old)
            for d, old in enumerate([*coefficients, zero])
        ]
    return coefficients[-1]


def _expand(a: Rows, neighbours: list[list[int]], zero: Any) -> Any:
    """Terms that leave the same rows are summed first."""
    sums: dict[int, Any] = {(1 << len(a)) - 1: None}
    for _ in range(len(a) // 2):
        following: dict[int, Any] = {}
        for rows, factor in sums.items():
            for i, j, left in _pairings(rows, neighbours):
                entry = a[j][i] if (left & ((1 << j) - 1)).bit_count() % 2 else a[i][j]
                term = entry if factor is None else factor * entry
                following[left] = following[left] + term if left in following else term
        sums = following
    return sums.get(0, zero)


def expansion_fits(neighbours: list[list[int]], budget: float) -> bool:
    """Whether the expansion meets at most this many minors."""
    minors = {(1 << len(neighbours)) - 1}
    while minors:
        following: set[int] = set()
        for rows in filter(None, minors):
            following.update(left for _, _, left in _pairings(rows, neighbours))
            if len(following) > budget:
                return False
        minors, budget = following, budget - len(following)
    return True


def _breadth_first(neighbours: list[list[int]]) -> list[int]:
    """An order in which a sparse matrix has few minors."""
    order: list[int] = []
    for visited in range(len(neighbours)):
        if visited == len(order):
            order.append(min(set(range(len(neighbours))) - set(order), key=lambda i: len(neighbours[i])))
        order += sorted(set(neighbours[order[visited]]) - set(order))
    return order


def _pairings(rows: int, neighbours: list[list[int]]) -> Iterator[tuple[int, int, int]]:
    """Each partner j of the first row i in this bit set, with the rows then left."""
    i = (rows & -rows).bit_length() - 1
    for j in neighbours[i]:
        if rows >> j & 1:
            yield i, j, rows ^ (1 << i) ^ (1 << j)


def cleared(
    a: Rows, split: Callable[[Any], tuple[Any, Any]], lcm: Callable[[Any, Any], Any]
) -> tuple[Rows, Any]:
    """D a D without denominators, for a diagonal D, and det D. `split` gives numerator and denominator."""
    parts = [[split(x) for x in row] for row in a]
    scales = [reduce(lcm, (denominator for _, denominator in row[i:])) for i, row in enumerate(parts)]
    whole = [
        [
            numerator * (scales[min(i, j)] // denominator) * scales[max(i, j)]
            for j, (numerator, denominator) in enumerate(row)
        ]
        for i, row in enumerate(parts)
    ]
    return whole, math.prod(scales)
