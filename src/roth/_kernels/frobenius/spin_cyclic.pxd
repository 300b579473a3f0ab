from libc.stdint cimport uint64_t

from ..poly.shifted cimport Shifted
from ..runtime.table cimport View
from ..runtime.work cimport Work

cdef int spin_cyclic(
    Work* w, Shifted* T, View K, const Shifted* M, uint64_t* seed
) except -1 nogil
