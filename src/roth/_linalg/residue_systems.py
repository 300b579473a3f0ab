"""Linear systems modulo any m, by making the matrix diagonal. Nothing is factored."""

from functools import cached_property
from math import gcd

import numpy as np

from .._arithmetic.scalars import Array
from .._rings.base import Matrix
from .systems import Refutation, System, refutation


def _divide(b: int, a: int, m: int) -> int:
    """An x with a x = b modulo m, where gcd(a, m) divides b."""
    g = gcd(a, m)
    return b // g * pow(a // g, -1, m // g) % m


def _clear_column(M: Array, U: Array, k: int, m: int) -> None:
    """Row operations on M and U that make M zero below (k, k)."""
    while (stubborn := np.flatnonzero(M[k + 1 :, k] % gcd(int(M[k, k]), m))).size:
        i = k + 1 + int(stubborn[0])
        a, b = int(M[k, k]), int(M[i, k])
        a, b = a // gcd(a, b), b // gcd(a, b)
        s = pow(a, -1, b)
        step = np.array([[s % m, (1 - s * a) // b % m], [-b % m, a]], M.dtype)
        M[[k, i]], U[[k, i]] = step.dot(M[[k, i]]) % m, step.dot(U[[k, i]]) % m
    below = k + 1 + np.flatnonzero(M[k + 1 :, k])
    g = gcd(int(M[k, k]), m)
    factors = (M[below, k] // g * _divide(g, int(M[k, k]), m) % m)[:, None]
    M[below, k:] = (M[below, k:] - factors * M[k, k:]) % m
    U[below] = (U[below] - factors * U[k]) % m


class ResidueSystem(System):
    """U A V is diagonal, with U and V invertible."""

    def __init__(self, A: Matrix, m: int) -> None:
        super().__init__(A)
        kind = np.int64 if m < 2**31 else object  # a sum of two products fits
        M = A.entries(kind)
        U, Vt = np.eye(A.shape[0], dtype=kind), np.eye(A.shape[1], dtype=kind)
        for k in range(min(A.shape)):
            while M[k + 1 :, k].any() or M[k, k + 1 :].any():
                _clear_column(M, U, k, m)
                _clear_column(M.T, Vt, k, m)
        self.m, self.U, self.V = m, A.ring.matrix(U), A.ring.matrix(Vt.T)
        self.diagonal = M.diagonal().tolist() + [0] * abs(A.shape[0] - A.shape[1])

    def solve(self, B: Matrix) -> Matrix | Refutation:
        right = (self.U @ B).entries()
        X = np.zeros((self.A.shape[1], B.shape[1]), object)
        for (i, j), b in np.ndenumerate(right):
            g = gcd(self.diagonal[i], self.m)
            if b % g:
                return refutation(self.U[[i], :].scaled(self.m // g), j, B.shape[1])
            if b:
                X[i, j] = _divide(b, self.diagonal[i], self.m)
        return self.V @ self.A.ring.matrix(X)

    @cached_property
    def _torsion(self) -> dict[int, int]:
        sizes = enumerate(gcd(d, self.m) for d in self.diagonal[: self.A.shape[1]])
        return {i: size for i, size in sizes if size > 1}

    @property
    def orders(self) -> list[int]:
        return list(self._torsion.values())

    @cached_property
    def null_generators(self) -> Matrix:
        multiples = np.array([self.m // size for size in self.orders], object)
        return self.A.ring.matrix(self.V[:, list(self._torsion)].entries() * multiples)
