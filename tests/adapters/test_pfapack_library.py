"""libpfaffian-compat, call for call against the libraries in the pfapack wheel."""

import os

import mpmath
import numpy as np
import pytest
from oracles import band_storage, blocks, eps, expansion, random_skew
from pfapack_calls import FORTRAN, OURS, C, address, fortran, letter
from running import run_python

pytestmark = pytest.mark.installation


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
    for uplo, method, n, ld, lwork, info in [
        (b"A", b"P", 4, 4, 1, -1),
        (b"U", b"X", 4, 4, 1, -2),
        (b"U", b"P", -1, 4, 1, -3),
        (b"U", b"P", 4, 3, 1, -5),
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


@pytest.mark.parametrize("lwork", [0, 1])
def test_workspace_is_never_refused(dtype, lwork):
    a, pf, work = np.asfortranarray(blocks([2, 3]), dtype), np.zeros(1, dtype), np.zeros(4, dtype)
    assert fortran(OURS, "skpfa", dtype, b"U", b"H", 4, a, 4, pf, work, work, lwork) == 0
    assert pf == 6


@pytest.mark.parametrize(
    ("entries", "expected"),
    [([1000], (1, 3)), ([-25, 4], (-1, 2)), ([999], (9.99, 2)), ([0.25], (2.5, -1)), ([0], (0, 0))],
)
def test_round_numbers_stay_round(dtype, entries, expected):
    a, pf = np.asfortranarray(blocks(entries), dtype), np.zeros(2, dtype)
    assert OURS[f"skpf10_{letter(dtype)}"](len(a), address(a), address(pf), b"U", b"P") == 0
    np.testing.assert_array_equal(pf, np.array(expected, dtype))


@pytest.mark.parametrize("entry", [3e30, 7e-31])
def test_a_large_power_of_ten_costs_no_digits(dtype, entry):
    n = 200_000
    ab, pf = np.zeros((2, n), dtype, "F"), np.zeros(2, dtype)
    ab[0, 1::2] = entry
    assert OURS[f"skbpf10_{letter(dtype)}"](n, 1, address(ab), address(pf), b"U") == 0
    with mpmath.workdps(30):
        tens = n // 2 * mpmath.log10(float(ab[0, 1].real))
        power, rest = mpmath.floor(tens), mpmath.frac(tens)
    assert pf[1] == int(power)
    assert pf[0] == pytest.approx(float(10**rest), rel=max(1e-9, 2 * eps(dtype)))


@pytest.mark.parametrize(("accuracy", "is_right"), [("", True), ("inf", False), ("nonsense", True)])
def test_the_environment_sets_the_accuracy(accuracy, is_right):
    code = """
import ctypes, os, numpy as np
os.dup2(1, 2)
from pfaffian.pfapack.ctypes import skpfa_d
pf, values = ctypes.c_double(), []
for u in np.random.default_rng(0).integers(-999, 999, (9, 20, 18)):
    a = u[:, :9] @ u[:, 9:].T
    skpfa_d(20, np.asfortranarray(a - a.T, float), pf, b"U", b"P")
    values.append(pf.value)
print(not any(values))
"""
    said = run_python(code, env=os.environ | {"PFAFFIAN_ACCURACY": accuracy, "PFAFFIAN_VERBOSE": "1"})
    assert said.endswith(f"{is_right}\n")
    assert said.count("skpfa_d is served by libpfaffian-compat") == 1
    assert ("must be a positive number" in said) == (accuracy == "nonsense")
