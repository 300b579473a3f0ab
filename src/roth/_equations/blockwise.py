"""A X - X D = C and X - A X D = C over a field, in O(n^3), singular or not.

With A and D in Frobenius form the equation falls apart into pairs of companion blocks, which the
kernels solve (_kernels/sylvester/blocks.pyx). A pair that fails gives the certificate.
"""

from functools import cached_property

from .._api.poly import Poly, from_scalars
from .._forms.frobenius import Frobenius
from .._kernels.sylvester import blocks
from .._linalg.systems import Refutation
from .._rings.base import Dense
from .solver import Solver


class BlockSolver(Solver):
    def __init__(self, A: Dense, D: Dense, stein: bool = False) -> None:
        self.ring, self.stein = A.ring, stein
        self.left = Frobenius(A)
        self.right = self.left if A == D else Frobenius(D)
        self._coefficients = [
            self.ring.row([c for f in form.factors for c in f.coeffs[:-1]])
            for form in (self.left, self.right)
        ]

    def _closing(self, g: Poly) -> Poly:
        """The h of a pair's congruence."""
        return from_scalars(self.ring, g.coeffs[::-1]) if self.stein else g

    def solve_pairs(self, transposed: Dense, *rows: Dense) -> tuple[bool, Dense]:
        """In the bases of the forms. The rows are both forms' coefficients, and any coordinates."""
        return transposed.ring.call_kernel(
            blocks.solve,
            transposed,
            *rows,
            f_runs=[(f.degree, copies) for f, copies in self.left.runs],
            g_runs=[(g.degree, copies) for g, copies in self.right.runs],
            stein=self.stein,
        )

    def _solve_blocks(self, transposed: Dense, *coordinates: Dense) -> Dense | Refutation:
        solved, X = self.solve_pairs(transposed, *self._coefficients, *coordinates)
        if not solved:
            return Refutation(self.right.Q @ X @ self.left.Q_inverse)
        return self.left.Q @ X.T @ self.right.Q_inverse

    def solve(self, C: Dense) -> Dense | Refutation:
        return self._solve_blocks((self.left.Q_inverse @ C @ self.right.Q).T)

    @cached_property
    def size(self) -> int:
        closings = [(self._closing(g), copies) for g, copies in self.right.runs]
        return sum(r * c * f.gcd(h).degree for f, r in self.left.runs for h, c in closings)

    def kernel_element(self, coordinates: Dense) -> Dense:
        zero = self.ring.zeros(self.right.A.shape[0], self.left.A.shape[0])
        assert coordinates.shape == (1, self.size)
        X = self._solve_blocks(zero, coordinates)
        assert isinstance(X, Dense)
        return X

    def holds(self) -> bool:
        return self.left.holds() and self.right.holds()
