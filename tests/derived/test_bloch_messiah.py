"""bloch_messiah, on states that are built from known occupations."""

import numpy as np
import pytest
import scipy.linalg
from oracles import blocks, eps, random, random_skew

from pfaffian import bloch_messiah

QUARTER = np.pi / 4
# v = sin(angle) for each pair.
ANGLES = {
    "spread": np.linspace(0.1, 1.5, 12),
    "empty": np.zeros(5),
    "full": np.full(5, 2 * QUARTER),
    "window": np.r_[np.zeros(40), np.linspace(0.01, 1.56, 20), np.full(40, 2 * QUARTER)],
    "tails": np.r_[np.logspace(-17, -1, 17), 2 * QUARTER - np.logspace(-17, -1, 17)],
    "half filled": np.full(8, QUARTER),
    "nearly half filled": QUARTER + np.r_[np.logspace(-16, -1, 16), -np.logspace(-16, -1, 16)],
    "mirrored": QUARTER + np.repeat([-0.3, 0.3], 4),
    "clusters": np.add.outer([np.pi / 6, 0.9, np.pi / 3], [0, 0, 1e-15, 1e-12, 1e-8]).ravel(),
    "dense about the middle": np.linspace(0.5, 1.07, 60),
    "no pairs": np.zeros(0),
}


def state(angles, blocked, unpaired, dtype, seed=0):
    """u and v, and what u_bar and v_bar must be."""
    angles = np.sort(angles)[::-1]
    pairs = blocks(np.sin(angles)) if len(angles) else np.zeros((0, 0))
    u_bar = np.diag(np.r_[np.zeros(blocked), np.cos(angles).repeat(2), np.ones(unpaired)])
    v_bar = scipy.linalg.block_diag(np.eye(blocked), pairs, np.zeros((unpaired, unpaired)))
    d, c = np.linalg.qr(random((2, *u_bar.shape), np.result_type(dtype, float), seed))[0]
    return (d @ u_bar @ c).astype(dtype), (d.conj() @ v_bar @ c).astype(dtype), u_bar, v_bar


def assert_decomposes(u, v, u_bar=None, v_bar=None):
    d, found_u, found_v, c = bloch_messiah(u, v)
    assert d.dtype == c.dtype == u.dtype
    assert found_u.dtype == found_v.dtype == u.real.dtype
    one = np.eye(len(u))
    pairs = [(d @ found_u @ c, u), (d.conj() @ found_v @ c, v), (d.conj().T @ d, one), (c.conj().T @ c, one)]
    for found, expected in pairs + ([] if u_bar is None else [(found_u, u_bar), (found_v, v_bar)]):
        np.testing.assert_allclose(found, expected, rtol=0, atol=200 * eps(u.dtype))


@pytest.mark.parametrize("name", ANGLES)
@pytest.mark.parametrize(("blocked", "unpaired"), [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_known_occupations(name, blocked, unpaired, dtype):
    assert_decomposes(*state(ANGLES[name], blocked, unpaired, dtype))


@pytest.mark.parametrize("n", [1, 2, 7, 40])
def test_the_ground_state_of_a_hamiltonian(n, dtype):
    h, gap = random((n, n), dtype, 1), random_skew(n, dtype, 2)
    h = h + h.conj().T
    quasiparticles = np.linalg.eigh(np.block([[h, gap], [-gap.conj(), -h.conj()]]))[1][:, n:]
    assert_decomposes(quasiparticles[:n], quasiparticles[n:])


def test_a_slater_determinant_in_its_own_basis():
    occupied = np.array([1.0, 0, 1, 0, 1, 0])
    assert_decomposes(np.diag(1 - occupied), np.diag(occupied))


def test_a_stack_of_both_parities():
    states = [state([0.3, 1.2], 1, 1, complex), state([0, 0.3, 1.2], 0, 0, complex)]
    u, v, u_bar, v_bar = np.array([states] * 3).transpose(2, 0, 1, 3, 4)
    before = u.copy()
    d, found_u, found_v, c = bloch_messiah(u, v)
    np.testing.assert_allclose([found_u, found_v, d @ found_u @ c], [u_bar, v_bar, u], atol=1e-14)
    np.testing.assert_array_equal(u, before)
    assert bloch_messiah(u[:0], v[:0])[0].shape == (0, 2, 6, 6)


def test_what_is_no_transformation():
    u, v = state(ANGLES["spread"], 0, 0, complex)[:2]
    with pytest.raises(ValueError, match=r"u\^H u \+ v\^H v == 1 fails"):
        bloch_messiah(u, 2 * v)
    with pytest.raises(ValueError, match=r"at u\[1\]: u\^T v \+ v\^T u == 0 fails"):
        bloch_messiah([u, u], [v, v[::-1]])
    with pytest.raises(ValueError, match="no Bogoliubov"):
        bloch_messiah(u * 1e200, v)
    with pytest.raises(ValueError, match="finite"):
        bloch_messiah(u * np.nan, v)
    with pytest.raises(np.linalg.LinAlgError, match="square"):
        bloch_messiah(u, v[1:, 1:])


def test_entries_from_a_text_file():
    u, v = (x.round(6) for x in state(ANGLES["window"], 1, 1, float)[:2])
    with pytest.raises(ValueError, match="raise rtol"):
        bloch_messiah(u, v)
    d, u_bar, v_bar, c = bloch_messiah(u, v, rtol=1e-5)
    np.testing.assert_allclose([d @ u_bar @ c, d @ v_bar @ c], [u, v], atol=1e-5)
