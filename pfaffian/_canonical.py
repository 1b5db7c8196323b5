"""The canonical form under unitary congruence."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _errors, _native
from ._input import Uplo
from ._input.dense import Matrices
from ._native import Array
from ._results import REAL_TYPE, InexactArray
from ._values import slogpf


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
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> CanonicalForm:
    """Youla's form of a skew-symmetric matrix, or of each in a stack: ``a == u @ blocks @ u.T``.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Has no effect, because the check of the sign needs `a`.

    Returns
    -------
    sigma : (..., n // 2) ndarray
        Non-negative and descending. Each s stands for a block ``[[0, s], [-s, 0]]``; for odd n a
        zero row and column follow. They are right to about ``n * eps`` times the largest, and for a
        tridiagonal matrix each to that share of itself.
    u : (..., n, n) ndarray
        Unitary, and real for real `a`. Then its determinant is the sign that `slogpf` gives,
        unless that is 0.

    Examples
    --------
    >>> from pfaffian import canonical_form
    >>> canonical_form([[0, 3, 4], [-3, 0, 0], [-4, 0, 0]]).sigma.round(12)
    array([5.])
    """
    matrices = Matrices(a, uplo, rtol, atol, check_finite, False)
    form = unsettled_form(matrices)
    if matrices.n and matrices.n % 2 == 0:
        _settle_parity(form, matrices.array, "U" if matrices.upper else "L")
    return form


def unsettled_form(matrices: Matrices) -> CanonicalForm:
    """A pair whose value is lost in rounding errors may have either sign."""
    n, stack = matrices.n, matrices.array.shape[:-2]
    # A matrix of order 1 has no value, but is still judged, and f2py takes no empty array.
    sigma = np.zeros((*stack, 1, max(n // 2, 1)), REAL_TYPE[matrices.dtype])
    u = matrices.fill(matrices.kernels.canonical_forms, [], np.ones((*stack, n, n), matrices.dtype), sigma)
    if np.isinf(sigma).any():
        _errors.raise_for(_native.OUT_OF_RANGE, of_entries=True)
    return CanonicalForm(sigma[..., 0, : n // 2], u.swapaxes(-1, -2))


def _settle_parity(form: CanonicalForm, a: Array, uplo: Uplo) -> None:
    """Where the last value is lost in rounding errors, so is the sign of its pair.

    Then the Pfaffian decides.
    """
    noise = 16 * a.shape[-1] * np.finfo(form.sigma.dtype).eps
    in_doubt = form.sigma[..., -1] <= noise * form.sigma[..., 0]
    if in_doubt.any():
        # On aarch64, NumPy would warn of a division by zero in any complex determinant.
        with np.errstate(divide="ignore", invalid="ignore"):
            phases = np.linalg.slogdet(form.u[in_doubt])[0]
        turns = slogpf(a[in_doubt], uplo=uplo).sign / phases
        form.u[..., -1][in_doubt] *= np.where(turns == 0, 1, turns)[:, None]
