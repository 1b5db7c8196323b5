"""The functions of `pfapack.ctypes`. They compute in double precision, from one triangle."""

from __future__ import annotations

import ctypes
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _input, _native, _values
from .exceptions import ComputationError, InvalidDimensionError, InvalidParameterError
from .pfaffian import _METHODS

__all__ = [
    "ComputationError",
    "InvalidDimensionError",
    "InvalidParameterError",
    "from_exp",
    "lib",
    "pfaffian",
    "skpf10_d",
    "skpf10_z",
    "skpfa_d",
    "skpfa_z",
]

_MATRIX = np.ctypeslib.ndpointer(np.float64, flags="F_CONTIGUOUS")
_DOUBLES = ctypes.POINTER(ctypes.c_double)


def pfaffian(matrix: ArrayLike, uplo: str = "U", method: str = "P", avoid_overflow: bool = False) -> Any:
    """The Pfaffian as a float or complex. No product overflows on the way, whatever `avoid_overflow` is.

    Parameters
    ----------
    matrix : (n, n) array_like
        Of even order.
    uplo : {"U", "L"}
        The strict triangle to read.
    method : {"P", "H"}
        Elimination or reflections.
    avoid_overflow : bool
        Has no effect.
    """
    if uplo not in ("U", "L"):
        raise InvalidParameterError(f"'uplo' must be 'U' or 'L', not {uplo!r}.")
    if method not in _METHODS:
        raise InvalidParameterError(f"'method' must be 'P' or 'H', not {method!r}.")
    a = _input.as_array(matrix, "matrix", uplo)
    if a.ndim != 2 or a.shape[0] != a.shape[1]:
        raise InvalidDimensionError(f"The matrix must be square, but its shape is {a.shape}.")
    if len(a) % 2:
        raise InvalidDimensionError(f"The order of the matrix must be even, but it is {len(a)}.")
    kind = complex if a.dtype.kind == "c" else float
    a, side = a if a.dtype.kind in "iu" else np.asarray(a, kind), cast("_input.Uplo", uplo)
    return kind(_values.pfaffian(a, uplo=side, method=_METHODS[method], check_finite=False))


def from_exp(x: complex, exp: complex) -> complex:
    """``x * 10**exp``, from the result of `skpf10_d` or `skpf10_z`; infinite beyond the range.

    Parameters
    ----------
    x, exp : float or complex
    """
    with np.errstate(over="ignore"):
        # In halves, as the power alone may be out of range.
        half = float(np.power(10.0, exp.real / 2))
    real, imaginary = (part * half * half if part else 0.0 for part in (x.real, x.imag))
    return complex(real, imaginary) if isinstance(x, complex) else real


lib = _native.shared_library("pfaffian-compat")


class _Handle(ctypes._CFuncPtr):  # type: ignore[name-defined, misc]
    """A C function of libpfaffian-compat that, called from Python, refuses to read beyond its matrix."""

    _flags_, _restype_ = ctypes._FUNCFLAG_CDECL, ctypes.c_int  # type: ignore[attr-defined]
    _argtypes_ = ctypes.c_int, _MATRIX, _DOUBLES, ctypes.c_char_p, ctypes.c_char_p

    def __init__(self, place: tuple[str, ctypes.CDLL]) -> None:
        self.__name__ = place[0]

    def __call__(self, n: Any, a: Any, *others: Any) -> Any:
        order, size = max(getattr(n, "value", n), 0), 16 if self.__name__[-1] == "z" else 8
        if isinstance(a, np.ndarray) and a.nbytes < size * int(order) ** 2:
            raise ctypes.ArgumentError(f"a must hold {order} x {order} entries.")
        return super().__call__(n, a, *others)


skpfa_d, skpf10_d, skpfa_z, skpf10_z = (
    _Handle((name, lib)) for name in ("skpfa_d", "skpf10_d", "skpfa_z", "skpf10_z")
)
