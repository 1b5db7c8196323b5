"""Small matrices of 0, ±1, ±i and powers of one tiny number t, each through every route.

Equal terms cancel exactly in them, and pivots tie. A minor is a polynomial in t with whole coefficients,
so the exact answers for a batch are quick to find. A hole in the check may show only once in 100000.
"""

import math
import warnings
from functools import cache, partial
from unittest import mock

import numpy as np
import scipy.linalg
import scipy.sparse
from oracles import band_storage, blocks, skew

import pfaffian as pf
from pfaffian import _sparse

BATCH = 250


class Batch:
    """Matrices of one order and type. An exact number is a mantissa and the logarithm of a factor."""

    def __init__(self, seed, count):
        rng = np.random.default_rng(seed)
        self.n = n = int(rng.choice([4, 6, 6, 6, 8, 8, 8, 8, 10, 12]))
        self.dtype = np.dtype("dddDDDfF"[rng.integers(8)])
        kind, shape = np.finfo(self.dtype), (count, n, n)
        self.accuracy, self.k = 0.1 if kind.bits == 32 else 1e-8, 2 * int(rng.integers(1, n // 2 + 1))
        units = rng.choice([1, -1, 1j, -1j] if self.dtype.kind == "c" else [1, -1], shape)
        self.units = np.triu(units * (rng.random(shape) < rng.uniform(0.35, 0.9, (count, 1, 1))), 1)
        choices = [[0], [0, 0, 1], [0, 0, 1], [0, 1], [0, 0, 0, 1, 2], [0, 1, 2], [1]][rng.integers(7)]
        self.powers, self.top = np.triu(rng.choice(choices, shape), 1), max(*choices, 1)
        # The mantissa of t is so short that its powers are exact, unless they are subnormal.
        last = (kind.nmant - kind.minexp) // self.top
        exponents = np.minimum(rng.integers(30, last * rng.choice([0.25, 0.5, 1.2]) + 31, count), last)
        t = np.ldexp(2.0 * rng.integers(2 ** (kind.nmant // 4), size=count) + 1, -kind.nmant // 4 - 1)
        self.t = np.ldexp(np.where(exponents < last - kind.nmant, t, 1), -exponents)
        self.a = skew(self.units * self.t[:, None, None] ** self.powers).astype(self.dtype)
        self.coefficients = cache(self.coefficients)

    def coefficients(self, rows):
        """Of the minor on these rows, by expansion along the first."""
        count, length = len(self.t), self.top * self.n // 2 + 1
        total = np.zeros((count, length), self.units.dtype)
        total[:, 0] = not rows
        for place, j in enumerate(rows[1:], 1):
            rest = self.coefficients(rows[1:place] + rows[place + 1 :])
            for power in range(self.top + 1):
                weights = (
                    (-1) ** (place + 1) * self.units[:, rows[0], j] * (self.powers[:, rows[0], j] == power)
                )
                total[:, power:] += weights[:, None] * rest[:, : length - power]
        return total

    def minor(self, rows):
        coefficients = self.coefficients(tuple(rows))
        lowest = (coefficients != 0).argmax(1)
        powers = np.maximum(np.arange(coefficients.shape[1]) - lowest[:, None], 0)
        return np.array([(coefficients * self.t[:, None] ** powers).sum(1), lowest * np.log(self.t)])

    def square(self, rows, entry):
        """The skew matrices that have entry(i, j) above their diagonal."""
        mantissas, logs = np.zeros((2, len(self.t), len(rows), len(rows)), complex)
        for i, j in zip(*np.triu_indices(len(rows), 1), strict=True):
            mantissas[:, i, j], logs[:, i, j] = entry(rows[i], rows[j])
        return skew(mantissas), (logs + logs.swapaxes(1, 2)).real

    def cofactor(self, i, j):
        return self.minor(k for k in range(self.n) if k not in (i, j)) * [[(-1) ** (i + j + 1)], [1]]


def log_moduli(mantissas, logs=0):
    return np.log(abs(mantissas)) + logs


def errors(found, mantissas, logs, floors=-np.inf):
    """Each relative to the larger of its exact number and its floor. `found` has the same form."""
    unit = np.maximum(log_moduli(mantissas, logs), floors)
    ours, exact = (np.where(m == 0, 0, m * np.exp(log - unit)) for m, log in (found, (mantissas, logs)))
    return np.nan_to_num(abs(ours - exact), nan=np.inf, posinf=np.inf)


def rounded_errors(batch, found, has_warned, mantissas, logs, floors):
    """The largest for each matrix. A warning excuses the entries beyond the range, and no others."""
    kind, sizes = np.finfo(batch.dtype), np.maximum(log_moduli(mantissas, logs), floors)
    is_beyond = (sizes > math.log(kind.max) - 1) | (np.isfinite(sizes) & (sizes < math.log(kind.tiny)))
    # The modulus of a subnormal complex number is inexact, and that of a huge one overflows.
    lift = np.select([abs(found) < 1e-290, abs(found) > 1e290], [2.0**200, 2.0**-200], 1)
    lifted = found.astype(complex) * lift
    each = errors(
        (np.exp(1j * np.angle(lifted)) * (found != 0), np.log(abs(lifted)) - np.log(lift)),
        mantissas,
        logs,
        floors,
    )
    return np.where(is_beyond & has_warned[:, None, None], 0, each).max((1, 2), initial=0)


def one_by_one(function, matrices, shape):
    """The results, or NaN where there are none, and which came with a warning of the range."""
    found, has_warned = np.full((len(matrices), *shape), np.nan, complex), np.zeros(len(matrices), bool)
    is_refused = has_warned.copy()
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", ".*range")
        for k, a in enumerate(matrices):
            try:
                found[k] = function(a)
            except np.linalg.LinAlgError:
                is_refused[k] = True
            has_warned[k] = bool(caught)
            caught.clear()
    return found, has_warned, is_refused


def each(function):
    return lambda stack: np.transpose([tuple(function(a)) for a in stack])


def in_place(a):
    large = scipy.linalg.block_diag(blocks(np.ones(129, a.dtype)), a)
    return pf.slogpf(large, overwrite_a=True)


def with_narrow(narrow, route):
    def patched(*arguments):
        with mock.patch.object(_sparse, "NARROW", narrow):
            return route(*arguments)

    return patched


def value(function):
    def route(batch):
        (signs, logs), (mantissas, exact_logs) = function(batch.a), batch.minor(range(batch.n))
        rounding = 4 * np.finfo(batch.dtype).eps * abs(exact_logs)
        return errors((signs, logs.real.astype(float)), mantissas, exact_logs.real) - rounding

    return route


def minors(batch):
    sets = [range(batch.n - 4, batch.n), range(batch.n)[: batch.k]]
    worst = 0
    for rows in sets:
        found, has_warned, _ = one_by_one(partial(pf.minors, indices=[rows] * 8), batch.a, (8,))
        mantissas, logs = batch.minor(rows)[:, :, None, None]
        worst = np.maximum(
            worst, rounded_errors(batch, found[:, None], has_warned, mantissas, logs.real, -np.inf)
        )
    return worst


def leading(batch, padding=0):
    """Unit blocks after the matrix repeat its doubt so often that all blocks get their digits together."""
    padded = (
        [scipy.linalg.block_diag(a, blocks(np.ones(padding, a.dtype))) for a in batch.a]
        if padding
        else batch.a
    )
    (signs, logs), worst = pf.leading_slogpf(padded), 0
    for k in range(signs.shape[1]):
        mantissas, exact_logs = batch.minor(range(min(2 * k + 2, batch.n)))
        rounding = 4 * np.finfo(batch.dtype).eps * abs(exact_logs)
        found = signs[:, k], logs[:, k].astype(float)
        worst = np.maximum(worst, errors(found, mantissas, exact_logs.real) - rounding)
    return worst


def row_floors(batch):
    logs = log_moduli(batch.a.astype(complex)).max(2)
    return -np.where(logs > -np.inf, logs, np.nan_to_num(logs.max(1, keepdims=True), neginf=0)) / 2


def quotient(batch, function, numerators, denominator, floors):
    """Results that exist only where the denominator is not zero."""
    found, has_warned, is_refused = one_by_one(function, batch.a, numerators[0].shape[1:])
    mantissa, log = denominator[:, :, None, None]
    worst = rounded_errors(
        batch, found, has_warned, numerators[0] / mantissa, numerators[1] - log.real, floors
    )
    return np.where(denominator[0] == 0, np.where(is_refused, 0, np.inf), np.where(is_refused, np.inf, worst))


def inverse(function):
    def route(batch):
        (mantissas, logs), rows = batch.square(range(batch.n), batch.cofactor), row_floors(batch)
        whole = batch.minor(range(batch.n))
        return quotient(batch, function, (-mantissas, logs), whole, rows[:, :, None] + rows[:, None])

    return route


def cofactors(batch):
    (mantissas, logs), rows = batch.square(range(batch.n), batch.cofactor), row_floors(batch)
    floors, (mantissa, log) = rows[:, :, None] + rows[:, None], batch.minor(range(batch.n))
    level = np.where(
        mantissa == 0, (log_moduli(mantissas, logs) - floors).max((1, 2)), log_moduli(mantissa, log.real)
    )
    found, has_warned, _ = one_by_one(pf.cofactors, batch.a, (batch.n, batch.n))
    return rounded_errors(batch, found, has_warned, mantissas, logs, floors + level[:, None, None])


def complement(batch):
    k = batch.k
    numerators = batch.square(range(k, batch.n), lambda i, j: batch.minor((*range(k), i, j)))
    q = (log_moduli(batch.a[:, :k, k:].astype(complex)) + row_floors(batch)[:, :k, None]).max(1)
    function = partial(pf.schur_complement, k=k)
    return quotient(batch, function, numerators, batch.minor(range(k)), q[:, :, None] + q[:, None])


def all_selected(a):
    """Stored zeros ask for the other entries."""
    stored = scipy.sparse.csr_array(np.ones_like(a))
    stored.data = a.ravel()
    return pf.selected_inv(stored).toarray()


def all_diagonals(a):
    """A DIA matrix with every diagonal asks for every entry."""
    diagonals = np.nan_to_num(band_storage(a, len(a) - 1, False))[::-1]
    return pf.selected_inv(scipy.sparse.dia_array((diagonals, range(len(a))), a.shape), uplo="U").toarray()


def identity(a):
    return np.eye(len(a), dtype=a.dtype)


ROUTES = {
    "one matrix": value(each(pf.slogpf)),
    "lanes": value(pf.slogpf),
    "aitken": value(partial(pf.slogpf, method="aitken")),
    "householder": value(partial(pf.slogpf, method="householder")),
    "band, upper": value(each(lambda a: pf.slogpf_banded(band_storage(a, len(a) - 1, False)))),
    "band, lower": value(each(lambda a: pf.slogpf_banded(band_storage(a, len(a) - 1, True), True))),
    "sparse band": value(each(lambda a: pf.slogpf(scipy.sparse.csr_array(a)))),
    "fronts": with_narrow(0, value(each(lambda a: pf.slogpf(scipy.sparse.csr_array(a))))),
    "minors": minors,
    "leading": leading,
    "inv": inverse(pf.inv),
    "inv in lanes": inverse(lambda a: pf.inv([a] + 7 * [blocks(identity(a).diagonal()[::2])])[0]),
    "solve": inverse(lambda a: pf.solve(a, identity(a))),
    "sparse solve": with_narrow(0, inverse(lambda a: pf.solve(scipy.sparse.csr_array(a), identity(a)))),
    "selected_inv": inverse(all_selected),
    "cofactors": cofactors,
    "schur_complement": complement,
}

# These are slow, and differ from others only in how the matrix is read. So they get few matrices.
READINGS = {"in place": value(each(in_place)), "diagonals": inverse(all_diagonals)}


def trial(seed, count=BATCH):
    """What happened to one batch. Any warning but that of the range is raised as an error."""
    batch = Batch(seed, count)
    notes = ["singular"] * int((batch.minor(range(batch.n))[0] == 0).sum())
    few = Batch(seed, 4)
    for name, route in (ROUTES | READINGS).items():
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("error")
            found = route(few if name in READINGS else batch)
        notes += [
            f"MISSED: batch {seed}, matrix {k}, {name}, error {found[k]:.1e}"
            for k in np.flatnonzero(~(found <= batch.accuracy))
        ]
    return notes
