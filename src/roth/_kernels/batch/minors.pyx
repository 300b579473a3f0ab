"""Whether every minor of a matrix over a finite field is nonzero, at two products for each.

Take an entry a, and the part below and to the right of it. Replace each d there by a d - b c, where
b is in the row of a and c in its column. That is a times the Schur complement, so its minors are,
up to powers of a, the minors of the matrix whose top left entry is a. Going on in this way from
every entry, each minor is met once, as an entry.

Nearly all of those matrices are tiny. So they wait in a queue for their shape, entry by entry, and
a full queue takes each step in the vector lanes, for all its members at once.
"""

from ..runtime.cutoffs cimport CUT_MINOR_LANES, CUT_MINOR_SIDE
from ..runtime.mat cimport Mat
from ..runtime.table cimport Field, View, get, idx, put, row
from ..runtime.views cimport copy_range
from ..runtime.work cimport Mark, Work, Workspace, mark, new_zeroed, poll, release, take


cdef struct Queue:
    char* entries  # of each place in turn, a line with that entry of every member
    idx count


cdef struct Queues:
    Queue* of_shape
    idx rows, cols  # of the largest shape
    idx size  # the bytes of an entry
    idx line


cdef inline Queue* _queue(Queues* q, idx height, idx width) noexcept nogil:
    return q.of_shape + (height - 1) * q.cols + width - 1


cdef int _empty(Work* w, Queues* q, idx height, idx width) except -1 nogil:
    """Takes the Schur complements of this queue's members, into the queues of smaller shapes.

    Returns False as soon as an entry is zero.
    """
    cdef Queue* own = _queue(q, height, width)
    cdef Queue* other
    cdef const char* corners[4]
    cdef char* target
    cdef idx i, j, r, c, count = own.count
    cdef bint has_zero = False
    own.count = 0
    for i in range(height - 1):
        for j in range(width - 1):
            other = _queue(q, height - 1 - i, width - 1 - j)
            if other.count + count > CUT_MINOR_LANES:
                if not _empty(w, q, height - 1 - i, width - 1 - j):
                    return False
            target = other.entries + other.count * q.size
            corners[0] = own.entries + (i * width + j) * q.line
            for r in range(i + 1, height):
                corners[2] = own.entries + (r * width + j) * q.line
                for c in range(1, width - j):
                    corners[1], corners[3] = corners[0] + c * q.line, corners[2] + c * q.line
                    has_zero |= w.F.determinants(w.F, target, corners, count)
                    target += q.line
            if has_zero:
                return False
            if i < height - 2 and j < width - 2:  # a single row or column has no further minors
                other.count += count
    poll(w, count * height * height * width * width)
    return True


cdef int _enqueue(Work* w, Queues* q, View A) except -1 nogil:
    """Adds A to the queue of its shape. Returns False if making room showed a zero minor."""
    cdef Queue* own = _queue(q, A.rows, A.cols)
    cdef idx i, j
    if own.count == CUT_MINOR_LANES and not _empty(w, q, A.rows, A.cols):
        return False
    for i in range(A.rows):
        for j in range(A.cols):
            put(
                8 * q.size, own.entries + (i * A.cols + j) * q.line, own.count,
                get(w.F.bits, row(A, i), j),
            )
    own.count += 1
    return True


cdef int _descend(Work* w, Queues* q, View A) except -1 nogil:
    """Takes the Schur complements of A one at a time, down to the shapes that have queues.

    Returns False at a zero minor. Those that are still queued have not been looked at.
    """
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef View rest
    cdef idx i, j, r
    for i in range(A.rows):
        for j in range(A.cols):
            if not get(F.bits, row(A, i), j):
                return False
    poll(w, 50 * A.rows * A.cols)
    if min(A.rows, A.cols) < 2:
        return True
    if A.rows <= q.rows and A.cols <= q.cols:
        return _enqueue(w, q, A)
    new_zeroed(w, &rest, A.rows - 1, A.cols)
    for i in range(A.rows - 2, -1, -1):
        for j in range(A.cols - 2, -1, -1):
            rest.rows, rest.cols = A.rows - 1 - i, A.cols - 1 - j
            for r in range(rest.rows):
                copy_range(F, row(rest, r), 0, row(A, i + 1 + r), j + 1, rest.cols)
                F.scale(F, row(rest, r), rest.cols, get(F.bits, row(A, i), j))
                F.axpy(
                    F, row(rest, r), 0, row(A, i), j + 1, rest.cols,
                    F.neg(F, get(F.bits, row(A, i + 1 + r), j)),
                )
            if not _descend(w, q, rest):
                return False
    release(w, start)
    return True


cdef int has_no_zero_minor(Work* w, View A) except -1 nogil:
    cdef Mark start = mark(w)
    cdef idx i, j, side = CUT_MINOR_SIDE if w.F.determinants else 0
    cdef Queues q
    q.rows, q.cols = min(side, A.rows), min(side, A.cols)
    q.size = 8 if w.F.bits == 64 else 4
    q.line = q.size * CUT_MINOR_LANES + 64
    q.of_shape = <Queue*>take(w, q.rows * q.cols * sizeof(Queue))
    for i in range(1, q.rows + 1):
        for j in range(1, q.cols + 1):
            _queue(&q, i, j)[0] = Queue(take(w, i * j * q.line), 0)
    cdef bint holds = _descend(w, &q, A)
    for i in range(q.rows, 1, -1):
        for j in range(q.cols, 1, -1):
            holds = holds and (not _queue(&q, i, j).count or _empty(w, &q, i, j))
    release(w, start)
    return holds


def is_mds(Mat A not None):
    cdef Workspace space = Workspace(A.field)
    cdef bint holds
    with nogil:
        holds = has_no_zero_minor(&space.work, A.view)
    return holds
