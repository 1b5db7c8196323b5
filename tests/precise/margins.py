"""How often chance beats each margin of margins.f90: python tests/precise/margins.py [trials].

A sum of many random numbers is Gaussian, and is small more often than one uniform number.
So the draws are Gaussian.
"""

import re
import sys
from functools import partial
from pathlib import Path

import numpy as np

SOURCE = Path(__file__).parents[2] / "fortran/src/base/margins.f90"


def read(name):
    """The numbers of one parameter."""
    text = re.search(rf"{name}(?:\(.*?\))? = (\[.*?\]|[\d.]+)", SOURCE.read_text())[1].replace("_dp", "")
    factors = [number.split("**") for number in text.strip("[]").split(",")]
    return [float(base) ** int(power[0] if power else 1) for base, *power in factors]


def needed_by_samples(own, crossed):
    """Each function gives the margin that each of its trials needs to cover a true error of 1."""
    spread = np.sqrt((own**2 + crossed**2).mean((1, 2)) / 2)
    return (1 - abs(own.mean((1, 2)))) / spread


def one_pair(rng, trials, rounds):
    """The whole error sits in one pair of directions, which is the unluckiest case."""
    g = rng.standard_normal((2, trials, rounds, 4))
    return needed_by_samples((g * g).sum(0) / 2, (g * g[..., ::-1]).sum(0) / 2)


def hidden(rng, trials, rounds):
    """The error is hidden in noise, of the size that hides it best."""
    own, crossed = rng.standard_normal((2, trials, rounds, 4))
    return np.max([needed_by_samples(1 + size * own, size * crossed) for size in (0.5, 1, 2)], 0)


def traceless(rng, trials, rounds):
    """R has the norm 1, the rank 2 and no trace. Its forms are small most often."""
    w, x, y, z = rng.standard_normal((4, trials, rounds, 4))
    own, crossed = (w * x - y * z) / 8**0.5, (w * x[..., ::-1] - y * z[..., ::-1]) / 8**0.5
    spread = np.sqrt((own**2 + crossed**2).mean((1, 2)) / 2)
    return 1 / (abs(own.mean((1, 2))) + read("probe_margins")[rounds.bit_length() - 1] * spread)


def sampled_trace(rng, trials, samples, others):
    """Of a matrix with one pair of eigenvalues 1, and the others in pairs too."""
    values = np.array([1, *others])
    squares = rng.chisquare(2 * samples, (trials, len(values))) / samples
    return (abs(2 * values.sum()) - abs(squares @ values)) / np.sqrt(squares @ values**2)


def mean_square(rng, trials, squares):
    return squares / rng.chisquare(squares, trials)


def corner(rng, trials, probes, parts):
    """An inverse of rank 2 leaves the determinant of the products of two random vectors."""
    squares = rng.chisquare(parts * probes, trials) * rng.chisquare(parts * (probes - 1), trials)
    return np.sqrt(parts**2 * probes * (probes - 1) / squares)


def noisy_runs(rng, trials, runs):
    first, *others = rng.standard_normal((runs + 1, trials))
    return abs(first) / abs(others - first).max(0)


def cases():
    """A name, the margin, and its simulation."""
    for k, margin in enumerate(read("probe_margins")):
        yield f"{2**k} rounds of probes, one pair", margin, partial(one_pair, rounds=2**k)
        yield f"{2**k} rounds of probes, hidden in noise", margin, partial(hidden, rounds=2**k)
    yield "the norm of R", read("defect_margin")[0], partial(traceless, rounds=4)
    for k, margin in enumerate(read("square_margins"), 1):
        yield f"a mean of {2**k} squares", margin, partial(mean_square, squares=2**k)
    for k, margin in enumerate(read("trace_margins"), 3):
        for others in [], [0.1] * 9:
            name = f"{2**k} samples of a trace, {1 + len(others)} pairs"
            yield name, margin, partial(sampled_trace, samples=2**k, others=others)
    for k, margin in enumerate(read("run_margins"), 1):
        yield f"{k} noisy runs", margin, partial(noisy_runs, runs=k)
    # Each random vector meets both directions of a pair. Rounding attains only a share of its worst case.
    real_corner, complex_corner = read("corner_margins")
    for route, margin, simulation in [
        ("one matrix", read("worst_case_margin")[0], partial(mean_square, squares=8)),
        ("real lanes", read("worst_case_margin")[0], partial(mean_square, squares=6)),
        ("complex lanes", read("complex_lane_margin")[0], partial(mean_square, squares=8)),
        ("real corner", real_corner, partial(corner, probes=5, parts=1)),
        ("complex corner", complex_corner, partial(corner, probes=3, parts=2)),
        ("one small matrix", read("compact_margin")[0], partial(corner, probes=4, parts=1)),
    ]:
        for share in (1, 20):
            yield f"{route}, 1/{share} of the worst case", share * margin, simulation


def chance(margin, simulation, trials):
    rng, batch = np.random.default_rng(0), min(trials, 10**4)
    return sum((simulation(rng, batch) > margin).sum() for _ in range(trials // batch)) / trials


def main(trials=2 * 10**7):
    for name, margin, simulation in cases():
        print(f"{name:40} margin {margin:<8g} beaten {1e6 * chance(margin, simulation, trials):.2f} in 1e6")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
