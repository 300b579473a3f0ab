"""The public functions `submodule` and `acts_irreducibly`, and the proof of either answer."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property
from typing import Any, Generic, Literal, Self, overload

import numpy as np

from .._api.context import Context
from .._api.poly import Poly
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, VectorLike
from .._progress import working
from .._rings.base import Dense
from .._sets.recipes import Word
from .._sets.spinning import Action, Section, Span, closure
from .actions import ModuleLike, context_for, is_module, read_module, row_actions
from .norton import Norton, Simple
from .pieces import Piece

SEED = 1994  # Every call makes the same random choices, so its answer can be repeated.


@result
class ModuleResult(Result):
    """Its matrices stay packed until they are asked for, since int64 takes 64 times as much."""

    _A: tuple[Action, ...]

    @classmethod
    def _loaded(cls, context: Context, *parts: Any) -> Self:
        def held(part: Any) -> Any:
            return context.matrix(part, "a matrix") if hasattr(part, "ndim") else part

        return cls(context, parts[0], *map(held, parts[1:]))

    @property
    def dimension(self) -> int:
        """The size of the matrices."""
        return self._A[0].shape[0]

    def _holds(self) -> bool:
        return is_module(self._A, self._context.ring) and self._holds_for(row_actions(self._A))

    @abstractmethod
    def _holds_for(self, actions: list[Action]) -> bool:
        """For the transposes of the matrices, which act on rows."""

    def _latex(self) -> str:
        return rf"\text{{{self._summary()}}}"


@result
class Certified(ModuleResult, Generic[Out]):
    """What the results that may hold Norton's certificate share."""

    _word: Dense | None
    polynomial: Poly | None
    _vectors: Dense | None

    @staticmethod
    def _parts_of(found: Norton | None) -> tuple[Dense | None, Poly | None, Dense | None]:
        if found is None:
            return None, None, None
        vectors = found.vector.ring.vstack([found.vector, found.covector]).T
        return found.word.weights, found.prime, vectors

    @cached_property
    def word(self) -> Out | None:
        """The recipe of a polynomial T in the matrices. docs/modules.md says how to read it."""
        return None if self._word is None else self._context.frozen(self._word)

    @cached_property
    def vectors(self) -> Out | None:
        """Two columns: one that p(T) kills, and one that its transpose kills."""
        return None if self._vectors is None else self._context.frozen(self._vectors)

    def _certificate(self) -> Norton | None:
        word, p, V = self._word, self.polynomial, self._vectors
        if word is None or p is None or V is None or V.shape != (self.dimension, 2):
            return None
        return Norton(Word(word), p, V[:, :1].T, V[:, 1:].T)

    def _has_no_certificate(self) -> bool:
        return self._word is None and self.polynomial is None and self._vectors is None

    def _is_irreducible(self, actions: list[Action]) -> bool:
        if self.dimension == 1:
            return self._has_no_certificate()
        return (certificate := self._certificate()) is not None and certificate.holds(actions)


@result
class Irreducibility(Certified[Out]):
    """Whether some matrices act irreducibly. It is truthy for yes.

    A yes has Norton's certificate, unless the dimension is 1. That is a `word` T, a `polynomial` p,
    and two `vectors`, which generate the whole space under the matrices and under their transposes.

    Attributes:
        polynomial: An irreducible p that divides the characteristic polynomial of T just once.
    """

    _submodule: Dense | None

    def __bool__(self) -> bool:
        return self._submodule is None and self.dimension > 0

    @cached_property
    def submodule(self) -> Out | None:
        """For no, a basis of a proper invariant subspace, as columns. The zero space has none."""
        return None if self._submodule is None else self._context.frozen(self._submodule)

    def _holds_for(self, actions: list[Action]) -> bool:
        if self:
            return self._is_irreducible(actions)
        B = self._submodule
        if B is None or not self._has_no_certificate():
            return self._has_no_certificate()
        if not (B.shape[0] == self.dimension > B.shape[1] > 0):
            return False
        span = Span.of(rows := B.T)
        is_invariant = all(span.reduced(rows @ A).is_zero() for A in actions)
        return is_invariant and len(span.pivots) == B.shape[1]

    def _summary(self) -> str:
        if self._submodule is None:
            return f"{'irreducible' if self else 'the zero space'}, of dimension {self.dimension}"
        return f"a submodule of dimension {self._submodule.shape[1]} in {self.dimension}"


def submodule(
    As: ModuleLike[Out],
    vectors: MatrixLike[Out] | VectorLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out:
    """A basis of the least invariant subspace that holds some vectors, over a finite field.

    Args:
        As: Matrices of shape (n, n) that act on columns, or one, or a `coding.PermutationGroup`.
        vectors: Shape (n,), or (n, m) for m columns.
        over: A finite field, such as 7 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, d). Its transpose is in reduced echelon form, so equal subspaces have equal bases.

    Raises:
        InputError: If the domain is no finite field, or an argument does not fit it or the others.

    Examples:
        >>> shift = [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
        >>> roth.submodule([shift], [1, 1, 0], over=2).T.tolist()
        [[1, 0, 1], [0, 1, 1]]
    """
    context = context_for(As, over, dtype, vectors=vectors)
    matrices = read_module(context, As, "submodule")
    V, _ = context.columns(vectors, "vectors", matrices[0].shape[0])
    with working("spinning"):
        return context.out(closure(row_actions(matrices), V.T).basis.T)


@overload
def acts_irreducibly(
    As: ModuleLike[Any], proof: Literal[False] = ..., *, over: DomainLike | None = ...
) -> bool: ...
@overload
def acts_irreducibly(
    As: ModuleLike[Out], proof: Literal[True], *, over: DomainLike | None = ...
) -> Irreducibility[Out]: ...
def acts_irreducibly(
    As: ModuleLike[Any], proof: bool = False, *, over: DomainLike | None = None
) -> bool | Irreducibility[Any]:
    """Whether the space is nonzero and has no proper invariant subspace, over a finite field.

    Both answers are certain. A larger field may split what is irreducible over this one.

    Args:
        As: Matrices of shape (n, n) that act on columns, or one, or a `coding.PermutationGroup`.
        proof: Give a result in place of the bool. It is truthy for yes, and has `verify()`.
        over: A finite field, such as 7 or 256; not needed if an argument carries it.

    Returns:
        The answer. With `proof`, it has a submodule or Norton's certificate.

    Raises:
        InputError: If the domain is no finite field, or an argument does not fit it or the others.

    Examples:
        >>> up, down = [[0, 1], [0, 0]], [[0, 0], [1, 0]]
        >>> roth.acts_irreducibly([up, down], over=2)
        True
        >>> roth.acts_irreducibly([up], proof=True, over=2).submodule.T.tolist()
        [[1, 0]]
    """
    context = context_for(As, over)
    matrices = read_module(context, As, "acts_irreducibly")
    certificate = basis = None
    if matrices[0].shape[0]:
        with working("spinning"):
            piece = Piece(Section.whole(row_actions(matrices))).refined(np.random.default_rng(SEED))
        if isinstance(piece, Simple):
            certificate = piece.certificate
        elif not proof:
            return False
        elif piece.flag:
            basis = piece.flag.halves()[0].basis.T
    found: Irreducibility[Any] = Irreducibility(
        context, matrices, *Certified._parts_of(certificate), basis
    )
    return found if proof else bool(found)
