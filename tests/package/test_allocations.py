"""Each allocation of the library fails in turn. The call then raises MemoryError, or returns what it always
does.

A cap on memory, as in test_limits.py, also reaches BLAS and NumPy, but seldom hits a small allocation.
"""

import os
import platform
import subprocess
from pathlib import Path

import pytest
from running import run_python, slow

pytestmark = pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="replaces the malloc of glibc")

ON_ANY_MATRIX = [
    "pf.slogpf(a)",
    "pf.slogpf(a, method='householder')",
    "pf.slogpf(np.array([a] * 8))",
    "pf.inv(a)",
    "pf.solve(a, b)",
    "pf.cofactors(a)",
    "pf.schur_complement(a, 8)",
    "pf.minors(a, [range(10), range(1, 11)])",
    "pf.leading_slogpf(a)",
    "pf.condition(a)",
    "float(pf.pfaffian_mp(a, 30).real)",
    "pf.canonical_form(a).sigma",
    "pf.slogpf_banded(band_storage(a, len(a) - 1, True), lower=True)",
    "pf.slogpf(csr_array(a))",
    "pf.solve(csr_array(a), b)",
    "pf.selected_inv(csr_array(a)).data",
]
ON_REGULAR_MATRICES = [
    "pf.inv(np.array([a] * 8))",
    "pf.solve(np.array([a] * 8), b)",
    "pf.factor(a).inv()",
    "pf.factor(a, 'full').solve(b)",
    "pf.tridiagonalize(a).q",
    "pf.sample_points(blocks(np.full(40, 0.3, a.dtype)), 2, rng=0)[1]",
    "pf.sample_matchings(a[:16, :16], 2, rng=0)[1]",
    "moved(pf.Updater(a))",
    "pf.Updater(a).ratios([0, 2], [2 * a[[0, 2]]] * 3)",
]
ON_SINGULAR_MATRICES = [
    "pf.slogpf(a)",
    "pf.slogpf(csr_array(a))",
    "pf.leading_slogpf(a)",
    "pf.cofactors(a)",
    "pf.pfaffian_exact(np.kron(a.real.astype(int), np.eye(8, dtype=int)), modulus=101)",
]
MATRICES = {
    "regular": ("dimers(8).toarray()", ON_ANY_MATRIX + ON_REGULAR_MATRICES),
    "nearly singular": ("np.subtract.outer(range(12), range(12)) ** 5 / 7", ON_ANY_MATRIX),
    "singular": ("np.subtract.outer(range(6), range(6)) ** 3", ON_SINGULAR_MATRICES),
}
SCRIPT = """
import ctypes, itertools, sys
sys.path.append({tests!r})
import numpy as np, pfaffian as pf
from oracles import band_storage, blocks, dimers
from scipy.sparse import csr_array
pf._sparse.NARROW = 0
countdown = ctypes.c_int.in_dll(ctypes.CDLL(None), "countdown")
a = ({matrix}).astype({dtype!r})
b = np.ones((len(a), 2), a.dtype)
def moved(updater):
    updater.propose([0, 2], 2 * a[[0, 2]])
    updater.accept()
    return updater.slogpf()
for call in {calls!r}:
    expected, refusals = eval(call), 0
    for failing in itertools.count(1):
        countdown.value = failing
        try:
            np.testing.assert_allclose(eval(call), expected, 1e-5, 1e-5, err_msg=call)
        except MemoryError:
            refusals += 1
        if countdown.value:
            break
    countdown.value = 0
    assert refusals, call
"""


@pytest.fixture(scope="module")
def failing_malloc(tmp_path_factory):
    library = tmp_path_factory.mktemp("preload") / "failing_malloc.so"
    source = Path(__file__).with_name("failing_malloc.c")
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True)
    return str(library)


@pytest.mark.parametrize("dtype", ["float64", slow("complex128"), slow("float32")])
@pytest.mark.parametrize("kind", MATRICES)
def test_each_allocation_may_fail(kind, dtype, failing_malloc):
    matrix, calls = MATRICES[kind]
    script = SCRIPT.format(tests=str(Path(__file__).parents[1]), matrix=matrix, dtype=dtype, calls=calls)
    run_python(script, "-W", "error", env=os.environ | {"LD_PRELOAD": failing_malloc})
