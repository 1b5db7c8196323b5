"""Declares the entry points for C, f2py or mypy, by the suffix of the output: write.py OUTPUT SOURCE...

Python passes the arguments in their order, and a structure as the fields that are listed below. It leaves out
every integer that is an extent of an array. It gets back what has the intent out, and a function's result.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from entry_points import Argument, EntryPoint, read, structures

FORTRAN = Path(__file__).parents[1]
CODES = re.findall(r"pf_(\w+) = (\d+)", (FORTRAN / "src/base/base.fypp").read_text())
FORMS = re.findall(r"(as_\w+) = (\d+)", (FORTRAN / "src/base/arguments.f90").read_text())
STRUCTURES = structures(FORTRAN / "src/base/arguments.f90") | structures(FORTRAN / "api/view.f90")

FIELDS = {
    "dense_input": ["layout", "rtol", "atol", "nan_passes"],
    "sparse_input": ["layout", "rtol", "atol"],
    "sparse_limits": ["widest_band", "memory", "work"],
    "request": ["method", "accuracy", "form"],
    "outcome": ["worst_error", "status", "first_bad"],
}
# These fields come from the arrays, or else are 1.
EXTENTS = {"dense_input": ["n", "count", "summands"], "sparse_input": ["n", "entries", "summands"]}

# For each type of C, those of f2py and of Python. An address is an integer to both.
TYPES = {
    "int": ("integer", "int"),
    "long long": ("integer(kind=8)", "int"),
    "void *": ("integer(kind=8)", "int"),
    "float": ("real", "float"),
    "double": ("double precision", "float"),
    "complex_float": ("complex", "Any"),
    "complex_double": ("double complex", "Any"),
    "char": ("character", "bytes"),
}

# These work in the caller's own array, which an interruption would leave half done.
WITHOUT_HOST = "entries_in_place", "entries_f77"
CHANGE_AN_UPDATER = "propose", "accept", "forget"

HEADER = """/* The entry points, which are for this project's own bindings and change without notice. */
#pragma once
#include <stdint.h>
#include "base/host.h"
#include "base/mode.h"
#ifndef Py_FORTRANOBJECT_H
typedef float _Complex complex_float;
typedef double _Complex complex_double;
#endif"""

STUB = """from typing import Any, Protocol, type_check_only
from numpy.typing import ArrayLike, NDArray
def raise_interruption() -> None: ..."""


def header(entries: list[EntryPoint]) -> Iterator[str]:
    yield HEADER
    yield from (f"enum {{ PF_{name.upper()} = {number} }};" for name, number in CODES)
    yield from (f"enum {{ {name.upper()} = {number} }};" for name, number in FORMS)
    for name, fields in STRUCTURES.items():
        yield f"typedef struct {{ {''.join(f'{x.c_type} {x.name}; ' for x in fields)}}} {name};"
    for entry in entries:
        parameters = [
            x.c_type if x.by_value else f"{'const ' * (x.intent == 'in')}{x.c_type} *"
            for x in entry.arguments
        ]
        yield f"{entry.result or 'void'} {entry.symbol}({', '.join(parameters) or 'void'});"


def signatures(entries: list[EntryPoint]) -> Iterator[str]:
    yield "python module _fortran\nusercode '''\n#include \"python_call.h\"\n'''\ninterface\nusercode '''"
    yield from (f'PyModule_AddIntConstant(m, "{name}", {number});' for name, number in CODES)
    yield "'''\nsubroutine raise_interruption()\nfortranname\ncallstatement raise_interruption()\nend"
    for entry in entries:
        arguments = _for_python(entry)
        hidden, checks = _extents(arguments)
        names = [x.name for x in arguments] + list(hidden) + ["shapes"] * bool(checks)
        yield f"subroutine {entry.letter}{entry.name}({', '.join(dict.fromkeys(names))})"
        yield f"fortranname\nthreadsafe\ncallstatement IN_DEFAULT_MODE({_call(entry, list(hidden))})"
        yield from (_declaration(x) for x in arguments if x.name not in hidden)
        for name, (array, extent) in hidden.items():
            yield f"integer(kind=8), intent(hide), depend({array}) :: {name} = {extent}"
        if checks:
            inputs = ", ".join(dict.fromkeys([x.name for x in arguments if x.intent != "out"] + list(hidden)))
            yield f"integer, intent(hide), depend({inputs}), check({' && '.join(checks)}) :: shapes = 0"
        yield "end"
    yield "end interface\nend python module _fortran"


def stubs(entries: list[EntryPoint]) -> Iterator[str]:
    """Each method of Kernels exists once for every type, with s, d, c or z before its name."""
    yield STUB
    yield from (f"{name}: int" for name, _ in CODES)
    yield from (f"def {entry.name}({_annotated(entry)}" for entry in entries if not entry.letter)
    yield "@type_check_only\nclass Kernels(Protocol):"
    yield from (f"    def {entry.name}(self, {_annotated(entry)}" for entry in entries if entry.letter == "z")


def _for_python(entry: EntryPoint) -> list[Argument]:
    arguments = []
    for x in entry.arguments:
        if x.c_type in FIELDS:
            types = {field.name: field.c_type for field in STRUCTURES[x.c_type]}
            arguments += [Argument(name, types[name], x.intent, True, []) for name in FIELDS[x.c_type]]
        elif x.name in ("block", "blocks"):
            # Python holds the memory of its updaters as a column of doubles for each.
            arguments.append(
                Argument(x.name, "double", "inout", False, ["*", "count" if x.name == "blocks" else "*"])
            )
        else:
            shape = [re.sub(r"\w+%", "", extent).replace("_c_long_long", "L") for extent in x.shape]
            arguments.append(
                x._replace(shape=shape, intent="out" if x.intent == "inout" and not shape else x.intent)
            )
    return arguments + ([Argument("answer", entry.result, "out", False, [])] if entry.result else [])


def _extents(arguments: list[Argument]) -> tuple[dict[str, tuple[str, str]], list[str]]:
    """For each hidden integer, its array and its value. Beside them, the conditions on all other extents."""
    hidden, checks = {}, []
    for x in arguments:
        for axis, extent in enumerate(x.shape if x.intent != "out" else []):
            name, actual = extent.removesuffix(" + 1"), f"shape({x.name}, {axis})"
            if name.isidentifier() and name not in hidden:
                hidden[name] = x.name, actual if name == extent else f"{actual} - 1"
            elif extent != "*":
                checks.append(f"{actual} == ({extent})")
    return hidden, checks


def _declaration(x: Argument) -> str:
    if x.c_type == "char":
        return f"character*({x.shape[0]}), intent({x.intent}, c) :: {x.name}"
    # With extents of its own, f2py would refuse an empty array.
    shape = ", ".join(x.shape if x.intent == "out" else "*" * len(x.shape))
    return f"{TYPES[x.c_type][0]}, intent({x.intent}) :: {x.name}" + (f"({shape})" if shape else "")


def _call(entry: EntryPoint, hidden: list[str]) -> str:
    """In C, which the compiler checks against the header."""
    passed, results = [], []
    for x in entry.arguments:
        if x.c_type == "outcome":
            passed.append("&found")
            results = [f"{name} = found.{name}" for name in FIELDS["outcome"]]
        elif x.c_type in FIELDS:
            fields = [f".{name} = {name if name in hidden else 1}" for name in EXTENTS.get(x.c_type, [])]
            fields += [f".{name} = {name}" for name in FIELDS[x.c_type]]
            passed.append(f"&({x.c_type}){{{', '.join(fields)}}}")
        else:
            passed.append(
                "(void *)" * (x.c_type == "void *") + "&" * (not x.by_value and not x.shape) + x.name
            )
    call = "answer = " * bool(entry.result) + f"{entry.symbol}({', '.join(passed)})"
    call = call if entry.source.stem in WITHOUT_HOST else f"hosted({call})"
    if entry.name.startswith(CHANGE_AN_UPDATER):
        call = f"alone_in({entry.arguments[0].name}, {call})"
    return "; ".join(["outcome found", call, *results]) if results else call


def _annotated(entry: EntryPoint) -> str:
    """The stub after its opening bracket."""
    arguments, parameters, results = _for_python(entry), [], []
    for x in arguments:
        kind = TYPES[x.c_type][1]
        if x.shape and x.c_type != "char":
            kind = "ArrayLike" if x.intent == "in" else "NDArray[Any]"
        if x.intent == "out":
            results.append(kind)
        elif x.name not in _extents(arguments)[0]:
            parameters.append(f"{x.name}: {kind}")
    result = f"tuple[{', '.join(results)}]" if len(results) > 1 else "".join(results) or "None"
    return f"{', '.join(parameters)}) -> {result}: ..."


if __name__ == "__main__":
    output, *sources = map(Path, sys.argv[1:])
    writer = {".h": header, ".pyf": signatures, ".pyi": stubs}[output.suffix]
    output.write_text("\n".join(writer([entry for source in sources for entry in read(source)])) + "\n")
