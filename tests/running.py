"""How tests are run."""

import subprocess
import sys

import pytest


def slow(*values):
    """A case of a parametrized test that ./dev test leaves out."""
    return pytest.param(*values, marks=pytest.mark.slow)


def run_python(code, *options, **keywords):
    done = subprocess.run(
        [sys.executable, *options, "-c", code], capture_output=True, text=True, timeout=300, **keywords
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
