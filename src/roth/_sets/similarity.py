"""Similarity of two matrices, and of two sets of matrices by one transform."""

from __future__ import annotations

from typing import Any, Generic, Literal, overload

from .._api.context import Context
from .._api.result import Result, result
from .._api.types import DomainLike, DTypeLike, Matrices, MatrixLike, Out
from .._forms.cyclic import Similarity, compare
from .._forms.frobenius import Frobenius, factors_of
from .._rings.base import Dense
from .arguments import are_sets, squares
from .homs import is_map
from .isomorphism import CommonPart, isomorphism
from .recipes import Word


@result
class SetSimilarity(Result, Generic[Out]):
    """Whether one Q has A[i] Q = Q B[i] for all i. It is truthy for yes.

    A no has a word, or two maps, or neither if the matrices are of different sizes.

    Attributes:
        transform: For yes, the invertible Q; else None.
        word: For one kind of no, the recipe of a polynomial in the matrices whose values at A and
            at B are not similar; else None. docs/sets.md says how to read it.
        maps: For the other kind, intertwiners X of A and B and Y of B and A; else None. They pair
            off common summands. On the kernels of high powers of X Y and Y X, the images of all
            intertwiners, one way or the other, fail to span. `verify` finds those again.
    """

    _A: tuple[Dense, ...]
    _B: tuple[Dense, ...]
    transform: Out | None
    word: Out | None
    maps: tuple[Out, Out] | None

    def __bool__(self) -> bool:
        return self.transform is not None

    def _holds(self) -> bool:
        A, B, read = self._A, self._B, self._context.matrix
        self._context.ring.require_field("similarity")
        proofs = sum(x is not None for x in (self.transform, self.word, self.maps))
        if not 0 < len(A) == len(B) or proofs != (A[0].shape == B[0].shape):
            return False
        if self.transform is not None:
            Q = read(self.transform, "transform", A[0].shape)
            return is_map(A, B, Q) and Q.rank() == Q.shape[0]
        if self.word is not None:
            if not (word := Word(read(self.word, "word"))).fits(len(A)):
                return False
            first, second = Frobenius(word(A)), Frobenius(word(B))
            return first.factors != second.factors and first.holds() and second.holds()
        if self.maps is None:
            return True
        return CommonPart(*(read(M, "maps", A[0].shape) for M in self.maps)).refutes(A, B)

    @property
    def reason(self) -> str | None:
        """For no, the proof in words; else None."""
        if self.word is not None:
            return "a polynomial in the matrices has other invariant factors at A than at B"
        if self.maps is not None:
            return "beside their common summands, the intertwiners from one do not span the other"
        return None if self else "the matrices are of different sizes"

    def _summary(self) -> str:
        return "the sets A and B are " + ("similar" if self else f"not similar: {self.reason}")

    def _latex(self) -> str:
        return r"(A_i) \sim (B_i)" if self else r"(A_i) \not\sim (B_i)"


def _compare_sets(context: Context, A: Any, B: Any) -> SetSimilarity[Any]:
    a, b = squares(context, "similarity", A=A, B=B)
    found = isomorphism(a, b) if a[0].shape == b[0].shape else None
    transform = context.frozen(found) if isinstance(found, Dense) else None
    word = context.frozen(found.weights) if isinstance(found, Word) else None
    maps: Any = tuple(map(context.frozen, found)) if isinstance(found, CommonPart) else None
    return SetSimilarity(context, a, b, transform, word, maps)


def _transform(context: Context, A: Any, B: Any, name: str) -> Dense | None:
    if are_sets(A=A, B=B):
        a, b = squares(context, name, A=A, B=B)
    else:
        context.ring.require_field(name)
        a, b = (context.square(A, "A"),), (context.square(B, "B"),)
    if a[0].shape != b[0].shape:
        return None
    if len(a) > 1:
        return found if isinstance(found := isomorphism(a, b), Dense) else None
    first, second = Frobenius(a[0]), Frobenius(b[0])
    return first.Q @ second.Q_inverse if first.factors == second.factors else None


@overload
def is_similar(
    A: MatrixLike | Matrices[Any],
    B: MatrixLike | Matrices[Any],
    *,
    proof: Literal[False] = ...,
    over: DomainLike | None = ...,
) -> bool: ...
@overload
def is_similar(
    A: MatrixLike | Matrices[Any],
    B: MatrixLike | Matrices[Any],
    *,
    proof: Literal[True],
    over: DomainLike | None = ...,
) -> Similarity[Any] | SetSimilarity[Any]: ...
def is_similar(
    A: MatrixLike | Matrices[Any],
    B: MatrixLike | Matrices[Any],
    *,
    proof: bool = False,
    over: DomainLike | None = None,
) -> bool | Similarity[Any] | SetSimilarity[Any]:
    """Whether two square matrices over a field are similar, or two sets by one transform.

    Those of different sizes are not. Both answers are certain.

    Args:
        A: Shape (m, m), or a list of k such matrices.
        B: Shape (n, n), or a list of k such matrices.
        proof: Give a result in place of the bool. It is truthy for yes, and has `verify()`.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        True if A Q = Q B for some invertible Q; for sets, A[i] Q = Q B[i] for all i.

    Raises:
        LimitError: If two sets leave too many unknowns, as large nilpotent ones may.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.is_similar([[1, 1], [0, 1]], [[1, 0], [3, 1]], over=5)
        True
        >>> up, down = [[0, 1], [0, 0]], [[0, 0], [1, 0]]
        >>> found = roth.is_similar([up, up], [up, down], proof=True, over=2)
        >>> bool(found), found.verify()
        (False, True)
    """
    context = Context(over, A=A, B=B)
    if are_sets(A=A, B=B):
        if proof:
            return _compare_sets(context, A, B)
        return _transform(context, A, B, "is_similar") is not None
    context.ring.require_field("is_similar")
    a, b = context.square(A, "A"), context.square(B, "B")
    if proof:
        return compare(context, a, b)
    return a.shape == b.shape and factors_of(a) == factors_of(b)


def similarity(
    A: MatrixLike[Out] | Matrices[Out],
    B: MatrixLike[Out] | Matrices[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Out | None:
    """An invertible Q with A Q = Q B, or None. For sets, one with A[i] Q = Q B[i] for all i.

    `is_similar` gives the proof of a no.

    Args:
        A: Shape (m, m), or a list of k such matrices.
        B: Shape (n, n), or a list of k such matrices.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n), or None.

    Raises:
        LimitError: If two sets leave too many unknowns, as large nilpotent ones may.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.similarity([[1, 1], [0, 1]], [[1, 0], [0, 1]], over=5) is None
        True
        >>> up, down = [[0, 1], [0, 0]], [[0, 0], [1, 0]]
        >>> roth.similarity([up, down], [down, up], over=2).tolist()
        [[0, 1], [1, 0]]
    """
    context = Context(over, dtype, A=A, B=B)
    Q = _transform(context, A, B, "similarity")
    return None if Q is None else context.out(Q)
