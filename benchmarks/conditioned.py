"""Ill-conditioned dense matrices from physics, beside one unchecked pass and beside the peers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import TYPES, Array, Row, duration, race
from numpy.random import Generator
from oracles import blocks, skew
from pfapack.ctypes import pfaffian as pfapack
from threadpoolctl import threadpool_limits

from pfaffian import inv, schur_complement, slogpf, solve

SEEDS = range(3)
Builder = Callable[[Generator, Any], Array]


def _gaussian(rng: Generator, dtype: Any, *shape: int) -> Any:
    x = rng.standard_normal(shape)
    return x + 1j * rng.standard_normal(shape) if np.dtype(dtype).kind == "c" else x


def _with_levels(rng: Generator, dtype: Any, levels: Array) -> Any:
    modes = np.linalg.qr(_gaussian(rng, dtype, 2 * len(levels), 2 * len(levels)))[0]
    return skew(modes @ blocks(levels) @ modes.T)


def _many_levels(power: float) -> Builder:
    return partial(_with_levels, levels=np.logspace(0, -power, 300))


def _one_level(power: float) -> Builder:
    return partial(_with_levels, levels=np.r_[np.ones(299), 10.0**-power])


def _in_a_gauge(rng: Generator, dtype: Any, a: Array) -> Any:
    phases = np.exp(2j * np.pi * rng.random(len(a))) if np.dtype(dtype).kind == "c" else np.ones(len(a))
    return skew(a * np.outer(phases, phases))


def _wire(rng: Generator, n: int, potential: float, is_closed: bool) -> Any:
    """Kitaev's chain with a little disorder. Its ends have a zero mode while the potential is below 2."""
    a, sites = np.zeros((n, n)), np.arange(n // 2)
    a[2 * sites, 2 * sites + 1] = rng.normal(-potential, 0.1, n // 2)
    left = sites if is_closed else sites[:-1]
    a[(2 * left + 2) % n, 2 * left + 1], a[2 * left, (2 * left + 3) % n] = -1.6, -0.4
    return a - a.T


def _covariance(rng: Generator, n: int, potential: float) -> Any:
    """Of the ground state: the orthogonal factor of the couplings."""
    left, _, right = np.linalg.svd(_wire(rng, n, potential, True))
    return skew(left @ right)


def _string(rng: Generator, dtype: Any, n: int) -> Any:
    return _in_a_gauge(rng, dtype, _covariance(rng, 2 * n, 2.5)[1 : n + 1, 1 : n + 1])


def _opposite_parities(rng: Generator, dtype: Any, n: int) -> Any:
    return _in_a_gauge(rng, dtype, (_covariance(rng, n, 1) + _covariance(rng, n, 2.5)) / 2)


def _open_chain(rng: Generator, dtype: Any, n: int) -> Any:
    return _in_a_gauge(rng, dtype, _wire(rng, n, 1, False))


def _nuclear_overlap(rng: Generator, dtype: Any, n: int) -> Any:
    """Of two HFB states whose lowest eighth of the levels is nearly full, and the rest nearly empty."""
    ratios = np.minimum(np.exp((n / 16 - np.arange(n // 4)) / 3), 1e6)
    one, (left, right) = np.eye(n // 2), (_with_levels(rng, dtype, ratios) for _ in range(2))
    return np.block([[left, -one], [one, -right.conj()]])


def _numpy_complement(a: Array, k: int) -> Any:
    return a[k:, k:] - a[k:, :k] @ np.linalg.solve(a[:k, :k], a[:k, k:])


def _sides(a: Array) -> Any:
    return _gaussian(np.random.default_rng(0), a.dtype, len(a), 3000)


VALUE = slogpf, "pfapack", pfapack, None
INVERSE = inv, "NumPy", np.linalg.inv, None

# The name, the builder, the target in passes, and our call with the peer's and their second argument.
KINDS: list[tuple[str, Builder, float, Any]] = [
    ("string correlation, 600", partial(_string, n=600), 4, VALUE),
    ("opposite parities, 600", partial(_opposite_parities, n=600), 4, VALUE),
    ("opposite parities, 64", partial(_opposite_parities, n=64), 6, VALUE),
    ("open chain, 100", partial(_open_chain, n=100), 4, VALUE),
    ("nuclear overlap, 600", partial(_nuclear_overlap, n=600), 7, VALUE),
    ("condition 1e8, 600", _many_levels(8), 7, VALUE),
    ("condition 1e12, 600", _many_levels(12), 8, VALUE),
    ("`inv` at condition 1e4, 600", _many_levels(4), 1.5, INVERSE),
    ("`inv` at condition 1e8, 600", _many_levels(8), 9, INVERSE),
    ("`solve` at condition 1e5, 600 by 3000", _many_levels(5), 6, (solve, "NumPy", np.linalg.solve, _sides)),
    (
        "`schur_complement`, Gaussian, 500 of 1000",
        lambda rng, dtype: skew(_gaussian(rng, dtype, 1000, 1000)),
        2,
        (schur_complement, "NumPy", _numpy_complement, lambda a: len(a) // 2),
    ),
]


def _race(a: Array, calls: Any) -> Any:
    ours, _, peer, second = calls
    arguments = (a, second(a)) if second else (a,)
    contenders = {
        "checked": partial(ours, *arguments),
        "once": partial(ours, *arguments, accuracy=np.inf),
        "peer": partial(peer, *arguments),
    }
    with threadpool_limits(1):
        return race(contenders, patience=0.4)


def conditioned() -> Iterator[Row]:
    """Ill-conditioned matrices: one thread, and the median over the seeds"""
    for name, build, target, calls in KINDS:
        for kind, dtype in TYPES.items():
            races = [_race(build(np.random.default_rng(seed), dtype), calls) for seed in SEEDS]
            seconds = duration(np.median([t["checked"] for t in races]))
            passes = [t["checked"] / t["once"] for t in races]
            against = f"time over `accuracy=inf`; {min(passes):.2f} to {max(passes):.2f}"
            yield Row(f"{kind} {name}", seconds, against, float(np.median(passes)), target, True)
            yield Row("", "", calls[1], float(np.median([t["peer"] / t["checked"] for t in races])))


def plot(path: Path) -> None:
    from matplotlib.figure import Figure

    powers = np.arange(19)
    figure = Figure(figsize=(9.6, 3.8), layout="constrained")
    panels = {"one small level": _one_level, "many small levels": _many_levels}
    for axes, (title, builder) in zip(figure.subplots(1, 2, sharey=True), panels.items(), strict=True):
        races = [_race(builder(power)(np.random.default_rng(0), float), VALUE) for power in powers]
        for name, label in {
            "checked": "pfaffian",
            "peer": "pfapack, unchecked",
            "once": "accuracy=inf",
        }.items():
            axes.loglog(10.0**powers, [t[name] for t in races], "o-", markersize=4, label=label)
        axes.set(title=f"{title}; order 600, one thread", xlabel="condition number", ylabel="seconds")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=110)
