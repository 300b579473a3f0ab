from ..runtime.table cimport Engine, View, idx
from ..runtime.work cimport Work


cdef struct PackedFactor:
    # A right factor that stays packed from one product to the next.
    const Engine* engine  # or NULL, if `strips` has the factors of split.pyx
    char* strips  # or NULL
    bint is_packed


cdef int keep_packed(Work* w, PackedFactor* kept, View B, idx height) except -1 nogil
cdef int packed_product(
    Work* w, View C, View A, View B, int mode, PackedFactor* kept
) except -1 nogil
