"""The finite rings by their order. Equal ones are one object."""

from collections.abc import Sequence
from functools import cache
from itertools import count
from typing import Any

import flint

from .._arithmetic.conway import conway_polynomial
from .._arithmetic.poly_text import format_polynomial
from .._arithmetic.scalars import Scalar, digits, shown, whole_number
from .._errors import InputError, LimitError
from .base import Ring
from .extension_fields import Extension, SmallExtension
from .finite import FiniteField
from .prime_fields import PrimeField, WordPrimeField
from .residues import IntegersModulo, PrimeResidues

MOST_ORDER_BITS = 8192

PROVED_PRIME_BITS = 512  # above this, a proof takes too long and the Baillie-PSW test decides


_RINGS: dict[Any, Any] = {}


def _check_order(order: int, name: str) -> None:
    if order.bit_length() > MOST_ORDER_BITS:
        raise LimitError(f"{name} has {order.bit_length()} bits; the limit is {MOST_ORDER_BITS}")


@cache
def _prime_power(q: int) -> tuple[int, int] | None:
    p, k, exponent = flint.fmpz(q), 1, 2
    while p.is_perfect_power():
        if p.root(exponent) ** exponent == p:
            p, k = p.root(exponent), k * exponent
        else:
            exponent += 1
    prime = p.is_probable_prime() and (p.bit_length() > PROVED_PRIME_BITS or p.is_prime())
    return (int(p), k) if prime else None


def prime_power(q: Any) -> tuple[int, int]:
    """The p and k of the order of a field."""
    order = whole_number(q, "the order of a field", 2)
    _check_order(order, "the order of the field")
    power = _prime_power(order)
    if power is None:
        raise InputError(
            f"no field has {shown(order)} elements, as that is no prime power; for the "
            f"integers modulo it use roth.Zmod({shown(order)})"
        )
    return power


def _new_field(p: int, modulus: tuple[int, ...] | None) -> FiniteField:
    if modulus is None:
        return WordPrimeField(p) if p < 2**63 else PrimeField(p)
    small = p ** (len(modulus) - 1) <= 2**16
    return SmallExtension(p, modulus) if small else Extension(p, modulus)


def _checked_modulus(p: int, k: int, coefficients: Sequence[Scalar]) -> tuple[int, ...]:
    base = finite_field(p)
    f = base.polynomial(coefficients)
    if f.degree() != k:
        raise InputError(f"modulus has degree {f.degree()}, and GF({p}^{k}) needs degree {k}")
    monic = tuple(int(c / f[k]) for c in f.coeffs())
    if (p, monic) not in _RINGS and [e for _, e in f.factor()[1]] != [1]:
        text = format_polynomial(base.coefficients(f), most=16)
        raise InputError(f"modulus {text} is reducible over GF({p}); give an irreducible one")
    return monic


@cache
def smallest_modulus(p: int, k: int) -> list[int]:
    """The monic irreducible polynomial of degree k whose digits make the least integer.

    Some x^k + c is irreducible exactly when every prime of k divides p - 1, and 4 does if it
    divides k. Otherwise those p candidates are passed over, as p may be huge.
    """
    ring = flint.fmpz_mod_poly_ctx(p)
    has_binomial = not pow(p - 1, k, k) and (k % 4 or p % 4 == 1)
    candidates = (digits(p**k + low, p) for low in count(0 if has_binomial else p))
    return next(
        f for f in candidates if k == 1 or (f[0] and sum(f) % p and ring(f).is_irreducible())
    )


def finite_field(q: Any, modulus: Sequence[Scalar] | None = None) -> FiniteField:
    """The modulus has its constant term first. The default is the Conway polynomial."""
    p, k = prime_power(q)
    monic = None if modulus is None else _checked_modulus(p, k, modulus)
    if k == 1:
        monic = None
    elif monic is None and (monic := conway_polynomial(p, k)) is None:
        raise InputError(
            f"no Conway polynomial is known for GF({p}^{k}); give an irreducible polynomial "
            f"of degree {k} as modulus=, or use roth.GF({p}**{k}, modulus='smallest')"
        )
    return _RINGS.get((p, monic)) or _RINGS.setdefault((p, monic), _new_field(p, monic))


def integers_modulo(m: Any) -> Ring:
    order = whole_number(m, "m", 2)
    _check_order(order, "m")
    if order not in _RINGS:
        is_prime = _prime_power(order) == (order, 1)
        _RINGS.setdefault(order, PrimeResidues(order) if is_prime else IntegersModulo(order))
    return _RINGS[order]


def residue_ring(m: int) -> Ring:
    """The integers modulo m, as a field where they are one."""
    ring = integers_modulo(m)
    return finite_field(m) if ring.is_field else ring
