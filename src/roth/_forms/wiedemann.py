"""Chains and polynomials of a sparse matrix, by Wiedemann's method.

The terms u . A^t v obey a recurrence, which Berlekamp and Massey's algorithm finds from twice its
degree of them. It divides the minimal polynomial of A. So a product f of such divisors is the
minimal polynomial once it has degree n, or once f(A) = 0 is checked. Where neither is cheap, the
dense kernels take over. Random vectors decide only which of these ways gives the answer.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from operator import mul

import numpy as np

from .._api.poly import Poly, from_scalars, monomial
from .._arithmetic.scalars import Array, Scalar
from .._kernels.poly.arithmetic import recurrence
from .._kernels.sparse import peeling, storage
from .._kernels.sparse.krylov import SparseMap
from .._linalg.sparse.components import sorted_by
from .._linalg.sparse.peeling import strips
from .._linalg.sparse.sparse_fields import sparse_rank
from .._rings.base import Dense
from .._rings.sparse import MOST_DENSE_ENTRIES, Sparse, as_indices, picked, spread_rows
from .frobenius import characteristic_polynomial, minimal_polynomial

SHORTEST_RUN = 24
SMALLEST = 96  # rows; below, the dense kernels are done before a sparse map is set up
LOW_DEGREE = 64  # a minimal polynomial that is no longer is looked for first
MISS_BITS = 8  # the search for further factors ends at a chance of 2^-8 that there is one


class SparseOperator:
    """A square sparse matrix, as runs along its diagonals and loose entries."""

    def __init__(self, A: Sparse) -> None:
        self.A, self.ring, self.n = A, A.ring, A.shape[0]
        order, _ = storage.grouped(A.j - A.i + self.n, 2 * self.n)
        i, j, values = A.i[order], A.j[order], A.values.entries()[0][order]
        goes_on = (i[1:] == i[:-1] + 1) & (j[1:] == j[:-1] + 1) & (values[1:] == values[:-1])
        firsts = np.flatnonzero(np.append(True, ~goes_on)[: A.count])
        lengths = np.diff(firsts, append=A.count)
        is_run = lengths >= SHORTEST_RUN
        loose, runs = A.only(np.sort(order[np.repeat(~is_run, lengths)])), firsts[is_run]
        self._map = self.ring.call_kernel(
            lambda x: SparseMap(loose.rows, x, i[runs], j[runs], as_indices(lengths[is_run])),
            picked(A.values, order[runs]),
        )
        bits = self.ring.arithmetic.bits
        each = 3 if bits <= 16 and self.ring.degree == 1 else 25 * max(1, bits / 64) ** 2
        self.step_cost = each * (loose.count + self.n * (bits > 1) / 3) + 40 * len(runs)
        self.step_cost += (A.count - loose.count + 3 * self.n) * bits / 128
        self._rng = np.random.default_rng(1986)

    @cached_property
    def dense_cost(self) -> float:
        """What the dense kernels take to find a polynomial, in cycles like `step_cost`."""
        bits = self.ring.arithmetic.bits
        each = 1 / 400 if bits == 1 else bits / 40 * max(1, bits / 64) * min(self.ring.degree, 3)
        return each * self.n**3 if self.n**2 <= MOST_DENSE_ENTRIES else np.inf

    def pays(self, steps: float) -> bool:
        return steps * self.step_cost < self.dense_cost / 2

    def chain(self, v: Dense, length: int) -> Dense:
        """Here vectors are rows."""
        self.ring.check_shape(length, self.n)
        return self.ring.call_kernel(self._map.chain, v, length=length)

    def times(self, f: Poly, v: Dense) -> Dense:
        return self.ring.call_kernel(self._map.polynomial_times, self.ring.row(f.coeffs), v)

    def _random(self) -> Dense:
        return self.ring.random(self._rng, 1, self.n)

    def _recurrence(self, v: Dense, most: int) -> Poly:
        terms = self.ring.call_kernel(self._map.projections, v, self._random(), count=2 * most)
        return from_scalars(self.ring, self.ring.call_kernel(recurrence, terms).scalars())

    def annihilator(self, v: Dense, most: int, is_sure: bool = True) -> Poly | None:
        """The least f with f(A) v = 0, given that its degree is at most `most`.

        If that is not sure, None says that the degree is larger. What does annihilate v with such
        a degree shows that every sequence was long enough.
        """
        f = monomial(self.ring, 0)
        while not v.is_zero():
            g = self._recurrence(v, max(1, most - f.degree))
            if (f := f * g).degree > most:
                return None
            if is_sure and f.degree == most:
                break
            v = self.times(g, v)
        return f

    def divisor(self, most: int) -> Poly | None:
        """Most likely the minimal polynomial, if the degree of that is at most `most`."""
        f, misses = monomial(self.ring, 0), 0
        while f.degree < self.n and misses < MISS_BITS:
            g = self.annihilator(self.times(f, self._random()), most - f.degree, most == self.n)
            if g is None:
                return None
            f, misses = f * g, 0 if g.degree else misses + self.ring.order.bit_length() - 1
        return f

    def _check_cost(self, f: Poly) -> float:
        return f.degree * self.n * (self.A.count + self.n) * self.ring.arithmetic.bits / 40

    def is_root_of(self, f: Poly) -> bool:
        """Whether f(A) = 0, a strip of columns at a time."""
        for first, count in strips(self.A, self.n):
            units = spread_rows(self.ring.identity(count), first + np.arange(count), self.n)
            total = units
            for c in f.coeffs[-2::-1]:
                total = self.A.times(total) + units.scaled(c) if c else self.A.times(total)
            if not total.is_zero():
                return False
        return True

    def with_zeros(self, f: Poly) -> Poly | None:
        """The characteristic polynomial, if only blocks [0] are missing from this divisor.

        The nullity counts the Jordan blocks of 0, and f holds part of one of them at most.
        """
        missing = self.n - f.degree
        if missing and (f.coeffs[0] or self.n - sparse_rank(self.A) - 1 != missing):
            return None
        return f * monomial(self.ring, missing)

    def minimal_polynomial(self) -> Poly | None:
        for most in (min(LOW_DEGREE, self.n), self.n):
            f = self.divisor(most) if self.pays(6 * most) else None
            if f is None:
                continue
            if most == self.n and self.with_zeros(f) is not None:
                return f
            if self._check_cost(f) < self.dense_cost and self.is_root_of(f):
                return f
        return None


def _is_worth_it(A: Sparse) -> bool:
    return A.shape[0] >= SMALLEST and A.ring.is_field and not A.is_denser_than(1 / 8)


def _block_minpoly(A: Sparse) -> Poly:
    found = SparseOperator(A).minimal_polynomial() if _is_worth_it(A) else None
    return minimal_polynomial(A.dense()) if found is None else found


def sparse_annihilator(A: Sparse, V: Dense) -> Poly | None:
    """The least polynomial in A that kills the columns of V. None if dense kernels are faster."""
    if not _is_worth_it(A) or not (operator := SparseOperator(A)).pays(3 * A.shape[0] * V.shape[1]):
        return None
    f, vectors = monomial(A.ring, 0), V.T
    for j in range(V.shape[1]):
        v = operator.times(f, vectors[j : j + 1, :])
        g = operator.annihilator(v, min(LOW_DEGREE, operator.n - f.degree), is_sure=False)
        g = operator.annihilator(v, operator.n - f.degree) if g is None else g
        assert g is not None
        f *= g
    return f


def _diagonal_blocks(A: Sparse, labels: Array) -> Iterator[Sparse]:
    """The diagonal blocks that have two rows or more."""
    _, starts, place = sorted_by(labels, int(labels.max()) + 1)
    inside = np.flatnonzero(labels[A.i] == labels[A.j])
    by_block, firsts = storage.grouped(labels[A.i[inside]], len(starts) - 1)
    for label in np.flatnonzero(np.diff(starts) > 1).tolist():
        kept = inside[by_block[firsts[label] : firsts[label + 1]]]
        size = starts[label + 1] - starts[label]
        yield Sparse((size, size), place[A.i[kept]], place[A.j[kept]], picked(A.values, kept))


def _lone_entries(A: Sparse, labels: Array) -> Counter[Scalar]:
    """The blocks of one row."""
    is_alone = np.bincount(labels)[labels] == 1
    diagonal = Counter(picked(A.values, np.flatnonzero((A.i == A.j) & is_alone[A.i])).scalars())
    diagonal[0] = int(is_alone.sum()) - diagonal.total()
    return +diagonal


def _in_pairs(combine: Callable[[Poly, Poly], Poly], parts: list[Poly]) -> Poly:
    while len(parts) > 1:
        joined = list(map(combine, parts[::2], parts[1::2]))
        parts = joined + parts[2 * len(joined) :]
    return parts[0]


def sparse_minpoly(A: Sparse) -> Poly:
    """The lcm over the blocks of a block diagonal form."""
    if not _is_worth_it(A):
        return minimal_polynomial(A.dense())
    labels, x = peeling.connected_parts(A.i, A.j, A.shape[0]), monomial(A.ring, 1)
    parts = [x - value for value in _lone_entries(A, labels)]
    parts += dict.fromkeys(map(_block_minpoly, _diagonal_blocks(A, labels)))
    return _in_pairs(lambda f, g: f * (g // f.gcd(g)), parts)


def _block_charpoly(A: Sparse) -> Poly:
    if _is_worth_it(A) and (operator := SparseOperator(A)).pays(6 * operator.n):
        f = operator.divisor(operator.n)
        if f is not None and (whole := operator.with_zeros(f)) is not None:
            return whole
    return characteristic_polynomial(A.dense())


def sparse_charpoly(A: Sparse) -> Poly:
    """The product over the diagonal blocks of a block triangular form."""
    if not _is_worth_it(A):
        return characteristic_polynomial(A.dense())
    labels, x = peeling.strong_components(A.rows), monomial(A.ring, 1)
    factors = [(x - value) ** count for value, count in _lone_entries(A, labels).items()]
    return _in_pairs(mul, factors + list(map(_block_charpoly, _diagonal_blocks(A, labels))))


def sparse_chains(A: Sparse, V: Dense, length: int) -> Dense:
    """[V, A V, ..., A^(length - 1) V]."""
    if V.shape[1] == 1:
        return SparseOperator(A).chain(V.T, length).T
    K = A.ring.zeros(A.shape[0], V.shape[1] * length)
    for t in range(length if V.shape[0] * V.shape[1] else 0):
        K.paste(0, t * V.shape[1], V := A.times(V) if t else V)
    return K
