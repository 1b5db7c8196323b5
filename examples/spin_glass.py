"""The free energy and the energy of a two-dimensional Ising spin glass with free edges.

A spin configuration is a set of closed domain walls, and a wall across a bond J has the weight
exp(-2 beta J). With four vertices where walls can meet, their sum is one sparse Pfaffian.
The inverse of its matrix gives the probability of a wall on each bond.
"""

import argparse
import itertools
from collections.abc import Iterable, Iterator

import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.special import logsumexp, softmax

from pfaffian import analyze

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


def random_bonds(length: int) -> tuple[NDArray, NDArray]:
    rng = np.random.default_rng(length)
    return rng.choice([-1, 1], (length, length - 1)), rng.choice([-1, 1], (length - 1, length))


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--length", type=int, default=64, help="spins along a side")
length = parser.parse_args().length

across, down = random_bonds(4)
spins = np.array(list(itertools.product([-1, 1], repeat=16))).reshape(-1, 4, 4)
energies = -(across * spins[:, :, 1:] * spins[:, :, :-1]).sum((1, 2)) - (
    down * spins[:, 1:] * spins[:, :-1]
).sum((1, 2))
betas = 0.1, 1, 30
expected = [(-logsumexp(-beta * energies) / beta, softmax(-beta * energies) @ energies) for beta in betas]
np.testing.assert_allclose(list(thermodynamics(across, down, betas)), expected, rtol=1e-8)
print("The Pfaffian and the inverse match all 65536 configurations of 4 x 4 spins.")

# Below T = 0.2 or so, double precision would lose even the sign. The library adds the digits by itself.
betas, curves = np.geomspace(0.4, 20, 14), []
for beta, totals in zip(betas, thermodynamics(*random_bonds(length), betas), strict=True):
    free_energy, energy = np.divide(totals, length**2)
    curves.append((free_energy, energy))
    print(f"T = {1 / beta:.3f}   free energy a spin = {free_energy:.8f}   energy = {energy:.8f}", flush=True)

plt.figure(figsize=(6, 4), layout="constrained")
plt.plot(1 / betas, curves, "o-", label=["free energy", "energy"])
plt.gca().set(xlabel="temperature", ylabel="a spin", title=f"±J spin glass, {length} x {length}")
plt.legend()
plt.savefig("spin_glass.png")
print("Wrote spin_glass.png")
