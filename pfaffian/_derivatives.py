"""What the JAX and PyTorch adapters compute on the CPU, from arrays that are already skew.

With X the inverse and G the cofactors, summing over all entries,

    d pf = sum(G * da) / 2          dG = -X d pf - G da X
    d log pf = -sum(X * da) / 2     dX = -X da X
"""

from __future__ import annotations

from functools import partial

import numpy as np

from . import _inverse, _values
from ._native import Array

pfaffian = partial(_values.pfaffian, accuracy=np.inf, uplo="U", check_finite=False)
slogpf = partial(_values.slogpf, accuracy=np.inf, uplo="U", check_finite=False)
cofactors = partial(_inverse.cofactors, uplo="U", check_finite=False)
inverse = _inverse.inverse_or_nan


def inverse_for_cofactors(a: Array) -> Array:
    """X for dG, whose two terms cancel near a singular matrix: NaN where half the digits would go."""
    if a.shape[-1] % 2:
        return np.zeros_like(a)
    x = inverse(a)
    with np.errstate(all="ignore"):
        x[np.abs(a * x).sum(-1).max(-1, initial=0) > np.finfo(a.dtype).eps ** -0.5] = np.nan
    return x
