"""Invariants of a code over a large field, where the supports of its words may tell nothing.

The columns of a generator matrix of rank k are points of a projective space. Seen from k - 2
independent ones, the others are points of a line. With D_ab the determinant of a and b there, the
cross ratio (D_ax / D_bx) (D_by / D_ay) does not depend on the basis or on any column's scalar.

Its sum over all x and y is B_ab B_ba, where B_ab is the sum of D_ax / D_bx over x. Since D has rank
2, the whole of B takes O(n^2) steps. A hash of that sum is added to the colour of the pair (a, b),
for every choice of the k - 2 points.
"""

import numpy as np

from libc.stdint cimport uint32_t, uint64_t

from ..codes.pivots cimport clear_column, first_row_with
from ..runtime.mat cimport Mat
from ..runtime.table cimport Field, View, get, idx, put, row, rows
from ..runtime.views cimport zero_rows
from ..runtime.work cimport Mark, Work, Workspace, mark, new_indices, new_zeroed, poll, release
from ..sparse.storage cimport data_of
from .partitions cimport mixed
from .scalings cimport invert_entries


cdef inline uint64_t _word_at(const Field* F, const char* x, idx j) noexcept nogil:
    """An entry, or the first word of a wide one."""
    return get(F.bits, x, j) if F.bits <= 64 else (<const uint64_t*>x)[j * (F.bits // 64)]


cdef uint64_t _sum_on_line(Work* w, uint32_t* colours, View line) except? 0 nogil:
    """Adds to the colours of the pairs, and returns the sum of what it added."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef int bits = F.bits
    cdef idx a, b, m = 0, n = line.cols
    cdef idx* places = new_indices(w, n)
    cdef View points, work, B
    cdef uint64_t hash, total = 0
    new_zeroed(w, &points, 2, n)
    for a in range(n):
        if get(bits, row(line, 0), a) or get(bits, row(line, 1), a):
            put(bits, row(points, 0), m, get(bits, row(line, 0), a))
            put(bits, row(points, 1), m, get(bits, row(line, 1), a))
            places[m], m = a, m + 1
    new_zeroed(w, &work, 5, m)
    new_zeroed(w, &B, 2, m)
    cdef char* x = row(points, 0)
    cdef char* y = row(points, 1)
    cdef char* determinants = row(work, 0)
    cdef char* inverses = row(work, 1)
    cdef char* u = row(work, 2)
    cdef char* v = row(work, 3)
    # (u_b, v_b) is the sum of the points c divided by D_bc, so that B_ab = x_a v_b - y_a u_b.
    for b in range(m):
        zero_rows(F, rows(work, 0, 1))
        F.axpy(F, determinants, 0, y, 0, m, get(bits, x, b))
        F.axpy(F, determinants, 0, x, 0, m, F.neg(F, get(bits, y, b)))
        invert_entries(F, inverses, determinants, m, row(work, 4))
        # D is antisymmetric, so its row b is also its column b, but for a sign that cancels.
        F.axpy(F, u, 0, inverses, 0, m, get(bits, x, b))
        F.axpy(F, v, 0, inverses, 0, m, get(bits, y, b))
        poll(w, 40 * m)
    for a in range(m):
        zero_rows(F, B)
        F.axpy(F, row(B, 0), 0, v, 0, a, get(bits, x, a))
        F.axpy(F, row(B, 0), 0, u, 0, a, F.neg(F, get(bits, y, a)))
        F.axpy(F, row(B, 1), 0, x, 0, a, get(bits, v, a))
        F.axpy(F, row(B, 1), 0, y, 0, a, F.neg(F, get(bits, u, a)))
        for b in range(a):
            put(bits, inverses, 0, F.mul(F, get(bits, row(B, 0), b), get(bits, row(B, 1), b)))
            hash = mixed(_word_at(F, inverses, 0) + 1)
            colours[places[a] * n + places[b]] += <uint32_t>hash
            total += hash
        poll(w, 20 * a)
    release(w, start)
    return total


cdef uint64_t _project_from(Work* w, uint32_t* colours, View A, idx first) except? 0 nogil:
    """Chooses further points among the columns from `first` on. Each gets its lines' sum."""
    cdef Mark start = mark(w)
    cdef View projected
    cdef uint64_t part, total = 0
    cdef idx j, pivot
    if A.rows == 2:
        return mixed(_sum_on_line(w, colours, A))
    new_zeroed(w, &projected, A.rows - 1, A.cols)
    for j in range(first, A.cols - (A.rows - 3)):
        pivot = first_row_with(w.F, A, j)
        if pivot < A.rows:
            clear_column(w.F, projected, A, pivot, j, 0)
            part = _project_from(w, colours, projected, j + 1)
            colours[j * A.cols + j] += <uint32_t>part
            total += part
    release(w, start)
    return total


def cross_ratio_sums(Mat G not None):
    """The colours of the pairs of positions, for two or more independent rows."""
    cdef Workspace space = Workspace(G.field)
    if G.view.rows < 2:
        raise ValueError("a line needs two rows")
    colours = np.zeros((G.view.cols, G.view.cols), np.uint32)
    cdef uint32_t* data = <uint32_t*>data_of(colours)
    with nogil:
        _project_from(&space.work, data, G.view, 0)
    return colours + colours.T
