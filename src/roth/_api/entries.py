"""Reads one number exactly, whatever library it comes from."""

import numbers
import sys
from fractions import Fraction
from typing import Any

import flint
import numpy as np

from .._arithmetic.scalars import Scalar, shown
from .._errors import InputError, InputTypeError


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
