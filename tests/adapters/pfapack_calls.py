"""Calls libpfaffian-compat and the libraries in the pfapack wheel alike."""

import ctypes
from pathlib import Path

import numpy as np
import pytest
from oracles import is_complex

from pfaffian import _native

folder = Path(pytest.importorskip("pfapack").__file__).parent
OURS = _native.shared_library("pfaffian-compat")
FORTRAN, C = (ctypes.CDLL(str(folder / name)) for name in ("libpfapack.so", "libcpfapack.so"))


def letter(dtype):
    return "sdcz"["fdFD".index(np.dtype(dtype).char)]


def address(x):
    return ctypes.c_void_p(x.ctypes.data) if isinstance(x, np.ndarray) else x


def fortran(library, name, dtype, *arguments):
    """With RWORK where there is one, and INFO, which it returns."""
    info = ctypes.c_int(99)
    passed = [ctypes.byref(ctypes.c_int(x)) if isinstance(x, int) else address(x) for x in arguments]
    rwork = np.zeros(100, dtype)
    library[f"{letter(dtype)}{name}_"](
        *passed, *[address(rwork)] * (is_complex(dtype) and "pf" in name), ctypes.byref(info), 1, 1
    )
    return info.value
