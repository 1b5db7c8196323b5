"""The rings that users bring."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from oracles import expansion, skew
from sympy.abc import x, y
from sympy.polys.matrices import DomainMatrix

from pfaffian import NotSkewSymmetricError, cofactors, minors, pfaffian, pfaffian_exact, slogpf
from pfaffian._exact import rings

pytestmark = pytest.mark.installation


class Bare:
    """c0 + c1 e with e**2 = 0, modulo 8. It has +, -, * and == with its own kind, and looks like a list."""

    products = 0

    def __init__(self, *parts):
        self.parts = tuple(int(part) % 8 for part in parts)

    def __add__(self, other):
        return Bare(*np.add(self.parts, other.parts))

    def __sub__(self, other):
        return Bare(*np.subtract(self.parts, other.parts))

    def __mul__(self, other):
        Bare.products += 1
        (a, b), (c, d) = self.parts, other.parts
        return Bare(a * c, a * d + b * c)

    def __eq__(self, other):
        return isinstance(other, Bare) and self.parts == other.parts

    def __len__(self):
        return 2

    def __getitem__(self, k):
        return self.parts[k]


def integers(n, seed=0, size=9):
    return skew(np.random.default_rng(seed).integers(-size, size + 1, (n, n))).astype(object)


def lists(make, *parts):
    return [[make(*entry) for entry in zip(*rows, strict=True)] for rows in zip(*parts, strict=True)]


@pytest.fixture(params=["expansion", "series"])
def route(request, monkeypatch):
    monkeypatch.setattr(rings, "expansion_fits", lambda a, budget: request.param == "expansion")


@pytest.mark.parametrize("n", [1, 2, 4, 5, 8])
def test_a_bare_ring_with_zero_divisors(n, route):
    a, b = integers(n), integers(n, 1)
    polynomial = sympy.Poly(expansion(a + x * b), x)
    expected = Bare(polynomial.nth(0), polynomial.nth(1))
    entries = lists(Bare, a, b)
    assert pfaffian(entries) == expected
    if n > 1:
        entries[0][0] = 0
        assert pfaffian_exact(entries, uplo="L") == pfaffian([entries, entries])[1] == expected
        assert minors(entries, [[1, 0]])[0] == entries[1][0]
    if n == 4:
        assert cofactors(entries)[2, 0] == entries[1][3]


def test_the_time_is_polynomial():
    a, Bare.products = integers(30), 0
    assert pfaffian(lists(Bare, a, 0 * a)) == Bare(pfaffian_exact(a), 0)
    assert Bare.products < 30**4 / 10


def test_a_subclass_of_int_keeps_its_product():
    class Bit(int):
        def __add__(self, other):
            return Bit(int(self) ^ other)

        def __mul__(self, other):
            return Bit(int(self) & other)

        __sub__ = __add__

    found = pfaffian(lists(Bit, 1 - np.eye(6, dtype=int)))
    assert (type(found), found) == (Bit, 1)


def test_what_is_no_ring():
    with pytest.raises(TypeError, match="cannot be added"):
        pfaffian([[0, Bare(1, 0)], [-1, 0]])
    with pytest.raises(TypeError, match="modulus"):
        pfaffian_exact([[Bare(0, 0)]], modulus=2)
    with pytest.raises(NotSkewSymmetricError, match="diagonal"):
        pfaffian([[Bare(4, 0), 0], [0, 0]])
    with pytest.raises(TypeError, match="no sign"):
        slogpf([[Bare(0, 0)]])
    with pytest.raises(ValueError, match="differ in length"):
        pfaffian([[0, Bare(1, 0)], [0]])


def test_polynomials_keep_their_modulus():
    upper = skew(np.array([[0, 2 * x, 0, x], [0, 0, 1, 0], [0, 0, 0, 2], [0] * 4]))
    for modulus, expected in (5, 0), (2, x), (3, 2 * x):
        found = pfaffian(lists(lambda entry, m=modulus: sympy.Poly(entry, x, modulus=m), upper))
        assert found == sympy.Poly(expected, x, modulus=modulus) and found.get_modulus() == modulus
    assert pfaffian([[0, sympy.Poly(x, modulus=5)], [4 * x, 0]]).get_modulus() == 5
    for other, message in (1 / x, "beside polynomials"), (sympy.GF(5)(1), "residues beside"):
        with pytest.raises(TypeError, match=message):
            pfaffian([[0, sympy.Poly(x, modulus=5)], [other, 0]])
    p = sympy.Poly(x * y, x, domain=sympy.GF(2)[y])
    assert pfaffian([[0, p, 0, p], [p, 0, p, 0], [0, p, 0, p], [p, 0, p, 0]]).is_zero
    assert pfaffian(lists(lambda entry: sympy.Poly(entry, x), upper)).args == (5, x)


DOMAINS = {
    "ZZ": (sympy.ZZ, 3),
    "QQ": (sympy.QQ, sympy.Rational(1, 3)),
    "GF(2)": (sympy.GF(2), 3),
    "GF(7)": (sympy.GF(7), 3),
    "Gaussian": (sympy.ZZ_I, sympy.I),
    "algebraic": (sympy.QQ.algebraic_field(sympy.sqrt(2)), sympy.sqrt(2)),
    "polynomials": (sympy.ZZ[x, y], x - y),
    "GF(2)[x]": (sympy.GF(2)[x], x),
    "reals": (sympy.RR, sympy.Float(0.5)),
    "quotients": (sympy.QQ.frac_field(x), 1 / (x + 1)),
}


@pytest.mark.parametrize("name", DOMAINS)
def test_sympy_domains(name):
    domain, element = DOMAINS[name]
    a = integers(6) + element * integers(6, 1)
    entries = lists(lambda entry: domain.from_sympy(sympy.S(entry)), a)
    matrix, expected = DomainMatrix(entries, (6, 6), domain), sympy.expand(expansion(a))
    for found in (pfaffian_exact(entries), pfaffian(matrix), pfaffian(matrix.to_sparse())):
        assert type(found) is type(domain.one)
        assert not found - domain.from_sympy(expected)
    if name in ("ZZ", "QQ", "Gaussian", "algebraic", "reals"):
        expected = complex(expected)
        assert slogpf(matrix) == pytest.approx((expected / abs(expected), np.log(abs(expected))))
    else:
        with pytest.raises(TypeError, match="no sign"):
            slogpf(matrix)


@pytest.mark.parametrize("n", [0, 6, 16])
def test_flint_matrices(n):
    flint = pytest.importorskip("flint")
    a = integers(n)
    expected, whole = expansion(a), flint.fmpz_mat(n, n, a.ravel().tolist())
    large = flint.fmpz_mod_ctx(10**30)
    for matrix, value in [
        (whole, flint.fmpz(expected)),
        (flint.fmpq_mat(whole) / 3, flint.fmpq(expected, 3 ** (n // 2))),
        (flint.nmod_mat(whole, 12), flint.nmod(expected, 12)),
        (flint.nmod_mat(whole, 2**61 - 1), flint.nmod(expected, 2**61 - 1)),
        (flint.fmpz_mod_mat(n, n, whole.entries(), large), large(expected)),
    ]:
        found = pfaffian(matrix)
        assert found == value and (type(found) is type(value) or not n)
    assert pfaffian_exact(whole, modulus=flint.fmpz(7)) == expected % 7
    assert slogpf(whole) == pytest.approx((np.sign(expected), np.log(abs(float(expected)))))
    if n == 6:
        balls = flint.arb_mat(whole) / 3
        assert (27 * pfaffian(balls)).contains(expected) and pfaffian(balls).rad() < 1e-10
        assert slogpf(balls).sign == np.sign(expected)


def test_flint_elements(route):
    flint = pytest.importorskip("flint")
    a, b, field = integers(6), integers(6, 1), flint.fq_default_ctx(2, 4)
    s, t = flint.fmpz_mpoly_ctx.get(("s", "t")).gens()
    for make in (
        lambda p, q: flint.fmpz_poly([p, q]),
        lambda p, q: flint.nmod_poly([p, q], 2),
        lambda p, q: field([p, q]),
        lambda p, q: p * s + q * t,
    ):
        entries = lists(make, a, b)
        found = pfaffian(entries)
        assert type(found) is type(entries[0][1]) and found == expansion(entries)


def test_gmpy2_numbers():
    gmpy2 = pytest.importorskip("gmpy2")
    a = integers(16, size=99)
    expected = expansion(a)
    with gmpy2.context(precision=200):
        for unit in gmpy2.mpz(3), gmpy2.mpq(1, 3), gmpy2.mpfr(0.375), gmpy2.mpc(0.5, 1):
            entries = lists(lambda entry, unit=unit: entry * unit, a)
            found, value = pfaffian(entries), expected * unit**8
            assert type(found) is type(unit) and found == value
            sign, logarithm = slogpf(entries)
            assert complex(sign) * np.exp(float(logarithm)) == pytest.approx(complex(value))
    assert pfaffian(
        [[0, gmpy2.mpz(1), 0, 0], [0] * 4, [0, 0, 0, Fraction(1, 3)], [0] * 4], uplo="U"
    ) == Fraction(1, 3)
    with pytest.raises(ValueError, match="finite"):
        pfaffian([[0, gmpy2.nan()], [0, 0]])
