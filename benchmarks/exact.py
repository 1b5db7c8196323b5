"""Exact and symbolic Pfaffians, beside python-flint and SymPy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import flint
import mpmath
import numpy as np
import sympy
from harness import Row, duration, race
from oracles import aztec_diamond, skew
from sympy.core.cache import clear_cache
from threadpoolctl import threadpool_limits

from pfaffian import pfaffian_exact


def _generic(n: int) -> sympy.Matrix:
    upper = sympy.Matrix(n, n, lambda i, j: sympy.Symbol(f"a{i}_{j}") if i < j else 0)
    return upper - upper.T


def _against_flint(work: str, ours: Callable[[], object], theirs: Callable[[], object]) -> Row:
    with threadpool_limits(1):
        t = race({"ours": ours, "flint": theirs})
    return Row(work, duration(t["ours"]), "time over FLINT's `det`", t["ours"] / t["flint"], 2, True)


def _numbers(rng: np.random.Generator) -> Iterator[Row]:
    for n in (200, 400):
        a = skew(rng.integers(-99, 100, (n, n)))
        theirs = flint.fmpz_mat(a.tolist())
        assert pfaffian_exact(a) ** 2 == theirs.det()
        yield _against_flint(f"two-digit integers, {n}", partial(pfaffian_exact, a), theirs.det)

    for n, prime, name in (
        (200, 10007, "10007"),
        (200, 998244353, "998244353"),
        (1200, 998244353, "998244353"),
        (600, 2**61 - 1, "2^61 - 1"),
        (600, 2**63 - 25, "2^63 - 25"),
    ):
        a = skew(rng.integers(prime, size=(n, n))) % prime
        ours, theirs = partial(pfaffian_exact, a, modulus=prime), flint.nmod_mat(a.tolist(), prime)
        assert ours() ** 2 == theirs.det()
        yield _against_flint(f"{n} modulo {name}", ours, theirs.det)

    with mpmath.workdps(60), flint.ctx.workdps(60):
        a = skew(rng.integers(-(10**9), 10**9, (200, 200)))
        ours = partial(pfaffian_exact, mpmath.matrix(a.tolist()) / 3**19)
        theirs = flint.arb_mat(a.tolist()) / 3**19
        assert abs(ours() * mpmath.mpf(3) ** 1900 / pfaffian_exact(a) - 1) < 1e-50
        yield _against_flint("mpmath, 60 digits, 200", ours, theirs.det)

    diamond = aztec_diamond(40)[0].astype(int)
    assert pfaffian_exact(diamond) == 2**820
    seconds = race({"ours": partial(pfaffian_exact, diamond)})["ours"]
    yield Row(
        "the sparse Aztec diamond of order 40", duration(seconds), "time over one second", seconds, 5, True
    )


def exact() -> Iterator[Row]:
    """Exact and symbolic, one thread"""
    rng = np.random.default_rng(0)
    yield from _numbers(rng)

    six = _generic(6)
    assert sympy.expand(pfaffian_exact(six) ** 2 - six.det()) == 0
    t = race(
        {"ours": lambda: (clear_cache(), pfaffian_exact(six)), "det": lambda: (clear_cache(), six.det())}
    )
    yield Row("generic 6", duration(t["ours"]), "SymPy's `det`", t["det"] / t["ours"], 1)

    upper = sympy.Matrix(rng.integers(-9, 10, (30, 30))) + sympy.Symbol("x") * sympy.Matrix(
        rng.integers(-9, 10, (30, 30))
    )
    z = sympy.symbols("z:8")
    for work, matrix, terms, target in (
        ("generic 12", _generic(12), 10395, 10),
        ("linear in x, 30", upper - upper.T, 16, 10),
        ("1/(z_i - z_j), 8", sympy.Matrix(8, 8, lambda i, j: 1 / (z[i] - z[j]) if i != j else 0), 105, 5),
    ):
        assert len(pfaffian_exact(matrix).args) == terms
        seconds = race({"ours": lambda a=matrix: (clear_cache(), pfaffian_exact(a))})["ours"]
        yield Row(work, duration(seconds), "time over one second", seconds, target, True)
