"""One small matrix, which has a routine of its own, and the stacks of order 2."""

import numpy as np
import pytest
import scipy.linalg
from oracles import DOUBLES, blocks, eps, is_complex, random, random_skew, rational_pfaffian, skew

from pfaffian import NotSkewSymmetricError, inv, pfaffian, slogpf

pytestmark = pytest.mark.kernels


def stored(a, uplo, order):
    """With NaN wherever nothing may be read."""
    lower = np.tri(len(a), dtype=bool)
    unread = {None: False, "U": lower, "L": lower.T}[uplo]
    return np.where(unread, np.nan, a).astype(a.dtype, order=order)


@pytest.mark.parametrize("uplo", [None, "U", "L"])
@pytest.mark.parametrize("order", "CF")
def test_every_order_against_a_determinant(dtype, uplo, order):
    for half in range(1, 65):
        r, shuffle = random((half, half), dtype), np.random.default_rng(half).permutation(2 * half)
        r /= half**0.5
        a = np.block([[0 * r, r], [-r.T, 0 * r]])[np.ix_(shuffle, shuffle)]
        sign = (-1) ** (half * (half - 1) // 2) * np.linalg.det(np.eye(2 * half)[shuffle])
        found = pfaffian(stored(a, uplo, order), uplo=uplo, accuracy=np.inf)
        # NumPy's complex determinant warns of a division by zero on ARM.
        assert found == pytest.approx(sign * scipy.linalg.det(r.astype(complex)), 1e4 * eps(dtype), abs=0)


@pytest.mark.parametrize("uplo", [None, "U", "L"])
@pytest.mark.parametrize("order", "CF")
def test_the_inverse_of_every_order(dtype, uplo, order):
    for n in range(2, 52, 2):
        a = random_skew(n, dtype)
        expected = np.linalg.inv(a.astype(complex))
        for overwrite in False, True:
            found = inv(stored(a, uplo, order), uplo=uplo, accuracy=np.inf, overwrite_a=overwrite)
            np.testing.assert_array_equal(found, -found.T)
            assert abs(found - expected).max() < n * eps(dtype) * np.linalg.cond(a) * abs(expected).max()


@pytest.mark.parametrize("n", [2, 6])
def test_no_entry_escapes_the_input_rules(dtype, n):
    for i, j in np.ndindex(n, n):
        for bad in [np.nan, np.inf, *[complex(1, np.nan), complex(np.nan, 1)] * is_complex(dtype)]:
            a = random_skew(n, dtype)
            a[i, j] = bad
            for uplo in [None, *["U"] * (i < j), *["L"] * (i > j)]:
                for given in a, np.array([a] * 9):
                    with pytest.raises(ValueError, match="finite"):
                        pfaffian(given, uplo=uplo)
                with pytest.raises(ValueError, match="finite"):
                    inv(a, uplo=uplo)
        a[i, j] = 9
        with pytest.raises(NotSkewSymmetricError):
            pfaffian(a)


@pytest.mark.parametrize("power", [-190, 190])
def test_a_product_beyond_the_range(power):
    sign, logabs = slogpf(blocks([-(2.0**power)] * 23))
    assert (sign, logabs) == pytest.approx((-1, 23 * power * np.log(2)))


def test_a_stack_of_order_two_is_exact(dtype):
    info = np.finfo(dtype)
    entries = np.array([*random(20, dtype), 0, info.max / 2, -info.tiny, info.smallest_subnormal], dtype)
    stack = np.array([blocks([x]) for x in entries], dtype)
    np.testing.assert_array_equal(pfaffian(stack), entries)
    np.testing.assert_array_equal(pfaffian(stack.swapaxes(1, 2), uplo="L"), -entries)
    np.testing.assert_array_equal(slogpf(stack).sign == 0, entries == 0)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("n", range(4, 22, 2))
def test_the_probes_of_every_order_see_a_small_level(dtype, n):
    """The workspace is tightest at the smallest orders, where a vector is longer than a column."""
    for seed in range(3):
        q = np.linalg.qr(random((n, n), dtype, seed))[0]
        a = skew(q @ blocks([1] * (n // 2 - 1) + [1e-11]) @ q.T)
        assert pfaffian(a) == pytest.approx(complex(*rational_pfaffian(a)), rel=1e-8, abs=0)
