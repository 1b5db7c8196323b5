"""Monte Carlo for spinless fermions on a ring, in a Pfaffian pairing state.

The amplitude of particles at the sites x is pf F[x, x]. Moving one particle replaces one row and column.
The ratios of all hops give the local value of the one-body density matrix.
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


def hopping(walker: Updater, positions: np.ndarray) -> np.ndarray:
    """The local value of c+(i + r) c(i), averaged over i. A hop across the boundary changes the sign."""
    targets = positions + np.arange(1, SITES // 2 + 1)[:, None]
    sites = targets % SITES
    rows = pair_function[sites.reshape(-1, 1), positions]
    ratios = walker.ratios(np.tile(np.arange(PARTICLES), len(sites)), rows).reshape(sites.shape)
    # A hop to an occupied site makes two rows equal, and so has the ratio 0.
    return np.where(targets < SITES, ratios, -ratios).sum(axis=1) / SITES


rng = np.random.default_rng(0)
positions = np.arange(PARTICLES)
walker = Updater(pair_function[np.ix_(positions, positions)])
bins = []
for number in range(BINS + 1):
    visited, hops = [], []
    for sweep in range(sweeps):
        for particle, site in enumerate(rng.integers(SITES, size=PARTICLES)):
            if (
                site not in positions
                and rng.random() < walker.propose(particle, pair_function[site, positions]) ** 2
            ):
                walker.accept()
                positions[particle] = site
        visited.append(positions.copy())
        if sweep % 4 == 0:
            hops.append(hopping(walker, positions))
    bins.append([correlations(np.array(visited)).mean(axis=0), np.mean(hops, axis=0)])
    print(f"\rbin {number} of {BINS}", end="", flush=True)
# The first bin only warms up.
mean, error = np.mean(bins[1:], axis=0), np.std(bins[1:], axis=0) / np.sqrt(BINS - 1)

# The check: the sum over all configurations.
configurations = np.array(list(itertools.combinations(range(SITES), PARTICLES)))
amplitudes = minors(pair_function, configurations)
exact = np.array([amplitudes**2 @ correlations(configurations), np.zeros(SITES // 2)])
for r, particle in itertools.product(range(1, SITES // 2 + 1), range(PARTICLES)):
    targets = configurations + r * (np.arange(PARTICLES) == particle)
    signs = np.where(targets[:, particle] < SITES, 1, -1)
    exact[1, r - 1] += amplitudes @ (signs * minors(pair_function, targets % SITES)) / SITES
exact /= amplitudes @ amplitudes
deviation = np.abs((mean - exact) / error).max()
print(f"\nMonte Carlo is within {deviation:.1f} standard errors of the exact sum.")
assert deviation < 4.5

plt.figure(figsize=(6, 4), layout="constrained")
distances = range(1, SITES // 2 + 1)
for k, name in enumerate(["<n(r) n(0)>", "<c+(r) c(0)>"]):
    plt.plot(distances, exact[k], label=f"{name}, exact sum")
    plt.errorbar(distances, mean[k], error[k], fmt="k.", label="Monte Carlo" if k else None)
plt.xlabel("distance r")
plt.legend()
plt.savefig("variational_monte_carlo.png")
print("Wrote variational_monte_carlo.png")
