"""The domains as users name them."""

from __future__ import annotations

import numbers
import re
import sys
from functools import cache
from typing import TYPE_CHECKING, Any

import flint

from .._arithmetic.conway import conway_polynomial
from .._arithmetic.scalars import from_decimal, shown, whole_number
from .._errors import InputError, InputTypeError, LimitError
from .._rings.base import Ring
from .._rings.finite import FiniteField, digits, new_field
from .._rings.numbers import INTEGERS, RATIONALS, IntegersModulo
from .poly_text import format_polynomial

if TYPE_CHECKING:
    from .poly import Poly

MOST_ORDER_BITS = 8192
PROVED_PRIME_BITS = 512  # above this, a proof takes too long and the Baillie-PSW test decides


class Domain:
    """What `over=` names: a `GF`, `QQ`, `ZZ` or a `Zmod`. Equal domains are one object."""

    __slots__ = ("_ring",)
    _ring: Ring

    @property
    def order(self) -> int | None:
        """The number of elements, or None for QQ and ZZ."""
        return self._ring.order

    @property
    def characteristic(self) -> int:
        """The additive order of 1, or 0 for QQ and ZZ."""
        return self._ring.characteristic

    @property
    def is_field(self) -> bool:
        """True for GF and QQ. `Zmod(p)` does not count as one: use `GF(p)`."""
        return self._ring.is_field

    def __repr__(self) -> str:
        return self._ring.name

    def __reduce__(self) -> tuple[Any, ...]:
        return domain_of, (self._ring.name,)


_DOMAINS: dict[Any, Any] = {}


def _register(kind: type[Domain], key: Any, ring: Ring) -> Any:
    domain = object.__new__(kind)
    domain._ring, ring.domain = ring, domain
    return _DOMAINS.setdefault(key, domain)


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


def _modulus_coefficients(modulus: Any, p: int, k: int) -> tuple[int, ...]:
    """The monic, irreducible modulus that the user means."""
    from .poly import Poly

    if isinstance(modulus, numbers.Integral):
        modulus = digits(whole_number(modulus, "modulus", 1), p)
    f = Poly(modulus, over=p)
    if f.degree != k:
        raise InputError(f"modulus has degree {f.degree}, and GF({p}^{k}) needs degree {k}")
    coefficients = tuple(map(int, f.monic().coeffs))
    if (p, coefficients) not in _DOMAINS and not f.is_irreducible():
        raise InputError(f"modulus {f!r} is reducible over GF({p}); give an irreducible one")
    return coefficients


class GF(Domain):
    """`GF(q, modulus=None)` is the finite field with q = p^k elements.

    An element is the integer whose base-p digits are its coefficients. For k > 1, `modulus` is an
    irreducible polynomial of degree k over GF(p): anything that `Poly` takes, or the integer of
    its digits. The default is the Conway polynomial.

    Raises:
        ValueError: If `q` is no prime power, the modulus is reducible, or none is given and no
            Conway polynomial is known.

    Examples:
        >>> roth.GF(256).modulus
        x^8 + x^4 + x^3 + x^2 + 1
        >>> roth.GF(256, modulus=0x11B)
        GF(2^8, modulus='x^8 + x^4 + x^3 + x + 1')
    """

    __slots__ = ()
    _ring: FiniteField

    def __new__(cls, q: int, modulus: Any = None) -> GF:
        order = whole_number(q, "the order of a field", 2)
        _check_order(order, "the order of the field")
        power = _prime_power(order)
        if power is None:
            raise InputError(
                f"no field has {shown(order)} elements, as that is no prime power; for the "
                f"integers modulo it use roth.Zmod({shown(order)})"
            )
        p, k = power
        coefficients = None if modulus is None else _modulus_coefficients(modulus, p, k)
        if k == 1:
            coefficients = None
        elif coefficients is None and (coefficients := conway_polynomial(p, k)) is None:
            raise InputError(
                f"no Conway polynomial is known for GF({p}^{k}); give an irreducible polynomial "
                f"of degree {k}, as in roth.GF({p}**{k}, modulus=...)"
            )
        key = p, coefficients
        return _DOMAINS.get(key) or _register(GF, key, new_field(p, coefficients))

    @property
    def degree(self) -> int:
        """The k of GF(p^k)."""
        return self._ring.degree

    @property
    def modulus(self) -> Poly | None:
        """The polynomial over GF(p) that defines the field, or None for a prime field."""
        from .poly import Poly

        return Poly(self._ring.modulus, over=self.characteristic) if self._ring.modulus else None

    def __repr__(self) -> str:
        ring = self._ring
        if not ring.modulus or ring.modulus == conway_polynomial(ring.characteristic, ring.degree):
            return ring.name
        return f"{ring.name[:-1]}, modulus='{format_polynomial(ring.modulus)}')"

    def __reduce__(self) -> tuple[Any, ...]:
        return GF, (self.order, self._ring.modulus)


class Zmod(Domain):
    """The ring of integers modulo `m`, for any m of 2 or more.

    Examples:
        >>> roth.det([[2, 1], [1, 4]], over=roth.Zmod(6))
        1
    """

    __slots__ = ()

    def __new__(cls, m: int) -> Zmod:
        order = whole_number(m, "m", 2)
        _check_order(order, "m")
        return _DOMAINS.get(order) or _register(Zmod, order, IntegersModulo(order))


QQ: Domain = _register(Domain, "QQ", RATIONALS)
ZZ: Domain = _register(Domain, "ZZ", INTEGERS)

_ORDER = r"(\d+)(?:(?:\^|\*\*)(\d{1,5})([+-]\d+)?)?"
_FIELD_TEXT = re.compile(
    rf"(?:GF|F)\({_ORDER}(?:,(?:modulus=)?['\"]?([^'\"]+?)['\"]?)?\)", re.I | re.A
)
_RESIDUE_TEXT = re.compile(rf"(?:Zmod\({_ORDER}\))", re.I | re.A)


def _order_from_text(base: str, exponent: str | None, offset: str | None) -> int:
    number, power = from_decimal(base), int(exponent or 1)
    if (number.bit_length() - 1) * power > MOST_ORDER_BITS:
        raise LimitError(f"over names an order of more than {MOST_ORDER_BITS} bits, the limit")
    return number**power + from_decimal(offset or "0")


def _from_text(text: str) -> Domain:
    compact = "".join(text.split())
    if compact.upper() in ("QQ", "Q", "ZZ", "Z"):
        return QQ if compact[0] in "Qq" else ZZ
    if match := _RESIDUE_TEXT.fullmatch(compact):
        return Zmod(_order_from_text(*match.groups()))
    if match := _FIELD_TEXT.fullmatch(f"GF({compact})" if compact[:1].isdigit() else compact):
        modulus: Any = match[4]
        if modulus and re.fullmatch(r"0x[0-9a-f]+", modulus, re.I):
            modulus = int(modulus, 16)
        elif modulus:
            modulus = from_decimal(modulus) if modulus.isdecimal() else modulus
        return GF(_order_from_text(*match.groups()[:3]), modulus)
    raise InputError(
        f"over is {shown(text)}, which names no domain; write 7, GF(2^8), QQ, ZZ or Zmod(12)"
    )


def is_galois_class(value: Any) -> bool:
    galois = sys.modules.get("galois")
    return galois is not None and isinstance(value, type) and issubclass(value, galois.FieldArray)


@cache
def _from_galois(field: Any) -> Domain:
    return GF(int(field.order), int(field.irreducible_poly) if field.degree > 1 else None)


def domain_of(over: Any) -> Domain:
    """The domain that a value of `over=` names."""
    if isinstance(over, Domain):
        return over
    if isinstance(over, str):
        return _from_text(over)
    if is_galois_class(over):
        return _from_galois(over)
    if isinstance(over, numbers.Integral | flint.fmpz) and not isinstance(over, bool):
        return GF(whole_number(over, "over", 2))
    raise InputTypeError(
        f"over is {shown(over)}; use an order such as 7 or 256, roth.GF(...), roth.QQ, roth.ZZ, "
        "roth.Zmod(m), a galois field class, or text such as 'GF(2^8)'"
    )
