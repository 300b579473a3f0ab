"""Roots of unity, and the generator polynomial of a cyclic code from its zeros."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import flint
import numpy as np

from .._api.extension import coordinates, field_of_degree
from .._api.poly import Poly, from_scalars, monomial
from .._arithmetic.conway import is_known
from .._arithmetic.scalars import Array
from .._errors import LimitError
from .._kernels.poly.arithmetic import recurrence
from .._rings.base import Dense
from .._rings.finite import FiniteField

LONGEST_FACTORED = 2**16  # python-flint cannot be interrupted while it factors, or takes a gcd


def coset(i: int, q: int, n: int) -> list[int]:
    """i, i q, i q^2, ... modulo n."""
    found = [i % n]
    while (following := found[-1] * q % n) != found[0]:
        found.append(following)
    return found


def product_of(factors: Sequence[Poly]) -> Poly:
    """Multiplies by halves, so that the large products are few."""
    half = len(factors) // 2
    return product_of(factors[:half]) * product_of(factors[half:]) if half else factors[0]


def successive_powers(field: FiniteField, base: int, length: int) -> Dense:
    """The row of base^0, base^1, ..., whose known part doubles with each step."""
    row, factor = field.identity(1), field.element(base)
    while row.shape[1] < length:
        row, factor = field.hstack([row, row.scaled(field.encode(factor))]), factor * factor
    return row[:, :length]


def field_with_roots(field: FiniteField, n: int) -> FiniteField | None:
    """The least extension with a primitive n-th root of unity, if it has a Conway polynomial."""
    p, degree = field.characteristic, field.degree * len(coset(1, field.order, n))
    if degree > field.degree and not is_known(p, degree):
        return None
    larger = field if degree == field.degree else field_of_degree(p, degree)._ring
    assert isinstance(larger, FiniteField)
    return larger


def _splitters(field: FiniteField, n: int) -> Iterator[tuple[Poly, int]]:
    """Each sum of the x^i over a coset, with each number of a round. It never ends."""
    for turn in count():
        seen = {0}
        for members in (coset(i, field.order, n) for i in range(n) if i not in seen):
            seen.update(members)
            yield from_scalars(field, np.bincount(members).tolist()), turn


def _cyclotomic_factor(field: FiniteField, n: int) -> Poly:
    """One irreducible factor of the n-th cyclotomic polynomial, which is always the same one.

    The sum a over a coset has a^q = a, so modulo each factor it is a constant. These sums span all
    such polynomials, and so tell any two factors apart. As in Cantor and Zassenhaus's method, the
    factors are split by whether that constant, shifted, is a square; for even q, by its trace.
    """
    p, q, degree = field.characteristic, field.order, len(coset(1, field.order, n))
    f = from_scalars(field, [int(c) % p for c in flint.fmpz_poly.cyclotomic(n).coeffs()])
    splitters = _splitters(field, n)
    while f.degree > degree:
        total, turn = next(splitters)
        if p > 2:
            test = pow(total + turn % q, q // 2, f) - 1
        else:
            test = term = total * 2 ** (turn % field.degree) % f
            for _ in range(field.degree - 1):
                test += (term := term * term % f)
        if 0 < (part := f.gcd(test)).degree < f.degree:
            f = part if 2 * part.degree <= f.degree else f // part
    return f


def _sequence(field: FiniteField, n: int) -> Array:
    """The values of a linear map at the powers of a primitive n-th root b, starting with no 0.

    Without a Conway polynomial, b is a root of a factor f of the cyclotomic polynomial. The
    coefficients of (x^n - 1) / f, read backwards, follow its recurrence and so are such values.
    """
    if (larger := field_with_roots(field, n)) is not None:
        roots = successive_powers(larger, int(larger.root_of_unity(n) or 0), n)
        return coordinates(field, roots)[0, :, 0]
    if n > LONGEST_FACTORED:
        raise LimitError("n is past the limit of 2^16, as no field is known for its roots of 1")
    cofactor = ((monomial(field, n) - 1) // _cyclotomic_factor(field, n)).coeffs
    return np.array([*cofactor, *[0] * (n - len(cofactor))], object)[-np.arange(n)]


def with_zeros(field: FiniteField, n: int, exponents: Iterable[int]) -> Poly:
    """The least polynomial over the field that is zero at these powers of b.

    Every i-th term of the sequence is the same map at the powers of b^i. So its least recurrence is
    the minimal polynomial of b^i, whose degree is the size of the coset of i.
    """
    sequence, seen, factors = _sequence(field, n), set[int](), [monomial(field, 0)]
    for i in exponents:
        if i % n not in seen:
            seen.update(members := coset(i, field.order, n))
            terms = sequence[i % n * np.arange(2 * len(members)) % n]
            found = field.call_kernel(recurrence, field.matrix(terms[None, ::-1]))
            factors.append(from_scalars(field, found.scalars()))
    return product_of(factors)
