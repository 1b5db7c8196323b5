"""Signals, forks and exits in the middle of a call."""

import sys

import pytest
from oracles import log_dimer_count
from running import run_python, slow

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and fork")

PRELUDE = """
import os, signal, threading, time, numpy as np, pfaffian as pf
a = np.random.default_rng(0).standard_normal((1500, 1500))
a -= a.T
"""


@pytest.mark.parametrize("caller", ["work()", slow("(t := threading.Thread(target=work)).start(); t.join()")])
def test_sigterm_does_what_the_user_arranged(caller):
    """Signals rain on the whole of a sparse call, and so on its ordering too."""
    shown = run_python(f"""{PRELUDE}
import scipy.sparse as sp, subprocess, sys
step = sp.eye(300, k=1)
board = sp.kron(sp.eye(300), step) + sp.kron(step, sp.diags((-1.0) ** np.arange(300)))
seen, results = [], []
signal.signal(signal.SIGTERM, lambda *_: seen.append(1))
rain = f"import os, time\\nwhile True: os.kill({{os.getpid()}}, 15); time.sleep(0.002)"
sender = subprocess.Popen([sys.executable, "-c", rain])
def work():
    results.append(pf.slogpf(board, uplo="U"))
try:
    while not seen:
        time.sleep(0.01)
    {caller}
finally:
    sender.kill(), sender.wait()
print(*results[0], len(seen))
""")
    sign, logabs, signals = map(float, shown.split())
    assert (sign, logabs) == pytest.approx((1, log_dimer_count(300)))
    assert signals > 1


@pytest.mark.parametrize("delay", [0.05, slow(0.15), slow(0.25)])
@pytest.mark.parametrize(
    "call", ["pf.slogpf(a)", slow("pf.inv(a)"), slow("pf.lowlevel.pfaffianh(a[:500, :500].copy('F'))")]
)
def test_exit_while_a_daemon_thread_computes(call, delay):
    shown = run_python(f"""{PRELUDE}
def work():
    while True:
        {call}
for _ in range(2):
    threading.Thread(target=work, daemon=True).start()
time.sleep({delay})
print("leaving")
""")
    assert shown == "leaving\n"


def test_fork_during_a_call_of_another_thread():
    run_python(f"""{PRELUDE}
import faulthandler, importlib
importlib.reload(pf._native)
faulthandler.dump_traceback_later(120, exit=True)
expected, results, forks = pf.slogpf(a), [], 0
def work():
    while forks < 8:
        results.append(pf.slogpf(a))
worker = threading.Thread(target=work)
worker.start()
while forks < 8:
    time.sleep(0.01)
    if not (child := os.fork()):
        os._exit(not np.allclose(pf.slogpf(a), expected))
    assert os.waitpid(child, 0)[1] == 0
    forks += 1
worker.join()
assert results and np.allclose(results, expected)
""")


@pytest.mark.parametrize(
    "call",
    [
        "f.inv()",
        *map(slow, ["pf.schur_complement(a, 750)", "pf.inv(a)", "pf.Updater(a)", "pf.canonical_form(a)"]),
    ],
)
def test_an_interrupted_call_leaks_nothing(call):
    """The interruption comes once the call has allocated its output."""
    run_python(f"""{PRELUDE}
import tracemalloc
f = pf.factor(a)
def interrupt(*_):
    if tracemalloc.get_traced_memory()[0] > a.nbytes / 5:
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
        raise KeyboardInterrupt
signal.signal(signal.SIGALRM, interrupt)
tracemalloc.start()
time.sleep(0.25)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
    {call}
except KeyboardInterrupt:
    pass
else:
    raise SystemExit("not interrupted")
assert tracemalloc.get_traced_memory()[0] < a.nbytes / 20
""")


@pytest.mark.parametrize(
    "call", ["pf.sample_matchings(board, uplo='U')", slow("pf.sample_points(kernel, 1000, uplo='U')")]
)
def test_a_long_draw_is_interrupted(call):
    run_python(f"""{PRELUDE}
import scipy.sparse as sp
step, kernel = sp.eye(400, k=1), np.diag(np.resize([0.5, 0], 2999), 1)
board = sp.kron(sp.eye(400), step) + sp.kron(step, sp.diags((-1.0) ** np.arange(400)))
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    {call}
except KeyboardInterrupt:
    pass
else:
    raise SystemExit("not interrupted")
""")
