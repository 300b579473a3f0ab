"""Elimination modulo any m, which is not factored.

An entry is taken as the integer from 0 to m - 1. Where a pivot does not divide an entry, the two
rows are mixed by Euclid's steps, and the pivot becomes their gcd. It at least halves each time, so
that happens at most log m times for a pivot, and the rest is plain elimination.
"""

from ..product.multiply cimport multiply
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport SET, SUB, Field, View, columns, elem, every, get, idx, put, row, rows
from ..runtime.views cimport copy_rows, swap_rows, zero_rows
from ..runtime.work cimport Mark, Work, Workspace, hold, mark, new_unset, new_zeroed, poll, release


cdef bint divides(const Field* F, elem a, elem b) except -1 nogil:
    """Whether a divides b, with both residues read as integers."""
    if not a or not b or a == 1:
        return a == 1 or not b
    return not F.add(F, b, F.neg(F, F.mul(F, a, F.quotient(F, b, a))))


cdef int bezout(Work* w, View* T, elem a, elem b) except -1 nogil:
    """A new 2 x 2 matrix of determinant 1 that takes the column (a, b) to (gcd, 0)."""
    cdef const Field* F = w.F
    cdef int i = 0
    cdef elem q
    new_zeroed(w, T, 2, 3)
    put(F.bits, row(T[0], 0), 0, 1)
    put(F.bits, row(T[0], 1), 1, 1)
    put(F.bits, row(T[0], 0), 2, a)
    put(F.bits, row(T[0], 1), 2, b)
    while get(F.bits, row(T[0], 0), 2) and get(F.bits, row(T[0], 1), 2):
        q = F.quotient(F, get(F.bits, row(T[0], i), 2), get(F.bits, row(T[0], 1 - i), 2))
        F.axpy(F, row(T[0], i), 0, row(T[0], 1 - i), 0, 3, F.neg(F, q))
        i = 1 - i
    if get(F.bits, row(T[0], 1), 2):
        swap_rows(F, T[0], 0, 1)
        F.scale(F, row(T[0], 1), 3, F.neg(F, 1))
    T.cols = 2
    return poll(w, 64.0 * F.bits)


cdef int mix_rows(Work* w, View A, idx i, idx j, View T) except -1 nogil:
    """Replaces rows i < j of A by the 2 x 2 matrix T times them."""
    cdef Mark start = mark(w)
    cdef View old, pair = every(A, i, j - i, 2)
    if not A.cols:
        return 0
    new_unset(w, &old, 2, A.cols)
    copy_rows(w.F, old, pair)
    multiply(w, pair, T, old, SET)
    release(w, start)
    return 0


cdef int mix_columns(Work* w, View A, idx i, idx j, View T) except -1 nogil:
    """Replaces columns i and j of A by their combinations that the 2 x 2 matrix T gives."""
    cdef Mark start = mark(w)
    cdef View pair
    cdef idx t
    cdef int bits = w.F.bits
    new_zeroed(w, &pair, 2, A.rows)
    for t in range(A.rows):
        put(bits, row(pair, 0), t, get(bits, row(A, t), i))
        put(bits, row(pair, 1), t, get(bits, row(A, t), j))
    mix_rows(w, pair, 0, 1, T)
    for t in range(A.rows):
        put(bits, row(A, t), i, get(bits, row(pair, 0), t))
        put(bits, row(A, t), j, get(bits, row(pair, 1), t))
    release(w, start)
    return 0


cdef int _subtract_multiple(Work* w, View M, View U, idx i, idx k, idx column) except -1 nogil:
    """Takes a multiple of row k from row i, in M and U, to leave a remainder in this column."""
    cdef const Field* F = w.F
    cdef elem c = F.quotient(F, get(F.bits, row(M, i), column), get(F.bits, row(M, k), column))
    if c:
        c = hold(w, F.neg(F, c))
        F.axpy(F, row(M, i), column, row(M, k), column, M.cols - column, c)
        if U.cols:
            F.axpy(F, row(U, i), 0, row(U, k), 0, U.cols, c)
    return 0


cdef int _clear_column(Work* w, View M, View U, idx k, idx column) except -1 nogil:
    """Row operations on M and U that make M zero below (k, column), as it is to the left."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef View T
    cdef idx i
    for i in range(k + 1, M.rows):
        if not get(F.bits, row(M, i), column):
            continue
        if not divides(F, get(F.bits, row(M, k), column), get(F.bits, row(M, i), column)):
            bezout(w, &T, get(F.bits, row(M, k), column), get(F.bits, row(M, i), column))
            mix_rows(w, M, k, i, T)
            mix_rows(w, U, k, i, T)
        else:
            _subtract_multiple(w, M, U, i, k, column)
        release(w, start)
        poll(w, M.cols + U.cols)
    return 0


cdef bint _clear_row(Work* w, View M, View Vt, idx k) except -1 nogil:
    """Column operations that make M zero after (k, k), once it is zero below.

    Returns False at the first that has to mix two columns, which may fill column k again.
    """
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef char* line = row(M, k)
    cdef View T
    cdef elem c
    cdef idx j
    for j in range(k + 1, M.cols):
        if not divides(F, get(F.bits, line, k), get(F.bits, line, j)):
            bezout(w, &T, get(F.bits, line, k), get(F.bits, line, j))
            mix_columns(w, rows(M, k, M.rows - k), k, j, T)
            mix_rows(w, Vt, k, j, T)
            release(w, start)
            return False
        if get(F.bits, line, j):
            c = F.neg(F, F.quotient(F, get(F.bits, line, j), get(F.bits, line, k)))
            if Vt.cols:
                F.axpy(F, row(Vt, j), 0, row(Vt, k), 0, Vt.cols, c)
            put(F.bits, line, j, 0)
            poll(w, Vt.cols)
    return True


cdef int _require_residues(Mat A) except -1:
    if A.field.table.quotient == NULL or A.field.table.bits == 1:
        raise ValueError("this needs the integers modulo some m > 2")
    return 0


def clear_below(Mat M not None, idx top, idx column):
    """Row operations that leave, in row `top`, the gcd of the column from there down.

    The entries below it become zero. M is changed in place.
    """
    _require_residues(M)
    if not (0 <= top < M.view.rows and 0 <= column < M.view.cols):
        raise IndexError("the pivot is outside the matrix")
    cdef Workspace space = Workspace(M.field)
    with nogil:
        _clear_column(&space.work, M.view, View(NULL, 0, 0, 0), top, column)


def reduce_above(Mat M not None, idx top, idx column):
    """Replaces the entries above a nonzero pivot by their remainders, by row operations."""
    _require_residues(M)
    cdef const Field* F = &M.field.table
    if not (0 <= top < M.view.rows and 0 <= column < M.view.cols) or not get(
        F.bits, row(M.view, top), column
    ):
        raise IndexError("the pivot is zero, or outside the matrix")
    cdef Workspace space = Workspace(M.field)
    cdef Mark start = mark(&space.work)
    cdef idx i
    for i in range(top):
        _subtract_multiple(&space.work, M.view, View(NULL, 0, 0, 0), i, top, column)
        release(&space.work, start)
        poll(&space.work, M.view.cols)


def diagonal_form(Mat A not None, bint transform=True):
    """Diagonalizes A: gives (U, D, V^T), with U and V invertible and U A V = D.

    Without `transform`, U and V^T have no columns.
    """
    _require_residues(A)
    cdef Workspace space = Workspace(A.field)
    cdef Mat U, Vt
    U, Vt = [Mat.identity(A.field, n) if transform else new_mat(A.field, n, 0) for n in A.shape]
    cdef Mat D = new_mat(A.field, A.view.rows, A.view.cols)
    cdef idx k
    with nogil:
        copy_rows(space.work.F, D.view, A.view)
        for k in range(min(A.view.rows, A.view.cols)):
            _clear_column(&space.work, D.view, U.view, k, k)
            while not _clear_row(&space.work, D.view, Vt.view, k):
                _clear_column(&space.work, D.view, U.view, k, k)
    return U, D, Vt


cdef bint _next_pivot(Work* w, View M, idx j) except -1 nogil:
    """Clears column j from the rows after the first, which becomes the pivot's row. The rows count
    together with m times the unit vectors. Returns False if the pivot is m itself.

    The multiple of a unit vector cannot be stored. But once it has had a row subtracted, it can: it
    is minus that row, and leads with m less the row's entry.
    """
    cdef const Field* F = w.F
    cdef idx i = 1
    while i < M.rows and not get(F.bits, row(M, i), j):
        i += 1
    if i == M.rows:
        return False
    zero_rows(F, rows(M, 0, 1))
    if F.bits > 64:  # Long elements need no alignment, so the zeros before j can be left out.
        M, j = columns(F, M, j, M.cols - j), 0
    F.combine(F, M.data, M.data, row(M, i), M.cols, SUB)
    _clear_column(w, M, View(NULL, 0, 0, 0), 0, j)
    return True


cdef View _below_a_spare_row(Work* w, View A):
    cdef View M
    new_zeroed(w, &M, 1 + A.rows, A.cols)
    copy_rows(w.F, rows(M, 1, A.rows), A)
    return M


def echelon_rows(Mat A not None):
    """The rows of `hermite_form` whose pivots are below m, but not reduced by one another."""
    _require_residues(A)
    cdef Workspace space = Workspace(A.field)
    cdef Work* w = &space.work
    cdef View found, M = _below_a_spare_row(w, A.view)
    cdef idx j, count = 0
    new_unset(w, &found, M.cols, M.cols)  # As a rule few of its pages are ever touched.
    with nogil:
        for j in range(M.cols):
            if _next_pivot(w, M, j):
                copy_rows(w.F, rows(found, count, 1), rows(M, 0, 1))
                count += 1
    cdef Mat result = new_mat(A.field, count, M.cols)
    copy_rows(w.F, result.view, rows(found, 0, count))
    return result


def hermite_form(Mat A not None):
    """The square Hermite form of the rows of A with m times the unit vectors.

    A pivot m is given as 0.
    """
    _require_residues(A)
    cdef Workspace space = Workspace(A.field)
    cdef Work* w = &space.work
    cdef View M = _below_a_spare_row(w, A.view)
    cdef Mat result = new_mat(A.field, M.cols, M.cols)
    cdef Mark start = mark(w)
    cdef idx i, j
    with nogil:
        for j in range(M.cols):
            if not _next_pivot(w, M, j):
                continue
            copy_rows(w.F, rows(result.view, j, 1), rows(M, 0, 1))
            for i in range(j):
                if get(w.F.bits, row(result.view, i), j):
                    _subtract_multiple(w, result.view, View(NULL, 0, 0, 0), i, j, j)
                    release(w, start)
                    poll(w, M.cols - j)
    return result
