import math

import numpy as np
import pytest
from oracles import assert_slog, dimers, eps, expansion, log_dimer_count, random, random_skew, skew, wright
from oracles import band_storage as stored

from pfaffian import NotSkewSymmetricError, pfaffian_banded, pfaffian_exact, slogpf, slogpf_banded

pytestmark = pytest.mark.kernels


def banded(a, b):
    return skew(np.tril(a, b))


@pytest.fixture(params=[False, True], ids=["upper", "lower"])
def lower(request):
    return request.param


@pytest.mark.parametrize("b", [0, 1, 2, 3, 6, 12])
def test_against_expansion(b, lower, dtype, accuracy):
    for n in range(11):
        a = banded(random((n, n), dtype, n + b), b)
        ab = stored(a, b, lower)
        found = pfaffian_banded(ab, lower, accuracy=accuracy)
        assert found.dtype == dtype
        assert found == pytest.approx(expansion(a), rel=100 * eps(dtype), abs=500 * eps(dtype))
        np.testing.assert_array_equal(ab, stored(a, b, lower))


@pytest.mark.parametrize("b", [2, 3, 9, 40])
@pytest.mark.parametrize("density", [0.7, 1])
def test_against_exact_integers(b, density, lower, accuracy):
    rng = np.random.default_rng(b)
    a = banded(rng.integers(-99, 100, (300, 300)) * (rng.random((300, 300)) < density), b)
    a += skew(np.diag(np.full(299, 37), 1))
    exact = pfaffian_exact(a)
    found = slogpf_banded(stored(a, b, lower), lower, accuracy=accuracy)
    assert_slog(found, 1 if exact > 0 else -1, math.log(abs(exact)), 1e-9)


def test_complex_against_the_dense_path(lower, accuracy):
    a = banded(random((502, 502), complex), 17)
    assert_slog(
        slogpf_banded(np.asfortranarray(stored(a, 17, lower)), lower, accuracy=accuracy), *slogpf(a), 1e-10
    )


def test_dimers(lower, accuracy):
    assert_slog(
        slogpf_banded(stored(dimers(30).toarray(), 30, lower), lower, accuracy=accuracy),
        1,
        log_dimer_count(30),
        1e-10,
    )


def test_growth_matrix_folded_into_a_band(accuracy):
    a, pf = wright(200)
    order = np.stack([np.arange(100), np.arange(199, 99, -1)], 1).ravel()
    order = (4 * order[:, None] + np.arange(4)).ravel()
    assert pfaffian_banded(stored(a[np.ix_(order, order)], 11, False), accuracy=accuracy) == pytest.approx(
        pf, rel=1e-12
    )


@pytest.mark.parametrize("scale", [1, 1e-200])
def test_long_topological_wire(scale):
    """The Pfaffian is a Toeplitz determinant, exponentially smaller than the entries."""
    sites, on_site, strong, weak = 20_000, 0.3, 1.8, -0.2
    ab = np.zeros((4, 2 * sites))
    ab[2, 1::2], ab[2, 2::2], ab[0, 3::2] = on_site, strong, weak
    root = np.roots([1, -on_site, -strong * weak])[0]
    determinant = np.sin((sites + 1) * np.angle(root)) / np.sin(np.angle(root))
    expected = sites * np.log(abs(root) * scale) + np.log(abs(determinant))
    assert_slog(slogpf_banded(ab * scale), np.sign(determinant), expected, 1e-8)


def test_badly_scaled(lower, dtype):
    """Rotations mix rows as they are, so one pass survives only a scale that they share."""
    a = banded(random_skew(60, dtype), 5)
    sign, logabs = slogpf(a.astype(complex))
    spread = np.finfo(dtype).maxexp // 3
    rows, shared = np.random.default_rng(0).integers(-spread, spread, 60), np.full(60, spread * 3 // 2 - 3)
    for powers, accuracy in [(rows, None), (shared, None), (shared, np.inf)]:
        ab = stored((a * 2.0 ** np.add.outer(powers, powers)).astype(dtype), 5, lower)
        found = slogpf_banded(ab, lower, accuracy=accuracy)
        assert_slog(found, sign, logabs + powers.sum() * np.log(2), 1e4 * eps(dtype))


def test_zeros_and_range():
    a = banded(random_skew(8), 3)
    a[0] = a[:, 0] = 0
    for scale in (1, 1e200, 0):
        assert slogpf_banded(stored(a * scale, 3, True), True) == (0, -np.inf)
    assert pfaffian_banded([[0, 1e300, 7, 1e-300], [0] * 4]) == pytest.approx(1)
    with pytest.warns(RuntimeWarning, match="slogpf"):
        assert pfaffian_banded([[0, 1e300, 7, -1e300], [0] * 4]) == -np.inf


@pytest.mark.parametrize(
    ("ab", "error", "message"),
    [
        (np.ones(4), np.linalg.LinAlgError, r"\(4,\)"),
        (np.ones((0, 4)), np.linalg.LinAlgError, r"\(0, 4\)"),
        (np.zeros((2, 4), np.float16), TypeError, "float16"),
        ([[0, 1, np.nan, 1], [0] * 4], ValueError, r"ab\[0, 2\] = nan"),
        ([[0, 1, 1, 1], [0, 0, 5, 0]], NotSkewSymmetricError, r"a\[2, 2\] = 5.*last row"),
    ],
)
def test_bad_input(ab, error, message):
    with pytest.raises(error, match=message):
        pfaffian_banded(ab)
