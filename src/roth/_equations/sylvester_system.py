"""Several Sylvester equations in one unknown."""

from __future__ import annotations

from collections.abc import Sequence

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, Matrices, Out
from .._rings.base import Dense
from .._sets.arguments import squares
from .operators import LinearOperator
from .solver import Solver, Terms
from .together import set_solver


class SylvesterSystem(LinearOperator[Out]):
    """X -> the matrices A[i] X + X B[i], one below another, over a field.

    It is solved by spinning, with no Kronecker system.

    Args:
        A: A list of k matrices of shape (m, m).
        B: A list of k matrices of shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> op = roth.SylvesterSystem([[[1]], [[2]]], [[[1]], [[4]]], over=7)
        >>> op.solve([[6], [4]]).tolist()
        [[3]]
    """

    _formula, _latex = "(A_i X + X B_i)", r"(A_i X + X B_i)_i"

    def __init__(
        self,
        A: Matrices[Out],
        B: Matrices[Out],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._context = context = Context(over, dtype, A=A, B=B)
        self._define(*squares(context, "a SylvesterSystem", A=A, B=B))

    def _define(self, A: Sequence[Dense], B: Sequence[Dense]) -> None:
        self._parts = self._A, self._B = tuple(A), tuple(B)
        m, n = self._source = A[0].shape[0], B[0].shape[0]
        self._target = len(A) * m, n

    def _terms(self) -> Terms:
        ring, m = self._context.ring, self.shape[0]
        units = ring.identity(self._target[0])
        places = ((units[:, i * m : (i + 1) * m], B) for i, B in enumerate(self._B))
        return (ring.vstack(self._A), None), *places

    def _apply(self, X: Dense) -> Dense:
        return X.ring.vstack([A @ X + X @ B for A, B in zip(self._A, self._B, strict=True)])

    def _decompose(self) -> Solver:
        return set_solver(self._A, [-B for B in self._B])
