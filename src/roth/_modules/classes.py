"""Sorts irreducible modules into isomorphism classes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._rings.base import Dense
from .._sets.recipes import Word
from .norton import Simple

FINGERPRINT_BITS = 8  # Over a small field, several words are needed to tell small modules apart.
FINGERPRINT_SIDE = 32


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
    words = [Word.random(ring, rng, count, 2) for _ in range(number)]
    buckets: dict[Any, list[int]] = {}
    seen: dict[Any, tuple[int, Dense | None]] = {}

    def placed(i: int, S: Simple) -> tuple[int, Dense | None]:
        if S.dimension == 1 or repeats[S.dimension] == 1:
            return i, None
        used = words if S.dimension <= FINGERPRINT_SIDE else words[:1]
        key = tuple(tuple(ring.charpoly(word(S.matrices))) for word in used)
        for j in (bucket := buckets.setdefault(key, [])):
            if (X := modules[j].isomorphism(S.matrices, rng)) is not None:
                return j, X
        bucket.append(i)
        return i, None

    found = []
    for i, S in enumerate(modules):
        is_small = S.dimension <= FINGERPRINT_SIDE
        entries = tuple(x for A in S.matrices for x in A.scalars()) if is_small else i
        if entries not in seen:
            seen[entries] = placed(i, S)
        found.append(seen[entries])
    return found
