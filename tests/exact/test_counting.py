"""Sparse matrices of integers."""

import numpy as np
import pytest
import scipy.sparse as sp
from oracles import aztec_diamond, dimers, rational_pfaffian, skew

from pfaffian import NotSkewSymmetricError, pfaffian_exact


def test_tilings():
    assert pfaffian_exact(dimers(8).astype(int)) == 12988816
    diamond = aztec_diamond(24)[0].astype(np.int8)
    assert pfaffian_exact(diamond) == 2**300
    assert pfaffian_exact(diamond, modulus=10**9 + 7) == pow(2, 300, 10**9 + 7)


def test_a_long_ladder_is_not_made_dense():
    length, prime = 100_000, 998244353
    step, rung = sp.eye(length, k=1), sp.coo_array([[0, 1], [0, 0]])
    upper = (sp.kron(sp.eye(length), rung) + sp.kron(step, sp.diags([1.0, -1.0]))).astype(int)
    previous = count = 1
    for _ in range(length - 1):
        previous, count = count, (previous + count) % prime
    assert pfaffian_exact(upper, uplo="U", modulus=prime) == count


def test_a_matrix_of_low_rank_ends_early():
    singular = sp.csr_array([[0, 1, 1, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0] * 4])
    weak = sp.kron(sp.eye(20_000, k=1), singular - singular.T)
    assert pfaffian_exact((sp.kron(sp.eye(20_000), singular) + weak).astype(int), uplo="U", modulus=5) == 0


@pytest.mark.parametrize("seed", range(30))
def test_random_patterns(seed):
    rng = np.random.default_rng(seed)
    n, size = rng.integers(15) * 4 + (seed == 0), [1, 3, 2**63 - 1][seed % 3]
    a = skew(rng.integers(-size, size, (n, n), endpoint=True) * (rng.random((n, n)) < 8 / (n + 1)))
    expected = rational_pfaffian(a)[0] if n else 1
    for modulus in (None, 2, 3, 12, 2**63 - 25, 10**30):
        for given, uplo in (sp.csr_array(a), None), (sp.coo_matrix(np.tril(a)), "L"):
            found = pfaffian_exact(given, uplo=uplo, modulus=modulus)
            assert type(found) is int and found == (expected % modulus if modulus else expected)


def test_input_rules():
    def twice(x):
        return sp.coo_array((np.array([x, x]), ([0, 0], [1, 1])), (2, 2))

    assert pfaffian_exact(twice(np.uint64(2**64 - 1)), uplo="U") == 2**65 - 2
    assert pfaffian_exact(twice(np.int8(100)), uplo="U") == 200
    assert pfaffian_exact(twice(True), uplo="U") == 1
    assert pfaffian_exact(sp.coo_array((10**12, 10**12), dtype=int)) == 0
    symmetric = sp.csr_array([[2, 1], [1, 0]])
    assert pfaffian_exact(symmetric, modulus=2) == 1
    with pytest.raises(NotSkewSymmetricError, match=r"diagonal.*is symmetric"):
        pfaffian_exact(symmetric)
    with pytest.raises(NotSkewSymmetricError, match=r'a\[0, 1\] = 6 but a\[1, 0\] = 0.*uplo="U"'):
        pfaffian_exact(twice(3))
    with pytest.raises(TypeError, match=r"astype\(int\)"):
        pfaffian_exact(twice(1.0))
    with pytest.raises(np.linalg.LinAlgError):
        pfaffian_exact(sp.csr_array((2, 3), dtype=int))
