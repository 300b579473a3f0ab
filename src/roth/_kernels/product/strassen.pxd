from ..runtime.table cimport View
from ..runtime.work cimport Product, Work

cdef int strassen_product(Work* w, View C, View A, View B, Product recurse) except -1 nogil
