"""The overlap of a Hartree-Fock-Bogoliubov state with its rotated self, sign included.

For |M> = exp(sum M[i, j] c+_i c+_j / 2)|0> on N levels,
<M0|M1> = (-1)^(N(N+1)/2) pf [[M1, -1], [1, -conj(M0)]].
The square root of a determinant gives its modulus only.
"""

from functools import reduce

import matplotlib.pyplot as plt
import numpy as np
from scipy.linalg import expm

from pfaffian import pfaffian

J = 3.5  # one shell of this angular momentum
N = int(2 * J + 1)
m = np.arange(-J, J)
raising = np.diag(np.sqrt(J * (J + 1) - m * (m + 1)), -1)
generator = (raising.T - raising) / 2  # -i J_y
angles = np.linspace(0, np.pi, 121)

# Weak pairing among all levels, and one nearly full pair that breaks time reversal.
pairing = 0.1 * np.random.default_rng(3).standard_normal((N, N))
pairing[-1, -4] = 10
pairing -= pairing.T
rotations = np.array([expm(angle * generator) for angle in angles])
rotated = rotations @ pairing @ rotations.swapaxes(1, 2)
one = np.broadcast_to(np.eye(N), rotated.shape)
matrices = np.block([[rotated, -one], [one, -pairing.conj() @ one]])

overlaps = (-1) ** (N * (N + 1) // 2) * pfaffian(matrices)
norm = overlaps[0]

# The check: the same states as vectors of length 2^N, by the Jordan-Wigner transformation.
create = [
    reduce(np.kron, [np.diag([1, -1])] * i + [[[0, 0], [1, 0]], np.eye(2 ** (N - 1 - i))]) for i in range(N)
]
state = expm(sum(pairing[i, j] * create[i] @ create[j] for i, j in np.ndindex(N, N)) / 2)[:, 0]
many_body = sum(generator[i, j] * create[i] @ create[j].T for i, j in np.ndindex(N, N))
explicit = np.array([state.conj() @ expm(angle * many_body) @ state for angle in angles[::6]])
np.testing.assert_allclose(overlaps[::6] / norm, explicit / norm, atol=1e-10)
assert overlaps.min() < 0 < overlaps.max()
changes = np.count_nonzero(np.diff(np.sign(overlaps)))
print(f"The Pfaffian matches Fock space. The overlap changes sign {changes} times.")

plt.figure(figsize=(6, 4), layout="constrained")
plt.plot(angles, overlaps / norm, label="Pfaffian")
plt.plot(angles, np.sqrt(np.abs(np.linalg.det(matrices))) / norm, "--", label="sqrt(det)")
plt.plot(angles[::6], explicit / norm, "k.", label="Fock space")
plt.axhline(0, color="gray", linewidth=0.5)
plt.gca().set(xlabel="rotation angle", ylabel="overlap")
plt.legend()
plt.savefig("hfb_overlap.png")
print("Wrote hfb_overlap.png")
