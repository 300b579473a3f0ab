"""From a triangular shifted form to the invariant factors, by Roth's removal rule.

Let a polynomial act on a vector through the matrix. Chain j has a generator v_j, and ends in a
relation f_j v_j = sum_{i<j} r_i v_i with deg r_i < deg f_i. The space is a direct sum of the chains
when every right side is 0. Three steps get there, from the last chain to the first.

Removal. If f_j divides every r_i, then v = v_j - sum (r_i / f_j) v_i has f_j v = 0, and its chain
is still independent of the earlier ones. This is the X of Roth's rule, for companion blocks.

Merging. If f_j does not divide r_i, chain j is moved next to chain i, and the two get new
generators as in a Smith form (`_plan_merge`). That makes chain i longer, so the process ends. It
does not happen when each v_i has the largest order modulo the chains before it, by the usual proof
of the cyclic decomposition theorem.

Ordering. A chain that has split off is merged down the finished ones, until each polynomial divides
the one before.

A random vector falls short at a given prime with probability at most 1/2, and each later one
reveals that with probability at least 1/2, so that merges are few and move few rows.
"""

from libc.string cimport memmove

from ..poly.arithmetic cimport (
    Poly, poly_add_product, poly_copy, poly_divide, poly_gcd, poly_load, poly_load_monic, poly_new,
    poly_quotient,
)
from ..poly.shifted cimport Shifted, chain_length, leading_chains, shifted_act
from ..runtime.table cimport ADD, SET, SUB, Field, View, idx, put, row, rows
from ..runtime.views cimport copy_range, copy_rows, first_nonzero, swap_rows, zero_range, zero_rows
from ..runtime.work cimport Mark, Work, mark, new_indices, new_zeroed, poll, release


cdef struct State:
    Shifted* R  # the relations of the present generators
    View* generators  # NULL, or those generators in the basis of T
    const Shifted* T
    idx* origin  # the chain of T whose first vector a generator still is, or -1


cdef struct Merge:
    # The polynomials of the derivation above `_plan_merge`, and three to work in.
    Poly a, b, c, g, t, r, s, order, carry, first, second, spare


cdef inline int _polynomial(const Field* F, Poly* f, const Shifted* R, idx i) except -1 nogil:
    return poly_load_monic(F, f, row(R.relations, i), R.start[i], chain_length(R, i), True)


cdef int _add_multiple(Work* w, State* s, char* y, Poly f, idx i, int mode) except -1 nogil:
    """y += f (generator i) or y -= the same."""
    cdef const Field* F = w.F
    cdef idx chain = s.origin[i]
    if chain >= 0 and f.length <= chain_length(s.T, chain):
        return F.axpy(
            F, y, s.T.start[chain], f.c, 0, f.length, F.neg(F, 1) if mode == SUB else 1
        )
    return shifted_act(w, s.T, y, f, row(s.generators[0], i), mode)


cdef idx _remove(Work* w, State* s, idx j) except -2 nogil:
    """Clears the relation of the last coupled chain j, from the right, as far as f_j divides it.

    Returns the chain at which that fails, or -1.
    """
    cdef const Field* F = w.F
    cdef Shifted* R = s.R
    cdef Mark start = mark(w)
    cdef char* relation = row(R.relations, j)
    cdef idx i = j - 1, first = first_nonzero(F, relation, 0, R.start[j])
    cdef Poly f, entry, quotient
    poly_new(w, &f, R.relations.cols)
    poly_new(w, &entry, R.relations.cols)
    poly_new(w, &quotient, R.relations.cols)
    _polynomial(F, &f, R, j)
    cdef idx used = R.start[j]
    while used > first and first_nonzero(F, relation, max(first, used - 64), used) == used:
        used = max(first, used - 64)  # among equal blocks the relation is zero: skip it in strides
    while i >= 0 and R.start[i + 1] > first:
        if R.start[i] < used:
            poly_load(F, &entry, relation, R.start[i], chain_length(R, i))
            poly_divide(w, &quotient, &entry, f)
            if entry.length:
                release(w, start)
                return i
            if quotient.length:
                zero_range(F, relation, R.start[i], chain_length(R, i))
                if s.generators:
                    s.origin[j] = -1
                    _add_multiple(w, s, row(s.generators[0], j), quotient, i, SUB)
        i -= 1
    poll(w, R.relations.cols)
    release(w, start)
    return -1


cdef void _swap_chains(const Field* F, State* s, idx i) noexcept nogil:
    """Exchanges rows i and i + 1; the caller sees to the columns."""
    swap_rows(F, s.R.relations, i, i + 1)
    if s.generators:
        swap_rows(F, s.generators[0], i, i + 1)
        s.origin[i], s.origin[i + 1] = s.origin[i + 1], s.origin[i]


cdef int _move_up(Work* w, State* s, idx j, idx place) except -1 nogil:
    """Moves chain j to `place`. It is not coupled to the chains that it passes."""
    cdef const Field* F = w.F
    cdef Shifted* R = s.R
    cdef Mark start = mark(w)
    cdef idx i, length = chain_length(R, j), left = R.start[place], middle = R.start[j]
    cdef View old
    new_zeroed(w, &old, 1, R.relations.cols)
    for i in range(place, j + 1):
        copy_rows(F, old, rows(R.relations, i, 1))
        copy_range(F, row(R.relations, i), left, old.data, middle, length)
        copy_range(F, row(R.relations, i), left + length, old.data, left, middle - left)
    for i in range(j - 1, place - 1, -1):
        _swap_chains(F, s, i)
        R.start[i + 1] = R.start[i] + length
    release(w, start)
    return 0


cdef void _drop_chain(const Field* F, State* s, idx i) noexcept nogil:
    """Removes an empty chain."""
    cdef Shifted* R = s.R
    cdef idx count = R.chains - i - 1
    memmove(R.start + i, R.start + i + 1, (count + 1) * sizeof(idx))
    memmove(row(R.relations, i), row(R.relations, i + 1), count * R.relations.stride)
    if s.generators:
        memmove(s.origin + i, s.origin + i + 1, count * sizeof(idx))
        memmove(
            row(s.generators[0], i), row(s.generators[0], i + 1), count * s.generators.stride
        )
    R.chains -= 1


# Two neighbouring chains have the relations
#
#     a u = alpha,    c v = b u + beta,
#
# where alpha and beta lie in earlier chains. With g = gcd(a, b, c), let a = g a', and so on.
# Adding t times the first relation to the second gives
#
#     g (B u + c' v) = beta + t alpha,    with B = t a' - b'.
#
# Take for t the part of c' that is prime to b', or 0 if that is all of it. A prime of c' then does
# not divide B, so s B + r c' = 1 for some r and s. The new generators and the old ones are
#
#     u' = r u - s v,    v' = B u + c' v;        u = c' u' + s v',    v = r v' - B u'.
#
# Put this u into a u = alpha, and use a v' = a' g v'. The new relations are
#
#     (a c') u' = alpha - (a' s) (beta + t alpha),    g v' = beta + t alpha.
#
# They are no longer coupled to each other, and g divides a c'. For g = 1 the second chain vanishes.
cdef int _plan_merge(Work* w, Merge* m) except -1 nogil:
    """Finds the polynomials of a merge of two chains, from m.a, m.b and m.c.

    In the names of the derivation above, b becomes B, c becomes c', `order` is a c' and `carry` is
    a' s.
    """
    cdef const Field* F = w.F
    poly_gcd(w, &m.g, NULL, m.a, m.c)
    poly_gcd(w, &m.g, NULL, m.b, m.g)
    poly_quotient(w, &m.first, m.a, m.g)
    poly_quotient(w, &m.b, m.b, m.g)
    poly_quotient(w, &m.c, m.c, m.g)
    poly_copy(F, &m.t, m.c)
    poly_gcd(w, &m.spare, NULL, m.b, m.t)
    if m.spare.length == 1:
        m.t.length = 0
    while m.spare.length > 1:
        poly_quotient(w, &m.t, m.t, m.spare)
        poly_gcd(w, &m.spare, NULL, m.spare, m.t)
    F.scale(F, m.b.c, m.b.length, F.neg(F, 1))
    poly_add_product(w, &m.b, m.t, m.first, ADD)
    poly_gcd(w, &m.r, &m.s, m.b, m.c)  # r = 1 for now, and then s b + r c = 1
    poly_add_product(w, &m.r, m.s, m.b, SUB)
    poly_quotient(w, &m.r, m.r, m.c)
    poly_add_product(w, &m.order, m.a, m.c, SET)
    return poly_add_product(w, &m.carry, m.first, m.s, SET)


cdef int _set_polynomial(const Field* F, Shifted* R, idx i, Poly f) except -1 nogil:
    return F.axpy(F, row(R.relations, i), R.start[i], f.c, 0, f.length - 1, F.neg(F, 1))


cdef int _merge_generators(Work* w, State* s, Merge* m, idx i) except -1 nogil:
    cdef View fresh
    new_zeroed(w, &fresh, 2, s.generators.cols)
    _add_multiple(w, s, row(fresh, 0), m.r, i, ADD)
    _add_multiple(w, s, row(fresh, 0), m.s, i + 1, SUB)
    if m.g.length > 1:
        _add_multiple(w, s, row(fresh, 1), m.b, i, ADD)
        _add_multiple(w, s, row(fresh, 1), m.c, i + 1, ADD)
    copy_rows(w.F, rows(s.generators[0], i, 2), fresh)
    s.origin[i] = s.origin[i + 1] = -1
    return 0


cdef int _merge(Work* w, State* s, idx i, idx last) except -1 nogil:
    """Merges chains i and i + 1, and rewrites the relations of the chains up to `last`.

    Returns whether chain i + 1 vanished.
    """
    cdef const Field* F = w.F
    cdef Shifted* R = s.R
    cdef Mark start = mark(w)
    cdef idx j, left = R.start[i], middle = R.start[i + 1], right = R.start[i + 2]
    cdef Shifted before = leading_chains(R, i)
    cdef View saved
    cdef Merge m
    cdef Poly u, v
    for j in range(<idx>(sizeof(Merge) // sizeof(Poly))):
        poly_new(w, <Poly*>&m + j, 3 * (right - left) + 2)
    poly_new(w, &u, right - left)
    poly_new(w, &v, right - left)
    cdef char* upper = row(R.relations, i)
    cdef char* lower = row(R.relations, i + 1)
    _polynomial(F, &m.a, R, i)
    _polynomial(F, &m.c, R, i + 1)
    poly_load(F, &m.b, lower, left, middle - left)
    _plan_merge(w, &m)
    if s.generators:
        _merge_generators(w, s, &m, i)

    zero_range(F, upper, left, right - left)
    zero_range(F, lower, left, right - left)
    if first_nonzero(F, upper, 0, left) < left:
        shifted_act(w, &before, lower, m.t, upper, ADD)
    if first_nonzero(F, lower, 0, left) < left:
        shifted_act(w, &before, upper, m.carry, lower, SUB)
    R.start[i + 1] = left + m.order.length - 1
    _set_polynomial(F, R, i, m.order)
    _set_polynomial(F, R, i + 1, m.g)

    cdef bint vanished = m.g.length == 1
    new_zeroed(w, &saved, 2, R.relations.cols)  # u' and v' as vectors
    put(F.bits, row(saved, 0), left, 1)
    if vanished:
        copy_range(F, row(saved, 1), 0, lower, 0, left)
        _drop_chain(F, s, i + 1)
    else:
        put(F.bits, row(saved, 1), R.start[i + 1], 1)
    before = leading_chains(R, i + 2 - vanished)
    for j in range(before.chains, last + 1 - vanished):  # u and v, in the new generators
        lower = row(R.relations, j)
        poly_load(F, &u, lower, left, middle - left)
        poly_load(F, &v, lower, middle, right - middle)
        zero_range(F, lower, left, right - left)
        poly_add_product(w, &m.first, u, m.c, SET)
        poly_add_product(w, &m.first, v, m.b, SUB)
        poly_add_product(w, &m.second, u, m.s, SET)
        poly_add_product(w, &m.second, v, m.r, ADD)
        shifted_act(w, &before, lower, m.first, row(saved, 0), ADD)
        shifted_act(w, &before, lower, m.second, row(saved, 1), ADD)
    release(w, start)
    return vanished


cdef int _divides_previous(Work* w, const Shifted* R, idx i) except -1 nogil:
    cdef Mark start = mark(w)
    cdef Poly a, b
    poly_new(w, &a, chain_length(R, i - 1))
    poly_new(w, &b, chain_length(R, i))
    _polynomial(w.F, &a, R, i - 1)
    _polynomial(w.F, &b, R, i)
    poly_divide(w, NULL, &a, b)
    release(w, start)
    return a.length == 0


cdef int remove_couplings(
    Work* w, Shifted* R, View* generators, const Shifted* T
) except -1 nogil:
    """Turns the triangular form R into the Frobenius form.

    Unless `generators` is NULL, T is a copy of R, and the new generators come out in its basis.
    Then the result tells whether the first generator is still the first basis vector.
    """
    cdef Mark start = mark(w)
    cdef State s = State(R, generators, T, new_indices(w, R.chains))
    cdef idx i, j
    if generators:
        zero_rows(w.F, generators[0])
        for j in range(R.chains):
            put(w.F.bits, row(generators[0], j), R.start[j], 1)
            s.origin[j] = j
    j = R.chains - 1
    while j >= 0:
        i = _remove(w, &s, j)
        if i >= 0:
            _move_up(w, &s, j, i + 1)
            j -= _merge(w, &s, i, j)
            continue
        i = j
        while i + 1 < R.chains and not _divides_previous(w, R, i + 1):
            i += not _merge(w, &s, i, i + 1)
        j -= 1
    cdef bint untouched = generators != NULL and R.chains > 0 and s.origin[0] == 0
    release(w, start)
    return untouched
