"""Exact Pfaffians: chooses the arithmetic by the entries."""

from __future__ import annotations

from numbers import Integral
from typing import Any, Protocol

import numpy as np

from .. import _errors
from .._input import Uplo, require_square, triangle
from .._input import exact as rules
from .._native import Array
from .integers import Rationals
from .multiprecision import Multiprecision


class Arithmetic(Protocol):
    """One matrix, converted to one kind of number."""

    entries: Array

    def not_finite(self) -> Array:
        """Where the entries are NaN or infinite."""

    def defects(self, sums: Array) -> Array:
        """Zero where `sums` counts as zero, and elsewhere larger the worse it is."""

    def pfaffian(self, a: Array) -> Any:
        """Of a skew-symmetric matrix of such entries."""


def pfaffian_exact(a: object, *, uplo: Uplo = None, modulus: int | None = None) -> Any:
    """The Pfaffian in the arithmetic of the entries, without rounding or overflow.

    Parameters
    ----------
    a : (..., n, n) array_like, SymPy matrix or mpmath matrix
        With integers, fractions, SymPy expressions or mpmath numbers. Floats are refused.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    modulus : int, optional
        Any integer above 1. The entries must be integers, or fractions with invertible denominators.

    Returns
    -------
    int, Fraction, SymPy expression or mpmath number
        An object array of them for a stack. With `modulus`, an integer in ``range(modulus)``.
        mpmath numbers are computed at the working precision.

    Examples
    --------
    >>> from pfaffian import pfaffian_exact
    >>> pfaffian_exact([[0, 10**30], [-(10**30), 0]])
    1000000000000000000000000000000
    >>> pfaffian_exact([[0, -1], [1, 0]], modulus=6)
    5
    """
    side = triangle(uplo)
    modulus = rules.modulus(modulus)
    symbolic = rules.package(type(a)) == "sympy"
    array = rules.as_exact_array(a, side)
    require_square(array.shape, stacks=True)
    values = np.empty(array.shape[:-2], object)
    for place in np.ndindex(values.shape):
        values[place] = _one_matrix(array[place], place, side, modulus, symbolic)
    return values[()]


def _one_matrix(
    a: Array, place: tuple[int, ...], uplo: str | None, modulus: int | None, symbolic: bool
) -> Any:
    below = np.tri(len(a), k=-1, dtype=bool)
    read = {None: np.ones_like(below), "U": below.T, "L": below}[uplo]
    kinds = set(map(type, a[read] if a.dtype.kind == "O" else a.flat[:1]))
    packages = set(map(rules.package, kinds))
    for kind in kinds:
        rules.require_exact(kind, floats_pass="mpmath" in packages)
    a = np.where(read, a, 0)

    arithmetic: Arithmetic
    if symbolic or "sympy" in packages:
        from .symbolic import Symbolic

        arithmetic = Symbolic(a, modulus)
    elif "mpmath" in packages:
        arithmetic = Multiprecision(a, modulus)
    else:
        arithmetic = Rationals(a, modulus, all(issubclass(kind, (Integral, np.bool_)) for kind in kinds))

    for i, j in np.argwhere(arithmetic.not_finite()):
        raise _errors.not_finite((*place, i, j), a[i, j])
    if uplo is None:
        rules.require_skew(a, place, arithmetic.entries, arithmetic.defects)
    half = np.where(below if uplo == "L" else below.T, arithmetic.entries, 0)
    return arithmetic.pfaffian(half - half.T)
