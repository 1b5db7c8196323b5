"""SciPy sparse matrices of integers, front by front modulo primes."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .. import _errors, _native, _sparse
from .._input import skewness
from .._input.sparse import integer_pairs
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

    # Each entry is mirrored as its number, which unlike itself fits a double.
    numbers = csr_array(
        (np.arange(1.0, len(entries) + 1), (i[kept].astype(np.intc), j[kept].astype(np.intc))), (n, n)
    )
    pattern = csr_array(numbers - numbers.T).sorted_indices()
    plan = _sparse.NativePlan(pattern, widest_band=0)
    if not plan.has_matching:
        return 0
    signed = pattern.data.astype(np.int64)
    entries = entries[abs(signed) - 1] * np.sign(signed)

    def residue(prime: int) -> int:
        reduced = (entries % prime).astype(np.int64)
        found, status = _native.library.sparse_residue(plan.address, -1, _sparse.MEMORY, -1, reduced, prime)
        _sparse.require_memory(status, plan.peak * reduced.itemsize)
        _errors.raise_for(status)
        return found

    return int(
        residues.joined(
            lambda primes: list(map(residue, primes)),
            lambda: np.add.reduceat(residues.squares(entries), pattern.indptr[:-1]).tolist(),
            modulus,
            residues.WORD,
        )
    )
