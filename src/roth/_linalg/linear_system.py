"""One elimination, for many right-hand sides."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any, Generic, overload

import numpy as np

from .._api.arrays import exact_array
from .._api.context import Context, naming, restore_context
from .._api.domains import Domain
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, Own, VectorLike
from .._arithmetic.scalars import Array, shown
from .._errors import InputError, InputTypeError
from .._kernels.calls.handle import Handle
from .._rings.base import Dense
from .._rings.sparse import Sparse, as_indices
from .elimination import solution_out
from .pivoting import DensePivots, PivotedSystem, Pivots, RenumberedPivots, others
from .sparse.sparse_fields import sparse_pivots


def _frozen(indices: Array) -> Array:
    result = indices.astype(np.int64)
    result.flags.writeable = False
    return result


def _eliminated(A: Dense | Sparse) -> tuple[Dense | Sparse, Pivots]:
    """A, which is dense if its elimination was, and its pivots."""
    if isinstance(A, Sparse) and (pivots := sparse_pivots(A)) is not None:
        return A, pivots
    dense = A.dense()
    return dense, DensePivots(dense)


def _read_free_columns(value: Any, n: int, nullity: int) -> Array:
    if isinstance(value, str):
        if value not in ("first", "last"):
            raise InputError(f"free_columns is {shown(value)}; use 'first', 'last' or a list")
        return np.arange(nullity) + (0 if value == "first" else n - nullity)
    with naming("free_columns"):
        free = exact_array(value)
    if np.asarray(value).dtype == bool:
        raise InputTypeError("free_columns is a mask; list the columns, as numpy.flatnonzero does")
    is_list = free.ndim == 1 and (free.dtype != object or not len(free))
    if not is_list or ((free < 0) | (free >= n)).any() or len(np.unique(free)) < len(free):
        raise InputError(f"free_columns must list different columns from 0 to {n - 1}")
    if len(free) != nullity:
        raise InputError(f"free_columns lists {len(free)} columns, and the nullity is {nullity}")
    return as_indices(free)


def _with_free_columns(A: Dense | Sparse, pivots: Pivots, value: Any) -> PivotedSystem:
    n, rank = A.shape[1], len(pivots.columns)
    free = _read_free_columns(value, n, n - rank)
    if not np.array_equal(rest := others(free, n), np.sort(pivots.columns)):
        _, inner = _eliminated(
            A.T.picked_rows(rest).T if isinstance(A, Sparse) else A[:, rest.tolist()]
        )
        if len(inner.columns) < rank:
            which = (
                f"the {value} {len(free)} columns" if isinstance(value, str) else "these columns"
            )
            raise InputError(
                f"{which} cannot be the free ones: the other {rank} have rank "
                f"{len(inner.columns)}, and must be independent"
            )
        pivots = RenumberedPivots(inner, rest)
    return PivotedSystem(A, pivots, free)


class LinearSystem(Generic[Out]):
    """The systems A X = B for one matrix A over a field, dense or sparse. It eliminates once.

    Args:
        A: Shape (m, n).
        free_columns: Where `null_vectors` puts its message: "first", "last", or a list of as many
            columns as the nullity, in the order of the message. By default roth chooses.
        over: A field, such as 2, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If A does not fit the domain, or that is no field; or if the columns
            other than `free_columns` are not a basis.
        LimitError: If a sparse A fills in to a dense core of over 8 GiB.

    Examples:
        >>> system = roth.LinearSystem([[1, 1, 0], [0, 1, 1], [1, 0, 1]], over=2)
        >>> system.rank, system.free_columns.tolist()
        (2, [2])
        >>> encoder = roth.LinearSystem([[1, 1, 1, 0], [1, 0, 1, 1]], "first", over=2)
        >>> encoder.null_vectors([1, 0]).tolist()
        [1, 0, 1, 0]
    """

    def __init__(
        self,
        A: MatrixLike[Out],
        free_columns: str | Sequence[int] | Array | None = None,
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._context = Context(over, dtype, A=A)
        self._context.ring.require_field("LinearSystem")
        a, pivots = _eliminated(self._context.any_matrix(A, "A"))
        self._system = (
            PivotedSystem(a, pivots)
            if free_columns is None
            else _with_free_columns(a, pivots, free_columns)
        )

    @property
    def domain(self) -> Domain:
        """The field."""
        return self._context.domain

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of A."""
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

        Unless `free_columns` was given, it is the first basis for a dense A, as in `rref`. For a
        sparse one it is that which the elimination found, so it may be another.
        """
        return _frozen(np.sort(self._system.pivots.columns))

    @cached_property
    def free_columns(self) -> Array:
        """The other columns: in rising order, or in that which was given."""
        return _frozen(self._system.free)

    @overload
    def solve(self, B: Own) -> Own: ...
    @overload
    def solve(self, B: MatrixLike | VectorLike) -> Out: ...
    def solve(self, B: MatrixLike | VectorLike | Handle) -> Any:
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

    @overload
    def null_vectors(self, M: Own) -> Own: ...
    @overload
    def null_vectors(self, M: MatrixLike | VectorLike) -> Out: ...
    def null_vectors(self, M: MatrixLike | VectorLike | Handle) -> Any:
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
        return self._context.__getstate__(), A.shape, *parts, {"free_columns": self.free_columns}

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        context, shape, *parts = restore_context(*state[0]), *state[1:]
        free = parts.pop()["free_columns"] if isinstance(parts[-1], dict) else None
        A: Any = Sparse(shape, *parts) if parts[1:] else parts[0]
        if free is None and isinstance(a := context.any_matrix(A, "A"), Sparse):
            # The migrations stand above every layer, and only an old pickle loads one.
            free = import_module("roth._migrations.encoder_pivots").free_columns(a)
        LinearSystem.__init__(
            self, A, free, over=context.galois or context.domain, dtype=context.dtype
        )
