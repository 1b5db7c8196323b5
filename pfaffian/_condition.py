"""How much the errors of the entries change a Pfaffian."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._input import Uplo, as_array, triangle
from ._input.dense import Matrices
from ._values import slogpf


def condition(
    a: ArrayLike, *, uplo: Uplo = None, rtol: float | None = None, atol: float = 0, check_finite: bool = True
) -> Any:
    """``max|a| * norm(inv(a), "fro") / sqrt(2)``, to within a factor of 3, for about one elimination.

    Random errors of ``d * max|a|`` in the entries give the Pfaffian a relative one of ``d * condition(a)``.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
    rtol, atol : float, optional
    check_finite : bool
        These four are as for `pfaffian`.

    Returns
    -------
    (...) scalar or ndarray
        Infinite for a singular matrix. Beyond ``1 / eps`` it only says that no digit is left.

    Examples
    --------
    >>> import numpy as np
    >>> from pfaffian import condition
    >>> print(np.log10(condition(np.diag([1, 1, 1e-12], 1), uplo="U")).round())
    12.0
    """
    matrices = Matrices(as_array(a, "a", triangle(uplo)), uplo, rtol, atol, check_finite, False)
    results = np.zeros((*matrices.array.shape[:-2], 1, 1), matrices.dtype)
    estimates = matrices.fill(matrices.kernels.conditions, [np.inf], results)[..., 0, 0].real
    # One pass cannot tell these from singular matrices.
    in_doubt = estimates > 1 / (30 * max(matrices.n, 1) * np.finfo(matrices.dtype).eps)
    if in_doubt.any():
        signs = slogpf(matrices.array[in_doubt], accuracy=0.25, uplo="U" if matrices.upper else "L").sign
        estimates[in_doubt] = np.where(signs == 0, np.inf, estimates[in_doubt])
    return estimates[()]
