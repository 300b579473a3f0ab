"""The maps from a module that was spun from seeds into another, as one linear system.

In the spun basis the matrices are A_i, and a map is a matrix F with A_i F = F B_i. The images of
the seeds fix F, by the trees. Each image lies in a known space of candidates, so the unknowns are a
few coordinates. The equations are far more, and a few random combinations of their rows, a sketch,
nearly always have the same solutions. Whatever a sketch lets through is checked in full.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from .._errors import LimitError
from .._progress import StatusLine
from .._rings.base import Dense, Ring
from .spinning import Tree, stacked

IMAGE_ENTRIES = 2**23  # so many are held at a time, unless one map has more
SKETCH_ENTRIES = 2**27


def _folded(M: Dense, height: int, width: int) -> Dense:
    return M if M.shape == (height, width) else M.reshaped(height, width)


class Relations:
    def __init__(
        self,
        A: Sequence[Dense],
        B: Sequence[Dense],
        trees: Sequence[Tree],
        candidates: Sequence[Dense],
    ) -> None:
        self.A, self.B, self.trees, self.candidates = A, B, trees, candidates
        self.ring, self.m, self.n = A[0].ring, A[0].shape[0], B[0].shape[0]
        self.rows = list(pairwise(accumulate((tree.size for tree in trees), initial=0)))
        self._places = list(pairwise(accumulate((Y.shape[0] for Y in candidates), initial=0)))
        self.unknowns = self._places[-1][1]
        self._kept: Dense | None = None  # rows that span all solutions; None for the identity
        self._is_exact, self._height = not self.unknowns, 0

    def _batch(self, rows: int) -> int:
        return max(1, IMAGE_ENTRIES // max(1, rows * self.n))

    def maps(self, unknowns: Dense) -> Dense:
        """For c rows of unknowns. Row b c + k is row b of map k."""
        parts = zip(self.trees, self.candidates, self._places, strict=True)
        images = [tree.replay(self.B, unknowns[:, a:b] @ Y) for tree, Y, (a, b) in parts]
        return stacked(self.ring, images)

    def hold_for(self, F: Dense) -> bool:
        """Whether all the maps that `maps` gave are intertwiners."""
        shape = self.m, F.shape[0] // self.m * self.n
        wide, pairs = _folded(F, *shape), zip(self.A, self.B, strict=True)
        return all(A @ wide == _folded(F @ B, *shape) for A, B in pairs)

    def random_rows(self, rng: np.random.Generator, wanted: int) -> list[Dense]:
        """The weights of a sketch for so many unknowns, for each matrix. Each sketch is larger."""
        if self.unknowns > (limit := max(self.n, 2 * self.ring.kronecker_limit)):
            raise LimitError(
                f"the {len(self.trees)} vectors that generate the space leave {self.unknowns} "
                f"unknowns, and the limit over {self.ring.name} is {limit}; use smaller matrices"
            )
        least = -(-wanted // self.n) + (self.ring.order is not None)
        most = min(len(self.A) * self.m, SKETCH_ENTRIES // (self.unknowns * self.n or 1))
        self._height = max(least, min(2 * self._height, most))
        return [self.ring.random(rng, self._height, self.m) for _ in self.A]

    def _unit_maps(self, height: int) -> Iterator[tuple[Dense, slice]]:
        """The maps of the unknowns in turn, a few at a time, on the rows that they can reach."""
        for tree, Y, rows in zip(self.trees, self.candidates, self.rows, strict=True):
            step = self._batch(max(height, tree.size))
            for first in range(0, Y.shape[0], step):
                yield tree.replay(self.B, Y[first : first + step, :]), slice(*rows)

    def sketch(self, weights: Sequence[Dense]) -> Dense:
        """For each unknown, the sum of weights[i] (A_i F - F B_i), read as one row."""
        ring, n, t, done = self.ring, self.n, weights[0].shape[0], 0
        terms = (W @ A for W, A in zip(weights, self.A, strict=True))
        left, found = sum(terms, ring.zeros(t, self.m)), [ring.zeros(0, t * n)]
        with StatusLine.on_terminal() as line:
            for F, rows in self._unit_maps(t):
                line.show(f"spinning image {done + 1:,} of {self.unknowns:,}")
                done += (c := F.shape[0] // (rows.stop - rows.start))
                F = _folded(F, rows.stop - rows.start, c * n)
                total = _folded(left[:, rows] @ F, t * c, n)
                for W, B in zip(weights, self.B, strict=True):
                    total = total - _folded(W[:, rows] @ F, t * c, n) @ B
                by_unknown = np.arange(t * c).reshape(t, c).T.ravel().tolist()
                found.append(total[by_unknown, :].reshaped(c, t * n))
        return ring.vstack(found)

    @property
    def _count(self) -> int:
        return self.unknowns if self._kept is None else self._kept.shape[0]

    def _combined(self, coordinates: Dense) -> Dense:
        return coordinates if self._kept is None else coordinates @ self._kept

    def _cut(self, rng: np.random.Generator) -> None:
        K = self.sketch(self.random_rows(rng, self._count))
        K = K if self._kept is None else self._kept @ K
        self._kept = self._combined(K.left_null_space())
        self._is_exact = not self._count

    def random(self, rng: np.random.Generator, spread: int = 0) -> Dense:
        """A map, uniform over a finite field. The other solutions may stay unchecked."""
        while True:
            F = self.element(random_row(self.ring, rng, self._count, spread))
            if self._is_exact or self.hold_for(F):
                return F
            self._cut(rng)

    def _batches(self) -> Iterator[Dense]:
        """The maps of a basis of the solutions so far, as `maps` gives them."""
        step = self._batch(self.m)
        with StatusLine.on_terminal() as line:
            for number, units in enumerate(unit_rows(self.ring, self._count, step)):
                line.show(f"spinning map {number * step + 1:,} of {self._count:,}")
                yield self.maps(self._combined(units))

    def basis(self, rng: np.random.Generator) -> Iterator[Dense]:
        self.dimension(rng)
        for F in self._batches():
            count = F.shape[0] // self.m
            yield from (F[k::count, :] for k in range(count))

    def dimension(self, rng: np.random.Generator) -> int:
        """The dimension of the solutions, all of which are checked."""
        while not self._is_exact:
            if self._count > 1:
                self.random(rng)
            if all(map(self.hold_for, self._batches())):
                self._is_exact = True
            else:
                self._cut(rng)
        return self._count

    def element(self, coordinates: Dense) -> Dense:
        if coordinates.is_zero():
            return self.ring.zeros(self.m, self.n)
        return self.maps(self._combined(coordinates))

    def seed_images(self, rng: np.random.Generator) -> Dense:
        """Rows that span the images of the seeds under all the maps."""
        self.dimension(rng)
        kept, parts = self._kept, zip(self.candidates, self._places, strict=True)
        return stacked(self.ring, [Y if kept is None else kept[:, a:b] @ Y for Y, (a, b) in parts])


def random_row(ring: Ring, rng: np.random.Generator, width: int, spread: int) -> Dense:
    """In characteristic 0 the entries are from 1 to 2^spread, if that is given."""
    if ring.order or not spread:
        return ring.random(rng, 1, width)
    return ring.matrix(rng.integers(1, 2 ** min(spread, 62) + 1, (1, width)))


def unit_rows(ring: Ring, width: int, step: int = 1) -> Iterator[Dense]:
    """The identity matrix, so many rows at a time."""
    for first in range(0, width, step):
        units = ring.zeros(min(step, width - first), width)
        units.paste(0, first, ring.identity(units.shape[0]))
        yield units
