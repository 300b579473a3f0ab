"""Reads one number exactly, whatever library it comes from."""

import numbers
import sys
from fractions import Fraction
from typing import Any

import flint
import numpy as np

from .._errors import InputError, InputTypeError, LimitError
from .._rings.matrix import Scalar


def decimal(value: Scalar) -> str:
    """Like str, without Python's limit on the number of digits."""
    if value.denominator != 1:
        return f"{decimal(value.numerator)}/{decimal(value.denominator)}"
    number = value.numerator
    return str(number if number.bit_length() < 2000 else flint.fmpz(number))


def from_decimal(text: str) -> int:
    """Like int on an optional sign and ASCII digits, without that limit."""
    return int(text) if len(text) < 600 else int(flint.fmpz(text.lstrip("+")))


def shown(value: Any) -> str:
    """A value for a message, cut short."""
    text = decimal(value) if type(value) in (int, Fraction) else repr(value)
    return text if len(text) <= 48 else f"{text[:22]}...{text[-22:]}"


def float_bound(kind: Any) -> int:
    """Below this, a float of this type that is an integer cannot have been rounded."""
    return 2 ** (int(np.finfo(kind).nmant) + 1)


def exact(value: Any) -> Scalar:
    """An int or a Fraction."""
    if type(value) is int:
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
        return exact(np.asarray(value)[()])
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Float):
        return exact(float(value))
    raise InputTypeError(
        f"{shown(value)} is a {type(value).__name__}; use integers, or Fractions over QQ"
    )


def as_integer(value: Scalar, where: str) -> int:
    if value.denominator != 1:
        raise InputError(f"{shown(value)} is not an integer, as {where} needs; use over=roth.QQ")
    return value.numerator


def whole_number(value: Any, name: str, least: int | None = None, most: int | None = None) -> int:
    """An argument that counts something."""
    if not isinstance(value, numbers.Integral | flint.fmpz):
        raise InputTypeError(f"{name} is {shown(value)}; it must be an integer")
    value = int(value)
    if least is not None and value < least:
        raise InputError(f"{name} is {shown(value)}; it must be {least} or more")
    if most is not None and value > most:
        raise LimitError(f"{name} is {shown(value)}; the limit is {most}")
    return value
