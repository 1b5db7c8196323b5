"""Pfaffians of skew-symmetric matrices: fast, and with the right sign."""

import importlib as _importlib
from types import ModuleType as _ModuleType

from . import lowlevel
from ._bogoliubov import bloch_messiah
from ._canonical import CanonicalForm, canonical_form
from ._condition import condition
from ._config import __version__, get_include, get_library_dir, show_config
from ._errors import NotSkewSymmetricError
from ._exact import pfaffian_exact
from ._exact.multiprecision import pfaffian_mp
from ._factor import Factorization, factor
from ._inverse import cofactors, inv, schur_complement, solve
from ._minors import leading_slogpf, minors
from ._plan import Plan, analyze, selected_inv
from ._results import SlogpfResult
from ._sampling import sample_matchings, sample_points
from ._sparse.band import pfaffian_banded, slogpf_banded
from ._tridiagonal import Tridiagonalization, pfaffian_tridiagonal, tridiagonalize
from ._updater import Updater
from ._values import pfaffian, slogpf

__all__ = [
    "CanonicalForm",
    "Factorization",
    "NotSkewSymmetricError",
    "Plan",
    "SlogpfResult",
    "Tridiagonalization",
    "Updater",
    "__version__",
    "analyze",
    "bloch_messiah",
    "canonical_form",
    "cofactors",
    "condition",
    "factor",
    "get_include",
    "get_library_dir",
    "inv",
    "leading_slogpf",
    "lowlevel",
    "minors",
    "pfaffian",
    "pfaffian_banded",
    "pfaffian_exact",
    "pfaffian_mp",
    "pfaffian_tridiagonal",
    "sample_matchings",
    "sample_points",
    "schur_complement",
    "selected_inv",
    "show_config",
    "slogpf",
    "slogpf_banded",
    "solve",
    "tridiagonalize",
]


def __getattr__(name: str) -> _ModuleType:
    if name in ("jax", "pfapack", "torch"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
