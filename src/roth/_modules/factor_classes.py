"""Sorts irreducible modules into isomorphism classes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._kernels.modules.words import word_polynomials
from .._rings.base import Dense
from .._sets.recipes import Word
from .._sets.spinning import for_kernel
from .norton import Simple

FINGERPRINT_BITS = 8  # Over a small field, several words are needed to tell small modules apart.
FINGERPRINT_SIDE = 32
COMPARED_SIDE = 3  # Up to this dimension, isomorphic factors often have equal matrices.


def isomorphism_classes(
    modules: Sequence[Simple], rng: np.random.Generator
) -> list[tuple[int, Dense | None]]:
    """For each module, the number of the first one like it, and a basis in which they are equal.

    The basis is None where the matrices are equal already. Only modules on which some common words
    have the same characteristic polynomials are compared.
    """
    if not modules:
        return []
    ring, count = modules[0].matrices[0].ring, len(modules[0].matrices)
    assert ring.order
    repeats = Counter(S.dimension for S in modules)
    number = max(1, FINGERPRINT_BITS // ring.order.bit_length())
    words = [Word.random(ring, rng, count, 2).weights for _ in range(number)]
    all_words = ring.vstack(words)
    buckets: dict[Any, list[int]] = {}
    seen: dict[Any, tuple[int, Dense | None]] = {}

    def placed(i: int, S: Simple) -> tuple[int, Dense | None]:
        if S.dimension == 1 or repeats[S.dimension] == 1:
            return i, None
        used = all_words if S.dimension <= FINGERPRINT_SIDE else words[0]
        found = ring.call_kernel(word_polynomials, used, matrices=for_kernel(S.matrices))
        for j in (bucket := buckets.setdefault(tuple(found.scalars()), [])):
            if (X := modules[j].isomorphism(S.matrices, rng)) is not None:
                return j, X
        bucket.append(i)
        return i, None

    for i, S in enumerate(modules):
        if S not in seen:
            is_tiny = S.dimension <= COMPARED_SIDE
            entries = tuple(x for A in S.matrices for x in A.scalars()) if is_tiny else S
            seen[S] = seen[entries] = seen.get(entries) or placed(i, S)
    return [seen[S] for S in modules]
