"""The floating-point numbers of mpmath and gmpy2, in the compiled library's long arithmetic.

A run has more digits than the working precision, and stands once a longer one agrees with it.
"""

from __future__ import annotations

import sys
from numbers import Integral
from typing import Any

import numpy as np

from .. import _errors, _native
from .._input.exact import package
from .._native import Array
from . import rings
from .integers import fraction, is_rational
from .residues import Layout, is_prime

_MOST_LIMBS = _native.constant("most_limbs")

# Each run has so many more limbs of 64 bits than the working precision.
_EXTRA_LIMBS = 2, 3, 5, 9, 17, 33, 65, 129, 257

# Beyond this size, a product of all entries might not fit the exponents.
_MOST_EXPONENT = 2**40


class Multiprecision(rings.Ring):
    def __init__(self, entries: Array, modulus: int | None) -> None:
        if modulus:
            raise TypeError(
                "modulus needs entries that are integers or fractions, not floating-point numbers."
            )
        if any(hasattr(kind, "_mpi_") or hasattr(kind, "_mpci_") for kind in set(map(type, entries))):
            raise TypeError("a holds mpmath intervals, which cannot be pivoted on; pass mpf or mpc numbers.")
        # mpmath's entries bring their context. That of gmpy2 or of an old SymPy can do too little.
        self.home: Any = next((x.context for x in entries if hasattr(x, "context")), None)
        self.context: Any = self.home
        if not hasattr(self.home, "fneg"):
            import mpmath

            self.context = mpmath.MPContext()
            self.context.prec = self.home.prec if self.home else sys.modules["gmpy2"].get_context().precision
        self.zero = self.context.zero
        self.entries = rings.each(entries, self._number)

    def not_finite(self) -> Array:
        return np.array([any(not man and exp for _, man, exp, _ in _parts(x)) for x in self.entries], bool)

    def defects(self, sums: Array) -> Array:
        if not any(sums):
            return np.zeros(0)
        tolerance = self.context.sqrt(self.context.eps) * abs(self.entries).max()
        return np.where(abs(sums) > tolerance, abs(sums), 0)

    def negated(self, entries: Array) -> Array:
        return rings.each(entries, lambda x: self.context.fneg(x, exact=True))

    def pfaffian(self, a: Array) -> Any:
        value = +self._settled(a) if len(a) and len(a) % 2 == 0 else self.context.mpf(not len(a))
        if self.home:
            return self.home.convert(value)
        gmpy2 = sys.modules["gmpy2"]
        parts = [gmpy2.mpfr(_signed(part)) * gmpy2.exp2(part[2]) for part in _parts(value)]
        return gmpy2.mpc(*parts) if len(parts) == 2 else parts[0]

    def _number(self, x: Any) -> Any:
        if hasattr(x, "context"):
            return self.context.convert(x)
        if is_rational(x) and not isinstance(x, Integral):
            return self.context.fdiv(*fraction(x).as_integer_ratio())
        if package(type(x)) != "gmpy2" or isinstance(x, Integral):
            return self.context.convert(int(x) if isinstance(x, (Integral, np.bool_)) else x)
        if type(x).__name__ == "mpc":
            return self.context.make_mpc((self._number(x.real)._mpf_, self._number(x.imag)._mpf_))
        return (
            self.context.ldexp(*map(int, x.as_mantissa_exp()))
            if x.is_finite()
            else self.context.mpf(float(x))
        )

    def _settled(self, a: Array) -> Any:
        context, upper = self.context, [_parts(x) for x in a[~np.tri(len(a), dtype=bool)]]
        if len(set(map(len, upper))) > 1:
            upper = [(*parts, self.zero._mpf_)[:2] for parts in upper]
        runs = (self._run(a, upper, context.prec // 64 + 1 + extra) for extra in _EXTRA_LIMBS)
        previous = next(runs)
        for count, value in enumerate(runs):
            change = abs(value - previous)
            if value and change <= context.ldexp(abs(value), -context.prec):
                return value
            if not count and _has_zero_residue(len(a), upper):
                return self.zero
            previous = value
        _errors.warn_inaccurate(float(change / abs(value)) if value else 1)
        return value

    def _run(self, a: Array, upper: list[Any], limbs: int) -> Any:
        context = self.context
        if limbs > _MOST_LIMBS or max(abs(exp) for parts in upper for _, _, exp, _ in parts) > _MOST_EXPONENT:
            return self._run_in_python(a, 64 * limbs)
        packed = b"".join(_packed(part, limbs) for parts in upper for part in parts)
        words = np.frombuffer(packed, "<i8").reshape(len(upper), -1, limbs + 2)
        parts = [
            context.ldexp(
                int(sign) * int.from_bytes(np.array(digits, "<i8"), "little"), _bottom(int(size), limbs)
            )
            for sign, size, *digits in Layout.of_triangle(len(a)).eliminate(words, 0)
        ]
        return context.make_mpc(tuple(part._mpf_ for part in parts)) if len(parts) == 2 else parts[0]

    def _run_in_python(self, a: Array, bits: int) -> Any:
        """With noise, as in the compiled library: without it, runs could agree on what they all lose."""
        noise = np.random.default_rng(bits).random(a.shape)
        with self.context.workprec(bits):
            noisy = a + a * (noise + noise.T) * np.array(self.context.ldexp(1, 16 - bits))
            return rings.pfaffian(noisy.tolist(), self.zero)


def _parts(x: Any) -> Any:
    """Of each part: whether it is negative, its odd mantissa, its exponent, and the bits of that mantissa."""
    return getattr(x, "_mpc_", None) or (x._mpf_,)


def _signed(part: Any) -> int:
    return -int(part[1]) if part[0] else int(part[1])


def _bottom(size: int, limbs: int) -> int:
    """The exponent of the lowest bit of a number in fortran/src/precise/limbs.c."""
    return 64 * ((size + 63) // 64 - limbs)


def _packed(part: Any, limbs: int) -> bytes:
    negative, mantissa, exponent, bits = map(int, part)
    size = exponent + bits
    shift = exponent - _bottom(size, limbs)
    digits = mantissa << shift if shift >= 0 else mantissa >> -shift
    sign = -1 if negative else int(mantissa > 0)
    return (digits << 128 | size % 2**64 << 64 | sign % 2**64).to_bytes(8 * (limbs + 2), "little")


def _has_zero_residue(n: int, upper: list[Any]) -> bool:
    """The prime is drawn from the entries. It is 3 modulo 4, which makes the complex residues a field."""
    prime = next(filter(is_prime, range(2**62 + hash(tuple(upper)) % 2**62 | 3, 0, -4)))
    words = [[[_signed(part) * pow(2, int(part[2]), prime) % prime] for part in parts] for parts in upper]
    return not Layout.of_triangle(n).eliminate(np.array(words, np.int64), prime).any()
