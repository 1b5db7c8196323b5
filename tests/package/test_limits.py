"""Short of memory or of stack, the interpreter survives."""

import os
import sys

import pytest
from oracles import run_python

CALLS = {
    "slogpf": "pf.slogpf(a)",
    "householder": "pf.slogpf(a, method='householder')",
    "stack": "pf.slogpf(np.broadcast_to(a[:64, :64], (300, 64, 64)))",
    "inv": "pf.inv(a)",
    "solve": "pf.solve(a, a)",
    "canonical_form": "pf.canonical_form(a)",
    "schur_complement": "pf.schur_complement(a, 200)",
    "Updater": "pf.Updater(a)",
    "exact": "pf.pfaffian_exact(np.sign(a).astype(int), modulus=101)",
    "banded": "pf.slogpf_banded(np.vstack([a[:300], 0 * a[0]]))",
    "sparse": "pf.slogpf(board, uplo='U')",
    "refinement": "pf.slogpf(singular), pf.slogpf(singular.astype('f'))",
    "factor": "pf.factor(a).inv(), pf.factor(a, 'full').solve(a), pf.factor(a).l",
    "tridiagonalize": "pf.tridiagonalize(a).q",
    "cofactors": "pf.cofactors(a)",
    "minors": "pf.minors(a, sets)",
    "updates": "(u := pf.Updater(a)).propose([0, 1], 2 * a[:2]), u.accept(), u.inverse, u.slogpf()",
    "pfaffian_tridiagonal": "pf.pfaffian_tridiagonal(np.broadcast_to(1.0, (10**5, 9)))",
    "lowlevel": "pf.lowlevel.pfaffianh(a.real.copy('F')), pf.lowlevel.skew_tridiagonalize(a.copy('F'))",
}
# These start threads if there is room, so the cap goes on rising after their first success.
STACK_CALLS = {
    "solve": "pf.solve(stack, stack[0]), pf.solve(stack, stack[0, 0])",
    "inv": "pf.inv(stack), pf.cofactors(stack[:20])",
    "slogpf": "pf.slogpf(stack), pf.slogpf(np.broadcast_to(singular[:30, :30], (600, 30, 30)))",
    "minors": "pf.minors(a, sets)",
    "exact": "pf.pfaffian_exact(np.sign(stack[0]).astype(int) * 10**6)",
    "callers": "list(pool.map(pf.slogpf, [a] * 3))",
}
PRELUDE = """
import numpy as np, scipy.sparse, pfaffian as pf
a = np.random.default_rng(0).standard_normal((700, 700))
a -= a.T
stack, sets = np.array([a[:100, :100]] * 40), np.random.default_rng(0).integers(700, size=(20_000, 8))
singular = np.subtract.outer(range(200), range(200)) ** 3
step = scipy.sparse.eye(120, k=1)
board = scipy.sparse.kron(np.eye(120), step) + scipy.sparse.kron(step, np.diag((-1.0) ** np.arange(120)))
pf.slogpf(step, uplo="U")
"""
CAP = """
import resource
def cap(room):
    resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + room, resource.RLIM_INFINITY))
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@on_linux
@pytest.mark.parametrize("name", CALLS)
def test_under_a_memory_cap(name):
    """The cap rises in steps, so that each allocation gets its turn to fail."""
    shown = run_python(
        f"""{PRELUDE}{CAP}
for room in (100_000 * step + 300 * step**2 for step in range(900)):
    try:
        cap(room)
        {CALLS[name]}
    except MemoryError:
        continue
    print(room)
    break
""",
        env=os.environ | {"MALLOC_MMAP_THRESHOLD_": "65536"},
    )
    assert name == "stack" or int(shown) > 0


@on_linux
@pytest.mark.parametrize("name", STACK_CALLS)
def test_threads_under_a_memory_cap(name):
    shown = run_python(f"""{PRELUDE}{CAP}
import concurrent.futures, threading
pool, everyone = concurrent.futures.ThreadPoolExecutor(3), threading.Barrier(3)
if {name == "callers"}:
    list(pool.map(lambda _: (everyone.wait(), pf.slogpf(np.ones((4, 4)), uplo="U")), range(3)))
for megabytes in [*range(1, 60, 3), *range(60, 300, 40)]:
    try:
        cap(megabytes << 20)
        {STACK_CALLS[name]}
        print(megabytes)
    except MemoryError:
        pass
""")
    assert shown.split()[-1] == "260"


def test_in_a_thread_with_a_small_stack():
    run_python(f"""{PRELUDE}
import threading
finished = []
def work():
    global a
    for a in (a, a * (1 + 1j)):
        {"; ".join(call for name, call in CALLS.items() if name not in ("exact", "updates"))}
        pf.slogpf(scipy.sparse.csr_array(a)), pf.lowlevel.zpfaffianh(np.asfortranarray(a, complex))
    finished.append(True)
pf.slogpf(scipy.sparse.csr_array(a))
threading.stack_size(128 << 10)
thread = threading.Thread(target=work)
thread.start()
thread.join()
assert finished
""")
