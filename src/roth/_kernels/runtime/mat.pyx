"""A matrix in its field's own storage, as a Python object."""

from cpython.buffer cimport PyBUF_STRIDES, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memset

from .field cimport Arithmetic
from .pool cimport run_tasks
from .table cimport (
    ADD, DIGITS, SPARE, SUB, Field, View, aligned, get, idx, put, row, rows, stride_for,
)
from .views cimport combine, copy_range, copy_rows, first_nonzero, gather, transpose
from .work cimport Work, Workspace, advise_large, new_indices

cdef enum:
    HUGE_PAGE = 2 << 20
    FRESH_PAGES = 4096  # below this size calloc gains nothing, and is slower than malloc
    CONVERSION_BAND = 128  # the rows of one task of conversion


cdef Mat new_mat(Arithmetic field, idx height, idx width):
    """Allocates a zero matrix that Python owns."""
    cdef Mat A = Mat.__new__(Mat)
    cdef idx stride = 0, page = 0, size = 0
    if height < 0 or width < 0:
        raise ValueError(f"a matrix cannot be {height} x {width}")
    if max(<double>height, 1.0) * width < 1e16:
        stride = stride_for(&field.table, width)
        page = HUGE_PAGE if height * stride >= 3 * HUGE_PAGE // 2 else 0
        size = height * stride + page + page // 8 + 64 + SPARE
        A._memory = malloc(size) if size < FRESH_PAGES else calloc(size, 1)
    if not A._memory:
        raise MemoryError(f"could not allocate a {height} x {width} matrix")
    A.view = View(aligned(A._memory), height, width, stride)
    if size < FRESH_PAGES:
        memset(A.view.data, 0, size - 64)
    if page:  # faulting in small pages takes as long as a product over a small field
        A.view.data += -<size_t>A.view.data % <size_t>page
        advise_large(A.view.data, height * stride + page // 8)
    A.field = field
    field.adopt(A)
    return A


cdef inline bint _load_near_zero(
    int bits, uint64_t p, char* target, const char* source, idx n, int size
) noexcept nogil:
    """Packs signed integers, and returns whether all were from -p to p - 1.

    It has no branch that their signs would mispredict.
    """
    cdef int unused = 64 - 8 * size
    cdef uint64_t x, largest = 0
    cdef idx j
    for j in range(n):
        x = <uint64_t>(<int64_t>(get(8 * size, source, j) << unused) >> unused)
        x += p & -(x >> 63)
        largest = max(largest, x)
        put(bits, target, j, x)
    return largest < p


cdef int load_row(
    const Field* F, char* target, const char* source, idx n, int size, bint is_signed
) except -1 nogil:
    """Packs integers. Those outside the field are reduced, or refused if it is not prime."""
    cdef uint64_t x, ones = ~<uint64_t>0 >> (64 - 8 * min(size, 8))
    cdef uint64_t positive = ones >> 1 if is_signed else ones
    cdef idx j
    if F.load(F, target, source, n, size, min(F.largest, positive)):
        return True
    if F.degree > 1:
        return False
    if is_signed and F.bits == 16 and size == 8:  # the images of integer matrices
        if _load_near_zero(16, F.p, target, source, n, 8):
            return True
    elif is_signed and F.bits <= 64 and not F.p >> 63:
        if _load_near_zero(F.bits, F.p, target, source, n, size):
            return True
    for j in range(n):
        x = get(8 * size, source, j)
        if F.bits > 64:
            if x > positive:
                x = ones - x + 1
                F.load(F, target + j * (F.bits >> 3), <char*>&x, 1, 8, ones)
                put(F.bits, target, j, F.neg(F, get(F.bits, target, j)))
            continue
        if x > positive:
            x = ones - x  # -1 minus the integer
            x = F.p - 1 - (x if x < F.p else x % F.p)
        put(F.bits, target, j, x if x < F.p else x % F.p)
    return True


cdef struct Conversion:
    const Field* F
    View packed, array
    idx band
    int size
    bint is_signed, outward, refused


cdef void _convert_band(void* context, idx task, int worker) noexcept nogil:
    cdef Conversion* job = <Conversion*>context
    cdef idx i, n = job.packed.cols
    for i in range(task * job.band, min((task + 1) * job.band, job.packed.rows)):
        if job.outward:
            job.F.store(job.F, row(job.array, i), row(job.packed, i), n, job.size)
        elif not load_row(
            job.F, row(job.packed, i), row(job.array, i), n, job.size, job.is_signed
        ):
            job.refused = True


cdef int _convert(Mat A, array, bint is_signed, bint outward) except -1:
    cdef Workspace space = Workspace(A.field)
    cdef Py_buffer buffer
    cdef Conversion job
    # A wide element may take a division for each digit, and Ctrl-C waits for a task.
    cdef idx band = 1 if space.work.F.bits > 64 or space.work.F.kind == DIGITS else CONVERSION_BAND
    PyObject_GetBuffer(array, &buffer, PyBUF_STRIDES | (PyBUF_WRITABLE if outward else 0))
    try:
        if buffer.ndim != 2 or (buffer.shape[0] and buffer.shape[1] > 1 and (
            buffer.strides[1] != buffer.itemsize
        )):
            raise ValueError("expected an array with contiguous rows")
        A.require_shape(buffer.shape[0], buffer.shape[1])
        job = Conversion(
            space.work.F, A.view, View(<char*>buffer.buf, 0, 0, buffer.strides[0]), band,
            <int>buffer.itemsize, is_signed, outward, False,
        )
        with nogil:
            run_tasks(
                &space.work, _convert_band, &job, (A.view.rows + band - 1) // band,
                8.0 * band * A.view.cols,
            )
    finally:
        PyBuffer_Release(&buffer)
    return not job.refused


cdef idx* checked_indices(Work* w, indices, idx bound) except NULL:
    cdef idx* result = new_indices(w, len(indices))
    cdef idx i, index
    for i, index in enumerate(indices):
        if not 0 <= index < bound:
            raise IndexError(f"index {index} is outside 0 to {bound - 1}")
        result[i] = index
    return result


cdef class Mat:
    """Every method checks shapes, so that the kernels under it need not."""

    def __init__(self):
        raise TypeError("use Mat.zeros")

    def __dealloc__(self):
        free(self._memory)

    cdef int require_shape(self, idx height, idx width) except -1:
        if self.view.rows != height or self.view.cols != width:
            raise ValueError(f"expected shape {(height, width)}, found {self.shape}")
        return 0

    cdef int require_partner(self, Mat other, idx height, idx width) except -1:
        if other.field is not self.field:
            raise ValueError("the matrices are over different fields")
        return other.require_shape(height, width)

    @staticmethod
    def zeros(Arithmetic field not None, idx height, idx width):
        return new_mat(field, height, width)

    @staticmethod
    def identity(Arithmetic field not None, idx n):
        cdef Mat A = new_mat(field, n, n)
        cdef idx i
        for i in range(n):
            put(field.table.bits, row(A.view, i), i, 1)
        return A

    @property
    def shape(self):
        return self.view.rows, self.view.cols

    def load(self, array, bint is_signed):
        """Reads native, aligned integers, or reduced ones of several words as void items.

        False if one is outside a field that is not prime.
        """
        return <bint>_convert(self, array, is_signed, False)

    def store(self, array):
        _convert(self, array, False, True)

    def is_zero(self):
        cdef idx i, n = self.view.cols
        for i in range(self.view.rows):
            if first_nonzero(&self.field.table, row(self.view, i), 0, n) < n:
                return False
        return True

    def transposed(self):
        cdef Workspace space = Workspace(self.field)
        cdef Mat T = new_mat(self.field, self.view.cols, self.view.rows)
        with nogil:
            transpose(&space.work, T.view, self.view)
        return T

    def combined(self, Mat other not None, bint subtract):
        self.require_partner(other, self.view.rows, self.view.cols)
        cdef Workspace space = Workspace(self.field)
        cdef Mat C = new_mat(self.field, self.view.rows, self.view.cols)
        with nogil:
            combine(&space.work, C.view, self.view, other.view, SUB if subtract else ADD)
        return C

    def paste(self, idx top, idx left, Mat source not None, idx i, idx j, idx height, idx width):
        """Overwrites a rectangle with the one of `source` that starts at (i, j)."""
        self.require_partner(source, source.view.rows, source.view.cols)
        if source is self or min(top, left, i, j, height, width) < 0 or (
            height > min(self.view.rows - top, source.view.rows - i)
            or width > min(self.view.cols - left, source.view.cols - j)
        ):
            raise IndexError("the rectangle is outside the matrix")
        cdef idx r
        for r in range(height):
            copy_range(
                &self.field.table, row(self.view, top + r), left, row(source.view, i + r), j, width
            )

    def take_rows(self, indices):
        cdef Workspace space = Workspace(self.field)
        cdef Mat B = new_mat(self.field, len(indices), self.view.cols)
        cdef idx* source = checked_indices(&space.work, indices, self.view.rows)
        cdef idx i
        for i in range(B.view.rows):
            copy_rows(space.work.F, rows(B.view, i, 1), rows(self.view, source[i], 1))
        return B

    def take_columns(self, indices):
        cdef Workspace space = Workspace(self.field)
        cdef Mat B = new_mat(self.field, self.view.rows, len(indices))
        cdef idx* source = checked_indices(&space.work, indices, self.view.cols)
        with nogil:
            gather(&space.work, B.view, self.view, source)
        return B
