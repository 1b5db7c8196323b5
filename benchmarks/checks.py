"""What the check of accuracy costs, when a matrix passes it and when not."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import TYPES, Row, agree, duration, race, random_skew
from oracles import aztec_diamond, spin_glass
from sparse import shuffled_board
from threadpoolctl import threadpool_limits

from pfaffian import pfaffian, slogpf


def _over_one_pass(work: str, a: Any, target: float | None, threads: int = 1) -> Row:
    with threadpool_limits(threads):
        t = race({"checked": partial(slogpf, a), "once": partial(slogpf, a, accuracy=np.inf)})
    work += ", 2 threads" * (threads > 1)
    return Row(
        work, duration(t["checked"]), "time over `accuracy=inf`", t["checked"] / t["once"], target, True
    )


def _deficient(n: int, dtype: Any, count: int | None) -> Any:
    """Of rank n - 2, up to rounding."""
    b = np.random.default_rng(0).standard_normal((n, n - 2))
    a = b @ random_skew(n - 2, dtype, count) @ b.T
    return a - a.swapaxes(-1, -2)


def _timed(work: str, a: Any, log: float | None, seconds: float) -> Row:
    start = time.perf_counter()
    found = slogpf(a)
    took = time.perf_counter() - start
    agree(found, (1, log) if log else slogpf(a[::-1][:, ::-1], accuracy=1e-14), 1e-10)
    return Row(work, duration(took), "time over one second", took, seconds, True)


def checks() -> Iterator[Row]:
    """The check of accuracy, one thread unless stated"""
    for kind, dtype in TYPES.items():
        for n in (100, 256, 500, 1000, 2000):
            yield _over_one_pass(f"{kind} {n}", random_skew(n, dtype), 1.1)
        for n in (4, 8, 16, 32, 64, 128):
            yield _over_one_pass(f"{kind} stack of {n}", random_skew(n, dtype, 2**21 // n**2), 1.2)
        yield _over_one_pass(f"{kind} 1000 of rank 998", _deficient(1000, dtype, None), 40)
        yield _over_one_pass(f"{kind} stack of 8 of rank 6", _deficient(8, dtype, 10**4), 40)
    yield _over_one_pass("real 1000 of rank 998", _deficient(1000, float, None), None, 2)
    yield _over_one_pass("the 1000 x 1000 board", shuffled_board(1000), 1.15, 2)
    for order, seconds in ((120, 20), (200, 180)):
        yield _timed(f"Aztec diamond of order {order}", *aztec_diamond(order), seconds)
    for length, seconds in ((64, 3), (128, 60)):
        weights = np.exp(20.0 * np.random.default_rng(0).choice([-1, 1], (2, length + 1, length)))
        yield _timed(
            f"±J spin glass at β = 10, {length} x {length}",
            spin_glass(weights[0], weights[1].T),
            None,
            seconds,
        )


def alarms() -> Iterator[Row]:
    """Real Gaussian matrices whose first pass is replaced"""
    # The chance is inversely proportional to the accuracy. So where few matrices can be afforded,
    # the accuracy is made finer by a factor, and the count is divided by that.
    rng = np.random.default_rng(0)
    for n, count, factor in [
        (4, 10**7, 10),
        (16, 10**6, 10),
        (64, 10**5, 10),
        (100, 20_000, 300),
        (300, 3000, 300),
        (1000, 400, 300),
        (4000, 30, 300),
    ]:
        batch, changed = min(count, max(1, 10**7 // n**2 // 100 * 100)), 0
        for _ in range(count // batch):
            a = rng.standard_normal((batch, n, n))
            a *= math.sqrt(math.e / n)
            checked, once = (
                pfaffian(a, uplo="U", accuracy=x) for x in (1e-8 * max(1, n / 1000) / factor, np.inf)
            )
            changed += int((checked != once).sum())
        tried = count // batch * batch
        yield Row(
            f"n = {n}",
            f"{changed} of {tried} at 1/{factor}",
            "alarms in 10^4",
            1e4 * changed / tried / factor,
            1,
            True,
        )


def plot_aztec(path: Path) -> None:
    from matplotlib.figure import Figure

    orders = range(10, 121, 10)
    figure = Figure(figsize=(6, 3.5), layout="constrained")
    axes = figure.subplots()
    for label, accuracy in (("one pass: accuracy=inf", np.inf), ("checked: the default", None)):
        results = [(slogpf(a, accuracy=accuracy), log) for a, log in map(aztec_diamond, orders)]
        errors = np.array([max(abs(found.logabspf - log), np.spacing(log)) for found, log in results])
        axes.semilogy(orders, errors, "o-", markersize=4, label=label)
        if (wrong := np.array([found.sign != 1 for found, _ in results])).any():
            axes.semilogy(np.array(orders)[wrong], errors[wrong], "rx", markersize=10, label="wrong sign")
    promised = [1e-8 * max(1, 2 * order * (order + 1) / 1000) for order in orders]
    axes.semilogy(orders, promised, "--", color="gray", label="default accuracy")
    axes.set(xlabel="order of the Aztec diamond", ylabel="error of log |pf|")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)
