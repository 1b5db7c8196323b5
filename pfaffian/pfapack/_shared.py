"""What the two modules of functions share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NoReturn

from .._values import Method

METHODS: dict[str, Method] = {"P": "auto", "H": "householder"}


def refuse_name(module: str, name: str, advice: Mapping[str, str]) -> NoReturn:
    """An ImportError, because ``from ... import`` would replace the message of an AttributeError."""
    if name in advice:
        raise ImportError(f"{module} has no {name}; use {advice[name]}.")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")
