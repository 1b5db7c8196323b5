"""One small matrix, which has a routine of its own, and the stacks of order 2."""

import numpy as np
import pytest
import scipy.linalg
from oracles import blocks, eps, is_complex, random, random_skew

from pfaffian import NotSkewSymmetricError, pfaffian, slogpf

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("uplo", [None, "U", "L"])
@pytest.mark.parametrize("order", "CF")
def test_every_order_against_a_determinant(dtype, uplo, order):
    for half in range(1, 27):
        r, shuffle = random((half, half), dtype), np.random.default_rng(half).permutation(2 * half)
        a = np.block([[0 * r, r], [-r.T, 0 * r]])[np.ix_(shuffle, shuffle)]
        sign = (-1) ** (half * (half - 1) // 2) * np.linalg.det(np.eye(2 * half)[shuffle])
        unread = {None: False, "U": np.tri(2 * half, dtype=bool), "L": np.tri(2 * half, dtype=bool).T}[uplo]
        found = pfaffian(np.where(unread, np.nan, a).astype(dtype, order=order), uplo=uplo)
        # NumPy's complex determinant warns of a division by zero on ARM.
        assert found == pytest.approx(sign * scipy.linalg.det(r.astype(complex)), rel=1e4 * eps(dtype))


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
