from ..runtime.table cimport View
from ..runtime.work cimport Work

# C = A B, C += A B or C -= A B. C overlaps neither operand.
cdef int multiply(Work* w, View C, View A, View B, int mode) except -1 nogil
