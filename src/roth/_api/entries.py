"""Reads one number exactly, whatever library it comes from."""

import numbers
import re
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import flint
import numpy as np

from .._arithmetic.scalars import MOST_EXPONENT, Irrational, Scalar, from_decimal, shown
from .._errors import InputError, InputTypeError

# Reads the entries that only some domains take, such as text, and gives None for the others.
Reader: TypeAlias = Callable[[Any], Scalar | None] | None


def float_bound(kind: Any) -> int:
    """Below this, a float of this type that is an integer cannot have been rounded."""
    return 2 ** (int(np.finfo(kind).nmant) + 1)


def _from_decimal_type(value: Decimal) -> Scalar:
    if not value.is_finite() or abs(int(value.as_tuple().exponent)) > MOST_EXPONENT:
        raise InputError(f"{shown(value)} is not finite, or its exponent is past {MOST_EXPONENT:,}")
    number = Fraction(value)
    return number.numerator if number.denominator == 1 else number


def read_rational_text(text: Any) -> Scalar | None:
    """The Reader of QQ."""
    if not isinstance(text, str):
        return None
    if parts := re.fullmatch(r"\s*([+-]?[0-9]+)\s*/\s*(0*[1-9][0-9]*)\s*", text):
        return Fraction(from_decimal(parts[1]), from_decimal(parts[2]))
    if re.fullmatch(r"\s*[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,9})?\s*", text):
        return _from_decimal_type(Decimal(text))
    raise InputError(f"{shown(text)} is no number; write one such as '2/3' or '0.25'")


def exact(value: Any, reader: Reader = None) -> Scalar:
    """An int or a Fraction, or what the reader makes of it."""
    if type(value) is int:
        return value
    if reader and (read := reader(value)) is not None:
        return read
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    if isinstance(value, numbers.Integral | np.bool_ | flint.fmpz):
        return int(value)
    if isinstance(value, numbers.Rational | flint.fmpq):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating):
        bound = float_bound(type(value))
        if not np.isfinite(value) or value != int(value):
            raise InputError(f"the float {value} is not an integer; use int or Fraction entries")
        if abs(int(value)) >= bound:
            raise InputError(
                f"the float {value} is 2^{bound.bit_length() - 1} or more, and may have been "
                "rounded; use int entries"
            )
        return int(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return exact(np.asarray(value)[()], reader)
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Float):
        number = exact(sympy.Rational(value))
        if number.denominator != 1 or number.numerator.bit_length() > value._prec:
            raise InputError(
                f"the Float {shown(value)} is not an integer, or may have been rounded; use "
                "Integer or Rational entries"
            )
        return number.numerator
    if isinstance(value, flint.nmod | flint.fmpz_mod):
        return int(value)
    if isinstance(value, flint.fq_default):
        p = int(value.polynomial().modulus())
        return sum(int(c) * p**place for place, c in enumerate(value.to_list()))
    if isinstance(value, Decimal):
        return _from_decimal_type(value)
    if isinstance(value, Irrational):
        if (rational := value._rational()) is None:
            raise InputError(f"{shown(value)} is irrational; use a number field, or roth.QQbar")
        return rational.numerator if rational.denominator == 1 else rational
    if hasattr(value, "weight_distribution"):
        raise InputTypeError(
            f"{shown(value)} is a code, and this takes a matrix; give one of the code's matrices"
        )
    if hasattr(value, "coeffs"):
        raise InputTypeError(
            f"{shown(value)} is a polynomial; for a matrix of them name their ring, as in "
            "over='GF(2)[x]'"
        )
    raise InputTypeError(
        f"{shown(value)} is a {type(value).__name__}; use integers, Fractions over QQ, or "
        "algebraic numbers over roth.QQbar"
    )
