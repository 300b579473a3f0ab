"""The interface that all the equation classes share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

from .._api.context import Context
from .._api.domains import Domain
from .._errors import HypothesisError, InputError, SingularError
from .._linalg.elimination import refuse
from .._linalg.systems import Refutation
from .._rings.matrix import Array, Matrix
from .solver import LinearMap, Solver, Terms, UndoingSolver
from .spaces import SolutionSpace, free_rank


class LinearOperator(ABC):
    """A linear map of matrices, which is decomposed once and then serves many right-hand sides.

    Call it to apply it: `op(X)`.
    """

    _context: Context
    _parts: tuple[Any, ...]  # the arguments of `_define`
    _source: tuple[int, int]
    _target: tuple[int, int]
    _define: Callable[..., None]  # sets those three
    _formula: str  # the left-hand side, for messages
    _latex: str

    @classmethod
    def _of(cls, context: Context, *parts: Any) -> Self:
        """From arguments that are already converted."""
        self = object.__new__(cls)
        self._context = context
        self._define(*parts)
        return self

    @abstractmethod
    def _terms(self) -> Terms: ...

    @abstractmethod
    def _decompose(self) -> Solver: ...

    @cached_property
    def _solver(self) -> Solver:
        return self._decompose()

    @cached_property
    def _map(self) -> LinearMap:
        return LinearMap(self._context.ring, self._terms(), self._source, self._target)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._context, *self._parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._parts == other._parts

    def __hash__(self) -> int:
        return hash((self.domain, self.shape))

    def __repr__(self) -> str:
        m, n = self.shape
        return f"<{type(self).__name__} over {self.domain!r}: {self._formula}, for X {m} x {n}>"

    def _repr_latex_(self) -> str:
        return rf"$X \mapsto {self._latex}$"

    @property
    def domain(self) -> Domain:
        """The domain of the entries."""
        return self._context.ring.domain

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of X."""
        return self._source

    def __call__(self, X: Any) -> Array:
        context = self._context.including(X=X)
        return context.out(self._apply(context.matrix(X, "X", self.shape)))

    def _apply(self, X: Matrix) -> Matrix:
        return self._map(X)

    def _particular(self, C: Any) -> tuple[Context, Matrix, Matrix]:
        context = self._context.including(C=C)
        c = context.matrix(C, "C", self._target)
        X = self._solver.solve(c)
        if isinstance(X, Refutation):
            refuse(context, f"{self._formula} = C", X)
        return context, c, X

    def solve(self, C: Any) -> Array:
        """One X with op(X) = C.

        Raises:
            InconsistentError: If there is none, with a certificate.
        """
        context, _, X = self._particular(C)
        return context.out(X)

    def solutions(self, C: Any) -> SolutionSpace:
        """All X with op(X) = C.

        Raises:
            InconsistentError: If there is none, with a certificate.
        """
        return self._space(*self._particular(C))

    def _space(self, context: Context, C: Matrix, X: Matrix) -> SolutionSpace:
        return SolutionSpace(context, self, C, context.frozen(X), self._solver.size)

    @property
    def is_unique(self) -> bool:
        """Whether op(X) = C has at most one solution, whatever C is."""
        return self._solver.size == 0

    @property
    def nullity(self) -> int:
        """The dimension of the kernel. Over Zmod a kernel has none, and this raises."""
        return free_rank(self._context, self._solver.size, "nullity")

    def matrix(self) -> Array:
        """The Kronecker matrix K, with K col(X) = col(op(X)), where col stacks the columns.

        Raises:
            LimitError: Past the size limit of Kronecker systems.
        """
        return self._context.out(self._map.kronecker())


class InvertibleOperator(LinearOperator):
    """An operator whose inverse, if it has one, is an operator of Wimmer's paper again."""

    _undoes: InvertibleOperator | None = None  # the operator that this one was made to invert

    @abstractmethod
    def _invert(self) -> InvertibleOperator | None: ...

    @cached_property
    def _inverse(self) -> Any:
        inverse = self._invert()
        if inverse is not None:
            inverse._undoes = self
        return inverse

    def _require_square(self, what: str) -> None:
        if self._source != self._target:
            raise InputError(f"{what} needs X and op(X) to have one shape; use square matrices D")

    def inverse(self) -> Any:
        """The inverse operator, whose `coefficients` are the explicit solution in Wimmer's paper.

        For `Sylvester`, `Stein` and `Bivariate` it is the `Bivariate` of the polynomial g of
        Theorem 1.2. For `PolynomialSylvester` it has the matrices G_k of Theorem 2.3, and for
        `CommutingSylvester` those of equation (4.4).

        Raises:
            SingularError: If op(X) = C is not solvable for every C.
        """
        self._require_square("an inverse")
        if self._inverse is None:
            raise SingularError(f"{self!r} has no inverse; solve and solutions need none")
        return self._inverse

    # An inverse has terms of high degree. The operator that it undoes does the same work faster.

    def _apply(self, X: Matrix) -> Matrix:
        image = self._undoes._solver.solve(X) if self._undoes else self._map(X)
        assert isinstance(image, Matrix)
        return image

    @cached_property
    def _solver(self) -> Solver:
        if self._undoes is None:
            return self._decompose()
        solver = self._undoes._solver
        return UndoingSolver(self._undoes._map, lambda: solver.holds() and not solver.size)

    def _bounded_side(self, C: Any) -> Matrix:
        self._context.ring.require_field("rank_bound")
        self._require_square("rank_bound")
        if not self.is_unique:
            raise HypothesisError(
                "the rank bound needs an invertible operator, and this is singular"
            )
        return self._context.including(C=C).matrix(C, "C", self._target)
