"""Chooses the algorithm for a product."""

from .packed cimport packed_product
from ..runtime.pool cimport run_tasks
from .strassen cimport strassen_product
from .subfield cimport subfield_product
from ..runtime.table cimport SET, Field, View, columns, idx, parts, round_up, row, word_bytes
from ..runtime.views cimport zero_rows
from ..runtime.work cimport Work, poll


cdef enum:
    SHARED_ROW_BYTES = 256 << 10  # from here on, a vector by a matrix outlasts waking a thread


cdef struct Rows:
    const Field* F
    View C, A, B
    idx width  # the columns of one task
    int mode


cdef void _multiply_rows(void* context, idx task, int worker) noexcept nogil:
    cdef Rows* job = <Rows*>context
    cdef idx i, first = task * job.width, width = min(job.width, job.C.cols - first)
    cdef View C = columns(job.F, job.C, first, width), B = columns(job.F, job.B, first, width)
    for i in range(C.rows):
        job.F.gemv(job.F, row(C, i), row(job.A, i), B, job.mode)


cdef int multiply(Work* w, View C, View A, View B, int mode) except -1 nogil:
    cdef const Field* F = w.F
    cdef idx i, smallest = min(C.rows, C.cols, B.rows)
    cdef Rows job
    if smallest == 0:
        if mode == SET:
            zero_rows(F, C)
        return 0
    if F.product and smallest >= 8:
        F.product(F, C, A, B, mode)
        return poll(w, 0)
    if mode == SET and F.engine.tile and smallest >= F.strassen_size:
        return strassen_product(w, C, A, B, multiply)
    # Packing B costs as much as a few passes over it.
    if F.engine.tile and C.rows > 3 and <double>C.rows * B.rows > 64:
        return packed_product(w, C, A, B, mode)
    # Splitting into digits and joining them costs a few times `degree` steps for each entry.
    if F.prime_field and not F.engine.tile and smallest >= 2 * F.degree + 4:
        return subfield_product(w, C, A, B, mode)
    if w.threads > 1 and C.rows <= 3 and B.rows * word_bytes(F, B.cols) >= SHARED_ROW_BYTES:
        job = Rows(F, C, A, B, round_up(parts(C.cols, w.threads), 512 // F.bits), mode)
        return run_tasks(w, _multiply_rows, &job, parts(C.cols, job.width), 4.0 * B.rows * B.stride)
    for i in range(C.rows):
        F.gemv(F, row(C, i), row(A, i), B, mode)
        poll(w, <double>B.rows * B.cols)
    return 0
