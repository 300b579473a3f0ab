"""The values of words at some matrices. _sets/recipes.py says how the weights are read."""

from ..frobenius.decomposition cimport characteristic_polynomial
from ..product.multiply cimport multiply
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport ADD, SET, Field, View, elem, get, idx, row, rows
from ..runtime.views cimport combine, fill_zero
from ..runtime.work cimport Mark, Work, Workspace, mark, new_zeroed, poll, release, take


cdef View* views_of(Work* w, Mat first, tuple matrices) except NULL:
    """Checks that the matrices are square, of one size, and over the field of `first`."""
    cdef View* views = <View*>take(w, len(matrices) * sizeof(View))
    cdef Mat A
    cdef idx i
    if not matrices:
        raise ValueError("there is no matrix")
    for i in range(len(matrices)):
        A = <Mat?>matrices[i]
        views[i] = A.view
        first.require_partner(A, views[0].rows, views[0].rows)
    return views


cdef int _weighted_sum(Work* w, View S, const View* pool, idx count, char* weights) except -1 nogil:
    cdef const Field* F = w.F
    cdef idx i, k
    cdef elem c
    fill_zero(w, S)
    for k in range(count):
        c = get(F.bits, weights, k)
        if c == 1:
            combine(w, S, S, pool[k], ADD)
        elif c:
            for i in range(S.rows):
                F.axpy(F, row(S, i), 0, row(pool[k], i), 0, S.cols, c)
            poll(w, <double>S.rows * S.cols)
    return 0


cdef int evaluate_word(Work* w, View T, const View* A, idx count, View weights) except -1 nogil:
    """T must have whole rows of its own."""
    cdef Mark start = mark(w)
    cdef idx k, products = weights.rows // 2
    cdef View* pool = <View*>take(w, (count + products) * sizeof(View))
    cdef View right
    new_zeroed(w, &right, T.rows, T.cols)
    for k in range(count):
        pool[k] = A[k]
    for k in range(products):
        _weighted_sum(w, T, pool, count + k, row(weights, 2 * k))
        _weighted_sum(w, right, pool, count + k, row(weights, 2 * k + 1))
        new_zeroed(w, pool + count + k, T.rows, T.cols)
        multiply(w, pool[count + k], T, right, SET)
    _weighted_sum(w, T, pool, count + products, row(weights, 2 * products))
    release(w, start)
    return 0


def word_value(Mat weights not None, *, tuple matrices not None):
    cdef Workspace space = Workspace(weights.field)
    cdef View* A = views_of(&space.work, weights, matrices)
    cdef idx count = len(matrices), products = weights.view.rows // 2
    weights.require_shape(2 * products + 1, count + products)
    cdef Mat T = new_mat(weights.field, A.rows, A.rows)
    with nogil:
        evaluate_word(&space.work, T.view, A, count, weights.view)
    return T


def word_polynomials(Mat weights not None, *, tuple matrices not None):
    """The characteristic polynomials of several words, whose weights stand one above another."""
    cdef Workspace space = Workspace(weights.field)
    cdef Work* w = &space.work
    cdef View* A = views_of(w, weights, matrices)
    cdef idx i, count = len(matrices), height = 2 * (weights.view.cols - count) + 1
    if height < 1 or weights.view.rows % height:
        raise ValueError("the weights do not fit the matrices")
    cdef Mat result = new_mat(weights.field, weights.view.rows // height, A.rows + 1)
    cdef View T
    with nogil:
        new_zeroed(w, &T, A.rows, A.rows)
        for i in range(result.view.rows):
            evaluate_word(w, T, A, count, rows(weights.view, i * height, height))
            characteristic_polynomial(w, row(result.view, i), T)
    return result
