"""The simultaneous forms, as results that can be rechecked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic

import numpy as np

from .._api.context import Context
from .._api.display import latex_matrix
from .._api.extension import splitting_context
from .._api.result import Result, is_transform, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._errors import HypothesisError, InputError
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._sets.flags import Obstacle, commuting_blocks
from .._structured.companions import companion_polynomial
from ._reduction import KINDS, No, read_pair, to_companions
from ._triangular import CompanionPair
from ._triangularize import NO_FIELD, triangular_form

_COMPANION_FORMS = {f"companion {a} {b}": (a, b) for a, b in KINDS}
_TRIANGULAR_FORMS = ("upper triangular", "complementary triangular")


@result
class PairForm(Result, Generic[Out]):
    """Whether one similarity takes A and Z to a form. It is truthy for yes.

    Attributes:
        transform: For yes, the matrix S; else None.
        matrices: For yes, (S^-1 A S, S^-1 Z S); else None.
        reason: For no, which condition of the theorem fails; else None.
    """

    _A: Dense
    _Z: Dense
    _form: str
    _diagonals: Dense | None  # those that were prescribed, as two rows
    transform: Out | None
    matrices: tuple[Out, Out] | None
    reason: str | None

    def __bool__(self) -> bool:
        return self.transform is not None

    @property
    def pair(self) -> tuple[Out, Out]:
        """A and Z over `domain`, which after `extend=True` may be a larger field than theirs."""
        return self._context.out(self._A), self._context.out(self._Z)

    def _has_form(self, A: Dense, Z: Dense) -> bool:
        if self._form in _COMPANION_FORMS:
            return all(map(companion_polynomial, (A, Z), _COMPANION_FORMS[self._form]))
        a, z = A.entries(), (Z if self._form == "upper triangular" else Z.T).entries()
        return not (np.tril(a, -1).any() or np.tril(z, -1).any()) and (
            self._diagonals is None
            or self._diagonals.entries().tolist() == [a.diagonal().tolist(), z.diagonal().tolist()]
        )

    def _obstacle(self) -> Dense | No | None:
        """Found again. Saved results hold its reason, so the wording of those must stay."""
        if self._form in _COMPANION_FORMS:
            return to_companions(self._A, self._Z, _COMPANION_FORMS[self._form])
        upper = self._form == "upper triangular"
        if upper and self.reason == NO_FIELD:
            found = commuting_blocks([self._A, self._Z])
            is_proved = isinstance(found, Obstacle) and found.holds([self._A, self._Z])
            return No(NO_FIELD) if is_proved else None
        pair = CompanionPair(self._A, self._Z)
        if self._diagonals is None:
            return pair.obstacle(upper)
        return pair.transform(upper, tuple(self._diagonals.entries().tolist()))

    def _holds(self) -> bool:
        self._A.ring.require_field("a form of a pair")
        if self._form not in (*_COMPANION_FORMS, *_TRIANGULAR_FORMS) or (
            self._diagonals is not None
            and (self._diagonals.shape[0] != 2 or self._form in _COMPANION_FORMS)
        ):
            return False
        if self.transform is None or self.matrices is None:
            return not self and not self.matrices and self._obstacle() == No(str(self.reason))
        if self.reason is not None:
            return False
        S, A, Z = (self._context.matrix(M, "a matrix") for M in (self.transform, *self.matrices))
        return is_transform(self._A, S, A) and is_transform(self._Z, S, Z) and self._has_form(A, Z)

    def _summary(self) -> str:
        return f"{self._form}, m = {self._A.shape[0]}: " + ("yes" if self else f"no, {self.reason}")

    def _latex(self) -> str:
        if self.matrices is None:
            return rf"\text{{no {self._form} forms}}"
        A, Z = map(latex_matrix, self.matrices)
        return rf"S^{{-1}} A S = {A}, \quad S^{{-1}} Z S = {Z}"


def _answer(
    context: Context, A: Dense, Z: Dense, form: str, diagonals: Dense | None, S: Dense | No
) -> PairForm[Any]:
    if isinstance(S, No):
        return PairForm(context, A, Z, form, diagonals, None, None, S.reason)
    inverse = inverse_of(S)
    matrices = context.frozen(inverse @ A @ S), context.frozen(inverse @ Z @ S)
    return PairForm(context, A, Z, form, diagonals, context.frozen(S), matrices, None)


def companion_forms(
    A: MatrixLike[Out],
    Z: MatrixLike[Out],
    kinds: Sequence[int] = (1, 3),
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> PairForm[Out]:
    """Theorem 1.4: one S that makes A and Z companion matrices of two kinds, or why there is none.

    For kinds (1, 3) it exists when I - A Z = b c^T with b cyclic for A, and for (1, 1) when A - Z
    is such a product. It answers for every pair.

    Args:
        A: Shape (m, m).
        Z: Shape (m, m).
        kinds: (1, 3), (1, 1), their transposes (2, 4) and (2, 2), or the mirror image of one.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The answer, with S or with the reason.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> found = roth.pairs.companion_forms([[1, 0], [0, 2]], [[2, 1], [1, 3]], (1, 1), over=7)
        >>> [M.tolist() for M in found.matrices]
        [[[0, 1], [5, 3]], [[0, 1], [2, 5]]]
    """
    context, a, z = read_pair(A, Z, over, dtype, "companion_forms")
    if not isinstance(kinds, tuple | list) or tuple(kinds) not in KINDS:
        raise InputError(f"kinds is {kinds!r}; use one of {', '.join(map(str, KINDS))}")
    first, second = KINDS[KINDS.index(tuple(kinds))]
    return _answer(
        context, a, z, f"companion {first} {second}", None, to_companions(a, z, (first, second))
    )


def _as_any_set(context: Context, A: Dense, Z: Dense, extend: bool) -> PairForm[Any]:
    found = triangular_form(context, [A, Z], extend or None)
    A, Z = found._A
    matrices: Any = found.matrices
    answer = found.transform, matrices, found.reason
    return PairForm(found._context, A, Z, "upper triangular", None, *answer)


def _triangular(
    context: Context, A: Dense, Z: Dense, form: str, diagonals: Any, extend: bool
) -> PairForm[Any]:
    upper = form == "upper triangular"
    try:
        pair = CompanionPair(A, Z)
    except HypothesisError:
        if upper and diagonals is None:
            return _as_any_set(context, A, Z, extend)
        raise
    splits = A.ring.is_closed or all(p.degree == 1 for side in pair.factors for p in side)
    if (diagonals is None or not splits) and (obstacle := pair.obstacle(upper)):
        return _answer(context, A, Z, form, None, obstacle)
    if diagonals is None or (extend and not splits):
        context, (A, Z), out = splitting_context(context, [A, Z], [pair.f, pair.g], extend)
        pair = pair if A.ring is pair.ring else CompanionPair(A, Z)
    if diagonals is None:
        S = pair.transform(upper, pair.choose_diagonals(upper))
        assert not isinstance(S, No)
        return _answer(context, out(A), out(Z), form, None, out(S))
    given = context.including(diagonals=diagonals).matrix(diagonals, "diagonals", (2, pair.m))
    return _answer(
        context, A, Z, form, given, pair.transform(upper, tuple(given.entries().tolist()))
    )


def complementary_triangular(
    A: MatrixLike[Out],
    Z: MatrixLike[Out],
    diagonals: MatrixLike | None = None,
    *,
    extend: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> PairForm[Out]:
    """Theorems 1.1 and 1.2: one S that makes A upper and Z lower triangular, or why there is none.

    For first and third companions it exists when the eigenvalues can be ordered with a_j z_k != 1
    for j < k, and for two first companions with a_j != z_k. Johnson's rule finds the order.

    Args:
        A: Shape (m, m).
        Z: Shape (m, m).
        diagonals: The diagonals that A and Z are to have, of shape (2, m).
        extend: Work in the splitting field; the result's `domain` names it.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The answer, with S or with the reason.

    Raises:
        HypothesisError: If the pair does not reduce to companions, where the theorems are silent.
        NotSplitError: If the form exists only over a larger field; then give `extend=True`.
        LimitError: If it exists, and the splitting field is too large.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> A, Z = roth.companion("x^2 - 1", 1, over=7), roth.companion("x^2", 3, over=7)
        >>> found = roth.pairs.complementary_triangular(A, Z, ([6, 1], [0, 0]), over=7)
        >>> [M.tolist() for M in found.matrices]
        [[[6, 6], [0, 1]], [[0, 0], [6, 0]]]
    """
    context, a, z = read_pair(A, Z, over, dtype, "complementary_triangular")
    return _triangular(context, a, z, "complementary triangular", diagonals, extend)


def upper_triangular(
    A: MatrixLike[Out],
    Z: MatrixLike[Out],
    diagonals: MatrixLike | None = None,
    *,
    extend: bool = False,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> PairForm[Out]:
    """Theorem 1.3: one S that makes A and Z upper triangular, or why there is none.

    For first and third companions it exists when the eigenvalues can be ordered with a_k z_k = 1
    for k < m, and for two first companions with a_k = z_k. Any other pair goes to `triangularize`.

    Args:
        A: Shape (m, m).
        Z: Shape (m, m).
        diagonals: The diagonals that A and Z are to have, of shape (2, m).
        extend: Work in the splitting field; the result's `domain` names it.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The answer, with S or with the reason.

    Raises:
        HypothesisError: If diagonals are given for a pair that does not reduce to companions.
        NotSplitError: If the form exists only over a larger field; then give `extend=True`.
        LimitError: If it exists, and the splitting field is too large.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> A, Z = roth.companion("x^2 - 1", 1, over=7), roth.companion("x^2 - x", 1, over=7)
        >>> bool(roth.pairs.upper_triangular(A, Z, over=7))
        True
    """
    context, a, z = read_pair(A, Z, over, dtype, "upper_triangular")
    return _triangular(context, a, z, "upper triangular", diagonals, extend)
