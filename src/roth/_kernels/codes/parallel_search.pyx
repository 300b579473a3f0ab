"""Shares the numbered tasks of a long search among threads, and keeps its result the same.

Each thread takes tasks in rising order, and keeps the first of its lightest words. A task visits
words in an order that does not depend on the bound. So the word with the least (weight, task) is
the same whoever ran what. All weights up to `stop_weight` count as equal, and end the later tasks.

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


cdef void _serve(void* search, idx task, int worker) noexcept nogil:
    (<ParallelSearch>search).serve(&(<ParallelSearch>search).threads[worker])


@cython.no_gc_clear  # the threads are in the workspace
cdef class ParallelSearch:
    """The base of every search. A subclass calls `prepare`, sets `task_count`, and has `do_task`.
    """

    def __dealloc__(self):
        for i in range(self.thread_count if self.threads else 0):
            free(self.threads[i].listed)
        if self.lock:
            PyThread_free_lock(self.lock)

    cdef int prepare(self, Arithmetic field, double effort) except -1:
        """Sets up the workspace and the threads, for a search of about `effort` cycles."""
        cdef int i
        self.space = Workspace(field)
        self.work = &self.space.work
        self.thread_count = self.work.threads if effort >= CUT_SHARED_EFFORT else 1
        self.threads = <SearchThread*>take(self.work, self.thread_count * sizeof(SearchThread))
        memset(self.threads, 0, self.thread_count * sizeof(SearchThread))
        for i in range(self.thread_count):
            self.threads[i].number, self.threads[i].found_in = i, -1
        self.lock = PyThread_allocate_lock()
        if not self.lock:
            raise MemoryError("could not allocate a lock")
        return 0

    cdef idx tasks_for(self, double effort) noexcept:
        """About how many tasks a search of `effort` cycles should have. A task is never split."""
        return <idx>min(max(<double>CUT_SEARCH_TASKS, effort / CUT_TASK_EFFORT), 1e11)

    cdef int set_word_size(self, idx word_size) except -1:
        """Gives each thread room to record a word of so many indices."""
        self.word_size = word_size
        for i in range(self.thread_count):
            self.threads[i].word = new_indices(self.work, word_size)
        return 0

    def search(self, idx first, idx end, idx bound, stop_weight, listener):
        """Runs the tasks from `first` to before `end`, for words lighter than the bound.

        With `stop_weight` None it lists them all. The words and the effort of an earlier call are
        forgotten.
        """
        if not 0 <= first <= end <= self.task_count:
            raise ValueError("there are no such tasks")
        self.is_listing, self.stop_weight = stop_weight is None, stop_weight or 0
        for i in range(self.thread_count):
            self.threads[i].bound, self.threads[i].found_in = bound, -1
            self.threads[i].effort = self.threads[i].listed_size = 0
        self.run(first, end, listener)

    cdef int run(self, idx first, idx end, object listener) except -1:
        self.next_task, self.last_useful, self.cancelled = first, end - 1, False
        self.listener, self.listened = listener, clock()
        try:
            with nogil:
                run_tasks(self.work, _serve, <void*>self, self.thread_count, CUT_SHARED_EFFORT)
            if self.error is not None:
                raise self.error
        finally:
            self.listener = self.error = None
        return 0

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        pass

    cdef void serve(self, SearchThread* thread) noexcept nogil:
        """Runs tasks on this thread until none is left."""
        cdef bint has_task = False, is_over = False
        while not is_over:
            PyThread_acquire_lock(self.lock, WAIT_LOCK)
            self.busy -= has_task
            has_task = self.next_task <= self.last_useful and not self.cancelled
            self.busy += has_task
            thread.task = self.next_task
            self.next_task += has_task
            # The calling thread stays until the last task ends, since it alone hears Ctrl-C.
            is_over = not has_task and (thread.number or not self.busy)
            PyThread_release_lock(self.lock)
            if has_task:
                self.do_task(thread)
                should_stop(self, thread, 200)
            elif not is_over:
                for _ in range(16):
                    let_others_run()
                self.report(thread)
        thread.effort += thread.unreported
        thread.unreported = 0

    cdef bint report(self, SearchThread* thread) noexcept nogil:
        """Adds up the thread's work, and lets the calling thread listen if that is due.

        Returns whether the thread's task is of no more use.
        """
        cdef int64_t now
        cdef bint is_useless
        thread.effort += thread.unreported
        thread.unreported = 0
        if thread.number == 0 and not self.cancelled:
            now = clock()
            if not 0 <= now - self.listened < CLOCKS_PER_SEC // 20:
                self.listened = now
                self.listen()
        PyThread_acquire_lock(self.lock, WAIT_LOCK)
        is_useless = self.cancelled or thread.task > self.last_useful
        PyThread_release_lock(self.lock)
        return is_useless

    cdef void listen(self) noexcept with gil:
        try:
            run_handlers()
            if self.listener is not None:
                self.listener(max(0, self.next_task - self.busy) / <double>self.task_count)
        except BaseException as error:
            self.error, self.cancelled = error, True

    cdef bint record(self, SearchThread* thread, idx weight) noexcept nogil:
        """Keeps thread.word, whose weight is below the thread's bound. Returns whether to stop."""
        if self.is_listing:
            self.list_word(thread)
            return self.cancelled
        thread.bound, thread.found_in = weight, thread.task
        if weight <= self.stop_weight:
            PyThread_acquire_lock(self.lock, WAIT_LOCK)
            self.last_useful = min(self.last_useful, thread.task)
            PyThread_release_lock(self.lock)
        return weight <= self.stop_weight

    cdef void list_word(self, SearchThread* thread) noexcept nogil:
        cdef idx size = thread.listed_size + self.word_size
        cdef void* larger
        if size > thread.room:
            larger = realloc(thread.listed, 2 * size * sizeof(idx)) if size <= MOST_LISTED else NULL
            if not larger:
                self.give_up(size > MOST_LISTED)
                return
            thread.listed, thread.room = <idx*>larger, min(2 * size, <idx>MOST_LISTED)
        memcpy(thread.listed + thread.listed_size, thread.word, self.word_size * sizeof(idx))
        thread.listed_size = size

    cdef void give_up(self, bint is_too_many) noexcept with gil:
        kind = OverflowError if is_too_many else MemoryError
        self.error, self.cancelled = kind("there are too many words to list"), True

    def _ranking(self):
        return [
            (max(self.threads[i].bound, self.stop_weight), self.threads[i].found_in, i)
            for i in range(self.thread_count) if self.threads[i].found_in >= 0
        ]

    @property
    def rank(self):
        """The weight (but at least `stop_weight`) and the task of the lightest word, or None."""
        return min([place[:2] for place in self._ranking()], default=None)

    @property
    def listed(self):
        """How many indices the listed words take."""
        return sum([self.threads[i].listed_size for i in range(self.thread_count)])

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
                memcpy(data, self.threads[i].word, self.word_size * sizeof(idx))
            return found.reshape(-1, self.word_size)
        found = new_array(self.listed, &data)
        for i in range(self.thread_count):
            if self.threads[i].listed_size:
                memcpy(data, self.threads[i].listed, self.threads[i].listed_size * sizeof(idx))
                data += self.threads[i].listed_size
        return found.reshape(-1, self.word_size)

    @property
    def effort(self):
        """The cycles that the tasks counted. It is the same for any threads if no word is found."""
        return sum([self.threads[i].effort for i in range(self.thread_count)])
