"""Pfaffians of band matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _errors
from .._input import require_countable
from .._input.band import lower_band
from .._native import KERNELS, Array
from .._results import Product, SlogpfResult
from .rows import Plan, Rows, eliminate_with_care


def pfaffian_banded(ab: ArrayLike, lower: bool = False) -> np.inexact[Any]:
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


def slogpf_banded(ab: ArrayLike, lower: bool = False) -> SlogpfResult:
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


def _evaluate(ab: ArrayLike, lower: bool) -> Product:
    band, badly_scaled = lower_band(ab, lower)
    n, dtype = len(band), band.dtype
    if n == 0:
        return Product(dtype, 1.0, 0)
    if n % 2 or band.shape[1] == 1:
        return Product(dtype, 0.0, 0)

    # Rotations would bury small entries under the rounding errors of large ones. A tridiagonal
    # matrix needs none.
    if not badly_scaled or band.shape[1] == 2:
        product = evaluate_band(band)
    elif (rows := _compressed_rows(band)).perfect_matching() is None:
        product = Product(dtype, 0.0, 0)
    else:
        product = eliminate_with_care(rows, Plan.chain(n))
    return product.times(1 if lower or n % 4 == 0 else -1, 0)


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
