"""A composition series in which isomorphic factors have equal matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._rings.base import Dense
from .._sets.spinning import Action
from .chopping import chop
from .factor_classes import isomorphism_classes
from .norton import Simple


class Series(NamedTuple):
    basis: Dense  # as rows, from the bottom of the series up
    classes: list[Simple]  # by rising dimension
    blocks: list[int]  # the class of each factor


def series_of(A: Sequence[Action], rng: np.random.Generator) -> Series:
    basis, factors = chop(A, rng)
    placed, top = isomorphism_classes(factors, rng), 0
    for S, (_, X) in zip(factors, placed, strict=True):
        if X is not None:
            basis.paste(top, 0, X @ basis[top : top + S.dimension, :])
        top += S.dimension
    firsts = sorted({i for i, _ in placed}, key=lambda i: (factors[i].dimension, i))
    numbers = {i: number for number, i in enumerate(firsts)}
    return Series(basis, [factors[i] for i in firsts], [numbers[i] for i, _ in placed])
