"""The Pfaffian of a matrix or of a stack."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np

from . import _errors, _exact, _native, _sparse
from ._exact.logarithm import sign_and_logarithm
from ._input import Uplo, accuracy_code, choice, is_sparse, triangle
from ._input.dense import Matrices, plain_call
from ._input.exact import as_entries, refuse_numeric_options
from ._input.integers import tails
from ._native import Array
from ._results import REAL_TYPE, Request, SlogpfResult

Method = Literal["auto", "aitken", "householder"]


def pfaffian(
    a: object,
    *,
    accuracy: float | None = None,
    method: Method = "auto",
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> Any:
    """The Pfaffian of a skew-symmetric matrix, or of each in a stack.

    Parameters
    ----------
    a : (..., n, n) array_like, or one SciPy sparse matrix
        Real or complex, with ``a.T == -a`` (no conjugation). Matrices of SymPy, mpmath and python-flint,
        and those of other objects, go to `pfaffian_exact`.
    accuracy : float, optional
        The largest relative error to accept in the Pfaffian of the entries as stored. The default is
        ``1e-8 * max(1, n / 1000)`` in double precision and 0.1 in single. A matrix in doubt is
        computed again with more digits, and a singular one gives exactly 0; a RuntimeWarning tells
        if that failed. `numpy.inf` makes one pass without a check.
    method : {"auto", "aitken", "householder"}
        "auto" is blocked elimination with partial pivoting, guarded against growth. "aitken" uses
        full pivoting throughout, and "householder" uses reflections. This chooses the first pass.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric and uses its upper triangle. "U" or "L" reads only
        that strict triangle.
    rtol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The default is ``sqrt(eps)``.
    atol : float
        Lets a matrix pass that is no more than rounding noise, as where a gap closes.
    check_finite : bool
        If false, a matrix with NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Allows `a` to be destroyed, which saves the copy of a large contiguous matrix. A sparse
        one never is.

    Returns
    -------
    (...) scalar or ndarray
        Of the floating-point type of `a`. A value beyond its range becomes a signed infinity or
        zero, with a RuntimeWarning; `slogpf` has no such limit.

    Raises
    ------
    NotSkewSymmetricError, ValueError, numpy.linalg.LinAlgError
        If `a` is not skew-symmetric, not finite, or not square.

    Examples
    --------
    >>> from pfaffian import pfaffian
    >>> float(pfaffian([[0, -3], [3, 0]]))
    -3.0
    """
    return _evaluate(a, False, accuracy, method, uplo, rtol, atol, check_finite, overwrite_a)[0]


def slogpf(
    a: object,
    *,
    accuracy: float | None = None,
    method: Method = "auto",
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
    overwrite_a: bool = False,
) -> SlogpfResult:
    """The sign of the Pfaffian and the natural logarithm of its modulus.

    Parameters
    ----------
    a : (..., n, n) array_like, or one SciPy sparse matrix
        Real or complex, with ``a.T == -a`` (no conjugation).
    accuracy : float, optional
        The largest relative error to accept. The default is ``1e-8 * max(1, n / 1000)`` in double
        precision and 0.1 in single. `numpy.inf` makes one pass without a check.
    method : {"auto", "aitken", "householder"}
        The first pass: elimination with partial or with full pivoting, or reflections.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.
    overwrite_a : bool
        Allows `a` to be destroyed, which saves the copy of a large contiguous matrix.

    Returns
    -------
    sign : (...) scalar or ndarray
        1 or -1, or of modulus 1 for complex input. 0 if the Pfaffian is zero.
    logabspf : (...) scalar or ndarray
        Real; ``-inf`` if the Pfaffian is zero. Exact entries give doubles, except that long floats and
        balls give their own kind. Symbols and residues are refused.

    Examples
    --------
    >>> from pfaffian import slogpf
    >>> sign, logabspf = slogpf([[0, -1e300], [1e300, 0]])
    >>> print(sign, round(logabspf, 2))
    -1.0 690.78
    """
    return SlogpfResult(*_evaluate(a, True, accuracy, method, uplo, rtol, atol, check_finite, overwrite_a))


def _evaluate(
    given: Any,
    logarithmic: bool,
    accuracy: float | None,
    method: str,
    uplo: Uplo,
    rtol: float | None,
    atol: float,
    check_finite: bool,
    overwrite_a: bool,
) -> tuple[Any, Any]:
    """Sends each kind of matrix its way. Returns the value, or the sign and the logarithm."""
    code = _native.AUTO if method == "auto" else choice("method", method, _native.METHODS)
    wanted = 0.0 if accuracy is None else accuracy_code(accuracy)
    is_plain = type(given) is np.ndarray and uplo is None and rtol is None and not atol and not overwrite_a
    if is_plain and (call := plain_call(given.dtype, given.shape, given.strides)):
        kernels, by_rows, layout, tolerance, number, real = call
        value, logabs, worst_error, status, _ = kernels.value(
            layout, tolerance, 0, False, given.T if by_rows else given, code, wanted, logarithmic
        )
        if status or worst_error:
            Matrices(given, uplo, rtol, atol, check_finite, False).complain(status, 0, worst_error)
        return number(value), real(logabs) if logarithmic else None

    if type(given) is not np.ndarray or given.dtype.kind not in "fc":
        if is_sparse(given):
            from ._input.sparse import SparseMatrix

            matrix = SparseMatrix(given, method, uplo, rtol, atol, check_finite)
            return _sparse.evaluate(matrix, Request(wanted, logarithmic))
        entries = as_entries(given, triangle(uplo))
        if entries.dtype.kind == "O":
            refuse_numeric_options(rtol, atol, method)
            return _evaluate_exactly(given, entries, triangle(uplo), logarithmic)
        given, lost = entries, tails(given, entries)
    else:
        lost = []

    a = Matrices(given, uplo, rtol, atol, check_finite, overwrite_a)
    a.tails = lost
    if lost or given.ndim > 2 or not a.n:
        return _evaluate_stack(a, code, wanted, logarithmic)
    passed, expendable = a.for_fortran(given)
    if expendable:
        (value,), (logabs,), worst_error, status, _ = a.kernels.values_in_place(
            *passed, code, wanted, logarithmic
        )
    else:
        value, logabs, worst_error, status, _ = a.kernels.value(*passed, code, wanted, logarithmic)
    a.complain(status, 0, worst_error)
    return a.dtype.type(value), REAL_TYPE[a.dtype].type(logabs) if logarithmic else None


def _evaluate_exactly(given: Any, entries: Array, side: str | None, logarithmic: bool) -> tuple[Any, Any]:
    value = _exact.pfaffians(given, entries, side)
    return sign_and_logarithm(value, getattr(given, "domain", None)) if logarithmic else (value, None)


def _evaluate_stack(a: Matrices, method: int, accuracy: float, logarithmic: bool) -> tuple[Any, Any]:
    shape = a.array.shape[:-2]
    if a.n == 0:
        return np.ones(shape, a.dtype)[()], np.zeros(shape, REAL_TYPE[a.dtype])[()]
    # Only within one native call is every matrix checked before any is destroyed.
    a.overwrite = a.overwrite and a.is_contiguous()
    count, worst, worst_error = math.prod(shape), _native.SUCCESS, 0.0
    values, logs = np.empty(count, a.dtype), np.empty(count, REAL_TYPE[a.dtype])
    for start, stop, given, expendable in a.blocks():
        kernel = a.kernels.values_in_place if expendable else a.kernels.values
        found, logabs, error, status, first_bad = kernel(*given, method, accuracy, logarithmic)
        if status > _native.OUT_OF_RANGE:
            a.complain(status, start + first_bad - 1)
        if stop - start == count:
            values, logs = found, logabs
        else:
            values[start:stop], logs[start:stop] = found, logabs
        worst, worst_error = max(worst, status), max(worst_error, error)
    _errors.report(worst, worst_error)
    return values.reshape(shape)[()], logs.reshape(shape)[()] if logarithmic else None
