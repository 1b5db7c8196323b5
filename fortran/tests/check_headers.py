"""Checks entries.h against the Fortran entry points, as gfortran declares them for C.

check_headers.py BUILD_FOLDER FORTRAN_FOLDER
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

build, fortran = map(Path, sys.argv[1:])
search = [f"-I{folder}" for folder in {module.parent for module in build.rglob("pfaffian_*.mod")}]
sources = [
    *build.glob("fortran/src/entries_*.f90"),
    *fortran.glob("src/entries/*.f90"),
    fortran / "src/base/arguments.f90",
]
scratch = tempfile.TemporaryDirectory()
declared = subprocess.check_output(
    ["gfortran", "-fsyntax-only", "-fc-prototypes", f"-J{scratch.name}", *search, *sources], text=True
)

declared = re.sub(r" */\*.*?\*/ *", "", declared)
prototypes = set(re.findall(r"^\w+ pfaffian_interface_\w+ ?\(.*\);$", declared, re.MULTILINE))
# To gfortran, an address that comes back is an address like any other.
header = (build / "fortran/src/entries.h").read_text().replace("void * *", "void *")
assert len(prototypes) == header.count(" pfaffian_interface_") > 100

# A second declaration of a function must agree with the first. Structures are compared field by field.
program = [
    "#include <stddef.h>",
    header.replace("#pragma once", ""),
    *re.findall(r"^#define __GFORTRAN_\w+ \w+ _Complex", declared, re.MULTILINE),
]
program += [re.sub(r"\blong\b", "long long", prototype) for prototype in prototypes]
bodies = dict(re.findall(r"typedef struct (\w+) \{(.*?)\}", declared, re.DOTALL))
for name in re.findall(r"bind\(c\), public :: (\w+)", sources[-1].read_text()):
    body = bodies[name]
    program.append(f"struct fortran_{name} {{{body}}};")
    for kind, field in re.findall(r"(\w+) (\w+);", body):
        same_place = f"offsetof({name}, {field}) == offsetof(struct fortran_{name}, {field})"
        program.append(
            f'_Static_assert({same_place} && _Generic(({name}){{0}}.{field}, {kind}: 1), "{name}.{field}");'
        )
subprocess.run(
    ["cc", "-fsyntax-only", "-Werror", f"-I{build}/fortran/src", f"-I{fortran}/src", "-xc", "-"],
    input="\n".join(program),
    text=True,
    check=True,
)
