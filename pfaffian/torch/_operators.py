"""The operators `torch.ops.pfaffian.TASK`: their kernels and their shapes.

Their accuracy is None for one pass, and else as the library takes it.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
import torch

from .. import _derivatives, _errors, _native, _stacks
from .._input.dense import BY_ROWS, UNCHECKED
from .._native import KERNELS, Array

# Autograd has no use for the value beside a matrix.
RESULTS = {task: kinds if task == "slog" else kinds[-1:] for task, kinds in _derivatives.RESULTS.items()}


def _on_cpu(task: str, a: torch.Tensor, accuracy: float | None = None) -> list[torch.Tensor]:
    shape = tuple(a.shape)
    stack = a.numpy(force=True).reshape(math.prod(shape[:-2]), *shape[-2:])
    if not stack.size:
        return [
            empty.fill_(kind == "number") for empty, kind in zip(_empty(task, a), RESULTS[task], strict=True)
        ]
    if not stack.flags.carray:
        stack = stack.copy()
    found = _native_results(task, stack.T, math.inf if accuracy is None else accuracy)
    results = [
        torch.from_numpy(x.T.reshape(_derivatives.result_shape(kind, shape)))
        for kind, x in zip(RESULTS[task], found, strict=False)
    ]
    return results if a.is_cpu else [x.to(a.device) for x in results]


def _native_results(task: str, stack: Array, accuracy: float) -> list[Array]:
    if stack.shape[-1] > _stacks.MOST_ITEMS:
        raise ValueError("pfaffian takes at most 2**30 matrices a call.")
    # For a check, the caller has taken the skew part. What is not finite gives NaN.
    layout = BY_ROWS[True] + _native.library.skew_part * (accuracy == math.inf)
    kernels, given = KERNELS[stack.dtype], (layout, UNCHECKED, 0, True, stack[..., None])
    if task in ("value", "slog"):
        values, logabs, worst_error, status, _ = kernels.values(
            *given, _native.AUTO, accuracy, task == "slog"
        )
        _errors.report(status, worst_error)
        return [values, logabs]
    x = np.empty(_derivatives.result_shape(RESULTS[task][0], stack.T.shape), stack.dtype).T
    kernel: Any = {"inverse": kernels.inverses_and_logarithms, "cofactors": kernels.cofactors}.get(
        task, kernels.pairs
    )
    *_, worst_error, status, _ = kernel(*given, accuracy, x)
    _errors.report(status, worst_error, _errors.ENTRY)
    return [x]


def _empty(task: str, a: torch.Tensor, accuracy: float | None = None) -> list[torch.Tensor]:
    real = torch.float32 if a.dtype in (torch.float32, torch.complex64) else torch.float64
    return [
        a.new_empty(_derivatives.result_shape(kind, a.shape), dtype=real if kind == "real" else a.dtype)
        for kind in RESULTS[task]
    ]


# A CUDA graph cannot hold the copy to the host. Older versions of PyTorch lack that tag.
_TAGS = [
    getattr(torch.Tag, name) for name in ("pt2_compliant_tag", "cudagraph_unsafe") if hasattr(torch.Tag, name)
]
library = torch.library.Library("pfaffian", "DEF")
for _task in RESULTS:
    library.define(f"{_task}(Tensor a, float? accuracy=None) -> Tensor[]", tags=_TAGS)
    library.impl(_task, partial(_on_cpu, _task), "CompositeExplicitAutograd")
    library.impl(_task, partial(_empty, _task), "Meta")
