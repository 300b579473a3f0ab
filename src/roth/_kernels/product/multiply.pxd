from ..runtime.table cimport View, idx
from ..runtime.work cimport Work
from .packed cimport PackedFactor

# C = A B, C += A B or C -= A B. C overlaps neither operand.
cdef int multiply(Work* w, View C, View A, View B, int mode) except -1 nogil
cdef int keep_factor(Work* w, PackedFactor* kept, View B, idx height) except -1 nogil
cdef int multiply_again(
    Work* w, View C, View A, View B, int mode, PackedFactor* kept
) except -1 nogil
