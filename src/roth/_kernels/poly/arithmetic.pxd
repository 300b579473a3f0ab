from ..runtime.table cimport Field, elem, get, idx
from ..runtime.work cimport Work


cdef struct Poly:
    char* c  # constant term first; what lies past `length` is undefined
    idx length  # the degree + 1, or 0


cdef int poly_new(Work* w, Poly* a, idx capacity) except -1 nogil
cdef void poly_load(const Field* F, Poly* a, const char* x, idx first, idx n) noexcept nogil
cdef int poly_load_monic(
    const Field* F, Poly* a, const char* x, idx first, idx n, bint negate
) except -1 nogil
cdef int poly_make_monic(const Field* F, Poly* a) except -1 nogil
cdef int poly_add_product(Work* w, Poly* c, Poly a, Poly b, int mode) except -1 nogil
cdef int poly_divide(Work* w, Poly* quotient, Poly* a, Poly b) except -1 nogil
cdef int poly_quotient(Work* w, Poly* quotient, Poly a, Poly b) except -1 nogil
cdef int poly_recurrence(Work* w, Poly* f, const char* terms, idx count) except -1 nogil
cdef int poly_gcd(Work* w, Poly* g, Poly* s, Poly a, Poly b) except -1 nogil


cdef inline elem poly_lead(const Field* F, Poly a) noexcept nogil:
    return get(F.bits, a.c, a.length - 1)


cdef inline void poly_copy(const Field* F, Poly* b, Poly a) noexcept nogil:
    poly_load(F, b, a.c, 0, a.length)
