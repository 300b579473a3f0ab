from cpython.pythread cimport PyThread_type_lock
from libc.stdint cimport int64_t

from ..runtime.field cimport Arithmetic
from ..runtime.table cimport idx
from ..runtime.work cimport Work, Workspace


cdef struct SearchThread:
    # What one thread has done. It is 128 bytes or more, so that no two share a cache line.
    int number
    idx task  # the one that it is on
    idx bound  # it reports words of less weight only
    idx found_in  # the task in which it found its lightest word, or -1
    idx* word  # that word, in the form that the search records
    void* state  # the search's own
    int64_t effort, unreported  # whole cycles, so that their sum is the same in any order
    idx* listed  # all its words, end to end, if the search lists them
    idx listed_size, room
    char[72] padding


cdef class ParallelSearch:
    cdef Workspace space
    cdef Work* work
    cdef SearchThread* threads
    cdef int thread_count, busy
    cdef PyThread_type_lock lock
    cdef idx next_task, last_useful, stop_weight, word_size
    cdef readonly idx task_count
    cdef bint cancelled, is_listing
    cdef int64_t listened
    cdef object listener, error

    cdef int prepare(self, Arithmetic field, double effort) except -1
    cdef idx tasks_for(self, double effort) noexcept
    cdef int set_word_size(self, idx word_size) except -1
    cdef int run(self, idx first, idx end, object listener) except -1
    cdef void do_task(self, SearchThread* thread) noexcept nogil
    cdef void serve(self, SearchThread* thread) noexcept nogil
    cdef bint report(self, SearchThread* thread) noexcept nogil
    cdef void listen(self) noexcept with gil
    cdef bint record(self, SearchThread* thread, idx weight) noexcept nogil
    cdef void list_word(self, SearchThread* thread) noexcept nogil
    cdef void give_up(self, bint is_too_many) noexcept with gil


cdef inline bint should_stop(
    ParallelSearch search, SearchThread* thread, double effort
) noexcept nogil:
    """Counts some cycles of work, and says whether the rest of the task is of no use."""
    thread.unreported += <int64_t>effort
    return thread.unreported > 1000000 and search.report(thread)
