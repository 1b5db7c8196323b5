"""Relative errors against values computed with 60 digits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import mpmath
import numpy as np
import scipy.linalg
from harness import Array, random_skew
from pfapack.ctypes import pfaffian as pfapack

from pfaffian import pfaffian

HEADER = "| matrix | auto | aitken | householder | pfapack P | pfapack H |\n|" + " --- |" * 6


def reference(a: Array) -> Any:
    """Elimination in mpmath, skipping zeros; it shares no code with the library."""
    rows = {i: {j: mpmath.mpmathify(x) for j, x in enumerate(row) if x} for i, row in enumerate(a.tolist())}
    order, value = list(rows), mpmath.mpf(1)
    while order:
        first = rows.pop(i := order.pop(0))
        p = max(first, key=lambda j: abs(first[j]))
        value *= (-1) ** order.index(p) * first[p]
        order.remove(p)
        second, pivot = rows.pop(p), first.pop(p)
        del second[i]
        for j in first.keys() | second.keys():
            rows[j].pop(i, None), rows[j].pop(p, None)
        for j, x in first.items():
            for k, y in second.items():
                if j != k:
                    rows[j][k] = rows[j].get(k, 0) - x * y / pivot
                    rows[k][j] = -rows[j][k]
    return value


def _cases() -> Iterator[tuple[str, list[Array]]]:
    rng = np.random.default_rng(0)
    for n, count in ((16, 32), (100, 5), (300, 1)):
        yield f"random real, n = {n}", list(random_skew(n, float, count))
    yield "random complex, n = 100", list(random_skew(100, complex, 3))
    sizes = np.logspace(-8, 8, 60)
    graded = [a * np.outer(d := rng.permutation(sizes), d) for a in random_skew(60, float, 5)]
    yield "rows scaled by 1e-8 to 1e8, n = 60", graded
    middle = np.diag(np.where(np.arange(59) % 2, 0, np.logspace(4, -4, 59)), 1)
    products = [(q := np.linalg.qr(rng.standard_normal((60, 60)))[0]) @ middle @ q.T for _ in range(5)]
    yield "condition number 1e8, n = 60", [a - a.T for a in products]
    e = scipy.linalg.expm(0.3 * np.array([[-1 / 6, 1], [1, -1 / 6]]))
    for m in (100, 200):
        a = np.zeros((4 * m, 4 * m))
        a[1::2, 0::2] = np.kron(np.eye(m, k=-1), e) - np.kron(np.eye(m) + np.eye(m, k=m - 1), np.eye(2))
        yield f"Wright's growth matrix, n = {4 * m}", [a - a.T]


def table() -> Iterator[str]:
    """Median relative error of one pass"""
    yield HEADER
    with mpmath.workdps(60):
        for name, matrices in _cases():
            errors = []
            for a in matrices:
                found = [
                    pfaffian(a, method=method, accuracy=np.inf)
                    for method in ("auto", "aitken", "householder")
                ]
                found += [pfapack(a, method=method) for method in "PH"]
                exact = reference(a)
                errors.append([float(abs(mpmath.mpmathify(complex(value)) / exact - 1)) for value in found])
            yield f"| {name} | {' | '.join(f'{error:.0e}' for error in np.median(errors, axis=0))} |"
