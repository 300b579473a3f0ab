"""Rank, determinant, inverse and linear systems, from the echelon basis."""

from ..runtime.cutoffs cimport CUT_SMALL_RANK_SIDE, CUT_SOLVE_ROWS, CUT_WORD_COLUMNS, CUT_WORD_ROWS
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, View, columns, elem, get, idx, put, row, rows
from ..runtime.views cimport copy_range, copy_rows, first_nonzero, gather
from ..runtime.work cimport Mark, Work, Workspace, mark, new_indices, new_zeroed, release, take
from .basis cimport (
    Echelon, coordinates_of, echelon_extend, echelon_finish, echelon_init, echelon_load,
    echelon_reduce,
)

cdef inline bint _fits_words(Work* w, View A) noexcept nogil:
    return w.F.eliminate_words and 0 < A.cols <= CUT_WORD_COLUMNS and A.rows <= CUT_WORD_ROWS


cdef idx rank_of(Work* w, View A) except -1 nogil:
    cdef Mark start = mark(w)
    cdef Echelon e
    if _fits_words(w, A):
        return w.F.eliminate_words(A, View(NULL, 0, 0, 0))
    if w.F.small_rank and max(A.rows, A.cols) <= CUT_SMALL_RANK_SIDE:
        return w.F.small_rank(w.F, A)
    echelon_init(w, &e, A.cols, min(A.rows, A.cols), False)
    echelon_extend(w, &e, A, NULL)
    release(w, start)
    return e.rank


cdef int determinant_of(Work* w, char* result, View A) except -1 nogil:
    """Writes det A into `result`, a row of one element."""
    cdef elem value = 0
    cdef Mark start = mark(w)
    cdef Echelon e
    cdef idx i, j
    cdef bint odd = False
    if _fits_words(w, A):
        put(1, result, 0, rank_of(w, A) == A.rows)
        return 0
    echelon_init(w, &e, A.rows, A.rows, False)
    echelon_extend(w, &e, A, NULL)
    if e.rank == A.rows:
        for i in range(e.rank):  # the sign of the permutation of the pivots
            while e.found[i] != i:
                j = e.found[i]
                e.found[i], e.found[j] = e.found[j], j
                odd = not odd
        value = get(w.F.bits, e.pivot_product, 0)
    put(w.F.bits, result, 0, w.F.neg(w.F, value) if odd else value)
    release(w, start)
    return 0


cdef void _spread(const Field* F, char* x, const char* t, const char* used, idx n) noexcept nogil:
    """Puts the entries of t, in turn, at the positions of x that are flagged as used."""
    cdef idx first = 0, end, taken = 0
    while first < n:
        end = first
        while end < n and used[end]:
            end += 1
        copy_range(F, x, first, t, taken, end - first)
        taken += end - first
        first = end + 1


cdef int _solve_part(Work* w, Echelon* e, View X, View Y, const char* used) except -1 nogil:
    """Solves for the working rows Y, into X. Returns False if one is outside the span."""
    cdef idx i
    cdef View found = coordinates_of(w.F, e, Y)
    echelon_reduce(w, e, Y)
    for i in range(Y.rows):
        if first_nonzero(w.F, row(Y, i), 0, e.n) < e.n:
            return False
        if e.rank == X.cols:
            copy_range(w.F, row(X, i), 0, row(found, i), 0, X.cols)
        else:
            _spread(w.F, row(X, i), row(found, i), used, X.cols)
    return True


cdef int solve_rows(Work* w, View X, View A, View* B) except -1 nogil:
    """Whether X A = B has a solution; B = NULL stands for I. X must be zero on entry.

    The solution uses only the rows of A that are independent of the rows above them.
    """
    if not B and A.rows == A.cols and _fits_words(w, A):
        return w.F.eliminate_words(A, X) == A.rows
    cdef Mark inner, start = mark(w)
    cdef char* used = take(w, A.rows)
    cdef Echelon e
    cdef View Y
    cdef idx i, first = 0, count
    echelon_init(w, &e, A.cols, min(A.rows, A.cols), True)
    echelon_extend(w, &e, A, used)
    cdef bint solvable = B != NULL or e.rank == A.cols
    inner = mark(w)
    while solvable and first < X.rows:
        count = min(<idx>CUT_SOLVE_ROWS, X.rows - first)
        if B:
            echelon_load(w, &e, &Y, rows(B[0], first, count))
        else:
            new_zeroed(w, &Y, count, e.basis.cols)
            for i in range(count):
                put(w.F.bits, row(Y, i), first + i, 1)
        solvable = _solve_part(w, &e, rows(X, first, count), Y, used)
        release(w, inner)
        first += count
    release(w, start)
    return solvable


cdef int reduced_rows(Work* w, View* R, View A) except -1 nogil:
    """Sets R to the nonzero rows of A's reduced row echelon form, in new scratch memory."""
    cdef Echelon e
    echelon_init(w, &e, A.cols, min(A.rows, A.cols), False)
    echelon_extend(w, &e, A, NULL)
    echelon_finish(w, &e)
    R[0] = rows(e.basis, 0, e.rank)
    return 0


def rank(Mat A not None):
    cdef Workspace space = Workspace(A.field)
    cdef idx result
    with nogil:
        result = rank_of(&space.work, A.view)
    return result


def determinant(Mat A not None):
    """The determinant, as a 1 x 1 matrix."""
    A.require_shape(A.view.rows, A.view.rows)
    cdef Workspace space = Workspace(A.field)
    cdef Mat result = new_mat(A.field, 1, 1)
    with nogil:
        determinant_of(&space.work, result.view.data, A.view)
    return result


def solve_left(Mat A not None, Mat B=None):
    """One X with X A = B, or None if there is none. B = None stands for I."""
    cdef Workspace space = Workspace(A.field)
    cdef View* target = NULL
    cdef bint solvable
    if B is not None:
        A.require_partner(B, B.view.rows, A.view.cols)
        target = &B.view
    cdef Mat X = new_mat(A.field, target.rows if target else A.view.cols, A.view.rows)
    with nogil:
        solvable = solve_rows(&space.work, X.view, A.view, target)
    return X if solvable else None


def reduced_form(Mat A not None):
    """The reduced row echelon form, and its pivot columns."""
    cdef Workspace space = Workspace(A.field)
    cdef Work* w = &space.work
    cdef Mat R = new_mat(A.field, A.view.rows, A.view.cols)
    cdef Echelon e
    with nogil:
        echelon_init(w, &e, A.view.cols, min(A.view.rows, A.view.cols), False)
        echelon_extend(w, &e, A.view, NULL)
        echelon_finish(w, &e)
        copy_rows(w.F, R.view, columns(w.F, rows(e.basis, 0, e.rank), 0, e.n))
    return R, [e.pivot[i] for i in range(e.rank)]


def profile(Mat A not None):
    """The reduced form at the columns that are no pivots, the pivots, and a basis of the rows."""
    cdef Workspace space = Workspace(A.field)
    cdef Work* w = &space.work
    cdef char* independent = take(w, A.view.rows)
    cdef Echelon e
    with nogil:
        echelon_init(w, &e, A.view.cols, min(A.view.rows, A.view.cols), False)
        echelon_extend(w, &e, A.view, independent)
    cdef Mat R = new_mat(A.field, e.rank, e.n - e.rank)
    cdef idx* free = new_indices(w, e.n)
    pivots = sorted([e.pivot[i] for i in range(e.rank)])
    for i, j in enumerate(sorted(set(range(e.n)).difference(pivots))):
        free[i] = j
    if e.rank < e.n:
        with nogil:
            echelon_finish(w, &e)
            gather(w, R.view, rows(e.basis, 0, e.rank), free)
    return R, pivots, [i for i in range(A.view.rows) if independent[i]]


def rank_profile(Mat A not None):
    """The pivot columns, and the rows that are independent of those above them."""
    cdef Workspace space = Workspace(A.field)
    cdef char* independent = take(&space.work, A.view.rows)
    cdef Echelon e
    with nogil:
        echelon_init(&space.work, &e, A.view.cols, min(A.view.rows, A.view.cols), False)
        echelon_extend(&space.work, &e, A.view, independent)
    pivots = sorted([e.pivot[i] for i in range(e.rank)])
    return pivots, [i for i in range(A.view.rows) if independent[i]]
