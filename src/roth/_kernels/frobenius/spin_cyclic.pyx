"""A short cut for a cyclic map, after Wiedemann: one chain, and no elimination.

One coordinate of a chain is a recurrent sequence, and 2n terms give its minimal polynomial. If that
has degree n, it is the characteristic polynomial, and the chain is a basis: nothing is left to
chance. Over a field of q elements a random matrix passes with probability about 1 - 2/q.
"""

from libc.stdint cimport uint64_t

from ..poly.arithmetic cimport Poly, poly_new, poly_recurrence
from ..poly.shifted cimport Shifted, shifted_apply
from ..product.multiply cimport keep_factor
from ..product.packed cimport PackedFactor
from ..runtime.table cimport Field, View, get, idx, put, row, rows, word_bytes
from ..runtime.views cimport copy_rows, fill_random, zero_rows
from ..runtime.work cimport Mark, Work, mark, new_zeroed, release, take


cdef int spin_cyclic(
    Work* w, Shifted* T, View K, const Shifted* M, uint64_t* seed
) except -1 nogil:
    """Tries one random chain as a basis K, in which M is the companion matrix T.

    Returns False if that is not proved, and spin_chains must then do the work.
    """
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx i, n = K.cols
    cdef char* terms = take(w, word_bytes(F, 2 * n))
    cdef View pair
    cdef Poly f
    cdef PackedFactor relations
    cdef Shifted step = M[0]
    if F.split:
        keep_factor(w, &relations, rows(M.relations, 0, M.chains), 1)
        step.kept = &relations
    new_zeroed(w, &pair, 2, n)
    fill_random(F, rows(pair, 0, 1), seed)
    for i in range(2 * n):
        put(F.bits, terms, 2 * n - 1 - i, get(F.bits, row(pair, i & 1), n - 1))
        if i < n:
            copy_rows(F, rows(K, i, 1), rows(pair, i & 1, 1))
        shifted_apply(w, &step, rows(pair, ~i & 1, 1), rows(pair, i & 1, 1))
    poly_new(w, &f, 2 * n)
    poly_recurrence(w, &f, terms, 2 * n)
    if f.length == n + 1:
        T.chains, T.start[1] = 1, n
        zero_rows(F, rows(T.relations, 0, 1))
        F.axpy(F, T.relations.data, 0, f.c, 0, n, F.neg(F, 1))
    release(w, start)
    return f.length == n + 1
