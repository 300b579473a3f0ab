from libc.stdint cimport int32_t, uint32_t, uint64_t

from ..runtime.table cimport idx
from ..runtime.work cimport Work
from .partitions cimport Partition

cdef enum:
    MOST_BINARY_CODES = 8
    MOST_BINARY_RANK = 24


cdef struct BinaryCode:
    const uint32_t* columns  # of a generator matrix, one for each point
    idx rank


cdef struct Subject:
    # What is labelled, beside the graph. The two functions are of Python, or NULL.
    BinaryCode[MOST_BINARY_CODES] codes
    idx code_count
    void* refine
    void* form


cdef struct Leaf:
    uint64_t own_digest  # of the trace, the graph and the binary codes
    uint64_t digest  # of those and the form
    int32_t* members
    int32_t* path  # the vertices that were singled out
    idx depth


cdef uint64_t own_digest_of(Partition* P, const Subject* S, uint32_t* scratch) noexcept nogil
cdef int add_form(const Subject* S, Leaf* leaf, const int32_t* members, idx n) except -1 nogil
cdef bint keeps_all(
    Partition* P, const Subject* S, const int32_t* images, uint32_t* scratch
) noexcept nogil
cdef bint guess_images(
    const Partition* P, const int32_t* other, int32_t* images, int32_t* sources
) noexcept nogil
