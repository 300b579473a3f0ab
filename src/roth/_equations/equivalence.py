"""Roth's equivalence theorem: is [[A, C], [0, B]] equivalent to diag(A, B)?"""

from __future__ import annotations

from typing import Any, Generic

import numpy as np

from .._api.context import Context
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._linalg.elimination import inverse_of
from .._linalg.polynomial_systems import PolynomialSystem, remainders
from .._linalg.smith import smith
from .._linalg.systems import FieldSystem, Refutation
from .._polymat.poly_rings import PolyRing
from .._rings.base import Dense
from .._rings.integers import INTEGERS
from .._structured.matrices import upper_block


@result
class RothEquivalence(Result, Generic[Out]):
    """Whether A X - Y B = C has a solution. It is truthy for yes.

    Attributes:
        solution: For yes, the pair (X, Y); else None.
        certificate: For no, a Z with Z A = 0, B Z = 0 and tr(Z C) != 0; else None. Over ZZ and
            F[x] it has fractions: Z A and B Z have none, and tr(Z C) is one.
    """

    _A: Dense
    _B: Dense
    _C: Dense
    solution: tuple[Out, Out] | None
    certificate: Out | None

    def __bool__(self) -> bool:
        return self.solution is not None

    def _pair(self) -> tuple[Dense, Dense]:
        X, Y = self.solution or (None, None)
        (m, n), read = self._C.shape, self._context.matrix
        return read(X, "X", (self._A.shape[1], n)), read(Y, "Y", (m, self._B.shape[0]))

    @property
    def transforms(self) -> tuple[Out, Out] | None:
        """For yes, P = [[I, Y], [0, I]] and Q = [[I, -X], [0, I]]: P M Q = diag(A, B)."""
        if not self:
            return None
        (X, Y), identity = self._pair(), self._A.ring.identity
        P, Q = (upper_block(identity(M.shape[0]), M, identity(M.shape[1])) for M in (Y, -X))
        return self._context.out(P), self._context.out(Q)

    def _holds(self) -> bool:
        A, B, C = self._A, self._B, self._C
        if self:
            X, Y = self._pair()
            return self.certificate is None and A @ X - Y @ B == C
        read, ring = self._context.over_fractions().matrix, A.ring
        Z = read(self.certificate, "certificate", (C.shape[1], C.shape[0]))
        A, B, C = map(ring.to_fractions, (A, B, C))
        return ring.is_null(Z @ A) and ring.is_null(B @ Z) and not ring.is_null(Z.trace_with(C))

    def _summary(self) -> str:
        return "A X - Y B = C has " + ("a solution" if self else "no solution")

    def _latex(self) -> str:
        return rf"\{'exists' if self else 'nexists'} X, Y: A X - Y B = C"


def _undone(U: Dense, B: Dense) -> Dense:
    """U^-1 B, for a U that is invertible over its ring."""
    ring = U.ring
    if ring is not INTEGERS:
        return inverse_of(U) @ B
    return ring.matrix(ring.to_fractions(U).solve_consistent(ring.to_fractions(B)).entries())


def _refuted(Z: Dense, g: Any, c: Any) -> Refutation:
    """Z A and B Z are multiples of g, and tr(Z C) = c is not."""
    ring: Any = Z.ring
    if m := ring.order:
        return Refutation(Z.scaled(m // g % m))
    return Refutation(ring.divided(Z, g or c * ring.a_prime))


def _by_smith_forms(A: Dense, B: Dense, C: Dense) -> tuple[Dense, Dense] | Refutation:
    """With U A V = diag(s) and P B Q = diag(t), entry (i, j) of U C Q is some s_i x - y t_j.

    So gcd(s_i, t_j) must divide it. Y takes the least y that does, and then A X = C + Y B. Modulo m
    that is worked out in the integers, with m for 0.
    """
    ring = A.ring
    cover, zero = (INTEGERS, ring.order) if ring.order else (ring, ring.scalar(0))
    (left, U, V), (right, P, Q) = smith(A), smith(B)
    s, t = (
        [d or zero for d in [*side, *[0] * size][:size]]
        for side, size in zip((left, right), C.shape, strict=True)
    )
    rows = [i for i, d in enumerate(s) if cover.reciprocal(d) is None]
    target, y = (U[rows, :] @ C @ Q).entries(object), np.zeros((C.shape[0], B.shape[0]), object)
    for (k, j), c in np.ndenumerate(target):
        g = cover.gcd(s[i := rows[k]], t[j])
        if c % g if g else c:
            return _refuted(Q[:, j : j + 1] @ U[i : i + 1, :], g, c)
        if c and j < B.shape[0] and t[j]:
            period: Any = s[i] // g
            y[i, j] = -c // g * pow(t[j] // g, -1, period) % period if period else -c // g
    Y = _undone(U, ring.matrix(y) @ P)
    if isinstance(ring, PolyRing):
        return _of_low_degree(A, B, C, Y)
    rest, x = (U @ (C + Y @ B)).entries(object), np.zeros((A.shape[1], C.shape[1]), object)
    for i, d in enumerate(left):
        x[i] = rest[i] // d if d else 0
    return V @ ring.matrix(x), Y


def _of_low_degree(A: Dense, B: Any, C: Dense, Y: Dense) -> tuple[Dense, Dense]:
    """Y may change by rows that B kills, and by columns of A, which X makes up for."""
    Y = remainders(remainders(Y, B.ring.left_kernel(B)).T, A.T).T
    X = PolynomialSystem(A).try_solve(C + Y @ B)
    assert X is not None
    return X, Y


def roth_equivalence(
    A: MatrixLike[Out],
    B: MatrixLike[Out],
    C: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> RothEquivalence[Out]:
    """Solve A X - Y B = C, or prove that it has no solution.

    Over ZZ and Zmod it goes through the Smith forms of A and B, so X and Y need not be small. Over
    F[x] they are then reduced: if A has independent rows, Y has a lower degree than A.

    Args:
        A: Shape (m, k).
        B: Shape (l, n).
        C: Shape (m, n).
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The answer, with X and Y or with a certificate.

    Raises:
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> bool(roth.roth_equivalence([[1], [0]], [[0, 1]], [[1, 1], [0, 1]], over=2))
        True
        >>> no = roth.roth_equivalence([[1], [0]], [[0, 1]], [[0, 0], [1, 0]], over=2)
        >>> no.certificate.tolist()
        [[0, 1], [0, 0]]
    """
    context = Context(over, dtype, A=A, B=B, C=C)
    a, b = context.matrix(A, "A"), context.matrix(B, "B")
    c = context.matrix(C, "C", (a.shape[0], b.shape[1]))
    if not context.ring.is_field:
        found = _by_smith_forms(a, b, c)
        if isinstance(found, Refutation):
            return RothEquivalence(context, a, b, c, None, context.over_fractions().frozen(found.Y))
        return RothEquivalence(
            context, a, b, c, (context.frozen(found[0]), context.frozen(found[1])), None
        )
    N = a.left_null_space()  # N A = 0, so N Y B = -N C
    T = FieldSystem(b.T).solve(-(N @ c).T)
    if isinstance(T, Refutation):
        return RothEquivalence(context, a, b, c, None, context.frozen(T.Y.T @ N))
    Y = N.solve_consistent(T.T)
    X = a.solve_consistent(c + Y @ b)
    return RothEquivalence(context, a, b, c, (context.frozen(X), context.frozen(Y)), None)
