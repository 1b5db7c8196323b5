"""Errors and warnings, and their wording."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

import numpy as np

from . import _native

# What a warning about an inverse, solutions, cofactors or a complement speaks of.
ENTRY = "An entry"


class NotSkewSymmetricError(ValueError):
    """The matrix is not the negative of its transpose."""

    __module__ = "pfaffian"


def entry(index: Sequence[int], name: str = "a") -> str:
    return f"{name}[{', '.join(str(int(i)) for i in index)}]"


def not_finite(index: Sequence[int], value: object, name: str = "a") -> ValueError:
    return ValueError(f"{entry(index, name)} = {value}, but every entry must be finite (no NaN or infinity).")


def not_skew(
    place: Sequence[int], i: int, j: int, above: object, below: object, hint: str
) -> NotSkewSymmetricError:
    """About the entries (i, j) and (j, i) of the matrix at `place` in its stack."""
    fault = f"{entry((*place, i, j))} = {above} but "
    fault += "the diagonal must be zero." if i == j else f"{entry((*place, j, i))} = {below}."
    return NotSkewSymmetricError(f"{fault} {hint}")


def raise_for(status: int, of_entries: bool = False) -> None:
    """Raise or warn as a native status asks, where no more is known about it."""
    if status == _native.SUCCESS:
        return
    if status == _native.OUT_OF_RANGE and of_entries:
        warn("Entries of the result are beyond the range of its type; scale the input.")
    elif status == _native.OUT_OF_RANGE:
        warn("A Pfaffian is beyond the range of its type and became infinity, zero or coarse; use slogpf.")
    elif status == _native.INTERRUPTED:
        _native.library.raise_interruption()
    elif status == _native.NO_MEMORY:
        raise MemoryError("There is not enough memory for the workspace of this matrix.")
    elif status == _native.SINGULAR:
        raise np.linalg.LinAlgError("Singular matrix: its Pfaffian or a pivot is zero, or the order is odd.")
    elif status == _native.NO_CONVERGENCE:
        raise np.linalg.LinAlgError("The singular value decomposition did not converge.")
    elif status == _native.NOT_FINITE:
        raise ValueError("Every entry must be finite (no NaN or infinity).")
    else:
        raise ValueError(f"The Fortran library refused its arguments (status {status}).")


def warn_unless_finite(entries: _native.Array) -> None:
    """For part of a decomposition of a finite matrix."""
    if not np.isfinite(entries).all():
        raise_for(_native.OUT_OF_RANGE, of_entries=True)


def warn_inaccurate(error: float, what: str = "A Pfaffian") -> None:
    trust = f"its relative error may be {error:.0e}" if error < 1 else "not even its sign is sure"
    warn(
        f"{what} misses the accuracy that was asked for: {trust}. "
        "Either that accuracy is finer than the type can hold, or the limit on digits or work "
        "was reached. Integers and fractions in pfaffian_exact have no such limits."
    )


def report(status: int, worst_error: float, what: str = "A Pfaffian") -> None:
    """For the outcome of a native call."""
    raise_for(status, of_entries=what == ENTRY)
    if worst_error:
        warn_inaccurate(worst_error, what)


def warn(message: str) -> None:
    """A RuntimeWarning that points at the first caller outside this package."""
    package = os.path.dirname(__file__) + os.sep
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RuntimeWarning, stacklevel=level)
