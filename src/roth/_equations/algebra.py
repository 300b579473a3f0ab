"""The commutative algebra that some matrices generate, and inverses of matrices over it."""

from collections.abc import Sequence
from typing import TypeAlias

from .._api.poly import from_scalars
from .._errors import LimitError
from .._forms.frobenius import Frobenius, minimal_polynomial
from .._rings.base import Dense

Exponents: TypeAlias = tuple[int, ...]
LARGEST_DIMENSION = 400  # its multiplication table has the cube of this many entries


def _flat(M: Dense) -> Dense:
    return M.reshaped(1, M.shape[0] * M.shape[1])


class Algebra:
    """An element is the row of its coordinates in a basis of monomials, of which 1 is the first."""

    def __init__(self, generators: Sequence[Dense]) -> None:
        self.ring = ring = generators[0].ring
        # An element is known by what it does to vectors that generate the space.
        form = Frobenius(sum(generators[1:], generators[0]))
        self._vectors = form.Q[:, form.starts]
        self.monomials: list[Exponents] = [(0,) * len(generators)]
        images, origins, done = [self._vectors], [], 0
        self._basis = _flat(self._vectors)
        while done < len(images):
            pairs = [(j, i) for j in range(done, len(images)) for i in range(len(generators))]
            candidates = [generators[i] @ images[j] for j, i in pairs]
            done = len(images)
            stacked = ring.vstack([self._basis, *map(_flat, candidates)])
            pivots = stacked.T.rref()[1]
            self._basis = stacked[pivots, :]
            for place in pivots[done:]:
                j, i = pairs[place - done]
                images.append(candidates[place - done])
                origins.append((j, i))
                self.monomials.append(tuple(e + (t == i) for t, e in enumerate(self.monomials[j])))
            if len(images) > LARGEST_DIMENSION:
                raise LimitError(
                    f"the matrices generate an algebra of dimension over {LARGEST_DIMENSION}, the "
                    "limit; use smaller matrices"
                )
        steps = [self._coordinates([A @ image for image in images]) for A in generators]
        products = [ring.identity(len(images))]
        for j, i in origins:
            products.append(products[j] @ steps[i])
        self._table = ring.vstack([_flat(product) for product in products])

    def _coordinates(self, images: Sequence[Dense]) -> Dense:
        return self._basis.T.solve_consistent(
            self.ring.vstack([_flat(image) for image in images]).T
        ).T

    def elements(self, matrices: Sequence[Dense]) -> Dense:
        """A row for each of these members of the algebra."""
        return self._coordinates([M @ self._vectors for M in matrices])

    def _multiples(self, line: Dense) -> Dense:
        """Row a is monomial a times a line of elements."""
        size = len(self.monomials)
        count = line.shape[1] // size
        products = (line.reshaped(count, size) @ self._table).entries().reshape(count, size, size)
        return self.ring.matrix(products.transpose(1, 0, 2).reshape(size, count * size))

    def invert(self, D: Dense) -> Dense | None:
        """The inverse of a square matrix whose rows are lines of elements, by Gauss-Jordan."""
        ring, size, q = self.ring, len(self.monomials), D.shape[0]
        one = ring.identity(size)[:1, :]
        W = ring.hstack([D, ring.identity(q).kron(one)])
        for k in range(q):  # W loses its first column of elements at each step
            line, other = W[k : k + 1, :], k
            while (inverse := (pivot := self._multiples(line[:, :size])).inverse()) is None:
                other += 1
                if other == q:
                    return None
                # With the minimal polynomial x^s h, h(pivot) is 0 in each local part of the algebra
                # where the pivot is a unit, and a unit in the others: there another row helps.
                f = minimal_polynomial(pivot).coeffs
                h = from_scalars(ring, f[next(i for i, c in enumerate(f) if c) :])
                weight = ring.row(h.coeffs) @ pivot.T.chains(one.T, h.degree + 1).T
                line = line + weight @ self._multiples(W[other : other + 1, :])
            multiples = inverse @ self._multiples(line[:, size:])
            W = W[:, size:] - W[:, :size] @ multiples
            W.paste(k, 0, multiples[:1, :])
        return W
