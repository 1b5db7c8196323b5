"""Monte Carlo updates of a Pfaffian."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _native, _stacks, _updater_pickles
from ._input import Uplo, as_array, as_indices, require_finite, row_numbers, tolerance, working_type
from ._input.dense import Matrices
from ._native import KERNELS, Array
from ._results import InexactArray, SlogpfResult
from ._values import slogpf

# The doubles in a cache line.
_LINE = 8


def _new_blocks(count: int, n: int, dtype: np.dtype[Any]) -> Array:
    """The library's memory for `count` walkers, one in each column. It begins on a cache line."""
    size = KERNELS[dtype].updater_bytes(n) // 8
    space = np.zeros(size * count + _LINE)
    start = -(space.ctypes.data // 8) % _LINE
    return space[start : start - _LINE].reshape(count, size).T


def _check_moves(
    status: int, first_bad: int, shape: tuple[int, ...], numbers: Array, rows: Array, name: str
) -> None:
    """Raises or warns for the library's verdict on moves of this shape, whose rows have this name."""
    if status == _native.BAD_ARGUMENT:
        raise ValueError("The indices must be different for the rows of one move.")
    if status in (_native.NOT_FINITE, _native.NOT_SKEW):
        require_finite(np.where(np.arange(rows.shape[-1]) == numbers[..., None] - 1, 0, rows), name)
    if status == _native.NOT_SKEW:
        place = tuple(int(k) for k in np.unravel_index(first_bad - 1, shape))
        indices = numbers[place] - 1
        crossings = rows[place][:, indices]
        np.fill_diagonal(crossings, 0)
        p, q = np.unravel_index(np.abs(crossings + crossings.T).argmax(), crossings.shape)
        hint = "New rows must be skew-symmetric where they cross."
        raise _errors.not_skew(
            place, int(indices[p]), int(indices[q]), crossings[p, q], crossings[q, p], hint
        )
    _errors.raise_for(status)


class Updater:
    """Follows a skew-symmetric matrix, its inverse and its Pfaffian while rows are replaced.

    It estimates its own rounding errors, and factorizes afresh before they matter. One Updater
    serves one thread, and moves that overlap raise RuntimeError; `copy.copy` gives an independent one.

    Ratios and the inverse are not checked for accuracy; ``inv(updater.matrix)`` is.

    Parameters
    ----------
    a : (..., n, n) array_like
        One matrix, or a stack of independent walkers. It is copied. If a matrix is singular to
        working precision, `numpy.linalg.LinAlgError` is raised.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.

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

    def __init__(
        self, a: ArrayLike, *, uplo: Uplo = None, rtol: float | None = None, atol: float = 0
    ) -> None:
        matrices = Matrices(a, uplo, rtol, atol, True, False)
        if matrices.n == 0:
            raise ValueError("a is empty, so it has no row to replace.")
        self._prepare(matrices.array.shape, matrices.dtype, tolerance(rtol, matrices.dtype), matrices.atol)
        for start, stop, given, _ in matrices.blocks():
            _, status, first_bad = matrices.kernels.start_each(self._blocks[:, start:stop], *given)
            if status in (_native.SINGULAR, _native.INACCURATE):
                raise self._singular("The matrix", start + first_bad - 1)
            matrices.complain(status, start + first_bad - 1)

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
        # The plain calls of one walker skip the general checks, which take far longer than the work.
        if type(row) is np.ndarray and row.dtype is dtype and not self._shape:
            status = _native.BAD_ARGUMENT
            if (type(i) is int or isinstance(i, np.integer)) and 0 <= i < n and row.shape == (n,):
                ratio, status = KERNELS[dtype].propose(self._blocks, int(i) + 1, row)
            elif isinstance(listed := i.tolist() if type(i) is np.ndarray else i, (list, tuple)):
                numbers = [k + 1 for k in listed if type(k) is int and 0 <= k < n]
                if 0 < len(numbers) == len(listed) and row.shape == (len(numbers), n):
                    (ratio,), _, status, _ = KERNELS[dtype].propose_each(
                        self._blocks, numbers, row.T, self._rtol, self._atol
                    )
            if not status:
                return dtype.type(ratio)
        try:
            return self._propose_each(row_numbers(as_indices(i, "i"), n), as_array(row, "row"))
        except BaseException:
            if self._blocks.size:
                _native.library.forget_proposals(self._blocks)
            raise

    def ratios(self, indices: ArrayLike, rows: ArrayLike) -> InexactArray:
        """What `propose` would return for each of m candidate moves. A pending move stays as it is.

        Parameters
        ----------
        indices : (..., m) or (..., m, k) array_like of int
            The rows that each candidate replaces. They are broadcast to the shape of `rows` without its
            last axis, so candidates and walkers may share them.
        rows : (..., m, n) or (..., m, k, n) array_like
            For each walker and candidate, one new row or several, as in `propose`.

        Returns
        -------
        (..., m) ndarray

        Examples
        --------
        >>> from pfaffian import Updater
        >>> Updater([[0, 2], [-2, 0]]).ratios([0, 1], [[0, -6], [-1, 0]])
        array([-3. ,  0.5])
        """
        n, walkers, rows = self._n, len(self._shape), as_array(rows, "rows")
        numbers = row_numbers(as_indices(indices, "indices"), n)
        shape, several = rows.shape[: walkers + 1], rows.shape[walkers + 1 : -1]
        if rows.ndim - walkers not in (2, 3) or (*shape[:-1], rows.shape[-1]) != (*self._shape, n):
            leading = "".join(f"{length}, " for length in self._shape)
            raise ValueError(
                f"rows must have the shape ({leading}m, {n}) or ({leading}m, k, {n}), not {rows.shape}."
            )
        if several == (0,):
            raise ValueError("Each candidate must replace at least one row.")
        try:
            numbers = np.broadcast_to(numbers, rows.shape[:-1])
        except ValueError:
            raise ValueError(f"indices must fit the shape {rows.shape[:-1]}, not {numbers.shape}.") from None
        rows = self._as_rows(rows, "rows")
        if not rows.size:
            return np.empty(shape, self._dtype)
        moves = -1, shape[-1], math.prod(several)
        ratios, _, status, first_bad = KERNELS[self._dtype].ratios_each(
            self._blocks, numbers.reshape(moves).T, rows.reshape(*moves, n).T, self._rtol, self._atol
        )
        _check_moves(status, first_bad, shape, numbers, rows, "rows")
        return ratios.T.reshape(shape)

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
            if not (status := kernels.accept(self._blocks)):
                return
            stayed = np.full(1, status == _native.SINGULAR)
        else:
            stayed = self._as_mask(True if mask is None else mask)
            if not stayed.size:
                return
            _, status, _ = kernels.accept_each(self._blocks, stayed)
        if status == _native.NO_PROPOSAL:
            raise RuntimeError("There is no proposal to accept; call propose first.")
        if status != _native.SINGULAR:
            _errors.raise_for(status)
        if stayed.any():
            error = self._singular("The proposed matrix", int(stayed.argmax()))
            error.singular = stayed.astype(bool).reshape(self._shape)  # type: ignore[attr-defined]
            raise error

    def slogpf(self) -> SlogpfResult:
        """`pfaffian.slogpf` of the current matrix, with its whole promise, in O(n**3)."""
        return slogpf(self.matrix, uplo="U", check_finite=False)

    @property
    def matrix(self) -> InexactArray:
        """A copy of the current matrix."""
        return self._squares(KERNELS[self._dtype].current_matrices)

    @property
    def inverse(self) -> InexactArray:
        """A copy of the inverse of the current matrix."""
        return self._squares(KERNELS[self._dtype].current_inverses)

    def __copy__(self) -> Updater:
        duplicate = type(self).__new__(type(self))
        vars(duplicate).update(vars(self), _blocks=_new_blocks(self._blocks.shape[1], self._n, self._dtype))
        duplicate._blocks[...] = self._blocks
        return duplicate

    def __deepcopy__(self, memo: dict[int, Any]) -> Updater:
        duplicate = memo[id(self)] = self.__copy__()
        vars(duplicate).update(copy.deepcopy(self._other_attributes(), memo))
        return duplicate

    def __getstate__(self) -> dict[str, Any]:
        move = None
        if k := self._blocks.size and _native.library.count_proposed_rows(self._blocks):
            numbers, rows = KERNELS[self._dtype].current_proposals(self._blocks, self._n, k)
            move = numbers.T - 1, rows.T
        return _updater_pickles.pack(self.matrix, move, self._rtol, self._atol, self._other_attributes())

    def __setstate__(self, saved: dict[str, Any]) -> None:
        matrix, move, rtol, atol, others = _updater_pickles.unpack(saved)
        matrices = Matrices(matrix, "U", None, 0, True, False)
        vars(self).update(others)
        self._prepare(matrix.shape, matrices.dtype, rtol, atol)
        started, count = 0, self._blocks.shape[1]
        while started < count:
            given, _ = matrices.for_fortran(_stacks.take(matrix, started, count))
            _, status, first_bad = matrices.kernels.start_each(self._blocks[:, started:], *given)
            # A walk may have come nearer to a singular matrix than one may start.
            _errors.raise_for(0 if status == _native.INACCURATE else status)
            started = started + first_bad if status else count
        if move:
            indices, rows = move
            *_, status, _ = matrices.kernels.propose_each(self._blocks, indices.T + 1, rows.T, rtol, atol)
            _errors.raise_for(0 if status == _native.OUT_OF_RANGE else status)

    def _prepare(self, shape: tuple[int, ...], dtype: np.dtype[Any], rtol: float, atol: float) -> None:
        self._n, self._dtype, self._shape = shape[-1], dtype, shape[:-2]
        self._rtol, self._atol = rtol, atol
        self._blocks = _new_blocks(math.prod(self._shape), self._n, dtype)

    def _other_attributes(self) -> dict[str, Any]:
        """Those that a user or a subclass has added."""
        own = "_n", "_dtype", "_shape", "_rtol", "_atol", "_blocks"
        return {name: value for name, value in vars(self).items() if name not in own}

    def _squares(self, kernel: Callable[[Array, int], Array]) -> Array:
        if not self._blocks.size:
            return np.empty((*self._shape, self._n, self._n), self._dtype)
        return kernel(self._blocks, self._n).transpose(2, 0, 1).reshape(*self._shape, self._n, self._n)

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

    def _as_rows(self, rows: Array, name: str) -> Array:
        if rows.dtype != self._dtype and working_type(rows.dtype, name).kind == "c" != self._dtype.kind:
            raise TypeError(
                f"{name} is complex but the matrix is real; start the Updater from a complex matrix."
            )
        return np.require(rows, self._dtype, ["C", "A"])

    def _propose_each(self, numbers: Array, rows: Array) -> Any:
        n, shape = self._n, self._shape
        if not numbers.ndim:
            numbers = np.full(shape, numbers)
        several = numbers.shape[len(shape) :]
        if numbers.shape[: len(shape)] != shape or len(several) > 1 or several == (0,):
            raise ValueError(
                f"i must have the shape {shape}, or one more axis for several rows, not {numbers.shape}."
            )
        if rows.shape != (*numbers.shape, n):
            raise ValueError(f"row must have the shape {(*numbers.shape, n)}, not {rows.shape}.")
        rows = self._as_rows(rows, "row")
        if not numbers.size:
            return np.empty(shape, self._dtype)
        k = math.prod(several)
        ratios, _, status, first_bad = KERNELS[self._dtype].propose_each(
            self._blocks, numbers.reshape(-1, k).T, rows.reshape(-1, k, n).T, self._rtol, self._atol
        )
        _check_moves(status, first_bad, shape, numbers, rows, "row")
        return ratios.reshape(shape)[()]
