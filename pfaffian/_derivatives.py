"""The derivatives that JAX and PyTorch share, in operations that both have.

`da` is a change of the whole array, of which the skew part counts. With X the inverse and G the cofactors,

    d pf = inner(G, da)        d log pf = -inner(X, da)        dX = -X da X

dX and dG are symmetric maps of `da`, so they serve a backward pass too.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

Product = Callable[[Any, Any], Any]

# The results of each task: a Pfaffian or its sign, a logarithm, a matrix, or what `d_cofactors` takes.
RESULTS = {
    "value": ("number",),
    "slog": ("number", "real"),
    "cofactors": ("number", "matrix"),
    "inverse": ("number", "real", "matrix"),
    "pairs": ("pairs",),
}

NO_THIRD_DERIVATIVE = "pfaffian has no third derivative (no JVP of its Hessian); slogpf and inv have all."


def result_shape(result: str, shape: tuple[int, ...]) -> tuple[int, ...]:
    *stack, _, n = shape
    return (*stack, *{"matrix": (n, n), "pairs": (n + n // 2, n)}.get(result, ()))


def as_read(a: Any, uplo: str | None, accuracy: float, triu: Callable[[Any, int], Any]) -> Any:
    """What the library is given. One pass takes the skew part by itself, but the check reads one triangle."""
    if uplo is None:
        return a if accuracy == math.inf else skew_part(a)
    half = triu(a, 1) if uplo == "U" else triu(a.mT, 1).mT
    return half - half.mT


def inner(x: Any, da: Any) -> Any:
    return (x * da).sum((-2, -1)) / 2


def d_inverse(x: Any, da: Any, product: Product) -> Any:
    return skew_part(product(product(x, da), x.mT))


def d_cofactors(pairs: Any, da: Any, product: Product) -> Any:
    """Nothing is divided, so this holds for a singular matrix too.

    The first n rows of `pairs` are a basis B in which B a B^T is block diagonal. Below them stand the
    Pfaffians of `a` without two of those blocks, which are all of its second derivatives in that basis.
    """
    n = pairs.shape[-1]
    u, v, weights = pairs[..., : n - n % 2 : 2, :], pairs[..., 1:n:2, :], pairs[..., n:, : n // 2]
    da = skew_part(da)
    u_da, v_da = product(u, da), product(v, da)
    of_blocks = product(weights, (u_da * v).sum(-1)[..., None])
    with_u = 2 * (of_blocks * v + product(weights * product(v_da, u.mT), v))
    with_u = with_u - product(weights * product(v_da, v.mT), u)
    return skew_part(product(u.mT, with_u) - product(v.mT, product(weights * product(u_da, u.mT), v)))


def skew_part(a: Any) -> Any:
    return a / 2 - a.mT / 2
