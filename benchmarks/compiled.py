"""From C and from Numba, beside a Python loop and PFAPACK's C function."""

from __future__ import annotations

import ctypes
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from harness import Array, Row, agree, duration, race, random_skew
from pfapack.ctypes import skpfa_d
from threadpoolctl import threadpool_limits

from pfaffian import get_include, get_library_dir, pfaffian


def _c_loop() -> Callable[[Array], Array]:
    with tempfile.TemporaryDirectory() as folder:
        built, source = f"{folder}/loop.so", Path(__file__).with_name("loop.c")
        link = [f"-I{get_include()}", f"-L{get_library_dir()}", "-lpfaffian"]
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", source, *link, "-o", built], check=True)
        function = ctypes.CDLL(built).each_pfaffian

    def loop(stack: Array) -> Array:
        found = np.empty(len(stack))
        assert function(stack.shape[-1], len(stack), stack.ctypes, found.ctypes) == 0
        return found

    return loop


def _loop(stack: Array) -> list[float]:
    return [pfaffian(a) for a in stack]


def compiled() -> Iterator[Row]:
    """From compiled code, one thread"""
    import numba

    loops = {"Python": _loop, "C": _c_loop(), "Numba": numba.njit(_loop)}
    stack = random_skew(16, count=1000)
    agree([loop(stack) for loop in loops.values()], [pfaffian(stack)] * 3)
    t = race({name: partial(loop, stack) for name, loop in loops.items()})
    for name in ("C", "Numba"):
        shown = duration(t[name] / len(stack))
        yield Row(f"a loop over real 16 in {name}", shown, "our loop in Python", t["Python"] / t[name], 2)

    a, value = random_skew(1000), ctypes.c_double()
    with threadpool_limits(1):
        # PFAPACK destroys its matrix, so the time of restoring that is taken off.
        work = np.asfortranarray(a)
        restore = partial(np.copyto, work, work.copy("F"))
        t = race(
            {
                "ours": partial(loops["C"], a[None]),
                "restore": restore,
                "theirs": lambda: (restore(), skpfa_d(1000, work, value, b"U", b"P")),
            }
        )
    agree(loops["C"](a[None]), value.value)
    yield Row(
        "real 1000 from C",
        duration(t["ours"]),
        "PFAPACK's `skpfa_d`",
        (t["theirs"] - t["restore"]) / t["ours"],
        3,
    )
