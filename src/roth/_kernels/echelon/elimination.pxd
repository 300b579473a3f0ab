from ..runtime.table cimport View, idx
from ..runtime.work cimport Work

cdef idx rank_of(Work* w, View A) except -1 nogil
cdef int determinant_of(Work* w, char* result, View A) except -1 nogil
cdef int solve_rows(Work* w, View X, View A, View* B) except -1 nogil
cdef int reduced_rows(Work* w, View* R, View A) except -1 nogil
