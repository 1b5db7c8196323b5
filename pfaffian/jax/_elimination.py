"""Aitken elimination with full pivoting in `lax`, for devices that the compiled library cannot reach.

Rows are masked rather than exchanged, so that nothing is indexed and a stack stays sharded.
A pair (m, e) stands for ``m * 2**e``.
"""

from __future__ import annotations

import math
from typing import Any

import jax.numpy as jnp
from jax import lax

from .._derivatives import skew_part

# Bits that are kept free below overflow, for growth.
_HEADROOM = 32


def compute(a: Any, task: str) -> list[Any]:
    """The results that `_derivatives` lists for the task."""
    n, highest = a.shape[-1], jnp.finfo(a.dtype).maxexp - _HEADROOM
    a = jnp.triu(skew_part(a), 1)
    finite = jnp.isfinite(a).all((-2, -1))
    power = _exponent(_size(a).max((-2, -1), initial=0))
    shift = jnp.clip(power, 0, highest) - power
    a = _scaled(a, shift[..., None, None])
    pivots, u, v, (total, power) = _eliminate(a - a.mT, with_basis=task not in ("value", "slog"))

    # Leaving a pivot out of the total is a division, so zeros are counted apart.
    is_zero = (pivots == 0).astype(power.dtype)
    mantissas, powers = _split(pivots + is_zero.astype(a.dtype))
    powers, power = powers - shift[..., None], power - n // 2 * shift
    zeros = is_zero.sum(-1) + 3 * (n % 2)
    pf = jnp.where(zeros > 0, 0, total)
    others = total[..., None] / mantissas, power[..., None] - powers, zeros[..., None] - is_zero

    if task in ("value", "cofactors"):
        results = [_scaled(pf, power)]
    else:
        results = [
            jnp.where(pf == 0, 0, total / abs(total)),
            jnp.log(abs(pf)) + power.astype(pf.real.dtype) * math.log(2),
        ]
    if task == "cofactors":
        results.append(_sum_of_pairs(u, v, jnp.where(others[2] > 0, 0, others[0]), others[1], highest))
    if task == "inverse":
        x = _sum_of_pairs(u, v, -1 / mantissas, -powers, highest)
        results.append(jnp.where(zeros[..., None, None] > 0, jnp.nan, x))
    if task == "pairs":
        results = [_pairs(u, v, others, (mantissas, powers, is_zero))]
    return [jnp.where(lax.expand_dims(finite, range(finite.ndim, x.ndim)), x, jnp.nan) for x in results]


def _eliminate(a: Any, with_basis: bool) -> tuple[Any, Any, Any, tuple[Any, Any]]:
    """The pivots, the two rows of the basis for each, and the signed product of those that are not zero."""
    n = a.shape[-1]
    index, steps = jnp.arange(n, dtype="int32"), jnp.arange(n // 2, dtype="int32")

    def first(marks: Any) -> Any:
        return index == jnp.where(marks, index, n).min(-1, keepdims=True)

    def row(matrix: Any, mark: Any) -> Any:
        return jnp.where(mark[..., None], matrix, 0).sum(-2)

    def step(k: Any, state: Any) -> Any:
        a, alive, pivots, total, power, basis, u, v = state
        sizes = jnp.where(alive[..., None] & alive[..., None, :] & (index[:, None] < index), _size(a), -1)
        is_top = sizes == sizes.max((-2, -1), keepdims=True)
        i = first(is_top.any(-1))
        j = first((is_top & i[..., None]).any(-2))
        row_i, row_j = row(a, i), row(a, j)
        pivot = jnp.where(j, row_i, 0).sum(-1)
        mantissa, exponent = _split(jnp.where(pivot == 0, 1, pivot))
        by_i, by_j = (_scaled(x, -exponent[..., None]) / mantissa[..., None] for x in (row_i, row_j))
        a = a + _outer(by_j, row_i) - _outer(row_i, by_j)

        # Moving the two rows to the front passes every row between them once, and the others twice or never.
        alive &= ~(i | j)
        between = (alive & (jnp.cumsum(i | j, -1, "int32") == 1)).sum(-1)
        total, more = _split(jnp.where(between % 2, -total, total) * mantissa)
        pivots = jnp.where(steps == k, pivot[..., None], pivots)
        if with_basis:
            base_i, base_j = row(basis, i), row(basis, j)
            basis = basis + _outer(by_j, base_i) - _outer(by_i, base_j)
            u, v = (jnp.where(steps[:, None] == k, x[..., None, :], y) for x, y in [(base_i, u), (base_j, v)])
        return a, alive, pivots, total, power + exponent + more, basis, u, v

    # Made from `a`, so that they are sharded as it is.
    zeros = jnp.zeros_like(a)
    nothing, rows = zeros.sum((-2, -1)), zeros[..., : n // 2, :]
    identity = jnp.where(index[:, None] == index, 1, zeros)
    state = (
        a,
        zeros.sum(-1) == 0,
        rows.sum(-1),
        nothing + 1,
        nothing.real.astype("int32"),
        identity,
        rows,
        rows,
    )
    _, _, pivots, total, power, _, u, v = lax.fori_loop(0, n // 2, step, state) if n > 1 else state
    return pivots, u, v, (total, power)


def _sum_of_pairs(u: Any, v: Any, mantissas: Any, powers: Any, highest: int) -> Any:
    """Of u v^T - v u^T with these weights. What would overflow is multiplied in last."""
    excess = jnp.where(mantissas == 0, 0, powers - highest).max(-1, initial=0, keepdims=True)
    half = jnp.matmul(u.mT, _scaled(mantissas, powers - excess)[..., None] * v, precision="highest")
    return _scaled(half - half.mT, excess[..., None])


def _pairs(u: Any, v: Any, others: tuple[Any, ...], pivots: tuple[Any, ...]) -> Any:
    """`others` are the products of all `pivots` but one; both as mantissas, powers and counts of zeros."""
    *stack, m, n = u.shape
    (mantissas, powers, zeros), left_out = [x[..., None] for x in others], [x[..., None, :] for x in pivots]
    weights = _scaled(mantissas / left_out[0], powers - left_out[1])
    weights = jnp.where((zeros > left_out[2]) | jnp.eye(m, dtype=bool), 0, weights)
    basis = jnp.stack([u, v], -2).reshape(*stack, 2 * m, n)
    weights = jnp.pad(weights, [(0, 0)] * len(stack) + [(n % 2, 0), (0, n - m)])
    return jnp.concatenate([basis, weights], -2)


def _outer(x: Any, y: Any) -> Any:
    return x[..., None] * y[..., None, :]


def _size(x: Any) -> Any:
    return jnp.maximum(abs(x.real), abs(x.imag))


def _exponent(size: Any) -> Any:
    """As `jnp.frexp` gives it. In JAX 0.12 that function would gather a sharded stack."""
    info = jnp.finfo(size.dtype)
    biased = (lax.bitcast_convert_type(size, f"int{info.bits}") >> info.nmant).astype("int32")
    return (biased - (info.maxexp - 2)) * (jnp.isfinite(size) & (biased > 0))


def _split(x: Any) -> tuple[Any, Any]:
    power = _exponent(_size(x))
    return _scaled(x, -power), power


def _scaled(x: Any, power: Any) -> Any:
    """``x * 2**power``. The factors are built from bits, as a device's own powers need not be exact."""
    info, parts = jnp.finfo(x.dtype), [x.real, x.imag][: 1 + jnp.iscomplexobj(x)]
    for _ in range(3):
        step = jnp.clip(power, info.minexp, info.maxexp - 1)
        bits = (step + info.maxexp - 1).astype(f"int{info.bits}") << info.nmant
        parts, power = [part * lax.bitcast_convert_type(bits, info.dtype) for part in parts], power - step
    return lax.complex(*parts) if len(parts) == 2 else parts[0]
