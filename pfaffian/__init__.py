"""Pfaffians of skew-symmetric matrices: fast, and with the right sign."""

from . import lowlevel
from ._config import __version__, show_config
from ._errors import NotSkewSymmetricError
from ._exact import pfaffian_exact
from ._factor import factor
from ._tridiagonal import pfaffian_tridiagonal, tridiagonalize
from ._values import pfaffian, slogpf

__all__ = [
    "NotSkewSymmetricError",
    "__version__",
    "factor",
    "lowlevel",
    "pfaffian",
    "pfaffian_exact",
    "pfaffian_tridiagonal",
    "show_config",
    "slogpf",
    "tridiagonalize",
]
