"""Exact and symbolic Pfaffians, beside python-flint and SymPy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import flint
import numpy as np
import sympy
from harness import Row, duration, race
from sympy.core.cache import clear_cache
from threadpoolctl import threadpool_limits

from pfaffian import pfaffian_exact


def _generic(n: int) -> sympy.Matrix:
    upper = sympy.Matrix(n, n, lambda i, j: sympy.Symbol(f"a{i}_{j}") if i < j else 0)
    return upper - upper.T


def exact() -> Iterator[Row]:
    """Exact and symbolic, one thread"""
    rng = np.random.default_rng(0)
    for n in (200, 400):
        upper = np.triu(rng.integers(-99, 100, (n, n)), 1)
        a = upper - upper.T
        theirs = flint.fmpz_mat(a.tolist())
        assert pfaffian_exact(a) ** 2 == theirs.det()
        with threadpool_limits(1):
            t = race({"ours": partial(pfaffian_exact, a), "flint": theirs.det})
        yield Row(
            f"two-digit integers, {n}",
            duration(t["ours"]),
            "time over flint's `det`",
            t["ours"] / t["flint"],
            2,
            True,
        )

    six = _generic(6)
    assert sympy.expand(pfaffian_exact(six) ** 2 - six.det()) == 0
    t = race(
        {"ours": lambda: (clear_cache(), pfaffian_exact(six)), "det": lambda: (clear_cache(), six.det())}
    )
    yield Row("generic 6", duration(t["ours"]), "SymPy's `det`", t["det"] / t["ours"], 1)

    upper = sympy.Matrix(rng.integers(-9, 10, (30, 30))) + sympy.Symbol("x") * sympy.Matrix(
        rng.integers(-9, 10, (30, 30))
    )
    for work, matrix, terms in (
        ("generic 12", _generic(12), 10395),
        ("linear in x, 30", upper - upper.T, 16),
    ):
        assert len(pfaffian_exact(matrix).args) == terms
        seconds = race({"ours": lambda a=matrix: (clear_cache(), pfaffian_exact(a))})["ours"]
        yield Row(work, duration(seconds), "time over one second", seconds, 10, True)
