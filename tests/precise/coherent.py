"""Matrices with many equal entries, whose rounding errors lean one way, and their exact Pfaffians."""

import math
from fractions import Fraction

import numpy as np
import scipy.sparse


def bath(energies, outward, inward, sites, gap):
    """Sites whose uniform mode has a small gap, each coupled alike to every level of a bath.

    The matrix is bipartite and sparse, and the levels come first. `sites` is a power of two.
    """
    signs = (-1.0) ** np.arange(sites)
    dot = ((1 + gap) * np.eye(sites) + np.outer(signs, signs) - 1 / sites).astype(energies.dtype)
    ones = np.ones(sites, energies.dtype)
    b = scipy.sparse.bmat(
        [[scipy.sparse.diags(energies), np.outer(outward, ones)], [np.outer(ones, inward), dot]]
    )
    upper = scipy.sparse.csr_array(scipy.sparse.kron(b, np.array([[0, 1], [0, 0]], energies.dtype)))
    upper.eliminate_zeros()

    # The uniform mode is an eigenvector of the sites, and the only one that the bath shifts.
    gap = Fraction(float(dot[0, 0])) - 2 + Fraction(1, sites)
    triples, counts = np.unique(np.array([energies, outward, inward], float), axis=1, return_counts=True)
    levels = [
        (*map(Fraction, triple), count)
        for triple, count in zip(triples.T.tolist(), counts.tolist(), strict=True)
    ]
    shift = sites * sum(count * x * y / energy for energy, x, y, count in levels)
    value = (1 + gap) ** (sites - 2) * (1 + gap + sites) * (gap - shift)
    return upper - upper.T, value * math.prod(energy**count for energy, _, _, count in levels)


def flat_bath(levels, sites, coupling, gap, dtype):
    couplings = np.full(levels, coupling, dtype)
    return bath(np.ones(levels, dtype), couplings, couplings, sites, gap)


def _sizes(rng, n, dtype):
    sites = 2 ** int(rng.integers(1, math.log2(n) - 1))
    return n // 2 - sites, sites, 2.0 ** -rng.integers(3, np.finfo(dtype).nmant - 1)


def weak_bath(rng, n, dtype):
    """Each level adds about one rounding error to all sites. Couplings may be random or one-sided."""
    levels, sites, gap = _sizes(rng, n, dtype)
    amount, share = np.finfo(dtype).eps * 2 ** rng.uniform(-6, 2), rng.choice([0.5, 0.5, 0.02, 0.98])
    spread = 1 + rng.choice([0, 0.3]) * rng.uniform(-1, 1, levels)
    outward, inward = ((amount**power * spread).astype(dtype) for power in (share, 1 - share))
    return bath(np.ones(levels, dtype), outward, inward, sites, gap)


def symmetric_bath(rng, n, dtype):
    """Half the levels make the sites' entries grow, unseen by any pivot, and the others take that back."""
    levels, sites, gap = _sizes(rng, n, dtype)
    energies = np.where(np.arange(levels) < levels // 2, 1, -1).astype(dtype)
    couplings = np.full(levels, rng.uniform(0.01, 1), dtype)
    return bath(energies, couplings, couplings, sites, gap)


def equal_entries(rng, n, dtype):
    """One value fills the triangle, but for the 2x2 blocks, whose product is the Pfaffian."""
    x = dtype(rng.uniform(0.1, 1))
    blocks = np.full(n // 2, x * rng.choice([1, rng.uniform(0.7, 1.3)]), dtype)
    blocks[rng.integers(n // 2, size=2)] = rng.choice([0, 1, 1, 1]) * np.finfo(dtype).eps ** rng.uniform(
        0, 1.2
    )
    upper = np.triu(np.full((n, n), x), 1)
    upper[range(0, n, 2), range(1, n, 2)] = blocks
    return scipy.sparse.csr_array(upper - upper.T), math.prod(map(Fraction, blocks.tolist()))


FAMILIES = [weak_bath, weak_bath, symmetric_bath, equal_entries]


def draw(rng, family):
    """A dense member in a random gauge, and the parts of its Pfaffian. A tenth have 100 to 400 rows."""
    n = 4 * int(rng.integers(2, 25) if rng.random() < 0.9 else rng.integers(25, 101))
    a, value = family(rng, n, rng.choice([np.float32, np.float64]))
    is_complex = rng.random() < 0.3
    turns = rng.integers(4, size=n) * (1 if is_complex else 2) * rng.integers(2)
    gauge = np.array([1, 1j, -1, -1j], np.result_type(a.dtype, np.complex64))[turns % 4]
    a = a.toarray() * np.outer(gauge, gauge)
    parts = [(value, 0), (0, value), (-value, 0), (0, -value)][turns.sum() % 4]
    return a if is_complex else a.real.copy(), tuple(map(Fraction, parts))
