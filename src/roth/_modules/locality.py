"""Two proofs that the ring of endomorphisms is local, so that the module is indecomposable.

Let z act as zero on every composition factor. Then the submodule U that its image generates lies in
the radical, and every endomorphism keeps U. A proper idempotent of V therefore gives one of V / U.
So V is indecomposable if V / U is, and a long module is settled by a short quotient.

Otherwise all the endomorphisms are found, and are taken as a set of matrices. Their ring is local
just when that module has one class of composition factors, on which they commute.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from .._forms.frobenius import Frobenius, minimal_polynomial
from .._rings.base import Dense
from .._sets.recipes import Word
from .._sets.spinning import Span, closure, independent_rows, stacked
from .chopping import chop
from .factor_classes import isomorphism_classes
from .norton import Simple

RADICAL_WORDS = 2


def radical_elements(
    A: Sequence[Dense], factors: Sequence[Simple], rng: np.random.Generator
) -> list[Dense]:
    """Some elements of the algebra that are zero on all the composition factors."""
    ring, found = A[0].ring, []
    diagonal = [ring.block_diagonal(x) for x in zip(*(S.matrices for S in factors), strict=True)]
    for products in range(RADICAL_WORDS):
        word = Word.random(ring, rng, len(A), 2 * products)
        found.append(Frobenius(word(A)).evaluate(minimal_polynomial(word(diagonal))))
    if all(S.dimension == 1 for S in factors):
        P, Q = (Word.random(ring, rng, len(A), 1)(A) for _ in range(2))
        found += [P @ Q - Q @ P, *(M for M, D in zip(A, diagonal, strict=True) if D.is_zero())]
    return found


def generated_by_images(A: Sequence[Dense], elements: Sequence[Dense]) -> Span:
    return closure(A, stacked(A[0].ring, elements))


def _is_field(matrices: Sequence[Dense]) -> bool:
    """Whether the matrices of an irreducible module commute. Only a basis of them is tried."""
    n = matrices[0].shape[0]
    flat = matrices[0].ring.vstack([M.reshaped(1, n * n) for M in matrices])
    basis = [matrices[i] for i in independent_rows(flat)[1]]
    return len(basis) <= n and all(P @ Q == Q @ P for P, Q in combinations(basis, 2))


def spans_local_ring(endomorphisms: Iterable[Dense], rng: np.random.Generator) -> bool:
    """For a basis of all the endomorphisms, on a space where no idempotent is zero."""
    _, factors = chop([X for X in endomorphisms if not X.is_zero()], rng)
    is_homogeneous = not any(i for i, _ in isomorphism_classes(factors, rng))
    return is_homogeneous and _is_field(factors[0].matrices)
