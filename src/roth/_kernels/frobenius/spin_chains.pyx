"""Spins random vectors, each modulo the chains before it, into a triangular shifted form.

The relation of a chain involves only that chain and earlier ones. To work by products, vectors are
spun ahead on a guess of the lengths: a long chain in growing pieces, short ones side by side.
"""

from libc.stdint cimport uint64_t

from ..echelon.basis cimport (
    Echelon, coordinates_of, echelon_extend, echelon_init, echelon_insert, echelon_load,
)
from ..poly.shifted cimport (
    Shifted, chain_length, shifted_apply, shifted_spin, shifted_spin_by_tables,
)
from ..runtime.cutoffs cimport CUT_FIRST_PIECE, CUT_WORD_COLUMNS, cut_chain_rows
from ..runtime.pool cimport finish_aside, start_aside
from ..runtime.table cimport Field, View, every, idx, rows
from ..runtime.views cimport copy_rows, fill_random, zero_rows
from ..runtime.work cimport Mark, Work, mark, new_zeroed, release, take

cdef struct ChainSpin:
    Echelon echelon
    const Shifted* M
    Shifted* T
    View K
    uint64_t* seed
    const Field* F
    View ahead  # the last row of a piece of K, and the next piece


cdef inline idx _leading(const char* independent, idx count) noexcept nogil:
    cdef idx length = 0
    while length < count and independent[length]:
        length += 1
    return length


cdef void _close(Work* w, ChainSpin* s, idx end, View dependent) noexcept nogil:
    """Ends a chain before position `end`, unless it is empty."""
    cdef Shifted* T = s.T
    if end > T.start[T.chains]:
        copy_rows(w.F, rows(T.relations, T.chains, 1), coordinates_of(w.F, &s.echelon, dependent))
        T.chains += 1
        T.start[T.chains] = end


cdef inline idx _piece_rows(idx left, idx piece) noexcept nogil:
    return left if left < piece + piece // 2 else piece


cdef void _spin_ahead(void* context, idx task, int worker) noexcept nogil:
    cdef ChainSpin* s = <ChainSpin*>context
    shifted_spin_by_tables(s.F, s.M, s.ahead)


cdef int _spin_one(Work* w, ChainSpin* s, idx piece) except -1 nogil:
    """Spins one random vector into a whole chain, in growing pieces.

    Where the steps are too short to share, another thread spins the next piece meanwhile.
    """
    cdef Mark start = mark(w)
    cdef idx at, count, length, n = s.K.cols, first = s.echelon.rank
    cdef bint is_spun = False
    cdef View X
    cdef char* independent
    zero_rows(w.F, rows(s.K, first, 1))
    fill_random(w.F, rows(s.K, first, 1), s.seed)
    while True:
        at = s.echelon.rank
        count = _piece_rows(n + 1 - at, piece)
        if not is_spun:
            if at > first:
                shifted_apply(w, s.M, rows(s.K, at, 1), rows(s.K, at - 1, 1))
            shifted_spin(w, s.M, rows(s.K, at, count), 1, count)
        piece = min(2 * piece, cut_chain_rows(n))
        s.ahead = rows(s.K, at + count - 1, 1 + _piece_rows(n + 1 - at - count, piece))
        independent = take(w, count)
        echelon_load(w, &s.echelon, &X, rows(s.K, at, count))
        is_spun = s.M.tables != NULL and s.M.ends != NULL and count >= CUT_FIRST_PIECE and (
            start_aside(w, _spin_ahead, s)
        )
        try:
            echelon_insert(w, &s.echelon, X, independent)
        finally:
            finish_aside(w)
        length = _leading(independent, count)
        if length < count:
            _close(w, s, at + length, rows(X, length, 1))
        release(w, start)
        if length < count:
            return 0


cdef int _spin_group(Work* w, ChainSpin* s, idx count, idx size) except -1 nogil:
    """Spins `count` vectors for `size` steps. False if a chain was longer than that."""
    cdef Mark start = mark(w)
    cdef idx c, length, first = s.echelon.rank, panels = s.echelon.panels, end = first
    cdef char* independent = take(w, count * size)
    cdef View V, X
    new_zeroed(w, &V, count * size, s.K.cols)
    fill_random(w.F, every(V, 0, size, count), s.seed)
    shifted_spin(w, s.M, V, count, size)
    echelon_load(w, &s.echelon, &X, V)
    echelon_insert(w, &s.echelon, X, independent)
    for c in range(count):
        length = _leading(independent + c * size, size)
        if length == size:  # what follows was reduced by an unfinished chain: forget it
            release(w, start)
            s.echelon.rank, s.echelon.panels = first, panels
            echelon_extend(w, &s.echelon, rows(s.K, first, end - first), NULL)
            return False
        copy_rows(w.F, rows(s.K, end, length), rows(V, c * size, length))
        end += length
        _close(w, s, end, rows(X, c * size + length, 1))
    release(w, start)
    return True


cdef int spin_chains(
    Work* w, Shifted* T, View K, const Shifted* M, uint64_t* seed
) except -1 nogil:
    """Spins M into the triangular form T. Its basis goes into the first n rows of K.

    K has n + 1 rows, which are zero on entry.
    """
    cdef Mark start = mark(w)
    cdef idx last, before, guess = CUT_FIRST_PIECE, count = 1, n = K.cols
    cdef ChainSpin s
    if w.F.spin_words and 0 < n <= CUT_WORD_COLUMNS:
        T.chains = w.F.spin_words(T.start, T.relations, K, M.relations, seed)
        return 0
    s.M, s.T, s.K, s.seed, s.F = M, T, K, seed, w.F
    echelon_init(w, &s.echelon, n, n, True)
    while s.echelon.rank < n:
        count = min(count, (n - s.echelon.rank) // guess, cut_chain_rows(n) // (guess + 1))
        if count <= 1:
            _spin_one(w, &s, min(guess + 1, <idx>CUT_FIRST_PIECE))
            count = 2 if T.chains > 1 else 1
        else:
            count = 2 * count if _spin_group(w, &s, count, guess + 1) else 1
        if T.chains:  # lengths fall, but for a little noise over small fields
            last = chain_length(T, T.chains - 1)
            before = chain_length(T, T.chains - 2) if T.chains > 1 else last
            guess = last if last == before else last + 2
    release(w, start)
    return 0
