"""One call's domain and output type: conversion on the way in, and on the way out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from math import prod
from typing import Any, NoReturn

import numpy as np

from .._arithmetic.scalars import Array, Scalar, object_array, shown
from .._errors import InputError, InputTypeError, RothError
from .._kernels.calls import short_path
from .._kernels.calls.handle import Handle
from .._kernels.sparse.storage import expanded
from .._numbers.towers import compositum
from .._polymat.function_fields import FunctionField
from .._polymat.poly_ring_cache import polynomial_ring
from .._polymat.poly_rings import PolyRing
from .._rings.algebraic_rings import AlgebraicRing
from .._rings.base import Dense, Ring
from .._rings.closure import CLOSURE
from .._rings.finite import FiniteField
from .._rings.integers import INTEGERS
from .._rings.number_rings import NumberRing, number_ring
from .._rings.rationals import RATIONALS
from .._rings.residues import ByModulus
from .._rings.sparse import MOST_DENSE_ENTRIES, Sparse, as_indices
from .._rings.text import check_constant
from .._rings.word_matrices import WordRing
from .algebraic_entries import read_algebraic
from .arrays import exact_array, sparse_numbers
from .carried import Default, Entries, Foreign, Held, carried
from .domains import Domain, domain_for
from .element import as_element
from .entries import Reader, read_rational_text
from .over import domain_of, is_galois_class, ring_of
from .sparse_arguments import is_sparse, to_scipy

NEARLY_DENSE = 14  # a sparse matrix with one entry in so many is expanded as it arrives

_HEIGHTS: dict[Ring, int] = {INTEGERS: 0, RATIONALS: 1, CLOSURE: 3}  # number fields are at 2


@cache
def _ring_of_order(order: int) -> Ring:
    if isinstance(ring := ring_of(order), WordRing):
        short_path.offer_field(ring.arithmetic)
    return ring


def _common(first: Ring, second: Ring) -> Ring | None:
    """In characteristic 0 each lies in the next, and Zmod(p) has the elements of GF(p)."""
    for outer, inner in ((first, second), (second, first)):
        if isinstance(outer, FunctionField):
            return outer if inner is outer or _holds(outer.polynomials, inner) else None
    for outer, inner in ((first, second), (second, first)):
        if isinstance(outer, PolyRing):
            return outer if inner is outer or _holds(outer.field, inner) else None
    if not first.characteristic and not second.characteristic:
        if first is not second and isinstance(first, NumberRing) and isinstance(second, NumberRing):
            return number_ring(compositum(first.field, second.field).named())
        return max(first, second, key=lambda ring: _HEIGHTS.get(ring, 2))
    same_residues = first.order == second.order == first.characteristic == second.characteristic
    return first if first is second or same_residues else None


def _holds(outer: Ring, inner: Ring) -> bool:
    return _common(outer, inner) is outer


def _without_foreign(claims: list[tuple[str, Any]], over: Any) -> list[tuple[str, Any]]:
    ours = [(name, x) for name, x in claims if type(x) is not Foreign]
    rings = (x.ring if type(x) is Default else ring_of(x) for _, x in ours)
    if over is None and not any(ring.is_field for ring in rings):
        name, foreign = next(claim for claim in claims if type(claim[1]) is Foreign)
        raise InputError(
            f"{name} is over SymPy's {foreign.name}, and roth has no such ring; to ask the "
            "question over another domain, name that with over="
        )
    return ours


@cache
def galois_class(ring: Ring, primitive_element: int | None = None) -> Any:
    if not isinstance(ring, FiniteField):
        raise InputError(f"galois has finite fields only, and the domain is {ring.name}")
    try:
        import galois
    except ImportError:
        raise ImportError("this needs galois: install roth with its 'galois' extra") from None
    options: dict[str, Any] = {"primitive_element": primitive_element}
    if ring.modulus and not ring.has_default_modulus:
        prime_field = galois.GF(ring.characteristic)
        options["irreducible_poly"] = galois.Poly(ring.modulus[::-1], field=prime_field)
    return galois.GF(ring.characteristic, ring.degree, **options)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Puts the name of the argument in front of an error's message."""
    try:
        yield
    except RothError as error:
        raise _named(name, error) from None


def _named(name: str, error: RothError) -> RothError:
    return type(error)(f"{name}: {error}")


def _refuse_shape(name: str, found: Any, wanted: Any) -> NoReturn:
    raise InputError(
        f"{name} is {found[0]} x {found[1]}; it must be {wanted[0]} x {wanted[1]} to fit the other "
        "arguments"
    )


def require_square(name: str, shape: tuple[int, int]) -> None:
    if shape[0] != shape[1]:
        raise InputError(f"{name} is {shape[0]} x {shape[1]}; it must be square")


def _nearly_dense(ring: WordRing, value: Any) -> Dense | None:
    """Listing the positions of so many entries would take longer than the work on them."""
    if getattr(value, "format", "") not in ("csr", "csc"):
        return None
    size, rows = value.shape[0] * value.shape[1], value if value.format == "csr" else value.T
    if (
        size > min(NEARLY_DENSE * len(rows.data), MOST_DENSE_ENTRIES)
        or rows.dtype.kind not in "iub"
    ):
        return None
    values, across = ring.matrix(exact_array(rows.data)[None]), np.ascontiguousarray(rows.indices)
    starts = as_indices(rows.indptr)
    A = ring.call_kernel(expanded, values, width=rows.shape[1], starts=starts, across=across)
    return A if A is None or rows is value else A.T


def check_constants(ring: Ring, values: Array) -> None:
    """Over F[x] an entry such as 0o171 is a whole polynomial, and must not be reduced to 1."""
    if isinstance(ring, PolyRing) and ring.characteristic:
        is_mixed = values.dtype == object
        numbers = [x for x in values.flat if type(x) is int] if is_mixed else values
        check_constant(ring.field, int(np.max(numbers, initial=0)))


def freeze(value: Any) -> None:
    """If it is an array or a Matrix."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, Handle):
        value._is_frozen = True


class Context:
    """The domain of a call, from `over` and the arguments, and the type of its matrices out.

    That type, `dtype`, is NumPy's, or `roth.Matrix`. An argument of that class sets it, if unset.
    """

    __slots__ = ("dtype", "galois", "is_held", "ring")
    ring: Ring
    galois: Any
    dtype: Any
    is_held: bool  # whether an argument is a Matrix or an Element

    def __init__(self, over: Any, dtype: Any = None, **arguments: Any) -> None:
        self.galois, self.is_held = None, False
        claims = [(name, x) for name, value in arguments.items() for x in carried(value)]
        if claims and (held := [x for _, x in claims if type(x) is Held]):
            kind, self.is_held = next((x.kind for x in held if x.kind), None), True
            dtype = kind if dtype is None else dtype
            claims = [(name, x.ring if type(x) is Held else x) for name, x in claims]
        listed = [claim for claim in claims if type(claim[1]) is Entries] if claims else None
        if listed:
            claims = [(name, x.over if type(x) is Entries else x) for name, x in claims]
        if claims and any(type(x) is Foreign for _, x in claims):
            claims = _without_foreign(claims, over)
        if claims and any(type(x) is Default for _, x in claims):
            firm = [(name, x) for name, x in claims if type(x) is not Default]
            rings = {ring_of(x) for _, x in firm}
            is_used = over is None and not any(ring.characteristic for ring in rings)
            claims = firm + [(name, x.ring) for name, x in claims if type(x) is Default and is_used]
            if over is None:  # QQbar first, as it spares the others their compositum
                claims.sort(key=lambda claim: claim[1] is not CLOSURE)
        if type(over) is int and not claims:
            self.ring = _ring_of_order(over)
        else:
            self._resolve(claims if over is None else [("over", over), *claims])
        if listed and not self.ring.has_polynomials:
            if over is not None:
                raise InputError(
                    f"{listed[0][0]} has polynomials for entries, and over gives {self.ring.name}; "
                    "name their ring, as in over='GF(2)[x]', or leave over out"
                )
            variable = next((x.variable for _, x in listed if x.variable != "x"), "x")
            self.ring, self.galois = polynomial_ring(self.ring, variable), None
        self.dtype = None if dtype is None else self._checked(dtype)

    def _resolve(self, claims: list[tuple[str, Any]]) -> None:
        if not claims:
            raise InputError(
                "over= is missing, and no argument carries a domain; give one, such as over=7, "
                "over=256 or over=roth.QQ"
            )
        source, ring = claims[0][0], ring_of(claims[0][1])
        for name, claim in claims:
            common = _common(ring, ring_of(claim))
            if common is None or (source == "over" and common is not ring):
                raise InputError(
                    f"the domains disagree: {source} gives {domain_for(ring)!r} and {name} "
                    f"gives {domain_of(claim)!r}; convert one of them"
                )
            ring = common
            if self.galois is None and is_galois_class(claim) and not isinstance(ring, ByModulus):
                self.galois = claim
        self.ring, self.galois = ring, self.galois if ring.order else None

    def _checked(self, dtype: Any) -> Any:
        if isinstance(dtype, type) and issubclass(dtype, Handle):
            return dtype
        try:
            wanted = np.dtype(dtype)
        except (TypeError, ValueError):
            raise InputTypeError(f"dtype is {shown(dtype)}; use a NumPy integer type") from None
        order = self.ring.order
        if self.galois and wanted not in self.galois.dtypes:
            names = ", ".join(np.dtype(x).name for x in self.galois.dtypes)
            raise InputError(f"dtype {wanted} cannot hold {self.ring.name} in galois; use {names}")
        largest = np.iinfo(wanted).max if wanted.kind in "iu" else int(wanted.kind == "b")
        if wanted.kind != "O" and (order is None or largest < order - 1):
            raise InputError(
                f"dtype {wanted} cannot hold every element of {self.ring.name}; use a wider "
                "integer type, or leave dtype out"
            )
        return wanted

    def including(self, **arguments: Any) -> Context:
        """The context once further arguments, which may carry a domain, have arrived."""
        return Context(self.galois or self.ring, self.dtype, **arguments)

    @property
    def gives_arrays(self) -> bool:
        return not isinstance(self.dtype, type)

    @property
    def domain(self) -> Domain:
        return domain_for(self.ring)

    def __getstate__(self) -> tuple[Domain, Any, int | None]:
        """In public terms. A galois class is known by its primitive element."""
        return self.domain, self.dtype, int(self.galois.primitive_element) if self.galois else None

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_context, self.__getstate__()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Context) and self.ring is other.ring

    def __hash__(self) -> int:
        return hash(self.ring)

    @property
    def reader(self) -> Reader:
        """Text is an entry in characteristic 0 only. Elsewhere "101" could be a row of digits."""
        if isinstance(self.ring, PolyRing | FunctionField):
            return self.ring.read
        if isinstance(self.ring, AlgebraicRing):
            return partial(read_algebraic, self.ring.field)
        return read_rational_text if self.ring is RATIONALS else None

    def array(self, value: Any, name: str) -> Array:
        try:
            if isinstance(value, str) and self.ring.has_polynomials:
                value = object_array([value], ())
            return exact_array(value, self.reader)
        except RothError as error:
            raise _named(name, error) from None

    def shaped(self, value: Any, name: str) -> Any:
        """What `matrix` and `columns` take, with a `.shape` and a `.T`. A Matrix stays one."""
        return value if isinstance(value, Handle) else self.array(value, name)

    def convert(self, values: Array, name: str) -> Dense:
        try:
            return self.ring.matrix(values)
        except RothError as error:
            raise _named(name, error) from None

    def from_sparse(self, value: Any, name: str) -> Dense | Sparse | None:
        """None unless the value is a sparse matrix, and the domain is one of the kernels'."""
        if type(value) is np.ndarray or not (isinstance(self.ring, WordRing) and is_sparse(value)):
            return None
        if isinstance(value, Sparse) and value.ring is self.ring:
            return value
        with naming(name):
            if (A := _nearly_dense(self.ring, value)) is not None:
                return A
            return sparse_numbers(value).over(self.ring)

    def any_matrix(self, value: Any, name: str, square: bool = False) -> Dense | Sparse:
        """For the functions that keep a sparse matrix so."""
        A = self.from_sparse(value, name) or self.matrix(value, name)
        if square:
            require_square(name, A.shape)
        return A

    def matrix(self, value: Any, name: str, shape: tuple[int, int] | None = None) -> Dense:
        if isinstance(value, Handle) and value._ring is self.ring and not value._is_vector:
            if shape in (None, value.shape):
                return value._lend()
            _refuse_shape(name, value.shape, shape)
        if (sparse := self.from_sparse(value, name)) and shape in (None, sparse.shape):
            with naming(name):
                return sparse.dense()
        values = self.array(value, name)
        if values.shape == (0,):  # an empty list cannot say how wide it is
            values = values.reshape(shape if shape and 0 in shape else (0, 0))
        if values.ndim != 2:
            raise InputError(f"{name} has shape {values.shape}; a matrix needs rows and columns")
        if shape and values.shape != shape:
            _refuse_shape(name, values.shape, shape)
        if (
            not self.is_held and self.ring.has_polynomials
        ):  # beside a Matrix, integers are its scalars
            with naming(name):
                check_constants(self.ring, values)
        return self.convert(values, name)

    def square(self, value: Any, name: str) -> Dense:
        A = self.matrix(value, name)
        require_square(name, A.shape)
        return A

    def matrices(self, values: Any, name: str) -> list[Dense]:
        """One or more, of one shape."""
        if not isinstance(values, list | tuple) and not getattr(values, "ndim", 0):
            raise InputTypeError(f"{name} is {shown(values)}; give a list of matrices")
        values = values if isinstance(values, list | tuple) else self.array(values, name)
        if not len(values):
            raise InputError(f"{name} is empty; give at least one matrix")
        first = self.matrix(values[0], f"{name}[0]")
        rest = enumerate(values[1:], 1)
        return [first, *(self.matrix(value, f"{name}[{i}]", first.shape) for i, value in rest)]

    def columns(self, value: Any, name: str, height: int | None = None) -> tuple[Dense, bool]:
        """A matrix or a vector, and whether it was a vector."""
        values = self.shaped(value, name)
        is_vector = len(values.shape) == 1
        V = self.matrix(values[None], name).T if is_vector else self.matrix(values, name)
        if height is not None and V.shape[0] != height:
            raise InputError(
                f"{name} has {V.shape[0]} {'entries' if is_vector else 'rows'}; it must have "
                f"{height} to fit the other arguments"
            )
        return V, is_vector

    def scalars(self, value: Any, name: str) -> list[Scalar]:
        """A vector."""
        values = self.array(value, name)
        if values.ndim != 1:
            raise InputError(f"{name} has shape {values.shape}; it must be a list of elements")
        with naming(name):
            return [self.ring.scalar(x) for x in values.tolist()]

    @property
    def output_dtype(self) -> np.dtype[Any]:
        """The dtype of arrays in the answer, for functions that give arrays whatever they take."""
        if isinstance(self.dtype, np.dtype):
            return self.dtype
        if self.galois:
            return np.dtype(self.galois.dtypes[0])
        return np.dtype(np.int64 if (self.ring.order or 2**64) <= 2**63 else object)

    def dress(self, values: Array) -> Array:
        """An array of the output dtype, as the user gets it."""
        return values.view(self.galois) if self.galois else values

    def out(self, A: Dense, vector: bool = False) -> Any:
        """A vector is a row or a column."""
        if not self.gives_arrays:
            A = A if A.ring is self.ring else self.ring.matrix(A.entries())
            kind = self.dtype
            return kind.__new__(kind)._hold(A.T if vector and A.shape[0] != 1 else A, vector)
        values = A.entries(self.output_dtype)
        return self.dress(values.reshape(-1) if vector else values)

    def reshaped_out(self, row: Dense, shape: tuple[int, ...]) -> Any:
        """An element, or any number of axes. Past two, Matrix objects come in nested tuples."""
        if not shape:
            return self.scalar_out(row.scalars()[0])
        if self.gives_arrays:
            return self.out(row).reshape(shape)
        if len(shape) <= 2:
            return self.out(row.reshaped(*(1, *shape)[-2:]), len(shape) == 1)
        members = row.reshaped(shape[0], prod(shape[1:]))
        return tuple(self.reshaped_out(members[i : i + 1, :], shape[1:]) for i in range(shape[0]))

    def any_out(self, A: Dense | Sparse, sparse: bool) -> Any:
        """A dense array, or with `sparse` one of SciPy's."""
        if not sparse:
            with naming("the result"):
                return self.out(A.dense())
        if isinstance(A, Dense) and not isinstance(A.ring, WordRing):
            return to_scipy(Sparse.of(A.entries()))
        return to_scipy(Sparse.of(A).numbers(self.output_dtype))

    def elements(self, values: Array) -> Array:
        """A table of exact numbers, as this domain's entries out, in a plain array."""
        if self.ring is INTEGERS and values.dtype.kind in "iu":
            return values.astype(object)
        if not self.ring.order and values.dtype.kind in "iu":  # each value is converted once
            distinct, places = np.unique(values, return_inverse=True)
            return self.ring.matrix(distinct[None]).entries()[0][places.reshape(values.shape)]
        return self.ring.matrix(values).entries(self.output_dtype)

    def frozen(self, A: Dense, vector: bool = False) -> Any:
        """A as `out` gives it, but read-only, for a result."""
        freeze(values := self.out(A, vector))
        return values

    def scalar_out(self, value: Scalar) -> Any:
        if self.is_held or not self.gives_arrays:
            return as_element(self.ring, value)
        return self.galois(value) if self.galois else value

    def over_fractions(self) -> Context:
        """The context of a certificate."""
        fractions, dtype = self.ring.fractions, None if self.gives_arrays else self.dtype
        return self if fractions is self.ring else Context(fractions, dtype)


def one_square(A: Any, over: Any, dtype: Any = None, field: str = "") -> tuple[Context, Dense]:
    """The usual start of a function of one matrix. `field` names it if it needs a field."""
    context = Context(over, dtype, A=A)
    if field:
        context.ring.require_field(field)
    return context, context.square(A, "A")


def sparse_out(context: Context, found: Sparse, sparse: bool) -> Any:
    """Only the listed values are converted."""
    if not (sparse or context.gives_arrays):
        return context.out(context.matrix(found, "the matrix"))
    values = context.elements(found.values[None])[0]
    found = found.with_values(values)
    return to_scipy(found) if sparse else context.dress(found.array(context.ring.scalar(0)))


def restore_context(domain: Domain, dtype: Any, primitive: int | None) -> Context:
    return Context(domain if primitive is None else galois_class(domain._ring, primitive), dtype)
