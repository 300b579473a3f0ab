"""Groups of Pauli operators, as row spaces. A row is an X part and then a Z part.

Two rows commute when their symplectic product, x . z' - z . x', is zero.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..._linalg.sparse.row_spaces import RowSpace, kernel_modulo, row_space
from ..._rings.base import Dense
from ..._rings.finite import finite_field_of
from ..._rings.sparse import Sparse, Stored, compact, nonzero_rows


def halves(A: Stored) -> tuple[Stored, Stored]:
    x, z = np.arange(A.shape[1]).reshape(2, -1)
    return A.picked_columns(x), A.picked_columns(z)


def separated(A: Stored) -> Stored:
    """From columns x0, z0, x1, z1, ..."""
    return A.picked_columns(np.arange(A.shape[1]).reshape(-1, 2).T.ravel())


def twisted(A: Stored) -> Stored:
    """Returns (-Z, X), whose plain products with a row are the symplectic products of A."""
    X, Z = halves(A)
    if isinstance(X, Sparse) and isinstance(Z, Sparse):
        return Sparse.stacked([-Z.T, X.T]).T
    return A.ring.hstack([-Z.dense(), X.dense()])


def symplectic_products(A: Stored, B: Stored) -> Stored:
    return twisted(A) @ B.T


def first_clash(A: Stored) -> tuple[int, int] | None:
    """Returns two rows that do not commute, or None if all do."""
    products = Sparse.of(symplectic_products(A, A))
    return (int(products.i[0]), int(products.j[0])) if products.count else None


def paired(LX: Dense, LZ: Dense) -> tuple[Dense, Dense]:
    """Changes the basis of the Z operators so that LX LZ^T = I."""
    return LX, (LZ @ LX.T).solve_consistent(LZ)


def symplectic_basis(B: Dense) -> Dense:
    """Rows a_1, ..., a_k, b_1, ..., b_k with the same span. Only a_i and b_i have a product, 1."""
    firsts, seconds = [B[:0, :]], []
    while B.shape[0]:
        with_first = symplectic_products(B, a := B[:1, :]).dense()
        j = int(nonzero_rows(with_first)[0])
        b = with_first[j : j + 1, :].solve_consistent(-B[j : j + 1, :])
        B = B + with_first @ b - symplectic_products(B, b).dense() @ a
        B = B.picked_rows(np.delete(np.arange(B.shape[0]), [0, j]))
        firsts.append(a)
        seconds.append(b)
    return B.ring.vstack(firsts + seconds)


class PauliGroup:
    def __init__(self, generators: Stored) -> None:
        self.generators, self.n = compact(generators), generators.shape[1] // 2
        self.field = finite_field_of(generators.ring, "a quantum code")

    @cached_property
    def space(self) -> RowSpace:
        return row_space(self.generators)

    @cached_property
    def centre(self) -> PauliGroup:
        """Its members that commute with all the others: the stabilizers."""
        G = self.generators
        if (products := symplectic_products(G, G)).is_zero():
            return self
        central = compact(compact(row_space(compact(products)).dual_basis()) @ G)
        rows = Sparse.of(central).picked_rows(np.sort(row_space(compact(central.T)).pivots))
        return PauliGroup(rows)

    @property
    def k(self) -> int:
        return self.n - (self.space.rank + self.centre.space.rank) // 2

    @cached_property
    def logicals(self) -> Dense:
        """A basis of the operators that commute with the group, modulo its centre."""
        return kernel_modulo(twisted(self.generators), self.centre.space)

    def checks(self, is_bare: bool) -> Stored:
        """The operators that a word must commute with. For k = 0 the words are the stabilizers."""
        return self.generators if is_bare or not self.k else self.centre.generators

    def has_word(self, word: Dense, is_bare: bool) -> bool:
        commutes = symplectic_products(self.checks(is_bare), word).is_zero()
        return commutes and (not self.k or word not in self.space)
