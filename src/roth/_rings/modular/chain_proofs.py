"""Proves guessed invariant factors over a field of characteristic 0.

Factors that divide each other are right if there are vectors u_i with f_i(A) u_i = 0 whose chains
are independent. Small u_i keep that transform small.
"""

from collections.abc import Iterator
from itertools import count, groupby, pairwise
from typing import Any

import numpy as np

from ..base import Dense


def _chains(A: Dense, factors: list[Any], attempt: int) -> Dense | None:
    """The chains of random vectors that their factors kill, or None if there are no such."""
    ring, blocks = A.ring, list[Dense]()
    rng, reach = np.random.default_rng(attempt), 2 ** min(attempt, 40)
    for f, group in groupby(map(ring.coefficients, factors)):
        copies, n = len(list(group)), len(f)
        kernel = ring.small_multiples(A.polyval(f).null_space()) if blocks else None
        size = A.shape[0] if kernel is None else kernel.shape[1]
        heads = ring.matrix(rng.integers(-reach, reach + 1, (copies, size)).T)
        K, weights = A.chains(heads if kernel is None else kernel @ heads, n), ring.row(f).T
        if not (K.reshaped(A.shape[0] * copies, n) @ weights).is_zero():
            return None
        blocks.append(K[:, [j for j in range(copies * n) if j % n < n - 1]])
    return ring.hstack(blocks)


def proved_by_chains(A: Dense, guesses: Iterator[list[Any]]) -> tuple[list[Any], Dense]:
    """Returns the first guess at the invariant factors that holds, with its transform."""
    for attempt, factors in zip(count(), guesses):
        if not any(f % g for f, g in pairwise(factors)):
            Q = _chains(A, factors, attempt)
            if Q is not None and Q.rank() == A.shape[0]:
                return factors, Q
    raise AssertionError("the guesses never end")
