"""What is labelled: some spaces on the same positions, with the maps that are allowed."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array
from .._symmetry.orbits import images_of, merge_classes
from .alphabets import Alphabet
from .code_spaces import NormalForm, Subspace, normal_form


class Labelling(NamedTuple):
    """A canonical order of the points, and the group of their permutations that keep the system.

    A generator has a row for each point that it moves: the point, and its image.
    """

    order: Array
    generators: list[Array]
    size: int


def symmetric_generators(blocks: Array) -> list[Array]:
    """Generators of all the permutations of the rows: an exchange, and a cycle."""
    cycles = [blocks[:2], blocks][: min(2, len(blocks) - 1)]
    return [np.stack([rows.ravel(), np.roll(rows, -1, 0).ravel()], 1) for rows in cycles]


def first_of_each_orbit(generators: list[Array], is_wanted: Array) -> Array:
    points = np.arange(len(is_wanted))
    moves = np.concatenate([np.zeros((0, 2), np.intp), *generators])
    return np.flatnonzero(is_wanted & (merge_classes(points, *moves.T) == points))


class System:
    """Without an alphabet, each position is one coordinate and one point.

    With one, position j is a qudit. It has the coordinates 2 j and 2 j + 1, and the alphabet's
    points. A map takes each point to one of the same colour.
    """

    def __init__(
        self,
        spaces: list[Subspace],
        is_quantum: bool,
        alphabet: Alphabet | None = None,
        colours: Array | None = None,
    ) -> None:
        self.spaces, self.is_quantum, self.alphabet = spaces, is_quantum, alphabet
        self.field, self.is_scaled = spaces[0].field, spaces[0].is_scaled
        self.width, self.points_each = (2, alphabet.size) if alphabet else (1, 1)
        self.n = spaces[0].n // self.width
        self.points = self.n * self.points_each
        if colours is None:
            colours = np.tile(alphabet.colours, self.n) if alphabet else np.zeros(self.n, np.uint64)
        self.colours = colours

    def expand(self, space: Subspace) -> Subspace:
        """The space with a coordinate for each point. With an alphabet it must be given by rows."""
        if self.alphabet is None:
            return space
        return Subspace(self.alphabet.expanded(space.given), False, False)

    @cached_property
    def expanded(self) -> list[Subspace]:
        return list(map(self.expand, self.spaces))

    def form(self, order: Array) -> NormalForm:
        return normal_form(self.expanded, order)

    @cached_property
    def own_form(self) -> NormalForm:
        return self.form(np.arange(self.points))

    def is_kept_by(self, generator: Array) -> bool:
        images = images_of(generator, self.points)
        if self.is_scaled:
            return self.form(images).key == self.own_form.key
        return all(space.is_kept_by(images) for space in self.expanded)
