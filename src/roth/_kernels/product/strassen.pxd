from ..runtime.table cimport View
from ..runtime.work cimport Work

ctypedef int (*Product)(Work*, View, View, View, int) except -1 nogil

cdef int strassen_product(Work* w, View C, View A, View B, Product recurse) except -1 nogil
