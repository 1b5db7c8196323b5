"""SciPy sparse matrices of integers, front by front modulo primes."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .. import _errors, _sparse
from .._input import skewness
from .._input.sparse import integer_pairs
from .._sparse.rows import Rows
from . import residues
from .integers import Rationals


def pfaffian(a: Any, uplo: str | None, modulus: int | None) -> int:
    n, (i, j, above, below) = a.shape[0], integer_pairs(a, uplo)
    ring = Rationals(-below if uplo == "L" else above, modulus, whole=True)
    if uplo is None and (defects := ring.defects(above + below)).any():
        k = defects.argmax()
        mirror = np.where(i == j, above, below)
        hint = skewness.hint([(above, mirror, j - i), (mirror, above, i - j)])
        raise _errors.not_skew((), i[k], j[k], above[k], below[k], hint)
    kept = ring.entries != 0
    entries = ring.entries[kept]
    if n % 2 or n > 2 * len(entries) or not n:
        return int(not n)

    # Each entry goes through the ordering as its number, which unlike itself fits a double.
    numbers = csr_array(
        (np.arange(1.0, len(entries) + 1), (i[kept].astype(np.intc), j[kept].astype(np.intc))), (n, n)
    )
    rows = Rows.of(csr_array(numbers - numbers.T))
    if not (steps := _sparse.arrange(rows, narrow=0)):
        return 0
    rows, fronts = rows.permuted(steps[0]), steps[1]
    assert fronts
    signed = rows.terms[0].astype(np.int64)
    entries = entries[abs(signed) - 1] * np.sign(signed)
    with fronts.in_memory(8):
        value = rows.sign * residues.joined(
            partial(residues.Layout(*rows.pattern(), *fronts[:2]).residues, entries),
            lambda: np.add.reduceat(residues.squares(entries), rows.starts[:-1]).tolist(),
            modulus,
            residues.WORD,
        )
    return value % modulus if modulus else value
