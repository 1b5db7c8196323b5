"""inv, solve, cofactors and schur_complement."""

import numpy as np
import pytest
from oracles import DOUBLES, blocks, eps, expansion, random, random_skew, skew, wright
from running import slow

from pfaffian import cofactors, factor, inv, pfaffian, pfaffian_exact, schur_complement, solve

pytestmark = pytest.mark.kernels

SIZES = [2, 4, 6, 16, 18, 50, 130, 258, *map(slow, [256, 320, 322, 390])]


def residual(a, x, b):
    a, x = a.astype(complex), x.astype(complex)
    return np.abs(a @ x - b).max() / (np.abs(a) @ np.abs(x)).max()


def with_values(values, dtype=np.float64):
    q = np.linalg.qr(random((2 * len(values),) * 2, dtype))[0]
    return skew(q @ blocks(np.array(values)) @ q.T)


@pytest.mark.parametrize("n", SIZES)
def test_inverse(n, dtype):
    a = random_skew(n, dtype, n)
    for x in (inv(a), inv([a, a])[1], factor(a).inv(), factor(a, "full").inv()):
        assert x.dtype == dtype
        np.testing.assert_array_equal(x, -x.T)
        assert residual(a, x, np.eye(n)) < 2 * n * eps(dtype)


@pytest.mark.parametrize(
    "a", [with_values(np.logspace(0, -10, 30)), with_values([1] * 159 + [1e-12]), wright(100)[0]]
)
def test_hard_inverses_and_systems(a):
    b = random((len(a), 3))
    assert residual(a, inv(a), np.eye(len(a))) < 1e-13
    # The guard tolerates a growth of 16 sqrt(n).
    assert residual(a, solve(a, b), b) < 4 * 16 * len(a) ** 0.5 * eps(a.dtype)


def test_badly_scaled(dtype):
    a = random_skew(10, dtype) + blocks(np.full(5, 5, dtype))
    d = (2.0 ** (np.arange(-5, 5) * (np.finfo(dtype).maxexp // 14))).astype(dtype)
    scaled, expected = a * np.outer(d, d), np.linalg.inv(a)
    for x in (inv(scaled), factor(scaled).inv(), solve(scaled, np.eye(10, dtype=dtype))):
        np.testing.assert_allclose(x * np.outer(d, d), expected, atol=100 * eps(dtype))


@pytest.mark.parametrize("n", SIZES)
def test_solve(n, dtype):
    a, b = random_skew(n, dtype, n), random((n, 5), dtype)
    for x in (solve(a, b), solve([a, a], b)[1], factor(a, "full").solve(b)):
        assert x.dtype == dtype
        assert residual(a, x, b) < 2 * n * eps(dtype)


@pytest.mark.parametrize("stack", [(), (3,), (2, 1), (0,)])
@pytest.mark.parametrize("shape", [(6,), (6, 2), (1, 6, 3), (4, 1, 1, 6, 1), (6, 0)])
@pytest.mark.parametrize("types", [(np.float32, int), (float, complex), (np.complex64, np.float32)])
def test_solve_broadcasts_as_numpy_does(stack, shape, types):
    a, b = (
        random_skew(6, types[0], stack=stack),
        (9 * random(shape, complex if types[1] is complex else float)).astype(types[1]),
    )
    before = b.copy()
    expected = (
        np.linalg.solve(a, b[:, None] + np.zeros((*stack, 1, 1), b.dtype))[..., 0] if b.ndim == 1 else None
    )
    if expected is None:
        expected = np.linalg.inv(a.astype(np.result_type(a, b))) @ b
    found = solve(a, b)
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    np.testing.assert_allclose(found, expected, atol=1e5 * eps(found.dtype))
    np.testing.assert_array_equal(b, before)


@pytest.mark.parametrize("a", [np.zeros((4, 4)), random_skew(5), blocks([1.0, 0.0, 2.0])])
def test_singular(a):
    b, before = np.ones(len(a)), a.copy()
    for call in (
        lambda: inv(a, overwrite_a=True),
        lambda: solve(a, b, overwrite_a=True),
        factor(a).inv,
        lambda: factor(a).solve(b),
    ):
        with pytest.raises(np.linalg.LinAlgError, match="Singular"):
            call()
    np.testing.assert_array_equal(a, before)


def test_one_matrix_of_a_stack():
    stack = random_skew(4, stack=(3, 2))
    stack[2, 1] = 0
    with pytest.raises(np.linalg.LinAlgError, match=r"a\[2, 1\]"):
        inv(stack)
    stack[2, 1] = np.nan
    for x in (inv(stack, check_finite=False), solve(stack, np.eye(4), check_finite=False)):
        assert np.isnan(x[2, 1]).all()
        np.testing.assert_allclose(x[:2], np.linalg.inv(stack[:2]), atol=1e-12)


def test_bad_right_hand_sides():
    a = random_skew(4)
    for b, message in [
        (np.ones(3), "shape"),
        (np.ones((2, 4)), "shape"),
        (1.0, "shape"),
        ([1, np.nan, 0, 0], r"b\[1\]"),
    ]:
        with pytest.raises(ValueError, match=message):
            solve(a, b)
    assert np.isnan(solve(a, [1, np.nan, 0, 0], check_finite=False)).any()


def test_results_beyond_the_range():
    with pytest.warns(RuntimeWarning, match="range"):
        np.testing.assert_array_equal(inv(blocks([1e-320, 2.0])), blocks([-np.inf, -0.5]))
    with pytest.warns(RuntimeWarning, match="range"):
        assert cofactors(blocks([1e200, -1e200, 1e200]))[0, 1] == -np.inf
    with pytest.warns(RuntimeWarning, match="range"):
        assert not cofactors(blocks([1e-200] * 3)).any()
    np.testing.assert_allclose(
        cofactors(blocks([1e200, 1e200, 1e-200, 1e-200])), blocks([1e-200, 1e-200, 1e200, 1e200])
    )


def test_results_within_the_range_of_steps_that_are_not():
    for a, b, expected in [
        (blocks([1, 1e150]), [1e250, 0, 0, 0], [0, 1e250, 0, 0]),
        (blocks([1, 1e300]), [1e-200, 0, 0, 0], [0, 1e-200, 0, 0]),
        (skew(np.full((4, 4), 8.0)), [1e308, -1e308, 1e308, -1e308], np.array([3, -1, -1, 3]) * 1.25e307),
    ]:
        for x in (solve(a, b), solve([a], b)[0], factor(a).solve(b)):
            np.testing.assert_allclose(x, expected, rtol=1e-14)
    lower = np.eye(20) - np.tri(20, k=-1)
    a = np.kron(lower @ lower.T, blocks([1])).astype(np.float32)
    np.testing.assert_array_equal(factor(np.ldexp(a, 20)).inv() * 2**20, factor(a).inv())


def test_the_input_rules_hold_without_right_hand_sides():
    with pytest.raises(ValueError, match="symmetric"):
        solve(np.ones((3, 4, 4)), np.ones((4, 0)))


def cofactors_by_minors(a, pf=expansion):
    g = np.zeros(a.shape, complex)
    for i, j in zip(*np.triu_indices(len(a), 1), strict=True):
        rest = np.delete(np.arange(len(a)), [i, j])
        g[i, j] = (-1) ** int(i + j + 1) * pf(a[np.ix_(rest, rest)])
    return g - g.T


@pytest.mark.parametrize("n", range(9))
def test_cofactors(n, dtype):
    stack = random_skew(n, dtype, stack=(2,))
    found = cofactors(stack)
    np.testing.assert_array_equal(found, -found.swapaxes(1, 2))
    np.testing.assert_allclose(found[1], cofactors_by_minors(stack[1]), atol=500 * eps(dtype))


@pytest.mark.parametrize("rank", [0, 4, 6])
def test_cofactors_of_singular_matrices(rank):
    b = np.random.default_rng(1).integers(-3, 4, (8, rank))
    a = b @ skew(np.ones((rank, rank), int)) @ b.T
    expected = cofactors_by_minors(a)
    assert expected.any() == (rank == 6)
    np.testing.assert_allclose(cofactors(a), expected, atol=1e-10)


@pytest.mark.parametrize("uplo", [None, "U", "L"])
def test_cofactors_of_a_stack_of_order_four(dtype, uplo):
    stack = random_skew(4, dtype, stack=(19,))
    stack[3, 0] = stack[3, :, 0] = 0
    unread = {None: False, "U": np.tri(4, dtype=bool), "L": np.tri(4, dtype=bool).T}[uplo]
    found = cofactors(np.where(unread, dtype(np.nan), stack), uplo=uplo)
    np.testing.assert_allclose(found, [cofactors_by_minors(a) for a in stack], atol=50 * eps(dtype))


def test_cofactors_with_a_zero_row():
    a = random_skew(6)
    a[2] = a[:, 2] = 0
    np.testing.assert_allclose(cofactors(a), cofactors_by_minors(a), atol=1e-14)


@pytest.mark.parametrize("smallest", [1e-6, 1e-12, 1e-17])
@pytest.mark.parametrize("dtype", DOUBLES)
def test_cofactors_of_nearly_singular_matrices(smallest, dtype):
    a = with_values([2, 1, 1, 0.5, smallest], dtype)
    np.testing.assert_allclose(cofactors(a), cofactors_by_minors(a), atol=1e-14)


def test_cofactors_of_a_large_singular_matrix():
    a = skew(np.random.default_rng(0).integers(-9, 10, (300, 300)))
    a[7], a[:, 7] = a[200].copy(), a[:, 200].copy()
    a[7, 7] = a[7, 200] = a[200, 7] = 0
    rest = np.delete(np.arange(300), [7, 50])
    assert cofactors(a / 64)[7, 50] == pytest.approx(
        pfaffian_exact(a[np.ix_(rest, rest)]) / 64**149, rel=1e-9
    )


@pytest.mark.parametrize(("n", "k"), [(8, 0), (8, 2), (8, 6), (8, 8), (9, 4), (400, 280)])
@pytest.mark.parametrize("dtype", DOUBLES)
def test_schur_complement(n, k, dtype):
    a = random_skew(n, dtype) / n**0.5
    r, q, s = a[:k, :k], a[:k, k:], a[k:, k:]
    found = schur_complement(a, k)
    np.testing.assert_array_equal(found, -found.T)
    np.testing.assert_allclose(found, s + q.T @ np.linalg.inv(r) @ q, atol=1e-9)
    assert pfaffian(r) * pfaffian(found) == pytest.approx(pfaffian(a), rel=1e-8, abs=0)
    if n % 2 == 0:
        # The paper's second identity, which eliminates S.
        other = schur_complement(np.roll(a, n - k, (0, 1)), n - k)
        np.testing.assert_allclose(other, r + q @ np.linalg.inv(s) @ q.T, atol=1e-9)
        assert pfaffian(other) * pfaffian(s) == pytest.approx(pfaffian(a), rel=1e-8, abs=0)


def test_schur_complement_errors():
    a = random_skew(8)
    with pytest.raises(np.linalg.LinAlgError, match="odd"):
        schur_complement(a, 3)
    for k in (-2, 10):
        with pytest.raises(ValueError, match="from 0 to 8"):
            schur_complement(a, k)
    x, y = random((2, 4))
    for block, accuracy in [
        (0, None),
        (skew(np.outer([1, 2, 3, 4], [1, 1, 1, 1]) - [1, 2, 3, 4]), None),
        (np.outer(x, y) - np.outer(y, x), np.inf),
    ]:
        a[:4, :4] = block
        with pytest.raises(np.linalg.LinAlgError, match="4 x 4 block is singular"):
            schur_complement(a, 4, accuracy=accuracy)
