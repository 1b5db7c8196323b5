"""Exact Pfaffians: chooses the arithmetic by the entries."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _errors
from .._input import Uplo, is_sparse, require_rows, require_square, row_numbers, skewness, triangle
from .._input import exact as rules
from .._native import Array
from .balls import Balls
from .elements import Ring, filled, require_exact, singular, zero_of
from .integers import Borrowed, Rationals, is_rational, modulus_of
from .multiprecision import Multiprecision
from .polynomials import Polynomials, is_polynomial


def pfaffian_exact(a: object, *, uplo: Uplo = None, modulus: int | None = None) -> Any:
    """The Pfaffian in the ring of the entries, without rounding or overflow.

    Parameters
    ----------
    a : (..., n, n) array_like, a matrix of SymPy, mpmath or python-flint, or a SciPy sparse one of integers
        The entries may be of any commutative ring that has ``+``, ``-``, ``*`` and ``==``. Floats are
        refused, except in polynomials of NumPy or SymPy and among mpmath numbers.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    modulus : int, optional
        Any integer above 1. The entries must be integers, fractions with invertible denominators, or
        SymPy polynomials with such coefficients.

    Returns
    -------
    an element of the ring
        An object array of them for a stack. With `modulus`, integers in ``range(modulus)`` stand for
        the residues. mpmath numbers are right to the working precision.

    Examples
    --------
    >>> from pfaffian import pfaffian_exact
    >>> pfaffian_exact([[0, 10**30], [-(10**30), 0]])
    1000000000000000000000000000000
    >>> pfaffian_exact([[0, -1], [1, 0]], modulus=6)
    5
    """
    side, modulus = triangle(uplo), rules.modulus(modulus)
    if is_sparse(a):
        from . import sparse

        return sparse.pfaffian(a, side, modulus)
    return pfaffians(a, rules.as_exact_array(a, side), side, modulus)


def pfaffians(given: object, array: Array, uplo: str | None, modulus: int | None = None) -> Any:
    """Here and below, `array` holds the entries of `given`."""
    require_square(array.shape, stacks=True)
    values = np.empty(array.shape[:-2], object)
    for place, ring, matrix in _matrices(given, array, uplo, modulus):
        values[place] = ring.pfaffian(matrix)
    return values[()]


def minors(given: object, array: Array, uplo: str | None, indices: Array) -> Any:
    require_square(array.shape, stacks=True)
    sets = row_numbers(indices, array.shape[-1]) - 1
    values = np.empty(array.shape[:-2] + sets.shape[:-1], object)
    for place, ring, matrix in _matrices(given, array, uplo):
        for which in np.ndindex(sets.shape[:-1]):
            values[place + which] = ring.pfaffian(matrix[np.ix_(sets[which], sets[which])])
    return values[()]


def cofactors(given: object, array: Array, uplo: str | None) -> Array:
    require_square(array.shape, stacks=True)
    values = np.empty(array.shape, object)
    for place, ring, matrix in _matrices(given, array, uplo):
        values[place] = ring.any_cofactors(matrix)
    return values


def inverses(given: object, array: Array, uplo: str | None) -> Array:
    require_square(array.shape, stacks=True)
    values = np.empty(array.shape, object)
    for place, ring, matrix in _matrices(given, array, uplo):
        values[place] = _solve(ring, matrix, None)
    return values


def solutions(given: object, array: Array, uplo: str | None, b: Any) -> Array:
    require_square(array.shape, stacks=True)
    n, sides = array.shape[-1], rules.as_exact_array(b, None)
    require_rows(sides.shape, n)
    columns = sides[:, None] if sides.ndim == 1 else sides
    stack = np.broadcast_shapes(array.shape[:-2], columns.shape[:-2])
    array, columns = (
        np.broadcast_to(array, (*stack, n, n)),
        np.broadcast_to(columns, stack + columns.shape[-2:]),
    )
    values = np.empty(columns.shape, object)
    for place, ring, matrix in _matrices(given, array, uplo, beside=columns):
        last = ring.entries[len(ring.entries) - values[place].size :]
        values[place] = _solve(ring, matrix, last.reshape(values[place].shape))
    return values[..., 0] if sides.ndim == 1 else values


def _solve(ring: Ring, a: Array, b: Array | None) -> Array:
    if len(a) % 2:
        raise singular()
    return ring.solve(a, b) if len(a) else np.empty((a if b is None else b).shape, object)


def _matrices(
    given: object, array: Array, uplo: str | None, modulus: int | None = None, beside: Array | None = None
) -> Iterator[tuple[tuple[int, ...], Ring, Array]]:
    """Each matrix of the stack: its place, its ring, and both its triangles in that ring.

    The ring also holds the matrix at that place in `beside`, as the last of its entries.
    """
    above = ~np.tri(array.shape[-1], dtype=bool)
    read = {None: np.ones_like(above), "U": above, "L": above.T}[uplo]
    used = above.T if uplo == "L" else above
    for place in np.ndindex(array.shape[:-2]):
        a = array[place]
        entries = (
            a[read] if beside is None else np.concatenate([a[read], beside[place].astype(object).ravel()])
        )
        if beside is not None:
            rules.families_of(entries, "a or b")
        ring = _ring_of(entries, modulus, rules.package(type(given)) == "sympy" and hasattr(given, "tolist"))
        for k in np.flatnonzero(ring.not_finite()):
            if k >= read.sum():
                raise ValueError(
                    f"b holds {entries[k]}, but every entry must be finite (no NaN or infinity)."
                )
            i, j = np.argwhere(read)[k]
            raise _errors.not_finite((*place, i, j), a[i, j])
        matrix = np.full(a.shape, filled((), ring.zero).astype(ring.entries.dtype))
        matrix[read] = ring.entries[: np.count_nonzero(read)]
        if uplo is None:
            _require_skew(a, place, ring, matrix, above)
        matrix.T[used] = ring.negated(matrix[used])
        matrix[np.diag_indices(len(a))] = filled((), ring.zero)
        yield place, ring, matrix


def _ring_of(entries: Array, modulus: int | None, in_sympy: bool) -> Ring:
    """The fastest route that the entries have."""
    families = rules.families_of(entries)
    found = set(families.values())
    zero = zero_of([x for x in entries if families[type(x)] == "ring"]) if "ring" in found else 0
    if "ring" in found and not (is_rational(zero) or modulus_of(zero)):
        return _other_ring(entries, modulus, zero)
    if modulus_of(zero) and found & {"expression", "long float"}:
        raise TypeError("a holds residues beside expressions or floats; pass integers and a modulus instead.")
    if "expression" in found or in_sympy:
        from . import symbolic

        return symbolic.ring_of(entries, modulus)
    if "long float" in found:
        return Multiprecision(entries, modulus)
    if "ring" in found:
        return Borrowed(entries, modulus, zero)
    return Rationals(entries, modulus, whole="fraction" not in found)


def _other_ring(entries: Array, modulus: int | None, zero: Any) -> Ring:
    """For entries that are neither numbers nor expressions."""
    home, name = rules.package(type(zero)), type(zero).__name__
    if home == "sympy" and hasattr(zero, "as_expr") and not getattr(zero, "numer", zero).ring.domain.is_Exact:
        from .symbolic import RoundedPolynomials

        return RoundedPolynomials(entries, modulus, zero)
    if home == "flint" and name in ("arb", "acb"):
        return Balls(entries, modulus, zero)
    if is_polynomial(zero):
        return Polynomials(entries, modulus, zero)
    ring = Ring(entries, modulus, zero)
    # All that python-flint offers is exact or knows its error, but for its plain floats.
    if home != "flint" or name == "arf":
        require_exact(ring.entries, zero)
    return ring


def _require_skew(a: Array, place: tuple[int, ...], ring: Ring, matrix: Array, above: Array) -> None:
    # The diagonal is set against zero, not itself: modulo 2, x + x vanishes for any x.
    defects = ring.defects(np.concatenate([matrix.diagonal(), matrix[above] + matrix.T[above]]))
    if defects.any():
        k = int(defects.argmax())
        i, j = (k, k) if k < len(a) else map(int, np.argwhere(above)[k - len(a)])
        raise _errors.not_skew(place, i, j, a[i, j], a[j, i], skewness.hint(skewness.rows_of(a)))
