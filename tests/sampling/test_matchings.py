"""sample_matchings, against enumeration and against the probabilities of single edges."""

import logging
from collections import Counter

import numpy as np
import pytest
import scipy.sparse as sp
import scipy.stats
from oracles import aztec_diamond, dimers, log_dimer_count
from threadpoolctl import threadpool_limits

from pfaffian import NotSkewSymmetricError, _sparse, sample_matchings, selected_inv, slogpf


def weighted(a, decades, seed=0):
    upper = sp.triu(a, format="csr")
    upper.data = upper.data * 10 ** (decades * np.random.default_rng(seed).uniform(-0.5, 0.5, upper.nnz))
    return sp.csr_array(upper - upper.T)


def shuffled(a):
    order = np.random.default_rng(0).permutation(a.shape[0])
    return a[order][:, order]


def triangles(rows, columns):
    """A triangular lattice, which is not bipartite."""
    across, down = sp.eye(columns, k=1), sp.eye(rows, k=1)
    signs = sp.diags((-1.0) ** np.arange(columns))
    upper = sp.kron(sp.eye(rows), across) + sp.kron(down, signs) + sp.kron(down, signs @ across)
    upper = sp.csr_array(upper)
    upper.eliminate_zeros()
    return upper - upper.T


def with_phases(length):
    """Kasteleyn's other choice: i on the vertical edges of a bipartite board."""
    step = sp.eye(length, k=1) + sp.eye(length, k=-1)
    board = sp.kron(sp.eye(length), step) + 1j * sp.kron(step, sp.eye(length))
    return sp.csr_array(sp.diags((-1.0) ** np.indices((length, length)).sum(0).ravel()) @ board)


def enumerated(weights, partners=None):
    """Every perfect matching, with its weight."""
    partners = partners or (-1,) * len(weights)
    if -1 not in partners:
        yield partners, 1.0
        return
    i = partners.index(-1)
    for j in np.flatnonzero(weights[i]):
        if partners[j] < 0:
            more = tuple(j if k == i else i if k == j else p for k, p in enumerate(partners))
            yield from ((whole, weight * weights[i, j]) for whole, weight in enumerated(weights, more))


def p_value(partners, chances):
    """The rare matchings count as one outcome."""
    counts = Counter(map(tuple, partners))
    assert set(counts) <= set(chances)
    expected, seen = np.array([(len(partners) * p, counts[matching]) for matching, p in chances.items()]).T
    bins = np.unique(np.where(expected < 5, -1, np.arange(len(seen))), return_inverse=True)[1]
    return scipy.stats.chisquare(np.bincount(bins, seen), np.bincount(bins, expected)).pvalue


def chances_of(a):
    weights = dict(enumerated(abs(a.toarray())))
    total = sum(weights.values())
    return {matching: weight / total for matching, weight in weights.items()}


def assert_probabilities(a, partners, logs, log_pfaffian):
    rows = np.arange(a.shape[0])
    for matching, log in zip(partners, logs, strict=True):
        np.testing.assert_array_equal(matching[matching], rows)
        assert log == pytest.approx(np.log(abs(a[rows, matching])).sum() / 2 - log_pfaffian, abs=1e-6)


SMALL = {
    "board": weighted(dimers(4), 1),
    "board of many fronts": shuffled(weighted(dimers(6), 3)),
    "triangles": shuffled(weighted(triangles(4, 6), 2)),
    "phases": with_phases(4),
    "diamond": aztec_diamond(3)[0].astype(int),
    "two parts": sp.block_diag([triangles(2, 4), dimers(2)], "csr").astype(np.float32),
}


@pytest.mark.parametrize("name", SMALL)
def test_against_enumeration(name):
    chances = chances_of(SMALL[name].astype(complex))
    partners, logs = sample_matchings(SMALL[name], 4000, rng=0)
    assert p_value(partners, chances) > 1e-3
    np.testing.assert_allclose(np.exp(logs), [chances[tuple(x)] for x in partners], rtol=1e-8)


def test_that_test_fails_a_slightly_wrong_sampler():
    partners, _ = sample_matchings(weighted(SMALL["board"], 0.1, seed=1), 10000, rng=0)
    assert p_value(partners, chances_of(SMALL["board"])) < 1e-3


def test_a_full_matrix():
    upper = np.array([[0, 1, -2, 3], [0, 0, 1, 2], [0, 0, 0, 2], [0, 0, 0, 0]])
    partners, _ = sample_matchings(upper, 9000, rng=0, uplo="U")
    assert p_value(partners, chances_of(sp.csr_array(upper - upper.T))) > 1e-3


@pytest.mark.kernels
@pytest.mark.parametrize(
    "a",
    [
        dimers(16),
        weighted(triangles(14, 14), 3),
        weighted(dimers(12), 50),
        pytest.param(aztec_diamond(24)[0], marks=pytest.mark.slow),
        pytest.param(weighted(with_phases(20), 12), marks=pytest.mark.slow),
    ],
)
def test_against_the_chances_of_the_edges(a):
    partners, logs = sample_matchings(a, 300, rng=1)
    assert_probabilities(a, partners[:5], logs[:5], slogpf(a).logabspf)
    edges = sp.coo_array(a.multiply(selected_inv(a).T))
    counts, chances = (partners[:, edges.row] == edges.col).sum(axis=0), edges.data.real.clip(0, 1)
    tails = scipy.stats.binom.cdf(counts, 300, chances), scipy.stats.binom.sf(counts - 1, 300, chances)
    assert np.min(tails) > 1e-6


@pytest.mark.parametrize("order", [56, pytest.param(100, marks=pytest.mark.slow)])
def test_the_aztec_diamond_has_frozen_corners(order, caplog):
    a, log_count = aztec_diamond(order)
    with caplog.at_level(logging.INFO, "pfaffian"):
        partners, log = sample_matchings(a, rng=2)
    assert any(" 106 bits" in message for message in caplog.messages)
    assert_probabilities(a, [partners], [log], log_count)
    # The top rows have 2, 4, 6, ... cells, and only horizontal dominoes.
    np.testing.assert_array_equal(partners[:30], np.arange(30) ^ 1)


@pytest.mark.parametrize("length", [32, pytest.param(64, marks=pytest.mark.slow)])
def test_fifty_orders_of_magnitude(length):
    a = weighted(dimers(length), 50)
    assert_probabilities(a, *sample_matchings(a, 3, rng=3), slogpf(a).logabspf)


def test_a_large_board():
    assert_probabilities(dimers(100), *sample_matchings(dimers(100), 1, rng=4), log_dimer_count(100))


def test_one_seed_on_any_number_of_threads_and_in_any_format():
    a = weighted(dimers(10), 20)
    with threadpool_limits(1):
        alone = sample_matchings(a, 40, rng=5)
    np.testing.assert_equal(sample_matchings(a, 40, rng=5), alone)
    np.testing.assert_equal(sample_matchings(a.toarray(), 40, rng=5), alone)
    np.testing.assert_equal(sample_matchings(np.tril(a.toarray()), rng=5, uplo="L")[0], alone[0][0])


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("edges", [[(0, 1), (0, 2), (0, 3)], [(0, 1), (1, 2)], [(0, 7)]])
def test_no_matching(edges, form):
    upper = np.zeros((np.max(edges) + 1,) * 2)
    upper[tuple(np.transpose(edges))] = 1
    with pytest.raises(np.linalg.LinAlgError, match="no perfect matching"):
        sample_matchings(form(upper), uplo="U")


@pytest.mark.parametrize("decades", [0, 1])
@pytest.mark.parametrize("phase", [1, 1j])
def test_signs_that_are_not_kasteleyns(decades, phase):
    upper = abs(weighted(dimers(6), decades)).toarray() * np.where(np.eye(36, k=1), phase**0.5, 1)
    with pytest.raises(ValueError, match="not Kasteleyn's"):
        sample_matchings(upper, 20, rng=0, uplo="U")


def test_the_limit_on_work_is_never_silent(monkeypatch):
    monkeypatch.setattr(_sparse, "WORK", 1.0)
    with pytest.raises((RuntimeWarning, np.linalg.LinAlgError), match="limit on digits or work"):
        sample_matchings(aztec_diamond(64)[0], rng=0)


def test_shapes_and_refusals():
    assert [x.shape for x in sample_matchings(dimers(2), 0)] == [(0, 4), (0,)]
    assert [x.shape for x in sample_matchings(np.zeros((0, 0)), 2)] == [(2, 0), (2,)]
    for form in np.asarray, sp.csr_array:
        with pytest.raises(NotSkewSymmetricError):
            sample_matchings(form(np.ones((2, 2))))
        with pytest.raises(ValueError, match="finite"):
            sample_matchings(form([[0, np.inf], [-np.inf, 0]]))
