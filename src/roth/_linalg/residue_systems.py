"""Linear systems modulo any m, by making the matrix diagonal. Nothing is factored."""

from functools import cached_property
from math import gcd

import numpy as np

from .._kernels.echelon.euclid import diagonal_form
from .._rings.base import Dense
from .systems import Refutation, System, refutation


class ResidueSystem(System):
    """U A V is diagonal, with U and V invertible."""

    def __init__(self, A: Dense, m: int) -> None:
        super().__init__(A)
        self.U, D, Vt = A.ring.call_kernel(diagonal_form, A)
        self.m, self.V, size = m, Vt.T, min(A.shape)
        self.diagonal = [D[k : k + 1, k : k + 1].scalars()[0] for k in range(size)]
        self.diagonal += [0] * (max(A.shape) - size)

    def solve(self, B: Dense) -> Dense | Refutation:
        """Row i of U B must be a multiple of the diagonal entry d: of g = gcd(d, m), that is."""
        ring, right = self.A.ring, self.U @ B
        X = ring.zeros(self.A.shape[1], B.shape[1])
        for i, d in enumerate(self.diagonal[: right.shape[0]]):
            line, g = right[i : i + 1, :], gcd(d, self.m)
            if g > 1:
                entries = line.entries(object if self.m >= 2**63 else np.int64)
                if (failing := np.flatnonzero(entries % g)).size:
                    return refutation(
                        self.U[[i], :].scaled(self.m // g), int(failing[0]), B.shape[1]
                    )
                line = ring.matrix(entries // g)
            if d:
                X.paste(i, 0, line.scaled(pow(d // g, -1, self.m // g)))
        return self.V @ X

    @cached_property
    def _torsion(self) -> dict[int, int]:
        sizes = enumerate(gcd(d, self.m) for d in self.diagonal[: self.A.shape[1]])
        return {i: size for i, size in sizes if size > 1}

    @property
    def orders(self) -> list[int]:
        return list(self._torsion.values())

    @cached_property
    def null_generators(self) -> Dense:
        ring, rows = self.A.ring, self.V.T
        scaled = [rows[[i], :].scaled(self.m // size) for i, size in self._torsion.items()]
        return ring.vstack([ring.zeros(0, self.A.shape[1]), *scaled]).T
