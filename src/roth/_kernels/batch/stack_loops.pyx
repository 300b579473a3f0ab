"""One operation on each member of a stack: the whole loop without the GIL, in one arena.

The outputs have the shapes that roth.batch gives them. They are cleared here, unless the lanes
write them whole: for large members that pass over memory would cost nearly as much as the work.
"""

from libc.string cimport memset

from ..echelon.elimination cimport determinant_of, rank_of, reduced_rows, solve_rows
from ..frobenius.decomposition cimport characteristic_polynomial, decompose
from ..poly.shifted cimport Shifted, dense_map, shifted_apply
from ..product.multiply cimport multiply
from ..runtime.cutoffs cimport (
    CUT_BERKOWITZ_SIZE, CUT_LANE_MDS, cut_berkowitz_side, cut_lane_cyclic_side, cut_lane_fill,
    cut_lane_product_side,
)
from ..runtime.field cimport Arithmetic
from ..runtime.table cimport SET, Field, View, columns, elem, get, idx, put, row, rows, stride_for
from ..runtime.views cimport copy_range, copy_rows, transpose, zero_rows
from ..runtime.work cimport (
    Mark, Work, Workspace, mark, new_indices, new_zeroed, poll, release, take,
)
from ..sylvester.blocks cimport Groups, solve_blocks
from ..symmetry.short_forms cimport short_form_of
from .distances cimport distance_of
from .lanes cimport (
    Group, GroupOperation, lanes_charpoly, lanes_det, lanes_inv, lanes_invariant_factors,
    lanes_is_mds, lanes_matmul, lanes_minpoly, lanes_power, lanes_rank, lanes_rref, lanes_solve,
)
from .minors cimport has_no_zero_minor
from .stack cimport (
    Members, Stack, clear_members, member_of, read_flat, read_member, write_member, write_number,
)


cdef struct Form:
    idx member  # the one that is decomposed, or -1
    Groups groups
    View coefficients, Q, inverse


cdef struct Job:
    Members[3] source
    Members[3] target
    int targets
    const char* number  # in bits: an exponent, or a weight that a code must reach
    idx number_bits
    Form[2] forms  # roth_check's, kept while A or D stays the same


# Does the problem with this number.
ctypedef int (*Operation)(Work*, Job*, idx) except -1 nogil
# Answers it from its characteristic polynomial, which is a row of n + 1 coefficients.
ctypedef int (*Shortcut)(Work*, Job*, idx, View) except -1 nogil


cdef int _rank(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A
    read_member(w, &A, job.source, i)
    write_number(job.target, i, 0, rank_of(w, A))
    return 0


cdef int _det_from(Work* w, Job* job, idx i, View f) except -1 nogil:
    """Writes det A = (-1)^n f(0), from the characteristic polynomial f."""
    if not f.cols & 1:
        put(w.F.bits, f.data, 0, w.F.neg(w.F, get(w.F.bits, f.data, 0)))
    write_member(w, job.target, i, columns(w.F, f, 0, 1))
    return 0


cdef int _det(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, f
    read_member(w, &A, job.source, i)
    new_zeroed(w, &f, 1, A.rows + 1)
    if not w.F.is_field:
        characteristic_polynomial(w, f.data, A)
        return _det_from(w, job, i, f)
    determinant_of(w, f.data, A)
    write_member(w, job.target, i, columns(w.F, f, 0, 1))
    return 0


cdef int _inv(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, X
    read_member(w, &A, job.source, i)
    new_zeroed(w, &X, A.rows, A.rows)
    if solve_rows(w, X, A, NULL):
        write_member(w, job.target, i, X)
        write_number(job.target + 1, i, 0, True)
    return 0


cdef int _product(Work* w, View* C, View A, View B) except -1 nogil:
    new_zeroed(w, C, A.rows, B.cols)
    return multiply(w, C[0], A, B, SET)


cdef int _transposed(Work* w, View* T, View A) except -1 nogil:
    new_zeroed(w, T, A.cols, A.rows)
    return transpose(w, T[0], A)


cdef int _matmul(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, B, C
    read_member(w, &A, job.source, i)
    read_member(w, &B, job.source + 1, i)
    _product(w, &C, A, B)
    write_member(w, job.target, i, C)
    return 0


cdef int _power_of(Work* w, Job* job, View* X, View A) except -1 nogil:
    cdef View Y
    cdef idx j
    new_zeroed(w, X, A.rows, A.rows)
    new_zeroed(w, &Y, A.rows, A.rows)
    for j in range(A.rows):
        put(w.F.bits, row(X[0], j), j, 1)
    if job.number_bits:
        copy_rows(w.F, X[0], A)
    for j in range(job.number_bits - 2, -1, -1):
        multiply(w, Y, X[0], X[0], SET)
        if get(1, job.number, j):
            multiply(w, X[0], Y, A, SET)
        else:
            X[0], Y = Y, X[0]
        poll(w, 1000)
    return 0


cdef int _power(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, X
    read_member(w, &A, job.source, i)
    _power_of(w, job, &X, A)
    write_member(w, job.target, i, X)
    return 0


cdef int _inverse_power(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, inverse, X
    read_member(w, &A, job.source, i)
    new_zeroed(w, &inverse, A.rows, A.rows)
    if solve_rows(w, inverse, A, NULL):
        _power_of(w, job, &X, inverse)
        write_member(w, job.target, i, X)
        write_number(job.target + 1, i, 0, True)
    return 0


cdef int _rref(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, R
    read_member(w, &A, job.source, i)
    reduced_rows(w, &R, A)
    write_member(w, job.target, i, R)
    return 0


cdef int _solve(Work* w, Job* job, idx i) except -1 nogil:
    cdef View given, A, B, X
    read_member(w, &given, job.source, i)
    _transposed(w, &A, given)
    read_member(w, &given, job.source + 1, i)
    _transposed(w, &B, given)
    new_zeroed(w, &X, B.rows, A.rows)
    if solve_rows(w, X, A, &B):
        _transposed(w, &given, X)
        write_member(w, job.target, i, given)
        write_number(job.target + 1, i, 0, True)
    return 0


cdef int _circulant(Work* w, Job* job, idx i) except -1 nogil:
    cdef View c, twice, M
    cdef idx j, n = job.source.cols
    read_member(w, &c, job.source, i)
    new_zeroed(w, &twice, 1, 2 * n)
    new_zeroed(w, &M, n, n)
    for j in range(2 * n):
        put(w.F.bits, twice.data, j, get(w.F.bits, c.data, n - 1 - j % n))
    for j in range(n):
        copy_range(w.F, row(M, j), 0, twice.data, n - 1 - j, n)
    write_member(w, job.target, i, M)
    return 0


cdef int _is_mds(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A
    read_member(w, &A, job.source, i)
    write_number(job.target, i, 0, has_no_zero_minor(w, A))
    return 0


cdef int _distance(Work* w, Job* job, idx i) except -1 nogil:
    cdef View G
    cdef elem both = get(64, job.number, 0)  # the least distance, and above it the least rank
    read_member(w, &G, job.source, i)
    write_number(job.target, i, 0, distance_of(w, G, <idx>(both & 0xFFFFFFFFU), <idx>(both >> 32)))
    return 0


cdef int _canonical_form(Work* w, Job* job, idx i) except -1 nogil:
    """The second target says whether the code was too large for this kernel."""
    cdef View G, form
    read_member(w, &G, job.source, i)
    if short_form_of(w, &form, G):
        write_member(w, job.target, i, form)
    else:
        write_number(job.target + 1, i, 0, 1)
    return 0


cdef int _krylov(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, M, V, K
    cdef idx t, width = job.source[1].cols
    read_member(w, &A, job.source, i)
    read_member(w, &V, job.source + 1, i)
    if not job.target.cols:
        return 0
    _transposed(w, &M, A)
    cdef Shifted S = dense_map(M)
    new_zeroed(w, &K, job.target.cols, A.rows)
    transpose(w, K, V)
    for t in range(1, K.rows // width):
        shifted_apply(w, &S, rows(K, t * width, width), rows(K, (t - 1) * width, width))
    _transposed(w, &V, K)
    write_member(w, job.target, i, V)
    return 0


cdef int _charpoly(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, f
    read_member(w, &A, job.source, i)
    new_zeroed(w, &f, 1, A.rows + 1)
    characteristic_polynomial(w, f.data, A)
    write_member(w, job.target, i, f)
    return 0


cdef int _minpoly(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, f
    read_member(w, &A, job.source, i)
    new_zeroed(w, &f, 1, A.rows + 1)
    cdef idx* degrees = new_indices(w, A.rows + 1)
    degrees[0] = 0
    decompose(w, degrees, f.data, NULL, A)
    put(w.F.bits, f.data, degrees[0], 1)
    write_member(w, job.target, i, columns(w.F, f, 0, degrees[0] + 1))
    return 0


cdef inline int _decompose(Work* w, Job* job, idx i, bint transform) except -1 nogil:
    cdef View A, f, Q
    cdef idx j
    read_member(w, &A, job.source, i)
    new_zeroed(w, &f, 1, A.rows)
    cdef idx* degrees = new_indices(w, A.rows)
    if transform:
        new_zeroed(w, &Q, A.rows, A.rows)
    for j in range(decompose(w, degrees, f.data, &Q if transform else NULL, A)):
        write_number(job.target, i, j, degrees[j])
    write_member(w, job.target + 1, i, f)
    if transform:
        write_member(w, job.target + 2, i, Q)
    return 0


cdef int _invariant_factors(Work* w, Job* job, idx i) except -1 nogil:
    return _decompose(w, job, i, False)


cdef int _cyclic_decomposition(Work* w, Job* job, idx i) except -1 nogil:
    return _decompose(w, job, i, True)


cdef int _polynomial_from(Work* w, Job* job, idx i, View f) except -1 nogil:
    write_member(w, job.target, i, f)
    return 0


cdef int _factor_from(Work* w, Job* job, idx i, View f) except -1 nogil:
    write_number(job.target, i, 0, f.cols - 1)
    write_member(w, job.target + 1, i, columns(w.F, f, 0, f.cols - 1))
    return 0


cdef int _new_form(Work* w, Form* form, idx n) except -1 nogil:
    form.member = -1
    form.groups.degree, form.groups.copies = new_indices(w, n), new_indices(w, n)
    new_zeroed(w, &form.coefficients, 1, n)
    form.groups.coefficients = form.coefficients.data
    new_zeroed(w, &form.Q, n, n)
    return new_zeroed(w, &form.inverse, n, n)


cdef int _update_form(Work* w, Form* form, const Members* stack, idx i) except -1 nogil:
    """Makes `form` the Frobenius form of problem i's member, unless it is that already."""
    cdef Groups* groups = &form.groups
    cdef View A
    cdef idx j, count
    if form.member == member_of(stack, i):
        return 0
    form.member = member_of(stack, i)
    read_member(w, &A, stack, i)
    count = decompose(w, groups.degree, form.coefficients.data, &form.Q, A)
    zero_rows(w.F, form.inverse)
    solve_rows(w, form.inverse, form.Q, NULL)
    groups.count = 0
    for j in range(count):  # each factor divides the one before, so equal degrees mean equality
        if not groups.count or groups.degree[j] != groups.degree[groups.count - 1]:
            groups.degree[groups.count], groups.copies[groups.count] = groups.degree[j], 0
            groups.count += 1
        groups.copies[groups.count - 1] += 1
    return 0


cdef int _sandwich(Work* w, View* out, View left, View middle, View right) except -1 nogil:
    """Sets `out` to the product of three matrices, in new scratch memory."""
    cdef View half
    _product(w, &half, left, middle)
    return _product(w, out, half, right)


cdef int _roth_check(Work* w, Job* job, idx i) except -1 nogil:
    cdef Form* a = job.forms
    cdef Form* d = job.forms + 1
    cdef View C, X, Y
    _update_form(w, a, job.source, i)
    _update_form(w, d, job.source + 1, i)
    read_member(w, &C, job.source + 2, i)
    _sandwich(w, &X, a.inverse, C, d.Q)
    _transposed(w, &C, X)
    new_zeroed(w, &Y, C.rows, C.cols)
    cdef bint solvable = solve_blocks(w, Y, C, a.groups, d.groups, False, NULL)
    if solvable:
        _transposed(w, &C, Y)
        _sandwich(w, &X, a.Q, C, d.inverse)
    else:
        _sandwich(w, &X, d.Q, Y, a.inverse)
    write_number(job.target, i, 0, solvable)
    write_member(w, job.target + (1 if solvable else 2), i, X)
    return 0


cdef int _each(Work* w, Job* job, Operation operation, idx first, idx end) except -1 nogil:
    """Does the problems from `first` to before `end`, one at a time."""
    cdef Mark start = mark(w)
    cdef idx i
    for i in range(first, end):
        operation(w, job, i)
        release(w, start)
        poll(w, 1000)
    return 0


cdef void _clear(Job* job, idx first, idx count) noexcept nogil:
    cdef int i
    for i in range(job.targets):
        clear_members(job.target + i, first, count)


cdef class Kernel:
    """The compiled loop of one operation of roth.batch."""

    cdef Operation operation
    cdef GroupOperation in_slabs  # or NULL
    cdef Shortcut shortcut  # or NULL
    cdef bint if_squarefree  # whether the shortcut needs a polynomial without a repeated factor
    cdef int forms  # how many of the first arguments stay decomposed from problem to problem

    cdef bint _by_berkowitz(self, const Field* F, idx side) noexcept nogil:
        """Whether matrices of this side go by Berkowitz's characteristic polynomial.

        It needs no inverse, and its squarefree test rarely fails over a large field.
        """
        if self.shortcut == NULL or not F.lanes or not 0 < side <= CUT_BERKOWITZ_SIZE:
            return False
        if not F.slabs.lanes:
            return True
        return side <= cut_berkowitz_side(F, self.in_slabs == lanes_det)

    cdef bint _by_slabs(self, const Field* F, idx side) noexcept nogil:
        """Whether matrices of this side go by the eliminations and products of lanes.pyx."""
        cdef idx largest = F.slabs.largest
        if self.in_slabs == lanes_is_mds:
            largest = min(largest, <idx>CUT_LANE_MDS)
        elif self.in_slabs == lanes_matmul or self.in_slabs == lanes_power:
            largest = cut_lane_product_side(F)
        elif self.if_squarefree:
            largest = cut_lane_cyclic_side(F)
        return self.in_slabs != NULL and 0 < side <= largest and not self._by_berkowitz(F, side)

    def lanes(self, Arithmetic field not None, idx side):
        """How many matrices of this side the kernel works on at once."""
        return field.table.slabs.lanes if self._by_slabs(&field.table, side) else 1

    cdef idx _in_slabs(self, Work* w, Job* job, idx count, idx side) except -1 nogil:
        """Does the problems in groups that share the lanes, and returns how many it did.

        The last ones are left if they would fill too few lanes.
        """
        cdef idx i, lanes = w.F.slabs.lanes
        cdef Group group = Group(
            &job.source[0], &job.target[0], 0, 0, job.number, job.number_bits, take(w, lanes)
        )
        cdef Mark start = mark(w)
        while cut_lane_fill(w.F, side) * (count - group.first) >= lanes:
            group.count = min(lanes, count - group.first)
            memset(group.is_left, 0, lanes)
            self.in_slabs(w, &group)
            release(w, start)
            for i in range(group.count):
                if group.is_left[i]:
                    _clear(job, group.first + i, 1)
                    _each(w, job, self.operation, group.first + i, group.first + i + 1)
            group.first += group.count
        return group.first

    cdef idx _in_lanes(self, Work* w, Job* job, idx count) except -1 nogil:
        """Does whole groups of problems by Berkowitz's method, and returns how many it did."""
        cdef idx group, lane, i, lanes = w.F.lanes, n = job.source.rows
        cdef View matrices, polynomials
        new_zeroed(w, &matrices, lanes, n * n)
        new_zeroed(w, &polynomials, lanes, n + 1)
        cdef char* squarefree = take(w, lanes) if self.if_squarefree else NULL
        cdef double* scratch = <double*>take(w, 8 * lanes * n * (n + 3))
        for group in range(count // lanes):
            for lane in range(lanes):
                read_flat(w, rows(matrices, lane, 1).data, job.source, group * lanes + lane)
            w.F.lanes_charpoly(w.F, polynomials, squarefree, matrices, scratch)
            for lane in range(lanes):
                i = group * lanes + lane
                if squarefree and not squarefree[lane]:
                    _each(w, job, self.operation, i, i + 1)
                else:
                    self.shortcut(w, job, i, rows(polynomials, lane, 1))
            poll(w, 1000 * n * n)
        return count // lanes * lanes

    def run(self, Arithmetic field not None, list inputs, list outputs, number=0):
        cdef bytes bits = number.to_bytes(number.bit_length() // 8 + 8, "little")
        cdef Job job
        cdef Stack stack
        cdef idx i, done = 0, count = outputs[0].problems
        stacks = inputs + outputs
        cdef idx size = max([max(stack.shape) for stack in stacks])
        if max(len(inputs), len(outputs)) > 3 or any([s.problems != count for s in stacks]):
            raise ValueError("the stacks do not fit together")
        for i, stack in enumerate(inputs):
            job.source[i] = stack.members
        for i, stack in enumerate(outputs):
            job.target[i] = stack.members
        cdef double wanted = 24.0 * size * stride_for(&field.table, size)  # idle pages are free
        cdef Workspace space = Workspace(field, <idx>min(wanted, 2.0 ** 28))
        cdef Work* w = &space.work
        cdef bint is_empty = min([min(stack.shape) for stack in stacks]) == 0
        cdef idx side = max([max(stack.shape) for stack in inputs])
        job.targets = len(outputs)
        job.number, job.number_bits = bits, number.bit_length()
        with nogil:
            for i in range(self.forms):
                _new_form(w, job.forms + i, job.source[i].rows)
            if self._by_berkowitz(w.F, side):
                _clear(&job, 0, count)
                done = self._in_lanes(w, &job, count)
            elif not is_empty and self._by_slabs(w.F, side):
                done = self._in_slabs(w, &job, count, side)
            _clear(&job, done, count - done)
            _each(w, &job, self.operation, done, count)


cdef Kernel _kernel(
    Operation operation, GroupOperation in_slabs=NULL, Shortcut shortcut=NULL,
    bint if_squarefree=False, int forms=0,
):
    cdef Kernel kernel = Kernel.__new__(Kernel)
    kernel.operation, kernel.in_slabs, kernel.shortcut = operation, in_slabs, shortcut
    kernel.if_squarefree, kernel.forms = if_squarefree, forms
    return kernel


RANK = _kernel(_rank, lanes_rank)
DET = _kernel(_det, lanes_det, _det_from)
INV = _kernel(_inv, lanes_inv)
RREF = _kernel(_rref, lanes_rref)
SOLVE = _kernel(_solve, lanes_solve)
MATMUL = _kernel(_matmul, lanes_matmul)
POWER = _kernel(_power, lanes_power)
INVERSE_POWER = _kernel(_inverse_power)
CIRCULANT = _kernel(_circulant)
KRYLOV = _kernel(_krylov)
CHARPOLY = _kernel(_charpoly, lanes_charpoly, _polynomial_from)
# A squarefree polynomial means a cyclic matrix.
MINPOLY = _kernel(_minpoly, lanes_minpoly, _polynomial_from, True)
INVARIANT_FACTORS = _kernel(_invariant_factors, lanes_invariant_factors, _factor_from, True)
CYCLIC_DECOMPOSITION = _kernel(_cyclic_decomposition)
ROTH_CHECK = _kernel(_roth_check, NULL, NULL, False, 2)
IS_MDS = _kernel(_is_mds, lanes_is_mds)
DISTANCE = _kernel(_distance)
CANONICAL_FORM = _kernel(_canonical_form)
