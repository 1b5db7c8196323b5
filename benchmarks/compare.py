"""Times this installation against another: python benchmarks/compare.py OTHER_PYTHON [WORD ...]

Each runs in a process of its own, on one thread unless a row says otherwise. They take short turns, and a row
gives the median of the pairs with its quartiles. The words pick rows.
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import duration, random_skew

Call = Callable[[], object]
TYPES = {"real": float, "complex": complex, "single": np.float32}


def _walk(pf: Any, a: Any) -> Call:
    u, rng, n = pf.Updater(a), np.random.default_rng(0), a.shape[-1]
    rows = rng.standard_normal((16, *a.shape[:-1])).astype(a.dtype) / n**0.5
    moves = list(zip(rng.integers(n, size=rows.shape[:-1]).tolist(), rows, strict=True))
    moves = [(np.array(i) if a.ndim > 2 else i, row) for i, row in moves]

    def walk() -> None:
        for i, row in moves:
            u.propose(i, row)
            u.accept()

    return walk


def _band(n: int, b: int, dtype: Any) -> Any:
    ab = np.resize(random_skew(1001, dtype), (b + 1, n)) + 0.001
    ab[b] = 0
    return ab


def _rank_deficient(n: int, count: int | None = None) -> Any:
    b = np.random.default_rng(0).standard_normal((n, n - 2))
    a = b @ random_skew(n - 2, count=count) @ b.T
    return a - a.swapaxes(-1, -2)


def rows() -> dict[str, Callable[[], Call]]:
    """For each row, what prepares its call."""
    import mpmath
    import oracles
    from sparse import shuffled_board

    import pfaffian as pf

    def row(function: Any, *makers: Callable[[], Any], **options: Any) -> Callable[[], Call]:
        return lambda: partial(function, *(make() for make in makers), **options)

    def integers(n: int) -> Any:
        return oracles.skew(np.random.default_rng(0).integers(-99, 100, (n, n)))

    table = {}
    for kind, dtype in TYPES.items():

        def matrix(n: int, count: int | None = None, dtype: Any = dtype) -> Callable[[], Any]:
            return partial(random_skew, n, dtype, count)

        for n in (8, 32, 100, 258, 1000, 2000):
            table[f"{kind} {n}"] = row(pf.pfaffian, matrix(n))
        for n in (4, 6, 8, 16, 64, 128, 256):
            table[f"{kind} stack of {n}"] = row(pf.pfaffian, matrix(n, 2**20 // n**2))
        for method in ("aitken", "householder"):
            table[f"{kind} 500, {method}"] = row(pf.pfaffian, matrix(500), method=method)
        table[f"{kind} inv 500"] = row(pf.inv, matrix(500))
        table[f"{kind} inv, stack of 16"] = row(pf.inv, matrix(16, 2000))
        table[f"{kind} cofactors, stack of 16"] = row(pf.cofactors, matrix(16, 200))
        table[f"{kind} solve 64"] = row(pf.solve, matrix(64), partial(np.ones, 64, dtype))
        sets = partial(np.argsort, np.random.default_rng(0).random((10**4, 64)))
        table[f"{kind} minors"] = row(pf.minors, matrix(64), lambda sets=sets: sets()[:, :8].copy())
        table[f"{kind} Updater 256"] = lambda make=matrix(256): _walk(pf, make())  # noqa: B008
        if kind != "single":
            table[f"{kind} walkers of 32"] = lambda make=matrix(32, 1000): _walk(pf, make())  # noqa: B008
        for n, b in (10**5, 8), (5000, 100):
            table[f"{kind} band, b = {b}"] = row(pf.slogpf_banded, partial(_band, n, b, dtype))

    def planned_board() -> Call:
        board = shuffled_board(200)
        return partial(pf.analyze(board).slogpf, board)

    def long_floats() -> Call:
        mpmath.mp.dps = 60
        return partial(pf.pfaffian, random_skew(80) * np.array(mpmath.pi + 0))

    return table | {
        "real 2000, 2 threads": row(pf.pfaffian, partial(random_skew, 2000)),
        "real stack of 16, 2 threads": row(pf.pfaffian, partial(random_skew, 16, count=1000)),
        "canonical_form 500": row(pf.canonical_form, partial(random_skew, 500)),
        "board 64": row(pf.slogpf, partial(shuffled_board, 64)),
        "board 200": row(pf.slogpf, partial(shuffled_board, 200)),
        "board 200, analysed": planned_board,
        "sparse band": row(pf.slogpf, lambda: oracles.dimers(30)),
        "Aztec diamond 60": row(pf.slogpf, lambda: oracles.aztec_diamond(60)[0]),
        "rank 498 of 500": row(pf.slogpf, partial(_rank_deficient, 500)),
        "rank 6, stack of 8": row(pf.slogpf, partial(_rank_deficient, 8, 1000)),
        "exact integers 200": row(pf.pfaffian_exact, partial(integers, 200)),
        "exact modulo 2**61 - 1": row(pf.pfaffian_exact, partial(integers, 300), modulus=2**61 - 1),
        "exact sparse": row(pf.pfaffian_exact, lambda: oracles.aztec_diamond(20)[0].astype(int)),
        "mpmath 80": long_floats,
    }


def serve() -> None:
    """Answers each line of input, the name of a row, with the seconds that a call took in one turn."""
    from threadpoolctl import threadpool_limits

    table, prepared, cores = rows(), "", os.sched_getaffinity(0)
    print(*table, sep="\t", flush=True)
    for line in sys.stdin:
        if (name := line.strip()) != prepared:
            threadpool_limits(2 if "2 threads" in name else 1)
            # The cores of a shared machine differ in speed, so both sides take the same one.
            os.sched_setaffinity(0, cores if "2 threads" in name else [min(cores)])
            call, prepared = table[name](), name
        start, calls = time.perf_counter(), 0
        while (took := time.perf_counter() - start) < 0.005:
            call()
            calls += 1
        print(took / calls, flush=True)


def compare(other_python: str, *words: str) -> None:
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1] / "tests")}
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers: list[Any] = [
        subprocess.Popen([python, __file__], env=environment, **pipes)
        for python in (sys.executable, other_python)
    ]

    def turn(worker: Any, name: str) -> float:
        print(name, file=worker.stdin, flush=True)
        return float(worker.stdout.readline())

    names, _ = (worker.stdout.readline().strip().split("\t") for worker in workers)
    print("| work | here | times as fast as the other | quartiles |\n| --- | --- | --- | --- |")
    for name in names:
        if words and not any(word in name for word in words):
            continue
        pairs, start = [], time.perf_counter()
        while len(pairs) < 6 or time.perf_counter() - start < 0.6:
            pairs.append([turn(worker, name) for worker in workers])
        ours, theirs = np.transpose(pairs[1:])
        low, median, high = np.percentile(theirs / ours, [25, 50, 75])
        print(
            f"| {name} | {duration(np.median(ours))} | {median:.2f} | {low:.2f} to {high:.2f} |", flush=True
        )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        compare(*sys.argv[1:])
    else:
        serve()
