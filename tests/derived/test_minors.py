import numpy as np
import pytest
from oracles import blocks, eps, expansion, random_skew

from pfaffian import minors, pfaffian

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("k", range(9))
def test_against_expansion(k, dtype):
    a = random_skew(20, dtype)
    sets = np.random.default_rng(k).integers(-20, 20, (3, 7, k))
    found = minors(a, sets)
    assert (found.shape, found.dtype) == ((3, 7), dtype)
    for place in np.ndindex(3, 7):
        row = sets[place] % 20
        if len(set(row)) < k:
            assert found[place] == 0
        assert found[place] == pytest.approx(expansion(a[np.ix_(row, row)]), abs=2000 * eps(dtype))


@pytest.mark.parametrize(("k", "count"), [(8, 9000), (66, 5), (280, 2)])
def test_against_fancy_indexing(k, count):
    a = random_skew(300) / k**0.5
    sets = np.random.default_rng(0).random((count, 300)).argsort()[:, :k].astype(np.uint16)
    expected = pfaffian(a[sets[:, :, None], sets[:, None, :]])
    np.testing.assert_allclose(minors(a, np.asfortranarray(sets)), expected, rtol=1e-8)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("uplo", "UL")
def test_one_triangle_of_each_matrix(uplo, order, dtype):
    a = random_skew(12, dtype, stack=(3,))
    unread = np.tri(12, dtype=bool) if uplo == "U" else np.tri(12, dtype=bool).T
    given = np.where(unread, np.nan, a)
    given = given if order == "C" else given.swapaxes(1, 2).copy().swapaxes(1, 2)
    # More sets than are copied at a time, and no multiple of that.
    sets = np.random.default_rng(0).random((301, 12)).argsort()[:, :6]
    expected = [[expansion(matrix[np.ix_(row, row)]) for row in sets] for matrix in a]
    np.testing.assert_allclose(minors(given, sets, uplo=uplo), expected, atol=500 * eps(dtype))


def test_one_set_and_none():
    a = random_skew(4)
    assert minors(a, [3, 1]) == a[3, 1]
    assert minors(a, []) == 1
    assert minors(a, np.empty((0, 2), int)).shape == (0,)


def test_range():
    a = blocks([1e200, 1e200, 1e-200, 1e-200])
    assert minors(a, range(8)) == pytest.approx(1)
    with pytest.warns(RuntimeWarning, match="slogpf"):
        assert minors(a, [1, 0, 2, 3]) == -np.inf


@pytest.mark.parametrize(
    "row", [[0, 4], [-5, 0], [2**32, 1], np.array([2**64 - 1, 0], np.uint64), [0.0, 1.0], [True, False], [4]]
)
def test_bad_indices(row):
    with pytest.raises(IndexError):
        minors(random_skew(4), [row] * 9)
