"""Calls every native entry point on generated input: ./dev fuzz [calls [seed]].

It runs on each instruction set, unless PFAFFIAN_ISA names one.
Any input may be refused, but only with the errors that the manual names. A crash or a report from the
sanitizer ends the process, and so does a hang. A leak shows in the bytes that are still allocated.
"""

import collections
import contextlib
import ctypes
import faulthandler
import gc
import os
import pickle
import subprocess
import sys
import warnings

import mpmath
import numpy as np
import scipy.sparse
from oracles import DTYPES, METHODS, dimers, random_skew

import pfaffian as pf
from pfaffian import _native, _sparse, lowlevel

WITHOUT_INPUT = (
    "describe_digits",
    "memory_limit",
    "describe_build",
    "prepare_blas",
    "thread_count",
    "raise_interruption",
)
calls = collections.Counter()


def count_native_calls():
    def counted(name, routine):
        calls[name] = 0

        def call(*arguments):
            calls[name] += 1
            return routine(*arguments)

        return call

    for name, routine in list(vars(_native.library).items()):
        if type(routine).__name__ == "fortran" and name not in WITHOUT_INPUT:
            setattr(_native.library, name, wrapper := counted(name, routine))
            for dtype, kernels in _native.KERNELS.items():
                if name[0] == "sdcz"["fdFD".index(dtype.char)]:
                    setattr(kernels, name[1:], wrapper)


class Inputs:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def order(self):
        chance = self.rng.random()
        ranges = {0.003: (250, 330), 0.008: (80, 135), 0.1: (13, 80), 1: (0, 13)}
        n = self.rng.integers(*next(orders for below, orders in ranges.items() if chance < below))
        return int(n - n % 2 if self.rng.random() < 0.8 else n)

    def numbers(self, shape, dtype):
        rng, info = self.rng, np.finfo(dtype)
        x = rng.standard_normal((*shape, 2))
        kind = rng.integers(9)
        if kind == 0:
            x = np.round(x)
        elif kind == 1:
            x *= 2.0 ** rng.integers(info.minexp - info.nmant, info.maxexp - 3, x.shape)
        elif kind == 2:
            x *= self.pick(info.max / 4, info.tiny, info.smallest_subnormal)
        elif kind == 3:
            x *= rng.random((*shape, 1)) < 0.3
        elif kind == 4 and x.size:
            x.flat[rng.integers(x.size, size=2)] = self.pick(np.nan, np.inf, -np.inf, info.max, -0.0)
        return (x.view(complex) if np.dtype(dtype).kind == "c" else x)[..., 0].astype(dtype)

    def matrix(self, n, dtype, stack=()):
        a = np.triu(self.numbers((*stack, n, n), dtype), 1)
        return a - a.swapaxes(-1, -2) if self.rng.random() < 0.9 else a

    def disguise(self, a):
        return self.pick(
            lambda: a,
            lambda: a,
            lambda: np.asfortranarray(a),
            lambda: a.swapaxes(-1, 0).copy().swapaxes(-1, 0),
            lambda: np.repeat(a, 2, -1)[..., ::2],
            lambda: np.flip(a),
            lambda: a.astype(a.dtype.newbyteorder()),
            lambda: np.frombuffer(b"\0" + a.tobytes(), a.dtype, offset=1).reshape(a.shape),
            lambda: np.broadcast_to(a, a.shape),
            lambda: self.pick(a[..., 1:], a.ravel(), a[None], a.real.astype(np.int8)),
        )()

    def accuracy(self, n):
        """Large matrices get one pass, as more digits could take minutes."""
        return self.pick(None, None, 1e-15, np.inf) if n < 30 else np.inf

    def options(self):
        return {
            "uplo": self.pick(None, "U", "L"),
            "check_finite": self.pick(True, False),
            "overwrite_a": self.pick(True, False),
        }


def stacks(g, n, dtype):
    a = g.disguise(g.matrix(n, dtype, g.pick((), (0,), (2,), (9,), (2, 9)) if n < 135 else g.pick((), (2,))))
    yield lambda: g.pick(pf.pfaffian, pf.slogpf)(
        a, accuracy=g.accuracy(n), method=g.pick("auto", *METHODS), **g.options()
    )
    yield lambda: g.pick(pf.inv, pf.cofactors)(a, accuracy=g.accuracy(2 * n), **g.options())
    # JAX and PyTorch reach these.
    kernels, whole = (
        _native.KERNELS[np.dtype(dtype)],
        g.numbers((g.pick(1, 9) if n < 80 else 1, n, n), dtype).T,
    )
    if n:
        x, pairs = (np.empty((n, columns, whole.shape[-1]), dtype, "F") for columns in (n, n + n // 2))
        yield lambda: kernels.inverses_and_logarithms(7, -1, 0, 1, whole[..., None], np.inf, x)
        yield lambda: kernels.pairs(7, -1, 0, 1, whole[..., None], np.inf, pairs)
    # In adding the last axis itself, f2py would take an empty one for length 1. The adapters pass none.
    yield lambda: kernels.values(7, -1, 0, 1, whole[..., None], 0, np.inf, g.pick(0, 1))
    b = g.disguise(g.numbers((n, g.pick(0, 1, 70)), g.pick(*DTYPES)))
    yield lambda: pf.solve(a, b, accuracy=g.accuracy(2 * n), **g.options())


def decompositions(g, n, dtype):
    a = g.disguise(g.matrix(n, dtype))
    yield lambda: ((f := pf.factor(a, g.pick("partial", "full"), **g.options())).l, f.d, f.slogpf(), f.inv())
    yield lambda: ((h := pf.tridiagonalize(a, **g.options())).q, h.t, h.pfaffian())
    yield lambda: pf.canonical_form(a, **g.options())
    yield lambda: pf.schur_complement(a, g.rng.integers(-1, n + 2), accuracy=g.accuracy(2 * n), **g.options())
    yield lambda: pf.leading_slogpf(g.disguise(a), accuracy=g.pick(None, np.inf, 1e-14))
    yield lambda: pf.minors(a, g.disguise(g.rng.integers(-n, n + g.pick(0, 0, 1) or 1, (11, g.order() % 70))))
    yield lambda: pf.pfaffian_tridiagonal(a)
    yield lambda: pf.condition(g.disguise(a), uplo=g.pick(None, "U", "L"), check_finite=g.pick(True, False))
    yield lambda: pf.sample_points(g.pick(a, a / 99 + np.eye(n, k=1) / 2), g.pick(None, 3), uplo="U")


def pivot_arrays(g, n, dtype):
    kernels, a = _native.KERNELS[np.dtype(dtype)], g.numbers((n, n), dtype).T
    pivots, shifts = (
        g.rng.integers(*g.pick((1, n + 2), (-3, 2 * n + 1)), n),
        g.rng.integers(-3000, 3000, n, np.intc),
    )
    yield lambda: kernels.invert_by_factors(a, pivots, shifts)
    yield lambda: kernels.solve_by_factors(a, pivots, shifts, g.numbers((2, n), dtype).T)
    yield lambda: kernels.unscale_factors(a, pivots, shifts)
    yield lambda: kernels.parlett_reid(a, *g.rng.integers(2, size=3))
    if n:
        yield lambda: kernels.lapack_reflections(a, *g.rng.integers(2, size=2))


def wrappers(g, n, dtype):
    # They refuse most disguises.
    disguise = g.pick(np.asarray, g.disguise)
    for name in lowlevel.__all__:
        yield lambda name=name: getattr(lowlevel, name)(disguise(g.numbers((n, n), dtype)).T)


def updates(g, n, dtype):
    u = pf.Updater(g.disguise(g.matrix(n, dtype)))
    for _ in range(12):
        i = g.rng.integers(-n, n + 1, g.pick((), (), (), (2,)))[()]
        yield lambda i=i: (u.propose(i, g.disguise(g.matrix(n, dtype)[i])), u.accept())
    yield lambda: (u.matrix, u.inverse, u.slogpf())


def walkers(g, n, dtype):
    count = g.pick(0, 1, 9) if n < 80 else 2
    a = g.pick(g.matrix(n, dtype, (count,)), random_skew(n, dtype, stack=(count,)))
    yield lambda: pf.minors(g.disguise(a), g.rng.integers(n + 1, size=(3, 4)), **g.options())
    u = pf.Updater(g.disguise(a))
    for _ in range(6):
        i = g.rng.integers(n, size=(count, *g.pick((), (), (2,))))
        rows = g.matrix(n, dtype)[i]
        yield lambda i=i, rows=rows: (u.propose(i, g.disguise(rows)), u.accept(g.rng.random(count) < 0.7))
    for shape in (count, g.pick(1, 3, 40)), (count, g.pick(1, 3), g.pick(1, 2, 3)):
        several = g.rng.integers(n, size=shape)
        yield lambda several=several: u.ratios(several, g.disguise(g.matrix(n, dtype)[several]))
    yield lambda: (u.propose(i, rows), pickle.loads(pickle.dumps(u)).accept())
    yield lambda: (u.matrix, u.inverse, u.slogpf())


def structured(g, n, dtype):
    n = n if n < 80 else 2 * n
    ab = g.numbers((g.pick(1, 2, 3, 6, 20), min(n, 80)), dtype)
    ab[0] = 0
    yield lambda: pf.slogpf_banded(g.disguise(ab), True, accuracy=g.pick(None, 1e-15))
    _sparse.NARROW = g.pick(0, 32)
    # Large ones are plain, as more digits would take minutes.
    entries = g.numbers((n, n), dtype) if n < 30 else g.rng.standard_normal((n, n)).astype(dtype)
    a = scipy.sparse.coo_array(entries * (g.rng.random((n, n)) < g.pick(4, 8, 30) / (n + 1)))
    yield lambda: pf.slogpf(a, uplo=g.pick("U", "L"), check_finite=False)
    yield lambda: pf.analyze(a, "U").slogpf(a.multiply(g.rng.random(a.shape) < 0.8), check_finite=False)
    yield lambda: pf.selected_inv(a, uplo="U", accuracy=g.accuracy(n))
    yield lambda: pf.solve(
        a, g.numbers((n, g.pick(1, 3)), dtype), uplo="L", accuracy=g.accuracy(n), check_finite=False
    )
    yield lambda: pf.sample_matchings(g.pick(a, a.toarray()), g.pick(None, 2), uplo="U")
    board = dimers(side := g.pick(2, 4, 8)).multiply(abs(g.numbers((side**2,) * 2, dtype))).astype(dtype)
    yield lambda: pf.sample_matchings(board, uplo="U")
    yield lambda: pf.pfaffian_mp(g.pick(board, board.toarray(), a[:30, :30]), g.pick(None, 40), uplo="U")
    yield lambda: pf.cofactors(g.rng.integers(-1, 2, (16, 16)).astype(object), uplo="U")
    integers = g.rng.integers(-9, 10, (n % 70,) * 2) * g.pick(1, 2**40)
    yield lambda: pf.slogpf(
        g.pick(np.asarray, scipy.sparse.csr_array)(integers << 19 | 1), uplo="U", accuracy=1e-15
    )
    counted = g.pick(np.asarray, scipy.sparse.csr_array)(integers * (integers % g.pick(1, 3) == 0))
    yield lambda: pf.pfaffian_exact(counted, uplo="U", modulus=g.pick(None, 2, 101, 12, 2**61 - 1))
    yield lambda: pf.pfaffian(
        g.numbers((n % 9,) * 2, dtype).astype(object) * np.array(mpmath.mpf(1)), uplo="U"
    )


def run(g, total):
    refusals = (ValueError, TypeError, IndexError, np.linalg.LinAlgError)
    while calls.total() < total:
        faulthandler.dump_traceback_later(300, exit=True)
        family = g.pick(stacks, decompositions, pivot_arrays, wrappers, updates, walkers, structured)
        with contextlib.suppress(*refusals):
            for call in family(g, g.order(), g.pick(*DTYPES)):
                with contextlib.suppress(*refusals):
                    call()


def allocated_bytes():
    gc.collect()
    # NumPy keeps a few freed blocks of every small size, so those are filled up first.
    for size in range(1, 1024):
        [np.empty(size, np.int8) for _ in range(8)]
    sys._clear_type_cache()
    measure = ctypes.CDLL(None)["__sanitizer_get_current_allocated_bytes"]
    measure.restype = ctypes.c_size_t
    return measure()


def main(total=10**6, seed=0):
    if "PFAFFIAN_ISA" not in os.environ:
        runs = [
            subprocess.Popen([sys.executable, "-S", *sys.argv], env=os.environ | {"PFAFFIAN_ISA": name})
            for name in _native.available_instruction_sets
        ]
        sys.exit(any([run.wait() for run in runs]))
    warnings.simplefilter("ignore")
    count_native_calls()
    g, held = Inputs(seed), []
    for tenth in range(1, 11):
        run(g, total * tenth // 10)
        held.append(allocated_bytes())
        print(
            f"{_native.instruction_set}: {calls.total()} native calls, {held[-1]} bytes allocated", flush=True
        )
    assert all(calls.values()), f"never called: {[name for name, count in calls.items() if not count]}"
    # Caches fill in the first half. After that, they add less than this, and a leak in every call adds more.
    assert held[-1] - held[4] < 150_000 + total // 2, "memory leaks"
    print(f"{len(calls)} entry points: no crash, hang or leak.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
