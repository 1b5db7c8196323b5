"""Pfaffians of SciPy sparse matrices: chooses between the band routine and nested dissection."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._native import Array
from .._results import Product
from .band import evaluate_band
from .rows import Plan, Rows, eliminate_with_care

# Up to this half-width, a band beats the set-up of an ordering.
NARROW = 32


def evaluate(a: Any, method: str, uplo: str | None, rtol: float | None, check_finite: bool) -> Product:
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    from .._input.sparse import skew_matrix
    from . import fronts
    from .ordering import permuted, rows_of

    matrix = skew_matrix(a, method, uplo, rtol, check_finite)
    if isinstance(matrix, Product):
        return matrix
    sign = 1
    if _distances(rows_of(matrix)).max() > NARROW:
        # Besides finding a hidden band, this puts neighbours near each other in memory.
        matrix, sign = permuted(matrix, reverse_cuthill_mckee(matrix, symmetric_mode=True))
    rows = rows_of(matrix)
    mate = rows.perfect_matching()
    if mate is None:
        product = Product(matrix.dtype, 0.0, 0)
    elif _distances(rows).max() > NARROW:
        product = fronts.evaluate(matrix, mate)
    elif rows.is_badly_scaled():
        product = eliminate_with_care(rows, Plan.chain(len(mate)))
    else:
        product = evaluate_band(_band(rows))
    return product.times(sign, 0)


def _distances(rows: Rows) -> Array:
    """How far below the diagonal each entry is."""
    return np.asarray(rows.row_of_each() - rows.columns)


def _band(rows: Rows) -> Array:
    distances = _distances(rows)
    below = distances > 0
    band = np.zeros((len(rows.starts) - 1, distances.max() + 1), rows.values.dtype)
    band[rows.columns[below], distances[below]] = rows.values[below]
    return band
