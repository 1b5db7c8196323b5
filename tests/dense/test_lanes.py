"""Stacks that are long enough for the vector lanes."""

import numpy as np
import pytest
from oracles import (
    DOUBLES,
    assert_slog,
    blocks,
    congruent,
    dimers,
    eps,
    expansion,
    log_dimer_count,
    random,
    random_skew,
    rational_pfaffian,
    skew,
)
from running import slow

from pfaffian import NotSkewSymmetricError, cofactors, inv, minors, pfaffian, slogpf, solve

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("n", [48, 66, 80, 82, 128, *map(slow, [62, 64, 78, 102, 126, 130])])
@pytest.mark.parametrize("accuracy", [None, np.inf])
def test_large_orders(n, accuracy, dtype):
    matrices, signs, logs = zip(*(congruent(n, dtype, seed) for seed in range(9)), strict=True)
    assert_slog(slogpf(np.array(matrices), accuracy=accuracy), signs, logs, 20 * n * eps(dtype))


def test_boards_in_any_order():
    board, rng = dimers(10).toarray(), np.random.default_rng(0)
    even_orders = [half[half] for half in (rng.permutation(100) for _ in range(8))]
    assert_slog(slogpf([board[np.ix_(order, order)] for order in even_orders]), 1, log_dimer_count(10), 1e-13)
    np.testing.assert_allclose(minors(board, even_orders), np.exp(log_dimer_count(10)), rtol=1e-13)


@pytest.mark.parametrize("n", [4, 6, 8, 40])
def test_products_far_from_one(n, dtype):
    a, sign, logabs = congruent(n, dtype)
    limit = np.finfo(dtype).maxexp - 2
    powers = np.arange(-limit + 60, limit, limit // 50)
    stack = (a * 2.0 ** powers[:, None, None]).astype(dtype)
    expected = logabs + n // 2 * powers * np.log(2)
    assert_slog(slogpf(stack, accuracy=np.inf), sign, expected, 20 * n * eps(dtype))
    fits = abs(expected) < 0.6 * limit
    np.testing.assert_allclose(pfaffian(stack[fits]), sign * np.exp(expected[fits]), rtol=2000 * eps(dtype))


@pytest.mark.parametrize("dtype", DOUBLES)
def test_terms_that_cancel_are_left_to_elimination(dtype):
    """The expansion would lose ten digits here, and elimination loses five."""
    rotations = np.linalg.qr(random((16, 6, 6), dtype))[0]
    stack = skew(rotations @ blocks(np.array([1, 1e-5, 1e-5])) @ rotations.swapaxes(1, 2))
    stack[::2] = random_skew(6, dtype, stack=(8,))
    expected = [complex(*rational_pfaffian(a)) for a in stack]
    np.testing.assert_allclose(pfaffian(stack, accuracy=np.inf), expected, rtol=1e-9)


def test_an_inner_term_underflows():
    a = blocks(np.array([1e300, 1e-200, -1e-200]))
    np.testing.assert_allclose(pfaffian([a] * 8, accuracy=np.inf), -1e-100, rtol=1e-14)


@pytest.mark.parametrize("n", [4, 6, 8, slow(10)])
@pytest.mark.parametrize("order", "CF")
def test_every_entry_is_read_by_the_rules(n, order, dtype):
    good = random_skew(n, dtype, stack=(8,)) + blocks(np.full(n // 2, 9, dtype))
    expected = [expansion(a) for a in good]
    for i, j in np.ndindex(n, n):
        stack = good.copy() if order == "C" else good.swapaxes(1, 2).copy().swapaxes(1, 2)
        stack[i % 8, i, j] += 1
        for function in (pfaffian, inv):
            with pytest.raises(NotSkewSymmetricError, match=rf"a\[{i % 8}, "):
                function(stack)
        stack[i % 8, i, j] = np.nan
        for uplo, is_read in (None, True), ("U", i < j), ("L", i > j):
            found = pfaffian(stack, uplo=uplo, check_finite=False)
            wanted = np.where(is_read & (np.arange(8) == i % 8), np.nan, expected)
            np.testing.assert_allclose(found, wanted, rtol=100 * eps(dtype))


@pytest.mark.parametrize("n", [2, 4, 6, 8, 10, 16, 30, 32, 34, 48, 50])
def test_inverses(n, dtype):
    stack = np.array([congruent(n, dtype, seed)[0] for seed in range(11)])
    stack[3] *= 2.0**40
    stack[6] = blocks(np.full(n // 2, 2.0**-9, dtype))[::-1, ::-1]
    found, expected = inv(stack), np.linalg.inv(stack.astype(complex))
    sizes = abs(expected).max((1, 2), keepdims=True)
    np.testing.assert_array_equal(found, -found.swapaxes(1, 2))
    np.testing.assert_allclose(found / sizes, expected / sizes, atol=20 * n * eps(dtype))


def test_systems_of_order_two(dtype):
    stack = random_skew(2, dtype, stack=(11,))
    expected = np.array([-5, 3]) / stack[:, 0, 1:]
    np.testing.assert_allclose(solve(stack, np.array([3, 5], dtype)), expected, rtol=8 * eps(dtype))
    stack[4] = 0
    np.testing.assert_allclose(cofactors(stack), [[[0, 1], [-1, 0]]] * 11, rtol=8 * eps(dtype))


def test_a_stack_refuses_the_same_inverses_as_one_matrix():
    def refusal(a):
        try:
            inv(a)
        except np.linalg.LinAlgError:
            return True
        return False

    b = np.random.default_rng(0).integers(-3, 4, (200, 8, 6))
    singular = b @ blocks(np.ones(3)) @ b.swapaxes(1, 2)
    alone = [refusal(a) for a in singular]
    assert all(alone)
    assert [refusal([a] * 8) for a in singular] == alone
