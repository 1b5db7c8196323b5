"""Exact samples of point processes and of perfect matchings."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _native, _progress, _sparse, _stacks
from ._input import Uplo
from ._input.compressed import in_doubles
from ._input.dense import Matrices
from ._native import KERNELS, Array


def sample_points(
    kernel: ArrayLike,
    size: int | None = None,
    *,
    rng: Any = None,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
) -> tuple[Array, Any]:
    """Draw from a Pfaffian point process, at the cost of one Pfaffian for each sample.

    Parameters
    ----------
    kernel : (n, n) array_like
        Rows 2i and 2i + 1 belong to point i. The chance that a set is among the points is the Pfaffian of
        its rows.
    size : int, optional
        The number of samples. Without it there is one, and the results lack their first axis.
    rng : optional
        Whatever `numpy.random.default_rng` takes. One seed gives the same samples on any number of threads.
    uplo : {None, "U", "L"}
    rtol, atol : float, optional
        These three are as for `pfaffian`.

    Returns
    -------
    points : (size, n // 2) ndarray of bool
    log_probability : (size,) ndarray
        Of exactly these points.

    Raises
    ------
    ValueError
        If a draw meets a chance outside 0 and 1, beyond rounding.

    Examples
    --------
    >>> from pfaffian import sample_points
    >>> sample_points([[0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]])[0]
    array([ True, False])
    """
    matrix = Matrices(kernel, uplo, rtol, atol, True, False, stacks=False)
    if matrix.n % 2:
        raise ValueError(f"kernel must have two rows for each point, but its order is {matrix.n}.")
    given, _ = matrix.for_fortran(matrix.array)

    def draw(uniforms: Array) -> tuple[Array, Array]:
        logs, outside, status, point = matrix.kernels.points(*given, uniforms.T)
        if status == _native.NOT_POSITIVE:
            raise ValueError(
                f"The chance of point {point - 1}, given those before it, lies {outside:.2g} outside "
                "0 and 1. So this is no kernel of a point process."
            )
        matrix.complain(status)
        return uniforms, logs

    return _samples(draw, size, rng, matrix.n // 2, bool, matrix.n**3 // 4000)


def sample_matchings(
    a: Any,
    size: int | None = None,
    *,
    rng: Any = None,
    uplo: Uplo = None,
    rtol: float | None = None,
    atol: float = 0,
) -> tuple[Array, Any]:
    """Draw perfect matchings, each in proportion to its term in the Pfaffian.

    The probability of every sample is checked against its term over `slogpf`. Digits are added as needed,
    and a RuntimeWarning tells if that failed.

    Parameters
    ----------
    a : (n, n) array_like, or a SciPy sparse matrix
        All terms of its Pfaffian have one sign or phase, as for a Kasteleyn matrix.
    size : int, optional
        The number of samples. Without it there is one, and the results lack their first axis.
    rng : optional
        Whatever `numpy.random.default_rng` takes. One seed gives the same samples on any number of threads.
    uplo : {None, "U", "L"}
    rtol, atol : float, optional
        These three are as for `pfaffian`.

    Returns
    -------
    partners : (size, n) ndarray of int
        Row i is paired with ``partners[..., i]``.
    log_probability : (size,) ndarray

    Raises
    ------
    numpy.linalg.LinAlgError
        If there is no perfect matching.
    ValueError
        If a draw meets a negative chance.

    Examples
    --------
    >>> from pfaffian import sample_matchings
    >>> sample_matchings([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0]], uplo="U")[0]
    array([1, 0, 3, 2])
    """
    matrix = in_doubles(a, uplo, rtol, atol)

    def draw(uniforms: Array) -> tuple[Array, Array]:
        partners, logs, worst_error, status, _ = KERNELS[matrix.dtype].matchings(
            *matrix.given, 0, _sparse.MEMORY, _sparse.WORK, uniforms.T
        )
        matrix.judge(status)
        if status == _native.SINGULAR:
            raise np.linalg.LinAlgError("The graph of a has no perfect matching.")
        if status == _native.NOT_POSITIVE:
            raise ValueError(
                "A chance is negative, so the signs of a are not Kasteleyn's: all terms of its Pfaffian must "
                "have one sign. examples/planar_matchings.py orients a planar graph."
            )
        if status == _native.NO_CONVERGENCE:
            raise np.linalg.LinAlgError("The limit on digits or work came before a matching could be drawn.")
        _errors.report(status, worst_error, "The probability of a sample")
        return partners.T, logs

    return _samples(draw, size, rng, matrix.n, np.intp, len(matrix.given[-1]))


def _samples(
    draw: Callable[[Array], tuple[Array, Array]],
    size: int | None,
    rng: Any,
    width: int,
    dtype: type,
    work: int,
) -> tuple[Array, Any]:
    """In pieces, which bound the memory of the uniform numbers and the time between two reports.

    A sample counts as at least `work` bytes, so that a piece takes some tenths of a second or more.
    """
    generator = np.random.default_rng(rng)
    if size is None and width:
        # Pieces would cost a small matrix as much as its draw.
        samples, logs = draw(generator.random((1, width)))
        return samples[0].astype(dtype), logs[0]
    count = 1 if size is None else operator.index(size)
    if count < 0:
        raise ValueError(f"size must be None or a non-negative integer, not {size!r}.")
    # One sample stands in for none, so that the matrix is still judged.
    samples = np.empty((max(count, 1), width), dtype)
    logs = np.zeros(len(samples))
    for start, stop in _stacks.pieces(len(logs) if width else 0, max(8 * width, work)):
        samples[start:stop], logs[start:stop] = draw(generator.random((stop - start, width)))
        if stop - start < count:
            _progress.report_samples(stop, count)
    return (samples[0], logs[0]) if size is None else (samples[:count], logs[:count])
