"""Splits a module into indecomposable summands.

Each method proposes a basis, and the summands are read off the zeros of the matrices in it. The
cheap methods go first. The last one always works: by Fitting's lemma, the primary parts of an
endomorphism are summands, and a random one is likely to have two unless their ring is local.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count, pairwise
from typing import Any

import numpy as np

from .._errors import LimitError
from .._forms.frobenius import minimal_polynomial
from .._forms.primary import primary_decomposition
from .._kernels.sparse.peeling import connected_parts
from .._linalg.elimination import inverse_of
from .._linalg.sparse.components import sorted_by
from .._progress import StatusLine
from .._rings.base import Dense
from .._rings.sparse import Sparse, as_indices
from .._sets.corner_maps import narrowed
from .._sets.corners import Corner, Reflections, corner_of
from .._sets.homs import SpunHoms, homs
from .._sets.map_spaces import ListedHoms
from .._sets.nilpotent import ChainedHoms, chained_homs, without_scalars
from .._sets.parts import Kernels, coprime_parts
from .._sets.presentation import present
from .._sets.recipes import Word
from .._sets.spinning import Action, Section, Span, completed, spin_flag
from .chopping import chop
from .locality import generated_by_images, radical_elements, spans_local_ring
from .norton import Simple
from .seeds import Seeds

REMEMBERED_SIDE = 64  # Equal modules up to this dimension are split only once.
PAIRINGS_TRIED = 3
FEW_REPEATS = 12  # With no more, the endomorphisms have few unknowns, and need no quotient.
ENDOMORPHISMS_TRIED = 6  # before all of them are found


def _connected(A: Sequence[Action]) -> list[list[int]]:
    """The sets of unit vectors that the matrices do not mix.

    A few rows nearly always connect a dense matrix, so each pass reads more rows than the last.
    """
    n, top = A[0].shape[0], 0
    labels = np.arange(n)
    while top < n:
        end = min(n, 4 * top + 32, top + 2**22 // n + 1)
        listed = [Sparse.of(M.picked_rows(np.arange(top, end))) for M in A]
        _, firsts, numbers = np.unique(labels, return_index=True, return_inverse=True)
        down = np.concatenate([np.arange(n), *(M.i + top for M in listed)])
        across = np.concatenate([firsts[numbers], *(M.j for M in listed)])
        labels, top = connected_parts(as_indices(down), as_indices(across), n), end
        if labels.min() == labels.max():
            break
    order, starts, _ = sorted_by(labels, int(labels.max()) + 1)
    return [order[a:b].tolist() for a, b in pairwise(starts) if a < b]


def _blocks(basis: Dense | None, actions: Sequence[Action]) -> list[Section]:
    """The summands that the zeros show, for the actions in this basis or in the given one."""
    parts, ring = _connected(actions), actions[0].ring
    rows = ring.identity(actions[0].shape[0]) if basis is None else basis
    if len(parts) == 1:
        return [Section(rows, actions)]
    matrices = [M.dense() for M in actions]
    return [Section(rows[part, :], [M[part, part] for M in matrices]) for part in parts]


def _blocks_in(basis: Dense, A: Sequence[Action]) -> list[Section]:
    inverse = inverse_of(basis)
    return _blocks(basis, [basis @ M @ inverse for M in A])


def _repetition(factors: Sequence[Simple]) -> int:
    """Roughly the dimension of the least primary part that a word can have on repeated factors."""
    counts = Counter(S.dimension for S in factors)
    repeated = (S.certificate for S in factors if counts[S.dimension] > 1)
    return sum(found.prime.degree if found else 1 for found in repeated)


class Splitter:
    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._known: dict[Any, list[Section]] = {}

    def summands(self, A: Sequence[Action]) -> list[Section]:
        """Indecomposable ones. The rows of each are a basis of it."""
        n = A[0].shape[0]
        if n <= 1:
            return [Section.whole(A)] * n
        key = (n, *(x for M in A for x in M.dense().scalars())) if n <= REMEMBERED_SIDE else None
        if key in self._known:
            return self._known[key]
        parts, is_final = self._split(A)
        found = parts if is_final else list(self._further(parts))
        if key:
            self._known[key] = found
        return found

    def is_indecomposable(self, A: Sequence[Action]) -> bool:
        return A[0].shape[0] == 1 or len(self._split(A)[0]) == 1

    def _further(self, parts: list[Section]) -> Iterator[Section]:
        with StatusLine.on_terminal() as line:
            for number, part in enumerate(parts):
                line.show(f"splitting part {number + 1:,} of {len(parts):,}")
                for x in self.summands(part.actions):
                    yield Section(x.rows @ part.rows, x.actions)

    def _split(self, A: Sequence[Action]) -> tuple[list[Section], bool]:
        """Some summands, and whether they are indecomposable. Only such a one comes alone."""
        if len(parts := _blocks(None, A)) > 1:
            return parts, False
        matrices = parts[0].matrices
        if len(A) == 1:
            return _blocks_in(primary_decomposition(matrices[0].T, jordan=False)[1].T, A), True
        (shifted,) = without_scalars(matrices) or [[]]
        if shifted and (found := corner_of(shifted)):
            basis, is_final = self._basis_of_corner(*found)
            return _blocks_in(basis, A), is_final
        for central in self._central_elements(A, matrices):
            basis = primary_decomposition(central.T, jordan=False)[1].T
            if len(blocks := _blocks_in(basis, A)) > 1:
                return blocks, False
        _, factors = chop(A, self._rng)
        if len(factors) == 1:
            return parts, True
        if paired := self._by_pairing(A):
            return paired, False
        U = Span.zero(A[0].ring, A[0].shape[0])
        if _repetition(factors) > FEW_REPEATS:
            elements = radical_elements(matrices, factors, self._rng)
            U = generated_by_images(matrices, elements)
            if self._has_indecomposable_quotient(matrices, elements, U):
                return parts, True
        if shifted and (maps := chained_homs(shifted, shifted, self._rng)):
            split = self._fitting_basis(maps, maps.radical.outside)
            return (parts, True) if split is None else (_blocks_in(split, A), False)
        fitted = self._by_endomorphisms(matrices, U)
        return fitted or parts, not fitted

    def _central_elements(self, A: Sequence[Action], matrices: list[Dense]) -> Iterator[Dense]:
        """Those of the matrices, and of one combination, that commute with all of them."""
        ring = A[0].ring
        V = ring.random(self._rng, 8, A[0].shape[0])
        for T in [Word.random(ring, self._rng, len(A), 0)(A), *matrices]:
            if all(V @ T @ M == V @ M @ T for M in A):
                yield T

    def _by_pairing(self, A: Sequence[Action]) -> list[Section] | None:
        """Spins the primary parts of a word under the matrices, and again under their transposes.

        If a submodule of each side pairs perfectly with the other, then the first is a summand, and
        the annihilator of the second is its complement. This parts factors that nothing links.
        """
        n, T = A[0].shape[0], Word.random(A[0].ring, self._rng, len(A), 2)(A)
        flags = []
        for actions, M in ((A, T), ([X.T for X in A], T.T)):
            if (parts := Seeds(M, False, self._rng).primary_parts()) is None:
                return None
            basis, steps = spin_flag(actions, *parts)
            if steps[0][0] == n:
                return None
            flags.append((basis, {size for size, _ in steps}))
        (V, first), (W, second) = flags
        for size in sorted((first & second) - {n}, key=lambda x: abs(2 * x - n))[:PAIRINGS_TRIED]:
            if (V[:size, :] @ W[:size, :].T).rank() == size:
                spans = Span.of(V[:size, :]), Span.of(W[:size, :]).annihilator
                return [Section(x.basis, list(map(x.inside, A))) for x in spans]
        return None

    def _basis_of_top(self, work: Reflections) -> tuple[Dense, bool]:
        """For the last corner, and whether the summands that it shows are indecomposable."""
        corner = work.last[0]
        ring, a = corner.stacked.ring, corner.shape[0]
        if a and not work.loops and (maps := narrowed(corner, corner, homs, self._rng)):
            basis = self._fitting_basis(maps, lambda X: X)
            return basis or ring.identity(a), basis is None
        inner = self.summands(work.loops[0] if work.loops else corner.graded()) if a else []
        return completed(ring.vstack([ring.zeros(0, a), *(x.rows[:, :a] for x in inner)])), True

    def _basis_of_corner(self, radical: Span, corner: Corner) -> tuple[Dense, bool]:
        """That basis, taken back through the steps of corners.py."""
        work, ring = Reflections(corner, corner, self._rng), radical.rest.ring
        bottom, is_final = self._basis_of_top(work)
        top = bottom
        for step in reversed(work.steps):
            if step is None:
                top, bottom = inverse_of(bottom).T, inverse_of(top).T
            else:
                top, bottom = bottom, completed(step[0].times(bottom))
        units = ring.identity(sum(corner.shape))[radical.free, :]
        return ring.vstack([top @ units, bottom @ radical.basis]), is_final

    def _has_indecomposable_quotient(self, A: list[Dense], elements: list[Dense], U: Span) -> bool:
        """Tries the quotients by higher and higher powers of the elements, while they are short."""
        size = 0
        while 2 * len(U.free) <= A[0].shape[0]:
            with suppress(LimitError):  # of a quotient, which the answer does not need
                if len(U.free) > size and self.is_indecomposable(list(map(U.outside, A))):
                    return True
            size, elements = len(U.free), [Z @ Z for Z in elements]
            U = generated_by_images(A, elements)
        return False

    def _by_endomorphisms(self, A: list[Dense], U: Span) -> list[Section] | None:
        """At least two summands, or None if there is only one."""
        source = present(A, A, self._rng)
        if len(source.summands) > 1:
            return _blocks(source.basis, source.actions)
        # The images of the seeds fix a map, so no endomorphism vanishes on all their candidates.
        candidates = {id(x.candidates): x.candidates for x in source.seeds}
        part = Span.of(A[0].ring.vstack(list(candidates.values())))
        shrunk = part.inside if len(part.pivots) < len(U.free) else U.outside
        basis = self._fitting_basis(SpunHoms(source, A, self._rng), shrunk)
        return None if basis is None else _blocks_in(basis, A)

    def _fitting_basis(
        self, maps: SpunHoms | ListedHoms | ChainedHoms, shrunk: Callable[[Dense], Dense]
    ) -> Dense | None:
        """A basis of several primary parts of an endomorphism, or None if the ring is local.

        `shrunk` gives the action of an endomorphism on a small space, where no idempotent is zero.
        """
        for attempt in count(1):
            X = maps.random()
            if len(coprime_parts(minimal_polynomial(shrunk(X)))) > 1:
                kernels = Kernels(X)
                return X.ring.vstack(list(map(kernels.basis, coprime_parts(kernels.form.minimal))))
            if attempt == ENDOMORPHISMS_TRIED and spans_local_ring(
                map(shrunk, maps.basis()), self._rng
            ):
                return None
        raise AssertionError
