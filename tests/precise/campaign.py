"""Ill-conditioned matrices against exact rational answers, on every route: ./dev campaign [count [seed]].

Each matrix is asked for twice: with the default accuracy, and with one just below the error of its
first pass, which is where the check is most likely to be fooled. Then come the hunts of small.py, walks.py
and levels.py.
"""

import cmath
import collections
import math
import multiprocessing
import sys
import warnings
from fractions import Fraction
from unittest import mock

import coherent
import corrected
import entries
import levels
import numpy as np
import scipy.linalg
import scipy.sparse
import small
import walks
from oracles import aztec_diamond, band_storage, blocks, eps, rational_pfaffian, skew, spin_glass

from pfaffian import _sparse, leading_slogpf, pfaffian, pfaffian_banded, slogpf, slogpf_banded


def gaussian(rng, shape, is_complex):
    return rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if is_complex else 0)


def whole(rng, shape, is_complex, top):
    real, imaginary = rng.integers(-top, top + 1, (2, *shape))
    return real + 1j * imaginary if is_complex else real


def small_singular_values(rng, n, is_complex):
    q = np.linalg.qr(gaussian(rng, (n, n), is_complex))[0]
    sigma = np.ones(n // 2)
    small = rng.integers(1, n // 2)
    sigma[:small] = 10 ** -rng.uniform(0, rng.uniform(3, 20), small)
    return q @ blocks(sigma) @ q.T


def nearly_singular(rng, n, is_complex):
    return singular(rng, n, is_complex) + gaussian(rng, (n, n), is_complex) * 10 ** -rng.uniform(0, 17)


def singular(rng, n, is_complex):
    rank = 2 * rng.integers(max(1, n // 2 - 3), n // 2)
    b = whole(rng, (n, rank), is_complex, rng.choice([1, 9, 1000]))
    return b @ blocks(np.ones(rank // 2, int)) @ b.T


def repeated_row(rng, n, is_complex):
    """Exactly, or but for one entry that is a little off."""
    rows = [*range(n - 1), rng.integers(n - 1)]
    a = skew(gaussian(rng, (n, n), is_complex))[np.ix_(rows, rows)]
    a[rng.integers(n - 1), -1] += rng.choice([0, 10 ** -rng.uniform(2, 30)])
    return a


def large_inverse(rng, n, is_complex):
    """With unit triangular factors, so that no pivot is small."""
    lower = np.tril(
        whole(rng, (n, n), is_complex, rng.choice([1, 3, 30]))
        if rng.random() < 0.7
        else -1.0 + 0 * np.eye(n),
        -1,
    )
    lower += np.eye(n, dtype=lower.dtype)
    return lower @ blocks(rng.integers(1, 4, n // 2)) @ lower.T * rng.choice([1, 0.1])


def large_integers(rng, n, _):
    """Beyond 2**53, and singular but for their last digits."""
    a = singular(rng, n, False)
    return a * (2 ** int(rng.integers(54, 62)) // (np.abs(a).max() + 1)) + whole(
        rng, (n, n), False, rng.choice([0, 1, 10**6])
    )


def graded(rng, n, is_complex):
    sizes = 2.0 ** (rng.uniform(-1, 1, (n, n)) * rng.choice([10, 30, 100, 900]))
    return gaussian(rng, (n, n), is_complex) * sizes * (rng.random((n, n)) < rng.choice([0.3, 1]))


def few_values(rng, n, is_complex):
    """Equal terms cancel exactly, and take with them whatever was added on the way."""
    sizes = (10 ** -rng.uniform(1, 40)) ** rng.choice([0, 0, 1, 2], (n, n))
    return whole(rng, (n, n), is_complex, 1) * sizes * (rng.random((n, n)) < rng.uniform(3, 8) / n)


def smooth(rng, n, is_complex):
    x = np.arange(1.0, n + 1) + rng.uniform(0, 3) + (1j * rng.uniform(0, 3) if is_complex else 0)
    x, y, width = x[:, None], x, rng.uniform(0.1, 2)
    kernels = [(y - x) / (y + x), np.tanh(width * (y - x)), (y - x) * np.exp(-((width * (y - x)) ** 2) / 9)]
    return kernels[rng.integers(3)]


def wire(rng, n, is_complex):
    """Uniform or disordered, in a weak field; open, or closed into a ring."""
    field = np.exp(-rng.uniform(0, 12)) * (1 + rng.choice([0, 1]) * gaussian(rng, n - 1, is_complex))
    a = np.diag(np.where(np.arange(n - 1) % 2, 1, field), 1)
    a += np.diag(np.where(np.arange(n - 3) % 2, 0, rng.choice([0, -0.2, field[0] ** 2])), 3)
    a[0, -1] += rng.choice([0, 0, field[::2].prod()])
    return a


def frustrated(rng, n, _):
    side, beta = 2 + (n > 8), rng.uniform(1, 30)
    bonds = (
        rng.choice([-1, 1], (2, side, side - 1))
        if rng.random() < 0.5
        else rng.standard_normal((2, side, side - 1))
    )
    return spin_glass(np.exp(-2 * beta * bonds[0]), np.exp(-2 * beta * bonds[1].T)).toarray()


def weighted_diamond(rng, n, is_complex):
    a = aztec_diamond(2 + (n > 8))[0].toarray()
    return a * np.exp(gaussian(rng, a.shape, is_complex) * rng.uniform(0, 10))


FAMILIES = [
    small_singular_values,
    nearly_singular,
    singular,
    repeated_row,
    large_inverse,
    large_integers,
    graded,
    few_values,
    smooth,
    wire,
    frustrated,
    weighted_diamond,
]


def weak_links(rng, n, is_complex):
    """Clusters of an odd size, so that every term of the Pfaffian has links between them."""
    cluster = np.arange(6 * min(1 + n // 8, 2)) // 3
    links = 10 ** -rng.uniform(5, 150) * whole(rng, (len(cluster),) * 2, is_complex and rng.random() < 0.5, 4)
    inside = gaussian(rng, links.shape, is_complex) if rng.random() < 0.5 else 1 + 0 * links
    return np.where(cluster[:, None] == cluster, inside, links) * (1 + 0j if is_complex else 1)


def droplets(rng, _, is_complex):
    """A p + ip state of four distant droplets, or a p state on a line."""
    centres = np.array([0, 1, 1j, 1 + 1j] if is_complex else range(4)) * rng.uniform(15, 30)
    places = np.repeat(centres, 3) + gaussian(rng, 12, is_complex)
    z = places[:, None] - places
    return z * np.exp(-(abs(z) ** 2) / 2)


CLUSTERS = [weak_links, droplets]


def draw(rng, family):
    """A member of the family, perhaps shuffled, scaled by rows or in single precision."""
    n = 2 * int(rng.integers(2, 11) if rng.random() < 0.93 or family is graded else rng.integers(17, 21))
    a = skew(family(rng, n, rng.random() < 0.4))
    if rng.random() < 0.5:
        order = rng.permutation(len(a))
        a = a[np.ix_(order, order)]
    if family is not large_integers and np.abs(a).max() < 1e25:
        if rng.random() < 0.2:
            scales = 2.0 ** rng.integers(-20, 20, len(a))
            a = a * np.outer(scales, scales)
        if rng.random() < 0.25:
            a = a.astype(np.complex64 if a.dtype.kind == "c" else np.float32)
    return a


def dense(**options):
    return lambda a, logarithmic, accuracy: (slogpf if logarithmic else pfaffian)(
        a, accuracy=accuracy, **options
    )


def in_lanes(a, logarithmic, accuracy):
    stack = np.array([blocks(np.ones(len(a) // 2, a.dtype))] * 8)
    stack[5] = a
    return np.array(dense()(stack, logarithmic, accuracy))[..., 5]


def in_place(uplo):
    def route(a, logarithmic, accuracy):
        large = scipy.linalg.block_diag(blocks(np.ones(129, a.dtype)), a)
        return dense(overwrite_a=True, uplo=uplo)(large, logarithmic, accuracy)

    return route


def band(lower):
    def route(a, logarithmic, accuracy):
        rows, columns = np.nonzero(a)
        ab = band_storage(a, (rows - columns).max(initial=0), lower)
        return (slogpf_banded if logarithmic else pfaffian_banded)(ab, lower, accuracy=accuracy)

    return route


def sparse(narrow):
    def route(a, logarithmic, accuracy):
        with mock.patch.object(_sparse, "NARROW", narrow):
            return dense()(scipy.sparse.csr_array(a), logarithmic, accuracy)

    return route


def as_leading_block(a, _, accuracy):
    """The rows that follow give partners to those that wait."""
    n, rng = len(a), np.random.default_rng(0)
    whole = skew(rng.integers(-3, 4, (n + 8, n + 8))).astype(a.dtype) * np.abs(a[0]).max()
    whole[:n, :n] = a
    return [x[n // 2 - 1] for x in leading_slogpf(whole, accuracy=accuracy)]


ROUTES = {
    "auto": dense(),
    "aitken": dense(method="aitken"),
    "householder": dense(method="householder", uplo="L"),
    "lanes": in_lanes,
    "in place, upper": in_place("U"),
    "in place, lower": in_place("L"),
    "band, upper": band(False),
    "band, lower": band(True),
    "sparse band": sparse(10**6),
    "fronts": sparse(0),
}


def error_of(route, a, exact, accuracy):
    """The relative error, less the rounding of the logarithm where the value is out of range."""
    size = max(map(abs, exact))
    if not size:
        return 0.0 if route(a, True, accuracy)[0] == 0 else math.inf
    power = size.numerator.bit_length() - size.denominator.bit_length()
    single = a.dtype.char in "fF"
    if abs(power) < (100 if single else 900) and route is not as_leading_block:
        found = complex(route(a, False, accuracy))
        if not cmath.isfinite(found):
            return math.inf
        squared = sum((Fraction(x) - y) ** 2 for x, y in zip((found.real, found.imag), exact, strict=True))
        return math.sqrt(min(squared / sum(x**2 for x in exact), 1e300))
    sign, logabs = route(a, True, accuracy)
    if cmath.isnan(sign + logabs):
        return math.inf
    mantissa = complex(*(x / Fraction(2) ** power for x in exact))
    ratio = complex(sign) * math.exp(min(float(logabs.real) - power * math.log(2), 700)) / mantissa
    return max(abs(ratio - 1) - 3 * abs(power) * eps(np.float32 if single else float), 0)


def just_below(error, a):
    return min(max(0.99 * error, 1e-6 if a.dtype.char in "fF" else 1e-15), 0.5)


def trial(seed):
    """What happened to one matrix."""
    rng = np.random.default_rng(seed)
    family, name = FAMILIES[seed % len(FAMILIES)], list(ROUTES)[seed // len(FAMILIES) % len(ROUTES)]
    a = draw(rng, family)
    return judge(seed, family, name, a, rational_pfaffian(a))


def leading_trial(seed):
    rng, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    a = draw(rng, family)
    return judge(seed, family, "leading", a, rational_pfaffian(a))


def coherent_trial(seed):
    rng = np.random.default_rng(seed)
    family, name = coherent.FAMILIES[rng.integers(len(coherent.FAMILIES))], rng.choice(list(ROUTES))
    return judge(seed, family, name, *coherent.draw(rng, family))


def entries_trial(seed):
    """The same for an inverse, solutions, cofactors or a complement, whose exact answers are slow to find."""
    rng = np.random.default_rng(seed)
    family, name = (
        [*FAMILIES, coherent.weak_bath][rng.integers(len(FAMILIES) + 1)],
        rng.choice(list(entries.ROUTES)),
    )
    a = np.zeros((99, 99))
    while len(a) > (12 if family is graded or name == "cofactors" else 24) and len(a) != (
        16 if family is frustrated else 0
    ):
        a = coherent.draw(rng, family)[0] if family is coherent.weak_bath else draw(rng, family)
    return judge_entries(rng, seed, family, name, a)


def judge_entries(rng, seed, family, name, a):
    is_wrong, is_singular, miss = entries.judge(rng, name, a)
    notes = {
        "singular": is_singular,
        "wrong in one pass": is_wrong,
        f"MISSED: seed {seed}, {family.__name__}, {name}, {miss}": miss,
    }
    return [note for note, holds in notes.items() if holds]


def clusters_trial(seed):
    """One matrix on every route to its value. Every tenth takes one route to entries too."""
    rng, family = np.random.default_rng(seed), CLUSTERS[seed % len(CLUSTERS)]
    a = draw(rng, family)
    exact = rational_pfaffian(a)
    notes = [note for name in ROUTES for note in judge(seed, family, name, a, exact)]
    if seed // len(CLUSTERS) % 10 == 0:
        notes += judge_entries(rng, seed, family, rng.choice(list(entries.ROUTES)), a)
    return list(dict.fromkeys(notes))


def corrected_trial(seed):
    """At the smallest orders that are corrected, for four accuracies. Every tenth is inverted too."""
    rng, family = np.random.default_rng(seed), corrected.FAMILIES[seed % len(corrected.FAMILIES)]
    a = skew(family(rng, int(rng.choice([12, 20, 20, 24, 32])), rng.random() < 0.4))
    scales = 2.0 ** rng.integers(-20, 20, len(a)) if rng.random() < 0.2 else np.ones(len(a))
    a = a * np.outer(scales, scales) * 2.0 ** rng.choice([0, 0, 0, -30, 30])
    name = rng.choice(["auto", "auto", "aitken", "householder", "lanes", "in place, lower"])
    exact = rational_pfaffian(a)
    notes = judge(seed, family, name, a, exact)
    for accuracy in 10 ** -rng.uniform([1, 9], [7, 13]):
        if not (error := error_of(ROUTES[name], a, exact, accuracy)) <= accuracy:
            notes.append(f"MISSED: seed {seed}, {family.__name__}, {name}, error {error}, asked {accuracy}")
    if seed // len(corrected.FAMILIES) % 10 == 0 and len(a) <= 20:
        notes += judge_entries(
            rng, seed, family, rng.choice(["inv", "solve", "cofactors", "schur_complement"]), a
        )
    return list(dict.fromkeys(notes))


def either_trial(seed):
    return (coherent_trial if seed % 7 == 0 else entries_trial if seed % 7 == 1 else trial)(seed)


def judge(seed, family, name, a, exact):
    """A warning is raised as an error."""
    default, route = 0.1 if a.dtype.char in "fF" else 1e-8, (ROUTES | {"leading": as_leading_block})[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        first = error_of(route, a, exact, np.inf)
    tight = just_below(first, a)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        errors = error_of(route, a, exact, None), error_of(route, a, exact, tight)
    notes = {"singular": not any(exact), "wrong in one pass": first > default}
    if errors[0] > default or errors[1] > tight:
        notes[f"MISSED: seed {seed}, {family.__name__}, {name}, errors {errors}, asked {tight}"] = True
    return [note for note, holds in notes.items() if holds]


def misses_in_wide_lanes(rng, family):
    """For an accuracy just below the error of the first pass, with the matrix among unit blocks."""

    def route(a, logarithmic, accuracy):
        padding = blocks(np.ones(((80 if a.dtype == complex else 128) - len(a)) // 2, a.dtype))
        return in_lanes(scipy.linalg.block_diag(a, padding), logarithmic, accuracy)

    a = draw(rng, family)
    exact = rational_pfaffian(a)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        tight = just_below(error_of(route, a, exact, np.inf), a)
    return error_of(route, a, exact, tight) > tight


def hunt(pool, what, trial, seeds, size=1):
    """Prints what the trials note, each of which has `size` things, and returns whether any missed."""
    found = collections.Counter(note for notes in pool.imap(trial, seeds, 1 + 50 // size) for note in notes)
    misses = [note for note in found if note.startswith("MISSED")]
    others = "".join(f"{note}: {count}; " for note, count in found.items() if note not in misses)
    print(
        f"{len(seeds) * size} {what}. {others}missed with the check: {len(misses)}",
        *misses,
        sep="\n",
        flush=True,
    )
    return bool(misses)


def main(count=10**5, seed=0):
    def seeds(share):
        return range(seed, seed + math.ceil(count * share))

    with multiprocessing.Pool() as pool:
        has_missed = [
            hunt(pool, "ill-conditioned matrices", either_trial, seeds(1)),
            hunt(pool, "clusters with weak links", clusters_trial, seeds(1 / 50)),
            hunt(pool, "matrices at the reach of a correction", corrected_trial, seeds(1 / 10)),
            hunt(pool, "leading blocks", leading_trial, seeds(1 / 10)),
            hunt(pool, "walks", walks.trial, seeds(1 / 100)),
            hunt(pool, "chains", levels.trial, seeds(1 / 50)),
            hunt(pool, "small matrices", small.trial, seeds(10 / small.BATCH), small.BATCH),
        ]
    return any(has_missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
