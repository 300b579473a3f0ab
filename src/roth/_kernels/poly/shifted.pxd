from libc.stdint cimport uint64_t

from ..product.packed cimport PackedFactor
from ..runtime.table cimport Field, View, idx
from ..runtime.work cimport Work
from .arithmetic cimport Poly


cdef struct Shifted:
    # The map v -> v M in a basis of chains. Chain i fills the positions from start[i] to
    # start[i + 1], each basis vector goes to the next, and the last one to row i of `relations`.
    # A dense M is the case of n chains of length 1, and has start = NULL.
    idx chains
    idx* start
    View relations
    uint64_t* ends  # NULL, or over GF(2) a bit for the last position of each chain
    char* tables  # NULL, or over GF(2) the sums of every four relations
    PackedFactor* kept  # NULL, or the relations as `keep_factor` prepares them


cdef int shifted_new(Work* w, Shifted* S, idx n) except -1 nogil
cdef int shifted_settle(Work* w, Shifted* S) except -1 nogil
cdef int shifted_apply(Work* w, const Shifted* S, View Y, View X) except -1 nogil
cdef void shifted_spin_by_tables(const Field* F, const Shifted* S, View K) noexcept nogil
cdef int shifted_act(Work* w, const Shifted* S, char* y, Poly f, char* x, int mode) except -1 nogil
cdef int shifted_spin(Work* w, const Shifted* S, View K, idx count, idx length) except -1 nogil


cdef inline Shifted dense_map(View M) noexcept nogil:
    return Shifted(M.rows, NULL, M, NULL, NULL, NULL)


cdef inline idx chain_length(const Shifted* S, idx i) noexcept nogil:
    return S.start[i + 1] - S.start[i]


cdef inline Shifted leading_chains(const Shifted* S, idx count) noexcept nogil:
    """The restriction of a triangular form to its first chains."""
    cdef View relations = View(S.relations.data, count, S.start[count], S.relations.stride)
    return Shifted(count, S.start, relations, NULL, NULL, NULL)
