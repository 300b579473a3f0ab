"""The Hermite form of a lattice, from triangular bases of its dual at coprime moduli.

Let H be the form, with pivots h. The dual lattice has a basis of columns w, where column j ends in
row j with 1 / h[j]. A row v of H has an integral product with each. So once its entries before j
are known, v[j] = -h[j] (v[:j] . w[:j]) modulo h[j], and the columns of H follow in turn.

That sum is known to be a multiple of 1 / h[j], and the entries of v are below the pivots. So unless
the pivots are long, the first 53 bits of w are enough, however long its denominator is.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import prod

import flint
import numpy as np

from .._arithmetic.radix import as_flint, as_python
from .._arithmetic.remainders import narrowed
from .._arithmetic.scalars import Array
from .._rings.base import Dense
from .._rings.modular.integer_products import integer_product
from .._rings.modular.modular_hermite import echelon_modulo, residues
from .._rings.word_matrices import WordMatrix
from .cokernels import above_two

SHORT_PIVOT_BITS = 20
EXACT_BITS = 48  # of a sum of weights times a pivot, up to which a rounded sum is right


def _fixed_point(W: Dense | Array, d: int) -> tuple[Array, Array]:
    """W / d as fractions of 2^64, each within 2^-50; and where W is not zero."""
    if not isinstance(W, WordMatrix):
        assert isinstance(W, np.ndarray)
        cut = max(0, d.bit_length() - 62)
        fractions, is_used = as_python(W >> cut).astype(float) / (d >> cut), W != 0
    elif d <= 2**64:
        fractions, is_used = (entries := W.entries()).astype(float) / d, entries != 0
    else:
        W.data.store(packed := np.empty(W.shape, W.ring.words))
        words, top = (
            packed.view("<u8").reshape(*W.shape, packed.itemsize // 8),
            (d.bit_length() - 1) // 64,
        )
        leading = words[..., top] * 2.0**64 + words[..., top - 1]
        fractions, is_used = leading / (d >> 64 * (top - 1)), words.any(axis=2)
    return (fractions * 2.0**53).astype(np.uint64) << np.uint64(11), is_used


@dataclass
class _Columns:
    """The columns of the form that have a pivot above 1, as far as they are known."""

    short: Array  # with zeros in place of the long ones
    long: dict[int, Array] = field(default_factory=dict)
    special: list[int] = field(default_factory=list)
    weight: int = 2  # is above the sum of the short entries of any row

    def add(self, j: int, entries: Array, pivot: int) -> None:
        if pivot >> SHORT_PIVOT_BITS:
            self.long[j] = np.array([*entries, pivot], object)
        else:
            self.short[: j + 1, len(self.special)] = np.append(entries, pivot)
            self.weight += pivot
        self.special.append(j)


class DualBasis:
    """The columns with a pivot above 1, as the rows of `numerators`, which are over the modulus."""

    def __init__(self, numerators: Dense | Array, modulus: int) -> None:
        self._numerators, self.modulus = numerators, modulus
        self._fractions, is_used = _fixed_point(numerators, modulus)
        ends = (is_used.shape[1] - 1 - is_used[:, ::-1].argmax(axis=1)).tolist()
        self._rows = {j: i for i, j in enumerate(ends)}
        last = (
            numerators[range(len(ends)), ends].tolist()
            if isinstance(numerators, np.ndarray)
            else numerators.at(range(len(ends)), ends).scalars()
        )
        self.pivots = {j: modulus // int(x) for j, x in zip(ends, last, strict=True)}

    @classmethod
    def generated(cls, X: Array, d: int, width: int) -> DualBasis:
        """From columns X / d. The combinations are kept that are integral after the first rows."""
        X, d = (X % 2 * 2, above_two(d)) if d == 2 else (X, d)
        W = echelon_modulo(X[::-1].T, d)
        if len(X) > width:
            is_used = _fixed_point(W, d)[1]
            W = W[int(is_used[:, : len(X) - width].any(axis=1).sum()) :, len(X) - width :]
        return cls(W[:, ::-1], d)

    @classmethod
    def of_form(cls, special: list[int], columns: Array, m: int) -> DualBasis:
        """For a Hermite form that holds m times every vector, from its columns with pivots above 1.

        Each row of m H^-1 follows from those below it. Its pivot divides the sum, even modulo m,
        since m over the pivot times the row of H is a combination of the rows below.
        """
        H, size = residues(columns, m), len(special)
        lower = H.ring.zeros(size, size)
        for k, j in reversed(list(enumerate(special))):
            line = (-(H[j : j + 1, :] @ lower)).entries(object if m >> 63 else np.int64)
            line[0, k] = m
            lower.paste(k, 0, H.ring.matrix(line // columns[j, k]))
        W = -(H @ lower)
        W.put(special, range(size), lower)
        return cls(W.T, m)

    def _exact(self, j: int) -> Array:
        row = self._numerators[self._rows[j] : self._rows[j] + 1, :j]
        return as_flint((row if isinstance(row, np.ndarray) else row.entries(object))[0])

    def remainders(self, j: int, known: _Columns) -> Array:
        """The entries above pivot j, modulo this basis's part of it."""
        h, d, special = self.pivots[j], flint.fmpz(self.modulus), known.special
        short, is_rounded = known.short[:j, : len(special)], not known.weight * h >> EXACT_BITS
        if known.long or not is_rounded:
            exact, sums = self._exact(j), np.zeros(j, object)
            for i, column in known.long.items():
                sums[: i + 1] += column * exact[i]
        if not is_rounded:
            inner, exact[special] = exact[special], 0
            sums += exact + integer_product(short, narrowed(inner[:, None]))[:, 0]
            return -(sums // (d // h)) % flint.fmpz(h)
        w = self._fractions[self._rows[j], :j].copy()
        inner, w[special] = w[special], 0
        w += short.view(np.uint64) @ inner
        if known.long:
            w += as_python((sums % d * 2**64) // d).astype(np.uint64)
        return -np.rint(w * (h * 2.0**-64)).astype(np.int64) % h


def primal_columns(n: int, bases: Sequence[DualBasis]) -> tuple[list[int], Array]:
    """The columns of the Hermite form whose pivot is above 1, with their numbers."""
    special = sorted({j for basis in bases for j in basis.pivots})
    known = _Columns(np.zeros((n, len(special)), np.int64))
    for j in special:
        parts = [basis for basis in bases if j in basis.pivots]
        h = prod(basis.pivots[j] for basis in parts)
        entries = np.zeros(j, object if h >> SHORT_PIVOT_BITS else np.int64)
        for basis in parts:
            others = h // basis.pivots[j]
            unit = others * pow(others, -1, basis.pivots[j])  # of the Chinese remainder theorem
            entries = entries + basis.remainders(j, known).astype(entries.dtype) * unit
        known.add(j, entries % h if parts[1:] else entries, h)
    columns = known.short.astype(object) if known.long else known.short
    for j, column in known.long.items():
        columns[: j + 1, special.index(j)] = as_python(column)
    return special, narrowed(columns)
