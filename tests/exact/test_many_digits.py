"""pfaffian_mp, against rational arithmetic."""

import subprocess
import sys

import mpmath
import numpy as np
import pytest
import scipy.sparse
from oracles import aztec_diamond, random_skew, rational_pfaffian, skew, spin_glass, tridiagonal

from pfaffian import NotSkewSymmetricError, pfaffian_mp

pytestmark = pytest.mark.installation


@pytest.fixture(params=[np.asarray, scipy.sparse.csr_array, scipy.sparse.coo_matrix])
def storage(request):
    return request.param


def assert_digits(found, a, digits):
    with mpmath.workdps(digits + 20):
        expected = mpmath.mpc(*(mpmath.mpf(x.numerator) / x.denominator for x in rational_pfaffian(a)))
        assert abs(found - expected) <= abs(expected) / 10**digits
    assert isinstance(found, mpmath.mpc if a.dtype.kind == "c" else mpmath.mpf)


@pytest.mark.parametrize(("n", "digits"), [(2, 5), (6, 1000), (20, 50)])
def test_random_matrices(n, digits, dtype, storage):
    a = random_skew(n, dtype)
    assert_digits(pfaffian_mp(storage(a), digits), a, digits)


def frustrated(beta):
    bonds = np.exp(-2 * beta * np.random.default_rng(1).choice([-1, 1], (2, 4, 3)))
    return spin_glass(bonds[0], bonds[1].T).toarray()


@pytest.mark.parametrize(
    "a",
    [
        frustrated(10),
        tridiagonal(np.resize([1e-300, 1e300], 15)),
        tridiagonal([5e-324, 1, 5e-324j]),
        np.subtract.outer(range(12), range(12)) ** 5 / 7,
        skew(np.random.default_rng(0).integers(2**62, size=(8, 8))),
    ],
    ids=["spin glass", "beyond the range", "subnormal", "nearly singular", "long integers"],
)
@pytest.mark.parametrize("seed", range(3))
def test_hard_matrices_in_any_order(a, storage, seed):
    order = np.random.default_rng(seed).permutation(len(a))
    a = a[np.ix_(order, order)]
    assert_digits(pfaffian_mp(storage(a), 60), a, 60)


def test_a_count_with_every_digit():
    assert mpmath.fabs(mpmath.ldexp(pfaffian_mp(aztec_diamond(20)[0], 70), -210)) == 1


def test_integers_of_python():
    a = skew(np.random.default_rng(0).integers(99, size=(4, 4))).astype(object) * (3**90 + 1)
    assert int(pfaffian_mp(a.tolist(), 100)) == rational_pfaffian(a)[0]


def test_the_default_is_the_precision_of_mpmath():
    a = random_skew(10)
    with mpmath.workdps(80):
        found = pfaffian_mp(a)
    assert_digits(found, a, 80)
    assert mpmath.mp.dps == 15


def test_zeros_and_ones(storage):
    for a in np.zeros((4, 4)), random_skew(5), np.subtract.outer(range(6), range(6)) ** 3, np.zeros((1, 1)):
        assert pfaffian_mp(storage(a), 30) == 0
    assert pfaffian_mp(storage(np.zeros((0, 0)))) == 1


def test_bad_input(storage):
    a = random_skew(4)
    assert pfaffian_mp(storage(np.tril(a) + 9 * np.tri(4).T), uplo="L") == pfaffian_mp(a)
    with pytest.raises(NotSkewSymmetricError):
        pfaffian_mp(storage(abs(a)))
    with pytest.raises(ValueError, match="finite"):
        pfaffian_mp(storage(a * np.nan))
    for digits in 0, 9001:
        with pytest.raises(ValueError, match="digits"):
            pfaffian_mp(storage(a), digits)
    with pytest.raises(TypeError):
        pfaffian_mp(storage(a), 2.5)
    with pytest.raises(np.linalg.LinAlgError):
        pfaffian_mp(np.array([a, a]))


def test_without_mpmath(tmp_path):
    script = "import sys; sys.modules['mpmath'] = None; import pfaffian; pfaffian.pfaffian_mp([[0]])"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert "ImportError: pfaffian_mp needs mpmath" in done.stderr
