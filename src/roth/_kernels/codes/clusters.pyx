"""A word of at most a given weight in a code with sparse checks, by growing its support.

A check is open if the word cannot satisfy it without a further position: over GF(2) when it has an
odd number of the support's positions, and over other fields when it has exactly one. The search
takes an open check and branches on its positions; each branch bans those before it.

With no check open, the support may hold a word. If that is logical, the search ends. If it is not,
the branch is dropped: subtracting a multiple of it would make any larger word lighter. If there is
none, which cannot happen over GF(2), the search branches on every neighbour, since the support of
a lightest word is connected.

The bound. The overlap of a position is the number of open checks that it lies in. Each open check
must get a new position, which serves at most its overlap of them. So the sum, over the open checks,
of 1 / (the largest overlap in the check) is a lower bound on the positions still needed.
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_SEARCH_TASKS
from ..runtime.matrix cimport Mat
from ..runtime.table cimport Field, View, idx, row, rows
from ..runtime.views cimport copy_rows, first_nonzero
from ..runtime.work cimport Work, new_indices, new_zeroed, poll, take
from .crew cimport Crew, Hand, should_stop
from .pivots cimport clear_column, first_row_with

cdef enum:
    BANNED = 1 << 24  # is taken off an overlap
    ONE = 1 << 16  # for the bound, in fixed point and rounded down
    NO_WORD = 0
    TRIVIAL_WORD = 1
    LOGICAL_WORD = 2


cdef struct Lists:
    # List i is items[i * width : i * width + sizes[i]], and the rest of its width is padding.
    int32_t* items
    int32_t* sizes
    idx width


cdef struct Cluster:
    idx size, open_count, banned_below, choice_count
    idx* support
    int32_t* met  # for each check, how many positions of the support it has
    int32_t* opened  # the open checks, and where each stands among them
    int32_t* place
    int32_t* overlap  # of each position
    int32_t* choices  # a stack of the positions that are branched on
    View scratch


cdef int32_t* _filled(Work* w, idx count, int32_t value) except NULL:
    cdef int32_t* values = <int32_t*>take(w, 4 * count)
    cdef idx i
    for i in range(count):
        values[i] = value
    return values


cdef inline void _append(Lists* lists, idx i, idx item) noexcept nogil:
    if lists.items:
        lists.items[i * lists.width + lists.sizes[i]] = <int32_t>item
    lists.sizes[i] += 1


cdef int _make_room(Work* w, Lists* lists, idx count, idx padding) except -1:
    """Once the sizes are counted."""
    lists.width = max([lists.sizes[i] for i in range(count)] + [1])
    lists.items = _filled(w, count * lists.width, <int32_t>padding)
    memset(lists.sizes, 0, 4 * count)
    return 0


cdef class ClusterSearch(Crew):
    """Row j of `columns` is position j in the checks, and then in any logical operators.

    The support starts at one of `starts`, with every earlier position banned.
    """

    cdef Mat columns
    cdef Lists checks_of, positions_of
    cdef idx checks, weight, split
    cdef idx* starts
    cdef idx start_count, tasks_per_start
    cdef int32_t* share  # 1 / overlap
    cdef int32_t open_mask  # a check is open if met & open_mask is 1

    def __init__(self, Mat columns not None, idx checks, starts, idx weight, double effort):
        cdef idx i, n = columns.view.rows
        if not (0 <= checks <= columns.view.cols and 1 <= weight <= n < BANNED > checks) or (
            not all([0 <= start < n for start in starts]) or list(starts) != sorted(starts)
        ):
            raise ValueError("the search does not fit the matrix")
        self.prepare(columns.field, effort)
        self.columns, self.checks, self.weight = columns, checks, weight
        self.open_mask = 1 if self.work.F.bits == 1 else -1
        self.look_below(weight + 1, weight, weight)
        self.start_count, self.starts = len(starts), new_indices(self.work, len(starts))
        for i, start in enumerate(starts):
            self.starts[i] = start
        self.checks_of.sizes = _filled(self.work, n, 0)
        self.positions_of.sizes = _filled(self.work, checks, 0)
        self.read_entries()
        _make_room(self.work, &self.checks_of, n, 0)
        _make_room(self.work, &self.positions_of, checks, n)
        self.read_entries()
        self.share = _filled(self.work, self.checks_of.width + 1, 0)
        for i in range(1, self.checks_of.width + 1):
            self.share[i] = ONE // i
        self.tasks_per_start = 1
        while self.split < weight // 3 and self.tasks_per_start * self.start_count < min(
            <double>CUT_SEARCH_TASKS, effort / 1e5
        ):
            self.tasks_per_start *= self.positions_of.width
            self.split += 1
        for i in range(self.size):
            self.hands[i].state = self.new_cluster()

    cdef int read_entries(self) except -1:
        cdef View A = self.columns.view
        cdef idx j, check
        for j in range(A.rows):
            check = first_nonzero(self.work.F, row(A, j), 0, self.checks)
            while check < self.checks:
                _append(&self.checks_of, j, check)
                _append(&self.positions_of, check, j)
                check = first_nonzero(self.work.F, row(A, j), check + 1, self.checks)
            poll(self.work, A.stride)
        return 0

    cdef Cluster* new_cluster(self) except NULL:
        cdef Work* w = self.work
        cdef idx n = self.columns.view.rows
        cdef Cluster* c = <Cluster*>memset(take(w, sizeof(Cluster)), 0, sizeof(Cluster))
        c.support, c.met = new_indices(w, self.weight), _filled(w, self.checks, 0)
        c.opened, c.place = _filled(w, self.checks, 0), _filled(w, self.checks, 0)
        c.overlap = _filled(w, n + 1, 0)  # position n is the padding
        c.overlap[n] = -(1 << 30)
        c.choices = _filled(w, self.weight * n, 0)
        new_zeroed(w, &c.scratch, 2 * self.weight, self.columns.view.cols)
        return c

    def search(self, listener):
        self.run(self.start_count * self.tasks_per_start, listener)

    cdef void do_task(self, Hand* hand) noexcept nogil:
        cdef Cluster* c = <Cluster*>hand.state
        cdef idx start = self.starts[hand.task // self.tasks_per_start]
        while c.banned_below <= start:
            c.overlap[c.banned_below] -= BANNED
            c.banned_below += 1
        self.try_position(hand, start, hand.task % self.tasks_per_start)

    cdef inline void move(self, Cluster* c, idx position, int32_t step) noexcept nogil:
        """Into the support for a step of 1, and out of it for -1."""
        cdef const int32_t* checks = self.checks_of.items + position * self.checks_of.width
        cdef const int32_t* positions
        cdef int32_t check, change, last
        cdef int32_t* overlap = c.overlap
        cdef idx i, j
        for i in range(self.checks_of.sizes[position]):
            check = checks[i]
            change = -(c.met[check] & self.open_mask == 1)
            c.met[check] += step
            change += c.met[check] & self.open_mask == 1
            if change > 0:
                c.opened[c.open_count], c.place[check] = check, <int32_t>c.open_count
            elif change < 0:
                last = c.opened[c.open_count - 1]
                c.opened[c.place[check]] = last
                c.place[last] = c.place[check]
            else:
                continue
            c.open_count += change
            positions = self.positions_of.items + check * self.positions_of.width
            for j in range(self.positions_of.width):
                overlap[positions[j]] += change

    cdef bint try_position(self, Hand* hand, idx position, idx path) noexcept nogil:
        """It is banned already. The digits of `path` say which first branches are this task's.

        Like `branch`, this returns whether to stop.
        """
        cdef Cluster* c = <Cluster*>hand.state
        cdef bint stop
        c.support[c.size] = position
        c.size += 1
        self.move(c, position, 1)
        stop = should_stop(
            self, hand, (4.0 * self.checks_of.width + c.open_count) * self.positions_of.width * 2
        ) or self.branch(hand, path)
        self.move(c, position, -1)
        c.size -= 1
        return stop

    cdef bint branch(self, Hand* hand, idx path) noexcept nogil:
        cdef Cluster* c = <Cluster*>hand.state
        cdef int32_t* choices = c.choices + c.choice_count
        cdef idx i, count, tried = 0, radix = self.positions_of.width
        cdef bint stop = False
        cdef int found
        if c.open_count:
            count = self.choose_check(c, choices)
        else:
            found = self.word_in_support(c)
            if found == LOGICAL_WORD:
                memcpy(hand.word, c.support, c.size * sizeof(idx))
                return self.record(hand, c.size)
            if found == TRIVIAL_WORD or c.size == self.weight:
                return False
            count = self.neighbours(c, choices)
        # A position closes at most its overlap of checks, and opens its others if it is binary.
        cdef idx closable = (self.weight - c.size - 1) * self.checks_of.width
        cdef idx overlap, left_open
        c.choice_count += count
        while tried < count and not stop:
            i = choices[tried]
            overlap = c.overlap[i]
            left_open = c.open_count - overlap
            if self.open_mask == 1:
                left_open += self.checks_of.sizes[i] - overlap
            c.overlap[i] -= BANNED
            if left_open <= closable:
                if c.size > self.split:
                    stop = self.try_position(hand, i, 0)
                elif tried % radix == path % radix:
                    stop = self.try_position(hand, i, path // radix)
            tried += 1
        for i in range(tried):
            c.overlap[choices[i]] += BANNED
        c.choice_count -= count
        return stop

    cdef inline idx choose_check(self, Cluster* c, int32_t* choices) noexcept nogil:
        """Lists the free positions of the open check that is hardest to close; none if hopeless.

        The order of the open checks depends on what the thread did before, so it breaks no tie.
        """
        cdef idx width = self.positions_of.width, room = (self.weight - c.size) * ONE
        cdef idx i, j, score, best = -1, count = 0
        cdef const int32_t* overlap = c.overlap
        cdef const int32_t* positions
        cdef int32_t most, value
        for i in range(c.open_count):
            positions = self.positions_of.items + c.opened[i] * width
            most = count = 0
            for j in range(width):
                value = overlap[positions[j]]
                most = max(most, value)
                count += value > 0
            room -= self.share[most]
            if room < 0 or not most:
                return 0
            score = (count * BANNED + c.opened[i]) + (<idx>most << 48)
            best = score if <size_t>score < <size_t>best else best
        positions = self.positions_of.items + best % BANNED * width
        count = 0
        for j in range(width):
            if overlap[positions[j]] > 0:
                choices[count] = positions[j]
                count += 1
        return count

    cdef idx neighbours(self, Cluster* c, int32_t* choices) noexcept nogil:
        """Lists the free positions that share a check with the support."""
        cdef idx i, j, count = 0
        for j in range(self.columns.view.rows):
            for i in range(self.checks_of.sizes[j] if c.overlap[j] >= 0 else 0):
                if c.met[self.checks_of.items[j * self.checks_of.width + i]]:
                    choices[count] = <int32_t>j
                    count += 1
                    break
        return count

    cdef int word_in_support(self, Cluster* c) noexcept nogil:
        """Clears the checks one by one. The rows that are left are the words."""
        cdef const Field* F = self.work.F
        cdef View A = rows(c.scratch, 0, c.size), spare = rows(c.scratch, self.weight, c.size)
        cdef idx i, j, check, pivot
        for i in range(c.size):
            copy_rows(F, rows(A, i, 1), rows(self.columns.view, c.support[i], 1))
        for i in range(c.size):
            for j in range(self.checks_of.sizes[c.support[i]]):
                check = self.checks_of.items[c.support[i] * self.checks_of.width + j]
                pivot = first_row_with(F, A, check)
                if pivot < A.rows:
                    clear_column(F, spare, A, pivot, check, 0)
                    A, spare = rows(spare, 0, A.rows - 1), A
        for i in range(A.rows):
            if self.checks == A.cols or first_nonzero(F, row(A, i), self.checks, A.cols) < A.cols:
                return LOGICAL_WORD
        return TRIVIAL_WORD if A.rows else NO_WORD

    def found(self):
        """Positions that hold a word, or None."""
        cdef Hand* best = self.winner()
        return [best.word[i] for i in range(best.bound)] if best else None
