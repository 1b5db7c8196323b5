"""The levels of tridiagonal matrices at any scale, each held to its own size by an exact count."""

from fractions import Fraction

import numpy as np
from oracles import eps, tridiagonal

import pfaffian as pf


def levels_below(couplings, bound):
    """Sturm's count for the symmetric chain, whose eigenvalues are the levels and their negatives."""
    before, minor, changes = 1, -bound, 1
    for coupling in couplings:
        before, minor = minor, -bound * minor - coupling**2 * before
        changes += (minor < 0) != (before < 0)
    return changes - (len(couplings) + 1) // 2


def trial(seed):
    rng = np.random.default_rng(seed)
    kind, sites = np.finfo([np.float64, np.float32][seed % 4 == 3]), int(rng.integers(2, 7))
    # Every other coupling is weak, and the lowest level is about their product.
    span = rng.uniform(0, 1.9 * kind.maxexp)
    powers = np.where(np.arange(2 * sites - 1) % 2, 0, -span / sites) + rng.uniform(-2, 2, 2 * sites - 1)
    top = rng.uniform(kind.minexp + span, kind.maxexp - 5) if span < 1.8 * kind.maxexp else kind.maxexp - 5
    couplings = (2.0 ** (powers + top) * rng.choice([-1, 1], len(powers))).astype(kind.dtype)
    exact, width = [Fraction(float(x)) for x in couplings], Fraction(50 * eps(kind.dtype))
    notes = []
    for k, level in enumerate(pf.canonical_form(tridiagonal(couplings)).sigma[::-1]):
        low, high = Fraction(float(level)) * (1 - width), Fraction(float(max(level, kind.tiny))) * (1 + width)
        if levels_below(exact, high) <= k or (level > kind.tiny and levels_below(exact, low) > k):
            notes.append(f"MISSED: chain {seed}, level {k} is not {level}")
    return notes
