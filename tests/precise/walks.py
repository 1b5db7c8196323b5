"""Metropolis walks of dilute particles, whose matrices are graded and often nearly singular."""

import warnings

import numpy as np
from oracles import rational_pfaffian

import pfaffian as pf


def pairing(x, places):
    distances = places - x[..., None]
    return np.sign(distances) * np.exp(-abs(distances))


def matrix(places):
    return pairing(places, places[..., None, :])


def trial(seed, steps=12):
    """What happened to `slogpf` of one walker, or of two, after each of their steps."""
    rng = np.random.default_rng(seed)
    n, shape = 2 * int(rng.integers(4, 11)), [(), (2,)][seed % 2]
    length = n * int(rng.integers(4, 8))
    places = rng.random((*shape, length)).argsort()[..., :n] * 1.0
    try:
        walkers = pf.Updater(matrix(places))
    except np.linalg.LinAlgError:
        return []
    notes = []
    for step in range(steps):
        i, moved = int(rng.integers(n)), places.copy()
        moved[..., i] = rng.integers(length, size=shape)
        is_taken = walkers.propose(i, matrix(moved)[..., i, :]) ** 2 > rng.random(shape) ** 8
        try:
            walkers.accept(is_taken)
        except np.linalg.LinAlgError as refusal:
            is_taken = is_taken & ~refusal.singular
        places = np.where(is_taken[..., None], moved, places)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            signs, logs = walkers.slogpf()
        for walker in np.ndindex(shape):
            if not is_taken[walker]:
                continue
            exact = float(rational_pfaffian(matrix(places[walker]))[0])
            found = np.asarray(signs)[walker] * np.exp(np.asarray(logs)[walker])
            notes.append("moves")
            if not abs(found - exact) <= 1e-8 * abs(exact):
                notes.append(f"MISSED: walk {seed}, step {step}, {found} for {exact}")
    return notes
