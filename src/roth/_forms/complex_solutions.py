"""f(X) = A over the complex numbers, each solution in the least field that has one of its class.

Rutherford's choices are made for each eigenvalue of A. A choice is a list of Jordan blocks (b, t).
The products of x - b over the b of one size t generate the field of the class, and there Y, the sum
of their companion blocks, has f(Y) similar to A.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate
from operator import matmul, mul
from typing import Any, TypeAlias

from .._api.poly import Poly, coefficient_rows, from_flint, monomial
from .._errors import LimitError
from .._linalg.elimination import inverse_of
from .._numbers.algebraic import element
from .._numbers.subsets import Fibres
from .._numbers.towers import relative_sums
from .._rings.base import Dense
from .._rings.closure import CLOSURE, generated_ring
from .._rings.number_rings import NumberRing
from .._structured.companions import companion_sum, windows
from .enumeration import count_unions, lazy_product, unions_of_pieces
from .frobenius import Frobenius
from .powers import value_at

# An irreducible r, the sizes of A's blocks at each of its roots, and the factors of r(f).
Prime: TypeAlias = tuple[Poly, list[int], list[tuple[Poly, int]]]
# r, a factor q of r(f), which root of r and which root of q above it, and the size of a block.
Piece: TypeAlias = tuple[Poly, Poly, int, int, int]


def count_at(prime: Prime) -> int:
    r, sizes, factors = prime
    return count_unions(sizes, [(k, q.degree // r.degree) for q, k in factors]) ** r.degree


def _choices(prime: Prime, value: int) -> Iterator[list[Piece]]:
    r, sizes, factors = prime
    roots = [(q, k, j) for q, k in factors for j in range(q.degree // r.degree)]
    for pieces in unions_of_pieces(sizes, [(k, 1) for _, k, _ in roots]):
        yield [(r, roots[i][0], value, roots[i][2], t) for i, t in pieces]


def _first_choice(prime: Prime) -> list[Piece]:
    """One that needs no extension, if there is any."""
    r, sizes, factors = prime
    shapes, values = [(k, q.degree // r.degree) for q, k in factors], range(r.degree)
    if pieces := next(unions_of_pieces(sizes, shapes), None):
        return [
            (r, factors[i][0], v, j, t)
            for i, t in pieces
            for v in values
            for j in range(shapes[i][1])
        ]
    return [piece for value in values for piece in next(_choices(prime, value))]


class ComplexSolutions:
    """f and A are over one number field."""

    def __init__(self, f: Poly, A: Dense, primes: Sequence[Prime]) -> None:
        self.f, self.A, self.primes = f, A, primes
        self.exist = all(map(count_at, primes))
        field = A.ring.field  # type: ignore[attr-defined]
        self._fibres = cache(lambda r, q: Fibres(field, q._flint, f._flint, r._flint))

    def _blocks(self, pieces: Sequence[Piece]) -> Iterator[tuple[Any, int]]:
        groups: dict[Any, Counter[tuple[int, int]]] = defaultdict(Counter)
        for r, q, value, j, t in pieces:
            groups[r, q, t][value, j] += 1
        for (r, q, t), roots in groups.items():
            while roots:
                if len(roots) == q.degree:
                    yield q._flint, t
                else:
                    above = self._fibres(r, q)
                    yield above.product([above.fibres[value][j] for value, j in roots]), t
                roots -= Counter(list(roots))

    def _by_traces(self, ring: NumberRing, parts: list[Any]) -> Dense:
        """With distinct eigenvalues X is the sum of u_j A^j, and tr(X A^k) is that of b f(b)^k.

        The matrix of that linear system is over the small field, so the large one has no division.
        """
        A, base, n, field = self.A, self.A.ring, self.A.shape[0], ring.field
        if not n:
            return A
        length = self.f.degree * (n - 1) + 2
        sums = [relative_sums(field, g.inside(field), length) for g in parts]
        totals: list[Any] = [element(field, sum(column)) for column in zip(*sums, strict=True)]
        weights = accumulate([self.f] * (n - 1), mul, initial=monomial(base, 1))
        powers = list(accumulate([A] * (2 * n - 2), matmul, initial=base.identity(n)))
        traces = base.row([M.entries().trace() for M in powers])
        solver = inverse_of(windows(traces, n, n)) @ coefficient_rows(base, list(weights), length)
        u = ring.holding(solver) @ ring.row(totals).T
        return u.T.combinations([ring.holding(M) for M in powers[:n]])[0]

    def _solution(self, pieces: Sequence[Piece]) -> Dense:
        try:
            blocks = list(self._blocks(pieces))
            ring = generated_ring(self.A, self.f.coeffs, *(g.terms for g, _ in blocks))
        except LimitError as error:
            raise LimitError(f"a solution exists, but {error}") from None
        if all(sizes == [1] for _, sizes, _ in self.primes):
            return CLOSURE.holding(self._by_traces(ring, [g for g, _ in blocks]))
        Y = companion_sum(ring, [from_flint(ring, g) ** t for g, t in blocks])
        image = value_at(from_flint(ring, self.f._flint), Y)
        S = Frobenius(ring.holding(self.A)).Q @ Frobenius(image).Q_inverse  # A S = S f(Y)
        return CLOSURE.holding(S @ Y @ inverse_of(S))

    def one(self) -> Dense | None:
        if not self.exist:
            return None
        return self._solution([piece for prime in self.primes for piece in _first_choice(prime)])

    def __iter__(self) -> Iterator[Dense]:
        makers = [
            partial(_choices, prime, v) for prime in self.primes for v in range(prime[0].degree)
        ]
        choices = lazy_product(makers) if self.exist else iter(())
        return map(lambda choice: self._solution([x for part in choice for x in part]), choices)  # noqa: C417 (unlike a generator, it goes on after an error)
