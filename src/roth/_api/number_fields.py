"""Number fields as users name them. They stand above Poly, because a modulus is one."""

from __future__ import annotations

import cmath
from fractions import Fraction
from typing import Any, SupportsComplex, cast

from .._arithmetic.scalars import Array, shown, whole_number
from .._errors import InputError, InputTypeError
from .._numbers import algebraic
from .._numbers.algebraic import Algebraic, element
from .._numbers.expressions import read_point
from .._numbers.fields import RATIONAL, Field, X, cyclotomic_field, field_of
from .._numbers.radicals import point_text
from .._numbers.tokens import checked_modulus, field_near, from_field_word
from .._polymat.poly_rings import PolyRing
from .._rings.closure import CLOSURE, Closure
from .._rings.number_rings import NumberRing, number_ring
from .._rings.rationals import RATIONALS
from .._rings.text import coefficients_from_text
from .carried import has_polynomials
from .context import Context, naming
from .domains import QQ, Domain, domain_for
from .over import named_field
from .poly import Poly, from_flint, read_polynomial
from .types import DomainLike, MatrixLike, PolyLike, VectorLike


def _one_element(domain: Domain, value: object) -> Algebraic:
    context = Context(domain)
    values = context.array(value, "value")
    if values.ndim:
        raise InputTypeError(f"value has shape {values.shape}; give one number")
    return cast(Algebraic, context.ring.scalar(values.item()))


def _point(embedding: Any) -> tuple[Fraction, Fraction]:
    if isinstance(embedding, str):
        return read_point(embedding)
    if isinstance(embedding, int | Fraction):
        return Fraction(embedding), Fraction(0)
    try:
        z = complex(embedding)
    except (TypeError, ValueError):
        raise InputTypeError(f"it is {shown(embedding)}; give a complex number") from None
    if not cmath.isfinite(z):
        raise InputError(f"it is {z}; give a finite number")
    return Fraction(z.real), Fraction(z.imag)


class NumberField(Domain, of=NumberRing):
    """`NumberField(f, name="a", embedding=None)` is QQ[x] / f, inside the complex numbers.

    Its elements are `Algebraic`, and `K(value)` makes one from anything that an entry may be.

    Args:
        f: An irreducible polynomial over QQ.
        name: That of the generator, in text.
        embedding: A complex number near the root of f that is meant. By default it is the root
            with the largest real part, and then the largest imaginary part.

    Raises:
        InputError: If f is reducible, the name has another meaning, or two roots are equally near.
        LimitError: If the degree is over 1000.

    Examples:
        >>> K = roth.NumberField("x^3 - 2")
        >>> 1 / K("1 + a"), complex(K.generator)
        (1/3 - a/3 + a^2/3, (1.2599210498948732+0j))
    """

    __slots__ = ()
    _ring: NumberRing

    def __new__(
        cls, f: PolyLike, name: str = "a", embedding: SupportsComplex | float | str | None = None
    ) -> NumberField:
        if isinstance(f, str):
            with naming("f"):
                f = coefficients_from_text(RATIONALS, f, is_modulus=True)
        polynomial = read_polynomial(Context(QQ, f=f), f, "f")._flint
        with naming("f"):
            field = field_of(checked_modulus(polynomial))
        if embedding is not None:
            with naming("embedding"):
                field = field_near(field.modulus, *_point(embedding))
        return domain_of_field(named_field(field, name))

    @property
    def generator(self) -> Algebraic:
        """The root of the modulus."""
        field = self._ring.field
        return element(field, X % field.modulus)

    @property
    def degree(self) -> int:
        """Over QQ."""
        return self._ring.degree

    @property
    def modulus(self) -> Poly:
        """The monic minimal polynomial of the generator, over QQ."""
        return from_flint(RATIONALS, self._ring.field.modulus)

    def __call__(self, value: object) -> Algebraic:
        return _one_element(self, value)

    def __reduce__(self) -> tuple[Any, ...]:
        field = self._ring.field
        return NumberField, (self.modulus.coeffs, field.name, point_text(field))


class AlgebraicNumbers(Domain, of=Closure):
    """`AlgebraicNumbers()` is `roth.QQbar`, the field of all complex algebraic numbers.

    A call starts in the field that its entries generate, and extends it when it needs a root.
    `QQbar(value)` is `Algebraic(value)`.

    Examples:
        >>> roth.eigenvalues([[0, -1], [1, 0]], over=roth.QQbar)
        [(i, 1), (-i, 1)]
    """

    __slots__ = ()

    def __new__(cls) -> AlgebraicNumbers:
        return cast(AlgebraicNumbers, domain_for(CLOSURE))

    def __call__(self, value: object) -> Algebraic:
        return _one_element(self, value)


QQbar = AlgebraicNumbers()


def domain_of_field(field: Field) -> NumberField:
    return cast(NumberField, domain_for(number_ring(field.named())))


def CyclotomicField(n: int) -> NumberField:
    """The number field whose generator is e^(2 pi i / n). That is called zeta5 for n = 5.

    Args:
        n: 1 or more.

    Returns:
        A field of degree phi(n).

    Raises:
        InputError: If n is no such integer.
        LimitError: If the degree is over 1000.

    Examples:
        >>> roth.CyclotomicField(5).generator ** 4
        -1 - zeta5 - zeta5^2 - zeta5^3
    """
    return domain_of_field(cyclotomic_field(whole_number(n, "n", 1)))


def to_sympy(A: MatrixLike | VectorLike, *, over: DomainLike | None = None) -> Any:
    """The same matrix as SymPy's. This imports SymPy.

    Args:
        A: Shape (m, n), or (m,) for a column.
        over: A domain to read the entries in first. By default QQbar.

    Returns:
        A `sympy.Matrix`.

    Raises:
        InputError: If A is no matrix over that domain.

    Examples:
        >>> roth.to_sympy(roth.matrix_root([[2, 1], [1, 2]], 2, over=roth.QQbar))[0, 0]
        1/2 + sqrt(3)/2
    """
    context = Context(over, A=A) if has_polynomials(A) else Context(QQbar if over is None else over)
    if (ring := context.ring).has_polynomials and (ring.is_field or ring.characteristic):
        raise InputError(f"to_sympy takes polynomials over QQ only, and the domain is {ring.name}")
    values: Array = context.columns(A, "A")[0].entries(object)
    CLOSURE.scalar(0).to_sympy()  # names a missing SymPy
    import sympy

    if isinstance(ring, PolyRing):
        x = sympy.Symbol(ring.variable)
        entries = [sympy.Poly(f.coeffs[::-1] or [0], x).as_expr() for f in values.flat]
    else:
        entries = [CLOSURE.scalar(x).to_sympy() for x in values.flat]
    return sympy.Matrix(*values.shape, entries)


def field_from_json(modulus: list[str], name: str, embedding: list[str]) -> NumberField:
    field = from_field_word(f"{','.join(modulus)}@{','.join(embedding)}")
    return domain_of_field(named_field(field, name))


algebraic.PUBLIC.domain = lambda field: QQ if field is RATIONAL else domain_of_field(field)
algebraic.PUBLIC.polynomial = lambda f: from_flint(RATIONALS, f)
algebraic.PUBLIC.read = QQbar
