"""Roth's question in the language of subspaces."""

from __future__ import annotations

from typing import Any

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, Out, VectorLike
from .._errors import HypothesisError
from .._rings.base import Dense
from .._sets.arguments import is_set, squares
from .rational import block_solver
from .together import solve_together


class InvariantSubspace:
    """The span of W. In the basis [basis, unit vectors], A is [[A11, A12], [0, A22]]."""

    def __init__(self, A: Dense, W: Dense) -> None:
        R, pivots = W.T.rref()
        self.basis = R[: len(pivots), :].T
        self._pivots = pivots
        self._free = free = sorted(set(range(A.shape[0])) - set(pivots))
        image = A @ self.basis
        self.A11, self.A12 = image[pivots, :], A[pivots, free]
        self.A22 = A[free, free] - self.basis[free, :] @ self.A12
        self.is_invariant = image == self.basis @ self.A11

    def remove(self) -> Any:
        """The X with A11 X - X A22 = A12, or its Refutation."""
        return block_solver(self.A11, self.A22).solve(self.A12)

    def embedded(self, Y: Dense) -> Dense:
        """A certificate for the blocks, as a map of the whole space."""
        identity = Y.ring.identity(self.basis.shape[0])
        return identity[:, self._free] @ Y @ identity[self._pivots, :]

    def complement(self, X: Dense) -> Dense:
        return X.ring.identity(self.basis.shape[0])[:, self._free] - self.basis @ X


def invariant_complement(
    A: MatrixLike[Out] | Matrices[Out],
    W: MatrixLike[Out] | VectorLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out | None:
    """A basis, as columns, of an A-invariant complement of an A-invariant subspace; or None.

    Args:
        A: Shape (n, n), or a list of such matrices, under all of which both are invariant.
        W: Shape (n, k) or (n,). Its columns span the subspace, and need not be independent.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n - the rank of W), or None if there is no such complement.

    Raises:
        HypothesisError: If the subspace is not invariant.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.invariant_complement([[1, 1], [0, 2]], [1, 0], over=5).tolist()
        [[1], [1]]
        >>> roth.invariant_complement([[1, 1], [0, 1]], [1, 0], over=5) is None
        True
    """
    context = Context(over, dtype, A=A, W=W)
    context.ring.require_field("invariant_complement")
    matrices = squares(context, "a complement", A=A)[0] if is_set(A) else [context.square(A, "A")]
    w = context.columns(W, "W", matrices[0].shape[0])[0]
    parts = [InvariantSubspace(a, w) for a in matrices]
    for i, part in enumerate(parts):
        if not part.is_invariant and is_set(A):
            raise HypothesisError(f"the span of the columns of W is not invariant under A[{i}]")
        if not part.is_invariant:
            raise HypothesisError(
                "the columns of W do not span an A-invariant subspace; roth.krylov(A, W) spans one"
            )
    X = solve_together(*zip(*((part.A11, part.A22, part.A12) for part in parts), strict=True))
    return context.out(parts[0].complement(X)) if isinstance(X, Dense) else None
