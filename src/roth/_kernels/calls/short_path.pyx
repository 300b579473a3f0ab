"""The commonest functions on small matrices, from the user's arguments to the user's result.

Each returns None for all that is not plainly in order. The usual path then does the work, or says
what is wrong.
"""

from cpython.buffer cimport PyBUF_STRIDES, PyBuffer_Release, PyObject_GetBuffer

import numpy as np

from ..echelon.elimination cimport determinant_of, rank_of, solve_rows
from ..product.multiply cimport multiply
from ..runtime.cutoffs cimport CUT_SMALL_SIDE
from ..runtime.field cimport Arithmetic
from ..runtime.mat cimport Mat, load_row, new_mat
from ..runtime.table cimport LOGARITHM, RESIDUE, SET, Field, elem, idx, row
from ..runtime.work cimport Workspace
from .handle cimport Handle

cdef object ndarray = np.ndarray, empty = np.empty, INT64 = np.dtype(np.int64)
cdef dict IS_SIGNED = {np.dtype(code): code.islower() for code in "bhilqBHILQ"}
cdef dict _fields = {}  # by their orders


cdef inline bint _is_plain(const Field* F) noexcept:
    """Whether an element is stored as its integer."""
    return F.kind in (RESIDUE, LOGARITHM)


def offer_field(Arithmetic field not None):
    """Registers the field that `over=` means when it is given this field's order."""
    if _is_plain(&field.table):
        _fields[field.order] = field


cdef Mat _loaded(Arithmetic field, array):
    """A copy of a small NumPy array over this field, or None if it needs the usual path."""
    cdef Py_buffer buffer
    cdef Mat A
    cdef idx i
    is_signed = IS_SIGNED.get(array.dtype)
    if is_signed is None:
        return None
    PyObject_GetBuffer(array, &buffer, PyBUF_STRIDES)
    try:
        if buffer.ndim != 2 or max(buffer.shape[0], buffer.shape[1]) > CUT_SMALL_SIDE:
            return None
        if buffer.strides[1] != buffer.itemsize or (
            (<size_t>buffer.buf | <size_t>buffer.strides[0]) & (buffer.itemsize - 1)
        ):
            return None
        A = new_mat(field, buffer.shape[0], buffer.shape[1])
        for i in range(A.view.rows):
            if not load_row(
                &field.table, row(A.view, i), <char*>buffer.buf + i * buffer.strides[0],
                A.view.cols, <int>buffer.itemsize, is_signed is True,
            ):
                return None
        return A
    finally:
        PyBuffer_Release(&buffer)


cdef Mat _operand(value, over):
    """The storage of a small Matrix with no `over`, or of an array with a field's order.

    It is None for any other argument.
    """
    if over is None:
        return (<Handle>value).data if isinstance(value, Handle) and (
            (<Handle>value).is_small()
        ) else None
    field = _fields.get(over) if type(over) is int and type(value) is ndarray else None
    return None if field is None else _loaded(<Arithmetic>field, value)


cdef object _out(value, Mat C):
    """Returns C in the type of the argument `value`."""
    cdef Py_buffer buffer
    cdef const Field* F = &C.field.table
    cdef idx i
    if isinstance(value, Handle):
        return (<Handle>value).like(C)
    if F.largest >> 63:
        result = empty((C.view.rows, C.view.cols), np.uint64)
        C.store(result)
        return result.astype(object)
    result = empty((C.view.rows, C.view.cols), INT64)
    PyObject_GetBuffer(result, &buffer, PyBUF_STRIDES)
    for i in range(C.view.rows):
        F.store(F, <char*>buffer.buf + 8 * i * C.view.cols, row(C.view, i), C.view.cols, 8)
    PyBuffer_Release(&buffer)
    return result


cdef inline bint _is_square_over_field(Mat A):
    return A is not None and A.field.table.is_field and A.view.rows == A.view.cols


def combine_elements(Arithmetic field not None, str symbol, a, b):
    """The sum, difference, product or quotient of two elements. A divisor is not zero."""
    cdef const Field* F = &field.table
    if not _is_plain(F):
        return None
    cdef elem x = a, y = b
    if symbol == "+" or symbol == "-":
        return F.add(F, x, y if symbol == "+" else F.neg(F, y))
    return F.mul(F, x, y if symbol == "*" else F.inv(F, y))


def rank(value, over):
    cdef Mat A = _operand(value, over)
    if A is None or not A.field.table.is_field:
        return None
    cdef Workspace space = Workspace(A.field)
    return rank_of(&space.work, A.view)


def det(value, over):
    cdef Mat A = _operand(value, over)
    cdef elem result = 0
    if not (_is_square_over_field(A) and _is_plain(&A.field.table)):
        return None
    cdef Workspace space = Workspace(A.field)
    determinant_of(&space.work, <char*>&result, A.view)
    if over is None and A.field.table.degree > 1:
        return value._entry(result)
    return result


def inverse(value, over):
    cdef Mat A = _operand(value, over)
    if not _is_square_over_field(A):
        return None
    cdef Workspace space = Workspace(A.field)
    cdef Mat X = new_mat(A.field, A.view.rows, A.view.rows)
    return _out(value, X) if solve_rows(&space.work, X.view, A.view, NULL) else None


def product(first, second, over):
    cdef Mat A = _operand(first, over)
    cdef Mat B = None if A is None else _operand(second, over)
    if B is None or A.field is not B.field or A.view.cols != B.view.rows:
        return None
    cdef Workspace space = Workspace(A.field)
    cdef Mat C = new_mat(A.field, A.view.rows, B.view.cols)
    multiply(&space.work, C.view, A.view, B.view, SET)
    return _out(first, C)
