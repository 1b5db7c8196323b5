"""`pfaffian` and `slogpf`."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numba.np.numpy_support import as_dtype

from .. import _values
from .._input import DEFAULT_RTOL
from .._results import REAL_TYPE, SlogpfResult
from .calls import OUTCOME, compiled, entry, failed, implements
from .options import (
    accuracy_code,
    contiguous,
    layout_and_tolerances,
    method_code,
    not_a_number,
    number_type,
    refusal,
    summands_for,
)


@cache
def _evaluator(array: Any, logarithmic: bool) -> Any:
    number = number_type(array)
    dtype, nan = as_dtype(number), not_a_number(number)
    real_nan, default_rtol = REAL_TYPE[dtype].type(np.nan), DEFAULT_RTOL[dtype]
    real = getattr(number, "underlying_float", number)
    is_long, summands = summands_for(array)
    values = entry("values", number)

    @compiled
    def stack(
        a: Any, layout: int, rtol: float, atol: float, method: int, accuracy: float, check_finite: bool
    ) -> Any:
        n, shape = a.shape[-1], a.shape[:-2]
        found, logabs = np.ones(shape, dtype).ravel(), np.zeros(shape, real).ravel()
        status, worst_error = refusal(a, layout, method, accuracy), 0.0
        if not status:
            given, asked = (
                (n, found.size, 1 + is_long, layout, not check_finite, rtol, atol),
                (method, logarithmic, accuracy),
            )
            worst_error, status, _ = values(
                given, contiguous(summands(a), nan), asked, found, logabs, OUTCOME
            )[-1]
        if failed(status, worst_error):
            found[:], logabs[:] = nan, real_nan
        return found.reshape(shape), logabs.reshape(shape)

    @compiled
    def one(
        a: Any, layout: int, rtol: float, atol: float, method: int, accuracy: float, check_finite: bool
    ) -> Any:
        found, logabs, worst_error, status = nan, real_nan, 0.0, refusal(a, layout, method, accuracy)
        if not status:
            given, asked = (
                (len(a), 1, 1 + is_long, layout, not check_finite, rtol, atol),
                (method, logarithmic, accuracy),
            )
            _, _, (found,), (logabs,), (worst_error, status, _) = values(
                given, contiguous(summands(a), nan), asked, (found,), (logabs,), OUTCOME
            )
        return (nan, real_nan) if failed(status, worst_error) else (found, logabs)

    chosen = stack if array.ndim > 2 else one

    @compiled
    def evaluate(
        a: Any, accuracy: Any, method: int, uplo: Any, rtol: Any, atol: Any, check_finite: bool
    ) -> Any:
        layout, relative, absolute = layout_and_tolerances(uplo, rtol, atol, default_rtol)
        return chosen(a, layout, relative, absolute, method, accuracy_code(accuracy), check_finite)

    return evaluate


def _overload(logarithmic: bool, a: Any, *_: Any, **__: Any) -> Any:
    evaluate = _evaluator(a, logarithmic)
    result = compiled((lambda found: SlogpfResult(*found)) if logarithmic else lambda found: found[0])

    def compute(a: Any, accuracy: Any = None, method: Any = None, uplo: Any = None, rtol: Any = None,
                check_finite: Any = True, overwrite_a: Any = False, atol: Any = 0.0) -> Any:  # fmt: skip
        return result(evaluate(a, accuracy, method_code(method), uplo, rtol, atol, check_finite))

    return compute


implements(_values.pfaffian)(lambda *given, **named: _overload(False, *given, **named))
implements(_values.slogpf)(lambda *given, **named: _overload(True, *given, **named))
