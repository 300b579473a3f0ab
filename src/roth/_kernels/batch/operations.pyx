"""One operation on each member of a stack: the whole loop without the GIL, in one arena.

The outputs start as zeros, and have the shapes that roth.batch gives them.
"""

from ..echelon.elimination cimport determinant_of, rank_of, solve_rows
from ..frobenius.decomposition cimport characteristic_polynomial, decompose
from ..poly.shifted cimport Shifted, dense_map, shifted_apply
from ..product.multiply cimport multiply
from ..runtime.cutoffs cimport CUT_BERKOWITZ_SIZE
from ..runtime.field cimport Arithmetic
from ..runtime.table cimport SET, View, columns, get, idx, put, rows, stride_for
from ..runtime.views cimport transpose, zero_rows
from ..runtime.work cimport (
    Mark, Work, Workspace, mark, new_indices, new_zeroed, poll, release, take,
)
from ..sylvester.blocks cimport Groups, solve_blocks
from .stack cimport Members, Stack, member_of, read_flat, read_member, write_member, write_number


cdef struct Form:
    idx member  # the one that is decomposed, or -1
    Groups groups
    View coefficients, Q, inverse


cdef struct Job:
    Members[3] source
    Members[3] target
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
    cdef Mark start = mark(w)
    cdef idx i
    for i in range(first, end):
        operation(w, job, i)
        release(w, start)
        poll(w, 1000)
    return 0


cdef class Kernel:
    """The compiled loop of one operation of roth.batch."""

    cdef Operation operation
    cdef Shortcut shortcut  # or NULL
    cdef bint if_squarefree  # whether the shortcut needs a polynomial without a repeated factor
    cdef int forms  # how many of the first arguments stay decomposed from problem to problem

    cdef idx _in_lanes(self, Work* w, Job* job, idx count) except -1 nogil:
        """Does whole groups of problems by the shortcut, and returns how many."""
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

    def run(self, Arithmetic field not None, list inputs, list outputs):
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
        cdef bint small = 0 < job.source.rows <= CUT_BERKOWITZ_SIZE
        with nogil:
            for i in range(self.forms):
                _new_form(w, job.forms + i, job.source[i].rows)
            if self.shortcut != NULL and w.F.lanes > 0 and small:
                done = self._in_lanes(w, &job, count)
            _each(w, &job, self.operation, done, count)


cdef Kernel _kernel(
    Operation operation, Shortcut shortcut=NULL, bint if_squarefree=False, int forms=0
):
    cdef Kernel kernel = Kernel.__new__(Kernel)
    kernel.operation, kernel.shortcut = operation, shortcut
    kernel.if_squarefree, kernel.forms = if_squarefree, forms
    return kernel


RANK = _kernel(_rank)
DET = _kernel(_det, _det_from)
INV = _kernel(_inv)
MATMUL = _kernel(_matmul)
KRYLOV = _kernel(_krylov)
CHARPOLY = _kernel(_charpoly, _polynomial_from)
MINPOLY = _kernel(_minpoly, _polynomial_from, True)  # a squarefree polynomial means a cyclic matrix
INVARIANT_FACTORS = _kernel(_invariant_factors, _factor_from, True)
CYCLIC_DECOMPOSITION = _kernel(_cyclic_decomposition)
ROTH_CHECK = _kernel(_roth_check, NULL, False, 2)
