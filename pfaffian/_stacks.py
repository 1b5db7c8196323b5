"""Works through a stack in chunks, on several threads.

Chunks keep conversions small and let Ctrl-C through. The threads last only as long as the call,
so there is no pool for `fork` to break.
"""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from . import _native, _progress
from ._native import Array

# About a quarter of a millisecond of work, which is what starting a thread costs.
_CHUNK_BYTES = 1 << 20


def take(stack: Array, start: int, stop: int) -> Array:
    """Matrices start .. stop-1 of the flattened stack; a view where there is one."""
    *leading, rows, columns = stack.shape
    axes = [(size, stride) for size, stride in zip(leading, stack.strides, strict=False) if size != 1]
    if all(outer == size * inner for (_, outer), (size, inner) in pairwise(axes)):
        return stack.reshape(math.prod(leading), rows, columns)[start:stop]
    if stop - start == 1:
        return np.asarray(stack[np.unravel_index(start, leading)][None])
    return np.asarray(stack[np.unravel_index(np.arange(start, stop), leading)])


def _helper_count(chunks: int) -> int:
    """A thread that starts short of memory can hang its parent, or end the process in the C library."""
    count = min(_native.thread_count(), chunks) - 1
    while count and not _native.library.room_for_threads(count):
        count //= 2
    return count


def for_chunks(count: int, n: int, item_bytes: int, work: Callable[[int, int], int]) -> int:
    """Call work(start, stop) over `count` items of order n.

    Returns the highest status that it returned, or raises the first error in order.
    """
    size = max(1, _CHUNK_BYTES // max(1, item_bytes))
    if size >= 16:
        size -= size % 8
    # The last chunk takes the remainder, so that none is too short for the vector lanes.
    chunks = count // size
    if chunks <= 1:
        return work(0, count) if count else _native.SUCCESS
    pending = iter(range(chunks))
    statuses = {_native.SUCCESS}
    errors: dict[int, BaseException] = {}

    def drain() -> None:
        while not errors and (chunk := next(pending, None)) is not None:
            try:
                statuses.add(work(chunk * size, count if chunk == chunks - 1 else (chunk + 1) * size))
            except Exception as error:
                errors[chunk] = error

    def assist() -> None:
        _progress.this_thread.abandoned = abandoned
        drain()

    helpers, abandoned = [], threading.Event()
    try:
        # Without room for another thread, the ones that run do the work.
        with contextlib.suppress(RuntimeError):
            for _ in range(_helper_count(chunks) if n <= _native.SMALL_ORDER else 0):
                helper = threading.Thread(target=assist)
                helper.start()
                helpers.append(helper)
        drain()
        for helper in helpers:
            helper.join()
    except BaseException as interruption:
        errors[-1] = interruption
        abandoned.set()
        for helper in helpers:
            helper.join()
    if errors:
        raise errors[min(errors)]
    return max(statuses)
