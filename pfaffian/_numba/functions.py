"""`pfaffian` and `slogpf`."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from .. import _values
from .._results import REAL_TYPE, SlogpfResult
from .calls import BAD_OPTION, OUTCOME, compiled, failed, implements
from .options import method_code, number_type, tools


@cache
def _evaluator(array: Any, logarithmic: bool) -> Any:
    dtype, nan, read, values = tools(array, number_type(array), "values")
    real, unit, zero = REAL_TYPE[dtype], dtype.type(1), REAL_TYPE[dtype].type(0)
    real_nan = real.type(np.nan)

    @compiled
    def stack(shape: Any, status: int, given: Any, entries: Any, asked: Any) -> Any:
        found, logabs, worst_error = np.ones(shape, dtype).ravel(), np.zeros(shape, real).ravel(), 0.0
        if not status:
            worst_error, status, _ = values(given, entries, asked, found, logabs, OUTCOME)[-1]
        if failed(status, worst_error):
            found[:], logabs[:] = nan, real_nan
        return found.reshape(shape), logabs.reshape(shape)

    @compiled
    def one(shape: Any, status: int, given: Any, entries: Any, asked: Any) -> Any:
        found, logabs, worst_error = unit, zero, 0.0
        if not status:
            results = values(given, entries, asked, (found,), (logabs,), OUTCOME)
            _, _, (found,), (logabs,), (worst_error, status, _) = results
        return (nan, real_nan) if failed(status, worst_error) else (found, logabs)

    chosen = stack if array.ndim > 2 else one

    @compiled
    def evaluate(
        a: Any, accuracy: Any, method: int, uplo: Any, rtol: Any, atol: Any, check_finite: bool
    ) -> Any:
        status, given, entries, wanted = read(a, accuracy, uplo, rtol, atol, check_finite)
        status = BAD_OPTION if method < 0 else status
        return chosen(a.shape[:-2], status, given, entries, (method, logarithmic, wanted))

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
