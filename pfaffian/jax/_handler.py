"""Calls fortran/compat/xla.c through XLA's foreign function interface."""

from __future__ import annotations

from functools import cache
from typing import Any

import jax
import jax.extend
import numpy as np
from jax.extend.mlir import ir

from .. import _errors, _native

_TARGET = "pfaffian"
_ffi = jax.ffi if jax.__version_info__ >= (0, 5) else jax.extend.ffi
_SPLITS_STACKS = hasattr(_ffi, "register_ffi_target_as_batch_partitionable")


@cache
def _register() -> Exception | None:
    """Returns XLA's refusal, if any."""
    # Until the backend has started, jaxlib queues a registration, and a refusal would then stop all of JAX.
    jax.devices("cpu")
    handler = _ffi.pycapsule(_native.shared_library("pfaffian-xla").pfaffian_xla_handler)
    try:
        _ffi.register_ffi_target(_TARGET, handler, platform="cpu")
        if _SPLITS_STACKS:
            _ffi.register_ffi_target_as_batch_partitionable(_TARGET)
    except Exception as refusal:
        return refusal
    return None


def serves(context: Any) -> bool:
    module = context.module_context
    # An export must load where this library is missing, and an old XLA would gather a sharded stack.
    is_gathered = not _SPLITS_STACKS and getattr(module.axis_context, "num_devices", 1) > 1
    if module.lowering_parameters.for_export or is_gathered or not context.avals_in[0].shape[-1]:
        return False
    if refusal := _register():
        _errors.warn(f"XLA rejects the compiled handler of pfaffian, so a slower route is used: {refusal}")
    return not refusal


def lower(context: Any, a: Any, accuracy: float) -> Any:
    stack = context.avals_in[0].shape[:-2]
    attributes = {
        "mhlo.frontend_attributes": ir.DictAttr.get({"num_batch_dims": ir.StringAttr.get(str(len(stack)))})
    }
    # From JAX 0.7 on Shardy is the default, and the option is on its way out.
    if jax.__version_info__ >= (0, 7) or jax.config.jax_use_shardy_partitioner:
        attributes["sdy.sharding_rule"] = ir.Attribute.parse(_sharding_rule(stack, context))
    return _ffi.ffi_lowering(_TARGET, extra_attributes=attributes)(context, a, accuracy=np.float64(accuracy))


def _sharding_rule(stack: tuple[int, ...], context: Any) -> str:
    """Says that the arrays share the axes of the stack, and no other."""
    # Shardy's names for axes are i to z, and then z_1 and so on.
    names = [*"ijklmnopqrstuvwxyz", *(f"z_{k}" for k in range(1, 99))]
    sizes, arrays = list(stack), []
    for array in (*context.avals_in, *context.avals_out):
        own = array.shape[len(stack) :]
        arrays.append(f"[{', '.join(names[: len(stack)] + names[len(sizes) : len(sizes) + len(own)])}]")
        sizes += own
    table = ", ".join(f"{name}={size}" for name, size in zip(names, sizes, strict=False))
    return f"#sdy.op_sharding_rule<({arrays[0]})->({', '.join(arrays[1:])}) {{{table}}}, custom>"
