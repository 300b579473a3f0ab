"""The results `Isometry` and `AutomorphismGroup`."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Generic, Self

import numpy as np

from ..._api.context import Context, freeze
from ..._api.pickling import State, from_state, to_state
from ..._api.result import Result, result
from ..._api.types import Out
from ..._arithmetic.scalars import Array, decimal, shown
from ..._errors import InputError, InputTypeError, LimitError
from ..._groups.stabilizer_chains import reaches_order
from ..._rings.base import Dense
from .._running.options import Options
from .._symmetry.orbits import is_permutation, merge_classes
from .._symmetry.tanner_graphs import binary_field
from .maps import Map, plain_maps
from .symmetries import Movable, Symmetries, effort_for, read_by

MOST_SYMBOLS = 2**22  # at all the positions together, on which a group is written out


def _map_of(code: Movable, permutation: Any, local: Any, frobenius: int) -> Map:
    """Reads the parts that were in a file."""
    ring, permutation = code._context.ring, np.asarray(permutation)
    if local is not None and not isinstance(local, Dense):
        local = code._context.matrix(local, "the local maps")
    if not is_permutation(permutation, code.n) or not 0 <= frobenius < ring.degree:
        raise InputError(f"it is no map of {code.n} positions over {ring.name}")
    if local is not None and local.shape != (code.n, code._width**2):
        raise InputError(f"the local maps have the shape {local.shape}")
    return Map(permutation.astype(np.intp), local, frobenius)


def _check_code(context: Context, code: Any) -> None:
    if code._context != context:
        raise InputError("the code is over another field")


def checked_isometry(source: Movable, move: Map, target: Movable) -> Isometry[Any]:
    found = Isometry[Any](source._context, source, target, move)
    if not found._holds():
        raise ArithmeticError("an isometry failed its check; please report this code")
    return found


@result
class Isometry(Result, Generic[Out]):
    """A map that keeps weights, and takes the code `source` to the code `target`.

    It raises each entry to the power p^`frobenius`, multiplies it at its position, and then moves
    position i to `permutation[i]`. `g(code)` is the image of a code, and `g(words)` that of a word
    or of rows of words. `g @ h` is h and then g. Two are equal when they are the same map.

    Attributes:
        source: The code that it was found for.
        target: The image of that. `verify()` checks it.
    """

    source: Any
    target: Any
    _map: Map

    @cached_property
    def permutation(self) -> Array:
        """Shape (n,). Position i goes to `permutation[i]`."""
        freeze(images := self._map.permutation.astype(np.int64))
        return images

    @property
    def frobenius(self) -> int:
        """The power of the Frobenius automorphism. It is 0 unless the map is semilinear."""
        return self._map.frobenius

    @property
    def _local(self) -> Dense:
        return self._map.local or plain_maps(self._context.ring, self.source._width, self.source.n)

    @property
    def scalars(self) -> Out:
        """Shape (n,), for a classical code: what the entry at each position is multiplied by."""
        if self.source._width != 1:
            raise AttributeError("an isometry of quantum codes has `matrices`, and no `scalars`")
        return self._context.out(self._local[:, :], True)

    @property
    def matrices(self) -> Any:
        """Shape (n, 2, 2), for a quantum code: the row (x, z) at qudit i is multiplied by matrix i.

        Each has the determinant 1. A Hadamard gate is [[0, 1], [1, 0]].
        """
        if self.source._width != 2:
            raise AttributeError("an isometry of classical codes has `scalars`, and no `matrices`")
        n = self.source.n
        return self._context.reshaped_out(self._local.reshaped(1, 4 * n), (n, 2, 2))

    def _check_fits(self, code: Movable, name: str) -> None:
        if code._context != self._context or code.n != self.source.n:
            raise InputError(
                f"{name} has length {code.n} over {code._context.domain!r}, and the isometry is "
                f"for length {self.source.n} over {self.domain!r}"
            )
        if self._map.local is not None and code._width != self.source._width:
            kinds = ["classical", "quantum"][:: 1 if code._width == 1 else -1]
            raise InputTypeError(f"{name} is {kinds[0]}, and the isometry is for {kinds[1]} codes")

    def __call__(self, value: Any) -> Any:
        if hasattr(value, "_moved"):
            self._check_fits(value, "the code")
            return value._moved(self._map)
        columns, is_vector = self._context.including(words=value).columns(value, "words")
        words, n, move = columns.T if is_vector else columns, self.source.n, self._map
        if words.shape[1] == 2 * n and self.source._width == 2:
            return self._context.out(move.on_pairs(words).dense(), is_vector)
        if words.shape[1] != n or (self.source._width == 2 and move.local is not None):
            wanted = self.source._width * n
            raise InputError(f"a word has {words.shape[1]} entries, and this map needs {wanted}")
        return self._context.out(move.on_plain(words, move.local).dense(), is_vector)

    def __matmul__(self, first: Isometry[Any]) -> Isometry[Out]:
        if not isinstance(first, Isometry):
            return NotImplemented
        self._check_fits(first.source, "the second isometry")
        target = self.target if first.target is self.source else self(first.target)
        move = self._map.after(first._map, self._context.ring)
        return Isometry(first._context, first.source, target, move)

    def inverse(self) -> Isometry[Out]:
        """The map back.

        Returns:
            An isometry from `target` to `source`.

        Examples:
            >>> g = roth.coding.hamming(3).automorphism_group().generators[0]
            >>> (g.inverse() @ g).permutation.tolist()
            [0, 1, 2, 3, 4, 5, 6]
        """
        move = self._map.inverse(self._context.ring)
        return Isometry(self._context, self.target, self.source, move)

    def _holds(self) -> bool:
        move = _map_of(self.source, *self._map)
        return move.is_invertible and self.source._moved(move) == self.target

    def _stored(self) -> list[Any]:
        return [self.source, self.target, *self._map]

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Self:
        source, target, *move = parts
        _check_code(context, source)
        return cls(context, source, target, _map_of(source, *move))

    def __getstate__(self) -> State:
        return to_state(self._context, self._stored())

    def __setstate__(self, state: Any) -> None:
        vars(self).update(vars(self._loaded(*from_state(state))))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Isometry)
            and (self._context, self.frobenius) == (other._context, other.frobenius)
            and np.array_equal(self.permutation, other.permutation)
            and self._local == other._local
        )

    def __hash__(self) -> int:
        return hash((self.permutation.tobytes(), self.frobenius))

    def _summary(self) -> str:
        moved = np.count_nonzero(self.permutation != np.arange(self.source.n))
        plain = Isometry[Any](self._context, self.source, self.target, Map(self._map.permutation))
        local = ["", "scalars", "local maps"][self.source._width * (self._local != plain._local)]
        more = " and ".join(filter(None, [local, "a field automorphism" * bool(self.frobenius)]))
        return f"moves {moved} of {self.source.n} positions" + f", with {more}" * bool(more)

    def _latex(self) -> str:
        return rf"{self.source._parameters} \to {self.target._parameters}"


@result
class AutomorphismGroup(Result, Generic[Out]):
    """All the maps of one kind that take a code to itself.

    `verify()` checks each generator against the code, and the order by a new search. It also checks
    that the generators give that many maps.

    Attributes:
        code: The code.
        by: The kind of maps, such as "monomial".
        order: How many there are. Maps that act alike on the code's words are all counted.
        generators: Isometries that generate the group.
    """

    code: Any
    by: str
    order: int
    generators: tuple[Isometry[Out], ...]

    @property
    def orbits(self) -> list[list[int]]:
        """The orbits of the positions, each rising, in the order of their first positions."""
        classes = positions = np.arange(self.code.n)
        for generator in self.generators:
            moved = np.flatnonzero(generator.permutation != positions)
            classes = merge_classes(classes, moved, generator.permutation[moved])
        order = np.argsort(classes, kind="stable")
        ends = np.flatnonzero(np.diff(classes[order], append=-1)) + 1
        return [orbit.tolist() for orbit in np.split(order, ends)[:-1]]

    def _holds(self) -> bool:
        code, by = self.code, read_by(self.code, self.by)
        if not all(g.source == g.target == code and g._map.is_of_kind(by) for g in self.generators):
            return False
        found = group_of(code, Symmetries(code, by), Options())
        if self.order != found.order or not all(g._holds() for g in self.generators):
            return False
        if set(found.generators) <= set(self.generators):
            return True
        ring, width, moves = self._context.ring, code._width, [g._map for g in self.generators]
        if by in ("permutation", "exchange"):  # The signs of an exchange do not count.
            ring = binary_field()
            moves = [
                x._replace(local=x.local and ring.matrix((x.local.entries() != 0).view(np.uint8)))
                for x in moves
            ]
        if code.n * (ring.order or 0) ** width > MOST_SYMBOLS:
            raise LimitError(
                "these generators are not roth's own, and the field is too large to test them"
            )
        return reaches_order([move.on_symbols(ring, width) for move in moves], self.order)

    def _stored(self) -> list[Any]:
        return [self.code, self.by, self.order, tuple(tuple(g._map) for g in self.generators)]

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Self:
        code, by, order, moves = parts
        _check_code(context, code)
        generators = (Isometry[Any](context, code, code, _map_of(code, *x)) for x in moves)
        return cls(context, code, read_by(code, by), order, tuple(generators))

    def _summary(self) -> str:
        count, digits = len(self.generators), decimal(self.order)
        order = digits if len(digits) < 40 else f"{digits[0]}.{digits[1:4]}e{len(digits) - 1}"
        return f"{self.by}, order {order}, {count} generator{'s' * (count != 1)}"

    def _latex(self) -> str:
        return rf"|\mathrm{{Aut}}\,{self.code._parameters}| = {shown(self.order)}"


def group_of(code: Movable, symmetries: Symmetries, options: Options) -> AutomorphismGroup[Any]:
    with effort_for(options, "the whole group was found") as effort:
        order, moves = symmetries.group(effort)
        generators = []
        for move in moves:
            effort.listen()
            generators.append(checked_isometry(code, move, code))
    return AutomorphismGroup(code._context, code, symmetries.by, order, tuple(generators))
