"""Reads lines of plain integers fast. Anything else is left to the reader in Python."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int64_t

cdef enum:
    MOST_DIGITS = 15  # longer numbers may have been rounded, which takes the whole file to judge


cdef inline bint _is_digit(char c) noexcept:
    return c'0' <= c <= c'9'


cdef const char* _number(const char* at, int64_t* value) noexcept:
    """Reads an integer such as -12, or 1.200e+01 with all its digits, and returns its end.

    It returns NULL for anything else.
    """
    cdef bint negative = at[0] == c'-'
    cdef const char* first = at + negative
    cdef const char* fraction
    cdef int64_t total = 0
    cdef Py_ssize_t i, places, exponent = 0
    at = first
    while _is_digit(at[0]) and at - first < MOST_DIGITS:
        total = 10 * total + (at[0] - c'0')
        at += 1
    if at == first or _is_digit(at[0]):
        return NULL
    if at[0] == c'.':
        fraction = at + 1
        at = fraction
        while _is_digit(at[0]):
            at += 1
        places = at - fraction
        if at[0] == c'e' and at[1] == c'+' and _is_digit(at[2]) and _is_digit(at[3]):
            exponent = 10 * (at[2] - c'0') + (at[3] - c'0')
            at += 4
        elif places == 3:  # 1.000 may be a thousand
            return NULL
        if exponent > places or fraction - 1 - first + exponent > MOST_DIGITS:
            return NULL
        for i in range(exponent):
            total = 10 * total + (fraction[i] - c'0')
        for i in range(exponent, places):
            if fraction[i] != c'0':
                return NULL
    value[0] = -total if negative else total
    return at


cdef inline const char* _skip_blanks(const char* at, char delimiter) noexcept:
    while at[0] == c' ' or (at[0] == c'\t' and delimiter != c'\t'):
        at += 1
    return at


cdef bint _line(const char* at, const char* end, char delimiter, int64_t* out, Py_ssize_t width):
    cdef const char* after
    cdef Py_ssize_t j
    at = _skip_blanks(at, delimiter)
    for j in range(width):
        after = _number(at, out + j)
        if not after:
            return False
        at = _skip_blanks(after, delimiter)
        if j + 1 < width:
            if at[0] != delimiter if delimiter else at == after:
                return False
            at = _skip_blanks(at + (delimiter != 0), delimiter)
    return at == end


def scan_lines(list lines, str delimiter, out):
    """Fills the int64 array `out` with a row for each line, and returns whether all were plain.

    An empty delimiter stands for blanks.
    """
    cdef Py_buffer buffer
    cdef Py_ssize_t i, size, width = out.shape[1]
    cdef const char* text
    cdef char separator = ord(delimiter) if delimiter else 0
    PyObject_GetBuffer(out, &buffer, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)
    try:
        if buffer.len != 8 * width * len(lines):
            raise ValueError("the array does not fit the lines")
        for i in range(len(lines)):
            text = PyUnicode_AsUTF8AndSize(lines[i], &size)
            if not _line(text, text + size, separator, <int64_t*>buffer.buf + i * width, width):
                return False
            PyErr_CheckSignals()
    finally:
        PyBuffer_Release(&buffer)
    return True
