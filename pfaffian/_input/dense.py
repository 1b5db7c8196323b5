"""Dense input on its way to Fortran."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _errors, _native, _stacks
from .._native import KERNELS, Array
from .._results import REAL_TYPE
from . import (
    DEFAULT_RTOL,
    absolute_tolerance,
    as_array,
    integers,
    require_square,
    skewness,
    tolerance,
    triangle,
    working_type,
)

UNCHECKED = -1.0

# The layouts, by whether the upper triangle is used. Fortran sees a matrix stored by rows as its transpose.
_LOWER, _NEGATE = _native.library.lower, _native.library.negate
BY_ROWS = {True: _LOWER + _NEGATE, False: 0}
BY_COLUMNS = {True: _NEGATE, False: _LOWER}

# What an entry point takes first: the layout, rtol, atol, whether NaN passes, and the array.
Given = tuple[int, float, float, bool, Array]


class Matrices:
    """A caller's matrix or stack, and how Fortran is to read it.

    The entries are checked by the native call that reads them; `complain` words what it finds.
    """

    def __init__(
        self,
        a: Any,
        uplo: object,
        rtol: object,
        atol: object,
        check_finite: bool,
        overwrite_a: bool,
        stacks: bool = True,
    ) -> None:
        side = None if uplo is None else triangle(uplo)
        self.array = array = a if type(a) is np.ndarray else as_array(a, "a", side)
        shape = array.shape
        if len(shape) != 2 or shape[0] != shape[1]:
            require_square(shape, stacks)
        dtype = array.dtype
        self.dtype = dtype = dtype if dtype in KERNELS else working_type(dtype)
        self.kernels = KERNELS[dtype]
        self.n: int = shape[-1]
        self.upper = side != "L"
        self.rtol = DEFAULT_RTOL[dtype] if rtol is None else tolerance(rtol, dtype)
        self.atol = absolute_tolerance(atol)
        if side:
            self.rtol = UNCHECKED
        self.check_finite = check_finite
        self.overwrite = overwrite_a
        # What the conversion to doubles loses of long integers.
        self.tails: list[Array] = []

    def widen(self, dtype: np.dtype[Any]) -> None:
        """Compute in a wider type. The check keeps the tolerance of the caller's."""
        self.dtype, self.kernels = dtype, KERNELS[dtype]

    def broadcast(self, stack: tuple[int, ...]) -> None:
        shape = (*stack, self.n, self.n)
        self.array, *self.tails = (np.broadcast_to(x, shape) for x in (self.array, *self.tails))

    def is_contiguous(self) -> bool:
        """Whether Fortran can take the whole array without a copy."""
        array = self.array
        packed = array.flags.c_contiguous or array.swapaxes(-1, -2).flags.c_contiguous
        return packed and array.flags.aligned and array.dtype == self.dtype

    def blocks(self, result_bytes: int = 0) -> Iterator[tuple[int, int, Given, bool]]:
        """Ranges of the flattened stack, and each with all its summands as `for_fortran` gives it.

        A range is short if its matrices need copies, or so many bytes each for their results.
        """
        is_copied = self.tails or not self.is_contiguous()
        item_bytes = result_bytes + (self.n**2 * self.dtype.itemsize if is_copied or result_bytes else 0)
        for start, stop in _stacks.pieces(math.prod(self.array.shape[:-2]), item_bytes):
            block = _stacks.take(self.array, start, stop)
            if self.tails:
                block = np.concatenate([block, *(_stacks.take(tail, start, stop) for tail in self.tails)])
            given, expendable = self.for_fortran(block)
            stack = given[-1].reshape(self.n, self.n, stop - start, -1, order="F")
            yield start, stop, (*given[:-1], stack), expendable

    def fill(self, kernel: Callable[..., Any], options: list[float], x: Array, *others: Array) -> Array:
        """Has a kernel write each result into `x`. Fortran sees that and the others transposed."""
        worst, worst_error = _native.SUCCESS, 0.0
        for start, stop, given, _ in self.blocks() if self.n else []:
            pieces = [_stacks.take(each, start, stop).T for each in (*others, x)]
            *_, error, status, first_bad = kernel(*given, *options, *pieces)
            if status > _native.OUT_OF_RANGE:
                self.complain(status, start + first_bad - 1)
            worst, worst_error = max(worst, status), max(worst_error, error)
        _errors.report(worst, worst_error, _errors.ENTRY)
        return x

    def for_fortran(self, block: Array) -> tuple[Given, bool]:
        """Matrices of shape (n, n) or (k, n, n) as Fortran takes them, with the stack axis last.

        Beside them, whether that array may be destroyed.
        """
        flags, rules = block.flags, (self.rtol, self.atol, not self.check_finite)
        if flags.aligned and (block.dtype is self.dtype or block.dtype == self.dtype):
            expendable = self.overwrite and flags.writeable
            if flags.c_contiguous:
                return (BY_ROWS[self.upper], *rules, block.T), expendable
            by_columns = block if block.ndim == 2 else block.transpose(1, 2, 0)
            if by_columns.flags.f_contiguous:
                return (BY_COLUMNS[self.upper], *rules, by_columns), expendable
        return (BY_ROWS[self.upper], *rules, np.array(block, self.dtype, order="C").T), True

    def load(self) -> tuple[Array, Array] | None:
        """One checked matrix to work in, in its strict lower triangle, and the size of each row.

        None stands for a matrix that is not finite, where the caller lets that pass.
        """
        if self.n == 0:
            return np.empty((0, 0), self.dtype, order="F"), np.empty(0, np.finfo(self.dtype).dtype)
        given, expendable = self.for_fortran(self.array)
        work = given[-1] if expendable else np.zeros_like(given[-1], order="F")
        row_max, status = (
            self.kernels.load_in_place(*given) if expendable else self.kernels.load(*given, work)
        )
        self.complain(status)
        return None if status else (work, row_max)

    def complain(self, status: int, position: int = 0, worst_error: float = 0) -> None:
        """Raise or warn for the outcome of the matrix at this flat position in the stack."""
        if status <= _native.OUT_OF_RANGE:
            return _errors.report(status, worst_error)
        if status == _native.NOT_FINITE and not self.check_finite:
            return None
        place = tuple(int(i) for i in np.unravel_index(position, self.array.shape[:-2]))
        if status == _native.SINGULAR and place:
            raise np.linalg.LinAlgError(f"Singular matrix at {_errors.entry(place)}.")
        if status not in (_native.NOT_FINITE, _native.NOT_SKEW):
            return _errors.raise_for(status)

        matrix = self.array[place]
        given, _ = self.for_fortran(matrix)
        by_rows, array = given[0] in BY_ROWS.values(), given[-1]
        row, column, _ = self.kernels.find_fault(*given)
        i, j = (column - 1, row - 1) if by_rows else (row - 1, column - 1)
        if status == _native.NOT_FINITE:
            raise _errors.not_finite((*place, i, j), matrix[i, j])
        i, j = sorted((i, j))
        hint = skewness.hint(skewness.rows_of(array.T if by_rows else array))
        raise _errors.not_skew(place, i, j, matrix[i, j], matrix[j, i], hint)


def numeric_matrices(
    given: object, entries: Array, uplo: object, rtol: object, atol: object, check_finite: bool
) -> Matrices:
    """For a call that leaves the array alone, and counts every digit of long integers.

    `entries` are those of `given`.
    """
    matrices = Matrices(integers.rounded(entries), uplo, rtol, atol, check_finite, False)
    matrices.tails = integers.tails(given, entries)
    return matrices


@lru_cache(maxsize=64)
def plain_call(dtype: np.dtype[Any], shape: tuple[int, ...], strides: tuple[int, ...]) -> Any:
    """What the input rules make of one contiguous matrix with the default options; None for anything else.

    To apply them every time would make a matrix of order 8 take 1.4 times as long.
    """
    if dtype not in KERNELS or len(shape) != 2 or not 0 < shape[0] == shape[1]:
        return None
    by_rows = strides[0] > strides[1]
    if sorted(strides) != [dtype.itemsize, dtype.itemsize * shape[0]]:
        return None
    layout = (BY_ROWS if by_rows else BY_COLUMNS)[True]
    return (KERNELS[dtype], by_rows, layout, DEFAULT_RTOL[dtype], dtype.type, REAL_TYPE[dtype].type)
