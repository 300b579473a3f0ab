from libc.stdint cimport uint32_t, uint64_t

from ..runtime.table cimport Field, View, idx
from ..runtime.work cimport Work


cdef extern from "codes/bit_planes.h" nogil:
    enum:
        PROBE_BATCH "ROTH_PROBE_BATCH"
        TABLE_SLACK "ROTH_TABLE_SLACK"

    ctypedef struct PlaneLayout:
        idx words
        int planes, digit_planes
        uint64_t p

    ctypedef struct PlaneTable:
        uint64_t* data
        idx count, stride

    ctypedef struct Buckets:
        PlaneTable table
        idx words
        uint32_t* starts
        idx bands, first, length
        const uint32_t* changes
        idx change_count

    ctypedef struct Probes:
        const uint64_t* head
        const uint64_t* tails
        idx count, bands, limit
        uint64_t* scratch
        int (*report)(Probes*, const uint64_t*, idx, idx) noexcept nogil
        void* context
        idx scanned

    void planes_add "roth_planes_add" (
        const PlaneLayout* L, uint64_t* z, const uint64_t* x, const uint64_t* y
    )
    idx planes_distance "roth_planes_distance" (
        const PlaneLayout* L, const uint64_t* x, const uint64_t* y
    )
    uint32_t planes_key "roth_planes_key" (int planes, const uint64_t* x, idx first, idx length)


cdef int lay_out(const Field* F, PlaneLayout* L, idx n) except -1 nogil
cdef uint64_t* new_vectors(Work* w, const PlaneLayout* L, idx count) except NULL nogil
cdef uint64_t* prime_basis(
    Work* w, const PlaneLayout* L, View A, idx first, idx n
) except NULL nogil
cdef void fill_span(
    const PlaneLayout* L, uint64_t* span, const uint64_t* basis, idx dimension
) noexcept nogil
cdef int new_table(Work* w, PlaneTable* table, idx count, idx size) except -1 nogil


cdef inline idx vector_size(const PlaneLayout* L) noexcept nogil:
    return L.words * L.planes
