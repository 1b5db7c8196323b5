"""Integers, fractions, residues and mpmath numbers."""

import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from oracles import blocks, dimers, expansion, permutation_sign, skew
from running import run_python

from pfaffian import NotSkewSymmetricError, cofactors, minors, pfaffian, pfaffian_exact, slogpf

pytestmark = [pytest.mark.kernels, pytest.mark.installation]


def objects(n, draw):
    return skew(np.array([[draw() for _ in range(n)] for _ in range(n)], object).reshape(n, n))


def known(n, size, seed=0):
    """P L D L^T P^T with a unit triangular L, and its Pfaffian."""
    rng = random.Random(seed)
    values = np.array([rng.choice([-1, 1]) * rng.randint(1, size) for _ in range(n // 2)], object)
    l = np.tril(np.random.default_rng(seed).integers(-1, 2, (n, n)), -1) + np.eye(n, dtype=int)
    perm = rng.sample(range(n), n)
    d = blocks(values) if size > 1000 else blocks(values.astype(int))
    return (l @ d @ l.T)[np.ix_(perm, perm)], math.prod(values) * permutation_sign(perm)


entries = st.one_of(st.integers(-2, 2), st.integers(-(2**70), 2**70))


@given(st.data(), st.integers(0, 9), st.sampled_from([None, 2, 3, 4, 12, 101, 2**61 - 1, 10**30]))
def test_against_expansion(data, n, modulus):
    a = objects(n, lambda: data.draw(entries))
    found = pfaffian_exact(a, modulus=modulus)
    assert type(found) is int
    assert found == (expansion(a) % modulus if modulus else expansion(a))


@pytest.mark.parametrize(
    ("n", "size"), [(16, 9), (18, 9), (50, 9), (66, 99), (300, 99), (20, 2**19), (20, 2**49), (30, 10**40)]
)
def test_known_values(n, size):
    a, expected = known(n, size, n)
    assert pfaffian_exact(a) == pfaffian_exact(a.tolist()) == expected
    for modulus in (2, 3, 6, 49, 1_000_003, 998244353, 2**61 - 1, 2**63 - 25, 3215031751, 2**64):
        assert pfaffian_exact(a, modulus=modulus) == expected % modulus


@pytest.mark.parametrize("size", [1, 2**20 - 1, 2**20, 2**51 - 1, 2**51, 2**63 - 1])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_bound_is_reached(size, sign):
    assert pfaffian_exact(blocks(np.array([sign * size] + [size] * 11))) == sign * size**12
    h = scipy.linalg.hadamard(16) * size
    h[0] *= sign
    determinant = round(np.linalg.det(h / size)) * size**16
    assert pfaffian_exact(np.block([[0 * h, h], [-h.T, 0 * h]])) == determinant


def test_singular_and_odd():
    b = np.random.default_rng(0).integers(-5, 6, (40, 38))
    assert pfaffian_exact(b @ blocks(np.ones(19, int)) @ b.T) == 0
    assert pfaffian_exact(np.zeros((20, 20), int)) == 0
    assert (
        pfaffian_exact(np.ones((21, 21), int), uplo="U")
        == pfaffian_exact(np.ones((21, 21), int), uplo="U", modulus=5)
        == 0
    )


def test_chessboard():
    assert pfaffian_exact(dimers(8).toarray().astype(int)) == 12988816


def test_against_the_numeric_path():
    a = skew(np.random.default_rng(0).integers(-99, 100, (120, 120)))
    exact = pfaffian_exact(a)
    assert slogpf(a) == pytest.approx((1 if exact > 0 else -1, math.log(abs(exact))), rel=1e-13)


def test_fixed_width_integers_do_not_overflow():
    assert pfaffian_exact(np.full((4, 4), 2**64 - 1, np.uint64), uplo="U") == (2**64 - 1) ** 2
    assert pfaffian_exact(np.full((4, 4), -128, np.int8), uplo="L") == 128**2
    assert pfaffian_exact(np.array([[np.int64(2**62)] * 4] * 4, object), uplo="U") == 2**124
    assert pfaffian_exact([[0, 2**63 + 1], [-(2**63) - 1, 0]]) == 2**63 + 1
    assert pfaffian_exact([[0, 2**63 + 1], [-1, 0]], uplo="U") == 2**63 + 1
    assert pfaffian_exact(np.ones((4, 4), bool), uplo="U") == 1
    with pytest.raises(NotSkewSymmetricError):
        pfaffian_exact(np.array([[0, -(2**63)], [-(2**63), 0]]))


@pytest.mark.parametrize("n", [2, 5, 8, 16])
def test_fractions(n):
    rng = random.Random(n)
    a = objects(n, lambda: Fraction(rng.randint(-9, 9), rng.randint(1, 9)))
    expected = Fraction(expansion(a))
    assert type(pfaffian(a)) is Fraction
    assert pfaffian(a) == pfaffian(a.tolist()) == expected
    assert pfaffian_exact(a, modulus=143) == expected.numerator * pow(expected.denominator, -1, 143) % 143


def test_skewness_modulo():
    assert pfaffian_exact([[0, 1], [1, 0]], modulus=2) == 1
    assert pfaffian_exact([[7, 3], [4, 0]], modulus=7) == 3
    with pytest.raises(NotSkewSymmetricError, match="diagonal"):
        pfaffian_exact([[1, 1], [1, 0]], modulus=2)


@pytest.mark.parametrize("n", [2, 7, 8])
@pytest.mark.parametrize("unit", [1, 1j])
def test_mpmath(n, unit):
    rng = random.Random(n)
    with mpmath.workdps(50):
        a = objects(n, lambda: mpmath.sqrt(rng.random()) + unit * mpmath.sqrt(rng.random()))
        if n > 2:
            a[0, 1] = a[1, 0] = 0
        for matrix in (a, mpmath.matrix(a.tolist())):
            assert abs(pfaffian(matrix) - expansion(a)) < 1e-47
        a[1, 0] += 1e-20
        with pytest.raises(NotSkewSymmetricError):
            pfaffian(a)
    assert pfaffian(mpmath.matrix([[0, 0, 0, 1], [0] * 4, [0] * 4, [-1, 0, 0, 0]])) == 0


@pytest.mark.parametrize("unit", [1, 1 + 2j])
@pytest.mark.parametrize(("n", "digits"), [(4, 5), (40, 15), (70, 60), (6, 12000)])
def test_mpmath_is_right_to_the_working_precision(n, digits, unit):
    a, expected = known(n, 9)
    with mpmath.workdps(digits):
        scale = mpmath.ldexp(1, -(10**6)) * unit
        assert abs(pfaffian(a * np.array(scale)) / scale ** (n // 2) / expected - 1) < n * mpmath.eps


@pytest.mark.parametrize("unit", [mpmath.mpf(1), mpmath.mpc(1, 1)])
def test_mpmath_gets_the_digits_that_it_needs(unit):
    k = np.arange(40)
    hilbert = objects(40, iter(Fraction(j - i, j + i + 1) for i in k for j in k).__next__).astype(float)
    exact = pfaffian_exact(np.vectorize(Fraction)(hilbert))
    assert (
        abs(pfaffian(hilbert * np.array(unit)) / unit**20 * exact.denominator / exact.numerator - 1) < 1e-15
    )
    assert pfaffian((k - k[:, None]) ** 5 * np.array(unit / 8)) == 0

    def cancelling(power):
        return np.array([[0, unit, unit, mpmath.ldexp(1, power)], [0, 0, 1, 1], [0, 0, 0, 1], [0] * 4])

    assert abs(mpmath.ldexp(abs(pfaffian(cancelling(-3000), uplo="U")), 3000) - 1) < 1e-15
    for power in -(10**5), -(2**70):
        with pytest.warns(RuntimeWarning, match="not even its sign"):
            pfaffian(cancelling(power), uplo="U")
    assert abs(pfaffian(cancelling(2**70), uplo="U") / mpmath.ldexp(1, 2**70) - 1) < 1e-15


def test_minors_and_cofactors():
    rng = random.Random(0)
    a = objects(6, lambda: Fraction(rng.randint(-9, 9), rng.randint(1, 9)))
    sets = np.array([[0, 1, 2, 3], [5, -2, 0, 1], [1, 2, 1, 3]])
    expected = [expansion(a[np.ix_(row, row)]) for row in sets]
    assert minors([a, 2 * a], sets).tolist() == [expected, [4 * x for x in expected]]
    assert minors(np.tril(a), [4, 2], uplo="L") == a[4, 2]
    assert minors(a, np.zeros(0, int)) == 1
    with pytest.raises(IndexError):
        minors(a, [0, 6])
    for entries in (a, np.vectorize(lambda x: mpmath.mpf(x.numerator))(a), a[:2, :2], a[:3, :3]):
        identity = np.eye(len(entries), dtype=int)
        assert (cofactors(entries).T @ entries == expansion(entries) * identity).all()


def test_stacks_and_triangles():
    assert pfaffian_exact([[[0, 2], [-2, 0]], [[0, -3], [3, 0]]]).tolist() == [2, -3]
    assert pfaffian_exact([[None, 2], [math.nan, "x"]], uplo="u") == 2
    assert pfaffian([[None, None], [Fraction(1, 2), None]], uplo="L") == Fraction(-1, 2)


@pytest.mark.parametrize(
    ("a", "options", "error", "message"),
    [
        (np.zeros((2, 2)), {}, TypeError, "not exact.* pfaffian"),
        ([[0, 1j], [-1j, 0]], {}, TypeError, "not exact"),
        ([["0", "1"], ["-1", "0"]], {}, TypeError, "str"),
        ([[0, None], [None, 0]], {}, TypeError, "NoneType"),
        (np.ma.masked_equal([[0, 1], [-1, 0]], 1), {}, ValueError, "masked"),
        ([[0, 1, 2], [-1, 0, 3]], {}, np.linalg.LinAlgError, r"\(2, 3\)"),
        ([[0, 2], [0, 0]], {}, NotSkewSymmetricError, r'a\[0, 1\] = 2 but a\[1, 0\] = 0.*uplo="U"'),
        ([[[0, 1], [-1, 0]], [[0, 1], [1, 0]]], {}, NotSkewSymmetricError, r"a\[1, 0, 1\].*is symmetric"),
        ([[0, mpmath.nan], [1, 0]], {}, ValueError, r"a\[0, 1\] = nan"),
        ([[0, mpmath.iv.mpf(1)], [-1, 0]], {}, TypeError, "intervals"),
        ([[0, mpmath.mpf(1)], [-1, 0]], {"modulus": 3}, TypeError, "modulus"),
        ([[0, Fraction(1, 2)], [Fraction(-1, 2), 0]], {"modulus": 4}, ValueError, "no inverse"),
        ([[0, 1], [-1, 0]], {"modulus": 1}, ValueError, "above 1"),
        ([[0, 1], [-1, 0]], {"modulus": 5.0}, ValueError, "above 1"),
        ([[0, 1], [-1, 0]], {"uplo": "x"}, ValueError, "uplo"),
    ],
)
def test_bad_input(a, options, error, message):
    with pytest.raises(error, match=message):
        pfaffian_exact(a, **options)


def test_numeric_options_are_refused():
    a = np.zeros((2, 2), object)
    for options in ({"rtol": 0.1}, {"method": "householder"}):
        for function in (pfaffian, slogpf):
            with pytest.raises(ValueError, match="no meaning"):
                function(a, **options)


def test_slogpf_takes_exact_entries():
    def pair(x):
        return [[0, x], [-x, 0]]

    assert slogpf(np.zeros((2, 2), object)) == (0, -np.inf)
    assert slogpf(pair(-(10**400))) == pytest.approx((-1, 400 * math.log(10)), rel=1e-15)
    signs, logs = slogpf([pair(Fraction(1, 10**400)), pair(Fraction(-2, 3))])
    assert signs.dtype == logs.dtype == float
    np.testing.assert_allclose([signs, logs], [[1, -1], [-400 * math.log(10), math.log(2 / 3)]], rtol=1e-15)
    with mpmath.workdps(40):
        assert slogpf(mpmath.matrix(pair(mpmath.mpc(0, -3)))) == (-1j, mpmath.log(3))


def test_sympy_is_not_needed():
    run_python("""
import sys
sys.modules["sympy"] = None
import fractions, mpmath, pfaffian
for x in (3, fractions.Fraction(1, 3), mpmath.mpf(3)):
    assert pfaffian.pfaffian_exact([[0, x], [-x, 0]]) == x
""")
