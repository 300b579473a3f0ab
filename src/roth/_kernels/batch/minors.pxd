from ..runtime.table cimport View
from ..runtime.work cimport Work

cdef int has_no_zero_minor(Work* w, View A) except -1 nogil
