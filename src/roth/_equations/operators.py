"""The interface that all the equation classes share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, Self, TypeVar, overload

from .._api.context import Context
from .._api.domains import Domain
from .._api.pickling import State, from_state, to_state
from .._api.types import MatrixLike, Out, Own
from .._errors import HypothesisError, InputError, SingularError
from .._kernels.calls.handle import Handle
from .._linalg.elimination import raise_inconsistent
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .solver import LinearMap, Solver, Terms, UndoingSolver
from .spaces import SolutionSpace, free_rank


class LinearOperator(ABC, Generic[Out]):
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

    def __getstate__(self) -> State:
        return to_state(self._context, self._parts)

    def __setstate__(self, state: State) -> None:
        self._context, *parts = from_state(state)
        self._define(*parts)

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
        return self._context.domain

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of X."""
        return self._source

    @overload
    def __call__(self, X: Own) -> Own: ...
    @overload
    def __call__(self, X: MatrixLike) -> Out: ...
    def __call__(self, X: MatrixLike | Handle) -> Any:
        context = self._context.including(X=X)
        return context.out(self._apply(context.matrix(X, "X", self.shape)))

    def _apply(self, X: Dense) -> Dense:
        return self._map(X)

    def _particular(self, C: Any) -> tuple[Context, Dense, Dense]:
        context = self._context.including(C=C)
        c = context.matrix(C, "C", self._target)
        X = self._solver.solve(c)
        if isinstance(X, Refutation):
            raise_inconsistent(context, f"{self._formula} = C", X)
        return context, c, X

    @overload
    def solve(self, C: Own) -> Own: ...
    @overload
    def solve(self, C: MatrixLike) -> Out: ...
    def solve(self, C: MatrixLike | Handle) -> Any:
        """One X with op(X) = C.

        Args:
            C: Of the shape of op(X).

        Returns:
            A matrix of shape `op.shape`.

        Raises:
            InconsistentError: If there is none, with a certificate.
            InputError: If an argument does not fit the others or the domain.

        Examples:
            >>> roth.Sylvester([[1]], [[2]], over=7).solve([[6]]).tolist()
            [[2]]
        """
        context, _, X = self._particular(C)
        return context.out(X)

    @overload
    def solutions(self, C: Own) -> SolutionSpace[Own]: ...
    @overload
    def solutions(self, C: MatrixLike) -> SolutionSpace[Out]: ...
    def solutions(self, C: MatrixLike | Handle) -> SolutionSpace[Any]:
        """All X with op(X) = C.

        Args:
            C: Of the shape of op(X).

        Returns:
            One solution, and the kernel.

        Raises:
            InconsistentError: If there is none, with a certificate.
            InputError: If an argument does not fit the others or the domain.

        Examples:
            >>> roth.Sylvester([[1]], [[6]], over=7).solutions([[0]]).count
            7
        """
        return self._space(*self._particular(C))

    def _space(self, context: Context, C: Dense, X: Dense) -> SolutionSpace[Any]:
        return SolutionSpace(context, self, C, context.frozen(X), self._solver.size)

    @property
    def is_unique(self) -> bool:
        """Whether op(X) = C has at most one solution, whatever C is."""
        return self._solver.size == 0

    @property
    def nullity(self) -> int:
        """The dimension of the kernel. Over Zmod a kernel has none, and this raises."""
        return free_rank(self._context, self._solver.size, "nullity")

    def matrix(self) -> Out:
        """The Kronecker matrix K, with K col(X) = col(op(X)), where col stacks the columns.

        Returns:
            A row for each entry of op(X), and a column for each of X.

        Raises:
            LimitError: Past the size limit of Kronecker systems.

        Examples:
            >>> roth.Sylvester([[1, 2], [3, 4]], [[1]], over=7).matrix().tolist()
            [[2, 2], [3, 5]]
        """
        return self._context.out(self._map.kronecker())


_Inverse = TypeVar("_Inverse", bound=LinearOperator[Any])


class InvertibleOperator(LinearOperator[Out], Generic[_Inverse, Out]):
    """An operator whose inverse, if it has one, is an operator of Wimmer's paper again."""

    _undoes: InvertibleOperator[Any, Any] | None = (
        None  # the operator that this one was made to invert
    )

    @abstractmethod
    def _invert(self) -> InvertibleOperator[Any, Any] | None: ...

    @cached_property
    def _inverse(self) -> Any:
        inverse = self._invert()
        if inverse is not None:
            inverse._undoes = self
        return inverse

    def _require_square(self, what: str) -> None:
        if self._source != self._target:
            raise InputError(f"{what} needs X and op(X) to have one shape; use square matrices D")

    def inverse(self) -> _Inverse:
        """The inverse operator, whose `coefficients` are the explicit solution in Wimmer's paper.

        For `Sylvester`, `Stein` and `Bivariate` it is the `Bivariate` of the polynomial g of
        Theorem 1.2. For `PolynomialSylvester` it has the matrices G_k of Theorem 2.3, and for
        `CommutingSylvester` those of equation (4.4).

        Returns:
            An operator.

        Raises:
            SingularError: If op(X) = C is not solvable for every C.

        Examples:
            >>> roth.Sylvester([[1]], [[2]], over=7).inverse()([[6]]).tolist()
            [[2]]
        """
        self._require_square("an inverse")
        if self._inverse is None:
            raise SingularError(f"{self!r} has no inverse; solve and solutions need none")
        return self._inverse

    # An inverse has terms of high degree. The operator that it undoes does the same work faster.

    def _apply(self, X: Dense) -> Dense:
        image = self._undoes._solver.solve(X) if self._undoes else self._map(X)
        assert isinstance(image, Dense)
        return image

    @cached_property
    def _solver(self) -> Solver:
        if self._undoes is None:
            return self._decompose()
        solver = self._undoes._solver
        return UndoingSolver(self._undoes._map, lambda: solver.holds() and not solver.size)

    def _bounded_side(self, C: Any) -> Dense:
        self._context.ring.require_field("rank_bound")
        self._require_square("rank_bound")
        if not self.is_unique:
            raise HypothesisError(
                "the rank bound needs an invertible operator, and this is singular"
            )
        return self._context.including(C=C).matrix(C, "C", self._target)
