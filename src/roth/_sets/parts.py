"""The primary parts of one matrix, which every map that commutes with it respects."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from heapq import heappop, heappush

from .._api.poly import Poly, coefficient_rows, monomial
from .._forms.frobenius import Frobenius
from .._rings.base import Dense
from .._structured.companions import shifts

SEARCHED_DEGREES = 16  # one polynomial in 30 has no factor so small, and is factored whole


def _prime_powers(f: Poly) -> Iterator[tuple[Poly, Poly]]:
    """The irreducible factors by rising degree, each with its power in f. It is lazy."""
    ring = f._ring
    power = x = monomial(ring, 1)
    for degree in range(1, SEARCHED_DEGREES + 1):
        if ring.order is None or f.degree < 2 * degree:
            break
        power = pow(power, ring.order, f)
        for p, _ in f.gcd(power - x).factor():
            part = p
            while (larger := f.gcd(part * part)).degree > part.degree:
                part = larger
            f //= part
            yield p, part
    yield from ((p, p**e) for p, e in sorted(f.factor(), key=lambda pair: pair[0].degree))


def cheapest_first(f: Poly, cost: Callable[[Poly], int]) -> Iterator[tuple[Poly, Poly]]:
    """The same, for a cost of the powers that is seldom below the degree of the factor."""
    waiting: list[tuple[int, int, Poly, Poly]] = []
    for number, (p, part) in enumerate(_prime_powers(f)):
        heappush(waiting, (cost(part), number, p, part))
        while waiting and waiting[0][0] <= p.degree + 1:
            yield heappop(waiting)[2:]
    yield from (entry[2:] for entry in sorted(waiting))


class Kernels:
    """The rows that polynomials in a matrix kill, from its cyclic decomposition."""

    def __init__(self, matrix: Dense) -> None:
        self.form = Frobenius(matrix.T)
        self._chains = self.form.Q.T

    def dimension(self, g: Poly) -> int:
        return sum(copies * f.gcd(g).degree for f, copies in self.form.runs)

    def basis(self, g: Poly) -> Dense:
        """In the chain of an invariant factor f they are the multiples of f / gcd(f, g)."""
        ring, n = self.form.ring, self._chains.shape[0]
        if self.dimension(g) == n:
            return ring.identity(n)
        found, top = [ring.zeros(0, n)], 0
        for f, copies in self.form.runs:
            if size := (common := f.gcd(g)).degree:
                multiples = shifts(f, coefficient_rows(ring, [f // common], f.degree), size)
                starts = range(top, top + copies * f.degree, f.degree)
                found += [multiples @ self._chains[i : i + f.degree, :] for i in starts]
            top += copies * f.degree
        basis = ring.vstack(found)
        return basis if ring.order else ring.small_multiples(basis.rref()[0].T).T
