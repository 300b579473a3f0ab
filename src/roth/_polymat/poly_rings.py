"""The ring F[x]: what does not depend on the field, and the algorithms over a finite one."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, count, islice, product
from typing import Any, NoReturn

import numpy as np

from .._arithmetic.poly_text import check_degree
from .._arithmetic.scalars import Array, object_array, shown
from .._errors import InputError, LimitError
from .._kernels.polymat.ragged import from_rows
from .._rings.base import Dense, Ring
from . import approximants, convolutions, row_reduction, steep_shifts, triangulation
from .function_fields import FunctionField
from .interface import PolyBase, PolyMatrix, new_poly
from .pooled import Pooled

MOST_ENTRIES = 2**26
MOST_COEFFICIENT_BITS = 2**35  # of a product


class PolyRing(Ring):
    """Its scalars are `Poly` objects over the field, and its elements python-flint's."""

    is_field, has_polynomials = False, True
    order = None
    kronecker_limit = 1024

    def __init__(self, field: Ring, variable: str) -> None:
        self.field: Any = field
        self.variable, self.characteristic = variable, field.characteristic
        self.name, self.has_default_modulus = f"{field.name}[{variable}]", field.has_default_modulus

    @abstractmethod
    def from_coefficient_rows(self, rows: Dense, shape: tuple[int, int]) -> PolyMatrix:
        """The reverse of `PolyMatrix.coefficient_rows`."""

    @abstractmethod
    def rank(self, A: Any) -> int: ...

    @abstractmethod
    def det(self, A: Any) -> Any: ...

    @abstractmethod
    def popov(self, A: Any, shift: Array, transform: bool) -> tuple[Any, Any]:
        """P and U or None, with U A = P. The shift is 0 or more."""

    @abstractmethod
    def hermite(self, A: Any, transform: bool) -> tuple[Any, Any]: ...

    @abstractmethod
    def left_kernel(self, A: Any) -> Any:
        """Its Popov basis."""

    @abstractmethod
    def approximants(self, A: Any, order: int, shift: Array) -> Any:
        """Their Popov basis."""

    def constant(self, A: Any) -> Any:
        """From a matrix over the field."""
        return self.matrix(A.entries())

    def read(self, value: Any) -> Any:
        """The Reader of its entries: None unless the value is text or some library's polynomial."""
        return PolyBase._public._as_entry(self, value)

    def entry(self, coefficients: tuple[Any, ...] | None, native: Any = None) -> Any:
        """A `Poly` in this ring's variable, from what `new_poly` takes."""
        return new_poly(self.field, coefficients, native, self.variable)

    def scalar(self, value: Any) -> Any:
        field = self.field
        if not isinstance(value, PolyBase):
            c = field.scalar(value)
            return self.entry((c,) if c else ())
        if (own := value._ring) is field:
            is_ours = value._variable == self.variable
            return value if is_ours else self.entry(value._coefficients, value._native)
        is_same = own.order == own.characteristic == field.order
        if not (is_same or own.fractions is field):
            raise InputError(f"{shown(value)} is over {own.name}, and so is not in {self.name}")
        return self.entry(tuple(map(field.scalar, value.coeffs)))  # type: ignore[attr-defined]

    def element(self, value: Any) -> Any:
        return self.scalar(value)._flint

    def encode(self, element: Any) -> Any:
        return self.entry(None, element)

    def row(self, values: Sequence[Any]) -> Dense:
        return self.matrix(object_array(values, (1, len(values))))

    def reciprocal(self, value: Any) -> Any:
        f = self.scalar(value)
        return None if f.degree else self.scalar(self.field.reciprocal(f.coeffs[0]))

    def normal_form(self, value: Any) -> Any:
        return self.scalar(value).monic()

    def gcd(self, a: Any, b: Any) -> Any:
        return self.scalar(a).gcd(self.scalar(b))

    def quotient(self, a: Any, b: Any) -> Any:
        return self.scalar(a) // self.scalar(b)

    def to_word(self, value: Any) -> str:
        return ",".join(map(self.field.to_word, self.scalar(value).coeffs)) or "0"

    def elements(self) -> Iterator[Any]:
        """Every polynomial: for each k in turn, those of k coefficients among k constants."""
        seen = set()
        for k in count(1):
            for coefficients in product(islice(self.field.elements(), k), repeat=k):
                if (f := self.encode(self.field.polynomial(coefficients))) not in seen:
                    seen.add(f)
                    yield f

    def root_of_unity(self, n: int) -> Any:
        root = self.field.root_of_unity(n)
        return None if root is None else self.scalar(root)

    def random(self, rng: np.random.Generator, height: int, width: int) -> Dense:
        """Constants."""
        return self.constant(self.field.random(rng, height, width))

    def _refuse_polynomials(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(
            f"this needs polynomials whose coefficients are in {self.name}, and roth has none in "
            "two variables"
        )

    polynomial = minpoly = frobenius = _refuse_polynomials

    def charpoly(self, A: Any) -> list[Any]:
        """In det(y I - A), put for y a power of x that is above the degree of every coefficient.

        That is Kronecker's substitution, and keeps the coefficients apart.
        """
        n = A.shape[0]
        step = 1 + min(int(A.degrees.max(axis=axis, initial=0).sum()) for axis in (0, 1))
        check_degree(n * step)
        one: Any = self.identity(n)
        terms = (one.shifted(step) - A).det().coeffs if n else [self.field.scalar(1)]
        parts = (terms[k * step : (k + 1) * step] for k in range(n + 1))
        return [self.encode(self.field.polynomial(part)) for part in parts]

    def call_kernel(self, function: Callable[..., Any], *matrices: Dense, **options: Any) -> Any:
        self._refuse_polynomials()

    def kron(self, A: Dense, B: Dense) -> Dense:
        (m, n), (r, s) = A.shape, B.shape
        self.check_shape(m * r, n * s)
        outer = A.reshaped(m * n, 1) @ B.reshaped(1, r * s)
        i, j = np.indices((m * r, n * s)).reshape(2, -1)
        return outer.at((i // r * n + j // s).tolist(), (i % r * s + j % s).tolist()).reshaped(
            m * r, n * s
        )

    def check_shape(self, height: int, width: int) -> None:
        if height * width > MOST_ENTRIES:
            raise LimitError(
                f"a {height} x {width} matrix over {self.name} is past the limit of 2^26 entries"
            )

    def check_steps(self, A: Any, steps: int, entries: int) -> None:
        check_degree(steps * A.degree)
        self.check_coefficients(entries * steps * (steps * A.degree + 2) / 2)

    def check_coefficients(self, total: float) -> None:
        if total * (self.field.order or 2**256).bit_length() > MOST_COEFFICIENT_BITS:
            raise LimitError(
                f"the result over {self.name} could have {total:.3g} coefficients, which is past "
                "the limit of 4 GiB"
            )

    def check_product(self, A: Any, B: Any, is_power: bool = False) -> None:
        self.check_shape(A.shape[0], B.shape[1])
        down, across = A.degrees.max(axis=1, initial=0), B.degrees.max(axis=0, initial=0)
        if is_power:
            check_degree(A.degree + B.degree)
        self.check_coefficients(float(down.sum()) * len(across) + float(across.sum()) * len(down))

    @cached_property
    def fractions(self) -> Ring:
        return FunctionField(self)

    def to_fractions(self, A: Dense) -> Dense:
        return self.fractions.matrix(A.entries())

    def is_null(self, A: Any) -> bool:
        return all(x.denominator.degree == 0 for x in A.values.flat)

    @property
    def a_prime(self) -> Any:
        return self.encode(self.field.polynomial([0, 1]))

    def divided(self, A: Dense, d: Any) -> Dense:
        """A / d, less its polynomial part, over `fractions`."""
        return self.fractions.over(A.entries() % np.array(d), d)  # type: ignore[attr-defined]


class FinitePolyRing(PolyRing):
    def zeros(self, height: int, width: int) -> Pooled:
        self.check_shape(height, width)
        return Pooled(self, [self._one], np.zeros((3, height, width), np.intp))

    @cached_property
    def _one(self) -> Any:
        return self.field.identity(1).data

    def identity(self, n: int) -> Pooled:
        A = self.zeros(n, n)
        np.fill_diagonal(A.lengths, 1)
        return A

    def matrix(self, values: Array) -> Pooled:
        self.check_shape(*values.shape)
        if values.dtype != object:
            pool = self.field.matrix(values.reshape(1, -1))
            return Pooled.in_one_row(self, pool, np.ones(values.shape, np.intp))
        found = [self.scalar(x).coeffs for x in values.flat]
        lengths = np.fromiter(map(len, found), np.intp).reshape(values.shape)
        return Pooled.in_one_row(self, self.field.row(list(chain.from_iterable(found))), lengths)

    def from_coefficient_rows(self, rows: Any, shape: tuple[int, int]) -> Pooled:
        lengths = np.full(shape, rows.shape[1], np.intp)
        return Pooled.of(self, from_rows(rows.data, lengths, np.zeros(1, np.intp)))

    def times(self, A: Pooled, B: Pooled) -> Pooled:
        if A.shape[0] * B.shape[1] * (A.degree + B.degree + 4) > 2**22:
            self.check_product(A, B)
        return convolutions.product(A, B)

    def rank(self, A: Pooled) -> int:
        return row_reduction.rank(A)

    def det(self, A: Pooled) -> Any:
        return triangulation.determinant(A).scalars()[0]

    def popov(self, A: Pooled, shift: Array, transform: bool) -> tuple[Any, Any]:
        return steep_shifts.shifted_popov(A, shift, transform)

    def hermite(self, A: Pooled, transform: bool) -> tuple[Any, Any]:
        return triangulation.partial_echelon(A, A.shape[1], transform)

    def left_kernel(self, A: Pooled) -> Pooled:
        return row_reduction.left_kernel(A)

    def approximants(self, A: Pooled, order: int, shift: Array) -> Pooled:
        return approximants.popov_basis(A, order, shift)
