"""The matrices of the campaign against exact inverses, on every route that gives entries."""

import math
import warnings
from fractions import Fraction
from functools import cache
from unittest import mock

import numpy as np
import scipy.sparse
from oracles import blocks, rational_pfaffian

from pfaffian import _sparse, cofactors, inv, schur_complement, selected_inv, solve


def parts(a):
    """A complex matrix as a real one of twice the size, in fractions. Products and inverses carry over."""
    re, im = (
        np.array([[Fraction(getattr(x, part)) for x in row] for row in a.tolist()])
        for part in ("real", "imag")
    )
    return np.block([[re, -im], [im, re]]) if a.dtype.kind == "c" else re


def exact_solution(a, b):
    """Gauss and Jordan's method without fractions on the way. None for a singular matrix."""
    both = np.hstack([a, b])
    unit = math.lcm(*(x.denominator for x in both.flat))
    m, last = np.array([[int(x * unit) for x in row] for row in both], object), 1
    for k in range(len(m)):
        if not m[k:, k].any():
            return None
        p = k + np.flatnonzero(m[k:, k])[0]
        m[[k, p]] = m[[p, k]]
        row = m[k].copy()
        m, last = (m * row[k] - np.outer(m[:, k], row)) // last, row[k]
        m[k] = row
    return m[:, len(m) :] * Fraction(1, last)


def log(x):
    return math.log(abs(x.numerator)) - math.log(x.denominator) if x else -math.inf


def log_moduli(x, shape):
    """Of a matrix as `parts` gives it."""
    logs = np.array([[log(entry) for entry in row[: shape[1]]] for row in x])
    return logs if len(x) == shape[0] else np.logaddexp(2 * logs[: shape[0]], 2 * logs[shape[0] :]) / 2


def largest_error(found, exact, log_floors, wanted):
    if not np.isfinite(found[wanted]).all():
        return math.inf
    found = np.where(wanted, found, 0)
    errors = log_moduli(parts(found) - exact, found.shape)
    allowed = np.maximum(log_moduli(exact, found.shape), log_floors)
    return math.exp(min((errors - np.where(errors > -np.inf, allowed, 0))[wanted].max(initial=-np.inf), 700))


def row_floors(a):
    logs = log_moduli(parts(a), a.shape).max(axis=1)
    return -np.where(logs > -np.inf, logs, logs.max() if a.any() else 0) / 2


def column_floors(b, rows):
    return (log_moduli(parts(b), b.shape) + rows[:, None]).max(axis=0)


def inverse_problem(a, _):
    whole, rows = parts(a), row_floors(a)
    return (), exact_solution(whole, np.eye(len(whole), dtype=int).astype(object)), rows[:, None] + rows


def solve_problem(a, rng):
    """With columns of the identity, columns that the matrix itself gives, or random ones."""
    n, count = len(a), rng.choice([1, 2, 5])
    kinds = [
        np.eye(n)[:, rng.integers(n, size=count)],
        a[:, rng.integers(n, size=count)],
        rng.standard_normal((n, count)),
    ]
    b, rows = kinds[rng.integers(3)].astype(a.dtype if a.dtype.kind in "fc" else float), row_floors(a)
    return (b,), exact_solution(parts(a), parts(b)), rows[:, None] + column_floors(b, rows)


def cofactors_problem(a, rng):
    _, x, floors = inverse_problem(a, rng)
    n, is_complex = len(a), a.dtype.kind == "c"
    if x is not None:
        re, im = rational_pfaffian(a)
        value = np.kron([[-re, im], [-im, -re]], np.eye(n, dtype=int).astype(object)) if is_complex else -re
        return (), value @ x if is_complex else value * x, floors + log(re**2 + im**2) / 2
    g = np.zeros((2, n, n), object)
    for i, j in zip(*np.triu_indices(n, 1), strict=True):
        rest = np.delete(np.arange(n), [i, j])
        g[:, i, j] = np.multiply(rational_pfaffian(a[np.ix_(rest, rest)]), (-1) ** int(i + j + 1))
    re, im = (g - g.swapaxes(1, 2)) * Fraction(1)
    g = np.block([[re, -im], [im, re]]) if is_complex else re
    return (), g, floors + (log_moduli(g, a.shape) - floors).max()


def complement_problem(a, rng):
    k = 2 * int(rng.integers(1, len(a) // 2))
    x, q = exact_solution(parts(a[:k, :k]), parts(a[:k, k:])), column_floors(a[:k, k:], row_floors(a)[:k])
    return (k,), None if x is None else parts(a[k:, k:]) - parts(a[k:, :k]) @ x, q[:, None] + q


def in_lanes(a, accuracy):
    stack = np.array([blocks(np.ones(len(a) // 2, a.dtype))] * 8)
    stack[5] = a
    return inv(stack, accuracy=accuracy)[5]


def sparse(function, narrow):
    def route(a, *others, accuracy):
        with mock.patch.object(_sparse, "NARROW", narrow):
            x = function(scipy.sparse.csr_array(a), *others, accuracy=accuracy)
        return x.toarray() if function is selected_inv else x

    return route


ROUTES = {
    "inv": (inverse_problem, inv),
    "inv in lanes": (inverse_problem, in_lanes),
    "selected_inv, band": (inverse_problem, sparse(selected_inv, 10**6)),
    "selected_inv, fronts": (inverse_problem, sparse(selected_inv, 0)),
    "solve": (solve_problem, solve),
    "sparse solve": (solve_problem, sparse(solve, 0)),
    "cofactors": (cofactors_problem, cofactors),
    "schur_complement": (complement_problem, schur_complement),
}


def judge(rng, name, a):
    """Whether one pass is wrong, whether there is no answer, and what the check misses.

    The matrix is asked for by default, and with an accuracy just below the error of one pass.
    """
    problem, route = ROUTES[name]
    others, exact, floors = problem(a, rng)
    is_selected = a != 0 if name.startswith("selected") else True
    kind = np.finfo(a.dtype if a.dtype.kind in "fc" else float)

    @cache
    def error_of(accuracy):
        """The warning of the range excuses the entries beyond it, and no others."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                found = route(a, *others, accuracy=accuracy)
            except np.linalg.LinAlgError:
                return 0 if exact is None else math.inf
        if exact is None:
            return math.inf
        sizes = np.maximum(log_moduli(exact, found.shape), floors)
        is_beyond = np.isfinite(sizes) & ((sizes > math.log(kind.max) - 1) | (sizes < math.log(kind.tiny)))
        has_warned = bool(caught) and accuracy != np.inf
        if has_warned and not (is_beyond.any() and all("range" in str(each.message) for each in caught)):
            return math.inf
        return largest_error(found, exact, floors, is_selected & ~(is_beyond & has_warned))

    default = 0.1 if kind.bits == 32 else 1e-8
    tight = min(max(0.99 * error_of(np.inf), 1e-6 if kind.bits == 32 else 1e-14), 0.25)
    errors = error_of(None), error_of(tight)
    miss = f"errors {errors}, asked {tight}" if errors[0] > default or errors[1] > tight else None
    return error_of(np.inf) > default, exact is None, miss
