"""The two ways to a weight distribution: over the words, and over the sets of positions."""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_WEIGHT_TABLE_WORDS
from ..runtime.mat cimport Mat
from ..runtime.table cimport View, idx, rows
from ..runtime.views cimport copy_rows
from ..runtime.work cimport new_zeroed, take
from ..sparse.storage cimport new_array
from .parallel_search cimport ParallelSearch, SearchThread, should_stop
from .pivots cimport clear_column, first_row_with
from .bit_planes cimport (
    PlaneLayout, PlaneTable, fill_span, lay_out, new_table, new_vectors, planes_add, prime_basis,
    vector_size,
)

cdef enum:
    TASK_WORDS = 1 << 23  # so that the counts of pairs in one task fit 32 bits


cdef struct Tally:
    uint64_t* counts
    uint32_t* pairs
    uint64_t* probe
    View bases


cdef class Count(ParallelSearch):
    """A search whose tasks fill a table of counts, and look for no word."""

    cdef idx cells

    cdef Tally* new_tally(self) except NULL:
        cdef Tally* tally = <Tally*>memset(take(self.work, sizeof(Tally)), 0, sizeof(Tally))
        tally.counts = <uint64_t*>take(self.work, 8 * self.cells)
        return tally

    def search(self, idx first, idx end, idx bound, stop_weight, listener):
        for i in range(self.thread_count):
            memset((<Tally*>self.threads[i].state).counts, 0, 8 * self.cells)
        ParallelSearch.search(self, first, end, bound, stop_weight, listener)

    def found(self):
        """The table of counts, summed over the threads, as one vector."""
        cdef idx* totals
        cdef idx i, at
        counts = new_array(self.cells, &totals)
        memset(totals, 0, self.cells * sizeof(idx))
        for i in range(self.thread_count):
            for at in range(self.cells):
                totals[at] += (<Tally*>self.threads[i].state).counts[at]
        return (counts,)


cdef class WordCount(Count):
    """The weights in the coset (last row) + (span of the other rows), for q <= 2^16.

    Over GF(p), the first vectors of the basis span a table. The next are stepped through in a Gray
    code, which adds vector j at each step whose number p divides j times. The task fixes the rest.
    """

    cdef PlaneLayout layout
    cdef PlaneTable table
    cdef uint64_t* basis
    cdef idx n, dimension, tabled, stepped, steps

    def __init__(self, Mat G not None, double effort):
        if not G.view.rows:
            raise ValueError("a coset needs a row")
        self.prepare(G.field, effort)
        cdef PlaneLayout* L = &self.layout
        self.n, self.dimension = G.view.cols, (G.view.rows - 1) * self.work.F.degree
        lay_out(self.work.F, L, self.n)
        self.basis = prime_basis(self.work, L, G.view, 0, self.n)
        cdef idx i, e, size = vector_size(L), entries = 1, p = L.p
        while self.tabled < self.dimension and (
            entries * p * size <= CUT_WEIGHT_TABLE_WORDS or entries < 8 and p * size < 1 << 22
        ):
            entries, self.tabled = entries * p, self.tabled + 1
        self.steps = 1
        while self.tabled + self.stepped < self.dimension and (
            self.steps * entries * p <= TASK_WORDS
        ):
            self.steps, self.stepped = self.steps * p, self.stepped + 1
        cdef uint64_t* span = new_vectors(self.work, L, entries)
        fill_span(L, span, self.basis, self.tabled)
        new_table(self.work, &self.table, entries, size)
        for i in range(size):
            for e in range(entries):
                self.table.data[i * self.table.stride + e] = span[e * size + i]
        self.task_count = int(p) ** int(self.dimension - self.tabled - self.stepped)
        self.cells = self.n + 1
        cdef Tally* tally
        for i in range(self.thread_count):
            self.threads[i].state = tally = self.new_tally()
            tally.probe = new_vectors(self.work, L, 1)
            if self.n < 256 and self.steps * entries > 16 * 256 * self.n:
                tally.pairs = <uint32_t*>take(self.work, 1024 * (self.n + 1))

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef Tally* tally = <Tally*>thread.state
        cdef PlaneLayout* L = &self.layout
        cdef idx i, j, step, size = vector_size(L), p = L.p, rest = thread.task
        if tally.pairs:
            memset(tally.pairs, 0, 1024 * (self.n + 1))
        memcpy(tally.probe, self.basis + self.dimension * size, 8 * size)
        for j in range(self.tabled + self.stepped, self.dimension):
            for _ in range(rest % p):
                planes_add(L, tally.probe, tally.probe, self.basis + j * size)
            rest //= p
        for step in range(self.steps):
            if step:
                j, rest = self.tabled, step
                while rest % p == 0:
                    j, rest = j + 1, rest // p
                planes_add(L, tally.probe, tally.probe, self.basis + j * size)
            self.work.F.count_distances(L, &self.table, tally.probe, tally.counts, tally.pairs)
            if should_stop(self, thread, self.table.count * size):
                return
        for i in range(self.n + 1 if tally.pairs else 0):
            for j in range(self.n + 1):
                tally.counts[i] += tally.pairs[256 * i + j]
                tally.counts[j] += tally.pairs[256 * i + j]


cdef class FlatCount(Count):
    """Counts the sets of positions on which some nonzero word vanishes, over any field.

    It walks along the positions with a basis of the words that vanish on those taken. A position
    where they all vanish is free. Any other is passed, or taken, which costs one vector. A set of
    rank r < k is one walk that takes r positions, with any subset of its free positions.

    Count r (n + 1) + f is of the walks that take r positions, and have f free ones.
    """

    cdef Mat G
    cdef idx fixed

    def __init__(self, Mat G not None, double effort):
        cdef idx k = G.view.rows
        cdef Tally* tally
        if not k:
            raise ValueError("the code needs a row")
        self.prepare(G.field, effort)
        self.G, self.cells, self.task_count = G, k * (G.view.cols + 1), 1
        while self.fixed < k - 1 and self.task_count < self.tasks_for(100 * effort):
            self.task_count, self.fixed = self.task_count * (G.view.cols + 1), self.fixed + 1
        for i in range(self.thread_count):
            self.threads[i].state = tally = self.new_tally()
            new_zeroed(self.work, &tally.bases, k * (k + 1) // 2, G.view.cols)
            copy_rows(self.work.F, self.basis(tally, k), G.view)

    cdef inline View basis(self, Tally* tally, idx size) noexcept nogil:
        return rows(tally.bases, size * (size - 1) // 2, size)

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        self.walk(thread, self.G.view.rows, 0, 0, thread.task)

    cdef bint walk(
        self, SearchThread* thread, idx size, idx first, idx free, idx path
    ) noexcept nogil:
        """Counts the walks that go on from position `first`, with the basis of this size.

        The digits of `path` are the first positions that this task takes, plus 1; 0 is for no more.
        Returns whether to stop.
        """
        cdef Tally* tally = <Tally*>thread.state
        cdef View basis = self.basis(tally, size)
        cdef idx j, pivot, n = basis.cols, taken = self.G.view.rows - size
        cdef bint is_fixed = taken < self.fixed
        if should_stop(self, thread, (60.0 + n) * size * self.work.dearness):
            return True
        for j in range(first, n):
            pivot = first_row_with(self.work.F, basis, j)
            if pivot == size:
                free += 1
            elif size > 1 and (not is_fixed or path % (n + 1) == j + 1):
                clear_column(self.work.F, self.basis(tally, size - 1), basis, pivot, j, j)
                if self.walk(thread, size - 1, j + 1, free, path // (n + 1)):
                    return True
        if not path:
            tally.counts[taken * (n + 1) + free] += 1
        return False
