"""The Pfaffian in a dozen lines of NumPy: the elimination to read first, or to test against."""

import numpy as np
from numpy.typing import ArrayLike


def simple_pfaffian(matrix: ArrayLike) -> complex:
    """Split off one 2x2 block after another, by Aitken's formula with partial pivoting."""
    a = 1.0 * np.asarray(matrix)
    value = 1.0 - len(a) % 2
    while value != 0 and len(a):
        p = 1 + np.argmax(np.abs(a[0, 1:]))
        if a[0, p] == 0:
            return 0.0
        if p != 1:
            a[[1, p]] = a[[p, 1]]
            a[:, [1, p]] = a[:, [p, 1]]
            value = -value
        value *= a[0, 1]
        update = np.outer(a[1, 2:], a[0, 2:] / a[0, 1])
        a = a[2:, 2:] + (update - update.T)
    return value


if __name__ == "__main__":
    # The zero at (0, 1) stops an elimination without pivoting at once.
    r = np.random.default_rng(0).standard_normal((7, 7))
    found = simple_pfaffian(np.block([[0 * r, r], [-r.T, 0 * r]]))
    print(f"pf = {found:.12f}, and -det r = {-np.linalg.det(r):.12f}")
    np.testing.assert_allclose(found, -np.linalg.det(r))
