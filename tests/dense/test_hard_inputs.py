"""Each kind of hard input, on every route to a Pfaffian."""

from functools import partial

import numpy as np
import pytest
import scipy.linalg
from oracles import (
    METHODS,
    assert_slog,
    blocks,
    congruent,
    dimers,
    eps,
    expansion,
    is_complex,
    log_dimer_count,
    permutation_sign,
    random,
    random_skew,
    skew,
    tridiagonal,
    wright,
)
from running import slow

from pfaffian import factor, lowlevel, pfaffian, slogpf, tridiagonalize

pytestmark = pytest.mark.kernels


def stacked(a, accuracy=None):
    stack = random_skew(len(a), a.dtype, stack=(11 if len(a) <= 128 else 2,))
    stack[-2] = a
    return tuple(part[-2] for part in slogpf(stack, accuracy=accuracy))


def in_a_large_matrix(a, **options):
    """Spread among unit blocks, which keeps the Pfaffian and takes the blocked path."""
    n = len(a) + 300
    large = blocks(np.ones(n // 2, a.dtype))
    rows = (2 * np.linspace(0, n // 2 - 1, len(a) // 2).astype(int)[:, None] + [0, 1]).ravel()
    large[np.ix_(rows, rows)] = a
    return slogpf(large, **options)


ROUTES = {
    **{method: lambda a, m=method: slogpf(a, method=m) for method in METHODS},
    **{f"large {method}": lambda a, m=method: in_a_large_matrix(a, method=m) for method in METHODS},
    "in place": lambda a: in_a_large_matrix(a, overwrite_a=True),
    "stacked": stacked,
    # A refinement would mend whatever these first passes get wrong.
    "stacked, one pass": lambda a: stacked(a, np.inf),
    **{f"{method}, one pass": partial(slogpf, method=method, accuracy=np.inf) for method in METHODS},
    "large householder, one pass": partial(in_a_large_matrix, method="householder", accuracy=np.inf),
    "in place, one pass": partial(in_a_large_matrix, overwrite_a=True, accuracy=np.inf),
    "factor": lambda a: factor(a).slogpf(),
    "factor in place": lambda a: factor(a.copy(), overwrite_a=True).slogpf(),
    "factor full": lambda a: factor(a, "full").slogpf(),
    "tridiagonalize": lambda a: tridiagonalize(a).slogpf(),
    "fortran 90": lambda a: lowlevel.skew_slogpf(a.copy(order="F"))[:2],
}


def f77(a, aitken):
    a = a.copy(order="F")
    if aitken:
        return (lowlevel.zpfaffianf if is_complex(a.dtype) else lowlevel.pfaffianf)(a)[0]
    return (lowlevel.zpfaffianh if is_complex(a.dtype) else lowlevel.pfaffianh)(a)


@pytest.fixture
def check(dtype):
    """check(a, pf, log_scale): on every route, the Pfaffian of a is pf * exp(log_scale)."""

    def check(a, pf, log_scale=0.0, slack=200):
        a = np.asarray(a).astype(dtype)
        results = {name: route(a) for name, route in ROUTES.items()}
        for name in ("f77 aitken", "f77 householder"):
            value = f77(a.astype(np.result_type(dtype, np.float64)), name == "f77 aitken")
            if abs(log_scale) > 750:
                assert abs(value) == (np.inf if log_scale > 0 else 0), name
            else:
                results[name] = (value / abs(value), np.log(abs(value))) if value else (0, -np.inf)
        for name, (sign, logabs) in results.items():
            if pf == 0:
                assert (sign, logabs) == (0, -np.inf), name
            else:
                found = sign, np.finfo(dtype).dtype.type(logabs)
                assert_slog(found, pf / abs(pf), np.log(abs(pf)) + log_scale, slack * eps(dtype), name)

    return check


def test_already_reduced(check, dtype):
    superdiagonal = 2 + random(9, dtype) / 2
    check(tridiagonal(superdiagonal), superdiagonal[::2].prod())
    check(blocks(-superdiagonal), -superdiagonal.prod())


@pytest.mark.parametrize("seed", range(3))
def test_signed_permutations(check, dtype, seed):
    rng = np.random.default_rng(seed)
    superdiagonal = np.where(np.arange(11) % 2, seed / 2, 2 + random(11, dtype) / 4)
    perm, signs = rng.permutation(12), rng.choice([-1, 1], 12)
    a = tridiagonal(superdiagonal)[np.ix_(perm, perm)] * np.outer(signs, signs)
    check(a, superdiagonal[::2].prod() * permutation_sign(perm) * signs.prod())


def test_every_place_of_the_pivot(check):
    base = skew(np.random.default_rng(1).integers(1, 4, (6, 6)))
    base[0, 1] = base[1, 0] = 0
    for i, j in zip(*np.triu_indices(6, 1), strict=True):
        a = base.copy()
        a[i, j], a[j, i] = 9, -9
        check(a, expansion(a), slack=2000)


@pytest.mark.parametrize("row", [0, 1, 4, 7])
def test_zero_row(check, dtype, row):
    a = random_skew(8, dtype)
    a[row] = a[:, row] = 0
    check(a, 0)


def test_zero_matrix_and_rank_two(check):
    check(np.zeros((6, 6)), 0)
    star = np.zeros((6, 6))
    star[0] = [0, 1, 2, 4, -2, 1]
    check(skew(star), 0)


def test_rank_two_is_zero_to_rounding(dtype, method):
    x, y = random((2, 8), dtype)
    assert abs(pfaffian(np.outer(x, y) - np.outer(y, x), method=method, uplo="U")) < 1e4 * eps(dtype) ** 3


@pytest.mark.parametrize("n", [4, 14, 40])
def test_congruence_of_unit_blocks(check, dtype, n):
    a, sign, logabs = congruent(n, dtype, seed=n // 2)
    check(a, sign, logabs)


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_bipartite(check, dtype, m):
    r = random((m, m), dtype) + 4 * np.eye(m)
    check(np.block([[0 * r, r], [-r.T, 0 * r]]), (-1) ** (m * (m - 1) // 2) * np.linalg.det(r))


@pytest.mark.parametrize("n", [2, 8, 30])
def test_all_ones(check, n):
    check(skew(np.ones((n, n))), 1, slack=500)


def test_blocks_whose_partial_products_leave_the_range(check, dtype):
    big = 2.0 ** (np.finfo(dtype).maxexp * 2 // 3)
    for values in ([big, big, 1 / big, -1 / big], [1 / big, -1 / big, big, big]):
        check(blocks(np.array(values)), -1)


def test_small_entry_between_large_ones(dtype):
    big = 2.0 ** (np.finfo(dtype).maxexp * 2 // 3)
    assert pfaffian(tridiagonal(np.array([big, big, -1 / big, big, 1], dtype))) == -1


@pytest.mark.parametrize("where", ["largest", "large", "1e-14", "small", "subnormal"])
def test_scaled_matrix(check, dtype, where):
    info = np.finfo(dtype)
    power = {
        "largest": info.maxexp - 3,
        "large": info.maxexp - 30,
        "1e-14": -46,
        "small": info.minexp + 20,
        "subnormal": info.minexp - info.nmant,
    }[where]
    rng = np.random.default_rng(3)
    a = skew(rng.integers(-7, 8, (8, 8)) + (1j * rng.integers(-7, 8, (8, 8)) if is_complex(dtype) else 0))
    check(a * 2.0**power, expansion(a), 4 * power * np.log(2))


def test_real_entries_in_any_type(check):
    a = skew(np.arange(36).reshape(6, 6) ** 2 % 11)
    check(a, expansion(a))


def test_imaginary_part_counts():
    assert pfaffian(np.array([[0, 2j], [-2j, 0]], np.complex64)) == 2j


@pytest.mark.parametrize("m", [10, 32, slow(100), slow(200)])
def test_growth_under_partial_pivoting(check, m):
    a, pf = wright(m)
    check(a, pf, slack=4500)


def test_wright_value():
    assert pfaffian(wright(200)[0]) == pytest.approx(4.0378527256583e21, rel=1e-12)


@pytest.mark.parametrize("route", ["auto", "in place", "factor"])
def test_growth_cannot_hide_behind_a_large_block(route):
    a, pf = wright(200)
    assert_slog(ROUTES[route](scipy.linalg.block_diag(blocks([1e40]), a)), 1, np.log(pf * 1e40), 1e-11)


@pytest.mark.parametrize("route", [*METHODS, "stacked", "stacked, one pass", "in place", "factor"])
def test_rows_of_very_different_size(route, dtype):
    a, sign, logabs = congruent(20, dtype)
    powers = np.random.default_rng(0).integers(-1, 2, 20) * (np.finfo(dtype).maxexp // 3)
    scaled = (a * 2.0 ** np.add.outer(powers, powers)).astype(dtype)
    assert_slog(ROUTES[route](scaled), sign, logabs + powers.sum() * np.log(2), 1000 * eps(dtype))


@pytest.mark.parametrize("length", [2, 8, slow(18)])
def test_dimers(check, length):
    check(dimers(length).toarray(), 1, log_dimer_count(length), slack=1000)


def test_chessboard(method):
    assert round(pfaffian(dimers(8).toarray(), method=method)) == 12988816
