import numpy as np
import pytest
from oracles import DOUBLES, blocks, expansion, random

jax = pytest.importorskip("jax")
jax.config.update("jax_enable_x64", True)

from jax.test_util import check_grads  # noqa: E402

from pfaffian.jax import pfaffian, slogpf  # noqa: E402


def by_formula(a):
    s = (a - a.T) / 2
    return s[0, 1] * s[2, 3] - s[0, 2] * s[1, 3] + s[0, 3] * s[1, 2]


def test_values_under_jit_and_vmap(dtype):
    a = random((3, 2, 6, 6), dtype)
    expected = [[expansion((x - x.T) / 2) for x in row] for row in a]
    for function in (pfaffian, jax.jit(jax.vmap(pfaffian, 1, 1))):
        assert function(a).dtype == dtype
        np.testing.assert_allclose(function(a), expected, rtol=1e-4)
    sign, logabs = jax.jit(jax.vmap(slogpf))(a)
    np.testing.assert_allclose(sign * np.exp(logabs), expected, rtol=1e-4)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("function", [pfaffian, slogpf])
def test_two_derivatives_in_both_modes(dtype, function):
    check_grads(jax.jit(function), (random((2, 6, 6), dtype, 3),), order=2, eps=1e-6)


@pytest.mark.parametrize("a", [random((4, 4), complex), blocks([2 + 1j, 0]), np.zeros((4, 4), complex)])
def test_gradient_follows_jax_for_complex_and_singular_input(a):
    for wrap in (lambda f: jax.grad(f, holomorphic=True), lambda f: jax.grad(lambda x: (3j * f(x)).real)):
        np.testing.assert_allclose(wrap(pfaffian)(a), wrap(by_formula)(a), atol=1e-14)


def test_derivatives_that_cannot_be_given():
    x, y = random((2, 4))
    stack = np.array([random((4, 4)), blocks([2.0, 0.0]), np.outer(x, y)])
    hessians = jax.vmap(jax.hessian(pfaffian))(stack)
    np.testing.assert_allclose(hessians[0], jax.hessian(by_formula)(stack[0]), atol=1e-12)
    assert np.isnan(hessians[1:]).all()
    assert np.isnan(jax.grad(lambda a: slogpf(a).logabspf)(stack[1])).all()
    with pytest.raises(ValueError, match="JVP"):
        jax.jacfwd(jax.hessian(pfaffian))(stack[0])
    assert not jax.hessian(pfaffian)(random((3, 3))).any()


def test_input_rules():
    assert pfaffian(np.array([[0, 0], [4, 0]], np.uint8)) == -2
    assert np.isnan(pfaffian(np.full((2, 2), np.nan)))
    with pytest.raises(np.linalg.LinAlgError):
        pfaffian(np.zeros((2, 3)))
    with pytest.raises(TypeError, match="float16"):
        pfaffian(np.zeros((2, 2), np.float16))
