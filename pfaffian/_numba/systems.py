"""`inv`, `cofactors`, `solve`, `schur_complement` and `minors`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba.np.numpy_support import as_dtype, from_dtype

from .. import _inverse, _minors, _native
from .calls import BAD_BLOCK, BAD_INDEX, BAD_SIDES, OUTCOME, compiled, entry, failed, implements
from .options import contiguous, number_type, require_indices, tools

_NOT_FINITE, _SINGULAR = _native.NOT_FINITE, _native.SINGULAR


@compiled
def _finished(x: Any, nan: Any, status: int, worst_error: float) -> Any:
    if failed(status, worst_error):
        x[:] = nan
    return x


@implements(_inverse.inv)
def _inv(a: Any, *_: Any, **__: Any) -> Any:
    dtype, nan, read, inverses = tools(a, number_type(a), "inverses")

    def inv(a: Any, uplo: Any = None, rtol: Any = None, check_finite: Any = True, overwrite_a: Any = False,
            accuracy: Any = None, atol: Any = 0.0) -> Any:  # fmt: skip
        status, given, entries, wanted = read(a, accuracy, uplo, rtol, atol, check_finite)
        x, worst_error = np.empty(a.shape, dtype), 0.0
        if x.size and not status:
            worst_error, status, _ = inverses(given, entries, wanted, x, OUTCOME)[-1]
        return _finished(x, nan, status, worst_error)

    return inv


@implements(_inverse.cofactors)
def _cofactors(a: Any, *_: Any, **__: Any) -> Any:
    dtype, nan, read, find = tools(a, number_type(a), "cofactors")

    def cofactors(a: Any, accuracy: Any = None, uplo: Any = None, rtol: Any = None, check_finite: Any = True,
                  overwrite_a: Any = False, atol: Any = 0.0) -> Any:  # fmt: skip
        status, given, entries, wanted = read(a, accuracy, uplo, rtol, atol, check_finite)
        x, worst_error = np.empty(a.shape, dtype), 0.0
        if x.size and not status:
            worst_error, status, _ = find(given, entries, wanted, x, np.empty(given[1], dtype), OUTCOME)[-1]
        return _finished(x, nan, status, worst_error)

    return cofactors


@implements(_inverse.schur_complement)
def _schur_complement(a: Any, *_: Any, **__: Any) -> Any:
    dtype, nan, read, find = tools(a, number_type(a), "complements")

    def schur_complement(a: Any, k: Any, accuracy: Any = None, uplo: Any = None, rtol: Any = None,
                         check_finite: Any = True, overwrite_a: Any = False,
                         atol: Any = 0.0) -> Any:  # fmt: skip
        status, given, entries, wanted = read(a, accuracy, uplo, rtol, atol, check_finite)
        n = a.shape[-1]
        m = n - min(max(np.int64(k), 0), n)
        status = status if status else BAD_BLOCK if m != n - k else _SINGULAR if k % 2 else 0
        x, worst_error = np.empty(a.shape[:-2] + (m, m), dtype), 0.0  # noqa: RUF005
        if a.size and not status:
            worst_error, status, _ = find(given, entries, wanted, m, x, OUTCOME)[-1]
        return _finished(x, nan, status, worst_error)

    return schur_complement


def _broadcaster(a: Any, b: Any) -> Any:
    """Gives the matrices, and for each its right-hand sides as rows. One matrix gets them all."""
    rows_of = compiled((lambda b: np.expand_dims(b, 0)) if b.ndim == 1 else lambda b: np.swapaxes(b, -1, -2))
    if a.ndim == 2:
        return compiled(lambda a, b: (a, rows_of(b)))
    stack_of = compiled(
        (lambda a, b: np.broadcast_shapes(a.shape[:-2], b.shape[:-2]))
        if b.ndim > 2
        else lambda a, b: a.shape[:-2]
    )

    @compiled
    def broadcast(a: Any, b: Any) -> Any:
        stack, rows = stack_of(a, b), rows_of(b)
        return np.broadcast_to(a, stack + a.shape[-2:]), np.broadcast_to(rows, stack + rows.shape[-2:])

    return broadcast


@implements(_inverse.solve)
def _solve(a: Any, b: Any, *_: Any, **__: Any) -> Any:
    number = from_dtype(np.result_type(as_dtype(number_type(a)), as_dtype(number_type(b, "b", 1))))
    dtype, nan, read, find = tools(a, number, "solutions")
    broadcast = _broadcaster(a, b)
    as_b = compiled(
        (lambda x: x.reshape(x.shape[:-2] + x.shape[-1:]))
        if b.ndim == 1
        else lambda x: np.swapaxes(x, -1, -2)
    )

    def solve(a: Any, b: Any, accuracy: Any = None, uplo: Any = None, rtol: Any = None,
              check_finite: Any = True, overwrite_a: Any = False, atol: Any = 0.0) -> Any:  # fmt: skip
        matrices, rows = broadcast(a, b)
        status, given, entries, wanted = read(matrices, accuracy, uplo, rtol, atol, check_finite)
        sides, x, worst_error = contiguous(rows, nan), np.empty(rows.shape, dtype), 0.0
        if not status and rows.shape[-1] != given[0]:
            status = BAD_SIDES
        if not status and check_finite and not np.isfinite(sides).all():
            status = _NOT_FINITE
        if matrices.size and not status:
            columns = x.size // (given[0] * given[1])
            worst_error, status, _ = find(given, entries, wanted, columns, sides, x, OUTCOME)[-1]
        return as_b(_finished(x, nan, status, worst_error))

    return solve


@implements(_minors.minors)
def _minors_of(a: Any, indices: Any, *_: Any, **__: Any) -> Any:
    dtype, nan, read, find = tools(a, number_type(a), "minors")
    require_indices(indices)
    check = entry("check_each", number_type(a))
    unwrapped = compiled((lambda x: x.item()) if a.ndim + indices.ndim == 3 else lambda x: x)

    def minors(a: Any, indices: Any, accuracy: Any = None, uplo: Any = None, rtol: Any = None,
               check_finite: Any = True, overwrite_a: Any = False, atol: Any = 0.0) -> Any:  # fmt: skip
        status, given, entries, wanted = read(a, accuracy, uplo, rtol, atol, check_finite)
        n, count, k = given[0], given[1], indices.shape[-1]
        values, rows = np.ones(a.shape[:-2] + indices.shape[:-1], dtype), np.empty(indices.size, np.intc)
        flat, worst_error = values.reshape(values.size), 0.0
        for place, index in enumerate(indices.flat):
            rows[place] = np.int64(index) % max(n, 1) + 1
            status = status if status or -n <= index < n else BAD_INDEX
        finite = np.ones(count, np.intc)
        if a.size and not status:
            status = check(given, entries, finite, OUTCOME)[-1][1]
        if flat.size and k and not status:
            worst_error, status, _ = find(given, entries, k, rows.size // k, rows, wanted, flat, OUTCOME)[-1]
        for matrix in np.flatnonzero(finite == 0):
            flat[matrix * flat.size // count : (matrix + 1) * flat.size // count] = nan
        _finished(flat, nan, status, worst_error)
        return unwrapped(values)

    return minors
