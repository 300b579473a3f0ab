"""Block Krylov: turns a dense map into a shifted one, by products.

A block of random vectors is spun side by side. A chain ends at its first dependent vector, whose
coordinates are its relation. When all have ended short of the whole space, a new block starts.
"""

from libc.stdint cimport uint64_t

from ..echelon.basis cimport Echelon, coordinates_of, echelon_init, echelon_insert, echelon_load
from ..poly.shifted cimport Shifted
from ..product.multiply cimport keep_factor, multiply_again
from ..product.packed cimport PackedFactor
from ..runtime.cutoffs cimport cut_block_rows
from ..runtime.table cimport SET, Field, View, idx, rows
from ..runtime.views cimport copy_rows, fill_random, fill_zero, gather, permute_rows, zero_rows
from ..runtime.work cimport Mark, Work, mark, new_indices, new_unset, release, take


cdef struct BlockSpin:
    Echelon echelon
    View M
    PackedFactor packed  # M again
    View* K  # NULL, or the independent vectors in the order in which they were found
    Shifted* S  # `start` holds the lengths until the end
    idx* owner  # the chain of each independent vector
    View heads  # the next vector of each chain that is still growing
    idx* chain  # and that chain's number, or -1 before it has a vector


cdef int _advance(Work* w, BlockSpin* s, idx steps) except -1 nogil:
    """Takes `steps` more vectors from each growing chain."""
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx t, c, i, live = s.heads.rows, rank = s.echelon.rank
    cdef char* independent = take(w, steps * live)
    cdef char* ended = take(w, live)
    cdef View V, X
    new_unset(w, &V, steps * live, s.M.cols)
    fill_zero(w, V)
    copy_rows(F, V, s.heads)
    for t in range(1, steps):
        multiply_again(
            w, rows(V, t * live, live), rows(V, (t - 1) * live, live), s.M, SET, &s.packed
        )
    echelon_load(w, &s.echelon, &X, V)
    echelon_insert(w, &s.echelon, X, independent)
    for c in range(live):
        ended[c] = False
    for i in range(steps * live):
        c = i % live
        if independent[i]:
            if s.chain[c] < 0:
                s.chain[c] = s.S.chains
                s.S.chains += 1
                s.S.start[s.S.chains] = 0
            s.S.start[s.chain[c] + 1] += 1
            s.owner[rank] = s.chain[c]
            if s.K:
                copy_rows(F, rows(s.K[0], rank, 1), rows(V, i, 1))
            rank += 1
        elif not ended[c]:
            ended[c] = True
            if s.chain[c] >= 0:
                copy_rows(
                    F, rows(s.S.relations, s.chain[c], 1),
                    coordinates_of(F, &s.echelon, rows(X, i, 1)),
                )
    s.heads.rows = 0
    for c in range(live):
        if not ended[c]:
            copy_rows(F, rows(X, s.heads.rows, 1), rows(V, (steps - 1) * live + c, 1))
            s.chain[s.heads.rows] = s.chain[c]
            s.heads.rows += 1
    multiply_again(w, s.heads, View(X.data, s.heads.rows, V.cols, X.stride), s.M, SET, &s.packed)
    release(w, start)
    return 0


cdef int _order_by_chain(Work* w, BlockSpin* s) except -1 nogil:
    cdef Shifted* S = s.S
    cdef idx i, n = s.M.cols
    cdef idx* source = new_indices(w, n)
    cdef idx* filled = new_indices(w, S.chains)
    cdef View old
    for i in range(S.chains):
        filled[i] = S.start[i]
        S.start[i + 1] += S.start[i]
    for i in range(n):
        source[filled[s.owner[i]]] = i
        filled[s.owner[i]] += 1
    new_unset(w, &old, S.chains, n)
    copy_rows(w.F, old, rows(S.relations, 0, S.chains))
    gather(w, S.relations, old, source)
    if s.K:
        permute_rows(w, s.K[0], source)
    return 0


cdef int spin_block(
    Work* w, Shifted* S, View* K, View M, idx block, uint64_t* seed
) except -1 nogil:
    """Spins the dense M into the shifted form S. K, unless NULL, gets its basis: K M = S K."""
    cdef Mark start = mark(w)
    cdef idx c, age, steps, left, n = M.cols, most_rows = cut_block_rows(n)
    cdef BlockSpin s
    s.M, s.K, s.S = M, K, S
    keep_factor(w, &s.packed, M, block)
    echelon_init(w, &s.echelon, n, n, True)
    s.owner, s.chain = new_indices(w, n), new_indices(w, block)
    new_unset(w, &s.heads, block, n)
    while s.echelon.rank < n:
        s.heads.rows = min(block, n - s.echelon.rank)
        zero_rows(w.F, s.heads)
        fill_random(w.F, s.heads, seed)
        for c in range(s.heads.rows):
            s.chain[c] = -1
        age = 0
        while s.heads.rows:
            # Vectors past the end of a chain are wasted: at most half as many as were of use.
            left = n - s.echelon.rank
            steps = max(age // 2, <idx>(1 if age else 2))
            steps = max(<idx>1, min(steps, left // s.heads.rows + 1, most_rows // s.heads.rows))
            _advance(w, &s, steps)
            age += steps
    _order_by_chain(w, &s)
    release(w, start)
    return 0
