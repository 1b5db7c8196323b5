"""What the functions return."""

from __future__ import annotations

from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from . import _errors
from ._native import KERNELS, Array

# Of one of the four floating-point types.
InexactArray = NDArray[np.inexact[Any]]

REAL_TYPE = {dtype: np.finfo(dtype).dtype for dtype in KERNELS}


class SlogpfResult(NamedTuple):
    """The Pfaffian is ``sign * exp(logabspf)``. Each is a scalar, or an array for a stack.

    Examples
    --------
    >>> from pfaffian import SlogpfResult, slogpf
    >>> result: SlogpfResult = slogpf([[0, -1], [1, 0]])
    >>> print(result.sign, result.logabspf)
    -1.0 0.0
    """

    sign: Any
    logabspf: Any


class Product(NamedTuple):
    """A Pfaffian of any size: ``mantissa * 2**power``."""

    dtype: np.dtype[Any]
    mantissa: complex
    power: int

    @classmethod
    def undefined(cls, dtype: np.dtype[Any]) -> Product:
        return cls(dtype, complex(np.nan, np.nan) if dtype.kind == "c" else np.nan, 0)

    def value(self) -> np.inexact[Any]:
        value, _, status = KERNELS[self.dtype].round_product(self.mantissa, self.power, False)
        _errors.raise_for(status)
        return cast("np.inexact[Any]", self.dtype.type(value))

    def slog(self) -> SlogpfResult:
        sign, logabs, _ = KERNELS[self.dtype].round_product(self.mantissa, self.power, True)
        return SlogpfResult(self.dtype.type(sign), REAL_TYPE[self.dtype].type(logabs))


class Request(NamedTuple):
    """What a caller wants of a band or sparse matrix: the value, or the sign and the logarithm."""

    accuracy: float
    logarithmic: bool

    def known(self, product: Product) -> tuple[Any, Any]:
        return product.slog() if self.logarithmic else (product.value(), None)

    def computed(
        self, dtype: np.dtype[Any], value: complex, logabs: float, worst_error: float, status: int
    ) -> tuple[Any, Any]:
        _errors.report(status, worst_error)
        return dtype.type(value), REAL_TYPE[dtype].type(logabs)


class Decomposition:
    """A matrix reduced in place by Fortran, with the Pfaffian found on the way."""

    def __init__(self, packed: Array, product: Product) -> None:
        self._packed = packed
        self._product = product

    def pfaffian(self) -> np.inexact[Any]:
        """The Pfaffian of the matrix."""
        return self._product.value()

    def slogpf(self) -> SlogpfResult:
        """The sign of the Pfaffian and the logarithm of its modulus."""
        return self._product.slog()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of a {self._packed.dtype} matrix of order {len(self._packed)}>"


def skew_from_superdiagonal(superdiagonal: Array, n: int) -> Array:
    matrix = np.zeros((n, n), superdiagonal.dtype)
    k = np.arange(n - 1)
    matrix[k, k + 1] = superdiagonal
    matrix[k + 1, k] = 0 - superdiagonal
    return matrix


def placeholder(n: int, dtype: np.dtype[Any]) -> tuple[Array, Product]:
    """The decomposition of a matrix that is empty, or else not finite."""
    product = Product.undefined(dtype) if n else Product(dtype, 1.0, 0)
    return np.full((n, n), np.nan, dtype, order="F"), product
