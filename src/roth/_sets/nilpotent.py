"""The maps between nilpotent modules with many generators, found by spinning backwards too.

Every word is nilpotent here, so each of s generators would leave n unknowns. Let P and Q be two
combinations of the matrices, and P', Q' their counterparts. If v P = w Q, then the images have
f(v) P' = f(w) Q', which fixes f(v) up to the kernel of P'. So the generators are taken in chains,
each from those before it. The socle, which all the matrices kill, is most of that kernel. It adds
no unknown, since any map of the top into the socle is an intertwiner.

This pays where P has nearly the rank of all the matrices together, as when the layers of the module
have about one size. Subtracting scalars changes no map, so unipotent matrices are served as well.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._api.poly import from_scalars
from .._arithmetic.scalars import Scalar
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .map_spaces import Homs
from .recipes import Word
from .relations import Relations, unit_rows
from .spinning import Span, Tree, independent_rows, spin

LONGEST_CHAIN = 48  # Longer Jordan blocks leave few generators, and so few unknowns.
LEAST_GENERATORS = 8
COMBINATIONS_TRIED = 6
LEAST_GAIN = 3  # The chains must divide the number of unknowns by this.


def _only_eigenvalue(A: Dense) -> Scalar | None:
    """The root, if one vector has a short minimal polynomial with just one."""
    ring, length = A.ring, min(A.shape[0], LONGEST_CHAIN) + 1
    v = ring.random(np.random.default_rng(length), A.shape[0], 1)
    R, pivots = A.chains(v, length).rref()
    if not 0 < (degree := len(pivots)) < length:
        return None if degree else 0
    (p, _), *others = from_scalars(
        ring, [*(-R[:degree, degree : degree + 1]).scalars(), 1]
    ).factor()
    return None if others or p.degree > 1 else ring.negative(p.coeffs[0])


def without_scalars(*sets: Sequence[Dense]) -> list[list[Dense]] | None:
    """The sets less the eigenvalues of the first, if each of its matrices seems to have one."""
    ring, roots = sets[0][0].ring, []
    for A in sets[0] if ring.order else ():
        if (root := _only_eigenvalue(A)) is None:
            return None
        roots.append(root)
    return (
        [
            [
                A - ring.identity(A.shape[0]).scaled(c) if c else A
                for A, c in zip(x, roots, strict=True)
            ]
            for x in sets
        ]
        if roots
        else None
    )


def _inner_inverse(P: Dense) -> tuple[Span, Dense]:
    """The row space of P, and a G with w G P = w for each w in it."""
    span, rows = independent_rows(P)
    G = P.ring.zeros(*P.shape)
    G.put(span.pivots, rows, inverse_of(P[rows, span.pivots]))
    return span, G


class Link(NamedTuple):
    """A generator v has v P = w Q, where w is this combination of the earlier ones."""

    places: list[int]
    weights: Dense


def _chains(
    P: Dense, Q: Dense, radical: Span, most_free: int, rng: np.random.Generator
) -> list[tuple[Dense, Link | None]] | None:
    """Generators that are a basis of the top. None if too many have no link.

    Each generator w is corrected by earlier ones until w Q lies in the row space of P. Those for
    which that fails are kept for correcting the later ones.
    """
    ring, (image, G) = P.ring, _inner_inverse(P)
    found: list[tuple[Dense, Link | None]] = []
    following: tuple[Dense, Link | None] | None = None
    span, kept = radical, list[int]()
    while span.free:
        if following is None or span.reduced(following[0]).is_zero():
            following, most_free = (ring.random(rng, 1, P.shape[0]), None), most_free - 1
            while span.reduced(following[0]).is_zero():
                following = ring.random(rng, 1, P.shape[0]), None
        if most_free < 0:
            return None
        span, places = span.joined(following[0])[0], [*kept, len(found)]
        found.append(following)
        images = ring.vstack([found[i][0] for i in places]) @ Q
        weights = image.reduced(images).left_null_space()
        if weights.shape[0]:
            following = weights @ images @ G, Link(places, weights)
        else:
            following, kept = None, places
    return found


class ChainedRelations(Relations):
    """The unknowns of a linked generator are what is added to the image that its link gives."""

    def __init__(self, *system: Any, links: Sequence[Link | None], backwards: Dense) -> None:
        super().__init__(*system)
        self.links, self.backwards = links, backwards  # The second is Q' times the inverse of P'.

    def maps(self, unknowns: Dense) -> Dense:
        seeds: list[Dense] = []
        for link, Y, (a, b) in zip(self.links, self.candidates, self._places, strict=True):
            seeds.append(unknowns[:, a:b] @ Y)
            if link:
                weights = zip(link.places, link.weights.scalars(), strict=True)
                terms = [seeds[i].scaled(c) for i, c in weights if c]
                seeds[-1] += sum(terms[1:], terms[0]) @ self.backwards
        pairs = zip(self.trees, seeds, strict=True)
        return self.ring.vstack([tree.replay(self.B, y) for tree, y in pairs])

    def _unit_maps(self, height: int) -> Iterator[tuple[Dense, slice]]:
        for units in unit_rows(self.ring, self.unknowns, self._batch(self.m)):
            yield self.maps(units), slice(0, self.m)


class ChainedHoms(Homs):
    def __init__(
        self,
        relations: Relations,
        back: Dense,
        radical: Span,
        socle: Span,
        rng: np.random.Generator,
    ) -> None:
        self._relations, self._back, self._rng, self._ring = relations, back, rng, back.ring
        self.radical, self._socle = radical, socle
        self._free = len(self.radical.free), len(socle.pivots)

    @cached_property
    def dimension(self) -> int:
        return self._relations.dimension(self._rng) + self._free[0] * self._free[1]

    def _map(self, F: Dense, into_socle: Dense) -> Dense:
        return self._back @ F + self.radical.annihilator.basis.T @ into_socle @ self._socle.basis

    def element(self, coordinates: Dense) -> Dense:
        count = self._relations.dimension(self._rng)
        free = coordinates[:, count:].reshaped(*self._free)
        return self._map(self._relations.element(coordinates[:, :count]), free)

    def basis(self) -> Iterator[Dense]:
        """Without the maps into the socle, which lies in the radical."""
        return (self._back @ F for F in self._relations.basis(self._rng))

    def is_onto(self) -> bool:
        span = self._socle
        for F in self._relations.basis(self._rng):
            span = span.joined(F)[0]
        return not span.free

    def random(self, spread: int = 0) -> Dense:
        return self._map(
            self._relations.random(self._rng), self._ring.random(self._rng, *self._free)
        )


def chained_homs(
    A: Sequence[Dense], B: Sequence[Dense], rng: np.random.Generator
) -> ChainedHoms | None:
    """None unless the chains generate the first module, and leave far fewer unknowns."""
    ring, n = A[0].ring, B[0].shape[0]
    radical, socle = Span.of(ring.vstack(A)), Span.of(ring.hstack(B).left_null_space())
    count = len(radical.free)
    if count < LEAST_GENERATORS or not Span.of(ring.vstack(B)).reduced(socle.basis).is_zero():
        return None
    words = [Word(ring.random(rng, 1, len(A))) for _ in range(COMBINATIONS_TRIED)]
    words += [Word(ring.identity(len(A))[i : i + 1, :]) for i in range(min(2, len(A)))]
    first = max(words, key=lambda word: word(A).rank() + word(B).rank())
    second = max(words, key=lambda word: ring.vstack([first.weights, word.weights]).rank())
    kernel = first(B).left_null_space()
    beyond = kernel[socle.joined(kernel)[1], :]
    spare = min(count * n // LEAST_GAIN, 2 * ring.kronecker_limit) - count * beyond.shape[0]
    if not (chains := _chains(first(A), second(A), radical, spare // n, rng)):
        return None
    span, trees, vectors = Span.zero(ring, A[0].shape[0]), list[Tree](), []
    for v, _ in chains:
        span, tree, new = spin(A, span, v)
        trees.append(tree)
        vectors.append(new)
    if span.free:
        return None
    back, anywhere = inverse_of(basis := ring.vstack(vectors)), ring.identity(n)[socle.free, :]
    candidates = [anywhere if link is None else beyond for _, link in chains]
    relations = ChainedRelations(
        [basis @ M @ back for M in A],
        B,
        trees,
        candidates,
        links=[link for _, link in chains],
        backwards=second(B) @ _inner_inverse(first(B))[1],
    )
    return ChainedHoms(relations, back, radical, socle, rng)
