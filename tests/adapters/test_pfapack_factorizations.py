"""The factorizations of libpfaffian-compat: each rebuilds its matrix, and is stored as by pfapack."""

import numpy as np
import pytest
from oracles import blocks, eps, expansion, random_skew
from pfapack_calls import FORTRAN, OURS, C, address, fortran, letter
from running import slow

pytestmark = [pytest.mark.installation, pytest.mark.kernels]
each_triangle = pytest.mark.parametrize("uplo", [b"U", b"L"])
each_mode = pytest.mark.parametrize("mode", [b"N", b"P"])


def call(library, name, matrix, uplo, mode):
    """Returns the triangle that was used, INFO, and IPIV or else E and TAU."""
    n, dtype = len(matrix), matrix.dtype
    unread = ~np.tri(n, dtype=bool) if uplo == b"L" else np.tri(n, k=-1, dtype=bool)
    a, work = np.full((n + 1, n), 7, dtype, "F"), np.zeros(64 * n + 1, dtype)
    a[:n] = np.where(unread, 7, matrix)
    results = [np.zeros(n, np.intc)]
    if "d" in name:
        results = [np.zeros(max(n - 1, 0), own) for own in (matrix.real.dtype, dtype)]
    workspace = [work, len(work)] * ("2" not in name)
    info = fortran(library, name, dtype, uplo, mode, n, a, n + 1, *results, *workspace)
    assert (a[:n][unread] == 7).all()
    assert (a[n] == 7).all()
    return np.where(unread, 0, a[:n]), info, *results


def as_lower(uplo, *arrays):
    return [np.flip(x) if uplo == b"U" else x for x in arrays]


def assert_near(found, expected, dtype):
    np.testing.assert_allclose(found, expected, atol=40 * (1 + len(found)) ** 1.5 * eps(dtype))


@each_triangle
@each_mode
@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 9, 50, 67, 300, slow(1100)])
def test_elimination_rebuilds_the_matrix(dtype, uplo, mode, n):
    n += n % 2 * (mode == b"P")
    matrix = random_skew(n, dtype)
    packed, info, pivots = call(OURS, "sktrf", matrix, uplo, mode)
    assert info == 0
    matrix, packed, pivots = as_lower(uplo, matrix, packed, n + 1 - pivots if uplo == b"U" else pivots)
    order = np.arange(n)
    for k, p in enumerate(pivots - 1):
        order[[k, p]] = order[[p, k]]
    if mode == b"N":
        lower = np.eye(n) + np.roll(np.tril(packed, -2), 1, 1)
        half = lower @ (packed - np.tril(packed, -2)) @ lower.T
    else:
        # Each step took away v u^T - u v^T, where u holds the multipliers and v is the column beside them.
        u = (np.tril(packed, -2) + np.eye(n, k=-1))[:, ::2]
        v = np.tril(packed - packed.T, 1)[:, 1::2]
        half = v @ u.T
    assert_near(half - half.T, matrix[np.ix_(order, order)], dtype)


STRUCTURED = {
    "random": random_skew(12),
    "equal entries": np.tri(8).T - np.tri(8),
    "ladder": np.kron(np.eye(2), blocks([1, 1])) + np.kron(blocks([1]), np.eye(4)),
    "separate blocks": blocks([1, 2, 3]),
    "singular": blocks([1, 0, 3, 0]),
}


@each_triangle
@each_mode
@pytest.mark.parametrize("name", ["sktrf", "sktf2"])
@pytest.mark.parametrize("kind", STRUCTURED)
def test_elimination_is_stored_as_by_pfapack(dtype, uplo, mode, name, kind):
    matrix = random_skew(12, dtype) if kind == "random" else STRUCTURED[kind].astype(dtype)
    found, expected = (call(library, name, matrix, uplo, mode) for library in (OURS, FORTRAN))
    assert found[1] == expected[1]
    np.testing.assert_array_equal(found[2], expected[2])
    assert_near(found[0], expected[0], dtype)


@each_triangle
@each_mode
@pytest.mark.parametrize("name", ["sktrd", "sktd2"])
@pytest.mark.parametrize("n", [0, 1, 2, 5, 8, 70])
def test_reflections(dtype, uplo, mode, name, n):
    n += n % 2 * (mode == b"P")
    matrix, kept = random_skew(n, dtype), slice(None, None, 2 if mode == b"P" else 1)
    packed, info, e, taus = call(OURS, name, matrix, uplo, mode)
    assert info == 0
    if n < 10:
        _, _, their_e, their_taus = call(FORTRAN, name, matrix, uplo, mode)
        assert_near(np.r_[e[kept], taus[kept]], np.r_[their_e[kept], their_taus[kept]], dtype)

    reduced, packed, e, taus = as_lower(uplo, matrix.astype(complex), packed, e, taus)
    for k in range(n - 1)[kept]:
        v = np.r_[np.zeros(k + 1), 1, packed[k + 2 :, k]]
        reflection = np.eye(n) - taus[k] * np.outer(v, v.conj())
        reduced = reflection.conj().T @ reduced @ reflection.conj()
    assert_near(np.tril(reduced)[:, :-1][:, kept], np.diag(e, -1)[:n, :-1][:, kept], dtype)
    np.testing.assert_array_equal(packed.diagonal(-1)[kept], e[kept])


@each_triangle
def test_from_c(dtype, uplo):
    matrix = random_skew(6, dtype)
    for name, kind in ("sktrf", np.intc), ("sktrd", dtype):
        results = []
        for library in OURS, C:
            a, extra = matrix.copy("F"), np.zeros(6, kind)
            function = library[f"{name}_{letter(dtype)}"]
            good, bad = [6, address(a), address(extra), uplo, b"N"], [-1, None, None, b"X", b"X"]
            assert [function(*good[:k], bad[k], *good[k + 1 :]) for k in range(5)] == [-1, -2, -3, -4, -5]
            assert function(*good) == 0
            results.append(np.vstack([a, extra]))
        assert_near(*results, dtype)


def test_the_pivots_give_the_sign(dtype):
    matrix = random_skew(8, dtype)
    packed, _, pivots = call(OURS, "sktrf", matrix, b"U", b"P")
    sign = (-1) ** np.count_nonzero(pivots != np.arange(1, 9))
    assert sign * packed.diagonal(1)[::2].prod() == pytest.approx(expansion(matrix), rel=1e3 * eps(dtype))


@pytest.mark.parametrize("name", ["sktrf", "sktrd"])
def test_bad_arguments_and_queries(dtype, name):
    a, work = random_skew(4, dtype), np.zeros(9, dtype)
    results = [work.copy()] * (1 + (name == "sktrd"))
    for uplo, mode, n, ld, info in [
        (b"X", b"N", 4, 4, -1),
        (b"U", b"X", 4, 4, -2),
        (b"U", b"N", -1, 4, -3),
        (b"U", b"P", 3, 4, -3),
        (b"U", b"N", 4, 3, -5),
        (b"U", b"N", 4, 4, 0),
    ]:
        assert fortran(OURS, name, dtype, uplo, mode, n, a, ld, *results, work, -1) == info
    assert work[0].real >= 1
    np.testing.assert_array_equal(a, random_skew(4, dtype))
    assert fortran(OURS, name, dtype, b"U", b"N", 4, a, 4, *results, work, 0) == 0
