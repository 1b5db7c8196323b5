"""What to tell a caller whose matrix is not skew-symmetric."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from .._native import Array

# Entries a[i, j], their mirror images a[j, i], and j - i.
Piece = tuple[Array, Array, Array]

# Another symmetry is named if it holds this well.
_RTOL = 1e-5

# A matrix of at most so many times eps may be what is left of entries of order 1.
_NOISE = 1000


def hint(pieces: Iterable[Piece]) -> str:
    """The pieces together hold every entry that is not zero."""
    has_upper = has_lower = has_imaginary = False
    scale: Any = 0
    defects = dict[str, Any]()
    with np.errstate(all="ignore"):
        for x, mirror, offsets in pieces:
            has_upper |= bool((x[offsets > 0] != 0).any())
            has_lower |= bool((x[offsets < 0] != 0).any())
            if x.dtype.kind in "fc":
                scale = max(scale, np.abs(x).max())
                has_imaginary |= bool(x.imag.any())
            for kind, defect in _defects(x, mirror).items():
                defects[kind] = max(defects.get(kind, 0), np.abs(defect).max())
    if has_upper and not has_lower:
        return 'The lower triangle is all zero; pass uplo="U" to use the upper triangle alone.'
    if has_lower and not has_upper:
        return 'The upper triangle is all zero; pass uplo="L" to use the lower triangle alone.'
    if 0 < scale <= _NOISE * np.finfo(type(scale)).eps:
        return (
            f"No entry exceeds {scale:.0e}. If the matrix is only rounding noise, pass atol to accept it; "
            "atol must be as large as the entries of a + a.T."
        )
    for kind, defect in defects.items():
        if defect <= _RTOL * scale and (has_imaginary or kind != "skew-Hermitian"):
            return f"The matrix is {kind} rather than skew-symmetric; a Pfaffian needs a.T == -a."
    return 'A Pfaffian needs a.T == -a; pass uplo="U" or "L" to use one triangle alone.'


def rows_of(a: Array) -> Iterator[Piece]:
    """Row by row, so that the error about a huge matrix needs no second one."""
    return ((a[i], a[:, i], np.arange(len(a)) - i) for i in range(len(a)))


def _defects(x: Array, mirror: Array) -> dict[str, Array]:
    if x.dtype.kind == "c":
        return {"Hermitian": x - mirror.conj(), "skew-Hermitian": x + mirror.conj()}
    return {"symmetric": x - mirror if x.dtype.kind == "f" else (x != mirror).astype(int)}
