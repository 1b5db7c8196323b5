"""Checkpoints written by a release open, whole, and go on working."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from oracles import assert_slog, blocks, eps, expansion, random, random_skew

import pfaffian as pf

pytestmark = pytest.mark.installation

FILES = sorted(Path(__file__).with_name("pickles").glob("*.pickle"))


@pytest.fixture(params=FILES, ids=lambda file: file.stem)
def saved(request, dtype):
    return pickle.loads(request.param.read_bytes())[np.dtype(dtype).name]


def assert_close(found, expected):
    assert found.dtype == expected.dtype
    assert np.abs(found - expected).max() <= 1e4 * eps(expected.dtype) * np.abs(expected).max()


def assert_pfaffian_of(a, found):
    value = expansion(a)
    assert_slog(found, value / abs(value), np.log(abs(value)), 1e4 * eps(a.dtype))


def test_there_are_checkpoints():
    assert [file.stem for file in FILES] == ["version-1", "version-2", "version-3"]


def test_named_tuples(saved):
    a, form = saved["a"], saved["canonical_form"]
    assert (type(saved["slogpf"]), type(form)) == (pf.SlogpfResult, pf.CanonicalForm)
    assert_pfaffian_of(a, saved["slogpf"])
    assert_close(form.u @ blocks(form.sigma) @ form.u.T, a)


def test_factorizations(saved):
    a = saved["a"]
    for f in saved["factor"]:
        assert type(f) is pf.Factorization
        assert f.pivots.shape == (3, 2)
        assert_close(f.l @ f.d @ f.l.T, a[f.perm][:, f.perm])
        assert_close(f.inv(), np.linalg.inv(a))
        assert_close(f.solve(a[0]), np.linalg.solve(a, a[0]))
        assert_pfaffian_of(a, f.slogpf())


def test_tridiagonalizations(saved):
    a = saved["a"]
    for h in saved["tridiagonalize"]:
        assert type(h) is pf.Tridiagonalization
        assert h.vectors.shape == (6, 4)
        assert_close(h.q @ h.t @ h.q.T, a)
        assert h.pfaffian() == pytest.approx(expansion(a), rel=1e4 * eps(a.dtype))


@pytest.mark.parametrize("pending_rows", range(3))
def test_a_walk_goes_on(saved, pending_rows):
    u, current, a = saved["Updater"][pending_rows]
    np.testing.assert_array_equal(u.matrix, current)
    assert_pfaffian_of(current, u.slogpf())
    if pending_rows:
        u.accept()
    for i, row in enumerate(random((6, 6), a.dtype)):
        np.testing.assert_array_equal(u.matrix, a)
        assert_close(u.inverse, np.linalg.inv(a))
        before = expansion(a)
        a[i], a[:, i], a[i, i] = row, -row, 0
        assert u.propose(i, row) == pytest.approx(expansion(a) / before, rel=1e4 * eps(a.dtype))
        u.accept()
    assert_pfaffian_of(a, u.slogpf())


@pytest.mark.parametrize("file", FILES[1:], ids=lambda file: file.stem)
def test_walkers_go_on(file, dtype):
    saved = pickle.loads(file.read_bytes())[np.dtype(dtype).name]
    u = saved["walkers"]
    u.accept()
    sign, logabs = u.slogpf()
    assert sign * np.exp(logabs) / expansion(saved["a"]) == pytest.approx([2, -3], rel=1e4 * eps(dtype))


@pytest.mark.parametrize("k", [1, 3])
def test_a_stack_keeps_its_pending_moves_and_a_users_attributes(k, dtype):
    a, b = random_skew(8, dtype, stack=(2, 3)), random_skew(8, dtype, seed=1, stack=(2, 3))
    indices = np.random.default_rng(0).random((2, 3, 8)).argsort()[..., :k]
    u = pf.Updater(a)
    u.propose(indices, np.take_along_axis(b, indices[..., None], 2))
    u.sweeps = 7
    restored = pickle.loads(pickle.dumps(u))
    restored.accept()
    moved = (indices[..., None] == np.arange(8)).any(2)
    np.testing.assert_array_equal(restored.matrix, np.where(moved[..., None] | moved[..., None, :], b, a))
    assert restored.sweeps == 7


def test_a_checkpoint_nearer_to_singular_than_a_start_may_be():
    near = np.triu(np.subtract.outer(range(4), range(4)) * 1.0)
    near[0, 1] += 2.0**-50
    stack = np.array([near - near.T, random_skew(4)] * 2)
    with pytest.raises(np.linalg.LinAlgError):
        pf.Updater(stack)
    u = pf.Updater.__new__(pf.Updater)
    u.__setstate__(pf.Updater(stack[1]).__getstate__() | {"matrix": stack})
    np.testing.assert_array_equal(u.matrix, stack)
    sign, logabs = u.slogpf()
    assert sign * np.exp(logabs) == pytest.approx([-(2.0**-50), expansion(stack[1])] * 2, rel=1e-8, abs=0)


def test_a_later_format_is_refused():
    u = pf.Updater(random_skew(4))
    with pytest.raises(ValueError, match="later pfaffian"):
        u.__setstate__(u.__getstate__() | {"format": 4})
