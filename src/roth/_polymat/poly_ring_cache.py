"""The polynomial rings by their fields. Equal ones are one object."""

import re
from functools import cache
from typing import Any

from .._arithmetic.scalars import shown
from .._errors import InputError
from .._rings.base import Ring
from .._rings.catalogue import finite_field
from .._rings.finite import FiniteField
from .._rings.rationals import RATIONALS
from .._rings.residues import PrimeResidues
from .over_rationals import RationalPolyRing
from .poly_rings import FinitePolyRing, PolyRing


@cache
def _ring(field: Ring, name: str) -> PolyRing:
    return (RationalPolyRing if field is RATIONALS else FinitePolyRing)(field, name)


def polynomial_ring(field: Ring, name: Any = "x") -> PolyRing:
    if not isinstance(name, str) or not re.fullmatch(r"[^\W\d_]", name):
        raise InputError(f"name is {shown(name)}; use one letter, such as 'x' or 'D'")
    if not (isinstance(field, FiniteField) or field is RATIONALS):
        advice = "; over='QQ[x]' takes integers too" * (field.fractions is RATIONALS)
        raise InputError(
            f"matrices of polynomials need a finite field or QQ, and not {field.name}{advice}"
        )
    return _ring(finite_field(field.order) if isinstance(field, PrimeResidues) else field, name)
