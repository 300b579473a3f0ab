"""Polynomials in one variable: immutable wrappers of python-flint's."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex, overload

import flint

from .._arithmetic.factoring import DEFAULT_SECONDS, Effort, read_primes, unipotent_order
from .._arithmetic.poly_text import check_degree, format_polynomial
from .._arithmetic.scalars import Irrational, Scalar, from_digits, seconds, shown, whole_number
from .._errors import DivisionByZeroError, InputError, InputTypeError, RothError, SingularError
from .._kernels.calls.handle import Handle
from .._polymat.function_fields import RationalFunction
from .._polymat.interface import PolyBase, new_poly
from .._polymat.poly_ring_cache import polynomial_ring
from .._polymat.poly_rings import PolyRing
from .._rings.algebraic_rings import AlgebraicRing
from .._rings.base import Dense, Ring
from .._rings.finite import finite_field_of
from .._rings.pointwise import values_at
from .._rings.text import (
    coefficients_from_integer,
    coefficients_from_text,
    digit_base,
    prefixed_integer,
)
from .carried import carried, has_polynomials, variable_of
from .context import Context, galois_class, naming
from .domains import Domain, domain_for
from .element import as_element
from .entries import exact
from .poly_input import read_coefficients
from .types import DomainLike, Entry, MatrixLike, Out, PolyLike, ScalarLike, VectorLike


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Number | Irrational | flint.fmpz | flint.fmpq | flint.nmod)


def _does_its_own(operand: Any) -> bool:
    """Whether an operator must be left to it: it is a Matrix, or a fraction of polynomials."""
    return isinstance(operand, Handle | RationalFunction)


class Poly(PolyBase):
    """`Poly(coeffs, over=None)` is a polynomial. It is immutable, hashable and picklable.

    It has `+`, `-`, `*`, `//`, `%`, `divmod`, `**` and `pow(f, e, modulus)`, and a constant equals
    its number. `f(c)` evaluates it at a scalar or at each entry of a vector, `f(A)` at a square
    matrix, and `f(g)` composes.

    A bare number must be an element. For the polynomial whose coefficients are its bits, as CRCs
    are written, use `Poly.from_integer` or text such as "0x11021".

    Args:
        coeffs: The coefficients, constant term first; text; or another library's polynomial.
        over: A field or ZZ, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Raises:
        InputError: If the text cannot be read, or a coefficient is outside the domain.

    Examples:
        >>> f = roth.Poly("x^3 + 1", over=2)
        >>> f.coeffs, f.degree
        ((1, 0, 0, 1), 3)
        >>> f.factor()
        [(x + 1, 1), (x^2 + x + 1, 1)]
        >>> f([[0, 1], [1, 1]]).tolist()
        [[0, 0], [0, 0]]
    """

    __slots__ = ()
    __array_ufunc__ = None  # so that a NumPy scalar times a Poly is a Poly

    def __new__(cls, coeffs: PolyLike, over: DomainLike | None = None) -> Poly:
        context = Context(over, coeffs=coeffs)
        if isinstance(ring := context.ring, PolyRing):  # then it is an element of that ring
            entry = ring.read(coeffs)
            return ring.scalar(Poly(coeffs, ring.field)) if entry is None else entry
        return from_scalars(ring, read_coefficients(coeffs, context), variable_of([coeffs]))

    @staticmethod
    def _as_entry(ring: PolyRing, value: Any) -> Poly | None:
        """A polynomial as an entry over that ring. None if it is none, and may be a constant."""
        if isinstance(value, Poly):
            return ring.scalar(value)
        if isinstance(value, str):
            found = coefficients_from_text(ring.field, str(value), variable=ring.variable)
            return from_scalars(ring.field, found, ring.variable)
        sympy = sys.modules.get("sympy")
        if sympy and isinstance(value, sympy.Basic):
            if {str(symbol) for symbol in value.free_symbols} - {ring.variable}:
                raise InputError(f"{shown(value)} has a variable that {ring.name} has not")
        elif not (hasattr(value, "coeffs") or hasattr(value, "coef")):
            return None
        found = read_coefficients(value, Context(ring.field, entry=value))
        return from_scalars(ring.field, found, ring.variable)

    @classmethod
    def from_integer(cls, n: SupportsIndex | str, over: DomainLike | None = None) -> Poly:
        """The polynomial whose coefficients are the digits of n in base q, the lowest first.

        Args:
            n: An integer of 0 or more, or text such as "0x11021", "0o17" or "0b101". It has the
                leading coefficient, which tables of CRCs often leave out.
            over: A domain with q elements, such as 2 or 256.

        Returns:
            A polynomial f, for which `f.to_integer()` is n.

        Raises:
            InputError: If n is negative, or the domain is not finite.

        Examples:
            >>> roth.Poly.from_integer(0x11021, over=2)
            x^16 + x^12 + x^5 + 1
        """
        ring, written = Context(over).ring, prefixed_integer(n) if isinstance(n, str) else None
        number = whole_number(n, "n", 0) if written is None else written
        return from_scalars(ring, coefficients_from_integer(ring, number))

    def to_integer(self) -> int:
        """The integer whose digits in base q are the coefficients, over a domain of q elements.

        Returns:
            An `int` of 0 or more.

        Raises:
            InputError: If the domain is not finite.

        Examples:
            >>> hex(roth.Poly("x^16 + x^12 + x^5 + 1", over=2).to_integer())
            '0x11021'
        """
        return from_digits([int(c) for c in self.coeffs], digit_base(self._ring))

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
        return domain_for(self._ring)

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

    def _like(self, native: Any, other: Any = None) -> Poly:
        """In this variable, or in the other operand's if this one is the default."""
        variable = getattr(other, "_variable", "x") if self._variable == "x" else self._variable
        return new_poly(self._ring, None, native, variable)

    def _partner(self, other: Any, is_scalar: bool = False) -> Poly:
        if type(other) is Poly and other._ring is self._ring:
            return other
        found = read_coefficients(other, Context(self._ring, coeffs=other), is_scalar)
        return from_scalars(self._ring, found, self._variable)

    def to_flint(self) -> Any:
        """A copy as python-flint's polynomial.

        Returns:
            An `nmod_poly`, `fmpz_mod_poly`, `fq_default_poly`, `fmpz_poly` or `fmpq_poly`.

        Raises:
            InputError: Over a number field, for which python-flint has no type.

        Examples:
            >>> roth.Poly("x + 1", over=7).to_flint().degree()
            1
        """
        if isinstance(self._ring, AlgebraicRing):
            raise InputError(f"python-flint has no polynomials over {self._ring.name}")
        return self._ring.polynomial(self.coeffs)

    def to_galois(self) -> Any:
        """A copy as a `galois.Poly`. This imports galois.

        Returns:
            The same polynomial, over the same field.

        Raises:
            InputError: If the domain is no finite field.

        Examples:
            >>> print(roth.Poly("x + 1", over=2).to_galois())
            x + 1
        """
        field = galois_class(self._ring)
        return sys.modules["galois"].Poly(self.coeffs[::-1] or (0,), field=field)

    @staticmethod
    def _over_polynomials(coeffs: Sequence[Any], over: Domain, variable: str) -> Poly:
        """Opens the pickle of a characteristic polynomial over F[x]. Pickles name it."""
        return from_scalars(over._ring, list(map(over._ring.scalar, coeffs)), variable)

    def __reduce__(self) -> tuple[Any, ...]:
        ring = self._ring
        if isinstance(ring, PolyRing):
            return Poly._over_polynomials, (self.coeffs, domain_for(ring), self._variable)
        if self._variable != "x" and ring.is_field and not isinstance(ring, AlgebraicRing):
            ring = polynomial_ring(ring, self._variable)
        return Poly, (self.coeffs, domain_for(ring))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Poly):
            return self is other or (self._ring is other._ring and self.coeffs == other.coeffs)
        if not _is_number(other):
            return NotImplemented
        try:
            return self.degree < 1 and self == self._partner(other, True)
        except RothError:  # the number is not in the domain
            return False

    def __hash__(self) -> int:
        """A constant has the hash of its number."""
        return hash(self._lead if self.degree < 1 else (self._ring.name, self.coeffs))

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __str__(self) -> str:
        return self._text(0, False)

    def __repr__(self) -> str:
        return self._text(16, False)

    def _text(self, most: int, latex: bool) -> str:
        return format_polynomial(self.coeffs, most, latex, self._variable)

    def _repr_latex_(self) -> str:
        return f"${self._text(16, True)}$"

    def __neg__(self) -> Poly:
        return self._like(-self._flint)

    def __add__(self, other: PolyLike) -> Poly:
        if _does_its_own(other):
            return NotImplemented
        return self._like(self._flint + self._partner(other, True)._flint, other)

    def __sub__(self, other: PolyLike) -> Poly:
        if _does_its_own(other):
            return NotImplemented
        return self._like(self._flint - self._partner(other, True)._flint, other)

    def __rsub__(self, other: PolyLike) -> Poly:
        return self._partner(other, True) - self

    def __mul__(self, other: PolyLike) -> Poly:
        if _does_its_own(other):
            return NotImplemented
        factor = self._partner(other, True)
        check_degree(self.degree + factor.degree)
        return self._like(self._ring.multiply(self._flint, factor._flint), other)

    __radd__, __rmul__ = __add__, __mul__

    def __divmod__(self, other: PolyLike) -> tuple[Poly, Poly]:
        divisor, ring = self._partner(other), self._ring
        if not divisor:
            raise DivisionByZeroError("division by the zero polynomial")
        if not ring.is_field and ring.reciprocal(divisor._lead) is None:
            ring.require_field(f"division by {divisor!r}, whose leading coefficient is no unit,")
        quotient, remainder = ring.divide(self._flint, divisor._flint)
        return self._like(quotient, other), self._like(remainder, other)

    def __floordiv__(self, other: PolyLike) -> Poly:
        return divmod(self, other)[0]

    def __mod__(self, other: PolyLike) -> Poly:
        return divmod(self, other)[1]

    def __pow__(self, exponent: int, modulus: PolyLike | None = None) -> Poly:
        e = whole_number(exponent, "the exponent", 0 if modulus is None else None)
        if modulus is None:
            check_degree(self.degree * e)
            return self._like(self._ring.power_modulo(self._flint, e, None))
        m = self._partner(modulus)
        base = (self._inverse_modulo(m) if e < 0 else self) % m
        return self._like(self._ring.power_modulo(base._flint, abs(e), m.monic()._flint))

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
        """This polynomial divided by its leading coefficient; zero stays zero.

        Returns:
            A polynomial with the leading coefficient 1, or zero.

        Raises:
            InputError: If the leading coefficient is no unit.

        Examples:
            >>> roth.Poly("2x + 1", over=7).monic()
            x + 4
        """
        if self._lead in (0, 1):
            return self
        inverse = self._ring.reciprocal(self._lead)
        if inverse is None:
            raise self._ring.no_field(f"dividing by the leading coefficient of {self!r}")
        return self * inverse

    def derivative(self) -> Poly:
        """The formal derivative.

        Returns:
            A polynomial over the same domain.

        Examples:
            >>> roth.Poly("x^3 + x^2", over=2).derivative()
            x^2
        """
        return self._like(self._flint.derivative())

    def gcd(self, other: PolyLike) -> Poly:
        """The monic greatest common divisor, over a field.

        Args:
            other: A polynomial over the same field.

        Returns:
            A monic polynomial; zero if both are.

        Raises:
            InputError: If the domain is no field.

        Examples:
            >>> roth.Poly("x^2 + 1", over=2).gcd("x^3 + 1")
            x + 1
        """
        self._ring.require_field("gcd")
        return self._like(self._flint.gcd(self._partner(other)._flint))

    def xgcd(self, other: PolyLike) -> tuple[Poly, Poly, Poly]:
        """(g, s, t) with g = gcd = s self + t other, over a field.

        Args:
            other: A polynomial over the same field.

        Returns:
            Three polynomials.

        Raises:
            InputError: If the domain is no field.

        Examples:
            >>> roth.Poly("x + 1", over=2).xgcd("x")
            (1, 1, 1)
        """
        self._ring.require_field("xgcd")
        g, s, t = self._flint.xgcd(self._partner(other)._flint)
        return self._like(g), self._like(s), self._like(t)

    def factor(self) -> list[tuple[Poly, int]]:
        """The irreducible factors and their exponents, by degree and then by coefficients.

        Over a field they are monic, and over ZZ primitive. The constant in front is left out.

        Returns:
            Pairs (factor, exponent).

        Raises:
            InputError: For zero, and over Zmod.

        Examples:
            >>> roth.Poly("x^2 - 1", over=7).factor()
            [(x + 1, 1), (x + 6, 1)]
        """
        self._ring.fractions.require_field("factor")
        if not self:
            raise InputError("the zero polynomial has no factorisation")
        found = [(self._like(f), int(e)) for f, e in self._ring.factor(self._flint)]
        factors = [(f.monic(), e) for f, e in found] if self._ring.is_field else found
        return sorted(factors, key=lambda pair: sort_key(pair[0]))

    def roots(self) -> list[tuple[Entry, int]]:
        """The roots that lie in the domain, with their multiplicities.

        For all of them use `over=roth.QQbar`, or `embed` it in its `splitting_field`.

        Returns:
            Pairs (root, multiplicity), in the order of `factor`.

        Raises:
            InputError: For zero, and over Zmod.

        Examples:
            >>> roth.Poly("x^3 + x", over=roth.QQbar).roots()
            [(i, 1), (0, 1), (-i, 1)]
        """
        linear = ((p, e) for p, e in self.factor() if p.degree == 1 and p._lead == 1)
        return [(as_element(self._ring, self._ring.negative(p.coeffs[0])), e) for p, e in linear]

    def is_irreducible(self) -> bool:
        """Whether the degree is positive and no factor has a smaller positive degree.

        Returns:
            False for a constant.

        Raises:
            InputError: Over Zmod.

        Examples:
            >>> roth.Poly("x^2 + x + 1", over=2).is_irreducible()
            True
        """
        if self._ring.is_closed:
            return self.degree == 1
        if self.degree < 1:
            return False
        self._ring.fractions.require_field("is_irreducible")
        return self._ring.is_irreducible(self._flint)

    def order(
        self,
        factors: Iterable[SupportsIndex | Sequence[SupportsIndex]] = (),
        *,
        timeout: float | None = DEFAULT_SECONDS,
    ) -> int | float:
        """The order of x modulo this polynomial: the least e >= 1 for which it divides x^e - 1.

        Args:
            factors: Primes that may divide q^d - 1, as for `roth.multiplicative_order`.
            timeout: How many seconds a hard factorisation may take; None for no limit.

        Returns:
            An `int`; in characteristic 0 it may be `math.inf`.

        Raises:
            SingularError: If the constant term is 0, so that x has no inverse.
            LimitError: If a factorisation is out of reach. The message shows the number.
            InputError: If the domain is no field.

        Examples:
            >>> roth.Poly("x^4 + x^3 + x^2 + x + 1", over=2).order()
            5
        """
        self._ring.require_field("the order of a polynomial")
        if not self or not self.coeffs[0]:
            raise SingularError(f"x has no inverse modulo {self!r}, so it has no order")
        return order_of_x(self, Effort(read_primes(factors), seconds(timeout)))

    def is_primitive(
        self,
        factors: Iterable[SupportsIndex | Sequence[SupportsIndex]] = (),
        *,
        timeout: float | None = DEFAULT_SECONDS,
    ) -> bool:
        """Over GF(q): whether it is irreducible, of some degree d, and its order is q^d - 1.

        Args:
            factors: Primes that may divide q^d - 1, as for `roth.multiplicative_order`.
            timeout: How many seconds a hard factorisation may take; None for no limit.

        Returns:
            False for a constant, and for x.

        Raises:
            InputError: If the domain is no finite field.
            LimitError: If a factorisation is out of reach. The message shows the number.

        Examples:
            >>> roth.Poly("x^4 + x + 1", over=2).is_primitive()
            True
        """
        ring = finite_field_of(self._ring, "is_primitive")
        effort = Effort(read_primes(factors), seconds(timeout))
        if not self.is_irreducible() or not self.coeffs[0]:
            return False
        return ring.order_of_root(self.monic()._flint, effort) == ring.order**self.degree - 1

    @overload
    def __call__(self, value: Poly) -> Poly: ...
    @overload
    def __call__(self, value: MatrixLike[Out] | VectorLike[Out]) -> Out: ...
    @overload
    def __call__(self, value: ScalarLike) -> Entry: ...
    def __call__(self, value: Poly | MatrixLike[Any] | VectorLike[Any] | ScalarLike) -> Any:
        if not self._ring.characteristic and any(carried(value)):
            ring = Context(None, f=self, A=value).ring
            if isinstance(ring, AlgebraicRing) and ring is not self._ring:
                return Poly(self, ring)(value)  # type: ignore[arg-type]
        if isinstance(value, Poly):
            check_degree(self.degree * value.degree)
            return self._like(self._ring.compose(self._flint, self._partner(value)._flint), value)
        context = Context(None if has_polynomials(value) else self.domain, f=self, A=value)
        values = context.shaped(value, "A")
        if len(values.shape) == 1:
            return context.out(self._at_each(context.matrix(values[None], "the points")), True)
        if values.shape:
            return context.out(context.square(values, "A").polyval(self.coeffs))
        found = self._ring.evaluate(self._flint, self._ring.scalar(exact(values, context.reader)))
        return context.scalar_out(found) if context.galois else as_element(self._ring, found)

    def _at_each(self, points: Dense) -> Dense:
        ring = points.ring
        if ring.order:
            return values_at(self.coeffs, points)
        return ring.row([self(point) for point in points.scalars()])


def from_scalars(ring: Ring, coefficients: Sequence[Scalar], variable: str = "x") -> Poly:
    """From coefficients that are already in normal form."""
    length = len(coefficients)
    while length and not coefficients[length - 1]:
        length -= 1
    return new_poly(ring, tuple(coefficients[:length]), None, variable)


def from_flint(ring: Ring, native: Any) -> Poly:
    return new_poly(ring, None, native)


def monomial(ring: Ring, degree: int) -> Poly:
    return from_scalars(ring, [ring.scalar(0)] * degree + [ring.scalar(1)])


def sort_key(f: Poly) -> tuple[int, Any]:
    return f.degree, f._ring.sort_key(f.coeffs)


def coefficient_rows(ring: Ring, polynomials: Sequence[Poly], width: int) -> Dense:
    """A row of the first `width` coefficients for each polynomial."""
    flat: list[Scalar] = []
    for f in polynomials:
        flat += f.coeffs[:width] + (0,) * (width - len(f.coeffs))
    return ring.row(flat).reshaped(len(polynomials), width)


def read_polynomial(
    context: Context, value: Any, name: str, monic: bool = False, any_ring: bool = False
) -> Poly:
    """A polynomial argument of a public function.

    With `any_ring` its coefficients may be polynomials themselves, and only they may be used. Text
    or another polynomial then stands for one with constant coefficients.
    """
    ring = context.ring
    if value is None:
        raise InputTypeError(f"{name} is {shown(value)}; give a polynomial")
    if ring.has_polynomials and not (any_ring and isinstance(ring, PolyRing)):
        ring.polynomial(())  # which refuses
    with naming(name):
        if isinstance(ring, PolyRing) and getattr(value, "_ring", None) is ring:
            value = value.coeffs if isinstance(value, Poly) else value
        if isinstance(ring, PolyRing) and (is_polynomial(value) or hasattr(value, "free_symbols")):
            value = Poly(value, ring.field)
        f = from_scalars(ring, read_coefficients(value, context))
    if monic and f._lead != ring.scalar(1):
        what = "not monic" if isinstance(ring, PolyRing) else f"{f!r}, which is not monic"
        raise InputError(f"{name} is {what}; make its leading coefficient 1")
    return f


def is_polynomial(value: Any) -> bool:
    """Whether it is text or some library's polynomial, and not a vector."""
    return isinstance(value, str | Poly) or (
        hasattr(value, "coeffs") and not hasattr(value, "__array__")
    )


def order_of_x(f: Poly, effort: Effort) -> int | float:
    """Modulo f, over a field, where f(0) is not 0."""
    ring, blocks = f._ring, f.factor()[::-1]  # the hardest first
    largest = max((e for _, e in blocks), default=1)
    if largest > 1 and not ring.characteristic:  # x^e - 1 has no repeated factor
        return math.inf
    orders = [ring.order_of_root(p._flint, effort) for p, _ in blocks]
    if math.inf in orders:
        return math.inf
    return math.lcm(*map(int, orders)) * unipotent_order(ring.characteristic, largest)
