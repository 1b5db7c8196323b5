"""The promise of accuracy, where rounding errors are far from independent."""

import math
import warnings
from fractions import Fraction

import campaign
import coherent
import numpy as np
import pytest
import scipy.sparse
from oracles import METHODS, assert_slog, rational_pfaffian
from running import slow

from pfaffian import slogpf

pytestmark = pytest.mark.kernels


def assert_right(found, value, accuracy):
    if value:
        assert_slog(found, 1 if value > 0 else -1, math.log(abs(value)), accuracy)
    else:
        assert tuple(found) == (0, -np.inf)


@pytest.mark.parametrize("family", sorted(set(coherent.FAMILIES), key=lambda family: family.__name__))
@pytest.mark.parametrize("real", [np.float32, np.float64])
def test_the_formulas(family, real):
    a, value = family(np.random.default_rng(0), 20, real)
    assert rational_pfaffian(a.toarray()) == (value, 0)


@pytest.mark.parametrize("kind", [*METHODS, "stack", "in place", "sparse"])
@pytest.mark.parametrize(
    ("bath", "accuracy"),
    [
        ((192, 64, 2**-13, 3 * 2**-14, np.float32), 0.1),
        ((96, 32, 7e-9, 2**-22, np.float64), 1e-8),
        slow((256, 128, 2**-13, 2**-12, np.float32), 0.1),
        slow((384, 128, 2**-28, 3 * 2**-43, np.float64), 0.25),
    ],
)
def test_a_dot_in_a_bath(kind, bath, accuracy):
    sparse, value = coherent.flat_bath(*bath)
    a = sparse.toarray()
    if kind == "stack":
        found = np.array(slogpf(np.array([a, a]), accuracy=accuracy))[:, 1]
    elif kind in ("in place", "sparse"):
        found = slogpf(sparse if kind == "sparse" else a, accuracy=accuracy, overwrite_a=True)
    else:
        found = slogpf(a, accuracy=accuracy, method=kind)
    assert_right(found, value, accuracy)


def test_one_pass_is_wrong_in_the_bath():
    a, value = coherent.flat_bath(96, 32, 7e-9, 2**-22, np.float64)
    assert abs(Fraction(math.exp(slogpf(a.toarray(), accuracy=np.inf).logabspf)) / value - 1) > 1e-7


def test_a_long_sparse_bath():
    a, value = coherent.flat_bath(2**15, 8, 2**-13, 2**-9, np.float32)
    assert scipy.sparse.issparse(a)
    assert_right(slogpf(a), value, 0.1)


@pytest.mark.parametrize("coupling", [2.0**-54, 2.0**-60, 2.0**-200])
def test_a_bath_that_two_doubles_lose(coupling):
    for gap in 0, 2.0**-50:
        a, value = coherent.flat_bath(48, 16, coupling, gap, np.float64)
        assert_right(slogpf(a.toarray(), accuracy=1e-14), value, 1e-13)


def test_a_second_look_keeps_a_value_that_is_right():
    """Reflections do better here than the elimination that judges them."""
    a, value = coherent.flat_bath(44, 16, 7e-9, 2**-20, np.float64)
    first = slogpf(a.toarray(), method="householder", accuracy=np.inf)
    error = abs(Fraction(math.exp(first.logabspf)) / value - 1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for accuracy in np.geomspace(1e-12, 1e-6, 13):
            found = slogpf(a.toarray(), method="householder", accuracy=accuracy)
            assert abs(Fraction(math.exp(found.logabspf)) / value - 1) <= min(error, accuracy) + 1e-14


@pytest.mark.parametrize("first", [0, *(slow(seed) for seed in range(40, 400, 40))])
def test_a_sample_of_the_campaign(first):
    notes = [note for seed in range(first, first + 40) for note in campaign.coherent_trial(seed)]
    assert [note for note in notes if note.startswith("MISSED")] == []
    assert "wrong in one pass" in notes
