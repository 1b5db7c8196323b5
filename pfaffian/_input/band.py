"""The input rules, for band matrices."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _errors
from .._native import Array
from . import as_array, require_countable, require_finite, tolerance, working_type
from .integers import rounded, tails


def lower_band(given: Any, lower: bool) -> tuple[Array, Array]:
    """The band as an array, and a copy in which band[:, j, d] adds up to the entry (j + d, j).

    Upper storage is read backwards, which gives the matrix in reverse order.
    """
    ab = rounded(entries := as_array(given, "ab"))
    dtype = working_type(ab.dtype, "ab")
    if ab.ndim != 2 or not len(ab):
        raise np.linalg.LinAlgError(f"ab must have the shape (b + 1, n), but its shape is {ab.shape}.")
    n = ab.shape[1]
    require_countable(n)
    summands = _transposed(
        [(x if lower else x[::-1, ::-1])[: max(n, 1)] for x in (ab, *tails(given, entries))], dtype
    )
    if ab[0 if lower else -1].any():
        check_entries(ab, lower)
    return ab, summands


def check_entries(ab: Array, lower: bool) -> None:
    """The library finds out that they are not finite, but knows nothing of the diagonal."""
    outside = np.flip(np.tri(len(ab), ab.shape[1], -1, bool), 1 if lower else 0)
    band = np.where(outside, 0, ab.astype(working_type(ab.dtype)))
    require_finite(band, "ab")
    sizes = np.abs(band[0 if lower else -1])
    if sizes.max() > tolerance(None, band.dtype) * max(abs(band.real).max(), abs(band.imag).max()) / 2:
        j, diagonal = int(sizes.argmax()), ab[0 if lower else -1]
        hint = f"The {'first' if lower else 'last'} row of ab is the diagonal, with lower={lower}."
        raise _errors.not_skew((), j, j, diagonal[j], diagonal[j], hint)


def _transposed(summands: list[Array], dtype: np.dtype[Any]) -> Array:
    """In pieces that fit the cache, which is several times faster."""
    diagonals, n = summands[0].shape
    bands = np.empty((len(summands), n, diagonals), dtype)
    step = max(64, 2**14 // diagonals)
    for band, ab in zip(bands, summands, strict=True):
        for start in range(0, n, step):
            band[start : start + step] = ab[:, start : start + step].T
    return bands
