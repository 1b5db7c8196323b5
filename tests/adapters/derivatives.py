"""What the tests of JAX and PyTorch share: matrices that are hard to differentiate at, and the answers."""

import itertools

import numpy as np
import sympy
from oracles import blocks, expansion, permutation_sign, random, random_skew, rational_pfaffian, wright
from sympy.polys.matrices import DomainMatrix


def by_formula(a):
    s = (a - a.T) / 2
    return s[0, 1] * s[2, 3] - s[0, 2] * s[1, 3] + s[0, 3] * s[1, 2]


def by_householder(a):
    """Each step is a unitary congruence that leaves one entry in the first column."""
    pf = 1
    while len(a):
        q, r = np.linalg.qr(a[1:, :1], "complete")
        pf, a = -pf * r[0, 0] * np.linalg.det(q), (q.conj().T @ a[1:, 1:] @ q.conj())[1:, 1:]
    return pf


def of_every_rank(dtype):
    """Arrays of order 6 whose skew parts have the ranks 0, 2, 4 and 6, and three graded ones."""
    b, symmetric = random((6, 6), dtype), random((6, 6), dtype, 1)
    ranks = [
        b @ blocks(1.0 * (np.arange(3) < pairs)) @ b.T + pairs * (symmetric + symmetric.T)
        for pairs in range(4)
    ]
    graded = [blocks(np.array(values)) for values in ([0, 3.0, 0], [1e-200, -1, 1e-200], [1e100, 1e-100, 0])]
    return np.array([*ranks, *graded], dtype)


def hessian_by_minors(a):
    n, s = len(a), (a - a.T) / 2
    hessian = np.zeros((n,) * 4, a.dtype)
    for four in itertools.permutations(range(n), 4):
        rest = [k for k in range(n) if k not in four]
        hessian[four] = permutation_sign([*four, *rest]) * expansion(s[np.ix_(rest, rest)]) / 4
    return hessian


def assert_hessians(found, stack):
    for hessian, a in zip(np.asarray(found), stack, strict=True):
        expected = hessian_by_minors(a)
        np.testing.assert_allclose(hessian, expected, rtol=1e-9, atol=1e-13 * min(1, np.abs(expected).max()))


def ill_conditioned_single():
    """A float32 matrix of order 100, a direction, and the change of the gradient along it."""
    q = np.linalg.qr(random((100, 100)))[0]
    a = (q @ blocks(np.array([1e-5] + [1.0] * 49)) @ q.T).astype(np.float32)
    a = a / 2 - a.T / 2
    da, x = random_skew(100, np.float32), np.linalg.inv(a.astype(float))
    pf = np.sign(np.linalg.det(q)) * np.sqrt(np.linalg.det(a.astype(float)))
    return a, da, pf / 2 * (x * (x * da).sum() / 2 + x @ da @ x)


def structured():
    """Matrices on which a careless elimination fails, and their Pfaffians."""
    order = np.random.default_rng(0).permutation(8)
    yield blocks(np.array([1e200, -1e200, 1e-200, 1e-200]))[np.ix_(order, order)], -permutation_sign(order)
    yield 1.5e308 * np.array([[0, 1], [-1, 0]]), 1.5e308
    yield wright(30)
    yield 2 * np.triu(np.ones((10, 10))), 1
    yield np.ones((4, 4)), 0
    yield random((5, 5)), 0
    yield np.zeros((1, 1)), 0
    yield np.zeros((0, 0)), 1


def schur_matrix(n=14):
    """An ill-conditioned matrix, its Pfaffian and its inverse."""
    x = np.arange(1.0, n + 1)
    a = (x - x[:, None]) / (x + x[:, None])
    fractions = DomainMatrix.from_Matrix(sympy.Matrix(n, n, lambda i, j: sympy.Rational(a[i, j]))).to_field()
    return a, float(rational_pfaffian(a)[0]), np.array(fractions.inv().to_Matrix(), float)
