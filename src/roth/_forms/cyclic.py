"""The cyclic decomposition theorem, and similarity."""

from __future__ import annotations

from functools import cached_property
from importlib import import_module
from typing import Any, Generic

from .._api.context import Context, one_square
from .._api.display import brief, listed
from .._api.poly import Poly
from .._api.result import Result, is_transform, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._errors import InputError
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._structured.companions import companion_sum
from .frobenius import Frobenius, factors_of, is_divisor_chain


@result
class CyclicDecomposition(Result, Generic[Out]):
    """A Q = Q F, where F has the companion matrices of the invariant factors on its diagonal.

    Attributes:
        invariant_factors: Monic polynomials, each a multiple of the next. The first is the
            minimal polynomial.
        transform: The invertible matrix Q.
    """

    _A: Dense
    invariant_factors: tuple[Poly, ...]
    transform: Out

    @cached_property
    def matrix(self) -> Out:
        """The Frobenius form F."""
        return self._context.frozen(companion_sum(self._A.ring, self.invariant_factors))

    def _holds(self) -> bool:
        A, read = self._A, self._context.matrix
        A.ring.require_field("a cyclic decomposition")
        if not is_divisor_chain(A.ring, self.invariant_factors, A.shape[0]):
            return False
        F = companion_sum(A.ring, self.invariant_factors)
        if "matrix" in vars(self) and read(self.matrix, "matrix") != F:
            return False
        return is_transform(A, read(self.transform, "transform"), F)

    def _summary(self) -> str:
        factors = listed([brief(f) for f in self.invariant_factors])
        return f"n = {self._A.shape[0]}, invariant factors ({factors})"

    def _latex(self) -> str:
        blocks = [f"L({brief(f, latex=True)})" for f in self.invariant_factors]
        return "Q^{-1} A Q = " + (listed(blocks, r" \oplus ", r"\cdots") or "()")


def cyclic_decomposition(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> CyclicDecomposition[Out]:
    """The Frobenius (rational canonical) form F and a transform Q with A Q = Q F.

    It takes O(n^3) operations whatever the structure, and factors no polynomial.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The invariant factors, F and Q.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> form = roth.cyclic_decomposition([[2, 1, 0], [0, 2, 0], [0, 0, 2]], over=7)
        >>> form.invariant_factors
        (x^2 + 3x + 4, x + 5)
        >>> form.matrix.tolist()
        [[0, 3, 0], [1, 4, 0], [0, 0, 2]]
        >>> form.verify()
        True
    """
    context, a = one_square(A, over, dtype, field="cyclic_decomposition")
    form = Frobenius(a)
    return CyclicDecomposition(context, a, form.factors, context.frozen(form.Q))


frobenius_form = cyclic_decomposition


def invariant_factors(A: MatrixLike, *, over: DomainLike | None = None) -> tuple[Poly, ...]:
    """The invariant factors of a square matrix over a field: largest first, without ones.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        Monic polynomials, each a multiple of the next.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.invariant_factors([[1, 0, 0], [0, 1, 0], [0, 0, 0]], over=2)
        (x^2 + x, x + 1)
    """
    return factors_of(square_for_factors(A, over, "invariant_factors"))


def square_for_factors(A: Any, over: Any, name: str) -> Dense:
    """Other systems give this name to the numbers of a Smith form."""
    context = Context(over, A=A)
    if not context.ring.is_field:
        raise InputError(
            f"{context.ring.no_field(name)}; for the numbers that SymPy and Sage call so, use "
            "roth.smith_form(A, transform=False).diagonal"
        )
    return context.square(A, "A")


@result
class Similarity(Result, Generic[Out]):
    """Whether A and B are similar, as `is_similar` gives it with `proof=True`.

    It is truthy for yes.

    Attributes:
        invariant_factors: Those of A, and those of B.
        transforms: Those of the two cyclic decompositions.
    """

    _A: Dense
    _B: Dense
    invariant_factors: tuple[tuple[Poly, ...], ...]
    transforms: tuple[Out, ...]

    def __bool__(self) -> bool:
        return self.invariant_factors[0] == self.invariant_factors[1]

    @property
    def transform(self) -> Out | None:
        """For yes, a Q with A Q = Q B; else None."""
        first, second = (self._context.matrix(Q, "transforms") for Q in self.transforms)
        return self._context.out(first @ inverse_of(second)) if self else None

    def _holds(self) -> bool:
        sides = zip((self._A, self._B), self.invariant_factors, self.transforms, strict=True)
        return all(CyclicDecomposition(self._context, *side).verify() for side in sides)

    def _summary(self) -> str:
        return "A and B are " + ("similar" if self else "not similar")

    def _latex(self) -> str:
        return r"A \sim B" if self else r"A \not\sim B"


def compare(context: Context, A: Dense, B: Dense) -> Similarity[Any]:
    forms = Frobenius(A), Frobenius(B)
    transforms = tuple(context.frozen(form.Q) for form in forms)
    return Similarity(context, A, B, tuple(form.factors for form in forms), transforms)


def __getattr__(name: str) -> Any:
    """The pickles of version 0.1.0 look for these here."""
    if name in ("is_similar", "similarity"):
        return getattr(import_module("roth"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
