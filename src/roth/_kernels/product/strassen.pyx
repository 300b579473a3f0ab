"""One level of Winograd's form of Strassen's product: seven half products and 15 sums."""

from ..runtime.table cimport ADD, SET, SUB, Field, View, columns, idx, rows
from ..runtime.views cimport combine
from ..runtime.work cimport Mark, Work, mark, new_blank, release


cdef inline View _quarter(const Field* F, View M, int i, int j, idx m, idx n) noexcept nogil:
    return columns(F, rows(M, i * m, m), j * n, n)


cdef int strassen_product(Work* w, View C, View A, View B, Product multiply) except -1 nogil:
    """C = A B. Halves of columns are whole cache lines, and what is left over is done plainly."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx lane = 512 // F.bits
    cdef idx m = C.rows // 2, k = B.rows // (2 * lane) * lane, n = C.cols // (2 * lane) * lane
    cdef View a11 = _quarter(F, A, 0, 0, m, k), a12 = _quarter(F, A, 0, 1, m, k)
    cdef View a21 = _quarter(F, A, 1, 0, m, k), a22 = _quarter(F, A, 1, 1, m, k)
    cdef View b11 = _quarter(F, B, 0, 0, k, n), b12 = _quarter(F, B, 0, 1, k, n)
    cdef View b21 = _quarter(F, B, 1, 0, k, n), b22 = _quarter(F, B, 1, 1, k, n)
    cdef View c11 = _quarter(F, C, 0, 0, m, n), c12 = _quarter(F, C, 0, 1, m, n)
    cdef View c21 = _quarter(F, C, 1, 0, m, n), c22 = _quarter(F, C, 1, 1, m, n)
    cdef View X, S, T, P
    new_blank(w, &X, m, max(k, n))
    new_blank(w, &T, k, n)
    S, P = columns(F, X, 0, k), columns(F, X, 0, n)

    combine(w, S, a11, a21, SUB)
    combine(w, T, b22, b12, SUB)
    multiply(w, c21, S, T, SET)
    combine(w, S, a21, a22, ADD)
    combine(w, T, b12, b11, SUB)
    multiply(w, c22, S, T, SET)
    combine(w, S, S, a11, SUB)
    combine(w, T, b22, T, SUB)
    multiply(w, c12, S, T, SET)
    combine(w, S, a12, S, SUB)
    multiply(w, c11, S, b22, SET)
    multiply(w, P, a11, b11, SET)
    combine(w, c12, c12, P, ADD)
    combine(w, c21, c21, c12, ADD)
    combine(w, c12, c12, c22, ADD)
    combine(w, c22, c22, c21, ADD)
    combine(w, c12, c12, c11, ADD)
    combine(w, T, T, b21, SUB)
    multiply(w, c11, a22, T, SET)
    combine(w, c21, c21, c11, SUB)
    multiply(w, c11, a12, b21, SET)
    combine(w, c11, c11, P, ADD)
    release(w, start)

    cdef View top = rows(C, 0, 2 * m), upper = rows(A, 0, 2 * m)
    cdef idx deep = B.rows - 2 * k, wide = C.cols - 2 * n, low = C.rows - 2 * m
    multiply(
        w, columns(F, top, 0, 2 * n), columns(F, upper, 2 * k, deep),
        columns(F, rows(B, 2 * k, deep), 0, 2 * n), ADD,
    )
    multiply(w, columns(F, top, 2 * n, wide), upper, columns(F, B, 2 * n, wide), SET)
    return multiply(w, rows(C, 2 * m, low), rows(A, 2 * m, low), B, SET)
