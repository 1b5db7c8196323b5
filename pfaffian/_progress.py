"""What the compiled library calls during long work; see fortran/bindings/host.c."""

from __future__ import annotations

import logging
import threading

_LOGGER = logging.getLogger("pfaffian")


class _ThreadState(threading.local):
    # Only the main thread sees Ctrl-C. One that helps with a stack learns of it through this.
    abandoned: threading.Event | None = None


this_thread = _ThreadState()


def check() -> None:
    if this_thread.abandoned and this_thread.abandoned.is_set():
        raise InterruptedError


def report(n: int, bits: int, error: float) -> None:
    """A finished step of a refinement. Without bits, it is the test for an exact zero."""
    check()
    if not bits:
        _LOGGER.info("order %d: the Pfaffian is %s", n, "not zero" if error else "exactly zero")
    else:
        verdict = f"relative error {max(error, 1e-16):.0e}" if error < 1 else "no digit is sure"
        _LOGGER.info("order %d, %d bits: %s", n, bits, verdict)
