"""The multiplicative order of a matrix."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex

import flint

from .._api.context import Context
from .._api.types import DomainLike, MatrixLike, ScalarLike
from .._arithmetic.factoring import DEFAULT_SECONDS, Effort, Factorisation
from .._arithmetic.scalars import seconds, shown, whole_number
from .._errors import InputError, InputTypeError, SingularError
from .._rings.base import Matrix
from .._rings.catalogue import finite_field, residue_ring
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


def _order_over_field(A: Matrix, effort: Effort) -> int | float:
    f = minimal_polynomial(A)
    if not f.coeffs[0]:
        raise SingularError("A is singular, so no power of it is I; give an invertible matrix")
    blocks = f.factor()[::-1]  # the hardest first
    largest = max((e for _, e in blocks), default=1)
    if largest > 1 and not A.ring.characteristic:  # no power of a Jordan block is diagonal
        return math.inf
    orders = [A.ring.order_of_root(p._flint, effort) for p, _ in blocks]
    if math.inf in orders:
        return math.inf
    return math.lcm(*map(int, orders)) * unipotent_order(A.ring.characteristic, largest)


def _order_modulo(A: Matrix, m: int, effort: Effort) -> int:
    """What is I modulo a prime p has a power of p as its order modulo p^e."""
    if A.ring.reciprocal(A.det()) is None:
        raise SingularError(f"det A is no unit of {A.ring.name}, so no power of A is I")
    modulus, orders = Factorisation(), []
    modulus.add(m, effort.hints, search=True)
    for p, e in modulus.require("the modulus", effort).items():
        order = int(_order_over_field(finite_field(p).matrix(A.entries()), effort))
        power = residue_ring(p**e).matrix(A.entries()).power(order if e > 1 else 0)
        while power != power.ring.identity(A.shape[0]):
            power, order = power.power(p), order * p
        orders.append(order)
    return math.lcm(*orders)


def multiplicative_order(
    A: MatrixLike | ScalarLike,
    factors: Iterable[SupportsIndex | Sequence[SupportsIndex]] = (),
    *,
    timeout: float | None = DEFAULT_SECONDS,
    over: DomainLike | None = None,
) -> int | float:
    """The least k >= 1 with A^k = I; over QQ and ZZ it may be `math.inf`.

    Over GF(q) this needs the prime factors of q^d - 1, for the degree d of each irreducible factor
    of the minimal polynomial. Over Zmod it needs those of the modulus too.

    Args:
        A: Shape (n, n), invertible; or one element.
        factors: Primes that may divide those numbers: a list, or a dict or pairs with exponents.
        timeout: How many seconds a hard factorisation may take; None for no limit.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        An `int`, or `math.inf`.

    Raises:
        SingularError: If A has no inverse.
        LimitError: If a factorisation is out of reach. The message shows the number.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.multiplicative_order(roth.companion("x^7 + x + 1", over=2), over=2)
        127
        >>> roth.multiplicative_order([[1, 1], [1, 2]], over=roth.Zmod(10))
        30
    """
    context = Context(over, A=A)
    values = context.array(A, "A")
    a = context.square(values if values.ndim else values.reshape(1, 1), "A")
    effort = Effort(_read_primes(factors), seconds(timeout))
    if context.ring.fractions.is_field:
        return _order_over_field(context.ring.to_fractions(a), effort)
    return _order_modulo(a, context.ring.characteristic, effort)
