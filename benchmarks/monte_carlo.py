"""Candidate moves, and walks in single precision."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import TYPES, Array, Row, agree, duration, race, random_skew
from threadpoolctl import threadpool_limits

from pfaffian import Updater


def _candidates(kind: str, k: int, target: float | None) -> Row:
    n, count = 200, 1500
    u, indices = (
        Updater(random_skew(n, TYPES[kind])),
        np.random.default_rng(0).random((count, n)).argsort()[:, :k],
    )
    indices = indices[:, 0] if k == 1 else indices
    rows = random_skew(n, TYPES[kind], seed=1)[indices]
    moves = list(zip(indices.tolist(), rows, strict=True))
    contenders = {
        "ratios": partial(u.ratios, indices, rows),
        "loop": lambda: [u.propose(*move) for move in moves],
    }
    agree(*(call() for call in contenders.values()))
    t = race(contenders, patience=1.5)
    work = f"`ratios` of {count} moves of {k} rows, {kind} {n}"
    return Row(work, duration(t["ratios"]), "a loop over `propose`", t["loop"] / t["ratios"], target)


def _walk(start: Updater, rows: Array, thresholds: Array) -> None:
    u = copy.copy(start)
    for i, (row, threshold) in enumerate(zip(rows, thresholds, strict=True)):
        if abs(u.propose(i, row)) ** 2 > threshold:
            u.accept()


def _single_walk(n: int, seed: int, is_metropolis: bool) -> Row:
    a, rows = (random_skew(n, complex, seed=seed + k) for k in (0, 10))
    thresholds = is_metropolis * np.random.default_rng(seed).random(n)
    single, double = (
        partial(_walk, Updater(a.astype(dtype)), rows.astype(dtype), thresholds)
        for dtype in (np.complex64, complex)
    )
    t = race({"single": single, "double": double}, patience=2)
    work = f"a complex64 walk of order {n}, {'by Metropolis' if is_metropolis else 'every move accepted'}"
    return Row(work, duration(t["single"] / n), "the same in double", t["double"] / t["single"], 0.9)


def monte_carlo() -> Iterator[Row]:
    """Candidate moves, and walks in single precision, one thread"""
    with threadpool_limits(1):
        for kind in TYPES:
            for k, target in {1: None, 2: 4, 3: None}.items():
                yield _candidates(kind, k, target)
        for is_metropolis in True, False:
            for seed, n in enumerate([700, 850, 1024]):
                yield _single_walk(n, seed, is_metropolis)
