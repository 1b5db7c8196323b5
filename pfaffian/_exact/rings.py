"""Any commutative ring: Pfaffians and cofactors from +, -, * and == alone, so not even 1 is needed."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import Any

Rows = list[list[Any]]

# No expansion beyond this many minors ends in reasonable time.
_MOST_MINORS = 500_000


def pfaffian(a: Rows, zero: Any) -> Any:
    """Expansion multiplies only by entries, which keeps polynomials in many symbols small. But it
    serves only while it meets few minors."""
    if not a or len(a) % 2:
        return zero if a else 1
    a, neighbours, _, is_odd = _in_good_order(a, zero)
    value = _expand(a, neighbours)[-1].get(0, zero) if _has_few_minors(neighbours) else by_series(a, zero)
    return zero - value if is_odd else value


def cofactors(a: Rows, zero: Any) -> Rows:
    """By the same two ways, for a few times the work of the Pfaffian. The order is even and above 2."""
    a, neighbours, place, is_odd = _in_good_order(a, zero)
    g = _expand_cofactors(a, neighbours, zero) if _has_few_minors(neighbours) else _series_cofactors(a, zero)
    return [[g[j][i] if is_odd else g[i][j] for j in place] for i in place]


def _in_good_order(a: Rows, zero: Any) -> tuple[Rows, list[list[int]], list[int], bool]:
    """The reordered matrix, the neighbours of its rows, the new place of each old row, and the parity."""
    neighbours = [[j for j, x in enumerate(row) if not x == zero] for row in a]  # noqa: SIM201
    order = _breadth_first(neighbours)
    place = sorted(range(len(a)), key=order.__getitem__)
    inversions = sum(i > j for k, j in enumerate(order) for i in order[:k])
    ordered = [[a[i][j] for j in order] for i in order]
    return ordered, [[place[j] for j in neighbours[i]] for i in order], place, inversions % 2 == 1


def is_quickly_expanded(a: Rows, zero: Any) -> bool:
    """As a small matrix is, or a narrow band."""
    return expansion_fits(_in_good_order(a, zero)[1], 10 * len(a))


def _has_few_minors(neighbours: list[list[int]]) -> bool:
    return expansion_fits(neighbours, min(len(neighbours) ** 3, _MOST_MINORS))


def by_series(a: Rows, zero: Any) -> Any:
    """In n**4 / 16 products."""
    return _series(a, zero)[-1]


def _series(a: Rows, zero: Any) -> list[Any]:
    """The coefficients of pf(J + t a) from that of t on; J has the blocks [[0, 1], [-1, 0]].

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
    return coefficients


def _series_cofactors(a: Rows, zero: Any) -> Rows:
    """pf(J + t a) inv(J + t a) is a polynomial, whose last coefficient is the transpose of the cofactors.

    With c for those of the Pfaffian, its coefficients follow from J h(k) = c(k) - a h(k - 1), where h(0) =
    -J.
    """
    n, rows = len(a), [[(j, x) for j, x in enumerate(row) if not x == zero] for row in a]  # noqa: SIM201
    pairs = list(itertools.combinations(range(n), 2))
    # The entries of a h(k - 1) that h(k) needs above its diagonal. The first are without the 1 that a ring
    # may lack.
    products = [zero - a[i ^ 1][j ^ 1] if j % 2 else a[i ^ 1][j ^ 1] for i, j in pairs]
    h = [[zero] * n for _ in range(n)]
    for k, coefficient in enumerate(_series(a, zero)[:-1]):
        if k:
            products = [sum((x * h[q][j] for q, x in rows[i ^ 1]), zero) for i, j in pairs]
        for (i, j), product in zip(pairs, products, strict=True):
            entry = product - coefficient if j == i ^ 1 else product
            h[i][j], h[j][i] = (zero - entry, entry) if i % 2 else (entry, zero - entry)
    return [list(column) for column in zip(*h, strict=True)]


def _expand_cofactors(a: Rows, neighbours: list[list[int]], zero: Any) -> Rows:
    """A term with a[i][j] is a sum of the expansion that leaves i first, times the minor of what is left
    beside j.
    """

    @functools.cache
    def minor(rows: int) -> Any:
        pairings = _pairings(rows, neighbours)
        return (
            sum((_times(_signed(a, i, j, left), minor(left)) for i, j, left in pairings), zero)
            if rows
            else None
        )

    everyone, g = [list(range(len(a)))] * len(a), [[zero] * len(a) for _ in a]
    for sums in _expand(a, neighbours)[:-1]:
        for rows, factor in sums.items():
            for i, j, left in _pairings(rows, everyone):
                if i != j:
                    term = _times(factor, minor(left))
                    g[i][j] = g[i][j] - term if _is_odd(j, left) else g[i][j] + term
                    g[j][i] = zero - g[i][j]
    return g


def _times(x: Any, y: Any) -> Any:
    """None stands for 1."""
    return y if x is None else x if y is None else x * y


def _is_odd(j: int, left: int) -> bool:
    """Whether row j passes an odd number of the rows in this bit set, on its way to the front."""
    return (left & ((1 << j) - 1)).bit_count() % 2 == 1


def _signed(a: Rows, i: int, j: int, left: int) -> Any:
    return a[j][i] if _is_odd(j, left) else a[i][j]


def _expand(a: Rows, neighbours: list[list[int]]) -> list[dict[int, Any]]:
    """After each step, the sum of the terms that leave each bit set of rows."""
    steps: list[dict[int, Any]] = [{(1 << len(a)) - 1: None}]
    for _ in range(len(a) // 2):
        following: dict[int, Any] = {}
        for rows, factor in steps[-1].items():
            for i, j, left in _pairings(rows, neighbours):
                term = _times(factor, _signed(a, i, j, left))
                following[left] = following[left] + term if left in following else term
        steps.append(following)
    return steps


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
