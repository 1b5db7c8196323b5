"""How tests are run."""

import subprocess
import sys
import sysconfig

import numpy as np
import pytest

IS_FREE_THREADED = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))


def slow(*values):
    """A case of a parametrized test that ./dev test leaves out."""
    return pytest.param(*values, marks=pytest.mark.slow)


def with_long_double(*values):
    """A case that needs a long double with more digits than a double, which Apple's arm64 lacks."""
    is_double = np.dtype(np.longdouble).itemsize == 8
    return pytest.param(*values, marks=pytest.mark.skipif(is_double, reason="long double is double here"))


def run_python(code, *options, **keywords):
    done = subprocess.run(
        [sys.executable, *options, "-c", code], capture_output=True, text=True, timeout=300, **keywords
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
