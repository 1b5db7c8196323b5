"""The canonical form under unitary congruence."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _errors, _native
from ._input import Uplo
from ._input.dense import Matrices
from ._results import REAL_TYPE, InexactArray


class CanonicalForm(NamedTuple):
    """``a == u @ blocks @ u.T``, with a block ``[[0, s], [-s, 0]]`` for each s in `sigma`.

    Examples
    --------
    >>> from pfaffian import CanonicalForm, canonical_form
    >>> form: CanonicalForm = canonical_form([[0, -2], [2, 0]])
    >>> form.sigma
    array([2.])
    """

    sigma: NDArray[np.floating[Any]]
    u: InexactArray


def canonical_form(
    a: ArrayLike,
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> CanonicalForm:
    """Youla's form of one skew-symmetric matrix: ``a == u @ blocks @ u.T`` (no conjugation).

    The parameters are those of `pfaffian`.

    Returns
    -------
    sigma : (n // 2,) ndarray
        Non-negative and descending. Each s stands for a block ``[[0, s], [-s, 0]]``; for odd n a
        zero row and column follow.
    u : (n, n) ndarray
        Unitary, and real for real `a`.

    Examples
    --------
    >>> from pfaffian import canonical_form
    >>> canonical_form([[0, 3, 4], [-3, 0, 0], [-4, 0, 0]]).sigma.round(12)
    array([5.])
    """
    matrix = Matrices(a, uplo, rtol, check_finite, overwrite_a, stacks=False)
    n, loaded = matrix.n, matrix.load()
    if loaded is None or n < 2:
        u = np.full((n, n), np.nan if loaded is None else 1, matrix.dtype)
        return CanonicalForm(np.full(n // 2, np.nan, REAL_TYPE[matrix.dtype]), u)
    sigma, status = matrix.kernels.canonical_form(*loaded)
    _errors.raise_for(status or (_native.OUT_OF_RANGE if np.isinf(sigma[0]) else 0), of_entries=True)
    return CanonicalForm(sigma, loaded[0])
