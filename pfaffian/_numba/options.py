"""The input rules in compiled code. A bad option becomes a negative number."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numba.core import errors, types
from numba.np.numpy_support import as_dtype, from_dtype

from .. import _input, _native
from .._input import integers
from .calls import BAD_OPTION, NOT_SQUARE, compiled, entry, implements

_LOWER, _NEGATE = _native.library.lower, _native.library.negate
_AUTO, _AITKEN, _HOUSEHOLDER = (_native.METHODS[name] for name in ("auto", "aitken", "householder"))
_CHECKED, _UPPER_ALONE, _LOWER_ALONE = range(3)


def number_type(a: Any, name: str = "a", least_axes: int = 2) -> Any:
    """The type to compute in."""
    if not isinstance(a, types.Array) or a.ndim < least_axes:
        raise errors.TypingError(f"{name} must be an array with at least {least_axes} axes, not {a}.")
    try:
        return from_dtype(_input.working_type(as_dtype(a.dtype), name))
    except TypeError as error:
        raise errors.TypingError(str(error)) from None


def require_indices(indices: Any) -> None:
    if not (isinstance(indices, types.Array) and isinstance(indices.dtype, types.Integer) and indices.ndim):
        raise errors.TypingError(
            f"indices must be an array of integers with the shape (..., k), not {indices}."
        )


def not_a_number(number: Any) -> Any:
    return as_dtype(number).type(complex(np.nan, np.nan) if isinstance(number, types.Complex) else np.nan)


def _is_none(kind: Any) -> bool:
    return kind is None or isinstance(kind, (types.NoneType, types.Omitted))


def contiguous(a: Any, like: Any) -> Any:
    """The entries of `a` in the type of the scalar `like`, and in C order; a copy only if need be."""


@implements(contiguous)
def _contiguous(a: Any, like: Any) -> Any:
    if a.dtype == like and a.aligned and a.layout == "C":
        return lambda a, like: a

    def convert(a: Any, like: Any) -> Any:
        # A loop compiles many times faster than an assignment of arrays.
        copy = np.full(a.size, like)
        for k, x in enumerate(a.flat):
            copy[k] = x
        return copy

    return convert


def method_code(method: Any) -> Any: ...


@implements(method_code, prefer_literal=True)
def _method_code(method: Any) -> Any:
    if isinstance(method, types.StringLiteral) or _is_none(method):
        code = _native.METHODS.get(getattr(method, "literal_value", "auto"), -1)
        return lambda method: code
    return lambda method: (
        _AUTO
        if method == "auto"
        else _AITKEN
        if method == "aitken"
        else _HOUSEHOLDER
        if method == "householder"
        else -1
    )


def _side(uplo: Any) -> Any: ...


@implements(_side)
def _side_code(uplo: Any) -> Any:
    if _is_none(uplo):
        return lambda uplo: _CHECKED
    return lambda uplo: (
        _UPPER_ALONE if uplo == "U" or uplo == "u" else _LOWER_ALONE if uplo == "L" or uplo == "l" else -1
    )


@compiled
def layout_and_tolerances(uplo: Any, rtol: Any, atol: Any, default_rtol: float) -> tuple[int, float, float]:
    """For an array in C order."""
    side = _side(uplo)
    relative = default_rtol if rtol is None else np.float64(rtol)
    absolute = 0.0 if atol is None else np.float64(atol)
    if side < 0 or not (relative >= 0 and absolute >= 0):
        return -1, 0.0, 0.0
    layout = 0 if side == _LOWER_ALONE else _LOWER + _NEGATE
    return layout, min(relative, 4.0) if side == _CHECKED else -1.0, absolute


@compiled
def _accuracy_code(accuracy: Any) -> float:
    if accuracy is None:
        return 0.0
    return np.float64(accuracy) if accuracy > 0 else -1.0


_exact_sum = compiled(integers.exact_sum)


@compiled
def _summands(a: Any) -> Any:
    """Integers of 64 bits as sums of two doubles."""
    summands = np.empty((2, a.size))
    for k, x in enumerate(a.flat):
        low = x & a.dtype.type(2**32 - 1)
        summands[0, k], summands[1, k] = _exact_sum(np.float64(x - low), np.float64(low))
    return summands


@cache
def tools(array: Any, number: Any, name: str) -> tuple[Any, ...]:
    """The type of the results, its NaN, a reader and the entry point of this name.

    The reader gives a refusal or 0, and the first three arguments of the entry point.
    """
    default_rtol, nan = _input.DEFAULT_RTOL[as_dtype(number_type(array))], not_a_number(number)
    is_long = isinstance(array.dtype, types.Integer) and array.dtype.bitwidth == 64
    summands = _summands if is_long else compiled(lambda a: a)

    @compiled
    def read(a: Any, accuracy: Any, uplo: Any, rtol: Any, atol: Any, check_finite: bool) -> Any:
        layout, relative, absolute = layout_and_tolerances(uplo, rtol, atol, default_rtol)
        n, wanted = a.shape[-1], _accuracy_code(accuracy)
        given = n, a.size // max(n * n, 1), 1 + is_long, layout, not check_finite, relative, absolute
        refusal = BAD_OPTION if layout < 0 or wanted < 0 else NOT_SQUARE if n != a.shape[-2] else 0
        return refusal, given, contiguous(summands(a), nan), wanted

    return as_dtype(number), nan, read, entry(name, number)
