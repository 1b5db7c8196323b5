"""What the check of accuracy costs on the kinds of matrix that users bring."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

import numpy as np
import scipy.sparse
from harness import Array, Row, duration, race
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from pfaffian import slogpf, slogpf_banded

SEEDS = range(3)


def _skew(a: Any) -> Any:
    return a - a.swapaxes(-1, -2)


def _gaussian(rng: Generator, shape: tuple[int, ...], dtype: Any = float) -> Any:
    return _skew(rng.standard_normal((*shape, shape[-1])).astype(dtype))


def _lattice(rng: Generator, shape: tuple[int, ...]) -> Any:
    bonds = reduce(scipy.sparse.kronsum, [scipy.sparse.eye(side, k=1) for side in shape]).tocsr()
    bonds.eliminate_zeros()
    bonds.data = rng.standard_normal(bonds.nnz)
    return bonds - bonds.T


def _band(rng: Generator, shape: tuple[int, ...]) -> Array:
    n, b = shape
    return np.vstack([rng.standard_normal((b, n)), np.zeros(n)])


def _equal_rows(rng: Generator, shape: tuple[int, ...]) -> Any:
    a = _gaussian(rng, shape)
    a[..., -1, :] = a[..., 0, :]
    a[..., :, -1] = a[..., :, 0]
    return a


def _graphs(rng: Generator, shape: tuple[int, ...]) -> Any:
    return _skew(np.triu(rng.random((*shape, shape[-1])) < 3 / shape[-1], 1) * 1.0)


def _outcomes(rng: Generator, shape: tuple[int, ...]) -> Any:
    """Of measuring every mode of a pure Gaussian state. Parity forbids half of them."""
    count, n = shape
    q = np.linalg.qr(rng.standard_normal((n, n)))[0]
    measured = np.zeros((count, n, n))
    measured[:, range(0, n, 2), range(1, n, 2)] = rng.choice([-1, 1], (count, n // 2))
    return _skew(q[:, ::2] @ q[:, 1::2].T + measured) / 2


def _low_rank(rng: Generator, shape: tuple[int, ...]) -> Any:
    n, rank = shape
    return _skew(rng.standard_normal((n, rank // 2)) @ rng.standard_normal((rank // 2, n)))


def _cylinder(rng: Generator, shape: tuple[int, ...]) -> Any:
    """A chiral p-wave superconductor, in Majorana operators."""
    length, width = shape
    eye, kron, gap = scipy.sparse.eye, scipy.sparse.kron, rng.uniform(0.78, 0.82)
    along = kron(eye(length, k=1), eye(width))
    around = kron(eye(length), eye(width, k=1) + eye(width, k=1 - width))
    mixed = 2.5 * eye(length * width) - (1 + gap) * along - (1 - gap) * along.T - around - around.T
    half = kron(mixed, [[0, 1], [0, 0]]) + kron(gap * around, [[1, 0], [0, -1]])
    return scipy.sparse.csr_array(half - half.T)


# The name, the builder, the shapes and the target.
KINDS: list[tuple[str, Callable[[Generator, tuple[int, ...]], Any], list[tuple[int, ...]], float]] = [
    ("Gaussian", _gaussian, [(100,), (1000,), (2000,)], 1.1),
    ("Gaussian stack", _gaussian, [(8192, 16), (512, 64)], 1.2),
    ("Gaussian float32", partial(_gaussian, dtype=np.float32), [(2000,), (4000,)], 1.4),
    ("Gaussian float32 stack", partial(_gaussian, dtype=np.float32), [(8192, 16)], 1.2),
    ("Gaussian float32 stack", partial(_gaussian, dtype=np.float32), [(512, 64)], 2),
    ("disordered lattice", _lattice, [(300, 300), (24, 24, 24)], 1.3),
    ("Gaussian band", _band, [(10**5, 100), (10**5, 8)], 1.3),
    ("two equal rows", _equal_rows, [(1000,)], 12),
    ("two equal rows, stack", _equal_rows, [(5000, 4)], 20),
    ("graphs, stack", _graphs, [(20000, 8)], 8),
    ("outcomes of a Gaussian state", _outcomes, [(2000, 34)], 12),
    ("low rank but for rounding", _low_rank, [(1000, 998)], 4),
    ("low rank but for rounding", _low_rank, [(1000, 10)], 20),
    ("chiral cylinder", _cylinder, [(1000, 20)], 60),
]


def _checked_and_over_one_pass(function: Callable[..., object], a: Any) -> tuple[float, float]:
    t = race({"checked": partial(function, a), "once": partial(function, a, accuracy=np.inf)}, patience=0.5)
    return t["checked"], t["checked"] / t["once"]


def single_and_double() -> Iterator[Row]:
    """Single precision against double, on the same Gaussian input and one thread"""
    for shape in [
        (8192, 16),
        (1024, 48),
        (512, 64),
        (512, 80),
        (128, 128),
        (100,),
        (1000,),
        (2000,),
        (4000,),
    ]:
        ratios = []
        for seed in SEEDS:
            a = _gaussian(np.random.default_rng(seed), shape, np.float32)
            with threadpool_limits(1):
                t = race(
                    {"single": partial(slogpf, a), "double": partial(slogpf, a.astype(float))}, patience=0.5
                )
            ratios.append(t["double"] / t["single"])
        against = f"double; {min(ratios):.2f} to {max(ratios):.2f}"
        yield Row(f"Gaussian {shape}", duration(t["single"]), against, float(np.median(ratios)), 1)


def everyday() -> Iterator[Row]:
    """The check of accuracy on everyday input: one thread, and the median over the seeds"""
    for name, build, shapes, target in KINDS:
        for shape in shapes:
            function = slogpf_banded if build is _band else slogpf
            with threadpool_limits(1):
                seconds, ratios = np.transpose(
                    [
                        _checked_and_over_one_pass(function, build(np.random.default_rng(seed), shape))
                        for seed in SEEDS
                    ]
                )
            against = f"time over `accuracy=inf`; {ratios.min():.2f} to {ratios.max():.2f}"
            yield Row(
                f"{name} {shape}", duration(np.median(seconds)), against, np.median(ratios), target, True
            )
