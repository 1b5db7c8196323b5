"""The Cholesky-like decomposition that Aitken elimination yields."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _errors, _native
from ._input import Uplo, choice, right_hand_sides
from ._input.dense import Matrices
from ._native import Array
from ._results import Decomposition, InexactArray, Product, placeholder, skew_from_superdiagonal

_PIVOTING = {"partial": _native.METHODS["auto"], "full": _native.METHODS["aitken"]}


class Factorization(Decomposition):
    """``a[perm][:, perm] == l @ d @ l.T``, as `factor` returns it. Only `factor` makes one.

    Examples
    --------
    >>> from pfaffian import Factorization, factor
    >>> f: Factorization = factor([[0, 2], [-2, 0]])
    >>> f.solve([4, 6])
    array([-3.,  2.])
    """

    def __init__(
        self, packed: Array, product: Product, exchanges: Array, shifts: Array, check_finite: bool
    ) -> None:
        super().__init__(packed, product)
        # Row k was exchanged with row exchanges[k] - 1, after scaling by 2**shifts[k].
        self._exchanges = exchanges
        self._shifts = shifts
        self._check_finite = check_finite

    @cached_property
    def pivots(self) -> NDArray[np.intp]:
        """(n // 2, 2): step k exchanged 2k with ``pivots[k, 0]``, then 2k+1 with ``pivots[k, 1]``."""
        steps = len(self._packed) // 2
        return self._exchanges[: 2 * steps].reshape(steps, 2).astype(np.intp) - 1

    @cached_property
    def perm(self) -> NDArray[np.intp]:
        """(n,): the order of the rows after all exchanges."""
        perm = list(range(len(self._packed)))
        for i, j in enumerate((self._exchanges - 1).tolist()):
            perm[i], perm[j] = perm[j], perm[i]
        return np.array(perm, np.intp)

    @cached_property
    def l(self) -> InexactArray:
        """(n, n): unit lower triangular."""
        lower = self._unscaled(lambda packed: np.tril(packed, -1))
        np.fill_diagonal(lower, 1)
        return lower

    @cached_property
    def d(self) -> InexactArray:
        """(n, n): 2x2 skew-symmetric blocks on the diagonal, then one zero if n is odd."""
        superdiagonal = np.zeros(max(len(self._packed) - 1, 0), self._packed.dtype)
        superdiagonal[::2] = self._unscaled(lambda packed: packed.diagonal(1)[::2])
        return skew_from_superdiagonal(superdiagonal, len(self._packed))

    def solve(self, b: ArrayLike) -> InexactArray:
        """The solution of ``a @ x == b``, without a check of accuracy.

        Parameters
        ----------
        b : (n,) or (..., n, k) array_like
            A wider type widens the result, but the factors keep their precision.
        """
        n = len(self._packed)
        b, dtype = right_hand_sides(b, n, self._packed.dtype, self._check_finite)
        x = np.array(b if b.ndim == 1 else b.swapaxes(-1, -2), dtype, order="C")
        if self._is_undefined():
            x[...] = np.nan
        elif x.size:
            factors = np.asarray(self._packed, dtype, order="F")
            status = _native.KERNELS[dtype].solve_by_factors(
                factors, self._exchanges, self._shifts, x.reshape(-1, n).T
            )
            if status != _native.OUT_OF_RANGE or np.isfinite(b).all():
                _errors.raise_for(status, of_entries=True)
        return x if b.ndim == 1 else x.swapaxes(-1, -2)

    def inv(self) -> InexactArray:
        """The inverse of the matrix; exactly skew-symmetric."""
        if self._is_undefined() or not self._packed.size:
            return self._packed.copy()
        transposed, status = _native.KERNELS[self._packed.dtype].invert_by_factors(
            self._packed, self._exchanges, self._shifts
        )
        _errors.raise_for(status, of_entries=True)
        return transposed.T

    def _is_undefined(self) -> bool:
        return bool(np.isnan(self._product.mantissa))

    def _unscaled(self, part: Callable[[Array], Array]) -> Array:
        if not self._shifts.any():
            return part(self._packed)
        packed = self._packed.copy(order="F")
        _native.KERNELS[packed.dtype].unscale_factors(packed, self._exchanges, self._shifts.copy())
        _errors.warn_unless_finite(part(packed))
        return part(packed)


def factor(
    a: ArrayLike,
    pivoting: Literal["partial", "full"] = "partial",
    *,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> Factorization:
    """Decompose one skew-symmetric matrix as ``a[perm][:, perm] == l @ d @ l.T``.

    This is one pass without a check of accuracy. `slogpf`, `inv` and `solve` give checked results.

    Parameters
    ----------
    a : (n, n) array_like
        May be singular or of odd order.
    pivoting : {"partial", "full"}
        "partial" is faster, and changes to "full" by itself if entries grow. With "full", no
        entry of `l` exceeds 1 in modulus.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Allows the result to keep its factors in `a`.

    Returns
    -------
    Factorization
        With attributes `perm`, `l`, `d` and `pivots`, and methods `pfaffian`, `slogpf`, `solve`
        and `inv`.

    Examples
    --------
    >>> from pfaffian import factor
    >>> f = factor([[0, 1, 2, 3], [-1, 0, 4, 5], [-2, -4, 0, 6], [-3, -5, -6, 0]], "full")
    >>> print(f.perm, round(f.pfaffian(), 12))
    [2 3 0 1] 8.0
    """
    method = choice("pivoting", pivoting, _PIVOTING)
    matrix = Matrices(a, uplo, rtol, atol, check_finite, overwrite_a, stacks=False)
    loaded = matrix.load()
    if loaded is None or matrix.n == 0:
        unmoved = np.arange(1, matrix.n + 1, dtype=np.intc)
        return Factorization(
            *placeholder(matrix.n, matrix.dtype), unmoved, np.zeros_like(unmoved), matrix.check_finite
        )
    exchanges, shifts, mantissa, power, status = matrix.kernels.factor(*loaded, method)
    _errors.raise_for(status)
    return Factorization(
        loaded[0], Product(matrix.dtype, mantissa, power), exchanges, shifts, matrix.check_finite
    )
