"""A folder uses only those listed before it, as the map in docs/contributing.md says."""

import ast
import re
from pathlib import Path

import pytest

import pfaffian

FORTRAN = Path(__file__).parents[2] / "fortran"
FORTRAN_LAYERS = [
    "f77",
    "base",
    "kernels",
    "routing",
    "dense",
    "derived",
    "sparse",
    "storages",
    "long",
    "driver",
    "entries",
    "api",
    "compat",
    "bindings",
]

PACKAGE = Path(pfaffian.__file__).parent
ADAPTERS = ["lowlevel", "pfapack", "jax", "torch", "_numba"]
PYTHON_LAYERS = [
    ["_fortran", "_native", "_errors", "_results", "_progress", "_stacks", "_updater_pickles"],
    ["_input"],
    ["_sparse"],
    ["_exact"],
]


def fortran_modules(statement, path):
    """Without the letter of the type."""
    names = re.findall(
        rf"^ *{statement} (pfaffian(?:_[a-z]\w*|\b(?!_)))", path.read_text(), re.MULTILINE | re.IGNORECASE
    )
    return {re.sub(r"_[sdcz]?$", "", name.lower()) for name in names}


def test_fortran():
    files = [
        path
        for path in FORTRAN.rglob("*.f*")
        if path.parent.name != "tests" and path.stem[-2:] not in (".c", ".h") and ".pyf" not in path.name
    ]
    layer = {path: FORTRAN_LAYERS.index(path.parent.name) for path in files}
    home = {name: path for path in files for name in fortran_modules("module", path)}
    uses = [(path, home[name]) for path in files for name in fortran_modules("use", path)]
    assert uses
    assert [(user, used) for user, used in uses if layer[used] > layer[user]] == []


def python_layer(name):
    """After the listed layers come the public families, and then the adapters."""
    listed = [k for k, names in enumerate(PYTHON_LAYERS) if name in names]
    return listed[0] if listed else len(PYTHON_LAYERS) + (name in ADAPTERS)


def imported_parts(path):
    folders = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            start = [*folders[: len(folders) + 1 - node.level], *filter(None, [node.module])]
            yield from ([*start, alias.name][0].split(".")[0] for alias in node.names)


@pytest.mark.parametrize(
    "path", sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}), ids=lambda path: path.stem
)
def test_python(path):
    home = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    own = python_layer(home)
    assert [
        name for name in set(imported_parts(path)) - {home} if python_layer(name) > own or name in ADAPTERS
    ] == []
