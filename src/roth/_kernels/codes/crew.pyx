"""Shares the numbered tasks of a long search among threads, and keeps its result the same.

Each thread takes tasks in rising order, and keeps the first of its lightest words. A task visits
words in an order that does not depend on the bound. So the word with the least (weight, task) is
the same whoever ran what. All weights up to `enough` count as equal, and end the later tasks.

The calling thread stops about 20 times a second, to answer Ctrl-C and to tell a listener which
share of the tasks is done. An exception from either ends the search; what was found stays.
"""

from cpython.pythread cimport (
    WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_release_lock,
)
from libc.stdint cimport int64_t
from libc.string cimport memset
from libc.time cimport CLOCKS_PER_SEC, clock

from ..runtime.cutoffs cimport CUT_SHARED_EFFORT
from ..runtime.field cimport Arithmetic
from ..runtime.pool cimport let_others_run, run_tasks
from ..runtime.table cimport idx
from ..runtime.work cimport Workspace, new_indices, run_handlers, take


cdef void _serve(void* crew, idx task, int worker) noexcept nogil:
    (<Crew>crew).serve(&(<Crew>crew).hands[worker])


cdef class Crew:
    """A subclass gives `do_task`."""

    def __dealloc__(self):
        if self.lock:
            PyThread_free_lock(self.lock)

    cdef int prepare(self, Arithmetic field, double effort) except -1:
        """For a search of about so many cycles."""
        cdef int i
        self.space = Workspace(field)
        self.work = &self.space.work
        self.size = self.work.threads if effort >= CUT_SHARED_EFFORT else 1
        self.hands = <Hand*>take(self.work, self.size * sizeof(Hand))
        memset(self.hands, 0, self.size * sizeof(Hand))
        for i in range(self.size):
            self.hands[i].number, self.hands[i].found_in = i, -1
        self.lock = PyThread_allocate_lock()
        if not self.lock:
            raise MemoryError("could not allocate a lock")
        return 0

    cdef int look_below(self, idx bound, idx enough, idx word_size) except -1:
        self.enough = enough
        for i in range(self.size):
            self.hands[i].bound, self.hands[i].word = bound, new_indices(self.work, word_size)
        return 0

    cdef int run(self, idx task_count, object listener) except -1:
        self.next_task, self.task_count, self.last_useful = 0, task_count, task_count - 1
        self.listener, self.listened = listener, clock()
        try:
            with nogil:
                run_tasks(self.work, _serve, <void*>self, self.size, CUT_SHARED_EFFORT)
            if self.error is not None:
                raise self.error
        finally:
            self.listener = self.error = None
        return 0

    cdef void do_task(self, Hand* hand) noexcept nogil:
        pass

    cdef void serve(self, Hand* hand) noexcept nogil:
        cdef bint has_task = False, is_over = False
        while not is_over:
            PyThread_acquire_lock(self.lock, WAIT_LOCK)
            self.busy -= has_task
            has_task = self.next_task <= self.last_useful and not self.cancelled
            self.busy += has_task
            hand.task = self.next_task
            self.next_task += has_task
            # The calling thread stays until the last task ends, since it alone hears Ctrl-C.
            is_over = not has_task and (hand.number or not self.busy)
            PyThread_release_lock(self.lock)
            if has_task:
                self.do_task(hand)
                should_stop(self, hand, 200)
            elif not is_over:
                for _ in range(16):
                    let_others_run()
                self.check_in(hand)
        hand.effort += hand.unreported
        hand.unreported = 0

    cdef bint check_in(self, Hand* hand) noexcept nogil:
        cdef int64_t now
        cdef bint is_useless
        hand.effort += hand.unreported
        hand.unreported = 0
        if hand.number == 0 and not self.cancelled:
            now = clock()
            if not 0 <= now - self.listened < CLOCKS_PER_SEC // 20:
                self.listened = now
                self.listen()
        PyThread_acquire_lock(self.lock, WAIT_LOCK)
        is_useless = self.cancelled or hand.task > self.last_useful
        PyThread_release_lock(self.lock)
        return is_useless

    cdef void listen(self) noexcept with gil:
        try:
            run_handlers()
            if self.listener is not None:
                self.listener(max(0, self.next_task - self.busy) / <double>self.task_count)
        except BaseException as error:
            self.error, self.cancelled = error, True

    cdef bint record(self, Hand* hand, idx weight) noexcept nogil:
        """For a word below the hand's bound, once it is in hand.word. Whether that is enough."""
        hand.bound, hand.found_in = weight, hand.task
        if weight <= self.enough:
            PyThread_acquire_lock(self.lock, WAIT_LOCK)
            self.last_useful = min(self.last_useful, hand.task)
            PyThread_release_lock(self.lock)
        return weight <= self.enough

    cdef Hand* winner(self) noexcept:
        """NULL if no word was found."""
        ranking = [
            (max(self.hands[i].bound, self.enough), self.hands[i].found_in, i)
            for i in range(self.size) if self.hands[i].found_in >= 0
        ]
        return &self.hands[<int>min(ranking)[2]] if ranking else NULL

    @property
    def effort(self):
        """The cycles that the tasks counted. It is the same for any threads if no word is found."""
        return sum([self.hands[i].effort for i in range(self.size)])
