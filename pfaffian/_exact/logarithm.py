"""The sign and the logarithm of exact Pfaffians, which may be far beyond the range of a float."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np

from .._input.exact import family, package
from .._results import Product
from .integers import fraction, is_rational


def sign_and_logarithm(values: Any, domain: Any) -> tuple[Any, Any]:
    """Of one value or an object array of them: doubles, or for long floats and balls their own kind.

    `domain` is that of SymPy, if the matrix names one.
    """
    if not isinstance(values, np.ndarray):
        sign, logarithm = _of_one(values, domain)
        return np.array(sign)[()], np.array(logarithm)[()]
    pairs = [_of_one(value, domain) for value in values.flat]
    signs, logs = (np.array([pair[k] for pair in pairs]).reshape(values.shape) for k in range(2))
    return signs, logs


def as_product(value: Fraction) -> Product:
    power = value.numerator.bit_length() - value.denominator.bit_length()
    return Product(np.dtype(float), float(value / Fraction(2) ** power), power)


def _of_one(value: Any, domain: Any) -> tuple[Any, Any]:
    kind = type(value)
    if is_rational(value):
        return as_product(fraction(value)).slog()
    if family(kind) == "long float":
        log = getattr(getattr(value, "context", None), "log", sys.modules[package(kind)].log)
        return value / abs(value) if value else value, log(abs(value))
    if package(kind) == "flint" and hasattr(value, "rad"):
        return value.sgn(), abs(value).log()
    if family(kind) == "ring" and package(kind) == "sympy":
        domain = domain or getattr(value, "parent", lambda: None)()
        if domain and (domain.is_Numerical or domain.is_EX) and not domain.is_FiniteField:
            return _of_expression(domain.to_sympy(value))
    if family(kind) != "expression" or value.is_Poly:
        raise TypeError(f"A Pfaffian of the type {kind.__name__} has no sign; use pfaffian.")
    return _of_expression(value)


def _of_expression(value: Any) -> tuple[Any, Any]:
    import sympy

    if not value.is_number:
        raise TypeError("The Pfaffian depends on symbols, so it has no sign; use pfaffian.")
    if value.equals(0):
        return 0.0, -math.inf
    number = value.evalf(20, maxn=10_000, strict=not value.has(sympy.Float))
    sign = (number / abs(number)).evalf(20)
    return float(sign) if sign.is_real else complex(sign), float(sympy.log(abs(number)))
