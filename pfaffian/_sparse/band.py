"""Pfaffians of band matrices."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .._input import accuracy_code
from .._input.band import check_entries, lower_band
from .._native import AUTO, KERNELS, NOT_FINITE
from .._results import Request, SlogpfResult


def pfaffian_banded(ab: ArrayLike, lower: bool = False, *, accuracy: float | None = None) -> np.inexact[Any]:
    """The Pfaffian of a skew-symmetric band matrix, in O(n b**2) time and O(n b) memory.

    Parameters
    ----------
    ab : (b + 1, n) array_like
        One triangle of the band, as for `scipy.linalg.eig_banded`: ``ab[b + i - j, j] == a[i, j]``
        for ``i <= j``. The row of the diagonal must be zero, and the corner outside the matrix is not read.
    lower : bool
        Whether ``ab[i - j, j] == a[i, j]`` for ``i >= j`` instead.
    accuracy : float, optional
        The largest relative error to accept. The default is ``1e-8 * max(1, n / 1000)`` in double
        precision and 0.1 in single. `numpy.inf` makes one pass without a check.

    Examples
    --------
    >>> from pfaffian import pfaffian_banded
    >>> float(pfaffian_banded([[0, 2, 5, -3], [0, 0, 0, 0]]))
    -6.0
    """
    return cast("np.inexact[Any]", _evaluate(ab, lower, Request(accuracy_code(accuracy), False))[0])


def slogpf_banded(ab: ArrayLike, lower: bool = False, *, accuracy: float | None = None) -> SlogpfResult:
    """The sign of `pfaffian_banded` and the natural logarithm of its modulus.

    Parameters
    ----------
    ab : (b + 1, n) array_like
        One triangle of the band: ``ab[b + i - j, j] == a[i, j]`` for ``i <= j``, with a zero diagonal.
    lower : bool
        Whether ``ab[i - j, j] == a[i, j]`` for ``i >= j`` instead.
    accuracy : float, optional
        The largest relative error to accept. The default is ``1e-8 * max(1, n / 1000)`` in double
        precision and 0.1 in single. `numpy.inf` makes one pass without a check.

    Examples
    --------
    >>> from pfaffian import slogpf_banded
    >>> print(*slogpf_banded([[0, 0, 0, 0], [1, 5, -1, 0]], lower=True))
    -1.0 0.0
    """
    return SlogpfResult(*_evaluate(ab, lower, Request(accuracy_code(accuracy), True)))


def _evaluate(ab: ArrayLike, lower: bool, request: Request) -> tuple[Any, Any]:
    entries, summands = lower_band(ab, lower)
    # Reversing the order of n rows takes n / 2 exchanges.
    parity = 1 if lower or summands.shape[1] % 4 == 0 else -1
    value, logabs, worst_error, status, _ = KERNELS[summands.dtype].band_value(
        summands.T, parity, AUTO, *request
    )
    if status == NOT_FINITE:
        check_entries(entries, lower)
    return request.computed(summands.dtype, value, logabs, worst_error, status)
