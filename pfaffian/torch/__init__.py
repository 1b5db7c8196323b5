"""Differentiable Pfaffians for PyTorch, of the skew part ``(a - a.mT) / 2`` of each matrix in `a`.

The work runs on the CPU, whatever the device of the tensor.
"""

from __future__ import annotations

import math
from typing import Any

from .. import _derivatives, _input
from .._results import SlogpfResult

try:
    import torch
except ImportError as error:
    raise ImportError(
        "pfaffian.torch needs PyTorch, which the extra 'torch' installs: pip install torch"
    ) from error

from ._autograd import compute

__all__ = ["inv", "pfaffian", "slogpf"]


def pfaffian(a: Any, *, uplo: _input.Uplo = None, accuracy: float | None = math.inf) -> torch.Tensor:
    """The Pfaffian of each matrix in `a`.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
        None takes the skew part of each matrix. "U" or "L" reads only that strict triangle.
    accuracy : float or None
        By default there is one pass. Anything else asks for the check of `pfaffian.pfaffian`, which then
        covers the first derivative too.
    """
    return _compute(a, "value", uplo, accuracy)[0]


def slogpf(a: Any, *, uplo: _input.Uplo = None, accuracy: float | None = math.inf) -> SlogpfResult:
    """The sign and the logarithm of the modulus of `pfaffian`.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
        None takes the skew part of each matrix. "U" or "L" reads only that strict triangle.
    accuracy : float or None
        By default there is one pass. Anything else asks for the check of `pfaffian.slogpf`, which then covers
        the first derivative too.
    """
    return SlogpfResult(*_compute(a, "slog", uplo, accuracy))


def inv(a: Any, *, uplo: _input.Uplo = None, accuracy: float | None = math.inf) -> torch.Tensor:
    """The inverse of each matrix in `a`; NaN for a singular one.

    Parameters
    ----------
    a : (..., n, n) array_like
    uplo : {None, "U", "L"}
        None takes the skew part of each matrix. "U" or "L" reads only that strict triangle.
    accuracy : float or None
        By default there is one pass. Anything else asks for the check of `pfaffian.inv`, which then covers
        the first derivative too.
    """
    return _compute(a, "inverse", uplo, accuracy)[0]


def _compute(a: Any, task: str, uplo: _input.Uplo, accuracy: float | None) -> Any:
    wanted = _input.accuracy_code(accuracy)
    a = _derivatives.as_read(_matrices(a), _input.triangle(uplo), wanted, torch.triu)
    return compute(a, task, wanted)


def _matrices(a: Any) -> torch.Tensor:
    # Under `with torch.device`, as_tensor would move a tensor there.
    a = a if isinstance(a, torch.Tensor) else torch.as_tensor(a)
    _input.require_square(tuple(a.shape), stacks=True)
    if not (a.dtype.is_floating_point or a.dtype.is_complex):
        a = a.double()
    if a.dtype not in (torch.float32, torch.float64, torch.complex64, torch.complex128):
        raise TypeError(f"a is {a.dtype}, which is too coarse to compute in; use a.float() or a.cfloat().")
    return a
