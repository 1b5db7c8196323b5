"""The Pfaffian of a skew-symmetric matrix in compressed rows, by fronts. NumPy alone serves here."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import _errors, _native
from .._native import Array
from .._results import Product
from . import decimals

# Above this order, elimination in Python's decimals takes minutes.
_PATIENT_ORDER = 50_000


class Rows(NamedTuple):
    """Both triangles, without stored zeros: row i is ``starts[i] : starts[i + 1]`` of the others."""

    starts: Array
    columns: Array
    values: Array

    def row_of_each(self) -> Array:
        return np.repeat(np.arange(len(self.starts) - 1, dtype=np.intc), np.diff(self.starts))

    def perfect_matching(self) -> Array | None:
        """Each row's partner. Without one the Pfaffian is exactly zero, where elimination would
        leave rounding errors."""
        if not len(self.values):
            return None
        mate, status = _native.library.match_perfectly(self.starts, self.columns, _magnitudes(self.values))
        if status == _native.SINGULAR:
            return None
        _errors.raise_for(status)
        return mate

    def is_badly_scaled(self) -> bool:
        return bool(_native.KERNELS[self.values.dtype].survey_entries(self.values)[2])


class Plan(NamedTuple):
    """For each front, the row at which it ends and its number of children."""

    ends: Array
    children: Array

    @classmethod
    def chain(cls, n: int) -> Plan:
        """For a band matrix."""
        ends = np.append(np.arange(16, n, 16), n)
        return cls(ends, np.minimum(np.arange(len(ends)), 1))


def eliminate(matrix: Rows, plan: Plan, rounding: int = 0) -> Product:
    mantissa, power, status = _native.KERNELS[matrix.values.dtype].multifrontal(*matrix, *plan, rounding)
    _errors.raise_for(status)
    return Product(matrix.values.dtype, mantissa, power)


def eliminate_with_care(matrix: Rows, plan: Plan) -> Product:
    """Scaling cannot prevent the cancellation around odd cycles, which costs a frustrated spin glass
    all its digits. Runs that round up and down reveal it, and more digits cure it.

    Disturbing the input alone would not reveal it: (x + tiny) - x loses tiny whatever x is.
    """
    values = matrix.values.astype(np.result_type(matrix.values, np.float64))
    shifts, status = _native.library.assignment_shifts(
        matrix.starts, matrix.columns, np.log2(_magnitudes(values))
    )
    _errors.raise_for(status)
    rows = matrix.row_of_each()
    powers, undo = shifts[rows] + shifts[matrix.columns], -int(shifts.sum(dtype=np.int64))
    n = len(shifts)
    with np.errstate(under="ignore"):
        parts = values.view(float).reshape(len(values), -1)
        scaled = np.ldexp(parts, powers[:, None]).view(values.dtype).ravel()
    nearest = eliminate(matrix._replace(values=scaled), plan)
    # An entry that underflowed must show too, if it matters.
    scaled[np.abs(scaled) < np.finfo(float).tiny] = np.finfo(float).tiny
    # With other last bits, so that the runs cannot share a residue of rounding by chance.
    disturbed = scaled * (1 + np.random.default_rng(0).uniform(-2e-15, 2e-15, len(scaled)))
    checks = (eliminate(matrix._replace(values=x), plan, way) for x, way in ((scaled, 1), (disturbed, -1)))
    if all(nearest.agrees_with(check, np.finfo(float).eps ** 0.5 * max(1, n / 1000)) for check in checks):
        return nearest.times(1, undo)._replace(dtype=matrix.values.dtype)

    if n > _PATIENT_ORDER:
        _errors.warn(
            "Double precision is not enough for this matrix. Going on with more digits, which is slow."
        )
    upper = rows < matrix.columns
    entries = zip(*(x[upper].tolist() for x in (rows, matrix.columns, values, powers)), strict=True)
    return (
        decimals.evaluate(n, list(entries), values.dtype).times(1, undo)._replace(dtype=matrix.values.dtype)
    )


def _magnitudes(values: Array) -> Array:
    """Of the larger part, which unlike the modulus cannot overflow."""
    return np.asarray(np.maximum(np.abs(values.real), np.abs(values.imag)))
