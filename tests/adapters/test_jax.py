import subprocess
from pathlib import Path

import numpy as np
import pytest
from derivatives import (
    assert_hessians,
    by_formula,
    by_householder,
    ill_conditioned_single,
    of_every_rank,
    schur_matrix,
    structured,
)
from oracles import DOUBLES, blocks, eps, expansion, random
from running import run_python

jax, jaxlib = pytest.importorskip("jax"), pytest.importorskip("jaxlib")
jax.config.update("jax_enable_x64", True)

from jax.test_util import check_grads  # noqa: E402

from pfaffian.jax import _handler, inv, pfaffian, slogpf  # noqa: E402

pytestmark = pytest.mark.frameworks


@pytest.fixture(params=["handler", "lax"])
def route(request, monkeypatch):
    if request.param == "lax":
        monkeypatch.setattr(_handler, "serves", lambda context: False)
    jax.clear_caches()
    yield request.param
    jax.clear_caches()


def logarithm(a):
    return slogpf(a).logabspf


def test_values_under_jit_and_vmap(dtype):
    a = random((3, 2, 6, 6), dtype)
    expected = [[expansion((x - x.T) / 2) for x in row] for row in a]
    for function in (pfaffian, jax.jit(jax.vmap(pfaffian, 1, 1))):
        assert function(a).dtype == dtype
        np.testing.assert_allclose(function(a), expected, rtol=1e-4)
    sign, logabs = jax.jit(jax.vmap(slogpf))(a)
    np.testing.assert_allclose(sign * np.exp(logabs), expected, rtol=1e-4)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("function", [pfaffian, slogpf, inv])
def test_two_derivatives_in_both_modes(dtype, function):
    check_grads(jax.jit(function), (random((2, 6, 6), dtype, 3),), order=2, eps=1e-6)


@pytest.mark.parametrize("a", [random((4, 4), complex), blocks([2 + 1j, 0]), np.zeros((4, 4), complex)])
def test_gradient_follows_jax_for_complex_and_singular_input(a):
    for wrap in (lambda f: jax.grad(f, holomorphic=True), lambda f: jax.grad(lambda x: (3j * f(x)).real)):
        np.testing.assert_allclose(wrap(pfaffian)(a), wrap(by_formula)(a), atol=1e-14)


@pytest.mark.parametrize(("dtype", "n"), [(np.float32, 6), (np.float64, 70), (np.complex64, 2), (complex, 8)])
def test_all_results(dtype, n, route):
    a = random((9, n, n), dtype) / np.array(n, dtype) ** 0.5
    a[1, 0, 1], a[2, 0, 0] = np.inf, np.nan
    a[3, 0] = a[3, :, 0] = 0
    pf, (sign, logabs), x, gradient = jax.jit(
        lambda a: (pfaffian(a), slogpf(a), inv(a), jax.vmap(jax.grad(lambda a: pfaffian(a).real))(a))
    )(a)
    assert pf.dtype == sign.dtype == x.dtype == dtype and logabs.dtype == a.real.dtype
    assert all(np.isnan(result[1]).all() for result in (pf, sign, logabs, x, gradient))
    assert (pf[3], sign[3], logabs[3]) == (0, 0, -np.inf) and np.isnan(x[3]).all()
    for k in (0, 2, 8):
        s = np.nan_to_num(a[k]).astype(complex) / 2
        s -= s.T
        tolerance = 30 * np.linalg.cond(s) * eps(dtype)
        expected = by_householder(s)
        np.testing.assert_allclose([pf[k], sign[k] * np.exp(logabs[k])], expected, rtol=tolerance)
        np.testing.assert_allclose(
            [x[k] @ s, 2 * gradient[k].T @ s / expected], [np.eye(n)] * 2, atol=tolerance
        )


def test_structured_matrices(route):
    for a, expected in structured():
        pf, (sign, logabs) = jax.jit(lambda a: (pfaffian(a), slogpf(a)))(a)
        np.testing.assert_allclose([pf, sign * np.exp(logabs)], expected, rtol=1e-11)
    assert slogpf(1e-300 * random((40, 40))).logabspf == pytest.approx(
        logarithm(random((40, 40))) + 20 * np.log(1e-300)
    )
    assert pfaffian(np.zeros((0, 4, 4))).shape == (0,)


@pytest.mark.parametrize("dtype", DOUBLES)
def test_second_derivatives_at_every_rank(dtype, route):
    stack = of_every_rank(dtype)
    assert_hessians(
        jax.jit(jax.vmap(jax.hessian(pfaffian, holomorphic=dtype is np.complex128)))(stack), stack
    )


def test_second_derivatives_in_single_precision(route):
    a, da, expected = ill_conditioned_single()
    found = jax.jit(lambda a, da: jax.jvp(jax.grad(pfaffian), [a], [da])[1])(a, da)
    np.testing.assert_allclose(found, expected, atol=1e-3 * np.abs(expected).max())


def test_second_derivatives_of_small_orders(route):
    for n in range(4):
        assert not jax.jit(jax.hessian(pfaffian))(random((n, n))).any()
    assert jax.jit(jax.hessian(pfaffian))(np.zeros((4, 4)))[0, 1, 2, 3] == 0.25


def test_derivatives_that_cannot_be_given():
    assert np.isnan(jax.grad(logarithm)(blocks([2.0, 0.0]))).all()
    with pytest.raises(ValueError, match="JVP"):
        jax.jacfwd(jax.hessian(pfaffian))(random((4, 4)))


def test_second_derivatives_through_loops():
    def loops(f):
        return lambda a: (
            jax.lax.map(lambda t: f(t * a), np.arange(3.0) + 1).sum()
            + jax.lax.fori_loop(0, 2, lambda k, x: x * f(a + k * a), 1.0)
        )

    a = random((4, 4))
    for f, expected in [(pfaffian, by_formula), (logarithm, lambda a: jax.numpy.log(abs(by_formula(a))))]:
        found, wanted = (jax.jit(jax.hessian(loops(g)))(a) for g in (f, expected))
        np.testing.assert_allclose(found, wanted, atol=1e-10)


def test_one_native_call_gives_value_and_gradient():
    for f in (pfaffian, logarithm):
        program = jax.jit(jax.value_and_grad(f)).lower(np.zeros((4, 4))).as_text()
        assert program.count("custom_call") == 1 and "callback" not in program


def test_an_export_loads_without_the_library(tmp_path):
    pytest.importorskip("flatbuffers")
    from jax import export

    (count,) = export.symbolic_shape("count")
    exported = export.export(jax.jit(pfaffian))(jax.ShapeDtypeStruct((count, 4, 4), np.float32))
    (tmp_path / "saved").write_bytes(exported.serialize(vjp_order=1))
    run_python(f"""
import jax, jax.export, numpy as np
f = jax.export.deserialize(bytearray(open({str(tmp_path / "saved")!r}, "rb").read())).call
a = np.triu(np.full((3, 4, 4), -4, np.float32))
assert f(a).tolist() == [4] * 3 and jax.grad(lambda a: f(a).sum())(a)[0, 0, 2] == 1
""")


def test_a_rejected_handler_gives_way_with_a_warning():
    run_python("""
import jax, jax.extend, pytest
def reject(*_, **__):
    raise RuntimeError("too old")
(getattr(jax, "ffi", None) or jax.extend.ffi).register_ffi_target = reject
from pfaffian.jax import pfaffian
with pytest.warns(RuntimeWarning, match="too old"):
    assert pfaffian([[0, 3.0], [-3, 0]]) == 3
""")


def compile_c(source, *options):
    folders = [Path(__file__).parents[2] / "fortran/compat", Path(jaxlib.__file__).parent / "include"]
    command = ["cc", *(f"-I{folder}" for folder in folders), "-xc", "-", *options]
    subprocess.run(command, input=source, text=True, check=True)


def test_a_handler_that_xla_itself_rejects_leaves_jax_working(tmp_path):
    source = """#include "xla.h"
void *pfaffian_xla_handler(call_frame *call)
{
    call->extension->metadata->version = (version){sizeof(version), NULL, 99, 0};
    return NULL;
}"""
    compile_c(source, "-shared", "-fPIC", "-o", tmp_path / "future.so")
    run_python(f"""
import ctypes, warnings, jax, pfaffian._native
pfaffian._native.shared_library = lambda name: ctypes.CDLL({str(tmp_path / "future.so")!r})
from pfaffian.jax import pfaffian
assert jax.numpy.ones(2).sum() == 2
with warnings.catch_warnings(record=True) as caught:
    assert pfaffian([[0, 3.0], [-3, 0]]) == 3
assert "XLA rejects" in str(caught[-1].message)
""")


# Our structure, XLA's, and the fields that we use, as ours=theirs.
XLA_STRUCTURES = [
    ("extension", "Metadata_Extension", "type=extension_base.type metadata=metadata"),
    ("version", "Api_Version", "major=major_version minor=minor_version"),
    ("struct metadata", "Metadata", "version=api_version traits=traits"),
    ("error_request", "Error_Create_Args", "message=message code=errc"),
    ("services", "Api", "create_error=XLA_FFI_Error_Create"),
    ("buffer", "Buffer", "type=dtype data=data rank=rank shape=dims"),
    ("buffers", "Args", "count=size items=args"),
    ("buffers", "Rets", "count=size items=rets"),
    ("scalar", "Scalar", "value=value"),
    ("attributes", "Attrs", "count=size items=attrs"),
    ("call_frame", "CallFrame", "extension=extension_start services=api stage=stage arguments=args"),
    ("call_frame", "CallFrame", "results=rets attributes=attrs"),
]


def test_our_structures_are_those_of_the_installed_jaxlib():
    facts = [f"{name} == (int)XLA_FFI_DataType_{name}" for name in ("F32", "F64", "C64", "C128")]
    facts += [
        f"{name} == (int)XLA_FFI_Error_Code_{name}" for name in ("INVALID_ARGUMENT", "RESOURCE_EXHAUSTED")
    ]
    facts += ["METADATA == (int)XLA_FFI_Extension_Metadata", "EXECUTE == (int)XLA_FFI_ExecutionStage_EXECUTE"]
    facts += ["XLA_FFI_API_MAJOR == 0"]
    for ours, theirs, fields in XLA_STRUCTURES:
        for own, other in (field.split("=") for field in fields.split()):
            facts.append(f"offsetof({ours}, {own}) == offsetof(XLA_FFI_{theirs}, {other})")
            facts.append(f"sizeof(({ours} *)0)->{own} == sizeof((XLA_FFI_{theirs} *)0)->{other}")
    checks = "".join(f'static_assert({fact}, "{fact}");\n' for fact in facts)
    # The header of JAX 0.4 forgets that C needs these.
    structures = "ByteSpan", "Handler_Bundle", "Scalar", "TypeId"
    names = "".join(f"typedef struct XLA_FFI_{x} XLA_FFI_{x};\n" for x in structures)
    headers = '#include <assert.h>\n#include "xla/ffi/api/c_api.h"\n#include "xla.h"\n'
    compile_c(names + headers + checks, "-fsyntax-only")


@pytest.mark.parametrize("in_lax", [False, True])
def test_two_devices(in_lax):
    run_python(f"""
import os
os.environ["XLA_FLAGS"] = "--xla_force_host_platform_device_count=2"
import jax, numpy as np, pfaffian
from jax.sharding import Mesh, NamedSharding, PartitionSpec as P
from pfaffian.jax import _handler, slogpf
jax.config.update("jax_enable_x64", True)
if {in_lax}:
    _handler.serves = lambda context: False
shard_map = getattr(jax, "shard_map", None) or jax.experimental.shard_map.shard_map
def skew(a):
    return a / 2 - a.swapaxes(-1, -2) / 2
def each(a):
    return slogpf(a).logabspf

large = np.random.default_rng(0).standard_normal((2, {40 if in_lax else 600}, {40 if in_lax else 600}))
np.testing.assert_allclose(jax.pmap(each)(large), np.linalg.slogdet(skew(large))[1] / 2)

a = np.random.default_rng(0).standard_normal((16, 6, 6))
def check(f, mesh):
    given = jax.device_put(a, NamedSharding(mesh, P("walkers")))
    both = jax.jit(lambda a: (f(a), jax.grad(lambda a: f(a).sum())(a)))
    logs, gradient = both(given)
    np.testing.assert_allclose(logs, pfaffian.slogpf(skew(a)).logabspf)
    np.testing.assert_allclose(gradient, -np.linalg.inv(skew(a)) / 2, atol=1e-10)
    assert [x.addressable_shards[0].data.shape[0] for x in (logs, gradient)] == [8, 8]
    assert "all-gather" not in both.lower(given).compile().as_text()

mesh = Mesh(np.array(jax.devices()), ["walkers"])
check(each, mesh)
check(shard_map(each, mesh=mesh, in_specs=P("walkers"), out_specs=P("walkers")), mesh)
if hasattr(jax, "set_mesh"):
    mesh = jax.make_mesh((2,), ("walkers",), axis_types=(jax.sharding.AxisType.Explicit,))
    with jax.set_mesh(mesh):
        check(each, mesh)
        check(jax.vmap(each), mesh)
""")


def test_precision_that_is_set_for_a_while():
    run_python("""
import jax, jax.experimental, numpy as np
from pfaffian.jax import pfaffian
a = np.array([[0, 1 + 1e-12], [-1 - 1e-12, 0]])
for _ in range(30):
    with (jax if hasattr(jax, "enable_x64") else jax.experimental).enable_x64(True):
        assert float(jax.jit(pfaffian)(a)) == a[0, 1]
    with jax.disable_jit():
        assert pfaffian(a) == 1
""")


def test_input_rules():
    assert pfaffian(np.array([[0, 0], [4, 0]], np.uint8)) == -2
    assert np.isnan(pfaffian(np.full((2, 2), np.nan)))
    with pytest.raises(np.linalg.LinAlgError):
        pfaffian(np.zeros((2, 3)))
    with pytest.raises(TypeError, match="float16"):
        pfaffian(np.zeros((2, 2), np.float16))


@pytest.mark.parametrize("uplo", ["U", "l"])
def test_one_triangle(uplo, route):
    a = random((6, 6))
    read = np.triu(np.ones((6, 6), bool), 1) if uplo == "U" else np.tri(6, k=-1, dtype=bool)
    matrix = a * read - (a * read).T
    value, gradient = jax.value_and_grad(lambda x: pfaffian(x, uplo=uplo))(np.where(read, a, np.nan))
    assert value == pytest.approx(expansion(matrix))
    np.testing.assert_allclose(gradient, read * value * np.linalg.inv(matrix).T, atol=1e-12)
    np.testing.assert_allclose(inv(a, uplo=uplo) @ matrix, np.eye(6), atol=1e-12)


def test_accuracy(route):
    a, value, x = schur_matrix()
    if route == "lax":
        with pytest.raises(ValueError, match="accuracy needs"):
            slogpf(a, accuracy=1e-8)
        return
    assert pfaffian(a) != pytest.approx(value, rel=1e-8, abs=0)
    np.testing.assert_allclose(jax.vmap(lambda a: inv(a, accuracy=None))(a[None])[0], x, rtol=1e-8)
    found, gradient = jax.jit(jax.value_and_grad(lambda a: pfaffian(a, accuracy=1e-10)))(a)
    np.testing.assert_allclose([found, *np.ravel(gradient)], [value, *(value * x.T / 2).flat], rtol=1e-9)
    np.testing.assert_allclose(jax.grad(lambda a: slogpf(a, accuracy=None).logabspf)(a), x.T / 2, rtol=1e-8)
    with pytest.raises(Exception, match="misses the accuracy"):
        pfaffian(a, accuracy=1e-20).block_until_ready()


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("function", [logarithm, lambda a: inv(a)[..., 0, 1].real])
def test_a_singular_member_matters_only_if_it_is_used(function, dtype, route):
    stack = np.array([random((4, 4), dtype), blocks([1, 0])], dtype)
    gradient = jax.jit(jax.grad(lambda a: function(a)[0]))(stack)
    np.testing.assert_allclose(gradient, [jax.grad(function)(stack[0]), np.zeros((4, 4))], atol=1e-12)
    assert np.isnan(jax.grad(lambda a: function(a).sum())(stack)[1]).any()
    assert np.isnan(jax.jvp(function, (stack,), (stack,))[1]).tolist() == [False, True]
    if dtype is np.float64:
        for outer in (jax.jacfwd, jax.jacrev):
            assert np.isfinite(outer(jax.grad(lambda a: function(a)[0]))(stack)[0]).all()
