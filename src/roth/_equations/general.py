"""Any linear matrix equation."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._arithmetic.scalars import shown
from .._errors import InputTypeError
from .._rings.base import Dense
from .kronecker import KroneckerSolver
from .operators import LinearOperator
from .solver import Solver, Terms
from .two_terms import two_term_solver

FEW_UNKNOWNS = 64  # up to here the Kronecker system is as fast


class MatrixEquation(LinearOperator[Out]):
    """X -> the sum of A X B over the pairs (A, B).

    Every A has one shape (r, m), and every B one shape (n, s).

    Over a field, A X B + C X D is solved in cubic time, singular or not, if the pencil A + x C or
    B + x D is regular: square, with a determinant that is not 0. So is any sum that comes down to
    two such terms. Others go through their Kronecker system.

    Args:
        terms: Pairs (A, B), of shapes (r, m) and (n, s).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        LimitError: When it is solved, if it needs a Kronecker system that is past the limit.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> op = roth.MatrixEquation([([[1, 1]], [[2]]), ([[0, 1]], [[1]])], over=7)
        >>> op.shape, op.nullity
        ((2, 1), 1)
    """

    _formula, _latex = "sum A_i X B_i", r"\sum_i A_i X B_i"

    def __init__(
        self,
        terms: Sequence[Sequence[MatrixLike[Out]]],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        if not isinstance(terms, list | tuple) or not all(
            isinstance(term, list | tuple) and len(term) == 2 for term in terms
        ):
            raise InputTypeError(f"terms is {shown(terms)}; give a list of pairs (A, B)")
        self._context = context = Context(over, dtype, terms=terms)
        self._define(*(context.matrices([term[i] for term in terms], "AB"[i]) for i in (0, 1)))

    def _define(self, A: Sequence[Dense], B: Sequence[Dense]) -> None:
        self._parts = tuple(A), tuple(B)
        self._source, self._target = (A[0].shape[1], B[0].shape[0]), (A[0].shape[0], B[0].shape[1])

    def _terms(self) -> Terms:
        return tuple(zip(*self._parts, strict=True))

    def _decompose(self) -> Solver:
        is_large = self._context.ring.is_field and prod(self._source) > FEW_UNKNOWNS
        solver = two_term_solver(list(zip(*self._parts, strict=True))) if is_large else None
        return solver or KroneckerSolver(self._map)
