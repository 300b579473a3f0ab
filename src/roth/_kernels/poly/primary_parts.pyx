"""Splits the cyclic module of a polynomial f into its primary parts."""

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport SET, View, idx, row
from ..runtime.views cimport copy_range
from ..runtime.work cimport Mark, Work, Workspace, mark, poll, release
from .arithmetic cimport Poly, poly_add_product, poly_load_monic, poly_new, poly_quotient


cdef int _write_part(
    Work* w, View T, idx top, Poly f, Poly p, idx exponent, bint jordan
) except -1 nogil:
    """Writes into T, from row `top` on, the basis of the part of p^exponent in f."""
    cdef Mark start = mark(w)
    cdef idx i, j, degree = p.length - 1
    cdef Poly part, following
    poly_new(w, &part, f.length)
    poly_new(w, &following, f.length)
    poly_load_monic(w.F, &part, p.c, 0, 0, False)
    for _ in range(exponent):
        poly_add_product(w, &following, part, p, SET)
        part, following = following, part
    poly_quotient(w, &following, f, part)
    part, following = following, part
    if not jordan:
        degree, exponent = degree * exponent, 1
    for j in range(exponent - 1, -1, -1):
        for i in range(degree):
            copy_range(w.F, row(T, top + j * degree + i), i, part.c, 0, part.length)
        if j:
            poly_add_product(w, &following, part, p, SET)
            part, following = following, part
        poll(w, degree * part.length)
    release(w, start)
    return 0


def primary_basis(Mat f not None, Mat primes not None, *, list parts not None, bint jordan):
    """A basis of the polynomials modulo f, as rows, in which multiplying by x is in normal form.

    f holds the coefficients below the leading 1, and `primes` those of monic polynomials p. A part
    is (the position of p, its degree, its exponent e in f). The part's rows are x^i f / p^e, for
    the primary form; or x^i f / p, x^i f / p^2, ... with i < deg p, for the Jordan form.
    """
    cdef idx at, degree, exponent, top = 0, n = f.view.cols
    f.require_shape(1, n)
    f.require_partner(primes, 1, primes.view.cols)
    cdef Workspace space = Workspace(f.field)
    cdef Work* w = &space.work
    cdef Mat T = new_mat(f.field, n, n)
    cdef Poly whole, p
    poly_new(w, &whole, n)
    poly_new(w, &p, n)
    poly_load_monic(w.F, &whole, f.view.data, 0, n, False)
    for at, degree, exponent in parts:
        if min(at + 1, degree, exponent) < 1 or at + degree > primes.view.cols or (
            exponent > (n - top) // degree
        ):
            raise ValueError("the parts do not fit the polynomial")
        with nogil:
            poly_load_monic(w.F, &p, primes.view.data, at, degree, False)
            _write_part(w, T.view, top, whole, p, exponent, jordan)
        top += degree * exponent
    return T
