"""The part of a polynomial over GF(q) whose irreducible factors have small degrees.

An irreducible polynomial of degree d divides x^(q^k) - x just when d divides k. Every d up to D
divides some k above D / 2, so the product h of those polynomials for D / 2 < k <= D has just the
factors that are wanted. Their whole powers in f come from gcds with the squares of gcd(f, h).
"""

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport SET, SUB, idx, put
from ..runtime.work cimport Work, Workspace
from .arithmetic cimport (
    Poly, poly_add_product, poly_copy, poly_divide, poly_gcd, poly_load_monic, poly_new,
)


cdef int _multiply_modulo(Work* w, Poly* a, Poly b, Poly f, Poly* spare) except -1 nogil:
    poly_add_product(w, spare, a[0], b, SET)
    poly_divide(w, NULL, spare, f)
    poly_copy(w.F, a, spare[0])
    return 0


def smooth_part(Mat f not None, *, bytes order not None, idx degree):
    """The coefficients of the part whose factors have at most this degree, with zeros after them.

    f holds the coefficients below its leading 1, and `order` the binary digits of q.
    """
    cdef idx k, t, before = 1, n = f.view.cols, length = len(order)
    f.require_shape(1, n)
    cdef Workspace space = Workspace(f.field)
    cdef Work* w = &space.work
    cdef Mat result = new_mat(f.field, 1, n + 1)
    cdef const char* digit = order
    cdef Poly whole, one, x, power, base, product, spare, part = Poly(result.view.data, 0)
    with nogil:
        poly_new(w, &whole, n)
        poly_new(w, &one, 0)
        poly_new(w, &x, 1)
        poly_new(w, &power, n + 1)
        poly_new(w, &base, n + 1)
        poly_new(w, &product, n)
        poly_new(w, &spare, 2 * n + 2)
        poly_load_monic(w.F, &whole, f.view.data, 0, n, False)
        poly_load_monic(w.F, &one, f.view.data, 0, 0, False)
        put(w.F.bits, spare.c, 0, 0)
        poly_load_monic(w.F, &x, spare.c, 0, 1, False)
        poly_copy(w.F, &power, x)
        poly_copy(w.F, &product, one)
        for k in range(1, degree + 1):
            poly_copy(w.F, &base, power)
            for t in range(1, length):
                _multiply_modulo(w, &power, power, whole, &spare)
                if digit[t] == b"1":
                    _multiply_modulo(w, &power, base, whole, &spare)
            if 2 * k > degree:
                poly_copy(w.F, &base, power)
                poly_add_product(w, &base, one, x, SUB)
                _multiply_modulo(w, &product, base, whole, &spare)
        poly_gcd(w, &product, NULL, product, whole)
        while product.length > before:
            before = product.length
            _multiply_modulo(w, &product, product, whole, &spare)
            poly_gcd(w, &product, NULL, product, whole)
        poly_copy(w.F, &part, product)
    return result
