"""Optimizes a Pfaffian wave function with JAX, for fermions on a chain that repel their neighbours.

The amplitude of particles at the sites x is pf(F[x, x]) times a Jastrow factor. The chain is short, so
the energy is summed over all configurations and can be set against exact diagonalization.
"""

from itertools import combinations

import jax
import numpy as np
import scipy.optimize

from pfaffian.jax import slogpf

SITES, PARTICLES, REPULSION = 10, 4, 2.0

jax.config.update("jax_enable_x64", True)
positions = np.array(list(combinations(range(SITES), PARTICLES)))
occupied = np.eye(SITES)[positions].sum(axis=1)

# A hop to a neighbouring site passes no other particle, so it has no sign.
hops = np.abs(positions[:, None] - positions).sum(axis=-1) == 1
hamiltonian = np.diag(REPULSION * (occupied[:, 1:] * occupied[:, :-1]).sum(axis=1)) - hops


def energy(parameters: jax.Array) -> jax.Array:
    pairing, jastrow = parameters.reshape(2, SITES, SITES)
    # slogpf takes the skew part, so any square array of parameters will do.
    sign, logabs = slogpf(pairing[positions[:, :, None], positions[:, None]])
    logabs += ((occupied @ jastrow) * occupied).sum(axis=1)
    psi = sign * jax.numpy.exp(logabs - logabs.max())
    return psi @ hamiltonian @ psi / (psi @ psi)


def main() -> None:
    start = np.append(np.random.default_rng(0).standard_normal(SITES**2), np.zeros(SITES**2))
    best = scipy.optimize.minimize(jax.jit(jax.value_and_grad(energy)), start, jac=True, method="L-BFGS-B")
    exact = np.linalg.eigvalsh(hamiltonian)[0]
    print(
        f"energy at the start {energy(start):.6f}, after {best.nit} steps {best.fun:.6f}, exact {exact:.6f}"
    )
    assert 0 <= best.fun - exact < 1e-4 * abs(exact)


if __name__ == "__main__":
    main()
