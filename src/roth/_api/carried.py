"""The domains that arguments carry with them, wherever in a list they stand."""

import sys
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

import flint
import numpy as np

from .._kernels.calls.handle import Handle
from .._kernels.runtime.python_ints import holds_only_ints
from .._numbers.algebraic import Algebraic
from .._polymat.function_fields import RationalFunction
from .._polymat.interface import PolyBase
from .._polymat.poly_ring_cache import polynomial_ring
from .._polymat.poly_rings import PolyRing
from .._rings.base import Ring
from .._rings.catalogue import finite_field, residue_ring
from .._rings.closure import CLOSURE
from .._rings.integers import INTEGERS
from .._rings.number_rings import number_ring
from .._rings.rationals import RATIONALS
from .arrays import is_domain_matrix
from .domains import Domain
from .element import Element
from .over import from_sympy, ring_of

_RESIDUE_TYPES = (
    flint.nmod,
    flint.nmod_mat,
    flint.nmod_poly,
    flint.fmpz_mod_mat,
    flint.fmpz_mod_poly,
)
_PLAIN = {int, bool, float, str, Fraction, np.int64, np.uint8, flint.fmpz, flint.fmpq}
_LISTS = {list, tuple}


class Default(NamedTuple):
    """A domain that only the entries suggest, so that it yields to `over=` and to finite rings."""

    ring: Ring


class Foreign(NamedTuple):
    """A ring of SymPy's that roth lacks. It yields to `over=` or a field, or is refused."""

    name: str


class Held(NamedTuple):
    """The domain of a `roth.Element`; or of a `roth.Matrix`, whose class the call gives back."""

    ring: Ring
    kind: type[Handle] | None


class Entries(NamedTuple):
    """The domain of the coefficients of a polynomial that is an entry of a matrix."""

    over: Any
    variable: str


def is_polynomial_object(value: Any) -> bool:
    """Whether it is some library's polynomial.

    An algebraic number has coefficients too, and is a scalar.
    """
    is_scalar = isinstance(value, Algebraic)
    return not is_scalar and hasattr(value, "coeffs") and not hasattr(value, "shape")


def variable_of(values: Iterable[Any]) -> str:
    """The letter of the first `Poly` among them that does not print with x; or else x."""
    letters = (f._variable for f in values if isinstance(f, PolyBase))
    return next((letter for letter in letters if letter != "x"), "x")


def _field_of(element: Any) -> Ring:
    """python-flint's scalars do not show their context, but its generator is x."""
    p, k = int(element.polynomial().modulus()), len(element.to_list())
    top = (element * 0 + flint.fmpz_poly([0, 1])) ** k
    return finite_field(p**k, [*(-int(c) % p for c in top.to_list()), 1])


def _of_one(value: Any) -> Any:
    if isinstance(value, Handle):
        return Held(value._ring, type(value))
    if type(value) is Element:
        return Held(value._ring, None)
    if type(value) is RationalFunction:
        return polynomial_ring(value.numerator._ring, variable_of(value._parts())).fractions
    if type(value) is Algebraic:
        return Default(number_ring(value._field) if value._field.name else CLOSURE)
    galois, sympy = sys.modules.get("galois"), sys.modules.get("sympy")
    if galois and isinstance(value, galois.FieldArray | galois.Poly):
        return value.field if isinstance(value, galois.Poly) else type(value)
    if galois and isinstance(chunk := getattr(value, "_meta", None), galois.FieldArray):
        return type(chunk)  # Dask keeps an empty chunk, to know the type of the others
    if isinstance(value, Domain | Ring):
        return value
    if isinstance(getattr(value, "domain", None), Domain):
        return value.domain
    if isinstance(value, _RESIDUE_TYPES):
        return residue_ring(int(value.modulus()))
    if isinstance(value, flint.fmpz_mod):
        return residue_ring(int(value * 0 - 1) + 1)
    if isinstance(value, flint.fq_default):
        return _field_of(value)
    if isinstance(value, flint.fq_default_poly):
        return ring_of(value.context().base_field())
    if isinstance(value, flint.fmpz_mat | flint.fmpz_poly):
        return INTEGERS
    if isinstance(value, flint.fmpq_mat | flint.fmpq_poly):
        return RATIONALS
    if sympy and (isinstance(value, sympy.Poly) or is_domain_matrix(value)):
        if (ring := from_sympy(value.domain)) is not None:
            return ring if ring.characteristic or isinstance(ring, PolyRing) else Default(ring)
        states_no_ring = value.domain.is_EX or value.domain.is_EXRAW or not value.domain.is_Exact
        return None if states_no_ring else Foreign(str(value.domain))
    return None


def carried(value: Any, depth: int = 0) -> Iterator[Any]:
    """Values of `over=`, Defaults, Entries, Foreigns and Helds."""
    kind = type(value)
    if kind is np.ndarray:
        if value.dtype.kind != "O" or holds_only_ints(value.ravel()):
            return
        value, kind, depth = value.ravel().tolist(), list, depth + value.ndim - 1
    if kind in _LISTS:
        kinds = set(map(type, value))
        if kinds <= _LISTS:
            kinds = set(map(type, chain.from_iterable(value)))
        if kinds == {PolyBase._public} and depth == 1 and type(value[0]) not in _LISTS:
            yield from dict.fromkeys(Entries(f._ring, f._variable) for f in value)
        elif kinds == {Algebraic} and type(value[0]) is Algebraic:
            yield from dict.fromkeys(map(_of_one, {x._field: x for x in value}.values()))
        elif not kinds <= _PLAIN and depth < 32:
            yield from dict.fromkeys(x for part in value for x in carried(part, depth + 1))
    elif kind not in _PLAIN and value is not None and (found := _of_one(value)) is not None:
        is_entry = depth > 1 and is_polynomial_object(value)
        yield Entries(found, variable_of([value])) if is_entry else found


def has_polynomials(value: Any) -> bool:
    """Whether it is a matrix of them."""
    claims = (x.ring if type(x) is Held else x for x in carried(value))
    return any(isinstance(x, Entries | PolyRing) for x in claims)


def carries_domain(value: Any) -> bool:
    return any(True for _ in carried(value))
