"""Errors and warnings, and their wording."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native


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


def skewness_hint(has_upper: bool, has_lower: bool, kind: str = "") -> str:
    """`kind` names another symmetry that the matrix has, if any."""
    if has_upper and not has_lower:
        return 'The lower triangle is all zero; pass uplo="U" to use the upper triangle alone.'
    if has_lower and not has_upper:
        return 'The upper triangle is all zero; pass uplo="L" to use the lower triangle alone.'
    if kind:
        return f"The matrix is {kind} rather than skew-symmetric; a Pfaffian needs a.T == -a."
    return 'A Pfaffian needs a.T == -a; pass uplo="U" or "L" to use one triangle alone.'


def dense_skewness_hint(a: NDArray[Any]) -> str:
    """Row by row, so that the error about a huge matrix needs no second one."""
    rows = range(len(a))

    def mirrors(sign: int) -> bool:
        scale = max(np.abs(a[i]).max() for i in rows)
        return all(np.abs(a[i] - sign * a[:, i].conj()).max() <= 1e-5 * scale for i in rows)

    with np.errstate(all="ignore"):
        kind = ""
        if mirrors(+1):
            kind = "Hermitian" if a.dtype.kind == "c" else "symmetric"
        elif a.dtype.kind == "c" and a.imag.any() and mirrors(-1):
            kind = "skew-Hermitian"
    return skewness_hint(any(a[i, i + 1 :].any() for i in rows), any(a[i, :i].any() for i in rows), kind)


def raise_for(status: int, of_entries: bool = False) -> None:
    """Raise or warn as a native status asks, where no more is known about it."""
    if status == _native.SUCCESS:
        return
    if status == _native.OUT_OF_RANGE and of_entries:
        warn("Entries of the result are beyond the range of its type; scale the input.")
    elif status == _native.OUT_OF_RANGE:
        warn("A Pfaffian is beyond the range of its type and became infinity or zero; use slogpf.")
    elif status == _native.NO_MEMORY:
        raise MemoryError("There is not enough memory for the workspace of this matrix.")
    elif status == _native.SINGULAR:
        raise np.linalg.LinAlgError("Singular matrix: a pivot is zero, or the order is odd.")
    elif status == _native.NO_CONVERGENCE:
        raise np.linalg.LinAlgError("The singular value decomposition did not converge.")
    elif status == _native.NOT_FINITE:
        raise ValueError("Every entry must be finite (no NaN or infinity).")
    else:
        raise ValueError(f"The Fortran library refused its arguments (status {status}).")


def warn(message: str) -> None:
    """A RuntimeWarning that points at the first caller outside this package."""
    package = os.path.dirname(__file__) + os.sep
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RuntimeWarning, stacklevel=level)
