"""`Updater`, for one walker. It shares its block with the Python object, which so sees every move."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba.core import cgutils, errors, types
from numba.core.imputils import impl_ret_borrowed
from numba.extending import (
    NativeValue,
    box,
    intrinsic,
    make_attribute_wrapper,
    models,
    overload_attribute,
    overload_method,
    register_model,
    typeof_impl,
    unbox,
)
from numba.np.numpy_support import as_dtype, from_dtype

from .. import _native
from .._input import DEFAULT_RTOL
from .._updater import Updater
from .._values import slogpf
from .calls import (
    BAD_INDEX,
    BAD_OPTION,
    BAD_ROW,
    NOT_SQUARE,
    OUTCOME,
    STRICTLY,
    compiled,
    entry,
    failed,
    implements,
)
from .options import contiguous, layout_and_tolerances, not_a_number, number_type


class UpdaterType(types.Type):
    def __init__(self, number: Any) -> None:
        super().__init__(f"Updater[{number}]")
        self.number = number
        # The attributes of the Python class, which there begin with an underscore.
        self.members = {
            "blocks": types.Array(types.float64, 2, "F"),
            "n": types.intp,
            "rtol": types.float64,
            "atol": types.float64,
        }


@register_model(UpdaterType)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: UpdaterType) -> None:
        super().__init__(manager, kind, list(kind.members.items()))


for _name in UpdaterType(types.float64).members:
    make_attribute_wrapper(UpdaterType, _name, f"_{_name}")


@typeof_impl.register(Updater)
def _typeof(u: Updater, _: Any) -> UpdaterType:
    if u._shape:
        raise ValueError("Numba takes an Updater of one matrix; pass a list of those in place of a stack.")
    return UpdaterType(from_dtype(u._dtype))


@unbox(UpdaterType)
def _unbox(kind: UpdaterType, given: Any, c: Any) -> Any:
    u = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    for name, member in kind.members.items():
        attribute = c.pyapi.object_getattr_string(given, f"_{name}")
        setattr(u, name, c.unbox(member, attribute).value)
        c.pyapi.decref(attribute)
    return NativeValue(u._getvalue(), is_error=c.pyapi.c_api_error())


def rebuilt(blocks: Any, n: int, rtol: float, atol: float, dtype: Any) -> Updater:
    u = Updater.__new__(Updater)
    vars(u).update(_blocks=blocks, _n=n, _rtol=rtol, _atol=atol, _dtype=np.dtype(dtype), _shape=())
    return u


@box(UpdaterType)
def _box(kind: UpdaterType, value: Any, c: Any) -> Any:
    u = cgutils.create_struct_proxy(kind)(c.context, c.builder, value=value)
    members = [c.box(member, getattr(u, name)) for name, member in kind.members.items()]
    members.append(c.pyapi.unserialize(c.pyapi.serialize_object(str(kind.number))))
    function = c.pyapi.unserialize(c.pyapi.serialize_object(rebuilt))
    result = c.pyapi.call_function_objargs(function, members)
    for held in (*members, function):
        c.pyapi.decref(held)
    return result


@intrinsic
def _assemble(_: Any, blocks: Any, n: Any, rtol: Any, atol: Any, number: Any) -> Any:
    """`number` is there for its type."""
    kind = UpdaterType(number)

    def generate(context: Any, builder: Any, signature: Any, members: Any) -> Any:
        return impl_ret_borrowed(context, builder, kind, cgutils.make_anonymous_struct(builder, members[:-1]))

    return kind(*kind.members.values(), number), generate


_forget = entry("forget_proposals")
_INACCURATE, _SINGULAR = _native.INACCURATE, _native.SINGULAR


@implements(Updater)
def _create(a: Any, *_: Any, **__: Any) -> Any:
    number = number_type(a)
    if a.ndim > 2:
        raise errors.TypingError("In Numba, an Updater takes one matrix; make one for each walker.")
    nan, default_rtol = not_a_number(number), DEFAULT_RTOL[as_dtype(number)]
    updater_bytes, start = entry("updater_bytes", number), entry("start_each", number)

    def create(a: Any, uplo: Any = None, rtol: Any = None, atol: Any = 0.0) -> Any:
        n = max(len(a), 1)
        layout, relative, absolute = layout_and_tolerances(uplo, rtol, atol, default_rtol)
        blocks = np.zeros((1, updater_bytes(n)[-1] // 8)).T
        status = (
            BAD_OPTION if layout < 0 else NOT_SQUARE if len(a) != a.shape[1] else 0 if len(a) else BAD_ROW
        )
        if not status:
            _, status, _ = start(
                blocks, (n, 1, 1, layout, 0, relative, absolute), contiguous(a, nan), OUTCOME
            )[-1]
        if failed(_SINGULAR if status == _INACCURATE else status):
            # Nothing could be raised, so this must be an updater that gives NaN.
            start(blocks, (n, 1, 1, 0, 0, 0.0, 0.0), np.full(n * n, nan), OUTCOME)
        return _assemble(blocks, n, layout_and_tolerances(None, rtol, atol, default_rtol)[1], absolute, nan)

    return create


def _require_rows(u: UpdaterType, rows: Any, name: str) -> None:
    if isinstance(number_type(rows, name, 1), types.Complex) and not isinstance(u.number, types.Complex):
        raise errors.TypingError(f"{name} is complex but the matrix is real.")


@compiled
def _any_outside(indices: Any, n: int) -> Any:
    # Numba 0.60 cannot reduce an array without axes.
    return ((indices.ravel() < -n) | (indices.ravel() >= n)).any()


@overload_method(UpdaterType, "propose", **STRICTLY)
def _propose(u: UpdaterType, i: Any, row: Any) -> Any:
    several = not isinstance(i, types.Integer)
    if several and not isinstance(getattr(i, "dtype", None), types.Integer):
        raise errors.TypingError(f"i must be an integer or an array of them, not {i}.")
    _require_rows(u, row, "row")
    if row.ndim != 1 + several or getattr(i, "ndim", 1) != 1:
        raise errors.TypingError("One index goes with one row, and a list of them with a matrix of rows.")
    nan, dtype = not_a_number(u.number), as_dtype(u.number)
    propose, propose_each = entry("propose", u.number), entry("propose_each", u.number)

    def one_row(u: Any, i: Any, row: Any) -> Any:
        _forget(u._blocks, 1)
        ratio, status = nan, BAD_INDEX if not -u._n <= i < u._n else BAD_ROW if len(row) != u._n else 0
        if not status:
            (ratio,), (status,) = propose(
                u._blocks, np.intp(i) % u._n + 1, contiguous(row, nan), (nan,), (0,)
            )
        return nan if failed(status) else ratio

    def rows(u: Any, i: Any, row: Any) -> Any:
        _forget(u._blocks, 1)
        indices, ratio = np.asarray(i), np.empty(1, dtype)
        outside = _any_outside(indices, u._n)
        status = BAD_INDEX if outside else BAD_ROW if row.shape != (len(indices), u._n) else 0
        if not status:
            numbers = (indices % u._n + 1).astype(np.intc)
            _, status, _ = propose_each(
                u._blocks,
                1,
                u._n,
                len(numbers),
                numbers,
                contiguous(row, nan),
                u._rtol,
                u._atol,
                ratio,
                OUTCOME,
            )[-1]
        return nan if failed(status) else ratio[0]

    return rows if several else one_row


@overload_method(UpdaterType, "ratios", **STRICTLY)
def _ratios(u: UpdaterType, indices: Any, rows: Any) -> Any:
    if not isinstance(getattr(indices, "dtype", indices), types.Integer):
        raise errors.TypingError(f"indices must be an integer or an array of them, not {indices}.")
    _require_rows(u, rows, "rows")
    if rows.ndim not in (2, 3):
        raise errors.TypingError("rows must have the shape (m, n) or (m, k, n).")
    nan, dtype, ratios_each = not_a_number(u.number), as_dtype(u.number), entry("ratios_each", u.number)

    def ratios(u: Any, indices: Any, rows: Any) -> Any:
        given, shape, found = np.asarray(indices), rows.shape[:-1], np.empty(len(rows), dtype)
        fits = given.ndim <= len(shape) and rows.shape[-1] == u._n and rows.shape[1] > 0
        for axis, length in enumerate(np.atleast_1d(given).shape[::-1]):
            fits = fits and length in (1, shape[-1 - axis])
        status = BAD_INDEX if _any_outside(given, u._n) else 0 if fits else BAD_ROW
        if len(rows) and not status:
            numbers = (np.broadcast_to(given, shape) % u._n + 1).astype(np.intc).ravel()
            sizes = 1, u._n, len(numbers) // len(rows), len(rows)
            _, status, _ = ratios_each(
                u._blocks, *sizes, numbers, contiguous(rows, nan), u._rtol, u._atol, found, OUTCOME
            )[-1]
        if failed(status):
            found[:] = nan
        return found

    return ratios


@overload_method(UpdaterType, "accept", **STRICTLY)
def _accept(u: UpdaterType, mask: Any = True) -> Any:
    native = entry("accept", u.number)

    def accept(u: Any, mask: Any = True) -> None:
        if mask:
            failed(native(u._blocks, (0,))[-1][0])
        _forget(u._blocks, 1)

    return accept


@overload_method(UpdaterType, "slogpf", **STRICTLY)
def _slogpf(u: UpdaterType) -> Any:
    return lambda u: slogpf(u.matrix, uplo="U", check_finite=False)


def _offer_square(name: str, entry_name: str) -> None:
    @overload_attribute(UpdaterType, name, **STRICTLY)
    def _(u: UpdaterType) -> Any:
        number, native = u.number, entry(entry_name, u.number)

        def square(u: Any) -> Any:
            whole = np.empty((u._n, u._n), number).T
            native(u._blocks, 1, u._n, whole)
            return whole

        return square


_offer_square("matrix", "current_matrices")
_offer_square("inverse", "current_inverses")
