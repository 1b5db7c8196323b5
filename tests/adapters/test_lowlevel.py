"""The wrappers of the Fortran routines, and the storage that docs/fortran.md describes."""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest
from oracles import DOUBLES, expansion, random_skew, tridiagonal

import pfaffian
from pfaffian import _native, lowlevel

pytestmark = pytest.mark.installation

F77 = {
    np.float64: (lowlevel.pfaffianf, lowlevel.pfaffianh),
    np.complex128: (lowlevel.zpfaffianf, lowlevel.zpfaffianh),
}


def upper_only(a):
    return np.asfortranarray(np.where(np.tri(len(a), dtype=bool), np.nan, a))


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("n", [2, 7, 10])
@pytest.mark.parametrize("scale", [1, 1e-200, 1e300])
@pytest.mark.parametrize("routine", ["f77", "auto", "aitken"])
def test_aitken_storage(dtype, n, scale, routine):
    a = random_skew(n, dtype)
    sk = upper_only(a * scale)
    ipiv = F77[dtype][0](sk)[1] if routine == "f77" else lowlevel.skew_factor(sk, routine)[0]
    assert ipiv.shape == (n, 2)
    assert not ipiv[n // 2 :].any()
    assert np.all(ipiv[: n // 2, 0] < ipiv[: n // 2, 1])
    if routine != "auto":
        assert tuple(ipiv[0] - 1) == np.unravel_index(np.abs(np.triu(a)).argmax(), a.shape)
    perm = np.arange(n)
    for i, j in enumerate(ipiv[: n // 2].ravel() - 1):
        perm[[i, j]] = perm[[j, i]]
    l = np.tril(sk, -1) + np.eye(n)
    d = tridiagonal(np.where(np.arange(n - 1) % 2, 0, sk.diagonal(1)) / scale)
    np.testing.assert_allclose(l @ d @ l.T, a[np.ix_(perm, perm)], atol=1e-13)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("n", [2, 7, 10])
@pytest.mark.parametrize("scale", [1, 1e-200, 1e300])
@pytest.mark.parametrize("f77", [True, False])
def test_householder_storage(dtype, n, scale, f77):
    a = random_skew(n, dtype)
    sk = upper_only(a * scale)
    (F77[dtype][1] if f77 else lowlevel.skew_tridiagonalize)(sk)
    q = np.eye(n, dtype=dtype)
    for u in np.tril(sk, -1).T:
        q -= 2 * np.outer(q @ u, u.conj())
    np.testing.assert_allclose(q @ tridiagonal(sk.diagonal(1) / scale) @ q.T, a, atol=1e-13)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("n", range(9))
def test_values(dtype, n, method):
    a = random_skew(n, dtype)
    aitken, householder = F77[dtype]
    found = [
        aitken(upper_only(a))[0],
        householder(upper_only(a)),
        lowlevel.skew_pfaffian(upper_only(a), method)[0],
    ]
    np.testing.assert_allclose(found, expansion(a), rtol=1e-12)


@pytest.mark.parametrize("dtype", DOUBLES)
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_not_finite(dtype, bad):
    a = random_skew(6, dtype)
    a[2, 5] = bad
    aitken, householder = F77[dtype]
    pf, info = lowlevel.skew_pfaffian(upper_only(a))
    assert np.isnan([aitken(upper_only(a))[0], householder(upper_only(a)), pf]).all()
    assert info == 2


@pytest.mark.parametrize("name", lowlevel.__all__)
def test_what_cannot_be_worked_on_in_place_is_refused(name):
    good = np.ones((4, 4), complex if name[0] == "z" else float, order="F")
    read_only = good.copy(order="F")
    read_only.flags.writeable = False
    unaligned = np.frombuffer(bytearray(good.nbytes + 1), good.dtype, offset=1).reshape(4, 4).T
    for a in (
        good.copy(order="C"),
        good[::2, ::2],
        read_only,
        unaligned,
        good.astype(good.dtype.newbyteorder()),
        np.ones((4, 4), int, order="F"),
        good[:, :3],
        good[:, 0],
        good[:, :, None],
        good.tolist(),
        None,
    ):
        with pytest.raises((TypeError, ValueError, np.linalg.LinAlgError), match=r"^a must"):
            getattr(lowlevel, name)(a)


def test_the_stubs_match_the_compiled_module():
    stubs = {}
    source = Path(inspect.getfile(pfaffian)).with_name("_fortran.pyi").read_text()
    for name, arguments in re.findall(r"def (\w+)\(([^)]*)\)", source):
        stubs[name] = re.findall(r"(\w+):", arguments)
    seen = set()
    for name, routine in vars(_native.library).items():
        if type(routine).__name__ == "fortran":
            stub = name if name in stubs else name[1:]
            assert re.findall(r"\w+", routine.__doc__.split("(")[1].split(")")[0]) == stubs[stub], name
            seen.add(stub)
    assert seen == set(stubs)
