"""The cyclic decomposition: spin to a triangular form, remove the couplings, spin again.

Every choice that decides which vectors are used depends on n and the field alone.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from ..poly.arithmetic cimport Poly, poly_add_product, poly_load_monic, poly_new
from ..poly.shifted cimport (
    Shifted, chain_length, dense_map, shifted_apply, shifted_new, shifted_settle,
)
from ..product.multiply cimport multiply
from ..runtime.cutoffs cimport CUT_CYCLIC_ORDER, CUT_HESSENBERG_SIZE, CUT_SEED, cut_spin_block
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport SET, Field, View, idx, row, rows
from ..runtime.views cimport copy_range, copy_rows, fill_zero, transpose, zero_range
from ..runtime.work cimport Mark, Work, Workspace, mark, new_indices, new_unset, release
from .hessenberg cimport hessenberg_charpoly
from .chain_removal cimport remove_couplings
from .spin_block cimport spin_block
from .spin_chains cimport spin_chains
from .spin_cyclic cimport spin_cyclic

cdef int _triangular_form(
    Work* w, Shifted* T, View* K, Shifted* M, View* outer, View A
) except -1 nogil:
    """Spins A into chains, so that it becomes a block triangular T of companion matrices.

    T is M in the basis K, and M is v -> v A in the basis `outer`, unless M is dense.

    With `outer` a transform is wanted, and as the kernels multiply rows, A is transposed first.
    """
    cdef uint64_t seed = CUT_SEED
    cdef idx n = A.rows, block = cut_spin_block(w.F, n)
    cdef View given = A
    if block:
        shifted_new(w, M, n)
        if outer and w.threads > 1:  # so that its pages are not first touched by one thread alone
            fill_zero(w, outer[0])
    cdef Mark dense = mark(w)
    if outer:
        new_unset(w, &A, n, n)
        transpose(w, A, given)
    if block:
        spin_block(w, M, outer, A, block, &seed)
        release(w, dense)
    else:
        M[0] = dense_map(A)
    shifted_settle(w, M)
    shifted_new(w, T, n)
    new_unset(w, K, n + 1, n)
    fill_zero(w, K[0])
    # More chains than the block show that M is not cyclic, and make each step dear.
    if block and M.chains <= block and w.F.q >= CUT_CYCLIC_ORDER:
        if spin_cyclic(w, T, K[0], M, &seed):
            return 0
    return spin_chains(w, T, K[0], M, &seed)


cdef int characteristic_polynomial(Work* w, char* coefficients, View A) except -1 nogil:
    """Writes the n + 1 coefficients of the characteristic polynomial, the constant first."""
    if not w.F.is_field or (w.F.p >> 63 and w.F.degree == 1 and A.rows < CUT_HESSENBERG_SIZE):
        return hessenberg_charpoly(w, coefficients, A)
    cdef Mark start = mark(w)
    cdef Shifted T, M
    cdef View K
    cdef Poly total, factor, product
    cdef idx i
    _triangular_form(w, &T, &K, &M, NULL, A)
    poly_new(w, &total, A.rows)
    poly_new(w, &factor, A.rows)
    poly_new(w, &product, A.rows)
    poly_load_monic(w.F, &total, factor.c, 0, 0, False)
    for i in range(T.chains):
        poly_load_monic(w.F, &factor, row(T.relations, i), T.start[i], chain_length(&T, i), True)
        poly_add_product(w, &product, total, factor, SET)
        total, product = product, total
    copy_range(w.F, coefficients, 0, total.c, 0, A.rows + 1)
    release(w, start)
    return 0


cdef int _spin_generators(
    Work* w, View K, const Shifted* M, const Shifted* R, View heads, View spare, idx first
) except -1 nogil:
    """Writes the chains of R, from number `first` on, whose generators are `heads`, into K."""
    cdef idx i, t = 0
    while heads.rows:
        for i in range(heads.rows):
            copy_rows(w.F, rows(K, R.start[first + i] + t, 1), rows(heads, i, 1))
        t += 1
        while heads.rows and chain_length(R, first + heads.rows - 1) == t:
            heads.rows -= 1
        spare.rows = heads.rows
        shifted_apply(w, M, spare, heads)
        heads, spare = spare, heads
    return 0


cdef int _frobenius_basis(Work* w, Shifted* R, View K, const Shifted* M) except -1 nogil:
    """Takes R from triangular to Frobenius form, and its basis K with it."""
    cdef Mark start = mark(w)
    cdef Shifted T = Shifted(R.chains, new_indices(w, R.chains + 1), R.relations, NULL, NULL, NULL)
    cdef View generators, heads
    memcpy(T.start, R.start, (R.chains + 1) * sizeof(idx))
    new_unset(w, &T.relations, R.chains, K.cols)
    copy_rows(w.F, T.relations, rows(R.relations, 0, R.chains))
    new_unset(w, &generators, R.chains, K.cols)
    cdef idx kept = remove_couplings(w, R, &generators, &T)  # the first chain, as a rule
    heads = rows(T.relations, 0, R.chains - kept)
    multiply(w, heads, rows(generators, kept, heads.rows), K, SET)
    _spin_generators(w, K, M, R, heads, generators, kept)
    release(w, start)
    return 0


cdef idx decompose(Work* w, idx* degrees, char* coefficients, View* Q, View A) except -1 nogil:
    """Finds the invariant factors of A, and returns their number. A Q = Q F, unless Q is NULL.

    Their coefficients, without the leading ones, are written end to end.
    """
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef Shifted R, M
    cdef View K, product
    cdef idx i, n = A.rows
    _triangular_form(w, &R, &K, &M, Q, A)  # Q holds the outer basis meanwhile
    K.rows = n
    if Q:
        _frobenius_basis(w, &R, K, &M)
        if M.start:
            new_unset(w, &product, n, n)
            fill_zero(w, product)
            multiply(w, product, K, Q[0], SET)
            K = product
        transpose(w, Q[0], K)
    else:
        remove_couplings(w, &R, NULL, NULL)
    zero_range(F, coefficients, 0, n)
    for i in range(R.chains):
        degrees[i] = chain_length(&R, i)
        F.axpy(
            F, coefficients, R.start[i], row(R.relations, i), R.start[i], degrees[i], F.neg(F, 1)
        )
    release(w, start)
    return R.chains


def charpoly(Mat A not None):
    """The characteristic polynomial, as a row of n + 1 coefficients."""
    A.require_shape(A.view.rows, A.view.rows)
    cdef Workspace space = Workspace(A.field)
    cdef Mat result = new_mat(A.field, 1, A.view.rows + 1)
    with nogil:
        characteristic_polynomial(&space.work, result.view.data, A.view)
    return result


def frobenius(Mat A not None, bint transform):
    """The degrees of the invariant factors, a row of their coefficients, and Q or None."""
    cdef idx count, n = A.view.rows
    A.require_shape(n, n)
    cdef Workspace space = Workspace(A.field)
    cdef Mat coefficients = new_mat(A.field, 1, n)
    cdef Mat Q = new_mat(A.field, n, n) if transform else None
    cdef View* target = &Q.view if transform else NULL
    cdef idx* degrees = new_indices(&space.work, n)
    with nogil:
        count = decompose(&space.work, degrees, coefficients.view.data, target, A.view)
    return [degrees[i] for i in range(count)], coefficients, Q
