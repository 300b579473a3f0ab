"""The primary parts of one matrix, which every map that commutes with it respects."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from heapq import heappop, heappush

import numpy as np

from .._api.poly import Poly, coefficient_rows, from_scalars
from .._forms.frobenius import Frobenius
from .._kernels.poly.smooth_part import smooth_part as smooth_kernel
from .._rings.base import Dense
from .._structured.companions import shifts

FACTORED_DEGREE = 48  # Up to this degree, sieving a polynomial saves no time over factoring it.
SIEVED_BITS = 64  # The sieve takes about so many products of polynomials.
SIEVED_DEGREES = 2, 32


def smooth_part(f: Poly) -> Poly:
    """Over a finite field, the part of a monic f whose irreducible factors have small degrees.

    About one polynomial in 2 D has no factor of degree D or less.
    """
    ring = f._ring
    if ring.order is None or f.degree <= FACTORED_DEGREE:
        return f
    degree = int(np.clip(SIEVED_BITS // (ring.order - 1).bit_length(), *SIEVED_DEGREES))
    options = {"order": f"{ring.order:b}".encode(), "degree": degree}
    part = ring.call_kernel(smooth_kernel, ring.row(f.coeffs[:-1]), **options)
    return from_scalars(ring, part.scalars())


def _prime_powers(f: Poly) -> Iterator[tuple[Poly, Poly]]:
    """The irreducible factors by rising degree, each with its power in f. It is lazy."""
    smooth = smooth_part(f)
    yield from ((p, p**e) for p, e in smooth.factor())
    yield from ((p, p**e) for p, e in (f // smooth).factor())


def coprime_parts(f: Poly) -> list[Poly]:
    """Coprime factors whose product is f. There is only one if it is the power of a prime."""
    smooth = smooth_part(f)
    if not smooth.degree:
        return [p**e for p, e in f.factor()]
    return [p**e for p, e in smooth.factor()] + [f // smooth] * (smooth.degree < f.degree)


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
        self.chains = self.form.Q.T

    def dimension(self, g: Poly) -> int:
        return sum(copies * f.gcd(g).degree for f, copies in self.form.runs)

    def basis(self, g: Poly) -> Dense:
        """In the chain of an invariant factor f they are the multiples of f / gcd(f, g)."""
        ring, n = self.form.ring, self.chains.shape[0]
        if self.dimension(g) == n:
            return ring.identity(n)
        found, top = [ring.zeros(0, n)], 0
        for f, copies in self.form.runs:
            if size := (common := f.gcd(g)).degree:
                multiples = shifts(f, coefficient_rows(ring, [f // common], f.degree), size)
                starts = range(top, top + copies * f.degree, f.degree)
                found += [multiples @ self.chains[i : i + f.degree, :] for i in starts]
            top += copies * f.degree
        basis = ring.vstack(found)
        return basis if ring.order else ring.small_multiples(basis.rref()[0].T).T
