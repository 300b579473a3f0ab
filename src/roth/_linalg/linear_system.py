"""One elimination, for many right-hand sides."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from .._api.context import Context, restore_context
from .._api.domains import Domain
from .._api.triples import Triples
from .._api.types import DomainLike, DTypeLike, MatrixLike, VectorLike
from .._arithmetic.scalars import Array
from .._rings.sparse import Sparse
from .elimination import solution_out
from .peeling import sparse_pivots
from .pivoting import DensePivots, PivotedSystem


def _frozen(indices: Array) -> Array:
    result = np.sort(indices).astype(np.int64)
    result.flags.writeable = False
    return result


class LinearSystem:
    """The systems A X = B for one matrix A over a field, dense or sparse. It eliminates once.

    Args:
        A: Shape (m, n).
        over: A field, such as 2, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If A does not fit the domain, or that is no field.
        LimitError: If a sparse A fills in to a dense core of over 8 GiB.

    Examples:
        >>> system = roth.LinearSystem([[1, 1, 0], [0, 1, 1], [1, 0, 1]], over=2)
        >>> system.rank, system.free_columns.tolist()
        (2, [2])
    """

    def __init__(
        self, A: MatrixLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
    ) -> None:
        self._context = Context(over, dtype, A=A)
        self._context.ring.require_field("LinearSystem")
        a = self._context.any_matrix(A, "A")
        pivots = sparse_pivots(a) if isinstance(a, Sparse) else None
        if pivots is None:
            pivots = DensePivots(a := a.dense() if isinstance(a, Sparse) else a)
        self._system = PivotedSystem(a, pivots)

    @property
    def domain(self) -> Domain:
        """The field."""
        return self._context.domain

    @property
    def shape(self) -> tuple[int, int]:
        """That of A."""
        return self._system.A.shape

    @property
    def rank(self) -> int:
        """The rank of A."""
        return len(self._system.pivots.columns)

    @property
    def nullity(self) -> int:
        """n less the rank."""
        return self.shape[1] - self.rank

    @cached_property
    def pivot_columns(self) -> Array:
        """The rising indices of a basis of the columns.

        For a dense A it is the first basis, as in `rref`. For a sparse one it is that which the
        peeling found, so it may be another.
        """
        return _frozen(self._system.pivots.columns)

    @cached_property
    def free_columns(self) -> Array:
        """The rising indices of the other columns."""
        return _frozen(self._system.free)

    def solve(self, B: MatrixLike | VectorLike) -> Array:
        """The X with A X = B that is zero at the free columns.

        Args:
            B: Shape (m,) or (m, k).

        Returns:
            Shape (n,) or (n, k).

        Raises:
            InconsistentError: If there is none. Its certificate proves that.
            InputError: If B does not fit A or the domain.

        Examples:
            >>> roth.LinearSystem([[1, 2], [2, 4]], over=7).solve([3, 6]).tolist()
            [3, 0]
        """
        context = self._context.including(B=B)
        b, is_vector = context.columns(B, "B", self.shape[0])
        return solution_out(context, self._system.solve(b), is_vector)

    def null_vectors(self, M: MatrixLike | VectorLike) -> Array:
        """The X with A X = 0 whose rows at the free columns are M.

        For a check matrix A this encodes the columns of M, without a generator matrix.

        Args:
            M: Shape (nullity,) or (nullity, k).

        Returns:
            Shape (n,) or (n, k).

        Raises:
            InputError: If M does not fit A or the domain.

        Examples:
            >>> roth.LinearSystem([[1, 1, 1]], over=3).null_vectors([1, 1]).tolist()
            [1, 1, 1]
        """
        context = self._context.including(M=M)
        m, is_vector = context.columns(M, "M", self.nullity)
        return context.out(self._system.null_vectors(m), is_vector)

    def __repr__(self) -> str:
        (m, n), rank = self.shape, self.rank
        return f"<LinearSystem over {self.domain!r}: {m} x {n}, rank {rank}>"

    def __getstate__(self) -> tuple[Any, ...]:
        """It eliminates again when it is loaded."""
        A = self._system.A
        parts = (A.i, A.j, A.values.entries()[0]) if isinstance(A, Sparse) else (A.entries(),)
        return self._context.__getstate__(), A.shape, *parts

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        context, shape, *parts = restore_context(*state[0]), *state[1:]
        A: Any = Triples(shape, *parts) if parts[1:] else parts[0]
        LinearSystem.__init__(self, A, over=context.galois or context.domain, dtype=context.dtype)
