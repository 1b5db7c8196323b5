"""Monte Carlo updates of a Pfaffian."""

from __future__ import annotations

import copy
import math
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _native, _stacks
from ._input import Uplo, as_array, as_indices, require_finite, row_numbers, tolerance, working_type
from ._input.dense import Matrices
from ._native import KERNELS, Array
from ._results import REAL_TYPE, InexactArray, SlogpfResult

# The last place of a tally; see fortran/src/derived/updater.fypp.
PROPOSAL = 5


def _new_states(n: int, count: int, dtype: np.dtype[Any]) -> Array:
    """Zeros, with columns that end on a cache line."""
    line, shape = 64 // dtype.itemsize, (*KERNELS[dtype].state_shape(n), count)
    space = np.zeros(math.prod(shape) + line, dtype)
    start = -(space.ctypes.data // dtype.itemsize + n) % line
    return space[start : start - line].reshape(shape, order="F")


class Updater:
    """Follows a skew-symmetric matrix, its inverse and its Pfaffian while rows are replaced.

    It estimates its own rounding errors, and factorizes afresh before they matter. One Updater
    serves one thread; `copy.copy` gives an independent one.

    Parameters
    ----------
    a : (..., n, n) array_like
        One matrix, or a stack of independent walkers. It is copied. If a matrix is singular to
        working precision, `numpy.linalg.LinAlgError` is raised.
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

    def __init__(self, a: ArrayLike, *, uplo: Uplo = None, rtol: float | None = None) -> None:
        matrices = Matrices(a, uplo, rtol, True, False)
        if matrices.n == 0:
            raise ValueError("a is empty, so it has no row to replace.")
        self._n, self._dtype, self._shape = matrices.n, matrices.dtype, matrices.array.shape[:-2]
        self._rtol = tolerance(rtol, self._dtype)
        self._state = _new_states(self._n, math.prod(self._shape), self._dtype)
        self._tally = np.zeros((PROPOSAL + 1, math.prod(self._shape)), order="F")
        self._refresh(matrices)

    def propose(self, i: ArrayLike, row: ArrayLike) -> Any:
        """``pf(new) / pf(current)``, if row and column `i` were replaced. Nothing changes until `accept`.

        Parameters
        ----------
        i : (...) or (..., k) array_like of int
            For each walker, one row, which costs O(n), or several, which cost O(k n**2).
        row : (..., n) or (..., k, n) array_like
            The new rows; the columns are their negatives. Entries on the diagonal are ignored.
            Where new rows cross, they must be skew-symmetric.

        Returns
        -------
        (...) scalar or ndarray
        """
        n, dtype = self._n, self._dtype
        is_plain = (type(i) is int or isinstance(i, np.integer)) and 0 <= i < n and not self._shape
        if is_plain and type(row) is np.ndarray and row.dtype is dtype and row.shape == (n,):
            ratio, status = KERNELS[dtype].propose(self._state, self._tally, int(i) + 1, row)  # type: ignore[arg-type]
            if not status:
                return dtype.type(ratio)
        try:
            return self._propose_each(row_numbers(as_indices(i, "i"), n), as_array(row, "row"))
        except BaseException:
            self._tally[PROPOSAL] = 0
            raise

    def accept(self, mask: ArrayLike | None = None) -> None:
        """Make the last proposed move, in O(n**2) a row.

        Parameters
        ----------
        mask : (...) array_like of bool, optional
            The walkers that move; all by default. The others forget their proposal.

        Raises
        ------
        numpy.linalg.LinAlgError
            If a new matrix is singular to working precision. That walker stays as it was, and
            the others move. The attribute `singular` of the error marks those that stayed.
        """
        kernels = KERNELS[self._dtype]
        if mask is None and not self._shape:
            if not (status := kernels.accept(self._n, self._state, self._tally)):
                return
            stayed = np.full(1, status == _native.SINGULAR)
        else:
            stayed = self._as_mask(True if mask is None else mask)
            if not stayed.size:
                return
            status, _ = kernels.accept_each(self._n, self._state, self._tally, stayed)
        if status == _native.NO_PROPOSAL:
            raise RuntimeError("There is no proposal to accept; call propose first.")
        if status != _native.SINGULAR:
            _errors.raise_for(status)
        if stayed.any():
            error = self._singular("The proposed matrix", int(stayed.argmax()))
            error.singular = stayed.astype(bool).reshape(self._shape)  # type: ignore[attr-defined]
            raise error

    def slogpf(self) -> SlogpfResult:
        """The sign of the current Pfaffian and the logarithm of its modulus, in O(n**2)."""
        if not self._tally.size:
            return SlogpfResult(
                np.empty(self._shape, self._dtype), np.empty(self._shape, REAL_TYPE[self._dtype])
            )
        signs, logabs, status = KERNELS[self._dtype].current_logarithms(self._n, self._state, self._tally)
        _errors.raise_for(status)
        return SlogpfResult(signs.reshape(self._shape)[()], logabs.reshape(self._shape)[()])

    @property
    def matrix(self) -> InexactArray:
        """A copy of the current matrix."""
        return self._unfold(inverse=False)

    @property
    def inverse(self) -> InexactArray:
        """A copy of the inverse of the current matrix."""
        return self._unfold(inverse=True)

    def __copy__(self) -> Updater:
        return copy.deepcopy(self)

    def __setstate__(self, saved: dict[str, Any]) -> None:
        vars(self).update(saved)
        # Format 1 has one walker, and keeps its proposal apart: a row's number, or numbers with rows.
        proposal = vars(self).pop("_proposal", None)
        if "_proposal" in saved:
            self._shape, self._state = (), self._state[..., None]
            self._tally = np.append(self._tally, proposal if isinstance(proposal, int) else 0)[:, None]
        if isinstance(proposal, list):
            self._propose_each(*map(np.array, zip(*proposal, strict=True)))

    def _refresh(self, matrices: Matrices) -> None:
        for start, stop in matrices.pieces():
            array, layout, _ = matrices.for_fortran(_stacks.take(matrices.array, start, stop))
            status, first_bad = matrices.kernels.start_each(
                self._state[..., start:stop], self._tally[:, start:stop], array, layout, matrices.rtol
            )
            if status == _native.SINGULAR:
                raise self._singular("The matrix", start + first_bad - 1)
            matrices.complain(status, start + first_bad - 1)

    def _unfold(self, inverse: bool) -> Array:
        if not self._tally.size:
            return np.empty((*self._shape, self._n, self._n), self._dtype)
        whole = KERNELS[self._dtype].unfold(self._n, self._state, self._tally, inverse)
        return whole.transpose(2, 0, 1).reshape(*self._shape, self._n, self._n)

    def _place(self, walker: int) -> tuple[int, ...]:
        return tuple(int(k) for k in np.unravel_index(walker, self._shape))

    def _singular(self, subject: str, walker: int) -> np.linalg.LinAlgError:
        subject += f" of {_errors.entry(self._place(walker), 'walker')}" if self._shape else ""
        return np.linalg.LinAlgError(
            f"{subject} is singular to working precision, so it has no inverse to follow."
        )

    def _as_mask(self, given: ArrayLike) -> Array:
        mask = as_array(given, "mask")
        if mask.dtype != bool:
            raise TypeError(f"mask must hold True or False for each walker, not {mask.dtype}.")
        if mask.shape not in ((), self._shape):
            raise ValueError(f"mask must have the shape {self._shape}, not {mask.shape}.")
        wanted = np.empty(self._shape, np.intc)
        wanted[...] = mask
        return wanted.reshape(-1)

    def _propose_each(self, numbers: Array, rows: Array) -> Any:
        n, shape = self._n, self._shape
        if not numbers.ndim:
            numbers = np.full(shape, numbers)
        several = numbers.shape[len(shape) :]
        if numbers.shape[: len(shape)] != shape or len(several) > 1 or several == (0,):
            raise ValueError(
                f"i must have the shape {shape}, or one more axis for several rows, not {numbers.shape}."
            )
        if rows.dtype != self._dtype and working_type(rows.dtype, "row").kind == "c" != self._dtype.kind:
            raise TypeError("row is complex but the matrix is real; start the Updater from a complex matrix.")
        if rows.shape != (*numbers.shape, n):
            raise ValueError(f"row must have the shape {(*numbers.shape, n)}, not {rows.shape}.")
        if not numbers.size:
            return np.empty(shape, self._dtype)
        k, rows = math.prod(several), np.require(rows, self._dtype, ["C", "A"])
        ratios, status, first_bad = KERNELS[self._dtype].propose_each(
            self._state, self._tally, numbers.reshape(-1, k).T, rows.reshape(-1, k, n).T, self._rtol
        )
        if status in (_native.BAD_ARGUMENT, _native.NOT_FINITE, _native.NOT_SKEW):
            self._refuse(status, numbers - 1, rows, self._place(first_bad - 1))
        _errors.raise_for(status)
        return ratios.reshape(shape)[()]

    def _refuse(self, status: int, indices: Array, rows: Array, place: tuple[int, ...]) -> NoReturn:
        if status == _native.BAD_ARGUMENT:
            raise ValueError("The indices in i must be different for the rows of one move.")
        rows = np.where(np.arange(self._n) == indices[..., None], 0, rows)
        require_finite(rows, "row")
        indices = indices[place]
        crossings = rows[place][:, indices]
        p, q = np.unravel_index(np.abs(crossings + crossings.T).argmax(), crossings.shape)
        hint = "New rows must be skew-symmetric where they cross."
        raise _errors.not_skew(
            place, int(indices[p]), int(indices[q]), crossings[p, q], crossings[q, p], hint
        )
