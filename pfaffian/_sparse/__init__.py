"""Pfaffians of SciPy sparse matrices: chooses between the band routine and fronts."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._native import Array
from .._results import Product, Request
from . import fronts
from .band import evaluate_band
from .rows import Rows

# Up to this half-width, a band beats the set-up of an ordering.
NARROW = 32


def evaluate(
    a: Any, request: Request, method: str, uplo: str | None, rtol: float | None, check_finite: bool
) -> tuple[Any, Any]:
    # This needs SciPy, which band matrices do not.
    from .._input.sparse import skew_matrix

    terms = skew_matrix(a, method, uplo, rtol, check_finite)
    if isinstance(terms, Product):
        return request.known(terms)
    rows = Rows.of(*terms)
    del terms
    if not (steps := arrange(rows, NARROW)):
        return request.known(Product(rows.terms.dtype, 0.0, 0))
    rows = rows.permuted(steps[0])
    return evaluate_arranged(rows, steps[1], request)


def arrange(rows: Rows, narrow: int) -> tuple[Array, fronts.Fronts | None] | None:
    """The order of elimination, and its fronts unless it leaves a band of half-width `narrow`.

    None without a perfect matching.
    """
    order: Array = np.arange(len(rows.starts) - 1, dtype=np.intc)
    if is_wide := rows.half_width() > narrow:
        rows = rows.permuted(order := rows.order_by_levels())
    if (mate := rows.perfect_matching()) is None:
        return None
    if not is_wide or rows.half_width() <= narrow:
        return order, None
    further, planned = fronts.plan(rows, mate)
    return order[further], planned


def evaluate_arranged(rows: Rows, planned: fronts.Fronts | None, request: Request) -> tuple[Any, Any]:
    if planned:
        return planned.evaluate(rows, request)
    return evaluate_band(rows.band(), rows.magnitudes().max(), rows.sign, request)
