"""The log of long work. The compiled library calls `report`; see fortran/bindings/python_call.c."""

import logging

_LOGGER = logging.getLogger("pfaffian")


def report(n: int, bits: int, error: float) -> None:
    """A finished step of a refinement. Without bits, it is the test for an exact zero."""
    if not bits:
        _LOGGER.info("order %d: the Pfaffian is %s", n, "not zero" if error else "exactly zero")
    else:
        verdict = f"relative error {max(error, 1e-16):.0e}" if error < 1 else "no digit is sure"
        _LOGGER.info("order %d, %d bits: %s", n, bits, verdict)


def report_samples(drawn: int, count: int) -> None:
    _LOGGER.info("%d of %d samples are drawn", drawn, count)
