"""The characteristic polynomial of a sparse symmetric integer matrix, modulo many primes at once.

For a symmetric A, each vector of a chain need be made orthogonal to the last two only (Lanczos):

    v' = d d" A v - d" (v . A v) v - d (v" . A v) v",    with d = v . v and d" = v" . v",

where v" is the vector before v. The factor d d" avoids every division. If v = P(A) w for the start
w of the chain, then P obeys the same recurrence with x for A. A chain ends at v' = 0, and the next
starts from a vector orthogonal to all so far. If no d is 0, then n such vectors are a basis in
which A is block diagonal, and the product of the chains' last P is the polynomial, up to a factor.
That factor is a product of all the d, so it is 0 just when one of them is.
"""

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from ..runtime.field cimport Arithmetic
from ..runtime.table cimport Field, idx
from ..runtime.work cimport Work, Workspace, poll, take
from ..sparse.storage cimport indices
from .matvec_loops cimport checked_data


cdef struct Lanes:
    # Each number is `lanes` doubles, one for each prime.
    const Field* F
    const double* primes
    idx lanes, n
    const idx* starts
    const idx* columns
    const double* values
    double* vectors  # three that take turns
    double* polynomials  # likewise
    double* weights  # three, and then d and d"


cdef inline void _minus_dot(Lanes* L, double* out, const double* x, const double* y) noexcept nogil:
    cdef idx lane
    L.F.many_primes.dot(out, x, y, L.n, L.primes)
    for lane in range(L.lanes):
        out[lane] = -out[lane]


cdef inline void _times(Lanes* L, double* y, const double* c) noexcept nogil:
    L.F.many_primes.dot(y, y, c, 1, L.primes)


cdef int _spin(
    Work* w, Lanes* L, double* heads, idx waiting, idx length, double* product, idx degree
) except -1 nogil:
    """One chain, from the head after the `waiting` ones, which are kept orthogonal to it.

    The product, of this degree, is multiplied by the chain's polynomial. It becomes 0 in the lanes
    whose chain does not end after `length` vectors.
    """
    cdef idx i, t, lanes = L.lanes, size = (L.n + 2) * lanes
    cdef double* before = L.vectors
    cdef double* v = before + size
    cdef double* after = v + size
    cdef double* P_before = L.polynomials
    cdef double* P = P_before + size
    cdef double* P_after = P + size
    cdef double* c = L.weights
    cdef double* d = c + 3 * lanes
    cdef double* d_before = d + lanes
    memset(before, 0, 8 * size)
    memset(P_before, 0, 3 * 8 * size)
    memcpy(v, heads + waiting * L.n * lanes, 8 * L.n * lanes)
    memcpy(P, product, 8 * (degree + 1) * lanes)
    for i in range(lanes):
        d_before[i] = 1
    for t in range(degree, degree + length):
        L.F.many_primes.dot(d, v, v, L.n, L.primes)
        memcpy(c, d, 8 * lanes)
        for i in range(waiting):
            _minus_dot(L, c + lanes, heads + i * L.n * lanes, v)
            L.F.many_primes.combine(heads + i * L.n * lanes, v, NULL, c, L.n, L.primes)
        L.F.many_primes.sparse_product(after, L.starts, L.columns, L.values, L.n, v, L.primes)
        _minus_dot(L, c + lanes, v, after)
        _minus_dot(L, c + 2 * lanes, before, after)
        _times(L, c, d_before)
        _times(L, c + lanes, d_before)
        _times(L, c + 2 * lanes, d)
        L.F.many_primes.combine(after, v, before, c, L.n, L.primes)
        memset(P_after, 0, 8 * lanes)
        memcpy(P_after + lanes, P, 8 * (t + 1) * lanes)
        L.F.many_primes.combine(P_after, P, P_before, c, t + 2, L.primes)
        before, v, after, P_before, P, P_after = v, after, before, P, P_after, P_before
        memcpy(d_before, d, 8 * lanes)
        poll(w, 4.0 * (L.starts[L.n] + 4 * L.n * (waiting + 3)))
    memcpy(product, P, 8 * (degree + length + 1) * lanes)
    for i in range(L.n * lanes):
        if v[i]:
            product[(degree + length) * lanes + i % lanes] = 0
    return 0


def symmetric_charpolys(
    Arithmetic field not None, starts, columns, values, list lengths, heads, primes, found
):
    """Row i of `found` becomes a multiple of the polynomial modulo prime i, or has a leading 0.

    The matrix is in compressed rows, whose magnitudes sum to less than 2^28 each. The primes are
    below 2^23, and fill whole groups of lanes. `lengths` are the degrees of its invariant factors,
    and `heads` has a random row for each. The field only names the instructions.
    """
    cdef Workspace space = Workspace(field)
    cdef Work* w = &space.work
    cdef idx n = sum(lengths), chains = len(lengths), lanes = w.F.real_lanes
    cdef idx i, group, waiting, length, degree, size = 8 * (n + 2) * lanes
    cdef Lanes L = Lanes(
        w.F, NULL, lanes, n, indices(starts, n + 1, len(values) + 1),
        indices(columns, len(values), n), <double*>checked_data(values, "float64", (len(values),)),
        <double*>take(w, 3 * size), <double*>take(w, 3 * size), <double*>take(w, 40 * lanes),
    )
    cdef const double* given = <double*>checked_data(heads, "float64", (chains, n))
    cdef const double* moduli = <double*>checked_data(primes, "float64", (len(primes),))
    cdef int64_t* out = <int64_t*>checked_data(found, "int64", (len(primes), n + 1))
    cdef double* vectors = <double*>take(w, chains * size)
    cdef double* product = <double*>take(w, size)
    for group in range(len(primes) // lanes):
        L.primes, degree, waiting = moduli + group * lanes, 0, chains
        for i in range(chains * n * lanes):
            vectors[i] = given[i // lanes]
        for i in range(lanes):
            product[i] = 1
        for length in lengths:
            waiting -= 1
            with nogil:
                _spin(w, &L, vectors, waiting, length, product, degree)
            degree += length
        for i in range((n + 1) * lanes):
            out[(group * lanes + i % lanes) * (n + 1) + i // lanes] = <int64_t>product[i]
