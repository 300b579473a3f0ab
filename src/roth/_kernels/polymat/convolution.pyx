"""The steps of a product of polynomial matrices. _polymat/convolutions.py chooses among them."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..product.multiply cimport multiply
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport (
    MOST_ROW_PRODUCTS, SET, Field, View, columns, elem, every, idx, parts, row, rows, stride_for,
    word_bytes,
)
from ..runtime.views cimport copy_range, transpose_alone
from ..runtime.work cimport Work, Workspace, new_indices, new_zeroed, poll, take
from .ragged cimport Ragged, coefficient, new_ragged


def row_by_row(Ragged A not None, Ragged B not None):
    """The product A B. Each row of B is laid out as one long polynomial, with gaps.

    Its product with an entry of A is then a long row operation for each coefficient of that, or
    over GF(2) for each 64 of them.
    """
    A.pool.require_partner(B.pool, 1, B.pool.view.cols)
    if A.cols != B.rows:
        raise ValueError("the shapes do not fit")
    cdef Workspace space = Workspace(A.pool.field)
    cdef Work* w = &space.work
    cdef const Field* F = w.F
    cdef idx i, j, k, t, e, longest = A.table[1].max(initial=1), n = B.cols
    tall, wide = A.table[1].max(axis=1, initial=0), B.table[1].max(axis=0, initial=0)
    cdef Ragged C = new_ragged(A.pool, (np.add.outer(tall, wide) - 1) * (np.outer(tall, wide) > 0))
    cdef idx* place = new_indices(w, n + 1)
    cdef idx* first = new_indices(w, 2 * B.rows)  # of what is used of each long row
    cdef idx* end = first + B.rows
    place[0] = 0
    for j, e in enumerate(wide.tolist()):
        place[j + 1] = place[j] + (e + longest - 1 if e else 0)
    cdef View spread, total
    cdef char* factor = take(w, word_bytes(F, longest))
    cdef elem c
    new_zeroed(w, &spread, B.rows, place[n])
    new_zeroed(w, &total, 1, place[n] + 128)
    with nogil:
        for k in range(B.rows):
            first[k] = end[k] = 0
            for j in range(n):
                e = k * n + j
                if B.length[e]:
                    copy_range(F, row(spread, k), place[j], B.data, B.start[e], B.length[e])
                    first[k], end[k] = first[k] if end[k] else place[j], place[j] + B.length[e]
        for i in range(A.rows):
            memset(total.data, 0, total.stride)
            for k in range(A.cols):
                e = i * A.cols + k
                if not (A.length[e] and end[k]):
                    continue
                if F.bits == 1:
                    (<uint64_t*>factor)[(A.length[e] - 1) >> 6] = 0
                    copy_range(F, factor, 0, A.data, A.start[e], A.length[e])
                    t = first[k] >> 6
                    F.binary.add_product(
                        <uint64_t*>total.data + t, <uint64_t*>factor, parts(A.length[e], 64),
                        <uint64_t*>row(spread, k) + t, parts(end[k], 64) - t,
                    )
                    poll(w, (A.length[e] // 64 + 1) * (end[k] - first[k]) // 16)
                    continue
                for t in range(A.length[e]):
                    c = coefficient(A, e, t)
                    if c:
                        F.axpy(
                            F, total.data, first[k] + t, row(spread, k), first[k],
                            end[k] - first[k], c,
                        )
                        poll(w, end[k] - first[k])
            for j in range(n):
                e = i * n + j
                copy_range(F, C.data, C.start[e], total.data, place[j], C.length[e])
    C.trim()
    return C


def left_products(Mat V not None, Mat X not None, idx run):
    """V times each group of rows of X, where `run` rows in turn count as one."""
    cdef idx g, t, size = V.view.cols * run, points = V.view.rows * run
    if size < 1 or X.view.rows % size or X.field is not V.field:
        raise ValueError("the rows do not make such groups")
    cdef Workspace space = Workspace(X.field)
    cdef Mat Y = new_mat(X.field, X.view.rows // size * points, X.view.cols)
    with nogil:
        for g in range(X.view.rows // size):
            for t in range(run):
                multiply(
                    &space.work, every(Y.view, g * points + t, run, V.view.rows), V.view,
                    every(X.view, g * size + t, run, V.view.cols), SET,
                )
    return Y


cdef void _turn(const Field* F, View values, View matrices, idx width, bint back) noexcept nogil:
    """Transposes a row of values for each entry into a matrix for each point, or back."""
    cdef idx i, stride = stride_for(F, width)
    cdef View entries, line
    for i in range(values.rows // width):
        entries = rows(values, i * width, width)
        line = View(matrices.data + i * stride, matrices.rows, width, matrices.stride)
        if back:
            transpose_alone(F, entries, line)
        else:
            transpose_alone(F, line, entries)


cdef View _room(Work* w, idx points, idx height, idx width):
    cdef idx stride = height * stride_for(w.F, width) | 64
    cdef View room = View(take(w, points * stride), points, 0, stride)
    memset(room.data, 0, points * stride)
    return room


def pointwise(Mat A not None, Mat B not None, idx m, idx k, idx n, bint in_lanes):
    """The products of m x k and k x n matrices at many points.

    Each entry has equally many rows, which hold its values. With `in_lanes` the points stay side by
    side, if the field has a kernel for that.
    """
    if min(m, k, n) < 1 or A.field.table.bits == 1:
        raise ValueError("a side is empty, or the field has too few points")
    cdef idx r, i, j, first, count = A.view.rows // (m * k), points = A.view.cols
    A.require_shape(m * k * count, points)
    A.require_partner(B, k * n * count, points)
    cdef Workspace space = Workspace(A.field)
    cdef Work* w = &space.work
    cdef const Field* F = w.F
    cdef Mat C = new_mat(A.field, m * n * count, points)
    cdef View left, right, result
    if in_lanes and F.row_products and k <= MOST_ROW_PRODUCTS:
        with nogil:
            for r in range(count):
                for i in range(m):
                    for j in range(n):
                        F.row_products(
                            F, row(C.view, (i * n + j) * count + r),
                            every(A.view, i * k * count + r, count, k),
                            every(B.view, j * count + r, n * count, k),
                        )
                poll(w, <double>m * k * n * points)
        return C
    left, right = _room(w, min(points, 32), m, k), _room(w, min(points, 32), k, n)
    result = _room(w, min(points, 32), m, n)
    with nogil:
        for r in range(count):
            for first in range(0, points, 32):
                left.rows = right.rows = result.rows = min(points - first, 32)
                _turn(F, columns(F, every(A.view, r, count, m * k), first, left.rows), left, k, 0)
                _turn(F, columns(F, every(B.view, r, count, k * n), first, left.rows), right, n, 0)
                for i in range(left.rows):
                    multiply(
                        w, View(row(result, i), m, n, stride_for(F, n)),
                        View(row(left, i), m, k, stride_for(F, k)),
                        View(row(right, i), k, n, stride_for(F, n)), SET,
                    )
                _turn(F, columns(F, every(C.view, r, count, m * n), first, left.rows), result, n, 1)
    return C
