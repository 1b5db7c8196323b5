"""The input rules, for band matrices."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _errors
from .._native import KERNELS, Array
from . import as_array, require_countable, tolerance, working_type


def lower_band(ab: Any, lower: bool) -> tuple[Array, bool]:
    """A checked copy in which band[j, d] is the entry (j + d, j), and whether it is badly scaled.

    Upper storage is read backwards, which gives the matrix in reverse order.
    """
    ab = as_array(ab, "ab")
    dtype = working_type(ab.dtype, "ab")
    if ab.ndim != 2 or not len(ab):
        raise np.linalg.LinAlgError(f"ab must have the shape (b + 1, n), but its shape is {ab.shape}.")
    n = ab.shape[1]
    if n == 0:
        return np.empty((0, 1), dtype), False
    require_countable(n)

    band = _transposed((ab if lower else ab[::-1, ::-1])[:n], dtype)
    for d in range(1, band.shape[1]):
        band[n - d :, d] = 0
    finite, top, badly_scaled = KERNELS[dtype].survey_entries(band.T)
    if not finite:
        j, d = np.argwhere(~np.isfinite(band))[0]
        index = (d, j) if lower else (len(ab) - 1 - d, n - 1 - j)
        raise _errors.not_finite(index, ab[index], "ab")
    diagonal = ab[0 if lower else -1]
    if diagonal.any() and np.abs(band[:, 0]).max() > tolerance(None, dtype) * top / 2:
        j = int(np.abs(diagonal.astype(dtype)).argmax())
        hint = f"The {'first' if lower else 'last'} row of ab is the diagonal, with lower={lower}."
        raise _errors.not_skew((), j, j, diagonal[j], diagonal[j], hint)
    return band, bool(badly_scaled)


def _transposed(ab: Array, dtype: np.dtype[Any]) -> Array:
    """In pieces that fit the cache, which is several times faster."""
    band = np.empty(ab.shape[::-1], dtype)
    step = max(64, 2**14 // len(ab))
    for start in range(0, len(band), step):
        band[start : start + step] = ab[:, start : start + step].T
    return band
