"""Short of memory or of stack, the interpreter survives, and what is returned is right."""

import os
import sys

import pytest
from running import run_python, slow

# Each call, and what must hold of its result x. The check runs once the limit is lifted.
CALLS = {
    "slogpf": ("pf.slogpf(a)", "is_slog(x)"),
    "householder": ("pf.slogpf(a, method='householder')", "is_slog(x)"),
    "stack": ("pf.slogpf(np.broadcast_to(small, (300, 64, 64)))", "is_slog(x, small_slog)"),
    "inv": ("pf.inv(a)", "is_inverse(x)"),
    "solve": ("pf.solve(a, a)", "close(x, unit)"),
    "canonical_form": ("pf.canonical_form(a)", "close(x.u @ np.kron(np.diag(x.sigma), pair) @ x.u.T, a)"),
    "schur_complement": (
        "pf.schur_complement(a, 200)",
        "close(x @ np.linalg.inv(a)[200:, 200:], unit[200:, 200:])",
    ),
    "Updater": ("pf.Updater(a)", "is_slog(x.slogpf())"),
    "exact": ("pf.pfaffian_exact(whole, modulus=101)", "x == pow(3, 200, 101)"),
    "banded": ("pf.slogpf_banded(band, lower=True)", "is_slog(x)"),
    "sparse": ("pf.slogpf(board, uplo='U')", "is_slog(x, board_slog)"),
    "refinement": ("pf.slogpf(singular), pf.slogpf(singular.astype('f'))", "x == ((0, -np.inf),) * 2"),
    "factor": (
        "pf.factor(a).inv(), pf.factor(a, 'full').solve(a), pf.factor(a).l",
        "is_inverse(x[0]) and close(x[1], unit) and close(np.triu(x[2]), unit)",
    ),
    "tridiagonalize": (
        "pf.tridiagonalize(a).q",
        "close(np.triu(x.T @ a @ x, 2), 0) and close(x.T @ x, unit)",
    ),
    "cofactors": ("pf.cofactors(a)", "is_inverse(x.T / (slog[0] * np.exp(slog[1])))"),
    "minors": ("pf.minors(a, sets)", "close(x[::999], [expansion(a[np.ix_(s, s)]) for s in sets[::999]])"),
    "updates": (
        "(u := pf.Updater(a)).propose([0, 1], scaled[:2]), u.accept(), u.inverse, u.slogpf()",
        "close(x[0], -6) and close(x[2] @ scaled, unit) and is_slog(x[3], (-slog[0], slog[1] + np.log(6)))",
    ),
    "pfaffian_tridiagonal": ("pf.pfaffian_tridiagonal(np.broadcast_to(-2.0, (10**5, 9)))", "close(x, -32)"),
    "lowlevel": (
        "pf.lowlevel.pfaffianh(a.real.copy('F')), pf.lowlevel.skew_slogpf(a.copy('F'), 'householder')",
        # These report a lack of memory as the status 3.
        "is_slog((np.sign(x[0]), np.log(abs(x[0])))) and (x[1][2] == 3 or is_slog(x[1][:2]))",
    ),
}
# These start threads if there is room, so the cap goes on rising after their first success.
STACK_CALLS = {
    "solve": (
        "pf.solve(stack, small), pf.solve(stack, small[:, 0])",
        "close(x[0], unit[:64, :64]) and close(x[1], unit[0, :64])",
    ),
    "inv": (
        "pf.inv(stack), pf.cofactors(stack[:20])",
        "close(x[0] @ small, unit[:64, :64]) and close(x[1], -x[0][:20] * small_pf)",
    ),
    "slogpf": (
        "pf.slogpf(stack), pf.slogpf(np.broadcast_to(singular[:30, :30], (100, 30, 30)))",
        "is_slog(x[0], small_slog) and not x[1].sign.any()",
    ),
    "minors": CALLS["minors"],
    "exact": ("pf.pfaffian_exact(whole[:100, :100] * 10**6)", "x == (3 * 10**6) ** 50"),
    "callers": ("list(pool.map(pf.slogpf, [a] * 3))", "all(map(is_slog, x))"),
}
PRELUDE = f"""
import sys
sys.path.append({os.path.dirname(os.path.dirname(__file__))!r})
import numpy as np, scipy.sparse, pfaffian as pf
from oracles import band_storage, congruent, dimers, expansion, log_dimer_count, skew
(a, *slog), (small, *small_slog) = congruent(400, seed=1), congruent(64)
small_pf, stack = small_slog[0] * np.exp(small_slog[1]), np.array([small] * 100)
unit, pair = np.eye(400), np.array([[0, 1], [-1, 0]])
scaled = a * np.outer(*[np.r_[2, -3, np.ones(398)]] * 2)
band, whole = band_storage(a, 399, True), skew(np.full((400, 400), 3))
sets = np.random.default_rng(0).integers(400, size=(20_000, 8))
singular = np.subtract.outer(range(200), range(200)) ** 3
board, board_slog = scipy.sparse.triu(dimers(80)), (1, log_dimer_count(80))
pf.slogpf(scipy.sparse.eye(4, k=1), uplo="U")
def close(x, y):
    return np.allclose(x, y, rtol=1e-8, atol=1e-10)
def is_slog(x, expected=slog):
    return close(x[0], expected[0]) and close(x[1], expected[1])
def is_inverse(x):
    return close(x @ a, unit)
"""
CAP = """
import contextlib, resource
@contextlib.contextmanager
def cap(room):
    # NumPy crashes if it cannot allocate the buffers of a ufunc, so it gets ones that always fit.
    usual = np.setbufsize(16)
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + room, resource.RLIM_INFINITY))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
        np.setbufsize(usual)
def fill_heap():
    blocks = []
    with contextlib.suppress(MemoryError), cap(0):
        while True:
            # Not a bytearray, which free-threaded Python takes from gigabytes that it has reserved.
            blocks.append(np.empty(32768, np.uint8))
    return blocks
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def with_rising_cap(call, check, growth):
    """The cap rises in steps, so that each allocation gets its turn to fail.

    The heap is filled first, because the holes that earlier work left in it by chance could serve the whole
    call.
    """
    return f"""
ballast = fill_heap()
for room in (50_000 * step + {growth} * step**2 for step in range(900)):
    with contextlib.suppress(MemoryError):
        with cap(room):
            x = {call}
        break
assert room > 0, ("never short of memory", {call!r})
assert {check}, {call!r}
x = u = ballast = None
"""


@on_linux
@pytest.mark.parametrize(
    "names", [pytest.param(CALLS, id="in one process"), *(slow([name]) for name in CALLS)], ids=str
)
def test_under_a_memory_cap(names):
    """A process of its own has not yet had the memory that other calls leave to BLAS."""
    code = "".join(with_rising_cap(*CALLS[name], 300 if len(names) == 1 else 30_000) for name in names)
    # A worker's arena would have 64 MB in reserve, which malloc finds or not by chance.
    allocator = {"MALLOC_MMAP_THRESHOLD_": "65536", "MALLOC_ARENA_MAX": "1"}
    run_python(PRELUDE + CAP + code, env=os.environ | allocator)


@on_linux
@pytest.mark.parametrize("name", [name if name == "callers" else slow(name) for name in STACK_CALLS])
def test_threads_under_a_memory_cap(name):
    call, check = STACK_CALLS[name]
    shown = run_python(f"""{PRELUDE}{CAP}
import concurrent.futures, threading
pool, everyone = concurrent.futures.ThreadPoolExecutor(3), threading.Barrier(3)
if {name == "callers"}:
    list(pool.map(lambda _: (everyone.wait(), pf.slogpf(np.ones((4, 4)), uplo="U")), range(3)))
for megabytes in [*range(1, 60, 3), *range(60, 300, 40)]:
    with contextlib.suppress(MemoryError):
        with cap(megabytes << 20):
            x = {call}
        assert {check}
        print(megabytes)
""")
    assert shown.split()[-1] == "260"


def test_in_a_thread_with_a_small_stack():
    """The checks run outside it, as NumPy's own solvers need a large one."""
    calls = {name: f"({call})" for name, (call, _) in CALLS.items()}
    checks = "\n".join(f"x = found[{k}]; assert {check}" for k, (_, check) in enumerate(CALLS.values()))
    run_python(f"""{PRELUDE}
import threading
found = []
def work(a, band, small, scaled):
    found.extend([{", ".join(calls.values())}])
def complex_work(a, band, small, scaled):
    {", ".join(call for name, call in calls.items() if name != "exact")}
    found.extend([pf.slogpf(scipy.sparse.csr_array(a)), pf.lowlevel.zpfaffianh(a.copy("F"))])
pf.slogpf(scipy.sparse.csr_array(a))
threading.stack_size(128 << 10)
for target, factor in (work, 1), (complex_work, 1 + 1j):
    thread = threading.Thread(target=target, args=[factor * x for x in (a, band, small, scaled)])
    thread.start()
    thread.join()
{checks}
assert is_slog(found[-2], (slog[0], slog[1] + 100 * np.log(2)))
assert close(found[-1], slog[0] * np.exp(slog[1]) * 2**100)
""")
