"""Band and sparse matrices, beside LAPACK's gbtrf and SuperLU."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.linalg
import scipy.sparse
from harness import TYPES, Row, agree, duration, peak_bytes, race
from oracles import dimers, log_dimer_count
from scipy.sparse.linalg import splu

from pfaffian import analyze, slogpf, slogpf_banded


def _band(kind: str, n: int, b: int, target: float | None) -> Row:
    rng = np.random.default_rng(0)
    ab = rng.standard_normal((b + 1, n)).astype(TYPES[kind])
    if kind == "complex":
        ab.imag = rng.standard_normal(ab.shape)
    ab[b] = 0
    general = np.zeros((3 * b + 1, n), ab.dtype, order="F")
    general[b : 2 * b] = ab[:b]
    for d in range(1, b + 1):
        general[2 * b + d, :-d] = -ab[b - d, d:]
    gbtrf = partial(scipy.linalg.get_lapack_funcs("gbtrf", (general,)), general, b, b)
    # LU loses the determinant of a long real skew band, so it confirms a short piece. The whole is
    # confirmed by elimination from the other end, which lower storage brings about.
    short = gbtrf.func(general[:, :400], b, b)[0][2 * b]
    agree(2 * slogpf_banded(ab[:, :400]).logabspf, np.log(np.abs(short)).sum())
    agree(slogpf_banded(ab), slogpf_banded(general[2 * b :], lower=True))
    t = race({"ours": partial(slogpf_banded, ab), "gbtrf": gbtrf})
    return Row(
        f"{kind} band, n = {n}, b = {b}",
        duration(t["ours"]),
        "time over `gbtrf`",
        t["ours"] / t["gbtrf"],
        target,
        True,
    )


def shuffled_board(length: int) -> scipy.sparse.csc_array:
    """The dimer matrix under a random even permutation, so that its Pfaffian stays positive."""
    half = np.random.default_rng(0).permutation(length**2)
    order = half[half]
    board = dimers(length)
    board.eliminate_zeros()
    return board[order][:, order].tocsc()


def check_board(length: int) -> None:
    agree(slogpf(shuffled_board(length)), (1, log_dimer_count(length)), 1e-10)


def _border() -> Row:
    def bordered(n: int) -> scipy.sparse.csr_array:
        upper = scipy.sparse.lil_array(scipy.sparse.eye(n, k=1))
        upper[0, 1:] = 1
        return scipy.sparse.csr_array(upper - upper.T)

    agree(slogpf(bordered(1000)), (1, np.log(500)))
    t = race({n: partial(slogpf, bordered(int(n))) for n in ("50000", "200000")})
    return Row(
        "a path with one full row, n = 200000",
        duration(t["200000"]),
        "time over n = 50000",
        t["200000"] / t["50000"],
    )


def _board(work: str, a: scipy.sparse.csc_array, target: float) -> Iterator[Row]:
    contenders = {"ours": partial(slogpf, a), "splu": partial(splu, a)}
    if a.shape[0] == 500**2:
        contenders["plan"] = partial(analyze(a).slogpf, a)
        agree(contenders["plan"](), (1, log_dimer_count(500)), 1e-10)
    t = race(contenders)
    yield Row(work, duration(t["ours"]), "`splu`", t["splu"] / t["ours"], target)
    if "plan" in t:
        yield Row(f"{work}, analysed", duration(t["plan"]), "`splu`", t["splu"] / t["plan"], 6)


def sparse() -> Iterator[Row]:
    """Band and sparse matrices, two threads"""
    for kind in TYPES:
        for n, b, target in ((10**5, 8, None), (10**6, 8, 1.5), (10**5, 100, 1.5)):
            yield _band(kind, n, b, target)
    yield _border()
    for length in (64, 256, 500):
        for order, a in ("in order", dimers(length).tocsc()), ("shuffled", shuffled_board(length)):
            a.eliminate_zeros()
            yield from _board(f"dimers on a {length} x {length} board, {order}", a, 2 if length < 500 else 3)
    yield Row(
        "dimers on a 1000 x 1000 board, shuffled",
        "",
        "GB in the whole process",
        peak_bytes("import sparse; sparse.check_board(1000)") / 1e9,
        3,
        True,
    )
