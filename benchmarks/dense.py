"""One matrix and stacks, beside pfapack, torchpfaffian, slogdet and Cholesky."""

from __future__ import annotations

import ctypes
import importlib.util
import os
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
from harness import TYPES, Array, Row, Turns, agree, blas_letter, duration, output_of, race, random_skew
from pfapack.ctypes import pfaffian as pfapack
from scipy.linalg import get_lapack_funcs
from threadpoolctl import ThreadpoolController, threadpool_limits

from pfaffian import pfaffian, slogpf

# Finding the libraries takes a millisecond.
_pools = cache(ThreadpoolController)


def _beside_pfapack(kind: str, n: int, threads: int, target: float) -> Row:
    a = random_skew(n, TYPES[kind])
    agree(pfaffian(a), pfapack(a))
    with threadpool_limits(threads):
        t = race({"pfaffian": partial(pfaffian, a), "pfapack": partial(pfapack, a)})
    point = (
        ("one real matrix, one thread", n, dict[str, float](t)) if threads == 1 and kind == "real" else None
    )
    work = f"{kind} {n}, {threads} thread{'s' * (threads > 1)}"
    return Row(work, duration(t["pfaffian"]), "pfapack", t["pfapack"] / t["pfaffian"], target, point=point)


def single() -> Iterator[Row]:
    """One matrix from Python"""
    for kind in TYPES:
        for n in (8, 32, 64, 100, 200, 500, 1000, 2000):
            yield _beside_pfapack(kind, n, 1, 6 if n == 8 else 3)
        yield _beside_pfapack(kind, 2000, 2, 5)


@cache
def _mkl() -> ctypes.CDLL | None:
    """./dev bench puts it there, on the platforms that it exists for."""
    found = sorted(Path(__file__).parents[1].glob("build/bench/mkl/lib/libmkl_rt.so*"))
    # Its idle threads would spin into our turn.
    os.environ["KMP_BLOCKTIME"] = "10"
    return ctypes.CDLL(str(found[0])) if found else None


def _cholesky(definite: Array) -> None:
    """On a copy, as our call makes one too."""
    if mkl := _mkl():
        routine = mkl[f"LAPACKE_{blas_letter(definite.dtype)}potrf_work"]
        copy, by_columns = definite.copy("F"), 102
        assert routine(by_columns, ord("L"), len(copy), copy.ctypes, len(copy)) == 0
    else:
        get_lapack_funcs("potrf", (definite,))(definite, lower=True, clean=False)


def large() -> Iterator[Row]:
    """One large matrix, beside a Cholesky factorization, which has our flops and no pivots"""
    anchor = "MKL's `potrf`" if _mkl() else "SciPy's `potrf`"
    for dtype, orders in (np.float64, (1100, 2100, 3900)), (np.complex128, [2100]), (np.float32, [2100]):
        for n in orders:
            a = random_skew(n, dtype)
            definite = np.asfortranarray(abs(a) + n * np.eye(n), dtype)
            for threads, target in (1, 0.9), (2, 0.8):
                with threadpool_limits(threads):
                    t = race({"ours": partial(slogpf, a), "anchor": partial(_cholesky, definite)}, patience=5)
                work = f"{a.dtype} {n}, {threads} thread{'s' * (threads > 1)}"
                yield Row(work, duration(t["ours"]), anchor, t["anchor"] / t["ours"], target)


def _pfapack_loop(stack: Array) -> list[complex]:
    return [pfapack(a) for a in stack]


def stacks() -> Iterator[Row]:
    """Stacks of 64 MB, our two threads against the one of slogdet and pfapack, time a matrix"""
    for kind, dtype in TYPES.items():
        for n in (4, 8, 16, 32, 64, 128, 256):
            count = 2**26 // (n * n * np.dtype(dtype).itemsize)
            a = random_skew(n, dtype, count)
            by_columns = np.ascontiguousarray(a.swapaxes(1, 2)).swapaxes(1, 2)
            agree(pfaffian(a)[:50], _pfapack_loop(a[:50]))
            contenders = {"C": partial(pfaffian, a), "F": partial(pfaffian, by_columns)}
            contenders["slogdet"] = partial(np.linalg.slogdet, a)
            targets = {"slogdet": (6 if kind == "real" else 4) if n <= 32 else None}
            if n > 32:
                contenders["a pfapack loop"] = partial(_pfapack_loop, a)
                targets["a pfapack loop"] = 3
            elif importlib.util.find_spec("torch_pfaffian"):
                import torch
                import torch_pfaffian

                contenders["torchpfaffian"] = partial(torch_pfaffian.pfaffian, torch.from_numpy(a))
                agree(pfaffian(a), contenders["torchpfaffian"]().numpy(), 1e-6)
                targets["torchpfaffian"] = 2
            with threadpool_limits(2):
                times = race(contenders)
            ours = max(times["C"], times["F"])
            for peer, target in targets.items():
                shown = duration(ours / count) if peer == "slogdet" else ""
                yield Row(f"{kind} {n}", shown, peer, times[peer] / ours, target)


def _on_threads(count: int, a: Array) -> None:
    with _pools().limit(limits=count):
        for _ in range(1 + 10**7 // a.size):
            pfaffian(a)


def _second_thread(work: str, a: Array, target: float) -> Row:
    t = race({"one": partial(_on_threads, 1, a), "two": partial(_on_threads, 2, a)})
    shown = duration(t["two"] / (a.size / a.shape[-1] ** 2) / (1 + 10**7 // a.size))
    return Row(f"{work}, 2 threads", shown, "our one thread", t["one"] / t["two"], target)


def _after_pauses(a: Array) -> Row:
    """As in a real program, whose other work lets idle threads fall asleep."""
    turns: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(20):
        for count, seconds in turns.items():
            with _pools().limit(limits=count):
                seconds.append(race({"ours": partial(pfaffian, a)}, rounds=15, pause=0.002)["ours"])
    one, two = (Turns(seconds) for seconds in turns.values())
    work = f"{len(a)} of order {a.shape[-1]}, 2 threads, 2 ms between calls"
    return Row(work, duration(two / len(a)), "our one thread", one / two, 1.4 if len(a) >= 2000 else 1)


def threads() -> Iterator[Row]:
    """Real stacks on one thread, and the gain from a second; time a matrix"""
    for n, target in {4: 15, 6: 10, 8: 8, 16: 8, 32: 7, 64: 4, 128: 3.3}.items():
        a = random_skew(n, count=2**22 // n**2)
        with threadpool_limits(1):
            t = race({"pfaffian": partial(pfaffian, a), "slogdet": partial(np.linalg.slogdet, a)})
        point = "a real stack, one thread", n, {name: seconds / len(a) for name, seconds in t.items()}
        shown = duration(t["pfaffian"] / len(a))
        yield Row(f"order {n}, 1 thread", shown, "slogdet", t["slogdet"] / t["pfaffian"], target, point=point)
    two, four = (random_skew(n, count=100_000) for n in (2, 4))
    with threadpool_limits(1):
        t = race({"two": partial(pfaffian, two), "four": partial(pfaffian, four)})
    yield Row("order 2, 1 thread", duration(t["two"] / len(two)), "our order 4", t["four"] / t["two"], 1)
    for count in 100, 400, 2000:
        yield _after_pauses(random_skew(16, count=count))
    for kind, dtype in TYPES.items():
        for n in 1000, 1500, 2000:
            yield _second_thread(f"one {kind} matrix of order {n}", random_skew(n, dtype), 1.5)
    for n, count, target in (16, 1000, 1.5), (258, 32, 1.7), (330, 32, 1.7), (1000, 8, 1.7):
        yield _second_thread(f"{count} of order {n}", random_skew(n, count=count), target)


def methods() -> Iterator[Row]:
    """Other methods and types, one thread unless stated"""
    for kind, dtype in TYPES.items():
        a = random_skew(1000, dtype)
        double = random_skew(2000, dtype)
        single = double.astype(np.complex64 if kind == "complex" else np.float32)
        contenders = {
            "householder": partial(pfaffian, a, method="householder"),
            "pfapack H": partial(pfapack, a, method="H"),
            "aitken": partial(pfaffian, a, method="aitken"),
            "pfapack": partial(pfapack, a),
        }
        agree([call() for call in contenders.values()], pfaffian(a))
        agree(pfaffian(single), pfaffian(double), 0.05)
        with threadpool_limits(1):
            t = race(contenders) | race(
                {"single": partial(pfaffian, single), "double": partial(pfaffian, double)}
            )
        speedup = t["pfapack H"] / t["householder"]
        yield Row(
            f"{kind} 1000, Householder", duration(t["householder"]), "pfapack's Householder", speedup, 3
        )
        cost = t["aitken"] / t["pfapack"]
        yield Row(
            f"{kind} 1000, full pivoting",
            duration(t["aitken"]),
            "time over pfapack's default",
            cost,
            1.5,
            True,
        )
        yield Row(f"{kind} 2000, single", duration(t["single"]), "our double", t["double"] / t["single"], 1.6)
        yield _alternating(kind)


def _alternating(kind: str) -> Row:
    a = random_skew(500, TYPES[kind])
    with threadpool_limits(2):
        t = race(
            {
                "product": lambda: [(a @ a)[0, 0] for _ in range(40)],
                "ours": lambda: [pfaffian(a) for _ in range(40)],
                "both": lambda: [((a @ a)[0, 0], pfaffian(a)) for _ in range(40)],
            }
        )
    work = f"{kind} 500, alternating with `a @ a`, 2 threads"
    return Row(
        work,
        duration(t["both"] / 40),
        "time over the two apart",
        t["both"] / (t["product"] + t["ours"]),
        1.3,
        True,
    )


_PEAK = """
import numpy as np, pfaffian
def resident(field):
    return 1024 * int(next(line for line in open("/proc/self/status") if line.startswith(field)).split()[1])
a = np.random.default_rng(0).standard_normal({shape})
pfaffian.slogpf(np.random.default_rng(0).standard_normal((600, 600)), uplo="U")
before = resident("VmRSS")
pfaffian.slogpf({argument}, uplo="U")
print(resident("VmHWM") - before, a.nbytes)
"""


def memory() -> Iterator[Row]:
    """Extra memory at the peak"""
    for work, shape, argument, target in [
        ("real 4000", (4000, 4000), "a", 1.1),
        ("real 4000, `overwrite_a=True`", (4000, 4000), "a, overwrite_a=True", 0.1),
        ("a stack of 10^5 of order 16, strided", (100_000, 16, 16), "a[:, ::-1, ::-1]", 0.1),
    ]:
        code = _PEAK.format(shape=shape, argument=argument)
        extra, size = map(int, output_of(code))
        yield Row(work, f"{extra / 1e6:.0f} MB", "share of the input", extra / size, target, True)
