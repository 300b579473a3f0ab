"""The cache-blocked product, for any engine of the table.

A block of A is packed once. Each task then packs a block of B, which stays in the level-2 cache,
and runs the strips of A past it, each of which stays in the level-1 cache.
"""

from ..runtime.cutoffs cimport CUT_A_BLOCK_BYTES, CUT_A_BLOCK_ROWS, CUT_DEEP_BITS, CUT_KEPT_BYTES
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport (
    ADD, SET, Engine, Field, View, band, columns, idx, parts, round_up, rows,
)
from ..runtime.work cimport Mark, Work, mark, release, take

cdef enum:
    STRIPS_PER_TASK = 4


cdef struct PackedJob:
    const Field* F
    const Engine* engine
    View C, A, B
    int mode
    char* a
    char* b
    idx width  # the columns of one task
    bint is_kept, is_packed  # whether `b` is for all columns, and holds them already


cdef inline idx _even_part(idx total, idx most, idx unit) noexcept nogil:
    """The size of equal parts of `total`: at most `most`, and a multiple of `unit`."""
    return round_up(parts(total, parts(total, most)), unit)


cdef void _pack_a(void* context, idx task, int worker) noexcept nogil:
    cdef PackedJob* job = <PackedJob*>context
    cdef const Engine* e = job.engine
    cdef idx strip, end = min((task + 1) * STRIPS_PER_TASK, parts(job.A.rows, e.mr))
    for strip in range(task * STRIPS_PER_TASK, end):
        e.pack_a(job.F, job.a + strip * e.a_bytes, band(job.A, strip, e.mr))


cdef void _multiply_block(void* context, idx task, int worker) noexcept nogil:
    cdef PackedJob* job = <PackedJob*>context
    cdef const Field* F = job.F
    cdef const Engine* e = job.engine
    cdef idx i, j, first = task * job.width, width = min(job.width, job.C.cols - first)
    cdef char* b = job.b + (task if job.is_kept else worker) * (job.width // e.nr) * e.b_bytes
    cdef View strip
    if not job.is_packed:
        e.pack_b(F, b, columns(F, job.B, first, width))
    for i in range(parts(job.C.rows, e.mr)):
        strip = band(job.C, i, e.mr)
        for j in range(parts(width, e.nr)):
            e.tile(
                F, job.a + i * e.a_bytes, b + j * e.b_bytes, job.B.rows,
                columns(F, strip, first + j * e.nr, min(e.nr, width - j * e.nr)), job.mode,
            )


cdef const Engine* _engine_for(const Field* F, idx height, View B) noexcept nogil:
    cdef bint deep = F.deep_engine.tile and min(height, B.cols, B.rows) * F.bits >= CUT_DEEP_BITS
    return &F.deep_engine if deep else &F.engine


cdef inline idx _depth(const Engine* e, View B) noexcept nogil:
    return _even_part(B.rows, e.kc, 64 if e.kc % 64 == 0 else 8)


cdef int keep_packed(Work* w, PackedFactor* kept, View B, idx height) except -1 nogil:
    """Makes room for B in packed form, unless that is large. It is for products with about so many
    rows, and the first of them fills it."""
    cdef const Engine* e = _engine_for(w.F, height, B)
    cdef idx size = parts(B.rows, _depth(e, B)) * parts(B.cols, e.nr) * e.b_bytes
    kept[0] = PackedFactor(e, NULL, False)
    if size <= CUT_KEPT_BYTES:
        kept.strips = take(w, size)
    return 0


cdef int packed_product(
    Work* w, View C, View A, View B, int mode, PackedFactor* kept
) except -1 nogil:
    """The product by the field's engine. `kept` is NULL, or holds B in packed form."""
    cdef const Field* F = w.F
    cdef const Engine* e = _engine_for(F, C.rows, B)
    cdef Mark start = mark(w)
    cdef idx most = min(CUT_A_BLOCK_BYTES // e.a_bytes, CUT_A_BLOCK_ROWS // e.mr)
    cdef idx height = _even_part(C.rows, max(<idx>1, most) * e.mr, e.mr)
    cdef idx depth = _depth(e, B)
    cdef idx strips = parts(C.cols, e.nr)
    # Shallow strips leave room in the cache for more, and A is then read less often.
    cdef idx together = e.strips * (min(<idx>4, e.kc // depth) if F.bits >= 32 else 1)
    cdef idx tasks = min(strips, round_up(parts(strips, together), w.threads))
    cdef idx i = 0, k, m
    cdef double cost = F.bits / 8.0  # of a term, against one over a byte field
    cdef PackedJob job
    job.F, job.engine = F, e
    job.width = parts(strips, tasks) * e.nr
    job.a = take(w, height // e.mr * e.a_bytes)
    job.is_kept = kept != NULL and kept.strips != NULL and kept.engine == e
    if not job.is_kept:
        job.b = take(w, min(<idx>w.threads, tasks) * (job.width // e.nr) * e.b_bytes)
    while i < C.rows:
        m = min(height, C.rows - i)
        job.C = rows(C, i, m)
        job.is_packed = job.is_kept and kept.is_packed
        k = 0
        while k < B.rows:
            if job.is_kept:
                job.b = kept.strips + k // depth * strips * e.b_bytes
            job.B = rows(B, k, min(depth, B.rows - k))
            job.A = columns(F, rows(A, i, m), k, job.B.rows)
            job.mode = ADD if mode == SET and k else mode
            run_tasks(
                w, _pack_a, &job, parts(m, STRIPS_PER_TASK * e.mr),
                32 * cost * STRIPS_PER_TASK * e.mr * job.B.rows,
            )
            run_tasks(
                w, _multiply_block, &job, parts(C.cols, job.width),
                cost * cost * (m + 32) * (job.B.rows + 32) * job.width,
            )
            k += depth
        if job.is_kept:
            kept.is_packed = True
        i += height
    release(w, start)
    return 0
