from libc.stdint cimport uint64_t

from ..codes.bit_planes cimport PlaneTable
from ..runtime.table cimport Field, View, idx, next_random
from ..runtime.work cimport Work

cdef enum:
    LABEL_BITS = 16
    LABEL_SHIFT = 48


cdef struct SlicedTableau:
    const Field* F
    PlaneTable rows
    idx columns, words
    idx* owners  # the information position of each row
    idx* pivots  # the position that each column stands for, or -1
    uint64_t* source  # three rows of scratch
    uint64_t* kept
    uint64_t* unused
    uint64_t* values  # a number for each row, and one for each column
    uint64_t* sums
    uint64_t random


cdef int new_tableau(Work* w, SlicedTableau* T, idx rows, idx columns) except -1
cdef void from_checks(
    SlicedTableau* T, const uint64_t* columns, const uint64_t* labels, idx first, idx count
) noexcept nogil
cdef bint from_generators(SlicedTableau* T, View G) noexcept nogil
cdef void sample_words(SlicedTableau* T, uint64_t* words, bint is_basis) noexcept nogil
cdef void add_labels(SlicedTableau* T, const uint64_t* labels) noexcept nogil
cdef idx descend(SlicedTableau* T, idx needed, idx* steps) noexcept nogil
cdef idx wander(SlicedTableau* T) noexcept nogil


cdef inline idx random_below(uint64_t* state, idx count) noexcept nogil:
    return <idx>((next_random(state) >> 32) * <uint64_t>count >> 32)


cdef inline double pass_cost(const SlicedTableau* T) noexcept nogil:
    """The cycles of one pivot."""
    return 40 + 0.4 * T.rows.count * T.words
