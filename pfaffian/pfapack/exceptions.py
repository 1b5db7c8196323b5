"""The exceptions of `pfapack.exceptions`."""

__all__ = ["ComputationError", "InvalidDimensionError", "InvalidParameterError", "PFAPACKError"]


class PFAPACKError(Exception):
    """Any error of `pfaffian.pfapack.ctypes`."""


class InvalidDimensionError(PFAPACKError):
    """The matrix is not square, or of odd order."""


class InvalidParameterError(PFAPACKError):
    """`uplo` or `method` is none of the letters allowed."""


class ComputationError(PFAPACKError):
    """Never raised here; it exists for code that catches it."""
