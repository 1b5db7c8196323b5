"""The input rules on types, shapes and options.

The modules beside this one apply them to each kind of matrix.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from numbers import Real
from typing import Any, Literal, TypeVar

import numpy as np

from .. import _errors
from .._native import KERNELS, Array
from .integers import is_integer_in_range

Uplo = Literal["U", "L", "u", "l"] | None
T = TypeVar("T")

DEFAULT_RTOL = {dtype: math.sqrt(np.finfo(dtype).eps) for dtype in KERNELS}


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
        return DEFAULT_RTOL[dtype]
    if isinstance(rtol, Real) and float(rtol) >= 0:
        # No matrix is further than 2 from skew, and infinity times a zero scale would be NaN.
        return min(float(rtol), 4.0)
    raise ValueError(f"rtol must be None or a non-negative number, not {rtol!r}.")


def absolute_tolerance(atol: object) -> float:
    if atol is None:
        return 0.0
    if isinstance(atol, (int, float, Real)) and float(atol) >= 0:
        return float(atol)
    raise ValueError(f"atol must be a non-negative number, not {atol!r}.")


def accuracy_code(accuracy: object) -> float:
    """As the library takes it, where 0 stands for the default."""
    if accuracy is None:
        return 0.0
    if isinstance(accuracy, (float, Real)) and not isinstance(accuracy, bool) and float(accuracy) > 0:
        return float(accuracy)
    raise ValueError(f"accuracy must be None, a positive number or numpy.inf, not {accuracy!r}.")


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
    array = np.asarray(a)
    return _as_floats(array) if array.dtype.kind == "O" and isinstance(a, (list, tuple)) else array


def _as_floats(objects: Array) -> Array:
    """NumPy makes objects of floats beside an integer beyond 64 bits. Anything else stays as it is."""
    others = [x for x in objects.flat if not is_integer_in_range(x)]
    if not others or not all(isinstance(x, (float, complex, np.float32, np.complex64)) for x in others):
        return objects
    return objects.astype(complex if np.iscomplexobj(others) else float)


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


def require_rows(shape: tuple[int, ...], n: int) -> None:
    if not shape or shape[-min(len(shape), 2)] != n:
        raise ValueError(f"b must have the shape ({n},) or (..., {n}, k), not {shape}.")


def right_hand_sides(b: Any, n: int, dtype: np.dtype[Any], check_finite: bool) -> tuple[Array, np.dtype[Any]]:
    """b for a matrix of this order and type, and the type of the solution."""
    array = as_array(b, "b")
    dtype = np.result_type(dtype, working_type(array.dtype, "b"))
    require_rows(array.shape, n)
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
