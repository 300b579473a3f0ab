"""The ring that a value of `over=` names."""

import numbers
import re
import sys
from functools import cache
from typing import Any

import flint

from .._arithmetic.scalars import digits, from_decimal, shown, whole_number
from .._errors import InputError, InputTypeError, LimitError
from .._numbers.algebraic import element
from .._numbers.expressions import RESERVED, read_modulus, read_number, read_point
from .._numbers.fields import Field, X, cyclotomic_field, field_of
from .._numbers.tokens import field_near
from .._numbers.towers import common_field
from .._polymat.poly_ring_cache import polynomial_ring
from .._rings.base import Ring
from .._rings.catalogue import (
    MOST_ORDER_BITS,
    finite_field,
    integers_modulo,
    prime_power,
    residue_ring,
    smallest_modulus,
)
from .._rings.closure import CLOSURE
from .._rings.finite import FiniteField
from .._rings.integers import INTEGERS
from .._rings.number_rings import number_ring
from .._rings.rationals import RATIONALS
from .._rings.text import coefficients_from_text
from .algebraic_entries import read_algebraic
from .domains import Domain, domain_for

_ORDER = r"(\d+)(?:(?:\^|\*\*)(\d{1,5})([+-]\d+)?)?"
_NAME = re.compile(r"[^\W\d]\w*|sqrt\(-?[0-9]+\)")

_FIELD_TEXT = re.compile(
    rf"(?:GF|F)\({_ORDER}(?:,(?:modulus=)?['\"]?([^'\"]+?)['\"]?)?\)", re.I | re.A
)

_RESIDUE_TEXT = re.compile(rf"(?:Zmod\({_ORDER}\))", re.I | re.A)


def _order_from_text(base: str, exponent: str | None, offset: str | None) -> int:
    number, power = from_decimal(base), int(exponent or 1)
    if (number.bit_length() - 1) * power > MOST_ORDER_BITS:
        raise LimitError(f"over names an order of more than {MOST_ORDER_BITS} bits, the limit")
    return number**power + from_decimal(offset or "0")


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
    """The value of a number such as 2^8."""
    if not (match := re.fullmatch(_ORDER, text, re.A)):
        raise InputError(f"{shown(text)} is no order of a field")
    return _order_from_text(*match.groups())


def named_field(field: Field, name: Any) -> Field:
    """A name that has a meaning of its own must have just that."""
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise InputError(f"name is {shown(name)}; use a word, such as 'a'")
    if RESERVED.fullmatch(name) or "(" in name:
        is_number = name not in ("x", "sqrt", "root", "where")
        if not is_number or read_number(name, None) != element(field, X % field.modulus):
            raise InputError(f"the name {name!r} means something else; use another, such as 'a'")
    return field.named(name)


def _arguments(text: str) -> list[str]:
    """The parts between the commas that stand in no bracket."""
    parts, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def _is_definition(parts: list[str]) -> bool:
    """Whether they are a name, its polynomial and perhaps a point, and not a list of numbers.

    A name such as i is a number too. What follows it is then its polynomial only if that vanishes.
    """
    if len(parts) not in (2, 3) or not _NAME.fullmatch(parts[0]):
        return False
    try:
        read_number(parts[0], None)
        return not read_number(parts[1], None)
    except InputError:
        return True


def _number_field(text: str) -> Field:
    """From what stands in the brackets of QQ(...)."""
    if _is_definition(parts := _arguments(text)):
        name, polynomial, *point = parts
        modulus = read_modulus(polynomial, name)
        field = field_near(modulus, *read_point(point[0])) if point else field_of(modulus)
        return named_field(field, name)
    if order := re.fullmatch(r"zeta_?([1-9][0-9]{0,17})", text):
        return cyclotomic_field(int(order[1]))
    generators = [read_number(part, None) for part in parts]
    fields = [x._field if len(x._poly) == 2 else x._field.own_field(x._poly) for x in generators]
    if (field := common_field(fields)).degree == 1:
        raise InputError(f"QQ({text}) is QQ itself; write that")
    return field.named()


def _from_text(text: str) -> Ring:
    compact = re.sub(r"(?<!\w)\s+|\s+(?!\w)", "", text)  # so 2 3 does not become 23
    if match := re.fullmatch(r"([^\[\]]+)\[['\"]?([^\[\]'\"]*)['\"]?\]", compact):
        return polynomial_ring(_from_text(match[1]), match[2])
    if compact.upper() in ("QQBAR", "QQ BAR"):
        return CLOSURE
    if match := re.fullmatch(r"QQ?\((.+)\)", compact, re.I):
        return number_ring(_number_field(match[1]))
    if compact.upper() in ("QQ", "Q", "ZZ", "Z"):
        return RATIONALS if compact[0] in "Qq" else INTEGERS
    if match := _RESIDUE_TEXT.fullmatch(compact):
        return integers_modulo(_order_from_text(*match.groups()))
    if match := _FIELD_TEXT.fullmatch(f"GF({compact})" if compact[:1].isdigit() else compact):
        modulus: Any = match[4]
        if modulus and modulus.isdecimal():
            modulus = from_decimal(modulus)
        return field_with_modulus(_order_from_text(*match.groups()[:3]), modulus)
    raise InputError(
        f"over is {shown(text)}, which names no domain; write 7, GF(2^8), QQ, QQ(i), QQbar, ZZ, "
        "Zmod(12) or GF(2)[x]"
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
    """None unless roth has the very same ring. It lacks ZZ_I, for one."""
    if domain.is_FiniteField:
        return residue_ring(int(domain.characteristic()))
    if domain.is_PolynomialRing and len(domain.symbols) == 1 == len(str(domain.symbols[0])):
        field = from_sympy(domain.domain)
        is_ours = field is RATIONALS or isinstance(field, FiniteField)
        return polynomial_ring(field, str(domain.symbols[0])) if field and is_ours else None
    if domain.is_QQ_I:
        return number_ring(cyclotomic_field(4))
    if domain.is_AlgebraicField:
        x = read_algebraic(None, domain.ext.as_expr())
        return number_ring((x._field if len(x._poly) == 2 else x._field.own_field(x._poly)).named())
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
    if sympy and isinstance(over, sympy.Domain):
        if ring := from_sympy(over):
            return ring
        raise InputTypeError(
            f"over is SymPy's {shown(over)}, and roth has no such ring; of SymPy's it has ZZ, QQ, "
            "QQ_I, GF(m) and the algebraic fields"
        )
    raise InputTypeError(
        f"over is {shown(over)}; use an order such as 7 or 256, roth.GF(...), roth.QQ, roth.ZZ, "
        "roth.Zmod(m), a field of galois or SymPy, or text such as 'GF(2^8)'"
    )


def domain_of(over: Any) -> Domain:
    return domain_for(ring_of(over))
