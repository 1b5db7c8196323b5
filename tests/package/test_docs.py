"""The examples in the manual and in the docstrings run as shown."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import pfaffian

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]


def run(text, name):
    examples = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0
    return len(examples.examples)


def marked(page):
    needs_framework = re.search(r"^>>> (import|from) (jax|numba|torch)", page.read_text(), re.MULTILINE)
    return pytest.param(page, id=page.name, marks=[pytest.mark.frameworks] if needs_framework else [])


@pytest.mark.parametrize("page", [marked(page) for page in PAGES if "```pycon" in page.read_text()])
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    for package in re.findall(
        r"^>>> (?:import|from) (jax|numba|torch|pfapack|matplotlib)", text, re.MULTILINE
    ):
        pytest.importorskip(package)
    assert run(text, page.name)


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in pfaffian.__all__
        if name not in ("NotSkewSymmetricError", "show_config", "__version__")
    ],
)
def test_docstring(name):
    assert run(getattr(pfaffian, name).__doc__, name)


def public_functions():
    for module in pfaffian, pfaffian.lowlevel, pfaffian.pfapack.pfaffian, pfaffian.pfapack.ctypes:
        for thing in (getattr(module, name) for name in module.__all__):
            members = inspect.getmembers(thing) if inspect.isclass(thing) else [("own", thing)]
            yield from (x for name, x in members if name[0] != "_" and inspect.isfunction(x))
    yield pfaffian.Updater


@pytest.mark.parametrize("function", list(public_functions()), ids=lambda function: function.__qualname__)
def test_a_docstring_lists_its_parameters(function):
    section = re.search(r"Parameters\n-+\n(.*?)(\n\n|$)", inspect.getdoc(function), re.DOTALL)
    listed = re.findall(r"^(\w[\w, ]*) :", section[1] if section else "", re.MULTILINE)
    expected = [name for name in inspect.signature(function).parameters if name != "self"]
    assert [name for line in listed for name in line.split(", ")] == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
        assert (page.parent / target).exists()
