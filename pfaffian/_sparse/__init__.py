"""Pfaffians of SciPy sparse matrices: chooses between the band routine and fronts."""

from __future__ import annotations

from typing import Any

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
    rows = Rows(*terms)
    del terms
    if rows.distances().max() > NARROW:
        rows.narrow()
    mate = rows.perfect_matching()
    if mate is None:
        return request.known(Product(rows.matrix.dtype, 0.0, 0))
    if rows.distances().max() > NARROW:
        return fronts.evaluate(rows, mate, request)
    return evaluate_band(rows.band(), rows.magnitudes().max(), rows.sign, request)
