from ..runtime.table cimport View, idx
from ..runtime.work cimport Work

cdef idx distance_of(Work* w, View G, idx at_least, idx dimension) except -2 nogil
