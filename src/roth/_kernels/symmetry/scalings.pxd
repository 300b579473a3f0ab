from ..runtime.table cimport Field, idx


cdef int invert_entries(const Field* F, char* y, const char* x, idx n, char* spare) except -1 nogil
