"""Samples of the campaign's hunts, and matrices on which two wrong runs can agree."""

import math

import campaign
import levels
import margins
import numpy as np
import pytest
import small
import walks
from oracles import assert_slog, dilute_move, expansion, skew
from running import slow

from pfaffian import Updater, cofactors, inv, minors, schur_complement


def misses(notes):
    return [note for note in notes if note.startswith("MISSED")]


@pytest.mark.parametrize("seed", [*range(6), *map(slow, range(6, 30))])
def test_small_matrices(seed):
    assert misses(small.trial(seed, 40)) == []


def test_the_exact_answers_of_small_matrices():
    batch = small.Batch(0, 20)
    batch.t[:] = 0.5
    mantissas, logs = batch.minor(range(batch.n))
    expected = [expansion(a) for a in skew(batch.units * 0.5**batch.powers)]
    np.testing.assert_allclose(mantissas * np.exp(logs), expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("trial", "count"),
    [
        (campaign.clusters_trial, 8),
        (campaign.corrected_trial, 25),
        (campaign.leading_trial, 48),
        (walks.trial, 6),
        (levels.trial, 40),
    ],
)
@pytest.mark.parametrize("part", [1, *map(slow, range(2, 5))])
def test_other_hunts(trial, count, part):
    assert misses(note for seed in range(part * count, (part + 1) * count) for note in trial(seed)) == []


def from_upper(*rows):
    upper = np.zeros((len(rows) + 1,) * 2)
    upper[np.triu_indices(len(upper), 1)] = np.concatenate(rows)
    return skew(upper)


def weak_links(t):
    upper = np.kron(np.eye(4), np.ones((3, 3)))
    upper[2::3, 2::3] = t * from_upper([4, 3, 3], [-3, 3], [1])
    return skew(upper) + 0j, -14 * t**2


def tied_pivots(t):
    rows = [0, -1, 0, t, 1, -t, 0], [-1, -t, -1, 0, 0, -1], [0, t, 1, -t, 0], [1, 0, 1, 0], [0, -1, 0]
    return from_upper(*rows, [0, 0], [-t]), t


def narrow_band(t):
    return from_upper([-t, 1, 0, -1, 0], [0, 1, 0, 1], [0, -1, 1], [0, -t], [-1]), t**2


DECEIVING = {"weak links": weak_links(1e-100), "tied pivots": tied_pivots(1e-92), "band": narrow_band(1e-20)}


@pytest.mark.kernels
@pytest.mark.parametrize("name", DECEIVING)
def test_runs_that_lose_the_same_terms(name):
    a, value = DECEIVING[name]
    for route, slogpf in campaign.ROUTES.items():
        assert_slog(tuple(slogpf(a, True, None)), np.sign(value), math.log(abs(value)), 1e-8, route)
    assert minors(a, range(len(a))) == pytest.approx(value, rel=1e-8, abs=0)
    assert cofactors(a) == pytest.approx(-value * inv(a), rel=1e-7, abs=1e-7 * abs(value))


@pytest.mark.kernels
def test_a_singular_band_of_units():
    a = from_upper([1, 0, -1, -1, 0], [-1, 0, 0, -1], [1, 0, 0], [1, 1], [1])
    assert [route(a, False, None) for route in campaign.ROUTES.values()] == [0] * len(campaign.ROUTES)


@pytest.mark.parametrize("shape", [(), (3,)])
def test_the_logarithm_of_an_updater_is_checked(shape):
    a, row = dilute_move()
    walkers = Updater(np.broadcast_to(a, shape + a.shape))
    walkers.propose(16, np.broadcast_to(row, shape + row.shape))
    walkers.accept()
    assert_slog(walkers.slogpf(), 1, -62, 1e-8)


def test_a_subnormal_cofactor(dtype):
    least = np.finfo(dtype).smallest_subnormal
    assert cofactors(np.diag([least, 0, 0], 1).astype(dtype), uplo="U")[2, 3] == least


def test_an_empty_complement_needs_a_regular_block(dtype, accuracy):
    with pytest.raises(np.linalg.LinAlgError, match=r"[Ss]ingular"):
        schur_complement(np.zeros((4, 4), dtype), 4, accuracy=accuracy)


@pytest.mark.parametrize(
    "case", [case for case in margins.cases() if "1/1 " not in case[0]], ids=lambda case: case[0]
)
def test_chance_beats_a_margin_only_when_it_is_cut(case):
    _, margin, simulation = case
    assert (
        margins.chance(margin, simulation, 2000) == 0 < margins.chance(min(margin / 10, 1), simulation, 2000)
    )
