"""Writes the C that leads to the entry points: python tables.py ENTRY_POINTS... FOLDER

calls.c and calls.h   pfaffian_call_NAME(letter, ...) for each typed entry point, and the
                      table in which pfaffian_private looks up a name
forwarders.c          every entry point under its Fortran name, for the f2py module

Fortran passes everything by address, so the number of arguments is all there is to know.
"""

import re
import sys
from pathlib import Path

LETTERS = "sdcz"


def subroutines(path: Path) -> dict[str, list[str]]:
    found = {}
    pattern = r"^subroutine (\w+)\(([^)]*)\)(.*?)^end"
    for name, arguments, body in re.findall(pattern, path.read_text(), re.MULTILINE | re.DOTALL):
        # The lengths of strings follow the other arguments.
        strings = re.findall(r"\w+", " ".join(re.findall(r"character.*::(.*)", body)))
        found[name] = re.findall(r"\w+", arguments) + [f"{string}_length" for string in strings]
    return found


def parameters(arguments: list[str]) -> str:
    return ", ".join(f"const void *{argument}" for argument in arguments) or "void"


def main(paths: list[str], folder: str) -> None:
    entries: dict[str, list[str]] = {}
    typed: dict[str, list[str]] = {}
    for path in map(Path, paths):
        entries |= (found := subroutines(path))
        if path.stem.startswith("entries_"):
            typed |= {name[1:]: arguments for name, arguments in found.items()}

    def row(name: str) -> str:
        return f"{name}_" if name in entries else "0"

    header, calls, table, forwarders = [], ['#include "base/host.h"'], [], ['#include "python_call.h"']
    for name, arguments in entries.items():
        calls.append(f"void {name}_({parameters(arguments)});")
        table.append(f'{{"{name}", (void *){name}_}},')
        forwarders.append(f"FORWARD({name}, ({parameters(arguments)}), ({', '.join(arguments)}))")
    for name, arguments in typed.items():
        signature = f"void pfaffian_call_{name}(int letter, {parameters(arguments)})"
        header.append(signature + ";")
        calls += [
            signature + " {",
            f"static void (*const to[4])({parameters(arguments)}) =",
            "{" + ", ".join(row(letter + name) for letter in LETTERS) + "};",
            f"to[letter]({', '.join(arguments)}); }}",
        ]
    calls += ["const named_entry pfaffian_entries[] = {", *table, "{0}};"]
    for file, lines in ("calls.h", header), ("calls.c", calls), ("forwarders.c", forwarders):
        Path(folder, file).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:-1], sys.argv[-1])
