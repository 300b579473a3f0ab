"""The ring that a value of `over=` names."""

import numbers
import re
import sys
from functools import cache
from typing import Any

import flint

from .._arithmetic.poly_text import parse_polynomial
from .._arithmetic.scalars import Scalar, digits, from_decimal, shown, whole_number
from .._errors import InputError, InputTypeError, LimitError
from .._rings.base import Ring
from .._rings.catalogue import (
    MOST_ORDER_BITS,
    finite_field,
    integers_modulo,
    prime_power,
    residue_ring,
    smallest_modulus,
)
from .._rings.finite import FiniteField
from .._rings.integers import INTEGERS
from .._rings.rationals import RATIONALS
from .domains import Domain, domain_for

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


def coefficients_from_text(ring: Ring, text: str) -> list[Scalar]:
    total: dict[int, Any] = {}
    for power, subtracted, c in parse_polynomial(text):
        term = ring.element(ring.scalar(c))
        total[power] = total.get(power, ring.element(0)) + (-term if subtracted else term)
    result = [ring.scalar(0)] * (max(total) + 1)
    for power, element in total.items():
        result[power] = ring.encode(element)
    return result


def field_with_modulus(q: Any, modulus: int | str | None) -> FiniteField:
    """The modulus is text, "smallest", or the integer whose digits are its coefficients."""
    if modulus is None:
        return finite_field(q)
    p, k = prime_power(q)
    if modulus == "smallest":
        return finite_field(q, smallest_modulus(p, k))
    if isinstance(modulus, str):
        return finite_field(q, coefficients_from_text(finite_field(p), modulus))
    return finite_field(q, digits(whole_number(modulus, "modulus", 1), p))


def order_from_text(text: str) -> int:
    """Of a number such as 2^8."""
    if not (match := re.fullmatch(_ORDER, text, re.A)):
        raise InputError(f"{shown(text)} is no order of a field")
    return _order_from_text(*match.groups())


def _from_text(text: str) -> Ring:
    compact = "".join(text.split())
    if compact.upper() in ("QQ", "Q", "ZZ", "Z"):
        return RATIONALS if compact[0] in "Qq" else INTEGERS
    if match := _RESIDUE_TEXT.fullmatch(compact):
        return integers_modulo(_order_from_text(*match.groups()))
    if match := _FIELD_TEXT.fullmatch(f"GF({compact})" if compact[:1].isdigit() else compact):
        modulus: Any = match[4]
        if modulus and re.fullmatch(r"0x[0-9a-f]+", modulus, re.I):
            modulus = int(modulus, 16)
        elif modulus:
            modulus = from_decimal(modulus) if modulus.isdecimal() else modulus
        return field_with_modulus(_order_from_text(*match.groups()[:3]), modulus)
    raise InputError(
        f"over is {shown(text)}, which names no domain; write 7, GF(2^8), QQ, ZZ or Zmod(12)"
    )


def is_galois_class(value: Any) -> bool:
    galois = sys.modules.get("galois")
    return galois is not None and isinstance(value, type) and issubclass(value, galois.FieldArray)


@cache
def _from_galois(field: Any) -> Ring:
    return field_with_modulus(
        int(field.order), int(field.irreducible_poly) if field.degree > 1 else None
    )


def from_sympy(domain: Any) -> Ring | None:
    if domain.is_FiniteField:
        return residue_ring(int(domain.characteristic()))
    return INTEGERS if domain.is_ZZ else RATIONALS if domain.is_QQ else None


def ring_of(over: Any) -> Ring:
    if isinstance(over, Ring):
        return over
    if isinstance(over, Domain):
        return over._ring
    if isinstance(over, str):
        return _from_text(over)
    if is_galois_class(over):
        return _from_galois(over)
    if isinstance(over, numbers.Integral | flint.fmpz) and not isinstance(over, bool):
        return finite_field(whole_number(over, "over", 2))
    if isinstance(over, flint.fmpz_mod_ctx):
        return residue_ring(int(over.modulus()))
    if isinstance(over, flint.fq_default_ctx):
        return finite_field(int(over.order()), [int(c) for c in over.modulus().coeffs()])
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(over, sympy.Domain) and (ring := from_sympy(over)):
        return ring
    raise InputTypeError(
        f"over is {shown(over)}; use an order such as 7 or 256, roth.GF(...), roth.QQ, roth.ZZ, "
        "roth.Zmod(m), a field of galois or SymPy, or text such as 'GF(2^8)'"
    )


def domain_of(over: Any) -> Domain:
    return domain_for(ring_of(over))
