"""The table of operations for elements that are Python objects: python-flint's scalars.

A row holds 64-bit handles, which index a list; 0 is zero and 1 is one. So the same algorithms run
over large fields and the rationals, and those that do not divide over rings too. Handles are copied
without counting, and `_collect` frees those that no matrix and no scratch memory mentions. The
results of scalar operations are never freed, since algorithms hold them in local variables.

An ObjectArithmetic serves one call, in one thread.
"""

import weakref

from libc.stdint cimport uint64_t

from .field cimport Arithmetic
from .mat cimport Mat, new_mat
from .table cimport ADD, SET, SUB, Field, View, aligned, elem, idx, row
from .work cimport Block, Work


cdef class ObjectArithmetic(Arithmetic):
    """`samples` are distinct elements to draw random ones from, 0 and 1 first.

    `product` multiplies two matrices that are lists of rows.
    """

    cdef list values, vacant, matrices
    cdef bytearray pinned
    cdef object product
    cdef idx allowance  # of new elements before the next collection

    def __init__(self, samples, product):
        cdef Field* F = &self.table
        self.values, self.vacant, self.matrices = list(samples), [], []
        self.pinned = bytearray(b"\1" * len(self.values))
        self.product = product
        self.allowance = 200000
        F.bits, F.degree, F.q, F.objects = 64, 1, len(self.values), <void*>self
        F.is_field = True  # as far as the algorithms know
        F.add, F.mul, F.neg, F.inv = _add, _mul, _neg, _inv
        F.axpy, F.scale, F.combine, F.gemv = _axpy, _scale, _combine, _gemv
        F.product, F.collect = _product, _collect

    cdef int adopt(self, object matrix) except -1:
        self.matrices.append(weakref.ref(matrix))
        return 0

    cdef elem handle(self, value, bint pin=False) except 0xffffffffffffffff:
        cdef idx place
        if value == self.values[0]:
            return 0
        self.allowance -= 1
        if self.vacant:
            place = self.vacant.pop()
            self.values[place] = value
            self.pinned[place] = pin
            return place
        self.values.append(value)
        self.pinned.append(pin)
        return len(self.values) - 1

    cdef list read(self, View A):
        cdef idx i, j
        return [[self.values[(<elem*>row(A, i))[j]] for j in range(A.cols)] for i in range(A.rows)]

    cdef int merge(self, elem* y, value, int mode) except -1:
        if mode == SET or (mode == ADD and not y[0]):
            y[0] = self.handle(value)
        else:
            y[0] = self.handle(
                self.values[y[0]] + value if mode == ADD else self.values[y[0]] - value
            )
        return 0

    cdef int write(self, View A, list entries, int mode) except -1:
        cdef idx i, j
        for i in range(A.rows):
            line = entries[i]
            for j in range(A.cols):
                self.merge(<elem*>row(A, i) + j, line[j], mode)
        return 0

    def lower(self, list entries, idx width):
        """The Mat of a list of rows."""
        cdef Mat A = new_mat(self, len(entries), width)
        if any(len(line) != width for line in entries):
            raise ValueError("the rows differ in length")
        self.write(A.view, entries, SET)
        return A

    def lift(self, Mat A not None):
        """The list of rows of a Mat."""
        if A.field is not self:
            raise ValueError("the matrix is over another field")
        return self.read(A.view)


cdef inline ObjectArithmetic _owner(const Field* F):
    return <ObjectArithmetic>F.objects


cdef elem _add(const Field* F, elem a, elem b) except? 0xffffffffffffffff with gil:
    cdef ObjectArithmetic o = _owner(F)
    return o.handle(o.values[a] + o.values[b], True)


cdef elem _mul(const Field* F, elem a, elem b) except? 0xffffffffffffffff with gil:
    cdef ObjectArithmetic o = _owner(F)
    return o.handle(o.values[a] * o.values[b], True)


cdef elem _neg(const Field* F, elem a) except? 0xffffffffffffffff with gil:
    cdef ObjectArithmetic o = _owner(F)
    return o.handle(-o.values[a], True)


cdef elem _inv(const Field* F, elem a) except? 0xffffffffffffffff with gil:
    cdef ObjectArithmetic o = _owner(F)
    return o.handle(o.values[1] / o.values[a], True)


cdef int _axpy(
    const Field* F, char* y, idx i, const char* x, idx j, idx n, elem c
) except -1 with gil:
    cdef ObjectArithmetic o = _owner(F)
    cdef const elem* source = <const elem*>x + j
    cdef idx t
    factor = o.values[c]
    for t in range(n):
        if source[t]:
            value = o.values[source[t]]
            o.merge(<elem*>y + i + t, value if c == 1 else factor * value, ADD)
    return 0


cdef int _scale(const Field* F, char* y, idx n, elem c) except -1 with gil:
    cdef ObjectArithmetic o = _owner(F)
    cdef elem* target = <elem*>y
    cdef idx t
    for t in range(n):
        if target[t]:
            target[t] = o.handle(o.values[c] * o.values[target[t]])
    return 0


cdef int _combine(
    const Field* F, char* z, const char* x, const char* y, idx n, int mode
) except -1 with gil:
    cdef ObjectArithmetic o = _owner(F)
    cdef idx t
    for t in range(n):
        a, b = o.values[(<const elem*>x)[t]], o.values[(<const elem*>y)[t]]
        (<elem*>z)[t] = o.handle(a - b if mode == SUB else a + b)
    return 0


cdef int _gemv(const Field* F, char* y, const char* x, View B, int mode) except -1 with gil:
    cdef ObjectArithmetic o = _owner(F)
    cdef list total = [o.values[0]] * B.cols
    cdef const elem* source
    cdef idx k, j
    for k in range(B.rows):
        if (<const elem*>x)[k]:
            factor = o.values[(<const elem*>x)[k]]
            source = <const elem*>row(B, k)
            for j in range(B.cols):
                if source[j]:
                    total[j] += factor * o.values[source[j]]
    return o.write(View(y, 1, B.cols, 0), [total], mode)


cdef int _product(const Field* F, View C, View A, View B, int mode) except -1 with gil:
    cdef ObjectArithmetic o = _owner(F)
    return o.write(C, o.product(o.read(A), o.read(B)), mode)


cdef void _mark(char* live, idx count, const char* memory, idx size) noexcept:
    """Marks as live every element whose handle equals a word of this memory."""
    cdef idx t
    for t in range(size // 8):
        if (<const uint64_t*>memory)[t] < <uint64_t>count:
            live[(<const uint64_t*>memory)[t]] = True


cdef int _collect(const Field* F, void* work) except -1 with gil:
    cdef ObjectArithmetic o = _owner(F)
    if o.allowance > 0:
        return 0
    cdef Work* w = <Work*>work
    cdef Block* block = w.blocks
    cdef bytearray marks = bytearray(o.pinned)
    cdef char* live = marks
    cdef idx place, count = len(o.values)
    cdef Mat A
    _mark(live, count, w.arena, w.used)
    while block:
        _mark(live, count, aligned(block + 1), block.size)
        block = block.previous
    for reference in o.matrices:
        A = reference()
        if A is not None:
            _mark(live, count, A.view.data, A.view.rows * A.view.stride)
    o.vacant = [place for place in range(count) if not live[place]]
    for place in o.vacant:
        o.values[place] = o.values[0]
    o.allowance = max(200000, count - len(o.vacant))
    return 0
