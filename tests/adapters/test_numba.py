import re
import warnings

import numpy as np
import pytest
from oracles import assert_slog, blocks, dilute_move, eps, expansion, random, random_skew, skew
from running import run_python

from pfaffian import (
    NotSkewSymmetricError,
    Updater,
    cofactors,
    inv,
    minors,
    pfaffian,
    schur_complement,
    slogpf,
    solve,
)

pytestmark = pytest.mark.frameworks

numba = pytest.importorskip("numba")


@numba.njit
def everything(a):
    return pfaffian(a), slogpf(a), inv(a)


@numba.njit
def value(a):
    return pfaffian(a)


@numba.njit
def with_options(a, accuracy, method, uplo, rtol, check_finite):
    return pfaffian(a, accuracy=accuracy, method=method, uplo=uplo, rtol=rtol, check_finite=check_finite)


@numba.njit
def move(u, i, row):
    ratio = u.propose(i, row)
    u.accept()
    return ratio


def test_one_matrix(dtype):
    a = random_skew(6, dtype)
    pf, (sign, logabs), x = everything(a)
    assert x.dtype == dtype
    np.testing.assert_allclose([pf, sign * np.exp(logabs)], expansion(a), rtol=1e3 * eps(dtype))
    np.testing.assert_allclose(x @ a, np.eye(6), atol=1e3 * eps(dtype))
    assert everything(a[:0, :0].copy())[:2] == (1, (1, 0))


def test_stacks_strides_and_integers():
    a = random_skew(6, stack=(2, 9))[:, :, ::-1, ::-1]
    pf, found, x = everything(a)
    expected = np.array([[expansion(matrix) for matrix in row] for row in a])
    np.testing.assert_allclose([pf, found.sign * np.exp(found.logabspf)], [expected] * 2, rtol=1e-11)
    np.testing.assert_allclose(x, np.linalg.inv(a), atol=1e-10)
    assert value(a[0, 0].copy("F")) == pytest.approx(expected[0, 0])
    assert value(blocks([3, -5]).astype(np.int8)) == -15
    large = skew([[0, 2**60 + 1, 2**60, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 0, 0]])
    assert value(large) == pytest.approx(expansion(large)) != expansion(large.astype(float))


def test_options():
    a = random_skew(6)
    for method, uplo, half in [("aitken", "L", np.tril(a)), ("householder", "u", np.triu(a))]:
        assert with_options(half, 1e-12, method, uplo, 0.1, True) == pytest.approx(expansion(a))
    assert np.isnan(with_options(a * np.nan, np.inf, "auto", "U", 0.1, False))
    for bad in [
        (0.0, "auto", "U", 0.1),
        (1.0, "P", "U", 0.1),
        (1.0, "auto", "A", 0.1),
        (1.0, "auto", "U", -1.0),
    ]:
        with pytest.raises(ValueError, match="not allowed"):
            with_options(a, *bad, True)
    assert numba.njit(lambda a: pfaffian(a, method="householder", uplo="L"))(np.tril(a)) == pytest.approx(
        expansion(a)
    )


def test_refusals_and_warnings():
    for a, error in [
        (np.ones((2, 2)), NotSkewSymmetricError),
        (np.full((2, 2), np.inf), ValueError),
        (np.zeros((2, 4)), np.linalg.LinAlgError),
        (np.zeros((2, 2)), np.linalg.LinAlgError),
        (np.zeros(4), numba.TypingError),
        (blocks([1e200, 1e200]), RuntimeWarning),
    ]:
        with pytest.raises(error):
            everything(a)
    with pytest.warns(RuntimeWarning, match="beyond the range"):
        assert value(blocks([1e200, -1e200])) == -np.inf
    assert value(np.subtract.outer(range(20), range(20)) ** 3.0) == 0


@pytest.mark.parametrize("dtype", [np.float64, np.complex64])
def test_an_updater_passes_between_python_and_numba(dtype):
    a = random_skew(6, dtype)
    u = numba.njit(lambda a: Updater(a))(a)
    for step, i in enumerate([2, -1, np.array([4, 1]), 0]):
        before, change = expansion(a), random_skew(6, dtype, step + 1)
        a[i], a[:, i] = change[i], change[:, i]
        assert move(u, i, a[i]) == pytest.approx(expansion(a) / before, rel=1e4 * eps(dtype))
    np.testing.assert_array_equal(u.matrix, a)
    u.propose(3, -a[3])
    _, found, matrix, inverse = numba.njit(lambda u: (u.accept(), u.slogpf(), u.matrix, u.inverse))(u)
    assert_slog(found, -expansion(a) / abs(expansion(a)), np.log(abs(expansion(a))), 1e4 * eps(dtype))
    np.testing.assert_allclose(matrix @ inverse, np.eye(6), atol=1e4 * eps(dtype))
    for i, row, error in [
        (6, a[0], IndexError),
        (0, a[0, :5], ValueError),
        (0, 0 * a[0], np.linalg.LinAlgError),
    ]:
        with pytest.raises(error):
            move(u, i, row)
    np.testing.assert_array_equal(u.matrix, matrix)


def test_ratios():
    a, new = random_skew(6), random_skew(6, seed=1)
    u, ratios = Updater(a), numba.njit(lambda u, indices, rows: u.ratios(indices, rows))
    pairs, single = np.array([[0, 1], [-1, 2], [4, 3]]), np.array([3, 0, -2])
    for indices, rows in (pairs, new[pairs]), (single, new[single]), (2, new[:4]):
        np.testing.assert_array_equal(ratios(u, indices, rows), u.ratios(indices, rows))
    for indices, rows, error in [
        (single + 3, new[:3], IndexError),
        (single, new[:4], ValueError),
        (single, np.ones((3, 5)), ValueError),
        (0 * pairs, new[pairs], ValueError),
    ]:
        with pytest.raises(error):
            ratios(u, indices, rows)


def test_the_logarithm_of_an_updater_is_checked():
    a, row = dilute_move()
    u = Updater(a)
    move(u, 16, row)
    assert_slog(numba.njit(lambda u: u.slogpf())(u), 1, -62, 1e-8)


def test_a_singular_move_can_be_caught():
    @numba.njit(nogil=True)
    def is_refused(u, row):
        try:
            move(u, 0, row)
        except Exception:
            return True
        return False

    assert [is_refused(Updater(blocks([1.0])), np.array([0.0, x])) for x in (0, 2)] == [True, False]


def test_a_parallel_loop_gives_nan_for_bad_input(monkeypatch):
    @numba.njit(parallel=True)
    def each(stack, rows):
        found = np.zeros((len(stack), 3))
        for k in numba.prange(len(stack)):
            found[k, 0], found[k, 1] = value(stack[k]), inv(stack[k])[0, 1]
            found[k, 2] = Updater(stack[k]).propose(0, rows[k])
        return found

    stack, rows = random_skew(4, stack=(40,)), random((40, 4))
    stack[[0, 33], 1, 2] += 1
    # In free-threaded Python, catch_warnings hears only its own thread.
    caught = []
    monkeypatch.setattr(warnings, "warn", lambda message, *_, **__: caught.append(str(message)))
    found = each(stack, rows)
    assert sum("not skew-symmetric" in message for message in caught) == 6
    assert np.isnan(found[[0, 33]]).all()
    for a, row, results in zip(*(np.delete(x, [0, 33], 0) for x in (stack, rows, found)), strict=True):
        inverse = np.linalg.inv(a)
        np.testing.assert_allclose(results, [expansion(a), inverse[0, 1], row @ inverse[:, 0]], rtol=1e-9)


def test_cached_code_needs_no_other_import(tmp_path):
    (tmp_path / "program.py").write_text("""
import numba, numpy as np, pfaffian
@numba.njit(cache=True)
def f(a):
    return pfaffian.pfaffian(a)
""")
    code = "from program import f, np; print(f(np.array([[0, 3.0], [-3, 0]])), len(f.stats.cache_hits))"
    assert [run_python(code, cwd=tmp_path) for _ in range(2)] == ["3.0 0\n", "3.0 1\n"]
    # Code that another release has cached names other symbols, and must be compiled again.
    (cached,) = tmp_path.rglob("*.nbc")
    cached.write_bytes(re.sub(rb"(?<=pfaffian\.)\d(?=\d*\.values_d)", b"x", cached.read_bytes()))
    assert [run_python(code, cwd=tmp_path) for _ in range(2)] == ["3.0 0\n", "3.0 1\n"]


@numba.njit
def derived(a, b, sets, accuracy):
    return (
        inv(a, accuracy=accuracy),
        cofactors(a, accuracy=accuracy),
        solve(a, b, accuracy=accuracy),
        schur_complement(a, 10, accuracy=accuracy),
        minors(a, sets, accuracy=accuracy),
    )


@pytest.mark.parametrize(("stack", "sides", "sets"), [((), (14,), (12,)), ((3,), (2, 1, 14, 2), (9, 12))])
def test_checked_linear_algebra(stack, sides, sets):
    x = np.arange(1.0, 15) + random((*stack, 1)) ** 2
    a, b = (x[..., None, :] - x[..., None]) / (x[..., None, :] + x[..., None]), random(sides, complex)
    sets = np.random.default_rng(0).random((*sets[:-1], 14)).argsort()[..., :12] - 7
    for accuracy in (1e-8, np.inf):
        for found, expected in zip(
            derived(a, b, sets, accuracy), derived.py_func(a, b, sets, accuracy), strict=True
        ):
            np.testing.assert_array_equal(found, expected, strict=True)
    assert not np.allclose(derived(a, b, sets, 1e-8)[0], derived(a, b, sets, np.inf)[0])
    for arguments, error in [
        ((0 * a, b, sets), np.linalg.LinAlgError),
        ((a, b * np.nan, sets), ValueError),
        ((a, np.ones((*sides[:-2], 5, *sides[3:]), complex), sets), ValueError),
        ((a, b, sets + 14), IndexError),
    ]:
        with pytest.raises(error):
            derived(*arguments, 1e-8)


def test_the_fastmath_of_a_caller_stays_out():
    """In a process of its own, since Numba compiles each helper once, for whoever calls it first."""
    run_python("""
import numba, numpy as np, pfaffian, pytest
big = 2**60
a = np.array([[0, big + 1, big, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 0, 0]])
fast = numba.njit(fastmath=True)
assert fast(lambda a: pfaffian.pfaffian(a))(a - a.T) == pytest.approx(1)
assert fast(lambda a: pfaffian.inv(a))(a - a.T)[1, 0] == pytest.approx(1)
pair = np.array([[0.0, 1], [-1, 0]])
with pytest.raises(ValueError, match="finite"):
    fast(lambda a, b: pfaffian.solve(a, b))(pair, np.array([1, np.nan]))
with pytest.raises(ValueError, match="not allowed"):
    fast(lambda a, x: pfaffian.pfaffian(a, accuracy=x))(pair, np.nan)
""")
