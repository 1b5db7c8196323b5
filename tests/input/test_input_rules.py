"""The table of input rules in docs/python.md, row by row."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from oracles import blocks, eps, expansion, random, random_skew, skew
from running import slow, with_long_double

import pfaffian as pf
from pfaffian import NotSkewSymmetricError, pfaffian, slogpf

pytestmark = pytest.mark.kernels

# Every function of one matrix, as something that can be compared.
FUNCTIONS = {
    "slogpf": lambda a, **options: np.array(slogpf(a, **options)),
    "factor": lambda a, **options: pf.factor(a, **options).l,
    "tridiagonalize": lambda a, **options: pf.tridiagonalize(a, **options).t,
    "canonical_form": lambda a, **options: pf.canonical_form(a, **options).sigma,
    "minors": lambda a, **options: pf.minors(a, [[1, 0]], **options),
    "leading_slogpf": lambda a, overwrite_a=False, **options: np.array(pf.leading_slogpf(a, **options)),
    "inv": pf.inv,
    "schur_complement": lambda a, **options: pf.schur_complement(a, 2, **options),
}


@pytest.fixture(params=FUNCTIONS)
def function(request):
    return FUNCTIONS[request.param]


@pytest.mark.parametrize("shape", [(), (1,), (3,), (9, 2), (0,), (2, 0)])
@pytest.mark.parametrize("n", [0, 3, 4])
def test_type_and_shape_of_the_result(dtype, shape, n):
    a = random_skew(n, dtype, stack=shape)
    value, (sign, logabs) = pfaffian(a), slogpf(a)
    assert value.shape == sign.shape == logabs.shape == shape
    assert (value.dtype, sign.dtype, logabs.dtype) == (dtype, dtype, np.finfo(dtype).dtype)
    assert isinstance(value, np.ndarray if shape else np.generic)
    assert isinstance(logabs, np.ndarray if shape else np.generic)
    if n < 4:
        assert np.all(value == (n == 0))
        assert np.all(sign == (n == 0))
        assert np.all(logabs == (-np.inf if n else 0))


class HasArray:
    def __array__(self, dtype=None, copy=None):
        return np.array([[0, 5], [-5, 0]])


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_conversions():
    rows = [[0, 5], [-5, 0]]
    for a in (rows, np.matrix(rows), np.array(rows, np.int8), HasArray(), np.ma.array(rows)):
        assert pfaffian(a) == 5
        assert type(pfaffian(a)) is np.float64
    assert pfaffian(np.ones((4, 4), bool), uplo="U") == 1


@pytest.mark.parametrize(
    "a",
    [
        np.array([[0, 1], [255, 0]], np.uint8),
        np.array([[0, -128], [-128, 0]], np.int8),
        np.array([[0, 1], [1, 0]], bool),
    ],
)
def test_integers_do_not_wrap_in_the_check(function, a):
    with pytest.raises(NotSkewSymmetricError):
        function(a)


@pytest.mark.parametrize(
    ("a", "message"),
    [
        (np.zeros((2, 2), np.float16), "float16.*astype"),
        with_long_double(np.zeros((2, 2), np.longdouble), "long double.*astype"),
        with_long_double(np.zeros((2, 2), np.clongdouble), "long double.*astype"),
        ([["0", "1"], ["-1", "0"]], "strings.*astype"),
        (np.zeros((2, 2), "m8[s]"), "no numbers"),
        (np.ma.masked_equal([[0, 1], [-1, 0]], 1), "masked.*filled"),
        ([np.ma.masked_equal([0, 1], 1), [-1, 0]], "masked.*filled"),
    ],
)
def test_refused_types(function, a, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(a)


def disguises(a, folder):
    yield np.asfortranarray(a)
    yield np.ascontiguousarray(a.swapaxes(-1, -2)).swapaxes(-1, -2)
    yield np.repeat(a, 2, -1)[..., ::2]
    yield np.flip(np.flip(a).copy())
    yield a.astype(a.dtype.newbyteorder())
    yield np.frombuffer(b"\0" + a.tobytes(), a.dtype, offset=1).reshape(a.shape)
    np.save(folder / "a.npy", a)
    yield np.load(folder / "a.npy", mmap_mode="r")


@pytest.mark.parametrize("n", [6, 70, slow(260)])
@pytest.mark.parametrize("uplo", [None, "U", "L"])
def test_memory_layout_changes_nothing(function, dtype, n, uplo, tmp_path):
    a = random_skew(n, dtype) + random((n, n), dtype, 1) * dtype(eps(dtype))
    expected = function(a, uplo=uplo)
    for disguised in disguises(a, tmp_path):
        np.testing.assert_array_equal(function(disguised, uplo=uplo), expected)
        np.testing.assert_array_equal(disguised, a)
        np.testing.assert_array_equal(function(disguised, uplo=uplo, overwrite_a=True), expected)


@pytest.mark.parametrize("shape", [(3, 5), (700, 9)])
@pytest.mark.parametrize("uplo", [None, "u", "L"])
def test_memory_layout_of_a_stack(dtype, shape, uplo, tmp_path):
    a = random_skew(10, dtype, stack=shape)
    expected = pfaffian(a)
    for disguised in disguises(a, tmp_path):
        np.testing.assert_array_equal(pfaffian(disguised, uplo=uplo), expected)
    np.testing.assert_array_equal(
        pfaffian(np.broadcast_to(a[0], a.shape)), np.broadcast_to(expected[0], shape)
    )


@pytest.mark.parametrize("n", [4, 300])
@pytest.mark.parametrize("fault", [1.0, np.nan])
@pytest.mark.parametrize("order", "CF")
def test_an_error_leaves_the_array_intact(function, n, fault, order):
    a = random_skew(n).copy(order)
    a[-1, -2] += fault
    before = a.copy()
    with pytest.raises(ValueError, match=rf"a\[{n - 1}, {n - 2}\]"):
        function(a, overwrite_a=True)
    np.testing.assert_array_equal(a, before)


def test_an_error_leaves_the_whole_stack_intact():
    a = random_skew(400, stack=(4,))
    expected = slogpf(a)
    np.testing.assert_array_equal(slogpf(a.copy(), overwrite_a=True), expected)
    a[3, 2, 1] = 99
    before = a.copy()
    with pytest.raises(NotSkewSymmetricError, match=r"a\[3, 2, 1\] = 99"):
        slogpf(a, overwrite_a=True)
    np.testing.assert_array_equal(a, before)


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize("place", [(0, 5), (5, 0), (3, 3)])
@pytest.mark.parametrize("stack", [(), (9,)])
def test_the_tolerance_is_relative_and_sharp(dtype, scale, place, stack):
    direction = -(0.6 + 0.8j) if np.dtype(dtype).kind == "c" else -1
    for rtol in (None, 0.01):
        a = np.broadcast_to(blocks(np.array([direction, 0.5, 0.5])), (*stack, 6, 6)).copy()
        edge = (rtol or eps(dtype) ** 0.5) / (2 if place == (3, 3) else 1)
        a[(..., *place)] = 0.99 * edge * direction
        assert np.all(slogpf((a * scale).astype(dtype), rtol=rtol).sign != 0)
        a[(..., *place)] = 1.01 * edge * direction
        with pytest.raises(NotSkewSymmetricError):
            slogpf((a * scale).astype(dtype), rtol=rtol)


@pytest.mark.parametrize("size", [5e-324, 1e-300, 1.7e308])
def test_symmetric_at_the_ends_of_the_range(function, size):
    for value in (size, complex(size, size)):
        with pytest.raises(NotSkewSymmetricError):
            function([[0, value], [value, 0]])


def test_each_matrix_has_its_own_scale():
    stack = random_skew(4, stack=(3, 9)) * 1e10
    stack[2, 7] = 1e-20
    with pytest.raises(NotSkewSymmetricError, match=r"a\[2, 7, "):
        pfaffian(stack)


def test_the_first_faulty_matrix_is_named():
    stack = random_skew(4, stack=(60_000,))
    stack[[20_000, 30_000, 59_999], 1, 2] = 50
    with pytest.raises(NotSkewSymmetricError, match=r"a\[20000, 1, 2\] = 50"):
        pfaffian(stack)


@pytest.mark.parametrize("n", [2, 6, 8, 10, 14, slow(66), slow(70)])
def test_every_entry_of_one_matrix_is_read_by_the_rules(n, dtype):
    good = random_skew(n, dtype) + blocks(np.full(n // 2, 9, dtype))
    expected = slogpf(good)
    near_an_edge = sorted({*range(min(n, 10)), *range(max(n - 10, 0), n)})
    for i, j in itertools.product(near_an_edge, repeat=2):
        a = good.copy()
        a[i, j] += 1
        with pytest.raises(NotSkewSymmetricError):
            slogpf(a)
        a[i, j] = np.nan
        for uplo, is_read in (None, True), ("U", i < j), ("L", i > j):
            found = slogpf(a, uplo=uplo, check_finite=False)
            assert np.isnan(found.sign) if is_read else found == expected


def test_rounding_errors_are_accepted_and_the_upper_triangle_is_used():
    a = random_skew(30) * 1e8 * (1 + 1e-15 * random((30, 30), seed=1))
    assert slogpf(a) == slogpf(skew(a))
    b = random_skew(10)
    assert pfaffian(np.linalg.inv(b)) == pytest.approx(-1 / expansion(b))


@pytest.mark.parametrize("uplo", "Ul")
@pytest.mark.parametrize("n", [6, 70])
def test_only_one_triangle_is_read(function, uplo, n):
    a = random_skew(n)
    unread = np.tri(n, dtype=bool) if uplo in "Uu" else np.tri(n, dtype=bool).T
    np.testing.assert_array_equal(function(np.where(unread, np.nan, a), uplo=uplo), function(a))
    np.testing.assert_array_equal(function(np.ma.array(a, mask=unread), uplo=uplo), function(a))
    np.testing.assert_array_equal(slogpf([np.where(unread, np.inf, a)] * 8, uplo=uplo), slogpf([a] * 8))


z = random((4, 4), complex)


@pytest.mark.parametrize(
    ("a", "message"),
    [
        (np.triu(z, 1), 'lower triangle is all zero; pass uplo="U"'),
        (np.tril(z, -1), 'upper triangle is all zero; pass uplo="L"'),
        (z + z.conj().T, "is Hermitian"),
        (z - z.conj().T, "is skew-Hermitian"),
        (z.real + z.real.T, "is symmetric"),
        ([[0, 1, 2], [-1.5, 0, 0], [7, 0, 0]], r"a\[0, 2\] = 2.0 but a\[2, 0\] = 7.0"),
        ([[0, 1], [-1, 3]], r"a\[1, 1\] = 3 but the diagonal"),
    ],
)
def test_messages_about_skewness(function, a, message):
    for order in "CF":
        with pytest.raises(NotSkewSymmetricError, match=message):
            function(np.array(a, order=order))


@pytest.mark.parametrize("bad", [np.nan, np.inf, complex(0, -np.inf), complex(1, np.nan)])
@pytest.mark.parametrize("n", [5, 6, 260])
@pytest.mark.parametrize(
    ("place", "uplo"), [((1, 3), None), ((3, 1), None), ((2, 2), None), ((1, 3), "U"), ((3, 1), "L")]
)
def test_not_finite(bad, n, place, uplo):
    a = random_skew(n, type(bad))
    a[place] = bad
    for function in FUNCTIONS.values():
        with pytest.raises(ValueError, match=rf"a\[{place[0]}, {place[1]}\] = .*finite"):
            function(a, uplo=uplo)
        assert np.isnan(function(a, uplo=uplo, check_finite=False)).any()
    assert np.isnan(pfaffian([a] * 8, uplo=uplo, check_finite=False)).all()


@pytest.mark.parametrize("shape", [(), (4,), (2, 3), (4, 4, 2)])
def test_not_square(function, shape):
    with pytest.raises(np.linalg.LinAlgError) as error:
        function(np.zeros(shape))
    assert str(shape) in str(error.value)


@pytest.mark.parametrize("decompose", [pf.factor, pf.tridiagonalize])
def test_decompositions_refuse_stacks(decompose):
    with pytest.raises(np.linalg.LinAlgError, match="one matrix"):
        decompose(np.zeros((3, 2, 2)))


@pytest.mark.parametrize(
    "option",
    [
        {"method": "lu"},
        {"method": None},
        {"uplo": "X"},
        {"uplo": 1},
        {"rtol": -1},
        {"rtol": np.nan},
        {"rtol": "1"},
    ],
)
def test_bad_options(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        pfaffian(np.zeros((2, 2)), **option)


@pytest.mark.parametrize("stack", [(), (8,)])
def test_value_beyond_the_range(dtype, method, stack):
    big = np.sqrt(np.finfo(dtype).max) * 4
    for size, expected in ((big, -np.inf), (1 / big**1.5, 0)):
        a = np.broadcast_to(blocks(np.array([size, -size], dtype)), (*stack, 4, 4))
        with pytest.warns(RuntimeWarning, match="slogpf") as caught:
            value = pfaffian(a, method=method)
        assert caught[0].filename == __file__
        assert np.all(value == expected)
        assert np.all(np.signbit(value.real))


def test_too_large_for_memory(function):
    with pytest.raises(MemoryError):
        function(np.broadcast_to(0.0, (4_000_000, 4_000_000)))


@pytest.mark.parametrize(
    ("call", "a"),
    [
        (pfaffian, np.broadcast_to(0, (4_000_000, 4_000_000))),
        (pfaffian, np.lib.stride_tricks.sliding_window_view(np.zeros(2_000_000, int), 1_000_000)[1:]),
        (pfaffian, np.broadcast_to(2**60, (10**13, 2, 2))),
        (pfaffian, np.broadcast_to(0.0, (10**13, 2, 2))),
        (pf.inv, np.broadcast_to(0, (10**8, 1000, 1000))),
        (pf.slogpf_banded, np.broadcast_to(0, (4_000_000, 4_000_000))),
    ],
    ids=["integers", "Hankel view", "stack of integers", "stack", "inverses", "band"],
)
def test_a_view_too_large_for_memory_is_refused_at_once(call, a):
    with pytest.raises(MemoryError):
        call(a)


def test_atol_may_be_none(function):
    a = random_skew(4)
    np.testing.assert_array_equal(function(a.tolist(), atol=None), function(a))


def test_python_integers_are_solved_for_floats():
    """A pandas frame of the type Int64 comes as such objects."""
    big = 2**60
    a = np.array([[0, big + 1, big, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 0, 0]], object)
    x = pf.solve(a - a.T, [0.5, 0, 0, 0])
    assert x.dtype == float
    np.testing.assert_allclose(x, [0, 0.5, -0.5, 0], atol=1e-15)
    with pytest.raises(TypeError, match="a or b holds float"):
        pf.solve((a - a.T) * Fraction(1, 3), [0.5, 0, 0, 0])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_atol_lets_rounding_noise_pass(name, dtype):
    noise, call = (random_skew(4, dtype) + np.tri(4, dtype=dtype)) * dtype(eps(dtype)), FUNCTIONS[name]
    with pytest.raises(pf.NotSkewSymmetricError, match=r"rounding noise, pass atol"):
        call(noise)
    with pytest.raises(pf.NotSkewSymmetricError):
        call(noise, atol=1.9 * eps(dtype))
    np.testing.assert_allclose(call(noise, atol=2.1 * eps(dtype)), call(noise, uplo="U"), 100 * eps(dtype))
    for atol in (-1, None, "0", np.nan):
        with pytest.raises(ValueError, match="atol must be"):
            call(noise, atol=atol)


def test_atol_for_stacks_sparse_matrices_and_walkers():
    noise = (random_skew(8) + np.tri(8)) * 1e-16
    expected, sparse = pf.pfaffian(noise, uplo="U"), scipy.sparse.csr_array(noise)
    walker = pickle.loads(pickle.dumps(pf.Updater(noise, atol=1e-15)))
    found = [*pf.pfaffian([noise] * 9, atol=1e-15), pf.analyze(sparse).pfaffian(sparse, atol=1e-15)]
    np.testing.assert_allclose(found, expected, rtol=1e-12)
    assert walker.propose([0, 1], noise[:2]) == pytest.approx(1)
    np.testing.assert_allclose(
        pf.selected_inv(sparse, atol=1e-15).toarray(), pf.inv(noise, uplo="U"), rtol=1e-10
    )
    with pytest.raises(pf.NotSkewSymmetricError, match="atol"):
        pf.slogpf(sparse, atol=1e-17)


@pytest.mark.parametrize("n", [514, 576])
def test_threads_that_share_a_matrix_miss_no_fault(n):
    for i, j in itertools.combinations([0, 1, 2, 66, 300, n - 1], 2):
        for bad, words in (np.nan, "finite"), (9, "uplo"):
            a = np.zeros((n, n))
            a[0, 3], a[3, 0], a[j, i] = 1, -1, bad
            with pytest.raises(ValueError, match=words):
                pfaffian(a)
