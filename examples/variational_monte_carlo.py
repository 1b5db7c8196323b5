"""Monte Carlo for spinless fermions on a ring, in a Pfaffian pairing state.

The amplitude of particles at the sites x is pf F[x, x]. Moving one particle replaces one row and column.
"""

import argparse
import itertools

import matplotlib.pyplot as plt
import numpy as np

from pfaffian import Updater, minors

SITES, PARTICLES, BINS = 16, 6, 40

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--sweeps", type=int, default=2000, help="sweeps in each of the bins")
sweeps = parser.parse_args().sweeps

# A p-wave pair function, summed over the antiperiodic momenta.
momenta = np.pi * np.arange(1, SITES, 2) / SITES
separations = np.subtract.outer(np.arange(SITES), np.arange(SITES))
pair_function = np.sin(separations[..., None] * momenta) @ (np.sin(momenta) / (1.2 - np.cos(momenta)))


def correlations(positions: np.ndarray) -> np.ndarray:
    """n(i) n(i + r), averaged over i, for r = 1 .. SITES / 2; one row for each configuration."""
    occupied = np.eye(SITES)[positions].sum(axis=1)
    return np.array([(occupied * np.roll(occupied, r, 1)).mean(axis=1) for r in range(1, SITES // 2 + 1)]).T


rng = np.random.default_rng(0)
positions = np.arange(PARTICLES)
walker = Updater(pair_function[np.ix_(positions, positions)])
bins = []
for number in range(BINS + 1):
    visited = []
    for _ in range(sweeps):
        for particle, site in enumerate(rng.integers(SITES, size=PARTICLES)):
            if (
                site not in positions
                and rng.random() < walker.propose(particle, pair_function[site, positions]) ** 2
            ):
                walker.accept()
                positions[particle] = site
        visited.append(positions.copy())
    bins.append(correlations(np.array(visited)).mean(axis=0))
    print(f"\rbin {number} of {BINS}", end="", flush=True)
# The first bin only warms up.
mean, error = np.mean(bins[1:], axis=0), np.std(bins[1:], axis=0) / np.sqrt(BINS - 1)

# The check: the sum over all configurations.
configurations = np.array(list(itertools.combinations(range(SITES), PARTICLES)))
exact = np.average(correlations(configurations), axis=0, weights=minors(pair_function, configurations) ** 2)
deviation = np.abs((mean - exact) / error).max()
print(f"\nMonte Carlo is within {deviation:.1f} standard errors of the exact sum.")
assert deviation < 4.5

plt.figure(figsize=(6, 4), layout="constrained")
plt.plot(range(1, len(exact) + 1), exact, label="exact sum")
plt.errorbar(range(1, len(exact) + 1), mean, error, fmt="k.", label="Monte Carlo")
plt.gca().set(xlabel="distance r", ylabel="<n(0) n(r)>")
plt.legend()
plt.savefig("variational_monte_carlo.png")
print("Wrote variational_monte_carlo.png")
