"""The Smith diagonal over the integers, without transforms."""

from __future__ import annotations

from math import prod

import numpy as np

from .._arithmetic.divisor_chains import divisor_chain
from .._arithmetic.remainders import exact_quotient, narrowed
from .._arithmetic.scalars import Array
from .._rings.modular.modular_hermite import SHORT_BITS, smith_modulo
from .._rings.modular.rational_echelon import profiles
from .._rings.modular.squares import Square
from .cokernels import above_two, split_cokernel
from .integer_hermite import content_of, quick_hermite, smith_core
from .unit_columns import UnitColumns

SMALL_CORE = 16  # rows, which are eliminated modulo any number


def _of_invertible(A: Array) -> list[int]:
    def eliminate(m: int) -> tuple[int, list[int]]:
        return prod(found := smith_modulo(A, above_two(m))), found

    probed, diagonal = split_cokernel(square := Square(A), square.solve, eliminate)
    diagonal = diagonal or [1] * len(A)
    for part in probed:
        for i, factor in enumerate(part.factors, len(A) - len(part.factors)):
            diagonal[i] *= factor
    return diagonal


def _of_core(core: Array, multiple: int) -> list[int]:
    """For independent rows, whose invariant factors divide the multiple."""
    if np.count_nonzero(core) == len(core):
        return divisor_chain(map(int, core[core != 0]))
    if len(core) <= SMALL_CORE or not multiple >> SHORT_BITS:
        return smith_modulo(core, above_two(multiple))
    return integer_diagonal(narrowed(core.T))


def integer_diagonal(A: Array) -> list[int]:
    """The nonzero invariant factors of a `narrowed` array.

    In a Hermite form a pivot 1 has a unit column, and so drops out with its row. That leaves a
    core, whose columns are treated likewise, until it is small, diagonal or invertible.
    """
    if (H := quick_hermite(A)) is not None:
        H = H[(H != 0).any(axis=1)]
        pivots = H[np.arange(len(H)), (H != 0).argmax(axis=1)] if len(H) else np.zeros(0, int)
        core = narrowed(H[pivots > 1][:, (H[pivots > 1] != 0).any(axis=0)])
        return [1] * (len(H) - len(core)) + _of_core(core, prod(pivots.tolist()))
    if (content := content_of(A)) > 1:
        return [content * d for d in integer_diagonal(narrowed(exact_quotient(A, content)))]
    if start := UnitColumns.of(A, False):
        return [1] * start.pivots + integer_diagonal(start.core)
    if len(A) == A.shape[1] == len(next(profiles(A)).pivots) > 0:
        return _of_invertible(A)
    rank, core, multiple = smith_core(A)
    return [1] * (rank - len(core)) + _of_core(core, multiple)
