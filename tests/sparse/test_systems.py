"""solve and selected_inv, against NumPy's inverse of the dense matrix."""

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import dimers, eps, random, refined_solution

from pfaffian import NotSkewSymmetricError, _sparse, analyze, selected_inv, solve


def weighted(pattern, dtype, seed=0):
    upper = sp.csr_array(sp.triu(pattern, 1)).astype(dtype)
    upper.data = upper.data * (1 + random(upper.nnz, dtype, seed) / 8)
    return sp.csr_array(upper - upper.T)


def shuffled(a):
    order = np.random.default_rng(0).permutation(a.shape[0])
    return a[order][:, order]


KINDS = {
    "narrow board": lambda: dimers(6),
    "board": lambda: shuffled(dimers(16)),
    "hidden band": lambda: shuffled(sp.csr_array(sp.diags([1.0, 0.3], [1, 2], (200, 200)))),
    "two pieces": lambda: sp.block_diag([dimers(12), dimers(2)]),
    "network": lambda: sp.eye(300, k=1) + sp.random(300, 300, 0.02, random_state=0),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("accuracy", [None, np.inf, "finest"])
def test_against_the_dense_inverse(kind, accuracy, dtype, monkeypatch):
    monkeypatch.setattr(_sparse, "NARROW", 8)
    pattern = KINDS[kind]()
    a = weighted(pattern - sp.tril(pattern).T * (kind == "hidden band"), dtype)
    options = {"accuracy": 4 * eps(dtype) if accuracy == "finest" else accuracy}
    dense = a.toarray()
    expected, floors = refined_solution(dense, np.eye(len(dense))), abs(dense).max(1) ** -0.5

    def check(found, right, floors):
        # The promise, and a rounding for the oracle. One pass is held only to the largest entry.
        allowed = 5 * eps(dtype) * np.maximum(abs(right), floors)
        assert (
            abs(found - right) <= (allowed if accuracy == "finest" else 1e4 * eps(dtype) * abs(right).max())
        ).all()

    x = selected_inv(a, **options)
    assert (x.format, x.dtype, x.nnz) == ("csr", dtype, a.nnz)
    assert not (x + x.T).count_nonzero()
    check(x.toarray(), expected * (dense != 0), np.outer(floors, floors))
    for shape in [(), (3,), (19,)]:
        b = random((a.shape[0], *shape), dtype)
        check(
            solve(a, b, **options),
            refined_solution(dense, b),
            np.multiply.outer(floors, (abs(b).T * floors).max(-1)),
        )


@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
def test_stored_zeros_ask_for_other_entries(form):
    board = sp.coo_array(sp.triu(dimers(34)))
    rows, columns = np.array([0, 5, 7]), np.array([1122, 40, 7])
    a = sp.coo_array(
        (np.r_[board.data, 0, 0, 0], (np.r_[board.row, rows], np.r_[board.col, columns])), (34**2,) * 2
    ).asformat(form)
    x, expected = selected_inv(a, uplo="U"), np.linalg.inv(dimers(34).toarray())
    assert x.nnz == 2 * board.nnz + 4
    np.testing.assert_allclose(x.toarray()[columns, rows], expected[columns, rows], atol=1e-13)
    assert expected[1122, 0] != 0


@pytest.mark.parametrize("select", [selected_inv, lambda a, uplo: analyze(a).selected_inv(a, uplo=uplo)])
def test_a_stored_diagonal_of_zeros_asks_for_its_entries(select):
    a = sp.diags([[2.0, 1, 3, 1, 4], np.zeros(3)], [1, 3])
    assert select(a, uplo="U")[0, 3] == pytest.approx(-1 / 6)


def test_a_plan_serves_many_matrices():
    plan, b = analyze(dimers(34)), random(34**2)
    # The second leaves entries out.
    for a in (weighted(dimers(34), float), sp.csr_array(sp.triu(sp.tril(dimers(34), 1), -1))):
        expected = np.linalg.inv(a.toarray())
        x = plan.selected_inv(a)
        assert x.nnz == a.nnz
        np.testing.assert_allclose(x.toarray(), expected * (a.toarray() != 0), atol=1e-12)
        np.testing.assert_allclose(plan.solve(sp.tril(a), b, uplo="L"), expected @ b, atol=1e-10)
    outside = sp.coo_array(([1.0, -1.0], ([0, 500], [500, 0])), a.shape)
    for call in (plan.selected_inv, lambda a: plan.solve(a, b)):
        with pytest.raises(ValueError, match="outside the pattern"):
            call(dimers(34) + outside)
        with pytest.raises(ValueError, match="shape"):
            call(dimers(2))


def test_types_and_shapes():
    a = dimers(4).astype(np.float32)
    for b in (np.ones(16, np.float32), np.ones((16, 2), complex), np.ones((3, 16, 2), int), np.ones((16, 0))):
        found, expected = solve(a, b), solve(a.toarray(), b)
        assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
        np.testing.assert_allclose(found, expected, atol=1e-5)
    assert solve(sp.csr_array((0, 0)), []).shape == (0,)
    assert selected_inv(sp.csr_array((0, 0))).shape == (0, 0)
    with pytest.raises(TypeError, match="dense"):
        solve(a, a)


@pytest.mark.parametrize(
    "call", [selected_inv, lambda a, **options: solve(a, np.ones(a.shape[0]), **options)]
)
def test_refusals(call, monkeypatch):
    star = sp.csr_array(([1.0, 1.0, 1.0], ([0, 0, 0], [1, 2, 3])), (4, 4))
    for singular in (
        star,
        dimers(3),
        sp.csr_array((6, 6)),
        sp.block_diag([dimers(2), sp.csr_array((40, 40))]),
    ):
        with pytest.raises(np.linalg.LinAlgError, match="Singular"):
            call(singular, uplo="U")
    with pytest.raises(NotSkewSymmetricError):
        call(abs(dimers(2)))
    with pytest.raises(ValueError, match="finite"):
        call(dimers(2) * np.nan)
    assert np.isnan(call(dimers(2) * np.nan, check_finite=False).sum())
    monkeypatch.setattr(_sparse, "MEMORY", 10**5)
    with pytest.raises(MemoryError, match=r"about \d+\.\d GB"):
        call(dimers(60))


def test_a_right_hand_side_that_is_not_finite_harms_no_other():
    b = np.array([[1, 2, 3, 4], [np.inf, 0, 0, 0]]).T
    for a in (dimers(2), dimers(2).toarray()):
        x = solve(a, b, check_finite=False)
        np.testing.assert_allclose(a @ x[:, 0], b[:, 0])
        assert np.isnan(x[:, 1]).all()
