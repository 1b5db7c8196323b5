"""The input rules, for exact entries."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsIndex

import numpy as np

from .._native import Array
from . import as_array


def package(kind: type) -> str:
    """The optional package that a type belongs to, found without importing any."""
    homes = {base.__module__.partition(".")[0] for base in kind.__mro__}
    return next((name for name in ("mpmath", "sympy", "flint", "gmpy2") if name in homes), "")


def family(kind: Any) -> str:
    """What entries of this type are; empty if they have no arithmetic."""
    if issubclass(kind, (np.ndarray, np.timedelta64, np.datetime64)):
        return ""
    # A subclass of int may well have another product.
    if issubclass(kind, (np.integer, np.bool_)) or getattr(kind, "__mul__", None) is int.__mul__:
        return "integer"
    if issubclass(kind, Fraction):
        return "fraction"
    if issubclass(kind, (float, complex, np.inexact, Decimal)):
        return "float"
    if package(kind) == "sympy" and hasattr(kind, "free_symbols"):
        return "expression"
    if package(kind) == "mpmath" or (package(kind) == "gmpy2" and kind.__name__ in ("mpfr", "mpc")):
        return "long float"
    is_ring = not issubclass(kind, np.generic) and all(
        hasattr(kind, f"__{op}__") for op in ("add", "sub", "mul")
    )
    return "ring" if is_ring else ""


def modulus(given: object) -> int | None:
    if given is None:
        return None
    if not isinstance(given, SupportsIndex) or operator.index(given) < 2:
        raise ValueError(f"modulus must be an integer above 1, not {given!r}.")
    return operator.index(given)


def as_entries(a: Any, uplo: str | None) -> Array:
    """As `as_array`, and of objects for an exact matrix."""
    if type(a) is np.ndarray:
        return a
    if shape := _shape_of_foreign(a):
        return _objects(a).reshape(shape)
    return _objects(a) if isinstance(a, (list, tuple)) and _holds_objects(a) else as_array(a, "a", uplo)


def as_exact_array(a: Any, uplo: str | None) -> Array:
    array = as_entries(a, uplo)
    # NumPy turns a list with an integer of 64 bits into floats.
    return np.array(a, object) if isinstance(a, (list, tuple)) and array.dtype.kind not in "biuO" else array


def families_of(entries: Array, holder: str = "a") -> dict[type, str]:
    """Of the types in a flat array."""
    families = {
        kind: family(kind) for kind in set(map(type, entries if entries.dtype.kind == "O" else entries[:1]))
    }
    for kind, name in families.items():
        if not name:
            raise TypeError(
                f"{holder} holds {kind.__name__} entries, but they must be numbers or have +, - and *."
            )
        # Beside these, the result has floats anyway.
        has_floats = np.polynomial.Polynomial in families or {"expression", "long float"} & {
            *families.values()
        }
        if name == "float" and not has_floats:
            raise TypeError(
                f"{holder} holds {kind.__name__} entries, which are not exact. Pass a float or complex "
                "array to pfaffian, as with a.astype(float), or convert the entries to fractions."
            )
    return families


def refuse_numeric_options(rtol: object, atol: object, method: str = "auto") -> None:
    if rtol is not None or atol not in (0, None) or method == "householder":
        raise ValueError('rtol, atol and method="householder" have no meaning for exact entries.')


def _shape_of_foreign(a: Any) -> tuple[int, ...] | None:
    """Of a matrix of SymPy, mpmath or python-flint."""
    if not package(type(a)) or not (hasattr(a, "tolist") or hasattr(a, "to_Matrix")):
        return None
    return (a.nrows(), a.ncols()) if hasattr(a, "nrows") else getattr(a, "shape", None) or (a.rows, a.cols)


def _holds_objects(items: Sequence[Any]) -> bool:
    kinds = set(map(type, items))
    if any(map(_is_object, kinds)):
        return True
    is_nested = any(issubclass(kind, (list, tuple)) for kind in kinds)
    return is_nested and any(_holds_objects(item) for item in items if isinstance(item, (list, tuple)))


def _is_object(kind: type) -> bool:
    """Tensors and the like go to NumPy. So would gmpy2's integers, and be rounded there."""
    is_array = hasattr(kind, "__array__") and package(kind) != "gmpy2"
    return family(kind) in ("ring", "expression", "long float") and not is_array


def _objects(a: Any) -> Array:
    """NumPy would take a polynomial for the list of its coefficients."""
    shape, level = [], [a]
    while level and _parts(level[0]) is not None:
        parts = list(map(_parts, level))
        if any(part is None or len(part) != len(parts[0]) for part in parts):
            raise ValueError("The rows of a differ in length.")
        shape.append(len(parts[0]))
        level = [x for part in parts for x in part]
    return np.fromiter(level, object, len(level)).reshape(shape)


def _parts(x: Any) -> Any:
    if _shape_of_foreign(x):
        return x.tolist() if hasattr(x, "tolist") else x.to_list()
    is_row = isinstance(x, (list, tuple, range)) and not family(type(x))
    return x if is_row or (isinstance(x, np.ndarray) and x.ndim) else None
