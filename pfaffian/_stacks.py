"""Cuts a stack into pieces where it has to be converted, so that the copies stay small."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ._native import Array

_PIECE_BYTES = 1 << 22

# The library counts in 32 bits.
MOST_ITEMS = 1 << 30


def take(stack: Array, start: int, stop: int) -> Array:
    """Matrices start .. stop-1 of the flattened stack; a view where there is one."""
    *leading, rows, columns = stack.shape
    if len(leading) <= 1 or _flattens_in_place(stack):
        return stack.reshape(math.prod(leading), rows, columns)[start:stop]
    if stop - start == 1:
        return np.asarray(stack[np.unravel_index(start, leading)][None])
    return np.asarray(stack[np.unravel_index(np.arange(start, stop), leading)])


def _flattens_in_place(stack: Array) -> bool:
    axes = [(size, step) for size, step in zip(stack.shape[:-2], stack.strides, strict=False) if size != 1]
    return all(outer == size * inner for (_, outer), (size, inner) in pairwise(axes))


def pieces(count: int, item_bytes: int) -> Iterator[tuple[int, int]]:
    """Ranges that cover `count` items, of which each needs a copy of this size."""
    size = max(1, _PIECE_BYTES // item_bytes) if item_bytes else MOST_ITEMS
    # The last piece takes the remainder, so that none is too short for the vector lanes.
    return pairwise([*range(0, max(count - size, 0) + 1, size), count] if count else [])
