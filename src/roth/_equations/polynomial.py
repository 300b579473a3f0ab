"""Wimmer's "Explicit Solutions of the Matrix Equation sum A^i X D_i = C", section 2."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, overload

from .._api.context import Context
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, Out, Own, VectorLike
from .._errors import HypothesisError
from .._forms.chains import invariant_span
from .._forms.frobenius import characteristic_polynomial
from .._kernels.calls.handle import Handle
from .._rings.base import Dense
from .._structured.companions import companion_sum, shifts
from . import realization as realizations
from .auxiliary import completes, find_row
from .kronecker import KroneckerSolver
from .operators import InvertibleOperator
from .pencils import PencilSolver
from .solver import Solver, Terms


def power_terms(A: Dense, D: Sequence[Dense]) -> Terms:
    A.ring.check_shape(len(D) * A.shape[0], A.shape[0])
    A.ring.check_steps(A, len(D), A.shape[0] ** 2)
    powers: list[Dense | None] = [None]
    while len(powers) < len(D):
        powers.append(A if powers[-1] is None else powers[-1] @ A)
    return tuple(zip(powers, D, strict=True))


def pencil_solver(A: Dense, D: Sequence[Dense]) -> Solver:
    """The pencil grows with the degree, so first lower that as far as it goes."""
    ring, m = A.ring, A.shape[0]
    if len(D) > m > 0:
        D = shifts(characteristic_polynomial(A), ring.identity(m)[:1, :], len(D)).T.combinations(D)
    degree = max((i for i, coefficient in enumerate(D) if not coefficient.is_zero()), default=0)
    return PencilSolver(A, D[: degree + 1])


def first_companion_and_unit(A: Dense) -> tuple[Dense, Dense]:
    """Wimmer's F_a and e."""
    F = companion_sum(A.ring, [characteristic_polynomial(A)])
    return F, A.ring.identity(A.shape[0])[:, :1] if A.shape[0] else A.ring.zeros(0, 1)


class PolynomialSylvester(InvertibleOperator["PolynomialSylvester[Out]", Out]):
    """X -> the sum of A^i X D[i], for A of shape (p, p) and D[i] of shape (q, r).

    Over a field it is solved at the size of deg(D) q, singular or not.

    Args:
        A: Shape (p, p).
        D: One or more matrices of shape (q, r).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> op = roth.PolynomialSylvester([[2]], [[[1]], [[0]], [[1]]], over=7)
        >>> op.solve([[3]]).tolist()
        [[2]]
    """

    _formula, _latex = "sum A^i X D_i", r"\sum_i A^i X D_i"

    def __init__(
        self,
        A: MatrixLike[Out],
        D: Matrices[Out],
        *,
        over: DomainLike | None = None,
        dtype: DTypeLike | None = None,
    ) -> None:
        self._context = context = Context(over, dtype, A=A, D=D)
        self._define(context.square(A, "A"), context.matrices(D, "D"))

    def _define(self, A: Dense, D: Sequence[Dense]) -> None:
        self._parts = self._A, self._D = A, tuple(D)
        self._source, self._target = ((A.shape[0], size) for size in D[0].shape)

    def _terms(self) -> Terms:
        return power_terms(self._A, self._D)

    def _decompose(self) -> Solver:
        field = self._A.ring.is_field
        return pencil_solver(self._A, self._D) if field else KroneckerSolver(self._map)

    @property
    def coefficients(self) -> tuple[Out, ...]:
        """The matrices D[i]; for an inverse, the G_k of Theorem 2.3."""
        return tuple(map(self._context.out, self._D))

    def _invert(self) -> PolynomialSylvester[Any] | None:
        """Row j of every G_k at once solves the small auxiliary equation for v = e_j."""
        ring, (p, q) = self._A.ring, self.shape
        F, e = first_companion_and_unit(self._A)
        solver, units = self._of(self._context, F, self._D)._solver, ring.identity(q)
        rows = [ring.zeros(0, q)]
        for j in range(q):
            Z = solver.solve(e @ units[j : j + 1, :])
            if not isinstance(Z, Dense):
                return None
            rows.append(Z)
        stacked = ring.vstack(rows)
        G = [stacked[k::p, :] for k in range(p)] or [ring.zeros(q, q)]
        return self._of(self._context, self._A, G)

    @overload
    def auxiliary_equation(self, v: Own) -> tuple[PolynomialSylvester[Any], Own]: ...
    @overload
    def auxiliary_equation(
        self, v: MatrixLike | VectorLike | None = ...
    ) -> tuple[PolynomialSylvester[Any], Out]: ...
    def auxiliary_equation(
        self, v: MatrixLike | VectorLike | Handle | None = None
    ) -> tuple[PolynomialSylvester[Any], Any]:
        """An operator and a right-hand side that are consistent exactly when self is invertible.

        Without `v` this is equation (2.10) of Theorem 2.4, in F_a (x) I, whose solution is the
        stack of the G_k. With a row `v` it is the smaller (2.12) of Theorem 2.5, in F_a.

        Args:
            v: None, or shape (q,).

        Returns:
            The operator, and its right-hand side.

        Raises:
            HypothesisError: If D(z) with v below it loses rank at some z.
            InputError: If an argument does not fit the others or the domain, or that is no field.

        Examples:
            >>> op, C = roth.PolynomialSylvester([[2]], [[[1]], [[1]]], over=7).auxiliary_equation()
            >>> op.solve(C).tolist()
            [[5]]
        """
        context, q = self._context.including(v=v), self.shape[1]
        ring, (F, e) = context.ring, first_companion_and_unit(self._A)
        self._require_square("the auxiliary equation")
        if v is None:
            identity = ring.identity(q)
            return self._of(context, F.kron(identity), self._D), context.out(e.kron(identity))
        ring.require_field("Theorem 2.5")
        row = context.columns(context.array(v, "v").reshape(-1), "v", q)[0].T
        if not completes(self._D, row):
            raise HypothesisError(
                "Theorem 2.5 needs D(z) with v below it to have full rank at every z"
            )
        return self._of(context, F, self._D), context.out(e @ row)

    def auxiliary_row(self) -> Out | None:
        """A `v` for `auxiliary_equation`: D(z) with v below it has full rank at every z.

        Returns:
            Shape (q,), or None if the field has none. Over a small finite field that may only mean
            that it is too small.

        Raises:
            InputError: If the D[i] are not square, or the domain is no field.
            LimitError: If a small field has none among 300 random rows, and too many to try all.

        Examples:
            >>> op = roth.PolynomialSylvester([[3]], [[[1, 0], [0, 2]], np.eye(2)], over=7)
            >>> op.auxiliary_row().tolist()
            [1, 1]
        """
        self._context.ring.require_field("Theorem 2.5")
        self._require_square("the auxiliary equation")
        v = find_row(self._D)
        return None if v is None else self._context.out(v, vector=True)

    def rank_bound(self, C: MatrixLike) -> int:
        """Theorem 2.6: a bound on the rank of the solution of op(X) = C, for an invertible op.

        Args:
            C: Shape (p, q).

        Returns:
            A number that the rank does not exceed.

        Raises:
            HypothesisError: If the operator is singular.
            InputError: If an argument does not fit the others or the domain.

        Examples:
            >>> roth.PolynomialSylvester([[2]], [[[1]], [[1]]], over=7).rank_bound([[1]])
            1
        """
        c = self._bounded_side(C)
        images = c.ring.vstack([c @ G for G in self.inverse()._D])
        return min(invariant_span(self._A, c).shape[1], images.rank())

    def realization(self) -> realizations.Realization[Out]:
        """Matrices with D(x)^-1 = K (x I - F)^-1 M + S (I - N x)^-1 T, over a field.

        Returns:
            The six matrices.

        Raises:
            SingularError: If det D(x) is 0.

        Examples:
            >>> roth.PolynomialSylvester([[2]], [[[1]], [[1]]], over=7).realization().F.tolist()
            [[6]]
        """
        self._context.ring.require_field("realization")
        self._require_square("a realization")
        return realizations.Realization(*map(self._context.out, realizations.build(self._D)))

    @overload
    def solve_by_realization(
        self, C: Own, realization: Sequence[MatrixLike] | None = ...
    ) -> Own: ...
    @overload
    def solve_by_realization(
        self, C: MatrixLike, realization: Sequence[MatrixLike] | None = ...
    ) -> Out: ...
    def solve_by_realization(
        self, C: MatrixLike | Handle, realization: Sequence[MatrixLike] | None = None
    ) -> Any:
        """Theorem 3.3: X = X1 M + X2 T, where A X1 - X1 F = C K and X2 - A X2 N = C S.

        Args:
            C: Shape (p, q).
            realization: (K, F, M, S, N, T), of shapes that fit `Realization`'s formula. It is
                checked. The default is `self.realization()`.

        Returns:
            Shape (p, q).

        Raises:
            HypothesisError: If that does not realize D(x)^-1, or F shares an eigenvalue with A.
            InputError: If an argument does not fit the others or the domain, or that is no field.

        Examples:
            >>> op = roth.PolynomialSylvester([[2]], [[[1]], [[1]]], over=7)
            >>> op.solve_by_realization([[6]]).tolist()
            [[2]]
        """
        context = self._context.including(C=C, realization=realization)
        context.ring.require_field("solve_by_realization")
        self._require_square("a realization")
        c = context.matrix(C, "C", self._target)
        if realization is None:
            parts = realizations.build(self._D)
        else:
            parts = realizations.read(context, realization, self._D)
        return context.out(realizations.solution(self._A, c, parts))
