"""Sparse Aitken elimination with as many digits as it takes: the slow last resort."""

from __future__ import annotations

import decimal
import math
from decimal import Decimal
from typing import Any

import numpy as np

from .. import _errors, _native
from .._results import Product

_DIGITS = (76, 152, 304, 608, 1216)

# Row, column and value of an entry above the diagonal, and a power of two to multiply it by.
Entry = tuple[int, int, complex, int]


class _Complex:
    """What the elimination needs of a complex number; the decimal module has none."""

    __slots__ = ("imag", "real")

    def __init__(self, real: Decimal, imag: Decimal) -> None:
        self.real, self.imag = real, imag

    def __mul__(self, other: Any) -> _Complex:
        return _Complex(
            self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real
        )

    def __truediv__(self, other: _Complex) -> _Complex:
        norm = other.real**2 + other.imag**2
        return self * _Complex(other.real / norm, -other.imag / norm)

    def __add__(self, other: _Complex) -> _Complex:
        return _Complex(self.real + other.real, self.imag + other.imag)

    def __neg__(self) -> _Complex:
        return _Complex(-self.real, -self.imag)

    def __abs__(self) -> Decimal:
        return max(abs(self.real), abs(self.imag))


def evaluate(n: int, entries: list[Entry], dtype: np.dtype[Any]) -> Product:
    """Doubles the digits until rounding up and down agree. The rows come in a good order for elimination."""

    def attempt(digits: int, rounding: str) -> Product:
        with decimal.localcontext(decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)):
            return _as_product(_eliminate(_rows(n, entries)), dtype)

    for digits in _DIGITS:
        # At equal precision, both could consist of the same last-digit residue.
        up, down = attempt(digits, decimal.ROUND_CEILING), attempt(digits - 9, decimal.ROUND_FLOOR)
        if up.agrees_with(down, 1e-11) or not (up.mantissa or down.mantissa):
            return up
    _errors.warn(f"The Pfaffian does not settle even with {digits} digits; the matrix is probably singular.")
    return up


def _rows(n: int, entries: list[Entry]) -> list[dict[int, Any]]:
    rows: list[dict[int, Any]] = [{} for _ in range(n)]
    for i, j, value, power in entries:
        x = (
            _Complex(Decimal(value.real), Decimal(value.imag))
            if isinstance(value, complex)
            else Decimal(value)
        )
        rows[i][j] = x * Decimal(2) ** power
        rows[j][i] = -rows[i][j]
    return rows


def _eliminate(rows: list[dict[int, Any]]) -> Any:
    """Rows come up in turn. One whose pivot lies in a later row waits for that, which keeps the fill low."""
    waiting = [[i] for i in range(len(rows))]
    sequence: list[int] = []
    gone = bytearray(len(rows))
    value: Any = Decimal(1)
    for turn, candidates in enumerate(waiting):
        for i in candidates:
            if gone[i]:
                continue
            floor = max(map(abs, rows[i].values()), default=0) / Decimal(1000)
            p = min((j for j, x in rows[i].items() if abs(x) > floor), default=None)
            if p is None:
                return Decimal(0)
            if p > turn:
                waiting[p].append(i)
                continue
            value = _eliminate_pair(rows, i, p) * value
            sequence += i, p
            gone[i] = gone[p] = 1
    return value * Decimal(_native.library.permutation_sign(np.array(sequence, np.intc)))


def _eliminate_pair(rows: list[dict[int, Any]], i: int, p: int) -> Any:
    """Leaves the Schur complement in the other rows, and returns the pivot."""
    first, second = rows[i], rows[p]
    rows[i] = rows[p] = {}
    pivot = first.pop(p)
    del second[i]
    for j in second:
        del rows[j][p]
    for j, x in first.items():
        row, factor = rows[j], -x / pivot
        del row[i]
        for k, y in second.items():
            if k != j:
                row[k] = total = row[k] + factor * y if k in row else factor * y
                rows[k][j] = -total
    return pivot


def _as_product(value: Any, dtype: np.dtype[Any]) -> Product:
    power = round(abs(value).adjusted() * math.log2(10)) if abs(value) else 0
    value = value * Decimal(2) ** -power
    return Product(dtype, complex(value.real, value.imag) if dtype.kind == "c" else float(value), power)
