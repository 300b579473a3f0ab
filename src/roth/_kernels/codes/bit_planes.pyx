"""Rows of a matrix as bit planes (simd/codes/bit_planes.h), for fields of up to 2^16 elements."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..runtime.table cimport Field, View, elem, get, idx, parts, read_bits, round_up, row
from ..runtime.work cimport Work, poll, take


cdef int lay_out(const Field* F, PlaneLayout* L, idx n) except -1 nogil:
    """Sets L to the layout of vectors with n positions over this field."""
    if F.q > 1 << 16 or not F.is_field:
        with gil:
            raise ValueError("bit planes are for fields of up to 2^16 elements")
    L.p, L.words, L.digit_planes = F.p, max(<idx>1, parts(n, 64)), 1
    while (F.p - 1) >> L.digit_planes:
        L.digit_planes += 1
    L.planes = L.digit_planes * F.degree
    return 0


cdef uint64_t* new_vectors(Work* w, const PlaneLayout* L, idx count) except NULL nogil:
    """Allocates so many zero vectors of this layout, end to end."""
    cdef idx size = 8 * count * vector_size(L)
    return <uint64_t*>memset(take(w, size), 0, size)


cdef inline void _set_element(const PlaneLayout* L, uint64_t* x, idx j, elem value) noexcept nogil:
    cdef int b
    cdef unsigned rest = <unsigned>value, digit
    x += (j >> 6) * L.planes
    while rest:
        digit, rest = rest % <unsigned>L.p, rest // <unsigned>L.p
        for b in range(L.digit_planes):
            x[b] |= <uint64_t>(digit >> b & 1) << (j & 63)
        x += L.digit_planes


cdef uint64_t* prime_basis(
    Work* w, const PlaneLayout* L, View A, idx first, idx n
) except NULL nogil:
    """Bit planes that span, over GF(p), the rows of A in the n columns from `first` on.

    Vector i * degree + d is row i times x^d.

    If the layout has the planes of several elements, so many columns in a row make one position.
    """
    cdef const Field* F = w.F
    cdef uint64_t* basis = new_vectors(w, L, A.rows * F.degree)
    cdef uint64_t* x = basis
    cdef idx i, j, own = L.digit_planes * F.degree, group = L.planes // own
    cdef elem power, value
    for i in range(A.rows):
        power = 1
        for _ in range(F.degree):
            if L.planes == 1:
                for j in range(parts(n, 64)):
                    x[j] = read_bits(row(A, i), first + 64 * j, min(<idx>64, n - 64 * j))
            else:
                for j in range(n):
                    value = get(F.bits, row(A, i), first + j)
                    value = value if power == 1 else F.mul(F, value, power)
                    _set_element(L, x + j % group * own, j // group, value)
            x += vector_size(L)
            power *= F.p
        poll(w, 8 * n * L.planes)
    return basis


cdef void fill_span(
    const PlaneLayout* L, uint64_t* span, const uint64_t* basis, idx dimension
) noexcept nogil:
    """Lists the span of a basis over GF(p), plus vector 0 of `span`, which is given.

    Vector c has the digits of c in base p as its coordinates.
    """
    cdef idx d, c, done = 1, size = vector_size(L)
    for d in range(dimension):
        for c in range(done, done * <idx>L.p):
            planes_add(L, span + c * size, span + (c - done) * size, basis + d * size)
        done *= L.p


cdef int new_table(Work* w, PlaneTable* table, idx count, idx size) except -1 nogil:
    """Allocates `count` entries of `size` words. Only the slack after them is zeroed."""
    cdef idx i
    table.count, table.stride = count, round_up(count + TABLE_SLACK, 8)
    table.data = <uint64_t*>take(w, 8 * size * table.stride)
    for i in range(size):
        memset(table.data + i * table.stride + count, 0, 8 * (table.stride - count))
    return 0
