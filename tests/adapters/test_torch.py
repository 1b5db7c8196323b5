import numpy as np
import pytest
from oracles import DOUBLES, blocks, expansion, random

torch = pytest.importorskip("torch")

from pfaffian.torch import pfaffian, slogpf  # noqa: E402


def by_formula(a):
    s = (a - a.mT) / 2
    return s[0, 1] * s[2, 3] - s[0, 2] * s[1, 3] + s[0, 3] * s[1, 2]


def test_values_under_vmap(dtype):
    a = random((3, 2, 6, 6), dtype)
    expected = [[expansion((x - x.T) / 2) for x in row] for row in a]
    a = torch.tensor(a)
    for function in (pfaffian, torch.func.vmap(pfaffian, 1, 1)):
        assert function(a).dtype == function(a[:1, :1])[0, 0].dtype == pfaffian(a[0, 0]).dtype == a.dtype
        np.testing.assert_allclose(function(a).numpy(), expected, rtol=1e-4)
    sign, logabs = torch.func.vmap(slogpf)(a.conj())
    np.testing.assert_allclose((sign * logabs.exp()).numpy(), np.conj(expected), rtol=1e-4)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("function", [pfaffian, slogpf])
def test_two_derivatives(dtype, function):
    a = torch.tensor(random((2, 4, 4), dtype, 3), requires_grad=True)
    assert torch.autograd.gradcheck(function, a)
    assert torch.autograd.gradgradcheck(function, a)


def test_gradient_follows_torch_for_complex_and_singular_input():
    stack = torch.tensor(np.array([random((4, 4), complex), blocks([2 + 1j, 0]), np.zeros((4, 4))]))
    found, expected = (
        torch.func.vmap(torch.func.grad(lambda a, f=f: (3j * f(a)).real))(stack)
        for f in (pfaffian, by_formula)
    )
    torch.testing.assert_close(found, expected)


def test_derivatives_that_cannot_be_given():
    x, y = random((2, 4))
    stack = torch.tensor(np.array([random((4, 4)), blocks([2.0, 0.0]), np.outer(x, y)]))
    hessian = torch.func.jacrev(torch.func.grad(pfaffian))
    hessians = torch.func.vmap(hessian)(stack)
    torch.testing.assert_close(hessians[0], torch.func.jacrev(torch.func.grad(by_formula))(stack[0]))
    assert hessians[1:].isnan().all()
    assert torch.func.grad(lambda a: slogpf(a).logabspf)(stack[1]).isnan().all()
    with pytest.raises(NotImplementedError, match="third"):
        torch.func.jacrev(hessian)(stack[0])


def test_input_rules():
    assert pfaffian(torch.tensor([[0, 0], [4, 0]], dtype=torch.uint8)) == -2
    assert pfaffian(torch.full((2, 2), torch.nan)).isnan()
    with pytest.raises(np.linalg.LinAlgError):
        pfaffian(torch.zeros(2, 3))
    with pytest.raises(TypeError, match="bfloat16"):
        pfaffian(torch.zeros(2, 2, dtype=torch.bfloat16))
