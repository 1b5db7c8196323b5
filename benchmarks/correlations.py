"""Checked inverses, solutions and minors: what the check costs, and every edge of a lattice."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse
from harness import Row, agree, duration, peak_bytes, race, random_skew
from oracles import aztec_diamond, spin_glass
from scipy.sparse.linalg import splu
from sparse import shuffled_board
from threadpoolctl import threadpool_limits

from pfaffian import inv, leading_slogpf, minors, selected_inv, slogpf, solve


def _check(work: str, call: Callable[..., object], shape: tuple[int, ...]) -> Row:
    """For the median of three seeds."""
    times = []
    for seed in range(3):
        a = random_skew(shape[-1], count=shape[0] if len(shape) > 1 else None, seed=seed)
        times.append(
            race({"checked": partial(call, a), "once": partial(call, a, accuracy=np.inf)}, patience=1)
        )
    t = sorted(times, key=lambda t: t["checked"] / t["once"])[1]
    return Row(
        f"{work} {shape}",
        duration(t["checked"]),
        "time over `accuracy=inf`",
        t["checked"] / t["once"],
        1.25,
        True,
    )


def _quench(n: int, before: float, after: float, time: float) -> Any:
    """The Wick matrix of the spin correlations in an Ising chain, whose field has been changed."""
    momenta = np.exp(2j * np.pi * (np.arange(8 * n) + 0.5) / (8 * n))
    old, new = 1 - before * momenta, 1 - after * momenta
    turn, phase = np.exp(1j * np.angle(old / new)), 4 * abs(new) * time
    symbols = new / abs(new) * (turn.real + 1j * turn.imag * np.cos(phase)), 1j * turn.imag * np.sin(phase)
    steps = np.subtract.outer(range(n // 2), range(n // 2))
    g, f = ((np.fft.fft(x)[steps] * momenta[0] ** -steps).real / (8 * n) for x in symbols)
    a = np.kron(g, [[0, 1], [0, 0]]) + np.kron(f, [[0.5, 0], [0, -0.5]])
    return a - a.T


def _leading() -> Iterator[Row]:
    quenches = (0.2, 0.6, 20), (0.5, 1.5, 30), (0, 0.5, 200), (0, 1, 100)
    matrices = {f"a quench from h = {x[0]} to {x[1]}, n = 2000": (_quench(2000, *x), 5) for x in quenches}
    for name, (a, target) in (matrices | {"Gaussian, n = 1000": (random_skew(1000), None)}).items():
        t = race({"all": partial(leading_slogpf, a), "whole": partial(slogpf, a)}, patience=1)
        yield Row(
            f"`leading_slogpf`, {name}",
            duration(t["all"]),
            "time over `slogpf`",
            t["all"] / t["whole"],
            target,
            True,
        )


def _checks() -> Iterator[Row]:
    for shape in (16,), (100,), (1000,), (4096, 16):
        yield _check("`inv`", inv, shape)
        yield _check("`solve`", partial(solve, b=np.ones(shape[-1])), shape)
    yield _check("`solve`, 100 columns", partial(solve, b=random_skew(1000)[:, :100]), (1000,))
    for k in (4, 8, 16):
        sets = np.random.default_rng(0).random((20_000, 64)).argsort()[:, :k].copy()
        yield _check(f"`minors` of order {k}", partial(minors, indices=sets), (64,))


def _edges(work: str, a: Any, target: float) -> Row:
    agree(a.multiply(selected_inv(a).T).sum(1), 1, 1e-5)
    t = race({"edges": partial(selected_inv, a), "value": partial(slogpf, a)})
    return Row(
        f"every edge of {work}",
        duration(t["edges"]),
        "time over `slogpf`",
        t["edges"] / t["value"],
        target,
        True,
    )


def correlations() -> Iterator[Row]:
    """Checked inverses: dense ones on one thread, and sparse ones on two"""
    with threadpool_limits(1):
        yield from _checks()
        yield from _leading()
    for length in (250, 500, 1000):
        yield _edges(work := f"a {length} x {length} board", shuffled_board(length), 4)
        code = f"import pfaffian, sparse; pfaffian.selected_inv(sparse.shuffled_board({length}))"
        yield Row(f"every edge of {work}", "", "GB in the whole process", peak_bytes(code) / 1e9)
    a, b = shuffled_board(500), np.random.default_rng(0).standard_normal(500**2)
    agree(a @ solve(a, b), b, 1e-4)
    t = race({"ours": partial(solve, a, b), "splu": lambda: splu(a).solve(b)})
    yield Row("`solve` on a 500 x 500 board", duration(t["ours"]), "`splu`", t["splu"] / t["ours"], 2)
    yield _edges("the Aztec diamond of order 100", scipy.sparse.csr_array(aztec_diamond(100)[0]), 5)
    for seed in range(2):
        weights = np.exp(-20.0 * np.random.default_rng(seed).choice([-1, 1], (2, 65, 64)))
        yield _edges(f"a 64 x 64 glass at beta = 10, seed {seed}", spin_glass(weights[0], weights[1].T), 5)
