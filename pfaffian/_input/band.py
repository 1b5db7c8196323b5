"""The input rules, for band matrices."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _errors
from .._native import KERNELS, Array
from . import as_array, require_countable, tolerance, working_type
from .integers import rounded, tails


def lower_band(given: Any, lower: bool) -> tuple[Array, float]:
    """A checked copy in which band[:, j, d] adds up to the entry (j + d, j), and its largest magnitude.

    Upper storage is read backwards, which gives the matrix in reverse order.
    """
    ab = rounded(entries := as_array(given, "ab"))
    dtype = working_type(ab.dtype, "ab")
    if ab.ndim != 2 or not len(ab):
        raise np.linalg.LinAlgError(f"ab must have the shape (b + 1, n), but its shape is {ab.shape}.")
    n = ab.shape[1]
    if n == 0:
        return np.empty((1, 0, 1), dtype), 0.0
    require_countable(n)

    summands = _transposed([(x if lower else x[::-1, ::-1])[:n] for x in (ab, *tails(given, entries))], dtype)
    for d in range(1, summands.shape[2]):
        summands[:, n - d :, d] = 0
    band = summands[0]
    finite, top = KERNELS[dtype].survey_entries(band.ravel())
    if not finite:
        j, d = np.argwhere(~np.isfinite(band))[0]
        index = (d, j) if lower else (len(ab) - 1 - d, n - 1 - j)
        raise _errors.not_finite(index, ab[index], "ab")
    diagonal = ab[0 if lower else -1]
    if diagonal.any() and np.abs(band[:, 0]).max() > tolerance(None, dtype) * top / 2:
        j = int(np.abs(diagonal.astype(dtype)).argmax())
        hint = f"The {'first' if lower else 'last'} row of ab is the diagonal, with lower={lower}."
        raise _errors.not_skew((), j, j, diagonal[j], diagonal[j], hint)
    return summands, top


def _transposed(summands: list[Array], dtype: np.dtype[Any]) -> Array:
    """In pieces that fit the cache, which is several times faster."""
    diagonals, n = summands[0].shape
    bands = np.empty((len(summands), n, diagonals), dtype)
    step = max(64, 2**14 // diagonals)
    for band, ab in zip(bands, summands, strict=True):
        for start in range(0, n, step):
            band[start : start + step] = ab[:, start : start + step].T
    return bands
