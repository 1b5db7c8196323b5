"""Loads the compiled library, in the best variant for this processor."""

from __future__ import annotations

import importlib
import importlib.util
import os
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

# NumPy's own BLAS must load before the environment is changed for ours.
import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._fortran import Kernels

Array = NDArray[Any]

_MODULES = {"baseline": "pfaffian._fortran", "avx2": "pfaffian._fortran_avx2"}


def _import_baseline() -> Any:
    if importlib.util.find_spec(_MODULES["baseline"]) is None:
        raise ImportError(
            f"{os.path.dirname(__file__)} is the source of pfaffian, without its compiled part. "
            "Run ./dev setup there and use .venv/bin/python, or run 'pip install .' and then "
            "start Python from another folder."
        )
    # Idle OpenBLAS workers spin, and would take the cores from NumPy's. It reads this once, on load.
    setting = "OPENBLAS_THREAD_TIMEOUT"
    ours = setting not in os.environ
    os.environ.setdefault(setting, "18")
    try:
        return importlib.import_module(_MODULES["baseline"])
    finally:
        if ours:
            del os.environ[setting]


available_instruction_sets = ["baseline"]
if _import_baseline().has_avx2() and importlib.util.find_spec(_MODULES["avx2"]):
    available_instruction_sets.append("avx2")

instruction_set = os.environ.get("PFAFFIAN_ISA") or available_instruction_sets[-1]
if instruction_set not in available_instruction_sets:
    raise ImportError(
        f"PFAFFIAN_ISA is {instruction_set!r}, but this machine has only {available_instruction_sets}."
    )

if TYPE_CHECKING:
    from . import _fortran as library
else:
    library = importlib.import_module(_MODULES[instruction_set])
library.prepare_blas()


def _with_prefix(letter: str) -> Kernels:
    routines = {name[1:]: routine for name, routine in vars(library).items() if name[0] == letter}
    return cast("Kernels", SimpleNamespace(**routines))


KERNELS: dict[np.dtype[Any], Kernels] = {
    np.dtype(np.float32): _with_prefix("s"),
    np.dtype(np.float64): _with_prefix("d"),
    np.dtype(np.complex64): _with_prefix("c"),
    np.dtype(np.complex128): _with_prefix("z"),
}


def constant(name: str) -> int:
    """A code of fortran/src/base/base.f90, or another constant of the library."""
    if (number := library.constant(name.ljust(20))) < 0:
        raise KeyError(name)
    return number


# Up to this order an elimination calls no BLAS, so threads go across a stack instead.
SMALL_ORDER = constant("small_order")

METHODS = {name: constant(name) for name in ("auto", "aitken", "householder")}
SUCCESS = constant("success")
OUT_OF_RANGE = constant("out_of_range")
NOT_FINITE = constant("not_finite")
NO_MEMORY = constant("no_memory")
NOT_SKEW = constant("not_skew")
SINGULAR = constant("singular")
INTERRUPTED = constant("interrupted")
NO_CONVERGENCE = constant("no_convergence")


def thread_count() -> int:
    """As many as our BLAS uses, which follows OMP_NUM_THREADS and threadpoolctl."""
    if count := library.blas_threads():
        return count
    requested = os.environ.get("OMP_NUM_THREADS", "").split(",")[0]
    if requested.isdigit() and int(requested) > 0:
        return int(requested)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


__all__ = ["library"]
