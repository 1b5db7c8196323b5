"""Writes the C that leads to the entry points: python tables.py ENTRY_POINTS... FOLDER SUFFIXES

calls.c and calls.h   pfaffian_call_NAME(letter, ...) for each typed entry point, in the chosen instruction
                      set, and the table in which pfaffian_private looks up a name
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


def main(paths: list[str], folder: str, suffixes: list[str]) -> None:
    entries: dict[str, list[str]] = {}
    typed: dict[str, list[str]] = {}
    for path in map(Path, paths):
        entries |= (found := subroutines(path))
        if path.stem.startswith("entries_"):
            typed |= {name[1:]: arguments for name, arguments in found.items()}

    def symbols(name: str) -> list[str]:
        return [f"{name}{suffix if name[1:] in typed else ''}_" for suffix in suffixes]

    def row(name: str) -> str:
        return "{" + ", ".join(symbols(name) if name in entries else ["0"]) + "}"

    header, calls, table, forwarders = [], ['#include "base/host.h"'], [], ['#include "python_call.h"']
    for name, arguments in entries.items():
        calls += [f"void {symbol}({parameters(arguments)});" for symbol in sorted(set(symbols(name)))]
        addresses = ", ".join(f"(void *){symbol}" for symbol in symbols(name))
        table.append(f'{{"{name}", {{{addresses}}}}},')
        forwarders.append(f"FORWARD({name}, ({parameters(arguments)}), ({', '.join(arguments)}))")
    for name, arguments in typed.items():
        signature = f"void pfaffian_call_{name}(int letter, {parameters(arguments)})"
        header.append(signature + ";")
        calls += [
            signature + " {",
            f"static void (*const to[4][{len(suffixes)}])({parameters(arguments)}) =",
            "{" + ", ".join(row(letter + name) for letter in LETTERS) + "};",
            f"to[letter][pfaffian_chosen_set]({', '.join(arguments)}); }}",
        ]
    calls += ["const named_entry pfaffian_entries[] = {", *table, "{0}};"]
    for file, lines in ("calls.h", header), ("calls.c", calls), ("forwarders.c", forwarders):
        Path(folder, file).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:-2], sys.argv[-2], sys.argv[-1].split(",")[:-1])
