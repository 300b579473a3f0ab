"""The order of algebraic numbers: by real part, and then by imaginary part. It is exact.

Balls tell two different numbers apart sooner or later, so the only hard part is to prove that two
real parts are equal. Twice the real part of a is a sum of two roots of its minimal polynomial. So
both doubled parts are roots of one rational polynomial, and they are the same root if its
derivative has no zero between them.
"""

from functools import lru_cache
from math import factorial
from typing import Any

import flint

from .._errors import LimitError
from .algebraic import Algebraic
from .balls import precision, precisions
from .fields import Field, X
from .power_sums import from_power_sums, padded, power_sums

QUICK_BITS = 128  # up to here only balls are compared
MOST_PAIRED_DEGREE = 64  # of a number whose real part needs all the sums of two conjugates
LAST_BITS = 2**14  # for a number of larger degree


def _sums_of_two_roots(f: Any) -> Any:
    """The sum of e^((a + b) y) over the pairs of different roots is (E(y)^2 - E(2 y)) / 2."""
    count = f.degree() * (f.degree() - 1) // 2 + 1
    series = flint.fmpq_poly([s / factorial(k) for k, s in enumerate(power_sums(f, count))])
    pairs = padded((series**2 - series(2 * X)).truncate(count) / 2, count)
    return from_power_sums([c * factorial(k) for k, c in enumerate(pairs)])


@lru_cache(256)
def _doubled_real_part(field: Field) -> Any | None:
    """A polynomial that has twice the real part of the generator as a root, if one is in reach."""
    f, roots = field.modulus, field.roots
    if roots.is_real(field.index):
        return f(X / 2)
    middle = field.trace(X) / field.degree
    if f(2 * middle - X) == f:  # the roots are symmetric about their mean, as skew matrices have
        mirrored = roots.index_of(lambda bits: 2 * middle - field.ball(X, bits).conjugate())
        if mirrored == field.index:
            return X - 2 * middle
    return _sums_of_two_roots(f) if field.degree <= MOST_PAIRED_DEGREE else None


def _real_part_polynomial(a: Algebraic) -> Any | None:
    if (mirror := a.conjugate())._field is a._field:
        return a._field.minpoly((a + mirror)._poly)
    return _doubled_real_part(a._field.own_field(a._poly))


def _tie_slope(a: Algebraic, b: Algebraic) -> Any | None:
    """The derivative of a squarefree polynomial with both doubled real parts as roots."""
    f, g = _real_part_polynomial(a), _real_part_polynomial(b)
    if f is None or g is None:
        return None
    both = f * g
    return (both // both.gcd(both.derivative())).derivative().numer()


def _compare_real_parts(a: Algebraic, b: Algebraic) -> int:
    slope = None
    for bits in precisions():
        with precision(bits):
            x, y = a._ball(bits).real, b._ball(bits).real
            if not x.overlaps(y):
                return -1 if x < y else 1
            if bits == QUICK_BITS:
                if a == b or a == b.conjugate():
                    break
                slope = _tie_slope(a, b)
            if slope is not None and not slope(2 * x.union(y)).contains(0):
                break
        if slope is None and bits >= LAST_BITS:
            raise LimitError(
                f"the real parts of two numbers agree to {bits:,} bits, and they can be proved "
                f"equal only up to the limit of degree {MOST_PAIRED_DEGREE}"
            )
    return 0


def compare(a: Algebraic, b: Algebraic) -> int:
    """Negative if a comes first, and 0 if they are equal."""
    if (p := a._rational()) is not None and (q := b._rational()) is not None:
        return (p > q) - (p < q)
    if (sign := _compare_real_parts(a, b)) or a == b:
        return sign
    for bits in precisions():
        with precision(bits):
            if not (x := a._ball(bits).imag).overlaps(y := b._ball(bits).imag):
                break
    return -1 if x < y else 1
