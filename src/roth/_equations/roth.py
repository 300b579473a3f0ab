"""Roth's similarity theorem: is [[A, C], [0, D]] similar to diag(A, D)?"""

from __future__ import annotations

from functools import cached_property
from typing import Any, Generic

from .._api.context import Context
from .._api.display import latex_matrix
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .closed_forms import closed_form
from .over_rings import difference_solver, sylvester_map


@result
class RothCheck(Result, Generic[Out]):
    """Whether C can be removed from M = [[A, C], [0, D]] by a similarity. It is truthy for yes.

    Attributes:
        solution: For yes, an X with A X - X D = C; else None.
        certificate: For no, a Y with Y A = D Y and tr(Y C) != 0; else None. Over ZZ it is
            rational: Y A - D Y is integral, and tr(Y C) is not. Likewise over F[x].
    """

    _A: Dense
    _D: Dense
    _C: Dense
    solution: Out | None
    certificate: Out | None

    @property
    def removable(self) -> bool:
        """The answer."""
        return self.solution is not None

    def __bool__(self) -> bool:
        return self.removable

    def _transform(self) -> Dense:
        Q = self._A.ring.identity(sum(self._C.shape))
        Q.paste(0, self._C.shape[0], -self._context.matrix(self.solution, "X", self._C.shape))
        return Q

    @cached_property
    def transform(self) -> Out | None:
        """For yes, Q = [[I, -X], [0, I]], with M Q = Q diag(A, D); else None."""
        return self._context.frozen(self._transform()) if self else None

    def _holds(self) -> bool:
        context, operator = self._context, sylvester_map(self._A, -self._D)
        if self.solution is None:
            Y = context.over_fractions().matrix(self.certificate, "certificate")
            return operator.is_refuted(self._C, Y)
        if "transform" in vars(self) and context.matrix(self.transform, "Q") != self._transform():
            return False
        X = context.matrix(self.solution, "solution", self._C.shape)
        return self.certificate is None and operator(X) == self._C

    def _summary(self) -> str:
        m, n = self._C.shape
        return f"C ({m} x {n}) is " + ("removable" if self else "not removable")

    def _latex(self) -> str:
        M = r"\begin{pmatrix} A & C \\ 0 & D \end{pmatrix}"
        if self:
            return rf"{M} \sim A \oplus D, \quad X = {latex_matrix(self.solution)}"
        return rf"{M} \not\sim A \oplus D, \quad Y = {latex_matrix(self.certificate)}"


def answer(context: Context, A: Dense, D: Dense, C: Dense, X: Dense | Refutation) -> RothCheck[Any]:
    if isinstance(X, Refutation):
        return RothCheck(context, A, D, C, None, context.over_fractions().frozen(X.Y))
    return RothCheck(context, A, D, C, context.frozen(X), None)


def roth_check(
    A: MatrixLike[Out],
    D: MatrixLike[Out],
    C: MatrixLike[Out],
    *,
    method: str | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> RothCheck[Out]:
    """Decide whether [[A, C], [0, D]] is similar to diag(A, D): whether A X - X D = C is solvable.

    Over a field this takes O(m^3 + n^3) operations, whatever the structure.

    Args:
        A: Shape (m, m).
        D: Shape (n, n).
        C: Shape (m, n).
        method: None, or one of the closed forms in Hartwig's "Roth's Removal Rule Revisited",
            where M is the whole matrix:

            - "companion" (Corollary 2): A = L(f), and f(M) = 0.
            - "right_companion" (Theorem 1): D = L(f), and f(M) = 0.
            - "hypercompanion" (4.12, 4.13): A and D are hypercompanions of one p. The answer is
              yes exactly when the larger of their two powers of p kills M.
            - "semisimple" (6.9): M is semisimple.
            - "coprime" (section 6, Remark 5): the characteristic polynomials are coprime.
        over: The domain, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The answer, with X or with a certificate.

    Raises:
        HypothesisError: If the hypotheses of the chosen closed form do not hold.
        LimitError: If over a ring that is no field it needs too large a Kronecker system.
        InputError: If an argument does not fit the others or the domain.

    Examples:
        >>> yes = roth.roth_check([[1]], [[2]], [[3]], over=7)
        >>> bool(yes), yes.solution.tolist()
        (True, [[4]])
        >>> no = roth.roth_check([[2]], [[2]], [[3]], over=7)
        >>> bool(no), no.verify()
        (False, True)
    """
    context = Context(over, dtype, A=A, D=D, C=C)
    a, d = context.square(A, "A"), context.square(D, "D")
    c = context.matrix(C, "C", (a.shape[0], d.shape[0]))
    X = None if method is None else closed_form(method, a, d, c)
    return answer(context, a, d, c, difference_solver(a, d).solve(c) if X is None else X)
