"""Keeps Numba from loading cached code that calls the library as another release did.

Numba's cache knows only of the user's own file, and a symbol that is missing ends the process.
"""

from __future__ import annotations

import re
import zlib
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl

from .._config import __version__

# The names of the entry points in compiled code begin with this. It changes with the release, and with
# the code that calls them.
_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_STAMP = zlib.crc32(b"".join([__version__.encode(), *(file.read_bytes() for file in _SOURCES)]))
PREFIX = f"pfaffian.{_STAMP}."

_OTHER_SYMBOL = re.compile(rb"\0_?pfaffian\.(?!%d\.)[\w.]+\0" % _STAMP)
_rebuild = CompileResultCacheImpl.rebuild


def _rebuild_if_current(self: Any, context: Any, payload: Any) -> Any:
    """None is a miss, after which Numba compiles afresh."""
    _, kind, code = payload[0]
    return None if kind == "object" and _OTHER_SYMBOL.search(code[0]) else _rebuild(self, context, payload)


CompileResultCacheImpl.rebuild = _rebuild_if_current
