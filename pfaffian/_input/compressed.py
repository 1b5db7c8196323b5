"""Dense or sparse input in compressed rows of doubles, for calls that treat both alike."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._native import Array
from . import as_array, is_sparse, require_countable, triangle, working_type
from .dense import BY_COLUMNS, UNCHECKED, Matrices
from .integers import rounded, tails


class Compressed(NamedTuple):
    """`given` is what an entry point takes first. `judge` raises for a status of broken input rules."""

    n: int
    dtype: np.dtype[Any]
    given: tuple[int, float, float, Array, Array, Array]
    judge: Callable[[int], object]


def in_doubles(a: Any, uplo: object, rtol: object, atol: object) -> Compressed:
    if is_sparse(a):
        from .sparse import SparseMatrix

        dtype = np.result_type(working_type(a.dtype), float)
        matrix = SparseMatrix(a, "auto", uplo, rtol, atol, True, dtype)
        return Compressed(a.shape[0], dtype, matrix.arguments, matrix.gives_nan)

    entries = as_array(a, "a", triangle(uplo))
    dense = Matrices(rounded(entries), uplo, rtol, atol, True, False, stacks=False)
    dense.load()
    rows, columns = np.nonzero(np.triu(dense.array, 1) if dense.upper else np.tril(dense.array, -1))
    require_countable(2 * len(rows))
    dtype, starts = np.result_type(dense.dtype, float), np.searchsorted(rows, np.arange(dense.n + 1))
    values = np.array([x[rows, columns] for x in (dense.array, *tails(a, entries))], dtype).T
    return Compressed(dense.n, dtype, (BY_COLUMNS[dense.upper], UNCHECKED, 0, starts, columns, values), bool)
