"""Differentiable Pfaffians for PyTorch, of the skew part ``(a - a.mT) / 2`` of each matrix in `a`.

The work runs on the CPU, whatever the device of the tensor.
"""

from __future__ import annotations

from typing import Any

from .. import _input
from .._results import SlogpfResult

try:
    import torch
except ImportError as error:
    raise ImportError(
        "pfaffian.torch needs PyTorch, which the extra 'torch' installs: pip install torch"
    ) from error

from ._autograd import compute

__all__ = ["inv", "pfaffian", "slogpf"]


def pfaffian(a: Any) -> torch.Tensor:
    """The Pfaffian of the skew part of each matrix in `a`."""
    return compute(_matrices(a), "value")[0]


def slogpf(a: Any) -> SlogpfResult:
    """The sign and the logarithm of the modulus of `pfaffian`."""
    return SlogpfResult(*compute(_matrices(a), "slog"))


def inv(a: Any) -> torch.Tensor:
    """The inverse of the skew part of each matrix in `a`; NaN if a pivot is zero."""
    return compute(_matrices(a), "inverse")[0]


def _matrices(a: Any) -> torch.Tensor:
    a = torch.as_tensor(a)
    _input.require_square(tuple(a.shape), stacks=True)
    if not (a.dtype.is_floating_point or a.dtype.is_complex):
        a = a.double()
    if a.dtype not in (torch.float32, torch.float64, torch.complex64, torch.complex128):
        raise TypeError(f"a is {a.dtype}, which is too coarse to compute in; use a.float() or a.cfloat().")
    return a
