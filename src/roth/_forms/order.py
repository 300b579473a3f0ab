"""The multiplicative order of a matrix."""

import math
from collections.abc import Iterable
from typing import Any

import flint

from .._api.context import one_square
from .._api.poly import Poly, monomial
from .._arithmetic.factoring import element_order, factor_power_less_one
from .._arithmetic.scalars import shown, whole_number
from .._errors import InputError, InputTypeError, LimitError, SingularError
from .frobenius import minimal_polynomial


def _read_primes(factors: Any) -> list[int]:
    if not isinstance(factors, Iterable):
        raise InputTypeError(f"factors is {shown(factors)}; give a list of primes")
    firsts = (item[0] if isinstance(item, tuple | list) and item else item for item in factors)
    primes = [whole_number(prime, "an entry of factors", 2) for prime in firsts]
    for prime in primes:
        if not flint.fmpz(prime).is_probable_prime():
            raise InputError(f"factors has {shown(prime)}, which is not prime; give only primes")
    return primes


def _order_of_x(p: Poly, hints: list[int]) -> int:
    """Modulo an irreducible polynomial over a finite field."""
    ring = p._ring
    x, exponent = monomial(ring, 1) % p, ring.degree * p.degree
    for search in (False, True):  # a small order needs none of the large factors
        found = factor_power_less_one(ring.characteristic, exponent, hints, search)
        powers = list(found.primes.items())
        if found.rest == 1 or pow(x, math.prod(q**e for q, e in powers), p) == x**0:
            return element_order(x, powers, lambda y, e: pow(y, e, p))
    raise LimitError(
        f"the order needs the prime factors of {ring.characteristic}^{exponent} - 1, and a part of "
        f"{found.rest.bit_length()} bits is out of reach; pass its primes as factors=[...]"
    )


def unipotent_order(p: int, exponent: int) -> int:
    """The least power of p that is at least `exponent`."""
    power = 1
    while power < exponent:
        power *= p
    return power


def multiplicative_order(A: Any, factors: Any = (), *, over: Any = None) -> int | float:
    """The least k >= 1 with A^k = I; over QQ and ZZ it may be `math.inf`.

    Over GF(q) this needs the prime factors of q^d - 1, for the degree d of each irreducible factor
    of the minimal polynomial. The search for them is short.

    Args:
        A: An invertible matrix.
        factors: Primes that may divide those numbers: a list, or a dict or pairs with exponents.

    Raises:
        SingularError: If A is singular.
        LimitError: If a factorisation is out of reach. The message says which.

    Examples:
        >>> roth.multiplicative_order(roth.companion("x^7 + x + 1", over=2), over=2)
        127
    """
    context, a = one_square(A, over)
    ring, hints = context.ring, _read_primes(factors)
    ring.fractions.require_field("multiplicative_order")
    f = minimal_polynomial(ring.extended(a))
    if not f.coeffs[0]:
        raise SingularError("A is singular, so no power of it is I; give an invertible matrix")
    blocks = f.factor()[::-1]  # the hardest first
    if ring.order is None:
        if any(c.denominator != 1 for c in f.coeffs) or any(e > 1 for _, e in blocks):
            return math.inf
        return math.lcm(*(int(p._flint.numer().is_cyclotomic()) for p, _ in blocks)) or math.inf
    largest = max((e for _, e in blocks), default=1)
    orders = [_order_of_x(p, hints) for p, _ in blocks]
    return math.lcm(*orders) * unipotent_order(ring.characteristic, largest)
