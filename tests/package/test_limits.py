"""Short of memory or of stack, the interpreter survives."""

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
}
PRELUDE = """
import numpy as np, pfaffian as pf
a = np.random.default_rng(0).standard_normal((700, 700))
a -= a.T
"""


@pytest.mark.parametrize("name", CALLS)
def test_under_a_memory_cap(name):
    """The cap rises in steps, so that each allocation gets its turn to fail."""
    shown = run_python(f"""{PRELUDE}
import resource
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for room in range(0, 300 << 20, 100 << 10):
    resource.setrlimit(resource.RLIMIT_AS, (used + room, resource.RLIM_INFINITY))
    try:
        {CALLS[name]}
    except MemoryError:
        continue
    print(room)
    break
""")
    assert name == "stack" or int(shown) > 0


def test_in_a_thread_with_a_small_stack():
    run_python(f"""{PRELUDE}
import scipy.sparse, threading
finished = []
def work():
    global a
    for a in (a, a * (1 + 1j)):
        {"; ".join(call for name, call in CALLS.items() if name != "exact")}
        pf.slogpf(scipy.sparse.csr_array(a)), pf.lowlevel.zpfaffianh(np.asfortranarray(a, complex))
    finished.append(True)
pf.slogpf(scipy.sparse.csr_array(a))
threading.stack_size(128 << 10)
thread = threading.Thread(target=work)
thread.start()
thread.join()
assert finished
""")
