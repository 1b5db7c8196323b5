"""The floating-point numbers of mpmath and gmpy2, in the compiled library's long arithmetic."""

from __future__ import annotations

import operator
import sys
from numbers import Integral
from typing import Any

import numpy as np

from .. import _errors, _native, _sparse
from .._input import Uplo
from .._input.compressed import in_doubles
from .._input.exact import package
from .._native import Array
from . import elements, rings
from .integers import Rationals, fraction, is_rational

# The library takes long numbers as digits of so many bits, each in a double.
_DIGIT_BITS, _MOST_DIGITS = _native.library.describe_digits()

# Beyond this size, a product of all entries might not fit its exponents. Beyond this precision, it has
# little room to add digits.
_MOST_EXPONENT, _MOST_BITS = 2**40, 16_000

# Systems are solved in integers, which have at most so many bits.
_MOST_SPREAD = 100_000


def pfaffian_mp(
    a: Any, digits: int | None = None, *, uplo: Uplo = None, rtol: float | None = None, atol: float = 0
) -> Any:
    """The Pfaffian of floats or integers as they are stored, to any number of digits, as a number of mpmath.

    Parameters
    ----------
    a : (n, n) array_like, or a SciPy sparse matrix
    digits : int, optional
        Up to 9000. The default is mpmath's precision, which is also what later sums will keep.
    uplo : {None, "U", "L"}
    rtol, atol : float, optional
        These three are as for `pfaffian`.

    Examples
    --------
    >>> from pfaffian import pfaffian_mp
    >>> pfaffian_mp([[0, 1e300, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1e300], [0, 0, 0, 0]], uplo="U")
    mpf('1.0000000000000001e+600')
    """
    try:
        import mpmath
    except ImportError as error:
        raise ImportError(
            "pfaffian_mp needs mpmath, which the extra 'mp' installs: pip install mpmath"
        ) from error

    if not 0 < (mpmath.mp.dps if digits is None else operator.index(digits)) <= 9000:
        raise ValueError(f"digits must be from 1 to 9000, not {mpmath.mp.dps if digits is None else digits}.")
    bits = mpmath.mp.prec if digits is None else mpmath.libmp.dps_to_prec(digits)
    matrix = in_doubles(a, uplo, rtol, atol)
    found = np.zeros((_MOST_DIGITS, 1 + (matrix.dtype.kind == "c")), order="F")
    found[0, 0], power = not matrix.n, np.zeros(found.shape[1], int)
    if matrix.n:
        kernel = _native.KERNELS[matrix.dtype].many_digits
        power, right_bits, status = kernel(*matrix.given, 0, _sparse.MEMORY, -1, bits, found)
        matrix.judge(status)
        if status != _native.SINGULAR:
            _errors.raise_for(status)
            if right_bits < bits:
                _errors.warn_inaccurate(2.0 ** -max(right_bits, 0))
    return mpmath.fadd(_from_digits(mpmath.mp, found, power), 0, prec=bits)


class Multiprecision(elements.Ring):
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
        self.entries = elements.each(entries, self._number)

    def not_finite(self) -> Array:
        return np.array([any(not man and exp for _, man, exp, _ in _parts(x)) for x in self.entries], bool)

    def defects(self, sums: Array) -> Array:
        if not any(sums):
            return np.zeros(0)
        tolerance = self.context.sqrt(self.context.eps) * abs(self.entries).max()
        return np.where(abs(sums) > tolerance, abs(sums), 0)

    def negated(self, entries: Array) -> Array:
        return elements.each(entries, lambda x: self.context.fneg(x, exact=True))

    def pfaffian(self, a: Array) -> Any:
        value = +self._to_working_precision(a) if len(a) and len(a) % 2 == 0 else self.context.mpf(not len(a))
        return self._exported(value)

    def cofactors(self, a: Array) -> Array:
        value = self._to_working_precision(a)
        if not value or _spread(a) > _MOST_SPREAD:
            return self.cofactors_by_minors(a)
        return self._solve_exactly(a, np.where(np.eye(len(a)), value, self.zero)).T

    def solve(self, a: Array, b: Array | None) -> Array:
        b = np.eye(len(a), dtype=int).astype(object) if b is None else b
        b = elements.each(b, self.context.convert)
        if max(_spread(a), _spread(b)) > _MOST_SPREAD:
            raise TypeError(
                f"The entries span more than {_MOST_SPREAD} bits, which is too many to divide by."
            )
        return self._solve_exactly(a, b)

    def _solve_exactly(self, a: Array, b: Array) -> Array:
        """In integers, and then rounded.

        A complex system is a real one of twice the order, and still skew.
        """
        (a_parts, a_power), (b_parts, b_power) = _integers(a), _integers(b)
        is_complex = any(len(_parts(x)) == 2 for x in (*a.flat, *b.flat))
        whole = (
            np.block([[a_parts[0], -a_parts[1]], [-a_parts[1], -a_parts[0]]]) if is_complex else a_parts[0]
        )
        sides = np.concatenate([b_parts[0], -b_parts[1]]) if is_complex else b_parts[0]
        integers = Rationals(whole.ravel(), None, whole=True)
        x = integers.solve(integers.entries.reshape(whole.shape), sides)
        x = elements.each(
            x, lambda q: self.context.ldexp(self.context.fdiv(*q.as_integer_ratio()), b_power - a_power)
        )
        return elements.each(x[: len(a)] + x[len(a) :] * self.context.j if is_complex else x, self._exported)

    def _exported(self, value: Any) -> Any:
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

    def _to_working_precision(self, a: Array) -> Any:
        upper, bits = [_parts(x) for x in a[~np.tri(len(a), dtype=bool)]], self.context.prec
        if len(set(map(len, upper))) > 1:
            upper = [(*parts, self.zero._mpf_)[:2] for parts in upper]
        fits = max(abs(exponent) for parts in upper for _, _, exponent, _ in parts) <= _MOST_EXPONENT
        value, right_bits = self._in_the_library(len(a), upper) if fits else (self.zero, 0)
        if right_bits < bits and (bits > _MOST_BITS or not fits):
            value, right_bits = self._in_python(a)
        if right_bits < bits:
            _errors.warn_inaccurate(2.0 ** -max(right_bits, 0))
        return value

    def _in_the_library(self, n: int, upper: list[Any]) -> tuple[Any, float]:
        """The Pfaffian, and how many of its bits are right."""
        powers = np.array([[int(part[2]) for part in parts] for parts in upper], np.int64)
        digits = _digits([_signed(part) for parts in upper for part in parts]).reshape(-1, *powers.shape)
        found = np.zeros((_MOST_DIGITS, powers.shape[1]), order="F")
        power, right_bits, status = _native.library.long_pfaffian(
            n, digits.T, powers.T, self.context.prec, found
        )
        _errors.raise_for(status)
        return _from_digits(self.context, found, power), right_bits

    def _in_python(self, a: Array) -> tuple[Any, float]:
        """For what the library cannot hold. Noise keeps runs from agreeing on what they all lose."""
        context, previous = self.context, self.zero
        for bits in (context.prec + 2**k for k in range(7, 15)):
            noise = np.random.default_rng(bits).random(a.shape)
            with context.workprec(bits):
                noisy = a + a * (noise + noise.T) * np.array(context.ldexp(1, 16 - bits))
                value = rings.pfaffian(noisy.tolist(), self.zero)
                right_bits = -context.mag(previous / value - 1) if value else 0
            if right_bits >= context.prec:
                break
            previous = value
        return value, right_bits


def _parts(x: Any) -> Any:
    """Of each part: whether it is negative, its odd mantissa, its exponent, and the bits of that mantissa."""
    return getattr(x, "_mpc_", None) or (x._mpf_,)


def _signed(part: Any) -> int:
    return -int(part[1]) if part[0] else int(part[1])


def _exponents(x: Array) -> list[int]:
    """Of the lowest and the highest bits."""
    return [
        bit for entry in x.flat for _, man, low, bits in _parts(entry) if man for bit in (low, low + bits)
    ] or [0]


def _spread(x: Array) -> int:
    return max(_exponents(x)) - min(_exponents(x))


def _integers(x: Array) -> tuple[Array, int]:
    """Its real and its imaginary part as integers times a common power of two, and that power."""
    power, found = int(min(_exponents(x))), np.zeros((2, *x.shape), object)
    for place, entry in np.ndenumerate(x):
        for k, part in enumerate(_parts(entry)):
            found[(k, *place)] = _signed(part) << max(int(part[2]) - power, 0)
    return found, power


def _digits(integers: list[int]) -> Array:
    """A column of digits for each, from the lowest on. They have its sign."""
    count, size = max(x.bit_length() for x in integers) // _DIGIT_BITS + 1, _DIGIT_BITS // 8
    magnitudes = np.frombuffer(b"".join(abs(x).to_bytes(count * size, "little") for x in integers), np.uint8)
    digits = magnitudes.reshape(len(integers), count, size) @ 256.0 ** np.arange(size)
    return np.asarray(digits.T * [-1 if x < 0 else 1 for x in integers])


def _from_digits(context: Any, digits: Array, powers: Array) -> Any:
    """A number of mpmath, from a column of digits and a power of two for each part."""
    parts = [
        context.ldexp(sum(int(x[k]) << k * _DIGIT_BITS for k in np.flatnonzero(x).tolist()), power)
        for x, power in zip(digits.T, powers.tolist(), strict=True)
    ]
    return context.make_mpc(tuple(part._mpf_ for part in parts)) if len(parts) == 2 else parts[0]
