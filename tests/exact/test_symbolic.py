"""SymPy matrices, by expansion and by series."""

import numpy as np
import pytest
import sympy
from oracles import dimers, expansion
from sympy import I, Matrix, Rational, conjugate, cos, exp, sin, sqrt
from sympy.abc import x, y

from pfaffian import NotSkewSymmetricError, pfaffian, pfaffian_exact, slogpf
from pfaffian._exact import rings

pytestmark = pytest.mark.installation


def skew(n, entry):
    upper = Matrix(n, n, lambda i, j: entry(int(i), int(j)) if i < j else 0)
    return upper - upper.T


def generic(n, name="a"):
    return skew(n, lambda i, j: sympy.Symbol(f"{name}{i}_{j}"))


@pytest.fixture(params=["expansion", "series"])
def route(request, monkeypatch):
    monkeypatch.setattr(rings, "expansion_fits", lambda a, budget: request.param == "expansion")


@pytest.mark.parametrize("n", range(8))
def test_generic(n, route):
    found = pfaffian(generic(n))
    assert isinstance(found, sympy.Expr)
    assert found == sympy.expand(expansion(generic(n)))


def test_formula_of_appendix_b(route):
    m, n = generic(4, "m"), generic(4, "n")
    s = Matrix(sympy.BlockMatrix([[n, -sympy.eye(4)], [sympy.eye(4), -m.conjugate()]]))
    linear = sum(conjugate(m[i, j]) * n[i, j] for i in range(4) for j in range(i))
    assert pfaffian(s) == sympy.expand(1 + linear + conjugate(expansion(m)) * expansion(n))


ENTRIES = {
    "polynomials": lambda i, j: (x + i) ** (j % 3) - y * Rational(j, i + 2),
    "zero pivots": lambda i, j: (x + i) ** j if i < 3 <= j else 0,
    "rational functions": lambda i, j: (x - i * y) / (x + i + j),
    "I and radicals": lambda i, j: sqrt(i + j) + I * i * sqrt(x) / (1 + I) + x,
    "numbers": lambda i, j: (i + I * j * j) / (2 + I * i),
    "functions": lambda i, j: sin(i * x) + exp(I * x * (j - 3)) + conjugate(y) * i,
    "hidden zeros": lambda i, j: sin(x) ** 2 + cos(x) ** 2 - 1 if i == 0 and j < 4 else i + j * j * y,
    "hidden radical zero": lambda i, j: (
        sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2) if j == 1 else i + j**3 + i * j * y
    ),
}


@pytest.mark.parametrize("kind", ENTRIES)
def test_kinds_of_entries(kind, route):
    a = skew(6, ENTRIES[kind])
    found = pfaffian(a)
    for point in ({x: 0, y: 0}, {x: Rational(3, 7), y: 2 - I}):
        numbers = np.array(a.subs(point), complex)
        assert complex(found.subs(point)) == pytest.approx(expansion(numbers), rel=1e-9, abs=1e-9)
    if kind in ("polynomials", "zero pivots"):
        assert found == sympy.expand(expansion(a))


def test_rational_functions_are_cancelled():
    z = sympy.symbols("z:4")
    schur = skew(4, lambda i, j: (z[i] - z[j]) / (z[i] + z[j]))
    assert sympy.factor(pfaffian(schur)) == sympy.factor(
        sympy.prod(schur[i, j] for j in range(4) for i in range(j))
    )
    assert pfaffian(sympy.diag(skew(2, lambda i, j: 1 / (x + 1)), skew(2, lambda i, j: x**2 - 1))) == x - 1


def test_a_long_denominator_is_not_formed():
    z = sympy.symbols("z:8")
    found = pfaffian(skew(8, lambda i, j: 1 / (z[i] - z[j])))
    assert len(found.args) == 105
    assert found.xreplace({z[k]: k * k for k in range(8)}) == expansion(
        skew(8, lambda i, j: Rational(1, i * i - j * j))
    )


def test_symbols_with_a_modulus():
    a = skew(4, lambda i, j: [[0, 2 * x, 0, x], [0, 0, 1, 0], [0, 0, 0, 2]][i][j])
    assert [pfaffian_exact(a, modulus=m) for m in (5, 3, 4)] == [0, 2 * x, x]
    assert pfaffian_exact(Matrix([[0, x / 2 + I], [x + 2 * I, 3 * y]]), modulus=3) == 2 * x + I
    assert pfaffian_exact(skew(4, lambda i, j: I), modulus=3) == 2


FLOATS = {
    "coefficients": lambda i, j: 0.5 * i * x + 1j * j * j + y / 3,
    "inside functions": lambda i, j: exp(0.3 * I * (j - i) * x) + (x + i) ** 0.5 * j,
    "quotients": lambda i, j: 0.1 * j / (x + 0.7 * i + 1),
    "real": lambda i, j: 0.1 * i + j**2.5,
    "complex": lambda i, j: 0.1j * i + j**2.5,
}


@pytest.mark.parametrize("kind", FLOATS)
def test_floats_give_floats(kind):
    a, point = skew(4, FLOATS[kind]), {x: 2, y: -3}
    found = pfaffian(a)
    assert found.has(sympy.Float) and max(map(abs, found.atoms(sympy.Number))) < 1e4
    expected = expansion(np.array(a.subs(point), complex))
    assert complex(found.subs(point)) == pytest.approx(expected, rel=1e-12)
    if found.is_number:
        assert slogpf(a) == pytest.approx((expected / abs(expected), np.log(abs(expected))))


def test_floats_are_taken_as_stored():
    assert pfaffian(Matrix([[0, 0.1 * 3 * x], [-0.3 * x, 0]])) == 0.1 * 3 * x
    assert pfaffian([[0, 0.5, 0, 0], [0] * 4, [0, 0, 0, x], [0] * 4], uplo="U") == 0.5 * x
    assert slogpf(skew(6, lambda i, j: 0.125 * (j - i) ** 3)) == (0, -np.inf)
    long = sympy.Float(1, 40) / 3
    assert abs(pfaffian(skew(4, lambda i, j: long)) - Rational(1, 9)) < 1e-39


def test_linear_entries_at_order_20():
    constant, slope = np.random.default_rng(0).integers(-9, 10, (2, 20, 20))
    found = pfaffian(skew(20, lambda i, j: int(constant[i, j]) + int(slope[i, j]) * x))
    assert [found.subs(x, k) for k in range(11)] == [
        pfaffian_exact(constant + k * slope, uplo="U") for k in range(11)
    ]


def test_weighted_chessboard():
    k = dimers(8).toarray()
    found = pfaffian(skew(64, lambda i, j: int(k[i, j]) * (x if j == i + 1 else y)))
    assert found.subs({x: 1, y: 1}) == 12988816
    assert found.coeff(x, 32) == 1


def test_rational_matrices_give_sympy_numbers():
    assert pfaffian(Matrix([[0, 3], [-3, 0]])) is sympy.Integer(3)
    assert pfaffian(sympy.ImmutableSparseMatrix([[0, 3], [-3, 0]]) / 6) is sympy.S.Half
    assert pfaffian_exact(Matrix([[0, 3], [-3, 0]]), modulus=2) is sympy.S.One
    assert pfaffian(sympy.zeros(4)) is sympy.S.Zero


def test_skewness_that_needs_simplifying():
    assert pfaffian(Matrix([[0, (x + 1) ** 2], [-(x**2) - 2 * x - 1, 0]])) == x**2 + 2 * x + 1
    assert pfaffian([[sin(x) ** 2 + cos(x) ** 2 - 1, sin(2 * x)], [-2 * sin(x) * cos(x), 0]]) == sin(2 * x)
    assert pfaffian(Matrix([[sympy.nan, 1.5], [x, y]]), uplo="L") == -x
    assert pfaffian([[x, 2], [x, x]], uplo="U") == 2


@pytest.mark.parametrize(
    ("a", "options", "error", "message"),
    [
        ([[0, x], [y, 0]], {}, NotSkewSymmetricError, r"a\[0, 1\] = x but a\[1, 0\] = y"),
        ([[0, x], [-conjugate(x), 0]], {}, NotSkewSymmetricError, "conjugate"),
        ([[0, x, 1]], {}, np.linalg.LinAlgError, r"\(1, 3\)"),
        ([[0, x * sympy.oo], [1, 0]], {}, ValueError, "finite"),
        ([[0, 0.5 * x], [-0.50001 * x, 0]], {}, NotSkewSymmetricError, "0.5"),
        ([[0, 0.5 * x], [-0.5 * x, 0]], {"modulus": 3}, TypeError, "floats"),
        ([[0, sympy.Symbol("q", commutative=False)], [0, 0]], {"uplo": "U"}, TypeError, "commute"),
        ([[0, 1 / x], [-1 / x, 0]], {"modulus": 3}, TypeError, "quotients"),
        ([[0, x / 3], [-x / 3, 0]], {"modulus": 3}, ValueError, "no inverse"),
        ([[0, x], [x, 0]], {"modulus": 3}, NotSkewSymmetricError, "x"),
    ],
)
def test_bad_input(a, options, error, message):
    with pytest.raises(error, match=message):
        pfaffian_exact(Matrix(a), **options)


def test_slogpf_takes_numbers_but_no_symbols():
    def pair(x):
        return sympy.Matrix([[0, x], [-x, 0]])

    assert slogpf(pair(sympy.Rational(-1, 2))) == pytest.approx((-1, np.log(0.5)))
    assert slogpf(pair(1 - sympy.sqrt(2))) == pytest.approx((-1, np.log(2**0.5 - 1)))
    assert slogpf(pair(sympy.I * sympy.exp(1000))) == pytest.approx((1j, 1000))
    assert slogpf(pair(sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1)) == (0, -np.inf)
    with pytest.raises(TypeError, match="symbols"):
        slogpf(pair(sympy.Symbol("x")))
