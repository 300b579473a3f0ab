"""Reads and writes the members of an array of matrices, without the GIL."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memset

from ..runtime.mat cimport load_row
from ..runtime.table cimport View, idx, row, word_bytes
from ..runtime.views cimport copy_range
from ..runtime.work cimport Mark, Work, mark, new_zeroed, release, take


class OutsideField(ValueError):
    """An entry is no element of the field."""


cdef class Stack:
    """A contiguous array of native integers, of shape (members, rows, columns)."""

    def __cinit__(self, values, index=None, bint writable=False):
        cdef idx i
        PyObject_GetBuffer(
            values, &self._values, PyBUF_C_CONTIGUOUS | (PyBUF_WRITABLE if writable else 0)
        )
        if values.ndim != 3 or values.dtype.kind not in "iub":
            raise ValueError("expected three axes of integers")
        self.members = Members(
            <char*>self._values.buf, values.shape[1], values.shape[2], values.itemsize,
            values.dtype.kind == "i", NULL,
        )
        self.problems = len(values if index is None else index)
        if index is not None:
            PyObject_GetBuffer(index, &self._index, PyBUF_C_CONTIGUOUS)
            if self._index.len != self.problems * <idx>sizeof(idx):
                raise ValueError("expected an index of pointer-sized integers")
            self.members.index = <const idx*>self._index.buf
            for i in range(self.problems):
                if not 0 <= self.members.index[i] < self._values.shape[0]:
                    raise IndexError("the index is outside the stack")

    def __dealloc__(self):
        PyBuffer_Release(&self._values)
        PyBuffer_Release(&self._index)

    @property
    def shape(self):
        return self.members.rows, self.members.cols


cdef int read_flat(
    Work* w, char* flat, const Members* stack, idx problem, idx members=1
) except -1 nogil:
    """Packs the rows of a member end to end, into `flat`.

    In a stack with no index, several members may be read at once.
    """
    cdef idx count = members * stack.rows * stack.cols
    if not load_row(w.F, flat, address_of(stack, problem), count, stack.size, stack.is_signed):
        with gil:
            raise OutsideField
    return 0


cdef int read_member(Work* w, View* A, const Members* stack, idx problem) except -1 nogil:
    """Reads the member of this problem into a new matrix A, in scratch memory."""
    new_zeroed(w, A, stack.rows, stack.cols)
    cdef Mark start = mark(w)
    cdef char* flat = take(w, word_bytes(w.F, stack.rows * stack.cols))
    cdef idx i
    read_flat(w, flat, stack, problem)
    for i in range(stack.rows):
        copy_range(w.F, row(A[0], i), 0, flat, i * stack.cols, stack.cols)
    release(w, start)
    return 0


cdef void write_member(Work* w, const Members* stack, idx problem, View A) noexcept nogil:
    """Writes A as the member of this problem. A single row may be shorter than the member's."""
    cdef idx i
    for i in range(A.rows):
        w.F.store(
            w.F, address_of(stack, problem) + i * stack.cols * stack.size, row(A, i), A.cols,
            stack.size,
        )


cdef void write_flat(
    Work* w, const Members* stack, idx problem, const char* flat, idx count
) noexcept nogil:
    """Writes `count` packed entries into the stack, from the start of this problem's member on."""
    w.F.store(w.F, address_of(stack, problem), flat, count, stack.size)


cdef void clear_members(const Members* stack, idx first, idx count) noexcept nogil:
    memset(address_of(stack, first), 0, count * stack.rows * stack.cols * stack.size)
