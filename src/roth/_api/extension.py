"""Larger fields: where a polynomial splits, and the way into them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from itertools import count
from math import lcm
from operator import mul
from typing import Any

import numpy as np

from .._arithmetic.conway import is_known
from .._arithmetic.scalars import Array, digits
from .._errors import InputError, LimitError, NotSplitError
from .._numbers.fields import RATIONAL
from .._numbers.poly_factors import splitting_field as split_over
from .._rings.algebraic_rings import AlgebraicRing
from .._rings.base import Dense, Ring
from .._rings.closure import CLOSURE, generated_ring
from .._rings.finite import FiniteField
from .._rings.number_rings import NumberRing, number_ring
from .context import Context
from .domains import QQ, Domain, domain_for
from .finite_fields import GF
from .number_fields import domain_of_field
from .poly import Poly, from_scalars, read_polynomial
from .types import DomainLike, DTypeLike, MatrixLike, PolyLike

LARGEST_DEGREE = 256  # over the prime field


def field_of_degree(p: int, degree: int) -> GF:
    """By the Conway polynomial, else by the first irreducible one in a fixed pseudo-random list."""
    if is_known(p, degree):
        return GF(p**degree)
    rng = np.random.default_rng(degree)
    draws = (Poly([*rng.integers(0, min(p, 2**62), degree), 1], p) for _ in count())
    return GF(p**degree, next(f for f in draws if f.is_irreducible()))


def _finite_embedding(ring: Ring, larger: Domain) -> Callable[[Dense], Dense]:
    p, total = ring.characteristic, larger._ring.degree
    if not (isinstance(ring, FiniteField) and ring.modulus):  # the integers stay as they are
        return lambda A: larger._ring.matrix(A.entries())
    modulus = Poly(ring.modulus, larger)
    # The image of x. Conway polynomials are made for this power of x to be a root.
    power = larger._ring.element(p) ** ((p**total - 1) // (p**ring.degree - 1))
    image = int(larger._ring.encode(power))
    if modulus(image):
        image = min(int((-root)(0)) for root, _ in modulus.factor())

    def mapped(A: Dense) -> Dense:
        table = {c: int(Poly(digits(int(c), p), larger)(image)) for c in set(A.scalars())}
        return larger._ring.row([table[c] for c in A.scalars()]).reshaped(*A.shape)

    return mapped


def is_subfield(ring: Ring, larger: Ring) -> bool:
    """Whether both are finite fields, and the first lies in the second."""
    are_related = ring.is_field and larger.is_field and ring.characteristic == larger.characteristic
    return are_related and bool(ring.order and larger.order) and not larger.degree % ring.degree


def embedding(ring: Ring, larger: Domain) -> Callable[[Dense], Dense]:
    target = larger._ring
    if isinstance(target, AlgebraicRing) and not ring.characteristic:
        return target.holding
    if target is ring or (ring.fractions is target):
        return (lambda A: A) if target is ring else ring.to_fractions
    if not is_subfield(ring, target):
        raise InputError(f"{larger!r} is no field that contains {ring.name}")
    return _finite_embedding(ring, larger)


def _digits_of(A: Dense) -> Array:
    """The coefficients of each entry over the prime field, along a last axis."""
    p, values = A.ring.characteristic, A.entries()
    found = np.empty((A.ring.degree, *A.shape), np.min_scalar_type(p - 1))
    for plane in found:
        plane[...], values = (values & 1, values >> 1) if p == 2 else (values % p, values // p)
    return np.moveaxis(found, 0, -1)


@cache
def _from_digits(ring: Ring, larger: Ring) -> Dense:
    """Takes the digits of an element to those of its coordinates over a subfield, as rows."""
    p, prime = ring.characteristic, GF(ring.characteristic)._ring
    powers = larger.row([p**j for j in range(larger.degree // ring.degree)])
    own = embedding(ring, domain_for(larger))(ring.row([p**i for i in range(ring.degree)]))
    basis = prime.matrix(_digits_of(powers.kron(own))[0])
    return basis.solve_consistent(prime.identity(larger.degree))


def coordinates(ring: Ring, A: Dense) -> Array:
    """Each entry over the subfield `ring`, along a last axis.

    The basis is 1, x, x^2, ..., for the class x that generates the field of A.
    """
    if ring is A.ring:
        return A.entries()[..., None]
    if ring.degree == 1:
        return _digits_of(A)
    change = _from_digits(ring, A.ring)
    found = (change.ring.matrix(_digits_of(A).reshape(-1, A.ring.degree)) @ change).entries()
    kind = np.min_scalar_type(ring.characteristic**ring.degree - 1)
    weights = np.array([ring.characteristic**i for i in range(ring.degree)], kind)
    return found.reshape(*A.shape, A.ring.degree // ring.degree, ring.degree) @ weights


def over_subfield(ring: Ring, H: Dense) -> Dense:
    """Checks over the subfield `ring` that its vectors pass just when they pass those of H."""
    planes = np.moveaxis(coordinates(ring, H), -1, 0)
    return ring.matrix(planes.reshape(len(planes) * H.shape[0], H.shape[1]))


def restriction(ring: Ring, larger: Domain) -> Callable[[Dense], Dense]:
    """From a matrix over a finite field to the same map of rows over its subfield `ring`.

    A basis vector e_i becomes the e_i x^j, for the class x that generates the larger field.
    """
    degree = larger._ring.degree // ring.degree
    powers = larger._ring.row([ring.characteristic**j for j in range(degree)]).T
    return lambda M: ring.matrix(coordinates(ring, M.kron(powers)).reshape(degree * M.shape[0], -1))


def splitting_degree(factors: Iterable[Poly]) -> int:
    """The degree of the splitting field, over a finite field. Elsewhere it divides that degree."""
    return lcm(*(p.degree for p in factors))


def splitting_domain(polynomials: Sequence[Poly], *matrices: Dense) -> Domain:
    """Over QQbar it is taken over the field of the coefficients and of the matrices."""
    ring = polynomials[0]._ring
    if not ring.characteristic:
        base = ring if isinstance(ring, NumberRing) else number_ring(RATIONAL)
        if ring.is_closed:
            base = generated_ring(*(f.coeffs for f in polynomials), *matrices)
        field = split_over(
            base.field, reduce(mul, (base.polynomial(f.coeffs) for f in polynomials))
        )
        return QQ if field is RATIONAL else domain_of_field(field)
    degree = splitting_degree(p for f in polynomials for p, _ in f.factor())
    if degree > 1 and (total := ring.degree * degree) > LARGEST_DEGREE:
        raise LimitError(
            f"GF({ring.characteristic}^{total}) is past the limit of degree {LARGEST_DEGREE} for "
            "an extension"
        )
    return (
        field_of_degree(ring.characteristic, ring.degree * degree)
        if degree > 1
        else domain_for(ring)
    )


def splitting_context(
    context: Context, matrices: Sequence[Dense], polynomials: Sequence[Poly], extend: bool
) -> tuple[Context, list[Dense], Callable[[Dense], Dense]]:
    """For a form that is known to exist where the polynomials split.

    Returns the context of the answer, the matrices over the field to work in, and the way from that
    field to the context's.
    """
    ring = context.ring
    if not ring.is_closed:
        if (degree := splitting_degree(p for f in polynomials for p, _ in f.factor())) == 1:
            return context, list(matrices), lambda A: A
        if not extend:
            place = f"GF({ring.characteristic}^{ring.degree * degree})"
            if not ring.order:
                whole = reduce(mul, polynomials)
                place = f"the splitting field of {whole!r}, of degree divisible by {degree}"
            raise NotSplitError(
                f"the eigenvalues are not all in {ring.name}, but in {place}; pass extend=True "
                "to work there",
                degree,
            )
    try:
        larger = splitting_domain(polynomials, *matrices)
    except LimitError as error:
        raise LimitError(f"the form exists, but {error}") from None
    if ring.is_closed:
        inside = number_ring(RATIONAL) if larger is QQ else larger._ring
        return context, list(map(inside.holding, matrices)), CLOSURE.holding  # type: ignore[attr-defined]
    return Context(larger, context.dtype), list(map(embedding(ring, larger), matrices)), lambda A: A


def splitting_field(f: PolyLike, *, over: DomainLike | None = None) -> Domain:
    """The least field that contains the domain and all the roots of f.

    Args:
        f: A polynomial other than zero.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it. Over
            QQbar the field of the coefficients is meant.

    Returns:
        A `GF` or a `NumberField`; the domain itself if f splits there.

    Raises:
        LimitError: If the degree is over 128 for a number field, or over 256 for a finite one.
        InputError: If f is zero or does not fit the domain, or that is no field.

    Examples:
        >>> roth.splitting_field("x^3 + x + 1", over=4)
        GF(2^6)
        >>> roth.splitting_field("x^2 - x - 1", over=roth.QQ)
        QQ(sqrt(5))
    """
    context = Context(over, f=f)
    context.ring.fractions.require_field("splitting_field")
    if not (polynomial := read_polynomial(context, f, "f")):
        raise InputError("f is zero, and every number is a root of that")
    return splitting_domain([polynomial])


def embed(
    A: MatrixLike | PolyLike,
    field: DomainLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """The image in a larger field. The integers that encode GF(p^k) change on the way.

    Between fields with Conway polynomials it is the embedding that those are made for.

    Args:
        A: An element, an array of any shape, or a `Poly`.
        field: The larger field.
        over: The smaller field; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The same kind of thing, over `field`.

    Raises:
        InputError: If `field` does not contain the smaller one, or A does not fit that.

    Examples:
        >>> roth.embed([[1, 2], [3, 0]], 16, over=4).tolist()
        [[1, 6], [7, 0]]
    """
    source = Context(over, A=A)
    target = Context(field, source.dtype if dtype is None else dtype)
    target.is_held = source.is_held
    values = source.shaped(A.coeffs if isinstance(A, Poly) else A, "A")
    embedded = embedding(source.ring, target.domain)
    if len(values.shape) == 2:
        return target.out(embedded(source.matrix(values, "A")))
    image = embedded(source.convert(source.array(values, "A").reshape(1, -1), "A"))
    if isinstance(A, Poly):
        return from_scalars(target.ring, image.scalars())
    return target.reshaped_out(image, values.shape)
