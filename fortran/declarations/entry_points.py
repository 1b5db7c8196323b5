"""Reads the entry points and their structures from the Fortran, once that is expanded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

PREFIX = "pfaffian_interface_"

_ROUTINE = re.compile(
    r"^   (?:pure )?(?:(\S+) function|subroutine) \w+\(([\w, ]*)\) *(?:result\(\w+\) *)?"
    r"bind\(c, name=\"(\w+)\"\)(.*?)^   end ",
    re.MULTILINE | re.DOTALL,
)
_STRUCTURE = re.compile(r"type, bind\(c\), public :: (\w+)(.*?)end type", re.DOTALL)
_DECLARATION = re.compile(r"^      (\w+\(.*?\))(.*) :: (.*)", re.MULTILINE)

_C_TYPES = {
    "integer(c_int)": "int",
    "integer(c_long_long)": "long long",
    "integer(c_int64_t)": "int64_t",
    "real(c_double)": "double",
    "real(sp)": "float",
    "real(dp)": "double",
    "complex(sp)": "complex_float",
    "complex(dp)": "complex_double",
    "character(kind=c_char, len=1)": "char",
    "type(c_ptr)": "void *",
}


class Argument(NamedTuple):
    name: str
    c_type: str
    intent: str
    by_value: bool
    shape: list[str]


class EntryPoint(NamedTuple):
    """`letter` is that of its type, if it has one. A function has the C type of its `result`."""

    symbol: str
    name: str
    letter: str
    arguments: list[Argument]
    result: str | None
    source: Path


def read(source: Path) -> Iterator[EntryPoint]:
    text = re.sub(r"&\n *&?", "", source.read_text())
    for result, names, symbol, body in _ROUTINE.findall(text):
        name = symbol.removeprefix(PREFIX)
        name, letter = (name[:-2], name[-1]) if re.search("_[sdcz]$", name) else (name, "")
        declared = {argument.name: argument for argument in _declarations(body, letter)}
        arguments = [declared[name] for name in _split(names)]
        yield EntryPoint(symbol, name, letter, arguments, _c_type(result, letter) if result else None, source)


def structures(source: Path) -> dict[str, list[Argument]]:
    """The fields of each type that C shares."""
    return {name: list(_declarations(body, "")) for name, body in _STRUCTURE.findall(source.read_text())}


def _declarations(body: str, letter: str) -> Iterator[Argument]:
    for kind, attributes, entities in _DECLARATION.findall(body):
        intent = attributes.partition("intent(")[2].partition(")")[0]
        for entity in _split(entities):
            name, _, shape = entity.partition(" = ")[0].partition("(")
            yield Argument(name, _c_type(kind, letter), intent, "value" in attributes, _split(shape[:-1]))


def _c_type(kind: str, letter: str) -> str:
    """A structure has the same name in both languages."""
    kind = kind.replace("(wp)", "(sp)" if letter in ("s", "c") else "(dp)")
    return _C_TYPES.get(kind) or kind.removeprefix("type(").removesuffix(")")


def _split(text: str) -> list[str]:
    """At the commas outside all brackets."""
    items: list[str] = []
    for piece in filter(None, text.split(", ")):
        if items and items[-1].count("(") > items[-1].count(")"):
            items[-1] += ", " + piece
        else:
            items.append(piece)
    return items
