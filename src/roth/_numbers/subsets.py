"""The product of x - b over some of the roots b of a polynomial, in the least field that has it.

Joining the roots one by one would build a far larger field. Instead take a family of subsets that
the Galois group permutes, and for each a value c, a combination of the coefficients of its product.
With the roots scaled to algebraic integers, N = prod (x - c) has integer coefficients, and balls
find them. So they do for T = sum e N / (x - c), for each coefficient e. Where our c is a simple
root of N, e = T(c) / N'(c).

The roots come in fibres, by the value f(b). The group permutes the fibres, so the subsets that take
the same numbers of roots from the fibres, in any order, are such a family.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, combinations, count, product
from math import comb, factorial, prod
from typing import Any

import flint

from .algebraic import ONE, element
from .balls import Ball, locate, precision, precisions
from .fields import MOST_JOINT_DEGREE, Field, X, check_degree, field_of, roots_for
from .poly_factors import norm_of, roots_of_irreducible
from .polynomials import NumberPoly, linear
from .towers import RootField, factor_at, quotient

MOST_SUBSETS = 300


def _arrangements(counts: Counter[int], length: int) -> Iterator[tuple[int, ...]]:
    if not length:
        yield ()
    for first in counts:
        rest = _arrangements(counts - Counter([first]), length - 1)
        yield from ((first, *others) for others in rest)


def _sum_of_fractions(points: Sequence[Any], weights: Sequence[Sequence[Any]]) -> list[Any]:
    """N, and then each T."""
    if len(points) == 1:
        return [flint.acb_poly([-points[0], 1]), *(flint.acb_poly([w]) for w in weights[0])]
    half = len(points) // 2
    N, *left = _sum_of_fractions(points[:half], weights[:half])
    M, *right = _sum_of_fractions(points[half:], weights[half:])
    return [N * M, *(a * M + b * N for a, b in zip(left, right, strict=True))]


class Fibres:
    """The roots of q, which is irreducible over K, by the root of r that f takes them to.

    A root is known by its number. `fibres` lists the numbers for each root of r.
    """

    def __init__(self, K: Field, q: NumberPoly, f: NumberPoly, r: NumberPoly) -> None:
        self.K, self.q, self._f = K, q, f.inside(K)
        self._above, self._values = RootField(K, q.inside(K)), RootField(K, r.inside(K))
        self._balls = self._above.balls(K)
        self.fibres = self._fibres(K, self._balls)

    def _fibres(self, below: Field, balls: list[Ball]) -> list[list[int]]:
        def image(root: Ball, bits: int) -> Any:
            return flint.acb_poly([below.ball(c, bits) for c in self._f])(root(bits))

        values = self._values.balls(below)
        places = [locate(partial(image, root), values) for root in balls]
        return [[i for i, at in enumerate(places) if at == v] for v in range(len(values))]

    def _family(self, counts: Counter[int]) -> Iterator[tuple[Field, list[Ball]]]:
        for below in (field_of(self.K.modulus, index) for index in range(self.K.degree)):
            balls = self._above.balls(below)
            fibres = self._fibres(below, balls)
            for sizes in _arrangements(counts, len(fibres)):
                for parts in product(*map(combinations, fibres, sizes)):
                    yield below, [balls[i] for i in chain(*parts)]

    def _one_by_one(self, subset: Sequence[int]) -> NumberPoly:
        roots = roots_of_irreducible(self.K, self.q)
        own = [root._ball for root in roots]
        chosen = (roots[locate(self._balls[i], own)] for i in subset)
        return prod(map(linear, chosen), start=NumberPoly([ONE]))

    def product(self, subset: Sequence[int]) -> NumberPoly:
        if len(subset) == self.q.degree():
            return self.q
        if 2 * len(subset) > self.q.degree():
            return self.q // self.product([i for i in range(self.q.degree()) if i not in subset])
        sizes = [len(set(fibre) & set(subset)) for fibre in self.fibres]
        counts = Counter(sizes)
        family = factorial(len(sizes)) // prod(map(factorial, counts.values()))
        family *= self.K.degree * prod(comb(len(self.fibres[0]), size) for size in sizes)
        if len(subset) == 1 or family > MOST_SUBSETS:
            return self._one_by_one(subset)
        return self._by_resolvent([self._balls[i] for i in subset], list(self._family(counts)))

    def _by_resolvent(self, own: list[Ball], family: list[tuple[Field, list[Ball]]]) -> NumberPoly:
        K = self.K
        scale, base_scale = norm_of(self.q).denom(), K.modulus.denom()

        def integers(below: Field, roots: list[Ball], bits: int) -> list[Any]:
            """The coefficients below the leading one, from the top; then the generator of K."""
            g = flint.acb_poly.from_roots([root(bits) * scale for root in roots])
            return [*g.coeffs()[-2::-1], below.ball(X, bits) * base_scale]

        def combined(parts: list[Any], weight: int) -> Any:
            return flint.acb_poly(parts)(weight)

        def exact(weight: int) -> list[Any]:
            for bits in precisions():
                with precision(bits):
                    rows = [integers(*member, bits) for member in family]
                    sums = _sum_of_fractions([combined(row, weight) for row in rows], rows)
                    found = [f.unique_fmpz_poly() for f in sums]
                if not any(f is None for f in found):
                    break
            return list(map(flint.fmpq_poly, found))

        for weight in count():

            def value(bits: int, weight: int = weight) -> Any:
                return combined(integers(K, own, bits), weight)

            N, *numerators = exact(weight)
            if N.derivative() % (h := factor_at(N, value)):
                break
        check_degree(h.degree(), MOST_JOINT_DEGREE)
        field = field_of(h, roots_for(h).index_of(value))
        inverse = quotient(field, X**0, N)
        *upper, generator = (T * inverse % h for T in numerators)
        field.include(K, generator / base_scale)
        lower = [element(field, e / scale**k) for k, e in enumerate(upper, 1)][::-1]
        return NumberPoly([*lower, ONE])
