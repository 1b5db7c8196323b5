"""Integers that a double cannot hold reach the library as sums of doubles, the first of them rounded."""

from __future__ import annotations

from numbers import Integral

import numpy as np

from .._native import Array

EXACT = 2**53


def tails(given: object, array: Array) -> list[Array]:
    """What is lost of `given` in `array` as doubles: arrays of its shape that add up to that, if any."""
    kind = array.dtype.kind
    if kind in "iu" and array.itemsize == 8 and array.size:
        # A view can stand for more entries than memory holds. It is refused at once, as one of floats is.
        np.empty(array.shape[-2:])
        distinct = array[tuple(slice(None if step else 1) for step in array.strides)]
        is_long = max(int(distinct.max()), -int(distinct.min())) > EXACT
        return [np.broadcast_to(exact_sum(*halves(distinct))[1], array.shape)] if is_long else []
    # NumPy rounds the integers of a list that also holds floats, or both signs in 64 bits.
    if kind == "O" or (array.dtype.char in "dD" and isinstance(given, (list, tuple)) and _has_large(array)):
        return _tails_of_objects(np.array(given, object))
    return []


def rounded(array: Array) -> Array:
    """Python's integers as doubles. Anything else stays as it is."""
    return (
        array.astype(float)
        if array.dtype.kind == "O" and all(map(is_integer_in_range, array.flat))
        else array
    )


def is_integer_in_range(x: object) -> bool:
    """Whether x is an integer that a sum of doubles can hold."""
    return isinstance(x, Integral) and abs(int(x)) < 2**1023


def halves(integers: Array) -> tuple[Array, Array]:
    """Doubles that add up to the integers, and have so few bits that many can be summed exactly."""
    high, low = np.divmod(integers, np.array(2**32, integers.dtype))
    return high * 2.0**32, low.astype(float)


def exact_sum(x: Array, y: Array) -> tuple[Array, Array]:
    """The rounded sum and its error."""
    total = x + y
    part = total - x
    return total, (x - (total - part)) + (y - part)


def _has_large(array: Array) -> bool:
    return bool((np.abs(array.real) >= EXACT).any())


def _tails_of_objects(objects: Array) -> list[Array]:
    rest = [int(x) if isinstance(x, Integral) else 0 for x in objects.flat]
    found = []
    while any(rest := [x - int(float(x)) for x in rest]):
        found.append(np.array(rest, float).reshape(objects.shape))
    return found
