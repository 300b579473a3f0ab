from libc.stdint cimport int64_t, uint64_t

from ..codes.parallel_search cimport ParallelSearch, SearchThread
from ..runtime.mat cimport Mat
from ..runtime.table cimport idx
from .sliced_tableau cimport SlicedTableau


cdef struct Desk:
    # What one thread needs to judge a candidate. A family's own state begins with one.
    SlicedTableau T
    idx* member  # the numbers that name the candidate
    uint64_t* columns[2]  # of HX and of HZ, with the checks of each position as bits
    uint64_t* labels
    int64_t tried
    idx survivors  # in this task
    bint is_stopped


cdef class Screen(ParallelSearch):
    cdef object bars
    cdef const idx* needed
    cdef idx* exchange  # NULL, or swaps of positions that take the X checks to the Z checks
    cdef idx n, least_k, member_size, task_size, tasks_each
    cdef double budget
    cdef uint64_t seed, stride
    cdef bint is_sampled

    cdef int set_up(self, Mat like, tuple settings, idx n, idx member_size, idx desk_size) except -1
    cdef int cut_into_tasks(self, idx heads, idx tails, idx most) except -1
    cdef int set_up_css(self, idx checks) except -1
    cdef void go_through(self, SearchThread* thread, idx number) noexcept nogil
    cdef bint spend(self, SearchThread* thread, double cycles) noexcept nogil
    cdef double walk_budget(self, Desk* desk) noexcept nogil
    cdef void keep(self, SearchThread* thread, idx k, idx upper) noexcept nogil
    cdef void clear_checks(self, Desk* desk) noexcept nogil
    cdef void judge_css(self, SearchThread* thread) noexcept nogil


cdef inline void set_check(Desk* desk, int side, idx position, idx check) noexcept nogil:
    desk.columns[side][position * desk.T.words + (check >> 6)] |= <uint64_t>1 << (check & 63)
