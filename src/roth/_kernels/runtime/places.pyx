"""Reads and writes chosen entries of a matrix, and binary rows as numpy.packbits lays them out."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from .mat cimport Mat, checked_indices, new_mat
from .table cimport get, idx, parts, put, row
from .views cimport copy_range, zero_bits
from .work cimport Workspace, poll


def entries_at(Mat A not None, down, across):
    """The row of the entries (down[k], across[k])."""
    cdef Workspace space = Workspace(A.field)
    cdef idx* i = checked_indices(&space.work, down, A.view.rows)
    cdef idx* j = checked_indices(&space.work, across, A.view.cols)
    cdef Mat B = new_mat(A.field, 1, min(len(down), len(across)))
    cdef int bits = space.work.F.bits
    cdef idx k
    for k in range(B.view.cols):
        put(bits, B.view.data, k, get(bits, row(A.view, i[k]), j[k]))
    return B


def put_at(Mat A not None, down, across, Mat values not None):
    """Writes a row of values at the places (down[k], across[k]). A single one goes to all."""
    cdef idx k, count = min(len(down), len(across)), step = values.view.cols != 1
    A.require_partner(values, 1, count if step else 1)
    cdef Workspace space = Workspace(A.field)
    cdef idx* i = checked_indices(&space.work, down, A.view.rows)
    cdef idx* j = checked_indices(&space.work, across, A.view.cols)
    cdef int bits = space.work.F.bits
    for k in range(count):
        put(bits, row(A.view, i[k]), j[k], get(bits, values.view.data, k * step))


def put_grid(Mat A not None, down, across, Mat block not None):
    """Overwrites where these rows and columns cross. A side of 1 in the block is repeated."""
    cdef idx r, k, height = len(down), width = len(across)
    cdef idx row_step = block.view.rows != 1, step = block.view.cols != 1
    A.require_partner(block, height if row_step else 1, width if step else 1)
    if block is A:
        raise ValueError("a matrix cannot be put into itself")
    cdef Workspace space = Workspace(A.field)
    cdef idx* i = checked_indices(&space.work, down, A.view.rows)
    cdef idx* j = checked_indices(&space.work, across, A.view.cols)
    cdef int bits = space.work.F.bits
    cdef bint is_run = step and width
    cdef const char* source
    for k in range(1, width):
        is_run = is_run and j[k] == j[0] + k
    for r in range(height):
        source = row(block.view, r * row_step)
        if is_run:
            copy_range(space.work.F, row(A.view, i[r]), j[0], source, 0, width)
        else:
            for k in range(width):
                put(bits, row(A.view, i[r]), j[k], get(bits, source, k * step))
        poll(&space.work, width)


cdef void _mirror_bytes(uint8_t* x, idx size) noexcept nogil:
    """Reverses the bits of each byte."""
    cdef idx t
    cdef uint8_t b
    for t in range(size):
        b = x[t] >> 4 | x[t] << 4
        b = (b & 0xcc) >> 2 | (b & 0x33) << 2
        x[t] = (b & 0xaa) >> 1 | (b & 0x55) << 1


def copy_packed(Mat A not None, packed, bint is_big, bint outward):
    """Copies a binary matrix to contiguous bytes if `outward`, and else from them.

    Bits past the last column are dropped.
    """
    cdef Workspace space = Workspace(A.field)
    cdef Py_buffer buffer
    cdef idx i, n = A.view.cols, size = parts(n, 8)
    cdef char* theirs
    PyObject_GetBuffer(packed, &buffer, PyBUF_C_CONTIGUOUS | (PyBUF_WRITABLE if outward else 0))
    try:
        if space.work.F.bits != 1 or buffer.len != A.view.rows * size:
            raise ValueError("the bytes do not fit the matrix")
        for i in range(A.view.rows):
            theirs = <char*>buffer.buf + i * size
            if outward:
                memcpy(theirs, row(A.view, i), size)
            else:
                memcpy(row(A.view, i), theirs, size)
            if is_big:
                _mirror_bytes(<uint8_t*>(theirs if outward else row(A.view, i)), size)
            if not outward:
                zero_bits(row(A.view, i), n, 8 * size - n)
            poll(&space.work, size)
    finally:
        PyBuffer_Release(&buffer)
