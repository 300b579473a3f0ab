from ..runtime.mat cimport Mat
from ..runtime.table cimport Field, elem, get, idx


cdef class Ragged:
    cdef readonly Mat pool
    cdef readonly object table
    cdef const Field* F
    cdef char* data
    cdef idx rows, cols
    cdef idx* start
    cdef idx* length

    cdef int trim(self) except -1


cdef Ragged new_ragged(Mat like, lengths)
cdef idx trimmed_length(const Field* F, const char* x, idx first, idx length) noexcept nogil
cdef idx* numbers_of(array, tuple shape) except NULL


cdef inline elem coefficient(Ragged A, idx entry, idx k) noexcept nogil:
    return get(A.F.bits, A.data, A.start[entry] + k)
