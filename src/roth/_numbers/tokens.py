"""Elements of number fields in stored formats, each as one word. docs/formats.md describes it."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import flint

from .._arithmetic.scalars import shown
from .._errors import InputError
from .fields import RATIONAL, Field, check_degree, field_of, roots_for

_RATIONAL = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*)?")
_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def coefficients_word(x: Any) -> str:
    return ",".join(map(str, x.coeffs())) or "0"


def from_coefficients_word(word: str) -> Any:
    if not all(map(_RATIONAL.fullmatch, parts := word.split(","))):
        raise InputError(f"{shown(word)} is no list of rational coefficients")
    return flint.fmpq_poly([flint.fmpq(*map(flint.fmpz, part.split("/"))) for part in parts])


def field_word(field: Field) -> str:
    return f"{coefficients_word(field.modulus)}@{','.join(field.approximation)}"


def checked_modulus(f: Any) -> Any:
    """Monic."""
    if f.degree() < 1:
        raise InputError("the polynomial of a number field must have a positive degree")
    check_degree(f.degree())
    if [e for _, e in f.factor()[1]] != [1]:
        raise InputError(f"{shown(str(f))} is reducible over QQ; give an irreducible polynomial")
    return f / f.leading_coefficient()


def field_near(modulus: Any, real: Fraction, imaginary: Fraction) -> Field:
    point = [flint.fmpq(part.numerator, part.denominator) for part in (real, imaginary)]
    return field_of(modulus, roots_for(modulus).nearest(lambda _: flint.acb(*point)))


@lru_cache(maxsize=256)
def from_field_word(word: str) -> Field:
    modulus, _, point = word.partition("@")
    if len(parts := point.split(",")) != 2 or not all(map(_DECIMAL.fullmatch, parts)):
        raise InputError(f"{shown(point)} is no pair of decimals")
    real, imaginary = (Fraction(Decimal(part)) for part in parts)
    return field_near(checked_modulus(from_coefficients_word(modulus)), real, imaginary)


def to_word(field: Field, x: Any, with_field: bool) -> str:
    return coefficients_word(x) + (f"@{field_word(field)}" if with_field and x.degree() > 0 else "")


def from_word(word: str, field: Field | None) -> tuple[Field, Any]:
    coefficients, _, own = word.partition("@")
    x = from_coefficients_word(coefficients)
    if own and field:
        raise InputError(f"{shown(word)} names a field of its own")
    field = from_field_word(own) if own else field or RATIONAL
    if x.degree() >= field.degree:
        raise InputError(f"{shown(word)} has more coefficients than the degree of its field")
    return field, x
