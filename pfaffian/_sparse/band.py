"""Pfaffians of band matrices."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _errors
from .._input import Array, as_array, require_countable, tolerance, working_type
from .._native import KERNELS
from .._results import Product, SlogpfResult
from .rows import Plan, Rows, evaluate


def pfaffian_banded(ab: Any, lower: bool = False) -> Any:
    """The Pfaffian of a skew-symmetric band matrix, in O(n b**2) time and O(n b) memory.

    Parameters
    ----------
    ab : (b + 1, n) array_like
        One triangle of the band, as for `scipy.linalg.eig_banded`: ``ab[b + i - j, j] == a[i, j]``
        for ``i <= j``. The row of the diagonal must be zero, and the corner outside the matrix is not read.
    lower : bool
        Whether ``ab[i - j, j] == a[i, j]`` for ``i >= j`` instead.

    Examples
    --------
    >>> from pfaffian import pfaffian_banded
    >>> float(pfaffian_banded([[0, 2, 5, -3], [0, 0, 0, 0]]))
    -6.0
    """
    return _evaluate(ab, lower).value()


def slogpf_banded(ab: Any, lower: bool = False) -> SlogpfResult:
    """The sign of `pfaffian_banded` and the natural logarithm of its modulus.

    Examples
    --------
    >>> from pfaffian import slogpf_banded
    >>> print(*slogpf_banded([[0, 0, 0, 0], [1, 5, -1, 0]], lower=True))
    -1.0 0.0
    """
    return _evaluate(ab, lower).slog()


def evaluate_band(band: Array) -> Product:
    """band[j, d] is the entry (j + d, j), finite and well scaled; it is destroyed."""
    mantissa, power, status = KERNELS[band.dtype].banded(band.T)
    _errors.raise_for(status)
    return Product(band.dtype, mantissa, power)


def _evaluate(ab: Any, lower: bool) -> Product:
    ab = as_array(ab, "ab")
    dtype = working_type(ab.dtype, "ab")
    if ab.ndim != 2 or not len(ab):
        raise np.linalg.LinAlgError(f"ab must have the shape (b + 1, n), but its shape is {ab.shape}.")
    n = ab.shape[1]
    if n == 0:
        return Product(dtype, 1.0, 0)
    require_countable(n)

    # Read backwards, upper storage is the lower storage of the matrix in reverse order.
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
    if n % 2 or band.shape[1] == 1:
        return Product(dtype, 0.0, 0)

    # Rotations would bury small entries under the rounding errors of large ones. A tridiagonal
    # matrix needs none.
    if not badly_scaled or band.shape[1] == 2:
        product = evaluate_band(band)
    elif (rows := _compressed_rows(band)).perfect_matching() is None:
        product = Product(dtype, 0.0, 0)
    else:
        product = evaluate(rows, Plan.chain(n))
    return product.times(1 if lower or n % 4 == 0 else -1, 0)


def _transposed(ab: Array, dtype: np.dtype[Any]) -> Array:
    """In pieces that fit the cache, which is several times faster."""
    band = np.empty(ab.shape[::-1], dtype)
    step = max(64, 2**14 // len(ab))
    for start in range(0, len(band), step):
        band[start : start + step] = ab[:, start : start + step].T
    return band


def _compressed_rows(band: Array) -> Rows:
    n, b = len(band), band.shape[1] - 1
    rows = np.zeros((n, 2 * b + 1), band.dtype)
    for d in range(1, b + 1):
        rows[d:, b - d] = band[: n - d, d]
        rows[: n - d, b + d] = -band[: n - d, d]
    present = rows != 0
    starts = np.concatenate([[0], present.sum(axis=1).cumsum()])
    require_countable(starts[-1])
    columns = np.arange(n, dtype=np.intc)[:, None] + np.arange(-b, b + 1, dtype=np.intc)
    return Rows(starts, columns[present], rows[present])
