"""A linear code as the searches see it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from .._api.context import Context
from .._errors import InputError, LimitError
from .._rings.base import Matrix
from .._rings.finite import finite_field_of

MOST_ENTRIES = 2**28  # of a generator matrix that is searched


def read_code(
    what: str, G: Any, check_matrix: Any, over: Any, dtype: Any = None
) -> tuple[Context, Matrix, bool]:
    """The one matrix that was given, and whether it is the check matrix."""
    if (G is None) == (check_matrix is None):
        raise InputError("give either a generator matrix G or check_matrix=, and not both")
    name, value = ("check_matrix", check_matrix) if G is None else ("G", G)
    context = Context(over, dtype, **{name: value})
    finite_field_of(context.ring, what)
    return context, context.matrix(value, name), G is None


def weight_of(word: Matrix) -> int:
    return int(np.count_nonzero(word.entries()))


def dual_of(G: Matrix) -> Matrix:
    return G.null_space().T


class RowSpace:
    """`basis` is in reduced echelon form."""

    def __init__(self, A: Matrix) -> None:
        R, self.pivots = A.rref()
        self.basis = R[: len(self.pivots), :]

    def remainders(self, words: Matrix) -> Matrix:
        """A row is zero exactly when that word lies in the space."""
        return words - words[:, self.pivots] @ self.basis

    def __contains__(self, words: Matrix) -> bool:
        return self.remainders(words).is_zero()


class Code:
    """From a generator or a check matrix.

    With `logicals` L, only the words c with L c != 0 count. The others are the row space of
    `stabilizers`.
    """

    def __init__(
        self,
        A: Matrix,
        is_check: bool,
        logicals: Matrix | None = None,
        stabilizers: Matrix | None = None,
    ) -> None:
        self.field, self.n = finite_field_of(A.ring, "a code"), A.shape[1]
        self.logicals, self._stabilizers = logicals, stabilizers
        self.given_checks = A if is_check else None
        self._given = RowSpace(A)
        rank = len(self._given.pivots)
        self.k = self.n - rank if is_check else rank

    @cached_property
    def _other(self) -> Matrix:
        """A basis of the dual of what was given."""
        rows = self.n - len(self._given.pivots)
        if rows * self.n > MOST_ENTRIES:
            raise LimitError(
                f"the code is too long: this needs its generator and check matrices as dense "
                f"arrays, and one of {rows} x {self.n} is past the limit of 2^28 entries"
            )
        return dual_of(self._given.basis)

    @property
    def generator(self) -> Matrix:
        return self._given.basis if self.given_checks is None else self._other

    @property
    def dual_generator(self) -> Matrix:
        return self._other if self.given_checks is None else self._given.basis

    @cached_property
    def fixed_spaces(self) -> list[RowSpace]:
        """An automorphism is a permutation that keeps these."""
        return [self._given] + ([] if self._stabilizers is None else [RowSpace(self._stabilizers)])

    @cached_property
    def divisor(self) -> int:
        """A number that is proved to divide every weight.

        Over GF(2), wt(a + b) = wt(a) + wt(b) - 2 |a & b|. So even rows give even words, and rows of
        weights 0 mod 4 that are orthogonal give such words. Over GF(3) the weight of c is c . c
        modulo 3, and over GF(4) it is c . conj(c) modulo 2; these vanish with the Gram matrix.
        """
        G, q = self.generator, self.field.order
        if q > 4:
            return 1
        values = G.entries()
        common = int(np.gcd.reduce(np.count_nonzero(values, axis=1)))
        if common % self.field.characteristic:
            return 1
        if q == 2:
            return 4 if common % 4 == 0 and (G @ G.T).is_zero() else 2
        conjugate = G if q == 3 else self.field.matrix(values ^ values >> 1)  # a <-> a + 1
        return self.field.characteristic if (G @ conjugate.T).is_zero() else 1
