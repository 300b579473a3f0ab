from .table cimport Field


cdef class Arithmetic:
    cdef Field table
    cdef object _tables
    cdef Arithmetic _prime
    cdef readonly str isa

    cdef int _build_logarithms(self, list modulus) except -1
    cdef int _build_byte_tables(self) except -1
    cdef int adopt(self, object matrix) except -1
