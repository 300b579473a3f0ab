cdef void* checked_data(array, str dtype, tuple shape) except NULL
