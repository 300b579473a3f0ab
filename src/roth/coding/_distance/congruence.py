"""What the weights of a code are proved to be, modulo 2, 3 or 4."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse
from .problem import SMALL_ENTRIES, Problem, weights_of_rows


class Congruence(NamedTuple):
    modulus: int
    residue: int = 0

    def at_least(self, weight: int) -> int:
        return weight + (self.residue - weight) % self.modulus

    def at_most(self, weight: int) -> int:
        return weight - (weight - self.residue) % self.modulus


def congruence_of(code: Problem) -> Congruence:
    """What the weights of the words that count are, modulo 2, 3 or 4.

    If L c fits one position, appending it adds 1 to their weights.
    """
    L, q = code.logicals, code.field.order
    if q > 4 or code.is_long_circuit or not code.k:
        return Congruence(1)
    is_dense = not (code.is_check or isinstance(code.given, Sparse))
    can_generate = is_dense or code.k * code.width <= 4 * SMALL_ENTRIES
    has_one_label = L is not None and L.shape[0] == code.symbol_width
    if q == 2 and code.symbol_width == 1 and code.is_check:  # the parity of a weight is linear
        ones = code.field.ones(1, code.n)
        is_even = (
            code.field.ones(1, code.given.shape[0]) @ code.given == ones
        ) or ones in code.space
        if not is_even and not (L and has_one_label and ones + L in code.space):
            return Congruence(1)
        if not can_generate:
            return Congruence(2, int(not is_even))
    elif not can_generate:
        is_binary_generator = q == 2 and code.symbol_width == 1
        is_even = is_binary_generator and not (np.diff(Sparse.of(code.given).starts) % 2).any()
        return Congruence(1 + is_even)
    G = code.generator
    if (modulus := divisor_of_weights(G, code.symbol_width)) > 1 or L is None or not has_one_label:
        return Congruence(modulus)
    modulus = divisor_of_weights(code.field.hstack([G, G @ L.T]), code.symbol_width)
    return Congruence(modulus, modulus - 1)


def divisor_of_weights(G: Dense, symbol_width: int) -> int:
    """A number that divides the weight of every sum of rows, for q <= 4.

    Over GF(2), wt(a + b) = wt(a) + wt(b) - 2 |a & b|. So even rows give even words, and rows of
    weights 0 mod 4 that are orthogonal give such words. Over GF(3) the weight of c is c . c
    modulo 3, and over GF(4) it is c . conj(c) modulo 2; these vanish with the Gram matrix. For
    pairs of bits, the parities of wt(a) and wt(b) add, but for their symplectic product.
    """
    field, values = finite_field_of(G.ring, "a code"), G.entries()
    common = int(np.gcd.reduce(weights_of_rows(G, symbol_width)))
    if common % field.characteristic or (symbol_width > 1 and field.order > 2):
        return 1
    if symbol_width > 1:
        return 2 if (G @ G[:, (np.arange(G.shape[1]) ^ 1).tolist()].T).is_zero() else 1
    if field.order == 2:
        return 4 if common % 4 == 0 and (G @ G.T).is_zero() else 2
    conjugate = G if field.order == 3 else field.matrix(values ^ values >> 1)  # a <-> a + 1
    return field.characteristic if (G @ conjugate.T).is_zero() else 1
