"""condition, against the norm of an inverse and against what disturbed entries do."""

import numpy as np
import pytest
from oracles import blocks, dimers, eps, random, random_skew, skew, tridiagonal

from pfaffian import NotSkewSymmetricError, canonical_form, condition, pfaffian


def by_definition(a):
    a = a.astype(complex)
    return abs(a).max((-1, -2)) * np.linalg.norm(np.linalg.inv(a), axis=(-1, -2)) / 2**0.5


def assert_within_three(found, expected):
    assert np.all((expected / 3 < found) & (found < 3 * expected))


@pytest.mark.kernels
@pytest.mark.parametrize("n", [2, 4, 10, 34, 130])
def test_random_matrices(n, dtype):
    a = random_skew(n, dtype, stack=(3, 7))
    found = condition(a)
    assert found.shape == (3, 7)
    assert found.dtype == a.real.dtype
    assert_within_three(found, by_definition(a))
    assert condition(a[1, 2]) == found[1, 2]


@pytest.mark.parametrize(
    "a",
    [
        dimers(8).toarray() * 1.0,
        tridiagonal(np.resize([0.5, 1], 59)),
        blocks([1, 1e-200, 1]),
        skew(np.ones((40, 40))),
        skew(random_skew(12) * np.outer(*[np.logspace(-4, 0, 12)] * 2)),
    ],
    ids=["dimers", "edge mode", "tiny level", "ones", "graded"],
)
@pytest.mark.parametrize("scale", [1, 2.0**-300, 2.0**300])
def test_structured_matrices_at_any_scale(a, scale):
    largest = abs(inverse := np.linalg.inv(a)).max()
    assert_within_three(
        condition(scale * a), abs(a).max() * largest * np.linalg.norm(inverse / largest) / 2**0.5
    )


def test_it_foretells_what_absolute_errors_do():
    u = np.linalg.qr(random((30, 30)))[0]
    a = skew(u @ blocks(np.logspace(0, -6, 15)) @ u.T)
    changes = pfaffian(a + 1e-10 * abs(a).max() * random_skew(30, stack=(200,))) / pfaffian(a) - 1
    assert_within_three(1e-10 * condition(a), changes.std())


def test_a_correlation_that_is_lost_in_the_entries():
    u = canonical_form(tridiagonal(np.resize([1.5, 1], 399))).u
    two_point = skew(u @ blocks(np.ones(200)) @ u.T)
    assert eps(float) * condition(two_point[101:141, 101:141]) < 1e-9
    assert eps(float) * condition(two_point[101:301, 101:301]) > 0.1


def test_singular_matrices(dtype):
    low_rank = np.subtract.outer(range(6), range(6)) ** 3 + np.zeros((), dtype)
    for a in low_rank, np.zeros((4, 4), dtype), random_skew(5, dtype), np.zeros((1, 1), dtype):
        assert condition(a) == np.inf
    np.testing.assert_array_equal(np.isinf(condition([low_rank, random_skew(6, dtype)])), [True, False])


def test_empty_input():
    assert condition(np.zeros((0, 0))) == 0
    assert condition(np.zeros((0, 4, 4))).shape == (0,)


def test_bad_input():
    a = random_skew(6)
    assert condition(np.triu(a) + np.tri(6) * 9, uplo="U") == condition(a)
    with pytest.raises(NotSkewSymmetricError):
        condition(abs(a))
    a[0, 1] = a[1, 0] = np.nan
    with pytest.raises(ValueError, match="finite"):
        condition(a)
    assert np.isnan(condition(a, check_finite=False))
