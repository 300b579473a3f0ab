"""What the searches through all families share: their tasks, and the test of a CSS code.

A screen lists the members that it could not throw out. It throws one out only for its dimension, or
for a word that it has seen and that is lighter than the bar of that dimension. A task has its own
random numbers, so the list does not depend on the threads.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..codes.parallel_search cimport ParallelSearch, SearchThread, should_stop
from ..runtime.mat cimport Mat
from ..runtime.table cimport idx, next_random, parts
from ..runtime.work cimport take
from ..sparse.storage cimport indices, new_array
from .sliced_tableau cimport add_labels, descend, from_checks, new_tableau, pass_cost, sample_words

from math import gcd

MOST_TASKS = 2**32 - 1  # so that the product of two task numbers fits a word

cdef enum:
    MOST_HURRY = 16  # the factor by which a task with many survivors cuts its walks short
    DESCENTS = 5  # in the tableau of one elimination
    LONGEST_TASK = 2000000000  # cycles, if every member took its whole budget


cdef class Screen(ParallelSearch):
    """A subclass calls `set_up` and `cut_into_tasks`, and has `go_through`.

    The settings are (bars, budget, seed). A code of dimension k survives unless a walk of `budget`
    cycles finds a word that is lighter than bars[k]. A bar above n throws it out at once.
    """

    cdef int set_up(
        self, Mat like, tuple settings, idx n, idx member_size, idx desk_size
    ) except -1:
        """`like` is any matrix over the field."""
        cdef Desk* desk
        self.bars, self.budget, self.seed = settings
        self.needed, self.n, self.member_size = indices(self.bars, n + 1, n + 2), n, member_size
        self.least_k = min([k for k in range(n + 1) if self.needed[k] <= n], default=n + 1)
        self.prepare(like.field, 1e12)
        self.set_word_size(2 + member_size)
        for i in range(self.thread_count):
            # The padding keeps the memory of two threads out of one cache line.
            desk = <Desk*>memset(take(self.work, desk_size + 128), 0, desk_size)
            desk.member = <idx*>take(self.work, (member_size + 16) * sizeof(idx))
            self.threads[i].state = desk
        return 0

    cdef int cut_into_tasks(self, idx heads, idx tails, idx most) except -1:
        """A member is one of the heads with one of the tails, and a task has one head.

        With no heads the members are drawn at random, and the tasks do not end.
        """
        self.task_size = <idx>min(max(LONGEST_TASK / max(self.budget, 1.0), 1.0), <double>most)
        self.is_sampled, self.task_count = not heads, MOST_TASKS
        if heads:
            self.task_size = max(self.task_size, parts(tails, MOST_TASKS // heads))
            self.tasks_each = parts(tails, self.task_size)
            self.task_count = heads * self.tasks_each
        # Steps of the golden ratio spread every range of tasks evenly over the family.
        self.stride = <uint64_t>(0.618034 * self.task_count)
        while gcd(self.stride, self.task_count) > 1:
            self.stride += 1
        return 0

    cdef int set_up_css(self, idx checks) except -1:
        """For codes with so many X checks, and as many Z checks."""
        cdef Desk* desk
        for i in range(self.thread_count):
            desk = <Desk*>self.threads[i].state
            new_tableau(self.work, &desk.T, self.n, checks)
            desk.labels = <uint64_t*>take(self.work, 8 * self.n)
            for side in range(2):
                desk.columns[side] = <uint64_t*>take(self.work, 8 * self.n * desk.T.words + 128)
        return 0

    cdef int run(self, idx first, idx end, object listener) except -1:
        for i in range(self.thread_count):
            (<Desk*>self.threads[i].state).tried = 0
        return ParallelSearch.run(self, first, end, listener)

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef Desk* desk = <Desk*>thread.state
        cdef uint64_t state = self.seed, count = self.task_count
        cdef uint64_t start = next_random(&state)
        state = start + <uint64_t>thread.task
        desk.T.random, desk.survivors, desk.is_stopped = next_random(&state), 0, False
        self.go_through(thread, <idx>((thread.task * self.stride + start % count) % count))

    cdef void go_through(self, SearchThread* thread, idx number) noexcept nogil:
        """Judges the members of the task with this place in the family's own order."""

    cdef bint spend(self, SearchThread* thread, double cycles) noexcept nogil:
        """Counts some work, and returns whether the search has been cancelled."""
        cdef Desk* desk = <Desk*>thread.state
        desk.is_stopped = desk.is_stopped or should_stop(self, thread, cycles)
        return desk.is_stopped

    cdef double walk_budget(self, Desk* desk) noexcept nogil:
        """While the bars are low nearly every member survives, and a long walk would be wasted."""
        return self.budget / min(1 + desk.survivors, <idx>MOST_HURRY)

    cdef void keep(self, SearchThread* thread, idx k, idx upper) noexcept nogil:
        cdef Desk* desk = <Desk*>thread.state
        cdef idx i
        thread.word[0], thread.word[1], desk.survivors = k, upper, desk.survivors + 1
        for i in range(self.member_size):
            thread.word[2 + i] = desk.member[i]
        self.list_word(thread)

    cdef void clear_checks(self, Desk* desk) noexcept nogil:
        memset(desk.columns[0], 0, 8 * self.n * desk.T.words)
        memset(desk.columns[1], 0, 8 * self.n * desk.T.words)

    cdef void judge_css(self, SearchThread* thread) noexcept nogil:
        """Keeps the code whose checks are on the desk, unless it can be thrown out.

        The two sides take turns. Each elimination gives a tableau to walk in, and the labels of
        the next one: a word that the X checks allow commutes with every X stabilizer. Where the
        sides can be exchanged, the first one is enough, and the images of its words label it.
        """
        cdef Desk* desk = <Desk*>thread.state
        cdef SlicedTableau* T = &desk.T
        cdef uint64_t* labels = desk.labels
        cdef idx i, steps, k = -self.n, turn = 0, upper = self.n
        cdef idx sides = 1 if self.exchange else 2
        cdef double cost, left = self.walk_budget(desk)
        cdef bint has_labels
        while left > 0 or turn < 2 * sides - 1:
            from_checks(T, desk.columns[turn % sides], labels if turn else NULL, 0, self.n)
            k += T.rows.count * (2 // sides) if turn < sides else 0
            cost, steps = (2.0 * T.columns + 0.2 * self.n) * pass_cost(T), 0
            has_labels = turn + 1 >= sides
            if has_labels and self.needed[k] > self.n:
                self.spend(thread, cost)
                return
            if sides == 2 or turn == 0:
                sample_words(T, labels, False)
            if sides == 1 and turn == 0:
                for i in range(self.n):
                    if i < self.exchange[i]:
                        labels[i], labels[self.exchange[i]] = labels[self.exchange[i]], labels[i]
                add_labels(T, labels)
            for _ in range(DESCENTS if has_labels else 0):
                upper = min(upper, descend(T, self.needed[k], &steps))
                if upper < self.needed[k]:
                    break
            cost, turn = cost + steps * pass_cost(T), turn + 1
            if self.spend(thread, cost) or (has_labels and upper < self.needed[k]):
                return
            left -= cost
        self.keep(thread, k, upper)

    @property
    def listed(self):
        """One row more than the survivors, since there is always the count to report."""
        return sum([self.threads[i].listed_size for i in range(self.thread_count)]) + self.word_size

    def found(self):
        """A row (k, upper bound, member) for each survivor, and the number of members tried."""
        cdef idx* total
        tried = new_array(1, &total)
        for i in range(self.thread_count):
            total[0] += (<Desk*>self.threads[i].state).tried
        return self.records()[: self.listed // self.word_size - 1], tried
