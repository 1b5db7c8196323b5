"""All leading Pfaffians from one elimination."""

import logging
import math

import numpy as np
import pytest
import scipy.linalg
import small
from oracles import DOUBLES, assert_slog, blocks, eps, expansion, random, random_skew, skew
from running import slow

from pfaffian import leading_slogpf, pfaffian_exact, slogpf

pytestmark = pytest.mark.kernels


def interleaved(g):
    """The matrix whose leading Pfaffians are the leading determinants of g."""
    return skew(np.kron(g, [[0, 1], [0, 0]]) - np.kron(g.T, [[0, 0], [1, 0]]))


def leading_determinants(g):
    return np.transpose([tuple(np.linalg.slogdet(g[:k, :k])) for k in range(1, len(g) + 1)])


def parity_string(sites):
    """<(1 - 2n) ... (1 - 2n)> in the XX chain at half filling is the determinant of this Toeplitz matrix."""
    return -scipy.linalg.toeplitz(np.sinc(np.arange(sites) / 2) * (np.arange(sites) % 2))


def assert_each(found, signs, logs, tolerance):
    np.testing.assert_allclose(found.sign, signs, atol=tolerance)
    np.testing.assert_allclose(found.logabspf, np.real(logs), atol=tolerance, rtol=4 * eps(found.sign.dtype))


@pytest.mark.parametrize("n", [0, 1, 2, 3, 10, 11])
@pytest.mark.parametrize("uplo", [None, "U", "L"])
def test_a_stack_against_expansion(n, uplo, dtype, accuracy):
    stack = random_skew(n, dtype, stack=(2, 5))
    given = {None: stack, "U": np.triu(stack), "L": np.tril(stack)}[uplo]
    signs, logs = leading_slogpf(given, uplo=uplo, accuracy=accuracy)
    assert (signs.shape, signs.dtype, logs.dtype) == ((2, 5, n // 2), dtype, np.finfo(dtype).dtype)
    for *place, k in np.ndindex(signs.shape):
        expected = expansion(stack[tuple(place)][: 2 * k + 2, : 2 * k + 2].astype(complex))
        assert signs[(*place, k)] * np.exp(logs[(*place, k)]) == pytest.approx(
            expected, rel=eps(dtype) ** 0.5
        )


@pytest.mark.parametrize("half", [30, 150])
@pytest.mark.parametrize("order", "CF")
def test_leading_determinants(half, order, dtype, accuracy):
    g = random((half, half), dtype)
    found = leading_slogpf(np.array(interleaved(g), dtype, order=order), accuracy=accuracy)
    assert_each(found, *leading_determinants(g.astype(complex)), 0.05 if eps(dtype) > 1e-10 else 1e-8)


@pytest.mark.parametrize("sites", [21, 300])
def test_every_other_minor_of_the_parity_string_vanishes(sites, dtype, accuracy):
    g = parity_string(sites)
    signs, logs = leading_slogpf(interleaved(g).astype(dtype), accuracy=accuracy)
    assert (signs[::2] == 0).all()
    assert (logs[::2] == -np.inf).all()
    # The even ones are the squares of Cauchy's determinant, which has this product formula.
    k = np.arange(1, sites // 2 + 1)
    steps = math.log(2 / math.pi) - np.cumsum(np.log(1 - 1 / (4 * np.maximum(k - 1, 1) ** 2)) * (k > 1))
    np.testing.assert_array_equal(signs[1::2].real.round(), (-1) ** k)
    np.testing.assert_allclose(logs[1::2], 2 * np.cumsum(steps), atol=1e4 * eps(dtype))


@pytest.mark.parametrize("sites", [20, slow(300)])
def test_minors_that_vanish_only_to_rounding(sites):
    g = parity_string(sites) + 1e-17 * np.eye(sites)
    a, (signs, logs) = interleaved(g), leading_determinants(g)
    one_pass, found = leading_slogpf(a, accuracy=np.inf), leading_slogpf(a)
    np.testing.assert_array_equal(one_pass.sign[1::2], signs[1::2])
    np.testing.assert_allclose(one_pass.logabspf[1::2], logs[1::2], atol=1e-11)
    for k in [*range(1, sites, sites // 10 + 1), sites - 1, sites]:
        assert_slog([x[k - 1] for x in found], *slogpf(a[: 2 * k, : 2 * k], accuracy=1e-12), 1e-8)


@pytest.mark.parametrize("half", [5, 40])
def test_half_of_the_rows_wait(half, dtype, accuracy):
    r = random((half, half), dtype)
    signs, logs = leading_slogpf(np.block([[0 * r, r], [-r.T, 0 * r]]), accuracy=accuracy)
    assert not signs[:-1].any() if accuracy is None else not signs[: half // 2].any()
    sign, log = np.linalg.slogdet(r.astype(complex))
    assert_slog((signs[-1], logs[-1]), (-1) ** (half * (half - 1) // 2) * sign, log, eps(dtype) ** 0.5)


@pytest.mark.parametrize("dtype", [*DOUBLES, np.float32])
def test_an_ill_conditioned_matrix_gets_its_digits_in_few_runs(dtype, caplog):
    """The leading Pfaffians of B J B^T, for a triangular B, are those of J times the determinants of B."""
    n, rng = 300, np.random.default_rng(0)
    diagonal, pivots = rng.choice([3, -7], n), rng.choice([-2, -1, 1, 3], n // 2)
    b = np.tril(rng.integers(-5, 6, (n, n)), -1) + np.diag(diagonal)
    a, pivots = (b @ blocks(pivots) @ b.T).astype(dtype), pivots * diagonal[::2] * diagonal[1::2] + 0j
    if dtype is np.complex128:
        a, pivots = a * 1j, pivots * 1j
    expected = np.cumprod(pivots / abs(pivots)), np.cumsum(np.log(abs(pivots)))
    assert abs(leading_slogpf(a, accuracy=np.inf).logabspf - expected[1]).max() > 1
    with caplog.at_level(logging.INFO, "pfaffian"):
        assert_each(leading_slogpf(a), *expected, 0.1 if dtype is np.float32 else 1e-8)
    assert 0 < len(caplog.records) < 10


@pytest.mark.parametrize("seed", [*range(4), *map(slow, range(4, 30))])
def test_ties_and_tiny_entries_in_the_long_arithmetic(seed):
    batch = small.Batch(seed, 3)
    with np.errstate(all="ignore"):
        assert (small.leading(batch, padding=140) <= batch.accuracy).all()


def test_rows_of_very_different_size(accuracy):
    g, d = random((20, 20)), np.ldexp(1.0, np.random.default_rng(0).integers(-400, 400, 40))
    signs, logs = leading_determinants(g)
    found = leading_slogpf(interleaved(g) * np.outer(d, d), accuracy=accuracy)
    assert_each(found, signs, logs + np.cumsum(np.log(d))[1::2], 1e-8 if accuracy is None else 1e-3)


def test_long_integers_are_not_rounded():
    a = skew(np.random.default_rng(0).integers(-2, 3, (2, 8, 8)) + 2**60)
    for matrix, *found in zip(a, *leading_slogpf(a), strict=True):
        exact = np.array([float(pfaffian_exact(matrix[:k, :k])) for k in (2, 4, 6, 8)])
        np.testing.assert_allclose(found[0] * np.exp(found[1]), exact, 1e-8)


def test_one_matrix_that_is_not_finite():
    stack = random_skew(6, stack=(3,))
    stack[1, 0, 5] = np.nan
    with pytest.raises(ValueError, match=r"a\[1, 0, 5\]"):
        leading_slogpf(stack)
    assert np.isnan(leading_slogpf(stack, check_finite=False).sign).tolist() == [
        [x] * 3 for x in (False, True, False)
    ]
