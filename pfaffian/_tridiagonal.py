"""The tridiagonal form and its Pfaffian."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _errors
from ._input import Uplo, as_array, require_finite, working_type
from ._input.dense import Matrices
from ._native import KERNELS
from ._results import Decomposition, InexactArray, Product, placeholder, skew_from_superdiagonal


class Tridiagonalization(Decomposition):
    """``a == q @ t @ q.T`` (no conjugation), as `tridiagonalize` returns it. Only that makes one.

    Examples
    --------
    >>> from pfaffian import Tridiagonalization, tridiagonalize
    >>> h: Tridiagonalization = tridiagonalize([[0, 2], [-2, 0]])
    >>> h.superdiagonal
    array([2.])
    """

    @cached_property
    def superdiagonal(self) -> InexactArray:
        """(n - 1,): the entries ``t[k, k + 1]``."""
        superdiagonal = self._packed.diagonal(1).copy()
        if not np.isnan(self._product.mantissa):
            _errors.warn_unless_finite(superdiagonal)
        return superdiagonal

    @cached_property
    def vectors(self) -> InexactArray:
        """(n, n - 2): `q` is the product of ``I - 2 u u^H`` over these unit or zero columns u."""
        return np.tril(self._packed[:, : max(len(self._packed) - 2, 0)], -1)

    @cached_property
    def q(self) -> InexactArray:
        """(n, n): orthogonal or unitary."""
        if not len(self._packed):
            return self._packed.copy()
        q, status = KERNELS[self._packed.dtype].form_q(self._packed)
        _errors.raise_for(status)
        return q

    @cached_property
    def t(self) -> InexactArray:
        """(n, n): skew-symmetric and tridiagonal."""
        return skew_from_superdiagonal(self.superdiagonal, len(self._packed))


def tridiagonalize(
    a: ArrayLike,
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> Tridiagonalization:
    """Reduce one skew-symmetric matrix by Householder reflections: ``a == q @ t @ q.T``.

    Parameters
    ----------
    a : (n, n) array_like
        May be singular or of odd order.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Allows the result to keep its vectors in `a`.

    Returns
    -------
    Tridiagonalization
        With attributes `superdiagonal`, `vectors`, `q` and `t`, and methods `pfaffian` and `slogpf`.

    Examples
    --------
    >>> from pfaffian import tridiagonalize
    >>> tridiagonalize([[0, 3, 4], [-3, 0, 1], [-4, -1, 0]]).superdiagonal.round(12)
    array([-5., -1.])
    """
    matrix = Matrices(a, uplo, rtol, atol, check_finite, overwrite_a, stacks=False)
    loaded = matrix.load()
    if loaded is None or matrix.n == 0:
        return Tridiagonalization(*placeholder(matrix.n, matrix.dtype))
    mantissa, power, status = matrix.kernels.tridiagonalize(*loaded)
    _errors.raise_for(status)
    return Tridiagonalization(loaded[0], Product(matrix.dtype, mantissa, power))


def pfaffian_tridiagonal(superdiagonal: ArrayLike) -> Any:
    """The Pfaffian of the skew-symmetric tridiagonal matrix with this superdiagonal.

    Parameters
    ----------
    superdiagonal : (..., n - 1) array_like
        The entries ``a[k, k + 1]``. An even number of them, or none, means odd n and gives 0.

    Examples
    --------
    >>> from pfaffian import pfaffian_tridiagonal
    >>> float(pfaffian_tridiagonal([2, 5, -3]))
    -6.0
    """
    entries = as_array(superdiagonal, "superdiagonal")
    dtype = working_type(entries.dtype, "superdiagonal")
    if entries.ndim == 0:
        raise np.linalg.LinAlgError("superdiagonal must have at least one axis, but its shape is ().")
    require_finite(entries, "superdiagonal")
    if entries.size == 0:
        return np.zeros(entries.shape[:-1], dtype)[()]
    columns = np.ascontiguousarray(entries, dtype).reshape(-1, entries.shape[-1]).T
    values, status = KERNELS[dtype].tridiagonal_values(columns)
    _errors.raise_for(status)
    return values.reshape(entries.shape[:-1])[()]
