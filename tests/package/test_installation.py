"""Importing the package, alone and beside others."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from running import run_python

import pfaffian
from pfaffian import _native

pytestmark = pytest.mark.installation


def test_show_config(capsys):
    pfaffian.show_config()
    shown = dict(line.split(": ") for line in capsys.readouterr().out.splitlines()[1:])
    assert list(shown) == ["BLAS", "instruction set", "threads", "compiler"]
    assert shown["instruction set"].startswith(
        os.environ.get("PFAFFIAN_ISA", _native.available_instruction_sets[-1])
    )


@pytest.mark.parametrize("imports", ["pfaffian, scipy.linalg", "scipy.linalg, pfaffian"])
def test_beside_scipy(imports):
    run_python(f"""
import {imports}, numpy as np
r = np.random.default_rng(0).standard_normal((400, 400)) / 12
assert np.isclose(pfaffian.pfaffian(np.block([[0 * r, r], [-r.T, 0 * r]])) / scipy.linalg.det(r), 1)
""")


def test_import_leaves_no_trace():
    run_python("""
import os, sys
before = dict(os.environ)
import pfaffian
pfaffian.pfaffian([[0, 1], [-1, 0]])
assert dict(os.environ) == before
assert not {"scipy", "sympy", "mpmath", "jax", "torch", "scipy_openblas32"} & set(sys.modules)
""")


def test_the_bare_source_says_what_to_do(tmp_path):
    shutil.copytree(
        Path(pfaffian.__file__).parent, tmp_path / "pfaffian", ignore=shutil.ignore_patterns("*.so")
    )
    code = f"""
import sys
sys.path.append({str(Path(np.__file__).parents[1])!r})
try:
    import pfaffian
except ImportError as error:
    print(error)
"""
    assert "./dev setup" in run_python(code, "-S", cwd=tmp_path)
