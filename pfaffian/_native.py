"""Loads the compiled library."""

from __future__ import annotations

import ctypes
import importlib
import importlib.util
import os
import sys
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

# NumPy's own BLAS must load before the environment is changed for ours.
import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._fortran import Kernels

Array = NDArray[Any]

_MODULE = "pfaffian._fortran"


def _import() -> Any:
    if importlib.util.find_spec(_MODULE) is None:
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
        return importlib.import_module(_MODULE)
    finally:
        if ours:
            del os.environ[setting]


if TYPE_CHECKING:
    from . import _fortran as library
else:
    library = _import()
library.prepare_blas()

compiler, blas, instruction_set, _sets = library.describe_build().decode().splitlines()
available_instruction_sets = _sets.split()
if (_forced := os.environ.get("PFAFFIAN_ISA")) and _forced not in available_instruction_sets:
    raise ImportError(f"PFAFFIAN_ISA is {_forced!r}, but this machine has only {available_instruction_sets}.")


def _with_prefix(letter: str) -> Kernels:
    routines = {name[1:]: routine for name, routine in vars(library).items() if name[0] == letter}
    return cast("Kernels", SimpleNamespace(**routines))


KERNELS: dict[np.dtype[Any], Kernels] = {
    np.dtype(np.float32): _with_prefix("s"),
    np.dtype(np.float64): _with_prefix("d"),
    np.dtype(np.complex64): _with_prefix("c"),
    np.dtype(np.complex128): _with_prefix("z"),
}


folder = os.path.dirname(os.path.abspath(library.__file__))


def shared_library(name: str) -> ctypes.CDLL:
    suffix = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
    return ctypes.CDLL(os.path.join(folder, f"lib{name}.{suffix}"))


# The codes of fortran/src/base/base.fypp.
METHODS = {"auto": library.auto, "aitken": library.aitken, "householder": library.householder}
AUTO = library.auto
SUCCESS = library.success
OUT_OF_RANGE = library.out_of_range
NOT_FINITE = library.not_finite
BAD_ARGUMENT = library.bad_argument
NO_MEMORY = library.no_memory
NOT_SKEW = library.not_skew
SINGULAR = library.singular
INTERRUPTED = library.interrupted
NO_CONVERGENCE = library.no_convergence
INACCURATE = library.inaccurate
NO_PROPOSAL = library.no_proposal
NOT_POSITIVE = library.not_positive

thread_count = library.thread_count

__all__ = ["library"]
