"""The cyclic decomposition in a ring's own storage, for the other algorithms to build on."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, groupby, pairwise

from .._api.poly import Poly, from_scalars
from .._api.result import is_transform
from .._arithmetic.scalars import Scalar
from .._rings.base import Dense, Ring
from .._structured.companions import companion_sum, multiplication_matrix


def factors_from(
    ring: Ring, degrees: Sequence[int], coefficients: list[Scalar]
) -> tuple[Poly, ...]:
    """From coefficients end to end, without the leading ones. Equal factors are one object."""
    factors: list[Poly] = []
    one, previous = [ring.scalar(1)], None
    for first, end in pairwise(accumulate(degrees, initial=0)):
        current = coefficients[first:end]
        factors.append(factors[-1] if current == previous else from_scalars(ring, current + one))
        previous = current
    return tuple(factors)


def factors_of(A: Dense) -> tuple[Poly, ...]:
    raw = A.ring.frobenius(A, False)
    return factors_from(A.ring, raw.degrees, raw.coefficients)


def minimal_polynomial(A: Dense) -> Poly:
    return from_scalars(A.ring, A.ring.minpoly(A))


def characteristic_polynomial(A: Dense) -> Poly:
    """Over a ring of polynomials its letter is y, or t if that is the ring's own."""
    own = getattr(A.ring, "variable", None) if A.ring.has_polynomials else None
    return from_scalars(A.ring, A.ring.charpoly(A), "t" if own == "y" else "y" if own else "x")


def is_divisor_chain(ring: Ring, factors: Sequence[Poly], n: int) -> bool:
    return (
        all(isinstance(f, Poly) and f._ring is ring for f in factors)
        and all(f.degree > 0 and f._lead == 1 for f in factors)
        and sum(f.degree for f in factors) == n
        and all(f == g or not f % g for f, g in pairwise(factors))
    )


class Frobenius:
    """A Q = Q diag(L(f) for f in factors), over a field."""

    def __init__(self, A: Dense) -> None:
        raw = A.ring.frobenius(A, True)
        assert raw.transform is not None
        self.A, self.ring, self.Q = A, A.ring, raw.transform
        self.factors = factors_from(A.ring, raw.degrees, raw.coefficients)

    @cached_property
    def minimal(self) -> Poly:
        return self.factors[0] if self.factors else from_scalars(self.ring, [self.ring.scalar(1)])

    @cached_property
    def Q_inverse(self) -> Dense:
        inverse = self.Q.inverse()
        assert inverse is not None
        return inverse

    @cached_property
    def runs(self) -> list[tuple[Poly, int]]:
        """The distinct factors, each with its number of copies."""
        return [(f, len(list(group))) for f, group in groupby(self.factors)]

    @cached_property
    def starts(self) -> list[int]:
        """The columns of Q that generate the chains."""
        return list(accumulate((f.degree for f in self.factors), initial=0))[:-1]

    def blockwise(self, block_for: Callable[[Poly], Dense]) -> Dense:
        """The block diagonal matrix with one block for each factor."""
        blocks = [block for f, copies in self.runs for block in [block_for(f)] * copies]
        return self.ring.block_diagonal(blocks)

    def evaluate(self, g: Poly) -> Dense:
        """g(A), in two products whatever the degree."""
        return self.Q @ self.blockwise(lambda f: multiplication_matrix(g, f)) @ self.Q_inverse

    def holds(self) -> bool:
        return is_divisor_chain(self.ring, self.factors, self.A.shape[0]) and is_transform(
            self.A, self.Q, companion_sum(self.ring, self.factors)
        )
