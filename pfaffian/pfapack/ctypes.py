"""The functions of `pfapack.ctypes`. They compute in double precision, from one triangle."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .. import _input, _values
from .._native import Array
from ._shared import METHODS, refuse_name
from .exceptions import ComputationError, InvalidDimensionError, InvalidParameterError

__all__ = [
    "ComputationError",
    "InvalidDimensionError",
    "InvalidParameterError",
    "from_exp",
    "pfaffian",
    "skpf10_d",
    "skpf10_z",
    "skpfa_d",
    "skpfa_z",
]

_ADVICE = {"lib": "skpfa_d, skpfa_z, skpf10_d and skpf10_z, or pfaffian.lowlevel"}
_DOUBLES = ctypes.POINTER(ctypes.c_double)


def pfaffian(matrix: ArrayLike, uplo: str = "U", method: str = "P", avoid_overflow: bool = False) -> Any:
    """The Pfaffian as a float or complex. No product overflows on the way, whatever `avoid_overflow` is."""
    if uplo not in ("U", "L") or method not in METHODS:
        raise InvalidParameterError(
            f'uplo must be "U" or "L" and method "P" or "H", not {uplo!r} and {method!r}.'
        )
    a = _input.as_array(matrix, "matrix", uplo)
    if a.ndim != 2 or a.shape[0] != a.shape[1] or len(a) % 2:
        raise InvalidDimensionError(f"matrix must be square and of even order, but its shape is {a.shape}.")
    kind = complex if a.dtype.kind == "c" else float
    return kind(_call(_values.pfaffian, a if a.dtype.kind in "iu" else np.asarray(a, kind), uplo, method))


def from_exp(x: complex, exp: complex) -> complex:
    """``x * 10**exp``, from the result of `skpf10_d` or `skpf10_z`; infinite beyond the range."""
    with np.errstate(over="ignore"):
        # In halves, as the power alone may be out of range.
        half = float(np.power(10.0, exp.real / 2))
    real, imaginary = (part * half * half if part else 0.0 for part in (x.real, x.imag))
    return complex(real, imaginary) if isinstance(x, complex) else real


def _call(function: Callable[..., Any], a: Array, uplo: Any, method: str) -> Any:
    return function(a, uplo=uplo, method=METHODS[method], check_finite=False)


def _handle(dtype: type, with_exponent: bool) -> Callable[[int, Array, Any, bytes, bytes], int]:
    def handle(n: int, a: Array, result: Any, uplo: bytes, method: bytes) -> int:
        """As PFAPACK's C function: fills `result`, and returns 0 or minus the place of a bad argument.

        `a` is a Fortran-ordered array of doubles, with the two parts of a complex number side by side.
        """
        side, letter = (x[:1].decode().upper() for x in (uplo, method))
        for place, is_bad in ((1, n < 0), (4, side not in ("U", "L")), (5, letter not in METHODS)):
            if is_bad:
                return -place
        if a.dtype != np.float64 or not a.flags.f_contiguous or a.nbytes < n * n * np.dtype(dtype).itemsize:
            raise ctypes.ArgumentError(
                f"a must be a Fortran-ordered float64 array that holds {n} x {n} entries."
            )
        matrix = np.ndarray((n, n), dtype, a.T, order="F")
        if with_exponent:
            sign, logabs = _call(_values.slogpf, matrix, side, letter)
            exponent = math.floor(logabs / math.log(10)) if math.isfinite(logabs) else 0
            numbers = [sign * math.exp(logabs - exponent * math.log(10)), exponent]
        else:
            numbers = [_call(_values.pfaffian, matrix, side, letter)]
        parts: Array = np.array(numbers, dtype)
        ctypes.memmove(_DOUBLES.from_param(result), parts.ctypes.data, parts.nbytes)
        return 0

    return handle


skpfa_d, skpf10_d = _handle(float, False), _handle(float, True)
skpfa_z, skpf10_z = _handle(complex, False), _handle(complex, True)


def __getattr__(name: str) -> NoReturn:
    refuse_name(__name__, name, _ADVICE)
