"""pfaffian.h, called through ctypes with the types that the header declares."""

import ctypes
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from oracles import (
    assert_slog,
    aztec_diamond,
    band_storage,
    congruent,
    dilute_move,
    eps,
    expansion,
    random,
    random_skew,
    rational_pfaffian,
)

import pfaffian
from pfaffian import _native

pytestmark = pytest.mark.installation

HEADER = re.sub(r"/\*.*?\*/", "", Path(pfaffian.get_include(), "pfaffian.h").read_text(), flags=re.DOTALL)
CODES = {name: int(number) for name, number in re.findall(r"PFAFFIAN_(\w+) = (\d+)", HEADER)}
DECLARED = dict(re.findall(r"(pfaffian_\w+)\(([^)]*)\);", HEADER))
LIBRARY = _native.shared_library("pfaffian")
SCALARS = {"int": ctypes.c_int, "char": ctypes.c_char, "size_t": ctypes.c_size_t, "double": ctypes.c_double}
ORDERS = [CODES["ROW_MAJOR"], CODES["COLUMN_MAJOR"]]


def call(name, dtype, *arguments):
    name = f"pfaffian_{name}" + (f"_{'sdcz'['fdFD'.index(np.dtype(dtype).char)]}" if dtype else "")
    kinds = [ctypes.c_void_p if "*" in x else SCALARS[x.split()[0]] for x in DECLARED[name].split(",")]
    passed = [x.ctypes.data if isinstance(x, np.ndarray) else x for x in arguments]
    return ctypes.CFUNCTYPE(ctypes.c_int, *kinds)((name, LIBRARY))(*passed)


def stored(a, order, gap):
    """A copy among NaN, and its leading dimension."""
    lines = a if order == CODES["ROW_MAJOR"] else a.swapaxes(-1, -2)
    space = np.full((*lines.shape[:-1], lines.shape[-1] + gap), np.nan, a.dtype)
    inside = space[..., : lines.shape[-1]]
    inside[...] = lines
    return inside if order == CODES["ROW_MAJOR"] else inside.swapaxes(-1, -2), space.shape[-1]


def triangle(a, uplo):
    read = {b"A": True, b"U": ~np.tri(a.shape[-1], dtype=bool), b"l": np.tri(a.shape[-1], k=-1, dtype=bool)}
    return np.where(read[uplo], a, np.nan).astype(a.dtype)


def outputs(dtype, count=1):
    return np.zeros(count, dtype), np.zeros(count, np.finfo(dtype).dtype)


def assert_close(found, expected):
    assert np.abs(found - expected).max(initial=0) <= 3e3 * eps(found.dtype) * np.abs(expected).max(initial=0)


every_storage = pytest.mark.parametrize(("order", "gap"), [(x, gap) for x in ORDERS for gap in (0, 3)])


@every_storage
@pytest.mark.parametrize("uplo", [b"A", b"U", b"l"])
@pytest.mark.parametrize("n", [0, 3, 6, 8])
def test_values(dtype, order, gap, uplo, n):
    stack = random_skew(n, dtype, stack=(11,))
    expected = np.array([expansion(a) for a in stack])
    a, ld = stored(triangle(stack, uplo), order, gap)
    before = a.copy()
    for method in range(3):
        for name, count, more in [("", 1, ()), ("_stack", 11, (ld * n, 11))]:
            (pf, _), (sign, logabs) = outputs(dtype, count), outputs(dtype, count)
            assert call("value" + name, dtype, order, uplo, n, a, ld, *more, method, 0, pf) == 0
            assert call("slog" + name, dtype, order, uplo, n, a, ld, *more, method, np.inf, sign, logabs) == 0
            assert_close(pf, expected[:count])
            assert_close(sign * np.exp(logabs), expected[:count])
    np.testing.assert_array_equal(a, before)


@every_storage
def test_large_matrices_and_long_stacks(order, gap):
    matrix, *expected = congruent(302, complex, 1)
    (a, ld), found = stored(matrix, order, gap), outputs(complex)
    assert call("slog", complex, order, b"A", 302, a, ld, 0, 0, *found) == 0
    assert_slog(found, *expected, 1e-9)
    scales, pf = random(20_000), np.zeros(20_000)
    a, ld = stored(scales[:, None, None] * random_skew(6), order, gap)
    assert call("value_stack", float, order, b"A", 6, a, ld, 6 * ld, len(pf), 0, 0, pf) == 0
    np.testing.assert_allclose(pf, scales**3 * expansion(random_skew(6)), rtol=1e-12)


@every_storage
@pytest.mark.parametrize("uplo", [b"U", b"L"])
@pytest.mark.parametrize(("n", "b"), [(0, 2), (4, 0), (5, 2), (6, 1), (6, 9), (8, 3), (10, 2)])
def test_bands(dtype, order, gap, uplo, n, b):
    matrix = np.triu(np.tril(random_skew(n, dtype), b), -b)
    ab, ld = stored(band_storage(matrix + np.diag(np.full(n, np.nan, dtype)), b, uplo == b"L"), order, gap)
    (pf, _), (sign, logabs) = outputs(dtype), outputs(dtype)
    assert call("value_band", dtype, order, uplo, n, b, ab, ld, 0, pf) == 0
    assert call("slog_band", dtype, order, uplo, n, b, ab, ld, 0, sign, logabs) == 0
    assert_close(np.append(pf, sign * np.exp(logabs)), expansion(matrix))


@pytest.mark.parametrize("uplo", [b"A", b"U", b"l"])
@pytest.mark.parametrize("n", [0, 2, 5, 10])
def test_sparse_matrices(dtype, uplo, n):
    present = np.triu(random((n, n), seed=n) > -0.5)
    matrix = random_skew(n, dtype) * (present | present.T)
    # Each entry comes as two halves, and the columns come backwards.
    rows, columns = np.nonzero(triangle(matrix, uplo)[:, ::-1])
    rows, columns = np.repeat(rows, 2), np.repeat(n - 1 - columns, 2).astype(np.intc)
    starts = np.searchsorted(rows, range(n + 1)).astype(np.intc)
    given = uplo, n, starts, columns, triangle(matrix, uplo)[rows, columns] / 2
    (pf, _), (sign, logabs) = outputs(dtype), outputs(dtype)
    assert call("value_sparse", dtype, *given, 0, pf) == 0
    assert call("slog_sparse", dtype, *given, 0, sign, logabs) == 0
    assert_close(np.append(pf, sign * np.exp(logabs)), expansion(matrix))


@pytest.mark.parametrize(
    ("starts", "columns", "entries", "status"),
    [
        ([1, 1, 2], [1, 0], [3, -3], "BAD_ARGUMENT"),
        ([0, 2, 1], [1, 0], [3, -3], "BAD_ARGUMENT"),
        ([0, 1, -2], [1, 0], [3, -3], "BAD_ARGUMENT"),
        ([0, 1, 2], [2, 0], [3, -3], "BAD_ARGUMENT"),
        ([0, 1, 2], [1, -1], [3, -3], "BAD_ARGUMENT"),
        ([0, 1, 2], None, [3, -3], "BAD_ARGUMENT"),
        (None, [1, 0], [3, -3], "BAD_ARGUMENT"),
        ([0, 1, 2], [1, 0], [3, 3], "NOT_SKEW"),
        ([0, 1, 2], [1, 0], [3, np.inf], "NOT_FINITE"),
    ],
)
def test_bad_sparse_matrices(starts, columns, entries, status):
    indices, pf = [x and np.array(x, np.intc) for x in (starts, columns)], np.zeros(1)
    assert call("value_sparse", float, b"A", 2, *indices, np.array(entries, float), 0, pf) == CODES[status]
    assert np.isnan(pf[0])


def test_the_accuracy_is_kept_or_reported():
    matrix, log = aztec_diamond(36)
    a, found = matrix.toarray(), outputs(float)
    assert call("slog", float, ORDERS[0], b"A", len(a), a, len(a), 0, 1e-12, *found) == 0
    assert_slog(found, 1, log, 1e-12)
    a = np.subtract.outer(range(20), range(20)) ** 3.0
    assert call("slog", float, ORDERS[0], b"A", 20, a, 20, 0, 0, *found) == 0
    assert found == (0, -np.inf)
    a = random_skew(6)
    assert call("value", float, ORDERS[0], b"A", 6, a, 6, 0, 1e-30, found[0]) == CODES["INACCURATE"]
    assert_close(found[0], expansion(a))
    assert call("value", float, ORDERS[0], b"A", 6, 1e200 * a, 6, 0, 0, found[0]) == CODES["OUT_OF_RANGE"]
    assert found[0] == np.inf * expansion(a)


@every_storage
@pytest.mark.parametrize("uplo", [b"A", b"U", b"l"])
@pytest.mark.parametrize("n", [0, 6, 40])
def test_factors_inverse_and_solve(dtype, order, gap, uplo, n):
    matrix, sides = random_skew(n, dtype), random((n, 3), dtype)
    given, pivots = triangle(matrix, uplo), np.zeros(n, np.intc)
    (a, ld), (f, _) = stored(given, order, gap), stored(given, order, gap)
    assert call("factor", dtype, order, uplo, n, f, ld, 0, f, ld, pivots) == 0
    perm, lower, d = np.arange(n), np.tril(f, -1) + np.eye(n, dtype=dtype), np.triu(f)
    for k, other in enumerate(pivots):
        perm[[k, other]] = perm[[other, k]]
    assert_close(lower @ (d - d.T) @ lower.T, matrix[perm][:, perm])
    for name, arguments in [("solve", (uplo, n, a, ld)), ("solve_factored", (n, f, ld, pivots))]:
        b, ldb = stored(sides, order, gap)
        assert call(name, dtype, order, *arguments, 3, b, ldb) == 0
        assert_close(b, np.linalg.solve(matrix, sides))
    assert call("inverse", dtype, order, uplo, n, a, ld, a, ld) == 0
    assert_close(a, np.linalg.inv(matrix))


@every_storage
def test_updater(dtype, order, gap):
    matrix, u, twin = random_skew(6, dtype), ctypes.c_void_p(), ctypes.c_void_p()
    (a, ld), (number, logabs) = stored(matrix, order, gap), outputs(dtype)
    assert call("updater_create", dtype, order, b"A", 6, a, ld, ctypes.byref(u)) == 0
    assert call("updater_copy", None, u, ctypes.byref(twin)) == 0
    for step, rows in enumerate([[2], [5, 0], [0], [1, 4, 3]]):
        before, change = expansion(matrix), random_skew(6, dtype, step + 1)
        matrix[rows], matrix[:, rows] = change[rows], change[:, rows]
        how = ("_rows", len(rows), np.array(rows, np.intc)) if len(rows) > 1 else ("", rows[0])
        assert call("updater_propose" + how[0], dtype, u, *how[1:], matrix[rows], number) == 0
        assert_close(number, expansion(matrix) / before)
        assert call("updater_accept", None, u) == 0
    assert call("updater_accept", None, u) == CODES["NO_PROPOSAL"]
    assert call("updater_propose", dtype, u, 1, np.zeros(6, dtype), number) == 0
    assert call("updater_accept", None, u) == CODES["SINGULAR"]
    assert call("updater_propose", dtype, u, 6, matrix, number) == CODES["BAD_ARGUMENT"]
    assert (
        call("updater_slog", "F" if dtype is np.float64 else "d", u, *outputs(complex))
        == CODES["BAD_ARGUMENT"]
    )
    assert call("updater_slog", dtype, u, number, logabs) == 0
    assert_close(number * np.exp(logabs), expansion(matrix))
    for name, walker, expected in [("inverse", u, np.linalg.inv(matrix)), ("matrix", twin, a.copy())]:
        assert call("updater_" + name, dtype, walker, order, a, ld) == 0
        assert_close(a, expected)
        call("updater_free", None, walker)


@every_storage
@pytest.mark.kernels
@pytest.mark.parametrize("n", [2, 6, 30, 94, 270])
def test_moves_on_the_callers_own_inverse(n, dtype, order, gap):
    a, ratio = random_skew(n, dtype), np.zeros(1, dtype)
    x, ld = stored(pfaffian.inv(a), order, gap)
    for step, i in enumerate([0, n - 1, n // 2, n - 2]):
        row, before = random(n, dtype, step + 1), pfaffian.slogpf(a.astype(complex))
        a[i], a[:, i] = row, -row
        a[i, i], row[i] = 0, np.nan
        after, inverse = pfaffian.slogpf(a.astype(complex)), np.linalg.inv(a.astype(complex))
        assert call("inverse_ratio", dtype, order, n, x, ld, i, row, ratio) == 0
        expected = after.sign / before.sign * np.exp(after.logabspf - before.logabspf)
        assert ratio[0] == pytest.approx(expected, rel=10 * eps(dtype) ** 0.5)
        assert call("inverse_update", dtype, order, n, x, ld, i, row) == 0
        assert abs(x - inverse).max() < 10 * eps(dtype) ** 0.5 * abs(inverse).max()
        np.testing.assert_array_equal(x, -x.T)
    assert np.isnan(x.base).sum() == n * gap


@pytest.mark.parametrize("n", [4, 30, 200])
def test_a_refused_move_leaves_the_callers_inverse_alone(n, dtype):
    a, ratio = random_skew(n, dtype), np.zeros(1, dtype)
    x, good = pfaffian.inv(a), {"order": ORDERS[0], "n": n, "ld": n, "i": 2, "row": a[2]}
    for change, status in [
        ({"row": 0 * a[1]}, "SINGULAR"),
        ({"row": a[1]}, "SINGULAR"),
        ({"row": 3 * a[1] - a[3]}, "SINGULAR"),
        ({"row": np.finfo(dtype).smallest_subnormal * a[2] * 100}, "SINGULAR"),
        ({"row": np.where(np.arange(n) == 1, np.nan, a[2])}, "NOT_FINITE"),
        *(
            (bad, "BAD_ARGUMENT")
            for bad in [{"i": -1}, {"i": n}, {"ld": n - 1}, {"n": n - 1}, {"order": 0}, {"row": None}]
        ),
    ]:
        order, size, ld, i, row = (good | change).values()
        assert call("inverse_update", dtype, order, size, x, ld, i, row) == CODES[status]
        np.testing.assert_array_equal(x, pfaffian.inv(a))
        if status != "SINGULAR":
            assert call("inverse_ratio", dtype, order, size, x, ld, i, row, ratio) == CODES[status]
            assert np.isnan(ratio[0])


def test_the_logarithm_of_an_updater_is_checked():
    (a, row), u, found = dilute_move(), ctypes.c_void_p(), outputs(float)
    assert call("updater_create", float, ORDERS[0], b"A", 20, a, 20, ctypes.byref(u)) == 0
    assert call("updater_propose", float, u, 16, row, found[0]) == call("updater_accept", None, u) == 0
    assert call("updater_slog", float, u, *found) == 0
    call("updater_free", None, u)
    assert_slog(found, 1, -62, 1e-8)


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"order": 0}, "BAD_ARGUMENT"),
        ({"uplo": b"X"}, "BAD_ARGUMENT"),
        ({"uplo": b"\0"}, "BAD_ARGUMENT"),
        ({"n": -2}, "BAD_ARGUMENT"),
        ({"ld": 3}, "BAD_ARGUMENT"),
        ({"a": None}, "BAD_ARGUMENT"),
        ({"a": np.ones((4, 4))}, "NOT_SKEW"),
        ({"a": np.full((4, 4), np.inf)}, "NOT_FINITE"),
    ],
)
def test_errors_are_returned(change, status):
    matrix = ({"order": ORDERS[0], "uplo": b"A", "n": 4, "a": random_skew(4), "ld": 4} | change).values()
    (pf, logabs), x, u = outputs(float), np.ones((4, 4)), ctypes.c_void_p(1)
    for name, others in {
        "slog": (0, 0, pf, logabs),
        "value_stack": (0, 16, 0, 0, x[0].repeat(4)),
        "factor": (0, x, 4, np.zeros(4, np.intc)),
        "inverse": (x, 4),
        "solve": (4, x, 4),
        "updater_create": (ctypes.byref(u),),
    }.items():
        assert call(name, float, *matrix, *others) == CODES[status]
    assert np.isnan([pf, logabs]).all() and (x == 1).all() and not u


def test_a_singular_matrix_survives_its_inversion():
    a = np.subtract.outer(range(4), range(4)) * 1.0
    assert call("inverse", float, ORDERS[0], b"A", 4, a, 4, a, 4) == CODES["SINGULAR"]
    np.testing.assert_array_equal(a, np.subtract.outer(range(4), range(4)))


@pytest.mark.skipif(not (shutil.which("nm") and LIBRARY._name.endswith(".so")), reason="reads ELF with nm")
def test_only_public_symbols_are_exported():
    listing = subprocess.check_output(["nm", "-D", "--defined-only", LIBRARY._name], text=True)
    exported = {line.split()[-1] for line in listing.splitlines() if "pfaffian_interface_" not in line}
    assert exported == {*DECLARED, "pfaffianf_", "zpfaffianf_", "pfaffianh_", "zpfaffianh_"}


@every_storage
@pytest.mark.parametrize("n", [0, 6, 8])
def test_the_inverse_with_the_logarithm(dtype, order, gap, n):
    x = np.arange(1.0, n + 1) + 40
    matrix = ((x - x[:, None]) / (x + x[:, None])).astype(dtype)
    (a, ld), (inverse, _), found = stored(matrix, order, gap), stored(matrix, order, gap), outputs(dtype)
    assert call("inverse_slog", dtype, order, b"A", n, a, ld, 1e-6, inverse, ld, *found) == 0
    value = float(rational_pfaffian(matrix)[0]) if n else 1.0
    assert_slog(found, np.sign(value), np.log(abs(value)), 1e-6)
    if n:
        minor = float(rational_pfaffian(matrix[2:, 2:])[0])
        assert inverse[1, 0] == pytest.approx(minor / value, rel=1e-6)
        a[...], before = np.arange(n) - np.arange(n)[:, None], inverse.copy()
        assert call("inverse_slog", dtype, order, b"A", n, a, ld, 0, inverse, ld, *found) == CODES["SINGULAR"]
        assert found == (0, -np.inf)
        np.testing.assert_array_equal(inverse, before)
    assert (
        call("inverse_slog", dtype, order, b"A", n, a, ld, 0, inverse, ld, found[0], None)
        == CODES["BAD_ARGUMENT"]
    )
