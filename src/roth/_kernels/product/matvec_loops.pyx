"""The long loops of products by a vector that integer determinants and polynomials need."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int16_t, int64_t

from ..runtime.field cimport Arithmetic
from ..runtime.mat cimport Mat, new_mat
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport SET, SUB, Field, elem, get, idx, put, round_up, row
from ..runtime.work cimport Workspace, take
from .multiply cimport keep_factor, multiply_again
from .packed cimport PackedFactor

cdef enum:
    ROWS = 8  # MANY_PRIMES_ROWS of simd/products/many_primes.h
    STEPS = 16  # of one task

BAND_ROWS, MOST_LANES = ROWS, 8


cdef void* checked_data(array, str dtype, tuple shape) except NULL:
    cdef Py_buffer buffer
    if array.dtype != dtype or array.shape != shape:
        raise ValueError(f"expected {dtype} of shape {shape}")
    PyObject_GetBuffer(array, &buffer, PyBUF_C_CONTIGUOUS)
    cdef void* data = buffer.buf
    PyBuffer_Release(&buffer)
    return data


cdef inline void _reduce_row(
    int bits, const Field* P, const Field* Q, char* small, const char* rest, idx n
) noexcept nogil:
    """Reduces modulo p the small integers that `rest` holds as centred residues modulo q."""
    cdef int64_t value, p = P.p, q = Q.p
    cdef idx j
    for j in range(n):
        value = get(bits, rest, j)
        value -= q if value > q // 2 else 0
        if bits == 16 and q < 2 * p:
            put(16, small, j, value + (p if value < 0 else 0))
        else:
            value = <int>value % <int>p if bits <= 32 else value % p
            put(16, small, j, value + (p if value < 0 else 0))


cdef inline void _take_digits(
    int bits, const Field* P, const Field* Q, int16_t* digits, char* x, const char* found, idx n
) noexcept nogil:
    """Centres the residues `found` modulo p, and writes them as digits and modulo q into x."""
    cdef int value, p = <int>P.p
    cdef idx j
    for j in range(n):
        value = <int>get(16, found, j)
        value -= p if value > p // 2 else 0
        digits[j] = <int16_t>value
        put(bits, x, j, <elem><int64_t>value + (Q.p if value < 0 else 0))


def solution_digits(
    Mat inverse not None, Mat right not None, Mat A not None, Mat B not None, Mat rest not None,
    list factor, digits,
):
    """Dixon's lifting of X A = d B, with centred digits in base p, of 16 bits.

    `inverse` is that of A, and `right` is B, modulo p. The others are modulo a prime q, which
    is more than twice any entry of the residual `rest`, so that it is known exactly. That starts at
    zero, and takes in the digits of d, which `factor` lists. Returns how many of `digits` were
    filled, and whether the residual is then zero.
    """
    cdef idx i, t, n = inverse.view.rows, count = right.view.rows, steps = len(digits)
    inverse.require_shape(n, n)
    inverse.require_partner(right, count, n)
    A.require_shape(n, n)
    A.require_partner(B, count, n)
    A.require_partner(rest, count, n)
    cdef const Field* P = &inverse.field.table
    cdef const Field* Q = &A.field.table
    if not (P.bits == 16 <= Q.bits <= 64 and P.degree == Q.degree == 1 and P.p != Q.p > P.p // 2):
        raise ValueError("this needs a prime of 16 bits, and another that is about as large")
    cdef int16_t* out = <int16_t*>checked_data(digits, "int16", (steps, count, n))
    cdef Workspace first = Workspace(inverse.field), second = Workspace(A.field)
    cdef Mat small = new_mat(inverse.field, count, n), found = new_mat(inverse.field, count, n)
    cdef Mat x = new_mat(A.field, count, n)
    cdef elem modulo_p, modulo_q, shift = Q.inv(Q, P.p % Q.p)
    cdef PackedFactor packed_inverse, packed_A
    keep_factor(&first.work, &packed_inverse, inverse.view, count)
    keep_factor(&second.work, &packed_A, A.view, count)
    for t in range(steps):
        if t >= len(factor) and rest.is_zero():
            return t, True
        digit = factor[t] if t < len(factor) else 0
        modulo_p, modulo_q = digit % inverse.field.order, digit % A.field.order
        with nogil:
            for i in range(count):
                if Q.bits == 16:
                    _reduce_row(16, P, Q, row(small.view, i), row(rest.view, i), n)
                else:
                    _reduce_row(Q.bits, P, Q, row(small.view, i), row(rest.view, i), n)
                if modulo_p:
                    P.axpy(P, row(small.view, i), 0, row(right.view, i), 0, n, modulo_p)
                    Q.axpy(Q, row(rest.view, i), 0, row(B.view, i), 0, n, modulo_q)
            multiply_again(&first.work, found.view, small.view, inverse.view, SET, &packed_inverse)
            for i in range(count):
                if Q.bits == 16:
                    _take_digits(16, P, Q, out, row(x.view, i), row(found.view, i), n)
                else:
                    _take_digits(Q.bits, P, Q, out, row(x.view, i), row(found.view, i), n)
                out += n
            multiply_again(&second.work, rest.view, x.view, A.view, SUB, &packed_A)
            for i in range(count):
                Q.scale(Q, row(rest.view, i), n, shift)
    return steps, steps >= len(factor) and rest.is_zero()


cdef struct Spin:
    const Field* F
    const double* bands
    const double* primes
    double* vectors  # two for each group of lanes
    int64_t* terms
    idx n, count, done


cdef void _spin_group(void* context, idx group, int worker) noexcept nogil:
    cdef Spin* job = <Spin*>context
    cdef idx t, lane, lanes = job.F.real_lanes, size = round_up(job.n, ROWS) * lanes
    cdef double* pair = job.vectors + 2 * group * size
    for t in range(job.done, min(job.done + STEPS, job.count)):
        for lane in range(lanes):
            job.terms[(group * lanes + lane + 1) * job.count - 1 - t] = <int64_t>(
                pair[(t & 1) * size + lane]
            )
        job.F.many_primes.product(
            pair + (~t & 1) * size, job.bands, job.n, pair + (t & 1) * size,
            job.primes + group * lanes,
        )


def sequences(Arithmetic field not None, bands, start, primes, terms):
    """Row i of `terms` becomes the first entries of A^t v modulo prime i, the last first.

    `bands` is A as simd/products/many_primes.h stores it. The field only names the instructions.
    """
    cdef Workspace space = Workspace(field)
    cdef idx i, j, n = len(start), lanes = field.table.real_lanes, groups = len(primes) // lanes
    cdef idx size = round_up(n, ROWS) * lanes
    cdef const double* v = <double*>checked_data(start, "float64", (n,))
    cdef Spin job = Spin(
        space.work.F, <double*>checked_data(bands, "float64", (size // lanes // ROWS, n, ROWS)),
        <double*>checked_data(primes, "float64", (groups * lanes,)),
        <double*>take(&space.work, 16 * groups * size),
        <int64_t*>checked_data(terms, "int64", (groups * lanes, terms.shape[1])),
        n, terms.shape[1], 0,
    )
    for i in range(groups):
        for j in range(n * lanes):
            job.vectors[2 * i * size + j] = v[j // lanes]
    with nogil:
        while job.done < job.count:
            run_tasks(&space.work, _spin_group, &job, groups, 8.0 * STEPS * n * n)
            job.done += STEPS
