"""Answers that owe nothing to the library, and matrices whose Pfaffian is known."""

import itertools
import math
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.special

DTYPES = [np.float32, np.float64, np.complex64, np.complex128]
DOUBLES = [np.float64, np.complex128]
METHODS = ["auto", "aitken", "householder"]


def eps(dtype):
    return float(np.finfo(dtype).eps)


def is_complex(dtype):
    return np.dtype(dtype).kind == "c"


def random(shape, dtype=np.float64, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal(shape)
    return (x + 1j * rng.standard_normal(shape) if is_complex(dtype) else x).astype(dtype)


def skew(upper):
    upper = np.triu(upper, 1)
    return upper - upper.swapaxes(-1, -2)


def random_skew(n, dtype=np.float64, seed=0, stack=()):
    return skew(random((*stack, n, n), dtype, seed))


def tridiagonal(superdiagonal):
    return skew(np.diag(superdiagonal, 1))


def blocks(values):
    superdiagonal = np.zeros(2 * len(values) - 1, np.asarray(values).dtype)
    superdiagonal[::2] = values
    return tridiagonal(superdiagonal)


def expansion(a):
    """Expansion in minors, in the arithmetic of the entries."""
    rows = a.tolist() if hasattr(a, "tolist") else a

    @cache
    def minor(indices):
        if not indices:
            return 1
        first, *rest = indices
        return sum(
            (-1) ** k * rows[first][j] * minor((*rest[:k], *rest[k + 1 :]))
            for k, j in enumerate(rest)
            if rows[first][j] != 0
        )

    return minor(tuple(range(len(rows))))


def rational_pfaffian(a):
    """The real and imaginary part for the entries as stored, by elimination in Gaussian integers.

    After each step an entry is a minor, so the division by the previous pivot is exact.
    """
    parts = [[[Fraction(getattr(x, part)) for x in row] for row in a.tolist()] for part in ("real", "imag")]
    unit = max(x.denominator for part in parts for row in part for x in row)
    re, im = (np.array([[int(x * unit) for x in row] for row in part], object) for part in parts)
    sign, last = 1, (1, 0)

    def times(x, y):
        return x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]

    while len(re):
        p = next((j for j in range(1, len(re)) if re[0, j] or im[0, j]), None)
        if p is None:
            return Fraction(0), Fraction(0)
        rest = [j for j in range(1, len(re)) if j != p]
        pivot, block = (re[0, p], im[0, p]), np.ix_(rest, rest)
        kept = times(pivot, (re[block], im[block]))
        cross = times((re[p, rest, None], im[p, rest, None]), (re[0, rest], im[0, rest]))
        total = times([x + y - y.T for x, y in zip(kept, cross, strict=True)], (last[0], -last[1]))
        re, im = (x // (last[0] ** 2 + last[1] ** 2) for x in total)
        sign, last = sign * (1 if p % 2 else -1), pivot
    return tuple(Fraction(sign * x, unit ** (len(a) // 2)) for x in last)


def refined_solution(a, b):
    """Right to the last bit or so, for a well-conditioned matrix, by one step of refinement.

    The heads of both factors have so few bits that their product is exact.
    """
    wide = np.result_type(a.dtype, b.dtype, float)
    a, b = a.astype(wide), b.astype(wide)
    inverse = np.linalg.inv(a)
    x = inverse @ b

    def head(x):
        unit = 2.0 ** (math.frexp(abs(x).max())[1] - 20)
        return np.round(x / unit) * unit

    return x + inverse @ ((b - head(a) @ head(x)) - head(a) @ (x - head(x)) - (a - head(a)) @ x)


def permutation_sign(perm):
    perm, sign = list(perm), 1
    for i in range(len(perm)):
        while (j := perm[i]) != i:
            perm[i], perm[j], sign = perm[j], j, -sign
    return sign


def congruent(n, dtype=np.float64, seed=0):
    """B J B^T for a well-conditioned B, and the sign and logarithm of det B."""
    a, sign, logabs = _congruent(n, np.result_type(dtype, np.float64), seed)
    return a.astype(dtype), sign, logabs


@lru_cache(maxsize=32)
def _congruent(n, wide, seed):
    b = np.linalg.qr(random((n, n), wide, seed))[0] @ (
        np.eye(n) + random((n, n), wide, seed + 1) / (8 * n**0.5)
    )
    b[0] *= (-1) ** seed
    return skew(b @ blocks(np.ones(n // 2)) @ b.T), *np.linalg.slogdet(b)


def wright(m):
    """The matrix of order 4m on which partial pivoting grows exponentially, and its Pfaffian."""
    e = scipy.linalg.expm(0.3 * np.array([[-1 / 6, 1], [1, -1 / 6]]))
    w = np.eye(2 * m) - np.kron(np.eye(m, k=-1), e) + np.kron(np.eye(m, k=m - 1), np.eye(2))
    a = np.zeros((4 * m, 4 * m))
    a[1::2, 0::2] = -w
    # det W = det(I + E^(m-1)), and E has the eigenvalues exp(0.25) and exp(-0.35).
    return a - a.T, (1 + np.exp(0.25 * (m - 1))) * (1 + np.exp(-0.35 * (m - 1)))


def dimers(length):
    """The sparse Kasteleyn matrix of a square board, whose Pfaffian counts its coverings."""
    step = scipy.sparse.eye(length, k=1)
    alternating = scipy.sparse.diags((-1.0) ** np.arange(length))
    upper = scipy.sparse.kron(scipy.sparse.eye(length), step) + scipy.sparse.kron(step, alternating)
    return scipy.sparse.csr_array(upper - upper.T)


def log_dimer_count(length):
    squares = 4 * np.cos(np.pi * np.arange(1, length // 2 + 1) / (length + 1)) ** 2
    return np.log(squares[:, None] + squares).sum()


def aztec_diamond(order):
    """Its sparse Kasteleyn matrix, and the logarithm of its 2**(order (order + 1) / 2) tilings."""
    distance = np.abs(np.arange(2 * order) - order + 0.5)
    inside = np.flatnonzero(distance[:, None] + distance <= order)
    return dimers(2 * order)[inside][:, inside], order * (order + 1) / 2 * math.log(2)


def spin_glass(horizontal, vertical):
    """Four vertices a site; the Pfaffian sums the weights of all closed loops of bonds."""
    sites = 4 * np.arange(len(horizontal) ** 2).reshape(len(horizontal), -1)
    city = [[0, -1, 1, -1], [0, 0, -1, 1], [0, 0, 0, -1], [0, 0, 0, 0]]
    upper = scipy.sparse.lil_array(scipy.sparse.kron(scipy.sparse.eye(sites.size), city))
    upper[sites[:, :-1].ravel(), sites[:, 1:].ravel() + 2] = horizontal.ravel()
    upper[sites[:-1].ravel() + 1, sites[1:].ravel() + 3] = vertical.ravel()
    return scipy.sparse.csr_array(upper - upper.T)


def log_loop_sum(horizontal, vertical):
    """Loops are the walls between spins on the faces, so a transfer matrix sums them without cancellation."""
    spins = np.array(list(itertools.product([0, 1], repeat=len(horizontal) - 1)))
    padded = np.pad(spins, ((0, 0), (1, 1)))
    walls = padded[:, 1:] != padded[:, :-1]
    logs = np.where(spins.any(axis=1), -np.inf, 0)
    for y, row in enumerate(np.log(horizontal)):
        logs = scipy.special.logsumexp(logs[:, None] + (spins[:, None] != spins) @ row, axis=0)
        logs += walls @ np.log(vertical[y]) if y < len(vertical) else 0
    return logs[0]


def dilute_move():
    """sign(d) exp(-|d|) for distant particles, and a new row 16 that makes the Pfaffian exp(-62)."""
    x = np.array([71, 1, 91, 110, 98, 101, 82, 42, 13, 113, 77, 111, 104, 46, 44, 8, 109, 56, 58, 84.0])
    distances = np.vstack([x - x[:, None], x - 88])
    *rows, new_row = np.sign(distances) * np.exp(-abs(distances))
    return np.array(rows), new_row


def band_storage(a, b, lower):
    """With NaN in the corner that is not read, unless the entries are integers."""
    ab = np.full((b + 1, len(a)), np.nan if a.dtype.kind in "fc" else 0, a.dtype)
    for d in range(min(b + 1, len(a))):
        if lower:
            ab[d, : len(a) - d] = a.diagonal(-d)
        else:
            ab[b - d, d:] = a.diagonal(d)
    return ab


def assert_slog(found, sign, logabs, tolerance, route=""):
    np.testing.assert_allclose(found[0], sign, rtol=0, atol=tolerance, err_msg=route)
    rtol = 4 * eps(np.asarray(found[1]).dtype)
    np.testing.assert_allclose(found[1], logabs, rtol=rtol, atol=tolerance, err_msg=route)
