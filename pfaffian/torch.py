"""Differentiable Pfaffians for PyTorch. The work runs on the CPU, whatever the device of the tensor.

A backward pass applies the conjugate of each derivative in `_derivatives`, as PyTorch asks.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import _derivatives, _input
from ._results import SlogpfResult

try:
    import torch
except ImportError as error:
    raise ImportError(
        "pfaffian.torch needs PyTorch, which the extra 'torch' installs: pip install torch"
    ) from error

__all__ = ["pfaffian", "slogpf"]


def pfaffian(a: Any) -> torch.Tensor:
    """The Pfaffian of the skew part ``(a - a.mT) / 2`` of each matrix in `a`."""
    return _Pfaffian.apply(_skew_part(a))


def slogpf(a: Any) -> SlogpfResult:
    """The sign and the logarithm of the modulus of `pfaffian`."""
    return SlogpfResult(*_Slogpf.apply(_skew_part(a)))


def _skew_part(a: Any) -> torch.Tensor:
    a = torch.as_tensor(a)
    _input.require_square(tuple(a.shape), stacks=True)
    if not (a.is_floating_point() or a.is_complex()):
        a = a.double()
    if a.dtype not in (torch.float32, torch.float64, torch.complex64, torch.complex128):
        raise TypeError(f"a is {a.dtype}, which is too coarse to compute in; use a.float() or a.cfloat().")
    return a / 2 - a.mT / 2


def _on_cpu(function: Callable[[Any], Any], backward: Callable[..., torch.Tensor]) -> Any:
    """An autograd function of a stack; backward(a, *outputs, *their gradients) gives that of a."""

    class OnCpu(torch.autograd.Function):
        @staticmethod
        def forward(a: torch.Tensor) -> Any:
            result = function(a.numpy(force=True))
            if isinstance(result, tuple):
                return tuple(torch.as_tensor(part, device=a.device) for part in result)
            return torch.as_tensor(result, device=a.device)

        @staticmethod
        def setup_context(ctx: Any, inputs: tuple[torch.Tensor], output: Any) -> None:
            ctx.save_for_backward(*inputs, *(output if isinstance(output, tuple) else [output]))

        @staticmethod
        def backward(ctx: Any, *gradients: torch.Tensor) -> torch.Tensor:
            return backward(*ctx.saved_tensors, *gradients)

        @staticmethod
        def vmap(_: Any, axes: tuple[int], a: torch.Tensor) -> tuple[Any, int]:
            return OnCpu.apply(a.movedim(axes[0], 0)), 0

    return OnCpu


def _pfaffian_backward(a: torch.Tensor, _: torch.Tensor, grad: torch.Tensor) -> torch.Tensor:
    return grad[..., None, None] * _Cofactors.apply(a).conj() / 2


def _slogpf_backward(
    a: torch.Tensor, sign: torch.Tensor, _: torch.Tensor, grad_sign: torch.Tensor, grad: torch.Tensor
) -> torch.Tensor:
    if a.is_complex():
        grad = grad + 1j * (grad_sign * sign.conj()).imag
    return -grad[..., None, None] * _Inverse.apply(a).conj() / 2


def _cofactors_backward(a: torch.Tensor, g: torch.Tensor, grad: torch.Tensor) -> torch.Tensor:
    x = _InverseForCofactors.apply(a).conj()
    return -g.conj() * (x * grad).sum((-2, -1), keepdim=True) / 2 - g.conj() @ grad @ x


def _inverse_backward(_: torch.Tensor, x: torch.Tensor, grad: torch.Tensor) -> torch.Tensor:
    return -x.conj() @ grad @ x.conj()


def _refuse(*_: torch.Tensor) -> torch.Tensor:
    raise NotImplementedError("pfaffian has no third derivative, which would cancel badly; use slogpf.")


_Pfaffian = _on_cpu(_derivatives.pfaffian, _pfaffian_backward)
_Slogpf = _on_cpu(_derivatives.slogpf, _slogpf_backward)
_Cofactors = _on_cpu(_derivatives.cofactors, _cofactors_backward)
_Inverse = _on_cpu(_derivatives.inverse, _inverse_backward)
_InverseForCofactors = _on_cpu(_derivatives.inverse_for_cofactors, _refuse)
