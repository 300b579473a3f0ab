from libc.stdint cimport uint64_t

from ..poly.shifted cimport Shifted
from ..runtime.table cimport View, idx
from ..runtime.work cimport Work

cdef int spin_block(
    Work* w, Shifted* S, View* K, View M, idx block, uint64_t* seed
) except -1 nogil
