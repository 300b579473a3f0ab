"""Regroups many short polynomials, so that a coefficient becomes a vector with a lane for each.

From column `left` on, each row of M has `across` polynomials of d coefficients. Coefficient s of
number i in row j stands in the lanes at (s M.rows + j) across + i.
"""

from ..runtime.cutoffs cimport CUT_TRANSPOSED_LANES
from ..runtime.table cimport Field, View, every, get, idx, put, row
from ..runtime.views cimport copy_range, transpose
from ..runtime.work cimport Mark, Work, mark, new_zeroed, release

cdef void _move(
    const Field* F, View M, idx left, char* flat, idx first, idx width, bint outward
) noexcept nogil:
    """Copies `width` columns of M's rows end to end into `flat`, or with `outward` back to M."""
    cdef idx j
    for j in range(M.rows):
        if outward:
            copy_range(F, row(M, j), left, flat, first + j * width, width)
        else:
            copy_range(F, flat, first + j * width, row(M, j), left, width)


cdef void _by_entries(
    int bits, char* lanes, View M, idx left, idx d, idx across, bint outward
) noexcept nogil:
    cdef idx i, j, s, lane
    for j in range(M.rows):
        for s in range(d):
            lane = (s * M.rows + j) * across
            for i in range(across):
                if outward:
                    put(bits, row(M, j), left + i * d + s, get(bits, lanes, lane + i))
                else:
                    put(bits, lanes, lane + i, get(bits, row(M, j), left + i * d + s))


cdef int _by_transposes(
    Work* w, char* lanes, View M, idx left, idx d, idx across, bint outward
) except -1 nogil:
    cdef Mark start = mark(w)
    cdef View B, T, plane
    cdef idx j, s
    new_zeroed(w, &B, M.rows, d * across)
    new_zeroed(w, &T, d * across, M.rows)
    new_zeroed(w, &plane, M.rows, across)
    if outward:
        for s in range(d):
            _move(w.F, plane, 0, lanes, s * M.rows * across, across, True)
            transpose(w, every(T, s, d, across), plane)
        transpose(w, B, T)
        for j in range(M.rows):
            copy_range(w.F, row(M, j), left, row(B, j), 0, B.cols)
    else:
        for j in range(M.rows):
            copy_range(w.F, row(B, j), 0, row(M, j), left, B.cols)
        transpose(w, T, B)
        for s in range(d):
            transpose(w, plane, every(T, s, d, across))
            _move(w.F, plane, 0, lanes, s * M.rows * across, across, False)
    release(w, start)
    return 0


cdef int _regroup(
    Work* w, char* lanes, View M, idx left, idx d, idx across, bint outward
) except -1 nogil:
    if d == 1 or M.rows * across == 1:
        _move(w.F, M, left, lanes, 0, d * across, outward)
    elif w.F.bits == 1 and min(M.rows, across) >= CUT_TRANSPOSED_LANES:
        _by_transposes(w, lanes, M, left, d, across, outward)
    else:
        _by_entries(w.F.bits, lanes, M, left, d, across, outward)
    return 0


cdef int to_lanes(Work* w, char* lanes, View M, idx left, idx d, idx across) except -1 nogil:
    return _regroup(w, lanes, M, left, d, across, False)


cdef int from_lanes(Work* w, View M, idx left, char* lanes, idx d, idx across) except -1 nogil:
    return _regroup(w, lanes, M, left, d, across, True)
