"""The free energy and the energy of a two-dimensional Ising spin glass.

A spin configuration is a set of closed domain walls, and a wall across a bond J has the weight
exp(-2 beta J). With four vertices where walls can meet, their sum is one sparse Pfaffian.
The inverse of its matrix gives the probability of a wall on each bond.

On a torus, four Pfaffians are added with signs. They cancel when it is cold, so each needs many digits.
"""

import argparse
import itertools
from collections.abc import Iterable, Iterator

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.special import logsumexp, softmax

from pfaffian import analyze, pfaffian_mp

EAST, SOUTH, WEST, NORTH = range(4)
CROSSING = [[0, -1, 1, -1], [0, 0, -1, 1], [0, 0, 0, -1], [0, 0, 0, 0]]


def links(across: NDArray, down: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """The two ends of each piece of wall, and the bond that it crosses.

    across (L, L-1) and down (L-1, L) couple each spin to the next in its row and column.
    """
    corners = 4 * np.arange((len(across) + 1) ** 2).reshape(len(across) + 1, -1)
    starts = np.r_[corners[:, :-1].ravel() + EAST, corners[:-1].ravel() + SOUTH]
    ends = np.r_[corners[:, 1:].ravel() + WEST, corners[1:].ravel() + NORTH]
    # Walls along the edge cross no bond, and cost nothing.
    return (
        starts,
        ends,
        np.r_[np.pad(down, ((1, 1), (0, 0))).ravel(), np.pad(across, ((0, 0), (1, 1))).ravel()],
    )


def thermodynamics(across: NDArray, down: NDArray, betas: Iterable[float]) -> Iterator[tuple[float, float]]:
    """The free energy and the energy at each inverse temperature."""
    starts, ends, bonds = links(across, down)
    crossings = sp.csr_array(sp.kron(sp.eye((len(across) + 1) ** 2), CROSSING))

    def upper(weights: NDArray) -> sp.csr_array:
        return crossings + sp.csr_array((weights, (starts, ends)), crossings.shape)

    # Every temperature has the same pattern, so it is ordered once.
    plan = analyze(upper(np.ones(len(bonds))), uplo="U")
    for beta in betas:
        weights = np.exp(-2 * beta * bonds)
        sign, logabspf = plan.slogpf(upper(weights))
        assert sign == 1
        walls = weights * np.ravel(plan.selected_inv(upper(weights))[ends, starts])
        # The two spins of a bond have the product -1 if a wall is between them, and else 1.
        yield -logabspf / beta - bonds.sum(), -bonds @ (1 - 2 * walls)


def log_partition_on_torus(across: NDArray, down: NDArray, beta: float, digits: int = 30) -> mpmath.mpf:
    """across and down (L, L) couple each spin to the next in its row and column, around the edges too."""
    corners = 4 * np.arange(across.size).reshape(across.shape)
    starts = np.r_[corners.ravel() + EAST, corners.ravel() + SOUTH]
    ends = np.r_[np.roll(corners, -1, 1).ravel() + WEST, np.roll(corners, -1, 0).ravel() + NORTH]
    crossings = sp.csr_array(sp.kron(sp.eye(across.size), CROSSING))
    terms = []
    for twists in itertools.product([1, -1], repeat=2):
        weights = np.exp(-2 * beta * np.array([np.roll(down, 1, 0), np.roll(across, 1, 1)]))
        weights[0, :, -1] *= twists[0]
        weights[1, -1] *= twists[1]
        half = crossings + sp.csr_array((weights.ravel(), (starts, ends)), crossings.shape)
        terms.append(pfaffian_mp(half - half.T, digits))
    # The sum keeps the walls that wind an even number of times each way, which are those between spins.
    with mpmath.workdps(digits):
        total = mpmath.fsum(terms)
        if total < max(map(abs, terms)) * mpmath.mpf(10) ** (15 - digits):
            return log_partition_on_torus(across, down, beta, 2 * digits)
        return mpmath.log(total / 2) + beta * (across.sum() + down.sum())


def on_torus(across: NDArray, down: NDArray, betas: Iterable[float]) -> Iterator[tuple[float, float]]:
    """As `thermodynamics`. The energy is a difference quotient."""
    for beta in betas:
        warmer, colder = (log_partition_on_torus(across, down, beta + step) for step in (-1e-5, 1e-5))
        yield float(-(warmer + colder) / (2 * beta)), float((warmer - colder) / 2e-5)


def by_transfer_matrix(across: NDArray, down: NDArray, beta: float) -> float:
    """log Z on a torus, from sums that do not cancel."""
    rows = np.array(list(itertools.product([-1, 1], repeat=len(across))))
    logs = np.where(np.eye(len(rows)), 0, -np.inf)
    for along, between in zip(across, down, strict=True):
        step = beta * (((rows * np.roll(rows, -1, 1)) @ along)[:, None] + (rows * between) @ rows.T)
        logs = logsumexp(logs[:, :, None] + step, axis=1)
    return logsumexp(logs.diagonal())


def random_bonds(length: int, periodic: bool = False, seed: int = 0) -> tuple[NDArray, NDArray]:
    rng, bonds = np.random.default_rng(length + seed), length if periodic else length - 1
    return rng.choice([-1, 1], (length, bonds)), rng.choice([-1, 1], (bonds, length))


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--length", type=int, help="spins along a side: 64, or 16 on a torus")
parser.add_argument("--periodic", action="store_true", help="a torus instead of free edges")
options = parser.parse_args()
length = options.length or (16 if options.periodic else 64)

across, down = random_bonds(4)
spins = np.array(list(itertools.product([-1, 1], repeat=16))).reshape(-1, 4, 4)
energies = -(across * spins[:, :, 1:] * spins[:, :, :-1]).sum((1, 2)) - (
    down * spins[:, 1:] * spins[:, :-1]
).sum((1, 2))
betas = 0.1, 1, 30
expected = [(-logsumexp(-beta * energies) / beta, softmax(-beta * energies) @ energies) for beta in betas]
np.testing.assert_allclose(list(thermodynamics(across, down, betas)), expected, rtol=1e-8)
print("The Pfaffian and the inverse match all 65536 configurations of 4 x 4 spins.")

for side, seed, beta in itertools.product([5, 6], range(4), [0.3, 10]):
    torus = *random_bonds(side, True, seed), beta
    np.testing.assert_allclose(float(log_partition_on_torus(*torus)), by_transfer_matrix(*torus), rtol=1e-13)
print("Four Pfaffians match the transfer matrix on small tori.")

# Below T = 0.2 or so, double precision would lose even the sign. The library adds the digits by itself.
betas, curves = np.geomspace(0.4, 20, 14), []
method = on_torus if options.periodic else thermodynamics
for beta, totals in zip(betas, method(*random_bonds(length, options.periodic), betas), strict=True):
    free_energy, energy = np.divide(totals, length**2)
    curves.append((free_energy, energy))
    print(f"T = {1 / beta:.3f}   free energy a spin = {free_energy:.8f}   energy = {energy:.8f}", flush=True)

plt.figure(figsize=(6, 4), layout="constrained")
plt.plot(1 / betas, curves, "o-", label=["free energy", "energy"])
plt.gca().set(xlabel="temperature", ylabel="a spin", title=f"±J spin glass, {length} x {length}")
plt.legend()
plt.savefig("spin_glass.png")
print("Wrote spin_glass.png")
