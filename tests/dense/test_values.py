"""Values against expansion in minors, determinants and the paper's identities."""

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from oracles import (
    DOUBLES,
    METHODS,
    assert_slog,
    blocks,
    congruent,
    eps,
    expansion,
    permutation_sign,
    random,
    random_skew,
    skew,
    tridiagonal,
)
from running import slow

from pfaffian import lowlevel, pfaffian, pfaffian_tridiagonal, slogpf

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("n", range(13))
def test_expansion_in_minors(n, dtype, method):
    stack = random_skew(n, dtype, seed=n, stack=(11,))
    expected = [expansion(a) for a in stack]
    tolerance = 100 * eps(dtype) * np.abs(expected).max()
    np.testing.assert_allclose(pfaffian(stack, method=method), expected, rtol=0, atol=tolerance)
    np.testing.assert_allclose([pfaffian(a, method=method) for a in stack], expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("n", [*range(14, 70, 2), 128, 258, *map(slow, [126, 130, 254, 256, 288, 290, 512])])
def test_every_size_of_kernel(n, dtype, method):
    a, sign, logabs = congruent(n, dtype, seed=n // 2)
    assert_slog(slogpf(a, method=method), sign, logabs, 20 * n * eps(dtype))


@pytest.mark.parametrize("n", range(4, 46, 2))
def test_every_size_of_stack(n, dtype):
    matrices, signs, logs = zip(*(congruent(n, dtype, seed) for seed in range(13)), strict=True)
    assert_slog(slogpf(np.array(matrices)), signs, logs, 20 * n * eps(dtype))


@pytest.mark.parametrize("dtype", DOUBLES)
def test_all_routines_agree_at_order_1000(dtype):
    a = random_skew(1000, dtype) / (19 if dtype is np.float64 else 27)
    aitken, householder = {
        np.float64: (lowlevel.pfaffianf, lowlevel.pfaffianh),
        np.complex128: (lowlevel.zpfaffianf, lowlevel.zpfaffianh),
    }[dtype]
    found = [pfaffian(a, method=method) for method in METHODS] + [aitken(a.copy(order="F"))[0]]
    np.testing.assert_allclose(found, householder(a.copy(order="F")), rtol=1e-10)
    assert found[0] ** 2 == pytest.approx(np.linalg.det(a), rel=1e-9)


def test_wide_panels():
    r = random((800, 800)) / 17
    a = np.block([[random_skew(800) / 100, r], [-r.T, 0 * r]])
    assert_slog(slogpf(a), *np.linalg.slogdet(r), 1e-10)


def test_formula_of_appendix_b(method):
    m, n = random_skew(4, complex, stack=(2,))
    s = np.block([[n, -np.eye(4)], [np.eye(4), -m.conj()]])
    expected = 1 + np.triu(m.conj() * n).sum() + expansion(m.conj()) * expansion(n)
    assert pfaffian(s, method=method) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("dtype", DOUBLES)
def test_identities_of_appendix_a(dtype, method):
    a, c, b = random_skew(10, dtype), random_skew(6, dtype, 1), random((10, 10), dtype, 2)
    assert pfaffian(b.T @ a @ b, method=method) == pytest.approx(np.linalg.det(b) * expansion(a), rel=1e-10)
    direct_sum = scipy.linalg.block_diag(a, c)
    assert pfaffian(direct_sum, method=method) == pytest.approx(expansion(a) * expansion(c), rel=1e-12)


integer_matrices = (
    st.integers(0, 9).flatmap(lambda n: arrays(int, (n, n), elements=st.integers(-3, 3))).map(skew)
)


@given(integer_matrices, st.sampled_from(METHODS))
def test_small_integers(a, method):
    assert pfaffian(a, method=method) == pytest.approx(expansion(a), abs=1e-9)
    np.testing.assert_allclose(pfaffian([a] * 8, method=method) if a.size else 1, expansion(a), atol=1e-9)


@given(st.integers(1, 30).flatmap(lambda m: st.permutations(range(2 * m))), st.sampled_from(METHODS))
def test_permuting_gives_the_sign_of_the_permutation(perm, method):
    a, sign, logabs = congruent(len(perm))
    assert_slog(slogpf(a[np.ix_(perm, perm)], method=method), sign * permutation_sign(perm), logabs, 1e-12)


@given(
    arrays(float, (6, 6), elements=st.floats(allow_nan=False, allow_infinity=False)), st.sampled_from(METHODS)
)
def test_finite_entries_never_give_nan(entries, method):
    for a in (entries, entries + 1j * entries[::-1], [entries] * 8):
        sign, logabs = slogpf(a, uplo="U", method=method)
        assert np.all(logabs < np.inf)
        np.testing.assert_allclose(abs(sign), logabs > -np.inf)


@pytest.mark.parametrize("n", [4, 16, 64])
def test_odd_matrices_leave_their_neighbours_alone(n, dtype):
    stack = random_skew(n, dtype, stack=(24,))
    clean = slogpf(stack)
    stack[1] = 0
    stack[5] *= 2.0**100
    stack[9, 0, 1] = np.nan
    stack[14, 2, 1] = np.inf
    sign, logabs = slogpf(stack, check_finite=False)
    others = np.setdiff1d(range(24), [1, 5, 9, 14])
    np.testing.assert_array_equal(
        [sign[others], logabs[others]], [clean.sign[others], clean.logabspf[others]]
    )
    assert (sign[1], logabs[1]) == (0, -np.inf)
    assert_slog((sign[5], logabs[5]), clean.sign[5], clean.logabspf[5] + 50 * n * np.log(2), 1e4 * eps(dtype))
    assert np.isnan([sign[[9, 14]], logabs[[9, 14]]]).all()


def test_tridiagonal(dtype):
    stack = random((3, 2, 7), dtype)
    found = pfaffian_tridiagonal(stack)
    assert found.dtype == dtype
    expected = [[expansion(tridiagonal(row)) for row in rows] for rows in stack]
    np.testing.assert_allclose(found, expected, rtol=10 * eps(dtype))
    assert pfaffian_tridiagonal(stack[0, 0, :6]) == pfaffian_tridiagonal([]) == 0


def test_tridiagonal_range_and_errors():
    assert pfaffian_tridiagonal(blocks([1e200, 1e200, 1e-200, 1e-200]).diagonal(1)) == pytest.approx(1)
    with pytest.warns(RuntimeWarning, match="slogpf"):
        assert pfaffian_tridiagonal([1e200, 0, -1e200]) == -np.inf
    with pytest.raises(ValueError, match=r"superdiagonal\[1\] = nan"):
        pfaffian_tridiagonal([1, np.nan, 1])
    with pytest.raises(np.linalg.LinAlgError):
        pfaffian_tridiagonal(1.0)
