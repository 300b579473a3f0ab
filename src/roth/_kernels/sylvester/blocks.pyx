"""F X - X G = C and X - F X G = C, for Frobenius forms F and G, one pair of blocks at a time.

Read the columns of X and C as polynomials modulo f. Each column of X follows from its neighbour by
a shift, so all follow from one, z, and the last equation closes the loop: h z + rest = 0 modulo f,
where h is g for Sylvester's equation and g reversed for Stein's. This has solutions when
gcd(f, h) divides the rest, and then they have the dimension deg gcd(f, h).

All pairs with the same f and g share that gcd. When the blocks are small and many, they also share
the arithmetic: a coefficient is then a vector with a lane for each pair.

The matrices here are transposed, so that a column of X is a row.
"""

from ..poly.arithmetic cimport (
    Poly, poly_copy, poly_divide, poly_gcd, poly_lead, poly_load, poly_load_monic, poly_make_monic,
    poly_new, poly_quotient,
)
from ..runtime.cutoffs cimport cut_pairs_in_lanes
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, View, elem, every, get, idx, put, row, rows
from ..runtime.views cimport copy_range, first_nonzero, zero_range, zero_rows
from ..runtime.work cimport (
    Mark, Work, Workspace, hold, mark, new_indices, new_zeroed, poll, release,
)
from .interleave cimport from_lanes, to_lanes


cdef struct Pair:
    bint stein
    idx d, e  # the degrees of f and g
    idx lanes
    Poly f, g, gcd
    Poly f_part, h_part  # f and the monic h, divided by their gcd
    Poly inverse  # of the longer of those two, modulo the shorter
    elem factor  # -1 over the leading coefficient of h
    View C, Z  # e rows each, and for Z one more
    View scratch  # three rows of d + e + 1 coefficients or more


cdef int _prepare(Work* w, Pair* p) except -1 nogil:
    cdef const Field* F = w.F
    cdef idx k, size = p.d + p.e
    poly_new(w, &p.gcd, size)
    poly_new(w, &p.f_part, size)
    poly_new(w, &p.h_part, size)
    poly_new(w, &p.inverse, size)
    if p.stein:
        for k in range(p.e + 1):
            put(F.bits, p.gcd.c, k, get(F.bits, p.g.c, p.e - k))
        poly_load(F, &p.h_part, p.gcd.c, 0, p.e + 1)
    else:
        poly_copy(F, &p.h_part, p.g)
    p.factor = hold(w, F.neg(F, F.inv(F, poly_lead(F, p.h_part))))
    poly_make_monic(F, &p.h_part)
    if p.h_part.length < p.f.length:
        poly_gcd(w, &p.gcd, &p.inverse, p.f, p.h_part)
    else:
        poly_gcd(w, &p.gcd, &p.inverse, p.h_part, p.f)
    poly_quotient(w, &p.f_part, p.f, p.gcd)
    poly_quotient(w, &p.h_part, p.h_part, p.gcd)
    new_zeroed(w, &p.C, p.e, p.d * p.lanes)
    new_zeroed(w, &p.Z, p.e + 1, p.d * p.lanes)
    return new_zeroed(w, &p.scratch, 3, 2 * size * p.lanes)


cdef int _subtract_multiple(
    const Field* F, idx lanes, char* y, idx at, Poly f, const char* x, idx source
) except -1 nogil:
    """y -= x^at (coefficient `source` of x) f, without the leading term of f."""
    cdef idx t
    cdef elem c
    if lanes == 1:
        c = get(F.bits, x, source)
        return F.axpy(F, y, at, f.c, 0, f.length - 1, F.neg(F, c)) if c else 0
    for t in range(f.length - 1):
        c = get(F.bits, f.c, t)
        if c:
            F.axpy(F, y, (at + t) * lanes, x, source * lanes, lanes, F.neg(F, c))
    return 0


cdef int _shift(Work* w, Pair* p, char* y, const char* x) except -1 nogil:
    """y = x times the variable, modulo f."""
    zero_range(w.F, y, 0, p.lanes)
    copy_range(w.F, y, p.lanes, x, 0, (p.d - 1) * p.lanes)
    _subtract_multiple(w.F, p.lanes, y, 0, p.f, x, p.d - 1)
    return poll(w, 8 * p.d * p.lanes)


cdef int _divide(Work* w, idx lanes, char* x, idx length, Poly f) except -1 nogil:
    """Leaves the remainder by the monic f in the low coefficients, and the quotient above it."""
    cdef idx t, degree = f.length - 1
    if degree:
        for t in range(length - 1, degree - 1, -1):
            _subtract_multiple(w.F, lanes, x, t - degree, f, x, t)
            poll(w, degree * lanes)
    return 0


cdef int _add_product(
    Work* w, idx lanes, char* y, const char* x, idx first, idx length, Poly f, elem sign
) except -1 nogil:
    """y += sign f x[first : first + length]."""
    cdef const Field* F = w.F
    cdef bint by_x = lanes == 1 and length < f.length
    cdef idx t
    cdef elem c
    for t in range(length if by_x else f.length):
        c = get(F.bits, x, first + t) if by_x else get(F.bits, f.c, t)
        if c:
            c = c if sign == 1 else F.mul(F, c, sign)
            if by_x:
                F.axpy(F, y, t, f.c, 0, f.length, c)
            else:
                F.axpy(F, y, t * lanes, x, first * lanes, length * lanes, c)
            poll(w, f.length + length * lanes)
    return 0


cdef int _run_from_zero(Work* w, Pair* p, char* rest) except -1 nogil:
    """Fills Z for z = 0, and adds what the closing equation misses by to `rest`."""
    cdef const Field* F = w.F
    cdef idx k, width = p.Z.cols
    cdef elem c, minus = F.neg(F, 1)
    cdef char* total = row(p.Z, p.e) if p.stein else rest
    zero_rows(F, rows(p.Z, 0, 1))
    for k in range(p.e - p.stein):
        _shift(w, p, row(p.Z, k + 1), row(p.Z, k))
        if p.stein:
            F.axpy(F, row(p.Z, k + 1), 0, row(p.C, p.e - 2 - k), 0, width, 1)
        else:
            F.axpy(F, row(p.Z, k + 1), 0, row(p.C, k), 0, width, minus)
    if p.stein:
        zero_range(F, total, 0, width)
    for k in range(1, p.e + 1 - p.stein):
        c = get(F.bits, p.g.c, p.e - 1 - k if p.stein else k)
        if c:
            F.axpy(F, total, 0, row(p.Z, k), 0, width, c)
    if p.stein:
        _shift(w, p, rest, total)
        F.axpy(F, rest, 0, row(p.C, p.e - 1), 0, width, minus)
    return 0


cdef int _solve_congruence(Work* w, Pair* p, char* z, char* target, char* spare) except -1 nogil:
    """z with h_part z = target modulo f_part, in about d e steps. z and `spare` start as zero."""
    cdef const Field* F = w.F
    cdef idx lanes = p.lanes, d = p.f_part.length - 1, e = p.h_part.length - 1
    if e >= d:
        _add_product(w, lanes, z, target, 0, d, p.inverse, 1)
        _divide(w, lanes, z, d + p.inverse.length, p.f_part)
        zero_range(F, z, d * lanes, (p.inverse.length + 1) * lanes)
        return 0
    # h_part z + f_part t = target, and the short t is found modulo h_part.
    copy_range(F, z, 0, target, 0, d * lanes)
    _divide(w, lanes, z, d, p.h_part)
    _add_product(w, lanes, spare, z, 0, e, p.inverse, 1)
    _divide(w, lanes, spare, 2 * e, p.h_part)
    _add_product(w, lanes, target, spare, 0, e, p.f_part, F.neg(F, 1))
    _divide(w, lanes, target, d + e, p.h_part)
    copy_range(F, z, 0, target, e * lanes, d * lanes)
    return 0


cdef idx _solve_pair(Work* w, Pair* p, const char* parameters, idx first) except -2 nogil:
    """Solves into Z and returns -1, or returns lane + lanes * (the degree of its remainder)."""
    cdef const Field* F = w.F
    cdef idx k, lane, lanes = p.lanes, common = p.gcd.length - 1, width = p.Z.cols
    cdef char* z = row(p.scratch, 0)
    cdef char* target = row(p.scratch, 1)
    cdef char* spare = row(p.scratch, 2)
    zero_rows(F, p.scratch)
    _run_from_zero(w, p, spare)
    _divide(w, lanes, spare, p.d, p.gcd)
    for k in range(common - 1, -1, -1):
        lane = first_nonzero(F, spare, k * lanes, (k + 1) * lanes)
        if lane < (k + 1) * lanes:
            return lane
    if common < p.d:
        F.axpy(F, target, 0, spare, common * lanes, (p.d - common) * lanes, p.factor)
        zero_range(F, spare, 0, width)
        _solve_congruence(w, p, z, target, spare)
    if parameters and common:
        copy_range(F, spare, 0, parameters, first, common * lanes)
        _add_product(w, lanes, z, spare, 0, common, p.f_part, 1)
    if first_nonzero(F, z, 0, width) < width:
        for k in range(p.e):
            F.axpy(F, row(p.Z, k), 0, z, 0, width, 1)
            _shift(w, p, spare, z)
            z, spare = spare, z
    return -1


cdef int _certificate(Work* w, Pair* p, View Y, idx top, idx left, idx degree) except -1 nogil:
    """Writes the proof that the pair of blocks at (top, left) has no solution.

    Its rest left a remainder of this degree modulo the gcd.

    The rest is a sum of P_k C_k, where the P_k follow Horner's rule for g. Let phi(r) be the
    coefficient of 1/x in x^t r / gcd. It vanishes on multiples of the gcd, and for the right t not
    on the remainder. The certificate is Y[k][s] = phi(P_k x^s).
    """
    cdef const Field* F = w.F
    cdef idx k, count = p.d + p.e + 1, exponent = p.gcd.length - 2 - degree + count
    cdef Poly power, expansion
    cdef View V
    cdef elem c
    poly_new(w, &power, exponent)
    poly_new(w, &expansion, exponent)
    zero_range(F, power.c, 0, exponent)
    put(F.bits, power.c, exponent, 1)
    power.length = exponent + 1
    poly_divide(w, &expansion, &power, p.gcd)
    new_zeroed(w, &V, 2, count + p.e + 1)
    cdef char* phi = row(V, 0)
    cdef char* total = row(V, 1)  # phi(P_k x^s) stands at s + k + 1
    for k in range(expansion.length):
        put(F.bits, phi, count - 1 - k, get(F.bits, expansion.c, k))
    zero_rows(F, Y)
    for k in range(p.e):
        c = get(F.bits, p.g.c, k if p.stein else p.e - k)
        if c:
            F.axpy(F, total, k + 1 - p.stein, phi, 0, count, c)
        copy_range(F, row(Y, top + (k if p.stein else p.e - 1 - k)), left, total, k + 1, p.d)
        poll(w, count)
    return 0


cdef int _transfer(
    Work* w, Pair* p, View M, idx top, idx left, idx across, bint outward
) except -1 nogil:
    """Copies blocks of M into C, or Z into them. The lanes run through rows of `across` blocks."""
    cdef idx k
    cdef View entries
    for k in range(p.e):
        entries = every(M, top + k, p.e, p.lanes // across)
        if outward:
            from_lanes(w, entries, left, row(p.Z, p.e - 1 - k if p.stein else k), p.d, across)
        else:
            to_lanes(w, row(p.C, k), entries, left, p.d, across)
    return 0


cdef int solve_blocks(
    Work* w, View X, View C, Groups left, Groups right, bint stein, const char* parameters
) except -1 nogil:
    """Solves the equation into X. If there is no solution, returns False with a certificate there.

    `parameters` is NULL, or the coordinates of an element of the kernel to add.
    """
    cdef Mark start = mark(w)
    cdef idx a, b, batch, across, down, failure, i, j, top = 0, at, used = 0
    cdef Pair p
    p.stein = stein
    for b in range(right.count):
        at = 0
        for a in range(left.count):
            p.d, p.e = left.degree[a], right.degree[b]
            across, down = left.copies[a], right.copies[b]
            if not cut_pairs_in_lanes(across * down, p.d, p.e):
                across = down = 1
            p.lanes = across * down
            poly_new(w, &p.f, p.d)
            poly_new(w, &p.g, p.e)
            poly_load_monic(w.F, &p.f, left.coefficients, at, p.d, False)
            poly_load_monic(w.F, &p.g, right.coefficients, top, p.e, False)
            _prepare(w, &p)
            for batch in range(left.copies[a] * right.copies[b] // p.lanes):
                i, j = at + batch % left.copies[a] * p.d, top + batch // left.copies[a] * p.e
                _transfer(w, &p, C, j, i, across, False)
                failure = _solve_pair(w, &p, parameters, used)
                if failure >= 0:
                    i += failure % p.lanes % across * p.d
                    j += failure % p.lanes // across * p.e
                    _certificate(w, &p, X, j, i, failure // p.lanes)
                    release(w, start)
                    return False
                _transfer(w, &p, X, j, i, across, True)
                used += (p.gcd.length - 1) * p.lanes
            release(w, start)
            at += p.d * left.copies[a]
        top += right.degree[b] * right.copies[b]
    return True


cdef int _read_groups(Work* w, Groups* groups, runs, Mat coefficients) except -1:
    cdef idx i, degree, copies, n = 0
    groups.count = len(runs)
    groups.degree, groups.copies = new_indices(w, len(runs)), new_indices(w, len(runs))
    groups.coefficients = coefficients.view.data
    for i, (degree, copies) in enumerate(runs):
        if degree < 1 or copies < 1:
            raise ValueError("a run of blocks is empty")
        groups.degree[i], groups.copies[i] = degree, copies
        n += degree * copies
    return coefficients.require_shape(1, n)


def solve(
    Mat C not None, Mat f not None, Mat g not None, Mat parameters=None, *, f_runs, g_runs,
    bint stein,
):
    """Solves the equation: gives (True, the transposed solution) or (False, a certificate).

    f and g hold coefficients end to end, and the runs are pairs (degree, copies). `parameters`
    is a row as long as the nullity.
    """
    cdef Workspace space = Workspace(C.field)
    cdef Groups left, right
    cdef const char* given = NULL
    cdef bint solvable
    _read_groups(&space.work, &left, f_runs, f)
    _read_groups(&space.work, &right, g_runs, g)
    f.require_partner(C, g.view.cols, f.view.cols)
    C.require_partner(g, 1, C.view.rows)
    if parameters is not None:
        C.require_partner(parameters, 1, parameters.view.cols)
        given = parameters.view.data
    cdef Mat X = new_mat(C.field, C.view.rows, C.view.cols)
    with nogil:
        solvable = solve_blocks(&space.work, X.view, C.view, left, right, stein, given)
    return solvable, X
