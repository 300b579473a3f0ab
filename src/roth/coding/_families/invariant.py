"""The linear codes that a group of permutations keeps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..._api.context import Context
from ..._api.types import DomainLike, DTypeLike
from ..._arithmetic.scalars import Array, whole_number
from ..._groups.permutation_group import PermutationGroup
from ..._modules.actions import read_module
from ..._modules.subspace_lists import listed_submodules, read_limit
from ..._rings.base import Dense
from ..._sets.spinning import Span
from .._codes.linear import SUBJECTS, LinearCode


def invariant_codes(
    group: PermutationGroup | Sequence[Any] | Array,
    over: DomainLike = 2,
    dimension: int | None = None,
    *,
    limit: int | None = None,
    dtype: DTypeLike | None = None,
) -> Iterator[LinearCode]:
    """A lazy iterator of all the linear codes that a group keeps, the two trivial ones included.

    Each code knows the group, and its searches use it.

    Args:
        group: A `PermutationGroup` of the coordinates, or its generators.
        over: A finite field, such as 2 or 9.
        dimension: Only the codes of this dimension.
        limit: The most that are given; by default 10,000.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An iterator of codes. Each comes once, though two of them may be equivalent.

    Raises:
        LimitError: From the iterator, when it passes the limit. `list` of it raises this at once
            if there are evidently too many.
        InputError: If the domain is no finite field, or a generator is no permutation.

    Examples:
        >>> group = roth.coding.PermutationGroup([[1, 2, 3, 4, 5, 6, 0], [0, 2, 4, 6, 1, 3, 5]])
        >>> [code.distance().upper for code in roth.coding.invariant_codes(group, dimension=4)]
        [3, 3]
    """
    context = Context(over, dtype)
    group = group if isinstance(group, PermutationGroup) else PermutationGroup(group)
    wanted = None if dimension is None else whole_number(dimension, "dimension", 0)
    matrices = read_module(context, group, "invariant_codes")
    claims = [("automorphism", images) for images in group.generators]

    def code(rows: Dense) -> LinearCode:
        return LinearCode._of(context, SUBJECTS[False], Span.of(rows).basis, None, claims)

    return listed_submodules(matrices, code, read_limit(limit), wanted)
