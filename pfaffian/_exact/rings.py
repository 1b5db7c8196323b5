"""Pfaffians over a commutative ring, for skew-symmetric matrices of even order given as lists of rows."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

Rows = list[list[Any]]


def eliminate(a: Rows, divide: Callable[[Any, Any], Any], size: Callable[[Any], int]) -> Any:
    """Aitken's formula without fractions, for a ring without zero divisors.

    After each step an entry is the Pfaffian of the rows eliminated so far and its own two, so the
    division by the previous pivot is exact. `size` ranks pivots: small ones keep the work small.
    """
    sign, previous = 1, None
    while len(a) > 2:
        first = a[0]
        candidates = [j for j, x in enumerate(first) if x]
        if not candidates:
            return first[0]
        p = min(candidates, key=lambda j: size(first[j]))
        # Moving row p to second place passes p - 1 others.
        sign *= 1 if p % 2 else -1
        rest = [i for i in range(1, len(a)) if i != p]
        complement = [[first[0]] * len(rest) for _ in rest]
        for row, i in enumerate(rest):
            for column, j in enumerate(rest[:row]):
                x = first[p] * a[i][j] - first[i] * a[p][j] + first[j] * a[p][i]
                x = x if previous is None else divide(x, previous)
                complement[row][column], complement[column][row] = x, -x
        a, previous = complement, first[p]
    return sign * a[0][1]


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


def expand(a: Rows) -> Any:
    """Expansion in minors without division. Terms that leave the same rows are summed first."""
    neighbours = _neighbours(a)
    sums: dict[int, Any] = {(1 << len(a)) - 1: 1}
    for _ in range(len(a) // 2):
        following: dict[int, Any] = defaultdict(int)
        for rows, factor in sums.items():
            for i, j, left in _pairings(rows, neighbours):
                odd = (left & ((1 << j) - 1)).bit_count() % 2
                following[left] += factor * (a[j][i] if odd else a[i][j])
        sums = following
    return sums.get(0, a[0][0])


def expansion_fits(a: Rows, budget: float) -> bool:
    """Whether `expand` meets at most this many minors."""
    neighbours = _neighbours(a)
    minors = {(1 << len(a)) - 1}
    while minors and budget >= 0:
        minors = {left for rows in minors if rows for _, _, left in _pairings(rows, neighbours)}
        budget -= len(minors)
    return budget >= 0


def narrowed(a: Rows) -> tuple[int, Rows]:
    """The matrix in breadth-first order, in which a sparse one has few minors, and that order's sign."""
    neighbours = _neighbours(a)
    order: list[int] = []
    for visited in range(len(a)):
        if visited == len(order):
            order.append(min(set(range(len(a))) - set(order), key=lambda i: len(neighbours[i])))
        order += sorted(set(neighbours[order[visited]]) - set(order))
    inversions = sum(i > j for k, j in enumerate(order) for i in order[:k])
    return -1 if inversions % 2 else 1, [[a[i][j] for j in order] for i in order]


def _neighbours(a: Rows) -> list[list[int]]:
    return [[j for j, x in enumerate(row) if x] for row in a]


def _pairings(rows: int, neighbours: list[list[int]]) -> Iterator[tuple[int, int, int]]:
    """Each partner j of the first row i in this bit set, with the rows then left."""
    i = (rows & -rows).bit_length() - 1
    for j in neighbours[i]:
        if rows >> j & 1:
            yield i, j, rows ^ (1 << i) ^ (1 << j)
