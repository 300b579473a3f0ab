"""The public functions `composition_series` and `decompose`, and their results."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from typing import Any, Generic

import numpy as np

from .._api.result import result
from .._api.types import DomainLike, DTypeLike, Out
from .._progress import working
from .._rings.base import Dense
from .._sets.spinning import Action
from .actions import ModuleLike, context_for, read_module, row_actions
from .factor_classes import isomorphism_classes
from .irreducibility import SEED, Certified, ModuleResult
from .norton import Simple
from .series import series_of
from .summands import Splitter

CHECKING_SEED = 2000  # `verify` makes other random choices than the search did.
MOST_SHOWN_RUNS = 8


def _listed(dimensions: Sequence[int]) -> str:
    runs = [(size, len(list(group))) for size, group in groupby(sorted(dimensions))]
    terms = [f"{size} ({count} times)" if count > 1 else str(size) for size, count in runs]
    if len(terms) > MOST_SHOWN_RUNS:
        terms[MOST_SHOWN_RUNS - 2 : -1] = ["..."]
    return ", ".join(terms) or "(none)"


@result
class BlockForm(ModuleResult, Generic[Out]):
    _transform: Dense

    @cached_property
    def transform(self) -> Out:
        """The invertible Q for which each Q^-1 A Q has the blocks."""
        return self._context.frozen(self._transform)

    def _in_new_basis(self, actions: list[Action], sizes: Sequence[int]) -> list[Dense] | None:
        """The transposes of the Q^-1 A Q, if Q is invertible and the sizes fit it."""
        n, basis = self.dimension, self._transform.T
        if basis.shape != (n, n) or sum(sizes) != n or min(sizes, default=1) < 1:
            return None
        inverse = basis.inverse()
        return None if inverse is None else [basis @ A @ inverse for A in actions]


def _ranges(sizes: Sequence[int]) -> Iterator[slice]:
    return (slice(*pair) for pair in pairwise(accumulate(sizes, initial=0)))


@result
class CompositionFactor(Certified[Out]):
    """One class of irreducible modules in a composition series, with Norton's certificate.

    Its own `verify()` proves that it is irreducible. That of the series proves the multiplicity.

    Attributes:
        polynomial: With `word` and `vectors`, the certificate, as in `Irreducibility`.
        multiplicity: The number of factors of the series that are in this class.
    """

    multiplicity: int

    @cached_property
    def matrices(self) -> tuple[Out, ...]:
        """What each of the given matrices does on the factor."""
        return tuple(self._context.frozen(A.dense()) for A in self._A)

    def _holds_for(self, actions: list[Action]) -> bool:
        return self.multiplicity > 0 and self._is_irreducible(actions)

    def _summary(self) -> str:
        return f"dimension {self.dimension}, multiplicity {self.multiplicity}"


@result
class CompositionSeries(BlockForm[Out]):
    """A basis in which all the matrices are block upper triangular, with irreducible blocks.

    Attributes:
        factors: Each class of the diagonal blocks once, by rising dimension.
        blocks: For each diagonal block, its place in `factors`. It equals that one's matrices.
    """

    factors: tuple[CompositionFactor[Out], ...]
    blocks: tuple[int, ...]

    @property
    def dimensions(self) -> tuple[int, ...]:
        """Those of the diagonal blocks, from the top left, which is a minimal submodule."""
        return tuple(self.factors[i].dimension for i in self.blocks)

    def _holds_for(self, actions: list[Action]) -> bool:
        factors = self.factors
        if Counter(self.blocks) != {i: x.multiplicity for i, x in enumerate(factors)} or not all(
            x.domain == self.domain and len(x._A) == len(actions) and x.verify() for x in factors
        ):
            return False
        if (moved := self._in_new_basis(actions, self.dimensions)) is None:
            return False
        simples = [Simple([A.dense().T for A in x._A], x._certificate()) for x in factors]
        for own, i in zip(_ranges(self.dimensions), self.blocks, strict=True):
            for B, block in zip(moved, simples[i].matrices, strict=True):
                if B[own, own] != block or not B[own, own.stop :].is_zero():
                    return False
        placed = isomorphism_classes(simples, np.random.default_rng(CHECKING_SEED))
        return all(i == first for i, (first, _) in enumerate(placed))

    def _summary(self) -> str:
        return f"factors of dimensions {_listed(self.dimensions)}"


@result
class ModuleDecomposition(BlockForm[Out]):
    """A basis in which all the matrices are block diagonal, with indecomposable blocks.

    `verify()` checks the blocks by products. Then it proves again, by other random choices, that
    the endomorphisms of each form a local ring.

    Attributes:
        dimensions: Those of the blocks, from the top left. They do not fall.
    """

    dimensions: tuple[int, ...]

    @cached_property
    def summands(self) -> tuple[tuple[Out, ...], ...]:
        """The matrices of each block."""
        moved = self._in_new_basis(row_actions(self._A), self.dimensions) or []
        blocks = ([B[own, own].T for B in moved] for own in _ranges(self.dimensions))
        return tuple(tuple(map(self._context.frozen, block)) for block in blocks)

    def _holds_for(self, actions: list[Action]) -> bool:
        if (moved := self._in_new_basis(actions, self.dimensions)) is None:
            return False
        blocks = [[B[own, own] for B in moved] for own in _ranges(self.dimensions)]
        ring, splitter = self._context.ring, Splitter(np.random.default_rng(CHECKING_SEED))
        return all(
            ring.block_diagonal([block[i] for block in blocks]) == B for i, B in enumerate(moved)
        ) and all(len(splitter.summands(block)) == 1 for block in blocks)

    def _summary(self) -> str:
        return f"summands of dimensions {_listed(self.dimensions)}"


def composition_series(
    As: ModuleLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> CompositionSeries[Out]:
    """The composition factors of a set of matrices over a finite field, as the MeatAxe finds them.

    Args:
        As: Matrices of shape (n, n) that act on columns, or one, or a `coding.PermutationGroup`.
        over: A finite field, such as 7 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The `transform`, the `dimensions` of its blocks, and the `factors`, with their proofs.

    Raises:
        InputError: If the domain is no finite field, or an argument does not fit it or the others.

    Examples:
        >>> S4 = roth.coding.PermutationGroup([[1, 2, 3, 0], [1, 0]])
        >>> series = roth.composition_series(S4, over=2)
        >>> series.dimensions, [x.multiplicity for x in series.factors], series.verify()
        ((1, 2, 1), [2, 1], True)
    """
    context = context_for(As, over, dtype)
    matrices = read_module(context, As, "composition_series")
    with working("chopping"):
        basis, classes, blocks = series_of(row_actions(matrices), np.random.default_rng(SEED))
    counts = Counter(blocks)
    factors: Any = tuple(
        CompositionFactor(
            context, tuple(A.T for A in S.matrices), *Certified._parts_of(S.certificate), counts[i]
        )
        for i, S in enumerate(classes)
    )
    return CompositionSeries(context, matrices, basis.T, factors, tuple(blocks))


def decompose(
    As: ModuleLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> ModuleDecomposition[Out]:
    """Splits the space into a direct sum of indecomposable invariant ones, over a finite field.

    The summands are unique up to isomorphism, by the theorem of Krull and Schmidt.

    Args:
        As: Matrices of shape (n, n) that act on columns, or one, or a `coding.PermutationGroup`.
        over: A finite field, such as 7 or 256; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The `transform`, the `dimensions` of its blocks, and those blocks as `summands`.

    Raises:
        LimitError: If the endomorphisms leave too many unknowns. docs/modules.md says when.
        InputError: If the domain is no finite field, or an argument does not fit it or the others.

    Examples:
        >>> S4 = roth.coding.PermutationGroup([[1, 2, 3, 0], [1, 0]])
        >>> roth.decompose(S4, over=2).dimensions, roth.decompose(S4, over=3).dimensions
        ((4,), (1, 3))
    """
    context = context_for(As, over, dtype)
    matrices = read_module(context, As, "decompose")
    with working("splitting"):
        found = Splitter(np.random.default_rng(SEED)).summands(row_actions(matrices))
    rows = sorted((x.rows for x in found), key=lambda V: V.shape[0])
    basis = context.ring.vstack([context.ring.zeros(0, matrices[0].shape[0]), *rows])
    return ModuleDecomposition(context, matrices, basis.T, tuple(V.shape[0] for V in rows))
