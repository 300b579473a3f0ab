"""Pickles that name public paths only, so that private modules are free to move.

The state of a result or an operator is a pair: its context as (domain, dtype, primitive element),
and its parts, in which a matrix is {"entries": array}. A sparse one has its nonzero entries
there, and their "positions" and its "shape" too. Integers that are only listed are its "values".
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

from .._rings.base import Dense, Ring
from .._rings.sparse import Sparse
from .context import Context, restore_context

State: TypeAlias = tuple[tuple[Any, ...], tuple[Any, ...]]


def _packed(value: Any) -> Any:
    if isinstance(value, Dense):
        return {"entries": value.entries()}
    if isinstance(value, Sparse):
        listed = {"positions": (value.i, value.j), "shape": value.shape}
        return listed | ({"values": value.values} if value.ring is None else _packed(value.values))
    return tuple(map(_packed, value)) if type(value) is tuple else value


def _unpacked(ring: Ring, value: Any) -> Any:
    if type(value) is dict and "values" in value:
        i, j = value["positions"]
        return Sparse(value["shape"], i, j, value["values"])
    if type(value) is dict:
        entries = ring.matrix(value["entries"])
        if "positions" not in value:
            return entries
        return Sparse(value["shape"], value["positions"][0], value["positions"][1], entries)
    return tuple(_unpacked(ring, part) for part in value) if type(value) is tuple else value


def to_state(context: Context, parts: Iterable[Any]) -> State:
    return context.__getstate__(), _packed(tuple(parts))


def from_state(state: State) -> tuple[Any, ...]:
    """The context, and then the parts."""
    context = restore_context(*state[0])
    return context, *_unpacked(context.ring, state[1])
