"""Shares the numbered tasks of a long search among threads, and keeps its result the same.

Each thread takes tasks in rising order, and keeps the first of its lightest words. A task visits
words in an order that does not depend on the bound. So the word with the least (weight, task) is
the same whoever ran what. All weights up to `enough` count as equal, and end the later tasks.

A search runs one range of its tasks at a time, and counts its work, so that the caller may turn to
something else in between. It may also list all the words below its bound, which then stays.

The calling thread stops about 20 times a second, to answer Ctrl-C and to tell a listener which
share of the tasks is done. An exception from either ends the search; what was found stays.
"""

cimport cython
from cpython.pythread cimport (
    WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_release_lock,
)
from libc.stdint cimport int64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset
from libc.time cimport CLOCKS_PER_SEC, clock

from ..runtime.cutoffs cimport CUT_SEARCH_TASKS, CUT_SHARED_EFFORT, CUT_TASK_EFFORT
from ..runtime.field cimport Arithmetic
from ..runtime.pool cimport let_others_run, run_tasks
from ..runtime.table cimport idx
from ..runtime.work cimport Workspace, new_indices, run_handlers, take
from ..sparse.storage cimport new_array

cdef enum:
    MOST_LISTED = 1 << 26  # indices, from one range of tasks

MOST_INDICES = MOST_LISTED


cdef void _serve(void* crew, idx task, int worker) noexcept nogil:
    (<Crew>crew).serve(&(<Crew>crew).hands[worker])


@cython.no_gc_clear  # the hands are in the workspace
cdef class Crew:
    """A subclass sets `task_count`, and gives `do_task`."""

    def __dealloc__(self):
        for i in range(self.size if self.hands else 0):
            free(self.hands[i].listed)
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

    cdef idx tasks_for(self, double effort) noexcept:
        """About how many a search of so many cycles should have. A task is never split."""
        return <idx>min(max(<double>CUT_SEARCH_TASKS, effort / CUT_TASK_EFFORT), 1e11)

    cdef int spell_words_in(self, idx word_size) except -1:
        self.word_size = word_size
        for i in range(self.size):
            self.hands[i].word = new_indices(self.work, word_size)
        return 0

    def search(self, idx first, idx end, idx bound, enough, listener):
        """The tasks from `first` to before `end`, for words lighter than the bound.

        With `enough` None it lists them all. The words and the effort of an earlier call are
        forgotten.
        """
        if not 0 <= first <= end <= self.task_count:
            raise ValueError("there are no such tasks")
        self.is_listing, self.enough = enough is None, enough or 0
        for i in range(self.size):
            self.hands[i].bound, self.hands[i].found_in, self.hands[i].listed_size = bound, -1, 0
            self.hands[i].effort = 0
        self.run(first, end, listener)

    cdef int run(self, idx first, idx end, object listener) except -1:
        self.next_task, self.last_useful, self.cancelled = first, end - 1, False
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
        if self.is_listing:
            self.list_word(hand)
            return self.cancelled
        hand.bound, hand.found_in = weight, hand.task
        if weight <= self.enough:
            PyThread_acquire_lock(self.lock, WAIT_LOCK)
            self.last_useful = min(self.last_useful, hand.task)
            PyThread_release_lock(self.lock)
        return weight <= self.enough

    cdef void list_word(self, Hand* hand) noexcept nogil:
        cdef idx size = hand.listed_size + self.word_size
        cdef void* larger
        if size > hand.room:
            larger = realloc(hand.listed, 2 * size * sizeof(idx)) if size <= MOST_LISTED else NULL
            if not larger:
                self.give_up(size > MOST_LISTED)
                return
            hand.listed, hand.room = <idx*>larger, min(2 * size, <idx>MOST_LISTED)
        memcpy(hand.listed + hand.listed_size, hand.word, self.word_size * sizeof(idx))
        hand.listed_size = size

    cdef void give_up(self, bint is_too_many) noexcept with gil:
        kind = OverflowError if is_too_many else MemoryError
        self.error, self.cancelled = kind("there are too many words to list"), True

    def _ranking(self):
        return [
            (max(self.hands[i].bound, self.enough), self.hands[i].found_in, i)
            for i in range(self.size) if self.hands[i].found_in >= 0
        ]

    @property
    def rank(self):
        """Of the lightest word: its weight, or `enough` if that is more, and its task; or None."""
        return min([place[:2] for place in self._ranking()], default=None)

    @property
    def listed(self):
        """How many indices the listed words take."""
        return sum([self.hands[i].listed_size for i in range(self.size)])

    def found(self):
        """A tuple of tables or matrices, as the search gives its words to the caller."""
        return (self.records(),)

    def records(self):
        """A row for each word that was listed; or for the lightest, if one was found."""
        cdef idx i
        cdef idx* data
        if not self.is_listing:
            ranking = self._ranking()
            found = new_array(min(1, len(ranking)) * self.word_size, &data)
            if ranking:
                i = min(ranking)[2]
                memcpy(data, self.hands[i].word, self.word_size * sizeof(idx))
            return found.reshape(-1, self.word_size)
        found = new_array(self.listed, &data)
        for i in range(self.size):
            if self.hands[i].listed_size:
                memcpy(data, self.hands[i].listed, self.hands[i].listed_size * sizeof(idx))
                data += self.hands[i].listed_size
        return found.reshape(-1, self.word_size)

    @property
    def effort(self):
        """The cycles that the tasks counted. It is the same for any threads if no word is found."""
        return sum([self.hands[i].effort for i in range(self.size)])
