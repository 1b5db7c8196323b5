"""The promise of `accuracy`: the Pfaffian of the entries as stored, or a warning."""

import logging
import math
from fractions import Fraction

import campaign
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from oracles import (
    assert_slog,
    aztec_diamond,
    band_storage,
    blocks,
    eps,
    expansion,
    is_complex,
    log_loop_sum,
    random_skew,
    rational_pfaffian,
    skew,
    spin_glass,
    tridiagonal,
)
from running import run_python, slow
from threadpoolctl import threadpool_limits

from pfaffian import _sparse, pfaffian, pfaffian_banded, slogpf, slogpf_banded

pytestmark = pytest.mark.kernels


@pytest.fixture(params=campaign.ROUTES)
def route(request):
    """slogpf by one of the ways to it."""
    return lambda a, accuracy=None: tuple(campaign.ROUTES[request.param](a, True, accuracy))


def default(dtype):
    return 0.1 if eps(dtype) > 1e-10 else 1e-8


def test_the_oracle_against_expansion():
    a = np.round(9 * random_skew(8, complex)) / 4
    a[0, 1] = a[1, 0] = 0
    assert complex(*rational_pfaffian(a)) == expansion(a)


@pytest.mark.parametrize("part", [0, *map(slow, range(1, 10))])
def test_a_part_of_the_campaign(part):
    """Each has every family on every route."""
    count = len(campaign.FAMILIES) * len(campaign.ROUTES)
    notes = [note for seed in range(part * count, (part + 1) * count) for note in campaign.trial(seed)]
    assert [note for note in notes if note.startswith("MISSED")] == []
    assert notes.count("wrong in one pass") > count / 4


@pytest.mark.parametrize("family", campaign.FAMILIES)
def test_the_estimate_in_the_widest_lanes(family):
    """Its margin is lowest there."""
    for seed in range(6):
        assert not campaign.misses_in_wide_lanes(np.random.default_rng(seed), family)


@pytest.mark.parametrize("seed", [10306, 12046, 22630, 49735, 51643, 66778, 75570, 87694])
def test_probes_that_grow_huge_and_cancel(seed):
    assert [note for note in campaign.trial(seed) if note.startswith("MISSED")] == []


@pytest.mark.parametrize(("order", "dtype"), [(60, np.float32), slow(70, complex), (90, float)])
def test_aztec_diamond(order, dtype):
    a, log = aztec_diamond(order)
    assert abs(slogpf(a.astype(dtype), accuracy=np.inf).logabspf - log) > default(dtype)
    assert_slog(slogpf(a.astype(dtype)), 1, log, default(dtype))


def test_spin_glass(route):
    horizontal, vertical = np.exp(20.0 * np.random.default_rng(1).choice([-1, 1], (2, 9, 8)))
    a = spin_glass(horizontal, vertical.T).toarray()
    assert_slog(route(a), 1, log_loop_sum(horizontal, vertical.T), 1e-8)


@pytest.mark.parametrize("sites", [8, 22, 151])
def test_a_pivot_that_underflows(route, dtype, sites):
    field, order = dtype(2.0**-7), np.arange(2 * sites) ^ 1
    a = tridiagonal(np.where(np.arange(2 * sites - 1) % 2, 1, field).astype(dtype))[np.ix_(order, order)]
    assert_slog(route(a), (-1) ** sites, -7 * sites * math.log(2), default(dtype))


def test_exponents_do_not_run_out():
    ab = np.zeros((3, 2 * 10**5))
    ab[1, ::2], ab[1, 1::2], ab[2, ::2] = -1e-300, 1e300, 1e300
    # Odd rows meet only even ones, which leaves a single perfect matching.
    assert_slog(slogpf_banded(ab, lower=True), 1, 10**5 * math.log(1e-300), 1e-6)


@pytest.mark.parametrize("n", [4, 8, 40])
def test_singular_integers(route, dtype, n):
    real, imaginary = np.random.default_rng(0).integers(-9, 10, (2, n, n - 2))
    b = real + 1j * imaginary if is_complex(dtype) else real
    assert route((b @ blocks(np.ones(n // 2 - 1)) @ b.T).astype(dtype)) == (0, -np.inf)


def test_a_sector_of_dimers_on_a_torus(route):
    ring = np.roll(np.eye(6), 1, axis=1)
    upper = np.kron(np.eye(6), ring) + np.kron(ring, np.diag((-1.0) ** np.arange(6)))
    assert route(0.3 * (upper - upper.T)) == (0, -np.inf)


@pytest.mark.slow
def test_a_repeated_row_far_away():
    rows = [*range(1099), 75]
    assert slogpf(random_skew(1100)[np.ix_(rows, rows)]) == (0, -np.inf)


def test_cancellation_is_no_zero(route):
    """1 - 1 + tiny, with the tiny term added on the way."""
    a = skew(np.array([[0, 1, 1, 2.0**-600], [0, 0, 2.0**-600, 1], [0, 0, 0, 1], [0, 0, 0, 0]]))
    assert_slog(route(a), 1, -1200 * math.log(2), 1e-8)


def motzkin(n):
    """As lists of integers, and the Pfaffian."""
    m = [1, 1]
    for k in range(2, 2 * n):
        m.append(((2 * k + 1) * m[-1] + (3 * k - 3) * m[-2]) // (k + 2))
    return [[(j - i) * m[i + j - 1] for j in range(n)] for i in range(n)], math.prod(range(1, 2 * n, 4))


@pytest.mark.parametrize("n", [20, 22])
def test_integers_are_not_rounded(route, n):
    rows, value = motzkin(n)
    assert_slog(route(np.array(rows, np.int64)), 1, math.log(value), 1e-8)


@pytest.mark.parametrize("n", [22, 24, 40])
def test_lists_of_large_integers(n):
    rows, value = motzkin(n)
    assert pfaffian(rows) == pytest.approx(value, rel=1e-8)
    assert_slog(slogpf(rows), 1, math.log(value), 1e-8)
    ab = band_storage(np.array(rows, object), n - 1, False).tolist()
    assert pfaffian_banded(ab) == pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize("other", [0, 0.5, 1j])
def test_integers_that_numpy_would_round(other):
    big = 2**63
    upper = [[0, big + 1, big, other], [0, 0, 1, 1], [0, 0, 0, 1], [-1, 0, 0, 0]]
    assert pfaffian(upper, uplo="U") == pytest.approx(1 + other)
    assert pfaffian([[upper] * 3] * 3, uplo="U") == pytest.approx(np.full((3, 3), 1 + other))


def test_unsigned_integers():
    upper = np.array([[0, 2**64 - 1, 2**64 - 2, 0], [0, 0, 1, 1], [0, 0, 0, 1], [0, 0, 0, 0]], np.uint64)
    assert pfaffian(upper, uplo="U") == pytest.approx(1)


def test_duplicates_of_large_integers_are_summed_exactly():
    places = [0, 0, 0, 0, 1, 2], [1, 1, 1, 2, 3, 3]
    a = sp.coo_array(([2**52, 2**52, 1, 2**53, 1, 1], places), (4, 4))
    assert pfaffian(a, uplo="U") == pytest.approx(1)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("uplo", [None, "U", "L"])
def test_overwriting_keeps_enough_for_a_second_look(order, uplo, method):
    rows, value = motzkin(16)
    a = np.array(scipy.linalg.block_diag(blocks(np.ones(125)), np.array(rows, float)), order=order)
    a = {None: a, "U": np.triu(a), "L": np.tril(a)}[uplo].copy(order)
    assert pfaffian(a, uplo=uplo, method=method, overwrite_a=True) == pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize("accuracy", [1e-4, 1e-12, 5e-16])
def test_any_accuracy_can_be_asked_for(accuracy):
    x = np.arange(1.0, 15)
    a = (x - x[:, None]) / (x + x[:, None])
    assert abs(Fraction(pfaffian(a, accuracy=accuracy)) / rational_pfaffian(a)[0] - 1) <= accuracy


@pytest.mark.parametrize("shape", [(), (3,), (20,)])
@pytest.mark.parametrize("n", [6, 70])
def test_a_matrix_that_passes_is_left_as_it_is(dtype, method, shape, n):
    a = random_skew(n, dtype, stack=shape) + blocks(np.full(n // 2, 30, dtype))
    np.testing.assert_array_equal(slogpf(a, method=method), slogpf(a, method=method, accuracy=np.inf))


def test_an_accuracy_finer_than_the_type_warns(route, dtype):
    with pytest.warns(RuntimeWarning, match=r"relative error may be \de-(07|16)"):
        found = route(skew(np.ones((6, 6), dtype)), eps(dtype) / 10)
    assert_slog(found, 1, 0, 2 * eps(dtype))


def test_a_subnormal_value_warns_only_if_it_loses_digits():
    assert pfaffian(blocks([2.0**-535, 2.0**-535])) == 2.0**-1070
    with pytest.warns(RuntimeWarning, match="slogpf"):
        pfaffian(blocks([2.0**-535 / 3, 2.0**-535]))


def unimodular_band(sites):
    """Its Pfaffian is 1, and every site costs 52 bits."""
    ab = np.zeros((4, 2 * sites))
    ab[1, ::2], ab[1, 0], ab[1, 1::2], ab[3, ::2] = -(2.0**52 + 1), -1, 2.0**26, -(2.0**26)
    return ab


def test_the_limit_on_digits():
    assert pfaffian_banded(unimodular_band(300), lower=True) == pytest.approx(1, rel=1e-8)
    with pytest.warns(RuntimeWarning, match="not even its sign") as caught:
        slogpf_banded(unimodular_band(700), lower=True)
    assert caught[0].filename == __file__


def test_the_limit_on_work(monkeypatch):
    lower = np.eye(20) + np.tril(np.random.default_rng(0).integers(-(2**20), 2**20, (20, 20)), -1)
    a = sp.csr_array(lower @ blocks(np.ones(10)) @ lower.T)
    monkeypatch.setattr(_sparse, "NARROW", 0)
    assert pfaffian(a) == pytest.approx(1, rel=1e-8)
    for work in 0, 1e5:
        monkeypatch.setattr(_sparse, "WORK", work)
        with pytest.warns(RuntimeWarning, match="not even its sign.*limit on digits or work"):
            assert np.isfinite(slogpf(a).logabspf)


@pytest.mark.parametrize("zero", [0.0, 0j])
def test_a_list_with_floats_and_long_integers(zero):
    big = 2**70
    a = [[zero, big + 1, big, 0], [0, zero, 0, big], [0, 0, zero, big - 1], [0, 0, 0, zero]]
    found = pfaffian(a, uplo="U")
    assert (found, found.dtype) == (-1, type(zero))


@pytest.mark.parametrize("scale", [2.0**-1070, 1, 2.0**900])
@pytest.mark.parametrize("unit", [1, 1j, 2 - 1j])
def test_zero_is_told_from_nearly_zero(scale, unit):
    """Row 0 is row 1 times the unit, but for one entry."""
    rows = np.r_[0, 0:9]
    weights = np.r_[unit, np.ones(9)]
    a = skew(np.random.default_rng(0).integers(-3, 4, (9, 9)))[np.ix_(rows, rows)] * np.outer(
        weights, weights
    )
    assert tuple(slogpf(a * scale)) == (0, -np.inf)
    a = a * max(scale, 2.0**-900)
    a[0, 1] = 2.0**-1074
    sign, logabs = slogpf(a[2:, 2:])
    assert_slog(slogpf(a, uplo="U"), sign, logabs - 1074 * math.log(2), 1e-8)


def test_threads_change_nothing_in_a_refinement():
    x, y = np.random.default_rng(0).standard_normal((2, 200, 99))
    a, results = skew(x @ y.T - y @ x.T), []
    for limit in 1, 2:
        with threadpool_limits(limit):
            results.append(slogpf(a, accuracy=1e-15))
    assert results[0] == results[1]


@pytest.mark.parametrize("uplo", ["L", "U"])
def test_the_measurement_clears_a_large_matrix(uplo, dtype):
    """Threads sum its columns apart. If they lost one, more digits would give other bits."""
    a, accuracy = random_skew(530, dtype), 0.1 if eps(dtype) > 1e-10 else 1e-10
    assert slogpf(a, uplo=uplo, accuracy=accuracy) == slogpf(a, uplo=uplo, accuracy=np.inf)


def test_long_refinements_are_logged(caplog):
    with caplog.at_level(logging.INFO, "pfaffian"):
        slogpf(random_skew(200))
        slogpf(np.array(motzkin(12)[0]))
        assert not caplog.records
        slogpf_banded(unimodular_band(300), lower=True)
    assert caplog.messages[0].endswith("bits: no digit is sure")
    assert "bits: relative error" in caplog.messages[-1]


@pytest.mark.parametrize("stack", [(), (8,)])
def test_ctrl_c_ends_a_refinement(stack):
    run_python(f"""
import logging, os, signal, threading, numpy as np, pfaffian
# A background job inherits SIGINT as ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
n = 256 if {stack} else 600
lower = np.eye(n) + np.tril(np.random.default_rng(0).integers(-2**20, 2**20, (n, n)), -1)
a = lower @ np.kron(np.eye(n // 2), [[0, 1], [-1, 0]]) @ lower.T
steps = []
class Interrupt(logging.Handler):
    def emit(self, record):
        steps.append(record)
        if len(steps) == 1:
            threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
logging.basicConfig(level=logging.INFO, handlers=[Interrupt()])
try:
    pfaffian.slogpf(np.broadcast_to(a, {stack} + a.shape))
except KeyboardInterrupt:
    assert not any("relative error" in step.getMessage() for step in steps)
else:
    raise SystemExit("not interrupted")
""")


@pytest.mark.parametrize("accuracy", [0, -1e-8, np.nan, -np.inf, "1e-8", 1j, True, [1e-8]])
def test_bad_accuracy(accuracy):
    for function, a in [
        (pfaffian, np.zeros((2, 2))),
        (slogpf, sp.csr_array((2, 2))),
        (slogpf, np.zeros((2, 2), object)),
        (pfaffian_banded, np.zeros((2, 2))),
        (slogpf_banded, np.zeros((2, 2))),
    ]:
        with pytest.raises(ValueError, match="accuracy must be"):
            function(a, accuracy=accuracy)


@pytest.mark.parametrize("n", [4, 16, 18])
def test_equal_rows_give_zero_and_nearly_equal_ones_do_not(n, dtype):
    rows = [*range(n - 1), 1]
    a = random_skew(n, dtype, stack=(9,))[:, rows][:, :, rows]
    a[0, 0, -1] *= 1 + eps(dtype)
    found = pfaffian(a, uplo="U")
    assert not found[1:].any()
    assert found[0] == pytest.approx(complex(*map(float, rational_pfaffian(skew(a[0])))), rel=0.1, abs=0)
