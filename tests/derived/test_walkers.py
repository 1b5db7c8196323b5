"""Updaters and minors of stacks."""

import copy

import numpy as np
import pytest
from oracles import assert_slog, eps, expansion, random, random_skew

from pfaffian import NotSkewSymmetricError, Updater, minors, slogpf

pytestmark = pytest.mark.kernels


def pfaffians(stack):
    return np.reshape([expansion(stack[place]) for place in np.ndindex(stack.shape[:-2])], stack.shape[:-2])


@pytest.mark.parametrize("several", [(), (1,), (2,)])
@pytest.mark.parametrize("shape", [(), (1,), (2, 3)])
def test_walkers_against_expansion(dtype, shape, several):
    rng, tolerance = np.random.default_rng(0), 3 * eps(dtype) ** 0.5
    a = random_skew(6, dtype, stack=shape)
    u = Updater(np.asfortranarray(a))
    for step in range(12):
        i = rng.random((*shape, 6)).argsort()[..., : np.prod(several, dtype=int)]
        moved = (i[..., None] == np.arange(6)).any(-2)
        new = np.where(moved[..., None] | moved[..., None, :], random_skew(6, dtype, step + 1, shape), a)
        rows = np.take_along_axis(new, i[..., None], -2).reshape(*shape, *several, 6)
        ratios = u.propose(i.reshape(shape + several) - 6 * (step % 2), rows)
        assert ratios.shape == shape and ratios.dtype == dtype
        np.testing.assert_allclose(ratios, pfaffians(new) / pfaffians(a), rtol=tolerance)
        u.accept(mask := rng.random(shape) < 0.7)
        a = np.where(np.expand_dims(mask, (-2, -1)), new, a)
        np.testing.assert_array_equal(u.matrix, a)
    np.testing.assert_allclose(u.inverse @ a - np.eye(6), 0, atol=tolerance)
    assert_slog(u.slogpf(), pfaffians(a) / abs(pfaffians(a)), np.log(abs(pfaffians(a))), tolerance)


def test_a_singular_move_does_not_harm_the_others():
    a, rows = random_skew(16, stack=(3000,)), random((3000, 16), seed=1)
    singular = np.arange(3000) % 700 == 5
    rows[singular], rows[:, 3] = a[singular, 4], 0
    u = Updater(a)
    u.propose(3, rows)
    with pytest.raises(np.linalg.LinAlgError, match=r"walker\[5\]") as caught:
        u.accept()
    np.testing.assert_array_equal(caught.value.singular, singular)
    a[~singular, 3], a[~singular, :, 3] = rows[~singular], -rows[~singular]
    np.testing.assert_array_equal(u.matrix, a)
    assert_slog(u.slogpf(), *slogpf(a), 1e-8)
    np.testing.assert_allclose(u.propose(np.full(3000, 7), -2 * a[:, 7]), -2, rtol=1e-7)


def test_a_bad_step_leaves_no_proposal():
    a = random_skew(4, stack=(3,))
    u, rows = Updater(a), a[:, 0].copy()
    rows[2, 1] = np.nan
    for i, row, error, words in [
        ([0, 0, 0], rows, ValueError, r"row\[2, 1\]"),
        ([0, 4, 0], a[:, 0], IndexError, "Index 4"),
        ([0, 0], a[:2, 0], ValueError, "shape"),
        ([[0, 1], [0, 1], [2, 2]], a[:, :2], ValueError, "different"),
        ([[0, 1], [1, 2], [0, 1]], a[:, :2], NotSkewSymmetricError, r"a\[1, 1, 2\]"),
    ]:
        u.propose(0, 2 * a[:, 0])
        with pytest.raises(error, match=words):
            u.propose(i, row)
        with pytest.raises(RuntimeError, match="no proposal"):
            u.accept()
    u.propose(0, 2 * a[:, 0])
    for mask, error in [([0, 2, 1], TypeError), ([True, False], ValueError)]:
        with pytest.raises(error, match="mask"):
            u.accept(mask)
    copy.copy(u).accept()
    np.testing.assert_array_equal(u.matrix, a)
    a[1] = 0
    with pytest.raises(np.linalg.LinAlgError, match=r"walker\[1\]"):
        Updater(a)


def test_no_walkers():
    u = Updater(np.zeros((0, 4, 4)))
    assert u.propose(np.zeros(0, int), np.zeros((0, 4))).shape == u.slogpf().sign.shape == (0,)
    u.accept()
    assert u.matrix.shape == (0, 4, 4)


@pytest.mark.parametrize("k", [0, 2, 3, 4, 6])
def test_minors_of_a_stack(dtype, k):
    stack = random_skew(7, dtype, stack=(2, 3))[:, ::-1]
    sets = np.random.default_rng(0).integers(-7, 7, (5, 2, k))
    expected = pfaffians(stack[:, :, sets[..., None], sets[..., None, :]])
    assert minors(stack, sets).shape == (2, 3, 5, 2)
    np.testing.assert_allclose(minors(stack, sets), expected, atol=1e3 * eps(dtype))
    assert minors(stack[:0], sets).shape == (0, 3, 5, 2)


def test_minors_keep_the_input_rules_for_each_matrix():
    stack = random_skew(4, stack=(3,))
    stack[1, 2, 3] = np.nan
    with pytest.raises(ValueError, match=r"a\[1, 2, 3\]"):
        minors(stack, [0, 1])
    np.testing.assert_array_equal(minors(stack, [0, 1], check_finite=False), stack[:, 0, 1] * [1, np.nan, 1])
