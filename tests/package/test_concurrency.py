"""Threads, fork and Ctrl-C."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracles import METHODS, assert_slog, congruent, eps, random_skew
from running import IS_FREE_THREADED, run_python, slow
from threadpoolctl import threadpool_limits

from pfaffian import Updater, _native, _progress, slogpf


def test_calls_from_many_threads():
    inputs = [random_skew(n, stack=stack) for n, stack in [(8, ()), (100, ()), (400, ()), (8, (9000,))]]
    jobs = [(a, method) for a in inputs for method in METHODS] * 4
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda job: slogpf(job[0], method=job[1]), jobs))
    for (a, method), result in zip(jobs, found, strict=True):
        np.testing.assert_allclose(result, slogpf(a, method=method), rtol=1e-12)


def test_the_number_of_threads_does_not_change_a_stack():
    a = random_skew(12, stack=(5003,))
    with threadpool_limits(1):
        alone = slogpf(a)
    np.testing.assert_array_equal(slogpf(a), alone)


@pytest.mark.skipif(_native.instruction_set == "baseline", reason="BLAS does these orders")
@pytest.mark.kernels
@pytest.mark.parametrize("threads", [slow(1), 2, slow(5)])
def test_threads_within_and_across_large_matrices_agree(threads, dtype):
    matrices, signs, logs = zip(*(congruent(530, dtype, seed) for seed in range(3)), strict=True)
    with threadpool_limits(1):
        alone = np.transpose([slogpf(a) for a in matrices])
    with threadpool_limits(threads):
        found = slogpf(np.array(matrices))
    assert_slog(found, signs, logs, 10**4 * eps(dtype))
    np.testing.assert_array_equal(found, alone)


def hard_stack(count):
    """Each takes a refinement, whose steps go to the log."""
    return np.broadcast_to(np.subtract.outer(range(100), range(100)) ** 3.0, (count, 100, 100)).copy()


@pytest.mark.parametrize("limit", [1, 2])
def test_threadpoolctl_sets_the_threads_of_a_stack(limit, caplog):
    with threadpool_limits(limit), caplog.at_level("INFO", "pfaffian"):
        assert not slogpf(hard_stack(200)).sign.any()
    assert len({record.thread for record in caplog.records}) == limit


def test_the_first_error_of_a_stack_is_the_one_raised():
    a = random_skew(8, stack=(50_000,))
    a[30_001::7, 0, 1] += 1
    with pytest.raises(ValueError, match=r"a\[30001, 0, 1\]"):
        slogpf(a)


@pytest.mark.skipif(not os.path.exists("/proc/self/task"), reason="reads /proc")
def test_no_thread_outlasts_a_stack():
    run_python("""
import os, time, numpy as np, pfaffian
before = os.listdir("/proc/self/task")
pfaffian.slogpf(np.ones((20000, 8, 8)), uplo="U")
for _ in range(3000):
    if os.listdir("/proc/self/task") == before:
        break
    time.sleep(0.01)
assert os.listdir("/proc/self/task") == before
""")


def test_omp_num_threads():
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    shown = run_python("import pfaffian; pfaffian.show_config()", env=environment | {"OMP_NUM_THREADS": "1"})
    assert "threads: 1" in shown


def test_after_fork():
    run_python("""
import multiprocessing, numpy as np, pfaffian
def work(shape):
    return pfaffian.slogpf(np.random.default_rng(0).standard_normal(shape), uplo="U")
shapes = [(700, 700), (20000, 8, 8)]
before = [work(shape) for shape in shapes]
with multiprocessing.get_context("fork").Pool(2) as pool:
    for result, expected in zip(pool.map(work, shapes), before):
        np.testing.assert_allclose(result, expected, rtol=1e-12)
""")


def test_other_threads_run_meanwhile():
    a = random_skew(1500).T
    untouched = a[-1, -2]
    worker = threading.Thread(target=slogpf, args=(a,), kwargs={"method": "aitken", "overwrite_a": True})
    seen = set()
    worker.start()
    while worker.is_alive():
        seen.add(a[-1, -2])
    # Were the GIL held, only the first and the last state of the entry could be seen.
    assert len(seen | {untouched}) > 2


@pytest.mark.parametrize("method", ["auto", slow("aitken"), slow("householder")])
def test_ctrl_c_abandons_a_large_matrix(method):
    run_python(f"""
import signal, numpy as np, pfaffian
a = np.random.default_rng(0).standard_normal((6000, 6000)).T
untouched = a[2, 0]
def interrupt(*_):
    if a[2, 0] != untouched:
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
        raise KeyboardInterrupt
signal.signal(signal.SIGALRM, interrupt)
signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
try:
    pfaffian.slogpf(a, uplo="L", method={method!r}, overwrite_a=True)
except KeyboardInterrupt:
    pass
# A finished column holds multipliers or a unit vector, and the late ones do not yet.
assert np.abs(a[2:, 0]).max() <= 1 < np.abs(a[-98:, -100]).max()
""")


@pytest.mark.parametrize("in_main_thread", [True, False])
def test_ctrl_c_abandons_a_stack(in_main_thread, monkeypatch):
    steps = []

    def report(*step):
        steps.append(step)
        if (threading.get_ident() == threading.main_thread().ident) == in_main_thread:
            raise KeyboardInterrupt

    monkeypatch.setattr(_progress, "report", report)
    with threadpool_limits(2), pytest.raises(KeyboardInterrupt):
        slogpf(hard_stack(1000))
    assert len(steps) < 1000


@pytest.mark.slow
def test_more_callers_than_blas_has_buffers():
    run_python("""
import threading, numpy as np, pfaffian
a = np.random.default_rng(0).random((150, 150))
expected, found, start = pfaffian.canonical_form(a, uplo="U").sigma, [], threading.Barrier(300)
def work():
    start.wait()
    found.extend(pfaffian.canonical_form(np.broadcast_to(a, (4, 150, 150)), uplo="U").sigma)
threads = [threading.Thread(target=work) for _ in range(start.parties)]
[thread.start() for thread in threads], [thread.join() for thread in threads]
np.testing.assert_array_equal(found, [expected] * 1200)
""")


def test_an_updater_refuses_moves_that_overlap():
    n = 200
    u, rows, refusals = Updater(random_skew(n)), random_skew(n, seed=1), []

    def walk(first):
        for step in range(100_000):
            moved = np.arange(first, first + 1 + step % 40)
            try:
                u.propose(moved, rows[moved] * (1 + step % 3))
                u.accept()
            except RuntimeError as error:
                refusals.append("Another thread" in str(error))
            if sum(refusals) > 50:
                return

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(walk, [0, 100]))
    assert sum(refusals) > 50
    np.testing.assert_allclose(u.inverse @ u.matrix, np.eye(n), atol=1e-7)


@pytest.mark.skipif(not IS_FREE_THREADED, reason="This Python always has a GIL.")
def test_the_gil_stays_off():
    run_python("import sys, pfaffian; assert not sys._is_gil_enabled()")
