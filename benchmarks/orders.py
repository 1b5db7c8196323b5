"""Every order from 0 to 300, in each type, alone and stacked, in search of cliffs."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from harness import Array, Row, duration, random_skew
from threadpoolctl import threadpool_limits

from pfaffian import slogpf

ORDERS = np.arange(301)
TYPES = np.float32, np.float64, np.complex64, np.complex128
SHAPES = "alone", "stacked"


def _seconds(a: Array) -> float:
    slogpf(a)
    repeats, start = 1 + 2000 // (a.size + 100), time.perf_counter()
    for _ in range(repeats):
        slogpf(a)
    return (time.perf_counter() - start) / repeats


@cache
def _curve(dtype: Any, shape: str) -> Array:
    """Seconds a matrix, as the median of three sweeps with different matrices."""
    sweeps = np.empty((3, len(ORDERS)))
    with threadpool_limits(1):
        for seed, n in np.ndindex(sweeps.shape):
            count = 8 * (1 + 5000 // (n * n + 4)) if shape == "stacked" else 1
            a = random_skew(max(n, 1), dtype, min(count, 2) if n > 140 else count, seed)[:, :n, :n]
            sweeps[seed, n] = _seconds(a if shape == "stacked" else a[0]) / len(a)
    return np.asarray(np.median(sweeps, axis=0))


def orders() -> Iterator[Row]:
    """The steepest rise and fall from one even order to the next, one thread"""
    for dtype in TYPES:
        for shape in SHAPES:
            even = _curve(dtype, shape)[2::2]
            # An elimination grows as n**3 at most.
            rises = even[1:] / even[:-1] / (ORDERS[4::2] / ORDERS[2:-2:2]) ** 3
            for name, steps in ("rise beyond n³", rises), ("fall", even[:-1] / even[1:]):
                k = steps.argmax()
                work = f"{np.dtype(dtype)} {shape}, from {2 * k + 2} to {2 * k + 4}"
                yield Row(work, duration(even[k + 1]), name, steps[k], 2, True)


def plot(path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9.6, 3.8), layout="constrained")
    for axes, shape in zip(figure.subplots(1, 2), SHAPES, strict=True):
        for dtype in TYPES:
            seconds = _curve(dtype, shape)
            (even,) = axes.semilogy(ORDERS[::2], seconds[::2], label=np.dtype(dtype).name)
            axes.semilogy(ORDERS[1::2], seconds[1::2], ":", color=even.get_color())
        axes.set(title=f"{shape}; odd orders are dotted", xlabel="order n", ylabel="seconds a matrix")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=100)
