"""`pfaffian`, `slogpf` and `inv`."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import overload, register_jitable
from numba.np.numpy_support import as_dtype

from .. import _inverse, _values
from .._input import DEFAULT_RTOL, integers
from .._results import REAL_TYPE, SlogpfResult
from .calls import BAD_OPTION, NOT_SQUARE, OUTCOME, entry, failed
from .options import accuracy_code, contiguous, layout_and_tolerance, method_code, not_a_number, number_type

_exact_sum = register_jitable(integers.exact_sum)


@register_jitable
def _summands(a: Any) -> Any:
    """Integers of 64 bits as sums of two doubles."""
    summands = np.empty((2, a.size))
    for k, x in enumerate(a.flat):
        low = x & a.dtype.type(2**32 - 1)
        summands[0, k], summands[1, k] = _exact_sum(np.float64(x - low), np.float64(low))
    return summands


@cache
def _evaluator(array: Any, logarithmic: bool) -> Any:
    number = number_type(array)
    dtype, nan = as_dtype(number), not_a_number(number)
    real_nan, default_rtol = REAL_TYPE[dtype].type(np.nan), DEFAULT_RTOL[dtype]
    real = getattr(number, "underlying_float", number)
    is_long = isinstance(array.dtype, types.Integer) and array.dtype.bitwidth == 64
    summands = _summands if is_long else register_jitable(lambda a: a)
    values = entry("values", number)

    @register_jitable
    def stack(a: Any, layout: int, rtol: float, method: int, accuracy: float, check_finite: bool) -> Any:
        n, shape = a.shape[-1], a.shape[:-2]
        found, logabs = np.ones(shape, dtype).ravel(), np.zeros(shape, real).ravel()
        status, worst_error = _refusal(a, layout, method, accuracy), 0.0
        if not status:
            given, asked = (
                (n, found.size, 1 + is_long, layout, not check_finite, rtol),
                (method, logarithmic, accuracy),
            )
            worst_error, status, _ = values(
                given, contiguous(summands(a), nan), asked, found, logabs, OUTCOME
            )[-1]
        if failed(status, worst_error):
            found[:], logabs[:] = nan, real_nan
        return found.reshape(shape), logabs.reshape(shape)

    @register_jitable
    def one(a: Any, layout: int, rtol: float, method: int, accuracy: float, check_finite: bool) -> Any:
        found, logabs, worst_error, status = nan, real_nan, 0.0, _refusal(a, layout, method, accuracy)
        if not status:
            given, asked = (
                (len(a), 1, 1 + is_long, layout, not check_finite, rtol),
                (method, logarithmic, accuracy),
            )
            _, _, (found,), (logabs,), (worst_error, status, _) = values(
                given, contiguous(summands(a), nan), asked, (found,), (logabs,), OUTCOME
            )
        return (nan, real_nan) if failed(status, worst_error) else (found, logabs)

    chosen = stack if array.ndim > 2 else one

    @register_jitable
    def evaluate(a: Any, accuracy: Any, method: int, uplo: Any, rtol: Any, check_finite: bool) -> Any:
        layout, tolerance = layout_and_tolerance(uplo, rtol, default_rtol)
        return chosen(a, layout, tolerance, method, accuracy_code(accuracy), check_finite)

    return evaluate


@register_jitable
def _refusal(a: Any, layout: int, method: int, accuracy: float) -> int:
    if layout < 0 or method < 0 or accuracy < 0:
        return BAD_OPTION
    return NOT_SQUARE if a.shape[-1] != a.shape[-2] else 0


@overload(_values.pfaffian, strict=False)
def _pfaffian(a: Any, accuracy: Any = None, method: Any = None, uplo: Any = None, rtol: Any = None,
              check_finite: Any = True, overwrite_a: Any = False) -> Any:  # fmt: skip
    evaluate = _evaluator(a, False)
    return lambda a, accuracy=None, method=None, uplo=None, rtol=None, check_finite=True, overwrite_a=False: (
        evaluate(a, accuracy, method_code(method), uplo, rtol, check_finite)[0]
    )


@overload(_values.slogpf, strict=False)
def _slogpf(a: Any, accuracy: Any = None, method: Any = None, uplo: Any = None, rtol: Any = None,
            check_finite: Any = True, overwrite_a: Any = False) -> Any:  # fmt: skip
    evaluate = _evaluator(a, True)
    return lambda a, accuracy=None, method=None, uplo=None, rtol=None, check_finite=True, overwrite_a=False: (
        SlogpfResult(*evaluate(a, accuracy, method_code(method), uplo, rtol, check_finite))
    )


@overload(_inverse.inv, strict=False)
def _inv(
    a: Any, uplo: Any = None, rtol: Any = None, check_finite: Any = True, overwrite_a: Any = False
) -> Any:
    number = number_type(a)
    dtype, nan, inverses = as_dtype(number), not_a_number(number), entry("inverses", number)
    default_rtol = DEFAULT_RTOL[dtype]

    def inv(
        a: Any, uplo: Any = None, rtol: Any = None, check_finite: Any = True, overwrite_a: Any = False
    ) -> Any:
        n, x = a.shape[-1], np.empty(a.shape, dtype)
        layout, tolerance = layout_and_tolerance(uplo, rtol, default_rtol)
        status = _refusal(a, layout, 0, 0.0)
        if x.size and not status:
            given = n, x.size // n**2, 1, layout, not check_finite, tolerance
            _, status, _ = inverses(given, contiguous(a, nan), x, OUTCOME)[-1]
        if failed(status):
            x[:] = nan
        return x

    return inv
