"""Python's integers to and from rows of words, without a call of the interpreter for each."""

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer,
)
from cpython.exc cimport PyErr_CheckSignals, PyErr_Clear
from cpython.long cimport PyLong_CheckExact
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF
from libc.stdint cimport int64_t, uint16_t, uint64_t


cdef extern from *:
    """
    #if PY_VERSION_HEX >= 0x030D0000
    #define roth_to_bytes(x, to, n) _PyLong_AsByteArray((PyLongObject *)(x), to, n, 1, 0, 1)
    #define roth_to_signed(x, to, n) _PyLong_AsByteArray((PyLongObject *)(x), to, n, 1, 1, 1)
    #else
    #define roth_to_bytes(x, to, n) _PyLong_AsByteArray((PyLongObject *)(x), to, n, 1, 0)
    #define roth_to_signed(x, to, n) _PyLong_AsByteArray((PyLongObject *)(x), to, n, 1, 1)
    #endif
    #define roth_from_signed(from, n) _PyLong_FromByteArray(from, n, 1, 1)
    #define roth_from_bytes(from, n) _PyLong_FromByteArray(from, n, 1, 0)
    """
    int roth_to_bytes(object x, unsigned char* to, size_t n)
    int roth_to_signed(object x, unsigned char* to, size_t n) except -1
    object roth_from_signed(const unsigned char* source, size_t n)
    object roth_from_bytes(const unsigned char* source, size_t n)


cdef class _Items:
    """The memory of a contiguous array."""

    cdef Py_buffer view
    cdef Py_ssize_t count

    def __cinit__(self, array, bint of_objects, int flags=0):
        PyObject_GetBuffer(array, &self.view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | flags)
        if (array.dtype.kind == "O") != of_objects or (not of_objects and self.view.itemsize % 8):
            raise ValueError("expected objects on one side, and whole words on the other")
        self.count = array.size

    def __dealloc__(self):
        PyBuffer_Release(&self.view)


def holds_only_ints(objects):
    cdef _Items items = _Items(objects, True)
    cdef PyObject** slots = <PyObject**>items.view.buf
    cdef Py_ssize_t i
    for i in range(items.count):
        if not slots[i] or not PyLong_CheckExact(<object>slots[i]):
            return False
    return True


def to_words(objects, words, largest):
    """Fills `words`; False unless each object is an int from 0 to `largest`."""
    cdef _Items source = _Items(objects, True), target = _Items(words, False, PyBUF_WRITABLE)
    cdef PyObject** slots = <PyObject**>source.view.buf
    cdef Py_ssize_t i, t, size = target.view.itemsize
    cdef bytes limit = largest.to_bytes(size, "little")
    cdef const uint64_t* bound = <const uint64_t*><char*>limit
    cdef uint64_t* x = <uint64_t*>target.view.buf
    if source.count != target.count or not holds_only_ints(objects):
        return False
    for i in range(source.count):
        if roth_to_bytes(<object>slots[i], <unsigned char*>x, size) < 0:
            PyErr_Clear()
            return False
        t = size // 8 - 1
        while t and x[t] == bound[t]:
            t -= 1
        if x[t] > bound[t]:
            return False
        x += size // 8
    return True


def from_words(words, objects):
    cdef _Items source = _Items(words, False), target = _Items(objects, True, PyBUF_WRITABLE)
    cdef PyObject** slots = <PyObject**>target.view.buf
    cdef Py_ssize_t i, size = source.view.itemsize
    for i in range(min(source.count, target.count)):
        value = roth_from_bytes(<const unsigned char*>source.view.buf + i * size, size)
        Py_INCREF(value)
        Py_XDECREF(slots[i])
        slots[i] = <PyObject*>value
        if not i & 0xffff:
            PyErr_CheckSignals()


def to_digits(objects, digits):
    """Row i of `digits` becomes int i in two's complement. The rows must be long enough."""
    cdef _Items source = _Items(objects, True), target = _Items(digits, False, PyBUF_WRITABLE)
    cdef PyObject** slots = <PyObject**>source.view.buf
    cdef Py_ssize_t i, size = target.view.len // max(source.count, 1)
    if not holds_only_ints(objects):
        raise TypeError("expected Python's integers")
    for i in range(source.count):
        roth_to_signed(<object>slots[i], <unsigned char*>target.view.buf + i * size, size)


def from_sums(sums, objects):
    """Object i becomes the sum of sums[i, t] 2^(16 t), for int64 below 2^62 in size."""
    cdef _Items source = _Items(sums, False), target = _Items(objects, True, PyBUF_WRITABLE)
    cdef PyObject** slots = <PyObject**>target.view.buf
    cdef Py_ssize_t i, t, length = source.count // max(target.count, 1)
    cdef bytearray room = bytearray(2 * length + 8)
    cdef uint16_t* digits = <uint16_t*><char*>room
    cdef const int64_t* terms = <const int64_t*>source.view.buf
    cdef int64_t carry
    for i in range(target.count):
        carry = 0
        for t in range(length + 4):
            carry += terms[i * length + t] if t < length else 0
            digits[t] = <uint16_t>carry
            carry >>= 16
        value = roth_from_signed(<const unsigned char*>digits, 2 * length + 8)
        Py_INCREF(value)
        Py_XDECREF(slots[i])
        slots[i] = <PyObject*>value
