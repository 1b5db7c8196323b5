"""Many sparse matrices of one pattern."""

from __future__ import annotations

from typing import Any, cast

from numpy.typing import ArrayLike

from . import _sparse
from ._input import Uplo, accuracy_code, is_sparse, triangle
from ._native import Array
from ._results import InexactArray, Request, SlogpfResult
from ._sparse import systems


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


def selected_inv(
    a: Any,
    *,
    accuracy: float | None = None,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
    check_finite: bool = True,
) -> Any:
    """The entries of the inverse of a sparse matrix on its own pattern, without forming the others.

    Parameters
    ----------
    a : SciPy sparse matrix
        Every stored entry belongs to the pattern, and so does its mirror image. Store a zero to ask for
        another entry. SciPy drops zeros from LIL and DOK matrices and from sums.
    accuracy : float, optional
        As for `inv`. So ``a[i, j] * x[j, i]``, which is the probability of an edge, is right to `accuracy`.
    uplo : {None, "U", "L"}
        None checks that `a` is skew-symmetric. "U" or "L" reads only that strict triangle.
    rtol, atol : float, optional
        The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
    check_finite : bool
        If false, NaN or infinity gives NaN rather than an error.

    Returns
    -------
    x : scipy.sparse.csr_array
        With both triangles, and exactly skew-symmetric.

    Raises
    ------
    numpy.linalg.LinAlgError
        If `a` is exactly singular. One pass raises it for a zero pivot instead.
    MemoryError
        If the factors cannot fit. The message gives an estimate.

    Examples
    --------
    >>> import scipy.sparse as sp
    >>> from pfaffian import selected_inv
    >>> print(selected_inv(sp.diags([[2.0, 3.0, 4.0]], [1]), uplo="U").diagonal(1))
    [-0.5   0.   -0.25]
    """
    return Plan(a, uplo).selected_inv(a, accuracy=accuracy, rtol=rtol, atol=atol, check_finite=check_finite)


class Plan:
    """An order of elimination for a sparsity pattern, from `analyze`. Threads can share one.

    Its methods take a sparse matrix whose non-zero entries lie within the pattern, or else raise
    ValueError. Their results are checked like any other.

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
        atol: float = 0,
        check_finite: bool = True,
        overwrite_a: bool = False,
    ) -> Any:
        """The Pfaffian of `b`.

        Parameters
        ----------
        b : SciPy sparse matrix
        accuracy : float, optional
            The largest relative error to accept. The default is ``1e-8 * max(1, n / 1000)`` in double
            precision and 0.1 in single. `numpy.inf` makes one pass without a check.
        method : {"auto"}
            A sparse matrix has no other.
        uplo : {None, "U", "L"}
            "U" or "L" reads only that strict triangle. The default is that of `analyze`.
        rtol, atol : float, optional
            The check accepts ``max|b + b.T| <= atol + rtol * max|b|``. The defaults are ``sqrt(eps)`` and 0.
        check_finite : bool
            If false, NaN or infinity gives NaN rather than an error.
        overwrite_a : bool
            Has no effect.
        """
        return self._evaluate(
            b, Request(accuracy_code(accuracy), False), method, uplo, rtol, atol, check_finite
        )[0]

    def slogpf(
        self,
        b: Any,
        *,
        accuracy: float | None = None,
        method: str = "auto",
        uplo: Uplo = None,
        rtol: float | None = None,
        atol: float = 0,
        check_finite: bool = True,
        overwrite_a: bool = False,
    ) -> SlogpfResult:
        """The sign of the Pfaffian of `b` and the logarithm of its modulus.

        Parameters
        ----------
        b : SciPy sparse matrix
        accuracy : float, optional
            The largest relative error to accept. The default is ``1e-8 * max(1, n / 1000)`` in double
            precision and 0.1 in single. `numpy.inf` makes one pass without a check.
        method : {"auto"}
            A sparse matrix has no other.
        uplo : {None, "U", "L"}
            "U" or "L" reads only that strict triangle. The default is that of `analyze`.
        rtol, atol : float, optional
            The check accepts ``max|b + b.T| <= atol + rtol * max|b|``. The defaults are ``sqrt(eps)`` and 0.
        check_finite : bool
            If false, NaN or infinity gives NaN rather than an error.
        overwrite_a : bool
            Has no effect.
        """
        request = Request(accuracy_code(accuracy), True)
        return SlogpfResult(*self._evaluate(b, request, method, uplo, rtol, atol, check_finite))

    def solve(
        self,
        a: Any,
        b: ArrayLike,
        *,
        accuracy: float | None = None,
        uplo: Uplo = None,
        rtol: float | None = None,
        atol: float = 0,
        check_finite: bool = True,
    ) -> InexactArray:
        """The solution of ``a @ x == b``, as `pfaffian.solve` gives it.

        Parameters
        ----------
        a : SciPy sparse matrix
        b : (n,) or (n, k) array_like
        accuracy : float, optional
            The relative error to accept in each entry, with the floor and the default of `pfaffian.solve`.
        uplo : {None, "U", "L"}
            "U" or "L" reads only that strict triangle. The default is that of `analyze`.
        rtol, atol : float, optional
            The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
        check_finite : bool
            If false, NaN or infinity gives NaN rather than an error.
        """
        side = self._side(a, "a", uplo)
        return systems.solve(a, b, accuracy_code(accuracy), side, rtol, atol, check_finite, self._native)

    def selected_inv(
        self,
        a: Any,
        *,
        accuracy: float | None = None,
        uplo: Uplo = None,
        rtol: float | None = None,
        atol: float = 0,
        check_finite: bool = True,
    ) -> Any:
        """The inverse of `a` where that stores entries, as `pfaffian.selected_inv` gives it.

        Parameters
        ----------
        a : SciPy sparse matrix
        accuracy : float, optional
            The relative error to accept in each entry, with the floor and the default of `pfaffian.inv`.
        uplo : {None, "U", "L"}
            "U" or "L" reads only that strict triangle. The default is that of `analyze`.
        rtol, atol : float, optional
            The check accepts ``max|a + a.T| <= atol + rtol * max|a|``. The defaults are ``sqrt(eps)`` and 0.
        check_finite : bool
            If false, NaN or infinity gives NaN rather than an error.
        """
        from ._input.sparse import SparseMatrix, is_within, restricted

        wanted, side = accuracy_code(accuracy), self._side(a, "a", uplo)
        matrix, plan = SparseMatrix(a, "auto", side, rtol, atol, check_finite), self
        if a.format == "dia" and not is_within(a, side, self._pattern):
            # This format cannot leave out the zeros of its diagonals, so they are no error.
            matrix.require_within(self._pattern)
            plan = Plan(a, cast(Uplo, side))
        return restricted(systems.inverse_on(plan._native, matrix, wanted), a, side, plan._pattern)

    def __reduce__(self) -> tuple[Any, ...]:
        # Only the pattern is stored, so that a later release is free to order it otherwise.
        pattern = self._pattern
        return _unpickled, (pattern.data, pattern.indices, pattern.indptr, self._uplo)

    def _evaluate(
        self,
        b: Any,
        request: Request,
        method: str,
        uplo: Uplo,
        rtol: float | None,
        atol: float,
        check_finite: bool,
    ) -> tuple[Any, Any]:
        from ._input.sparse import SparseMatrix

        matrix = SparseMatrix(b, method, self._side(b, "b", uplo), rtol, atol, check_finite)
        return _sparse.evaluate(matrix, request, self._native)

    def _side(self, matrix: Any, name: str, uplo: Uplo) -> str | None:
        """The triangle to read of a matrix, which must have the shape of the pattern."""
        _require_sparse(matrix, name)
        if matrix.shape != self._pattern.shape:
            raise ValueError(
                f"{name} must have the shape {self._pattern.shape} of the pattern, not {matrix.shape}."
            )
        return triangle(uplo) or self._uplo


def _require_sparse(a: object, name: str) -> None:
    if not is_sparse(a):
        raise TypeError(f"{name} must be a SciPy sparse matrix; pass scipy.sparse.csr_array({name}).")


def _unpickled(data: Array, columns: Array, starts: Array, uplo: Uplo) -> Plan:
    from scipy.sparse import csr_array

    return Plan(csr_array((data, columns, starts), (len(starts) - 1,) * 2), uplo)
