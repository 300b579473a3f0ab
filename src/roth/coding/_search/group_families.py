"""The families of quantum codes that are built from a group."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice, permutations
from math import comb, inf
from typing import Any

import numpy as np

from ..._api.context import Context
from ..._arithmetic.scalars import Array, shown, whole_number
from ..._errors import InputError, InputTypeError
from ..._groups.laws import Abelian
from ..._groups.permutation_group import NAMES, PermutationGroup
from ..._kernels.families.block_shapes import MOST_SETS, shape_tables
from ..._kernels.families.group_tables import GroupTable
from ..._kernels.families.lifted_product_screen import LiftedProductScreen
from ..._kernels.families.two_block_screen import TwoBlockScreen
from ..._rings.finite import finite_field_of
from .._families.circulants import is_list, is_number
from .family import LONGEST, MOST_MEMBERS, Family, KernelPart, Member, check_searched_length
from .recipe_text import call_text, group_text

MOST_WEIGHT = 64
MOST_AUTOMORPHISMS = 1024  # that are used for the pairs of blocks
MOST_TABLE_MOVES = 24  # automorphisms that are used for a table; and as many orders of its rows


def _walk_budget(n: int) -> float:
    """It is a part of what it costs to build a survivor in Python, and to throw it out there."""
    return 6e6 * (n / 144) ** 2


class _GroupPart(KernelPart):
    def __init__(self, group: PermutationGroup, n: int) -> None:
        self._group, self.walk_budget = group, _walk_budget(n)
        self.field = finite_field_of(Context(2).ring, "a search")

    @cached_property
    def _steps(self) -> Array:
        law = self._group._law
        return np.array([law.times(np.arange(law.order), g) for g in law.generators], np.intp)

    def _element_texts(self, elements: Sequence[int]) -> list[str]:
        table, texts = GroupTable(self._steps), []
        for g in elements:
            runs = [(NAMES[i], len(list(run))) for i, run in groupby(table.word(g))]
            texts.append("*".join(x + f"^{count}" * (count > 1) for x, count in runs) or "1")
        return texts


class _TwoBlocks(_GroupPart):
    kernel = TwoBlockScreen

    def __init__(self, group: PermutationGroup, terms: int) -> None:
        super().__init__(group, 2 * group.order)
        self._terms, sets = terms, comb(group.order - 1, terms - 1)
        is_listed = sets <= MOST_SETS and (sets // terms) ** 2 <= 2 * MOST_MEMBERS
        self.table_cost = 200.0 * sets if is_listed else inf

    def _arguments(self, settings: list[Any], is_listed: bool) -> list[Any]:
        return [self.field.zeros(1, 1), settings, self._steps, self._terms]

    def _make_tables(self) -> Sequence[Array]:
        table = GroupTable(self._steps)
        automorphisms = table.automorphisms(MOST_AUTOMORPHISMS)
        return automorphisms, *shape_tables(table, self._terms, automorphisms)

    def _block_text(self, block: Member) -> str:
        law = self._group._law
        if isinstance(law, Abelian) and len(law.orders) > len(NAMES):
            return str(np.bincount(block, minlength=law.order).reshape(law.orders).tolist())
        return '"' + " + ".join(self._element_texts(sorted(block))) + '"'

    def recipe(self, member: Member) -> str:
        a, b = map(self._block_text, (member[: self._terms], member[self._terms :]))
        kind, orders = self._group._recipe
        if kind == "abelian" and len(orders) <= 3:
            return call_text("bivariate_bicycle", a, b, str(orders if orders[1:] else orders[0]))
        return call_text("two_block", a, b, group_text(self._group))


class _Tables(_GroupPart):
    kernel = LiftedProductScreen

    def __init__(self, group: PermutationGroup, height: int, width: int) -> None:
        super().__init__(group, (height**2 + width**2) * group.order)
        self._shape = height, width
        count = comb(group.order ** (height - 1) + width - 2, width - 1)
        self.table_cost = 0.0 if count <= MOST_MEMBERS else inf

    def _arguments(self, settings: list[Any], is_listed: bool) -> list[Any]:
        return [self.field.zeros(1, 1), settings, self._steps, *self._shape]

    def _make_tables(self) -> Sequence[Array]:
        orders = list(islice(permutations(range(self._shape[0])), MOST_TABLE_MOVES))
        return GroupTable(self._steps).automorphisms(MOST_TABLE_MOVES), np.array(orders, np.intp)

    def recipe(self, member: Member) -> str:
        is_cyclic = self._group._recipe[0] == "abelian" and len(self._group._recipe[1]) == 1
        entries = member if is_cyclic else self._element_texts(member)
        table = str(np.reshape(entries, self._shape).tolist()).replace("'", '"')
        size = str(self._group.order) if is_cyclic else group_text(self._group)
        return call_text("lifted_product", table, table, size)


def abelian_groups(order: int, most_rank: int, multiple: int = 0) -> Iterator[tuple[int, ...]]:
    """The invariant factors of each group, with the greatest first. They divide `multiple`."""
    if order == 1:
        yield ()
        return
    for first in range(order if most_rank else 1, 1, -1):
        if order % first == multiple % first == 0:
            for rest in abelian_groups(order // first, most_rank - 1, first):
                yield first, *rest


def _read_weight(weight: Any) -> int:
    if (found := whole_number(weight, "weight", 4, MOST_WEIGHT)) % 2:
        raise InputError(f"weight is {found}; it must be even, since each block has half of it")
    return found


def _read_group(group: Any, name: str, may_be_tabled: bool) -> PermutationGroup:
    if is_number(group):
        return PermutationGroup.abelian(whole_number(group, name, 1, LONGEST))
    if not isinstance(group, PermutationGroup):
        raise InputTypeError(
            f"{name} is {shown(group)}; give a PermutationGroup, or the order of a cyclic group"
        )
    kind, arguments = group._recipe
    if len(arguments) > len(NAMES) and not (may_be_tabled and kind == "abelian"):
        raise InputError(
            f"{name} has {len(arguments)} generators, and a recipe has names for {len(NAMES)}"
        )
    return group


def _read_lengths(n: Any) -> Sequence[int]:
    """The even ones, in rising order."""
    if isinstance(n, str | bytes) or is_number(n) or not isinstance(n, Iterable):
        n = [whole_number(n, "n")]
    lengths = set()
    for given in n:
        check_searched_length(length := whole_number(given, "n", 0))
        lengths.add(length)
    if not (even := sorted(length for length in lengths if length and length % 2 == 0)):
        raise InputError(f"n is {shown(n)}; a code of two blocks has an even length")
    return even


class _GroupFamily(Family):
    _context = Context(2)

    def _spelled(self, name: str) -> str:
        value = self._given[name]
        if isinstance(value, PermutationGroup):
            return group_text(value).removeprefix("roth.coding.")
        return super()._spelled(name)


class Bicycles(_GroupFamily):
    """The connected binary two-block codes on every abelian group of order n / 2.

    They include the generalized and the bivariate bicycle codes, and those on twisted tori.

    Args:
        n: The length, up to 4,096; or a range or a list of lengths, of which the odd ones are
            passed over.
        weight: That of a check. Each block has half of it.

    Raises:
        InputError: If no length is even, or the weight is odd or below 4.
        LimitError: If n is over 4,096, or the weight is over 64.

    Examples:
        >>> roth.coding.families.Bicycles(range(100, 200), weight=8)
        Bicycles(n=range(100, 199, 2), weight=8)
    """

    def __init__(self, n: int | Iterable[int], weight: int = 6) -> None:
        self._lengths = lengths = _read_lengths(n)
        span = range(lengths[0], lengths[-1] + 1, lengths[1] - lengths[0]) if lengths[1:] else None
        spelt = lengths[0] if span is None else span if list(span) == lengths else lengths
        self._given = {"n": spelt, "weight": _read_weight(weight)}

    def _parts(self, n: int, seed: int) -> list[KernelPart]:
        """The elements of a connected code's blocks generate the group, and two of them are 1."""
        weight = self._given["weight"]
        groups = abelian_groups(n // 2, weight - 2) if weight <= n else ()
        return [_TwoBlocks(PermutationGroup.abelian(*orders), weight // 2) for orders in groups]


class TwoBlock(_GroupFamily):
    """The connected binary codes `two_block(a, b, group)`, on a group that need not be abelian.

    Args:
        group: A group of at most 2,048 elements, or the order of a cyclic one.
        weight: That of a check. Each block has half of it.

    Raises:
        InputError: If the weight is odd or below 4, or over seven permutations generate the group.
        LimitError: If the group has over 2,048 elements, or the weight is over 64.

    Examples:
        >>> roth.coding.families.TwoBlock(roth.coding.PermutationGroup.metacyclic(7, 3, 2))
        TwoBlock(group=PermutationGroup.metacyclic(7, 3, 2), weight=6)
    """

    def __init__(self, group: PermutationGroup | int, weight: int = 6) -> None:
        self._given = {"group": _read_group(group, "group", True), "weight": _read_weight(weight)}
        self._lengths = [2 * self._given["group"].order]
        check_searched_length(self._lengths[0])

    def _parts(self, n: int, seed: int) -> list[KernelPart]:
        group, weight = self._given.values()
        return [_TwoBlocks(group, weight // 2)] if weight <= n else []


class LiftedProducts(_GroupFamily):
    """The binary codes `lifted_product(A, A, size)`, where each entry of A is one group element.

    The first row and the first column of A hold the identity. For an abelian group that loses no
    class.

    Args:
        shape: That of A, as (m, n). The codes have the length (m^2 + n^2) size, and checks of
            weight m + n.
        size: That of a circulant block, or a group.

    Raises:
        InputError: If `shape` is not two integers of 2 or more.
        LimitError: If the length is over 4,096.

    Examples:
        >>> roth.coding.families.LiftedProducts((3, 5), 16)
        LiftedProducts(shape=(3, 5), size=PermutationGroup.abelian(16))
    """

    def __init__(self, shape: Sequence[int], size: int | PermutationGroup) -> None:
        if not is_list(shape) or len(shape) != 2:
            raise InputError(f"shape is {shown(shape)}; give the rows and columns, as in (3, 5)")
        m, n = (whole_number(side, "a side of shape", 2) for side in shape)
        self._given = {"shape": (m, n), "size": (group := _read_group(size, "size", False))}
        self._lengths = [(m * m + n * n) * group.order]
        check_searched_length(self._lengths[0])

    def _parts(self, n: int, seed: int) -> list[KernelPart]:
        return [_Tables(self._given["size"], *self._given["shape"])]
