"""Random elements of the algebra that some matrices generate, as recipes that fit any set."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from .._arithmetic.scalars import Scalar
from .._kernels.modules.words import word_value
from .._rings.base import Dense, Ring
from .._rings.sparse import Sparse
from .._rings.word_matrices import WordMatrix
from .spinning import Action, for_kernel

SPARSE_SHARE = 32  # A sum of permutations is multiplied as sparse up to this share of a row.


def _combination(weights: Sequence[Scalar], pool: Sequence[Dense]) -> Dense:
    terms = (M.scaled(c) for c, M in zip(weights, pool, strict=False) if c)
    first = next(terms, None)
    return pool[0].ring.zeros(*pool[0].shape) if first is None else sum(terms, first)


@dataclass(frozen=True, eq=False)
class Word:
    """A pool begins as the matrices, and gains products of two combinations of its members.

    Rows 2k and 2k + 1 of the weights give the factors of product k. The last row gives the value.
    """

    weights: Dense

    @classmethod
    def random(cls, ring: Ring, rng: np.random.Generator, count: int, products: int) -> Word:
        weights = ring.random(rng, 2 * products + 1, count + products).entries()
        for k, row in enumerate(weights):
            row[count + k // 2 :] = 0
            newest = count + k // 2 - 1 if k > 1 else rng.integers(count)
            row[newest] = row[newest] or 1  # so that no product is wasted
        return cls(ring.matrix(weights))

    def fits(self, count: int) -> bool:
        height, width = self.weights.shape
        return height % 2 == 1 and width == count + height // 2

    def _pool(self, matrices: Sequence[Action]) -> list[Dense]:
        rows, pool = self.weights.entries().tolist(), [M.dense() for M in matrices]
        n = pool[0].shape[0]
        widths = [1 if isinstance(M, Sparse) else n for M in matrices]  # bound the entries of a row
        for left, right in zip(rows[:-1:2], rows[1::2], strict=True):
            P, Q = _combination(left, pool), _combination(right, pool)
            first, second = (sum(compress(widths, weights)) for weights in (left, right))
            pool.append((Sparse.of(P) if SPARSE_SHARE * first < n else P) @ Q)
            widths.append(min(n, first * second))
        return pool

    def __call__(self, matrices: Sequence[Action]) -> Dense:
        if all(isinstance(M, WordMatrix) for M in matrices):
            ring = self.weights.ring
            return ring.call_kernel(word_value, self.weights, matrices=for_kernel(matrices))
        return _combination(self.weights[-1:, :].scalars(), self._pool(matrices))

    def pulled_back(self, Y: Dense, A: Sequence[Dense], D: Sequence[Dense]) -> list[Dense]:
        """The Y_i for which tr(Y E) is the sum of the tr(Y_i E_i), whatever X is.

        E_i is A_i X - X D_i - C_i, and E is the same for the word in the [[A_i, C_i], [0, D_i]].
        That of a product P Q is A_P E_Q + E_P D_Q, so Y goes backwards through the recipe.
        """
        rows, left, right = self.weights.entries().tolist(), self._pool(A), self._pool(D)
        shares = [Y.scaled(c) for c in rows[-1]]
        for k in reversed(range(len(rows) // 2)):
            Z, P, Q = shares.pop(), rows[2 * k], rows[2 * k + 1]
            known = len(shares)
            to_P, to_Q = _combination(Q, right[:known]) @ Z, Z @ _combination(P, left[:known])
            shares = [
                S + to_P.scaled(p) + to_Q.scaled(q) for S, p, q in zip(shares, P, Q, strict=False)
            ]
        return shares
