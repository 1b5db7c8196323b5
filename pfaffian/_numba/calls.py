"""Calls the library's entry points from compiled code, and reports what they refuse."""

from __future__ import annotations

import contextlib
import ctypes
import os
import warnings
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload, register_jitable
from numba.np.numpy_support import as_dtype

from .. import _errors, _native
from .caches import PREFIX

# Our code would otherwise inherit its caller's fastmath, and lose NaN and exact sums.
STRICTLY = {"strict": False, "jit_options": {"fastmath": False}}
compiled, implements = register_jitable(fastmath=False), partial(overload, **STRICTLY)

# The library's statuses are joined by these.
INACCURATE, NOT_SQUARE, BAD_OPTION, BAD_INDEX, BAD_ROW, BAD_SIDES, BAD_BLOCK = range(100, 107)

# Compiled code raises only constant messages.
_PROBLEMS: dict[int, tuple[type[Exception], str]] = {
    _native.OUT_OF_RANGE: (RuntimeWarning, "A result is beyond the range of its type; use slogpf, or scale."),
    INACCURATE: (RuntimeWarning, "A result misses the accuracy that was asked for."),
    _native.NOT_FINITE: (ValueError, "Every entry must be finite (no NaN or infinity)."),
    _native.NOT_SKEW: (
        _errors.NotSkewSymmetricError,
        "The matrix is not skew-symmetric; see uplo, rtol and atol.",
    ),
    _native.NO_MEMORY: (MemoryError, "There is not enough memory for the workspace of this matrix."),
    _native.SINGULAR: (
        np.linalg.LinAlgError,
        "The matrix or its leading block is singular, so it has no inverse.",
    ),
    _native.NO_PROPOSAL: (RuntimeError, "There is no proposal to accept; call propose first."),
    _native.BAD_ARGUMENT: (ValueError, "The indices in i must be one or more, and different."),
    NOT_SQUARE: (np.linalg.LinAlgError, "a must be square in its last two axes."),
    BAD_OPTION: (ValueError, "accuracy, method, uplo, rtol or atol has a value that is not allowed."),
    BAD_INDEX: (IndexError, "An index is out of range for the matrix."),
    BAD_ROW: (ValueError, "a must not be empty, and a new row must have its order."),
    BAD_SIDES: (ValueError, "b must have the shape (n,) or (..., n, k)."),
    BAD_BLOCK: (ValueError, "k must be from 0 to the order of a."),
}

_TYPED = (
    "values", "inverses", "cofactors", "solutions", "complements", "check_each", "minors",
    "updater_bytes", "start_each", "propose", "propose_each", "ratios_each", "accept",
    "current_matrices", "current_inverses",
)  # fmt: skip
_library = _native.shared_library("pfaffian")
_UNTYPED = "forget_proposals", "enter_mode", "leave_mode"
# By name and beforehand, so that cached code finds them.
for _name in (*_UNTYPED, *(f"{name}_{letter}" for name in _TYPED for letter in "sdcz")):
    _address = ctypes.cast(_library[f"pfaffian_interface_{_name}"], ctypes.c_void_p).value
    binding.add_symbol(PREFIX + _name, _address)

# To be filled in by an entry point: the worst error, the status and the first bad matrix.
OUTCOME = 0.0, 0, 0


def _declare(builder: Any, name: str, result: Any, arguments: Sequence[Any] = ()) -> Any:
    return cgutils.get_or_insert_function(builder.module, ir.FunctionType(result, arguments), name)


def _as_in_c(kind: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        return types.Tuple([_as_in_c(field) for field in kind])
    return types.intc if isinstance(kind, (types.Integer, types.Boolean)) else kind


def _to_c(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if isinstance(kind, types.Array):
        return builder.bitcast(context.make_array(kind)(context, builder, value).data, cgutils.voidptr_t)
    if not isinstance(kind, types.BaseTuple):
        return context.cast(builder, value, kind, _as_in_c(kind))
    fields = [
        _to_c(context, builder, x, own)
        for x, own in zip(cgutils.unpack_tuple(builder, value), kind, strict=True)
    ]
    return cgutils.alloca_once_value(builder, cgutils.make_anonymous_struct(builder, fields))


@cache
def entry(name: str, number: Any = None) -> Any:
    """The entry point for this type of number.

    Integers pass as int and arrays as their address. A tuple passes as the address of such a structure.
    The call returns all tuples as it left them, and last its own value, which only `updater_bytes` has.
    """
    symbol = PREFIX + name + (f"_{'sdcz'['fdFD'.index(as_dtype(number).char)]}" if number else "")
    has_value = name == "updater_bytes"

    @intrinsic
    def call(_: Any, *given: Any) -> Any:
        structures = {k: _as_in_c(kind) for k, kind in enumerate(given) if isinstance(kind, types.BaseTuple)}

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = cgutils.unpack_tuple(builder, arguments[0])
            passed = [_to_c(context, builder, value, kind) for value, kind in zip(values, given, strict=True)]
            untyped = [
                builder.bitcast(x, cgutils.voidptr_t) if k in structures else x for k, x in enumerate(passed)
            ]
            routine = _declare(
                builder, symbol, ir.IntType(64) if has_value else ir.VoidType(), [x.type for x in untyped]
            )
            mode = builder.call(_declare(builder, PREFIX + "enter_mode", cgutils.int32_t), [])
            value = builder.call(routine, untyped)
            builder.call(_declare(builder, PREFIX + "leave_mode", ir.VoidType(), [mode.type]), [mode])
            results = [
                context.make_tuple(builder, kind, cgutils.unpack_tuple(builder, builder.load(passed[k])))
                for k, kind in structures.items()
            ]
            return context.make_tuple(builder, signature.return_type, results + [value] * has_value)

        results = types.Tuple([*structures.values(), *[types.int64] * has_value])
        return results(types.StarArgTuple.from_types(given)), generate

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


@compiled
def failed(status: int, worst_error: float = 0.0) -> bool:
    """Raises or warns. True if there is no result, and nothing could be raised."""
    if status:
        _complain(status)
    if worst_error and status <= _OUT_OF_RANGE:
        _complain(INACCURATE)
    return status > _OUT_OF_RANGE
