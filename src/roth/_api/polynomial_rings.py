"""The domain of polynomials, as users name it."""

from __future__ import annotations

from typing import Any, cast

from .._arithmetic.scalars import shown
from .._errors import InputTypeError
from .._polymat.function_fields import FunctionField
from .._polymat.poly_ring_cache import polynomial_ring
from .._polymat.poly_rings import PolyRing
from .domains import Domain, domain_for
from .over import ring_of
from .poly import Poly, monomial
from .types import DomainLike


class PolynomialRing(Domain, of=PolyRing):
    """`PolynomialRing(field, name="x")` is the domain of polynomials in one variable.

    Text such as "GF(2)[x]" or "QQ[s]" names it too. The entries of a matrix are `Poly` objects,
    text, constants, or other libraries' polynomials. Arrays out hold `Poly` objects.

    Args:
        field: A finite field, or `roth.QQ`.
        name: The letter of the variable, in text and in printed matrices.

    Raises:
        InputError: If the field is another, or the name is not one letter.

    Examples:
        >>> R = roth.PolynomialRing(2, "D")
        >>> roth.Matrix([["1 + D", "D^2"]], over=R)
        Matrix([[D + 1, D^2]], over=GF(2)[D])
        >>> roth.det([["x", 1], [1, "x"]], over="QQ[x]")
        x^2 - 1
    """

    __slots__ = ()
    _ring: PolyRing

    def __new__(cls, field: DomainLike, name: str = "x") -> PolynomialRing:
        return cast(PolynomialRing, domain_for(polynomial_ring(ring_of(field), name)))

    @property
    def field(self) -> Domain:
        """The field of the coefficients."""
        return domain_for(self._ring.field)

    @property
    def name(self) -> str:
        """The letter of the variable."""
        return self._ring.variable

    @property
    def generator(self) -> Poly:
        """The variable itself."""
        return self._ring.scalar(monomial(self._ring.field, 1))

    @property
    def fractions(self) -> Domain:
        """The domain of certificates, whose entries are `RationalFunction` objects.

        Its matrices have sums, products, ranks and determinants, and nothing else.
        """
        return domain_for(self._ring.fractions)

    def __repr__(self) -> str:
        return f"{self.field!r}[{self.name}]"

    def __reduce__(self) -> tuple[Any, ...]:
        return PolynomialRing, (self.field, self.name)


class RationalFunctionField(Domain, of=FunctionField):
    """The `fractions` of a `PolynomialRing`, over which its certificates are.

    Args:
        ring: The ring of polynomials.

    Raises:
        InputTypeError: If it is no `PolynomialRing`.

    Examples:
        >>> R = roth.PolynomialRing(2)
        >>> roth.RationalFunctionField(R) is R.fractions
        True
    """

    __slots__ = ()
    _ring: FunctionField

    def __new__(cls, ring: PolynomialRing) -> RationalFunctionField:
        if not isinstance(ring, PolynomialRing):
            raise InputTypeError(f"ring is {shown(ring)}; give a PolynomialRing")
        return cast(RationalFunctionField, ring.fractions)

    def __reduce__(self) -> tuple[Any, ...]:
        return RationalFunctionField, (domain_for(self._ring.polynomials),)
