"""How much memory this process may have.

Linux grants more than that and kills the process later, so a failing allocation is no guard.
"""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def memory_limit(process: Path = Path("/proc/self")) -> float:
    """The least of the machine's memory and the limits of the process's cgroups and their ancestors."""
    limit = math.inf
    with contextlib.suppress(AttributeError, ValueError):
        limit = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError, ValueError):
        for file in _limit_files(process):
            # No limit is a missing file, or the word "max".
            with contextlib.suppress(OSError, ValueError):
                limit = min(limit, int(file.read_text()))
    return limit


def _limit_files(process: Path) -> Iterator[Path]:
    """A group of version 2 names no controller."""
    groups: dict[str, PurePosixPath] = {}
    for line in (process / "cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        groups |= dict.fromkeys(controllers.split(","), PurePosixPath(group))
    for line in (process / "mountinfo").read_text().splitlines():
        if " - cgroup" not in line:
            continue
        _, _, _, root, mount, *_, kind, _, options = line.split()
        controller, name = ("", "memory.max") if kind == "cgroup2" else ("memory", "memory.limit_in_bytes")
        if controller in groups and (kind == "cgroup2" or "memory" in options.split(",")):
            # A container mounts only its own part of the tree.
            path = groups[controller]
            inner = path.relative_to(root) if path.is_relative_to(root) else PurePosixPath()
            yield from (Path(mount, folder, name) for folder in (inner, *inner.parents))
