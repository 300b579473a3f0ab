"""A composition series in which isomorphic factors have equal matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._rings.base import Dense
from .._sets.spinning import Action
from .chopping import chop
from .classes import isomorphism_classes
from .norton import Simple


class Series(NamedTuple):
    basis: Dense  # as rows, from the bottom of the series up
    classes: list[Simple]  # by rising dimension
    blocks: list[int]  # the class of each factor


def series_of(A: Sequence[Action], rng: np.random.Generator) -> Series:
    factors, ring = chop(A, rng), A[0].ring
    placed = isomorphism_classes([S for _, S in factors], rng)
    firsts = sorted({i for i, _ in placed}, key=lambda i: (factors[i][1].dimension, i))
    numbers = {i: number for number, i in enumerate(firsts)}
    rows = [V if X is None else X @ V for (V, _), (_, X) in zip(factors, placed, strict=True)]
    basis = ring.vstack([ring.zeros(0, A[0].shape[0]), *rows])
    return Series(basis, [factors[i][1] for i in firsts], [numbers[i] for i, _ in placed])
