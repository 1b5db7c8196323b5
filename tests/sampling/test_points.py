"""sample_points, against Fock space and against enumeration."""

import itertools
import logging
from functools import reduce

import numpy as np
import pytest
import scipy.stats
from oracles import DTYPES, blocks, eps, expansion, is_complex, random, skew
from threadpoolctl import threadpool_limits

from pfaffian import NotSkewSymmetricError, sample_points


def kernel_of(covariance):
    return (blocks(np.ones(len(covariance) // 2)) + covariance) / 2


def pure_state(modes, seed=0):
    """Its covariance matrix, and the parity of its number of empty modes."""
    q = np.linalg.qr(random((2 * modes, 2 * modes), seed=seed))[0]
    return skew(q @ blocks(np.ones(modes)) @ q.T), np.linalg.det(q) < 0


def in_fock_space(modes, beta):
    """The covariance matrix of a thermal state, and the chance of each outcome."""
    x, y, z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
    majoranas = np.array(
        [
            reduce(np.kron, [z] * k + [own, np.eye(2 ** (modes - 1 - k))])
            for k in range(modes)
            for own in (x, y)
        ]
    )
    pairs = 1j * majoranas[:, None] @ majoranas
    energies, states = np.linalg.eigh(np.tensordot(skew(random((2 * modes,) * 2)), pairs, 2))
    density = states * scipy.special.softmax(-beta * energies) @ states.conj().T
    return skew(np.einsum("ijkl,lk", pairs, density).real), density.diagonal().real


def p_value(points, chances):
    counts = np.bincount(points @ 2 ** np.arange(points.shape[1])[::-1], minlength=len(chances))
    possible = chances > 1e-12
    assert not counts[~possible].any()
    return scipy.stats.chisquare(counts[possible], chances[possible] / chances.sum() * len(points)).pvalue


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("beta", [0.1, 1000])
def test_outcomes_of_a_gaussian_state(beta, dtype):
    covariance, chances = in_fock_space(4, beta)
    # Opposite phases for the two rows of a point change no minor.
    gauge = np.exp(np.outer(range(4), [1j, -1j]).ravel()) if is_complex(dtype) else np.ones(8)
    kernel = (kernel_of(covariance) * np.outer(gauge, gauge)).astype(dtype)
    points, logs = sample_points(kernel, 100000, rng=1)
    assert p_value(points, chances) > 1e-3
    np.testing.assert_allclose(np.exp(logs), chances[points @ [8, 4, 2, 1]], atol=30 * eps(dtype))


def test_that_test_fails_a_slightly_wrong_sampler():
    covariance, chances = in_fock_space(4, 0.3)
    assert p_value(sample_points(kernel_of(0.97 * covariance), 100000, rng=1)[0], chances) < 1e-6


def test_a_determinantal_process_that_is_not_symmetric():
    """Inclusion and exclusion turn the minors into the chance of each outcome."""
    weights = np.eye(4) + skew(random((4, 4)))
    upper = np.kron(weights @ np.linalg.inv(np.eye(4) + weights), [[0, 1], [0, 0]])
    kernel, outcomes = upper - upper.T, np.array(list(itertools.product([0, 1], repeat=4)))
    minors = [
        expansion(kernel[np.ix_(rows, rows)]) for rows in (np.flatnonzero(s.repeat(2)) for s in outcomes)
    ]
    signs = (outcomes[:, None] <= outcomes).all(2) * (-1) ** abs(outcomes[:, None] - outcomes).sum(2)
    assert p_value(sample_points(kernel, 50000, rng=2)[0], signs @ minors) > 1e-3


@pytest.mark.kernels
@pytest.mark.parametrize("modes", [25, 90, 170])
def test_a_large_pure_state(modes):
    covariance, is_odd = pure_state(modes)
    points, logs = sample_points(kernel_of(covariance), 400, rng=3)
    assert ((~points).sum(axis=1) % 2 == is_odd).all()
    means = kernel_of(covariance).diagonal(1)[::2]
    assert abs((points.mean(axis=0) - means) / np.sqrt(means * (1 - means) / 400)).max() < 4.5
    outcome = (covariance + blocks(2.0 * points[0] - 1)) / 2
    assert logs[0] == pytest.approx(np.linalg.slogdet(outcome)[1] / 2)


@pytest.mark.parametrize("modes", [10, 150])
def test_one_seed_on_any_number_of_threads(modes):
    kernel = kernel_of(pure_state(modes)[0])
    with threadpool_limits(1):
        alone = sample_points(kernel, 20000 // modes, rng=4)
    np.testing.assert_equal(sample_points(kernel, 20000 // modes, rng=np.random.default_rng(4)), alone)
    np.testing.assert_equal(sample_points(np.triu(kernel), rng=4, uplo="U"), (alone[0][0], alone[1][0]))


@pytest.mark.parametrize("chance", [-1e-6, 1.001, 0.5 + 0.01j])
def test_a_bad_chance_names_its_point(chance):
    with pytest.raises(ValueError, match="chance of point 2"):
        sample_points(blocks([0.5, 1, chance, 0.5]), 3)


def test_shapes_and_refusals():
    assert sample_points(blocks([1 + 1e-15, -1e-15]))[0].tolist() == [True, False]
    assert [x.shape for x in sample_points(blocks([0.5] * 3), 0)] == [(0, 3), (0,)]
    assert [x.shape for x in sample_points(np.zeros((0, 0)), 2)] == [(2, 0), (2,)]
    for kernel, size, error in [
        (np.zeros((3, 3)), 1, ValueError),
        (np.ones((2, 2)), 0, NotSkewSymmetricError),
        (blocks([np.nan]), 1, ValueError),
        (np.zeros((2, 2, 2)), 1, np.linalg.LinAlgError),
        (blocks([0.5]), -1, ValueError),
        (blocks([0.5]), 1.5, TypeError),
    ]:
        with pytest.raises(error):
            sample_points(kernel, size)


def test_a_long_draw_reports_its_progress(caplog):
    with caplog.at_level(logging.INFO, "pfaffian"):
        sample_points(blocks([0.5] * 4), 300000)
    assert len(caplog.messages) > 1
    assert caplog.messages[-1] == "300000 of 300000 samples are drawn"
