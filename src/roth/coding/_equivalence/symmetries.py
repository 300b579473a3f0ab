"""The map that takes a code to its canonical form, and the generators of its group.

A field automorphism, or the exchange of X and Z, acts on all the positions at once. So the code is
labelled once for each such twist, and the least of those forms is its own. The twists that give
the same form as the code does are those that its automorphisms have.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, Protocol, TypeAlias, get_args

import numpy as np

from ..._api.context import Context
from ..._arithmetic.scalars import Array, shown
from ..._errors import InputError, InputTypeError
from ..._kernels.symmetry.short_forms import SHORT_RANK, short_order
from ..._rings.base import Dense
from ..._rings.finite import FiniteField, finite_field_of
from .._row_operations import reciprocals
from .._running.options import Options
from .._running.runner import Runner, TimeIsUpError
from .._running.search_progress import SearchProgress
from .._symmetry.orbits import images_of, inverse_of
from .code_systems import Labelling, System, first_of_each_orbit
from .direct_sums import label
from .maps import Map, plain_maps
from .schedule import Effort

By: TypeAlias = Literal["permutation", "monomial", "semilinear", "exchange", "clifford"]
NO_EQUIVALENCES = (
    "an error model has no equivalences, groups or canonical form; compare two with =="
)


class Movable(Protocol):
    """A code, as this package sees it."""

    _width: int  # the coordinates of a position
    _default_by: str

    @property
    def _context(self) -> Context: ...

    @property
    def n(self) -> int: ...

    def _system(self, maps: str) -> System:
        """For "permutation", "monomial" or "clifford" maps."""

    def _moved(self, move: Map) -> Movable: ...


def read_by(code: Movable, by: Any) -> str:
    if not code._width:
        raise InputTypeError(NO_EQUIVALENCES)
    kinds = get_args(By)[: 3 if code._width == 1 else None]
    if by is not None and not (isinstance(by, str) and by in kinds):
        cause = ", which is for quantum codes" * (isinstance(by, str) and by in get_args(By))
        choices = ", ".join(map(repr, kinds[:-1]))
        raise InputError(f"by is {shown(by)}{cause}; use {choices} or {kinds[-1]!r}")
    return by or code._default_by


@contextmanager
def effort_for(
    options: Options, what: str, status: Callable[[], str] = lambda: "looking for symmetries"
) -> Iterator[Effort]:
    """Keeps the timeout and shows progress. `what` ends the sentence of the timeout's error."""
    runner = Runner(options.outer)

    def text(_: SearchProgress) -> str:
        return f"{status()}, {time.monotonic() - options.start:.0f} s"

    try:
        with SearchProgress(runner, text).running(options.progress, options.deadline(0)):
            runner.listen()
            yield Effort(options, runner.listen)
    except TimeIsUpError:
        raise options.out_of_time(what) from None


def _map_of(system: System, order: Array) -> Map:
    """The map that puts the points in this order, and gives the normal form of the scalars."""
    each = system.points_each
    permutation = inverse_of(order[::each] // each)
    if system.alphabet and each > 2:
        return Map(permutation, system.alphabet.matrices(order).picked_rows(permutation))
    if not system.is_scaled:
        return Map(permutation)
    scalars = system.form(order).scalars
    assert scalars is not None
    return _scaling(system, permutation, scalars.T.picked_rows(permutation))


def _scaling(system: System, permutation: Array, scalars: Dense) -> Map:
    """A quantum code's Z part gets the inverses."""
    if system.is_quantum:
        scalars = system.field.hstack(
            [scalars, system.field.zeros(system.n, 2), reciprocals(scalars)]
        )
    return Map(permutation, scalars)


def _scalar_maps(system: System, found: Labelling) -> Iterator[Map]:
    """For one summand of each orbit, the map that multiplies it by a generator of the units."""
    trees, field, positions = system.own_form.trees, system.field, np.arange(system.n)
    assert trees is not None
    links = [np.stack([positions, trees], 1), *found.generators]
    for first in first_of_each_orbit(links, np.ones(system.n, bool)):
        scalars = field.row([1, field.primitive_element]).T.picked_rows(trees == trees[first])
        yield _scaling(system, positions, scalars)


class Symmetries:
    """The labellings of one code for one kind of maps, which are made when first needed."""

    def __init__(self, code: Movable, by: str) -> None:
        self._field: FiniteField = finite_field_of(code._context.ring, "equivalence")
        field, identity, self.by = self._field, np.arange(code.n), by
        self._twists = [Map(identity)]
        if by == "semilinear":
            self._twists += [Map(identity, None, power) for power in range(1, field.degree)]
        if by == "exchange":
            self._twists.append(Map(identity, plain_maps(field, 2, code.n, is_exchange=True)))
        maps = {"semilinear": "monomial", "exchange": "permutation"}.get(by, by)
        maps = "permutation" if maps == "monomial" and field.order == 2 else maps
        twisted = [code, *(code._moved(twist) for twist in self._twists[1:])]
        self._systems = [x._system(maps) for x in twisted]
        self._labellings: list[Labelling] = []
        self._keys = [b""]

    def _label(self, effort: Effort) -> None:
        if not self._labellings:
            found = [label(system, effort) for system in self._systems]
            if len(found) > 1:
                self._keys = [
                    x.form(y.order).key for x, y in zip(self._systems, found, strict=True)
                ]
            self._labellings = found

    def _to_form(self, number: int) -> Map:
        move = _map_of(self._systems[number], self._labellings[number].order)
        return move.after(self._twists[number], self._field) if number else move

    def canonical_map(self, effort: Effort) -> Map:
        system, space = self._systems[0], self._systems[0].spaces[0]
        if self._field.order == 2 and not system.is_quantum and space.least_rank <= SHORT_RANK:
            # `roth.batch.canonical_form` takes the same way, so that the two agree.
            return Map(inverse_of(self._field.call_kernel(short_order, space.smaller.basis)))
        self._label(effort)
        return self._to_form(self._keys.index(min(self._keys)))

    def map_onto(self, other: Symmetries, effort: Effort) -> Map:
        """It takes this code to the other one, if any map does."""
        field = self._field
        move = other.canonical_map(effort).inverse(field).after(self.canonical_map(effort), field)
        if self.by == "exchange" and move.local is not None:
            # Two exchanges multiply everything by -1, which changes no code and is left out.
            return Map(move.permutation, self._twists[move.local[:1, :1].is_zero()].local)
        return move

    def group(self, effort: Effort) -> tuple[int, Iterator[Map]]:
        """Its order and its generators."""
        self._label(effort)
        system, order = self._systems[0], self._labellings[0].size
        if system.is_scaled and system.own_form.trees is not None:
            order *= (self._field.order - 1) ** int(
                np.count_nonzero(np.bincount(system.own_form.trees))
            )
        return order * self._keys.count(self._keys[0]), self._generators()

    def _generators(self) -> Iterator[Map]:
        system, found, field = self._systems[0], self._labellings[0], self._field
        start = _map_of(system, np.arange(system.points))
        for generator in found.generators:
            move = _map_of(system, images_of(generator, system.points))
            yield move.inverse(field).after(start, field) if system.is_scaled else move
        if system.is_scaled:
            yield from _scalar_maps(system, found)
        if self._keys.count(self._keys[0]) > 1:
            twisted = self._to_form(self._keys.index(self._keys[0], 1))
            yield self._to_form(0).inverse(field).after(twisted, field)
