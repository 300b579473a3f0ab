"""The long loops of products by a vector that integer determinants and polynomials need."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t

from ..runtime.field cimport Arithmetic
from ..runtime.matrix cimport Mat, new_mat
from ..runtime.pool cimport run_tasks
from ..runtime.table cimport SET, SUB, Field, elem, get, idx, put, round_up, row
from ..runtime.work cimport Workspace, poll, take

cdef enum:
    ROWS = 8  # MANY_PRIMES_ROWS of simd/products/many_primes.h
    STEPS = 16  # of one task

BAND_ROWS, MOST_LANES = ROWS, 8


def solution_digits(Mat inverse not None, Mat A not None, Mat right not None, idx steps):
    """Dixon's lifting: row t is digit t, in base p, of the solution x of x A = b.

    `inverse` is that of A modulo p. A and b are given modulo a second prime q, which is more
    than twice any entry of a residual (b - x A) / p^t, so that those are known exactly.
    """
    cdef idx n = inverse.view.rows, t, j
    inverse.require_shape(n, n)
    A.require_shape(n, n)
    A.require_partner(right, 1, n)
    cdef const Field* P = &inverse.field.table
    cdef const Field* Q = &A.field.table
    if not (1 < P.bits <= 32 and 1 < Q.bits <= 32 and P.degree == Q.degree == 1 and P.p < Q.p):
        raise ValueError("this needs two primes, in rising order, below 2^32")
    cdef Workspace space = Workspace(inverse.field)
    cdef Mat digits = new_mat(inverse.field, steps, n), small = new_mat(inverse.field, 1, n)
    cdef Mat large = new_mat(right.field, 2, n)
    cdef char* rest = row(large.view, 0)
    cdef char* x = row(large.view, 1)
    cdef elem shift = Q.inv(Q, P.p)
    cdef unsigned value, p = <unsigned>P.p, wrap = p - <unsigned>(Q.p % p)
    large.paste(0, 0, right, 0, 0, 1, n)
    with nogil:
        for t in range(steps):
            for j in range(n):
                value = <unsigned>get(Q.bits, rest, j)
                put(P.bits, small.view.data, j, (value % p + wrap * (value > Q.p // 2)) % p)
            P.gemv(P, row(digits.view, t), small.view.data, inverse.view, SET)
            for j in range(n):
                put(Q.bits, x, j, get(P.bits, row(digits.view, t), j))
            Q.gemv(Q, rest, x, A.view, SUB)
            Q.scale(Q, rest, n, shift)
            poll(&space.work, <double>n * n)
    return digits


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
        job.F.many_primes_product(
            pair + (~t & 1) * size, job.bands, job.n, pair + (t & 1) * size,
            job.primes + group * lanes,
        )


cdef void* _data(array, str dtype, tuple shape) except NULL:
    cdef Py_buffer buffer
    if array.dtype != dtype or array.shape != shape:
        raise ValueError(f"expected {dtype} of shape {shape}")
    PyObject_GetBuffer(array, &buffer, PyBUF_C_CONTIGUOUS)
    cdef void* data = buffer.buf
    PyBuffer_Release(&buffer)
    return data


def sequences(Arithmetic field not None, bands, start, primes, terms):
    """Row i of `terms` becomes the first entries of A^t v modulo prime i, the last first.

    `bands` is A as simd/products/many_primes.h stores it. The field only names the instructions.
    """
    cdef Workspace space = Workspace(field)
    cdef idx i, j, n = len(start), lanes = field.table.real_lanes, groups = len(primes) // lanes
    cdef idx size = round_up(n, ROWS) * lanes
    cdef const double* v = <double*>_data(start, "float64", (n,))
    cdef Spin job = Spin(
        space.work.F, <double*>_data(bands, "float64", (size // lanes // ROWS, n, ROWS)),
        <double*>_data(primes, "float64", (groups * lanes,)),
        <double*>take(&space.work, 16 * groups * size),
        <int64_t*>_data(terms, "int64", (groups * lanes, terms.shape[1])), n, terms.shape[1], 0,
    )
    for i in range(groups):
        for j in range(n * lanes):
            job.vectors[2 * i * size + j] = v[j // lanes]
    with nogil:
        while job.done < job.count:
            run_tasks(&space.work, _spin_group, &job, groups, 8.0 * STEPS * n * n)
            job.done += STEPS
