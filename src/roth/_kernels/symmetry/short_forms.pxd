from ..runtime.table cimport View, idx
from ..runtime.work cimport Work

cdef enum:
    MOST_SHORT_RANK = 16


cdef int short_form_of(Work* w, View* form, View G) except -1 nogil
