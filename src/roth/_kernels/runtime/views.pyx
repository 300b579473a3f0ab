"""Moves elements about, for every width of storage."""

from libc.stdint cimport uint16_t, uint64_t
from libc.string cimport memcpy, memset

from .pool cimport run_tasks
from .table cimport (
    DIGITS, Field, View, band, columns, get, idx, line_entries, lowest_bit, next_random, parts, put,
    read_bits, round_up, row, rows, wide_mul, word_bytes,
)
from .work cimport Mark, Work, mark, new_indices, poll, release, take

cdef extern from "rows/transpose.h" nogil:
    void roth_transpose(int bits, View T, View A)


cdef struct Operands:
    const Field* F
    View C, A, B
    int mode


cdef enum:
    BAND = 512  # the rows of one task
    SHORT_BAND = 128
    THIN_BAND = 32


cdef inline void _write_bits(uint64_t* word, int shift, idx n, uint64_t x) noexcept nogil:
    word[0] = word[0] & ~(~<uint64_t>0 >> (64 - n) << shift) | x << shift


cdef void zero_bits(char* y, idx i, idx n) noexcept nogil:
    cdef uint64_t* to = <uint64_t*>y + (i >> 6)
    cdef idx head = min(n, -i & 63)
    if head:
        _write_bits(to, i & 63, head, 0)
        to += 1
        n -= head
    if n >= 64:
        memset(to, 0, (n >> 6) * 8)
    if n & 63:
        _write_bits(to + (n >> 6), 0, n & 63, 0)


cdef void copy_bits(char* y, idx i, const char* x, idx j, idx n) noexcept nogil:
    cdef uint64_t* to = <uint64_t*>y + (i >> 6)
    cdef idx t, head = min(n, -i & 63)
    if head:
        _write_bits(to, i & 63, head, read_bits(x, j, head))
        to += 1
        j += head
        n -= head
    cdef const uint64_t* source = <const uint64_t*>x + (j >> 6)
    cdef int shift = j & 63
    if shift:
        for t in range(n >> 6):
            to[t] = source[t] >> shift | source[t + 1] << (64 - shift)
    else:
        for t in range(n >> 6):
            to[t] = source[t]
    if n & 63:
        _write_bits(to + (n >> 6), 0, n & 63, read_bits(x, j + (n & ~63), n & 63))


cdef idx first_nonzero(const Field* F, const char* x, idx first, idx end) noexcept nogil:
    """The first position in [first, end) that holds a nonzero element, else `end`."""
    if first >= end:
        return end
    cdef const uint64_t* words = <const uint64_t*>x
    cdef idx at = first * F.bits >> 6, last = (end * F.bits - 1) >> 6
    cdef uint64_t word = words[at] & ~<uint64_t>0 << (first * F.bits & 63)
    while not word and at < last:
        at += 1
        word = words[at]
    if word and F.bits > 64:
        return 64 * at // F.bits
    return min(end, (64 * at + lowest_bit(word)) >> lowest_bit(F.bits)) if word else end


cdef void swap_rows(const Field* F, View A, idx i, idx j) noexcept nogil:
    cdef uint64_t* x = <uint64_t*>row(A, i)
    cdef uint64_t* y = <uint64_t*>row(A, j)
    cdef idx t
    for t in range(word_bytes(F, A.cols) // 8):
        x[t], y[t] = y[t], x[t]


cdef struct Swaps:
    const Field* F
    View A
    const idx* pairs
    idx count, width


cdef void _swap_in_strip(void* context, idx task, int worker) noexcept nogil:
    cdef Swaps* job = <Swaps*>context
    cdef idx k, first = task * job.width
    cdef View strip = columns(job.F, job.A, first, min(job.width, job.A.cols - first))
    for k in range(0, job.count, 2):
        swap_rows(job.F, strip, job.pairs[k], job.pairs[k + 1])


cdef int permute_rows(Work* w, View A, const idx* source) except -1 nogil:
    """Row i becomes the old row source[i]. Threads share the columns."""
    cdef Mark start = mark(w)
    cdef char* placed = take(w, A.rows)
    cdef idx* pairs = new_indices(w, 2 * A.rows)
    cdef idx first, i, width = round_up(parts(A.cols + 1, w.threads), line_entries(w.F))
    cdef Swaps job = Swaps(w.F, A, pairs, 0, width)
    memset(placed, 0, A.rows)
    for first in range(A.rows):
        i = first
        while not placed[i]:
            placed[i] = True
            if source[i] != first:
                pairs[job.count], pairs[job.count + 1] = i, source[i]
                job.count += 2
                i = source[i]
    if w.F.objects:  # whose handles the caller may be holding, so that nothing may poll
        _swap_in_strip(&job, 0, 0)
    else:
        run_tasks(w, _swap_in_strip, &job, parts(A.cols, width), 1.0 * job.count * width * w.F.bits)
    release(w, start)
    return 0


cdef void transpose_alone(const Field* F, View T, View A) noexcept nogil:
    """Writes the transpose of A into T, on this thread only."""
    if F.bits == 1 and A.cols > 64:
        F.binary.transpose(T, A)
    else:
        roth_transpose(F.bits, T, A)


cdef int _gather_as_rows(Work* w, View G, View A, const idx* source) except -1 nogil:
    """Copies the columns `source` of A into G, over GF(2), by way of the transpose.

    There a column of 512 rows is one cache line.
    """
    cdef View given = View(take(w, 64 * A.cols), A.cols, 0, 64)
    cdef View chosen = View(take(w, 64 * G.cols), G.cols, 0, 64)
    cdef idx i, j
    for i in range(parts(A.rows, 512)):
        given.cols = chosen.cols = band(A, i, 512).rows
        transpose_alone(w.F, given, band(A, i, 512))
        for j in range(G.cols):
            memcpy(row(chosen, j), row(given, source[j]), 64)
        transpose_alone(w.F, rows(G, 512 * i, chosen.cols), chosen)
        poll(w, 64.0 * (A.cols + G.cols))
    return 0


cdef inline void _gather_bits(
    uint64_t* to, const char* x, const idx* source, const idx* run, idx runs
) noexcept nogil:
    """Packs runs of the bits `source` of x into `to`. No run may cross a word of `to`."""
    cdef uint64_t word = 0
    cdef idx r
    for r in range(runs):
        word |= read_bits(x, source[run[r]], run[r + 1] - run[r]) << (run[r] & 63)
        if run[r + 1] & 63 == 0 or r + 1 == runs:
            to[run[r] >> 6] = word
            word = 0


cdef inline void _gather_singly(int bits, View G, View A, const idx* source) noexcept nogil:
    cdef idx i, j
    for i in range(A.rows):
        for j in range(G.cols):
            put(bits, row(G, i), j, get(bits, row(A, i), source[j]))


cdef void _extract_band(void* context, idx task, int worker) noexcept nogil:
    cdef Operands* job = <Operands*>context
    job.F.extract(
        band(job.C, task, SHORT_BAND), band(job.A, task, SHORT_BAND), <uint64_t*>job.B.data
    )


cdef int _gather_by_mask(Work* w, View G, View A, const idx* source) except -1 nogil:
    """Copies the columns `source` of A into G, over GF(2), by extracting bits under masks.

    It returns False, and does nothing, unless the columns rise and are close together.
    """
    cdef idx i, first, words
    for i in range(1, G.cols):
        if source[i] <= source[i - 1]:
            return False
    if not G.cols or source[G.cols - 1] - source[0] > 32 * G.cols:
        return False
    first = source[0] >> 6
    words = (source[G.cols - 1] >> 6) - first + 1
    cdef char* mask = take(w, 8 * words)
    memset(mask, 0, 8 * words)
    for i in range(G.cols):
        put(1, mask, source[i] - 64 * first, 1)
    cdef Operands job = Operands(w.F, G, columns(w.F, A, 64 * first, 64 * words), A, 0)
    job.B.data = mask
    run_tasks(w, _extract_band, &job, parts(A.rows, SHORT_BAND), 1000.0 * SHORT_BAND * (words + 4))
    return True


cdef int gather(Work* w, View G, View A, const idx* source) except -1 nogil:
    """Column j of G becomes column source[j] of A. Runs of columns move together."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx* run = new_indices(w, G.cols + 1)
    cdef idx i, j, runs = 0
    if F.bits == 1 and A.rows > 8 and _gather_by_mask(w, G, A, source):
        release(w, start)
        return 0
    for j in range(G.cols):
        if j == 0 or source[j] != source[j - 1] + 1 or (F.bits == 1 and j & 63 == 0):
            run[runs] = j
            runs += 1
    run[runs] = G.cols
    if F.bits == 1 and A.rows >= 64 and 32 * runs > A.cols + G.cols:
        _gather_as_rows(w, G, A, source)
    elif F.bits == 1:
        for i in range(A.rows):
            _gather_bits(<uint64_t*>row(G, i), row(A, i), source, run, runs)
    elif 6 * runs < G.cols or F.bits > 64:
        for i in range(A.rows):
            for j in range(runs):
                copy_range(F, row(G, i), run[j], row(A, i), source[run[j]], run[j + 1] - run[j])
    elif F.bits == 8:
        _gather_singly(8, G, A, source)
    else:
        _gather_singly(F.bits, G, A, source)
    release(w, start)
    return 0


cdef void _transpose_band(void* context, idx task, int worker) noexcept nogil:
    cdef Operands* job = <Operands*>context
    cdef idx first = task * BAND, count = min(<idx>BAND, job.A.rows - first)
    transpose_alone(job.F, columns(job.F, job.C, first, count), rows(job.A, first, count))


cdef int transpose(Work* w, View T, View A) except -1 nogil:
    cdef Operands job = Operands(w.F, T, A, A, 0)
    return run_tasks(w, _transpose_band, &job, parts(A.rows, BAND), 8.0 * BAND * A.cols)


cdef void _combine_band(void* context, idx task, int worker) noexcept nogil:
    cdef Operands* job = <Operands*>context
    cdef idx i
    for i in range(task * BAND, min((task + 1) * BAND, job.C.rows)):
        job.F.combine(job.F, row(job.C, i), row(job.A, i), row(job.B, i), job.C.cols, job.mode)


cdef int combine(Work* w, View C, View A, View B, int mode) except -1 nogil:
    """C = A + B or A - B."""
    cdef Operands job = Operands(w.F, C, A, B, mode)
    cdef idx i
    if not w.F.objects:  # which alone can fail
        return run_tasks(w, _combine_band, &job, parts(C.rows, BAND), 16.0 * BAND * C.stride)
    for i in range(C.rows):
        w.F.combine(w.F, row(C, i), row(A, i), row(B, i), C.cols, mode)
        poll(w, C.cols)
    return 0


cdef void _fill_band(void* context, idx task, int worker) noexcept nogil:
    cdef Operands* job = <Operands*>context
    cdef idx i, size = word_bytes(job.F, job.A.cols)
    for i in range(task * THIN_BAND, min((task + 1) * THIN_BAND, job.C.rows)):
        memcpy(row(job.C, i), row(job.A, i), size)
        memset(row(job.C, i) + size, 0, job.C.stride - size)


cdef int fill_from(Work* w, View B, View A) except -1 nogil:
    """Whole rows of B become those of A, and then zeros. Threads share the first touch of pages."""
    cdef Operands job = Operands(w.F, B, A, A, 0)
    return run_tasks(w, _fill_band, &job, parts(B.rows, THIN_BAND), 16.0 * THIN_BAND * B.stride)


cdef int fill_zero(Work* w, View B) except -1 nogil:
    return fill_from(w, B, View(B.data, B.rows, 0, 0))


cdef void fill_random(const Field* F, View A, uint64_t* state) noexcept nogil:
    """Pseudo-random entries, the same on every machine, in rows that were zero."""
    cdef idx i, j, t, count
    cdef uint64_t word, value
    for i in range(A.rows):
        if F.bits == 1:
            for j in range(0, A.cols, 64):
                count = min(<idx>64, A.cols - j)
                (<uint64_t*>row(A, i))[j >> 6] = next_random(state) >> (64 - count)
        elif F.bits == 8:
            for j in range(0, A.cols, 4):
                word = next_random(state)
                for t in range(min(<idx>4, A.cols - j)):
                    put(8, row(A, i), j + t, <uint16_t>(word >> 16 * t) * F.q >> 16)
        else:
            for j in range(A.cols):
                wide_mul(next_random(state), F.q, &value)
                if F.kind == DIGITS or F.bits > 64:
                    F.load(F, row(A, i) + j * (F.bits >> 3), <char*>&value, 1, 8, F.largest)
                else:
                    put(F.bits, row(A, i), j, value)
