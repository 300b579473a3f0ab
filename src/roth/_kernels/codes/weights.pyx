"""The two ways to a weight distribution: over the words, and over the sets of positions."""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_SEARCH_TASKS, CUT_WEIGHT_TABLE_WORDS
from ..runtime.matrix cimport Mat
from ..runtime.table cimport View, idx, rows
from ..runtime.views cimport copy_rows
from ..runtime.work cimport new_zeroed, take
from .crew cimport Crew, Hand, should_stop
from .pivots cimport clear_column, first_row_with
from .planes cimport (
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


cdef Tally* _new_tally(Crew crew, idx size) except NULL:
    cdef Tally* tally = <Tally*>memset(take(crew.work, sizeof(Tally)), 0, sizeof(Tally))
    tally.counts = <uint64_t*>memset(take(crew.work, 8 * size), 0, 8 * size)
    return tally


cdef _total(Crew crew, idx at):
    return sum([(<Tally*>crew.hands[i].state).counts[at] for i in range(crew.size)])


cdef class WordCount(Crew):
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
        cdef Tally* tally
        for i in range(self.size):
            self.hands[i].state = tally = _new_tally(self, self.n + 1)
            tally.probe = new_vectors(self.work, L, 1)
            if self.n < 256 and self.steps * entries > 16 * 256 * self.n:
                tally.pairs = <uint32_t*>take(self.work, 1024 * (self.n + 1))
                memset(tally.pairs, 0, 1024 * (self.n + 1))

    def count(self, listener):
        self.task_count = int(self.layout.p) ** int(self.dimension - self.tabled - self.stepped)
        self.run(0, self.task_count, listener)
        return [_total(self, w) for w in range(self.n + 1)]

    cdef void do_task(self, Hand* hand) noexcept nogil:
        cdef Tally* tally = <Tally*>hand.state
        cdef PlaneLayout* L = &self.layout
        cdef idx i, j, step, size = vector_size(L), p = L.p, rest = hand.task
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
            if should_stop(self, hand, self.table.count * size):
                return
        for i in range(self.n + 1 if tally.pairs else 0):
            for j in range(self.n + 1):
                tally.counts[i] += tally.pairs[256 * i + j]
                tally.counts[j] += tally.pairs[256 * i + j]
                tally.pairs[256 * i + j] = 0


cdef class FlatCount(Crew):
    """Counts the sets of positions on which some nonzero word vanishes, over any field.

    It walks along the positions with a basis of the words that vanish on those taken. A position
    where they all vanish is free. Any other is passed, or taken, which costs one vector. A set of
    rank r < k is one walk that takes r positions, with any subset of its free positions.
    """

    cdef Mat G
    cdef idx fixed

    def __init__(self, Mat G not None, double effort):
        cdef idx k = G.view.rows
        cdef Tally* tally
        if not k:
            raise ValueError("the code needs a row")
        self.prepare(G.field, effort)
        self.G = G
        for i in range(self.size):
            self.hands[i].state = tally = _new_tally(self, k * (G.view.cols + 1))
            new_zeroed(self.work, &tally.bases, k * (k + 1) // 2, G.view.cols)
            copy_rows(self.work.F, self.basis(tally, k), G.view)

    def count(self, listener):
        """Entry [r][f] is the number of walks that take r positions, and have f free ones."""
        cdef idx n = self.G.view.cols, tasks = 1
        while self.fixed < self.G.view.rows - 1 and tasks < CUT_SEARCH_TASKS:
            tasks, self.fixed = tasks * (n + 1), self.fixed + 1
        self.task_count = tasks
        self.run(0, tasks, listener)
        return [
            [_total(self, r * (n + 1) + f) for f in range(n + 1)]
            for r in range(self.G.view.rows)
        ]

    cdef inline View basis(self, Tally* tally, idx size) noexcept nogil:
        return rows(tally.bases, size * (size - 1) // 2, size)

    cdef void do_task(self, Hand* hand) noexcept nogil:
        self.walk(hand, self.G.view.rows, 0, 0, hand.task)

    cdef bint walk(self, Hand* hand, idx size, idx first, idx free, idx path) noexcept nogil:
        """The digits of `path` are the first positions taken, plus 1; 0 is for no more."""
        cdef Tally* tally = <Tally*>hand.state
        cdef View basis = self.basis(tally, size)
        cdef idx j, pivot, n = basis.cols, taken = self.G.view.rows - size
        cdef bint is_fixed = taken < self.fixed
        if should_stop(self, hand, (60.0 + n) * size * self.work.dearness):
            return True
        for j in range(first, n):
            pivot = first_row_with(self.work.F, basis, j)
            if pivot == size:
                free += 1
            elif size > 1 and (not is_fixed or path % (n + 1) == j + 1):
                clear_column(self.work.F, self.basis(tally, size - 1), basis, pivot, j, j)
                if self.walk(hand, size - 1, j + 1, free, path // (n + 1)):
                    return True
        if not path:
            tally.counts[taken * (n + 1) + free] += 1
        return False
