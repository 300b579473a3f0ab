"""The blocks and the threads of the product by tables (simd/products/lookup.h).

A task takes one strip of columns of one band of rows through the whole depth.
"""

from libc.stdint cimport uint64_t

from ..runtime.cutoffs cimport CUT_LOOKUP_DEPTH
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport ADD, SET, Field, Lookup, View, band, columns, idx, parts, round_up
from ..runtime.work cimport Mark, Work, mark, release, take


cdef struct LookupJob:
    const Field* F
    View C, A, B
    int mode
    idx height, strips, band_words  # the rows of a band, and what its packed A takes
    uint64_t* packed
    char* scratch


cdef void _pack(void* context, idx task, int worker) noexcept nogil:
    """Packs one part of a band of A as table indices. A part starts on a whole word of A."""
    cdef LookupJob* job = <LookupJob*>context
    cdef idx step = 64 * job.F.lookup.pass_terms, pieces = parts(job.A.cols, step)
    cdef idx first = task % pieces * step
    cdef View A = band(job.A, task // pieces, job.height)
    job.F.lookup.pack(
        job.packed + task // pieces * job.band_words + task % pieces * 64 * A.rows,
        columns(job.F, A, first, min(step, A.cols - first)),
    )


cdef void _strip(void* context, idx task, int worker) noexcept nogil:
    cdef LookupJob* job = <LookupJob*>context
    cdef const Lookup* lookup = &job.F.lookup
    cdef idx number = task // job.strips, first = task % job.strips * lookup.width
    cdef idx width = min(lookup.width, job.C.cols - first)
    lookup.strip(
        columns(job.F, band(job.C, number, job.height), first, width),
        job.packed + number * job.band_words, columns(job.F, job.B, first, width),
        job.scratch + worker * lookup.scratch_bytes, job.mode,
    )


cdef int lookup_product(Work* w, View C, View A, View B, int mode) except -1 nogil:
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef LookupJob job
    job.F, job.strips = F, parts(C.cols, F.lookup.width)
    # With few strips, the threads share the rows too.
    cdef idx together = w.threads if job.strips % w.threads and job.strips < 8 * w.threads else 1
    together = max(<idx>1, min(together, C.rows // 128))
    cdef idx i, k, bands, depth = round_up(parts(B.rows, parts(B.rows, CUT_LOOKUP_DEPTH)), 64)
    job.height = parts(C.rows, round_up(parts(C.rows, F.lookup.height), together))
    job.band_words = job.height * parts(depth, F.lookup.pass_terms)
    job.packed = <uint64_t*>take(w, 8 * together * job.band_words)
    job.scratch = take(w, w.threads * F.lookup.scratch_bytes)
    for i in range(parts(C.rows, together * job.height)):
        job.C = band(C, i, together * job.height)
        bands = parts(job.C.rows, job.height)
        for k in range(parts(B.rows, depth)):
            job.B = band(B, k, depth)
            job.A = columns(F, band(A, i, together * job.height), k * depth, job.B.rows)
            job.mode = ADD if mode == SET and k else mode
            run_tasks(
                w, _pack, &job, bands * parts(job.B.rows, 64 * F.lookup.pass_terms),
                64.0 * 64 * job.height,
            )
            run_tasks(w, _strip, &job, bands * job.strips, 32.0 * job.height * job.B.rows)
    release(w, start)
    return 0
