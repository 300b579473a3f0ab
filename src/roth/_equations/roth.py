"""Roth's similarity theorem: is [[A, C], [0, D]] similar to diag(A, D)?"""

from __future__ import annotations

from functools import cached_property
from typing import Any, Generic

from .._api.context import Context
from .._api.display import latex_matrix
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, Out
from .._errors import InputError
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .._sets.arguments import are_sets, require_equal_counts, squares
from .closed_forms import closed_form
from .over_rings import difference_solver, sylvester_map
from .together import is_certificate, is_solution, solve_together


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

    @property
    def _shape(self) -> tuple[int, int]:
        return self._C.shape

    def _transform(self) -> Dense:
        Q = self._context.ring.identity(sum(self._shape))
        Q.paste(0, self._shape[0], -self._context.matrix(self.solution, "X", self._shape))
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


@result
class SetRothCheck(RothCheck[Out]):
    """Whether one similarity removes every C[i] from [[A[i], C[i]], [0, D[i]]]. Truthy for yes.

    Attributes:
        solution: For yes, an X with A[i] X - X D[i] = C[i] for all i; else None.
        certificate: For no, matrices Y[i] for which the sum of the Y[i] A[i] - D[i] Y[i] is 0, and
            that of the tr(Y[i] C[i]) is not; else None.
    """

    _A: Any  # here each is a tuple of matrices
    _D: Any
    _C: Any
    solution: Out | None
    certificate: Any

    @property
    def _shape(self) -> tuple[int, int]:
        return self._C[0].shape

    def _holds(self) -> bool:
        read, sets = self._context.matrix, (self._A, self._D, self._C)
        self._context.ring.require_field("Roth's question for sets")
        if not 0 < len(self._A) == len(self._D) == len(self._C):
            return False
        if self.solution is None:
            return is_certificate(*sets, [read(Y, "certificate") for Y in self.certificate or ()])
        if "transform" in vars(self) and read(self.transform, "Q") != self._transform():
            return False
        return self.certificate is None and is_solution(
            *sets, read(self.solution, "X", self._shape)
        )

    def _summary(self) -> str:
        m, n = self._shape
        verdict = "removable" if self else "not removable"
        return f"the {len(self._C)} matrices C ({m} x {n}) are {verdict} together"

    def _latex(self) -> str:
        if self:
            return rf"A_i X - X D_i = C_i, \quad X = {latex_matrix(self.solution)}"
        return r"\nexists X: A_i X - X D_i = C_i"


def _check_sets(context: Context, A: Any, D: Any, C: Any) -> SetRothCheck[Any]:
    a, d = squares(context, "roth_check", A=A, D=D)
    shape = a[0].shape[0], d[0].shape[0]
    c = tuple(context.matrix(M, f"C[{i}]", shape) for i, M in enumerate(C))
    require_equal_counts(A=a, C=c)
    if isinstance(found := solve_together(a, d, c), Dense):
        return SetRothCheck(context, a, d, c, context.frozen(found), None)
    return SetRothCheck(context, a, d, c, None, tuple(map(context.frozen, found)))


def answer(context: Context, A: Dense, D: Dense, C: Dense, X: Dense | Refutation) -> RothCheck[Any]:
    if isinstance(X, Refutation):
        return RothCheck(context, A, D, C, None, context.over_fractions().frozen(X.Y))
    return RothCheck(context, A, D, C, context.frozen(X), None)


def roth_check(
    A: MatrixLike[Out] | Matrices[Out],
    D: MatrixLike[Out] | Matrices[Out],
    C: MatrixLike[Out] | Matrices[Out],
    *,
    method: str | None = None,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> RothCheck[Out]:
    """Decide whether [[A, C], [0, D]] is similar to diag(A, D): whether A X - X D = C is solvable.

    Over a field this takes O(m^3 + n^3) operations, whatever the structure. For three sets of k
    matrices over a field, one X must serve all, and the result is a `SetRothCheck`.

    Args:
        A: Shape (m, m), or a list of k such matrices.
        D: Shape (n, n), or a list of k such matrices.
        C: Shape (m, n), or a list of k such matrices.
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
        LimitError: If over a ring that is no field, or for sets, there are too many unknowns.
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
    if are_sets(A=A, D=D, C=C):
        if method is not None:
            raise InputError("the closed forms are for single matrices; for sets, leave method out")
        return _check_sets(context, A, D, C)
    a, d = context.square(A, "A"), context.square(D, "D")
    c = context.matrix(C, "C", (a.shape[0], d.shape[0]))
    X = None if method is None else closed_form(method, a, d, c)
    return answer(context, a, d, c, difference_solver(a, d).solve(c) if X is None else X)
