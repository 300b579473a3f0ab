"""The characteristic polynomial modulo any m, in O(n^3) steps, from a Hessenberg form.

Build rows l_0 = e_0, l_1, ..., where l_j is zero before place j and 1 there, such that

    l_j A = h_j0 l_0 + ... + h_jj l_j + s_j l_(j+1).

What is left of l_j A after the first terms is s_j l_(j+1) if its first entry divides the others.
Euclid's steps on the coordinates, which are similarities, see to that (echelon/euclid.pyx). The
polynomials of the leading blocks then follow without a division:

    p_(j+1) = x p_j - sum over i <= j of h_ji s_i ... s_(j-1) p_i.
"""

from ..echelon.euclid cimport bezout, divides, mix_columns, mix_rows
from ..runtime.cutoffs cimport CUT_HESSENBERG_ROWS
from ..runtime.table cimport (
    SET, SUB, Field, View, band, columns, elem, get, idx, parts, put, row, rows,
)
from ..runtime.views cimport copy_range, copy_rows, zero_range
from ..runtime.work cimport Mark, Work, mark, new_unset, new_zeroed, poll, release


cdef int _make_pivot(Work* w, View A, View L, idx j) except -1 nogil:
    """Changes the coordinates from j on, until entry j of L's last row divides those after it."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef char* v = row(L, L.rows - 1)
    cdef View T, dual
    cdef idx i, corner
    for i in range(j + 1, A.cols):
        if divides(F, get(F.bits, v, j), get(F.bits, v, i)):
            continue
        bezout(w, &T, get(F.bits, v, j), get(F.bits, v, i))
        new_zeroed(w, &dual, 2, 2)  # the transposed inverse, as the determinant is 1
        for corner in range(4):
            put(
                F.bits, row(dual, corner // 2), corner % 2,
                get(F.bits, row(T, 1 - corner // 2), 1 - corner % 2) if corner % 3 == 0
                else F.neg(F, get(F.bits, row(T, 1 - corner // 2), 1 - corner % 2)),
            )
        mix_columns(w, L, j, i, T)
        mix_columns(w, A, j, i, T)
        mix_rows(w, A, j, i, dual)
        release(w, start)
    return 0


cdef int _expand(const Field* F, char* v, View L) except -1 nogil:
    """Turns the first entries of v into the h_ji, and the others into what is then left of it."""
    cdef idx block, i, first, end, size = F.bits >> 3
    for block in range(parts(L.rows, CUT_HESSENBERG_ROWS)):
        first = block * CUT_HESSENBERG_ROWS
        end = min(first + CUT_HESSENBERG_ROWS, L.rows)
        for i in range(first, end - 1):
            if get(F.bits, v, i):
                F.axpy(F, v, i + 1, row(L, i), i + 1, end - i - 1, F.neg(F, get(F.bits, v, i)))
        F.gemv(
            F, v + end * size, v + first * size,
            columns(F, rows(L, first, end - first), end, L.cols - end), SUB,
        )
    return 0


cdef int _divide_rest(const Field* F, char* v, idx j, idx n) except -1 nogil:
    """Divides the entries of v after place j by the one at j."""
    cdef elem c = get(F.bits, v, j)
    cdef idx i
    if F.is_field:
        return F.scale(F, v + (j + 1) * (F.bits >> 3), n - j - 1, F.inv(F, c))
    for i in range(j + 1, n):
        put(F.bits, v, i, F.quotient(F, get(F.bits, v, i), c))
    return 0


cdef int hessenberg_charpoly(Work* w, char* coefficients, View given) except -1 nogil:
    """Writes the n + 1 coefficients of the characteristic polynomial, the constant first."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx i, j, n = given.rows, height = 2 * CUT_HESSENBERG_ROWS
    cdef View A, L, P, lines, part
    cdef elem c
    new_unset(w, &A, n, n)
    copy_rows(F, A, given)
    new_zeroed(w, &L, n + 1, n)
    new_zeroed(w, &P, n + 1, n + 1)
    new_zeroed(w, &lines, 2, n + 1)
    cdef char* weights = row(lines, 0)  # h_ji times s_i ... s_(j-1)
    cdef char* products = row(lines, 1)  # those products
    cdef char* v
    put(F.bits, P.data, 0, 1)
    if n:
        put(F.bits, L.data, 0, 1)
    for j in range(n):
        v = row(L, j + 1)
        F.gemv(F, v, row(L, j) + j * (F.bits >> 3), rows(A, j, n - j), SET)
        put(F.bits, products, j, 1)
        _expand(F, v, rows(L, 0, j + 1))
        for i in range(j + 1):
            put(F.bits, weights, i, F.mul(F, get(F.bits, v, i), get(F.bits, products, i)))
        zero_range(F, v, 0, j + 1)
        copy_range(F, row(P, j + 1), 1, row(P, j), 0, j + 1)
        for i in range(parts(j + 1, height)):  # P is triangular
            part = band(rows(P, 0, j + 1), i, height)
            part.cols = i * height + part.rows
            F.gemv(F, row(P, j + 1), weights + i * height * (F.bits >> 3), part, SUB)
        if j + 1 < n:
            if not (F.is_field and get(F.bits, v, j + 1)):
                _make_pivot(w, A, rows(L, 0, j + 2), j + 1)
            c = get(F.bits, v, j + 1)
            if not c:
                zero_range(F, products, 0, j + 1)
            elif c != 1:
                F.scale(F, products, j + 1, c)
                _divide_rest(F, v, j + 1, n)
            put(F.bits, v, j + 1, 1)
        poll(w, 2.0 * n * n)
    copy_range(F, coefficients, 0, row(P, n), 0, n + 1)
    release(w, start)
    return 0
