import io

import numpy as np
import pytest
from derivatives import (
    assert_hessians,
    by_formula,
    ill_conditioned_single,
    of_every_rank,
    schur_matrix,
    structured,
)
from oracles import DOUBLES, blocks, expansion, random

torch = pytest.importorskip("torch")

from torch.autograd import forward_ad  # noqa: E402
from torch.func import functionalize, grad, hessian, jacfwd, jacrev, jvp, vmap  # noqa: E402
from torch.fx.experimental.proxy_tensor import make_fx  # noqa: E402

from pfaffian.torch import inv, pfaffian, slogpf  # noqa: E402

# PyTorch's compiler uses parts of PyTorch that are deprecated, and it forks, which JAX warns of.
pytestmark = [
    pytest.mark.frameworks,
    pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning", "ignore:os.fork"),
]


def everything(a):
    return pfaffian(a), *slogpf(a), inv(a)


def everything_by_formula(a):
    pf = by_formula(a)
    return pf, pf / abs(pf), abs(pf).log(), torch.linalg.inv((a - a.mT) / 2)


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
@pytest.mark.parametrize("function", [pfaffian, slogpf, inv])
def test_two_derivatives(dtype, function):
    a = torch.tensor(random((2, 4, 4), dtype, 3), requires_grad=True)
    assert torch.autograd.gradcheck(function, a, check_forward_ad=True)
    assert torch.autograd.gradgradcheck(function, a, check_fwd_over_rev=True)


def test_gradient_follows_torch_for_complex_and_singular_input():
    stack = torch.tensor(np.array([random((4, 4), complex), blocks([2 + 1j, 0]), np.zeros((4, 4))]))
    found, expected = (
        torch.func.vmap(torch.func.grad(lambda a, f=f: (3j * f(a)).real))(stack)
        for f in (pfaffian, by_formula)
    )
    torch.testing.assert_close(found, expected)


def test_structured_matrices():
    for a, expected in structured():
        pf, sign, logabs, _ = everything(torch.tensor(a))
        np.testing.assert_allclose([pf, sign * logabs.exp()], expected, rtol=1e-11)
    assert pfaffian(torch.zeros(0, 4, 4)).shape == (0,)
    assert inv(torch.zeros(2, 2)).isnan().all()


@pytest.mark.filterwarnings("ignore:A Pfaffian is beyond the range")
@pytest.mark.parametrize("outer", [jacfwd, jacrev])
@pytest.mark.parametrize("inner", [jacfwd, jacrev])
def test_second_derivatives_at_every_rank(outer, inner):
    stack = of_every_rank(np.float64)
    assert_hessians(vmap(outer(inner(pfaffian)))(torch.tensor(stack)), stack)
    a = torch.tensor(random((4, 4)))
    torch.testing.assert_close(*(outer(inner(outer(f)))(a) for f in (everything_but_pf, by_formula_but_pf)))


def everything_but_pf(a):
    return slogpf(a).logabspf.sin() + inv(a)[0, 1]


def by_formula_but_pf(a):
    s, pf = (a - a.mT) / 2, by_formula(a)
    return abs(pf).log().sin() - s[2, 3] / pf


@pytest.mark.parametrize("autocast", [False, True])
def test_second_derivatives_in_single_precision(autocast):
    a, da, expected = ill_conditioned_single()
    a, da = torch.tensor(a), torch.tensor(da)
    with torch.autocast("cpu", enabled=autocast):
        found = [jvp(grad(pfaffian), (a,), (da,))[1], torch.autograd.functional.hvp(pfaffian, a, da)[1]]
    np.testing.assert_allclose(torch.stack(found), [expected] * 2, atol=1e-3 * np.abs(expected).max())


def test_derivatives_that_cannot_be_given():
    assert grad(lambda a: slogpf(a).logabspf)(torch.tensor(blocks([2.0, 0.0]))).isnan().all()
    for mode in (jacrev, jacfwd):
        with pytest.raises(NotImplementedError, match="third"):
            mode(jacrev(grad(pfaffian)))(torch.tensor(random((4, 4))))


class Everything(torch.nn.Module):
    def forward(self, a):
        return everything(a)


def exported(a):
    torch.export.save(torch.export.export(Everything(), (a,)), file := io.BytesIO())
    file.seek(0)
    return torch.export.load(file).module()


TRACERS = {
    "make_fx": lambda a: make_fx(everything)(a),
    "export": exported,
    "compile": lambda a: torch.compile(everything, fullgraph=True, backend="aot_eager"),
    "inductor": lambda a: torch.compile(everything, fullgraph=True),
}


@pytest.mark.parametrize(
    ("tracer", "dtype"), [*((name, np.float64) for name in TRACERS), ("compile", complex)]
)
def test_a_traced_program_follows_its_input(tracer, dtype):
    traced, a = (torch.tensor(random((4, 4), dtype, seed), requires_grad=True) for seed in range(2))
    found, expected = TRACERS[tracer](traced)(a), everything_by_formula(a)
    torch.testing.assert_close(tuple(found), expected)
    torch.testing.assert_close(
        *(torch.autograd.grad(sum(x.flatten()[:2].sum().real for x in xs), a) for xs in (found, expected))
    )


@pytest.mark.skipif(torch.__version__ < "2.4", reason="its compiler does not take vmap")
def test_compiled_transformations():
    stack = torch.tensor(random((3, 4, 4)))
    compiled = torch.compile(vmap(grad(pfaffian)), fullgraph=True, backend="aot_eager")
    torch.testing.assert_close(compiled(stack), vmap(grad(by_formula))(stack))


@pytest.mark.skipif(torch.__version__ < "2.4", reason="its compiler does not take vmap")
@pytest.mark.parametrize("transform", [jacfwd, hessian])
def test_compiled_forward_mode(transform):
    a = torch.tensor(random((4, 4)))
    compiled = torch.compile(
        transform(lambda a: sum(x.sum() for x in everything(a))), fullgraph=True, backend="aot_eager"
    )
    torch.testing.assert_close(
        compiled(a), transform(lambda a: sum(x.sum() for x in everything_by_formula(a)))(a)
    )


@pytest.mark.skipif(torch.__version__ < "2.4", reason="its compiler does not take dual tensors")
def test_compiled_dual_tensors():
    def change(a, da):
        with forward_ad.dual_level():
            return forward_ad.unpack_dual(pfaffian(forward_ad.make_dual(a, da))).tangent

    a, da = torch.tensor(random((2, 4, 4)))
    found = torch.compile(change, fullgraph=True, backend="aot_eager")(a, da)
    torch.testing.assert_close(found, (grad(by_formula)(a) * da).sum())


def test_functionalize():
    def doubled_in_place(a):
        return pfaffian(a.clone().mul_(2))

    a = torch.tensor(random((4, 4)))
    torch.testing.assert_close(functionalize(doubled_in_place)(a), 4 * by_formula(a))
    torch.testing.assert_close(grad(functionalize(doubled_in_place))(a), 4 * grad(by_formula)(a))
    with pytest.raises(RuntimeError, match="Functionalize"):
        functionalize(grad(pfaffian))(a)
    torch.testing.assert_close(jacfwd(pfaffian)(a), grad(by_formula)(a))


def test_meta_tensors():
    found = everything(torch.empty(5, 4, 4, dtype=torch.complex64, device="meta"))
    assert [(x.shape, x.is_complex()) for x in found] == [((5,), 1), ((5,), 1), ((5,), 0), ((5, 4, 4), 1)]


@pytest.mark.skipif(torch.__version__ < "2.4", reason="it has no opcheck")
@pytest.mark.parametrize("name", ["value", "slog", "cofactors", "inverse", "pairs"])
@pytest.mark.parametrize(("shape", "dtype"), [((4, 4), np.float32), ((2, 3, 6, 6), np.complex128)])
def test_operators(name, shape, dtype):
    a = torch.tensor(random(shape, dtype)).mT.requires_grad_(name != "pairs")
    results = torch.library.opcheck(getattr(torch.ops.pfaffian, name).default, (a,))
    assert set(results.values()) == {"SUCCESS"}


def test_input_rules():
    assert pfaffian(torch.tensor([[0, 0], [4, 0]], dtype=torch.uint8)) == -2
    assert pfaffian(torch.full((2, 2), torch.nan)).isnan()
    with pytest.raises(np.linalg.LinAlgError):
        pfaffian(torch.zeros(2, 3))
    with pytest.raises(TypeError, match="bfloat16"):
        pfaffian(torch.zeros(2, 2, dtype=torch.bfloat16))


@pytest.mark.parametrize("uplo", ["U", "l"])
def test_one_triangle(uplo):
    a = random((6, 6))
    read = np.triu(np.ones((6, 6), bool), 1) if uplo == "U" else np.tri(6, k=-1, dtype=bool)
    matrix, given = a * read - (a * read).T, torch.tensor(np.where(read, a, np.nan))
    value = expansion(matrix)
    assert pfaffian(given, uplo=uplo).item() == pytest.approx(value)
    gradient = grad(lambda x: pfaffian(x, uplo=uplo))(given)
    np.testing.assert_allclose(gradient.numpy(), read * value * np.linalg.inv(matrix).T, atol=1e-12)


def test_accuracy():
    a, value, x = schur_matrix()
    a = torch.tensor(a)
    assert pfaffian(a).item() != pytest.approx(value, rel=1e-8, abs=0)
    compiled = torch.compile(lambda a: pfaffian(a, accuracy=1e-9), fullgraph=True, backend="aot_eager")
    assert compiled(a).item() == pytest.approx(value, rel=1e-9, abs=0)
    np.testing.assert_allclose(vmap(lambda a: inv(a, accuracy=None))(a[None])[0].numpy(), x, rtol=1e-8)
    np.testing.assert_allclose(
        grad(lambda a: pfaffian(a, accuracy=None))(a).numpy(), value * x.T / 2, rtol=1e-8
    )
    np.testing.assert_allclose(grad(lambda a: slogpf(a, accuracy=None)[1])(a).numpy(), x.T / 2, rtol=1e-8)
    with pytest.warns(RuntimeWarning, match="misses the accuracy"):
        inv(a, accuracy=1e-20)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("function", [lambda a: slogpf(a).logabspf, lambda a: inv(a)[..., 0, 1].real])
def test_a_singular_member_matters_only_if_it_is_used(function, dtype):
    stack = torch.tensor(np.array([random((4, 4), dtype), blocks([1, 0])], dtype))
    gradient = grad(lambda a: function(a)[0])(stack)
    torch.testing.assert_close(gradient, torch.stack([grad(function)(stack[0]), 0 * stack[1]]))
    assert grad(lambda a: function(a).sum())(stack)[1].isnan().any()
    if dtype is np.float64:
        assert jacrev(grad(lambda a: function(a)[0]))(stack).isfinite().all()


def test_the_default_device_changes_nothing():
    a = torch.tensor([[0, 3.0], [-3, 0]], requires_grad=True)
    with torch.device("meta"):
        value, empty = pfaffian(a), pfaffian(a[:0, :0])
        value.backward()
    assert (value.item(), empty.item(), a.grad[0, 1].item()) == (3, 1, 0.5)
