"""One triangular form for commuting matrices, as in section 4 of Wimmer's paper.

The kernel of a polynomial in one of them is invariant under all. A polynomial with half of the
roots of a minimal polynomial cuts the problem in two.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import prod
from typing import Generic

import numpy as np

from .._api.context import Context
from .._api.display import latex_matrix, listed
from .._api.extension import splitting_context
from .._api.result import Result, is_transform, result
from .._api.types import DomainLike, DTypeLike, Entry, Matrices, Out
from .._errors import HypothesisError, InputError
from .._forms.frobenius import minimal_polynomial
from .._forms.powers import value_at
from .._linalg.elimination import inverse_of
from .._rings.base import Dense


@result
class CommutingForm(Result, Generic[Out]):
    """One S that makes each of some commuting matrices upper triangular.

    Attributes:
        transform: The invertible matrix S.
        matrices: S^-1 A S, for each A.
    """

    _A: tuple[Dense, ...]
    transform: Out
    matrices: tuple[Out, ...]

    @property
    def eigenvalues(self) -> tuple[tuple[Entry, ...], ...]:
        """The joint eigenvalues: for each place on the diagonal, the entries of all the forms."""
        diagonals = (np.asarray(T).diagonal().tolist() for T in self.matrices)
        return tuple(tuple(map(self._context.scalar_out, x)) for x in zip(*diagonals, strict=True))

    def _holds(self) -> bool:
        self._context.ring.require_field("a triangular form")
        S, *forms = (self._context.matrix(M, "a matrix") for M in (self.transform, *self.matrices))
        return 0 < len(forms) == len(self._A) and all(
            is_transform(A, S, T) and not np.tril(T.entries(), -1).any()
            for A, T in zip(self._A, forms, strict=True)
        )

    def _summary(self) -> str:
        return f"{len(self._A)} upper triangular forms, n = {self._A[0].shape[0]}"

    def _latex(self) -> str:
        return "S^{-1} A_i S = " + listed(
            list(map(latex_matrix, self.matrices)), r", \quad ", r"\ldots"
        )


def commuting_flag(matrices: Sequence[Dense]) -> Dense:
    """For matrices whose eigenvalues are in the field."""
    ring, n = matrices[0].ring, matrices[0].shape[0]
    polynomials = ((A, minimal_polynomial(A)) for A in matrices if n > 1)
    A, f = next(((A, f) for A, f in polynomials if f.degree > 1), (None, None))
    if A is None or f is None:
        return ring.identity(n)
    steps = [p for p, e in f.factor() for _ in range(e)]
    R, pivots = value_at(prod(steps[: len(steps) // 2], start=f**0), A).rref()
    # The kernel has a unit vector in its free rows, so the pivots' unit vectors complete it.
    free, kernel = sorted(set(range(n)) - set(pivots)), R.null_space()
    inner = commuting_flag([M[free, :] @ kernel for M in matrices])
    outer = commuting_flag([R[: len(pivots), :] @ M[:, pivots] for M in matrices])
    return ring.hstack([kernel @ inner, ring.identity(n)[:, pivots] @ outer])


def commuting_triangular(
    A: Matrices[Out],
    *,
    extend: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> CommutingForm[Out]:
    """One S that makes commuting matrices upper triangular, and their joint eigenvalues.

    Args:
        A: One or more commuting matrices of shape (n, n).
        extend: Work in the splitting field; the result's `domain` names it.
        over: A field, such as 7, 256 or `roth.QQbar`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        S, the triangular forms, and the joint eigenvalues.

    Raises:
        HypothesisError: If two of the matrices do not commute.
        NotSplitError: If the eigenvalues are not all in the field; then give `extend=True`.
        LimitError: If the splitting field is too large.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> J = [[0, -1], [1, 0]]
        >>> roth.pairs.commuting_triangular([J, [[1, -2], [2, 1]]], over=roth.QQbar).eigenvalues
        ((i, 1 + 2i), (-i, 1 - 2i))
    """
    context = Context(over, dtype, A=A)
    context.ring.require_field("commuting_triangular")
    matrices = context.matrices(A, "A")
    if matrices[0].shape[0] != matrices[0].shape[1]:
        raise InputError(f"the matrices of A have shape {matrices[0].shape}; they must be square")
    for (i, first), (j, second) in combinations(enumerate(matrices), 2):
        if first @ second != second @ first:
            raise HypothesisError(f"A[{i}] and A[{j}] do not commute")
    context, inside, out = splitting_context(
        context, matrices, list(map(minimal_polynomial, matrices)), extend
    )
    inverse = inverse_of(S := commuting_flag(inside))
    forms = tuple(context.frozen(out(inverse @ M @ S)) for M in inside)
    return CommutingForm(context, tuple(map(out, inside)), context.frozen(out(S)), forms)
