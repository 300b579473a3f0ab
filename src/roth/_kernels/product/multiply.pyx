"""Chooses the algorithm for a product."""

from ..runtime.cutoffs cimport (
    CUT_GEMV_ROWS, CUT_GEMV_TERMS, CUT_SHARED_ROW_BYTES, CUT_WHOLE_PRODUCT, cut_by_lookup,
    cut_by_planes, cut_kept_planes,
)
from ..runtime.mat cimport Mat, new_mat
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport (
    SET, Field, View, columns, elem, get, idx, line_entries, parts, round_up, row, word_bytes,
)
from ..runtime.views cimport zero_rows
from ..runtime.work cimport Work, Workspace, poll
from .lookup cimport lookup_product
from .packed cimport PackedFactor, keep_packed, packed_product
from .split cimport holds_planes, keep_planes, planes_product
from .strassen cimport strassen_product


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
    return multiply_again(w, C, A, B, mode, NULL)


cdef int keep_factor(Work* w, PackedFactor* kept, View B, idx height) except -1 nogil:
    """Prepares for `multiply_again`, with left factors of about so many rows."""
    cdef const Field* F = w.F
    kept.strips = NULL
    if F.split and cut_kept_planes(F, height, B.rows, B.cols):
        return keep_planes(w, kept, B)
    if F.engine.tile and not (F.lookup.strip and cut_by_lookup(F, height, B.rows, B.cols)):
        keep_packed(w, kept, B, height)
    return 0


cdef int multiply_again(
    Work* w, View C, View A, View B, int mode, PackedFactor* kept
) except -1 nogil:
    """Does what `multiply` does. `kept` is NULL, or what `keep_factor` prepared for this B."""
    cdef const Field* F = w.F
    cdef idx i, smallest = min(C.rows, C.cols, B.rows)
    cdef bint thin = C.rows <= CUT_GEMV_ROWS
    cdef Rows job
    if smallest == 0:
        if mode == SET:
            zero_rows(F, C)
        return 0
    if F.product and smallest >= CUT_WHOLE_PRODUCT:
        F.product(F, C, A, B, mode)
        return poll(w, 0)
    if holds_planes(kept) or F.split and cut_by_planes(F, C.rows, B.rows, C.cols):
        return planes_product(w, C, A, B, mode, multiply, kept)
    if mode == SET and F.engine.tile and smallest >= F.strassen_size:
        return strassen_product(w, C, A, B, multiply)
    if F.lookup.strip and cut_by_lookup(F, C.rows, B.rows, C.cols):
        return lookup_product(w, C, A, B, mode)
    if F.engine.tile and not thin and <double>C.rows * B.rows > CUT_GEMV_TERMS:
        return packed_product(w, C, A, B, mode, kept)
    if w.threads > 1 and thin and B.rows * word_bytes(F, B.cols) >= CUT_SHARED_ROW_BYTES:
        job = Rows(F, C, A, B, round_up(parts(C.cols, w.threads), line_entries(F)), mode)
        return run_tasks(w, _multiply_rows, &job, parts(C.cols, job.width), 4.0 * B.rows * B.stride)
    for i in range(C.rows):
        F.gemv(F, row(C, i), row(A, i), B, mode)
        poll(w, <double>B.rows * B.cols)
    return 0


def product(Mat A not None, Mat B not None):
    A.require_partner(B, A.view.cols, B.view.cols)
    cdef Workspace space = Workspace(A.field)
    cdef Mat C = new_mat(A.field, A.view.rows, B.view.cols)
    with nogil:
        multiply(&space.work, C.view, A.view, B.view, SET)
    return C


def kronecker(Mat left not None, Mat right not None):
    left.require_partner(right, right.view.rows, right.view.cols)
    cdef Workspace space = Workspace(left.field)
    cdef const Field* F = space.work.F
    cdef View A = left.view, B = right.view
    cdef Mat K = new_mat(left.field, int(A.rows) * int(B.rows), int(A.cols) * int(B.cols))
    cdef idx i, j, r
    cdef elem c
    with nogil:
        for i in range(A.rows):
            for r in range(B.rows):
                for j in range(A.cols):
                    c = get(F.bits, row(A, i), j)
                    if c:
                        F.axpy(F, row(K.view, i * B.rows + r), j * B.cols, row(B, r), 0, B.cols, c)
                poll(&space.work, <double>A.cols * (B.cols + 32))
    return K
