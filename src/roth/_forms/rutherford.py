"""Rutherford's "On the Canonical Form of a Rational Integral Function of a Matrix", over any field.

Let q be irreducible, r the minimal polynomial of f modulo q, and k the multiplicity of q in r(f).
Then f(L(q^t)) has the elementary divisors r^s, for t split into k parts s as equal as possible,
each repeated deg q / deg r times. No derivative is taken, so the characteristic does not matter.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import groupby

from .._api.context import Context, one_square
from .._api.poly import Poly, coefficient_rows, from_flint, from_scalars, monomial, read_polynomial
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out, PolyLike
from .._arithmetic.factoring import unipotent_order
from .._arithmetic.scalars import Array, whole_number
from .._errors import LimitError
from .._kernels.runtime.cutoffs import ROOT_BY_POWER
from .._linalg.elimination import inverse_of
from .._rings.base import Dense
from .._rings.closure import generated_ring
from .._structured.companions import companion_sum, multiplication_matrix
from .._structured.matrices import LARGEST_SIZE
from .chains import krylov_matrix
from .complex_solutions import ComplexSolutions, Prime, count_at
from .enumeration import lazy_product, similarity_classes, unions_of_pieces
from .frobenius import Frobenius, minimal_polynomial
from .powers import value_at
from .primary import Block, JordanForm, block_order, blocks_of, primary_decomposition, sorted_blocks

MOST_FACTORED_DEGREE = 10_000  # python-flint cannot be interrupted while it factors


def _block_image(f: Poly, q: Poly, t: int) -> tuple[list[Block], Dense]:
    """The Jordan blocks of f(L(q^t)), and Rutherford's Z: the columns r(f)^j f^i x^a q^b."""
    ring, modulus = q._ring, q**t
    r = minimal_polynomial(multiplication_matrix(f, q))
    nilpotent = r._compose_modulo(f, modulus)
    k = nilpotent.gcd(modulus).degree // q.degree
    F, N = multiplication_matrix(f, modulus), multiplication_matrix(nilpotent, modulus)
    copies, blocks, columns = q.degree // r.degree, [], []
    for b in range(k):
        s = -((b - t) // k)
        generators = [monomial(ring, a) * q**b for a in range(copies)]
        towers = N.chains(coefficient_rows(ring, generators, modulus.degree).T, s)
        downward = [a * s + j for a in range(copies) for j in reversed(range(s))]
        columns.append(F.chains(towers[:, downward], r.degree))
        blocks += [(r, s)] * copies
    return blocks, ring.hstack(columns)


def _image_form(f: Poly, blocks: Sequence[Block], Q: Dense) -> tuple[tuple[Block, ...], Dense]:
    """The Jordan blocks and transform of f(A), from A's primary form and its transform Q."""
    image_of = cache(partial(_block_image, f))
    images = [image_of(*block) for block in blocks]
    Z = Q.ring.block_diagonal([part for _, part in images])
    return sorted_blocks([block for found, _ in images for block in found], Q @ Z)


def jordan_form_of_polynomial(
    f: PolyLike,
    A: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> JordanForm[Out]:
    """The Jordan form of f(A) and its transform, built from the form of A by Rutherford's Z.

    Args:
        f: A polynomial.
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        What `jordan_form` gives for f(A).

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> J = roth.hypercompanion("x", 5, over=7)
        >>> roth.jordan_form_of_polynomial("x^2", J, over=7).blocks
        ((x, 3), (x, 2))
    """
    context = Context(over, dtype, f=f, A=A)
    context.ring.require_field("jordan_form_of_polynomial")
    polynomial, a = read_polynomial(context, f, "f"), context.square(A, "A")
    image = value_at(polynomial, a)
    if a.ring.is_closed:  # where A's own eigenvalues might need larger fields than those of f(A)
        blocks, Q = primary_decomposition(image, jordan=True)
    else:
        blocks, Q = _image_form(polynomial, *primary_decomposition(a, jordan=False))
    return JordanForm(context, image, blocks, context.frozen(Q))


def rutherford_matrix(
    a: PolyLike, n: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array:
    """Rutherford's Z, with Z a(U) = (a_0 + U^k) Z, where U has ones just above the diagonal.

    Here a = a_0 + a_k x^k + ..., with a_k != 0. Row g k + r of Z, for r < k, holds the coefficients
    of x^r (a - a_0)^g. Z is triangular, and invertible if a_k is.

    Args:
        a: A polynomial.
        n: The size.
        over: A field or ZZ, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n).

    Raises:
        InputError: If a does not fit the domain, or n is negative.

    Examples:
        >>> roth.rutherford_matrix("2x + x^2", 3, over=7).tolist()
        [[1, 0, 0], [0, 2, 1], [0, 0, 4]]
    """
    context = Context(over, dtype, a=a)
    ring, size = context.ring, whole_number(n, "n", 0, LARGEST_SIZE)
    ring.check_shape(size, size)
    tail = from_scalars(ring, [ring.scalar(0), *read_polynomial(context, a, "a").coeffs[1:size]])
    k = next((i for i, c in enumerate(tail.coeffs) if c), max(size, 1))
    step = multiplication_matrix(tail, monomial(ring, size))
    towers = krylov_matrix(step, ring.identity(size)[:, :k], -(-size // k))
    return context.out(towers[:, :size].T)


def _check_degree(degree: int) -> None:
    if degree > MOST_FACTORED_DEGREE:
        raise LimitError(
            f"this needs the factors of a polynomial of degree {degree}, and the limit is "
            f"{MOST_FACTORED_DEGREE}; use a lower degree or a smaller matrix"
        )


def _preimages(r: Poly, sizes: list[int], factors: list[Block]) -> Iterator[list[Block]]:
    """The ways to get the blocks r^size, where `factors` are those of r(f)."""
    shapes = [(k, q.degree // r.degree) for q, k in factors]
    for pieces in unions_of_pieces(sizes, shapes):
        yield [(factors[i][0], t) for i, t in pieces]


def _primes(f: Poly, blocks: Sequence[Block]) -> list[Prime]:
    """For sorted blocks."""
    _check_degree(f.degree * max((r.degree for r, _ in blocks), default=0))
    groups = groupby(blocks, lambda block: block[0])
    return [(r, [size for _, size in group], r(f).factor()) for r, group in groups]


def _in_their_field(f: Poly, A: Dense) -> tuple[Poly, Dense, list[Prime]]:
    """From QQbar, it moves them to the number field that they generate."""
    if A.ring.is_closed:
        ring = generated_ring(A, f.coeffs)
        f, A = from_flint(ring, f._flint), ring.holding(A)
    blocks = blocks_of(A)
    return f, A, _primes(f, [blocks[i] for i in block_order(blocks)])


def _solutions(f: Poly, A: Dense) -> Iterator[Dense]:
    ring, n = A.ring, A.shape[0]
    if f.degree < 1:
        classes = similarity_classes(ring, n) if value_at(f, A) == A else ()
        return (companion_sum(ring, factors) for factors in classes)
    if ring.is_closed:
        return iter(ComplexSolutions(*_in_their_field(f, A)))
    blocks, P = primary_decomposition(A, jordan=True)
    choices = [partial(_preimages, *prime) for prime in _primes(f, blocks)]

    def solution(choice: list[list[Block]]) -> Dense:
        chosen = [block for part in choice for block in part]
        Y = companion_sum(ring, [q**t for q, t in chosen])
        S = P @ inverse_of(_image_form(f, chosen, ring.identity(n))[1])  # A S = S f(Y)
        return S @ Y @ inverse_of(S)

    return map(solution, lazy_product(choices))


def solve_polynomial(
    f: PolyLike,
    A: MatrixLike[Out],
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> Iterator[Out]:
    """A lazy iterator of one X with f(X) = A for each similarity class of solutions, over a field.

    For a constant f and A = f I every matrix is a solution, and over QQ the iterator never ends.

    Only the classes that the field has are given, and `count_solution_classes` counts all. For the
    rest use `over=roth.QQbar`, where each X lies in the least field that has one of its class; or
    `embed` A in a larger finite field.

    Args:
        f: A polynomial.
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An iterator of matrices of shape (n, n); empty if there is no solution.

    Raises:
        LimitError: If a polynomial of degree over 10,000 would have to be factored, or a
            solution needs a number field of degree over 128.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> sorted(X.tolist() for X in roth.solve_polynomial("x^2", [[2]], over=7))
        [[[3]], [[4]]]
    """
    context = Context(over, dtype, f=f, A=A)
    context.ring.require_field("solve_polynomial")
    return map(context.out, _solutions(read_polynomial(context, f, "f"), context.square(A, "A")))


def count_solution_classes(
    f: PolyLike, A: MatrixLike, *, over: DomainLike | None = None
) -> int | float:
    """The number of similarity classes of X with f(X) = A, over the algebraic closure.

    It comes from factors alone, and no field is extended.

    Args:
        f: A polynomial.
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        An integer; `math.inf` for a constant f and A = f I.

    Raises:
        LimitError: If a polynomial of degree over 10,000 would have to be factored.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.count_solution_classes("x^2", [[2, 1], [1, 2]], over=roth.QQ)
        4
    """
    context = Context(over, f=f, A=A)
    context.ring.require_field("count_solution_classes")
    polynomial, a = read_polynomial(context, f, "f"), context.square(A, "A")
    if polynomial.degree < 1 and a.shape[0]:
        return math.inf if value_at(polynomial, a) == a else 0
    return math.prod(map(count_at, _in_their_field(polynomial, a)[2]))


def _root_by_powering(A: Dense, k: int) -> Dense | None:
    """A power of A, where k is prime to a multiple of the order of A."""
    form, ring = Frobenius(A), A.ring
    if ring.order is None or not form.minimal.coeffs[0]:
        return None
    blocks = form.minimal.factor()
    period = math.lcm(*(ring.order**p.degree - 1 for p, _ in blocks))
    period *= unipotent_order(ring.characteristic, max((e for _, e in blocks), default=1))
    if math.gcd(k, period) > 1:
        return None
    return form.evaluate(pow(monomial(ring, 1), pow(k, -1, period), form.minimal))


def matrix_root(
    A: MatrixLike[Out], k: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Out | None:
    """One X with X^k = A, for k >= 1 and a matrix over a field, or None if there is none.

    None may only mean that the field is too small, and `count_solution_classes` tells. Then use
    `over=roth.QQbar`, which extends it only as far as it must, or `embed` A in a larger finite
    field.

    Args:
        A: Shape (n, n).
        k: 1 or more.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n), or None.

    Raises:
        LimitError: If a polynomial of degree over 10,000 would have to be factored, or the
            root needs a number field of degree over 128.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.matrix_root([[2, 1], [1, 2]], 2, over=roth.QQbar)[0].tolist()
        [1/2 + sqrt(3)/2, -1/2 + sqrt(3)/2]
        >>> roth.matrix_root([[0, 1], [0, 0]], 2, over=7) is None
        True
    """
    context, a = one_square(A, over, dtype, field="matrix_root")
    exponent = whole_number(k, "k", 1)
    X = _root_by_powering(a, exponent) if exponent > ROOT_BY_POWER else None
    if X is None:
        _check_degree(exponent)
        f = monomial(a.ring, exponent)
        X = (
            ComplexSolutions(*_in_their_field(f, a)).one()
            if a.ring.is_closed
            else next(_solutions(f, a), None)
        )
    return None if X is None else context.out(X)
