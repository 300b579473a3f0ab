"""Roth's equivalence theorem: is [[A, C], [0, B]] equivalent to diag(A, B)?"""

from __future__ import annotations

from .._api.context import Context
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, MatrixLike
from .._arithmetic.scalars import Array
from .._linalg.systems import FieldSystem, Refutation
from .._rings.base import Matrix
from .._structured.matrices import upper_block


@result
class RothEquivalence(Result):
    """Whether A X - Y B = C has a solution. It is truthy for yes.

    Attributes:
        solution: For yes, the pair (X, Y); else None.
        certificate: For no, a Z with Z A = 0, B Z = 0 and tr(Z C) != 0; else None.
    """

    _A: Matrix
    _B: Matrix
    _C: Matrix
    solution: tuple[Array, Array] | None
    certificate: Array | None

    def __bool__(self) -> bool:
        return self.solution is not None

    def _pair(self) -> tuple[Matrix, Matrix]:
        X, Y = self.solution or (None, None)
        (m, n), read = self._C.shape, self._context.matrix
        return read(X, "X", (self._A.shape[1], n)), read(Y, "Y", (m, self._B.shape[0]))

    @property
    def transforms(self) -> tuple[Array, Array] | None:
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
        Z = self._context.matrix(self.certificate, "certificate", (C.shape[1], C.shape[0]))
        return (Z @ A).is_zero() and (B @ Z).is_zero() and not Z.trace_with(C).is_zero()

    def _summary(self) -> str:
        return "A X - Y B = C has " + ("a solution" if self else "no solution")

    def _latex(self) -> str:
        return rf"\{'exists' if self else 'nexists'} X, Y: A X - Y B = C"


def roth_equivalence(
    A: MatrixLike,
    B: MatrixLike,
    C: MatrixLike,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> RothEquivalence:
    """Solve A X - Y B = C over a field, or prove that it has no solution.

    Args:
        A: Shape (m, k).
        B: Shape (l, n).
        C: Shape (m, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The answer, with X and Y or with a certificate.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> bool(roth.roth_equivalence([[1], [0]], [[0, 1]], [[1, 1], [0, 1]], over=2))
        True
        >>> no = roth.roth_equivalence([[1], [0]], [[0, 1]], [[0, 0], [1, 0]], over=2)
        >>> no.certificate.tolist()
        [[0, 1], [0, 0]]
    """
    context = Context(over, dtype, A=A, B=B, C=C)
    context.ring.require_field("roth_equivalence")
    a, b = context.matrix(A, "A"), context.matrix(B, "B")
    c = context.matrix(C, "C", (a.shape[0], b.shape[1]))
    N = a.left_null_space()  # N A = 0, so N Y B = -N C
    T = FieldSystem(b.T).solve(-(N @ c).T)
    if isinstance(T, Refutation):
        return RothEquivalence(context, a, b, c, None, context.frozen(T.Y.T @ N))
    Y = N.solve_consistent(T.T)
    X = a.solve_consistent(c + Y @ b)
    return RothEquivalence(context, a, b, c, (context.frozen(X), context.frozen(Y)), None)
