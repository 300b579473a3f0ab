"""The words of one weight, by meeting in the middle on their syndromes, for q <= 256.

A term is a position's column of the checks, times a coefficient. The sums of b terms are put in a
hash table. The sums of the a terms before them, whose first coefficient is 1, are looked up there.

A syndrome is known by a key of 64 bits: some of its linear combinations, digit by digit. A digit
has a spare bit above it, so that one integer addition adds them all. A bitmap of the keys' hashes
stands before the table, and ends nearly every lookup in the cache. A match is checked exactly.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from ..runtime.mat cimport Mat
from ..runtime.table cimport Field, View, elem, get, idx, row
from ..runtime.views cimport first_nonzero
from ..runtime.work cimport new_zeroed, poll, take
from ..sparse.storage cimport indices
from .parallel_search cimport ParallelSearch, SearchThread, should_stop

cdef enum:
    MOST_TABLED_TERMS = 8
    BITS_PER_ENTRY = 5  # the bitmap has 2^this bits for each entry
    BITMAP_CYCLES = 4
    BUCKET_CYCLES = 60


cdef struct Adder:
    uint64_t p, ones, excess  # a 1 in each digit; and what makes a digit of p reach its spare bit
    int digit_bits  # 0 in characteristic 2


cdef struct PartialSum:
    idx* terms  # position * (q - 1) + coefficient - 1
    View total


cdef inline uint64_t _add(Adder A, uint64_t x, uint64_t y) noexcept nogil:
    """The sum of two keys, digit by digit modulo p."""
    if not A.digit_bits:
        return x ^ y
    return x + y - ((x + y + A.excess) >> A.digit_bits & A.ones) * A.p


cdef inline uint64_t _hash(uint64_t key, int bits) noexcept nogil:
    return key * <uint64_t>0x9E3779B97F4A7C15 >> (64 - bits)


def key_symbols(p, degree):
    """How many elements of GF(p^degree) a key holds."""
    return 64 // ((1 if p == 2 else p.bit_length() + 1) * degree)


cdef class SyndromeSearch(ParallelSearch):
    """Row j of `columns` is position j in the checks, and then in any logical operators.

    Row j of `keys` is some combinations of its checks. The first position of a word is one of
    `starts`. A word is recorded as its positions.
    """

    cdef Mat columns
    cdef Adder adder
    cdef idx checks, units, term_count, probed, tabled, tasks_per_start
    cdef idx[3] steps  # a task takes every so many of the second terms, and of the third
    cdef int bitmap_bits, bucket_bits
    cdef object starts_array
    cdef const idx* starts
    cdef uint64_t* keys  # of each term
    cdef uint64_t* bitmap
    cdef uint32_t* buckets  # where each starts among the entries
    cdef uint32_t* entries  # `tabled` terms each, in rising order

    def __init__(
        self, Mat columns not None, Mat keys not None, idx checks, starts, tuple split,
        idx entry_count, double effort,
    ):
        """Fills the table. `split` is (a, b), and there are `entry_count` sums of b terms."""
        cdef idx n = columns.view.rows
        cdef PartialSum* partial
        self.prepare(columns.field, effort)
        self.probed, self.tabled = split
        cdef const Field* F = self.work.F
        if not (
            F.q <= 256 and self.probed > 0 <= self.tabled <= MOST_TABLED_TERMS
            and keys.view.rows == n < (1 << 31) // <idx>F.q and 0 <= checks <= columns.view.cols
            and keys.view.cols <= key_symbols(F.p, F.degree) and 0 < entry_count < 1 << 31
        ):
            raise ValueError("the search does not fit the matrix")
        self.columns, self.checks, self.units = columns, checks, F.q - 1
        self.starts, self.starts_array = indices(starts, len(starts), n), starts
        self.set_word_size(self.probed + self.tabled)
        self.pack_keys(keys.view)
        self.fill_table(entry_count)
        cdef idx i, wanted = self.tasks_for(effort) // len(starts)
        self.tasks_per_start = 1
        for i in range(1, min(3, self.probed - 1)):
            self.steps[i] = max(1, min(self.term_count, wanted // self.tasks_per_start))
            self.tasks_per_start *= self.steps[i]
        self.task_count = len(starts) * self.tasks_per_start
        for i in range(self.thread_count):
            self.threads[i].state = partial = <PartialSum*>take(self.work, sizeof(PartialSum))
            partial.terms = <idx*>take(self.work, self.word_size * sizeof(idx))
            new_zeroed(self.work, &partial.total, 1, columns.view.cols)

    cdef int pack_keys(self, View keys) except -1:
        """Packs the key of each term into a word, and sets up the adder for such words."""
        cdef const Field* F = self.work.F
        cdef int bits = 0 if F.p == 2 else int(F.p).bit_length(), at
        cdef idx term, j
        cdef elem symbol
        self.adder = Adder(F.p, 0, 0, bits)
        for at in range(0, 64 - bits, bits + 1):
            self.adder.ones |= <uint64_t>1 << at
        self.adder.excess = self.adder.ones * ((<uint64_t>1 << bits) - F.p)
        self.term_count = keys.rows * self.units
        self.keys = <uint64_t*>take(self.work, 8 * self.term_count)
        for term in range(self.term_count):
            self.keys[term], at = 0, 0
            if F.bits == 1:
                self.keys[term] = (<uint64_t*>row(keys, term))[0] if keys.cols else 0
                continue
            for j in range(keys.cols):
                symbol = get(F.bits, row(keys, term // self.units), j)
                symbol = F.mul(F, symbol, term % self.units + 1)
                for _ in range(F.degree):
                    self.keys[term] |= (symbol % F.p) << at
                    symbol, at = symbol // F.p, at + bits + 1
            poll(self.work, 1000)
        return 0

    cdef int fill_table(self, idx count) except -1:
        """Fills the buckets with the tabled sums, by a counting sort on their keys.

        The counts stand two places up, so that placing the entries leaves each bucket's start.
        """
        cdef uint32_t[MOST_TABLED_TERMS] terms
        cdef idx i, size
        self.bucket_bits = max(1, int(count).bit_length() - 1)
        self.bitmap_bits = max(12, self.bucket_bits + BITS_PER_ENTRY)
        size = (<idx>1 << self.bitmap_bits) // 8
        self.bitmap = <uint64_t*>memset(take(self.work, size), 0, size)
        size = (<idx>1 << self.bucket_bits) + 2
        self.buckets = <uint32_t*>memset(take(self.work, 4 * size), 0, 4 * size)
        with nogil:
            self.enter_sums(terms, 0, 0, 0, False)
            for i in range(2, size):
                self.buckets[i] += self.buckets[i - 1]
            self.entries = <uint32_t*>take(self.work, 4 * self.tabled * self.buckets[size - 1])
            self.enter_sums(terms, 0, 0, 0, True)
        return 0

    cdef inline idx after(self, idx term) noexcept nogil:
        """The first term of the position after this term's."""
        return (term // self.units + 1) * self.units

    cdef int enter_sums(
        self, uint32_t* terms, idx count, idx first, uint64_t key, bint placing
    ) except -1 nogil:
        """Counts into the buckets, or places there, each sum that begins with `count` terms."""
        cdef idx term, at
        if count < self.tabled:
            for term in range(first, self.term_count):
                terms[count] = <uint32_t>term
                self.enter_sums(
                    terms, count + 1, self.after(term) if count + 1 < self.tabled else 0,
                    _add(self.adder, key, self.keys[term]), placing,
                )
            return poll(self.work, 100 * (self.term_count - first))
        at = _hash(key, self.bucket_bits) + 2 - placing
        self.buckets[at] += 1
        if placing:
            for term in range(count):
                self.entries[(self.buckets[at] - 1) * count + term] = terms[term]
            at = _hash(key, self.bitmap_bits)
            self.bitmap[at >> 6] |= <uint64_t>1 << (at & 63)
        return 0

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef idx term = self.starts[thread.task // self.tasks_per_start] * self.units
        (<PartialSum*>thread.state).terms[0] = term
        if self.probed == 1:
            self.look_up(thread, self.keys[term])
        else:
            self.probe_sums(thread, 1, self.keys[term])

    cdef bint probe_sums(self, SearchThread* thread, idx count, uint64_t key) noexcept nogil:
        """Looks up every sum that begins with the thread's first `count` terms.

        Returns whether to stop.
        """
        cdef idx* terms = (<PartialSum*>thread.state).terms
        cdef idx term = self.after(terms[count - 1]), step = 1, at
        cdef idx end = self.term_count - (self.word_size - 1 - count) * self.units
        cdef const uint64_t* keys = self.keys
        cdef const uint64_t* bitmap = self.bitmap
        cdef Adder adder = self.adder
        cdef int bits = self.bitmap_bits
        if count + 1 < self.probed:
            if count < 3:
                step = self.steps[count]
                term += (thread.task if count == 1 else thread.task // self.steps[1]) % step
            while term < end:
                terms[count] = term
                if self.probe_sums(thread, count + 1, _add(adder, key, keys[term])):
                    return True
                term += step
            return False
        if should_stop(self, thread, 30 + BITMAP_CYCLES * max(0, end - term)):
            return True
        while term < end:
            at = _hash(_add(adder, key, keys[term]), bits)
            if bitmap[at >> 6] >> (at & 63) & 1:
                terms[count] = term
                if self.look_up(thread, _add(adder, key, keys[term])):
                    return True
            term += 1
        return False

    cdef bint look_up(self, SearchThread* thread, uint64_t key) noexcept nogil:
        """Examines each tabled sum with this key whose positions follow the probe's.

        Returns whether to stop.
        """
        cdef idx* terms = (<PartialSum*>thread.state).terms
        cdef idx i, e, bucket = _hash(key, self.bucket_bits)
        cdef idx first = self.after(terms[self.probed - 1])
        cdef const uint32_t* entry
        cdef uint64_t total
        for e in range(self.buckets[bucket], self.buckets[bucket + 1]):
            entry, total = self.entries + e * self.tabled, 0
            for i in range(self.tabled):
                total = _add(self.adder, total, self.keys[entry[i]])
                terms[self.probed + i] = entry[i]
            if total == key and (not self.tabled or entry[0] >= first) and self.examine(thread):
                return True
        e = self.buckets[bucket + 1] - self.buckets[bucket]
        return should_stop(self, thread, BUCKET_CYCLES + 10 * e)

    cdef bint examine(self, SearchThread* thread) noexcept nogil:
        """Checks the probe less the tabled sum against all the checks, and records it if a word.

        Returns whether to stop.
        """
        cdef const Field* F = self.work.F
        cdef PartialSum* partial = <PartialSum*>thread.state
        cdef View total = partial.total
        cdef idx i, nonzero
        cdef elem c
        memset(total.data, 0, total.stride)
        for i in range(self.word_size):
            thread.word[i], c = partial.terms[i] // self.units, partial.terms[i] % self.units + 1
            F.axpy(
                F, total.data, 0, row(self.columns.view, thread.word[i]), 0, total.cols,
                c if i < self.probed else F.neg(F, c),
            )
        nonzero = first_nonzero(F, total.data, 0, total.cols)
        if nonzero < self.checks or self.checks < total.cols == nonzero:
            return should_stop(self, thread, 50 * self.word_size)
        return self.word_size < thread.bound and self.record(thread, self.word_size)
