"""Polynomials in one variable, Gaussian integers, balls, and types that round."""

import dataclasses
from fractions import Fraction

import numpy as np
import pytest
import sympy
from numpy.polynomial import Chebyshev, Polynomial
from oracles import dimers, expansion, random_skew, rational_pfaffian, skew
from sympy.abc import x, y
from sympy.polys.matrices import DomainMatrix

from pfaffian import NotSkewSymmetricError, cofactors, inv, pfaffian, pfaffian_exact, solve

pytestmark = pytest.mark.installation


@pytest.fixture
def flint():
    return pytest.importorskip("flint")


def integers(n, seed=0, size=9):
    return skew(np.random.default_rng(seed).integers(-size, size + 1, (n, n))).astype(object)


def entries(make, *coefficients):
    """make gets the list of coefficients of each entry."""
    return [[make(entry) for entry in row] for row in np.stack(coefficients, -1).tolist()]


def exact_coefficients(*coefficients):
    """By the expansion, in SymPy's polynomials."""
    ring = sympy.QQ_I[x].ring

    def make(parts):
        return ring.from_list([sympy.QQ_I(Fraction(c.real), Fraction(c.imag)) for c in parts[::-1]])

    value = expansion(
        np.array([[np.array(e, object).item() for e in row] for row in entries(make, *coefficients)])
    )
    return [complex(float(c.x), float(c.y)) for c in value.to_dense()[::-1]]


def growth_without_pivots():
    a = random_skew(24)
    a[22, 23], a[23, 22] = 1000, -1000
    return a


def test_numpy_polynomials_need_no_pivots():
    a = growth_without_pivots()
    assert pfaffian(entries(Polynomial, a)).coef.tolist() == [float(rational_pfaffian(a)[0])]


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("n", [2, 4, 8])
def test_each_coefficient_is_rounded_once(n, kind):
    coefficients = [random_skew(n, kind, seed) * 1e-7**seed for seed in range(3)]
    found = pfaffian(entries(Polynomial, *coefficients))
    assert found.coef.dtype == kind
    assert found.coef.tolist() == exact_coefficients(*coefficients)


def test_numpy_polynomials_keep_their_domain_and_mix_with_numbers():
    z = Polynomial([0, 1], domain=[0, 4], symbol="z")
    a = [[0, z, 0.5, 0], [0, 0, 3, 2 * z], [0, 0, 0, z + 1], [0, 0, 0, 0]]
    assert pfaffian(a, uplo="U") == z * z
    assert cofactors(a, uplo="U")[0, 1] == z + 1
    assert pfaffian([row[:3] for row in a[:3]], uplo="U") == 0 * z
    a[0][2] = Polynomial([1, 2])
    with pytest.raises(TypeError, match="differ"):
        pfaffian(a, uplo="U")


def test_bad_numpy_polynomials():
    a = random_skew(4)
    with pytest.raises(NotSkewSymmetricError):
        pfaffian(entries(Polynomial, a, abs(a)))
    with pytest.raises(ValueError, match="finite"):
        pfaffian(entries(Polynomial, a, a * np.nan))
    with pytest.raises(TypeError, match="cannot be divided"):
        inv(entries(Polynomial, a, random_skew(4, seed=1)))


@pytest.mark.parametrize(
    "domain", [sympy.RR[x], sympy.CC[x], sympy.RR[x, y], sympy.RR.frac_field(x)], ids=str
)
def test_sympy_rings_of_floats(domain):
    a = growth_without_pivots()
    found = pfaffian(entries(lambda c: domain(c[0]), a))
    assert domain.of_type(found)
    assert complex(found.as_expr()) == pytest.approx(float(rational_pfaffian(a)[0]), rel=1e-15)


@dataclasses.dataclass
class Dual:
    value: float
    slope: float

    def __add__(self, other):
        return Dual(self.value + other.value, self.slope + other.slope)

    def __sub__(self, other):
        return Dual(self.value - other.value, self.slope - other.slope)

    def __mul__(self, other):
        return Dual(self.value * other.value, self.value * other.slope + self.slope * other.value)


ROUNDING = {
    "Chebyshev": Chebyshev,
    "dual numbers": lambda c: Dual(*c),
    "floats in one part": lambda c: Dual(Fraction(c[0]), c[1]),
    "dense polynomials of SymPy": lambda c: sympy.Poly(c, x, domain=sympy.RR).rep,
}


@pytest.mark.parametrize("name", ROUNDING)
@pytest.mark.parametrize("a", [random_skew(6), integers(6).astype(float)], ids=["fractional", "whole"])
def test_other_types_that_round_are_refused(name, a):
    with pytest.raises(TypeError, match="rounds"):
        pfaffian(entries(ROUNDING[name], a, a.T))


def test_the_same_type_with_exact_parts():
    a = integers(6)
    assert pfaffian(entries(lambda c: Dual(*c), a, a)) == Dual(expansion(a), 3 * expansion(a))


def polynomial_types(flint):
    return {
        "fmpz_poly": (flint.fmpz_poly, 0),
        "fmpq_poly": (flint.fmpq_poly, 0),
        "nmod_poly": (lambda c: flint.nmod_poly(c, 101), 101),
        "few residues": (lambda c: flint.nmod_poly(c, 3), 3),
        "zero divisors": (lambda c: flint.nmod_poly(c, 360), 360),
        "a long prime": (flint.fmpz_mod_poly_ctx(2**61 - 1), 2**61 - 1),
        "ZZ[x]": (lambda c: sympy.ZZ[x].ring.from_list(c[::-1]), 0),
        "QQ[x]": (lambda c: sympy.QQ[x].ring.from_list(c[::-1]), 0),
        "GF(7)[x]": (lambda c: sympy.GF(7)[x].ring.from_list(c[::-1]), 7),
        "ZZ_I[x]": (lambda c: sympy.ZZ_I[x].ring.from_list(c[::-1]), 0),
    }


@pytest.mark.parametrize("size", [9, 2**62])
def test_interpolation_in_every_type(flint, size):
    """The values at degree + 1 points fix the integer polynomial, whose image each type must give."""
    coefficients = [integers(14, seed, size) for seed in range(3)]
    whole = pfaffian(entries(flint.fmpz_poly, *coefficients))
    assert whole.degree() == 14
    for z in range(-7, 8):
        assert int(whole(z)) == rational_pfaffian(sum(c * z**k for k, c in enumerate(coefficients)))[0]
    for name, (make, modulus) in polynomial_types(flint).items():

        def image(c, make=make, modulus=modulus):
            return make([int(k) % modulus if modulus else int(k) for k in c])

        found, expected = pfaffian(entries(image, *coefficients)), image(whole.coeffs())
        assert (type(found), found) == (type(expected), expected), name


def test_denominators_and_a_vanishing_value(flint):
    a, b = integers(14), integers(14, 1)
    found = pfaffian(entries(lambda c: flint.fmpq_poly(c) / 6, a, b))
    assert found(5) * 6**7 == int(rational_pfaffian(a + 5 * b)[0])
    low_rank = np.subtract.outer(range(14), range(14)).astype(object)
    assert pfaffian(entries(flint.fmpz_poly, low_rank, low_rank**3)) == flint.fmpz_poly()


def test_few_terms_of_a_high_degree(flint):
    a, power = integers(14), flint.fmpz_poly([0, 1]) ** 300
    assert pfaffian(entries(lambda c: c[0] * power, a)) == int(rational_pfaffian(a)[0]) * power**7


def test_dimers_counted_by_direction():
    board = dimers(6).toarray().astype(int)
    neighbours = abs(np.subtract.outer(range(36), range(36))) == 1
    counts = sympy.Poly(pfaffian(sympy.Matrix(board * np.where(neighbours, x, 1))), x).all_coeffs()
    # Kasteleyn's product over the modes of the board.
    squares = (2 * np.cos(np.pi * np.arange(1, 4) / 7)) ** 2
    expected = np.prod([Polynomial([a, 0, b]) for a in squares for b in squares]).coef
    assert [abs(c) for c in counts] == expected.round().astype(int).tolist()


@pytest.mark.parametrize("size", [3, 2**50])
def test_gaussian_integers(size):
    real, imaginary = integers(16, 0, size), integers(16, 1, size)
    expected = rational_pfaffian((real + 1j * imaginary).astype(complex))
    matrix = sympy.Matrix(real) + sympy.I * sympy.Matrix(imaginary)
    value = sympy.Rational(expected[0]) + sympy.I * sympy.Rational(expected[1])
    assert pfaffian(matrix) == value
    assert pfaffian(matrix * x / 2) == sympy.expand(value * x**8 / 256)
    assert pfaffian(entries(lambda c: sympy.ZZ_I(*c), real, imaginary)) == sympy.ZZ_I.from_sympy(value)
    assert pfaffian(DomainMatrix.from_Matrix(matrix / 3)) == sympy.QQ_I.from_sympy(value / 3**8)


def test_the_advice_for_a_complex_sparse_matrix():
    with pytest.raises(TypeError, match="Gaussian") as caught:
        pfaffian_exact(dimers(4) * 1j)
    assert "astype" not in str(caught.value)


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("n", [4, 12, 14, 40])
@pytest.mark.parametrize("radius", [0, 1e-15])
def test_balls_keep_the_digits_of_the_determinant(flint, n, kind, radius):
    a, matrix = random_skew(n, kind), flint.arb_mat if kind is float else flint.acb_mat
    ball = flint.arb if kind is float else flint.acb
    balls = entries(lambda c: ball(c[0]) + flint.arb(0, radius) if c[0] else ball(0), a)
    found = pfaffian(balls, uplo="U")
    with flint.ctx.workprec(300):
        exact = flint.acb(*(flint.fmpq(c.numerator, c.denominator) for c in rational_pfaffian(a)))
    assert flint.acb(found).contains(exact)
    assert found.rel_accuracy_bits() >= matrix(balls).det().rel_accuracy_bits() - 10
    inverse = np.array(inv(balls, uplo="U"))
    assert all(entry.contains(int(i == j)) for (i, j), entry in np.ndenumerate(inverse @ np.array(balls)))
    assert max(abs(entry - entry.mid()).abs_upper() for entry in inverse.flat) < 1e-9


def test_balls_hold_the_value_of_every_matrix_in_them(flint):
    a, rng = random_skew(14), np.random.default_rng(0)
    for radius in 1e-4, 1e-2, 1:
        found = pfaffian(entries(lambda c, radius=radius: flint.arb(c[0], radius), a), uplo="U")
        corners = [np.sign(np.linalg.inv(a)), -np.sign(np.linalg.inv(a)), *rng.choice([-1, 1], (9, 14, 14))]
        assert all(found.contains(pfaffian(a + radius * corner, uplo="U")) for corner in corners)


def test_singular_balls(flint):
    balls = entries(lambda c: flint.arb(c[0]) / 3, np.subtract.outer(range(14), range(14)))
    assert pfaffian(balls).contains(0)
    assert cofactors(balls)[0, 1].contains(0)
    with pytest.raises(np.linalg.LinAlgError, match="Singular"):
        inv(balls)


def test_a_sympy_matrix_of_small_floats_is_regular():
    a = random_skew(6) * 1e-6
    np.testing.assert_allclose(np.array(inv(sympy.Matrix(a)), float), np.linalg.inv(a), atol=1e-7)
    found = solve(sympy.Matrix(a) * x, sympy.ones(6, 1))
    np.testing.assert_allclose(
        np.array(sympy.Matrix(found).subs(x, 1), float), np.linalg.solve(a, np.ones((6, 1)))
    )


@pytest.mark.parametrize("name", ["fmpq_series", "fmpz_series"])
def test_power_series(flint, name):
    a, b, series = integers(6), integers(6, 1), getattr(flint, name)
    expected = sympy.Poly(expansion(a + x * b), x).all_coeffs()[::-1]
    assert pfaffian(entries(series, a, b)).coeffs() == list(map(int, expected))
    with pytest.raises(NotSkewSymmetricError):
        pfaffian(entries(series, a, abs(b)))


def test_the_inverse_of_power_series(flint):
    a = entries(flint.fmpq_series, integers(4), integers(4, 1))
    inverse = inv(a)
    for i, j in np.ndindex(4, 4):
        assert sum(inverse[i, k] * a[k][j] for k in range(4)).coeffs() == ([1] if i == j else [])


@pytest.mark.parametrize("coefficients", [[2], [1, 2]])
def test_a_division_that_would_end_the_process(flint, coefficients):
    for entry in flint.nmod_poly(coefficients, 4), flint.fmpz_mod_poly_ctx(4)(coefficients):
        with pytest.raises(TypeError, match="cannot be divided"):
            inv([[0, entry], [-entry, 0]])
