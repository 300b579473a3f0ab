"""The bounds of BCH, of Hartmann and Tzeng, and of Roos, on cyclic and constacyclic codes.

The roots of x^n - c are d b^i, for one root d and a primitive n-th root of unity b. The code's
zeros are those of its generator g. Let a and s be prime to n. The rule "vandermonde" of check.c
gives the bound r + m if the exponents i = first + a t + s j are zeros, for t < r and for m offsets
j that have fewer than r gaps.
"""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from math import gcd

import numpy as np

from ...._api.domains import domain_for
from ...._api.extension import embedding
from ...._api.poly import Poly, from_scalars, monomial
from ...._arithmetic.scalars import Array
from ...._linalg.sparse.row_spaces import DenseRowSpace
from ...._rings.base import Dense
from ...._rings.finite import FiniteField
from ...._rings.pointwise import values_at
from ..._proofs.statements import MOST_ORDER
from ..._proofs.steps import Elements, Known, Step
from ..._zeros import coset, field_with_roots, successive_powers
from ..problem import Problem

LONGEST = 2**20
MOST_CONSTANT_ORDER = 2**12
BCH_WORK, ROOS_WORK = 2**22, 2**24  # exponents that are looked at


def _runs(is_zero: Array) -> Array:
    """How many zeros follow one another from each place on, around a circle that has a gap."""
    gaps, places = np.flatnonzero(~is_zero), np.arange(len(is_zero))
    return np.append(gaps, gaps[0] + len(is_zero))[np.searchsorted(gaps, places)] - places


class Zeros:
    """Those of a generator g of x^n - c. With `is_reversed`, position 0 has the highest power."""

    def __init__(self, field: FiniteField, g: Poly, n: int, c: int, is_reversed: bool) -> None:
        self._field, self._g, self._n, self._c, self._is_reversed = field, g, n, c, is_reversed

    @cached_property
    def _roots(self) -> tuple[Dense, Dense, Array] | None:
        """The powers of d and of b, and which exponents are zeros; if their field is in reach."""
        field, n, c = self._field, self._n, self._field.element(self._c)
        if gcd(n, field.order) > 1 or not 0 < self._g.degree < n <= LONGEST:
            return None
        order = next((r for r in range(1, MOST_CONSTANT_ORDER) if c**r == field.element(1)), 0)
        larger = field_with_roots(field, order * n) if order else None
        if larger is None or (larger is not field and larger.order > MOST_ORDER):
            return None
        root = larger.element(larger.root_of_unity(order * n) or 0)
        lifted = embedding(field, domain_for(larger))
        wanted = larger.element(lifted(field.row([self._c])).scalars()[0])
        d = next(root**e for e in range(order) if root ** (e * n) == wanted)
        shifts, powers = (
            successive_powers(larger, int(larger.encode(x)), n) for x in (d, root**order)
        )
        coefficients = lifted(field.row(self._g.coeffs)).scalars()
        is_zero = values_at(coefficients, powers.scaled(larger.encode(d))).entries()[0] == 0
        return shifts, powers, is_zero

    def _steps(self, count: int) -> list[int]:
        """One of each class, since a step times q or -1 gives the same runs."""
        n, seen, found = self._n, set[int](), list[int]()
        for step in (step for step in range(1, n // 2 + 1) if gcd(step, n) == 1):
            if step not in seen and len(found) < max(1, count):
                found.append(step)
                seen.update(min(x, n - x) for x in coset(step, self._field.order, n))
        return found

    def _known(self, first: int, a: int, run: int, s: int, offsets: Array) -> Known:
        assert self._roots is not None
        shifts, powers, _ = self._roots
        t = np.arange(self._n)[:: -1 if self._is_reversed else 1]
        v, x, y = (powers.picked_columns(e * t % self._n) for e in (first, a, s))
        rows = Elements(v.entrywise(shifts.picked_columns(t))), Elements(x)
        second = [Elements(y)] * (len(offsets) > 1)
        fields = powers.ring, run, len(offsets), offsets, *rows, second
        return Known(run + len(offsets), Step("vandermonde", fields))

    def bch_bound(self) -> Known:
        if self._roots is None:
            return Known()
        n, places, best = self._n, np.arange(self._n), (0, 0, 1)
        for a in self._steps(min(64, BCH_WORK // n)):
            runs = _runs(self._roots[2][a * places % n])
            best = max(best, (int(runs.max()), a * int(runs.argmax()) % n, a))
        return self._known(best[1], best[2], best[0], 1, np.arange(1))

    def roos_bound(self) -> Known:
        """The best that a bounded search finds. It is at least the BCH bound."""
        best, n, places = self.bch_bound(), self._n, np.arange(self._n)
        if self._roots is None:
            return best
        steps = np.flatnonzero(np.gcd(places[: n // 2 + 1], n) == 1)[: max(1, ROOS_WORK // 16 // n)]
        orders = steps[:, None] * places % n
        runs = {a: np.zeros(n, np.intp) for a in self._steps(64)}
        for a, lengths in runs.items():
            lengths[a * places % n] = _runs(self._roots[2][a * places % n])
        # The longest runs come first, since the search may be cut short.
        choices = ((a, r) for r in range(best.lower - 1, 0, -1) for a in runs if runs[a].max() >= r)
        for a, run in islice(choices, ROOS_WORK // orders.size):
            is_start = (runs[a] >= run)[orders]
            gaps = np.nonzero(~is_start)[1].reshape(len(steps), -1)
            turns, later = np.divmod(np.arange(gaps.shape[1]) + run, gaps.shape[1])
            counts = gaps[:, later] + n * turns - gaps - run  # between a gap and the r-th after it
            row, place = np.unravel_index(counts.argmax(), counts.shape)
            if run + counts[row, place] > best.lower:
                window = gaps[row, place] + 1 + np.arange(counts[row, place] + run - 1)
                window, s = window[is_start[row, window % n]], int(steps[row])
                best = self._known(s * int(window[0]) % n, a, run, s, window - window[0])
        return best


def zeros_of(code: Problem) -> Zeros | None:
    """If the code is constacyclic. Its word of least degree is then the generator."""
    field, n, A = code.field, code.n, code.space.basis
    if not 0 < code.k < n:
        return None
    space = code.space if isinstance(code.space, DenseRowSpace) else DenseRowSpace(A)
    if space.pivots[-1] != space.rank - 1:
        return None
    word = space.dual_basis(np.arange(1)) if code.is_check else space.basis[-1:, code.k - 1 :]
    g = from_scalars(field, word.scalars())
    if g.degree != n - code.k or (rest := monomial(field, n) % g).degree != 0:
        return None
    c = int(rest.coeffs[0])
    wrapped = A[:, -1:].scaled(field.reciprocal(c) or 0 if code.is_check else c)
    return Zeros(field, g, n, c, False) if field.hstack([wrapped, A[:, :-1]]) in space else None
