"""The coefficients of whatever is given for a polynomial."""

from __future__ import annotations

import sys
from typing import Any

import flint
import numpy as np

from .._arithmetic.poly_text import check_degree
from .._arithmetic.scalars import Scalar, as_integer, shown
from .._errors import InputError
from .._polymat.interface import PolyBase
from .._rings.extension_fields import Extension
from .._rings.text import check_constant, coefficients_from_text
from .context import Context


def _from_sympy(value: Any, context: Context) -> list[Scalar]:
    """SymPy has already added 1 + 1 to 2, so an integer there is a multiple of 1."""
    found = [value]
    if value.is_Poly or value.free_symbols:
        f = value if value.is_Poly else value.as_poly(*value.free_symbols)
        if f is None or not f.is_univariate or not f.gen.is_Symbol:
            raise InputError(f"{shown(value)} is no polynomial in one variable")
        check_degree(max(f.degree(), 0))
        found = f.all_coeffs()[::-1]
    if isinstance(ring := context.ring, Extension):
        numbers = context.array(found, "the coefficients").tolist()
        return [as_integer(c, ring.name) % ring.characteristic for c in numbers]
    return context.scalars(found, "the coefficients")


def _from_numpy(coefficients: Any, context: Context) -> list[Scalar]:
    """NumPy's polynomials hold elements as well as sums of ones, and do not say which."""
    found, ring = context.scalars(coefficients, "the coefficients"), context.ring
    if isinstance(ring, Extension) and max(found, default=0) >= ring.characteristic:
        raise InputError(
            f"in NumPy's polynomial, {max(found)} may be an element of {ring.name} or a sum of "
            "ones; give a list of elements, constant term first"
        )
    return found


def read_coefficients(value: Any, context: Context, is_scalar: bool = False) -> list[Scalar]:
    """With `is_scalar` a bare number is welcome, as the operand of a sum or a product is."""
    ring, galois = context.ring, sys.modules.get("galois")
    if isinstance(value, PolyBase):
        return [ring.scalar(c) for c in value.coeffs]  # type: ignore[attr-defined]
    if isinstance(value, str):
        return coefficients_from_text(ring, value)
    if galois and isinstance(value, galois.Poly):
        check_degree(value.degree)
        value = value.coeffs[::-1]
    elif isinstance(value, flint.nmod_poly | flint.fmpz_mod_poly | flint.fq_default_poly):
        return [ring.encode(c) for c in value.coeffs()]
    elif isinstance(value, flint.fmpz_poly | flint.fmpq_poly):
        value = value.coeffs()
    elif isinstance(value, np.poly1d):
        return _from_numpy(value.coeffs[::-1], context)
    elif (series := sys.modules.get("numpy.polynomial")) and isinstance(value, series.Polynomial):
        if value.mapparms() != (0, 1):
            raise InputError("its domain is not its window, so its coefficients are not those of x")
        return _from_numpy(value.coef, context)
    elif (sympy := sys.modules.get("sympy")) and isinstance(value, sympy.Poly | sympy.Expr):
        return _from_sympy(value, context)
    values = context.array(value, "the coefficients")
    if not values.ndim and not is_scalar:
        check_constant(ring, values.item())
    return context.scalars(values if values.ndim else values[None], "the coefficients")
