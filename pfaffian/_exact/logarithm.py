"""The sign and the logarithm of exact Pfaffians, which may be far beyond the range of a float."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

from .._input.exact import package
from .._results import Product


def sign_and_logarithm(values: Any) -> tuple[Any, Any]:
    """Of one value or an object array of them: doubles, or for mpmath its own numbers."""
    values = np.asarray(values, object)
    pairs = [_of_one(value) for value in values.flat]
    signs, logs = (np.array([pair[k] for pair in pairs]).reshape(values.shape)[()] for k in range(2))
    return signs, logs


def _of_one(value: Any) -> tuple[Any, Any]:
    if isinstance(value, Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        power = top.bit_length() - bottom.bit_length()
        return Product(np.dtype(float), float(Fraction(top, bottom) / Fraction(2) ** power), power).slog()
    if package(type(value)) == "mpmath":
        return value.context.sign(value), value.context.log(abs(value))
    if not value.is_number:
        raise TypeError("The Pfaffian depends on symbols, so it has no sign; use pfaffian.")
    if value.equals(0):
        return 0.0, -math.inf
    import sympy

    number = value.evalf(20, maxn=10_000, strict=True)
    sign = (number / abs(number)).evalf(20)
    return float(sign) if sign.is_real else complex(sign), float(sympy.log(abs(number)))
