"""The input rules, which every function applies through this module."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _errors, _native
from ._native import KERNELS

Array = NDArray[Any]
T = TypeVar("T")

_DEFAULT_RTOL = {dtype: math.sqrt(np.finfo(dtype).eps) for dtype in KERNELS}
_UNCHECKED = -1.0


def choice(name: str, given: object, options: Mapping[str, T]) -> T:
    if isinstance(given, str) and given in options:
        return options[given]
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {given!r}.")


def triangle(uplo: object) -> str | None:
    if uplo is None:
        return None
    if isinstance(uplo, str) and uplo.upper() in ("U", "L"):
        return uplo.upper()
    raise ValueError(f'uplo must be None, "U" or "L", not {uplo!r}.')


def tolerance(rtol: object, dtype: np.dtype[Any]) -> float:
    if rtol is None:
        return _DEFAULT_RTOL[dtype]
    if isinstance(rtol, Real) and float(rtol) >= 0:
        # No matrix is further than 2 from skew, and infinity times a zero scale would be NaN.
        return min(float(rtol), 4.0)
    raise ValueError(f"rtol must be None or a non-negative number, not {rtol!r}.")


def is_sparse(a: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(a))


def as_array(a: Any, name: str = "a", uplo: str | None = None) -> Array:
    """`numpy.asarray`, except where that would lose information."""
    if type(a) is np.ndarray:
        return a
    if is_sparse(a):
        raise TypeError(f"This function needs a dense array, but {name} is sparse; pass {name}.toarray().")
    if "numpy.ma" in sys.modules and _has_masked_entries(a, uplo):
        raise ValueError(f"{name} has masked entries; give them a value first, as with {name}.filled(0).")
    return np.asarray(a)


def _has_masked_entries(a: object, uplo: str | None) -> bool:
    if isinstance(a, (list, tuple)):
        return any(
            _has_masked_entries(item, uplo) for item in a if not isinstance(item, (int, float, complex))
        )
    if not isinstance(a, np.ma.MaskedArray):
        return False
    mask = np.ma.getmask(a)
    if uplo and np.ndim(mask) >= 2:
        mask = np.triu(mask, 1) if uplo == "U" else np.tril(mask, -1)
    return bool(mask.any())


def working_type(dtype: np.dtype[Any], name: str = "a") -> np.dtype[Any]:
    """The type to compute in."""
    if dtype.kind in "biu":
        return np.dtype(np.float64)
    if dtype.char in "fdFD":
        return np.dtype(dtype.char)
    if dtype.char == "e":
        problem = f"is float16, which is too coarse to compute in; use {name}.astype(numpy.float32)"
    elif dtype.char in "gG":
        problem = (
            f"is long double ({dtype}), which would lose digits; use {name}.astype(numpy."
            f"{'float64' if dtype.kind == 'f' else 'complex128'}), or pfaffian_exact with mpmath entries"
        )
    elif dtype.kind == "O":
        problem = (
            f"holds Python objects; use pfaffian_exact, or {name}.astype(float) or {name}.astype(complex)"
        )
    else:
        held = "strings" if dtype.kind in "SUT" else "no numbers"
        problem = f"holds {held} (dtype {dtype}); convert it first, as with {name}.astype(float)"
    raise TypeError(f"{name} {problem}.")


def require_square(shape: tuple[int, ...], stacks: bool) -> None:
    if len(shape) < 2 or shape[-1] != shape[-2]:
        raise np.linalg.LinAlgError(f"a must be square in its last two axes, but its shape is {shape}.")
    if len(shape) > 2 and not stacks:
        raise np.linalg.LinAlgError(f"a must be one matrix, not a stack, but its shape is {shape}.")


def require_countable(count: int) -> None:
    if count >= 2**31 - 1:
        raise MemoryError(f"{count} rows or stored entries are too many: the limit is 2**31 - 2.")


def require_finite(x: Array, name: str) -> None:
    finite = np.isfinite(x)
    if not finite.all():
        index = np.unravel_index(np.argmin(finite), x.shape)
        raise _errors.not_finite([int(i) for i in index], x[index], name)


def right_hand_sides(b: Any, n: int, dtype: np.dtype[Any], check_finite: bool) -> tuple[Array, np.dtype[Any]]:
    """b for a matrix of this order and type, and the type of the solution."""
    array = as_array(b, "b")
    dtype = np.result_type(dtype, working_type(array.dtype, "b"))
    if array.ndim == 0 or array.shape[-min(array.ndim, 2)] != n:
        raise ValueError(f"b must have the shape ({n},) or (..., {n}, k), not {array.shape}.")
    if check_finite:
        require_finite(array, "b")
    return array, dtype


def as_indices(indices: Any, name: str) -> Array:
    array = as_array(indices, name)
    if array.size and array.dtype.kind not in "iu":
        raise IndexError(f"{name} must hold integers of at most 64 bits, not {array.dtype}.")
    return array


def row_numbers(indices: Array, n: int) -> Array:
    """Python's indices as Fortran's."""
    lowest, highest = (int(indices.min()), int(indices.max())) if indices.size else (0, -1)
    if lowest < -n or highest >= n:
        raise IndexError(
            f"Index {highest if highest >= n else lowest} is out of range for a matrix of order {n}."
        )
    numbers = indices.astype(np.intc, order="C")
    if lowest < 0:
        numbers %= n
    numbers += 1
    return numbers


class Matrices:
    """A caller's matrix or stack, and how Fortran is to read it.

    The entries are checked by the native call that reads them; `complain` words what it finds.
    """

    __slots__ = ("array", "check_finite", "dtype", "kernels", "n", "overwrite", "rtol", "upper")

    def __init__(
        self, a: Any, uplo: object, rtol: object, check_finite: bool, overwrite_a: bool, stacks: bool = True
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
        self.rtol = _DEFAULT_RTOL[dtype] if rtol is None else tolerance(rtol, dtype)
        if side:
            self.rtol = _UNCHECKED
        self.check_finite = check_finite
        self.overwrite = overwrite_a

    def widen(self, dtype: np.dtype[Any]) -> None:
        """Compute in a wider type. The check keeps the tolerance of the caller's."""
        self.dtype, self.kernels = dtype, KERNELS[dtype]

    def is_contiguous(self) -> bool:
        """Whether Fortran can take the whole array without a copy."""
        array = self.array
        packed = array.flags.c_contiguous or array.swapaxes(-1, -2).flags.c_contiguous
        return packed and array.flags.aligned and array.dtype == self.dtype

    def for_fortran(self, block: Array) -> tuple[Array, int, bool]:
        """Matrices of shape (n, n) or (k, n, n) as Fortran takes them, with the stack axis last.

        Returns that array, its layout (see fortran/src/reading.f90), and whether it may be destroyed.
        """
        flags = block.flags
        if flags.aligned and (block.dtype is self.dtype or block.dtype == self.dtype):
            expendable = self.overwrite and flags.writeable
            if flags.c_contiguous:
                return block.T, 3 if self.upper else 0, expendable
            by_columns = block if block.ndim == 2 else block.transpose(1, 2, 0)
            if by_columns.flags.f_contiguous:
                return by_columns, 2 if self.upper else 1, expendable
        return np.array(block, self.dtype, order="C").T, 3 if self.upper else 0, True

    def load(self) -> tuple[Array, Array] | None:
        """One checked matrix to work in, in its strict lower triangle, and the size of each row.

        None stands for a matrix that is not finite, where the caller lets that pass.
        """
        if self.n == 0:
            return np.empty((0, 0), self.dtype, order="F"), np.empty(0, np.finfo(self.dtype).dtype)
        array, layout, expendable = self.for_fortran(self.array)
        if expendable:
            work = array
            row_max, status = self.kernels.load_in_place(work, layout, self.rtol)
        else:
            work = np.zeros_like(array, order="F")
            row_max, status = self.kernels.load(array, layout, self.rtol, work)
        self.complain(status)
        return None if status else (work, row_max)

    def complain(self, status: int, position: int = 0) -> None:
        """Raise or warn for the status of the matrix at this flat position in the stack."""
        if status == _native.NOT_FINITE and not self.check_finite:
            return
        place = tuple(int(i) for i in np.unravel_index(position, self.array.shape[:-2]))
        if status == _native.SINGULAR and place:
            raise np.linalg.LinAlgError(f"Singular matrix at {_errors.entry(place)}.")
        if status not in (_native.NOT_FINITE, _native.NOT_SKEW):
            return _errors.raise_for(status)

        matrix = self.array[place]
        array, layout, _ = self.for_fortran(matrix)
        _, row, column = self.kernels.find_fault(array, layout, self.rtol)
        i, j = (column - 1, row - 1) if layout in (0, 3) else (row - 1, column - 1)
        if status == _native.NOT_FINITE:
            raise _errors.not_finite((*place, i, j), matrix[i, j])
        i, j = sorted((i, j))
        hint = _errors.dense_skewness_hint(array.T if layout in (0, 3) else array)
        raise _errors.not_skew(place, i, j, matrix[i, j], matrix[j, i], hint)
