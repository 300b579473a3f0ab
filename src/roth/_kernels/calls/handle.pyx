"""The base class of roth.Matrix: who owns the storage, and the operators on small matrices.

Storage is copied on writing. Whatever keeps a matrix takes its storage with `_lend`, and the next
assignment then goes to a copy. So neither side copies before it must, and neither sees the other's
changes. A vector is stored as one row.

A part, such as B[0] or B.T, has storage of its own, so a write to it would not reach B as it does
in NumPy. Such a write is refused. But Python runs `B[0] += v` by changing the part and then storing
it in B. That part has no name, which tells it from the one in `row += v`.

An operator on small matrices of one ring is done here, as a call into Python would cost more than
the work. All else, and every error, is left to the subclass's `_operate`, `_part`, `_assign`
and `_become`.
"""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.weakref cimport PyWeakref_NewRef
from libc.string cimport memcmp

import operator
from threading import RLock

from ..product.multiply cimport multiply
from ..runtime.cutoffs cimport CUT_SMALL_SIDE
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport ADD, LOGARITHM, RESIDUE, SET, SUB, Field, View, get, idx, put, row
from ..runtime.views cimport transpose_alone
from ..runtime.work cimport Workspace


cdef extern from *:
    """
    #if PY_VERSION_HEX >= 0x030E0000
    #define roth_is_temporary PyUnstable_Object_IsUniqueReferencedTemporary
    #else
    #define roth_is_temporary(object) (Py_REFCNT(object) == 1)
    #endif
    """
    # Whether only the statement that is running has this object.
    bint _is_temporary "roth_is_temporary"(object)


cdef inline long long _as_long(value) except? -1:
    """The value of a plain int that fits 64 bits, and -1 for anything else."""
    cdef int overflow = 1
    cdef long long x = 0
    if type(value) is int:
        x = PyLong_AsLongLongAndOverflow(value, &overflow)
    return -1 if overflow else x


cdef inline long long _as_element(Handle A, value) except? -1:
    """The same, and also for a roth.Element of the matrix's field."""
    if type(value) is not int and isinstance(value, int):
        if getattr(value, "_ring", None) is A._ring:
            return _as_long(int.__index__(value))
    return _as_long(value)


cdef bint _gives_view(index):
    """Whether NumPy would, for this index."""
    if type(index) is tuple:
        return all([_gives_view(part) for part in index])
    if type(index) is slice or index is None or index is Ellipsis:
        return True
    return hasattr(index, "__index__") and not getattr(index, "ndim", 0)


cdef inline bint _is_plain_element(const Field* F, long long x) noexcept:
    """Whether x is an element that is stored as that integer."""
    return F.kind in (RESIDUE, LOGARITHM) and x >= 0 and <unsigned long long>x <= F.largest


cdef inline View _as_few_rows(const Field* F, View A) noexcept:
    """A view of A for an entrywise loop: one long row, if the entries are residues.

    Residues need no tables, so the loop may run on through the padding between the rows.
    """
    if F.kind == RESIDUE:
        return View(A.data, 1, A.rows * A.stride * 8 // F.bits, 0)
    return A


cdef Mat _combined(Mat A, Mat B, int mode):
    """A + B or A - B, where None stands for a zero A."""
    cdef Mat C = new_mat(B.field, B.view.rows, B.view.cols)
    cdef const Field* F = &B.field.table
    cdef View whole = _as_few_rows(F, C.view)
    cdef idx i
    if A is None:
        A = C
    for i in range(whole.rows):
        F.combine(F, row(C.view, i), row(A.view, i), row(B.view, i), whole.cols, mode)
    return C


cdef Mat _product(Workspace space, Mat A, Mat B):
    cdef Mat C = new_mat(A.field, A.view.rows, B.view.cols)
    multiply(&space.work, C.view, A.view, B.view, SET)
    return C


cdef Mat _scaled(Mat A, long long c):
    cdef Mat C = new_mat(A.field, A.view.rows, A.view.cols)
    cdef const Field* F = &A.field.table
    cdef View whole = _as_few_rows(F, C.view)
    cdef idx i
    for i in range(whole.rows if c else 0):
        F.axpy(F, row(C.view, i), 0, row(A.view, i), 0, whole.cols, c)
    return C


cdef inline bint _have_one_shape(Mat A, Mat B):
    return B is not None and A.view.rows == B.view.rows and A.view.cols == B.view.cols


cdef class Handle:
    def _hold(self, dense, bint is_vector=False, bint is_shared=True):
        """Takes this storage, and returns itself. Unless it is shared, nothing else has it."""
        self._ring, self.dense, self.data = dense.ring, dense, getattr(dense, "data", None)
        self._is_vector, self.is_shared = is_vector, is_shared or self.data is None
        return self

    def _peek(self):
        """The storage, for a caller that keeps none of it."""
        if self.dense is None:
            if self.data is None:
                raise TypeError("this matrix was never initialised")
            dense = self._ring.dense_of(self.data)
            if self.dense is None:  # or another thread has been quicker, and may have written
                self.dense = dense
        return self.dense

    def _lend(self):
        """The storage, for a caller that may keep it. The next assignment goes to a copy."""
        dense = self._peek()
        self.is_shared = True
        return dense

    def _own(self):
        """The storage, for writing. It is copied first if anything else may have it.

        Only `_assign` calls this, under the lock.
        """
        if self.is_shared:
            self._hold(self._peek()[:, :], self._is_vector)
            self.is_shared = False
        return self._peek()

    @property
    def shape(self):
        shape = self._peek().shape if self.data is None else self.data.shape
        return shape[1:] if self._is_vector else shape

    def _as_view_of(self, Handle source not None):
        """Marks it as what NumPy would make a view of the source, and returns itself."""
        return self.part_of(source, True)

    cdef Handle part_of(self, Handle source, bint is_view):
        self.is_part = True
        if is_view and source.whole is not None and source.whole() is not None:
            self.whole = source.whole
        elif is_view:
            self.whole = PyWeakref_NewRef(source, None)
        return self

    cdef int check_no_view(self) except -1:
        """Once the whole matrix is gone, nobody can miss a write there."""
        if self.whole is not None:
            if self.whole() is not None:
                self._refuse_lost_write()
            self.whole = None
        return 0

    cdef written(self, method, first, second):
        """Calls the method, one thread at a time, since the kernels let go of the GIL."""
        if self.lock is None:
            lock = RLock()
            if self.lock is None:
                self.lock = lock
        self.writers += 1
        try:
            with self.lock:
                return method(first, second)
        finally:
            self.writers -= 1

    cdef in_place(self, bint is_temporary, operation, other):
        if not is_temporary:
            self.check_no_view()
        return self.written(self._become, operation, other)

    cdef Handle like(self, Mat data):
        """A new matrix of this class and ring, which owns this storage."""
        cdef Handle result = Handle.__new__(type(self))
        result._ring, result.data = self._ring, data
        return result

    cdef bint is_small(self):
        return self.data is not None and not self._is_vector and (
            max(self.data.view.rows, self.data.view.cols) <= CUT_SMALL_SIDE
        )

    cdef Mat partner(self, other):
        """The other's storage, if both are small matrices of one ring."""
        if isinstance(other, Handle) and (<Handle>other)._ring is self._ring:
            if self.is_small() and (<Handle>other).is_small():
                return (<Handle>other).data
        return None

    cdef char* place(self, index, idx* column) except? NULL:
        """The row of an entry that is given by two plain indices, or NULL."""
        if self.data is None or self._is_vector or type(index) is not tuple or len(index) != 2:
            return NULL
        cdef long long i = _as_long((<tuple>index)[0]), j = _as_long((<tuple>index)[1])
        if 0 <= i < self.data.view.rows and 0 <= j < self.data.view.cols:
            column[0] = j
            return row(self.data.view, i)
        return NULL

    def __getitem__(self, index):
        cdef idx j = 0
        cdef char* x = self.place(index, &j)
        if x and _is_plain_element(&self.data.field.table, 0):
            if self.data.field.table.degree > 1:
                return self._entry(get(self.data.field.table.bits, x, j))
            return get(self.data.field.table.bits, x, j)
        part = self._part(index)
        if isinstance(part, Handle):
            (<Handle>part).part_of(self, _gives_view(index))
        return part

    def __setitem__(self, index, value):
        if self.is_part and _is_temporary(self):
            self._refuse_lost_write()
        self.check_no_view()
        cdef idx j = 0
        cdef long long c = _as_element(self, value)
        cdef bint is_free = not (self.is_shared or self._is_frozen or self.writers)
        cdef char* x = self.place(index, &j) if is_free else NULL
        if x and _is_plain_element(&self.data.field.table, c):
            put(self.data.field.table.bits, x, j, c)
        else:
            self.written(self._assign, index, value)

    def __iadd__(self, other):
        return self.in_place(_is_temporary(self), operator.add, other)

    def __isub__(self, other):
        return self.in_place(_is_temporary(self), operator.sub, other)

    def __imul__(self, other):
        return self.in_place(_is_temporary(self), operator.mul, other)

    def __imatmul__(self, other):
        return self.in_place(_is_temporary(self), operator.matmul, other)

    def __ipow__(self, exponent):
        return self.in_place(_is_temporary(self), operator.pow, exponent)

    def __delitem__(self, index):
        raise TypeError("a Matrix keeps its shape; take the rows or columns that should stay")

    def __add__(self, other):
        cdef Mat B = self.partner(other)
        if _have_one_shape(self.data, B):
            return self.like(_combined(self.data, B, ADD))
        return self._operate("+", self, other)

    def __sub__(self, other):
        cdef Mat B = self.partner(other)
        if _have_one_shape(self.data, B):
            return self.like(_combined(self.data, B, SUB))
        return self._operate("-", self, other)

    def __matmul__(self, other):
        cdef Mat B = self.partner(other)
        if B is not None and B.view.rows == self.data.view.cols:
            return self.like(_product(Workspace(B.field), self.data, B))
        return self._operate("@", self, other)

    cdef times(self, scalar):
        cdef long long c = _as_element(self, scalar)
        cdef const Field* F = &self.data.field.table if self.is_small() else NULL
        if F and F.kind == RESIDUE and c > 0 and <unsigned long long>c > F.largest:
            c %= <long long>F.p
        if F and _is_plain_element(F, c):
            return self.like(_scaled(self.data, c))
        return self._operate("*", self, scalar)

    def __mul__(self, other):
        return self.times(other)

    def __radd__(self, other):
        return self._operate("+", other, self)

    def __rsub__(self, other):
        return self._operate("-", other, self)

    def __rmatmul__(self, other):
        return self._operate("@", other, self)

    def __rmul__(self, other):
        return self.times(other)

    def __neg__(self):
        if self.is_small():
            return self.like(_combined(None, self.data, SUB))
        return Handle.__new__(type(self))._hold(-self._peek(), self._is_vector)

    def __pow__(self, exponent, modulus):
        cdef long long bit = 1, e = _as_long(exponent)
        cdef Mat A = self.data, P = self.data
        if modulus is not None:
            return NotImplemented
        if not (2 <= e < 1 << 16 and self.is_small() and A.view.rows == A.view.cols):
            return self._operate("**", self, exponent)
        cdef Workspace space = Workspace(A.field)
        while 4 * bit <= e:
            bit *= 2
        while bit:
            P = _product(space, P, P)
            if e & bit:
                P = _product(space, P, A)
            bit >>= 1
        return self.like(P)

    def __eq__(self, other):
        cdef Mat A = self.data, B = self.partner(other)
        if B is None:
            return self._operate("==", self, other)
        cdef idx i, size = (A.view.cols * A.field.table.bits + 7) // 8
        if not _have_one_shape(A, B):
            return False
        for i in range(A.view.rows):
            if memcmp(row(A.view, i), row(B.view, i), size):
                return False
        return True

    @property
    def T(self):
        cdef Mat T
        if self.is_small():
            T = new_mat(self.data.field, self.data.view.cols, self.data.view.rows)
            transpose_alone(&T.field.table, T.view, self.data.view)
            return self.like(T).part_of(self, True)
        dense = self._lend() if self._is_vector else self._peek().T
        return Handle.__new__(type(self))._hold(dense, self._is_vector)._as_view_of(self)
