"""Calls the library's entry points from compiled code, and reports what they refuse."""

from __future__ import annotations

import contextlib
import ctypes
import os
import warnings
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils, types
from numba.extending import intrinsic, register_jitable
from numba.np.numpy_support import as_dtype

from .. import _errors, _native

# The library's statuses are joined by these.
INACCURATE, NOT_SQUARE, BAD_OPTION, BAD_INDEX, BAD_ROW = range(100, 105)

# Compiled code raises only constant messages.
_PROBLEMS: dict[int, tuple[type[Exception], str]] = {
    _native.OUT_OF_RANGE: (RuntimeWarning, "A result is beyond the range of its type; use slogpf, or scale."),
    INACCURATE: (RuntimeWarning, "A Pfaffian misses the accuracy that was asked for."),
    _native.NOT_FINITE: (ValueError, "Every entry must be finite (no NaN or infinity)."),
    _native.NOT_SKEW: (_errors.NotSkewSymmetricError, "The matrix is not skew-symmetric; see uplo and rtol."),
    _native.NO_MEMORY: (MemoryError, "There is not enough memory for the workspace of this matrix."),
    _native.SINGULAR: (np.linalg.LinAlgError, "The matrix is singular, so it has no inverse."),
    _native.NO_PROPOSAL: (RuntimeError, "There is no proposal to accept; call propose first."),
    _native.BAD_ARGUMENT: (ValueError, "The indices in i must be one or more, and different."),
    NOT_SQUARE: (np.linalg.LinAlgError, "a must be square in its last two axes."),
    BAD_OPTION: (ValueError, "accuracy, method, uplo or rtol has a value that is not allowed."),
    BAD_INDEX: (IndexError, "An index is out of range for the matrix."),
    BAD_ROW: (ValueError, "a must not be empty, and a new row must have its order."),
}

_look_up = _native.shared_library("pfaffian").pfaffian_private
_look_up.restype, _look_up.argtypes = ctypes.c_void_p, [ctypes.c_char_p]
# By name and beforehand, so that cached code finds them.
for _name in vars(_native.library):
    if _address := _look_up(_name.encode()):
        binding.add_symbol(f"pfaffian.{_name}", _address)


def _declare(builder: Any, name: str, result: Any, count: int = 0) -> Any:
    return cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(result, [cgutils.voidptr_t] * count), name
    )


@cache
def entry(number: Any, name: str) -> Any:
    """Takes the arguments of the Fortran routine, results included, and returns them as it left them."""
    symbol = f"pfaffian.{'sdcz'['fdFD'.index(as_dtype(number).char)]}{name}"

    @intrinsic
    def call(_: Any, *given: Any) -> Any:
        kinds = [types.intc if isinstance(x, (types.Integer, types.Boolean)) else x for x in given]

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = cgutils.unpack_tuple(builder, arguments[0])
            places = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else cgutils.alloca_once_value(builder, context.cast(builder, value, before, kind))
                for value, before, kind in zip(values, given, kinds, strict=True)
            ]
            routine = _declare(builder, symbol, ir.VoidType(), len(places))
            builder.call(routine, [builder.bitcast(place, cgutils.voidptr_t) for place in places])
            scalars = [
                builder.load(x)
                for x, kind in zip(places, kinds, strict=True)
                if not isinstance(kind, types.Array)
            ]
            return context.make_tuple(builder, signature.return_type, scalars)

        scalars = types.BaseTuple.from_types([kind for kind in kinds if not isinstance(kind, types.Array)])
        return scalars(types.StarArgTuple.from_types(given)), generate

    return call


def _can_raise(holds_gil: bool, is_python_thread: bool) -> bool:
    """Numba drops an exception in a `prange` loop, and returns what the loop left unwritten."""
    if holds_gil or not is_python_thread:
        return holds_gil
    try:
        layer = numba.threading_layer()
    except ValueError:
        return True
    if layer == "omp":
        # A runtime that was loaded for the whole process, as PyTorch's is, takes the place of Numba's own.
        places = [numba.np.ufunc.omppool.__file__, *([None] if os.name == "posix" else [])]
        return not any(getattr(ctypes.CDLL(place), "omp_get_level", int)() for place in places)
    return bool(layer == "workqueue")


def must_raise(problem: int, holds_gil: int, is_python_thread: int) -> bool:
    """Or else warns."""
    kind, message = _PROBLEMS[problem]
    if not _can_raise(bool(holds_gil), bool(is_python_thread)):
        if kind is not RuntimeWarning:
            message += " A parallel loop cannot raise that, so the call gave NaN or did nothing."
        try:
            warnings.warn(message, RuntimeWarning, stacklevel=1)
        except RuntimeWarning as warning:
            warnings.showwarning(warning, RuntimeWarning, __file__, 0)
        return False
    if kind is RuntimeWarning:
        with contextlib.suppress(RuntimeWarning):
            _errors.warn(message)
            return False
    return True


@intrinsic
def _complain(_: Any, problem: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        holds_gil = builder.call(_declare(builder, "PyGILState_Check", cgutils.int32_t), [])
        thread = builder.call(_declare(builder, "PyGILState_GetThisThreadState", cgutils.voidptr_t), [])
        facts = arguments[0], holds_gil, cgutils.is_not_null(builder, thread)
        gil = python.gil_ensure()
        objects = [python.long_from_longlong(builder.zext(x, ir.IntType(64))) for x in facts]
        function = python.unserialize(python.serialize_object(must_raise))
        answer = python.call_function_objargs(function, objects)
        raises = builder.icmp_unsigned("!=", answer, false := python.bool_from_bool(cgutils.false_bit))
        python.err_clear()
        for held in (*objects, function, answer, false):
            python.decref(held)
        python.gil_release(gil)
        for code, (kind, message) in _PROBLEMS.items():
            with builder.if_then(
                builder.and_(raises, builder.icmp_signed("==", facts[0], facts[0].type(code)))
            ):
                context.call_conv.return_user_exc(builder, kind, (message,))

    return types.none(types.intc), generate


_OUT_OF_RANGE = _native.OUT_OF_RANGE


@register_jitable
def failed(status: int, worst_error: float = 0.0) -> bool:
    """Raises or warns. True if there is no result, and nothing could be raised."""
    if status:
        _complain(status)
    if worst_error and status <= _OUT_OF_RANGE:
        _complain(INACCURATE)
    return status > _OUT_OF_RANGE
