"""The multiplicative order of a matrix."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import SupportsIndex

from .._api.context import Context
from .._api.poly import order_of_x
from .._api.types import DomainLike, MatrixLike, ScalarLike
from .._arithmetic.factoring import DEFAULT_SECONDS, Effort, Factorisation, read_primes
from .._arithmetic.scalars import seconds
from .._errors import SingularError
from .._rings.base import Dense
from .._rings.catalogue import finite_field, residue_ring
from .frobenius import minimal_polynomial


def _order_over_field(A: Dense, effort: Effort) -> int | float:
    f = minimal_polynomial(A)
    if not f.coeffs[0]:
        raise SingularError("A is singular, so no power of it is I; give an invertible matrix")
    return order_of_x(f, effort)


def _order_modulo(A: Dense, m: int, effort: Effort) -> int:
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


def order_of(A: Dense, effort: Effort) -> int | float:
    if A.ring.fractions.is_field:
        return _order_over_field(A.ring.to_fractions(A), effort)
    return _order_modulo(A, A.ring.characteristic, effort)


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
    values = context.shaped(A, "A")
    a = context.square(values if values.shape else values.reshape(1, 1), "A")
    return order_of(a, Effort(read_primes(factors), seconds(timeout)))
