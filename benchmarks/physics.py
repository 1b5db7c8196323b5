"""The calls that lead from a Pfaffian to a physical result, beside the work that they resemble."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import flint
import numpy as np
import scipy.sparse
import sympy
from harness import Row, duration, race, random_skew
from oracles import dimers, spin_glass

from pfaffian import condition, pfaffian_exact, pfaffian_mp, slogpf


def _torus(weights: Any) -> Any:
    """One of the four matrices of a spin glass."""
    side = weights.shape[-1]
    sites = 4 * np.arange(side**2).reshape(side, side)
    ends = np.r_[sites[:, -1], sites[-1] + 1], np.r_[sites[:, 0] + 2, sites[0] + 3]
    around = scipy.sparse.csr_array((np.r_[weights[0, :, -1], weights[1, -1]], ends), (4 * side**2,) * 2)
    return spin_glass(weights[0, :, :-1], weights[1, :-1]) + around - around.T


def _density_of_states(side: int) -> Row:
    """A wall weighs z^2 on a good bond and 1 on a bad one, and no wall weighs z."""
    signs = np.random.default_rng(side).choice([-1, 1], (2, side, side - 1))
    marked = spin_glass(3 + signs[0], 3 + signs[1].T).toarray().astype(int)
    parts = np.stack([np.sign(marked) * (abs(marked) == mark) for mark in (2, 1, 4)], -1)
    a = [[flint.fmpz_poly(entry) for entry in row] for row in parts.tolist()]
    points = range(pfaffian_exact(a).degree() + 1)
    matrices = [parts @ [1, z, z**2] for z in points]
    t = race({"all": partial(pfaffian_exact, a), "values": lambda: list(map(pfaffian_exact, matrices))})
    work = f"the density of states of a {side} x {side} spin glass"
    return Row(work, duration(t["all"]), f"time over {len(points)} values", t["all"] / t["values"], 5, True)


def _moebius_strip(side: int) -> Row:
    board, twist = dimers(side).toarray().astype(int), np.zeros((side**2,) * 2, int)
    twist[side * np.arange(side), side * np.arange(side)[::-1] + side - 1] = 1
    real, twisted = sympy.Matrix(board), sympy.Matrix(twist - twist.T)
    t = race(
        {
            "complex": partial(pfaffian_exact, real + sympy.I * twisted),
            "real": partial(pfaffian_exact, real + twisted),
        }
    )
    work = f"a Möbius strip of {side**2} rows, in SymPy"
    return Row(work, duration(t["complex"]), "time over real entries", t["complex"] / t["real"])


def physics() -> Iterator[Row]:
    """Conditions, many digits and polynomials, two threads"""
    for n, dtype in (1000, float), (2000, float), (1000, complex):
        a = random_skew(n, dtype)
        t = race({"condition": partial(condition, a), "pass": partial(slogpf, a, accuracy=np.inf)})
        work, ratio = f"`condition`, {dtype.__name__} {n}", t["condition"] / t["pass"]
        yield Row(work, duration(t["condition"]), "time over one pass", ratio, 1.3, True)
    for seed in range(2):
        gaussian = np.random.default_rng(seed).standard_normal((2, 32, 32))
        for name, weights in {
            "walls of ±J": np.exp(-20 * np.sign(gaussian)),
            "loops of ±J": np.tanh(10 * np.sign(gaussian)),
            "walls of Gaussian J": np.exp(-20 * gaussian),
            "loops of Gaussian J": np.tanh(10 * gaussian),
        }.items():
            a = _torus(weights)
            t = race({"digits": partial(pfaffian_mp, a, 50), "checked": partial(slogpf, a)}, rounds=5)
            work = f"`pfaffian_mp`, 50 digits of a 32 x 32 torus at β = 10, {name}, seed {seed}"
            yield Row(work, duration(t["digits"]), "time over `slogpf`", t["digits"] / t["checked"], 3, True)
    yield _density_of_states(7)
    yield _moebius_strip(12)
