"""Exact Pfaffians: applies the input rules, and chooses the arithmetic by the entries."""

from __future__ import annotations

from numbers import Complex, Integral, Rational
from typing import Any, Protocol

import numpy as np

from .. import _errors
from .._input import Array, as_array, require_square, triangle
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


def _package(kind: type) -> str:
    """The optional package that a type belongs to, found without importing any."""
    homes = {base.__module__.partition(".")[0] for base in kind.__mro__}
    return next((name for name in ("sympy", "mpmath") if name in homes), "")


def is_exact_matrix(a: object) -> bool:
    return a.dtype.kind == "O" if isinstance(a, np.ndarray) else bool(_package(type(a)))


def pfaffian_exact(a: Any, *, uplo: str | None = None, modulus: int | None = None) -> Any:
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
    if modulus is not None:
        if not isinstance(modulus, Integral) or int(modulus) < 2:
            raise ValueError(f"modulus must be an integer above 1, not {modulus!r}.")
        modulus = int(modulus)
    symbolic = _package(type(a)) == "sympy"
    array = _as_exact_array(a, side)
    require_square(array.shape, stacks=True)
    values = np.empty(array.shape[:-2], object)
    for place in np.ndindex(values.shape):
        values[place] = _one_matrix(array[place], place, side, modulus, symbolic)
    return values[()]


def _as_exact_array(a: Any, uplo: str | None) -> Array:
    if _package(type(a)) and hasattr(a, "tolist"):
        shape = getattr(a, "shape", None) or (a.rows, a.cols)
        return np.array(a.tolist(), object).reshape(shape)
    array = as_array(a, "a", uplo)
    # NumPy turns a list with an integer of 64 bits into floats.
    return np.array(a, object) if isinstance(a, (list, tuple)) and array.dtype.kind not in "biu" else array


def _one_matrix(
    a: Array, place: tuple[int, ...], uplo: str | None, modulus: int | None, symbolic: bool
) -> Any:
    below = np.tri(len(a), k=-1, dtype=bool)
    read = {None: np.ones_like(below), "U": below.T, "L": below}[uplo]
    kinds = set(map(type, a[read] if a.dtype.kind == "O" else a.flat[:1]))
    packages = set(map(_package, kinds))
    for kind in kinds:
        _require_exact(kind, floats_pass="mpmath" in packages)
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
        _require_skew(a, place, arithmetic)
    half = np.where(below if uplo == "L" else below.T, arithmetic.entries, 0)
    return arithmetic.pfaffian(half - half.T)


def _require_exact(kind: type, floats_pass: bool) -> None:
    if _package(kind):
        return
    if not issubclass(kind, (Complex, np.bool_)) or issubclass(kind, np.timedelta64):
        raise TypeError(
            f"a holds {kind.__name__} entries; pass integers, fractions, SymPy or mpmath numbers."
        )
    if not (floats_pass or issubclass(kind, (Rational, np.bool_))):
        raise TypeError(
            f"a holds {kind.__name__} entries, which are not exact. Pass a float or complex array to "
            "pfaffian, as with a.astype(float), or convert the entries to fractions."
        )


def _require_skew(a: Array, place: tuple[int, ...], arithmetic: Arithmetic) -> None:
    # The diagonal is set against zero, not itself: modulo 2, x + x vanishes for any x.
    entries = arithmetic.entries
    defects = arithmetic.defects(np.triu(entries) + np.tril(entries, -1).T)
    if defects.any():
        i, j = (int(k) for k in np.unravel_index(np.argmax(defects), defects.shape))
        has_upper, has_lower = (bool((part != 0).any()) for part in (np.triu(a, 1), np.tril(a, -1)))
        hint = _errors.skewness_hint(has_upper, has_lower, "symmetric" if (a == a.T).all() else "")
        raise _errors.not_skew(place, i, j, a[i, j], a[j, i], hint)
