"""The light words among the sums of w rows of a systematic generator matrix, for q <= 256.

A word is a prefix of a rows, less a suffix of b = w - a later rows. Its weight is w plus the
distance between the two on the check positions. The suffixes are listed once, and sorted by their
symbols in a block of positions. A prefix then meets only the suffixes that agree with it there, or
nearly. The caller chooses blocks such that every light word is (nearly) zero in one of them.

A term is a row times a coefficient. The sums of j terms from the first x rows are listed by their
last row, then its coefficient, then the rest. So there are ways[j][x] = C(x, j) (q - 1)^j of them,
and they are the start of the list for any larger x. Suffixes are listed with the rows reversed.
A prefix is a head, whose last coefficient is 1, plus a listed sum of earlier rows, its tail.

The last few rows may be free. They take no part in the level: each prefix is tried with each of
their combinations. As many as fit are added to the list of tails, and the others to the heads.

A position may be a pair of coordinates, as a qudit is. A "row" is then a pair of rows too, and q is
the square of the field's order: the two digits of a coefficient multiply the two rows. Only the
field's own multiples of a word are words, so a head ends in 1 or in (any digit, 1). A free row
stays a single row.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_BAND_ENTRIES, CUT_TAIL_WORDS
from ..runtime.mat cimport Mat, new_mat
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport Field, elem, idx, parts, put, row
from ..runtime.work cimport new_indices, poll, take
from ..sparse.storage cimport data_of
from .parallel_search cimport ParallelSearch, SearchThread, should_stop
from .bit_planes cimport (
    PROBE_BATCH, Buckets, PlaneLayout, Probes, fill_span, lay_out, new_table, new_vectors,
    planes_add, planes_distance, planes_key, prime_basis, vector_size,
)

cdef int64_t COUNTLESS = <int64_t>1 << 62
# The work that is counted: for a bucket, for a word of an entry in it, and for a close pair.
cdef double LOOKUP_CYCLES = 10, SCAN_CYCLES = 0.4, PAIR_CYCLES = 40, WORD_CYCLES = 200


cdef struct Block:
    Buckets buckets
    uint32_t* suffix  # of each entry of the table
    idx largest  # bucket


cdef struct ProbeState:
    void* search
    SearchThread* thread
    Block* block
    Probes probes
    idx first_tail, suffixes  # the tail of probe 0, and how many suffixes start after the head
    idx* terms  # row * q + coefficient: of the head, the tail, the suffix, and the free rows
    uint64_t* head
    uint64_t* sides  # the logical parts of a prefix and a suffix


cdef int _report(Probes* probes, const uint64_t* probe, idx tail, idx entry) noexcept nogil:
    cdef ProbeState* state = <ProbeState*>probes.context
    return (<SumSearch>state.search).examine(state, probe, tail, entry)


cdef void _sort_block(void* search, idx task, int worker) noexcept nogil:
    (<SumSearch>search).sort(&(<SumSearch>search).blocks[task])


cdef inline void _sort_run(
    Block block, uint32_t* counts, const uint64_t* suffixes, idx first, idx end, int planes,
    idx size, idx kept, bint placing,
) noexcept nogil:
    """Counts, or places in the block's table, the suffixes from `first` to before `end`.

    Every argument comes by value, so that it stays in a register.
    """
    cdef Buckets B = block.buckets
    cdef idx s, i, at
    for s in range(first, end):
        at = planes_key(planes, suffixes + s * size, B.first, B.length) * B.bands
        counts[at + 2 - placing] += 1
        if placing:
            at = counts[at + 1] - 1
            block.suffix[at] = <uint32_t>s
            for i in range(kept):
                B.table.data[i * B.table.stride + at] = suffixes[s * size + i]


cdef class SumSearch(ParallelSearch):
    """`rows` has the check positions, and then any columns in which a word must not be zero.

    `split` is (a, b, reach): the prefixes lie in the first `reach` rows. The weight of a word
    does not count its coefficients on the `free` rows.

    A block is (first position, length, the changes of its key that are allowed). The tables hold
    the first `words` of each plane, which rule out nearly every pair.
    """

    cdef Mat rows
    cdef PlaneLayout layout, logical_layout
    cdef idx k, q, head_size, tail_size, suffix_size, reach, heads, heads_per_task, block_count
    cdef idx group, order, leads  # the coordinates of a position, and how a head may end
    cdef idx free, offsets  # the free rows, which k does not count, and their combinations
    cdef idx tail_free, copies  # those of them that are in the tails, and theirs
    cdef int64_t* counts
    cdef uint64_t* multiples
    cdef uint64_t* logical_multiples  # NULL if every word counts
    cdef uint64_t* tails
    cdef uint64_t* suffixes
    cdef Block* blocks

    def __init__(
        self, Mat rows not None, idx checks, tuple split, blocks, idx words, double effort,
        idx free=0, idx group=1,
    ):
        cdef idx a, b, width = checks * group
        a, b, self.reach = split
        self.prepare(rows.field, effort)
        self.rows, self.suffix_size, self.group, self.order = rows, b, group, self.work.F.q
        if group not in (1, 2) or not 0 <= free <= rows.view.rows:
            raise ValueError("a position has one coordinate or two")
        self.k, self.q = (rows.view.rows - free) // group, int(self.order) ** <object>group
        self.leads = (self.q - 1) // (self.order - 1)
        self.free, self.offsets = free, int(self.order) ** <object>free
        if not (0 <= b and 1 <= a <= self.reach <= self.k - b and 0 <= width <= rows.view.cols):
            raise ValueError("the split does not fit the matrix")
        self.set_word_size(a + b + free)
        self.multiples = self.all_multiples(&self.layout, 0, checks, group)
        if width < rows.view.cols:
            self.logical_multiples = self.all_multiples(
                &self.logical_layout, width, rows.view.cols - width, 1
            )
        self.count_ways(max(a, b))
        while self.tail_size < a - 1 and self.ways(
            self.tail_size + 1, self.reach - a + self.tail_size + 1
        ) <= CUT_TAIL_WORDS // vector_size(&self.layout):
            self.tail_size += 1
        self.head_size = a - self.tail_size
        self.heads = self.ways(self.head_size, self.reach - self.tail_size)
        if self.heads >= COUNTLESS // self.offsets or self.ways(b, self.k - a) >> 31:
            raise OverflowError("there are too many sums to number")
        self.tails = self.list_sums(self.tail_size, self.reach - self.head_size, False)
        self.add_free_rows(self.ways(self.tail_size, self.reach - self.head_size))
        self.heads = self.heads // (self.order - 1) * (self.offsets // self.copies)
        self.heads_per_task = parts(self.heads, self.tasks_for(effort))
        self.suffixes = self.list_sums(b, self.k - a, True)
        for i in range(self.thread_count):
            self.threads[i].state = self.new_state(&self.threads[i])
        self.sort_by(blocks, words)

    cdef uint64_t* all_multiples(self, PlaneLayout* L, idx first, idx n, idx group) except NULL:
        """Every multiple of every row, as bit planes: c times row i is vector i * q + c.

        Only n positions are taken, of `group` columns each, from column `first` on.
        """
        lay_out(self.work.F, L, n)
        L.planes *= group
        cdef idx i, dimension, size = vector_size(L)
        cdef uint64_t* basis = prime_basis(self.work, L, self.rows.view, first, n * group)
        cdef uint64_t* multiples = new_vectors(self.work, L, (self.k + self.free) * self.q)
        for i in range(self.k + self.free):
            dimension = self.work.F.degree * (self.group if i < self.k else 1)
            fill_span(L, multiples + i * self.q * size, basis, dimension)
            basis += dimension * size
        return multiples

    cdef int count_ways(self, idx most) except -1:
        """Tabulates ways(j, x) for up to `most` terms. A count stops at COUNTLESS."""
        cdef idx j, x, step = self.k + 1
        cdef int64_t without, under
        self.counts = <int64_t*>take(self.work, 8 * (most + 1) * step)
        for x in range(step):
            self.counts[x] = 1
        for j in range(1, most + 1):
            self.counts[j * step] = 0
            for x in range(1, step):
                without, under = self.ways(j, x - 1), self.ways(j - 1, x - 1)
                self.counts[j * step + x] = (
                    without + under * (self.q - 1)
                    if under < (COUNTLESS - without) // (self.q - 1) else COUNTLESS
                )
        return 0

    cdef inline int64_t ways(self, idx terms, idx rows) noexcept nogil:
        return self.counts[terms * (self.k + 1) + rows]

    cdef uint64_t* list_sums(self, idx terms, idx rows, bint backwards) except NULL:
        """Lists all sums of `terms` terms from the first rows, in the order of `unrank`.

        With `backwards` they are from the last rows. The list for j terms overwrites that for j -
        1, from the end down.
        """
        cdef PlaneLayout* L = &self.layout
        cdef idx j, x, c, i, under, size = vector_size(L)
        cdef uint64_t* sums = new_vectors(self.work, L, self.ways(terms, rows))
        cdef uint64_t* target
        cdef const uint64_t* term
        with nogil:
            for j in range(1, terms + 1):
                for x in range(rows - terms + j - 1, j - 2, -1):
                    under = self.ways(j - 1, x)
                    for c in range(self.q - 1, 0, -1):
                        term = self.multiples + (
                            (self.k - 1 - x if backwards else x) * self.q + c
                        ) * size
                        target = sums + (self.ways(j, x) + (c - 1) * under) * size
                        for i in range(under - 1, -1, -1):
                            planes_add(L, target + i * size, sums + i * size, term)
                    poll(self.work, <double>self.q * under * size)
        return sums

    cdef int add_free_rows(self, idx count) except -1:
        """Adds to each tail every combination of as many free rows as fit the list.

        A tail becomes a run of copies. The digits of a copy's number are its coefficients.
        """
        cdef PlaneLayout* L = &self.layout
        cdef idx i, c, size = vector_size(L)
        cdef uint64_t* longer
        self.copies = 1
        while self.tail_free < self.free and count * self.order <= CUT_TAIL_WORDS // size:
            longer = new_vectors(self.work, L, count * self.order)
            for i in range(count):
                for c in range(self.order):
                    planes_add(
                        L, longer + (i * self.order + c) * size, self.tails + i * size,
                        self.multiples + ((self.k + self.tail_free) * self.q + c) * size,
                    )
            self.tails, count, self.copies = longer, count * self.order, self.copies * self.order
            self.tail_free += 1
        return 0

    cdef void unrank(self, idx* terms, idx count, int64_t number, idx rows) noexcept nogil:
        """Writes the terms of the sum that has this number among the sums of `count` terms.

        This is the combinatorial number system, with coefficients. The sums of j terms that end
        before row x come first in the list, and there are ways(j, x) of them. So the last row is
        the largest x with ways(j, x) <= number. The sums that end in row x follow in q - 1 runs of
        ways(j - 1, x), one for each coefficient. The place in the run is the number of the other j
        - 1 terms.

        A term is written as row * q + coefficient, the last row first. No row is beyond `rows`.
        """
        cdef idx j
        cdef int64_t c
        for j in range(count, 0, -1):
            while self.ways(j, rows) > number:
                rows -= 1
            number -= self.ways(j, rows)
            c = number // self.ways(j - 1, rows) if self.q > 2 else 0
            number -= c * self.ways(j - 1, rows)
            terms[count - j] = rows * self.q + c + 1

    cdef ProbeState* new_state(self, SearchThread* thread) except NULL:
        cdef ProbeState* state = <ProbeState*>take(self.work, sizeof(ProbeState))
        state.search, state.thread = <void*>self, thread
        state.terms = new_indices(self.work, self.word_size)
        state.head = new_vectors(self.work, &self.layout, 1)
        state.sides = new_vectors(self.work, &self.logical_layout, 2)
        state.probes.scratch = new_vectors(self.work, &self.layout, PROBE_BATCH)
        state.probes.head, state.probes.report = state.head, _report
        state.probes.context = state
        return state

    cdef inline idx suffix_rows(self) noexcept nogil:
        return self.k - self.head_size - self.tail_size

    cdef inline idx band_of(self, Buckets* buckets, idx start) noexcept nogil:
        """The band of a bucket that holds the suffixes whose first row is `start`.

        Rows are counted from the end. A bucket is cut into bands so that a prefix can skip the
        suffixes that overlap it.
        """
        return start * buckets.bands // self.suffix_rows() if self.suffix_size else 0

    cdef int new_block(self, Block* block, idx first, idx length, changes, idx words) except -1:
        cdef Buckets* B = &block.buckets
        cdef idx i, count = self.ways(self.suffix_size, self.suffix_rows())
        cdef idx bits = length * self.layout.planes
        if not (
            0 <= bits < 31 and 0 <= first < 64 * self.layout.words >= first + length
            and all([0 <= change < 1 << bits for change in changes])
        ):
            raise ValueError("the block does not fit the check positions")
        B.first, B.length, B.words = first, length, max(1, min(words, self.layout.words))
        B.bands = max(1, min(self.suffix_rows(), (count >> bits) // CUT_BAND_ENTRIES))
        B.starts = <uint32_t*>take(self.work, 4 * ((B.bands << bits) + 2))
        cdef uint32_t* listed = <uint32_t*>take(self.work, 4 * len(changes))
        for i, change in enumerate(changes):
            listed[i] = change
        B.changes, B.change_count = listed, len(changes)
        new_table(self.work, &B.table, count, B.words * self.layout.planes)
        block.suffix = <uint32_t*>take(self.work, 4 * count)
        return 0

    cdef void sort(self, Block* block) noexcept nogil:
        """Fills the block's buckets with the suffixes, by a counting sort on their keys.

        The counts stand two places up, so that placing the entries leaves each bucket's start.
        """
        cdef Buckets* B = &block.buckets
        cdef idx x, i, slots = B.bands << B.length * self.layout.planes
        cdef uint32_t total = 0
        cdef uint32_t* counts = B.starts + 2
        memset(B.starts, 0, 4 * (slots + 2))
        for x in range(max(1, self.suffix_rows())):
            self.sort_band(block, x, False)
        for i in range(slots):
            total += counts[i]
            counts[i] = total
        for x in range(max(1, self.suffix_rows())):
            self.sort_band(block, x, True)
        block.largest = 0
        for i in range(slots // B.bands):
            block.largest = max(
                block.largest, <idx>(B.starts[(i + 1) * B.bands] - B.starts[i * B.bands])
            )

    cdef inline void sort_band(self, Block* block, idx start, bint placing) noexcept nogil:
        """Counts, or places, the suffixes whose first row is `start`."""
        cdef uint32_t* counts = block.buckets.starts + self.band_of(&block.buckets, start)
        cdef idx first = self.ways(self.suffix_size, start) if start else 0
        cdef idx end = self.ways(self.suffix_size, start + 1), size = vector_size(&self.layout)
        cdef int planes = self.layout.planes
        if size == 1:
            _sort_run(block[0], counts, self.suffixes, first, end, 1, 1, 1, placing)
        elif size == planes == 2:
            _sort_run(block[0], counts, self.suffixes, first, end, 2, 2, 2, placing)
        else:
            _sort_run(
                block[0], counts, self.suffixes, first, end, planes, size,
                block.buckets.words * planes, placing,
            )

    cdef int sort_by(self, blocks, idx words) except -1:
        """Sorts the suffixes into a table for each block, and sets the number of tasks."""
        cdef idx i
        self.block_count = len(blocks)
        self.blocks = <Block*>take(self.work, self.block_count * sizeof(Block))
        for i, (first, length, changes) in enumerate(blocks):
            self.new_block(&self.blocks[i], first, length, changes, words)
        with nogil:
            run_tasks(
                self.work, _sort_block, <void*>self, self.block_count,
                20.0 * self.ways(self.suffix_size, self.suffix_rows()),
            )
        self.task_count = self.block_count * parts(self.heads, self.heads_per_task)
        return 0

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        """Tries one task's heads against one block.

        Tasks step through the heads in strides, so that they cost about the same.
        """
        cdef ProbeState* state = <ProbeState*>thread.state
        cdef idx stride = parts(self.heads, self.heads_per_task), head = thread.task % stride
        state.block = &self.blocks[thread.task // stride]
        while head < self.heads and not self.try_head(state, head):
            head += stride

    cdef bint try_head(self, ProbeState* state, int64_t number) noexcept nogil:
        """Probes the buckets with one head plus each of its tails. Returns whether to stop.

        From its lowest digit up, a head's number holds the coefficients of the free rows, the
        choice of its leading coefficient, and its rank among the sums whose last coefficient is 1.
        Those are one in q - 1 of all the sums, so ways(j, x) / (q - 1) of them end before row x.
        That gives the last row, and `unrank` gives the other terms.
        """
        cdef Probes* probes = &state.probes
        cdef Buckets* buckets = &state.block.buckets
        cdef idx i, size = vector_size(&self.layout), last = self.reach - self.tail_size - 1
        cdef idx* free_terms = state.terms + self.level()
        memset(state.head, 0, 8 * size)
        for i in range(self.tail_free, self.free):
            free_terms[i] = (self.k + i) * self.q + number % self.order
            number //= self.order
            planes_add(
                &self.layout, state.head, state.head, self.multiples + free_terms[i] * size
            )
        cdef idx lead = number % self.leads
        number //= self.leads
        while self.ways(self.head_size, last) > number * (self.q - 1):
            last -= 1
        number -= self.ways(self.head_size, last) // (self.q - 1)
        state.terms[0] = last * self.q + (self.order + lead - 1 if lead else 1)
        self.unrank(state.terms + 1, self.head_size - 1, number, last)
        for i in range(self.head_size):
            state.terms[i] += self.tail_size * self.q  # the first rows are left to the tail
            planes_add(
                &self.layout, state.head, state.head, self.multiples + state.terms[i] * size
            )
        cdef idx later = self.k - 1 - last - self.tail_size
        cdef idx tails = self.ways(self.tail_size, state.terms[self.head_size - 1] // self.q)
        tails *= self.copies
        cdef double work, each = buckets.change_count * (10.0 + state.block.largest * size)
        cdef idx piece = <idx>(1e7 / each) + 1
        state.suffixes = self.ways(self.suffix_size, later)
        probes.bands = self.band_of(buckets, later - 1) + 1
        state.first_tail = 0
        while state.first_tail < tails:
            probes.tails = self.tails + state.first_tail * size
            probes.count = min(piece, tails - state.first_tail)
            probes.limit = state.thread.bound - 1 - self.level()
            probes.scanned = 0
            if probes.limit < 0 or self.work.F.match_probes(&self.layout, buckets, probes):
                return True
            work = LOOKUP_CYCLES * probes.count * buckets.change_count
            work += SCAN_CYCLES * probes.scanned * buckets.words * self.layout.planes
            if should_stop(self, state.thread, work):
                return True
            state.first_tail += piece
        return False

    cdef inline idx level(self) noexcept nogil:
        return self.head_size + self.tail_size + self.suffix_size

    cdef inline bint is_in_suffix(self, idx term) noexcept nogil:
        return self.head_size + self.tail_size <= term < self.level()

    cdef bint examine(
        self, ProbeState* state, const uint64_t* probe, idx tail, idx entry
    ) noexcept nogil:
        """Weighs a prefix and a suffix that are close in the table's words, and records the word.

        Returns whether to stop.
        """
        cdef idx i, distance, suffix = state.block.suffix[entry]
        cdef idx* terms = state.terms + self.head_size
        state.thread.unreported += <int64_t>PAIR_CYCLES
        if suffix >= state.suffixes:
            return False
        distance = planes_distance(
            &self.layout, probe, self.suffixes + suffix * vector_size(&self.layout)
        )
        if distance > state.probes.limit:
            return False
        if should_stop(self, state.thread, WORD_CYCLES + 2 * self.k):
            return True
        tail += state.first_tail
        for i in range(self.tail_free - 1, -1, -1):
            state.terms[self.level() + i] = (self.k + i) * self.q + tail % self.order
            tail //= self.order
        self.unrank(terms, self.tail_size, tail, self.reach)
        terms += self.tail_size
        self.unrank(terms, self.suffix_size, suffix, self.k)
        for i in range(self.suffix_size):  # a suffix counts its rows from the end
            terms[i] += (self.k - 1 - 2 * (terms[i] // self.q)) * self.q
        if self.logical_multiples and not self.is_logical(state):
            return False
        memcpy(state.thread.word, state.terms, self.word_size * sizeof(idx))
        if self.record(state.thread, self.level() + distance):
            return True
        state.probes.limit = state.thread.bound - 1 - self.level()
        return state.probes.limit < 0

    cdef bint is_logical(self, ProbeState* state) noexcept nogil:
        cdef PlaneLayout* L = &self.logical_layout
        cdef idx i, size = vector_size(L)
        cdef uint64_t* side
        memset(state.sides, 0, 16 * size)
        for i in range(self.word_size):
            side = state.sides + size * self.is_in_suffix(i)
            planes_add(L, side, side, self.logical_multiples + state.terms[i] * size)
        return planes_distance(L, state.sides, state.sides + size) > 0

    def found(self):
        """The coefficients of the words, as rows."""
        records = self.records()
        cdef const idx* terms = data_of(records)
        cdef const Field* F = self.work.F
        cdef Mat words = new_mat(self.rows.field, len(records), self.rows.view.rows)
        cdef elem c
        cdef idx i, j, at, digits
        for j in range(words.view.rows):
            for i in range(self.word_size):
                at, digits = terms[i] // self.q, terms[i] % self.q
                at += min(at, self.k) * (self.group - 1)
                while digits:
                    c = digits % self.order
                    put(F.bits, row(words.view, j), at, F.neg(F, c) if self.is_in_suffix(i) else c)
                    at, digits = at + 1, digits // self.order
            terms += self.word_size
        return (words,)
