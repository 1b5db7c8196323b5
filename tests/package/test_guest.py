"""The process is the caller's: its floating-point mode, its signals and its symbols."""

import platform
import signal
import subprocess
import sys

import pytest
from running import run_python

from pfaffian import get_library_dir

pytestmark = [pytest.mark.installation, pytest.mark.skipif(sys.platform != "linux", reason="It uses glibc.")]

# The last word of glibc's fenv_t is the control register of SSE.
IN_MODE = """
import contextlib, ctypes, numpy as np, scipy.sparse, pfaffian as pf
libm = ctypes.CDLL("libm.so.6")
FLUSH, TRAPS, UPWARDS = 0x9FC0, 0x1900, 0x5F80

@contextlib.contextmanager
def mode(control):
    usual, changed, after = ((ctypes.c_uint * 8)() for _ in range(3))
    libm.fegetenv(usual), libm.fegetenv(changed)
    changed[7] = control
    libm.fesetenv(changed)
    yield
    libm.fegetenv(after), libm.fesetenv(usual)
    assert after[7] & ~0x3F == control

wide = np.zeros((4, 4))
wide[0, 1], wide[2, 3] = 1e-310, 1e300
wide -= wide.T
"""
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="It sets a register of x86-64.")


@on_x86
def test_the_floating_point_mode():
    run_python(f"""{IN_MODE}
stack, sparse = np.tile(wide, (50_000, 1, 1)), scipy.sparse.csr_array(wide)
with mode(FLUSH):
    values = [pf.pfaffian(wide), *pf.pfaffian(stack), pf.pfaffian(sparse), pf.factor(wide).pfaffian()]
    values.append(pf.pfaffian_tridiagonal(wide.diagonal(1)))
np.testing.assert_allclose(values, 1e-10)
with mode(TRAPS):
    zero = pf.slogpf(np.zeros((4, 4)))
assert zero == (0, -np.inf)
r = np.random.default_rng(0).random((40, 40))
with mode(UPWARDS):
    rounded = pf.pfaffian(r, uplo="U")
assert rounded == pf.pfaffian(r, uplo="U")
""")


@on_x86
@pytest.mark.frameworks
def test_the_floating_point_mode_in_frameworks():
    pytest.importorskip("numba")
    pytest.importorskip("jax")
    run_python(f"""{IN_MODE}
import jax, numba, pfaffian.jax
compiled = numba.njit(lambda a: pf.pfaffian(a))
compiled(wide)
with mode(FLUSH):
    value = compiled(wide)
# XLA always flushes.
jax.config.update("jax_enable_x64", True)
np.testing.assert_allclose([value, pf.jax.pfaffian(wide)], 1e-10)
""")


@pytest.mark.slow
@pytest.mark.parametrize("function", ["slogpf", "inv"])
@pytest.mark.parametrize(("threads", "delay"), [(1, 0.2), (2, 0.3), (2, 0.7)])
def test_exit_from_a_signal_handler(function, threads, delay):
    code = f"""
import ctypes, signal, numpy as np, pfaffian, threadpoolctl
threadpoolctl.threadpool_limits({threads})
a = np.random.default_rng(0).random((2500, 2500)) * 1j
libc = ctypes.CDLL(None)
libc.printf(b"kept")
libc.signal(signal.SIGALRM, libc.exit)
signal.setitimer(signal.ITIMER_REAL, {delay})
while True:
    pfaffian.{function}(a, uplo="U", accuracy=np.inf)
"""
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60, check=False)
    assert (ended.returncode, ended.stdout) == (signal.SIGALRM, b"kept")


def test_global_symbols():
    run_python("""
import os, sys
sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
import numpy as np, pfaffian
r = np.random.default_rng(0).random((150, 150))
for a in r - r.T, (r - r.T) * 1j:
    h, form = pfaffian.tridiagonalize(a), pfaffian.canonical_form(a)
    np.testing.assert_allclose(h.q @ h.t @ h.q.T, a, atol=1e-12)
    np.testing.assert_allclose(form.sigma, np.linalg.svd(a)[1][::2])
""")


JOINING_HOST = """
#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum { N = 400, BY_COLUMNS = 102 };
static int (*inverse)(int, char, int, const double *, int, double *, int);
static double a[N * N], x[N * N];
static pthread_t worker;
static _Atomic int rounds, last_round = 1 << 30;

static void *work(void *unused)
{
    while (rounds++ < last_round)
        if (inverse(BY_COLUMNS, 'U', N, a, N, x, N))
            _exit(1);
    return unused;
}

static void join(void)
{
    last_round = rounds + 2;
    pthread_join(worker, NULL);
}

int main(int count, char **arguments)
{
    atexit(join);
    inverse = dlsym(dlopen(arguments[1], RTLD_NOW), "pfaffian_inverse_d");
    for (int i = 0; i < N * N; i++)
        a[i] = drand48();
    return pthread_create(&worker, NULL, work, NULL);
}
"""


@pytest.mark.slow
def test_a_host_that_joins_its_thread_at_exit(tmp_path):
    host, library = tmp_path / "host", f"{get_library_dir()}/libpfaffian.so"
    subprocess.run(
        ["cc", "-xc", "-", "-o", host, "-pthread", "-ldl"], input=JOINING_HOST, text=True, check=True
    )
    subprocess.run([host, library], timeout=30, check=True)
