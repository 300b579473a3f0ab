from ..runtime.table cimport Field, View, elem, idx
from ..runtime.work cimport Work

cdef bint divides(const Field* F, elem a, elem b) except -1 nogil
cdef int bezout(Work* w, View* T, elem a, elem b) except -1 nogil
cdef int mix_rows(Work* w, View A, idx i, idx j, View T) except -1 nogil
cdef int mix_columns(Work* w, View A, idx i, idx j, View T) except -1 nogil
