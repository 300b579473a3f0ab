"""A word of at most a given weight in a code with sparse checks, by growing its support.

A check is open if the word cannot satisfy it without a further position: over GF(2) when it has an
odd number of the support's positions, and over other fields when it has exactly one. The search
takes an open check and branches on its positions; each branch bans those before it.

With no check open, the support may hold a word. If that is logical, the search ends. If it is not,
the branch is dropped: subtracting a multiple of it would make any larger word lighter. If there is
none, which cannot happen over GF(2), the search branches on every neighbour, since the support of
a lightest word is connected.

Heavy checks are never open, and are only tested on a support. Words may then be disconnected, so
every free position is a neighbour. The same holds where all the words are listed, and the support
holds one already, unless too little weight is left for another.

The bound. The overlap of a position is the number of open checks that it lies in. Each open check
must get a new position, which serves at most its overlap of them. So the sum, over the open checks,
of 1 / (the largest overlap in the check) is a lower bound on the positions still needed.

Pairs. The second position comes from a check that is fixed for each start, and the two make a root.
Once a root is done, no word that is still wanted holds it, or its image under an automorphism.

The last position. Over GF(2) it must close exactly the open checks. So the one before it is tried
only if the hash of what it leaves open is that of some column. It saves most where checks are wide.
"""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_SEARCH_TASKS
from ..runtime.mat cimport Mat
from ..runtime.table cimport Field, View, get, idx, next_random, put, row, rows
from ..runtime.views cimport copy_rows, first_nonzero
from ..runtime.work cimport Work, new_indices, new_zeroed, take
from ..sparse.storage cimport Rows, indices
from .parallel_search cimport ParallelSearch, SearchThread, should_stop
from .pivots cimport clear_column, first_row_with

cdef enum:
    BANNED = 1 << 24  # is taken off an overlap
    ONE = 1 << 16  # for the bound, in fixed point and rounded down
    NO_WORD = 0
    TRIVIAL_WORD = 1
    LOGICAL_WORD = 2

MOST_POSITIONS = BANNED  # there must be fewer positions and checks


cdef struct Lists:
    # List i is items[i * width : i * width + sizes[i]], and the rest of its width is padding.
    int32_t* items
    int32_t* sizes
    idx width


cdef struct Cluster:
    idx size, open_count, banned_below, choice_count, root
    idx* support
    uint64_t hash  # of the open checks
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


cdef int _pad(Work* w, Lists* lists, Rows A) except -1:
    """Lists the columns of each row of A, padded to one width with the index A.width."""
    cdef idx i, k
    lists.sizes, lists.width = _filled(w, A.height, 0), 1
    for i in range(A.height):
        lists.sizes[i] = <int32_t>(A.starts[i + 1] - A.starts[i])
        lists.width = max(lists.width, lists.sizes[i])
    lists.items = _filled(w, A.height * lists.width, <int32_t>A.width)
    for i in range(A.height):
        for k in range(lists.sizes[i]):
            lists.items[i * lists.width + k] = <int32_t>A.columns[A.starts[i] + k]
    return 0


cdef class ClusterSearch(ParallelSearch):
    """`checks` are the light ones, and `columns` is their transpose. Row j of `tests` is position j
    in so many `heavy` checks, and then in any logical operators.

    The support starts at one of `starts`, which rise, with every earlier position banned. No word
    that counts is lighter than `lightest`. A word is recorded as its positions, and then -1.

    Row j of `roots` has the second positions for the start j, if they are fixed. Those roots are
    numbered in their order, and each entry of `pairs` is banned after the one that `ranks` has.
    """

    cdef Rows columns, roots, pairs
    cdef Mat tests
    cdef Lists checks_of, positions_of
    cdef idx n, checks, heavy, weight, lightest, split, tasks_per_start
    cdef object arrays
    cdef const idx* starts
    cdef const idx* ranks
    cdef int32_t* share  # 1 / overlap
    cdef int32_t open_mask  # a check is open if met & open_mask is 1
    cdef uint64_t* hashes  # of each position's checks
    cdef uint8_t* is_hash  # a bit for each value of their top bits; NULL over other fields
    cdef int hash_shift

    def __init__(
        self, Rows checks not None, Rows columns not None, Mat tests not None, idx heavy, starts,
        Rows roots not None, Rows pairs not None, ranks, idx weight, idx lightest, double effort,
    ):
        cdef idx i
        self.n, self.checks = columns.height, checks.height
        if not (
            checks.width == tests.view.rows == self.n and columns.width == self.checks < BANNED
            and 0 <= heavy <= tests.view.cols and 1 <= weight <= self.n < BANNED and len(starts)
            and self.n == roots.height == roots.width == pairs.height == pairs.width
        ):
            raise ValueError("the search does not fit the matrix")
        self.prepare(tests.field, effort)
        self.columns, self.tests, self.heavy = columns, tests, heavy
        self.weight, self.lightest = weight, lightest
        self.open_mask = 1 if self.work.F.bits == 1 else -1
        self.set_word_size(weight)
        self.starts, self.arrays = indices(starts, len(starts), self.n), (starts, ranks)
        self.roots, self.pairs = roots, pairs
        self.ranks = indices(ranks, pairs.starts[self.n], roots.starts[self.n])
        _pad(self.work, &self.checks_of, columns)
        _pad(self.work, &self.positions_of, checks)
        self.share = _filled(self.work, self.checks_of.width + 1, 0)
        for i in range(1, self.checks_of.width + 1):
            self.share[i] = ONE // i
        self.hash_columns()
        self.tasks_per_start = 1
        # The tasks are uneven, and many are empty. So a long search takes more, and cuts deeper.
        cdef idx wanted = self.tasks_for(10 * effort)
        cdef idx deepest = weight // 3 if wanted == CUT_SEARCH_TASKS else 2 * weight // 3
        while self.split < deepest and self.tasks_per_start * len(starts) < min(
            <double>wanted, effort / 1e5
        ):
            self.tasks_per_start *= self.positions_of.width
            self.split += 1
        self.task_count = len(starts) * self.tasks_per_start
        for i in range(self.thread_count):
            self.threads[i].state = self.new_cluster()

    cdef int hash_columns(self) except -1:
        """Hashes each position's checks, over GF(2), and marks those hashes in `is_hash`."""
        cdef idx j, k, size
        cdef uint64_t state, top
        self.hashes = <uint64_t*>memset(take(self.work, 8 * self.n), 0, 8 * self.n)
        if self.open_mask != 1:
            return 0
        self.hash_shift = 64 - int(32 * self.n).bit_length()
        size = (<idx>1 << 64 - self.hash_shift) // 8
        self.is_hash = <uint8_t*>memset(take(self.work, size), 0, size)
        self.is_hash[0] = 1  # for a word that needs no last position
        for j in range(self.n):
            for k in range(self.columns.starts[j], self.columns.starts[j + 1]):
                state = self.columns.columns[k]
                self.hashes[j] ^= next_random(&state)
            top = self.hashes[j] >> self.hash_shift
            self.is_hash[top >> 3] |= 1 << (top & 7)
        return 0

    cdef inline bint may_be_column(self, uint64_t hash) noexcept nogil:
        hash >>= self.hash_shift
        return self.is_hash[hash >> 3] >> (hash & 7) & 1

    cdef Cluster* new_cluster(self) except NULL:
        cdef Work* w = self.work
        cdef idx n = self.n, touched = min(self.checks, self.weight * self.checks_of.width)
        cdef Cluster* c = <Cluster*>memset(take(w, sizeof(Cluster)), 0, sizeof(Cluster))
        c.support, c.met = new_indices(w, self.weight), _filled(w, self.checks, 0)
        c.opened, c.place = _filled(w, self.checks, 0), _filled(w, self.checks, 0)
        c.overlap = _filled(w, n + 1, 0)  # position n is the padding
        c.overlap[n] = -(1 << 30)
        c.choices = <int32_t*>take(w, 4 * (self.weight + 1) * n)
        touched *= self.open_mask != 1
        new_zeroed(w, &c.scratch, 2 * self.weight, self.tests.view.cols + touched)
        return c

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef Cluster* c = <Cluster*>thread.state
        cdef idx start = self.starts[thread.task // self.tasks_per_start]
        while c.banned_below <= start:
            c.overlap[c.banned_below] -= BANNED
            c.banned_below += 1
        while c.banned_below > start + 1:
            c.banned_below -= 1
            c.overlap[c.banned_below] += BANNED
        self.try_position(thread, start, thread.task % self.tasks_per_start)

    cdef inline void move(self, Cluster* c, idx position, int32_t step) noexcept nogil:
        """Adds a position to the cluster's support for a step of 1, and removes it for -1."""
        cdef const int32_t* checks = self.checks_of.items + position * self.checks_of.width
        cdef const int32_t* positions
        cdef int32_t check, change, last
        cdef int32_t* overlap = c.overlap
        cdef idx i, j
        c.hash ^= self.hashes[position]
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

    cdef bint try_position(self, SearchThread* thread, idx position, idx path) noexcept nogil:
        """Adds a position, already banned from later branches, and searches on from there.

        The digits of `path` say which of the first branches belong to this task.
        Like `branch`, this returns whether to stop.
        """
        cdef Cluster* c = <Cluster*>thread.state
        cdef idx k, banned = c.choice_count
        cdef bint stop
        c.support[c.size] = position
        c.size += 1
        self.move(c, position, 1)
        if c.size == 2:
            self.ban_partners(c, c.support[0])
        if c.size >= 2:
            self.ban_partners(c, position)
        stop = should_stop(
            self, thread, (4.0 * self.checks_of.width + c.open_count) * self.positions_of.width * 2
        ) or self.branch(thread, path)
        for k in range(banned, c.choice_count):
            c.overlap[c.choices[k]] += BANNED
        self.move(c, position, -1)
        c.size, c.choice_count = c.size - 1, banned
        return stop

    cdef inline void ban_partners(self, Cluster* c, idx position) noexcept nogil:
        """Bans the positions that make a finished root with this one, and stacks them."""
        cdef idx k, j
        for k in range(self.pairs.starts[position], self.pairs.starts[position + 1]):
            j = self.pairs.columns[k]
            if self.ranks[k] < c.root and c.overlap[j] >= 0:
                c.overlap[j] -= BANNED
                c.choices[c.choice_count], c.choice_count = <int32_t>j, c.choice_count + 1

    cdef bint branch(self, SearchThread* thread, idx path) noexcept nogil:
        """Tries each way to extend the thread's support by a position. Returns whether to stop."""
        cdef Cluster* c = <Cluster*>thread.state
        cdef int32_t* choices = c.choices + c.choice_count
        cdef idx i, count, tried = 0, radix = self.positions_of.width
        cdef bint stop = False
        cdef int found
        cdef const idx* roots = self.roots.starts + c.support[0]
        cdef bint is_fixed = c.size == 1 and roots[0] < roots[1]
        if is_fixed:
            count = (roots[1] - roots[0]) * (self.weight > 1)
            for i in range(count):
                choices[i] = <int32_t>self.roots.columns[roots[0] + i]
        elif c.open_count:
            count = self.choose_check(c, choices)
        else:
            found = self.word_in_support(thread)
            if found == LOGICAL_WORD and c.size < thread.bound:
                memset(thread.word, -1, self.weight * sizeof(idx))
                memcpy(thread.word, c.support, c.size * sizeof(idx))
                if self.record(thread, c.size):
                    return True
            if c.size == self.weight or not self.may_go_on(c, found):
                return False
            count = self.neighbours(thread, choices, found != NO_WORD or self.heavy)
        # A position closes at most its overlap of checks, and opens its others if it is binary.
        cdef idx closable = (self.weight - c.size - 1) * self.checks_of.width
        cdef idx overlap, left_open
        cdef bint is_next_to_last = self.is_hash != NULL and c.size + 2 == self.weight
        thread.unreported += 8 * count
        c.choice_count += count
        while tried < count and not stop:
            i = choices[tried]
            if c.size == 1:
                c.root = (roots[0] + tried) * is_fixed
            overlap = c.overlap[i]
            left_open = c.open_count - overlap
            if self.open_mask == 1:
                left_open += self.checks_of.sizes[i] - overlap
            c.overlap[i] -= BANNED
            if left_open <= closable and (
                not is_next_to_last or self.may_be_column(c.hash ^ self.hashes[i])
            ):
                if c.size > self.split:
                    stop = self.try_position(thread, i, 0)
                elif tried % radix == path % radix:
                    stop = self.try_position(thread, i, path // radix)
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

    cdef inline bint may_go_on(self, Cluster* c, int found) noexcept nogil:
        """Whether a word that is wanted may have a larger support, when no check is open."""
        if found == NO_WORD:
            return True
        if not self.is_listing or self.weight <= self.lightest:
            return False
        if self.open_mask != 1 or (found == LOGICAL_WORD and self.heavy < self.tests.view.cols):
            return True
        return self.weight - c.size >= self.lightest  # the rest of a binary word is one too

    cdef idx neighbours(
        self, SearchThread* thread, int32_t* choices, bint all_count
    ) noexcept nogil:
        """Lists the free positions that share a check with the support, or all the free ones."""
        cdef Cluster* c = <Cluster*>thread.state
        cdef const int32_t* positions
        cdef idx i, j, k, check, count = 0
        if all_count:
            for j in range(c.banned_below, self.n):
                if c.overlap[j] >= 0:
                    choices[count], count = <int32_t>j, count + 1
            thread.unreported += 4 * self.n
            return count
        for i in range(c.size):
            for k in range(self.checks_of.sizes[c.support[i]]):
                check = self.checks_of.items[c.support[i] * self.checks_of.width + k]
                positions = self.positions_of.items + check * self.positions_of.width
                for j in range(self.positions_of.sizes[check]):
                    if c.overlap[positions[j]] >= 0:
                        c.overlap[positions[j]] -= BANNED  # so that it is listed once
                        choices[count], count = positions[j], count + 1
        for i in range(count):
            c.overlap[choices[i]] += BANNED
        return count

    cdef idx fill_support(self, Cluster* c, View A) noexcept nogil:
        """Writes into A a row for each position of the support: its tests, and then its checks.

        Returns the width. No check is open, so `place` is free to give each its column.
        """
        cdef const Field* F = self.work.F
        cdef const idx* starts = self.columns.starts
        cdef const idx* checks = self.columns.columns
        cdef idx i, k, width = self.tests.view.cols
        for i in range(c.size):
            for k in range(starts[c.support[i]], starts[c.support[i] + 1]):
                c.place[checks[k]] = -1
        for i in range(c.size):
            memset(row(A, i), 0, A.stride)
            copy_rows(F, rows(A, i, 1), rows(self.tests.view, c.support[i], 1))
            for k in range(starts[c.support[i]], starts[c.support[i] + 1]):
                if c.place[checks[k]] < 0:
                    c.place[checks[k]], width = <int32_t>width, width + 1
                put(
                    F.bits, row(A, i), c.place[checks[k]],
                    get(F.bits, self.columns.values.view.data, k),
                )
        return width

    cdef int word_in_support(self, SearchThread* thread) noexcept nogil:
        """Whether the support holds no word, only trivial ones, or a logical one.

        The checks are eliminated one by one, and the rows that are left span the words.

        Over GF(2) only the whole support is looked at: a part of it has a branch of its own.
        """
        cdef const Field* F = self.work.F
        cdef Cluster* c = <Cluster*>thread.state
        cdef View A = rows(c.scratch, 0, c.size), spare = rows(c.scratch, self.weight, c.size)
        cdef idx i, column, pivot, tested = self.tests.view.cols
        if self.open_mask == 1:
            memset(A.data, 0, A.stride)
            for i in range(c.size if tested else 0):
                F.axpy(F, A.data, 0, row(self.tests.view, c.support[i]), 0, tested, 1)
            A.rows = first_nonzero(F, A.data, 0, self.heavy) == self.heavy
            thread.unreported += c.size * (20 + A.stride // 16)
        else:
            A.cols = spare.cols = self.fill_support(c, A)
            for column in range(A.cols):
                pivot = A.rows if self.heavy <= column < tested else first_row_with(F, A, column)
                if pivot < A.rows:
                    clear_column(F, spare, A, pivot, column, 0)
                    A, spare = rows(spare, 0, A.rows - 1), A
            thread.unreported += <idx>(c.size * c.size * (30.0 + A.cols) * self.work.dearness)
        for i in range(A.rows):
            if self.heavy == tested or first_nonzero(F, row(A, i), self.heavy, tested) < tested:
                return LOGICAL_WORD
        return TRIVIAL_WORD if A.rows else NO_WORD
