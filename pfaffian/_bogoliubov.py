"""The canonical basis of a Hartree-Fock-Bogoliubov state."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _errors
from ._canonical import unsettled_form
from ._input import as_array, require_finite, tolerance, working_type
from ._input.dense import Matrices
from ._native import Array
from ._results import REAL_TYPE


def bloch_messiah(
    u: ArrayLike, v: ArrayLike, *, rtol: float | None = None
) -> tuple[Array, Array, Array, Array]:
    """Decompose a Bogoliubov transformation: ``u == d @ u_bar @ c`` and ``v == d.conj() @ v_bar @ c``.

    Parameters
    ----------
    u, v : (..., n, n) array_like
        Column k holds the quasiparticle that ``sum(u[l, k] c+[l] + v[l, k] c[l])`` creates.
    rtol : float, optional
        The error to accept in any entry of ``u^H u + v^H v == 1`` and ``u^T v + v^T u == 0``. The default is
        ``sqrt(eps)``. The decomposition itself needs no tolerance.

    Returns
    -------
    d, u_bar, v_bar, c : (..., n, n) ndarray
        `d` and `c` are unitary, and real for real input. `u_bar` is real and diagonal. `v_bar` is real, with
        a block ``[[0, v], [-v, 0]]`` for each pair of levels, and descends from full pairs to empty ones. An
        odd number parity puts a single 1 first, and a level that is left over is empty and last.

    Examples
    --------
    >>> from pfaffian import bloch_messiah
    >>> d, u_bar, v_bar, c = bloch_messiah([[0.6, 0], [0, 0.6]], [[0, -0.8], [0.8, 0]])
    >>> print(v_bar[0].round(12))
    [0.  0.8]
    """
    u, v = as_array(u, "u"), as_array(v, "v")
    dtype = np.result_type(working_type(u.dtype, "u"), working_type(v.dtype, "v"))
    if u.shape != v.shape or u.ndim < 2 or u.shape[-1] != u.shape[-2]:
        raise np.linalg.LinAlgError(f"u and v must be square and of one shape, not {u.shape} and {v.shape}.")
    require_finite(u, "u")
    require_finite(v, "v")
    u, v, allowed = u.astype(dtype), v.astype(dtype), tolerance(rtol, dtype)
    d, c = np.empty_like(u), np.empty_like(u)
    u_bar, v_bar = np.zeros((2, *u.shape), REAL_TYPE[dtype])
    for k in np.ndindex(u.shape[:-2]):
        _require_bogoliubov(u[k], v[k], allowed, k)
        d[k] = _canonical_basis(u[k], v[k], u_bar[k], v_bar[k])
        c[k] = u_bar[k].diagonal()[:, None] * d[k].conj().T @ u[k] + (d[k] @ v_bar[k]).T @ v[k]
    return d, u_bar, v_bar, c


def _require_bogoliubov(u: Array, v: Array, allowed: float, place: tuple[int, ...]) -> None:
    with np.errstate(all="ignore"):
        norms, anomalous = u.conj().T @ u + v.conj().T @ v - np.eye(len(u)), u.T @ v
        for law, defects in {
            "u^H u + v^H v == 1": norms,
            "u^T v + v^T u == 0": anomalous + anomalous.T,
        }.items():
            if not (worst := abs(defects).max(initial=0)) <= allowed:
                where = f" at {_errors.entry(place, 'u')}" if place else ""
                raise ValueError(
                    f"u and v are no Bogoliubov transformation{where}: {law} fails by {worst:.1e}. "
                    "Each column must be a quasiparticle; if the entries are only coarse, raise rtol."
                )


def _canonical_basis(u: Array, v: Array, u_bar: Array, v_bar: Array) -> Array:
    """Fills `u_bar` and `v_bar`, which are zero before.

    The density loses every small v, and the pairing tensor cannot tell v from u. So the density only parts
    the fuller levels from the emptier ones. In each part, their quotient has the values u / v or v / u.
    """
    occupations, levels = np.linalg.eigh(v.conj() @ v.T)
    # The widest gap near 1 / 2 parts no pair.
    emptier = int(np.diff(np.r_[0, occupations, 1].clip(0.25, 0.75)).argmax())
    fuller, pairing = len(u) - emptier, levels.conj().T @ v.conj() @ u.T @ levels.conj()
    low, high = slice(emptier), slice(emptier, None)
    (tangents, empty), (cotangents, full) = (
        unsettled_form(Matrices(quotient, "U", None, 0, True, False))
        for quotient in (pairing[low, low] / (1 - occupations[low]), pairing[high, high] / occupations[high])
    )
    # Reversed, the fullest come first, and each pair needs its order back.
    order = np.r_[np.arange(fuller - fuller % 2, fuller), np.arange(fuller - fuller % 2)[::-1] ^ 1]
    u_pairs, v_pairs = (
        np.r_[cotangents[::-1], np.ones_like(tangents)],
        np.r_[np.ones_like(cotangents), tangents],
    )
    first, lengths = fuller % 2 + 2 * np.arange(len(u_pairs)), np.hypot(u_pairs, v_pairs)
    u_bar[first, first] = u_bar[first + 1, first + 1] = u_pairs / lengths
    v_bar[first, first + 1], v_bar[first + 1, first] = v_pairs / lengths, -v_pairs / lengths
    if fuller % 2:
        v_bar[0, 0] = 1
    if emptier % 2:
        u_bar[-1, -1] = 1
    return np.hstack([levels[:, high] @ full[:, order], levels[:, low] @ empty])
