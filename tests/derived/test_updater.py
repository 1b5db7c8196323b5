import copy
import pickle

import numpy as np
import pytest
from oracles import DOUBLES, assert_slog, blocks, eps, expansion, random, random_skew, rational_pfaffian
from running import slow

from pfaffian import NotSkewSymmetricError, Updater, slogpf

pytestmark = pytest.mark.kernels


def replaced(a, i, row):
    a = a.copy()
    a[i], a[:, i] = row, -np.transpose(row)
    a[i, i] = 0
    return a


@pytest.mark.parametrize("n", [2, 4, 8])
@pytest.mark.parametrize("k", [None, 1, 2, 3])
def test_ratios_against_expansion(n, k, dtype):
    rng = np.random.default_rng(0)
    a = random_skew(n, dtype)
    u = Updater(a)
    for step in range(30):
        i = rng.integers(-n, n) if k is None else rng.permutation(n)[:k]
        rows = random_skew(n, dtype, step + 1)[i]
        new = replaced(a, i, rows)
        rows[(i,) if k is None else (range(len(i)), i)] = np.nan
        assert u.propose(i, rows) == pytest.approx(expansion(new) / expansion(a), rel=eps(dtype) ** 0.5 * 3)
        rows[...] = 7
        if step % 3:
            u.accept()
            a = new
        np.testing.assert_array_equal(u.matrix, a)
        assert u.slogpf().sign * np.exp(u.slogpf().logabspf) == pytest.approx(
            expansion(a), rel=eps(dtype) ** 0.5 * 3
        )
        np.testing.assert_allclose(u.inverse @ a, np.eye(n), atol=eps(dtype) ** 0.5 * 3)


def test_rows_that_pass_through_a_singular_matrix():
    u = Updater(blocks([1.0, 1.0]))
    assert u.propose([0, 1], [[0, 0, 2, 0], [0, 0, 0, 3]]) == pytest.approx(-6)
    u.accept()
    assert_slog(u.slogpf(), -1, np.log(6), 1e-14)


@pytest.mark.parametrize(("n", "moves"), [(16, 10_000), slow(16, 100_000), (60, 5_000), (270, 300)])
@pytest.mark.parametrize("dtype", DOUBLES)
def test_long_walk_with_nearly_singular_moves(n, moves, dtype):
    rng = np.random.default_rng(n)
    u = Updater(random_skew(n, dtype))
    rows = random((moves, n), dtype, 1)
    for step, (i, row) in enumerate(zip(rng.integers(n, size=moves), rows, strict=True)):
        if step % 97 == 0:
            # Take out nearly all of the row's part that the ratio sees.
            column = u.inverse[:, i]
            row = row - (1 - 10 ** -rng.uniform(2, 9)) * (row @ column) * column.conj() / (
                column.conj() @ column
            )
        u.propose(i, row)
        u.accept()
        if step % 97 in (0, 1, 2, 96):
            assert_slog(u.slogpf(), *slogpf(u.matrix), 1e-8)
    assert_slog(u.slogpf(), *slogpf(u.matrix), 1e-8)


def test_ordinary_moves_seldom_refactor():
    u, refreshes = Updater(random_skew(64)), 0
    for step, row in enumerate(random((2000, 64), seed=1)):
        u.propose(step % 64, row)
        u.accept()
        # Just after a factorization, the inverse is that of a new Updater to the last bit.
        refreshes += np.array_equal(u.inverse, Updater(u.matrix).inverse)
    assert refreshes < 10
    u.propose(0, 1e9 * random(64, seed=2))
    u.accept()
    np.testing.assert_array_equal(u.inverse, Updater(u.matrix).inverse)


def test_a_large_walk_in_single_precision_seldom_refactors():
    n, rng = 400, np.random.default_rng(0)
    a = random_skew(n, np.complex64)
    u, double, refreshes = Updater(a), Updater(a.astype(complex)), 0
    for step, row in enumerate(random((60, n), np.complex64, 1) * abs(a).mean()):
        expected = double.propose(step, row)
        assert u.propose(step, row) == pytest.approx(expected, abs=0.01)
        if abs(expected) ** 2 > rng.random() / 10:
            u.accept()
            double.accept()
            refreshes += np.array_equal(u.inverse, Updater(u.matrix).inverse)
    assert refreshes == 0
    assert (u.matrix != a).sum() > 30 * n


def test_rows_of_very_different_size():
    d = 10.0 ** np.linspace(-60, 60, 20)
    u = Updater(random_skew(20) * np.outer(d, d))
    for step, row in enumerate(random((500, 20), seed=1)):
        u.propose(step % 20, row * d * d[step % 20])
        u.accept()
    assert_slog(u.slogpf(), *slogpf(u.matrix), 1e-8)


@pytest.mark.parametrize("n", [4, 30, 200])
@pytest.mark.parametrize("kind", ["zero", "copy", "combination", "several"])
def test_a_singular_move_raises_and_keeps_the_state(n, kind, dtype):
    u = Updater(random_skew(n, dtype))
    u.propose(0, random(n, dtype, 1))
    u.accept()
    a, inverse, value = u.matrix, u.inverse, u.slogpf()
    i, rows = {
        "zero": (2, np.zeros(n)),
        "copy": (2, a[1]),
        "combination": (2, 0.3 * a[1] - 0.7 * a[3]),
        "several": ([1, 2], replaced(replaced(a, 1, a[1] * 2), 2, np.zeros(n))[[1, 2]]),
    }[kind]
    assert abs(u.propose(i, rows)) < 1e5 * eps(dtype)
    with pytest.raises(np.linalg.LinAlgError, match="singular"):
        u.accept()
    np.testing.assert_array_equal([u.matrix, u.inverse], [a, inverse])
    assert u.slogpf() == value
    assert u.propose(2, 2 * a[2]) == pytest.approx(2, rel=1e5 * eps(dtype))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda u: pickle.loads(pickle.dumps(u))])
def test_copies_are_independent(duplicate):
    a = random_skew(6)
    u = Updater(a)
    u.propose(1, -a[1])
    other = duplicate(u)
    other.accept()
    u.matrix[...] = u.inverse[...] = 0
    np.testing.assert_array_equal(u.matrix, a)
    assert other.slogpf().sign == -u.slogpf().sign


@pytest.mark.parametrize(
    ("i", "row", "error"),
    [
        (4, np.ones(4), IndexError),
        (-5, np.ones(4), IndexError),
        (1.0, np.ones(4), IndexError),
        (True, np.ones(4), IndexError),
        (0, np.ones(5), ValueError),
        (0, np.ones(4, complex), TypeError),
        (0, np.array([0, np.inf, 0, 0]), ValueError),
        ([0, 1], [[0, 1, np.nan, 0], [-1, 0, 0, 0]], ValueError),
        ([0, 0], np.zeros((2, 4)), ValueError),
        ([], np.zeros((0, 4)), ValueError),
        ([0, 1], np.ones((2, 4)), NotSkewSymmetricError),
    ],
)
def test_a_bad_proposal_leaves_none_to_accept(i, row, error):
    u = Updater(random_skew(4))
    u.propose(0, np.ones(4))
    with pytest.raises(error):
        u.propose(i, row)
    with pytest.raises(RuntimeError, match="no proposal"):
        u.accept()


@pytest.mark.parametrize("a", [np.zeros((4, 4)), random_skew(3)])
def test_singular_start(a):
    with pytest.raises(np.linalg.LinAlgError):
        Updater(a)


def test_the_pfaffian_is_right_next_to_a_singular_matrix():
    a = random_skew(8)
    a[0], a[:, 0] = a[1] + 1e-11 * a[0], a[:, 1] + 1e-11 * a[:, 0]
    a = np.triu(a, 1) - np.triu(a, 1).T
    value = float(rational_pfaffian(a)[0])
    assert_slog(Updater(a).slogpf(), np.sign(value), np.log(abs(value)), 1e-8)
