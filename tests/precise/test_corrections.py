"""Doubtful first passes that are corrected, on matrices from physics.

Two doubles would give the same answers, only more slowly. The log shows whether they ran.
"""

import logging
import math

import corrected
import numpy as np
import pytest
from oracles import DOUBLES, assert_slog, blocks, random, random_skew, refined_solution, skew
from running import slow
from threadpoolctl import threadpool_limits

from pfaffian import cofactors, inv, pfaffian_exact, schur_complement, slogpf, solve

pytestmark = pytest.mark.kernels


def exactly(a):
    """The sign and logarithm for real entries as stored, from integers."""
    power = 53 - math.frexp(abs(a[a != 0]).min())[1]
    value = pfaffian_exact([[int(x) for x in row] for row in np.ldexp(a, power).tolist()])
    return (1 if value > 0 else -1), math.log(abs(value)) - len(a) // 2 * power * math.log(2)


LEVELS = {
    "a zero mode": lambda m: np.r_[np.ones(m - 1), 1e-17],
    "three levels": lambda m: np.r_[np.ones(m - 3), 1e-7, 1e-11, 1e-17],
    "four equal levels": lambda m: np.r_[np.ones(m - 4), np.full(4, 1e-13)],
    "condition 1e6": lambda m: np.logspace(0, -6, m),
    "condition 1e8": lambda m: np.logspace(0, -8, m),
    "condition 1e12": lambda m: np.logspace(0, -12, m),
}


def matrix(kind, n, dtype=float):
    return corrected.with_levels(np.random.default_rng(n), LEVELS[kind](n // 2), dtype is np.complex128)


def overlap(n):
    """Partial pivoting gives it a triangular factor with huge entries."""
    rng, one = np.random.default_rng(n), np.eye(n // 2)
    levels = np.minimum(np.logspace(9, -27, n // 4), 1e6)
    left, right = (corrected.with_levels(rng, levels, False) for _ in range(2))
    return np.block([[left, -one], [one, -right]])


def test_an_overlap_against_integers():
    a = overlap(120)
    assert_slog(slogpf(a), *exactly(a), 1e-8)


@pytest.mark.parametrize("kind", LEVELS)
@pytest.mark.parametrize("n", [22, 70, slow(270)])
def test_values_against_integers(kind, n):
    a = matrix(kind, n)
    sign, logabs = exactly(a)
    for options in {}, {"uplo": "L"}, {"method": "aitken"}, {"overwrite_a": True}:
        assert_slog(slogpf(a.copy(), **options), sign, logabs, 1e-8)
    # Powers of two and of i change no digit.
    rng = np.random.default_rng(0)
    gauge = 1j ** rng.integers(4, size=n) * 2.0 ** rng.integers(-40, 40, n)
    turn = np.prod(gauge / abs(gauge))
    assert_slog(slogpf(a * np.outer(gauge, gauge)), sign * turn, logabs + np.log(abs(gauge)).sum(), 1e-8)


@pytest.mark.parametrize("kind", ["three levels", "condition 1e12"])
@pytest.mark.parametrize("dtype", DOUBLES)
def test_threads_change_no_digit_of_a_correction(kind, dtype):
    a, found = matrix(kind, 250, dtype), []
    for threads in 1, 2:
        with threadpool_limits(threads):
            found.append(slogpf(a))
    assert found[0] == found[1]
    assert_slog(found[0], *slogpf(a, accuracy=1e-15), 1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["a zero mode", "three levels", "condition 1e8", "overlap"])
def test_no_more_digits_are_needed(kind, caplog):
    a = overlap(1000) if kind == "overlap" else matrix(kind, 1000)
    with caplog.at_level(logging.INFO, "pfaffian"):
        found = slogpf(a)
        assert not caplog.records
        assert_slog(found, *slogpf(a, accuracy=1e-15), 1e-8)
        assert caplog.records


def assert_promise(found, expected, floors, accuracy=1e-8):
    assert (abs(found - expected) <= accuracy * np.maximum(abs(expected), floors)).all()


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("lowest", [4, 8, 10])
def test_inverses_and_solutions(lowest, dtype):
    """More columns than one block holds, against the ones from long arithmetic."""
    a = corrected.with_levels(np.random.default_rng(0), np.logspace(0, -lowest, 55), dtype is np.complex128)
    floors, b = abs(a).max(1) ** -0.5, random((110, 101), dtype)
    x, expected = inv(a), inv(a, accuracy=5e-16)
    assert not (x + x.T).any()
    assert_promise(x, expected, np.outer(floors, floors))
    assert_promise(solve(a, b), solve(a, b, accuracy=5e-16), np.outer(floors, (abs(b).T * floors).max(1)))
    # A first pass that is right is left as it is.
    assert np.array_equal(x, inv(a, accuracy=np.inf)) == (lowest == 4)


@pytest.mark.parametrize("dtype", DOUBLES)
def test_a_corrected_inverse_against_an_independent_one(dtype):
    a = random_skew(100, dtype) / 10 + blocks(np.full(50, 3.0))
    assert_promise(inv(a, accuracy=1e-15), refined_solution(a, np.eye(100)), 1 / 3, 2e-15)


def test_cofactors_take_their_value_from_a_correction():
    a = matrix("condition 1e8", 24) * 128
    sign, logabs = exactly(a)
    assert_promise(cofactors(a) / (sign * math.exp(logabs)), inv(a, accuracy=5e-16).T, 1 / abs(a).max())


@pytest.mark.parametrize("digits", range(6, 13))
def test_a_corrected_inverse_has_a_small_residual(digits):
    for levels in np.logspace(0, -digits, 30), np.r_[np.ones(29), 10.0**-digits]:
        a = corrected.with_levels(np.random.default_rng(digits), levels, False)
        x = inv(a)
        assert abs(a @ x - np.eye(60)).max() < 1e-14 * (abs(a) @ abs(x)).max()


@pytest.mark.parametrize("level", [1, 1e-3, 1e-5])
def test_the_complement_of_a_block_with_a_small_level(level):
    a = random_skew(120) / 8
    a[:60, :60] = corrected.with_levels(np.random.default_rng(0), np.r_[np.ones(29), level], False)
    assert_promise(schur_complement(a, 60), schur_complement(a, 60, accuracy=5e-16), abs(a).max())


@pytest.mark.parametrize("dtype", [np.float32, np.complex64])
@pytest.mark.parametrize("n", [30, 64])
def test_the_corner_of_single_lanes_sees_a_small_level(n, dtype):
    rng = np.random.default_rng(n)
    levels = [np.r_[np.ones(n // 2 - 1), level] for level in np.logspace(0, -9, 160)]
    stack = skew(np.array([corrected.with_levels(rng, x, dtype is np.complex64) for x in levels], dtype))
    signs, logs = slogpf(stack.astype(complex))
    errors = [
        abs(s / signs * np.exp(x - logs) - 1) for s, x in (slogpf(stack), slogpf(stack, accuracy=np.inf))
    ]
    assert errors[0].max() <= 0.1 < errors[1].max()
