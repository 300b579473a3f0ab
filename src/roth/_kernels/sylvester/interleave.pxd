from ..runtime.table cimport View, idx
from ..runtime.work cimport Work

cdef int to_lanes(Work* w, char* lanes, View M, idx left, idx d, idx across) except -1 nogil
cdef int from_lanes(Work* w, View M, idx left, char* lanes, idx d, idx across) except -1 nogil
