from cpython.buffer cimport Py_buffer

from ..runtime.table cimport View, elem, idx, put
from ..runtime.work cimport Work


cdef struct Members:
    char* data
    idx rows, cols
    int size
    bint is_signed
    const idx* index  # the member for each problem; NULL when they correspond one to one


cdef class Stack:
    cdef Members members
    cdef Py_buffer _values, _index
    cdef readonly idx problems


cdef int read_flat(
    Work* w, char* flat, const Members* stack, idx problem, idx members=*
) except -1 nogil
cdef int read_member(Work* w, View* A, const Members* stack, idx problem) except -1 nogil
cdef void write_member(Work* w, const Members* stack, idx problem, View A) noexcept nogil
cdef void write_flat(
    Work* w, const Members* stack, idx problem, const char* flat, idx count
) noexcept nogil
cdef void clear_members(const Members* stack, idx first, idx count) noexcept nogil


cdef inline idx member_of(const Members* stack, idx problem) noexcept nogil:
    return stack.index[problem] if stack.index else problem


cdef inline char* address_of(const Members* stack, idx problem) noexcept nogil:
    return stack.data + member_of(stack, problem) * stack.rows * stack.cols * stack.size


cdef inline void write_number(const Members* stack, idx problem, idx j, elem value) noexcept nogil:
    put(8 * stack.size, address_of(stack, problem), j, value)
