"""The canonical form of a binary code that has few words, or whose dual has, with no Python object.

The points are the different columns of a generator matrix of the smaller of the two, and their
colours say how often each occurs. They are refined against all the words (simd/codes/walsh.h).
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memset

from ..echelon.elimination cimport reduced_rows
from ..runtime.mat cimport Mat
from ..runtime.table cimport View, get, idx, lowest_bit, put, row
from ..runtime.views cimport first_nonzero
from ..runtime.work cimport Work, Workspace, new_indices, new_zeroed, take
from ..sparse.storage cimport new_array
from .labelling cimport Tree, label_tree
from .leaves cimport BinaryCode
from .partitions cimport Graph, Keyed, sort_keyed

SHORT_RANK = MOST_SHORT_RANK


cdef void _columns_of_code(Keyed* columns, View R) noexcept nogil:
    cdef idx i, j
    cdef uint64_t word
    for i in range(R.rows):
        for j in range(0, R.cols, 64):
            word = (<const uint64_t*>row(R, i))[j >> 6]
            while word:
                columns[j + lowest_bit(word)].key |= <uint64_t>1 << i
                word &= word - 1


cdef void _columns_of_dual(Work* w, Keyed* columns, View R) noexcept nogil:
    """For a reduced R. The free columns are unit vectors, and a pivot's is the rest of its row."""
    cdef idx i = 0, j, free = 0
    for j in range(R.cols):
        if i < R.rows and get(1, row(R, i), j):
            i += 1
        else:
            columns[j].key, free = <uint64_t>1 << free, free + 1
    for i in range(R.rows):
        free = j = first_nonzero(w.F, row(R, i), 0, R.cols)
        while (j := first_nonzero(w.F, row(R, i), j + 1, R.cols)) < R.cols:
            columns[free].key |= columns[j].key


cdef int _order_columns(Work* w, idx* order, View R, bint takes_dual) except -1 nogil:
    """Sets the canonical order of the columns of a reduced matrix, or of its dual."""
    cdef idx i, j, at = 0, points = 0, n = R.cols
    cdef Keyed* columns = <Keyed*>take(w, n * sizeof(Keyed))
    cdef uint64_t* counts = <uint64_t*>take(w, 16 * n)
    cdef uint32_t* different = <uint32_t*>(counts + n)
    cdef int32_t* firsts = <int32_t*>(different + n)
    cdef Tree T
    for j in range(n):
        columns[j] = Keyed(0, <int32_t>j)
    if takes_dual:
        _columns_of_dual(w, columns, R)
    else:
        _columns_of_code(columns, R)
    sort_keyed(columns, n)
    for j in range(n):
        if j == 0 or columns[j].key != columns[j - 1].key:
            different[points], firsts[points], counts[points] = <uint32_t>columns[j].key, j, 0
            points += 1
        counts[points - 1] += 1
    memset(&T, 0, sizeof(T))
    T.subject.codes[0] = BinaryCode(different, n - R.rows if takes_dual else R.rows)
    T.subject.code_count, T.wants_labelling, T.budget = 1, True, 1e300
    if n:
        label_tree(w, &T, Graph(points, points, NULL, NULL), counts)
    for i in range(points):
        for j in range(<idx>counts[T.order[i]]):
            order[at] = columns[firsts[T.order[i]] + j].vertex
            at += 1
    return 0


cdef int short_form_of(Work* w, View* form, View G) except -1 nogil:
    """Sets `form` to the reduced rows of the canonical code. Returns False if it is too large."""
    cdef View R, moved
    cdef idx i, j
    if w.F.bits != 1:
        return False
    reduced_rows(w, &R, G)
    if min(R.rows, R.cols - R.rows) > MOST_SHORT_RANK:
        return False
    cdef idx* order = new_indices(w, R.cols)
    _order_columns(w, order, R, 2 * R.rows > R.cols)
    new_zeroed(w, &moved, R.rows, R.cols)
    for i in range(R.rows):
        for j in range(R.cols):
            put(1, row(moved, i), j, get(1, row(R, i), order[j]))
    reduced_rows(w, form, moved)
    return True


def short_order(Mat G not None):
    """The order that gives that form, for G the code or its dual, whichever has fewer words."""
    cdef Workspace space = Workspace(G.field)
    cdef View R
    cdef idx* order
    array = new_array(G.view.cols, &order)
    with nogil:
        reduced_rows(&space.work, &R, G.view)
    if space.work.F.bits != 1 or R.rows > MOST_SHORT_RANK:
        raise ValueError("the code is not binary, or has too many words")
    with nogil:
        _order_columns(&space.work, order, R, False)
    return array
