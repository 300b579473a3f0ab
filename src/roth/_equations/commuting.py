"""Section 4 of Wimmer's paper: the left factors are monomials in commuting matrices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import combinations
from operator import matmul
from typing import Any

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, Out
from .._arithmetic.scalars import shown, whole_number
from .._errors import HypothesisError, InputError, InputTypeError, LimitError
from .._forms.frobenius import Frobenius
from .._forms.powers import power_of
from .._rings.base import Dense
from .algebra import Algebra, Exponents
from .kronecker import KroneckerSolver
from .local_parts import solver_by_parts
from .operators import InvertibleOperator
from .solver import Solver, Terms, UndoingSolver


class CommutingSylvester(InvertibleOperator["CommutingSylvester[Out]", Out]):
    """X -> the sum of A[0]^i0 A[1]^i1 ... X D, over the items (i0, i1, ...): D of `terms`.

    Over a field an invertible operator is inverted inside the algebra that the A[i] generate. Any
    other is split into its local parts. Over other rings it goes through its Kronecker system.

    Args:
        A: Commuting matrices of shape (p, p).
        terms: Maps tuples of exponents to matrices of one shape (q, r).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        HypothesisError: If two of the matrices do not commute. The message names them.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> op = roth.CommutingSylvester([[[2]], [[3]]], {(1, 1): [[1]], (0, 0): [[4]]}, over=7)
        >>> op.solve([[6]]).tolist()
        [[2]]
    """

    _formula = "sum A_1^i1 ... A_n^in X D"
    _latex = r"\sum A_1^{i_1} \cdots A_n^{i_n} X D_{i_1 \ldots i_n}"

    def __init__(
        self,
        A: Matrices[Out],
        terms: Mapping[Any, MatrixLike[Out]],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        if not isinstance(terms, Mapping) or not terms:
            raise InputTypeError(f"terms is {shown(terms)}; give a dict from exponents to matrices")
        self._context = context = Context(over, dtype, A=A, terms=list(terms.values()))
        generators = context.matrices(A, "A")
        if generators[0].shape[0] != generators[0].shape[1]:
            raise InputError(
                f"the matrices of A have shape {generators[0].shape}; they must be square"
            )
        for (i, first), (j, second) in combinations(enumerate(generators), 2):
            if first @ second != second @ first:
                raise HypothesisError(f"A[{i}] and A[{j}] do not commute; use MatrixEquation")
        for key in terms:
            if not isinstance(key, tuple) or len(key) != len(generators):
                raise InputError(
                    f"terms has the key {shown(key)}; use tuples of {len(generators)} exponents"
                )
        exponents = [tuple(whole_number(e, "an exponent", 0) for e in key) for key in terms]
        self._define(generators, exponents, context.matrices(list(terms.values()), "terms"))

    def _define(
        self, A: Sequence[Dense], exponents: Sequence[Exponents], D: Sequence[Dense]
    ) -> None:
        self._parts = self._A, self._exponents, self._D = tuple(A), tuple(exponents), tuple(D)
        self._source, self._target = ((A[0].shape[0], size) for size in D[0].shape)

    @property
    def coefficients(self) -> dict[Exponents, Out]:
        """The terms; for an inverse, those of the G of equation (4.4)."""
        return dict(zip(self._exponents, map(self._context.out, self._D), strict=True))

    def _terms(self) -> Terms:
        monomials = [reduce(matmul, map(power_of, self._A, key)) for key in self._exponents]
        return tuple(zip(monomials, self._D, strict=True))

    def _invert(self) -> CommutingSylvester[Any] | None:
        ring, (p, q) = self._context.ring, self.shape
        ring.require_field("the inverse of a CommutingSylvester")
        if not p * q:
            return self._of(self._context, *self._parts)
        algebra = Algebra(self._A)
        elements = algebra.elements([L for L, _ in self._map.terms if L is not None])
        flat = ring.vstack([D.reshaped(1, q * q) for D in self._D])
        size = len(algebra.monomials)
        G = algebra.invert((flat.T @ elements).reshaped(q, q * size))
        if G is None:
            return None
        return self._of(
            self._context, self._A, algebra.monomials, [G[:, a::size] for a in range(size)]
        )

    def _decompose(self) -> Solver:
        if not self._context.ring.is_field or 0 in self._source + self._target:
            return KroneckerSolver(self._map)
        with suppress(LimitError):  # the algebra of a part may be small enough
            if self._source == self._target and self._inverse:
                return UndoingSolver(self._inverse._map, self._inverse_holds)
        return solver_by_parts(
            self._A, self._D, lambda A, D: self._of(self._context, A, self._exponents, D)
        )

    def _inverse_holds(self) -> bool:
        """The inverse undoes each v e_j^T, for vectors v whose chains under the sum of the A[i]
        span the space. Both maps commute with that sum, so it then undoes every X."""
        ring, q, inverse = self._context.ring, self.shape[1], self.inverse()._map
        form = Frobenius(sum(self._A[1:], self._A[0]))
        tests = (form.Q[:, [i]] @ ring.identity(q)[[j], :] for i in form.starts for j in range(q))
        return form.holds() and all(inverse(self._map(X)) == X for X in tests)
