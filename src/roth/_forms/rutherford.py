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
from .._api.poly import Poly, coefficient_rows, monomial, read_polynomial
from .._api.types import DomainLike, DTypeLike, MatrixLike, PolyLike
from .._arithmetic.scalars import Array, whole_number
from .._errors import LimitError
from .._kernels.runtime.cutoffs import ROOT_BY_POWER
from .._linalg.elimination import inverse_of
from .._rings.base import Matrix
from .._structured.companions import block_companion, multiplication_matrix
from .enumeration import lazy_product, similarity_classes, unions_of_pieces
from .frobenius import Frobenius, minimal_polynomial
from .order import unipotent_order
from .powers import value_at
from .primary import Block, JordanForm, primary_decomposition, sorted_blocks

MOST_FACTORED_DEGREE = 10_000  # python-flint cannot be interrupted while it factors


def _block_image(f: Poly, q: Poly, t: int) -> tuple[list[Block], Matrix]:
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


def _image_form(f: Poly, blocks: Sequence[Block], Q: Matrix) -> tuple[tuple[Block, ...], Matrix]:
    """The Jordan blocks and transform of f(A), from A's primary form and its transform Q."""
    image_of = cache(partial(_block_image, f))
    images = [image_of(*block) for block in blocks]
    Z = Q.ring.block_diagonal([part for _, part in images])
    return sorted_blocks([block for found, _ in images for block in found], Q @ Z)


def jordan_form_of_polynomial(
    f: PolyLike, A: MatrixLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> JordanForm:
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
    blocks, Q = _image_form(polynomial, *primary_decomposition(a, jordan=False))
    return JordanForm(context, value_at(polynomial, a), blocks, context.frozen(Q))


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


def _solutions(f: Poly, A: Matrix) -> Iterator[Matrix]:
    ring, n = A.ring, A.shape[0]
    if f.degree < 1:
        classes = similarity_classes(ring, n) if value_at(f, A) == A else ()
        return (block_companion(ring, factors) for factors in classes)
    blocks, P = primary_decomposition(A, jordan=True)
    _check_degree(f.degree * max((r.degree for r, _ in blocks), default=0))
    choices = [
        partial(_preimages, r, [size for _, size in group], r(f).factor())
        for r, group in groupby(blocks, lambda block: block[0])
    ]

    def solution(choice: list[list[Block]]) -> Matrix:
        chosen = [block for part in choice for block in part]
        Y = block_companion(ring, [q**t for q, t in chosen])
        S = P @ inverse_of(_image_form(f, chosen, ring.identity(n))[1])  # A S = S f(Y)
        return S @ Y @ inverse_of(S)

    return map(solution, lazy_product(choices))


def solve_polynomial(
    f: PolyLike, A: MatrixLike, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Iterator[Array]:
    """A lazy iterator of one X with f(X) = A for each similarity class of solutions, over a field.

    For a constant f and A = f I every matrix is a solution, and over QQ the iterator never ends.

    Args:
        f: A polynomial.
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        An iterator of matrices of shape (n, n); empty if there is no solution.

    Raises:
        LimitError: If a polynomial of degree over 10,000 would have to be factored.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> sorted(X.tolist() for X in roth.solve_polynomial("x^2", [[2]], over=7))
        [[[3]], [[4]]]
    """
    context = Context(over, dtype, f=f, A=A)
    context.ring.require_field("solve_polynomial")
    return map(context.out, _solutions(read_polynomial(context, f, "f"), context.square(A, "A")))


def _root_by_powering(A: Matrix, k: int) -> Matrix | None:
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
    A: MatrixLike, k: int, *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> Array | None:
    """One X with X^k = A, for k >= 1 and a matrix over a field, or None if there is none.

    Args:
        A: Shape (n, n).
        k: 1 or more.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        Shape (n, n), or None.

    Raises:
        LimitError: If a polynomial of degree over 10,000 would have to be factored.
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.matrix_root([[0, 1], [0, 0]], 2, over=7) is None
        True
    """
    context, a = one_square(A, over, dtype, field="matrix_root")
    exponent = whole_number(k, "k", 1)
    X = _root_by_powering(a, exponent) if exponent > ROOT_BY_POWER else None
    if X is None:
        _check_degree(exponent)
        X = next(_solutions(monomial(a.ring, exponent), a), None)
    return None if X is None else context.out(X)
