"""Powers modulo a polynomial of moderate degree, as products of a vector and a matrix.

Multiplying by b is a product with the Toeplitz matrix of b, which is one padded row read with a
stride of -1 element. Reducing is a product with the table of x^n, ..., x^(2n - 1) modulo f.
"""

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport ADD, Field, View, idx, parts, put, row, rows
from ..runtime.views cimport copy_range, copy_rows, first_nonzero, zero_rows
from ..runtime.work cimport Work, Workspace, new_zeroed, poll
from .shifted cimport Shifted, shifted_spin

cdef enum:
    BAND = 64  # rows of the Toeplitz matrix at a time, which skips most of its zeros


cdef int _times_modulo(Work* w, char* a, const char* b, View table, View scratch) except -1 nogil:
    """Replaces a by a b modulo f. `table` has the remainders of x^n, ..., x^(2n - 1)."""
    cdef const Field* F = w.F
    cdef idx i, at, count, n = table.cols, size = F.bits // 8
    cdef char* padded = row(scratch, 0) + BAND * size
    cdef char* product = row(scratch, 1)
    zero_rows(F, scratch)
    copy_range(F, padded, 0, a, 0, n)
    for i in range(parts(n, BAND)):
        at = i * BAND
        count = min(<idx>BAND, n - at)
        if first_nonzero(F, b, at, at + count) < at + count:
            F.gemv(
                F, product + at * size, b + at * size, View(padded, count, n + count, -size), ADD
            )
    copy_range(F, a, 0, product, 0, n)
    F.gemv(F, a, product + n * size, table, ADD)
    return poll(w, 2.0 * n * n)


def power_modulo(Mat base not None, Mat last not None, bytes digits not None):
    """The power of a row whose exponent has these binary digits, where x^n is the row `last`."""
    cdef idx t, n = base.view.cols, length = len(digits)
    base.require_shape(1, n)
    base.require_partner(last, 1, n)
    if base.field.table.bits < 8 or n == 0:
        raise ValueError("this needs elements of whole bytes, and a modulus of positive degree")
    cdef Workspace space = Workspace(base.field)
    cdef Work* w = &space.work
    cdef Mat result = new_mat(base.field, 1, n)
    cdef const char* digit = digits
    cdef idx[2] start = [0, n]
    cdef Shifted S = Shifted(1, &start[0], last.view, NULL, NULL, NULL)
    cdef View table, scratch
    with nogil:
        new_zeroed(w, &table, n, n)
        new_zeroed(w, &scratch, 2, 2 * (n + BAND))
        copy_rows(w.F, rows(table, 0, 1), last.view)
        shifted_spin(w, &S, table, 1, n)
        put(w.F.bits, result.view.data, 0, 1)
        for t in range(length):
            _times_modulo(w, result.view.data, result.view.data, table, scratch)
            if digit[t] == b"1":
                _times_modulo(w, result.view.data, base.view.data, table, scratch)
    return result
