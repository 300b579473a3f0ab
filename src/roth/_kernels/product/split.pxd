from ..runtime.table cimport View
from ..runtime.work cimport Product, Work
from .packed cimport PackedFactor


cdef int keep_planes(Work* w, PackedFactor* kept, View B) except -1 nogil
cdef int planes_product(
    Work* w, View C, View A, View B, int mode, Product inner, PackedFactor* kept
) except -1 nogil


cdef inline bint holds_planes(const PackedFactor* kept) noexcept nogil:
    return kept != NULL and kept.strips != NULL and kept.engine == NULL
