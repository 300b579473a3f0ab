from ..runtime.table cimport View
from ..runtime.work cimport Product, Work

cdef int planes_product(Work* w, View C, View A, View B, int mode, Product inner) except -1 nogil
