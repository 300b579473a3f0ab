"""Goes through the quasi-cyclic codes with one generator, for one check polynomial h of degree k.

A member is a polynomial f modulo h for each block. Its words are the multiples of (f g, f' g, ...),
where g h = x^m - c. Read backwards, the block of x^r f g is the window from r on in one sequence,
which h generates and which is linear in f.

A unit modulo h may multiply all the blocks, so the first can be taken to divide h. Each block may
be shifted and scaled, so the others are necklaces. The blocks may be permuted, so those form a
multiset, and the first block is one with the least set of primes in common with h.
"""

from libc.stdint cimport uint64_t

from ..codes.parallel_search cimport SearchThread
from ..codes.pivots cimport row_weight
from ..runtime.mat cimport Mat
from ..runtime.table cimport SET, Field, View, elem, get, idx, next_random, parts, put, row
from ..runtime.views cimport copy_range, first_nonzero
from ..runtime.work cimport new_indices, new_zeroed
from ..sparse.storage cimport data_of, indices
from .multisets cimport multiset_at, multiset_count, next_multiset
from .screens cimport Desk, Screen
from .sliced_tableau cimport from_generators, new_tableau, pass_cost, random_below, wander

cdef enum:
    MOST_CODES = 256  # of one task


cdef struct CyclicDesk:
    Desk desk
    View blocks, sequences, G  # a row for each polynomial, and the generator matrix
    idx* chosen  # the places of the necklaces, in rising order


cdef class QuasiCyclicScreen(Screen):
    """Row j of `basis` has the m + k - 1 terms of the sequence of x^j.

    `tables` is empty, for random members. Otherwise it has the divisors of h and the necklaces,
    both as numbers, and a list of `ends`. The row then goes on with the remainder of x^j by each
    prime of h, and remainder i stands between ends[i] and ends[i + 1].

    A member is the coefficients of its polynomials.
    """

    cdef Mat basis
    cdef tuple tables
    cdef idx k, m, index, necklace_count, prime_count, choices
    cdef const idx* divisors
    cdef const idx* necklaces
    cdef const idx* ends

    def __init__(self, Mat basis not None, settings, idx m, idx index, *tables):
        cdef CyclicDesk* own
        cdef idx k = basis.view.rows, heads = 0
        self.basis, self.k, self.m, self.index, self.tables = basis, k, m, index, tables
        if basis.field.order > 256 or not 0 < k <= m <= basis.view.cols + 1 - k or index < 1:
            raise ValueError("the sequences do not fit the circulants")
        if tables:
            divisors, necklaces, ends = tables
            self.necklace_count, self.prime_count = len(necklaces), len(ends) - 1
            self.divisors, self.necklaces = data_of(divisors), data_of(necklaces)
            self.ends = indices(ends, len(ends), basis.view.cols + 1)
            self.choices = <idx>min(multiset_count(len(necklaces), index - 1), 1e15)
            heads = len(divisors)
        self.set_up(basis, tuple(settings), m * index, k * index, sizeof(CyclicDesk))
        self.cut_into_tasks(heads, self.choices, MOST_CODES)
        for i in range(self.thread_count):
            own = <CyclicDesk*>self.threads[i].state
            new_zeroed(self.work, &own.blocks, index, k)
            new_zeroed(self.work, &own.sequences, index, basis.view.cols)
            new_zeroed(self.work, &own.G, k, self.n)
            own.chosen = new_indices(self.work, index + 16)
            if self.work.F.bits == 1:
                new_tableau(self.work, &own.desk.T, k, self.n)

    cdef uint64_t set_block(self, CyclicDesk* own, idx i, idx number) noexcept nogil:
        """Gives block i this polynomial, or for -1 a random one. Returns its primes, as bits."""
        cdef const Field* F = self.work.F
        cdef char* f = row(own.blocks, i)
        cdef char* sequence = row(own.sequences, i)
        cdef uint64_t bits, primes = 0
        cdef idx j, q = <idx>F.q
        if F.bits == 1:
            for j in range(parts(self.k, 64)):
                bits = next_random(&own.desk.T.random) if number < 0 else <uint64_t>number
                (<uint64_t*>f)[j] = bits & ~<uint64_t>0 >> max(<idx>0, 64 * j + 64 - self.k)
        else:
            for j in range(self.k):
                put(F.bits, f, j, random_below(&own.desk.T.random, q) if number < 0 else number % q)
                number = number if number < 0 else number // q
        F.gemv(F, sequence, f, self.basis.view, SET)
        for j in range(self.prime_count):
            primes = 2 * primes + (
                first_nonzero(F, sequence, self.ends[j], self.ends[j + 1]) == self.ends[j + 1]
            )
        return primes

    cdef bint set_chosen(self, CyclicDesk* own, uint64_t least) noexcept nogil:
        """Sets the blocks after the first, which has these primes. Returns whether they count."""
        cdef uint64_t primes, common = least
        cdef idx i
        for i in range(1, self.index):
            primes = self.set_block(own, i, self.necklaces[own.chosen[i - 1]])
            if primes < least:
                return False
            common &= primes
        return not common

    cdef idx pivot(self, CyclicDesk* own, idx i) noexcept nogil:
        """Clears a random column of row i from the other rows, over a field other than GF(2).

        Returns the least weight of the rows that are new, which is 0 if they are dependent.
        """
        cdef const Field* F = self.work.F
        cdef char* source = row(own.G, i)
        cdef idx r, column, lightest = row_weight(F, source, self.n)
        cdef elem c, factor
        if not lightest:
            return 0
        column = first_nonzero(F, source, random_below(&own.desk.T.random, self.n), self.n)
        column = column if column < self.n else first_nonzero(F, source, 0, self.n)
        factor = F.neg(F, F.inv(F, get(F.bits, source, column)))
        for r in range(self.k):
            c = get(F.bits, row(own.G, r), column)
            if c and r != i:
                F.axpy(F, row(own.G, r), 0, source, 0, self.n, F.mul(F, c, factor))
                lightest = min(lightest, row_weight(F, row(own.G, r), self.n))
        return lightest

    cdef void judge(self, SearchThread* thread) noexcept nogil:
        cdef const Field* F = self.work.F
        cdef CyclicDesk* own = <CyclicDesk*>thread.state
        cdef Desk* desk = &own.desk
        cdef idx r, i, steps = 0, upper = self.n
        cdef double each = self.k * (60 + 0.5 * self.n), left = self.walk_budget(desk)
        desk.tried += 1
        for r in range(self.k):
            for i in range(self.index):
                copy_range(F, row(own.G, r), i * self.m, row(own.sequences, i), r, self.m)
        if F.bits == 1:
            upper = upper if from_generators(&desk.T, own.G) else 0
            each = 6 * pass_cost(&desk.T)
        self.spend(thread, self.k * (40 * self.index + (F.bits == 1) * each / 4))
        while upper >= self.needed[self.k] and (left > 0 or steps < self.k):
            upper = min(upper, wander(&desk.T) if F.bits == 1 else self.pivot(own, steps % self.k))
            steps, left = steps + 1, left - each
            if self.spend(thread, each):
                return
        if upper >= self.needed[self.k]:
            for i in range(self.member_size):
                desk.member[i] = get(F.bits, row(own.blocks, i // self.k), i % self.k)
            self.keep(thread, self.k, upper)

    cdef void go_through(self, SearchThread* thread, idx number) noexcept nogil:
        cdef CyclicDesk* own = <CyclicDesk*>thread.state
        cdef idx i, first, count = self.task_size if self.index > 1 else 1
        cdef uint64_t least = 0
        if not self.is_sampled:
            first = number % self.tasks_each * count
            multiset_at(own.chosen, self.necklace_count, self.index - 1, first)
            count = min(count, self.choices - first)
            least = self.set_block(own, 0, self.divisors[number // self.tasks_each])
        while count and not self.spend(thread, self.index * (100 + 5 * self.k)):
            for i in range(self.index if self.is_sampled else 0):
                self.set_block(own, i, -1 if self.index > 1 else 1)
            if self.is_sampled or self.set_chosen(own, least):
                self.judge(thread)
            count -= 1
            if count and not self.is_sampled:
                next_multiset(own.chosen, self.index - 1)
