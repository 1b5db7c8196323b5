"""Matrices that end at each correction of a first pass, on both sides of its reach."""

import numpy as np
from oracles import blocks, skew


def with_levels(rng, levels, is_complex, is_local=False):
    """The modes are spread over all rows, or else each lies on a few neighbours."""
    n = 2 * len(levels)
    g = rng.standard_normal((n, n)) + (1j * rng.standard_normal((n, n)) if is_complex else 0)
    distances = abs(np.arange(n) - np.arange(n)[:, None])
    q = np.linalg.qr(g * 0.1**distances + np.eye(n) if is_local else g)[0][:, rng.permutation(n)]
    return skew(q @ blocks(levels) @ q.T)


def few_levels(rng, n, is_complex):
    """Up to four are set apart, and a fifth is one too many. The rest may be too ill conditioned as well."""
    levels = np.logspace(0, -rng.choice([0, rng.uniform(0, 8)]), n // 2)
    small = rng.integers(1, 6)
    levels[:small] = 10 ** -rng.uniform(5, 18, rng.choice([1, small]))
    return with_levels(rng, levels, is_complex, rng.random() < 0.3)


def deep_levels(rng, n, is_complex):
    """Exactly singular but for a few entries, down to where the long product loses them."""
    rank = n - 2 * rng.integers(1, 4)
    real, imaginary = rng.integers(-1, 2, (2, n, rank)) * (rng.random((n, rank)) < 0.4)
    b = real + 1j * imaginary if is_complex else real
    a = b @ blocks(np.ones(rank // 2)) @ b.T
    return a + (a == 0) * rng.standard_normal((n, n)) * 10 ** -rng.uniform(12, 26)


def many_levels(rng, n, is_complex):
    """The second order ends the correction of the pivots near the condition 1e13."""
    lowest = rng.uniform(6, 16)
    powers = np.linspace(0, lowest, n // 2) if rng.random() < 0.6 else lowest * (np.arange(n // 2) % 2)
    return with_levels(rng, 10**-powers, is_complex, rng.random() < 0.3)


def overlap(rng, n, is_complex):
    """Of two states with a sharp Fermi surface. Its triangular factor is the worse conditioned."""
    levels = np.logspace(*rng.uniform(2, 10) * np.array([1, -1]), n // 4)
    left, right = (with_levels(rng, levels, is_complex) for _ in range(2))
    one = np.eye(len(left))
    return np.block([[left, -one], [one, -right.conj()]])


def huge_factor(rng, n, is_complex):
    """No pivot is small, but the inverse of the triangular factor grows beyond any correction."""
    lower = np.eye(n) - np.tril(np.full((n, n), rng.uniform(0.3, 3)), -1) * (1j if is_complex else 1)
    return lower @ blocks(np.ones(n // 2)) @ lower.T


FAMILIES = [few_levels, deep_levels, many_levels, overlap, huge_factor]
