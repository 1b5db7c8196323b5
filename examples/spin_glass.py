"""The partition function of a two-dimensional Ising spin glass with free edges.

A spin configuration is a set of closed domain walls, and a wall across a bond J has the weight
exp(-2 beta J). With four vertices where walls can meet, their sum is one sparse Pfaffian.
"""

import argparse
import itertools
from collections.abc import Iterable, Iterator

import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.special import logsumexp

from pfaffian import analyze

EAST, SOUTH, WEST, NORTH = range(4)
CROSSING = [[0, -1, 1, -1], [0, 0, -1, 1], [0, 0, 0, -1], [0, 0, 0, 0]]


def walls(across: NDArray, down: NDArray, beta: float) -> sp.coo_array:
    """One triangle. across (L, L-1) and down (L-1, L) couple each spin to the next in its row and column."""
    corners = 4 * np.arange((len(across) + 1) ** 2).reshape(len(across) + 1, -1)
    upper = sp.kron(sp.eye(corners.size), CROSSING)
    # Walls along the edge cross no bond, and cost nothing.
    for start, end, couplings in [
        (corners[:, :-1] + EAST, corners[:, 1:] + WEST, np.pad(down, ((1, 1), (0, 0)))),
        (corners[:-1] + SOUTH, corners[1:] + NORTH, np.pad(across, ((0, 0), (1, 1)))),
    ]:
        upper += sp.coo_array(
            (np.exp(-2 * beta * couplings).ravel(), (start.ravel(), end.ravel())), upper.shape
        )
    return upper


def log_partition_functions(across: NDArray, down: NDArray, betas: Iterable[float]) -> Iterator[float]:
    # Every temperature has the same pattern, so it is ordered once.
    plan = analyze(walls(across, down, 0), uplo="U")
    for beta in betas:
        sign, logabspf = plan.slogpf(walls(across, down, beta))
        assert sign == 1
        yield logabspf + beta * (across.sum() + down.sum())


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
expected = [logsumexp(-beta * energies) for beta in betas]
np.testing.assert_allclose(list(log_partition_functions(across, down, betas)), expected, rtol=1e-10)
print("The Pfaffian matches all 65536 configurations of 4 x 4 spins.")

# Below T = 0.2 or so, double precision would lose even the sign. The library adds the digits by itself.
betas, free_energies = np.geomspace(0.4, 20, 14), []
for beta, log in zip(betas, log_partition_functions(*random_bonds(length), betas), strict=True):
    free_energies.append(-log / beta / length**2)
    print(f"T = {1 / beta:.3f}   free energy a spin = {free_energies[-1]:.8f}", flush=True)

plt.figure(figsize=(6, 4), layout="constrained")
plt.plot(1 / betas, free_energies, "o-")
plt.gca().set(xlabel="temperature", ylabel="free energy a spin", title=f"±J spin glass, {length} x {length}")
plt.savefig("spin_glass.png")
print("Wrote spin_glass.png")
