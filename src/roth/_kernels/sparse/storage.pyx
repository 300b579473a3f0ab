"""Compressed rows, and their products with dense matrices.

Indices are NumPy arrays of intp, and are checked. Values are one row of a Mat, in its storage.
"""

import numpy as np

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memset

from ..runtime.cutoffs cimport CUT_SPARSE_BAND, CUT_SPARSE_STRIP_BYTES
from ..runtime.mat cimport Mat, new_mat
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport (
    SUB, Field, View, columns, get, idx, parts, put, row, rows, word_bytes,
)
from ..runtime.views cimport copy_rows, first_nonzero
from ..runtime.work cimport Workspace, poll


cdef idx* data_of(array) except NULL:
    """A pointer to the indices in an array. It is valid as long as the array is."""
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_C_CONTIGUOUS)
    cdef idx* data = <idx*>buffer.buf
    PyBuffer_Release(&buffer)
    return data


cdef idx* indices(object array, idx count, idx bound) except NULL:
    """A pointer to `count` indices in an array, which are checked to be below the bound."""
    if array.dtype != np.intp or array.shape != (count,):
        raise ValueError(f"expected {count} indices")
    cdef idx* data = data_of(array)
    cdef bint is_outside = False
    cdef idx i
    for i in range(count):
        is_outside |= <size_t>data[i] >= <size_t>bound
    if is_outside:
        raise IndexError(f"an index is outside 0 to {bound - 1}")
    return data


cdef object new_array(idx count, idx** data):
    """A new array of `count` zero indices. `data` gets a pointer to them."""
    array = np.zeros(count, np.intp)
    data[0] = data_of(array)
    return array


cdef object array_of(const int32_t* items, idx count):
    """A new array of indices, with these values."""
    cdef idx* data
    cdef idx i
    array = new_array(count, &data)
    for i in range(count):
        data[i] = items[i]
    return array


cdef struct Job:
    const Field* F
    const idx* starts
    const idx* columns
    const char* values
    View X, Y  # Y is the product, or the right-hand side
    const idx* chosen
    const idx* unknowns
    idx count, strip


cdef inline idx _add_row(Job* job, char* y, View X, idx i, idx skipped) except -2 nogil:
    """y += (row i) X, but for the entry in one column, whose place is returned."""
    cdef const Field* F = job.F
    cdef idx k, t, place = -1, words = word_bytes(F, X.cols) // 8
    cdef const char* x
    cdef uint64_t total
    if sums_in_a_word(F) and X.cols <= 4:
        for t in range(X.cols):
            total = get(F.bits, y, t)
            for k in range(job.starts[i], job.starts[i + 1]):
                if job.columns[k] == skipped:
                    place = k
                else:
                    total += get(F.bits, job.values, k) * get(F.bits, row(X, job.columns[k]), t)
            put(F.bits, y, t, reduced(F, total))
        return place
    for k in range(job.starts[i], job.starts[i + 1]):
        x = row(X, job.columns[k])
        if job.columns[k] == skipped:
            place = k
        elif F.bits == 1 and words <= 16:  # without a call, the loads of several rows overlap
            for t in range(words):
                (<uint64_t*>y)[t] ^= (<const uint64_t*>x)[t]
        else:
            F.axpy(F, y, 0, x, 0, X.cols, get(F.bits, job.values, k))
    return place


cdef void _multiply_band(void* context, idx task, int worker) noexcept nogil:
    cdef Job* job = <Job*>context
    cdef idx i
    for i in range(task * job.strip, min((task + 1) * job.strip, job.count)):
        _add_row(job, row(job.Y, i), job.X, job.chosen[i], -1)


cdef void _substitute_strip(void* context, idx task, int worker) noexcept nogil:
    cdef Job* job = <Job*>context
    cdef const Field* F = job.F
    cdef idx k, place, first = task * job.strip, width = min(job.strip, job.X.cols - first)
    cdef View X = columns(F, job.X, first, width), B = columns(F, job.Y, first, width)
    cdef char* x
    for k in range(job.count):
        x = row(X, job.unknowns[k])
        memset(x, 0, word_bytes(F, width))
        place = _add_row(job, x, X, job.chosen[k], job.unknowns[k])
        if B.rows:
            F.combine(F, x, x, row(B, job.chosen[k]), width, SUB)
        if F.bits > 1 and place >= 0 and F.neg(F, get(F.bits, job.values, place)) != 1:
            F.scale(F, x, width, F.neg(F, F.inv(F, get(F.bits, job.values, place))))


cdef Job _job(Rows A, View X):
    cdef Job job
    memset(&job, 0, sizeof(Job))
    job.F, job.starts, job.columns = &A.values.field.table, A.starts, A.columns
    job.values, job.X = A.values.view.data, X
    return job


cdef class Rows:
    """Row i has the entries from starts[i] to starts[i + 1]. None of them is zero."""

    def __init__(self, Mat values not None, idx width, starts, across):
        cdef idx i, count = values.view.cols
        values.require_shape(1, count)
        self.height, self.width, self.values = len(starts) - 1, width, values
        self.starts = indices(starts, self.height + 1, count + 1)
        self.columns, self.arrays = indices(across, count, width), (starts, across)
        for i in range(self.height):
            if self.starts[i] > self.starts[i + 1]:
                raise ValueError("the starts of the rows must rise")

    def dense(self):
        cdef Mat A = new_mat(self.values.field, self.height, self.width)
        cdef int bits = A.field.table.bits
        cdef idx i, k
        for i in range(self.height):
            for k in range(self.starts[i], self.starts[i + 1]):
                put(bits, row(A.view, i), self.columns[k], get(bits, self.values.view.data, k))
        return A

    def times(self, Mat X not None, chosen):
        """The chosen rows of A X."""
        self.values.require_partner(X, self.width, X.view.cols)
        cdef Workspace space = Workspace(X.field)
        cdef Mat Y = new_mat(X.field, len(chosen), X.view.cols)
        cdef Job job = _job(self, X.view)
        cdef double each = (1.0 + self.values.view.cols / (self.height + 1.0)) * X.view.stride
        job.Y, job.count = Y.view, len(chosen)
        job.chosen = indices(chosen, job.count, self.height)
        job.strip = <idx>(CUT_SPARSE_BAND / (1.0 + each * space.work.dearness)) + 1
        with nogil:
            run_tasks(
                &space.work, _multiply_band, &job, parts(job.count, job.strip), CUT_SPARSE_BAND
            )
        return Y

    def substitute(self, Mat X not None, Mat B, pivot_rows, pivot_columns):
        """For each pivot in turn, sets that row of X so that its row of A X = B holds."""
        self.values.require_partner(X, self.width, X.view.cols)
        cdef Workspace space = Workspace(X.field)
        cdef Job job = _job(self, X.view)
        if B is not None:
            X.require_partner(B, self.height, X.view.cols)
            job.Y = B.view
        job.count = len(pivot_rows)
        job.chosen = indices(pivot_rows, job.count, self.height)
        job.unknowns = indices(pivot_columns, job.count, self.width)
        job.strip = 8 * CUT_SPARSE_STRIP_BYTES // job.F.bits if job.F.bits <= 64 else 1
        with nogil:
            run_tasks(
                &space.work, _substitute_strip, &job, parts(X.view.cols, job.strip),
                <double>self.values.view.cols * CUT_SPARSE_STRIP_BYTES,
            )


cdef inline bint _scatter(
    int bits, char* y, idx width, const char* values, const char* across, int size, idx k, idx end
) noexcept nogil:
    """Writes the entries from k to before `end` into the dense row y.

    Returns False unless their columns rise and are below the width.
    """
    cdef uint64_t j, word = 0, least = 0, last = 0
    while k < end:
        j = get(8 * size, across, k)
        if not least <= j < <uint64_t>width:
            return False
        if bits == 1:  # only stores, so that no step waits for the one before
            word = (word if j >> 6 == last else 0) | get(1, values, k) << (j & 63)
            (<uint64_t*>y)[j >> 6], last = word, j >> 6
        else:
            put(bits, y, j, get(bits, values, k))
        least, k = j + 1, k + 1
    return True


def expanded(Mat values not None, idx width, starts, across):
    """SciPy's compressed rows as a dense matrix, or None unless their columns rise."""
    values.require_shape(1, len(across))
    cdef const idx* start = indices(starts, len(starts), len(across) + 1)
    cdef Mat A = new_mat(values.field, len(starts) - 1, width)
    cdef const char* places = <char*>data_of(across)
    cdef const char* x = values.view.data
    cdef int bits = A.field.table.bits, size = across.itemsize
    cdef bint rises = size in (4, 8)
    cdef idx i
    for i in range(A.view.rows):
        if bits == 1 and size == 4:
            rises &= _scatter(1, row(A.view, i), width, x, places, 4, start[i], start[i + 1])
        elif rises:
            rises = _scatter(bits, row(A.view, i), width, x, places, size, start[i], start[i + 1])
    return A if rises else None


def grouped(keys, idx bound):
    """A stable order that sorts the keys, and where each key starts in it."""
    cdef idx i, count = len(keys)
    cdef const idx* key = indices(keys, count, bound)
    cdef idx* order
    cdef idx* start
    result = new_array(count, &order), new_array(bound + 2, &start)[:-1]
    for i in range(count):
        start[key[i] + 2] += 1
    for i in range(bound):
        start[i + 2] += start[i + 1]
    for i in range(count):
        order[start[key[i] + 1]] = i
        start[key[i] + 1] += 1
    return result


cdef idx _list_nonzero(
    Workspace space, View A, idx* down, idx* across, char* values
) except -1:
    """Lists the places and values of A's nonzero entries, or only counts them if `values` is NULL.
    """
    cdef const Field* F = space.work.F
    cdef idx i, j, count = 0
    for i in range(A.rows):
        j = first_nonzero(F, row(A, i), 0, A.cols)
        while j < A.cols:
            if values:
                down[count], across[count] = i, j
                put(F.bits, values, count, get(F.bits, row(A, i), j))
            count += 1
            j = first_nonzero(F, row(A, i), j + 1, A.cols)
        poll(&space.work, A.cols)
    return count


def nonzero(Mat A not None):
    """The rows, the columns and the values of the nonzero entries."""
    cdef Workspace space = Workspace(A.field)
    cdef idx count = _list_nonzero(space, A.view, NULL, NULL, NULL)
    cdef idx* down
    cdef idx* across
    cdef Mat values = new_mat(A.field, 1, count)
    result = new_array(count, &down), new_array(count, &across), values
    _list_nonzero(space, A.view, down, across, values.view.data)
    return result


def nonzero_rows(Mat A not None):
    cdef idx* found
    cdef idx i, count = 0
    array = new_array(A.view.rows, &found)
    for i in range(A.view.rows):
        found[count] = i
        count += first_nonzero(&A.field.table, row(A.view, i), 0, A.view.cols) < A.view.cols
    return array[:count]


def picked(Mat values not None, places):
    """The entries of a row at these places, as a row."""
    values.require_shape(1, values.view.cols)
    cdef const idx* place = indices(places, len(places), values.view.cols)
    cdef Mat result = new_mat(values.field, 1, len(places))
    cdef int bits = values.field.table.bits
    cdef idx k
    for k in range(result.view.cols):
        put(bits, result.view.data, k, get(bits, values.view.data, place[k]))
    return result


def picked_rows(Mat A not None, places):
    cdef const idx* place = indices(places, len(places), A.view.rows)
    cdef Mat B = new_mat(A.field, len(places), A.view.cols)
    cdef idx i
    for i in range(B.view.rows):
        copy_rows(&A.field.table, rows(B.view, i, 1), rows(A.view, place[i], 1))
    return B


def spread_rows(Mat A not None, places, idx height):
    """A matrix of this height that has the rows of A at these places, and zeros elsewhere."""
    cdef const idx* place = indices(places, A.view.rows, height)
    cdef Mat B = new_mat(A.field, height, A.view.cols)
    cdef idx i
    for i in range(A.view.rows):
        copy_rows(&A.field.table, rows(B.view, place[i], 1), rows(A.view, i, 1))
    return B


def summed_products(Mat a not None, Mat b not None, places, idx count):
    """A row of `count` sums, where a[k] b[k] is added to that at places[k]."""
    a.require_shape(1, len(places))
    a.require_partner(b, 1, len(places))
    cdef const idx* place = indices(places, len(places), count)
    cdef Workspace space = Workspace(a.field)
    cdef Mat sums = new_mat(a.field, 1, count)
    cdef idx k
    with nogil:
        for k in range(a.view.cols):
            add_product(space.work.F, sums.view.data, place[k], a.view.data, k, b.view.data, k)
            poll(&space.work, 0)
    return sums


def product_of(Mat values not None):
    """The product of the entries of a row, as a 1 x 1 matrix."""
    values.require_shape(1, values.view.cols)
    cdef Workspace space = Workspace(values.field)
    cdef const Field* F = space.work.F
    cdef Mat result = Mat.identity(values.field, 1)
    cdef char* total = result.view.data
    cdef idx k
    for k in range(values.view.cols):
        put(F.bits, total, 0, F.mul(F, get(F.bits, total, 0), get(F.bits, values.view.data, k)))
        poll(&space.work, 0)
    return result
