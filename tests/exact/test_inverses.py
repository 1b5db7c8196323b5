"""Cofactors, inverses and solutions of exact matrices."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from oracles import blocks, expansion, skew

from pfaffian import cofactors, inv, pfaffian_exact, solve
from pfaffian._exact import rings

pytestmark = pytest.mark.installation


def integers(n, rank=None, seed=0):
    rng = np.random.default_rng(seed)
    if rank is None:
        return skew(rng.integers(-9, 10, (n, n))).astype(object)
    b = rng.integers(-2, 3, (n, rank))
    return (b @ blocks(np.ones(rank // 2, int)) @ b.T).astype(object)


def by_minors(a, pfaffian=expansion):
    g = np.zeros(a.shape, object)
    for i, j in zip(*np.triu_indices(len(a), 1), strict=True):
        rest = np.delete(np.arange(len(a)), [i, j])
        g[i, j] = (-1) ** int(i + j + 1) * pfaffian(a[np.ix_(rest, rest)])
    return g - g.T


@pytest.mark.parametrize("by_expansion", [True, False])
@pytest.mark.parametrize("density", [0.4, 1])
@pytest.mark.parametrize("n", [2, 3, 4, 6, 10])
def test_cofactors_without_division(n, density, by_expansion, monkeypatch):
    monkeypatch.setattr(rings, "expansion_fits", lambda *_: by_expansion)
    a = skew(integers(n) * (np.random.default_rng(n).random((n, n)) < density))
    np.testing.assert_array_equal(cofactors(a), by_minors(a))


@pytest.mark.parametrize("rank", [None, 14, 12])
def test_cofactors_from_residues(rank):
    a = integers(16, rank) * (1 if rank else 10**20)
    expected = by_minors(a, pfaffian_exact)
    assert (expected != 0).any() == (rank != 12)
    np.testing.assert_array_equal(cofactors(a), expected)


@pytest.mark.parametrize("modulus", [2, 3, 12, 998244353, 2**63 - 25])
@pytest.mark.parametrize("rank", [None, 14])
def test_residues(modulus, rank):
    flint = pytest.importorskip("flint")
    a = integers(16, rank)
    given, value = flint.nmod_mat(a.tolist(), modulus), pfaffian_exact(a)
    assert [int(x) for x in cofactors(given).flat] == list((by_minors(a, pfaffian_exact) % modulus).flat)
    if np.gcd(value % modulus, modulus) > 1:
        with pytest.raises(np.linalg.LinAlgError, match="Singular"):
            inv(given)
    else:
        np.testing.assert_array_equal(np.vectorize(int, [object])(inv(given)) @ a % modulus, np.eye(16))


@pytest.mark.parametrize("n", [2, 6, 20])
def test_fractions(n):
    rng = random.Random(n)
    a = skew(np.array([[Fraction(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(n)] for _ in range(n)]))
    b = np.array([[rng.randint(-9, 9), Fraction(1, rng.randint(1, 9))] for _ in range(n)])
    for matrix in (a, skew(integers(n) + 10)):
        np.testing.assert_array_equal(inv(matrix) @ matrix, np.eye(n))
        np.testing.assert_array_equal(matrix @ solve([matrix, matrix], b)[1], b)
        np.testing.assert_array_equal(matrix @ solve(np.triu(matrix), list(range(n)), uplo="U"), range(n))


def test_matrices_of_flint():
    flint = pytest.importorskip("flint")
    a = flint.fmpq_mat(integers(8).tolist()) / 3
    assert inv(a).tolist() == a.inv().tolist()
    assert solve(a, a).tolist() == np.eye(8, dtype=int).tolist()
    assert inv(flint.fmpz_mat([[0, 2], [-2, 0]]))[1, 0] == Fraction(1, 2)


@pytest.mark.parametrize("unit", [1, 1j])
def test_long_floats_have_every_digit(unit):
    with mpmath.workdps(30):
        x = np.array([mpmath.mpf(k) + unit / mpmath.mpf(7) for k in range(1, 17)])
        a = mpmath.matrix(((x - x[:, None]) / (x + x[:, None])).tolist())
        found, g, first = inv(a), cofactors(a), solve(a, [1] + [0] * 15)
    with mpmath.workdps(100):
        expected = np.array(mpmath.inverse(a).tolist())[np.triu_indices(16, 1)]
        assert max(abs(found[np.triu_indices(16, 1)] / expected - 1)) < 1e-29
        assert max(abs(g.T[np.triu_indices(16, 1)] / (expected * pfaffian_exact(a)) - 1)) < 1e-29
    assert list(first) == list(found[:, 0])


def test_symbols():
    x, y = sympy.symbols("x y")
    a = sympy.Matrix(
        skew(np.array([[0, x, 1, y], [0, 0, 1 / x, sympy.I], [0, 0, 0, sympy.sqrt(2)], [0] * 4]))
    )
    assert (sympy.Matrix(inv(a)) * a).applyfunc(sympy.simplify) == sympy.eye(4)
    assert list((a * sympy.Matrix(solve(a, [y, 0, 1, 0]))).applyfunc(sympy.simplify)) == [y, 0, 1, 0]
    assert inv(sympy.Matrix([[0, x], [-x, 0]]))[1, 0] == 1 / x
    assert not any(map(sympy.simplify, (cofactors(a) - by_minors(np.array(a))).flat))


def test_no_inverse():
    x = sympy.Symbol("x")
    for a in (
        integers(6, 4),
        integers(16, 14),
        integers(3),
        mpmath.matrix(4),
        sympy.Matrix(integers(4, 2)) * x,
    ):
        with pytest.raises(np.linalg.LinAlgError, match="Singular"):
            inv(a)
    _, t = sympy.ring("t", sympy.ZZ)
    with pytest.raises(TypeError, match=r"cannot be divided.*cofactors"):
        inv([[0 * t, t + 1], [-t - 1, 0 * t]])
    # Older versions allow negative powers, and so can divide by t.
    if tuple(map(int, sympy.__version__.split(".")[:2])) >= (1, 14):
        with pytest.raises(TypeError, match=r"cannot be divided.*cofactors"):
            inv([[0 * t, t], [-t, 0 * t]])
