"""One level of Winograd's form of Strassen's product: seven half products and 15 sums.

    S1 = A21 + A22    T1 = B12 - B11    P1 = A11 B11    P5 = S1 T1    U2 = P1 + P6    C11 = P1 + P2
    S2 = S1 - A11     T2 = B22 - T1     P2 = A12 B21    P6 = S2 T2    U3 = U2 + P7    C12 = U4 + P3
    S3 = A11 - A21    T3 = B22 - B12    P3 = S4 B22     P7 = S3 T3    U4 = U2 + P5    C21 = U3 - P4
    S4 = A12 - S2     T4 = T2 - B21     P4 = A22 T4                                   C22 = U3 + P5

The order of the steps needs two temporaries only, as the quarters of C hold the rest. It follows
the schedule of Douglas, Heroux, Slishman and Smith, "GEMMW: A Portable Level 3 BLAS Winograd
Variant of Strassen's Matrix-Matrix Multiply Algorithm".
"""

from ..runtime.table cimport ADD, SET, SUB, Field, View, columns, idx, line_entries, rows
from ..runtime.views cimport combine
from ..runtime.work cimport Mark, Product, Work, mark, new_unset, release


cdef inline View _quarter(const Field* F, View M, int i, int j, idx m, idx n) noexcept nogil:
    return columns(F, rows(M, i * m, m), j * n, n)


cdef int strassen_product(Work* w, View C, View A, View B, Product recurse) except -1 nogil:
    """C = A B. Halves of columns are whole cache lines, and what is left over is done plainly."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx lane = line_entries(F)
    cdef idx m = C.rows // 2, k = B.rows // (2 * lane) * lane, n = C.cols // (2 * lane) * lane
    cdef View a11 = _quarter(F, A, 0, 0, m, k), a12 = _quarter(F, A, 0, 1, m, k)
    cdef View a21 = _quarter(F, A, 1, 0, m, k), a22 = _quarter(F, A, 1, 1, m, k)
    cdef View b11 = _quarter(F, B, 0, 0, k, n), b12 = _quarter(F, B, 0, 1, k, n)
    cdef View b21 = _quarter(F, B, 1, 0, k, n), b22 = _quarter(F, B, 1, 1, k, n)
    cdef View c11 = _quarter(F, C, 0, 0, m, n), c12 = _quarter(F, C, 0, 1, m, n)
    cdef View c21 = _quarter(F, C, 1, 0, m, n), c22 = _quarter(F, C, 1, 1, m, n)
    cdef View X, S, T, P
    new_unset(w, &X, m, max(k, n))
    new_unset(w, &T, k, n)
    S, P = columns(F, X, 0, k), columns(F, X, 0, n)

    combine(w, S, a11, a21, SUB)  # S3
    combine(w, T, b22, b12, SUB)  # T3
    recurse(w, c21, S, T, SET)  # P7
    combine(w, S, a21, a22, ADD)  # S1
    combine(w, T, b12, b11, SUB)  # T1
    recurse(w, c22, S, T, SET)  # P5
    combine(w, S, S, a11, SUB)  # S2
    combine(w, T, b22, T, SUB)  # T2
    recurse(w, c12, S, T, SET)  # P6
    combine(w, S, a12, S, SUB)  # S4
    recurse(w, c11, S, b22, SET)  # P3
    recurse(w, P, a11, b11, SET)  # P1, over the last S
    combine(w, c12, c12, P, ADD)  # U2 = P1 + P6
    combine(w, c21, c21, c12, ADD)  # U3 = U2 + P7
    combine(w, c12, c12, c22, ADD)  # U4 = U2 + P5
    combine(w, c22, c22, c21, ADD)  # C22 = U3 + P5
    combine(w, c12, c12, c11, ADD)  # C12 = U4 + P3
    combine(w, T, T, b21, SUB)  # T4
    recurse(w, c11, a22, T, SET)  # P4, over P3
    combine(w, c21, c21, c11, SUB)  # C21 = U3 - P4
    recurse(w, c11, a12, b21, SET)  # P2, over P4
    combine(w, c11, c11, P, ADD)  # C11 = P2 + P1
    release(w, start)

    # The edges: the last terms of every sum, then the last columns, then the last row.
    cdef View top = rows(C, 0, 2 * m), upper = rows(A, 0, 2 * m)
    cdef idx deep = B.rows - 2 * k, wide = C.cols - 2 * n, low = C.rows - 2 * m
    recurse(
        w, columns(F, top, 0, 2 * n), columns(F, upper, 2 * k, deep),
        columns(F, rows(B, 2 * k, deep), 0, 2 * n), ADD,
    )
    recurse(w, columns(F, top, 2 * n, wide), upper, columns(F, B, 2 * n, wide), SET)
    return recurse(w, rows(C, 2 * m, low), rows(A, 2 * m, low), B, SET)
