from .table cimport Field


cdef class Arithmetic:
    cdef Field table
    cdef list tables  # all that the table points into
    cdef Arithmetic prime
    cdef readonly str isa
    cdef readonly object characteristic, modulus, order

    cdef int _build_logarithms(self, list modulus) except -1
    cdef int _lay_out_extension(self) except -1
    cdef int _spread_logarithms(self) except -1
    cdef int _build_byte_tables(self) except -1
    cdef int adopt(self, object matrix) except -1
