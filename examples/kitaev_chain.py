"""The Majorana number of a disordered Kitaev chain: -1 in the topological phase, +1 in the trivial one.

It is the product of the signs of the Pfaffians of the ring with periodic and with antiperiodic ends.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

from pfaffian import slogpf

HOPPING, PAIRING, SITES = 1.0, 0.6, 60


def majorana_number(potentials: NDArray) -> NDArray:
    """For chemical potentials of shape (..., SITES)."""
    first = 2 * np.arange(SITES)
    following = np.roll(first, -1)
    number = 1
    for twist in (1, -1):
        bonds = np.append(np.ones(SITES - 1), twist)
        a = np.zeros((*potentials.shape[:-1], 2 * SITES, 2 * SITES))
        a[..., first, first + 1] = -potentials
        a[..., first + 1, following] = (PAIRING + HOPPING) * bonds
        a[..., first, following + 1] = (PAIRING - HOPPING) * bonds
        number = number * slogpf(a - a.swapaxes(-1, -2)).sign
    return number


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--samples", type=int, default=24, help="disorder samples at each point")
samples = parser.parse_args().samples

means, widths = np.linspace(-3.95, 3.95, 80), np.linspace(0, 12, 25)
clean = majorana_number(np.outer(means, np.ones(SITES)))
np.testing.assert_array_equal(clean, np.where(np.abs(means) < 2 * HOPPING, -1, 1))
print("Without disorder the chain is topological exactly for |mu| < 2t.")

rng, diagram = np.random.default_rng(0), []
for width in widths:
    potentials = means[:, None, None] + width * rng.uniform(-0.5, 0.5, (len(means), samples, SITES))
    diagram.append(majorana_number(potentials).mean(axis=1))
    print(f"\rdisorder {width:4.1f} of {widths[-1]}", end="", flush=True)

plt.figure(figsize=(6, 4), layout="constrained")
plt.pcolormesh(means, widths, diagram, cmap="RdBu_r", vmin=-1, vmax=1)
plt.colorbar(label="mean Majorana number")
plt.gca().set(xlabel="chemical potential / t", ylabel="width of the disorder / t")
plt.savefig("kitaev_chain.png")
print("\nWrote kitaev_chain.png")
