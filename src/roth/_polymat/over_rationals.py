"""Matrices of polynomials over the rationals, by their images modulo primes.

Products and determinants take primes up to a bound on their coefficients. The other algorithms draw
nothing at random, so at all but finitely many primes they give the image of one rational answer.
That is lifted, and then proved over the rationals.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate, islice, pairwise
from math import isqrt, lcm, prod
from typing import Any

import flint
import numpy as np

from .._arithmetic.lifting import Guess
from .._arithmetic.remainders import Images, from_residues, height, narrowed
from .._arithmetic.scalars import Array, object_array
from .._errors import LimitError
from .._rings.base import Dense, Index
from .._rings.modular.moduli import fields, fields_past
from .._rings.objects import ObjectMatrix
from .._rings.rationals import RATIONALS
from .interface import PolyMatrix
from .poly_rings import FinitePolyRing, PolyRing
from .pooled import Pooled
from .row_reduction import no_shift, nonzero_rows, pivot_columns
from .shapes import has_unit_determinant, is_hermite, is_popov
from .triangulation import determinant, first_entries

FEW_TERMS = 200  # products of entries that python-flint ends before the images are made
PRIME_BITS = 31
MOST_BITS = 2**31
SETTLED_BITS = 2**14  # of a power, from which on its rate of growth shows

_ring_over = cache(lambda field: FinitePolyRing(field, "x"))


def _height_bits(f: Any) -> int:
    return int(max(f.numer().height_bits(), f.denom().bit_length()))


class RationalPolys(ObjectMatrix, PolyMatrix):
    """Its values are python-flint's polynomials."""

    __slots__ = ()
    ring: Any

    def __init__(self, ring: Any, values: Array) -> None:
        super().__init__(ring, values)

    def _like(self, A: Any) -> Any:
        return RationalPolys(self.ring, A.values)

    @property
    def degrees(self) -> Array:
        return np.fromiter((f.degree() for f in self.values.flat), np.intp).reshape(self.shape)

    def _with(self, numbers: Array | int) -> Iterator[tuple[Any, int]]:
        each = np.broadcast_to(numbers, self.shape).ravel().tolist()
        return zip(self.values.flat, each, strict=True)

    def coefficients_at(self, powers: Array | int) -> Dense:
        pairs = self._with(powers)
        return RATIONALS.wrap((f[k] if k >= 0 else flint.fmpq() for f, k in pairs), self.shape)

    def coefficient_rows(self) -> Dense:
        size = self.degree + 1
        found = (f[k] for f in self.values.flat for k in range(size))
        return RATIONALS.wrap(found, (self.values.size, size))

    def truncated(self, order: int) -> RationalPolys:
        return self.ring.wrap((f.truncate(order) for f in self.values.flat), self.shape)

    def shifted(self, powers: Array | int) -> RationalPolys:
        pairs = self._with(powers)
        return self.ring.wrap((f.left_shift(k) for f, k in pairs), self.shape)

    def __getitem__(self, index: tuple[Index, Index]) -> RationalPolys:
        return self._like(super().__getitem__(index))

    def at(self, down: Sequence[int], across: Sequence[int]) -> Dense:
        return self._like(super().at(down, across))

    @property
    def T(self) -> Dense:
        return self._like(super().T)

    def reshaped(self, height: int, width: int) -> Dense:
        return self._like(super().reshaped(height, width))

    def __add__(self, other: Any) -> Dense:
        return self._like(super().__add__(other))

    def __sub__(self, other: Any) -> Dense:
        return self._like(super().__sub__(other))

    def entrywise(self, other: Any) -> Dense:
        return self._like(super().entrywise(other))

    @property
    def bits(self) -> int:
        """With each coefficient of an entry as long as the longest, as the limit counts them."""
        return sum(f.length() * _height_bits(f) for f in self.values.flat)

    @property
    def height_bits(self) -> int:
        return max(map(_height_bits, self.values.flat), default=0)

    def _foresee(self, before: RationalPolys, squarings: int) -> None:
        """A squaring doubles the degrees, the digits of the coefficients, both or neither, and so
        does each one after it."""
        if (size := self.bits) > SETTLED_BITS:
            doublings = sum(size > least * before.bits for least in (1.8, 3.6))
            self.ring.check_bits(size << doublings * min(squarings, 64))

    rref, try_solve = PolyMatrix.rref, PolyMatrix.try_solve


class _Cleared:
    """Integer coefficients, end to end, once each row is multiplied by its `scales`."""

    def __init__(self, A: RationalPolys) -> None:
        self.scales = [lcm(*(int(f.denom()) for f in line)) for line in A.values.tolist()]
        lines = zip(A.values.tolist(), self.scales, strict=True)
        flat = [c for line, d in lines for f in line for c in (f * d).numer().coeffs()]
        self.values, self.lengths = narrowed(object_array(flat, (1, len(flat)))), A.degrees + 1
        self._images = Images(self.values)

    def image(self, field: Any) -> Pooled:
        pool = field.matrix(self._images.modulo(field.order))
        return Pooled.in_one_row(_ring_over(field), pool, self.lengths)

    def true_image(self, field: Any) -> Pooled | None:
        """The image of A itself, if the prime divides no denominator."""
        if not all(d % field.order for d in self.scales):
            return None
        M = self.image(field)
        if max(self.scales, default=1) == 1:
            return M
        inverses = [pow(d, -1, field.order) for d in self.scales]
        return M.ring.constant(field.matrix(np.diag(inverses))) @ M

    @property
    def sizes(self) -> Array:
        """For each entry, the sum of the magnitudes of its coefficients."""
        sums = np.append(0, np.cumsum(abs(self.values.astype(object))))
        ends = np.cumsum(self.lengths)
        return (sums[ends] - sums[ends - self.lengths.ravel()]).reshape(self.lengths.shape)


def _flat(M: Pooled, lengths: Array) -> Array:
    """The coefficients end to end, with so many for each entry."""
    starts = np.cumsum(lengths) - lengths.ravel()
    own, found = M.lengths.ravel(), np.zeros(int(lengths.sum()), np.int64)
    pool = M.ring.field.dense_of(M.shifted(0).packed.pool).entries()[0]
    found[np.repeat(starts - np.cumsum(own) + own, own) + np.arange(len(pool))] = pool
    return found


class RationalPolyRing(PolyRing):
    def wrap(self, elements: Any, shape: tuple[int, int]) -> RationalPolys:
        self.check_shape(*shape)
        return RationalPolys(self, object_array(elements, shape))

    def matrix(self, values: Array) -> RationalPolys:
        return self.wrap(map(self.element, values.ravel().tolist()), values.shape)

    def zeros(self, height: int, width: int) -> RationalPolys:
        self.check_shape(height, width)
        return self.wrap([flint.fmpq_poly()] * (height * width), (height, width))

    def identity(self, n: int) -> RationalPolys:
        A = self.zeros(n, n)
        A.put_at(range(n), range(n), self.row([1]))
        return A

    def from_coefficient_rows(self, rows: Any, shape: tuple[int, int]) -> RationalPolys:
        return self.wrap(map(flint.fmpq_poly, rows.values.tolist()), shape)

    def _from_flat(self, values: Array, lengths: Array, denominators: Any) -> RationalPolys:
        spans = pairwise(accumulate(lengths.ravel().tolist(), initial=0))
        pairs = zip(
            spans, np.broadcast_to(np.array(denominators, object), lengths.shape).flat, strict=True
        )
        found = (flint.fmpq_poly(values[a:b].tolist(), d) for (a, b), d in pairs)
        return self.wrap(found, lengths.shape)

    def check_bits(self, bits: int) -> None:
        if bits > MOST_BITS:
            raise LimitError(f"the result over {self.name} could pass the limit of 2^31 bits")

    def _up_to(self, bound: int, lengths: Array, image: Callable[[Any], Pooled]) -> Array:
        """The integer coefficients of a matrix, from its images."""
        self.check_bits(bound.bit_length() * int(lengths.sum()))
        chosen = fields_past(max(1, bound), 23 if bound >> 20_000 or lengths.size > 1 else 31)
        residues = [_flat(image(field), lengths) for field in chosen]
        return from_residues(residues, [field.order for field in chosen])

    def times(self, A: RationalPolys, B: RationalPolys) -> Dense:
        (m, k), n = A.shape, B.shape[1]
        self.check_product(A, B)
        if A.is_zero() or B.is_zero():
            return self.zeros(m, n)
        lengths = np.maximum(np.add.outer(A.degrees.max(axis=1), B.degrees.max(axis=0)) + 1, 0)
        if min(m, k, n) < 4:  # python-flint knows the sizes, with no pass over the coefficients
            bits = A.height_bits + B.height_bits + (k * (min(A.degree, B.degree) + 1)).bit_length()
            self.check_bits(bits * int(lengths.sum()))
            return RationalPolys(self, A.values.dot(B.values))
        left, right = _Cleared(A), _Cleared(B.T)  # type: ignore[arg-type]
        bound = int(left.sizes.sum(axis=1).max()) * height(right.values)
        self.check_bits(bound.bit_length() * int(lengths.sum()))
        if m * k * n <= FEW_TERMS * (1 + bound.bit_length() // 100):
            return RationalPolys(self, A.values.dot(B.values))
        values = self._up_to(bound, lengths, lambda p: left.image(p) @ right.image(p).T)
        scales = np.outer(*(np.array(side.scales, object) for side in (left, right)))
        return self._from_flat(values, lengths, scales)

    def det(self, A: RationalPolys) -> Any:
        """On the unit circle an entry is at most its size. Hadamard's bound on the determinant
        there bounds its coefficients, as Goldstein and Graham note."""
        whole = _Cleared(A)
        bound = prod(isqrt(total) + 1 for total in (whole.sizes**2).sum(axis=1).tolist())
        lengths = np.array([[1 + int(A.degrees.max(axis=1, initial=0).sum())]])
        values = self._up_to(bound, lengths, lambda p: determinant(whole.image(p)))
        return self._from_flat(values, lengths, prod(whole.scales)).scalars()[0]

    def _guesses(self, A: Any, find: Callable[[Pooled], Sequence[Any]]) -> Iterator[list[Any]]:
        """At what `find` gives for an image. Each has the degrees that some image had."""
        whole, found = _Cleared(A), dict[bytes, Guess]()
        for field in fields(PRIME_BITS):
            if (image := whole.true_image(field)) is None:
                continue
            parts = find(image)
            key = repr([M.shape for M in parts]).encode() + b"".join(
                M.lengths.tobytes() for M in parts
            )
            flat = np.concatenate([np.ones(1, np.int64), *(_flat(M, M.lengths) for M in parts)])
            if guess := found.setdefault(key, Guess()).add(flat, field.order):
                ends = pairwise(accumulate((int(M.lengths.sum()) for M in parts), initial=1))
                if all(guess.numerators[flat != 0]):
                    yield [
                        self._from_flat(guess.numerators[a:b], M.lengths, guess.denominator)
                        for M, (a, b) in zip(parts, ends, strict=True)
                    ]

    def rank(self, A: RationalPolys) -> int:
        """The rank. That of a modular image is no larger, so a full one settles it."""
        image = _Cleared(A).image(next(fields(PRIME_BITS)))
        if (rank := image.rank()) == min(A.shape):
            return rank
        side = A if A.shape[0] <= A.shape[1] else A.T
        return min(A.shape) - self.left_kernel(side).shape[0]

    def _minor(self, A: RationalPolys, columns: Array) -> Any:
        """A nonzero minor at these columns, or 0 if they are dependent."""
        part = A[:, columns.tolist()]
        if A.shape[0] == len(columns):
            return self.det(part)
        for point in range(1 + len(columns) * max(0, part.degree)):  # A minor has fewer roots.
            values = RATIONALS.wrap((f(point) for f in part.values.flat), part.shape)
            if len(rows := values.T.rref()[1]) == len(columns):
                return self.det(part.rows(rows))
        return self.scalar(0)

    def lucky_images(self, minor: Any, *matrices: RationalPolys) -> Iterator[list[Pooled]]:
        """Their images, at each prime that keeps the degree of this nonzero polynomial."""
        cleared = list(map(_Cleared, matrices))
        for field in fields(PRIME_BITS):
            if minor.coeffs[-1].numerator % field.order:
                images = [M for whole in cleared if (M := whole.true_image(field)) is not None]
                yield from [images] * (len(images) == len(matrices))

    def _is_form_of(
        self,
        A: RationalPolys,
        F: RationalPolys,
        pivots: Array,
        find: Callable[[Pooled], Any],
        tries: int,
    ) -> bool:
        """Whether rows in Popov's or Hermite's shape span those of A, with no transform to show it.

        Division must give A = Q F. The spans are then the same if the largest minors of Q have no
        common factor. They have none modulo a prime at which F is the form of A. And a monic factor
        would keep its degree there, if the prime does not divide the leading coefficient of one
        nonzero minor.
        """
        rest, divisors = A, F.at(range(len(pivots)), pivots.tolist()).values  # type: ignore[attr-defined]
        while not (Q := RationalPolys(self, rest.values[:, pivots] // divisors)).is_zero():
            rest = rest - Q @ F  # type: ignore[assignment]
        if not rest.is_zero():
            return False
        if not len(pivots) or not (minor := self._minor(A, pivots)):
            return not len(pivots)
        # Only finitely many primes fail for the right F, so the tries grow with the guesses.
        images = islice(self.lucky_images(minor, A, F), tries)
        return any((M := find(image)).rows(nonzero_rows(M)) == form for image, form in images)

    def _form(
        self,
        A: RationalPolys,
        find: Callable[[Pooled, bool], Sequence[Any]],
        transform: bool,
        has_shape: Callable[[Any], bool],
        pivots: Callable[[Any], Array],
    ) -> tuple[Any, Any]:
        guesses = self._guesses(A, lambda M: find(M, transform)[: 1 + transform])
        for turn, (F, *U) in enumerate(guesses, 1):
            if not has_shape(F):
                continue
            columns = pivots(top := F.rows(nonzero_rows(F)))
            if transform and U[0] @ A == F and has_unit_determinant(U[0], A, F, columns):
                return F, U[0]
            if not transform and self._is_form_of(
                A, top, columns, lambda M: find(M, False)[0], turn
            ):
                return F, None
        raise AssertionError("the primes never end")

    def popov(self, A: RationalPolys, shift: Array, transform: bool) -> tuple[Any, Any]:
        return self._form(
            A,
            lambda M, is_kept: M.ring.popov(M, shift, is_kept),
            transform,
            lambda F: is_popov(F, shift),
            lambda F: pivot_columns(F, shift),
        )

    def hermite(self, A: RationalPolys, transform: bool) -> tuple[Any, Any]:
        return self._form(
            A, lambda M, is_kept: M.ring.hermite(M, is_kept), transform, is_hermite, first_entries
        )

    def left_kernel(self, A: Any) -> Any:
        """The kernel of an image has at least the true rank, and with that rank, at most the true
        sum of degrees. So rows in the true kernel that have its Popov basis's degrees are a
        basis."""
        for (N,) in self._guesses(A, lambda M: [M.ring.left_kernel(M)]):
            if is_popov(N, no_shift(N)) and (N @ A).is_zero():
                return N
        raise AssertionError("the primes never end")

    def approximants(self, A: RationalPolys, order: int, shift: Array) -> Any:
        """An image meets no more conditions, so its determinant has at most the true degree."""
        A = A.truncated(order)
        for (P,) in self._guesses(A, lambda M: [M.ring.approximants(M, order, shift)]):
            if is_popov(P, shift) and (P @ A).truncated(order).is_zero():
                return P
        raise AssertionError("the primes never end")
