"""One analysed pattern, many matrices."""

import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import (
    assert_slog,
    aztec_diamond,
    dimers,
    eps,
    log_dimer_count,
    log_loop_sum,
    random,
    rational_pfaffian,
    skew,
    spin_glass,
)
from running import slow

from pfaffian import NotSkewSymmetricError, _sparse, analyze


@pytest.fixture(params=[0, 32], ids=["fronts", "band"], autouse=True)
def narrow(request, monkeypatch):
    monkeypatch.setattr(_sparse, "NARROW", request.param)


@pytest.mark.parametrize("seed", [0, 1, *map(slow, range(2, 6))])
def test_parts_of_a_pattern(dtype, seed):
    rng = np.random.default_rng(seed)
    pattern = rng.random((24, 24)) < 0.35
    plan = analyze(sp.coo_array(pattern), uplo="U")
    for share in (1, 1, 0.8, 0.6, 0.4, 0):
        values = np.round(random((24, 24), dtype, rng.integers(99)) * 2.0 ** rng.integers(0, 12, (24, 24)))
        b = skew((values + (values == 0)) * pattern * (rng.random((24, 24)) < share)).astype(dtype)
        expected = complex(*rational_pfaffian(b * dtype(2**-7))) if b.any() else 0
        found = plan.pfaffian(sp.csc_array(b * dtype(2**-7)), accuracy=100 * eps(dtype))
        assert found.dtype == dtype and found == pytest.approx(expected, rel=100 * eps(dtype), abs=0)


def test_a_sweep_down_to_low_temperature():
    couplings = np.random.default_rng(0).choice([-1, 1], (2, 9, 8))
    plan = analyze(spin_glass(np.ones((9, 8)), np.ones((8, 9))))
    for beta in (0.1, 1, 10, 100):
        horizontal, vertical = np.exp(-2 * beta * couplings[0]), np.exp(-2 * beta * couplings[1].T)
        assert_slog(
            plan.slogpf(spin_glass(horizontal, vertical)), 1, log_loop_sum(horizontal, vertical), 1e-8
        )


def test_more_digits():
    diamond, log = aztec_diamond(60)
    assert_slog(analyze(diamond).slogpf(diamond), 1, log, 1e-7)


def test_stored_zeros_and_large_integers():
    plan = analyze(sp.coo_array((np.zeros(4), ([0, 2, 0, 1], [1, 3, 2, 3])), (4, 4)))
    upper = sp.coo_array(([2**60 + 1, 1, 2**60, 1], ([0, 2, 0, 1], [1, 3, 2, 3])), (4, 4))
    assert plan.pfaffian(upper, uplo="U") == pytest.approx(1)


def test_a_plan_survives_pickling():
    plan = pickle.loads(pickle.dumps(analyze(sp.tril(dimers(40)), "L")))
    assert_slog(plan.slogpf(sp.tril(dimers(40))), 1, log_dimer_count(40), 1e-10)


@pytest.mark.parametrize("n", [4, 5, 40])
def test_refusals(n):
    plan, path = analyze(sp.eye(n, k=1)), sp.eye(n, k=1) - sp.eye(n, k=-1)
    stray = sp.coo_array(([7.0, -7.0], ([0, 3], [3, 0])), (n, n))
    for b in (stray, path + stray):
        with pytest.raises(ValueError, match=r"b\[0, 3\] = 7.0 is outside"):
            plan.pfaffian(b)
    assert plan.pfaffian(path) == 1 - n % 2
    with pytest.raises(NotSkewSymmetricError):
        plan.pfaffian(abs(path))
    with pytest.raises(ValueError, match="shape"):
        plan.slogpf(sp.eye(2))
    with pytest.raises(TypeError, match="sparse"):
        plan.slogpf(path.toarray())
    assert np.isnan(plan.pfaffian(path * np.nan, check_finite=False))


def test_patterns_without_a_matching():
    star = sp.coo_array((np.ones(3), ([0, 0, 0], [1, 2, 3])), (4, 4))
    assert analyze(star, "U").pfaffian(star) == 0
    assert analyze(0 * sp.eye(2)).pfaffian(0 * sp.eye(2)) == 0
    with pytest.raises(ValueError, match="outside"):
        analyze(sp.csr_array((2, 2))).pfaffian(sp.eye(2, k=1), uplo="U")
