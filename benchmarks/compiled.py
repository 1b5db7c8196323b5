"""From C and from Numba, beside a Python loop and PFAPACK's C functions."""

from __future__ import annotations

import ctypes
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pfapack.ctypes
from harness import Array, Row, Turns, agree, blas_letter, duration, race, random_skew
from scipy.linalg import cython_blas
from threadpoolctl import threadpool_limits

from pfaffian import get_include, get_library_dir, inv, pfaffian
from pfaffian.pfapack.ctypes import lib


@cache
def _loops() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        built, source = f"{folder}/loop.so", Path(__file__).with_name("loop.c")
        link = [f"-I{get_include()}", f"-L{get_library_dir()}", "-lpfaffian"]
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", source, *link, "-o", built], check=True)
        return ctypes.CDLL(built)


def _c_loop(stack: Array) -> Array:
    found = np.empty(len(stack))
    assert _loops().each_pfaffian(stack.shape[-1], len(stack), stack.ctypes, found.ctypes) == 0
    return found


def _loop(stack: Array) -> list[float]:
    return [pfaffian(a) for a in stack]


def compiled() -> Iterator[Row]:
    """From compiled code, one thread"""
    import numba

    loops = {"Python": _loop, "C": _c_loop, "Numba": numba.njit(_loop)}
    stack = random_skew(16, count=1000)
    agree([loop(stack) for loop in loops.values()], [pfaffian(stack)] * 3)
    t = race({name: partial(loop, stack) for name, loop in loops.items()})
    for name in ("C", "Numba"):
        shown = duration(t[name] / len(stack))
        yield Row(f"a loop over real 16 in {name}", shown, "our loop in Python", t["Python"] / t[name], 2)


def _beside_pfapack(name: str, n: int, dtype: Any, target: float | None) -> Row:
    count, is_value = max(1, min(200, 40_000 // n**2)), name == "skpfa"
    stack, routine = random_skew(n, dtype, count), f"{name}_{blas_letter(dtype)}"
    libraries = {"ours": lib, "theirs": pfapack.ctypes.lib}
    results = {
        side: np.zeros(count, dtype) if is_value else np.zeros((count, n), np.intc) for side in libraries
    }
    copy, size = np.empty_like(stack[0]), ctypes.c_size_t

    def loop(function: Any, found: Array) -> Callable[[], object]:
        matrices = size(copy.nbytes), stack.ctypes, copy.ctypes
        option = b"P" if is_value else b"N"
        return partial(
            _loops().each_copy, function, option, n, count, *matrices, size(found[0].nbytes), found.ctypes
        )

    contenders = {side: loop(library[routine], results[side]) for side, library in libraries.items()}
    with threadpool_limits(1):
        t = race({**contenders, "copying": loop(None, results["ours"])}, patience=0.4)
    agree(results["ours"], results["theirs"], float(np.finfo(dtype).eps) ** 0.3)
    # PFAPACK destroys its matrix, so both get a copy, whose time is taken off.
    ours, theirs = (Turns(t[side].each - t["copying"].each) for side in libraries)
    return Row(f"`{routine}`, n = {n}", duration(ours / count), "PFAPACK's", theirs / ours, target)


def relinked() -> Iterator[Row]:
    """PFAPACK's routines from C, one thread"""
    targets = dict.fromkeys([2, 4, 8, 12], 1.0) | dict.fromkeys(range(16, 65, 2), 1.5) | {96: 2.2}
    for n, target in (targets | {128: 2.2, 130: 2.2, 1000: 3}).items():
        for dtype in np.float64, np.complex128:
            yield _beside_pfapack("skpfa", n, dtype, target)
    for n in 4, 12, 24, 64:
        yield _beside_pfapack("skpfa", n, np.float32, None)
    for n, target in {16: 1, 64: 1, 200: 2, 1000: 4}.items():
        yield _beside_pfapack("sktrf", n, np.float64, target)
    yield _beside_pfapack("sktrf", 200, np.complex128, None)


def _inverse(n: int, dtype: Any) -> Row:
    count, letter, size = 40_000 // n**2, blas_letter(dtype), ctypes.c_size_t
    stack = random_skew(n, dtype, count)
    x, values = np.empty_like(stack[0]), np.zeros(count, dtype)
    matrices = n, count, size(x.nbytes), stack.ctypes, x.ctypes

    def theirs(routine: Any) -> Callable[[], object]:
        return partial(_loops().each_copy, routine, b"P", *matrices, size(values.itemsize), values.ctypes)

    ours = partial(_loops().each_inverse, _loops()[f"pfaffian_inverse_slog_{letter}"], *matrices)
    assert ours() == 0
    agree(x @ stack[-1] + 1, np.eye(n) + 1)
    t = race(
        {"ours": ours, "theirs": theirs(pfapack.ctypes.lib[f"skpfa_{letter}"]), "copying": theirs(None)},
        patience=0.5,
    )
    ratio = t["ours"] / Turns(t["theirs"].each - t["copying"].each)
    return Row(
        f"`pfaffian_inverse_slog_{letter}`, n = {n}",
        duration(t["ours"] / count),
        "time over PFAPACK's `skpfa`",
        ratio,
        2.5,
        True,
    )


def _blas(name: str) -> ctypes.c_void_p:
    """The address of a routine in SciPy's OpenBLAS."""
    capsule, python = ctypes.py_object(cython_blas.__pyx_capi__[name]), ctypes.pythonapi
    python.PyCapsule_GetName.restype, python.PyCapsule_GetPointer.restype = ctypes.c_char_p, ctypes.c_void_p
    return ctypes.c_void_p(python.PyCapsule_GetPointer(capsule, python.PyCapsule_GetName(capsule)))


def _update(n: int, dtype: Any) -> Row:
    letter, start = blas_letter(dtype), np.asfortranarray(inv(random_skew(n, dtype)))
    rows, x = random_skew(n, dtype, seed=1), start.copy(order="F")
    blas = _blas(f"{letter}gemv"), _blas("dger" if letter == "d" else "zgeru")

    def ours() -> Array:
        x[...] = start
        routine = _loops()[f"pfaffian_inverse_update_{letter}"]
        assert (
            _loops().each_update(routine, n, n - 1, ctypes.c_size_t(rows[0].nbytes), rows.ctypes, x.ctypes)
            == 0
        )
        return x

    def theirs() -> Array:
        x[...] = start
        _loops()[f"each_update_by_blas_{letter}"](*blas, n, n - 1, rows.ctypes, x.ctypes)
        return x

    agree(ours() + 100, theirs() + 100, 1e-6)
    t = race({"ours": ours, "theirs": theirs}, patience=0.7)
    work = f"`pfaffian_inverse_update_{letter}`, n = {n}"
    return Row(work, duration(t["ours"] / (n - 1)), "`gemv` and two `ger`", t["theirs"] / t["ours"], 2)


def inner_loop() -> Iterator[Row]:
    """The inverse in one pass and its updates, from C on one thread"""
    with threadpool_limits(1):
        for dtype in np.float64, np.complex128:
            for n in 6, 8, 12, 16, 24, 32, 40:
                yield _inverse(n, dtype)
            for n in 64, 90, 128, 150, 200, 256:
                yield _update(n, dtype)
