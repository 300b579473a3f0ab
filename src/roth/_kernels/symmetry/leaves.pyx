"""Compares the leaves of a search for a labelling. A leaf is an order of all the vertices.

Two leaves are equivalent if the map from one order to the other is an automorphism. A digest finds
the candidates, and `keeps_all` then checks the map exactly.
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcmp, memset

from ..runtime.table cimport idx, lowest_bit
from ..sparse.storage cimport new_array
from .partitions cimport Arc, Partition, mixed


cdef void _reduced_columns(
    uint32_t* reduced, BinaryCode code, const int32_t* order, idx n
) noexcept nogil:
    """The columns of the reduced echelon form of the code, with its positions in that order."""
    cdef uint64_t[32] basis  # a column, and above it its coordinates; by the column's lowest bit
    cdef uint64_t x
    cdef idx i, rank = 0
    memset(basis, 0, sizeof(basis))
    for i in range(n):
        x = code.columns[order[i] if order else i]
        while <uint32_t>x and basis[lowest_bit(x)]:
            x ^= basis[lowest_bit(x)]
        if <uint32_t>x:
            basis[lowest_bit(x)] = x ^ <uint64_t>1 << 32 + rank
            x, rank = <uint64_t>1 << 32 + rank, rank + 1
        reduced[i] = <uint32_t>(x >> 32)


cdef uint64_t own_digest_of(Partition* P, const Subject* S, uint32_t* scratch) noexcept nogil:
    """For a partition in which every point has a cell of its own."""
    cdef uint64_t around, digest = P.trace.hash
    cdef const Arc* arc
    cdef idx i, k
    for i in range(P.graph.size if P.graph.starts else 0):
        around = P.cell[i]
        for k in range(P.graph.starts[i], P.graph.starts[i + 1]):
            arc = P.graph.arcs + k
            around += mixed((<uint64_t>arc.weight << 32) + P.cell[arc.head])
        digest += mixed(around)
        P.effort += 6 * (P.graph.starts[i + 1] - P.graph.starts[i])
    for k in range(S.code_count):
        _reduced_columns(scratch, S.codes[k], P.members, P.graph.points)
        for i in range(P.graph.points):
            digest = mixed(digest + scratch[i])
    return digest


cdef int add_form(const Subject* S, Leaf* leaf, const int32_t* members, idx n) except -1 nogil:
    """Sets the leaf's whole digest. The form is told the order of the points, and the rest."""
    cdef idx* order
    cdef idx i
    leaf.digest = leaf.own_digest
    if S.form:
        with gil:
            array = new_array(n, &order)
            for i in range(n):
                order[i] = members[i]
            leaf.digest += <uint64_t>(<object>S.form)(array, leaf.own_digest)
    return 0


cdef bint _keeps_arcs(Partition* P, idx vertex, const int32_t* images) noexcept nogil:
    """Whether the arcs at a vertex go to those at its image."""
    cdef const idx* starts = P.graph.starts
    cdef const Arc* arcs = P.graph.arcs
    cdef idx k, image = images[vertex]
    cdef uint64_t left = 0
    for k in range(starts[vertex], starts[vertex + 1]):
        P.keys[images[arcs[k].head]] += arcs[k].weight
    for k in range(starts[image], starts[image + 1]):
        P.keys[arcs[k].head] -= arcs[k].weight
        P.effort += 12
    for k in range(starts[vertex], starts[vertex + 1]):
        left, P.keys[images[arcs[k].head]] = left | P.keys[images[arcs[k].head]], 0
    for k in range(starts[image], starts[image + 1]):
        left, P.keys[arcs[k].head] = left | P.keys[arcs[k].head], 0
    return not left


cdef bint keeps_all(
    Partition* P, const Subject* S, const int32_t* images, uint32_t* scratch
) noexcept nogil:
    """Whether a permutation of the vertices keeps the graph and the binary codes."""
    cdef idx i, n = P.graph.points
    P.effort += 4 * P.graph.size
    for i in range(P.graph.size if P.graph.starts else 0):
        if images[i] != i and not _keeps_arcs(P, i, images):
            return False
    for i in range(S.code_count):
        _reduced_columns(scratch, S.codes[i], NULL, n)
        _reduced_columns(scratch + n, S.codes[i], images, n)
        if memcmp(scratch, scratch + n, 4 * n):
            return False
    return True


cdef bint guess_images(
    const Partition* P, const int32_t* other, int32_t* images, int32_t* sources
) noexcept nogil:
    """Guesses a map onto this partition from one with the same cells, which the leaf `other` has.

    A vertex with a cell of its own goes to the one in its place, and a vertex that is in the same
    cell of both stays. Any other ends a chain of images, and closes that into a cycle. This finds
    an automorphism that moves little without going down to a leaf, as saucy does. Returns False if
    some vertex does not land in its cell.
    """
    cdef idx i, vertex, start, cell, size = P.graph.size
    memset(sources, -1, 4 * size)
    for i in range(size):
        cell, vertex = P.cell[P.members[i]], other[i]
        images[vertex] = -1
        if P.end[cell] == cell + 1 or P.cell[vertex] == cell:
            images[vertex] = P.members[i] if P.end[cell] == cell + 1 else <int32_t>vertex
            sources[images[vertex]] = <int32_t>vertex
    for i in range(size):
        if images[other[i]] < 0:
            start = other[i]
            while sources[start] >= 0:
                start = sources[start]
            if P.cell[start] != P.cell[P.members[i]]:
                return False
            images[other[i]] = <int32_t>start
    return True
