"""Under JAX and PyTorch, beside slogdet and, if they are installed, fermix and torchpfaffian."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from harness import Array, Row, duration, race, random_skew


def _rows(
    work: str, calls: dict[str, Callable[[], Any]], target: float | None, count: int = 1
) -> Iterator[Row]:
    for call in calls.values():
        np.testing.assert_allclose(call(), calls["ours"](), rtol=1e-6, atol=1e-6)
    times = race(calls)
    ours = times.pop("ours")
    for peer, time in times.items():
        yield Row(work, duration(ours / count), peer, time / ours, None if "fermix" in peer else target)


def _jax(stacks: list[Array]) -> Iterator[Row]:
    import jax

    import pfaffian.jax

    jax.config.update("jax_enable_x64", True)
    logarithms = {
        "ours": lambda a: pfaffian.jax.slogpf(a)[1],
        "`jnp.linalg.slogdet`": lambda a: jax.numpy.linalg.slogdet(a)[1] / 2,
    }

    def compiled(transform: Any, a: Array) -> dict[str, Callable[[], Any]]:
        jitted, on_device = {name: jax.jit(transform(f)) for name, f in logarithms.items()}, jax.device_put(a)
        return {name: lambda f=f: f(on_device).block_until_ready() for name, f in jitted.items()}

    def in_scan(f: Any) -> Any:
        return lambda stack: jax.lax.scan(lambda total, a: (total + f(a), None), 0.0, stack)[0]

    yield from _rows("JAX, one 16 in `lax.scan`", compiled(in_scan, stacks[0]), 1, len(stacks[0]))
    if importlib.util.find_spec("fermix"):
        import fermix

        logarithms["`slogpf` of fermix, which lrux uses"] = lambda a: fermix.slogpf(a)[1]
    for a in stacks:
        work = f"JAX, {len(a)} of order {a.shape[-1]}"
        yield from _rows(work, compiled(lambda f: f, a), 4)
        yield from _rows(f"{work}, gradient", compiled(lambda f: jax.grad(lambda x: f(x).sum()), a), 3)


def _torch(stacks: list[Array]) -> Iterator[Row]:
    import torch
    import torch_pfaffian

    import pfaffian.torch

    def gradient(f: Any, a: Any) -> Any:
        return torch.autograd.grad(f(a).sum(), a)[0]

    values = {"ours": pfaffian.torch.pfaffian, "torchpfaffian": torch_pfaffian.pfaffian}
    for a in stacks:
        work, tracked = f"PyTorch, {len(a)} of order {a.shape[-1]}", torch.tensor(a, requires_grad=True)
        yield from _rows(work, {name: partial(f, tracked.detach()) for name, f in values.items()}, None)
        yield from _rows(
            f"{work}, gradient", {name: partial(gradient, f, tracked) for name, f in values.items()}, 1.5
        )


def frameworks() -> Iterator[Row]:
    """JAX under `jit` and PyTorch, real double, two threads each"""
    stacks = [random_skew(n, count=1024) for n in (16, 32)]
    yield from _jax(stacks)
    if importlib.util.find_spec("torch_pfaffian"):
        yield from _torch([random_skew(4, count=1000), *stacks])
