"""GF, which stands above Poly because its modulus is one."""

from __future__ import annotations

import numbers
from typing import Any, cast

from .._arithmetic.poly_text import format_polynomial
from .._rings.catalogue import finite_field, prime_power
from .._rings.finite import FiniteField
from .context import Context
from .domains import Domain, domain_for
from .element import as_element
from .over import field_with_modulus
from .poly import Poly
from .types import Entry, PolyLike, ScalarLike


class GF(Domain, of=FiniteField):
    """`GF(q, modulus=None)` is the finite field with q = p^k elements.

    An element is the integer whose base-p digits are its coefficients.

    Args:
        q: A prime power p^k.
        modulus: For k > 1, an irreducible polynomial of degree k over GF(p): anything that `Poly`
            takes, or the integer of its digits. The default is the Conway polynomial.
            "smallest" is the irreducible one with the least such integer.

    Raises:
        InputError: If `q` is no prime power, the modulus is reducible, or none is given and no
            Conway polynomial is known.

    Examples:
        >>> roth.GF(256).modulus
        x^8 + x^4 + x^3 + x^2 + 1
        >>> roth.GF(256, modulus=0x11B)
        GF(2^8, modulus='x^8 + x^4 + x^3 + x + 1')
    """

    __slots__ = ()
    _ring: FiniteField

    def __new__(cls, q: int, modulus: PolyLike | None = None) -> GF:
        if modulus is None or isinstance(modulus, str | numbers.Integral):
            ring = field_with_modulus(q, modulus)  # type: ignore[arg-type]
        else:
            ring = finite_field(q, Poly(modulus, over=prime_power(q)[0]).coeffs)
        return cast(GF, domain_for(ring))

    def __call__(self, value: ScalarLike) -> Entry:
        """The element that an integer stands for.

        Args:
            value: Over GF(p^k) the integer of its digits, and over a prime field any integer.

        Returns:
            An `Element`; over a prime field, a reduced `int`.

        Raises:
            InputError: If it is no element.

        Examples:
            >>> roth.GF(4)(2) * roth.GF(4)(3), roth.GF(7)(-1)
            (1, 6)
        """
        return as_element(self._ring, Context(self, value=value).scalars([value], "value")[0])

    @property
    def primitive_element(self) -> Entry:
        """The least element whose powers are all the others but zero."""
        return as_element(self._ring, self._ring.primitive_element)

    @property
    def degree(self) -> int:
        """The k of GF(p^k)."""
        return self._ring.degree

    @property
    def modulus(self) -> Poly | None:
        """The polynomial over GF(p) that defines the field, or None for a prime field."""

        return Poly(self._ring.modulus, over=self.characteristic) if self._ring.modulus else None

    def __repr__(self) -> str:
        ring = self._ring
        if ring.has_default_modulus or not ring.modulus:
            return ring.name
        return f"{ring.name[:-1]}, modulus='{format_polynomial(ring.modulus)}')"

    def __reduce__(self) -> tuple[Any, ...]:
        return GF, (self.order, self._ring.modulus)
