"""Every example runs, small, and passes the check that it carries."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracles import blocks, expansion, random_skew

EXAMPLES = Path(__file__).parents[2] / "examples"
SMALL = {
    "aztec_diamond": ["--order", "22"],
    "dask_stack": ["--chunks", "3"],
    "kitaev_chain": ["--samples", "1"],
    "spin_glass": ["--length", "20"],
    "variational_monte_carlo": ["--sweeps", "200"],
}


def marked(script):
    marks = [pytest.mark.frameworks] if "jax" in script.stem else []
    return pytest.param(script, SMALL.get(script.stem, []), id=script.stem, marks=marks)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "options"),
    [
        *map(marked, sorted(EXAMPLES.glob("*.py"))),
        (EXAMPLES / "spin_glass.py", ["--periodic", "--length", "4"]),
    ],
)
def test_example(script, options, tmp_path):
    source = script.read_text()
    for package in ("matplotlib", "distributed", "networkx", "jax"):
        if package in source:
            pytest.importorskip(package)
    command = [sys.executable, script, *options]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": "Agg"},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert (tmp_path / f"{script.stem}.png").exists() == ("matplotlib" in source)


@pytest.mark.parametrize(
    "a", [random_skew(n, complex) for n in (0, 1, 2, 5, 8)] + [blocks([1, 0, 2]), blocks([1, 2])[::-1, ::-1]]
)
def test_the_elimination_to_read(a):
    before = a.copy()
    assert runpy.run_path(EXAMPLES / "elimination.py")["simple_pfaffian"](a) == pytest.approx(expansion(a))
    np.testing.assert_array_equal(a, before)
