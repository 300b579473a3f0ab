"""Linear maps that are shifts except in a few rows: companion matrices and bases of chains."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..product.multiply cimport multiply_again
from ..runtime.cutoffs cimport CUT_SPIN_TABLE_BYTES, CUT_SPIN_TABLE_ROWS
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport (
    ADD, SET, SUB, Field, View, elem, every, get, idx, parts, put, row, rows, strip_tables,
    word_bytes,
)
from ..runtime.views cimport copy_range, copy_rows, gather
from ..runtime.work cimport (
    Mark, Work, Workspace, mark, new_indices, new_unset, new_zeroed, poll, release, take,
)
from .arithmetic cimport Poly


cdef int shifted_new(Work* w, Shifted* S, idx n) except -1 nogil:
    """Allocates a map on vectors of length n, with no chains yet."""
    S.chains, S.ends, S.tables, S.kept = 0, NULL, NULL, NULL
    S.start = new_indices(w, n + 1)
    S.start[0] = 0
    return new_unset(w, &S.relations, n, n)


cdef int shifted_settle(Work* w, Shifted* S) except -1 nogil:
    """Prepares for many steps, now that the chains will not change."""
    cdef View mask
    cdef idx i, size = parts(S.relations.cols, 512) * strip_tables(S.chains)
    if w.F.bits == 1 and S.chains >= 64 and S.relations.cols > 256 and size <= CUT_SPIN_TABLE_BYTES:
        S.tables = take(w, size)
        w.F.binary.tabulate(w.F, S.tables, rows(S.relations, 0, S.chains))
    if w.F.bits == 1 and S.start:
        new_zeroed(w, &mask, 1, S.relations.cols)
        for i in range(S.chains):
            put(1, mask.data, S.start[i + 1] - 1, 1)
        S.ends = <uint64_t*>mask.data
    return 0


cdef void _shift_bits(uint64_t* y, const uint64_t* x, const uint64_t* ends, idx n) noexcept nogil:
    cdef idx t
    y[0] = (x[0] & ~ends[0]) << 1
    for t in range(1, (n + 63) // 64):
        y[t] = (x[t] & ~ends[t]) << 1 | (x[t - 1] & ~ends[t - 1]) >> 63


cdef int _clear_starts(Work* w, const Shifted* S, View Y) except -1 nogil:
    """Zeroes the first position of each chain, in every row of Y."""
    cdef const Field* F = w.F
    cdef View mask
    cdef idx i, t, size = word_bytes(F, Y.cols)
    cdef uint64_t* y
    if Y.rows == 1:
        for i in range(S.chains):
            put(F.bits, Y.data, S.start[i], 0)
        return 0
    new_unset(w, &mask, 1, Y.cols)
    memset(mask.data, 255, size)
    _clear_starts(w, S, mask)
    for i in range(Y.rows):
        y = <uint64_t*>row(Y, i)
        for t in range(size // 8):
            y[t] &= (<uint64_t*>mask.data)[t]
    return 0


cdef int _times_relations(Work* w, const Shifted* S, View Y, View X, int mode) except -1 nogil:
    cdef View relations = rows(S.relations, 0, S.chains)
    cdef idx i
    if not S.tables or X.rows > CUT_SPIN_TABLE_ROWS:
        return multiply_again(w, Y, X, relations, mode, S.kept)
    for i in range(X.rows):
        w.F.binary.tables_gemv(row(Y, i), row(X, i), relations, S.tables, mode)
    return poll(w, <double>X.rows * S.chains * Y.cols / 16)


cdef int shifted_apply(Work* w, const Shifted* S, View Y, View X) except -1 nogil:
    """Sets Y to X M, where M is the map that S describes."""
    cdef const Field* F = w.F
    cdef View ends
    cdef idx i, n = S.relations.cols
    Y.cols = X.cols = n
    if not S.start or S.chains == n:
        return _times_relations(w, S, Y, X, SET)
    cdef Mark start = mark(w)
    cdef idx* last
    new_unset(w, &ends, X.rows, S.chains)
    if S.ends:
        F.extract(ends, X, S.ends)
        for i in range(X.rows):
            _shift_bits(<uint64_t*>row(Y, i), <uint64_t*>row(X, i), S.ends, n)
    else:
        last = new_indices(w, S.chains)
        for i in range(S.chains):
            last[i] = S.start[i + 1] - 1
        gather(w, ends, X, last)
        for i in range(X.rows):
            copy_range(F, row(Y, i), 1, row(X, i), 0, n - 1)
        _clear_starts(w, S, Y)
    _times_relations(w, S, Y, ends, ADD)
    release(w, start)
    return 0


cdef void shifted_spin_by_tables(const Field* F, const Shifted* S, View K) noexcept nogil:
    """Completes one chain from its first row, with no scratch memory. S has tables and `ends`."""
    cdef uint64_t[(CUT_SPIN_TABLE_BYTES >> 14) + 1] bits  # a chain has 256 bytes of tables
    cdef View ends = View(<char*>bits, 1, S.chains, 0), relations = rows(S.relations, 0, S.chains)
    cdef idx t
    for t in range(1, K.rows):
        F.extract(ends, rows(K, t - 1, 1), S.ends)
        _shift_bits(<uint64_t*>row(K, t), <uint64_t*>row(K, t - 1), S.ends, K.cols)
        F.binary.tables_gemv(row(K, t), ends.data, relations, S.tables, ADD)


cdef int shifted_act(Work* w, const Shifted* S, char* y, Poly f, char* x, int mode) except -1 nogil:
    """y += x f(M) or y -= x f(M), by Horner's rule."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef View pair
    cdef idx t, n = S.relations.cols
    cdef elem c
    if not f.length or not n:
        return 0
    new_zeroed(w, &pair, 2, n)
    for t in range(f.length - 1, -1, -1):
        if t < f.length - 1:
            shifted_apply(w, S, rows(pair, t & 1, 1), rows(pair, ~t & 1, 1))
        c = get(F.bits, f.c, t)
        if c:
            F.axpy(F, row(pair, t & 1), 0, x, 0, n, c)
        poll(w, n)
    F.axpy(F, y, 0, pair.data, 0, n, F.neg(F, 1) if mode == SUB else 1)
    release(w, start)
    return 0


cdef int shifted_spin(Work* w, const Shifted* S, View K, idx count, idx length) except -1 nogil:
    """Completes `count` chains of K, one after another, whose first rows are given."""
    cdef idx t
    for t in range(1, length):
        shifted_apply(w, S, every(K, t, length, count), every(K, t - 1, length, count))
    return 0


cdef Mat _chains(Workspace space, const Shifted* S, Mat V, idx length):
    cdef idx count = V.view.rows
    cdef Mat K = new_mat(V.field, int(count) * int(length), V.view.cols)
    if length and count and V.view.cols:
        with nogil:
            copy_rows(space.work.F, every(K.view, 0, length, count), V.view)
            shifted_spin(&space.work, S, K.view, count, length)
    return K


def dense_chains(Mat M not None, Mat V not None, idx length):
    """The rows v, v M, ..., v M^(length - 1), for each row v of V in turn."""
    M.require_shape(V.view.cols, V.view.cols)
    M.require_partner(V, V.view.rows, V.view.cols)
    cdef Shifted S = dense_map(M.view)
    return _chains(Workspace(M.field), &S, V, length)


def companion_chains(Mat last not None, Mat V not None, idx length):
    """The Krylov chains of the rows of V under multiplication by x, where x^n is the row `last`."""
    last.require_shape(1, V.view.cols)
    last.require_partner(V, V.view.rows, V.view.cols)
    cdef idx[2] start = [0, V.view.cols]
    cdef Shifted S = Shifted(1, &start[0], last.view, NULL, NULL, NULL)
    return _chains(Workspace(V.field), &S, V, length)
