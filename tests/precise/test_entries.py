"""The promise of `accuracy` for inverses, solutions, cofactors, complements and minors."""

import itertools
from fractions import Fraction

import campaign
import coherent
import entries
import numpy as np
import pytest
import scipy.sparse as sp
from oracles import (
    aztec_diamond,
    blocks,
    dimers,
    eps,
    random,
    random_skew,
    rational_pfaffian,
    skew,
    spin_glass,
)
from running import slow
from threadpoolctl import threadpool_limits

from pfaffian import _sparse, cofactors, inv, minors, schur_complement, selected_inv, solve

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("first", [40, *map(slow, range(60, 200, 20))])
def test_a_sample_of_the_campaign(first):
    notes = [note for seed in range(first, first + 20) for note in campaign.entries_trial(seed)]
    assert "wrong in one pass" in notes
    assert [note for note in notes if note.startswith("MISSED")] == []


def edge_probabilities(a, x):
    return sp.csr_array(a.multiply(x.T))


@pytest.mark.parametrize(
    ("order", "dtype"), [(31, np.float32), (30, np.complex64), (70, float), slow(71, complex)]
)
def test_edges_of_the_aztec_diamond(order, dtype):
    a = aztec_diamond(order)[0].astype(dtype)
    for accuracy in (0.1 if eps(dtype) > 1e-8 else 1e-8, 1e-6):
        edges = edge_probabilities(a, selected_inv(a, accuracy=accuracy))
        # A site has four edges, each of which has the floor 1.
        np.testing.assert_allclose(edges.astype(complex).sum(1), 1, rtol=0, atol=4 * accuracy)
    # The two middle rows are the longest, and the central edge crosses the middle of one.
    centre = a.shape[0] // 2 - order
    assert edges[centre, centre - 1] == pytest.approx(0.25, abs=1e-6)
    unit = np.arange(a.shape[0]) == centre
    assert a[centre, centre - 1] * solve(a, unit.astype(dtype), accuracy=1e-6)[centre - 1] == pytest.approx(
        0.25, abs=1e-6
    )


@pytest.mark.parametrize("seed", range(3))
def test_walls_of_a_cold_spin_glass(seed):
    """Against the sum over all 2**16 states of the spins between the walls."""
    bonds = np.random.default_rng(seed).choice([-1, 1], (2, 5, 4))
    horizontal, vertical = np.exp(-2 * 12 * bonds[0]), np.exp(-2 * 12 * bonds[1].T)
    spins = np.pad(
        np.reshape(list(itertools.product([0, 1], repeat=16)), (-1, 4, 4)), ((0, 0), (1, 1), (1, 1))
    )
    walls, others = spins[:, 1:, 1:-1] != spins[:, :-1, 1:-1], spins[:, 1:-1, 1:] != spins[:, 1:-1, :-1]
    logs = (walls * np.log(horizontal)).sum((1, 2)) + (others * np.log(vertical)).sum((1, 2))
    expected = np.average(walls, 0, np.exp(logs - logs.max())).ravel()

    a, sites = spin_glass(horizontal, vertical), 4 * np.arange(25).reshape(5, 5)
    i, j = sites[:, :-1].ravel(), sites[:, 1:].ravel() + 2
    dense = a.toarray()
    for x in (inv(dense), selected_inv(a).toarray(), solve(a, np.eye(100)), solve(dense, np.eye(100))):
        np.testing.assert_allclose(dense[i, j] * x[j, i], expected, atol=1e-8)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("seed", [0, 1, *map(slow, range(2, 8))])
def test_errors_that_lean_one_way(seed, dtype):
    """An entry of the inverse of a large bath, against the same matrix with many digits."""
    a = coherent.weak_bath(np.random.default_rng(seed), 240, dtype)[0]
    try:
        expected = inv(a.toarray().astype(float), accuracy=5e-16)
    except np.linalg.LinAlgError:
        assert coherent.weak_bath(np.random.default_rng(seed), 240, dtype)[1] == 0
        return
    sizes = np.sqrt(abs(a).max(axis=1).toarray().ravel())
    allowed = np.maximum(abs(expected), 1 / np.outer(sizes, sizes))
    for call in (
        lambda **options: inv(a.toarray(), **options),
        lambda **options: np.where(a.toarray(), selected_inv(a, **options).toarray(), expected),
        lambda **options: solve(a, np.eye(240, dtype=dtype), **options),
    ):
        accuracy = np.clip(
            0.9 * (abs(call(accuracy=np.inf) - expected) / allowed).max(), 100 * eps(dtype), 0.1
        )
        assert (abs(call(accuracy=accuracy) - expected) <= accuracy * allowed).all()


CALLS = [
    inv,
    cofactors,
    lambda a, **options: solve(a, np.ones(a.shape[-1], a.dtype), **options),
    lambda a, **options: solve(a, random((a.shape[-1], 7), a.dtype), **options),
    lambda a, **options: schur_complement(a, 4, **options),
    lambda a, **options: minors(a, [[0, 1, 2, 3], [5, 4, 1, 0]], **options),
]


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("stack", [(), (9,)])
def test_what_passes_is_left_as_it_is(call, stack, dtype):
    a = random_skew(12, dtype, stack=stack) / 8 + blocks(np.ones(6, dtype))
    # One pass finds cofactors in another way.
    np.testing.assert_allclose(call(a), call(a, accuracy=np.inf), 0, 40 * eps(dtype) * (call is cofactors))
    with pytest.warns(RuntimeWarning, match="misses the accuracy"):
        call(a, accuracy=1e-20)
    with pytest.raises(ValueError, match="accuracy must be"):
        call(a, accuracy=0)


@pytest.mark.parametrize("n", [6, 40])
def test_an_exactly_singular_matrix_has_no_inverse(n, dtype):
    b = np.random.default_rng(n).integers(-9, 10, (n, n - 2))
    a = (b @ blocks(np.ones(n // 2 - 1)) @ b.T).astype(dtype)
    for call in (
        lambda: inv(a),
        lambda: inv([blocks(np.ones(n // 2, dtype))] * 8 + [a]),
        lambda: solve(a, a[0]),
        lambda: solve(sp.csr_array(a), a[0]),
        lambda: selected_inv(sp.csr_array(a)),
        lambda: schur_complement(np.pad(a, (0, 2)), n),
    ):
        with pytest.raises(np.linalg.LinAlgError, match=r"[Ss]ingular"):
            call()


def test_cofactors_of_a_low_rank_are_exactly_zero(dtype):
    k = np.arange(12)
    assert not cofactors(((k - k[:, None]) ** 5).astype(dtype)).any()


def test_minors_are_checked(dtype):
    x = np.arange(1.0, 21)
    a = ((x - x[:, None]) / (x + x[:, None])).astype(dtype)
    sets = np.random.default_rng(0).random((9, 20)).argsort()[:, :14]
    expected = [float(rational_pfaffian(a[np.ix_(row, row)])[0]) for row in sets]
    scale = 2.0 ** -round(np.log2(abs(np.median(np.abs(expected)))) / 7)
    found = minors(a * dtype(scale), sets, accuracy=1e-6)
    np.testing.assert_allclose(found, np.multiply(expected, scale**7), rtol=1e-6)
    assert not minors((x - x[:, None]) ** 3 / 8, sets).any()


def test_long_integers_keep_every_digit():
    a = skew(np.array([[0, 1, 1, 1], [0, 0, 1, 2], [0, 0, 0, 1], [0] * 4])) * 2**60 + skew(
        np.eye(4, k=1, dtype=int)
    )
    expected = entries.exact_solution(entries.parts(a), np.eye(4, dtype=int).astype(object)).astype(float)
    for x in (
        inv(a),
        solve(a, np.eye(4)),
        selected_inv(sp.csr_array(a)).toarray(),
        solve(sp.csr_array(a), np.eye(4)),
    ):
        np.testing.assert_allclose(x, expected, atol=1e-8)
    value = rational_pfaffian(a)[0]
    assert minors(a, range(4)) == pytest.approx(float(value), rel=1e-8)
    assert schur_complement(a, 2)[0, 1] == pytest.approx(float(value / Fraction(int(a[0, 1]))), rel=1e-8)


def test_threads_change_no_digit():
    a, found = random_skew(150), []
    for threads in (1, 2):
        with threadpool_limits(threads):
            found.append([inv(a, accuracy=5e-16), solve(a, a + 1, accuracy=5e-16)])
    np.testing.assert_array_equal(*found)
    np.testing.assert_allclose(found[0][0] @ a, np.eye(150), atol=1e-12)


def test_a_limit_on_the_work_warns(monkeypatch):
    monkeypatch.setattr(_sparse, "WORK", 1.0)
    bonds = np.exp(-60.0 * np.random.default_rng(0).choice([-1, 1], (2, 8, 7)))
    with pytest.warns(RuntimeWarning, match="An entry misses the accuracy"):
        selected_inv(spin_glass(bonds[0], bonds[1].T))
    selected_inv(dimers(8))


@pytest.mark.parametrize("seed", [10256, 22366, 48105, 90833])
def test_cofactors_of_a_singular_matrix_whose_null_vectors_are_graded(seed):
    assert not [note for note in campaign.entries_trial(seed) if note.startswith("MISSED")]


def test_zeros_of_a_solution_agree_however_far_their_noise_lies_below_the_floor():
    assert campaign.entries_trial(99905) == ["wrong in one pass"]
