"""Echelon forms and invariant factors over a number field, guessed from modular images.

Modulo a prime the field is a product of finite fields, one for each factor of its modulus. The
kernels work in each, and remaindering and rational reconstruction put the answers together. At an
unlucky prime the pivots come later or the degrees are smaller. number_rings.py proves each guess.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import flint
import numpy as np

from ..._arithmetic.lifting import guesses
from ..._arithmetic.remainders import large_prime, narrowed
from ..._arithmetic.scalars import Array, object_array
from ..._numbers.algebraic import Algebraic, element
from ..._numbers.fields import Field, modulo
from ..base import Dense
from ..extension_fields import Extension
from ..prime_fields import WordPrimeField
from .number_products import Factor

SPLIT_SEARCH = 300  # if so many primes in a row do not split the modulus, any will do


class Reduction:
    def __init__(self, field: Field, p: int, factors: list[Any]) -> None:
        self.p, self.prime_field = p, WordPrimeField(p)
        self.parts = [
            Extension(p, tuple(map(int, f.coeffs()))) if f.degree() > 1 else self.prime_field
            for f in factors
        ]
        x = flint.nmod_poly([0, 1], p)
        powers = ([(x**t % f, f.degree()) for f in factors] for t in range(field.degree))
        rows = [[int(r[i]) for r, degree in line for i in range(degree)] for line in powers]
        self.down = self.prime_field.matrix(np.array(rows, np.int64))
        self.up: Any = self.down.inverse()

    def _places(self, degree: int) -> Array:
        return object_array((self.p**i for i in range(degree)), (degree,))

    def images(self, numerators: Array, denominator: int) -> list[Dense]:
        shape, width = numerators.shape[:2], numerators.shape[2]
        flat = self.prime_field.matrix(numerators.reshape(-1, width))
        digits = (flat @ self.down[:width, :].scaled(pow(denominator, -1, self.p))).entries()
        pieces = np.split(digits, np.cumsum([part.degree for part in self.parts])[:-1], axis=1)
        return [
            part.matrix(
                (x if part.degree == 1 else x.astype(object) @ self._places(part.degree)).reshape(
                    shape
                )
            )
            for part, x in zip(self.parts, pieces, strict=True)
        ]

    def residues(self, answers: list[list[Any]]) -> list[Any]:
        """The coefficients of the elements with these images, end to end."""
        digits = [
            np.array(values, object)[:, None] // self._places(part.degree) % self.p
            for part, values in zip(self.parts, answers, strict=True)
        ]
        return (self.prime_field.matrix(np.hstack(digits)) @ self.up).scalars()


class Reductions:
    """The reductions of one field, which are kept. Primes that split it completely are fastest."""

    def __init__(self, field: Field) -> None:
        self.field, self._known = field, dict[int, Reduction | None]()

    def _at(self, p: int, must_split: bool) -> Reduction | None:
        f, x = modulo(self.field.modulus, p), flint.nmod_poly([0, 1], p)
        if f is None or (must_split and x.pow_mod(p, f) != x % f):
            return None
        factors = f.factor()[1]
        return (
            None
            if any(e > 1 for _, e in factors)
            else Reduction(self.field, p, [g for g, _ in factors])
        )

    def __iter__(self) -> Iterator[Reduction]:
        misses, must_split = 0, True
        for p in map(large_prime, count()):
            if p not in self._known:
                self._known[p] = self._at(p, must_split)
            misses = 0 if self._known[p] else misses + 1
            must_split &= misses < SPLIT_SEARCH
            if reduction := self._known[p]:
                yield reduction

    def guesses(
        self, values: Array, solve: Callable[[Dense], tuple[Any, list[Any]]]
    ) -> Iterator[tuple[Any, list[Algebraic]]]:
        """`solve` gives a shape, which is largest at lucky primes, and a list of elements."""
        A, d = Factor(values), self.field.degree
        numerators = narrowed(A.numerators)

        def images() -> Iterator[tuple[Any, Array, int]]:
            for reduction in self:
                if A.denominator % (p := reduction.p):
                    parts = reduction.images(numerators % p, int(A.denominator))
                    shapes, answers = zip(*map(solve, parts), strict=True)
                    if min(shapes) == max(shapes):
                        residues = reduction.residues(list(answers)) if answers[0] else []
                        yield shapes[0], np.array(residues, np.int64), p

        for shape, (found, denominator) in guesses(images()):
            parts = (flint.fmpq_poly(line, denominator) for line in found.reshape(-1, d).tolist())
            yield shape, [element(self.field, x) for x in parts]
