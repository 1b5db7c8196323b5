"""libpfaffian-compat, call for call against the libraries in the pfapack wheel."""

import ctypes
from pathlib import Path

import numpy as np
import pytest
from oracles import band_storage, eps, expansion, is_complex, random_skew

from pfaffian import _native

pytestmark = pytest.mark.installation

folder = Path(pytest.importorskip("pfapack").__file__).parent
OURS = _native.shared_library("pfaffian-compat")
FORTRAN, C = (ctypes.CDLL(str(folder / name)) for name in ("libpfapack.so", "libcpfapack.so"))


def letter(dtype):
    return "sdcz"["fdFD".index(np.dtype(dtype).char)]


def address(x):
    return ctypes.c_void_p(x.ctypes.data) if isinstance(x, np.ndarray) else x


def fortran(library, name, dtype, *arguments):
    """With RWORK where there is one, and INFO, which it returns."""
    info = ctypes.c_int(99)
    passed = [ctypes.byref(ctypes.c_int(x)) if isinstance(x, int) else address(x) for x in arguments]
    rwork = np.zeros(100, dtype)
    library[f"{letter(dtype)}{name}_"](
        *passed, *[address(rwork)] * is_complex(dtype), ctypes.byref(info), 1, 1
    )
    return info.value


def assert_same(found, theirs, matrix, suffix):
    tolerance = 2e3 * eps(matrix.dtype)
    np.testing.assert_allclose(found, theirs, rtol=tolerance)
    value = found[0] * 10.0 ** found[1].real if suffix == "10" else found[0]
    np.testing.assert_allclose(value, expansion(matrix), rtol=tolerance)


@pytest.mark.parametrize("suffix", ["a", "10"])
@pytest.mark.parametrize("n", [0, 5, 6, 8])
@pytest.mark.parametrize(("uplo", "method"), [(b"U", b"P"), (b"l", b"p"), (b"Upper", b"H"), (b"L", b"H")])
def test_dense(dtype, suffix, n, uplo, method):
    matrix, results = 30 * random_skew(n, dtype), np.zeros((4, 2), dtype)
    unread = np.tri(n, dtype=bool) if uplo[:1] == b"U" else np.tri(n, dtype=bool).T
    for library, c_library, (by_fortran, by_c) in [(OURS, OURS, results[:2]), (FORTRAN, C, results[2:])]:
        a, work = np.full((n + 2, n), 7, dtype, "F"), np.zeros(1, dtype)
        a[:n] = np.where(unread, 7, matrix)
        packed = a[:n].copy("F")
        arguments = (
            library,
            "skpf" + suffix,
            dtype,
            uplo,
            method,
            n,
            a,
            n + 2,
            by_fortran,
            np.zeros(n, np.intc),
        )
        assert fortran(*arguments, work, -1) == 0
        # PFAPACK's own answer is too small for an empty matrix.
        work = np.zeros(max(int(work[0].real), int(library is FORTRAN)), dtype)
        assert fortran(*arguments, work, len(work)) == 0
        assert (
            c_library[f"skpf{suffix}_{letter(dtype)}"](n, address(packed), address(by_c), uplo, method) == 0
        )
        assert library is FORTRAN or ((a[:n][unread] == 7).all() and (a[n:] == 7).all())
    assert_same(results[0], results[2], matrix, suffix)
    assert_same(results[1], results[3], matrix, suffix)


@pytest.mark.parametrize("suffix", ["a", "10"])
@pytest.mark.parametrize(("n", "b"), [(0, 1), (5, 2), (6, 1), (6, 2), (8, 3)])
@pytest.mark.parametrize("uplo", [b"U", b"L"])
def test_bands(dtype, suffix, n, b, uplo):
    matrix, results = np.triu(np.tril(30 * random_skew(n, dtype), b), -b), np.zeros((4, 2), dtype)
    for library, c_library, (by_fortran, by_c) in [(OURS, OURS, results[:2]), (FORTRAN, C, results[2:])]:
        packed = np.asfortranarray(band_storage(matrix, b, uplo == b"L"))
        ab, work = np.asfortranarray(np.pad(packed, ((0, 2), (0, 0)))), np.zeros(3 * n, dtype)
        assert fortran(library, "skbpf" + suffix, dtype, uplo, n, b, ab, b + 3, by_fortran, work) == 0
        assert c_library[f"skbpf{suffix}_{letter(dtype)}"](n, b, address(packed), address(by_c), uplo) == 0
    assert_same(results[0], results[2], matrix, suffix)
    assert_same(results[1], results[3], matrix, suffix)


@pytest.mark.parametrize("suffix", ["a", "10"])
def test_bad_arguments(dtype, suffix):
    a, pf, work = np.zeros((4, 4), dtype), np.zeros(2, dtype), np.zeros(20, dtype)
    least = 4 if is_complex(dtype) else 7
    for uplo, method, n, ld, lwork, info in [
        (b"A", b"P", 4, 4, 1, -1),
        (b"U", b"X", 4, 4, 1, -2),
        (b"U", b"P", -1, 4, 1, -3),
        (b"U", b"P", 4, 3, 1, -5),
        (b"U", b"P", 4, 4, 0, -9),
        (b"U", b"H", 4, 4, least - 1, -9),
        (b"U", b"H", 4, 4, least, 0),
    ]:
        for library in OURS, FORTRAN:
            assert (
                fortran(library, "skpf" + suffix, dtype, uplo, method, n, a, ld, pf, work, work, lwork)
                == info
            )
    for uplo, n, b, ld, info in [
        (b"A", 4, 1, 2, -1),
        (b"U", -1, 1, 2, -2),
        (b"U", 4, -1, 2, -3),
        (b"U", 4, 1, 1, -5),
    ]:
        for library in OURS, FORTRAN:
            assert fortran(library, "skbpf" + suffix, dtype, uplo, n, b, a, ld, pf, work) == info
    a, pf = address(a), address(pf)
    for name, good, bad in [
        ("skpf", [4, a, pf, b"U", b"P"], [-1, None, None, b"X", b"X"]),
        ("skbpf", [4, 1, a, pf, b"U"], [-1, -1, None, None, b"X"]),
    ]:
        for k in range(5):
            for library in OURS, C:
                assert library[f"{name}{suffix}_{letter(dtype)}"](*good[:k], bad[k], *good[k + 1 :]) == -1 - k
