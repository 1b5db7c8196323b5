"""The modules of pfapack, on this library: write ``pfaffian.pfapack`` where ``pfapack`` stood.

docs/from-pfapack.md says what differs.
"""

from . import ctypes, exceptions, pfaffian

__all__ = ["ctypes", "exceptions", "pfaffian"]
