"""The entries of a matrix as elements of their ring, and what the faster routes share."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from .._native import Array
from . import rings
from .rings import Rows


class Ring:
    """The entries of one matrix, flat and in their common ring. A subclass is a faster route for some."""

    zero: Any = 0

    def __init__(self, entries: Array, modulus: int | None, zero: Any) -> None:
        if modulus:
            raise TypeError(
                f"modulus needs integers, fractions or SymPy polynomials, not {type(zero).__name__} entries."
            )
        self.zero = zero
        self.entries = each(entries, lambda x: embedded(x, zero))

    def not_finite(self) -> Array:
        """Which entries are NaN or infinite."""
        return np.zeros(0, bool)

    def defects(self, sums: Array) -> Array:
        """Zero where `sums` counts as zero, and elsewhere larger the worse it is."""
        return each(sums, lambda x: bool(x.length() if _is_series(x) else x != self.zero)).astype(bool)

    def negated(self, entries: Array) -> Array:
        return np.asarray(filled((), self.zero) - entries) if entries.dtype.kind == "O" else -entries

    def pfaffian(self, a: Array) -> Any:
        """Of a skew-symmetric matrix of such entries."""
        with contextlib.suppress(TypeError):
            if not len(a):
                return embedded(1, self.zero)
        return rings.pfaffian(a.tolist(), self.zero)

    def cofactors(self, a: Array) -> Array:
        """Of such a matrix, whose order is even and above 2."""
        return as_objects(rings.cofactors(a.tolist(), self.zero))

    def solve(self, a: Array, b: Array | None) -> Array:
        """The solutions for the columns of b, or the inverse. The order is even and not 0."""
        value = self.pfaffian(a)
        if not self.defects(filled((1,), value))[0]:
            raise singular()
        adjugate = self.any_cofactors(a).T
        return each(adjugate if b is None else adjugate @ b, lambda x: _quotient(x, value))

    def any_cofactors(self, a: Array) -> Array:
        """For any order."""
        return self.cofactors_by_minors(a) if len(a) % 2 or len(a) <= 2 else self.cofactors(a)

    def cofactors_by_minors(self, a: Array) -> Array:
        zero = self.pfaffian(filled((1, 1), self.zero))
        found = filled(a.shape, zero)
        for i, j in zip(*np.triu_indices(0 if len(a) % 2 else len(a), 1), strict=True):
            rest = np.delete(np.arange(len(a)), [i, j])
            minor = self.pfaffian(a[np.ix_(rest, rest)])
            # Moving rows i and j to the front passes i + j - 1 others.
            found[i, j], found[j, i] = (minor, zero - minor) if (i + j) % 2 else (zero - minor, minor)
        return found


def singular() -> np.linalg.LinAlgError:
    return np.linalg.LinAlgError("Singular matrix: its Pfaffian is zero.")


def _quotient(x: Any, divisor: Any) -> Any:
    # A ring may have no division, one that raises, or one that drops the remainder.
    with contextlib.suppress(Exception):
        if not _ends_the_process(divisor) and (_is_series(x) or x / divisor * divisor == x):
            return x / divisor
    raise indivisible(x)


def indivisible(x: Any) -> TypeError:
    return TypeError(
        f"{type(x).__name__} entries cannot be divided by the Pfaffian of a. "
        "The inverse is cofactors(a).T over pfaffian(a), and those need no division."
    )


def _is_series(x: Any) -> bool:
    """python-flint's power series, which are never equal."""
    return type(x).__name__.endswith("_series")


def _ends_the_process(divisor: Any) -> bool:
    """FLINT does that if it divides by a polynomial whose leading coefficient has no inverse."""
    if not type(divisor).__name__.startswith(("nmod_", "fmpz_mod_")):
        return False
    modulus = (divisor if hasattr(divisor, "modulus") else divisor.context()).modulus()
    return math.gcd(int(divisor.leading_coefficient()), int(modulus)) > 1


def require_exact(entries: Array, zero: Any) -> None:
    """Refuses a type that breaks the laws of a ring, as every type with floats inside does."""
    nonzero = [x for x in entries if not x == zero]  # noqa: SIM201
    if not nonzero or not nonzero[0] + zero == nonzero[0]:  # noqa: SIM201
        return
    x, y, z = nonzero[0], nonzero[len(nonzero) // 3], nonzero[-1]
    # Mirror images would cancel, so the sum takes half of the entries.
    for small in x, sum(nonzero[: len(nonzero) // 2], z):
        large = reduce(lambda total, _: total + total, range(128), small)
        if not ((large + small) - large == small and (x * y) * z == x * (y * z)):
            raise TypeError(
                f"a holds {type(x).__name__} entries, whose arithmetic rounds. Give them exact coefficients, "
                "or use numpy.polynomial.Polynomial, SymPy, mpmath or python-flint's balls."
            )


def each(entries: Array, function: Callable[[Any], Any]) -> Array:
    return np.fromiter(map(function, entries.flat), object, entries.size).reshape(entries.shape)


def as_objects(rows: Rows) -> Array:
    return np.fromiter((x for row in rows for x in row), object, len(rows) ** 2).reshape(len(rows), -1)


def filled(shape: tuple[int, ...], x: Any) -> Array:
    """Unlike `numpy.full`, it takes a polynomial for one object."""
    return np.fromiter([x], object, 1).repeat(math.prod(shape)).reshape(shape)


def zero_of(members: Sequence[Any]) -> Any:
    """Of the ring that holds them all."""
    # The difference of a ball and itself has twice its radius.
    zeros = [0 * x if hasattr(x, "rad") else x - x for x in members]
    return sum(zeros[1:], zeros[0])


def embedded(x: Any, zero: Any) -> Any:
    x = int(x) if isinstance(x, (np.integer, np.bool_)) else x
    if type(x) is int and x == 0:
        return zero
    try:
        return zero + x
    except (TypeError, AttributeError) as error:
        raise TypeError(
            f"a holds {x!r}, which cannot be added to its {type(zero).__name__} entries."
        ) from error


def cleared(
    a: Rows, split: Callable[[Any], tuple[Any, Any]], lcm: Callable[[Any, Any], Any]
) -> tuple[Rows, list[Any]]:
    """D a D without denominators, and the diagonal of D. `split` gives numerator and denominator."""
    parts = [[split(x) for x in row] for row in a]
    scales = [reduce(lcm, (denominator for _, denominator in row[i:])) for i, row in enumerate(parts)]
    whole = [
        [
            numerator * (scales[min(i, j)] // denominator) * scales[max(i, j)]
            for j, (numerator, denominator) in enumerate(row)
        ]
        for i, row in enumerate(parts)
    ]
    return whole, scales
