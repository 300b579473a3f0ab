"""Irreducible and primitive polynomials, and the orders of matrices, for each member of a stack.

`factors` is a table of 64-bit words, made in batch/_searches.py. It has a row for each prime power
r^e that divides some q^d - 1 exactly: d, the number of r among all the primes, e, the words of r,
and those of (q^d - 1) / r^e. A row with e = 0 says that all the primes of that d are listed.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ..frobenius.decomposition cimport decompose
from ..poly.arithmetic cimport (
    Poly, poly_add_product, poly_gcd, poly_lead, poly_load, poly_make_monic, poly_new,
    poly_quotient,
)
from ..poly.quotient_ring cimport (
    Modulus, modulus_new, residue_frobenius, residue_new, residue_power,
)
from ..runtime.cutoffs cimport CUT_RABIN_DEGREE, CUT_SIEVED_DEGREES
from ..runtime.field cimport Arithmetic
from ..runtime.table cimport SUB, View, first_bit_count, get, idx, put, wide_mul, word_bytes
from ..runtime.work cimport (
    Mark, Work, Workspace, mark, new_indices, new_zeroed, poll, release, take,
)
from .stack cimport Stack, read_flat, read_member, write_number

cdef enum:
    DEGREE, NUMBER, EXPONENT, PRIME  # the columns of the table
    UNKNOWN = 2  # a verdict beside no and yes


cdef struct Factors:
    const uint64_t* rows
    idx count, width, words


cdef inline const uint64_t* _factor(Factors* table, idx i) noexcept nogil:
    return table.rows + i * table.width


cdef Factors _factors(Stack stack):
    cdef idx width = stack.members.cols
    if stack.members.size != 8 or width < PRIME + 2:
        raise ValueError("expected a table of factors")
    return Factors(<uint64_t*>stack.members.data, stack.members.rows, width, (width - PRIME) // 2)


cdef idx _first_factor(Factors* table, idx degree) noexcept nogil:
    """The table's first row for the primes of q^degree - 1, or 0 if it lacks that degree."""
    cdef idx i
    for i in range(table.count):
        if _factor(table, i)[DEGREE] == <uint64_t>degree and not _factor(table, i)[EXPONENT]:
            return i + 1
    return 0


cdef inline bint _is_one(Work* w, Poly y) noexcept nogil:
    return y.length == 1 and poly_lead(w.F, y) == 1


cdef idx _power_in_order(Work* w, Modulus* m, Factors* table, idx i) except -1 nogil:
    """How often the prime in row i of the table divides the order of x, a divisor of q^d - 1."""
    cdef const uint64_t* row = _factor(table, i)
    cdef Mark start = mark(w)
    cdef Poly y
    cdef idx power = 0
    residue_new(w, m, &y, m.x)
    residue_power(w, m, &y, row + PRIME + table.words, table.words)
    while not _is_one(w, y):
        power += 1
        if <uint64_t>power >= row[EXPONENT]:
            break
        residue_power(w, m, &y, row + PRIME, table.words)
    release(w, start)
    return power


cdef int _less_x(Work* w, Modulus* m, Poly* difference, Poly y) except -1 nogil:
    """Sets `difference` to y - x, in new scratch memory."""
    cdef Poly one
    residue_new(w, m, difference, y)
    poly_new(w, &one, 1)
    put(w.F.bits, one.c, 0, 1)
    one.length = 1
    return poly_add_product(w, difference, m.x, one, SUB)


cdef int _common_factor(Work* w, Modulus* m, Poly* g, Poly y) except -1 nogil:
    """gcd(y - x, f). For y = x^(q^d), that has the factors whose degree divides d, once each."""
    cdef Poly difference
    poly_new(w, g, m.f.length)
    _less_x(w, m, &difference, y)
    return poly_gcd(w, g, NULL, difference, m.f)


cdef int _has_factor_up_to(Work* w, Modulus* m, idx degree, bint only_divisors) except -1 nogil:
    """Whether the modulus has an irreducible factor of at most this degree.

    This is Ben-Or's test, which ends early for most polynomials. With `only_divisors` it tries only
    the degrees that divide that of the modulus, as Rabin's does.
    """
    cdef Poly y, g
    cdef idx d, done = 0
    residue_new(w, m, &y, m.x)
    cdef Mark start = mark(w)
    for d in range(1, degree + 1):
        if only_divisors and (m.f.length - 1) % d:
            continue
        residue_frobenius(w, m, &y, d - done)
        _common_factor(w, m, &g, y)
        if g.length > 1:
            return True
        done = d
        release(w, start)
    return False


cdef int _verdict(Work* w, Poly f, Factors* table) except -1 nogil:
    """Whether f is irreducible, or with a table whether it is primitive."""
    cdef idx i, degree = f.length - 1, first = _first_factor(table, degree) if table else 0
    cdef Modulus m
    cdef Poly y, difference
    if degree < 1 or (not get(w.F.bits, f.c, 0) and (degree > 1 or table)):
        return False
    if w.F.bits == 1 and degree > 1 and not first_bit_count(f.c, f.length) & 1:
        return False
    poly_make_monic(w.F, &f)
    modulus_new(w, &m, f)
    if w.F.bits == 1:  # squaring is so cheap that Rabin's test comes before nearly all gcds
        if degree > CUT_RABIN_DEGREE and _has_factor_up_to(w, &m, CUT_SIEVED_DEGREES, False):
            return False
        residue_new(w, &m, &y, m.x)
        residue_frobenius(w, &m, &y, degree)
        _less_x(w, &m, &difference, y)
        if difference.length:
            return False
    # Once x^(q^d - 1) = 1, an order of q^d - 1 shows by itself that f is irreducible.
    if (w.F.bits > 1 or not first) and _has_factor_up_to(w, &m, degree // 2, w.F.bits == 1):
        return False
    if not first:
        return <int>UNKNOWN if table != NULL else 1
    for i in range(first, table.count):
        if not _factor(table, i)[EXPONENT]:
            break
        if <uint64_t>_power_in_order(w, &m, table, i) < _factor(table, i)[EXPONENT]:
            return False
    return True


def judge_polynomials(
    Arithmetic field not None, Stack polynomials not None, Stack verdicts not None, factors
):
    """Tests each polynomial for being irreducible, or with a table of factors, primitive.

    A verdict is 0, 1, or 2 for an irreducible polynomial whose degree the table lacks.

    With a table, only the members whose verdict is 2 so far are looked at.
    """
    cdef Workspace space = Workspace(field)
    cdef Work* w = &space.work
    cdef Stack held = None if factors is None else Stack(factors[None])
    cdef Factors table = Factors(NULL, 0, 0, 0) if held is None else _factors(held)
    cdef idx i, width = polynomials.members.rows * polynomials.members.cols
    cdef char* flat = take(w, word_bytes(w.F, width))
    cdef Poly f
    if (verdicts.problems, verdicts.shape, verdicts.members.size) != (
        polynomials.problems, (1, 1), 1
    ):
        raise ValueError("the stacks do not fit together")
    poly_new(w, &f, width)
    cdef Mark start = mark(w)
    with nogil:
        for i in range(polynomials.problems):
            if table.width and verdicts.members.data[i] != UNKNOWN:
                continue
            read_flat(w, flat, &polynomials.members, i)
            poly_load(w.F, &f, flat, 0, width)
            write_number(&verdicts.members, i, 0, _verdict(w, f, &table if table.width else NULL))
            release(w, start)
            poll(w, 100)


cdef struct Order:
    Factors* table
    idx* powers  # of each prime so far
    uint64_t* value
    uint64_t* spare
    idx words


cdef void _multiply_order(Order* order, const uint64_t* factor, idx words) noexcept nogil:
    """Multiplies the order by a factor of so many words. The product must fit."""
    cdef idx i, j
    cdef uint64_t high, low, carry
    memset(order.spare, 0, 8 * order.words)
    for i in range(min(words, order.words)):
        carry = 0
        for j in range(order.words - i):
            low = wide_mul(factor[i], order.value[j], &high) + carry
            order.spare[i + j] += low
            carry = high + (low < carry) + (order.spare[i + j] < low)
    memcpy(order.value, order.spare, 8 * order.words)


cdef int _include(Work* w, Order* order, Poly g, idx degree) except -1 nogil:
    """Raises the order to a multiple of that of x modulo g.

    g is a product of distinct irreducible factors of this degree. Returns False if the table lacks
    the degree.
    """
    cdef Factors* table = order.table
    cdef idx i, power, first = _first_factor(table, degree)
    cdef idx* known
    cdef Modulus m
    modulus_new(w, &m, g)
    for i in range(first, table.count if first else 0):
        if not _factor(table, i)[EXPONENT]:
            break
        known = order.powers + _factor(table, i)[NUMBER]
        if <uint64_t>known[0] < _factor(table, i)[EXPONENT]:
            power = _power_in_order(w, &m, table, i)
            while known[0] < power:
                _multiply_order(order, _factor(table, i) + PRIME, table.words)
                known[0] += 1
    return first > 0


cdef int _order_of_x(Work* w, Order* order, Poly f) except -1 nogil:
    """Finds the order of x modulo f, from the factors of f of each degree in turn.

    A factor to the power e multiplies it by the least p^t >= e.
    """
    cdef Modulus m
    cdef Poly y, g, common, rest
    cdef idx copies, most = 1, degree = 0
    cdef uint64_t reach = 1
    modulus_new(w, &m, f)
    residue_new(w, &m, &y, m.x)
    residue_new(w, &m, &rest, f)
    residue_new(w, &m, &common, f)
    cdef Mark start = mark(w)
    while 2 * (degree + 1) < rest.length:
        degree += 1
        residue_frobenius(w, &m, &y, 1)
        _less_x(w, &m, &g, y)
        poly_gcd(w, &common, NULL, g, rest)
        if common.length > 1 and not _include(w, order, common, degree):
            return False
        copies = 0
        while common.length > 1:
            poly_quotient(w, &rest, rest, common)
            residue_new(w, &m, &g, common)
            poly_gcd(w, &common, NULL, g, rest)
            copies += 1
        most = max(most, copies)
        release(w, start)
    while reach < <uint64_t>most:
        _multiply_order(order, &w.F.p, 1)
        reach *= w.F.p
    return rest.length == 1 or _include(w, order, rest, rest.length - 1)


def matrix_orders(
    Arithmetic field not None, Stack matrices not None, Stack orders not None,
    Stack is_left not None, factors,
):
    """Writes the multiplicative order of each matrix, as a row of 64-bit words.

    That of a singular one is 0. `is_left` is set where the table of factors lacks a degree.
    """
    cdef Workspace space = Workspace(field)
    cdef Work* w = &space.work
    cdef Stack held = Stack(factors[None])
    cdef Factors table = _factors(held)
    cdef idx i, n = matrices.members.rows, words = orders.members.cols
    if not (
        matrices.problems == orders.problems == is_left.problems and n == matrices.members.cols
        and orders.members.size == 8 and (factors[:, NUMBER] < len(factors)).all()
    ):
        raise ValueError("the stacks do not fit together")
    cdef Order order = Order(
        &table, new_indices(w, table.count), NULL, <uint64_t*>take(w, 8 * words), words
    )
    cdef idx* degrees = new_indices(w, n + 1)
    cdef Mark start = mark(w)
    cdef View A, f
    with nogil:
        for i in range(matrices.problems):
            read_member(w, &A, &matrices.members, i)
            new_zeroed(w, &f, 1, n + 1)
            degrees[0] = 0
            decompose(w, degrees, f.data, NULL, A)
            put(w.F.bits, f.data, degrees[0], 1)
            order.value = <uint64_t*>orders.members.data + i * words
            order.value[0] = get(w.F.bits, f.data, 0) != 0
            memset(order.powers, 0, table.count * sizeof(idx))
            if n and order.value[0] and not _order_of_x(w, &order, Poly(f.data, degrees[0] + 1)):
                write_number(&is_left.members, i, 0, True)
            release(w, start)
            poll(w, 1000)
