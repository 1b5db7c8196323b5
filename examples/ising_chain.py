"""Spin correlations in the ground state of H = -sum X(i) X(i+1) - h sum Z(i), with open ends.

In Majorana operators H is quadratic and X(i) X(j) is a string of them, so by Wick's theorem its
expectation is a minor of the two-point matrix. All distances are the leading Pfaffians of one block.
"""

from functools import reduce

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

from pfaffian import canonical_form, leading_slogpf


def correlations(sites: int, field: float, origin: int, farthest: int) -> NDArray:
    """<X(origin) X(origin + r)> for r = 1 .. farthest."""
    hamiltonian = np.diag(np.resize([field, 1.0], 2 * sites - 1), 1)
    _, u = canonical_form(hamiltonian, uplo="U")
    # The ground state leaves every mode empty: each block of the canonical form becomes a unit one.
    two_point = u @ np.kron(np.eye(sites), [[0, 1], [-1, 0]]) @ u.T
    string = slice(2 * origin + 1, 2 * (origin + farthest) + 1)
    sign, logabs = leading_slogpf(two_point[string, string], uplo="U")
    return sign * np.exp(logabs)


def on_site(operator: list[list[int]], site: int, sites: int) -> NDArray:
    return reduce(np.kron, [np.eye(2**site), operator, np.eye(2 ** (sites - 1 - site))])


# The check: exact diagonalization of a short chain.
x = [on_site([[0, 1], [1, 0]], i, 8) for i in range(8)]
z = [on_site([[1, 0], [0, -1]], i, 8) for i in range(8)]
for field in (0.5, 1.0, 1.5):
    ground = np.linalg.eigh(-sum(x[i] @ x[i + 1] for i in range(7)) - field * sum(z))[1][:, 0]
    exact = [ground @ x[1] @ x[1 + r] @ ground for r in range(1, 7)]
    np.testing.assert_allclose(correlations(8, field, 1, 6), exact, atol=1e-10)
print("Wick's theorem matches exact diagonalization of 8 spins.")

plt.figure(figsize=(6, 4), layout="constrained")
distances = range(1, 81)
for field in (0.9, 1.0, 1.05):
    plt.loglog(distances, correlations(400, field, 160, len(distances)), label=f"h = {field}")
plt.loglog(distances, 0.645 * np.array(distances) ** -0.25, "k:", label="r^(-1/4)")
plt.gca().set(xlabel="distance r", ylabel="<X(i) X(i + r)>", title="400 spins")
plt.legend()
plt.savefig("ising_chain.png")
print("Wrote ising_chain.png")
