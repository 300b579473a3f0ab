"""The MeatAxe for small modules over fields of at most 256 elements, with no Python object.

It is the method of _modules/pieces.py, with only the eigenvalues in the field. In a chain of a
random word with the invariant factor f, the seeds are the f / (x - c)^j, and the deepest go
first. If they give no flag, a simple eigenvalue may still give Norton's certificate. A block that
resists several words is left to the caller. It is usually not absolutely irreducible.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..echelon.elimination cimport solve_rows
from ..frobenius.decomposition cimport decompose
from ..product.multiply cimport multiply
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport SET, Field, View, elem, get, idx, put, row, rows
from ..runtime.views cimport copy_range, copy_rows, fill_random, transpose, zero_rows
from ..runtime.work cimport Mark, Work, Workspace, mark, new_indices, new_zeroed, release, take
from .spinning cimport Action, FlagSpin, first_outside, spin_init, spin_rows
from .words cimport evaluate_word, views_of

cdef enum:
    SMALL_WORDS = 8  # that are tried on one block
    SMALL_PRODUCTS = 2  # in each
    WORD_ROWS = 2 * SMALL_PRODUCTS + 1


cdef struct Chopper:
    idx count  # of the matrices
    uint64_t seed
    View powers  # entry (i, c) is c^i
    idx blocks, done  # so many blocks were written, with so many rows
    idx* sizes
    idx* roots  # the eigenvalue of each block's certificate, or -1
    View basis, matrices, weights, vectors  # as `chop_small` returns them


cdef struct Seeds:
    View rows
    idx* depths
    idx simple  # the row of a simple eigenvalue, or -1
    idx root
    idx first  # the row that is spun first: that one, or else the deepest of the least eigenspace


cdef bint _divide_by_root(const Field* F, char* f, idx degree, elem c) except -1 nogil:
    """Replaces f, a row of degree + 1 coefficients, by its quotient. False if c is no root."""
    cdef elem carry = 0, rest
    cdef idx i
    for i in range(degree, -1, -1):
        rest = F.add(F, get(F.bits, f, i), F.mul(F, carry, c))
        put(F.bits, f, i, carry)
        carry = rest
    return carry == 0


cdef int _find_seeds(Work* w, Chopper* s, Seeds* found, View T, idx wanted) except -1 nogil:
    """For the rows under the transpose of T. If `wanted` is not -1, it is the simple eigenvalue."""
    cdef const Field* F = w.F
    cdef idx c, i, j, first, degree, top = 0, count = 0, n = T.rows
    cdef idx* degrees = new_indices(w, n)
    cdef idx* owners = new_indices(w, n)
    cdef idx* times = new_indices(w, 2 * F.q)
    cdef idx* nullities = times + F.q
    cdef View Q, chains, spare, values, polynomials
    found.depths = new_indices(w, n)
    new_zeroed(w, &Q, n, n)
    new_zeroed(w, &chains, n, n)
    new_zeroed(w, &polynomials, n, n)
    new_zeroed(w, &spare, 3, n + 1)
    new_zeroed(w, &values, 1, F.q)
    memset(times, 0, 2 * F.q * sizeof(idx))
    for i in range(decompose(w, degrees, row(spare, 0), &Q, T)):
        degree = degrees[i]
        copy_range(F, row(spare, 1), 0, row(spare, 0), top, degree)
        put(F.bits, row(spare, 1), degree, 1)
        F.gemv(F, values.data, row(spare, 1), rows(s.powers, 0, degree + 1), SET)
        for c in range(<idx>F.q):
            if get(F.bits, values.data, c):
                continue
            first = count
            copy_rows(F, rows(spare, 2, 1), rows(spare, 1, 1))
            while count - first < degree and _divide_by_root(F, row(spare, 2), degree, c):
                copy_range(F, row(polynomials, count), top, row(spare, 2), 0, degree)
                owners[count] = c
                count += 1
            times[c] += count - first
            nullities[c] += 1
            for j in range(first, count):
                found.depths[j] = count - 1 - j
        top += degree
    found.simple, found.root, found.first = -1, -1, 0
    for i in range(count):
        if nullities[owners[i]] < nullities[owners[found.first]]:
            found.first = i
        if times[owners[i]] == 1 and (wanted < 0 or wanted == owners[i]):
            found.simple, found.root = i, owners[i]
    if found.simple >= 0:
        found.first = found.simple
    transpose(w, chains, Q)
    new_zeroed(w, &found.rows, count, n)
    return multiply(w, found.rows, rows(polynomials, 0, count), chains, SET)


cdef idx _spin_seeds(
    Work* w, Chopper* s, View basis, idx* ends, const View* A, Seeds* seeds
) except -1 nogil:
    """Writes a basis and the dimensions of the submodules along it, and returns their number."""
    cdef Mark start = mark(w)
    cdef Action* actions = <Action*>take(w, s.count * sizeof(Action))
    cdef FlagSpin spin
    cdef View ordered
    cdef idx i, depth = 0, count = 0, steps = 0, n = basis.cols
    for i in range(s.count):
        actions[i].matrix, actions[i].source = A[i], NULL
    new_zeroed(w, &ordered, seeds.rows.rows + 1, n)
    copy_rows(w.F, ordered, rows(seeds.rows, seeds.first, 1))
    for i in range(seeds.rows.rows):
        depth = max(depth, seeds.depths[i])
    while count < seeds.rows.rows:
        for i in range(seeds.rows.rows):
            if seeds.depths[i] == depth:
                count += 1
                copy_rows(w.F, rows(ordered, count, 1), rows(seeds.rows, i, 1))
        depth -= 1
    spin_init(w, &spin, basis, actions, s.count)
    i = first_outside(w, &spin, ordered, 0)
    while i < ordered.rows:
        spin_rows(w, &spin, rows(ordered, i, 1))
        ends[steps] = spin.echelon.rank
        steps += 1
        i = ordered.rows if spin.echelon.rank == n else first_outside(w, &spin, ordered, i + 1)
    if spin.echelon.rank < n:
        ends[steps] = n
        steps += 1
        _complete_by_units(w, basis, spin.echelon.pivot, spin.echelon.rank)
    release(w, start)
    return steps


cdef int _complete_by_units(Work* w, View basis, const idx* pivots, idx rank) except -1 nogil:
    cdef char* is_pivot = take(w, basis.cols)
    cdef idx j
    memset(is_pivot, 0, basis.cols)
    for j in range(rank):
        is_pivot[pivots[j]] = True
    for j in range(basis.cols):
        if not is_pivot[j]:
            put(w.F.bits, row(basis, rank), j, 1)
            rank += 1
    return 0


cdef View* _new_squares(Work* w, idx count, idx n) except NULL nogil:
    cdef View* squares = <View*>take(w, count * sizeof(View))
    cdef idx i
    for i in range(count):
        new_zeroed(w, squares + i, n, n)
    return squares


cdef int _chop_steps(
    Work* w, Chopper* s, const View* A, View lifts, View basis, const idx* ends, idx steps,
    bint is_dual,
) except -1 nogil:
    """Chops each step of a flag. That of the transposes gives one of the annihilators, reversed."""
    cdef idx g, i, k, first, size, n = basis.cols
    cdef View* spare = _new_squares(w, 3, n)
    cdef View* moved = _new_squares(w, s.count, n)
    cdef View* blocks
    cdef View inverse = spare[0], lifted
    cdef Mark start
    solve_rows(w, inverse, basis, NULL)
    if is_dual:
        transpose(w, spare[1], basis)
        transpose(w, basis, inverse)
        inverse = spare[1]
    for g in range(s.count):
        multiply(w, spare[2], basis, A[g], SET)
        multiply(w, moved[g], spare[2], inverse, SET)
    new_zeroed(w, &lifted, n, lifts.cols)
    multiply(w, lifted, basis, lifts, SET)
    start = mark(w)
    for k in range(steps):
        i = steps - 1 - k if is_dual else k
        first = ends[i - 1] if i else 0
        size = ends[i] - first
        blocks = _new_squares(w, s.count, size)
        for g in range(s.count):
            for i in range(size):
                copy_range(w.F, row(blocks[g], i), 0, row(moved[g], first + i), first, size)
        _chop_block(w, s, blocks, rows(lifted, first, size))
        release(w, start)
    return 0


cdef bint _try_word(Work* w, Chopper* s, const View* A, View lifts) except -1 nogil:
    """Whether a new word settles the block. Its certificate goes to the place of the next block."""
    cdef idx g, steps, n = A.rows
    cdef View weights = rows(s.weights, WORD_ROWS * s.blocks, WORD_ROWS)
    cdef View* spare = _new_squares(w, 3, n)
    cdef View* transposes
    cdef View T = spare[0], turned = spare[1], basis = spare[2]
    cdef idx* ends = new_indices(w, n)
    cdef Seeds seeds, dual
    zero_rows(w.F, weights)
    fill_random(w.F, weights, &s.seed)
    for g in range(2, WORD_ROWS):  # so that no product is wasted
        if not get(w.F.bits, row(weights, g), s.count + g // 2 - 1):
            put(w.F.bits, row(weights, g), s.count + g // 2 - 1, 1)
    evaluate_word(w, T, A, s.count, weights)
    transpose(w, turned, T)
    _find_seeds(w, s, &seeds, turned, -1)
    if not seeds.rows.rows:
        return False
    steps = _spin_seeds(w, s, basis, ends, A, &seeds)
    if steps > 1:
        _chop_steps(w, s, A, lifts, basis, ends, steps, False)
        return True
    transposes = _new_squares(w, s.count, n)
    for g in range(s.count):
        transpose(w, transposes[g], A[g])
    _find_seeds(w, s, &dual, T, seeds.root)
    zero_rows(w.F, basis)
    steps = _spin_seeds(w, s, basis, ends, transposes, &dual)
    if steps > 1:
        _chop_steps(w, s, A, lifts, basis, ends, steps, True)
    elif seeds.simple >= 0:
        copy_rows(w.F, rows(s.vectors, 2 * s.blocks, 1), rows(seeds.rows, seeds.simple, 1))
        copy_rows(w.F, rows(s.vectors, 2 * s.blocks + 1, 1), rows(dual.rows, dual.simple, 1))
        _write_block(w, s, A, lifts, seeds.root)
    return steps > 1 or seeds.simple >= 0


cdef void _write_block(Work* w, Chopper* s, const View* A, View lifts, idx root) noexcept nogil:
    cdef idx g
    for g in range(s.count):
        copy_rows(w.F, rows(s.matrices, g * s.basis.rows + s.done, A.rows), A[g])
    copy_rows(w.F, rows(s.basis, s.done, A.rows), lifts)
    s.sizes[s.blocks], s.roots[s.blocks] = A.rows, root
    s.blocks += 1
    s.done += A.rows


cdef int _chop_block(Work* w, Chopper* s, const View* A, View lifts) except -1 nogil:
    cdef Mark start = mark(w)
    cdef bint is_settled
    for _ in range(SMALL_WORDS if A.rows > 1 else 0):
        is_settled = _try_word(w, s, A, lifts)
        release(w, start)
        if is_settled:
            return 0
    _write_block(w, s, A, lifts, -1)
    return 0


def chop_small(Mat lifts not None, *, tuple matrices not None, uint64_t seed):
    """Chops the module whose basis the rows of `lifts` stand for, from the bottom up.

    It returns the blocks, each as its size and the eigenvalue of its certificate or None, and four
    matrices. Those are the new lifts; the diagonal blocks of each matrix in turn, moved to the
    left; and for each block the weights of its word, and its vector and covector.
    """
    cdef Workspace space = Workspace(lifts.field)
    cdef Work* w = &space.work
    cdef const Field* F = w.F
    cdef View* A = views_of(w, lifts, matrices)
    cdef idx c, i, n = A.rows, count = len(matrices)
    if F.bits > 8 or not F.is_field or not 0 < n == lifts.view.rows:
        raise ValueError("this needs a field of at most 256 elements, and a lift for each row")
    cdef Mat basis = new_mat(lifts.field, n, lifts.view.cols)
    cdef Mat blocks = new_mat(lifts.field, count * n, n)
    cdef Mat weights = new_mat(lifts.field, WORD_ROWS * n, count + SMALL_PRODUCTS)
    cdef Mat vectors = new_mat(lifts.field, 2 * n, n)
    cdef Chopper s
    s.count, s.seed, s.blocks, s.done = count, seed, 0, 0
    s.basis, s.matrices, s.weights, s.vectors = basis.view, blocks.view, weights.view, vectors.view
    s.sizes, s.roots = new_indices(w, n), new_indices(w, n)
    with nogil:
        new_zeroed(w, &s.powers, n + 1, F.q)
        for c in range(<idx>F.q):
            put(F.bits, s.powers.data, c, 1)
            for i in range(n):
                put(F.bits, row(s.powers, i + 1), c, F.mul(F, get(F.bits, row(s.powers, i), c), c))
        _chop_block(w, &s, A, lifts.view)
    found = [(s.sizes[i], None if s.roots[i] < 0 else s.roots[i]) for i in range(s.blocks)]
    return found, basis, blocks, weights, vectors
