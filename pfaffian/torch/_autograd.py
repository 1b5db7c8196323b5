"""The derivatives of the operators, in both modes and under `torch.func`.

A backward pass applies the conjugate of each derivative in `_derivatives`, as PyTorch asks.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import torch
from torch._functorch.pyfunctorch import retrieve_current_functorch_interpreter
from torch._subclasses.functional_tensor import FunctorchFunctionalizeAPI
from torch.autograd import forward_ad

from .. import _derivatives
from ._operators import RESULTS, library

Tensors = tuple[torch.Tensor, ...]


@torch.compiler.allow_in_graph
def compute(a: torch.Tensor, task: str, accuracy: float | None = None) -> Any:
    accuracy = None if accuracy == math.inf else accuracy
    if _is_functionalized():
        # A Function has no rule for this. It needs none, as the operators change nothing.
        layer = FunctorchFunctionalizeAPI(retrieve_current_functorch_interpreter())
        (inner,) = layer.unwrap_tensors((a,))
        with layer.redispatch_to_next():
            return layer.wrap_tensors(compute(inner, task, accuracy))
    # Applying a Function takes longer than a thousand small Pfaffians, so it is skipped where nothing
    # records.
    return (_Operator.apply if _is_recorded(a) else _Operator.forward)(a, task, accuracy)


def _is_functionalized() -> bool:
    innermost = torch._C._functorch.peek_interpreter_stack()
    return innermost is not None and innermost.key() == torch._C._functorch.TransformType.Functionalize


def _is_recorded(a: torch.Tensor) -> bool:
    if torch._C._are_functorch_transforms_active() or torch.jit.is_tracing():
        return True
    return (a.requires_grad and torch.is_grad_enabled()) or forward_ad.unpack_dual(
        a, level=0
    ).tangent is not None


@contextmanager
def _in_forward_mode(ctx: Any) -> Iterator[list[torch.Tensor]]:
    """Gives the saved tensors. PyTorch turns forward mode off in a rule, which zeroes nested derivatives."""
    with forward_ad._set_fwd_grad_enabled(True):
        # There is no other level, but a compiled graph enters it without telling forward_ad.
        yield [forward_ad.unpack_dual(x, level=0).primal for x in ctx.saved_tensors]


class _Operator(torch.autograd.Function):
    @staticmethod
    def forward(a: torch.Tensor, task: str, accuracy: float | None) -> Tensors:
        with torch._C._AutoDispatchBelowAutograd():
            return tuple(getattr(torch.ops.pfaffian, task)(a, accuracy))

    @staticmethod
    def setup_context(ctx: Any, inputs: Any, output: Tensors) -> None:
        a, ctx.task, ctx.accuracy = inputs
        ctx.save_for_backward(a, output[0])
        ctx.save_for_forward(a, output[0])

    @staticmethod
    def vmap(_: Any, axes: Any, a: torch.Tensor, task: str, accuracy: float | None) -> tuple[Any, int]:
        return compute(a.movedim(axes[0], 0), task, accuracy), 0

    @staticmethod
    def jvp(ctx: Any, da: torch.Tensor, *_: None) -> Tensors:
        with _in_forward_mode(ctx) as (a, first):
            if ctx.task not in ("value", "slog"):
                return (_d_matrix(ctx.task, a, first, da),)
            change = _derivatives.inner(_gradient(ctx, a), da)
            if ctx.task == "value":
                return (change,)
            return 1j * first * change.imag if a.is_complex() else torch.zeros_like(
                first
            ), change.real.clone()

    @staticmethod
    def backward(ctx: Any, *gradients: torch.Tensor) -> tuple[torch.Tensor, None, None]:
        (a, first), grad = ctx.saved_tensors, gradients[-1]
        if ctx.task not in ("value", "slog"):
            if ctx.task == "inverse":
                first = _without_unused_nan(first, (grad == 0).all(-1, keepdim=True).all(-2, keepdim=True))
            return _d_matrix(ctx.task, a, first, grad.conj()).conj(), None, None
        if ctx.task == "slog" and a.is_complex():
            grad = grad + 1j * (gradients[0] * first.conj()).imag
        weights, gradient = (grad / 2)[..., None, None], _gradient(ctx, a)
        if ctx.task == "slog":
            gradient = _without_unused_nan(gradient, weights == 0)
        return weights * gradient.conj(), None, None


# PyTorch asks for this at every call.
_Operator.forward.__signature__ = inspect.signature(_Operator.forward)  # type: ignore[attr-defined]


def _gradient(ctx: Any, a: torch.Tensor) -> torch.Tensor:
    if ctx.task == "value":
        return compute(a, "cofactors", ctx.accuracy)[0]
    return compute(a, "inverse", ctx.accuracy)[0].mT


def _without_unused_nan(inverses: torch.Tensor, is_unused: torch.Tensor) -> torch.Tensor:
    """A singular member of a stack has NaN for its inverse, which even a weight of zero would pass on."""
    return inverses.masked_fill(is_unused & inverses[..., :1, :1].isnan(), 0)


def _d_matrix(task: str, a: torch.Tensor, result: torch.Tensor, da: torch.Tensor) -> torch.Tensor:
    if task == "inverse":
        return _derivatives.d_inverse(result, da, _Product.apply)
    if task == "cofactors":
        return _derivatives.d_cofactors(compute(a, "pairs")[0], da, _Product.apply)
    raise NotImplementedError(_derivatives.NO_THIRD_DERIVATIVE)


class _Product(torch.autograd.Function):
    """A product of stacks with equally many axes. Autocast leaves it alone, and its derivatives too."""

    @staticmethod
    def forward(x: torch.Tensor, y: torch.Tensor) -> torch.Tensor:
        with torch._C._DisableAutocast():
            return x @ y

    @staticmethod
    def setup_context(ctx: Any, inputs: Tensors, _: torch.Tensor) -> None:
        ctx.save_for_backward(*inputs)
        ctx.save_for_forward(*inputs)

    @staticmethod
    def vmap(_: Any, axes: Any, *factors: torch.Tensor) -> tuple[Any, int]:
        moved = (
            x[None] if axis is None else x.movedim(axis, 0) for x, axis in zip(factors, axes, strict=True)
        )
        return _Product.apply(*moved), 0

    @staticmethod
    def jvp(ctx: Any, dx: torch.Tensor, dy: torch.Tensor) -> torch.Tensor:
        with _in_forward_mode(ctx) as (x, y):
            return _Product.apply(dx, y) + _Product.apply(x, dy)

    @staticmethod
    def backward(ctx: Any, grad: torch.Tensor) -> Tensors:
        x, y = ctx.saved_tensors
        return _Product.apply(grad, y.mH), _Product.apply(x.mH, grad)


def _with_derivatives(task: str, a: torch.Tensor, accuracy: float | None = None) -> list[torch.Tensor]:
    return list(compute(a, task, accuracy))


# An exported or traced program calls the operators themselves.
for _task in RESULTS:
    library.impl(_task, partial(_with_derivatives, _task), "Autograd")
