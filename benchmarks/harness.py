"""Timing that stays fair on a noisy machine, and the rows of the result table."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
TYPES = {"real": np.float64, "complex": np.complex128}


@dataclass
class Row:
    """One comparison. `ratio` is against `against`; above 1 we are faster, unless `at_most`."""

    work: str
    ours: str
    against: str
    ratio: float
    target: float | None = None
    at_most: bool = False
    # For the plot: its panel, its order, and the seconds on each curve.
    point: tuple[str, int, dict[str, float]] | None = None

    def missed(self) -> bool:
        if self.target is None:
            return False
        return self.ratio > self.target if self.at_most else self.ratio < self.target

    def markdown(self) -> str:
        target = "" if self.target is None else f"{'≤' if self.at_most else '≥'} {self.target:g}"
        verdict = " **missed**" if self.missed() else ""
        return f"| {self.work} | {self.ours} | {self.against} | {self.ratio:.2f} | {target}{verdict} |"


def duration(seconds: float) -> str:
    unit, name = next(
        (pair for pair in [(1, "s"), (1e-3, "ms"), (1e-6, "µs")] if seconds >= pair[0]), (1e-9, "ns")
    )
    return f"{seconds / unit:.3g} {name}"


def race(
    contenders: dict[str, Callable[[], object]], rounds: int = 200, patience: float = 3
) -> dict[str, float]:
    """The best seconds a call of each. They take short turns, so that drift touches all alike."""
    best = dict.fromkeys(contenders, np.inf)
    repeats = dict.fromkeys(contenders, 1)
    began = time.perf_counter()
    for finished in range(rounds + 1):
        if finished >= 2 and time.perf_counter() - began > patience:
            break
        for name, call in contenders.items():
            start, others = time.perf_counter(), _on_other_threads()
            for _ in range(repeats[name]):
                call()
            took = time.perf_counter() - start
            best[name] = min(best[name], took / repeats[name])
            repeats[name] = int(0.003 / best[name]) + 1
            _let_workers_rest(others)
    return best


def _on_other_threads() -> float:
    return time.process_time() - time.thread_time()


def _let_workers_rest(seen: float) -> None:
    """Idle BLAS workers spin for up to a tenth of a second, which would slow the next contender."""
    for _ in range(20):
        if _on_other_threads() - seen < 1e-4:
            return
        seen = _on_other_threads()
        time.sleep(0.01)


def random_skew(n: int, dtype: Any = np.float64, count: int | None = None) -> Array:
    """Scaled so that the Pfaffian is of order one, which every contender can return."""
    rng = np.random.default_rng(n)
    shape = (n, n) if count is None else (count, n, n)
    a = rng.standard_normal(shape)
    if np.dtype(dtype).kind == "c":
        a = (a + 1j * rng.standard_normal(shape)) / np.sqrt(2)
    return ((a - a.swapaxes(-1, -2)) * np.sqrt(np.e / (2 * n))).astype(dtype)


def agree(ours: Any, theirs: Any, rtol: float = 1e-7) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=rtol, err_msg="the contenders disagree")
