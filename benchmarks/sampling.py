"""Exact samples, beside the calls whose work they resemble."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import Row, duration, peak_bytes, race, random_skew
from oracles import aztec_diamond, blocks, dimers, skew

from pfaffian import sample_matchings, sample_points, selected_inv, slogpf


def _points(n: int, size: int) -> Row:
    rng, unit = np.random.default_rng(n), blocks(np.ones(n // 2))
    modes = np.linalg.qr(rng.standard_normal((n, n)))[0]
    draw = partial(sample_points, (unit + skew(modes @ unit @ modes.T)) / 2, size, rng=rng)
    t = race({"draw": draw, "value": partial(slogpf, random_skew(n))}, patience=1)
    each = t["draw"] / size
    return Row(
        f"`sample_points`, {size} of order {n}",
        duration(each),
        "time over `slogpf`",
        each / t["value"],
        1.5,
        True,
    )


def sampling() -> Iterator[Row]:
    """Exact samples, two threads"""
    for n, size in (16, 1), (16, 10000), (64, 1), (64, 1000), (128, 1), (500, 1), (2000, 1):
        yield _points(n, size)
    for name, a in {
        "a 128 x 128 board": dimers(128),
        "a 400 x 400 board": dimers(400),
        "the Aztec diamond of order 100": aztec_diamond(100)[0],
    }.items():
        t = race({"draw": partial(sample_matchings, a, rng=0), "inverse": partial(selected_inv, a)}, rounds=5)
        work, ratio = f"`sample_matchings`, {name}", t["draw"] / t["inverse"]
        yield Row(work, duration(t["draw"]), "time over `selected_inv`", ratio, 10, True)
    draw, inverse = (
        peak_bytes(f"import oracles, pfaffian; pfaffian.{name}(oracles.dimers(400))")
        for name in ("sample_matchings", "selected_inv")
    )
    yield Row("its memory, 400 x 400", f"{draw / 1e9:.2f} GB", "memory over `selected_inv`", draw / inverse)
