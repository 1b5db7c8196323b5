"""The factors multiply back to the matrix."""

import pickle

import numpy as np
import pytest
from oracles import blocks, eps, random, random_skew, skew, wright
from running import slow

from pfaffian import factor, lowlevel, tridiagonalize

pytestmark = pytest.mark.kernels

# Around the vector strips, the tiles, the panels and the change to BLAS.
SIZES = [*range(10), 15, 16, 17, 18, 31, 32, 33, 34, 63, 64, 65, 66, 129, 145, 146, 259]
SIZES += map(slow, [255, 256, 257, 258, 288, 289, 290, 321])


def residual(a, product):
    if not a.any():
        return np.abs(product).sum()
    return np.abs(a - product).max() / np.abs(a).max() / (len(a) * eps(a.dtype))


def check_factor(a, pivoting):
    f = factor(a, pivoting)
    n = len(a)
    assert f.l.dtype == f.d.dtype == a.dtype
    assert residual(a[f.perm][:, f.perm], f.l @ f.d @ f.l.T) < 10
    np.testing.assert_array_equal(np.triu(f.l), np.eye(n))
    np.testing.assert_array_equal(f.d, -f.d.T)
    assert not f.d[np.arange(n)[:, None] // 2 != np.arange(n) // 2].any()
    order = np.arange(n)
    for i, j in enumerate(f.pivots.ravel()):
        order[[i, j]] = order[[j, i]]
    np.testing.assert_array_equal(order, f.perm)
    if pivoting == "full":
        assert np.all(np.abs(f.l) <= 1 + 4 * eps(a.dtype))


def check_tridiagonalize(a):
    h = tridiagonalize(a)
    n = len(a)
    assert h.q.dtype == h.t.dtype == a.dtype
    assert residual(a, h.q @ h.t @ h.q.T) < 10
    assert residual(np.eye(n, dtype=a.dtype), h.q @ h.q.conj().T) < 10
    np.testing.assert_array_equal(h.t, skew(np.diag(h.superdiagonal, 1))[:n, :n])
    q = np.eye(n, dtype=a.dtype)
    for u in h.vectors.T:
        q -= 2 * np.outer(q @ u, u.conj())
    assert residual(h.q, q) < 10


@pytest.fixture(params=["partial", "full", "householder"])
def check(request):
    return (
        check_tridiagonalize if request.param == "householder" else lambda a: check_factor(a, request.param)
    )


@pytest.mark.parametrize("n", SIZES)
def test_random(check, n, dtype):
    check(random_skew(n, dtype, seed=n))


@pytest.mark.parametrize("n", [6, 7, 40, slow(300)])
def test_singular(check, n, dtype):
    check(np.zeros((n, n), dtype))
    for row in (0, 1, n // 2, n - 1):
        a = random_skew(n, dtype)
        a[row] = a[:, row] = 0
        check(a)
    x, y = random((2, n), dtype)
    check(skew(np.outer(x, y) - np.outer(y, x)))


def test_growth(check):
    check(wright(100)[0])


def test_extreme_scales(check, dtype):
    info = np.finfo(dtype)
    for scale in (info.max / 2**12, info.tiny * 2**30):
        check(random_skew(20, dtype) * scale)
    sizes = (10.0 ** np.linspace(-8, 8, 20)).astype(dtype)
    check(skew(random_skew(20, dtype) * np.outer(sizes, sizes)))
    check(blocks(np.array([info.max / 8, 1, info.tiny], dtype)))


def test_a_tiny_first_column_does_not_overflow_l():
    a = random_skew(6) * 1e200
    a[0] = a[:, 0] = 0
    a[0, 1], a[1, 0] = 1e-200, -1e-200
    check_factor(a, "partial")


@pytest.mark.parametrize("decompose", [factor, tridiagonalize])
def test_results_can_be_sent_to_another_process(decompose):
    result = decompose(random_skew(6))
    assert pickle.loads(pickle.dumps(result)).pfaffian() == result.pfaffian()


def test_unknown_pivoting():
    with pytest.raises(ValueError, match="pivoting must be one of 'partial', 'full'"):
        factor(np.zeros((2, 2)), "rook")


def test_factors_beyond_the_range(dtype):
    a = skew(np.full((4, 4), 0.84 * np.finfo(dtype).max, dtype))
    a[1, 3], a[3, 1] = a[3, 1], a[1, 3]
    f, h = factor(a), tridiagonalize(a)
    for part in (lambda: f.d, lambda: h.t):
        with pytest.warns(RuntimeWarning, match="range"):
            assert np.isinf(part()).any()
    assert np.isfinite([f.l, h.q]).all()
    assert f.slogpf().logabspf == pytest.approx(2 * np.log(a[0, 1].real) + np.log(3))
    assert lowlevel.skew_factor(a.copy("F"))[1] == lowlevel.skew_tridiagonalize(a.copy("F")) == 1
