"""What is built on the factorization, beside NumPy, SciPy and our own Pfaffian."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.linalg
from harness import TYPES, Array, Row, agree, duration, race, random_skew

from pfaffian import Updater, canonical_form, inv, minors, pfaffian, slogpf, solve


def _residual(a: Array, x: Array) -> float:
    """Relative to the sizes of both factors, averaged over a stack."""
    norm = partial(np.linalg.norm, axis=(-2, -1))
    return float(np.mean(norm(a @ x - np.eye(a.shape[-1])) / (norm(a) * norm(x))))


def _inverses(kind: str) -> Iterator[Row]:
    for work, a, target in (
        ("1000", random_skew(1000, TYPES[kind]), 1.5),
        ("a stack of 16", random_skew(16, TYPES[kind], 20_000), 2),
    ):
        t = race({"ours": partial(inv, a), "numpy": partial(np.linalg.inv, a)})
        shown = duration(t["ours"] * a.shape[-1] ** 2 / a.size)
        yield Row(f"`inv`, {kind} {work}", shown, "`numpy.linalg.inv`", t["numpy"] / t["ours"], target)
        ours, theirs = _residual(a, inv(a)), _residual(a, np.linalg.inv(a))
        yield Row(f"`inv`, {kind} {work}", f"{ours:.1e}", "residual over NumPy's", ours / theirs, 2, True)


def _updates(kind: str) -> Row:
    a = random_skew(256, TYPES[kind])
    rows = random_skew(256, TYPES[kind], 80).reshape(-1, 256)[256:]
    moves = list(zip(np.random.default_rng(0).integers(256, size=len(rows)).tolist(), rows, strict=True))

    def walk() -> Updater:
        u = Updater(a)
        for i, row in moves:
            u.propose(i, row)
            u.accept()
        return u

    agree((u := walk()).slogpf(), slogpf(u.matrix), 1e-8)
    t = race({"walk": walk, "slogpf": partial(slogpf, a)})
    move = t["walk"] / len(moves)
    return Row(
        f"`Updater`, {kind} 256, propose and accept", duration(move), "our `slogpf`", t["slogpf"] / move, 15
    )


def _small_calls() -> Iterator[Row]:
    a, b = random_skew(16), np.ones(16)
    t = race({"ours": partial(solve, a, b), "numpy": partial(np.linalg.solve, a, b)})
    yield Row("`solve`, real 16", duration(t["ours"]), "`numpy.linalg.solve`", t["numpy"] / t["ours"], 1)
    u, rows = Updater(random_skew(64)), random_skew(64, seed=1)[[3, 40]]
    t = race({"one": partial(u.propose, 3, rows[0]), "two": partial(u.propose, [3, 40], rows)})
    work = "`Updater`, real 64, a proposal of two rows"
    yield Row(work, duration(t["two"]), "time over one of one row", t["two"] / t["one"], 3, True)


def _walkers() -> Row:
    a, rng = random_skew(32, count=1000), np.random.default_rng(0)
    moves = list(zip(rng.integers(32, size=(20, 1000)), rng.standard_normal((20, 1000, 32)) / 4, strict=True))
    together, apart = Updater(a), [Updater(matrix) for matrix in a]

    def all_at_once() -> None:
        for i, rows in moves:
            together.propose(i, rows)
            together.accept()

    def one_by_one() -> None:
        for i, rows in moves:
            for u, index, row in zip(apart, i.tolist(), rows, strict=True):
                u.propose(index, row)
                u.accept()

    t = race({"stack": all_at_once, "loop": one_by_one})
    agree(np.transpose(together.slogpf()), [u.slogpf() for u in apart])
    work, shown = "1000 walkers of order 32, propose and accept", duration(t["stack"] / len(moves))
    return Row(work, shown, "a loop over single `Updater`s", t["loop"] / t["stack"], 4)


def derived() -> Iterator[Row]:
    """Built on the factorization, two threads"""
    for kind in TYPES:
        yield from _inverses(kind)

    a = random_skew(1000)
    agree(canonical_form(a).sigma, np.sort(np.abs(scipy.linalg.schur(a)[0].diagonal(-1)))[:-501:-1])
    t = race({"ours": partial(canonical_form, a), "schur": partial(scipy.linalg.schur, a)})
    yield Row(
        "`canonical_form`, real 1000", duration(t["ours"]), "`scipy.linalg.schur`", t["schur"] / t["ours"], 3
    )

    sets = np.random.default_rng(0).random((10**6, 64), np.float32).argsort()[:, :8].copy()
    for kind, dtype in TYPES.items():
        a = random_skew(64, dtype)
        contenders = {
            "ours": partial(minors, a, sets),
            "indexing": lambda a=a: pfaffian(a[sets[:, :, None], sets[:, None]]),
        }
        agree(*(call() for call in contenders.values()))
        t = race(contenders)
        work = f"`minors`, {kind}, 10^6 sets of 8"
        yield Row(work, duration(t["ours"]), "indexing, then our `pfaffian`", t["indexing"] / t["ours"], 2)
        yield _updates(kind)
    yield _walkers()
    yield from _small_calls()
