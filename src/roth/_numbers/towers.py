"""Joining a root to a number field, after Trager.

Let t generate K, and let b be a root of g over K. For most integers s the values c = b + s t, over
all the embeddings of K and all the roots of g, are distinct. Their product N = prod (x - c) is a
rational polynomial, whose factors match those of g over K, and c generates K(b).

N follows from the power sums of the c. Since the sum of e^(c y) is that of e^(b y) e^(s t y), those
come from products of series. The sums of t c^k likewise give T = sum t N / (x - c), and then
t = T(c) / N'(c).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from itertools import accumulate, count
from math import lcm
from operator import mul
from typing import Any

import flint

from .._errors import LimitError
from .balls import Ball, survivors
from .fields import (
    MOST_JOINT_DEGREE,
    RATIONAL,
    Field,
    X,
    check_degree,
    cyclotomic_field,
    field_of,
    roots_for,
)
from .power_sums import from_power_sums, monic, padded, power_sums

MOST_NORM_DEGREE = 1000  # python-flint cannot be interrupted while it factors


@dataclass(frozen=True)
class Norm:
    shift: int
    N: Any
    T: Any


def relative_sums(K: Field, g: Sequence[Any], length: int) -> list[Any]:
    """The power sums of the roots of the monic g, as elements of K, by Newton's identities."""
    if all(c.degree() < 1 for c in g):
        return [X * 0 + s for s in power_sums(flint.fmpq_poly([c[0] for c in g]), length)]
    n = len(g) - 1
    sums = [X * 0 + n]
    for k in range(1, length):
        terms = (g[n - j] * (sums[k - j] if j < k else k) for j in range(1, min(k, n) + 1))
        sums.append(-sum(terms, X * 0) % K.modulus)
    return sums


def shifted_norm(K: Field, g: Sequence[Any], shift: int) -> Norm:
    degree = K.degree * (len(g) - 1)
    if degree > MOST_NORM_DEGREE:
        raise LimitError(
            f"this needs a polynomial of degree {len(g) - 1} factored over a number field of "
            f"degree {K.degree}, and the limit of their product is {MOST_NORM_DEGREE}"
        )
    sums, traces = relative_sums(K, g, degree + 1), power_sums(K.modulus, degree + K.degree + 1)
    factorials = list(accumulate(range(1, degree + 1), mul, initial=flint.fmpz(1)))

    def series(terms: Iterable[Any]) -> Any:
        return flint.fmpq_poly([term / f for term, f in zip(terms, factorials, strict=False)])

    width = max(s.length() for s in sums)
    left = [series(s[c] for s in sums) for c in range(width)]
    right = [series(t * shift**m for m, t in enumerate(traces[c:])) for c in range(width + 1)]

    def weighted(power: int) -> list[Any]:
        """The sums of t^power c^k."""
        total = sum(map(mul, left, right[power:]), X * 0)
        return list(map(mul, padded(total, degree + 1), factorials))

    N = from_power_sums(weighted(0))
    return Norm(shift, N, (N * flint.fmpq_poly(weighted(1)[::-1])).right_shift(degree + 1))


def squarefree_norm(K: Field, g: Sequence[Any]) -> Norm:
    """For a monic squarefree g."""
    norms = (shifted_norm(K, g, sign * size) for size in count(1) for sign in (1, -1))
    return next(norm for norm in norms if norm.N.gcd(norm.N.derivative()).is_one())


def factor_at(N: Any, value: Ball) -> Any:
    """The monic irreducible factor of N that has this root."""
    factors = [f for f, _ in N.numer().factor()[1]]
    (i,) = survivors(len(factors), 1, lambda i, bits: factors[i](value(bits)).contains(0))
    return monic(factors[i])


def quotient(field: Field, T: Any, N: Any) -> Any:
    """T(c) / N'(c) for the generator c."""
    return T * field.inverse(N.derivative() % field.modulus) % field.modulus


def _include_by(field: Field, own: Any, subfield: Field, other: Any, common: Field) -> Field:
    """`own` and `other` are the two generators in a common field, which the first generates."""
    coordinates = common.coordinates(other, common.powers(own, common.degree))
    field.include(subfield, flint.fmpq_poly(coordinates))
    return field


@lru_cache(maxsize=1024)
def compositum(K: Field, L: Field) -> Field:
    """The least field that holds both: K or L if that will do. It knows its subfields."""
    if K.contains(L) or (L.contains(K) and L.degree > K.degree):
        return K if K.contains(L) else L
    limit = max(MOST_JOINT_DEGREE, K.degree, L.degree)
    check_degree(lcm(K.degree, L.degree), limit)
    if K.root_order and L.root_order:
        M = cyclotomic_field(lcm(K.root_order, L.root_order))
        first, second = (X ** (M.root_order // F.root_order) % M.modulus for F in (K, L))
    else:
        norm = squarefree_norm(K, [X * 0 + c for c in L.modulus.coeffs()])

        def value(bits: int) -> Any:
            return L.ball(X, bits) + norm.shift * K.ball(X, bits)

        h = factor_at(norm.N, value)
        check_degree(h.degree(), limit)
        M = field_of(h, roots_for(h).index_of(value))
        first = quotient(M, norm.T, norm.N)
        second = X - norm.shift * first
    check_degree(M.degree, limit)
    if M.degree == K.degree:
        return _include_by(K, first, L, second, M)
    if M.degree == L.degree:
        return _include_by(L, second, K, first, M)
    M.include(K, first)
    M.include(L, second)
    return M


def common_field(fields: Iterable[Field]) -> Field:
    return reduce(compositum, sorted(dict.fromkeys(fields), key=lambda K: -K.degree), RATIONAL)


class RootField:
    """K(b) for a root b of a monic irreducible g, before an embedding is chosen.

    `base` is the generator of K, and `root` is b, as polynomials modulo `modulus`.
    """

    def __init__(self, K: Field, g: Sequence[Any]) -> None:
        check_degree(K.degree * (len(g) - 1))
        self.K, self.g = K, g
        if K.degree == 1:
            self.modulus, self.shift = flint.fmpq_poly([c[0] for c in g]), 0
            self.base, self.root = X % K.modulus, X
        else:
            norm = squarefree_norm(K, g)
            self.modulus, self.shift = norm.N, norm.shift
            self.base = quotient(field_of(norm.N), norm.T, norm.N)
            self.root = X - norm.shift * self.base
        self.roots = roots_for(self.modulus)

    def ball(self, index: int, below: Field, bits: int) -> Any:
        """A ball around b, under an embedding that extends that of `below`, a conjugate of K."""
        return self.roots.ball(index, bits) - self.shift * below.ball(X, bits)

    def above(self, below: Field) -> list[int]:
        """The embeddings that extend that of `below`."""

        def may_fit(index: int, bits: int) -> bool:
            coefficients = [below.ball(c, bits) for c in self.g]
            return bool(flint.acb_poly(coefficients)(self.ball(index, below, bits)).contains(0))

        return survivors(self.modulus.degree(), len(self.g) - 1, may_fit)

    def embedded(self, index: int) -> Field:
        field = field_of(self.modulus, index)
        field.include(self.K, self.base)
        return field

    def balls(self, below: Field) -> list[Ball]:
        return [partial(self.ball, index, below) for index in self.above(below)]
