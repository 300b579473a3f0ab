from libc.stdint cimport int32_t, uint32_t, uint64_t

from ..runtime.table cimport idx
from ..runtime.work cimport Work
from .leaves cimport Leaf, Subject
from .partitions cimport Graph, Partition, Trace


cdef struct Pile:
    int32_t* items
    idx size, room


cdef struct Node:
    Trace trace
    idx split_count, cell
    int32_t first_child
    idx children, next_child, end  # places in the pile; next_child < 0 before they are listed
    idx generators_seen


cdef struct Tree:
    Partition partition
    Subject subject
    bint wants_labelling  # and not only the group
    double budget
    Node* nodes
    int32_t* path
    int32_t* depth_of  # for each point on the path
    idx level  # the deepest node of the first path that is not finished
    Pile children
    Pile generators  # each as its size, whether it joined two orbits, and pairs of point and image
    idx generator_count
    int32_t* orbits  # a forest over the points, under all the generators
    int32_t* local_orbits
    int32_t* orbit_sizes  # along the first path
    Leaf* leaves  # The first of them is the first one met.
    idx leaf_count, most_leaves, best, replaced
    int32_t* images
    int32_t* spare
    uint32_t* scratch
    uint32_t* table
    const int32_t* order  # the answer


cdef int label_tree(Work* w, Tree* T, Graph graph, const uint64_t* colours) except -1 nogil
