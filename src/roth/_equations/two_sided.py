"""Equations sum f[i][k] A^i X B^k = C: Sylvester's, Stein's, and section 1 of Wimmer's paper."""

from __future__ import annotations

from typing import Any, Self

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._forms.chains import invariant_span
from .._rings.base import Dense
from .kronecker import KroneckerSolver
from .operators import InvertibleOperator
from .over_rings import difference_solver, stein_map, sylvester_map
from .polynomial import first_companion_and_unit, pencil_solver, power_terms
from .solver import Solver, Terms


class TwoSidedOperator(InvertibleOperator["Bivariate[Out]", Out]):
    """What `Sylvester`, `Stein` and `Bivariate` share."""

    def __init__(
        self,
        A: MatrixLike[Out],
        B: MatrixLike[Out],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._context = context = Context(over, dtype, A=A, B=B)
        self._define(context.square(A, "A"), context.square(B, "B"))

    def _define(self, A: Dense, B: Dense, *f: Dense) -> None:
        self._A, self._B, self._parts = A, B, (A, B, *f)
        self._source = self._target = A.shape[0], B.shape[0]

    def _auxiliary(self) -> tuple[Self, Dense]:
        (Fa, ea), (Fb, eb) = map(first_companion_and_unit, (self._A, self._B))
        return self._of(self._context, Fa, Fb.T, *self._parts[2:]), ea @ eb.T

    def auxiliary_equation(self) -> tuple[Self, Out]:
        """Equation (1.5): this operator at the companion matrices F_a and F_b^T, and e_1 e_1^T.

        It is consistent exactly when self is invertible, and then its solution holds the
        coefficients of the inverse's polynomial g (Theorems 1.1 and 1.3).

        Returns:
            The operator, and its right-hand side of shape (m, n).

        Examples:
            >>> op, C = roth.Sylvester([[1]], [[2]], over=7).auxiliary_equation()
            >>> op.solve(C).tolist()
            [[5]]
        """
        operator, right = self._auxiliary()
        return operator, self._context.out(right)

    def _invert(self) -> Bivariate[Any] | None:
        operator, right = self._auxiliary()
        g = operator._solver.solve(right)
        return Bivariate._of(self._context, self._A, self._B, g) if isinstance(g, Dense) else None

    def rank_bound(self, C: MatrixLike) -> int:
        """Theorem 1.4: a bound on the rank of the solution of op(X) = C, for an invertible op.

        Args:
            C: Shape (m, n).

        Returns:
            A number that the rank does not exceed.

        Raises:
            HypothesisError: If the operator is singular.
            InputError: If an argument does not fit the others or the domain.

        Examples:
            >>> roth.Stein([[2, 0], [0, 2]], [[3, 0], [0, 3]], over=7).rank_bound([[1, 1], [1, 1]])
            1
        """
        c = self._bounded_side(C)
        return min(invariant_span(self._A, c).shape[1], invariant_span(self._B.T, c.T).shape[1])


class Sylvester(TwoSidedOperator[Out]):
    """X -> A X + X B, for A of shape (m, m) and B of shape (n, n), over any domain.

    Over a field it is solved in O(m^3 + n^3) operations, singular or not.

    Args:
        A: Shape (m, m).
        B: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> op = roth.Sylvester([[0, 1], [0, 0]], [[0, 0], [0, 0]], over=5)
        >>> op.nullity
        2
        >>> op.solutions([[1, 2], [0, 0]]).count
        25
    """

    _formula = _latex = "A X + X B"

    def _terms(self) -> Terms:
        return sylvester_map(self._A, self._B).terms

    def _decompose(self) -> Solver:
        return difference_solver(self._A, -self._B)


class Stein(TwoSidedOperator[Out]):
    """X -> X - A X B, for A of shape (m, m) and B of shape (n, n), over any domain.

    Over a field it is solved in O(m^3 + n^3) operations, singular or not.

    Args:
        A: Shape (m, m).
        B: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> roth.Stein([[2]], [[3]], over=7).solve([[1]]).tolist()
        [[4]]
    """

    _formula = _latex = "X - A X B"

    def _terms(self) -> Terms:
        return stein_map(self._A, self._B).terms

    def _decompose(self) -> Solver:
        return difference_solver(self._A, self._B, stein=True)


class Bivariate(TwoSidedOperator[Out]):
    """X -> the sum of `f[i][k] A^i X B^k`, for A of shape (m, m) and B of shape (n, n).

    Short rows of f are continued by zeros.

    Args:
        f: The coefficients, of shape (degree in A + 1, degree in B + 1).
        A: Shape (m, m).
        B: Shape (n, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> op = roth.Bivariate([[0, 1], [1]], [[1, 1], [0, 1]], [[2]], over=5)
        >>> op.inverse().coefficients.tolist()
        [[1], [1]]
    """

    _formula, _latex = "sum f_ik A^i X B^k", r"\sum_{i, k} f_{ik} A^i X B^k"

    def __init__(
        self,
        f: MatrixLike[Out],
        A: MatrixLike[Out],
        B: MatrixLike[Out],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._context = context = Context(over, dtype, f=f, A=A, B=B)
        if isinstance(f, list | tuple) and all(isinstance(line, list | tuple) for line in f):
            f = [[*line] + [0] * (max(map(len, f)) - len(line)) for line in f]
        self._define(context.square(A, "A"), context.square(B, "B"), context.matrix(f, "f"))

    @property
    def coefficients(self) -> Out:
        """The matrix f; for an inverse, the polynomial g of Theorem 1.2."""
        return self._context.out(self._parts[2])

    def _right_factors(self) -> list[Dense]:
        B, f = self._B, self._parts[2]
        B.ring.check_shape(max(f.shape) * B.shape[0], B.shape[0])
        B.ring.check_steps(B, f.shape[1], B.shape[0] ** 2)
        powers = [B.ring.identity(B.shape[0])]
        while len(powers) < f.shape[1]:
            powers.append(powers[-1] @ B)
        return (f if min(f.shape) else B.ring.zeros(1, len(powers))).combinations(powers)

    def _terms(self) -> Terms:
        return power_terms(self._A, self._right_factors())

    def _decompose(self) -> Solver:
        field = self._A.ring.is_field
        return (
            pencil_solver(self._A, self._right_factors()) if field else KroneckerSolver(self._map)
        )
