"""One triangular form for any set of matrices, or the reason why there is none."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic

import numpy as np

from .._api.context import Context
from .._api.display import brief, latex_matrix, listed
from .._api.extension import splitting_context
from .._api.poly import Poly
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, Matrices, Out
from .._forms.frobenius import characteristic_polynomial, minimal_polynomial
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._sets.arguments import squares
from .._sets.flags import Obstacle, commuting_blocks
from ._commuting_form import CommutingForm, commuting_flag

NO_FIELD = "over no field, as the commutators generate an ideal that is not nilpotent"


@result
class Triangularization(Result, Generic[Out]):
    """Whether one S makes every matrix of a set upper triangular. It is truthy for yes.

    Attributes:
        transform: For yes, the invertible S; else None.
        matrices: For yes, S^-1 A S for each A; else None.
        certificate: For no, two matrices; else None. If no field has a form, their columns span
            invariant subspaces U < W, where the images of W under the commutators generate W
            modulo U. If only a larger field has one, see `factor`.
        factor: If only a larger field has a form: an irreducible factor, of degree 2 or more, of
            a characteristic polynomial; else None. The certificate is then an S that makes the
            matrices block triangular with blocks that commute, and the pattern of those blocks.
    """

    _A: tuple[Dense, ...]
    transform: Out | None
    matrices: tuple[Out, ...] | None
    certificate: tuple[Out, Out] | None
    factor: Poly | None

    def __bool__(self) -> bool:
        return self.transform is not None

    @property
    def needs_extension(self) -> bool:
        """Whether the answer is no over this field, and yes with `extend=True`."""
        return self.factor is not None

    @property
    def reason(self) -> str | None:
        """For no, why; else None."""
        if self.factor is not None:
            return (
                f"not over this field, which lacks the roots of {brief(self.factor)}; a larger "
                "one has a form, so pass extend=True"
            )
        return None if self else NO_FIELD

    def _is_block_form(self, S: Dense, pattern: Dense) -> bool:
        """The pattern has ones in the diagonal blocks."""
        n, inverse = self._A[0].shape[0], S.inverse() if S.shape == self._A[0].shape else None
        if inverse is None or pattern.shape != S.shape:
            return False
        inside = pattern.entries().astype(bool)
        block = inside.argmax(axis=1) if n else np.zeros(0)
        forms = [inverse @ A @ S for A in self._A]
        if (np.diff(block) < 0).any() or any(
            T.entries()[block[:, None] > block].any() for T in forms
        ):
            return False
        mask = S.ring.matrix((block[:, None] == block).astype(np.int64))
        parts = [T.entrywise(mask) for T in forms]
        return mask == pattern and all(
            P @ Q == Q @ P for k, P in enumerate(parts) for Q in parts[:k]
        )

    def _holds(self) -> bool:
        self._context.ring.require_field("a triangular form")
        if self.transform is not None and self.matrices is not None:
            form = CommutingForm(self._context, self._A, self.transform, self.matrices)
            return self.certificate is None and self.factor is None and form.verify()
        if self or self.matrices is not None or self.certificate is None or not self._A:
            return False
        first, second = (self._context.matrix(M, "certificate") for M in self.certificate)
        if (p := self.factor) is None:
            fits = first.shape[0] == second.shape[0] == self._A[0].shape[0]
            return fits and Obstacle(first.T, second.T).holds([A.T for A in self._A])
        return (
            p.degree > 1
            and p.is_irreducible()
            and any(not characteristic_polynomial(A) % p for A in self._A)
            and self._is_block_form(first, second)
        )

    def _summary(self) -> str:
        size = f"{len(self._A)} upper triangular forms, n = {self._A[0].shape[0]}: "
        return size + (self.reason or "yes")

    def _latex(self) -> str:
        if self.matrices is None:
            return r"\text{no upper triangular forms}"
        forms = listed(list(map(latex_matrix, self.matrices)), r", \quad ", r"\ldots")
        return f"S^{{-1}} A_i S = {forms}"


def triangular_form(
    context: Context, A: Sequence[Dense], extend: bool | None
) -> Triangularization[Any]:
    """With None for `extend`, a form over a larger field raises NotSplitError."""
    ring, A = context.ring, tuple(A)
    found = commuting_blocks([M.T for M in A])
    if isinstance(found, Obstacle):
        proof = context.frozen(found.lower.T), context.frozen(found.upper.T)
        return Triangularization(context, A, None, None, proof, None)
    S = ring.vstack([rows for rows, _ in found]).T
    wide = [M.T for rows, blocks in found if rows.shape[0] > 1 for M in blocks]
    polynomials = list(dict.fromkeys(map(minimal_polynomial, wide)))
    if extend is False and not ring.is_closed:
        factors = (p for f in polynomials for p, _ in f.factor() if p.degree > 1)
        if (factor := next(factors, None)) is not None:
            squares_of_ones = (np.ones((rows.shape[0],) * 2, np.int64) for rows, _ in found)
            pattern = ring.block_diagonal(list(map(ring.matrix, squares_of_ones)))
            proof = context.frozen(S), context.frozen(pattern)
            return Triangularization(context, A, None, None, proof, factor)
    inside, out = [S, *A, *wide], lambda M: M
    if polynomials:
        context, inside, out = splitting_context(context, inside, polynomials, bool(extend))
    S, A, wide = inside[0], tuple(inside[1 : len(A) + 1]), inside[len(A) + 1 :]
    flags = (commuting_flag(wide[k : k + len(A)]) for k in range(0, len(wide), len(A)))
    one = S.ring.identity(1)
    blocks = [next(flags) if rows.shape[0] > 1 else one for rows, _ in found if rows.shape[0]]
    inverse = inverse_of(S := S @ S.ring.block_diagonal(blocks) if wide else S)
    forms = tuple(context.frozen(out(inverse @ M @ S)) for M in A)
    return Triangularization(context, tuple(map(out, A)), context.frozen(out(S)), forms, None, None)


def triangularize(
    A: Matrices[Out],
    *,
    extend: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Triangularization[Out]:
    """One S that makes all the matrices upper triangular, or a proof that there is none.

    A no tells "not over this field" (`needs_extension`) from "over no field".

    Args:
        A: One or more matrices of shape (n, n).
        extend: Work in the splitting field, if a form exists there; the result's `domain` names it.
        over: A field, such as 7, 256 or `roth.QQbar`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The answer, with S and the forms, or with a certificate.

    Raises:
        LimitError: If the splitting field is too large.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> found = roth.pairs.triangularize([[[1, 0], [1, 2]], [[0, 0], [3, 0]]], over=7)
        >>> [M.tolist() for M in found.matrices]
        [[[2, 1], [0, 1]], [[0, 3], [0, 0]]]
        >>> roth.pairs.triangularize([[[0, 1], [0, 0]], [[0, 0], [1, 0]]], over=7).reason
        'over no field, as the commutators generate an ideal that is not nilpotent'
    """
    context = Context(over, dtype, A=A)
    return triangular_form(context, squares(context, "a triangular form", A=A)[0], bool(extend))
