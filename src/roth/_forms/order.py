"""The multiplicative order of a matrix."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex

import flint

from .._api.context import Context
from .._api.types import DomainLike, MatrixLike, ScalarLike
from .._arithmetic.scalars import shown, whole_number
from .._errors import InputError, InputTypeError, SingularError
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


def unipotent_order(p: int, exponent: int) -> int:
    """The least power of p that is at least `exponent`."""
    power = 1
    while power < exponent:
        power *= p
    return power


def multiplicative_order(
    A: MatrixLike | ScalarLike,
    factors: Iterable[SupportsIndex | Sequence[SupportsIndex]] = (),
    *,
    over: DomainLike | None = None,
) -> int | float:
    """The least k >= 1 with A^k = I; over QQ and ZZ it may be `math.inf`.

    Over GF(q) this needs the prime factors of q^d - 1, for the degree d of each irreducible factor
    of the minimal polynomial. The search for them is short.

    Args:
        A: Shape (n, n), invertible; or one element.
        factors: Primes that may divide those numbers: a list, or a dict or pairs with exponents.
        over: A field or ZZ, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        An `int`, or `math.inf`.

    Raises:
        SingularError: If A is singular.
        LimitError: If a factorisation is out of reach. The message says which.
        InputError: If an argument does not fit the others or the domain, or that is Zmod.

    Examples:
        >>> roth.multiplicative_order(roth.companion("x^7 + x + 1", over=2), over=2)
        127
    """
    context = Context(over, A=A)
    values = context.array(A, "A")
    a = context.square(values if values.ndim else values.reshape(1, 1), "A")
    ring, hints = context.ring, _read_primes(factors)
    ring.fractions.require_field("multiplicative_order")
    f = minimal_polynomial(ring.to_fractions(a))
    if not f.coeffs[0]:
        raise SingularError("A is singular, so no power of it is I; give an invertible matrix")
    blocks = f.factor()[::-1]  # the hardest first
    largest = max((e for _, e in blocks), default=1)
    if largest > 1 and not ring.characteristic:  # no power of a Jordan block is diagonal
        return math.inf
    orders = [ring.fractions.order_of_root(p._flint, hints) for p, _ in blocks]
    if math.inf in orders:
        return math.inf
    return math.lcm(*map(int, orders)) * unipotent_order(ring.characteristic, largest)
