"""Installs Fortran module files, for Meson: install_modules.py BUILD_FOLDER FOLDER PATTERN"""

import os
import shutil
import sys
from pathlib import Path

build, folder, pattern = sys.argv[1:]
destination = Path(os.environ["MESON_INSTALL_DESTDIR_PREFIX"], folder)
if Path(folder).is_absolute():
    destination = Path(os.environ.get("DESTDIR", "") + folder)
destination.mkdir(parents=True, exist_ok=True)
for module in Path(build).rglob(pattern):
    shutil.copy(module, destination)
