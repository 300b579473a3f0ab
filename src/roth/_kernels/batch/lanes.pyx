"""Many small matrices at once, one in each lane of a slab (simd/small/slabs.h).

Lanes cannot exchange rows, since each wants another. So a pivot is made: the rows below are added
to the pivot's row, each only in the lanes where the pivot is still zero. That keeps the row space
and the determinant, and ends as soon as every lane has a pivot. The inverse of zero is taken as
zero, so a lane with no pivot does nothing.

A matrix is a View whose stride is in bytes, and whose entries are slabs.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_CYCLIC_TEST_BITS, CUT_SEED, CUT_SUBDIAGONAL_ORDER
from ..runtime.table cimport (
    ADD, SET, SOME_NONZERO, SOME_ZERO, SUB, Field, View, first_bit_count, get, idx, next_random,
    round_up, row, rows,
)
from ..runtime.views cimport copy_range
from ..runtime.work cimport Mark, Work, mark, new_unset, poll, release, take
from .stack cimport Members, clear_members, read_flat, write_flat, write_number


cdef enum:
    STRIP = 8


cdef inline char* at(const Field* F, View A, idx i, idx j) noexcept nogil:
    return row(A, i) + j * F.slabs.size


cdef inline void axpy(
    const Field* F, char* y, const char* x, idx n, const char* c, int mode
) noexcept nogil:
    if n > 0:
        F.slabs.axpy(F, y, x, n, c, mode)


cdef int _new(Work* w, View* A, idx height, idx width, bint is_zeroed=True) except -1 nogil:
    """Allocates a matrix of slabs.

    The room is rounded up to whole squares of 64 entries, which is how bits are transposed.
    """
    cdef idx size = w.F.slabs.size
    A[0] = View(take(w, round_up(height * width, 64) * size), height, width, width * size)
    if is_zeroed:
        memset(A.data, 0, height * A.stride)
    return 0


cdef inline char* _slab(Work* w) except NULL nogil:
    return <char*>memset(take(w, w.F.slabs.size), 0, w.F.slabs.size)


cdef char* _one(Work* w) except NULL nogil:
    cdef char* x = _slab(w)
    w.F.slabs.is_zero(w.F, x, x)
    return x


cdef bint _close_up(const Field* F, View* members, const Members* stack) noexcept nogil:
    """Puts short members end to end if it can, so that one call converts them all."""
    if stack.index != NULL or members.cols > 64 or members.cols * F.bits % 8:
        return False
    members.stride = members.cols * F.bits // 8
    return True


cdef int _read(Work* w, Group* g, View* A, int argument) except -1 nogil:
    """Loads one argument of the group's problems as slabs. Spare lanes repeat the last problem."""
    cdef const Members* stack = g.source + argument
    cdef View members
    cdef idx i
    _new(w, A, stack.rows, stack.cols, False)
    cdef Mark start = mark(w)
    new_unset(w, &members, w.F.slabs.lanes, stack.rows * stack.cols)
    if g.count == members.rows and _close_up(w.F, &members, stack):
        read_flat(w, members.data, stack, g.first, g.count)
    else:
        for i in range(members.rows):
            read_flat(w, row(members, i), stack, g.first + min(i, g.count - 1))
    w.F.slabs.gather(w.F, A.data, members)
    release(w, start)
    return poll(w, members.rows * members.cols)


cdef int _unpack(Work* w, View* members, View A) except -1 nogil:
    """Turns a matrix of slabs into one row of entries for each lane. A is overwritten."""
    new_unset(w, members, w.F.slabs.lanes, A.rows * A.cols)
    w.F.slabs.scatter(w.F, members[0], A.data)
    return 0


cdef int _write(Work* w, Group* g, int output, View A) except -1 nogil:
    cdef View members
    cdef idx i
    new_unset(w, &members, w.F.slabs.lanes, A.rows * A.cols)
    cdef idx run = g.count if _close_up(w.F, &members, g.target + output) else 1
    w.F.slabs.scatter(w.F, members, A.data)
    for i in range(g.count // run):
        write_flat(w, g.target + output, g.first + i, row(members, i), run * members.cols)
    return 0


cdef int _write_flag(Work* w, Group* g, int output, View flag) except -1 nogil:
    cdef View members
    cdef idx i
    _unpack(w, &members, flag)
    for i in range(g.count):
        write_number(g.target + output, g.first + i, 0, get(w.F.bits, row(members, i), 0) != 0)
    return 0


cdef void _invert(const Field* F, char* y, const char* x) noexcept nogil:
    """Sets y to 1 / x = x^(q - 2) in each lane, and to 0 where x is 0."""
    cdef uint64_t exponent = max(F.q - 2, <uint64_t>1), bit = 1
    while 2 * bit <= exponent:
        bit *= 2
    memcpy(y, x, F.slabs.size)
    while bit > 1:
        bit //= 2
        axpy(F, y, y, 1, y, SET)
        if exponent & bit:
            axpy(F, y, y, 1, x, SET)


cdef enum Mode:
    # For a matrix that should have full column rank. Each column uses up a row, and the basis
    # overwrites A, as X does B. Lanes of a lower rank get the product 0, and otherwise rubbish.
    # B must start as I, so that a pivot's row is zero past the last row that was added to one.
    FULL_RANK
    # For any rank. A row is used up only when every lane has a pivot in it. If some have none, it
    # stays, and becomes zero in the others. So the pivots' rows are copied out, to a basis.
    ANY_RANK
    # As ANY_RANK, but each row of the basis overwrites the one before.
    PIVOTS_ONLY


cdef struct Echelon:
    View A, B  # the rows, and what follows along on their right; B may have no columns
    View basis, X  # row j is the row of [A, B] with a pivot 1 in column j, or zero
    View found  # a row: 1 where there is such a pivot
    char* product  # of the pivots
    idx first  # the rows before it are used up, in every lane


cdef int _place_basis(Work* w, Echelon* e, Mode mode) except -1 nogil:
    e.basis, e.X = e.A, e.B
    if mode == PIVOTS_ONLY:
        _new(w, &e.basis, 1, e.A.cols)
        e.basis.stride = 0
    elif mode == ANY_RANK:
        _new(w, &e.basis, e.A.cols, e.A.cols)
        if e.B.cols:
            _new(w, &e.X, e.A.cols, e.B.cols)
    return 0


cdef int _eliminate(Work* w, Echelon* e, Mode mode) except -1 nogil:
    """Forward elimination of e.A, with the same row operations on e.B. It sets the rest of e."""
    cdef const Field* F = w.F
    cdef View A = e.A, B = e.B
    cdef char* z = _slab(w)
    cdef char* inverse = _slab(w)
    cdef idx i, j, top, rest, width = 0 if mode == FULL_RANK else B.cols
    cdef int state
    _place_basis(w, e, mode)
    _new(w, &e.found, 1, A.cols)
    e.product, e.first = _one(w), 0
    for j in range(A.cols):
        top, rest = e.first, A.cols - j
        if top == A.rows:
            break
        state, width = F.slabs.is_zero(F, z, at(F, A, top, j)), min(max(width, top + 1), B.cols)
        for i in range(top + 1, A.rows):
            if not state & SOME_ZERO:
                break
            axpy(F, at(F, A, top, j), at(F, A, i, j), rest, z, ADD)
            width = min(max(width, i + 1), B.cols)
            axpy(F, row(B, top), row(B, i), width, z, ADD)
            state = F.slabs.is_zero(F, z, at(F, A, top, j))
        F.slabs.is_zero(F, at(F, e.found, 0, j), z)
        axpy(F, e.product, e.product, 1, at(F, A, top, j), SET)
        e.first += mode == FULL_RANK or not state & SOME_ZERO
        if not state & SOME_NONZERO:
            continue
        _invert(F, inverse, at(F, A, top, j))
        axpy(F, at(F, e.basis, j, j), at(F, A, top, j), rest, inverse, SET)
        axpy(F, row(e.X, j), row(B, top), width, inverse, SET)
        for i in range(e.first, A.rows):
            axpy(F, row(B, i), row(e.X, j), width, at(F, A, i, j), SUB)
            axpy(F, at(F, A, i, j), at(F, e.basis, j, j), rest, at(F, A, i, j), SUB)
        poll(w, <double>A.rows * (rest + B.cols) * F.slabs.size)
    return 0


cdef int _substitute(Work* w, Echelon* e) except -1 nogil:
    """Back substitution: e.X becomes the solution whose free unknowns are zero."""
    cdef const Field* F = w.F
    cdef idx i, first = 0, n = e.basis.rows
    cdef View strip
    while first < e.X.cols:  # a strip of columns stays in cache
        strip = View(at(F, e.X, 0, first), n, min(<idx>STRIP, e.X.cols - first), e.X.stride)
        for i in range(n - 2, -1, -1):
            F.slabs.subtract_rows(
                F, row(strip, i), rows(strip, i + 1, n - 1 - i), at(F, e.basis, i, i + 1)
            )
        poll(w, <double>n * n * STRIP * F.slabs.size)
        first += STRIP
    return 0


cdef int _eliminate_alone(Work* w, Echelon* e, Mode mode) except -1 nogil:
    """Eliminates e.A with no right-hand side."""
    e.B = View(e.A.data, e.A.rows, 0, 0)
    return _eliminate(w, e, mode)


cdef int lanes_rank(Work* w, Group* g) except -1 nogil:
    cdef Echelon e
    cdef View members
    cdef idx i, j, rank
    _read(w, g, &e.A, 0)
    _eliminate_alone(w, &e, PIVOTS_ONLY)
    _unpack(w, &members, e.found)
    for i in range(g.count):
        rank = 0
        if w.F.bits == 1:
            rank = first_bit_count(row(members, i), members.cols)
        else:
            for j in range(members.cols):
                rank += get(w.F.bits, row(members, i), j)
        write_number(g.target, g.first + i, 0, rank)
    return 0


cdef int _alone(Work* w, View* A, const char* slab) except -1 nogil:
    _new(w, A, 1, 1)
    memcpy(A.data, slab, w.F.slabs.size)
    return 0


cdef int lanes_det(Work* w, Group* g) except -1 nogil:
    cdef Echelon e
    cdef View det
    _read(w, g, &e.A, 0)
    _eliminate_alone(w, &e, FULL_RANK)
    _alone(w, &det, e.product)
    return _write(w, g, 0, det)


cdef int _write_where(Work* w, Group* g, View X, char* flag) except -1 nogil:
    """Writes X, with zeros in the lanes where the flag is zero, and the flag as a second output."""
    cdef View mask
    _alone(w, &mask, flag)
    w.F.slabs.is_zero(w.F, mask.data, mask.data)
    w.F.slabs.is_zero(w.F, mask.data, mask.data)
    axpy(w.F, X.data, X.data, X.rows * X.cols, mask.data, SET)
    _write(w, g, 0, X)
    return _write_flag(w, g, 1, mask)


cdef int _identity(Work* w, View* A, idx n) except -1 nogil:
    cdef idx i
    _new(w, A, n, n)
    for i in range(n):
        w.F.slabs.is_zero(w.F, at(w.F, A[0], i, i), at(w.F, A[0], i, i))
    return 0


cdef int lanes_inv(Work* w, Group* g) except -1 nogil:
    cdef Echelon e
    _read(w, g, &e.A, 0)
    _identity(w, &e.B, e.A.rows)
    _eliminate(w, &e, FULL_RANK)
    _substitute(w, &e)
    return _write_where(w, g, e.X, e.product)


cdef int lanes_solve(Work* w, Group* g) except -1 nogil:
    cdef Echelon e
    cdef char* z = _slab(w)
    cdef char* solvable = _one(w)
    cdef idx i
    _read(w, g, &e.A, 0)
    _read(w, g, &e.B, 1)
    _eliminate(w, &e, ANY_RANK)
    _substitute(w, &e)
    for i in range(e.first * e.B.cols, e.B.rows * e.B.cols):
        w.F.slabs.is_zero(w.F, z, at(w.F, e.B, 0, i))
        axpy(w.F, solvable, solvable, 1, z, SET)
    return _write_where(w, g, e.X, solvable)


cdef int lanes_rref(Work* w, Group* g) except -1 nogil:
    cdef const Field* F = w.F
    cdef Echelon e
    cdef View members, packed
    cdef idx i, j, rank, n = g.source.cols
    _read(w, g, &e.A, 0)
    _eliminate_alone(w, &e, ANY_RANK)
    for j in range(n - 1, 0, -1):
        for i in range(j):
            axpy(F, at(F, e.basis, i, j), at(F, e.basis, j, j), n - j, at(F, e.basis, i, j), SUB)
        poll(w, <double>n * n * F.slabs.size)
    _unpack(w, &members, e.basis)
    new_unset(w, &packed, 1, n * n)
    clear_members(g.target, g.first, g.count)
    for i in range(g.count):
        rank = 0
        for j in range(n):
            if get(F.bits, row(members, i), j * n + j):
                copy_range(F, packed.data, rank * n, row(members, i), j * n, n)
                rank += 1
        write_flat(w, g.target, g.first + i, packed.data, rank * n)
    return 0


cdef int _multiply(Work* w, View C, View A, View B) except -1 nogil:
    cdef idx i, k
    for i in range(A.rows):
        if w.F.q == 2:  # where subtracting is adding
            memset(row(C, i), 0, C.stride)
            w.F.slabs.subtract_rows(w.F, row(C, i), B, row(A, i))
            continue
        for k in range(A.cols):
            axpy(w.F, row(C, i), row(B, k), B.cols, at(w.F, A, i, k), ADD if k else SET)
    return poll(w, <double>A.rows * B.rows * B.stride)


cdef int lanes_matmul(Work* w, Group* g) except -1 nogil:
    cdef View A, B, C
    _read(w, g, &A, 0)
    _read(w, g, &B, 1)
    _new(w, &C, A.rows, B.cols, False)
    _multiply(w, C, A, B)
    return _write(w, g, 0, C)


cdef int lanes_power(Work* w, Group* g) except -1 nogil:
    cdef View A, X, Y
    cdef idx bit
    _read(w, g, &A, 0)
    _new(w, &Y, A.rows, A.rows, False)
    _identity(w, &X, A.rows)
    if g.exponent_bits:
        memcpy(X.data, A.data, A.rows * A.stride)
    for bit in range(g.exponent_bits - 2, -1, -1):
        _multiply(w, Y, X, X)
        if get(1, g.exponent, bit):
            _multiply(w, X, Y, A)
        else:
            X, Y = Y, X
    return _write(w, g, 0, X)


cdef int _hessenberg(Work* w, View H) except -1 nogil:
    """Brings H to upper Hessenberg form by similarities.

    What is added to a row is taken off the other row's column.
    """
    cdef const Field* F = w.F
    cdef char* inverse = _slab(w)
    cdef idx i, k, end, n = H.rows
    cdef View c
    _new(w, &c, 1, n)
    for k in range(n - 2):
        end = k + 2
        while end < n and F.slabs.is_zero(F, at(F, c, 0, end), at(F, H, k + 1, k)) & SOME_ZERO:
            axpy(F, at(F, H, k + 1, k), at(F, H, end, k), n - k, at(F, c, 0, end), ADD)
            end += 1
        for i in range(n):
            axpy(F, at(F, H, i, k + 2), at(F, c, 0, k + 2), end - k - 2, at(F, H, i, k + 1), SUB)
        _invert(F, inverse, at(F, H, k + 1, k))
        for i in range(k + 2, n):
            axpy(F, at(F, c, 0, i), at(F, H, i, k), 1, inverse, SET)
            axpy(F, at(F, H, i, k), at(F, H, k + 1, k), n - k, at(F, c, 0, i), SUB)
        for i in range(n):
            F.slabs.dot(F, at(F, H, i, k + 1), at(F, H, i, k + 2), n - k - 2, at(F, c, 0, k + 2))
        poll(w, 2.0 * n * H.stride)
    return 0


cdef int _polynomial(Work* w, View* f, View H) except -1 nogil:
    """The characteristic polynomial of a Hessenberg matrix.

    That of the leading block of size k + 1 is, by its last column,

    p_(k+1) = x p_k - the sum over i <= k of H[i][k] H[i+1][i] ... H[k][k-1] p_i.
    """
    cdef const Field* F = w.F
    cdef idx i, k, n = H.rows, size = F.slabs.size
    cdef char* one = _one(w)
    cdef char* below = _slab(w)
    cdef char* c = _slab(w)
    cdef char* p = take(w, (n + 1) * (n + 2) // 2 * size)  # p_k starts at slab k (k + 1) / 2
    cdef char* following
    memcpy(p, one, size)
    for k in range(n):
        following = p + (k + 1) * (k + 2) // 2 * size
        memset(following, 0, size)
        memcpy(following + size, p + k * (k + 1) // 2 * size, (k + 1) * size)
        memcpy(below, one, size)
        for i in range(k, -1, -1):
            axpy(F, c, below, 1, at(F, H, i, k), SET)
            axpy(F, following, p + i * (i + 1) // 2 * size, i + 1, c, SUB)
            if i:
                axpy(F, below, below, 1, at(F, H, i, i - 1), SET)
        poll(w, <double>k * k * size)
    _new(w, f, 1, n + 1, False)
    memcpy(f.data, p + n * (n + 1) // 2 * size, (n + 1) * size)
    return 0


cdef int lanes_charpoly(Work* w, Group* g) except -1 nogil:
    cdef View H, f
    _read(w, g, &H, 0)
    _hessenberg(w, H)
    _polynomial(w, &f, H)
    return _write(w, g, 0, f)


cdef int _cyclic_by_subdiagonal(Work* w, char* proof, View H, View f) except -1 nogil:
    """Leaves `proof` nonzero where the Hessenberg matrix H, of polynomial f, is seen as cyclic.

    That is so if no subdiagonal entry is zero. If only the last is, H is a cyclic block and an
    entry h, and that is cyclic too if h is a simple root of f. Both fail about twice in q^2 times.
    """
    cdef const Field* F = w.F
    cdef idx i, n = H.rows
    cdef char* one = _one(w)
    cdef char* value = _slab(w)
    cdef char* slope = _slab(w)
    if n < 2:
        return 0
    for i in range(n, 0, -1):  # Horner's rule, and again on the quotient for f'(h)
        axpy(F, value, value, 1, at(F, H, n - 1, n - 1), SET)
        axpy(F, value, at(F, f, 0, i), 1, one, ADD)
        axpy(F, slope, slope, 1, at(F, H, n - 1, n - 1), SET)
        axpy(F, slope, value, 1, one, ADD)
    memcpy(proof, at(F, H, n - 1, n - 2), F.slabs.size)
    F.slabs.is_zero(F, value, proof)
    axpy(F, proof, slope, 1, value, ADD)
    for i in range(1, n - 1):
        axpy(F, proof, proof, 1, at(F, H, i, i - 1), SET)
    return 0


cdef int _cyclic_by_powers(Work* w, char* proof, View H) except -1 nogil:
    """Leaves `proof` nonzero in the lanes where H is seen to be cyclic, over a small field.

    H is cyclic if I, H, ..., H^(n-1) are independent. They are compared on so many random vectors
    that few cyclic matrices fail.
    """
    cdef const Field* F = w.F
    cdef idx i, j, t, v, n = H.rows, vectors = 3 if F.q <= 4 else 2
    cdef uint64_t seed = CUT_SEED, odds = F.q
    cdef char* one = _one(w)
    cdef View pair  # a vector and its image, by turns
    cdef Echelon e
    while odds >> CUT_CYCLIC_TEST_BITS == 0:
        odds, vectors = odds * F.q, vectors + 1
    _new(w, &e.A, vectors * n, n)  # column t has the H^t v, end to end
    _new(w, &pair, 2, n)
    for v in range(vectors):
        for i in range(n):
            memset(at(F, pair, 0, i), 0, F.slabs.size)
            for _ in range(next_random(&seed) % F.p):
                axpy(F, at(F, pair, 0, i), one, 1, one, ADD)
        for t in range(n):
            memset(row(pair, ~t & 1), 0, pair.stride)
            for i in range(n):
                memcpy(at(F, e.A, v * n + i, t), at(F, pair, t & 1, i), F.slabs.size)
                j = max(<idx>0, i - 1)
                F.slabs.dot(F, at(F, pair, ~t & 1, i), at(F, H, i, j), n - j, at(F, pair, t & 1, j))
        poll(w, <double>n * n * H.stride)
    _eliminate_alone(w, &e, FULL_RANK)
    memcpy(proof, e.product, F.slabs.size)
    return 0


cdef int _write_cyclic(Work* w, Group* g, bint as_factor) except -1 nogil:
    """Answers as if every member were cyclic, and leaves those that are not seen to be."""
    cdef View H, f, proof, members
    cdef idx i
    _read(w, g, &H, 0)
    _hessenberg(w, H)
    _polynomial(w, &f, H)
    _alone(w, &proof, _one(w))
    if w.F.q < CUT_SUBDIAGONAL_ORDER:
        _cyclic_by_powers(w, proof.data, H)
    else:
        _cyclic_by_subdiagonal(w, proof.data, H, f)
    _unpack(w, &members, proof)
    if as_factor:
        clear_members(g.target, g.first, g.count)  # the degrees after the first
    for i in range(g.count):
        g.is_left[i] = not get(w.F.bits, row(members, i), 0)
        if as_factor:
            write_number(g.target, g.first + i, 0, H.rows)
    f.cols -= as_factor
    return _write(w, g, as_factor, f)


cdef int lanes_minpoly(Work* w, Group* g) except -1 nogil:
    return _write_cyclic(w, g, False)


cdef int lanes_invariant_factors(Work* w, Group* g) except -1 nogil:
    return _write_cyclic(w, g, True)


cdef int _minors(Work* w, char* product, View A) except -1 nogil:
    """Multiplies `product` by every minor of A, in the order of minors.pyx.

    Returns whether it is still nonzero in some lane.
    """
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef View rest
    cdef idx i, j, r
    for i in range(A.rows * A.cols):
        axpy(F, product, product, 1, at(F, A, 0, i), SET)
    cdef bint is_alive = F.slabs.is_zero(F, _slab(w), product) & SOME_NONZERO
    _new(w, &rest, A.rows - 1, A.cols - 1, False)
    for i in range(A.rows - 1):
        for j in range(A.cols - 1 if is_alive else 0):
            rest.rows, rest.cols = A.rows - 1 - i, A.cols - 1 - j
            rest.stride = rest.cols * F.slabs.size
            for r in range(rest.rows):
                axpy(F, row(rest, r), at(F, A, i + 1 + r, j + 1), rest.cols, at(F, A, i, j), SET)
                axpy(F, row(rest, r), at(F, A, i, j + 1), rest.cols, at(F, A, i + 1 + r, j), SUB)
            is_alive = _minors(w, product, rest)
    release(w, start)
    return is_alive


cdef int lanes_is_mds(Work* w, Group* g) except -1 nogil:
    cdef View A, flag
    _read(w, g, &A, 0)
    _alone(w, &flag, _one(w))
    _minors(w, flag.data, A)
    poll(w, 1e6)
    return _write_flag(w, g, 0, flag)
