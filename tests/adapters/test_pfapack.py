"""pfaffian.pfapack, call for call against the pfapack wheel."""

import ctypes
import inspect

import numpy as np
import pytest
from oracles import DOUBLES, blocks, expansion, random_skew, wright

from pfaffian import pfapack as ours

theirs = pytest.importorskip("pfapack")
pytest.importorskip("pfapack.ctypes")
pytest.importorskip("pfapack.pfaffian")
pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")


@pytest.mark.parametrize("module", ["pfaffian", "ctypes"])
def test_every_function_is_there(module):
    functions = inspect.getmembers(getattr(theirs, module), inspect.isfunction)
    for name, function in functions:
        if name[0] == "_" or not function.__module__.startswith("pfapack"):
            continue
        found, expected = (
            [(p.name, p.default, p.kind) for p in inspect.signature(f).parameters.values()]
            for f in (getattr(getattr(ours, module), name), function)
        )
        assert found == expected
    assert set(ours.exceptions.__all__) == set(theirs.exceptions.__all__)


@pytest.mark.parametrize("dtype", [*DOUBLES, int])
@pytest.mark.parametrize("n", [2, 7, 20])
@pytest.mark.parametrize(
    ("name", "arguments"),
    [("pfaffian", ()), ("pfaffian", (True, "H")), ("pfaffian_LTL", (True,)), ("pfaffian_householder", ())],
)
def test_values(name, arguments, n, dtype):
    a = (9 * random_skew(n, np.result_type(dtype, float))).astype(dtype)
    expected = getattr(theirs.pfaffian, name)(a.copy(), *arguments)
    assert getattr(ours.pfaffian, name)(np.matrix(a), *arguments) == pytest.approx(expected, rel=1e-11)


def test_schur():
    a = random_skew(10)
    assert ours.pfaffian.pfaffian_schur(a) == pytest.approx(theirs.pfaffian.pfaffian_schur(a), rel=1e-11)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("n", [1, 6, 7])
def test_tridiagonalize(dtype, n):
    a = random_skew(n, dtype)
    t, q = ours.pfaffian.skew_tridiagonalize(a)
    np.testing.assert_allclose(q * t * q.T, a, atol=1e-13)
    np.testing.assert_allclose([t, q], theirs.pfaffian.skew_tridiagonalize(a), atol=1e-12)
    assert type(ours.pfaffian.skew_tridiagonalize(a, False, False)) is np.matrix


@pytest.mark.parametrize("dtype", [*DOUBLES, np.float32, int])
@pytest.mark.parametrize("arguments", [(), ("L", "H"), ("U", "P", True)])
def test_ctypes_values(dtype, arguments):
    a = (9 * (random_skew(8, np.result_type(dtype, float)) + np.tri(8))).astype(dtype)
    found, expected = (side.ctypes.pfaffian(a.copy(), *arguments) for side in (ours, theirs))
    assert type(found) is type(expected)
    assert found == pytest.approx(expected, rel=1e-11)


def by_handle(side, name, a, n, uplo, method):
    parts = np.array([a.real, a.imag] if name[-1] == "z" else a.real, order="F")
    result = (ctypes.c_double * 4)()
    return getattr(side.ctypes, name)(n, parts, result, uplo, method), *result


@pytest.mark.parametrize("name", ["skpfa_d", "skpfa_z", "skpf10_d", "skpf10_z"])
@pytest.mark.parametrize(
    "arguments",
    [(8, b"U", b"P"), (8, b"l", b"h"), (7, b"U", b"P"), (-1, b"U", b"P"), (8, b"X", b"P"), (8, b"U", b"X")],
)
def test_handles(name, arguments):
    a = (random_skew(8, complex) + np.tri(8)) * (1e100 if "10" in name else 1)
    expected = by_handle(theirs, name, a, *arguments)
    assert by_handle(ours, name, a, *arguments) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("pointer", [ctypes.byref, ctypes.pointer, lambda x: x])
def test_handles_take_any_pointer(pointer):
    result = ctypes.c_double()
    assert ours.ctypes.skpfa_d(2, np.asfortranarray(blocks([3.0])), pointer(result), b"U", b"P") == 0
    assert result.value == 3
    with pytest.raises(ctypes.ArgumentError):
        ours.ctypes.skpfa_d(4, np.zeros(15), pointer(result), b"U", b"P")


@pytest.mark.parametrize(("x", "exp"), [(-2.5, 3.0), (2 - 1j, -7 + 0j), (-2.0, 999.0), (3.0, -999.0)])
def test_from_exp(x, exp):
    assert ours.ctypes.from_exp(x, exp) == pytest.approx(theirs.ctypes.from_exp(x, exp), rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("module", "arguments"),
    [
        ("pfaffian", (np.ones((2, 2)),)),
        ("pfaffian", (np.zeros((2, 3)),)),
        ("pfaffian", (np.zeros((2, 2)), False, "X")),
        ("ctypes", (np.zeros((3, 3)),)),
        ("ctypes", (np.zeros((2, 2, 2)),)),
        ("ctypes", (np.zeros((2, 2)), "u")),
        ("ctypes", (np.zeros((2, 2)), "U", "X")),
    ],
)
def test_the_same_errors(module, arguments):
    with pytest.raises((AssertionError, theirs.exceptions.PFAPACKError)) as caught:
        getattr(theirs, module).pfaffian(*arguments)
    with pytest.raises(getattr(ours.exceptions, caught.type.__name__, AssertionError)):
        getattr(ours, module).pfaffian(*arguments)


@pytest.mark.parametrize("module", [ours.pfaffian, ours.ctypes])
def test_without_its_faults(module):
    a, value = wright(200)
    assert module.pfaffian(a) == pytest.approx(value, rel=1e-11)
    assert module.pfaffian(blocks([1e200, 1e200, 1e-200, 1e-200])) == pytest.approx(1)
    a = np.asfortranarray(random_skew(6))
    assert module.pfaffian(a) == pytest.approx(expansion(a))
    np.testing.assert_array_equal(a, random_skew(6))
    assert module.pfaffian(blocks([2j, 3]).astype(np.complex64)) == 6j


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("n", [1, 2, 7, 60])
def test_skew_ltl(dtype, n):
    a = random_skew(n, dtype)
    (t, lower, p), expected = (side.pfaffian.skew_LTL(a) for side in (ours, theirs))
    np.testing.assert_allclose(lower * t * lower.T, p * np.matrix(a) * p.T, atol=1e-12)
    np.testing.assert_allclose([t, lower], expected[:2], atol=1e-10)
    assert type(p) is type(expected[2])
    assert (p != expected[2]).nnz == 0
    assert type(ours.pfaffian.skew_LTL(a, False, False, False)) is np.matrix
    np.testing.assert_array_equal(a, random_skew(n, dtype))


@pytest.mark.parametrize("x", [[3.0, 0], [3.0, 4, 1], [-3.0, 4], [0.0, 4], [3j, 4, 1j], [0j, 4], [2j]])
def test_reflections(x):
    name = "householder_complex" if np.iscomplexobj(x) else "householder_real"
    found, expected = (getattr(side.pfaffian, name)(np.array(x)) for side in (ours, theirs))
    np.testing.assert_allclose(np.hstack(found), np.hstack(expected), atol=1e-15)


@pytest.mark.parametrize("dtype", [float, complex, np.longdouble, np.clongdouble, np.float16, object])
def test_whatever_pfapack_accepts(dtype):
    a = blocks([2.0, 3.0])
    assert ours.pfaffian.pfaffian(a.astype(dtype)) == 6
    noise = ((a + np.tri(4)) * 1e-16).astype(dtype)
    assert abs(ours.pfaffian.pfaffian(noise)) < 1e-30
    assert ours.pfaffian.skew_LTL(noise)[0].shape == ours.pfaffian.skew_tridiagonalize(noise)[0].shape


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.zeros((2, 4)),), "must be square"),
        ((np.zeros((3, 3)),), "must be even"),
        ((np.zeros((2, 2)), "X"), "'uplo' must be"),
        ((np.zeros((2, 2)), "U", "X"), "'method' must be"),
    ],
)
def test_the_words_of_its_errors(arguments, words):
    for side in ours, theirs:
        with pytest.raises(side.exceptions.PFAPACKError, match=words):
            side.ctypes.pfaffian(*arguments)
