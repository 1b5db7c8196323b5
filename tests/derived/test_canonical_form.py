import numpy as np
import pytest
from oracles import blocks, eps, permutation_sign, random, random_skew, skew, tridiagonal
from running import slow

from pfaffian import canonical_form


def check(a):
    n, scale = len(a), np.abs(a).max(initial=0) or 1
    sigma, u = canonical_form(a)
    assert (sigma.shape, sigma.dtype, u.dtype) == ((n // 2,), np.finfo(a.dtype).dtype, a.dtype)
    assert np.all(sigma >= 0)
    assert np.all(np.diff(sigma) <= 0)
    middle = np.zeros((n, n))
    middle[range(0, n - 1, 2), range(1, n, 2)] = sigma / scale
    tolerance = 10 * n * eps(a.dtype)
    np.testing.assert_allclose(u.conj().T @ u, np.eye(n), atol=tolerance)
    np.testing.assert_allclose(u @ skew(middle) @ u.T, a / scale, atol=tolerance)
    return sigma


@pytest.mark.parametrize("n", [*range(8), 33, 52, 101, 300])
def test_random(n, dtype):
    check(random_skew(n, dtype, n))


@pytest.mark.parametrize("values", [[0, 0], [1, 1, 1], [2, 2, 1, 0, 0], [3] * 20 + [0] * 20])
@pytest.mark.parametrize("odd", [0, 1])
def test_repeated_and_zero_values(values, odd, dtype):
    middle = np.pad(blocks(np.array(values)), (0, odd))
    q = np.linalg.qr(random(middle.shape, dtype))[0]
    for a in (middle, middle[::-1, ::-1], skew(q @ middle @ q.T)):
        np.testing.assert_allclose(check(a.astype(dtype)), values, atol=200 * eps(dtype))


def test_zeros_on_the_superdiagonal(dtype):
    check(tridiagonal(np.array([0, 1, 0, -2, 3, 0, 0, 1], dtype)))


def test_extreme_scales(dtype):
    for scale in (np.finfo(dtype).max / 64, np.finfo(dtype).tiny * 64):
        check(random_skew(11, dtype) * scale)
    with pytest.warns(RuntimeWarning, match="range"):
        assert canonical_form(skew(np.full((9, 9), np.finfo(dtype).max / 2, dtype))).sigma[0] == np.inf


@pytest.mark.parametrize("stack", [(0,), (3,), (2, 2)])
@pytest.mark.parametrize("n", [0, 1, 5, 8])
def test_stacks(n, stack, dtype):
    a = random_skew(n, dtype, stack=stack)
    sigma, u = canonical_form(a)
    assert (sigma.shape, u.shape) == ((*stack, n // 2), a.shape)
    for place in np.ndindex(stack):
        np.testing.assert_array_equal(sigma[place], check(a[place]))
        np.testing.assert_array_equal(u[place], canonical_form(a[place]).u)


@pytest.mark.parametrize("sites", [20, 40, 100])
def test_the_lowest_level_of_an_open_wire(sites):
    sigma = check(tridiagonal(np.tile([0.3, 1], sites)[:-1]))
    assert sigma[-1] == pytest.approx(0.91 * 0.3**sites, rel=1e-12, abs=0)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_the_determinant_is_the_parity(is_shuffled, dtype):
    rng = np.random.default_rng(0)
    couplings = np.tile([0.3, 1], 100)[:-1] * rng.choice([-1, 1], (8, 199))
    order = rng.permutation(200) if is_shuffled else np.arange(200)
    wires = np.array([tridiagonal(row)[np.ix_(order, order)] for row in couplings], dtype)
    parities = np.sign(couplings[:, ::2]).prod(axis=1) * permutation_sign(order)
    np.testing.assert_allclose(np.linalg.det(canonical_form(wires).u), parities, atol=1e-3)
    check(wires[0])


@pytest.mark.parametrize(("sites", "mu", "scale"), [slow(1020, 0.5, 1), (320, 0.1, 1e100), (40, 1e-7, 1e-20)])
def test_a_level_far_below_the_entries(sites, mu, scale):
    sigma = canonical_form(scale * tridiagonal(np.tile([mu, 1], sites)[:-1])).sigma
    half = mu ** (sites // 2)
    assert sigma[-1] == pytest.approx(scale * half * half * (1 - mu**2), rel=1e-12, abs=0)


def test_false_warnings_of_numpy_stay_inside(monkeypatch):
    slogdet, calls = np.linalg.slogdet, []

    def as_on_aarch64(u):
        calls.append(np.log(np.zeros(1)))
        return slogdet(u)

    monkeypatch.setattr(np.linalg, "slogdet", as_on_aarch64)
    canonical_form(np.diag([1j, 0, 1e-30], 1), uplo="U")
    assert calls
