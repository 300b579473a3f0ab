"""Reads what only number fields have: text, complex numbers, and SymPy's expressions."""

import sys
from fractions import Fraction
from math import prod
from typing import Any

import flint
import numpy as np

from .._arithmetic.scalars import shown
from .._errors import InputError
from .._numbers.algebraic import ONE, ZERO, Algebraic, element, operand
from .._numbers.expressions import read_number, root_of_unity
from .._numbers.fields import Field, X, field_of, roots_for
from .._numbers.poly_factors import principal_power
from .._numbers.radicals import sympy_point
from .._numbers.tokens import checked_modulus
from .entries import exact


def _indexed_root(root: Any) -> Algebraic:
    """SymPy counts the real roots first, upward."""
    modulus = checked_modulus(flint.fmpq_poly([int(c) for c in root.poly.all_coeffs()[::-1]]))
    roots, places = roots_for(modulus), range(modulus.degree())
    if root.is_real:
        index = list(filter(roots.is_real, places))[::-1][root.index]
    else:
        point = sympy_point(root, min(map(roots.separation, places)))
        index = roots.nearest(lambda _: flint.acb(*point))
    return element(field_of(modulus, index), X)


def _turn(value: Any) -> Algebraic:
    """e^(2 pi i value), for a rational value."""
    return root_of_unity(int(value.q)) ** int(value.p % value.q)


def _from_sympy(value: Any, sympy: Any) -> Algebraic:
    def read(part: Any) -> Algebraic:
        return _from_sympy(part, sympy)

    if value.is_Rational or value.is_Float:
        return ONE * exact(value)
    if value is sympy.I:
        return root_of_unity(4)
    if value.is_Add or value.is_Mul:
        parts = map(read, value.args)
        return sum(parts, ZERO) if value.is_Add else prod(parts, start=ONE)
    if value.is_Pow and value.exp.is_Rational:
        return principal_power(read(value.base), Fraction(int(value.exp.p), int(value.exp.q)))
    if isinstance(value, sympy.CRootOf):
        return _indexed_root(value)
    if isinstance(value, sympy.AlgebraicNumber):
        return read(value.as_expr())
    if value in (sympy.GoldenRatio, sympy.TribonacciConstant):
        return read(value.expand(func=True))
    if value.func is sympy.exp and (turn := value.exp / (2 * sympy.pi * sympy.I)).is_Rational:
        return _turn(turn)
    if value.func in (sympy.cos, sympy.sin, sympy.tan) and (value.args[0] / sympy.pi).is_Rational:
        return read(value.rewrite(sympy.exp))
    if value.func is sympy.conjugate:
        return read(value.args[0]).conjugate()
    raise InputError(f"{shown(value)} is no algebraic number that roth can read")


def read_algebraic(field: Field | None, value: Any) -> Any:
    """None for any other kind of value."""
    if type(value) is Algebraic:
        return value
    if isinstance(value, str):
        return read_number(value, field)
    if isinstance(value, complex | np.complexfloating):
        exact(value.real), exact(value.imag)
        return operand(value)
    sympy = sys.modules.get("sympy")
    return _from_sympy(value, sympy) if sympy and isinstance(value, sympy.Expr) else None
