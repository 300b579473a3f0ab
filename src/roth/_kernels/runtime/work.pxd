from libc.stdint cimport int64_t

from .field cimport Arithmetic
from .table cimport Field, View, elem, get, idx, put


cdef struct Block:
    Block* previous
    idx size


cdef struct Work:
    const Field* F
    char* arena
    idx arena_size, used
    Block* blocks
    int threads
    double effort, dearness  # the second is what one operation over this field counts for
    int64_t polled


cdef struct Mark:
    idx used
    Block* blocks


cdef class Workspace:
    cdef Work work
    cdef void* _arena
    cdef Arithmetic _field


cdef void advise_large(void* memory, idx size) noexcept nogil
cdef char* take(Work* w, idx size) except NULL nogil
cdef int new_zeroed(Work* w, View* A, idx height, idx width) except -1 nogil
cdef int new_unset(Work* w, View* A, idx height, idx width) except -1 nogil
cdef void release(Work* w, Mark to) noexcept nogil
cdef int run_handlers() except -1 with gil
cdef int check_signals(Work* w) except -1 nogil


cdef inline Mark mark(Work* w) noexcept nogil:
    return Mark(w.used, w.blocks)


cdef inline idx* new_indices(Work* w, idx count) except NULL nogil:
    return <idx*>take(w, count * sizeof(idx))


cdef inline int poll(Work* w, double operations) except -1 nogil:
    """Answers Ctrl-C. No element read by `get` may be held across it (see object_table.pyx)."""
    w.effort += (operations + 32) * w.dearness
    if w.effort > 4e6 or w.F.objects:
        check_signals(w)
    return 0


cdef inline elem hold(Work* w, elem x) except? 0xffffffffffffffff nogil:
    """x in a form that lasts until the next release, whatever its width (see simd/table.h)."""
    if w.F.bits <= 64:
        return x
    cdef char* room = take(w, w.F.bits // 8)
    put(w.F.bits, room, 0, x)
    return get(w.F.bits, room, 0)


# C = A B, C += A B or C -= A B, for the products that call back for their parts.
ctypedef int (*Product)(Work*, View, View, View, int) except -1 nogil
