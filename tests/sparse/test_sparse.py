import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from oracles import (
    assert_slog,
    blocks,
    dimers,
    eps,
    expansion,
    log_dimer_count,
    log_loop_sum,
    permutation_sign,
    random,
    random_skew,
    skew,
    spin_glass,
    wright,
)
from running import slow, with_long_double

import pfaffian as pf
from pfaffian import NotSkewSymmetricError, _sparse, pfaffian, pfaffian_exact, slogpf

pytestmark = pytest.mark.kernels


@pytest.fixture(params=["band", "fronts"])
def route(request, monkeypatch):
    monkeypatch.setattr(_sparse, "NARROW", 10**6 if request.param == "band" else 0)


def pattern(n, degree, dtype=np.float64, seed=0):
    """Random, with a perfect matching hidden in it."""
    rng = np.random.default_rng(seed)
    present = (rng.random((n, n)) < degree / n) | (blocks(np.ones(n // 2)) != 0)
    order = rng.permutation(n)
    return skew(random((n, n), dtype, seed) * present)[np.ix_(order, order)]


@pytest.mark.parametrize(("n", "degree"), [(2, 1), (30, 0), (60, 2), (200, 3), (200, 150), (900, 6)])
def test_against_the_dense_path(n, degree, dtype, route, accuracy):
    a = pattern(n, degree, dtype, n)
    found = slogpf(sp.csr_array(a), accuracy=accuracy)
    assert found.sign.dtype == dtype
    assert_slog(found, *slogpf(a.astype(complex)), eps(dtype) ** 0.5)


@settings(max_examples=300, suppress_health_check=list(HealthCheck))
@given(st.integers(1, 7), st.integers(0, 10**6), st.floats(0.1, 0.5))
def test_small_graphs_with_and_without_a_matching(route, pairs, seed, density):
    rng = np.random.default_rng(seed)
    a = skew(rng.uniform(1, 2, (2 * pairs,) * 2) * (rng.random((2 * pairs,) * 2) < density))
    expected = expansion(a)
    assert pfaffian(sp.coo_array(a)) == (pytest.approx(expected, abs=1e-10) if expected else 0)


@pytest.mark.parametrize("seed", range(30))
def test_matchings_in_larger_graphs(seed):
    """With random residues as weights, the Pfaffian vanishes only without a perfect matching."""
    rng = np.random.default_rng(seed)
    present = np.eye(120, k=1) * (rng.random(120) < 0.85) + (rng.random((120, 120)) < 0.008)
    order = rng.permutation(120)
    a = skew(rng.integers(10**5, 10**6, (120, 120)) * (present > 0))[np.ix_(order, order)]
    assert (slogpf(sp.csr_array(a)).sign != 0) == (pfaffian_exact(a, modulus=1_000_003) != 0)


def test_odd_components_and_other_zeros(route):
    triangles = scipy.linalg.block_diag(0, *random_skew(3, stack=(3,)))
    triangles[0, 1:] = random(9)
    for a in (
        scipy.linalg.block_diag(random_skew(5), random_skew(7)),
        skew(triangles),
        np.zeros((6, 6)),
        random_skew(7),
    ):
        assert slogpf(sp.csr_array(a)) == (0, -np.inf)
    assert pfaffian(sp.csr_array((0, 0))) == 1
    assert pfaffian(sp.coo_array(([1, -1], ([0, 10**10 - 1], [10**10 - 1, 0])), (10**10,) * 2)) == 0


def test_disconnected(route, accuracy):
    parts = [pattern(n, 3, seed=n) for n in (40, 2, 90)]
    signs, logs = zip(*map(slogpf, parts), strict=True)
    assert_slog(
        slogpf(sp.csr_array(scipy.linalg.block_diag(*parts)), accuracy=accuracy),
        np.prod(signs),
        sum(logs),
        1e-10,
    )


@pytest.mark.parametrize("length", [8, 40, 150])
def test_shuffled_dimers(length, accuracy):
    order = np.random.default_rng(length).permutation(length**2)
    assert_slog(
        slogpf(dimers(length)[order][:, order], accuracy=accuracy),
        permutation_sign(order),
        log_dimer_count(length),
        1e-9,
    )


@pytest.mark.parametrize("scale", [1, 1e-200])
def test_growth_matrix(route, scale, accuracy):
    a, value = wright(200)
    assert_slog(
        slogpf(sp.csr_array(a * scale), accuracy=accuracy), 1, np.log(value) + 400 * np.log(scale), 1e-11
    )


@pytest.mark.parametrize(("narrow", "accuracy"), [(10**6, None), (0, None), (0, np.inf)])
def test_rows_of_very_different_size(narrow, dtype, accuracy, monkeypatch):
    monkeypatch.setattr(_sparse, "NARROW", narrow)
    spread = np.finfo(dtype).maxexp * 2 // 5
    powers = np.random.default_rng(0).integers(-spread, spread, 400)
    a = (dimers(20).toarray() * 2.0 ** np.add.outer(powers, powers)).astype(dtype)
    assert_slog(
        slogpf(sp.csr_array(a), accuracy=accuracy), 1, log_dimer_count(20) + powers.sum() * np.log(2), 1e-9
    )


@pytest.mark.parametrize("beta", [1, slow(8), 20, slow(80)])
@pytest.mark.parametrize("kind", ["plus or minus", "gaussian"])
def test_spin_glass_at_low_temperature(route, beta, kind):
    rng = np.random.default_rng(beta)
    for _ in range(6):
        couplings = rng.choice([-1, 1], (2, 8, 7)) if kind != "gaussian" else rng.standard_normal((2, 8, 7))
        horizontal, vertical = np.exp(-2 * beta * couplings[0]), np.exp(-2 * beta * couplings[1].T)
        a = spin_glass(horizontal, vertical)
        assert_slog(slogpf(sp.csr_array(a)), 1, log_loop_sum(horizontal, vertical), 1e-7)


@pytest.mark.parametrize("dtype", [float, complex])
def test_more_digits_give_the_same_value(route, dtype):
    a = pattern(80, 4, dtype) * 1e-100
    assert_slog(slogpf(sp.csr_array(a), accuracy=1e-15), *slogpf(a), 1e-10)


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("kind", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
@pytest.mark.parametrize("suffix", ["array", "matrix"])
def test_formats(kind, suffix):
    a = skew(np.random.default_rng(0).integers(-9, 10, (8, 8)))
    convert = getattr(sp, f"{kind}_{suffix}")
    junk = np.where(np.eye(8), np.nan, 5)
    assert pfaffian(convert(a.astype(np.int8))) == pytest.approx(expansion(a))
    assert pfaffian(convert(np.triu(a) + np.tril(junk)), uplo="u") == pytest.approx(expansion(a))
    assert pfaffian(convert(np.tril(a) + np.triu(junk)), uplo="L") == pytest.approx(expansion(a))


def test_duplicates_stored_zeros_and_unsorted_wide_indices():
    data = np.array([0, 100, 100, -100, -100, 3, 1, -1, -3], np.int8)
    a = sp.csr_array((data, np.array([3, 1, 1, 0, 0, 3, 0, 0, 2]), np.array([0, 3, 5, 8, 9])), (4, 4))
    a.indices, a.indptr = a.indices.astype(np.int64), a.indptr.astype(np.int64)
    before = [x.copy() for x in (a.data, a.indices, a.indptr)]
    assert pfaffian(a, overwrite_a=True) == 600
    for now, then in zip((a.data, a.indices, a.indptr), before, strict=True):
        np.testing.assert_array_equal(now, then)


@pytest.mark.parametrize(
    ("a", "options", "error", "message"),
    [
        ([[0, 2], [0, 0]], {}, NotSkewSymmetricError, r'a\[0, 1\] = 2.0 but a\[1, 0\] = 0.0.*uplo="U"'),
        ([[0, 1e308], [1e308, 0]], {}, NotSkewSymmetricError, "is symmetric"),
        ([[0, 1 + 1j], [-1 + 1j, 0]], {}, NotSkewSymmetricError, "skew-Hermitian"),
        (np.diag([0] * 8 + [1e-300]), {}, NotSkewSymmetricError, r"a\[8, 8\]"),
        ([[0, 1], [-1.01, 0]], {"rtol": 0.001}, NotSkewSymmetricError, "-1.01"),
        ([[0, 1], [np.inf, 0]], {}, ValueError, r"a\[1, 0\] = inf"),
        (np.ones((2, 3)), {}, np.linalg.LinAlgError, r"\(2, 3\)"),
        with_long_double(np.zeros((2, 2), np.longdouble), {}, TypeError, "long double"),
        (np.zeros((2, 2)), {"method": "householder"}, ValueError, "no meaning"),
    ],
)
def test_bad_input(a, options, error, message):
    with pytest.raises(error, match=message):
        pfaffian(sp.csr_array(np.array(a)), **options)


def test_leniency():
    assert pfaffian(sp.csr_array(np.array([[0, 1], [-1.01, 0]])), rtol=0.1) == 1
    assert np.isnan(pfaffian(sp.csr_array(np.array([[0, np.nan], [1, 0]])), check_finite=False))


@pytest.mark.parametrize(
    "function",
    [
        pf.factor,
        pf.tridiagonalize,
        pf.inv,
        pf.cofactors,
        pf.canonical_form,
        pf.Updater,
        pfaffian_exact,
        pf.pfaffian_banded,
    ],
)
def test_dense_functions_say_so(function):
    with pytest.raises(TypeError, match=r"needs a dense array.*toarray"):
        function(dimers(2))


def test_fill_that_cannot_fit(monkeypatch):
    monkeypatch.setattr(_sparse, "MEMORY", 10**8)
    n = 40_000
    rows, columns = np.random.default_rng(0).integers(n, size=(2, 4 * n))
    a = sp.coo_array((np.ones(4 * n), (rows, columns)), (n, n)) + sp.eye(n, k=1)
    with pytest.raises(MemoryError, match=r"about \d+\.\d GB"):
        slogpf(a, uplo="U")


def test_duplicates_of_booleans_count_once():
    a = sp.coo_array(([True, True], ([0, 0], [1, 1])), (2, 2))
    assert pfaffian(a, uplo="U") == pfaffian(a.toarray(), uplo="U") == 1


def shuffled(upper):
    order = np.random.default_rng(0).permutation(upper.shape[0])
    return sp.csr_array(upper - upper.T)[order][:, order], permutation_sign(order)


def test_a_full_row(monkeypatch):
    """The border closes a path at each odd row. A small limit on memory shows that the fronts stay small."""
    monkeypatch.setattr(_sparse, "MEMORY", 10**6)
    n = 100_000
    border = sp.coo_array((np.ones(n - 2), (np.zeros(n - 2, int), np.arange(2, n))), (n, n))
    a, sign = shuffled(sp.eye(n, k=1) + border)
    assert_slog(slogpf(a), sign, np.log(n / 2), 1e-8)


def test_a_tree_has_no_fill(monkeypatch):
    """Its levels are huge. Its pairs are the only perfect matching."""
    monkeypatch.setattr(_sparse, "MEMORY", 10**6)
    pairs = np.arange(20_000)
    rows, columns = np.r_[2 * pairs, 2 * ((pairs[1:] - 1) // 3)], np.r_[2 * pairs + 1, 2 * pairs[1:]]
    a, sign = shuffled(sp.coo_array((np.full(len(rows), 2.0), (rows, columns)), (2 * len(pairs),) * 2))
    assert_slog(slogpf(a), sign, len(pairs) * np.log(2), 1e-8)


@pytest.mark.parametrize("seed", range(40))
def test_orderings_of_irregular_graphs(seed, monkeypatch):
    """With hubs, cliques and twins, against the dense path."""
    monkeypatch.setattr(_sparse, "NARROW", 0)
    rng = np.random.default_rng(seed)
    n, copies = 2 * rng.integers(20, 120), rng.integers(1, 4)
    present = np.kron(pattern(n, rng.uniform(0, 4), seed=seed) != 0, np.ones((copies, copies)))
    present[: rng.integers(3)] = 1
    a = skew(random(present.shape, seed=seed) * present)
    assert_slog(slogpf(sp.csr_array(a)), *slogpf(a), 1e-7)
