"""Approximant bases of a low order, one power of x at a time.

This is the M-Basis of Giorgi, Jeannerod and Villard, "On the complexity of polynomial matrix
computations". Let P A = 0 modulo x^t. Sort the rows by their shifted degrees, and look at the
coefficient of x^t. A row that depends on earlier ones there loses that combination, and the others
are multiplied by x. Then P A = 0 modulo x^(t + 1), and P stays in weak Popov form with its pivots
on the diagonal. Its determinant is a power of x.
"""

import numpy as np

from ..echelon.basis cimport Echelon, coordinates_of, echelon_init, echelon_insert
from ..product.multiply cimport multiply
from ..runtime.table cimport SET, SUB, Field, View, columns, idx, line_entries, put, round_up, row
from ..runtime.views cimport copy_range, copy_rows, first_nonzero, zero_range
from ..runtime.work cimport (
    Mark, Work, Workspace, mark, new_indices, new_unset, new_zeroed, poll, release, take,
)
from ..sparse.storage cimport data_of
from .ragged cimport Ragged, new_ragged, numbers_of
from .woven cimport unweave, weave


cdef struct Basis:
    # A row holds that of P A, woven, and from `offset` on that of P.
    View rows
    idx m, n, offset
    idx* shift
    idx* degree  # a bound on that of each row of P
    idx* order  # the rows, by their shifts


cdef void _sort(Basis* B) noexcept nogil:
    """Sorts B.order by the rows' shifts. Of equal shifts, the lower index comes first."""
    cdef idx i, j, k
    for i in range(B.m):
        k, j = B.order[i], i
        while j and B.shift[B.order[j - 1]] >= B.shift[k] + (B.order[j - 1] < k):
            B.order[j] = B.order[j - 1]
            j -= 1
        B.order[j] = k


cdef int _step(Work* w, Basis* B, idx t, idx last) except -1 nogil:
    """Takes the basis from order t to order t + 1. Powers past x^last are not kept up."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx i, k, count = 0, highest = 0, m = B.m, n = B.n
    cdef char* independent = take(w, m)
    cdef idx* changed = new_indices(w, m)
    cdef Echelon e
    cdef View X, pivots, weights, sums
    cdef char* x
    _sort(B)
    echelon_init(w, &e, n, min(m, n), True)
    new_zeroed(w, &X, m, e.basis.cols)
    for i in range(m):
        copy_range(F, row(X, i), 0, row(B.rows, B.order[i]), t * n, n)
    echelon_insert(w, &e, X, independent)
    X = coordinates_of(F, &e, X)
    new_zeroed(w, &weights, m - e.rank, e.rank)
    for i in range(m):
        k = B.order[i]
        if independent[i]:
            highest = max(highest, B.degree[k])
        elif first_nonzero(F, row(X, i), 0, e.rank) < e.rank:
            copy_range(F, row(weights, count), 0, row(X, i), 0, e.rank)
            changed[count], B.degree[k] = k, max(B.degree[k], highest)
            count += 1
    cdef idx left = t * n // line_entries(F) * line_entries(F)
    cdef idx width = round_up(B.offset + (highest + 1) * m, line_entries(F)) - left
    cdef View active = columns(F, B.rows, left, width)
    new_unset(w, &pivots, e.rank, width)
    new_unset(w, &sums, count, width)
    weights.rows, pivots.rows = count, 0
    for i in range(m):
        if independent[i]:
            k, x = B.order[i], row(pivots, pivots.rows)
            copy_rows(F, View(x, 1, width, 0), View(row(active, k), 1, width, 0))
            copy_range(F, row(B.rows, k), (t + 1) * n, x, t * n - left, (last - t) * n)
            zero_range(F, row(B.rows, k), B.offset, m)
            B.shift[k], B.degree[k], pivots.rows = B.shift[k] + 1, B.degree[k] + 1, pivots.rows + 1
            copy_range(F, row(B.rows, k), B.offset + m, x, B.offset - left, B.degree[k] * m)
    multiply(w, sums, weights, pivots, SET)
    for i in range(count):
        F.combine(F, row(active, changed[i]), row(active, changed[i]), row(sums, i), width, SUB)
    release(w, start)
    return poll(w, <double>m * width)


def low_order_basis(Ragged A not None, idx order, shifts):
    """An approximant basis P of this order, for an A whose degrees are below the order.

    The shifts are overwritten with the shifted row degrees of P.
    """
    cdef Workspace space = Workspace(A.pool.field)
    cdef Work* w = &space.work
    cdef idx i, j, m = A.rows, n = A.cols
    if order < 0 or not m or not n or A.table[1].max() > order:
        raise ValueError("the matrix is empty, or has terms past the order")
    cdef Basis B
    B.m, B.n, B.offset, B.shift = m, n, order * n, numbers_of(shifts, (m,))
    B.degree, B.order = new_indices(w, m), new_indices(w, m)
    new_zeroed(w, &B.rows, m, round_up(B.offset + (order + 1) * m, line_entries(w.F)))
    with nogil:
        for i in range(m):
            B.degree[i], B.order[i] = 0, i
            put(w.F.bits, row(B.rows, i), B.offset + i, 1)
            for j in range(n):
                weave(row(B.rows, i), j, A, i * n + j)
        for i in range(order):
            _step(w, &B, i, order - 1)
    lengths = np.empty((m, m), np.intp)
    cdef idx* length = data_of(lengths)
    for i in range(m * m):
        length[i] = B.degree[i // m] + 1
    cdef Ragged P = new_ragged(A.pool, lengths)
    for i in range(m):
        for j in range(m):
            unweave(P, i * m + j, row(B.rows, i), B.offset + j)
    P.trim()
    return P
