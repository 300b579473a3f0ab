"""Light words, by a random walk from one information set to the next.

A step is one pivot of a systematic generator matrix, and only the rows that it changes are weighed.
A task is a walk of its own from the given matrix, in one of two styles.

A descent keeps a light logical word as a row, by not pivoting in its support. The information
positions then lie outside the word, so any word that has few further positions shows up as another
row, or as its sum with one. The descent moves to such a word when that is no heavier. When it
has stopped improving it lets go, and starts again. This suits codes with light stabilizers, by
which a word can be bent into a lighter one.

The other style, for GF(2), stops after every few pivots for a round of Stern's collisions. It suits
dense codes, whose light words are far apart.
"""

from libc.math cimport sqrt
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport (
    Field, View, get, idx, next_random, put, read_bits, row, stride_for, word_bytes,
)
from ..runtime.views cimport copy_range, first_nonzero
from ..runtime.work cimport new_indices, new_zeroed, take
from ..sparse.storage cimport data_of
from .parallel_search cimport ParallelSearch, SearchThread, should_stop
from .pivots cimport row_weight


cdef extern from "codes/tableau.h" nogil:
    enum:
        HEAD_WORDS "ROTH_HEAD_WORDS"

    ctypedef struct Tableau:
        View rows
        uint64_t* labels
        idx changed_count
        uint32_t* changed
        uint32_t* weights
        uint32_t* distances

    ctypedef struct Collisions:
        idx side
        const uint32_t* rows
        const uint32_t* keys
        const uint64_t* heads
        uint32_t* table
        idx head_limit, bound, weighed
        int needs_label
        uint32_t[4] best


cdef enum:
    MOST_SIDE = 512  # rows, whose heads stay in the level-1 cache


cdef struct WalkState:
    Tableau T  # over a larger field the logical products are further columns of its rows
    Collisions C
    idx* positions  # of the rows' information symbols, and then of the columns
    uint32_t* shuffled  # the rows
    View spare  # for a sum of rows, and for two elements
    uint64_t random
    idx lightest, kept, kept_weight  # of the task; and the row of a descent, or -1
    double spent


cdef inline idx _below(WalkState* w, idx count) noexcept nogil:
    """A random number from 0 to count - 1."""
    return <idx>((next_random(&w.random) >> 32) * <uint64_t>count >> 32)


cdef class WalkSearch(ParallelSearch):
    """`rows` has the check positions, and then any columns in which a word must not be zero.

    Over GF(2) there are at most 64 of those. A word has its information symbols first.
    """

    cdef Mat rows
    cdef idx k, checks, patience, key_bits, side
    cdef bint has_logicals, by_collisions
    cdef uint64_t seed
    cdef double budget

    def __init__(
        self, Mat rows not None, idx checks, uint64_t seed, idx tasks, double budget, idx patience
    ):
        """Each task does `budget` cycles of work.

        A descent lets go after `patience` pivots in vain. With 0, the walk is by collisions.
        """
        self.prepare(rows.field, tasks * budget)
        cdef const Field* F = self.work.F
        self.rows, self.k, self.checks = rows, rows.view.rows, checks
        self.by_collisions, self.patience = not patience, patience
        if not (0 < checks <= rows.view.cols and self.k > 0) or (
            rows.view.cols > checks + 64 if F.bits == 1 else self.by_collisions
        ):
            raise ValueError("the walk does not fit the matrix")
        self.has_logicals = checks < rows.view.cols
        self.seed, self.task_count, self.budget = seed, tasks, budget
        self.side = min(self.k // 2, <idx>MOST_SIDE - 1) + 1
        self.key_bits = min(checks, max(1, int(self.side * self.side // 3).bit_length()))
        self.set_word_size(stride_for(F, self.k + checks) // sizeof(idx))
        for i in range(self.thread_count):
            self.threads[i].state = self.new_state()

    cdef WalkState* new_state(self) except NULL:
        cdef WalkState* w = <WalkState*>take(self.work, sizeof(WalkState))
        cdef idx width = self.checks if self.work.F.bits == 1 else self.rows.view.cols
        new_zeroed(self.work, &w.T.rows, self.k, width)
        new_zeroed(self.work, &w.spare, 2, max(2, width))
        w.T.labels = <uint64_t*>take(self.work, 8 * self.k)
        w.T.changed = <uint32_t*>take(self.work, 4 * (self.k + 1))
        w.T.weights = <uint32_t*>take(self.work, 4 * self.k)
        w.T.distances = <uint32_t*>take(self.work, 4 * self.k)
        w.positions = new_indices(self.work, self.k + self.checks)
        if self.by_collisions:
            w.shuffled = <uint32_t*>take(self.work, 4 * self.k)
            w.C.side, w.C.needs_label = self.side, self.has_logicals
            w.C.rows = <uint32_t*>take(self.work, 8 * self.side)
            w.C.keys = <uint32_t*>take(self.work, 8 * self.side)
            w.C.heads = <uint64_t*>take(self.work, 16 * HEAD_WORDS * self.side)
            w.C.table = <uint32_t*>take(self.work, 4 << self.key_bits)
        return w

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef const Field* F = self.work.F
        cdef WalkState* w = <WalkState*>thread.state
        cdef View given = self.rows.view
        cdef idx i
        w.random = self.seed + <uint64_t>thread.task
        w.random, w.spent = next_random(&w.random), 0
        w.lightest, w.kept, w.kept_weight = self.k + self.checks + 1, -1, 0
        for i in range(self.k + self.checks):
            w.positions[i] = i
        for i in range(self.k):
            copy_range(F, row(w.T.rows, i), 0, row(given, i), 0, w.T.rows.cols)
            w.T.labels[i] = 1
            if self.has_logicals and F.bits == 1:
                w.T.labels[i] = read_bits(row(given, i), self.checks, given.cols - self.checks)
            w.T.changed[i], w.T.weights[i] = i, row_weight(F, row(given, i), self.checks)
        w.T.changed_count = self.k
        if self.offer_changed(thread) or self.charge(thread, 4.0 * self.k * given.stride):
            return
        if self.by_collisions:
            self.walk_with_collisions(thread)
        else:
            self.descend(thread)

    cdef inline bint charge(self, SearchThread* thread, double cycles) noexcept nogil:
        """Counts some work, and returns whether the walk is cancelled or has spent its budget."""
        (<WalkState*>thread.state).spent += cycles
        return should_stop(self, thread, cycles) or (<WalkState*>thread.state).spent > self.budget

    cdef inline bint counts(self, WalkState* w, idx i) noexcept nogil:
        """Whether a row is a logical word."""
        cdef View A = w.T.rows
        if not self.has_logicals or self.work.F.bits == 1:
            return not self.has_logicals or w.T.labels[i] != 0
        return first_nonzero(self.work.F, row(A, i), self.checks, A.cols) < A.cols

    cdef bint offer(
        self, SearchThread* thread, const uint32_t* rows, idx count, idx weight
    ) noexcept nogil:
        """Takes the sum of these rows as the task's lightest word. Returns whether to stop."""
        cdef const Field* F = self.work.F
        cdef WalkState* w = <WalkState*>thread.state
        cdef char* word = <char*>thread.word
        cdef idx i, j
        w.lightest = weight
        if weight >= thread.bound:
            return False
        memset(word, 0, self.word_size * sizeof(idx))
        memset(w.spare.data, 0, w.spare.stride)
        for i in range(count):
            put(F.bits, word, w.positions[rows[i]], 1)
            F.axpy(F, w.spare.data, 0, row(w.T.rows, rows[i]), 0, self.checks, 1)
        for j in range(self.checks):
            put(F.bits, word, w.positions[self.k + j], get(F.bits, w.spare.data, j))
        return self.record(thread, weight)

    cdef inline bint offer_changed(self, SearchThread* thread) noexcept nogil:
        """Offers each row that the last pivot made the lightest. Returns whether to stop."""
        cdef WalkState* w = <WalkState*>thread.state
        cdef idx t
        for t in range(w.T.changed_count):
            if w.T.weights[t] + 1 < w.lightest and self.counts(w, w.T.changed[t]):
                if self.offer(thread, w.T.changed + t, 1, w.T.weights[t] + 1):
                    return True
        return False

    cdef bint pivot(self, SearchThread* thread, idx column, idx chosen) noexcept nogil:
        """Swaps a column into the information set, in row `chosen`, or for -1 in a random row.

        Returns whether to stop.
        """
        cdef const Field* F = self.work.F
        cdef WalkState* w = <WalkState*>thread.state
        cdef const char* word = NULL
        cdef double each = 20 + word_bytes(F, self.checks) * (0.2 if F.bits == 1 else 1.5)
        if F.bits == 1:
            if w.kept >= 0 and not get(1, row(w.T.rows, w.kept), column):
                word = row(w.T.rows, w.kept)
            chosen = F.pivot_bits(&w.T, column, chosen, <uint32_t>next_random(&w.random), word)
        else:
            chosen, each = self.pivot_elements(w, column, chosen), 2 * each * self.work.dearness
        if chosen >= 0:
            column += self.k
            w.positions[chosen], w.positions[column] = w.positions[column], w.positions[chosen]
        return self.offer_changed(thread) or self.charge(
            thread, 150 + 2.0 * self.k + each * w.T.changed_count
        )

    cdef idx pivot_elements(self, WalkState* w, idx column, idx chosen) noexcept nogil:
        """One pivot step over a field other than GF(2), like `pivot_bits` of simd/codes/walks.h."""
        cdef const Field* F = self.work.F
        cdef View A = w.T.rows
        cdef char* factor = row(w.spare, 1)
        cdef char* source
        cdef char* y
        cdef idx i, t, count = 0
        for i in range(A.rows):
            w.T.changed[count] = <uint32_t>i
            count += i != chosen and get(F.bits, row(A, i), column) != 0
        if chosen < 0 and count:
            t, count = _below(w, count), count - 1
            chosen, w.T.changed[t] = w.T.changed[t], w.T.changed[count]
        w.T.changed_count = count
        if chosen < 0:
            return -1
        source = row(A, chosen)
        put(F.bits, factor, 0, F.inv(F, get(F.bits, source, column)))
        put(F.bits, source, column, 1)  # its old information symbol
        F.scale(F, source, A.cols, get(F.bits, factor, 0))
        for t in range(count):
            y = row(A, w.T.changed[t])
            put(F.bits, factor, 0, F.neg(F, get(F.bits, y, column)))
            put(F.bits, y, column, 0)
            F.axpy(F, y, 0, source, 0, A.cols, get(F.bits, factor, 0))
            w.T.weights[t] = row_weight(F, y, self.checks)
        return chosen

    cdef idx column_of_both(self, WalkState* w, idx i, idx j) noexcept nogil:
        """A column in which both rows are nonzero, the first after a random one; or -1."""
        cdef int bits = self.work.F.bits
        cdef idx column = _below(w, self.checks)
        for _ in range(self.checks):
            if get(bits, row(w.T.rows, i), column) and get(bits, row(w.T.rows, j), column):
                return column
            column = column + 1 if column + 1 < self.checks else 0
        return -1

    cdef void descend(self, SearchThread* thread) noexcept nogil:
        """Walks in the style of a descent, until the task's budget is spent."""
        cdef const Field* F = self.work.F
        cdef WalkState* w = <WalkState*>thread.state
        cdef idx t, i, column, best, partner, allowed, weight
        cdef idx lowest = 0, waiting = self.k // 2, stale = 0
        cdef bint is_inside
        while True:
            column = _below(w, self.checks)
            # Over a larger field, a pivot on the kept row is how its sums with others are seen.
            if F.bits > 1 and w.kept >= 0 and not _below(w, 3):
                column = max(0, self.column_of_both(w, w.kept, w.kept))
            is_inside = w.kept >= 0 and get(F.bits, row(w.T.rows, w.kept), column) != 0
            if self.pivot(thread, column, w.kept if is_inside else -1):
                return
            if waiting:
                waiting -= 1
                continue
            stale += 1
            if w.kept < 0:
                lowest = w.kept_weight = self.k + self.checks + 1
            allowed = w.kept_weight
            best = partner = -1
            for t in range(w.T.changed_count):
                i, weight = w.T.changed[t], w.T.weights[t] + 1
                if weight <= allowed and self.counts(w, i):
                    best, partner, allowed, w.kept_weight = i, -1, weight - 1, weight
                if F.bits == 1 and w.kept >= 0 and not is_inside:
                    weight = w.T.distances[t] + 2
                    if weight <= allowed and (
                        not self.has_logicals or w.T.labels[i] != w.T.labels[w.kept]
                    ):
                        best, partner, allowed, w.kept_weight = w.kept, i, weight - 1, weight
            if partner >= 0:  # a pivot on it, where they overlap, adds it to the kept row
                column = self.column_of_both(w, best, partner)
                if column >= 0 and self.pivot(thread, column, partner):
                    return
                w.kept_weight = 1 + row_weight(F, row(w.T.rows, best), self.checks)
            elif best >= 0:
                w.kept = best
            if w.kept_weight < lowest:
                lowest, stale = w.kept_weight, 0
            elif stale > self.patience:
                w.kept, waiting, stale = -1, self.k // 4, 0

    cdef void walk_with_collisions(self, SearchThread* thread) noexcept nogil:
        """Takes pivots and rounds of Stern's collisions in turn, until the budget is spent.

        The pivots between two rounds take about a fifth of the time.
        """
        cdef WalkState* w = <WalkState*>thread.state
        cdef Collisions* C = &w.C
        cdef double pairs = 0.5 * self.side * self.side, until
        cdef double share = min(1.0, 64.0 * HEAD_WORDS / self.checks)
        cdef uint32_t[4] rows
        cdef idx i, count
        memset(C.table, 0, 4 << self.key_bits)
        for i in range(self.k):
            w.shuffled[i] = <uint32_t>i
        while True:
            until = w.spent + 3 * pairs
            while w.spent <= until:
                if self.pivot(thread, _below(w, self.checks), -1):
                    return
            self.deal_rows(w)
            # The head of a word that is light enough has its share of the weight, give or take.
            C.bound, C.weighed = w.lightest, 0
            C.head_limit = <idx>((C.bound - 3) * share + 1.3 * sqrt(
                C.bound * share * (1 - share) * max(0.0, 1 - C.bound / <double>self.checks)
            ))
            self.work.F.collide(&w.T, C)
            if C.bound < w.lightest:
                count = 0
                for i in range(4):
                    rows[count] = C.rows[C.best[i]]
                    count += C.best[i] % self.side != 0
                if self.offer(thread, rows, count, C.bound):
                    return
            if self.charge(thread, 14 * pairs + 60 * self.side + C.weighed * (
                50 + 0.3 * w.T.rows.stride
            )):
                return

    cdef void deal_rows(self, WalkState* w) noexcept nogil:
        """Deals random rows to the two sides of a round, with their keys in a random window."""
        cdef uint32_t* rows = <uint32_t*>w.C.rows
        cdef uint32_t* keys = <uint32_t*>w.C.keys
        cdef uint64_t* heads = <uint64_t*>w.C.heads
        cdef idx place, other, dealt = 0, head = 64 * HEAD_WORDS
        cdef idx first = head if self.checks > head + 4 * self.key_bits else 0
        first += _below(w, self.checks - first - self.key_bits + 1)
        for place in range(2 * self.side):
            if place % self.side == 0:
                rows[place] = keys[place] = 0
                memset(heads + place * HEAD_WORDS, 0, 8 * HEAD_WORDS)
                continue
            other = dealt + _below(w, self.k - dealt)
            rows[place], w.shuffled[other] = w.shuffled[other], w.shuffled[dealt]
            w.shuffled[dealt], dealt = rows[place], dealt + 1
            keys[place] = <uint32_t>read_bits(row(w.T.rows, rows[place]), first, self.key_bits)
            memcpy(heads + place * HEAD_WORDS, row(w.T.rows, rows[place]), 8 * HEAD_WORDS)

    def found(self):
        """The lightest word as a row, or no row."""
        records = self.records()
        cdef Mat words = new_mat(self.rows.field, len(records), self.k + self.checks)
        if len(records):
            memcpy(words.view.data, data_of(records), word_bytes(self.work.F, words.view.cols))
        return (words,)
