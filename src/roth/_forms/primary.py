"""Elementary divisors, the primary form and the generalised Jordan form."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import ClassVar, Generic, TypeAlias

from .._api.context import Context, one_square
from .._api.display import brief, listed, power_text
from .._api.extension import splitting_context
from .._api.poly import Poly, monomial, sort_key
from .._api.result import Result, is_transform, result
from .._api.types import DomainLike, DTypeLike, MatrixLike, Out
from .._kernels.poly.primary_parts import primary_basis
from .._rings.base import Dense, Ring
from .._rings.closure import CLOSURE, lowered
from .._structured.companions import companion_sum, multiplication_matrix
from .._structured.matrices import linked_companions
from .classical import chains_hold, linear_factors, split_blocks
from .cyclic import square_for_factors
from .frobenius import Frobenius, factors_of, minimal_polynomial

Block: TypeAlias = tuple[Poly, int]


def prime_powers(factors: Sequence[Poly]) -> dict[Poly, list[Block]]:
    """Factors each of a chain of divisors, by factoring the first alone."""
    result: dict[Poly, list[Block]] = {}
    previous = None
    for f in dict.fromkeys(factors):
        if previous is None:
            result[f] = f.factor()
        else:
            result[f], lost = [], previous // f
            for p, exponent in result[previous]:
                while lost.degree >= p.degree and not (division := divmod(lost, p))[1]:
                    lost, exponent = division[0], exponent - 1
                result[f] += [(p, exponent)] if exponent else []
        previous = f
    return result


def blocks_of(A: Dense) -> list[Block]:
    """In no order."""
    powers = prime_powers(factors := factors_of(A))
    return [block for f in factors for block in powers[f]]


def block_order(blocks: Sequence[Block]) -> list[int]:
    primes = sorted(dict.fromkeys(p for p, _ in blocks), key=sort_key)
    places = {p: place for place, p in enumerate(primes)}
    return sorted(range(len(blocks)), key=lambda i: (places[blocks[i][0]], -blocks[i][1]))


def sorted_blocks(blocks: Sequence[Block], Q: Dense) -> tuple[tuple[Block, ...], Dense]:
    """The blocks in the order of the forms, and their columns of Q with them."""
    starts = list(accumulate((p.degree * e for p, e in blocks), initial=0))
    order = block_order(blocks)
    columns = [j for i in order for j in range(starts[i], starts[i + 1])]
    return tuple(blocks[i] for i in order), Q[:, columns]


def primary_rows(f: Poly, blocks: Sequence[Block], jordan: bool) -> Dense:
    """The bases of these primary parts of the polynomials modulo f, and then rows of zeros."""
    ring, places = f._ring, accumulate((p.degree for p, _ in blocks), initial=0)
    parts = [(place, p.degree, e) for place, (p, e) in zip(places, blocks, strict=False)]
    rows = ring.row(f.coeffs[:-1]), ring.row([c for p, _ in blocks for c in p.coeffs[:-1]])
    return ring.call_kernel(primary_basis, *rows, parts=parts, jordan=jordan)


def primary_decomposition(A: Dense, jordan: bool) -> tuple[tuple[Block, ...], Dense]:
    """The blocks, and the transform to the Jordan or the primary form."""
    if A.ring.is_closed:
        return sorted_blocks(
            *split_blocks(*primary_decomposition(lowered(A)[0], jordan=False), jordan)
        )
    form = Frobenius(A)
    powers = prime_powers(form.factors)

    def basis(f: Poly) -> Dense:
        return primary_rows(f, powers[f], jordan).T

    blocks = [block for f, copies in form.runs for block in powers[f] * copies]
    return sorted_blocks(blocks, form.Q @ form.blockwise(basis))


def _is_irreducible(p: Poly) -> bool:
    """Berlekamp's rank criterion over a finite field; elsewhere, factoring."""
    ring, n = p._ring, p.degree
    if ring.order is None or n == 1:
        return p.is_irreducible()
    identity = ring.identity(n)
    step = multiplication_matrix(pow(monomial(ring, 1), ring.order, p), p)
    frobenius_map = step.chains(identity[:, :1], n)
    return not p.gcd(p.derivative()).degree and (frobenius_map - identity).rank() == n - 1


@result
class _BlockForm(Result, Generic[Out]):
    _A: Dense
    blocks: tuple[Block, ...]
    transform: Out
    _letter: ClassVar[str]

    @abstractmethod
    def _form(self, ring: Ring) -> Dense: ...

    @cached_property
    def matrix(self) -> Out:
        """The form F, with A Q = Q F."""
        return self._context.frozen(self._form(self._A.ring))

    @property
    def elementary_divisors(self) -> tuple[Poly, ...]:
        """The power p^e of each block."""
        return tuple(p**exponent for p, exponent in self.blocks)

    def _holds(self) -> bool:
        A, blocks, read = self._A, self.blocks, self._context.matrix
        A.ring.require_field("a primary form")
        if not (
            all(p._ring is A.ring and p.degree > 0 and p._lead == 1 and e > 0 for p, e in blocks)
            and sum(p.degree * e for p, e in blocks) == A.shape[0]
            and (A.ring.is_closed or block_order(blocks) == list(range(len(blocks))))
        ):
            return False
        if "matrix" in vars(self) and read(self.matrix, "matrix") != self._form(A.ring):
            return False
        Q = read(self.transform, "transform")
        if A.ring.is_closed:
            return chains_hold(A, Q, blocks, jordan=self._letter == "J")
        return is_transform(A, Q, self._form(A.ring)) and all(
            map(_is_irreducible, {p for p, _ in blocks})
        )

    def _summary(self) -> str:
        blocks = [power_text(brief(p), e) for p, e in self.blocks]
        return f"n = {self._A.shape[0]}, blocks {listed(blocks)}"

    def _latex(self) -> str:
        blocks = [f"{self._letter}(({brief(p, latex=True)})^{{{e}}})" for p, e in self.blocks]
        return "Q^{-1} A Q = " + (listed(blocks, r" \oplus ", r"\cdots") or "()")


@result
class PrimaryForm(_BlockForm[Out]):
    """A Q = Q F, where F has the companion matrices of the elementary divisors on its diagonal.

    Attributes:
        blocks: Pairs (irreducible polynomial, exponent), in the order of `JordanForm`.
        transform: The invertible matrix Q.
    """

    _letter = "L"

    def _form(self, ring: Ring) -> Dense:
        return companion_sum(ring, self.elementary_divisors)


@result
class JordanForm(_BlockForm[Out]):
    """A Q = Q J, for the generalised Jordan form J; the usual upper one when A splits.

    A block (p, e) has e copies of L(p) on its diagonal, and a 1 in the top right corner of each
    block just above one of them.

    Attributes:
        blocks: Pairs (irreducible polynomial, exponent), sorted by degree, then by coefficients
            from the constant term on, then by falling exponent.
        transform: The invertible matrix Q.
    """

    _letter = "J"

    def _form(self, ring: Ring) -> Dense:
        return linked_companions(ring, self.blocks, upper=True)


def elementary_divisors(A: MatrixLike, *, over: DomainLike | None = None) -> tuple[Poly, ...]:
    """The prime powers in the invariant factors of A, in the order of `jordan_form`'s blocks.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.

    Returns:
        Powers of monic irreducible polynomials.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> roth.elementary_divisors([[1, 1, 0], [0, 1, 0], [0, 0, 0]], over=2)
        (x, x^2 + 1)
    """
    a = square_for_factors(A, over, "elementary_divisors")
    blocks = blocks_of(*lowered(a)) if a.ring.is_closed else blocks_of(a)
    if a.ring.is_closed:
        blocks = [(factor, e) for p, e in blocks for factor in linear_factors(p)]
    return tuple(blocks[i][0] ** blocks[i][1] for i in block_order(blocks))


def primary_form(
    A: MatrixLike[Out], *, over: DomainLike | None = None, dtype: DTypeLike | None = None
) -> PrimaryForm[Out]:
    """The form with a companion block for each elementary divisor, and its transform.

    Args:
        A: Shape (n, n).
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The blocks, the form F, and Q with A Q = Q F.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.

    Examples:
        >>> form = roth.primary_form([[1, 1], [0, 1]], over=2)
        >>> form.elementary_divisors, form.matrix.tolist()
        ((x^2 + 1,), [[0, 1], [1, 0]])
    """
    context, a = one_square(A, over, dtype, field="primary_form")
    blocks, Q = primary_decomposition(a, jordan=False)
    return PrimaryForm(context, a, blocks, context.frozen(Q))


def jordan_form(
    A: MatrixLike[Out],
    extend: bool = False,
    *,
    over: DomainLike | None = None,
    dtype: DTypeLike | None = None,
) -> JordanForm[Out]:
    """The generalised Jordan form and its transform. The eigenvalues need not be in the field.

    Those outside it leave companion blocks, unless the field is extended. Over QQbar each column
    of the transform lies in the field of its own eigenvalue, and no splitting field is built.

    Args:
        A: Shape (n, n).
        extend: Give the classical form: over the splitting field of a finite field, and otherwise
            over QQbar. The result's `domain` says which.
        over: A field, such as 7, 256 or `roth.QQ`; not needed if an argument carries it.
        dtype: The type of the entries out. By default int64, or object where that is too small.

    Returns:
        The blocks, the form J, and Q with A Q = Q J.

    Raises:
        InputError: If an argument does not fit the others or the domain, or that is no field.
        LimitError: If the larger field would be too large.

    Examples:
        >>> roth.jordan_form([[0, -1], [1, 0]], extend=True, over=roth.QQ).blocks
        ((x - i, 1), (x + i, 1))
        >>> form = roth.jordan_form([[3, 1], [-1, 1]], over=roth.QQ)
        >>> form.blocks, form.matrix.astype(int).tolist()
        (((x - 2, 2),), [[2, 1], [0, 2]])
    """
    context, a = one_square(A, over, dtype, field="jordan_form")
    if extend and a.ring.order:
        context, (a,), _ = splitting_context(context, [a], [minimal_polynomial(a)], True)
    elif extend:
        context, a = Context(CLOSURE, dtype), CLOSURE.holding(a)
    blocks, Q = primary_decomposition(a, jordan=True)
    return JordanForm(context, a, blocks, context.frozen(Q))
