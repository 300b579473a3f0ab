from libc.stdint cimport int32_t, uint32_t, uint64_t

from ..runtime.table cimport idx
from ..runtime.work cimport Work


cdef struct Arc:
    int32_t head
    uint32_t weight  # a hash of the edge's kind and direction; never 0


cdef struct Graph:
    idx size, points  # The points are the first vertices.
    const idx* starts  # of each vertex's arcs; NULL if there are no edges
    const Arc* arcs


cdef struct Keyed:
    uint64_t key
    int32_t vertex


cdef struct Trace:
    # The record of the splits on the way to a node, compared with those of two leaves.
    uint64_t hash
    idx size
    bint is_like_first
    int against_best  # the sign of the first difference


cdef struct Partition:
    Graph graph
    int32_t* members  # the vertices, cell by cell. A cell goes by the place where it starts.
    int32_t* place  # of each vertex
    int32_t* cell  # of each vertex
    int32_t* end  # of each cell
    idx point_cells
    int32_t* splits  # the cells in the order of their making, so that it can be undone
    idx split_count
    int32_t* queue  # a ring of the cells whose neighbours are still to be counted
    idx queue_first, queue_size
    char* is_queued
    uint64_t* keys  # for each vertex; all 0 between two steps
    uint64_t* point_keys
    int32_t* touched
    int32_t* touched_in  # for each cell
    Keyed* sorted_vertices
    Keyed* sorted_cells
    Trace trace
    uint64_t* hashes  # those of the trace, and those of the first and the best leaf
    uint64_t* first_hashes
    uint64_t* best_hashes
    idx first_size, best_size  # 0 until there is a leaf
    double effort


cdef void sort_keyed(Keyed* items, idx count) noexcept nogil
cdef int new_partition(Work* w, Partition* P, Graph graph, const uint64_t* colours) except -1 nogil
cdef void record(Partition* P, uint64_t value) noexcept nogil
cdef void single_out(Partition* P, idx vertex) noexcept nogil
cdef bint split_points(Partition* P) noexcept nogil
cdef int make_equitable(Work* w, Partition* P) except -1 nogil
cdef bint count_pairs(Partition* P) noexcept nogil
cdef void undo_splits(Partition* P, idx count) noexcept nogil


cdef inline uint64_t mixed(uint64_t x) noexcept nogil:
    x = (x ^ x >> 31) * 0x9E3779B97F4A7C15ULL + 1
    x = (x ^ x >> 29) * 0xBF58476D1CE4E5B9ULL
    return x ^ x >> 32


cdef inline bint is_hopeless(const Partition* P) noexcept nogil:
    """Whether no leaf below this node can be like the first, or as good as the best."""
    return not P.trace.is_like_first and P.trace.against_best < 0
