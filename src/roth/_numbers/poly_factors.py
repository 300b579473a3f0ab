"""Factors of a polynomial over a number field, and its complex roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from math import factorial, gcd, prod
from typing import Any

import flint

from .._errors import LimitError
from .algebraic import ONE, Algebraic, element, field_of_all
from .balls import locate, precision
from .fields import (
    MOST_JOINT_DEGREE,
    RATIONAL,
    Field,
    X,
    check_degree,
    cyclotomic_field,
    modulo,
    split_square,
    square_root_field,
)
from .polynomials import NumberPoly, linear
from .towers import RootField, shifted_norm, squarefree_norm

PLACES_TRIED = 12
PRIMES_COUNTED, FEWEST_SPLIT = 6400, 15


def _is_surely_irreducible(K: Field, g: NumberPoly) -> bool:
    """The degree of a factor is a sum of those of factors of each image. Sets are bit masks."""
    possible = (1 << g.degree()) - 2
    for p, image in islice(K.reductions(g.inside(K)), PLACES_TRIED):
        sums = 1
        for factor, exponent in flint.nmod_poly(image, p).factor()[1]:
            for _ in range(exponent):
                sums |= sums << factor.degree()
        if not (possible := possible & sums):
            return True
    return False


def _by_norm(K: Field, g: NumberPoly) -> Iterator[NumberPoly]:
    for root in [element(K, x) for x in K.known_roots]:
        if g.degree() > 1 and not (division := divmod(g, linear(root)))[1]:
            yield linear(root)
            g = division[0]
    if g.degree() > 1 and not _is_surely_irreducible(K, g):
        norm = squarefree_norm(K, g.inside(K))
        shifted = linear(element(K, -norm.shift * X))
        for h, _ in sorted(norm.N.factor()[1], key=lambda pair: pair[0].degree())[:-1]:
            yield (factor := g.gcd(NumberPoly.of_rational(h).compose(shifted, g)))
            g //= factor
    yield g


def _irreducibles(K: Field, g: NumberPoly) -> Iterator[NumberPoly]:
    """The irreducible factors of a monic squarefree polynomial."""
    if (f := g.rational()) is None:
        yield from _by_norm(K, g)
        return
    for part, _ in f.factor()[1]:
        g = NumberPoly.of_rational(part).monic()
        if gcd(g.degree(), K.degree) == 1:
            yield g
        elif K.root_order and (found := _unit_roots(part, K)):
            yield from map(linear, found)
        else:
            yield from _by_norm(K, g)


def factors_over(K: Field, f: NumberPoly) -> list[tuple[NumberPoly, int]]:
    """Monic and irreducible, with their exponents."""
    return [(g, e) for part, e in f.factor_squarefree()[1] for g in _irreducibles(K, part)]


def _unit_roots(f: Any, K: Field | None = None) -> list[Algebraic]:
    """All the roots of a cyclotomic f, if the cyclotomic K has them; else none."""
    f = f / f.leading_coefficient()
    n = int(f.numer().is_cyclotomic()) if f.denom() == 1 else 0
    if not n:
        return []
    K = K or cyclotomic_field(n)
    if K.root_order % n:
        return []
    step = K.root_order // n
    return [element(K, X ** (k * step) % K.modulus) for k in range(n) if gcd(k, n) == 1]


def roots_of_irreducible(K: Field, g: NumberPoly) -> list[Algebraic]:
    """Each in a field that K and that root alone generate."""
    if g.degree() == 1:
        return [-g[0]]
    if K.degree == 1 and (f := g.rational()) is not None:
        if g.degree() == 2:
            k, D = split_square(f[1] ** 2 / 4 - f[0])
            return [element(square_root_field(D), sign * k * X - f[1] / 2) for sign in (1, -1)]
        if found := _unit_roots(f):
            return found
    above = RootField(K, g.inside(K))
    return [element(above.embedded(index), above.root) for index in above.above(K)]


def complex_roots(f: NumberPoly) -> list[tuple[Algebraic, int]]:
    K = field_of_all(f.terms)
    return [(root, e) for g, e in factors_over(K, f) for root in roots_of_irreducible(K, g)]


def principal_power(x: Algebraic, exponent: Fraction) -> Algebraic:
    """With the argument of x in (-pi, pi]."""
    if (n := exponent.denominator) == 1 or not x:
        return x**exponent.numerator
    check_degree(n)
    is_real = x == x.conjugate()

    def value(bits: int) -> Any:
        with precision(bits):
            z = x._ball(bits)
            return (flint.acb(z.real) if is_real else z).root(n)

    roots = [root for root, _ in complex_roots(NumberPoly([-x, *[ONE * 0] * (n - 1), ONE]))]
    return roots[locate(value, [root._ball for root in roots])] ** exponent.numerator


def norm_of(f: NumberPoly) -> Any:
    """A rational polynomial with the roots of the monic f, and their conjugates."""
    K = field_of_all(f.terms)
    return f.rational() if K is RATIONAL else shifted_norm(K, f.inside(K), 0).N


def _refuse_a_large_group(polynomials: Sequence[Any]) -> None:
    """By Chebotarev's theorem one prime in D splits them all, where D is the degree of their field.

    At the limit 50 of those counted are expected, and fewer than 15 with probability 10^-9.
    """
    split, p = 0, 2**20
    for _ in range(PRIMES_COUNTED):
        while not flint.fmpz(p := p + 1).is_prime():
            pass
        x, images = flint.nmod_poly([0, 1], p), (modulo(f, p) for f in polynomials)
        split += all(f is None or x.pow_mod(p, f) == x % f for f in images)
        if split >= FEWEST_SPLIT:
            return
    raise LimitError(
        f"this needs a splitting field whose degree is past the limit of {MOST_JOINT_DEGREE}"
    )


def splitting_field(K: Field, f: NumberPoly) -> Field:
    """The least field over K with all the roots of f. It remembers them."""
    parts, roots = [g for g, _ in factors_over(K, f)], list[Algebraic]()
    if K.degree * prod(factorial(g.degree()) for g in parts) > MOST_JOINT_DEGREE:
        check_degree(K.degree * max(g.degree() for g in parts), max(K.degree, MOST_JOINT_DEGREE))
        # Conjugate fields need not lie in the splitting field, so only rational parts are counted.
        _refuse_a_large_group([h for g in parts if g.degree() > 1 and (h := g.rational())])
    while True:
        roots += [-g[0] for g in parts if g.degree() == 1]
        parts = sorted((g for g in parts if g.degree() > 1), key=NumberPoly.degree)
        if not parts:
            break
        g = parts.pop()
        check_degree(K.degree * g.degree(), MOST_JOINT_DEGREE)
        if K.degree == 1:
            root = roots_of_irreducible(K, g)[0]
        else:
            above = RootField(K, g.inside(K))
            root = element(above.embedded(above.above(K)[0]), above.root)
        K, roots = root._field, [*roots, root]
        parts = [h for part in [g // linear(root), *parts] for h in _irreducibles(K, part)]
    found = (K.lift(root._poly, root._field) for root in roots)
    K.known_roots += [x for x in found if x.degree() > 0 and x not in K.known_roots]
    return K
