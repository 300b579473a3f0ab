"""Row reduction after Mulders and Storjohann, "On lattice reduction for polynomial matrices".

With the rows woven (woven.pxd), the last nonzero element of one gives its degree and its pivot
column. Of two rows with one pivot column, a shifted multiple of the lower cancels the other's last
element. When all pivots differ, the matrix is in weak Popov form.

The rows that have no column of their own each lose one degree in turn. That keeps the transform's
degrees as low as an approximant basis has them.
"""

import numpy as np

from libc.string cimport memcpy, memset

from ..runtime.table cimport Field, elem, get, idx, parts, put, word_bytes
from ..runtime.work cimport Work, Workspace, new_indices, poll, take
from ..sparse.storage cimport data_of
from .ragged cimport Ragged, new_ragged, numbers_of, trimmed_length
from .woven cimport unweave, weave


cdef struct Vector:
    char* data
    idx length, room  # what follows the length is zero


cdef struct Reduction:
    idx m, n
    Vector* rows
    Vector* transform  # or NULL
    idx* holder  # of each column, or -1
    char* scalars  # for each column minus the inverse of its holder's last element, and one more


cdef int _reserve(Work* w, Vector* x, idx length) except -1 nogil:
    cdef char* old = x.data
    if length > x.room:
        x.room = max(length, 2 * x.room)
        x.data = take(w, word_bytes(w.F, x.room))
        memset(x.data, 0, word_bytes(w.F, x.room))
        if x.length:
            memcpy(x.data, old, word_bytes(w.F, x.length))
    return 0


cdef inline int _add_multiple(Work* w, Vector* y, Vector x, idx shift, elem c) except -1 nogil:
    if shift + x.length > y.room:
        _reserve(w, y, shift + x.length)
    w.F.axpy(w.F, y.data, shift, x.data, 0, x.length, c)
    y.length = trimmed_length(w.F, y.data, 0, max(y.length, shift + x.length))
    return 0


cdef int _cancel(Work* w, Reduction* R, idx i, idx place) except -1 nogil:
    """Cancels the element at this place of row i, with the row whose pivot has its column."""
    cdef const Field* F = w.F
    cdef idx j = place % R.n, other = R.holder[j], gap = place + 1 - R.rows[other].length
    cdef elem c = get(F.bits, R.rows[i].data, place)
    if F.bits > 1:
        put(F.bits, R.scalars, R.n, F.mul(F, c, get(F.bits, R.scalars, j)))
        c = get(F.bits, R.scalars, R.n)
    _add_multiple(w, R.rows + i, R.rows[other], gap, c)
    if R.transform:
        _add_multiple(w, R.transform + i, R.transform[other], gap // R.n * R.m, c)
    return poll(w, R.rows[other].length)


cdef int _normalize(Work* w, Reduction* R, idx i) except -1 nogil:
    """Reduces row i of a weak Popov form by the other rows' pivots, from its top term down."""
    cdef idx place, other
    for place in range(R.rows[i].length - 2, -1, -1):
        other = R.holder[place % R.n]
        if other >= 0 and R.rows[other].length <= place + 1:
            if get(w.F.bits, R.rows[i].data, place):
                _cancel(w, R, i, place)
    return 0


cdef idx _lower(Work* w, Reduction* R, idx i) except -2 nogil:
    """Reduces row i until it loses a degree. It may take another's column, which then goes on.

    Returns the row that is left without a column, or -1 if none is, or that is zero.
    """
    cdef const Field* F = w.F
    cdef Vector* x = R.rows + i
    cdef idx j, other, degree = (x.length - 1) // R.n
    cdef elem c
    while x.length > degree * R.n:
        j = x.length - 1 - degree * R.n
        other, c = R.holder[j], get(F.bits, x.data, x.length - 1)
        if other < 0 or R.rows[other].length > x.length:
            put(F.bits, R.scalars, j, F.neg(F, F.inv(F, c)))
            R.holder[j], i = i, other
            if i < 0:
                return -1
            x = R.rows + i
            degree = (x.length - 1) // R.n
            continue
        _cancel(w, R, i, x.length - 1)
    return i if x.length else -1


cdef Ragged _unwoven(Ragged like, Vector* rows, idx m, idx n, const idx* shift):
    lengths = np.empty((m, n), np.intp)
    cdef idx* length = data_of(lengths)
    cdef idx i, j, offset
    for i in range(m):
        for j in range(n):
            offset = shift[j] if shift else 0
            length[i * n + j] = max(parts(rows[i].length - j, n) - offset, <idx>0)
    cdef Ragged A = new_ragged(like.pool, lengths)
    for i in range(m):
        for j in range(n):
            unweave(A, i * n + j, rows[i].data, (shift[j] if shift else 0) * n + j)
    A.trim()
    return A


def weak_popov(Ragged A not None, shifts, bint transform, bint normalize=False):
    """A weak Popov form U A, with its rows in no order; and U, of determinant 1, or None.

    The degrees in column j count as if they were higher by its shift, which is 0 or more. To
    normalize is to make the Popov form, except that the pivots are not monic.
    """
    cdef Workspace space = Workspace(A.pool.field)
    cdef Work* w = &space.work
    cdef idx i, j, e, count = 0, m = A.rows, n = A.cols
    cdef const idx* shift = numbers_of(shifts, (n,))
    if shifts.min(initial=0) < 0:
        raise ValueError("a shift is negative")
    cdef Vector* rows = <Vector*>take(w, 2 * m * sizeof(Vector))
    cdef Reduction R = Reduction(
        m, n, rows, NULL, new_indices(w, n), take(w, word_bytes(w.F, n + 1))
    )
    if transform:
        R.transform = rows + m
    cdef idx* waiting = new_indices(w, m)
    memset(rows, 0, 2 * m * sizeof(Vector))
    for j in range(n):
        R.holder[j] = -1
    for i in range(m):
        e = 0
        for j in range(n):
            if A.length[i * n + j]:
                e = max(e, (A.length[i * n + j] - 1 + shift[j]) * n + j + 1)
        _reserve(w, rows + i, e)
        for j in range(n):
            weave(rows[i].data, shift[j] * n + j, A, i * n + j)
        rows[i].length = trimmed_length(w.F, rows[i].data, 0, e)
        if transform:
            _reserve(w, rows + m + i, 4 * m)
            put(w.F.bits, rows[m + i].data, i, 1)
            rows[m + i].length = i + 1
    for i in np.argsort([rows[k].length for k in range(m)], kind="stable").tolist():
        waiting[count] = i
        count += rows[i].length > 0
    with nogil:
        while count:
            e, count = count, 0
            for i in range(e):
                waiting[count] = _lower(w, &R, waiting[i])
                count += waiting[count] >= 0
    for i in range(m if normalize else 0):
        with nogil:
            _normalize(w, &R, i)
    return _unwoven(A, rows, m, n, shift), _unwoven(A, rows + m, m, m, NULL) if transform else None
