"""A product as several products of word matrices, for every ring whose elements split.

Over GF(p^k) a matrix is k planes of coefficients over GF(p). Each word product multiplies one
combination of A's planes by the same of B's, and each plane of C is a combination of the products.
Modulo a large m the planes are residues modulo word primes, and each is multiplied as it is.
schemes.py finds the combinations and the primes.

Planes of one matrix lie end to end without padding, so that each is also one long row, and a
combination of them is a product with a vector.
"""

from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_KEPT_BYTES, CUT_PLANES_BYTES
from ..runtime.field cimport Arithmetic
from ..runtime.mat cimport Mat, new_mat
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport (
    ADD, LIMBS, SET, Field, Splitting, View, band, columns, get, idx, parts, round_up, row, rows,
    word_bytes,
)
from ..runtime.views cimport first_nonzero
from ..runtime.work cimport Mark, Product, Work, mark, release, take
from .packed cimport PackedFactor

from . import schemes


cdef struct Planes:
    View first  # the first plane
    idx size  # the bytes from each to the next


cdef struct SplitJob:
    const Field* F
    View whole
    Planes planes
    int side, mode  # side 2 joins
    char* scratch
    idx scratch_bytes
    PackedFactor* kept  # NULL, or for the right factor of each word product


cdef enum:
    BAND = 16  # the rows of one task


cdef idx MOST_DEPTH = schemes.MOST_DEPTH


cdef Mat _word_matrix(Arithmetic field, values):
    cdef Mat M = new_mat(field, values.shape[0], values.shape[1])
    M.load(schemes.as_words(values, field.order), False)
    return M


cdef int _prepare(const Field* table) except -1 with gil:
    """Fills in the splitting, unless it is there. The GIL keeps half of one from being seen."""
    cdef Arithmetic part, ring = <Arithmetic>table.owner
    cdef Splitting s
    cdef idx r
    if table.splitting.count:
        return 0
    if table.kind == LIMBS:
        primes, *arrays = schemes.residues(ring.order, table.bits // 16)
        fields = [Arithmetic(p, ring.isa) for p in primes]
        kept = [bytearray(array.tobytes()) for array in arrays]
        s.primes, s.planes, s.forms.data = <double*><char*>kept[3], len(primes), NULL
        for r in range(3):
            s.weights[r] = <double*><char*>kept[r]
    else:
        forms, sums = schemes.coefficients(ring.characteristic, tuple(ring.modulus))
        fields = [ring.prime] * len(forms)
        kept = [_word_matrix(ring.prime, forms), _word_matrix(ring.prime, sums)]
        s.forms, s.sums, s.planes = (<Mat>kept[0]).view, (<Mat>kept[1]).view, table.degree
    kept.append(bytearray(len(fields) * sizeof(Field*)))
    s.fields, s.count = <const Field**><char*>kept[len(kept) - 1], len(fields)
    for r, part in enumerate(fields):
        s.fields[r] = &part.table
    ring.tables.append((fields, kept))
    if not table.splitting.count:  # another thread may have been faster
        ring.table.splitting = s
    return 0


cdef inline idx _plane_bytes(const Field* word, idx height, idx width) noexcept nogil:
    """An odd number of lines, for the sake of the cache."""
    return round_up(height * word_bytes(word, width), 64) | 64


cdef int keep_planes(Work* w, PackedFactor* kept, View B) except -1 nogil:
    """Makes room for the word matrices that stand for B, unless they are large."""
    _prepare(w.F)
    cdef idx size = w.F.splitting.count * _plane_bytes(w.F.splitting.fields[0], B.rows, B.cols)
    kept[0] = PackedFactor(NULL, NULL, False)
    if size <= CUT_KEPT_BYTES:
        kept.strips = take(w, size)
    return 0


cdef int _new_planes(Work* w, Planes* P, idx count, idx height, idx width) except -1 nogil:
    cdef idx stride = word_bytes(w.F, width)
    P.size = _plane_bytes(w.F, height, width)
    P.first = View(take(w, count * P.size), height, width, stride)
    return 0


cdef inline View _plane(Planes P, idx number) noexcept nogil:
    return View(P.first.data + number * P.size, P.first.rows, P.first.cols, P.first.stride)


cdef inline View _as_rows(const Field* word, Planes P, idx count) noexcept nogil:
    return View(P.first.data, count, P.first.rows * P.first.stride * 8 // word.bits, P.size)


cdef inline void _clear_padding(View last) noexcept nogil:
    """Zeroes a word of each row. What follows the entries takes part in the combinations."""
    cdef idx i
    for i in range(last.rows):
        memset(row(last, i), 0, 8)


cdef void _convert_band(void* context, idx task, int worker) noexcept nogil:
    cdef SplitJob* job = <SplitJob*>context
    cdef double* scratch = <double*>(job.scratch + worker * job.scratch_bytes)
    cdef View line = View(NULL, job.F.splitting.planes, job.whole.cols, job.planes.size)
    cdef idx i
    for i in range(task * BAND, min((task + 1) * BAND, job.whole.rows)):
        line.data = row(job.planes.first, i)
        if job.side == 2:
            job.F.join(job.F, row(job.whole, i), line, job.mode, scratch)
            continue
        _clear_padding(View(line.data + job.planes.first.stride - 8, line.rows, 0, line.stride))
        job.F.split(job.F, line, row(job.whole, i), job.side, scratch)


cdef int _convert(Work* w, SplitJob* job, View whole, Planes planes, int side) except -1 nogil:
    job.whole, job.planes, job.side = whole, planes, side
    cdef double effort = 32.0 * BAND * job.F.splitting.planes * planes.first.stride
    return run_tasks(w, _convert_band, job, parts(whole.rows, BAND), effort)


cdef int _factor(Work* w, View* out, Planes P, Splitting* s, idx r, Product inner) except -1 nogil:
    """Sets `out` to the combination of the planes P that is a factor of word product r."""
    cdef Planes sum
    cdef idx t = r
    if s.forms.data:
        t = first_nonzero(w.F, row(s.forms, r), 0, s.planes)
        if get(w.F.bits, row(s.forms, r), t) != 1 or (
            first_nonzero(w.F, row(s.forms, r), t + 1, s.planes) < s.planes
        ):
            _new_planes(w, &sum, 1, P.first.rows, P.first.cols)
            inner(w, _as_rows(w.F, sum, 1), rows(s.forms, r, 1), _as_rows(w.F, P, s.planes), SET)
            P, t = sum, 0
    out[0] = _plane(P, t)
    return 0


cdef int _block(Work* w, SplitJob* job, View C, View A, View B, Product inner) except -1 nogil:
    """One block of the product: splits A and B, multiplies the planes, and joins them into C."""
    cdef Splitting s = job.F.splitting
    cdef Mark each, operands, start = mark(w)
    cdef Planes a, b, c, products, kept
    cdef bint is_known = job.kept != NULL and job.kept.is_packed
    cdef View left, right, left_over
    cdef idx r
    _new_planes(w, &products, s.count, C.rows, C.cols)
    operands = mark(w)
    _new_planes(w, &a, s.planes, A.rows, A.cols)
    _convert(w, job, A, a, 0)
    if job.kept:
        kept.first = View(job.kept.strips, B.rows, B.cols, word_bytes(w.F, B.cols))
        kept.size = _plane_bytes(w.F, B.rows, B.cols)
    if not is_known:
        _new_planes(w, &b, s.planes, B.rows, B.cols)
        _convert(w, job, B, b, 1)
    each = mark(w)
    for r in range(s.count):
        w.F = s.fields[r]
        _factor(w, &left, a, &s, r, inner)
        if is_known:
            right = _plane(kept, r)
        else:
            _factor(w, &right, b, &s, r, inner)
            if job.kept:
                memcpy(_plane(kept, r).data, right.data, right.rows * right.stride)
        left_over = _plane(products, r)
        left_over.data += left_over.stride - 8
        _clear_padding(left_over)
        inner(w, _plane(products, r), left, right, SET)
        release(w, each)
    release(w, operands)
    if job.kept:
        job.kept.is_packed = True
    c = products
    if s.forms.data:
        _new_planes(w, &c, s.planes, C.rows, C.cols)
        inner(w, _as_rows(w.F, c, s.planes), s.sums, _as_rows(w.F, products, s.count), SET)
    _convert(w, job, C, c, 2)
    release(w, start)
    return 0


cdef int planes_product(
    Work* w, View C, View A, View B, int mode, Product inner, PackedFactor* kept
) except -1 nogil:
    """`kept` is NULL, or what was prepared for this B. It serves only where B is one block."""
    cdef const Field* F = w.F
    _prepare(F)
    cdef Splitting s = F.splitting
    cdef Mark start = mark(w)
    cdef SplitJob job
    cdef idx i, j, k, width, m = C.rows, n = C.cols, depth = B.rows
    cdef double dearness = w.dearness, entry = s.fields[0].bits / 8.0
    while depth > MOST_DEPTH:
        depth = round_up(parts(depth, 2), 64)
    while entry * (s.count * m * n + s.planes * depth * (m + n)) > CUT_PLANES_BYTES:
        if max(m, n, depth) <= 64:
            break
        if depth > 2 * max(m, n) or max(m, n) <= 64:
            depth = round_up(parts(depth, 2), 64)
        elif m >= n:
            m = round_up(parts(m, 2), 64)
        else:
            n = round_up(parts(n, 2), 64)
    job.F, job.scratch_bytes = F, 8 * 32 * (F.bits // 16 + s.count + 1) if F.kind == LIMBS else 0
    job.kept = kept if holds_planes(kept) and n == C.cols and depth == B.rows else NULL
    job.scratch = take(w, w.threads * job.scratch_bytes)
    w.F, w.dearness = s.fields[0], dearness if s.fields[0].kind else 1
    for i in range(parts(C.rows, m)):
        for j in range(parts(C.cols, n)):
            width = min(n, C.cols - j * n)
            for k in range(parts(B.rows, depth)):
                job.mode = ADD if mode == SET and k else mode
                _block(
                    w, &job, columns(F, band(C, i, m), j * n, width),
                    columns(F, band(A, i, m), k * depth, band(B, k, depth).rows),
                    columns(F, band(B, k, depth), j * n, width), inner,
                )
    w.F, w.dearness = F, dearness
    release(w, start)
    return 0
