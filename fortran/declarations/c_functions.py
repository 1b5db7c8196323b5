"""Declares our C functions for Fortran, from their definitions. A template calls `interfaces`.

In C, `x[]` is an array, and `*x` is one number or structure. A pointer to anything else is an address.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

_NUMBERS = {
    "int": "integer(c_int)",
    "int64_t": "integer(c_int64_t)",
    "uint64_t": "integer(c_int64_t)",
    "size_t": "integer(c_size_t)",
    "double": "real(c_double)",
    "char": "character(kind=c_char, len=1)",
}
_DEFINITION = re.compile(
    r"^(\w+) (?:WITH_ISA\()?(pfaffian_(?:interface_)?(\w+?))(?:_\$\{\w\}\$)?\)?\(([^()]*)\)\n\{", re.MULTILINE
)
_PARAMETER = re.compile(r"(const )?([\w${}]+) (\*)?(\w+)(\[\w*\])?")
_SOURCES = "".join(path.read_text() for path in Path(__file__).parents[1].glob("src/*/*.c*"))
_FUNCTIONS = {
    name: (result, symbol, listed) for result, symbol, name, listed in _DEFINITION.findall(_SOURCES)
}


def interfaces(*names: str, structures: tuple[str, ...] = (), suffix: str = "") -> str:
    """`structures` are the types that the module has too. `suffix` ends the symbols of a kernel."""
    types = _NUMBERS | {name: f"type({name})" for name in structures}
    lines = [line for name in names for line in _interface(name, types, suffix)]
    return "\n      ".join(["   interface", *lines]) + "\n   end interface"


def _interface(name: str, types: dict[str, str], suffix: str) -> Iterator[str]:
    result, symbol, listed = _FUNCTIONS[name]
    parameters = _PARAMETER.findall(listed)
    declarations = [_declaration(types, *parameter) for parameter in parameters]
    routine = "subroutine" if result == "void" else "function"
    if routine == "function":
        declarations.append(f"{types[result]} :: {name}")
    kinds = dict.fromkeys(re.findall(r"[(=](c_\w+)", "".join(declarations)))
    structures = dict.fromkeys(re.findall(r"type\((?!c_)(\w+)", "".join(declarations)))
    yield f'{routine} {name}({", ".join(x[3] for x in parameters)}) bind(c, name="{symbol}{suffix}")'
    yield from (f"   use, intrinsic :: iso_c_binding, only: {kind}" for kind in kinds)
    yield from (f"   import :: {structure}" for structure in structures)
    yield from (f"   {line}" for line in ["implicit none", *declarations])
    yield f"end {routine} {name}"


def _declaration(types: dict[str, str], const: str, c_type: str, pointer: str, name: str, array: str) -> str:
    intent = "intent(in)" if const else "intent(inout)"
    if array:
        return f"{types.get(c_type, 'type(*)')}, {intent} :: {name}(*)"
    if pointer and c_type in types:
        return f"{types[c_type]}, {intent} :: {name}"
    address = "type(c_funptr)" if f"typedef void {c_type}(" in _SOURCES else "type(c_ptr)"
    return f"{address if pointer else types[c_type]}, value, intent(in) :: {name}"
