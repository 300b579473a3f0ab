"""A square sparse matrix, applied again and again to one vector, which is stored as a row.

Equal entries along a diagonal make a run, which is one row operation: a shift register is a few
of those. The loose entries are taken one by one.
"""

from libc.stdint cimport uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, View, get, idx, parts, put, row, word_bytes
from ..runtime.work cimport Work, Workspace, new_zeroed, poll
from .storage cimport Rows, add_product, indices, new_array, reduced, sums_in_a_word


cdef inline void _loose_words(
    const Field* F, int bits, char* y, const char* x, const char* values, const idx* starts,
    const idx* columns, const idx* used, idx count,
) noexcept nogil:
    cdef idx t, k
    cdef uint64_t total
    for t in range(count):
        total = 0
        for k in range(starts[used[t]], starts[used[t] + 1]):
            total += get(bits, x, columns[k]) * (1 if bits == 1 else get(bits, values, k))
        put(bits, y, used[t], total & 1 if bits == 1 else reduced(F, total))


cdef int _dot(const Field* F, char* y, idx i, const char* u, const char* x, idx n) except -1 nogil:
    """Writes the dot product of u and x into y[i], which is zero on entry."""
    cdef uint64_t total = 0
    cdef idx j
    if F.bits == 1:
        for j in range(parts(n, 64)):
            total ^= (<const uint64_t*>u)[j] & (<const uint64_t*>x)[j]
        for j in range(6):
            total ^= total >> (1 << j)
        put(1, y, i, total & 1)
        return 0
    if not sums_in_a_word(F):
        for j in range(n):
            add_product(F, y, i, u, j, x, j)
        return 0
    if F.bits == 8:
        for j in range(n):
            total += <unsigned>(<const uint8_t*>u)[j] * (<const uint8_t*>x)[j]
    else:
        for j in range(n):
            total += <unsigned>(<const uint16_t*>u)[j] * (<const uint16_t*>x)[j]
    put(F.bits, y, i, reduced(F, total))
    return 0


cdef class SparseMap:
    cdef Rows loose
    cdef Mat values
    cdef idx n, runs, used_count
    cdef const idx* run_row
    cdef const idx* run_column
    cdef const idx* length
    cdef idx* used  # the rows that have loose entries
    cdef tuple arrays

    def __init__(self, Rows loose not None, Mat values not None, run_rows, run_columns, lengths):
        cdef idx i
        self.loose, self.values, self.n, self.runs = loose, values, loose.height, len(lengths)
        loose.values.require_partner(values, 1, self.runs)
        self.run_row = indices(run_rows, self.runs, self.n)
        self.run_column = indices(run_columns, self.runs, self.n)
        self.length = indices(lengths, self.runs, self.n + 1)
        if loose.width != self.n or ((run_rows + lengths > self.n) | (
            run_columns + lengths > self.n
        )).any():
            raise ValueError("the runs do not fit a square matrix")
        self.arrays = run_rows, run_columns, lengths, new_array(self.n, &self.used)
        for i in range(self.n):
            self.used[self.used_count] = i
            self.used_count += loose.starts[i] < loose.starts[i + 1]

    cdef int apply(self, Work* w, char* y, const char* x) except -1 nogil:
        """Sets y to A x."""
        cdef const Field* F = w.F
        cdef const char* a = self.loose.values.view.data
        cdef const idx* starts = self.loose.starts
        cdef const idx* columns = self.loose.columns
        cdef idx t, k
        memset(y, 0, word_bytes(F, self.n))
        if F.bits == 1:
            _loose_words(F, 1, y, x, a, starts, columns, self.used, self.used_count)
        elif sums_in_a_word(F) and F.bits == 8:
            _loose_words(F, 8, y, x, a, starts, columns, self.used, self.used_count)
        elif sums_in_a_word(F):
            _loose_words(F, 16, y, x, a, starts, columns, self.used, self.used_count)
        else:
            for t in range(self.used_count):
                for k in range(starts[self.used[t]], starts[self.used[t] + 1]):
                    add_product(F, y, self.used[t], a, k, x, columns[k])
        for t in range(self.runs):
            F.axpy(
                F, y, self.run_row[t], x, self.run_column[t], self.length[t],
                get(F.bits, self.values.view.data, t),
            )
        return poll(w, 16.0 * self.loose.values.view.cols + self.n + 40 * self.runs)

    def chain(self, Mat v not None, idx length):
        """The rows v, A v, ..., A^(length - 1) v."""
        self.values.require_partner(v, 1, self.n)
        cdef Workspace space = Workspace(v.field)
        cdef Mat K = new_mat(v.field, length, self.n)
        cdef idx t
        K.paste(0, 0, v, 0, 0, min(length, 1), self.n)
        with nogil:
            for t in range(1, length):
                self.apply(&space.work, row(K.view, t), row(K.view, t - 1))
        return K

    def projections(self, Mat v not None, Mat u not None, idx count):
        """The terms u . A^t v for t < count, as a row that has the last first."""
        self.values.require_partner(v, 1, self.n)
        self.values.require_partner(u, 1, self.n)
        cdef Workspace space = Workspace(v.field)
        cdef Work* w = &space.work
        cdef Mat terms = new_mat(v.field, 1, count)
        cdef View X
        cdef idx t
        with nogil:
            new_zeroed(w, &X, 2, self.n)
            memcpy(X.data, v.view.data, word_bytes(w.F, self.n))
            for t in range(count):
                _dot(w.F, terms.view.data, count - 1 - t, u.view.data, row(X, t & 1), self.n)
                self.apply(w, row(X, ~t & 1), row(X, t & 1))
        return terms

    def polynomial_times(self, Mat f not None, Mat v not None):
        """f(A) v, by Horner's rule."""
        self.values.require_partner(v, 1, self.n)
        self.values.require_partner(f, 1, f.view.cols)
        cdef Workspace space = Workspace(v.field)
        cdef Work* w = &space.work
        cdef Mat X = new_mat(v.field, 2, self.n), result = new_mat(v.field, 1, self.n)
        cdef idx t
        with nogil:
            for t in range(f.view.cols - 1, -1, -1):
                self.apply(w, row(X.view, t & 1), row(X.view, ~t & 1))
                if get(w.F.bits, f.view.data, t):
                    w.F.axpy(
                        w.F, row(X.view, t & 1), 0, v.view.data, 0, self.n,
                        get(w.F.bits, f.view.data, t),
                    )
        result.paste(0, 0, X, 0, 0, 1, self.n)
        return result
