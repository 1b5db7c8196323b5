"""Projection of Hartree-Fock-Bogoliubov states on particle number and angle, signs included.

A state is given as (U, V), with empty, full and blocked levels. The usual formula in V / U is then 0 / 0.
In the canonical basis a pair is u + v c+ c+, and Wick's theorem gives an overlap that divides by nothing.
"""

from functools import reduce

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag, expm, null_space

from pfaffian import bloch_messiah, pfaffian

PAIR = np.array([[0, 1], [-1, 0]])


def overlaps(u: NDArray, v: NDArray, transformations: NDArray) -> NDArray:
    """<state| R |state> for a stack of single-particle transformations R."""
    d, u_bar, v_bar, _ = bloch_messiah(u, v)
    # An odd state has a blocked level first, and a level that is left over is empty and last.
    blocked = int(v_bar[0, 0])
    pairs = (len(u) - blocked) // 2
    n = blocked + 2 * pairs
    roots = np.sqrt(abs(v_bar).sum(axis=1))[:n]
    levels = d[:, :n] * roots
    between = levels.conj().T @ transformations @ levels
    within = block_diag(np.zeros((blocked, blocked)), np.kron(np.diag(u_bar.diagonal()[blocked:n:2]), PAIR))
    within = np.broadcast_to(within, between.shape)
    matrices = np.block([[within, between], [-between.swapaxes(-1, -2), -within]])
    return (-1) ** (n * (n - 1) // 2) * pfaffian(matrices)


def paired_state(occupations: NDArray, basis: NDArray, blocked: int | None = None) -> tuple[NDArray, NDArray]:
    """(U, V) as a solver leaves them: the quasiparticles are mixed, so that the pairs are hidden."""
    u = basis @ np.kron(np.diag(np.sqrt(1 - occupations)), np.eye(2))
    v = basis.conj() @ np.kron(np.diag(np.sqrt(occupations)), PAIR)
    if blocked is not None:
        u[:, blocked], v[:, blocked] = np.conj(v[:, blocked]), np.conj(u[:, blocked])
    mixing = np.linalg.qr(np.random.default_rng(0).standard_normal(u.shape))[0]
    return u @ mixing, v @ mixing


def projected(u: NDArray, v: NDArray, rotations: NDArray, particles: int) -> NDArray:
    """<state| R P |state>, where P keeps so many particles. The phases add to zero for every other number."""
    phases = np.exp(2j * np.pi * np.arange(len(u) + 1) / (len(u) + 1))
    return np.mean([overlaps(u, v, z * rotations) / z**particles for z in phases], axis=0)


def in_fock_space(u: NDArray, v: NDArray, generator: NDArray, angles: NDArray, particles: int) -> NDArray:
    """The same from vectors of length 2^n, by the Jordan-Wigner transformation."""
    n, flip, up = len(u), np.diag([1, -1]), [[0, 0], [1, 0]]
    create = np.array([reduce(np.kron, [flip] * i + [up, np.eye(2 ** (n - 1 - i))]) for i in range(n)])
    destroy = create.swapaxes(1, 2)
    quasiparticles = np.tensordot(u.conj().T, destroy, 1) + np.tensordot(v.conj().T, create, 1)
    (state,) = null_space(quasiparticles.reshape(-1, 2**n), rcond=1e-9).T
    state = state * (sum(create @ destroy).diagonal() == particles)
    many_body = sum(create @ np.tensordot(generator, destroy, 1))
    return np.array([state.conj() @ expm(angle * many_body) @ state for angle in angles])


# With 200 levels, of which only a window is paired, a gauge rotation has a product formula.
window = np.r_[np.ones(40), np.linspace(0.95, 0.05, 20), np.zeros(40)]
basis = np.linalg.qr(np.random.default_rng(1).standard_normal((200, 200, 2)) @ [1, 1j])[0]
z = np.exp(0.2j)
factors = 1 - window + window * z**2
even, odd = (overlaps(*paired_state(window, basis, blocked), z * np.eye(200)) for blocked in (None, 100))
np.testing.assert_allclose([even, odd], [factors.prod(), z * np.delete(factors, 50).prod()], atol=1e-11)
print(f"The overlap of 200 levels is {even:.4f}, as the product formula says.")

# One shell of j = 7/2. Its levels are nearly those of good m, and pair with their mirror images.
m = np.arange(-3.5, 3.5)
raising = np.diag(np.sqrt(3.5 * 4.5 - m * (m + 1)), -1)
generator = (raising.T - raising) / 2  # -i J_y
basis = expm(0.05 * (raising @ raising - raising.T @ raising.T) / 4)[:, [0, 7, 1, 6, 2, 5, 3, 4]]
angles = np.linspace(0, np.pi, 121)
rotations = np.array([expm(angle * generator) for angle in angles])

plt.figure(figsize=(6, 4), layout="constrained")
for name, blocked, particles in ("even", None, 4), ("blocked", 2, 3):
    u, v = paired_state(np.array([1, 0.8, 0.2, 0]), basis, blocked)
    kernel = projected(u, v, rotations, particles)
    explicit = in_fock_space(u, v, generator, angles[::10], particles)
    np.testing.assert_allclose(kernel[::10], explicit, atol=1e-12)
    print(
        f"The {name} state has {particles} particles with the weight {kernel[0].real:.4f}, as in Fock space."
    )
    plt.plot(angles, (kernel / kernel[0]).real, label=f"{name}, {particles} particles")
    plt.plot(angles[::10], (explicit / kernel[0]).real, "k.", label="Fock space" if blocked else None)
plt.axhline(0, color="gray", linewidth=0.5)
plt.gca().set(xlabel="rotation angle", ylabel="projected overlap")
plt.legend()
plt.savefig("hfb_overlap.png")
print("Wrote hfb_overlap.png")
