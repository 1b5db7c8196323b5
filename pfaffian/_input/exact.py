"""The input rules, for exact entries."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Complex, Integral, Rational
from typing import Any

import numpy as np

from .. import _errors
from .._native import Array
from . import as_array, skewness


def package(kind: type) -> str:
    """The optional package that a type belongs to, found without importing any."""
    homes = {base.__module__.partition(".")[0] for base in kind.__mro__}
    return next((name for name in ("sympy", "mpmath") if name in homes), "")


def is_exact_matrix(a: object) -> bool:
    return a.dtype.kind == "O" if isinstance(a, np.ndarray) else bool(package(type(a)))


def modulus(given: object) -> int | None:
    if given is None:
        return None
    if not isinstance(given, Integral) or int(given) < 2:
        raise ValueError(f"modulus must be an integer above 1, not {given!r}.")
    return int(given)


def as_exact_array(a: Any, uplo: str | None) -> Array:
    if package(type(a)) and hasattr(a, "tolist"):
        shape = getattr(a, "shape", None) or (a.rows, a.cols)
        return np.array(a.tolist(), object).reshape(shape)
    array = as_array(a, "a", uplo)
    # NumPy turns a list with an integer of 64 bits into floats.
    return np.array(a, object) if isinstance(a, (list, tuple)) and array.dtype.kind not in "biu" else array


def require_exact(kind: type, floats_pass: bool) -> None:
    if package(kind):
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


def require_skew(a: Array, place: tuple[int, ...], entries: Array, measure: Callable[[Array], Array]) -> None:
    """`entries` is `a` in its arithmetic, where `measure` tells how far sums are from zero."""
    # The diagonal is set against zero, not itself: modulo 2, x + x vanishes for any x.
    defects = measure(np.triu(entries) + np.tril(entries, -1).T)
    if defects.any():
        i, j = (int(k) for k in np.unravel_index(np.argmax(defects), defects.shape))
        raise _errors.not_skew(place, i, j, a[i, j], a[j, i], skewness.hint(skewness.rows_of(a)))
