"""Timing that stays fair on a noisy machine, and the rows of the result table."""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
TYPES = {"real": np.float64, "complex": np.complex128}


class Turns(float):
    """The median over the turns of a race.

    Two of them divide turn by turn, which takes the drift out of a ratio.
    """

    each: Array

    def __new__(cls, each: Any) -> Turns:
        median = super().__new__(cls, np.median(each))
        median.each = np.asarray(each)
        return median

    def __truediv__(self, other: float) -> Turns:
        is_paired = isinstance(other, Turns) and len(other.each) == len(self.each)
        return Turns(self.each / (other.each if is_paired else float(other)))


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
        quartiles = np.quantile(self.ratio.each, [0.25, 0.75]) if isinstance(self.ratio, Turns) else []
        spread = " to ".join(f"{x:.2f}" for x in quartiles)
        figures = f"{self.ratio:.2f} | {spread} | {target}{verdict}"
        return f"| {self.work} | {self.ours} | {self.against} | {figures} |"


def duration(seconds: float) -> str:
    unit, name = next(
        (pair for pair in [(1, "s"), (1e-3, "ms"), (1e-6, "µs")] if seconds >= pair[0]), (1e-9, "ns")
    )
    return f"{seconds / unit:.3g} {name}"


def race(
    contenders: dict[str, Callable[[], object]], rounds: int = 200, patience: float = 3, pause: float = 0
) -> dict[str, Turns]:
    """The seconds of a call of each. They take short turns, so that drift touches all alike.

    With a pause, each call comes after so many seconds of other work, as it does in a real program.
    """
    turns: dict[str, list[float]] = {name: [] for name in contenders}
    began = time.perf_counter()
    for finished in range(rounds + 1):
        if finished >= 3 and time.perf_counter() - began > patience:
            break
        for name, call in contenders.items():
            repeats = int(0.003 / min(turns[name])) + 1 if finished and not pause else 1
            others, until = _on_other_threads(), time.perf_counter() + pause
            while (start := time.perf_counter()) < until:
                pass
            for _ in range(repeats):
                call()
            turns[name].append((time.perf_counter() - start) / repeats)
            if len(contenders) > 1:
                _let_workers_rest(others)
    # The first turn warms up.
    return {name: Turns(seconds[1:]) for name, seconds in turns.items()}


def output_of(code: str) -> list[str]:
    """The words that a new process prints. -S and its folder keep any other pfaffian from hiding ours."""
    command = [sys.executable, "-S", "-c", code]
    return subprocess.check_output(command, cwd=Path(__file__).parent, text=True).split()


def peak_bytes(code: str) -> int:
    """The most memory that a process holds which runs this."""
    return 1024 * int(output_of(code + "; print(open('/proc/self/status').read().split('VmHWM:')[1])")[0])


def _on_other_threads() -> float:
    return time.process_time() - time.thread_time()


def _let_workers_rest(seen: float) -> None:
    """Idle BLAS workers spin for up to a tenth of a second, which would slow the next contender."""
    for _ in range(20):
        if _on_other_threads() - seen < 1e-4:
            return
        seen = _on_other_threads()
        time.sleep(0.01)


def random_skew(n: int, dtype: Any = np.float64, count: int | None = None, seed: int = 0) -> Array:
    """Scaled so that the Pfaffian is of order one, which every contender can return."""
    rng = np.random.default_rng(n + 10**6 * seed)
    shape = (n, n) if count is None else (count, n, n)
    a = rng.standard_normal(shape)
    if np.dtype(dtype).kind == "c":
        a = (a + 1j * rng.standard_normal(shape)) / np.sqrt(2)
    return ((a - a.swapaxes(-1, -2)) * np.sqrt(np.e / (2 * n))).astype(dtype)


def blas_letter(dtype: Any) -> str:
    return "sdcz"["fdFD".index(np.dtype(dtype).char)]


def agree(ours: Any, theirs: Any, rtol: float = 1e-7) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=rtol, err_msg="the contenders disagree")
