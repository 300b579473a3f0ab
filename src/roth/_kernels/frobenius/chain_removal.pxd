from ..poly.shifted cimport Shifted
from ..runtime.table cimport View
from ..runtime.work cimport Work

cdef int remove_couplings(
    Work* w, Shifted* R, View* generators, const Shifted* T
) except -1 nogil
