"""The equation sum A^i X D_i = C over a field, singular or not, without its Kronecker system.

With Y = [X, A X, A^2 X, ...] it is A Y E + Y G = [0, C]. If E is invertible this is Sylvester's
equation, and if G + c E is, Stein's. Otherwise a staircase of reductions, each a plain linear
system, takes the pencil x E + G down to such a case.
"""

from collections.abc import Sequence

from .._kernels.runtime.cutoffs import SHIFTS_TRIED
from .._linalg.elimination import inverse_of
from .._linalg.systems import FieldSystem, Refutation
from .._rings.base import Dense
from .rational import block_solver
from .solver import Solver


def linearisation(D: Sequence[Dense]) -> tuple[Dense, Dense]:
    """The E and G of the coefficients of D(x)."""
    ring, q = D[0].ring, D[0].shape[0]
    *lower, top = D if len(D) > 1 else [D[0], ring.zeros(*D[0].shape)]
    links = (len(lower) - 1) * q
    E = ring.block_diagonal([ring.identity(links), top])
    G = ring.hstack(
        [ring.vstack([ring.zeros(q, links), -ring.identity(links)]), ring.vstack(lower)]
    )
    return E, G


def _is_null_basis(M: Dense, N: Dense) -> bool:
    return (M @ N).is_zero() and N.rank() == N.shape[1] == M.shape[1] - M.rank()


class _Constraint:
    """E kills the columns K, so Y G K = C K is free of A. It leaves Y = Y0 + Y' N."""

    def __init__(self, E: Dense, G: Dense) -> None:
        self.E, self.G = E, G
        self.kept, self.K = E.rref()[1], E.null_space()
        self.GK = G @ self.K
        self.N = self.GK.left_null_space()
        self.following = self.N @ E[:, self.kept], self.N @ G[:, self.kept]
        self.free = 0

    def forward(self, A: Dense, C: Dense) -> tuple[Dense, Dense] | Refutation:
        """The next right-hand side, and what `backward` needs."""
        found = FieldSystem(self.GK.T).solve((C @ self.K).T)
        if isinstance(found, Refutation):
            return Refutation(self.K @ found.Y.T)
        return (C - A @ found.T @ self.E - found.T @ self.G)[:, self.kept], found.T

    def backward(self, A: Dense, Y: Dense, saved: Dense, free: Dense) -> Dense:
        return saved + Y @ self.N

    def certificate(self, A: Dense, W: Dense) -> Dense:
        wide = A.ring.identity(self.E.shape[1])[:, self.kept] @ W
        return wide - self.K @ self.GK.solve_consistent(self.E @ wide @ A + self.G @ wide)

    def holds(self) -> bool:
        return _is_null_basis(self.E, self.K) and _is_null_basis(self.GK.T, self.N.T)


class _Absorption:
    """The rows L kill E, so in Y = Y' + Y2 L the part Y2 absorbs all of C but C M."""

    def __init__(self, E: Dense, G: Dense) -> None:
        self.E, self.G = E, G
        self.kept, self.L = E.T.rref()[1], E.left_null_space()
        self.LG = self.L @ G
        self.M, self.N = self.LG.null_space(), self.LG.left_null_space()
        self.following = E[self.kept, :] @ self.M, G[self.kept, :] @ self.M
        self.free = self.N.shape[0]

    def forward(self, A: Dense, C: Dense) -> tuple[Dense, Dense] | Refutation:
        return C @ self.M, C

    def backward(self, A: Dense, Y: Dense, saved: Dense, free: Dense) -> Dense:
        wide = Y @ A.ring.identity(self.E.shape[0])[self.kept, :]
        rest = self.LG.T.solve_consistent((saved - A @ wide @ self.E - wide @ self.G).T).T
        return wide + (rest + free @ self.N) @ self.L

    def certificate(self, A: Dense, W: Dense) -> Dense:
        return self.M @ W

    def holds(self) -> bool:
        claims = (self.E.T, self.L.T), (self.LG, self.M), (self.LG.T, self.N.T)
        return all(_is_null_basis(*claim) for claim in claims)


def staircase(E: Dense, G: Dense) -> tuple[list[_Constraint | _Absorption], Dense, Dense]:
    """The reductions, and the pencil that they leave, whose E is invertible."""
    steps: list[_Constraint | _Absorption] = []
    while (rank := E.rank()) < max(E.shape):
        steps.append(_Constraint(E, G) if rank < E.shape[1] else _Absorption(E, G))
        E, G = steps[-1].following
    return steps, E, G


def finite_part(D: Sequence[Dense]) -> tuple[Dense, Dense] | None:
    """The pencil with the finite eigenvalues of D(x); None if D(x) has a kernel at every x."""
    steps, E, G = staircase(*linearisation(D))
    constraints = (step.GK for step in steps if isinstance(step, _Constraint))
    return (E, G) if all(GK.rank() == GK.shape[1] for GK in constraints) else None


def has_left_inverse(D: Sequence[Dense]) -> bool:
    """Whether D(x) has full column rank at every x of the algebraic closure."""
    part = finite_part(D)
    return part is not None and not part[0].shape[0]


class PencilSolver(Solver):
    def __init__(self, A: Dense, D: Sequence[Dense]) -> None:
        ring = A.ring
        self.A, self.shape = A, D[0].shape
        E, G = linearisation(D)
        self.width = E.shape[1]
        self.steps: list[_Constraint | _Absorption] = []
        if E.shape[0] == E.shape[1] > E.rank():
            for c in range(min(SHIFTS_TRIED, ring.order or SHIFTS_TRIED)):
                if (inverse := (G + E.scaled(c)).inverse()) is not None:
                    shifted = A - ring.identity(A.shape[0]).scaled(c)
                    self.scale, self.core = inverse, block_solver(shifted, -E @ inverse, stein=True)
                    return
        self.steps, E, G = staircase(E, G)
        self.scale = inverse_of(E)
        self.core = block_solver(A, -G @ self.scale)

    def _solve(self, C: Dense, coordinates: Dense | None) -> Dense | Refutation:
        A, ring, m = self.A, self.A.ring, self.A.shape[0]
        right = ring.hstack([ring.zeros(m, self.width - C.shape[1]), C])
        saved: list[Dense] = []
        for step in self.steps:
            found = step.forward(A, right)
            if isinstance(found, Refutation):
                return self._pull_back(found.Y, len(saved))
            right = found[0]
            saved.append(found[1])
        if coordinates is None:
            Y = self.core.solve(right @ self.scale)
        else:
            Y = self.core.kernel_element(coordinates[:, : self.core.size])
            coordinates = coordinates[:, self.core.size :]
        if isinstance(Y, Refutation):
            return self._pull_back(self.scale @ Y.Y, len(saved))
        for step in reversed(self.steps):
            free = ring.zeros(m, step.free)
            if coordinates is not None:
                free = coordinates[:, : m * step.free].reshaped(m, step.free)
                coordinates = coordinates[:, m * step.free :]
            Y = step.backward(A, Y, saved.pop(), free)
        return Y[:, : self.shape[0]]

    def _pull_back(self, W: Dense, depth: int) -> Refutation:
        for step in reversed(self.steps[:depth]):
            W = step.certificate(self.A, W)
        return Refutation(W[self.width - self.shape[1] :, :])

    def solve(self, C: Dense) -> Dense | Refutation:
        return self._solve(C, None)

    @property
    def size(self) -> int:
        return self.core.size + self.A.shape[0] * sum(step.free for step in self.steps)

    def kernel_element(self, coordinates: Dense) -> Dense:
        X = self._solve(self.A.ring.zeros(self.A.shape[0], self.shape[1]), coordinates)
        assert isinstance(X, Dense)
        return X

    def holds(self) -> bool:
        return self.core.holds() and all(step.holds() for step in self.steps)
