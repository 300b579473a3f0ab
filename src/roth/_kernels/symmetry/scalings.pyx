"""Takes the scalars at the positions out of a matrix, and finds the positions that belong together.

Let [I | A] generate a code. Multiplying position p by s_p turns A_ij into A_ij s_j / s_i. The
nonzero entries of A are the edges of a graph on the positions, whose components are the code's
indecomposable summands. On a spanning forest the scalars can make every entry 1, and that leaves
free only one common factor in each tree. So the other entries are then a normal form.
"""

from libc.string cimport memcpy

from ..runtime.field cimport Arithmetic
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, get, idx, put, row, word_bytes
from ..runtime.views cimport first_nonzero
from ..runtime.work cimport Workspace, new_indices, poll, take
from ..sparse.storage cimport indices, new_array


cdef class Forest:
    """Edges are taken in their order. With `is_scaled`, each one that is kept is made 1."""

    cdef Workspace space
    cdef readonly object trees  # a number for each position, which is the same within a tree
    cdef readonly Mat scalars
    cdef idx n
    cdef idx* tree
    cdef idx* following  # The positions of a tree form a ring.
    cdef idx* sizes
    cdef bint is_scaled

    def __init__(self, Arithmetic field not None, idx n, bint is_scaled):
        cdef idx i
        self.space, self.n, self.is_scaled = Workspace(field), n, is_scaled
        self.trees, self.scalars = new_array(n, &self.tree), new_mat(field, 2, n)
        self.following = new_indices(&self.space.work, n)
        self.sizes = new_indices(&self.space.work, n)
        for i in range(n):
            self.tree[i], self.following[i], self.sizes[i] = i, i, 1
            put(field.table.bits, self.scalars.view.data, i, 1)
        self.scalars.view.rows = 1  # The second row is room for a factor.

    cdef int join(self, idx a, idx b, const char* entries, idx j) except -1 nogil:
        """Makes entries[j] s_b / s_a equal to 1, by a factor on the smaller of the two trees."""
        cdef const Field* F = self.space.work.F
        cdef char* s = self.scalars.view.data
        cdef char* factor = row(self.scalars.view, 1)
        cdef int bits = F.bits
        if self.is_scaled:
            put(bits, factor, 0, F.mul(F, get(bits, entries, j), get(bits, s, b)))
            put(bits, factor, 0, F.mul(F, get(bits, factor, 0), F.inv(F, get(bits, s, a))))
        if self.sizes[self.tree[a]] > self.sizes[self.tree[b]]:
            a, b = b, a
            if self.is_scaled:
                put(bits, factor, 0, F.inv(F, get(bits, factor, 0)))
        cdef idx size = self.sizes[self.tree[a]]
        for _ in range(size):
            self.tree[a] = self.tree[b]
            if self.is_scaled:
                put(bits, s, a, F.mul(F, get(bits, s, a), get(bits, factor, 0)))
            a = self.following[a]
        self.sizes[self.tree[b]] += size
        self.following[a], self.following[b] = self.following[b], self.following[a]
        return 0

    def link(self, Mat A not None, down, across):
        """Entry (i, j) of A is an edge from the position down[i] to the position across[j]."""
        cdef const Field* F = self.space.work.F
        cdef const idx* tails = indices(down, A.view.rows, self.n)
        cdef const idx* heads = indices(across, A.view.cols, self.n)
        cdef idx i, j, joined = 0, width = A.view.cols
        self.scalars.require_partner(A, A.view.rows, width)
        with nogil:
            for i in range(A.view.rows):
                while joined < width and self.tree[heads[joined]] == self.tree[heads[0]]:
                    joined += 1
                j = first_nonzero(F, row(A.view, i), 0, width)
                while j < width:
                    if self.tree[tails[i]] != self.tree[heads[j]]:
                        self.join(tails[i], heads[j], row(A.view, i), j)
                    j = first_nonzero(F, row(A.view, i), max(j + 1, joined), width) if (
                        self.tree[tails[i]] == self.tree[heads[0]]
                    ) else first_nonzero(F, row(A.view, i), j + 1, width)
                poll(&self.space.work, width)

    def tie(self, first, second):
        """Puts each position of `first` into one tree with its partner, where nothing is scaled."""
        cdef idx i, count = len(first)
        cdef const idx* a = indices(first, count, self.n)
        cdef const idx* b = indices(second, count, self.n)
        if self.is_scaled:
            raise ValueError("an edge needs an entry")
        for i in range(count):
            if self.tree[a[i]] != self.tree[b[i]]:
                self.join(a[i], b[i], NULL, 0)


cdef int invert_entries(const Field* F, char* y, const char* x, idx n, char* spare) except -1 nogil:
    """y[j] = 1 / x[j], or 0 for 0. By Montgomery's trick it takes one inversion, in spare[0]."""
    cdef int bits = F.bits
    cdef idx j
    put(bits, spare, 0, 1)
    for j in range(n):
        put(bits, y, j, get(bits, spare, 0) if get(bits, x, j) else 0)
        if get(bits, x, j):
            put(bits, spare, 0, F.mul(F, get(bits, spare, 0), get(bits, x, j)))
    put(bits, spare, 0, F.inv(F, get(bits, spare, 0)))
    for j in range(n - 1, -1, -1):
        if get(bits, x, j):
            put(bits, y, j, F.mul(F, get(bits, y, j), get(bits, spare, 0)))
            put(bits, spare, 0, F.mul(F, get(bits, spare, 0), get(bits, x, j)))
    return 0


def reciprocals(Mat A not None):
    """The inverse of each entry, with 0 for 0."""
    cdef Workspace space = Workspace(A.field)
    cdef const Field* F = space.work.F
    cdef Mat B = new_mat(A.field, A.view.rows, A.view.cols)
    cdef char* spare = take(&space.work, word_bytes(F, 1))
    cdef idx i
    with nogil:
        for i in range(A.view.rows):
            invert_entries(F, row(B.view, i), row(A.view, i), A.view.cols, spare)
            poll(&space.work, 30 * A.view.cols)
    return B


def row_classes(Mat A not None, bint is_scaled):
    """For each row: the first that is equal to it, or with `is_scaled` a multiple of it.

    Then the column of its only nonzero entry, or -1 if it has none or several. And a matrix of one
    row, with the first nonzero entry of each, or 1.
    """
    cdef const Field* F = &A.field.table
    cdef idx i, j, width = A.view.cols, size = (width * F.bits + 7) // 8
    cdef Mat leads = new_mat(A.field, 1, A.view.rows), copy = new_mat(A.field, 1, width)
    cdef idx* first
    cdef idx* only
    cdef dict seen = {}
    firsts, singles = new_array(A.view.rows, &first), new_array(A.view.rows, &only)
    for i in range(A.view.rows):
        memcpy(copy.view.data, row(A.view, i), size)
        j = first_nonzero(F, copy.view.data, 0, width)
        only[i] = j if j < width and first_nonzero(F, copy.view.data, j + 1, width) == width else -1
        put(F.bits, leads.view.data, i, get(F.bits, copy.view.data, j) if j < width else 1)
        if is_scaled and j < width:
            F.scale(F, copy.view.data, width, F.inv(F, get(F.bits, leads.view.data, i)))
        first[i] = seen.setdefault(copy.view.data[:size], i)
    return firsts, singles, leads
