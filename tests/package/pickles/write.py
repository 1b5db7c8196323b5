"""Writes checkpoints with the installed release: python write.py FILE

Version 1 is from commit 5b4df87 and version 2 from d337948; pfaffian/_updater_pickles.py has what differs.
Add a file for a new format, under NumPy 1.24, whose arrays every later NumPy reads. Never
write an old one again.
"""

import pickle
import sys

import numpy as np

import pfaffian as pf

rng = np.random.default_rng(0)


def random(shape, dtype):
    x = rng.standard_normal(shape) + 1j * rng.standard_normal(shape)
    return (x if np.dtype(dtype).kind == "c" else x.real).astype(dtype)


def walker(a, pending):
    """In mid-walk, with a proposal of `pending` rows. Beside it, its matrix now and after accepting."""
    u, a = pf.Updater(a), a.copy()
    for rows in ([0], [3], [4], [1, 5][:pending]):
        before, change = a.copy(), np.triu(random(a.shape, a.dtype), 1)
        change -= change.T
        a[rows], a[:, rows] = change[rows], change[:, rows]
        if rows:
            u.propose(*((rows, a[rows]) if len(rows) > 1 else (rows[0], a[rows[0]])))
        if rows in ([0], [3], [4]):
            u.accept()
    return u, before, a


def walkers(a):
    """Two, about to multiply a row by 2 and by -3."""
    u = pf.Updater(np.array([a, a]))
    u.propose([0, 4], np.array([2 * a[0], -3 * a[4]]))
    return u


def checkpoint(dtype):
    a = np.triu(random((6, 6), dtype), 1)
    a -= a.T
    # Rows of different size, so that the factors are stored with their scaling.
    a[2] *= 128
    a[:, 2] *= 128
    used = pf.factor(a, "full"), pf.tridiagonalize(a)
    assert used[0].l.size == used[1].q.size
    return {
        "a": a,
        "slogpf": pf.slogpf(a),
        "canonical_form": pf.canonical_form(a),
        "factor": [pf.factor(a), used[0]],
        "tridiagonalize": [pf.tridiagonalize(a), used[1]],
        "Updater": [walker(a, pending) for pending in range(3)],
        "walkers": walkers(a),
    }


with open(sys.argv[1], "wb") as file:
    pickle.dump(
        {name: checkpoint(name) for name in ("float32", "float64", "complex64", "complex128")}, file, 4
    )
