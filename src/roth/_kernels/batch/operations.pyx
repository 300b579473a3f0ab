"""One operation on each member of a stack: the whole loop without the GIL, in one arena.

The outputs start as zeros, and have the shapes that roth.batch gives them.
"""

from ..sylvester.blocks cimport Groups, solve_blocks
from ..echelon.elimination cimport determinant_of, rank_of, solve_rows
from ..runtime.field cimport Arithmetic
from ..frobenius.decomposition cimport characteristic_polynomial, decompose
from ..product.multiply cimport multiply
from ..poly.shifted cimport Shifted, dense_map, shifted_apply
from .stack cimport (
    Members, Stack, member_of, read_flat, read_member, write_member, write_number,
)
from ..runtime.table cimport LANE_SIZE, SET, View, columns, elem, get, idx, put, rows, stride_for
from ..runtime.views cimport transpose, zero_rows
from ..runtime.work cimport Mark, Work, Workspace, mark, new_indices, new_view, poll, release, take


cdef struct Form:
    idx member  # the one that is decomposed, or -1
    Groups groups
    View coefficients, Q, inverse


cdef struct Job:
    Members[3] source
    Members[3] target
    bint transform
    Form[2] forms  # roth_check's, kept while A or D stays the same


ctypedef int (*Operation)(Work*, Job*, idx) except -1 nogil


cdef int _rank(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A
    read_member(w, &A, job.source, i)
    write_number(job.target, i, 0, rank_of(w, A))
    return 0


cdef int _det(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A
    cdef elem value
    read_member(w, &A, job.source, i)
    determinant_of(w, &value, A)
    write_number(job.target, i, 0, value)
    return 0


cdef int _inv(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, X
    read_member(w, &A, job.source, i)
    new_view(w, &X, A.rows, A.rows)
    if solve_rows(w, X, A, NULL):
        write_member(w, job.target, i, X)
        write_number(job.target + 1, i, 0, True)
    return 0


cdef int _product(Work* w, View* C, View A, View B) except -1 nogil:
    new_view(w, C, A.rows, B.cols)
    return multiply(w, C[0], A, B, SET)


cdef int _transposed(Work* w, View* T, View A) except -1 nogil:
    new_view(w, T, A.cols, A.rows)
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
    new_view(w, &K, job.target.cols, A.rows)
    transpose(w, K, V)
    for t in range(1, K.rows // width):
        shifted_apply(w, &S, rows(K, t * width, width), rows(K, (t - 1) * width, width))
    _transposed(w, &V, K)
    write_member(w, job.target, i, V)
    return 0


cdef int _charpoly(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, f
    read_member(w, &A, job.source, i)
    new_view(w, &f, 1, A.rows + 1)
    characteristic_polynomial(w, f.data, A)
    write_member(w, job.target, i, f)
    return 0


cdef int _minpoly(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, f
    read_member(w, &A, job.source, i)
    new_view(w, &f, 1, A.rows + 1)
    cdef idx* degrees = new_indices(w, A.rows + 1)
    degrees[0] = 0
    decompose(w, degrees, f.data, NULL, A)
    put(w.F.bits, f.data, degrees[0], 1)
    write_member(w, job.target, i, columns(w.F, f, 0, degrees[0] + 1))
    return 0


cdef int _decompose(Work* w, Job* job, idx i) except -1 nogil:
    cdef View A, f, Q
    cdef idx j
    read_member(w, &A, job.source, i)
    new_view(w, &f, 1, A.rows)
    cdef idx* degrees = new_indices(w, A.rows)
    if job.transform:
        new_view(w, &Q, A.rows, A.rows)
    for j in range(decompose(w, degrees, f.data, &Q if job.transform else NULL, A)):
        write_number(job.target, i, j, degrees[j])
    write_member(w, job.target + 1, i, f)
    if job.transform:
        write_member(w, job.target + 2, i, Q)
    return 0


cdef int _new_form(Work* w, Form* form, idx n) except -1 nogil:
    form.member = -1
    form.groups.degree, form.groups.copies = new_indices(w, n), new_indices(w, n)
    new_view(w, &form.coefficients, 1, n)
    form.groups.coefficients = form.coefficients.data
    new_view(w, &form.Q, n, n)
    return new_view(w, &form.inverse, n, n)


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
    new_view(w, &Y, C.rows, C.cols)
    cdef bint solved = solve_blocks(w, Y, C, a.groups, d.groups, False, NULL)
    if solved:
        _transposed(w, &C, Y)
        _sandwich(w, &X, a.Q, C, d.inverse)
    else:
        _sandwich(w, &X, d.Q, Y, a.inverse)
    write_number(job.target, i, 0, solved)
    write_member(w, job.target + (1 if solved else 2), i, X)
    return 0


cdef int _each(Work* w, Job* job, Operation operation, idx first, idx end) except -1 nogil:
    cdef Mark start = mark(w)
    cdef idx i
    for i in range(first, end):
        operation(w, job, i)
        release(w, start)
        poll(w, 1000)
    return 0


cdef idx _in_lanes(Work* w, Job* job, Operation operation, idx count) except -1 nogil:
    """Does whole groups of problems through their characteristic polynomials; returns how many.

    A matrix whose polynomial has no repeated factor is cyclic. The others go the general way.
    """
    cdef idx group, lane, i, lanes = w.F.lanes, n = job.source.rows
    cdef bint factors = operation == _minpoly or operation == _decompose
    cdef View matrices, polynomials, f
    cdef elem constant
    new_view(w, &matrices, lanes, n * n)
    new_view(w, &polynomials, lanes, n + 1)
    cdef char* squarefree = take(w, lanes) if factors else NULL
    cdef double* scratch = <double*>take(w, 8 * lanes * n * (n + 3))
    for group in range(count // lanes):
        for lane in range(lanes):
            read_flat(w, rows(matrices, lane, 1).data, job.source, group * lanes + lane)
        w.F.lanes_charpoly(w.F, polynomials, squarefree, matrices, scratch)
        for lane in range(lanes):
            i, f = group * lanes + lane, rows(polynomials, lane, 1)
            if factors and not squarefree[lane]:
                _each(w, job, operation, i, i + 1)
            elif operation == _decompose:
                write_number(job.target, i, 0, n)
                write_member(w, job.target + 1, i, columns(w.F, f, 0, n))
            elif operation == _det:
                constant = get(w.F.bits, f.data, 0)
                write_number(job.target, i, 0, w.F.neg(w.F, constant) if n & 1 else constant)
            else:
                write_member(w, job.target, i, f)
        poll(w, 1000 * n * n)
    return count // lanes * lanes


cdef Operation _operation(str name) except NULL:
    if name in ("invariant_factors", "cyclic_decomposition"):
        return _decompose
    cdef Operation[8] table = [
        _rank, _det, _inv, _matmul, _krylov, _charpoly, _minpoly, _roth_check
    ]
    return table[
        ("rank", "det", "inv", "matmul", "krylov", "charpoly", "minpoly", "roth_check").index(name)
    ]


def run(Arithmetic field not None, str name, list inputs, list outputs):
    cdef Operation operation = _operation(name)
    cdef Job job
    cdef Stack stack
    cdef idx i, done = 0, count = outputs[0].problems
    cdef idx size = max([max(stack.shape) for stack in inputs + outputs])
    if max(len(inputs), len(outputs)) > 3 or any([s.problems != count for s in inputs + outputs]):
        raise ValueError("the stacks do not fit together")
    for i, stack in enumerate(inputs):
        job.source[i] = stack.members
    for i, stack in enumerate(outputs):
        job.target[i] = stack.members
    job.transform = name == "cyclic_decomposition"
    cdef double wanted = 24.0 * size * stride_for(&field.table, size)  # untouched pages are free
    cdef Workspace space = Workspace(field, <idx>min(wanted, 2.0 ** 28))
    cdef Work* w = &space.work
    cdef bint lanes = w.F.lanes and 0 < job.source.rows <= LANE_SIZE and name in (
        "det", "charpoly", "minpoly", "invariant_factors"
    )
    with nogil:
        if operation == _roth_check:
            _new_form(w, job.forms, job.source[0].rows)
            _new_form(w, job.forms + 1, job.source[1].rows)
        if lanes:
            done = _in_lanes(w, &job, operation, count)
        _each(w, &job, operation, done, count)
