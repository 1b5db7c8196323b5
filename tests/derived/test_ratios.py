"""Updater.ratios, for one matrix and for walkers."""

import numpy as np
import pytest
from oracles import blocks, eps, expansion, random, random_skew

from pfaffian import NotSkewSymmetricError, Updater, minors

pytestmark = pytest.mark.kernels


def candidates(n, count, k, dtype, seed=0):
    """Indices of the shape (count, k), and new rows that are skew where they cross."""
    indices = np.random.default_rng(seed).random((count, n)).argsort()[:, :k]
    return indices, np.take_along_axis(random_skew(n, dtype, seed + 1, stack=(count,)), indices[..., None], 1)


def moved(a):
    """An updater with delayed updates."""
    u, n = Updater(a), a.shape[-1]
    for i in range(3):
        u.propose(i % n, random(a.shape[:-1], a.dtype, 10 + i))
        u.accept()
    return u


@pytest.mark.parametrize("count", [1, 5, 20])
@pytest.mark.parametrize(("n", "k"), [(2, 1), (2, 2), (8, 1), (8, 2), (8, 3), (6, 6)])
def test_against_expansion(n, k, count, dtype):
    u = moved(random_skew(n, dtype))
    (indices, rows), expected = candidates(n, count, k, dtype), []
    for i, row in zip(indices, rows, strict=True):
        new = u.matrix
        new[i], new[:, i] = row, -row.T
        expected.append(expansion(new) / expansion(u.matrix))
        row[range(k), i] = np.nan
    found = u.ratios(indices - n, rows)
    assert found.dtype == dtype
    np.testing.assert_allclose(found, expected, atol=3 * eps(dtype) ** 0.5 * np.abs(expected).max())
    if k == 1:
        np.testing.assert_array_equal(u.ratios(indices[:, 0], rows[:, 0]), found)


@pytest.mark.parametrize("k", [1, 2, 5])
def test_more_candidates_than_one_product_takes(k, dtype):
    u, (indices, rows) = moved(random_skew(38, dtype)), candidates(38, 300, k, dtype)
    expected = [u.propose(i, row) for i, row in zip(indices, rows, strict=True)]
    np.testing.assert_allclose(
        u.ratios(indices, rows), expected, atol=1e3 * eps(dtype) * np.abs(expected).max()
    )


def test_hops_in_a_pairing_state():
    """Two particles hop at once, on a ring where many amplitudes vanish."""
    x = np.arange(12)
    pairs = np.sign(x - x[:, None]) * (abs(x - x[:, None]) % 2) / (1 + abs(x - x[:, None]))
    positions, hops = np.arange(6), [(s, t) for s in range(6, 12) for t in range(6, 12) if s != t]
    after = np.array([[0, s, 2, 3, t, 5] for s, t in hops])
    found = Updater(pairs[:6, :6]).ratios([1, 4], pairs[after[:, [1, 4], None], after[:, None]])
    np.testing.assert_allclose(found, minors(pairs, after) / minors(pairs, positions), atol=1e-13)
    assert (found > 1e-6).any()
    assert (found < -1e-6).any()


@pytest.mark.parametrize("k", [None, 2])
def test_walkers_share_their_indices_or_have_their_own(k, dtype):
    walkers = moved(random_skew(10, dtype, stack=(2, 150)))
    indices, rows = candidates(10, 7, k or 1, dtype)
    indices, rows = (indices, rows) if k else (indices[:, 0], rows[:, 0])
    rows = np.broadcast_to(rows, (2, 150, *rows.shape))
    own = np.broadcast_to(indices, rows.shape[:-1])
    expected = np.stack([walkers.propose(own[:, :, c], rows[:, :, c]) for c in range(7)], -1)
    for given in indices, own:
        error = abs(walkers.ratios(given, rows) - expected) / abs(expected).max(-1, keepdims=True)
        assert error.max() < eps(dtype) ** 0.5


def test_the_pending_move_stays():
    a = random_skew(6)
    u = Updater(a)
    u.propose(2, 3 * a[2])
    for k in 1, 2:
        u.ratios(*candidates(6, 4, k, float))
    with pytest.raises(ValueError, match="finite"):
        u.ratios(0, np.full((1, 6), np.nan))
    u.accept()
    a[2] *= 3
    a[:, 2] *= 3
    np.testing.assert_array_equal(u.matrix, a)
    np.testing.assert_allclose(u.inverse @ a, np.eye(6), atol=1e-12)


def test_no_candidates_and_no_walkers():
    assert Updater(blocks([1.0])).ratios([], np.ones((0, 2))).shape == (0,)
    assert Updater(np.ones((0, 2, 2))).ratios(0, np.ones((0, 3, 2))).shape == (0, 3)


def test_a_ratio_beyond_the_range_warns():
    with pytest.warns(RuntimeWarning, match="range"):
        found = Updater(blocks([1.0, 1.0])).ratios([0, 2], [[[0, x, 0, 0], [0, 0, 0, x]] for x in (1e200, 2)])
    np.testing.assert_array_equal(found, [np.inf, 4])


@pytest.mark.parametrize(
    ("indices", "rows", "error", "words"),
    [
        ([4], np.ones((1, 4)), IndexError, "out of range"),
        ([0.5], np.ones((1, 4)), IndexError, "integers"),
        (0, np.ones(4), ValueError, r"shape \(m, 4\)"),
        (0, 1.0, ValueError, r"shape \(m, 4\)"),
        (0, np.ones((2, 5)), ValueError, r"shape \(m, 4\)"),
        ([0, 1, 2], np.ones((2, 4)), ValueError, "indices must fit"),
        ([], np.ones((2, 0, 4)), ValueError, "at least one"),
        ([1, 1], np.zeros((2, 2, 4)), ValueError, "different"),
        (0, np.zeros((1, 5, 4)), ValueError, "different"),
        (0, 1j * np.ones((2, 4)), TypeError, "complex"),
        (0, [[0, 1, 2, 3]] * 8 + [[0, np.inf, 0, 0]], ValueError, r"rows\[8, 1\]"),
        ([0, 1], [np.zeros((2, 4)), np.ones((2, 4))], NotSkewSymmetricError, r"\[1, 0, 1\]"),
    ],
)
def test_bad_input(indices, rows, error, words):
    with pytest.raises(error, match=words):
        Updater(random_skew(4)).ratios(indices, rows)
