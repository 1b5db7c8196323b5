"""Many sparse matrices of one pattern."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _sparse
from ._input import Uplo, accuracy_code, is_sparse, triangle
from ._native import BAD_ARGUMENT, Array
from ._results import Request, SlogpfResult


def analyze(a: Any, uplo: Uplo = None) -> Plan:
    """Order a sparsity pattern once, for many matrices that share it.

    Parameters
    ----------
    a : SciPy sparse matrix
        Every stored entry belongs to the pattern, a zero too, and so does its mirror image.
    uplo : {None, "U", "L"}
        "U" or "L" reads only that strict triangle, here and by default in the plan's matrices.

    Examples
    --------
    >>> import scipy.sparse as sp
    >>> from pfaffian import analyze
    >>> plan = analyze(sp.eye(4, k=1), uplo="U")
    >>> [float(plan.pfaffian(t * sp.eye(4, k=1))) for t in (2, 3)]
    [4.0, 9.0]
    """
    return Plan(a, uplo)


class Plan:
    """An order of elimination for a sparsity pattern, from `analyze`. Threads can share one.

    Its methods take a sparse matrix `b` whose non-zero entries lie within the pattern, or else raise
    ValueError. Their options and their accuracy are those of `pfaffian`.

    Examples
    --------
    >>> import scipy.sparse as sp
    >>> from pfaffian import Plan, analyze
    >>> plan: Plan = analyze(sp.csr_array([[0, 1], [-1, 0]]))
    >>> print(*plan.slogpf(sp.csr_array([[0, -1], [1, 0]])))
    -1.0 0.0
    """

    def __init__(self, a: Any, uplo: Uplo = None) -> None:
        _require_sparse(a, "a")
        from ._input.sparse import pattern_of

        self._uplo = triangle(uplo)
        self._pattern = pattern_of(a, self._uplo)
        self._native = _sparse.NativePlan(self._pattern, _sparse.NARROW)

    def pfaffian(
        self,
        b: Any,
        *,
        accuracy: float | None = None,
        method: str = "auto",
        uplo: Uplo = None,
        rtol: float | None = None,
        check_finite: bool = True,
        overwrite_a: bool = False,
    ) -> Any:
        """The Pfaffian of `b`."""
        return self._evaluate(b, Request(accuracy_code(accuracy), False), method, uplo, rtol, check_finite)[0]

    def slogpf(
        self,
        b: Any,
        *,
        accuracy: float | None = None,
        method: str = "auto",
        uplo: Uplo = None,
        rtol: float | None = None,
        check_finite: bool = True,
        overwrite_a: bool = False,
    ) -> SlogpfResult:
        """The sign of the Pfaffian of `b` and the logarithm of its modulus."""
        request = Request(accuracy_code(accuracy), True)
        return SlogpfResult(*self._evaluate(b, request, method, uplo, rtol, check_finite))

    def __reduce__(self) -> tuple[Any, ...]:
        # Only the pattern is stored, so that a later release is free to order it otherwise.
        pattern = self._pattern
        return _unpickled, (pattern.data, pattern.indices, pattern.indptr, self._uplo)

    def _evaluate(
        self, b: Any, request: Request, method: str, uplo: Uplo, rtol: float | None, check_finite: bool
    ) -> tuple[Any, Any]:
        from ._input.sparse import SparseMatrix, require_within

        _require_sparse(b, "b")
        if b.shape != self._pattern.shape:
            raise ValueError(f"b must have the shape {self._pattern.shape} of the pattern, not {b.shape}.")
        side = triangle(uplo) or self._uplo
        matrix = SparseMatrix(b, method, side, rtol, check_finite)
        # Rows that were left out no longer match the plan, and make the Pfaffian zero anyway.
        plan = self._native if matrix.names is None else None
        found: tuple[Any, Any] = _sparse.evaluate(matrix, request, plan)
        if not (plan and found) or np.isnan(found[0]):
            require_within(b, side, self._pattern)
        if not found:
            matrix.gives_nan(BAD_ARGUMENT)
        return found


def _require_sparse(a: object, name: str) -> None:
    if not is_sparse(a):
        raise TypeError(f"{name} must be a SciPy sparse matrix; pass scipy.sparse.csr_array({name}).")


def _unpickled(data: Array, columns: Array, starts: Array, uplo: Uplo) -> Plan:
    from scipy.sparse import csr_array

    return Plan(csr_array((data, columns, starts), (len(starts) - 1,) * 2), uplo)
