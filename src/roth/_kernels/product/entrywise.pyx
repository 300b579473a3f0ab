"""The product of two matrices entry by entry."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport LOGARITHM, RESIDUE, Field, barrett32, get, idx, parts, put, row
from ..runtime.work cimport Workspace, poll

cdef enum:
    PIECE = 1024  # entries between two looks for Ctrl-C


cdef inline void _short(
    const Field* F, int bits, char* z, const char* x, const char* y, idx first, idx end
) noexcept nogil:
    """z[j] = x[j] y[j] for j from `first` to before `end`, with elements of up to 16 bits."""
    cdef uint32_t product, p = <uint32_t>F.p, reciprocal = <uint32_t>((<uint64_t>1 << 32) // p)
    cdef idx j
    if F.kind == LOGARITHM:
        for j in range(first, end):
            put(bits, z, j, F.exp[F.log[get(bits, x, j)] + F.log[get(bits, y, j)]])
        return
    for j in range(first, end):
        product = <uint32_t>get(bits, x, j) * <uint32_t>get(bits, y, j)
        put(bits, z, j, barrett32(product, p, reciprocal))


cdef inline void _medium(
    int64_t m, uint32_t* z, const uint32_t* x, const uint32_t* y, idx first, idx end
) noexcept nogil:
    """The same modulo m < 2^32. The quotient in doubles is off by one at most."""
    cdef double inverse = 1.0 / m
    cdef int64_t quotient, rest
    cdef idx j
    for j in range(first, end):
        quotient = <int64_t>(<double>x[j] * y[j] * inverse)
        rest = <int64_t>(<uint64_t>x[j] * y[j] - <uint64_t>quotient * <uint64_t>m)
        z[j] = <uint32_t>(rest + m if rest < 0 else rest - m if rest >= m else rest)


cdef int _piece(
    const Field* F, char* z, const char* x, const char* y, idx first, idx end
) except -1 nogil:
    cdef idx j
    if F.bits == 1:
        for j in range(first // 64, parts(end, 64)):
            (<uint64_t*>z)[j] = (<const uint64_t*>x)[j] & (<const uint64_t*>y)[j]
    elif F.bits == 8:
        _short(F, 8, z, x, y, first, end)
    elif F.bits == 16 and F.kind in (RESIDUE, LOGARITHM):
        _short(F, 16, z, x, y, first, end)
    elif F.bits == 32 and F.kind == RESIDUE:
        _medium(<int64_t>F.p, <uint32_t*>z, <const uint32_t*>x, <const uint32_t*>y, first, end)
    else:
        for j in range(first, end):
            put(F.bits, z, j, F.mul(F, get(F.bits, x, j), get(F.bits, y, j)))
    return 0


def entrywise(Mat A not None, Mat B not None):
    A.require_partner(B, A.view.rows, A.view.cols)
    cdef Workspace space = Workspace(A.field)
    cdef Mat C = new_mat(A.field, A.view.rows, A.view.cols)
    cdef idx i, first
    with nogil:
        for i in range(C.view.rows):
            first = 0
            while first < C.view.cols:
                _piece(
                    space.work.F, row(C.view, i), row(A.view, i), row(B.view, i), first,
                    min(first + PIECE, C.view.cols),
                )
                poll(&space.work, PIECE)
                first += PIECE
    return C
