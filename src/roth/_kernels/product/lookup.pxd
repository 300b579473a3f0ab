from ..runtime.table cimport View
from ..runtime.work cimport Work

cdef int lookup_product(Work* w, View C, View A, View B, int mode) except -1 nogil
