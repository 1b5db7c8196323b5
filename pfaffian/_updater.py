"""Monte Carlo updates of a Pfaffian."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _native
from ._input import Uplo, as_array, as_indices, require_finite, row_numbers, tolerance, working_type
from ._input.dense import Matrices
from ._native import KERNELS, Array
from ._results import InexactArray, Product, SlogpfResult


def _new_state(n: int, dtype: np.dtype[Any]) -> Array:
    """Zeros, with columns that end on a cache line and lie an odd number of lines apart."""
    line = 64 // dtype.itemsize
    shape = (-(-n // line) | 1) * line, KERNELS[dtype].state_columns(n)
    space = np.zeros(shape[0] * shape[1] + line, dtype)
    start = -(space.ctypes.data // dtype.itemsize + n) % line
    return space[start : start - line].reshape(shape, order="F")


class Updater:
    """Follows a skew-symmetric matrix, its inverse and its Pfaffian while rows are replaced.

    It estimates its own rounding errors, and factorizes afresh before they matter. One Updater
    serves one thread; `copy.copy` gives an independent one.

    Parameters
    ----------
    a : (n, n) array_like
        It is copied. If it is singular to working precision, `numpy.linalg.LinAlgError` is raised.
    uplo, rtol
        As for `pfaffian`.

    Examples
    --------
    >>> from pfaffian import Updater
    >>> u = Updater([[0, 2], [-2, 0]])
    >>> float(u.propose(0, [0, -6]))
    -3.0
    >>> u.accept()
    >>> float(u.matrix[0, 1]), float(u.slogpf().sign)
    (-6.0, -1.0)
    """

    _state: Array
    _tally: Array

    def __init__(self, a: ArrayLike, *, uplo: Uplo = None, rtol: float | None = None) -> None:
        matrix = Matrices(a, uplo, rtol, True, False, stacks=False)
        loaded = matrix.load()
        if loaded is None or matrix.n == 0:
            raise ValueError("a is empty, so it has no row to replace.")
        self._n, self._dtype = n, dtype = matrix.n, matrix.dtype
        self._rtol = tolerance(rtol, dtype)
        # What waits for accept: the number of one row, which the state holds, or numbers with rows.
        self._proposal: int | list[tuple[int, Array]] | None = None
        state = _new_state(n, dtype)
        state[:n, :n] = loaded[0]
        self._refresh(state, "The matrix")

    def propose(self, i: ArrayLike, row: ArrayLike) -> Any:
        """``pf(new) / pf(current)``, if row and column `i` were replaced. Nothing changes until `accept`.

        Parameters
        ----------
        i : int or (k,) array_like of int
            One row costs O(n), and several O(k n**2).
        row : (n,) or (k, n) array_like
            The new rows; the columns are their negatives. Entries on the diagonal are ignored.
            Where new rows cross, they must be skew-symmetric.
        """
        self._proposal = None
        n, dtype = self._n, self._dtype
        if (type(i) is int or isinstance(i, np.integer)) and 0 <= i < n:
            number = int(i) + 1
        elif (numbers := row_numbers(as_indices(i, "i"), n)).ndim:
            return self._propose_rows(numbers, row)
        else:
            number = int(numbers)
        if not (type(row) is np.ndarray and row.dtype is dtype and row.shape == (n,)):
            row = self._as_rows(row, (n,))
        ratio, status = KERNELS[dtype].propose(self._state, self._tally, number, row)
        if status:
            require_finite(np.where(np.arange(n) == number - 1, 0, row), "row")
        self._proposal = number
        return dtype.type(ratio)

    def accept(self) -> None:
        """Make the last proposed move, in O(n**2) a row.

        If the new matrix is singular to working precision, `numpy.linalg.LinAlgError` is raised
        and nothing changes.
        """
        if self._proposal is None:
            raise RuntimeError("There is no proposal to accept; call propose first.")
        proposal, self._proposal = self._proposal, None
        n, kernels = self._n, KERNELS[self._dtype]
        if isinstance(proposal, int) and kernels.advance(n, self._state, self._tally, proposal):
            return

        # On a copy, as the move may fail half way.
        state, tally = _new_state(n, self._dtype), self._tally.copy()
        state[...] = self._state
        accurate = not isinstance(proposal, int)
        for number, row in [(proposal, None)] if isinstance(proposal, int) else proposal:
            if row is not None:
                kernels.propose(state, tally, number, row)
            accurate = accurate and bool(kernels.advance(n, state, tally, number))
            if not accurate:
                kernels.replace_row(n, state, number)
        if accurate:
            self._state, self._tally = state, tally
        else:
            self._refresh(state, "The proposed matrix")

    def slogpf(self) -> SlogpfResult:
        """The sign of the current Pfaffian and the logarithm of its modulus, in O(n**2)."""
        mantissa, power = KERNELS[self._dtype].current_pfaffian(self._n, self._state, self._tally)
        return Product(self._dtype, mantissa, power).slog()

    @property
    def matrix(self) -> InexactArray:
        """A copy of the current matrix."""
        return KERNELS[self._dtype].unfold(self._n, self._state, self._tally, False)

    @property
    def inverse(self) -> InexactArray:
        """A copy of the inverse of the current matrix."""
        return KERNELS[self._dtype].unfold(self._n, self._state, self._tally, True)

    def __copy__(self) -> Updater:
        return copy.deepcopy(self)

    def _refresh(self, state: Array, subject: str) -> None:
        tally, status = KERNELS[self._dtype].refresh(self._n, state)
        if status == _native.SINGULAR:
            raise np.linalg.LinAlgError(
                f"{subject} is singular to working precision, so it has no inverse to follow."
            )
        _errors.raise_for(status)
        self._state, self._tally = state, tally

    def _as_rows(self, row: ArrayLike, shape: tuple[int, ...]) -> Array:
        rows = as_array(row, "row")
        if working_type(rows.dtype, "row").kind == "c" and self._dtype.kind != "c":
            raise TypeError("row is complex but the matrix is real; start the Updater from a complex matrix.")
        if rows.shape != shape:
            raise ValueError(f"row must have the shape {shape}, not {rows.shape}.")
        return np.array(rows, self._dtype, order="C")

    def _propose_rows(self, numbers: Array, row: ArrayLike) -> Any:
        if numbers.ndim > 1 or len(set(numbers.tolist())) < max(len(numbers), 1):
            raise ValueError("i must be one index, or a list of one or more different indices.")
        k, indices = len(numbers), numbers - 1
        rows = self._as_rows(row, (k, self._n))
        rows[range(k), indices] = 0
        require_finite(rows, "row")
        crossings = rows[:, indices]
        defects = np.abs(crossings + crossings.T)
        if defects.max() > self._rtol * np.abs(rows).max():
            p, q = np.unravel_index(defects.argmax(), defects.shape)
            hint = "New rows must be skew-symmetric where they cross."
            raise _errors.not_skew(
                (), int(indices[p]), int(indices[q]), crossings[p, q], crossings[q, p], hint
            )
        # As everywhere, the upper triangle is the one that counts.
        rows[:, indices] = np.where(indices[:, None] <= indices, crossings, -crossings.T)
        mantissa, power, status = KERNELS[self._dtype].propose_rows(self._state, self._tally, numbers, rows.T)
        _errors.raise_for(status)
        ratio = Product(self._dtype, mantissa, power).value()
        self._proposal = list(zip(numbers.tolist(), rows, strict=True))
        return ratio
