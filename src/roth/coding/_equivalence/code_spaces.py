"""A subspace together with its dual, and its normal form for an order of the positions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arithmetic.scalars import Array
from ..._errors import LimitError
from ..._kernels.symmetry import scalings
from ..._linalg.sparse.row_spaces import DenseRowSpace, RowSpace, row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Stored
from .._distance.automorphisms import lies_in
from .._row_operations import reciprocals

MOST_BITS = 2**32  # of a dense basis


def as_bytes(A: Dense) -> bytes:
    entries = A.entries()
    if entries.dtype == object:
        return repr(entries.tolist()).encode()
    return (np.packbits(entries) if A.ring.order == 2 else entries).tobytes()


class Subspace:
    """The row space of a matrix, or with `is_check` its dual.

    With `is_scaled`, a map may multiply each coordinate by a scalar.
    """

    def __init__(
        self, given: Stored, is_check: bool, is_scaled: bool, space: RowSpace | None = None
    ) -> None:
        self.field, self.n = finite_field_of(given.ring, "a code"), given.shape[1]
        self.given, self.is_check, self.is_scaled = given, is_check, is_scaled
        if space is not None:
            self.given_space = space

    @cached_property
    def given_space(self) -> RowSpace:
        return row_space(self.given)

    @property
    def k(self) -> int:
        return self.n - self.given_space.rank if self.is_check else self.given_space.rank

    @property
    def dual(self) -> Subspace:
        return Subspace(self.given, not self.is_check, self.is_scaled, self.given_space)

    @property
    def least_rank(self) -> int:
        """The dimension of the smaller side: the space, or its dual if that has fewer words."""
        return min(self.k, self.n - self.k)

    @property
    def is_dual_smaller(self) -> bool:
        return 2 * self.k > self.n

    @cached_property
    def smaller(self) -> DenseRowSpace:
        """The smaller side, which has the same permutations as the other."""
        if self.least_rank * self.n * self.field.arithmetic.bits > MOST_BITS:
            raise LimitError(
                f"this needs a dense basis of {self.least_rank} x {self.n}, past the limit of "
                "2^32 bits"
            )
        space = self.given_space
        if self.is_dual_smaller != self.is_check:
            return DenseRowSpace(space.dual_basis())
        return space if isinstance(space, DenseRowSpace) else DenseRowSpace(space.basis)

    @cached_property
    def redundancy(self) -> Dense:
        """The columns of the smaller side's reduced basis that are no pivots."""
        return self.smaller.basis.picked_columns(self.smaller.free)

    def is_kept_by(self, permutation: Array) -> bool:
        return lies_in(self.given.picked_columns(permutation), self.given, self.given_space)


class NormalForm(NamedTuple):
    key: bytes  # equal just for equal spaces, once they are scaled
    scalars: Dense | None  # that give this form, in the new order of the positions
    trees: Array | None  # A common factor is free at the positions with one number.


def normal_form(spaces: Sequence[Subspace], order: Array) -> NormalForm:
    """Of spaces that share their positions and scalars, once position order[p] has gone to p."""
    reduced = [DenseRowSpace(space.smaller.basis.picked_columns(order)) for space in spaces]
    head = repr([(space.n, space.k) for space in spaces]).encode()
    if not spaces[0].is_scaled:
        return NormalForm(head + b"".join(as_bytes(R.basis) for R in reduced), None, None)
    field, parts = spaces[0].field, []
    forest = scalings.Forest(field.arithmetic, len(order), True)
    for space, R in zip(spaces, reduced, strict=True):
        A = R.basis.picked_columns(R.free)
        # The dual of the code of [I | A] is that of [-A^T | I].
        parts.append((A.T, R.free, R.pivots) if space.is_dual_smaller else (A, R.pivots, R.free))
        field.call_kernel(forest.link, parts[-1][0], down=parts[-1][1], across=parts[-1][2])
    scalars = field.dense_of(forest.scalars)
    inverses = reciprocals(scalars)
    for A, down, across in parts:
        factors = inverses.picked_columns(down).T @ scalars.picked_columns(across)
        head += down.tobytes() + as_bytes(A.entrywise(factors))
    return NormalForm(head, scalars, forest.trees)
