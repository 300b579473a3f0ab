"""Polynomials in one variable: immutable wrappers of python-flint's."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import flint
import numpy as np

from .._arithmetic.scalars import exact, shown, whole_number
from .._errors import DivisionByZeroError, InputError, InputTypeError
from .._kernels.poly.power import power_modulo
from .._rings.base import Ring
from .._rings.matrix import Matrix, Scalar
from .context import Context, galois_class, naming
from .domains import Domain
from .poly_text import check_degree, format_polynomial, parse_polynomial

_NUMBERS = (int, Fraction, np.integer, flint.fmpz, flint.fmpq)


def _read(value: Any, context: Context) -> list[Scalar]:
    ring, galois = context.ring, sys.modules.get("galois")
    if isinstance(value, Poly):
        return [ring.scalar(c) for c in value.coeffs]
    if isinstance(value, str):
        total: dict[int, Any] = {}
        for power, subtracted, c in parse_polynomial(value):
            term = ring.element(ring.scalar(c))
            total[power] = total.get(power, ring.element(0)) + (-term if subtracted else term)
        result = [ring.scalar(0)] * (max(total) + 1)
        for power, element in total.items():
            result[power] = ring.encode(element)
        return result
    if galois and isinstance(value, galois.Poly):
        check_degree(value.degree)
        value = value.coeffs[::-1]
    elif isinstance(value, flint.nmod_poly | flint.fmpz_mod_poly | flint.fq_default_poly):
        return [ring.encode(c) for c in value.coeffs()]
    elif isinstance(value, flint.fmpz_poly | flint.fmpq_poly):
        value = value.coeffs()
    elif isinstance(value, _NUMBERS):
        value = [value]
    return context.scalars(value, "the coefficients")


class Poly:
    """`Poly(coeffs, over=None)` is a polynomial. It is immutable, hashable and picklable.

    `coeffs` are the coefficients, constant term first; or text; or a galois or python-flint
    polynomial, which carries its domain.

    It has `+`, `-`, `*`, `//`, `%`, `divmod`, `**` and `pow(f, e, modulus)`. `f(c)` evaluates it
    at a scalar, `f(A)` at a square matrix, and `f(g)` composes.

    Examples:
        >>> f = roth.Poly("x^3 + 1", over=2)
        >>> f.coeffs, f.degree
        ((1, 0, 0, 1), 3)
        >>> f.factor()
        [(x + 1, 1), (x^2 + x + 1, 1)]
        >>> f([[0, 1], [1, 1]]).tolist()
        [[0, 0], [0, 0]]
    """

    __slots__ = ("_coefficients", "_native", "_ring")
    __array_ufunc__ = None  # so that a NumPy scalar times a Poly is a Poly
    _ring: Ring
    _coefficients: tuple[Scalar, ...] | None
    _native: Any

    def __new__(cls, coeffs: Any, over: Any = None) -> Poly:
        context = Context(over, coeffs=coeffs)
        return from_scalars(context.ring, _read(coeffs, context))

    @property
    def coeffs(self) -> tuple[Scalar, ...]:
        """The coefficients, constant term first, without trailing zeros."""
        if self._coefficients is None:
            self._coefficients = self._ring.coefficients(self._native)
        return self._coefficients

    @property
    def degree(self) -> int:
        """The degree; -1 for the zero polynomial."""
        return int(self._native.degree()) if self._coefficients is None else len(self.coeffs) - 1

    @property
    def domain(self) -> Domain:
        """The domain of the coefficients."""
        return self._ring.domain

    @property
    def _flint(self) -> Any:
        if self._native is None:
            self._native = self._ring.polynomial(self.coeffs)
        return self._native

    @property
    def _lead(self) -> Scalar:
        if self._coefficients:
            return self._coefficients[-1]
        return self._ring.encode(self._flint[self.degree]) if self else 0

    def _like(self, native: Any) -> Poly:
        return from_flint(self._ring, native)

    def _partner(self, other: Any) -> Poly:
        if type(other) is Poly and other._ring is self._ring:
            return other
        return Poly(other, self.domain)

    def to_flint(self) -> Any:
        """A copy as python-flint's polynomial."""
        return self._ring.polynomial(self.coeffs)

    def to_galois(self) -> Any:
        """A copy as a `galois.Poly`. This imports galois."""
        field = galois_class(self.domain)
        return sys.modules["galois"].Poly(self.coeffs[::-1] or (0,), field=field)

    def __reduce__(self) -> tuple[Any, ...]:
        return Poly, (self.coeffs, self.domain)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Poly):
            return NotImplemented
        return self is other or (self._ring is other._ring and self.coeffs == other.coeffs)

    def __hash__(self) -> int:
        return hash((self._ring.name, self.coeffs))

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __str__(self) -> str:
        return format_polynomial(self.coeffs)

    def __repr__(self) -> str:
        return format_polynomial(self.coeffs, most=16)

    def _repr_latex_(self) -> str:
        return f"${format_polynomial(self.coeffs, most=16, latex=True)}$"

    def __neg__(self) -> Poly:
        return self._like(-self._flint)

    def __add__(self, other: Any) -> Poly:
        return self._like(self._flint + self._partner(other)._flint)

    def __sub__(self, other: Any) -> Poly:
        return self._like(self._flint - self._partner(other)._flint)

    def __rsub__(self, other: Any) -> Poly:
        return self._partner(other) - self

    def __mul__(self, other: Any) -> Poly:
        factor = self._partner(other)
        check_degree(self.degree + factor.degree)
        return self._like(self._flint * factor._flint)

    __radd__, __rmul__ = __add__, __mul__

    def __divmod__(self, other: Any) -> tuple[Poly, Poly]:
        divisor, ring = self._partner(other), self._ring
        if not divisor:
            raise DivisionByZeroError("division by the zero polynomial")
        if not ring.is_field and ring.reciprocal(divisor._lead) is None:
            ring.require_field(f"division by {divisor!r}, whose leading coefficient is no unit,")
        quotient, remainder = divmod(self._flint, divisor._flint)
        return self._like(quotient), self._like(remainder)

    def __floordiv__(self, other: Any) -> Poly:
        return divmod(self, other)[0]

    def __mod__(self, other: Any) -> Poly:
        return divmod(self, other)[1]

    def __pow__(self, exponent: int, modulus: Any = None) -> Poly:
        e = whole_number(exponent, "the exponent", 0 if modulus is None else None)
        base, m = self, None if modulus is None else self._partner(modulus)
        if m is None:
            check_degree(self.degree * e)
        else:
            base = (self._inverse_modulo(m) if e < 0 else self) % m
            if self._ring.is_field and self._ring.order and e and base.degree > 0:
                return base._finite_power(abs(e), m.monic())
        result = self._partner(1)
        for bit in bin(abs(e))[2:]:
            self._ring.check_growth(result._flint)
            result = result * result * base if bit == "1" else result * result
            result = result if m is None else result % m
        return result

    def _finite_power(self, e: int, modulus: Poly) -> Poly:
        ring, n = self._ring, modulus.degree
        if e < 2**32 or not ring.has_power_kernel(n):
            return self._like(self._flint.pow_mod(e, modulus._flint))
        rows = coefficient_rows(ring, [self], n), -coefficient_rows(ring, [modulus], n)
        power = ring.kernel(power_modulo, *rows, digits=f"{e:b}".encode())
        return from_scalars(ring, power.scalars())

    def _compose_modulo(self, inner: Poly, modulus: Poly) -> Poly:
        if self._ring.is_field and self._ring.order and modulus.degree > 0:
            reduced = (inner % modulus)._flint
            if self.degree < modulus.degree:
                return self._like(self._flint.compose_mod(reduced, modulus._flint))
        result = self._partner(0)
        for c in reversed(self.coeffs):
            result = (result * inner + c) % modulus
        return result

    def _inverse_modulo(self, modulus: Poly) -> Poly:
        g, s, _ = self.xgcd(modulus)
        if g.degree != 0:
            raise InputError(f"{self!r} has no inverse modulo {modulus!r}: they share {g!r}")
        return s % modulus

    def monic(self) -> Poly:
        """This polynomial divided by its leading coefficient; zero stays zero."""
        if self._lead in (0, 1):
            return self
        inverse = self._ring.reciprocal(self._lead)
        if inverse is None:
            self._ring.require_field(f"dividing by the leading coefficient of {self!r}")
        return self * inverse

    def derivative(self) -> Poly:
        """The formal derivative."""
        return self._like(self._flint.derivative())

    def gcd(self, other: Any) -> Poly:
        """The monic greatest common divisor, over a field."""
        self._ring.require_field("gcd")
        return self._like(self._flint.gcd(self._partner(other)._flint))

    def xgcd(self, other: Any) -> tuple[Poly, Poly, Poly]:
        """(g, s, t) with g = gcd = s self + t other, over a field."""
        self._ring.require_field("xgcd")
        g, s, t = self._flint.xgcd(self._partner(other)._flint)
        return self._like(g), self._like(s), self._like(t)

    def factor(self) -> list[tuple[Poly, int]]:
        """The irreducible factors and their exponents, by degree and then by coefficients.

        Over a field they are monic, and over ZZ primitive. The constant in front is left out.
        """
        self._ring.fractions.require_field("factor")
        if not self:
            raise InputError("the zero polynomial has no factorisation")
        found = [(self._like(f), int(e)) for f, e in self._flint.factor()[1]]
        factors = [(f.monic(), e) for f, e in found] if self._ring.is_field else found
        return sorted(factors, key=lambda pair: sort_key(pair[0]))

    def is_irreducible(self) -> bool:
        """Whether the degree is positive and no factor has a smaller positive degree."""
        return self.degree > 0 and [e for _, e in self.factor()] == [1]

    def __call__(self, value: Any) -> Any:
        if isinstance(value, Poly):
            check_degree(self.degree * value.degree)
            inner = self._partner(value)._flint
            if self._ring.order is None:
                return self._like(self._flint(inner))
            return self._like(self._flint.compose(inner))
        context = Context(self.domain, A=value)
        values = context.array(value, "A")
        if values.ndim:
            return context.out(context.square(values, "A").polyval(self.coeffs))
        point = self._ring.element(self._ring.scalar(exact(values)))
        return context.scalar_out(self._ring.encode(self._flint(point)))


def _new(ring: Ring, coefficients: tuple[Scalar, ...] | None, native: Any) -> Poly:
    f = object.__new__(Poly)
    f._ring, f._coefficients, f._native = ring, coefficients, native
    return f


def from_scalars(ring: Ring, coefficients: Sequence[Scalar]) -> Poly:
    """From coefficients that are already in normal form."""
    length = len(coefficients)
    while length and not coefficients[length - 1]:
        length -= 1
    return _new(ring, tuple(coefficients[:length]), None)


def from_flint(ring: Ring, native: Any) -> Poly:
    return _new(ring, None, native)


def monomial(ring: Ring, degree: int) -> Poly:
    return from_scalars(ring, [ring.scalar(0)] * degree + [ring.scalar(1)])


def sort_key(f: Poly) -> tuple[int, tuple[Scalar, ...]]:
    return f.degree, f.coeffs


def coefficient_rows(ring: Ring, polynomials: Sequence[Poly], width: int) -> Matrix:
    """A row of the first `width` coefficients for each polynomial."""
    flat: list[Scalar] = []
    for f in polynomials:
        flat += f.coeffs[:width] + (0,) * (width - len(f.coeffs))
    return ring.row(flat).reshaped(len(polynomials), width)


def read_polynomial(context: Context, value: Any, name: str, monic: bool = False) -> Poly:
    """A polynomial argument of a public function."""
    if value is None:
        raise InputTypeError(f"{name} is {shown(value)}; give a polynomial")
    with naming(name):
        f = from_scalars(context.ring, _read(value, context))
    if monic and f._lead != 1:
        raise InputError(f"{name} is {f!r}, which is not monic; make its leading coefficient 1")
    return f
