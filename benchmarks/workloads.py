"""Matrices with planted invariant factors, built with python-flint alone.

A polynomial here is a tuple of coefficients, constant term first.
"""

from math import isqrt

import flint
import numpy as np

FAMILIES = ("generic", "staircase", "many blocks", "two halves", "long and short")


def to_flint(A, p):
    return flint.nmod_mat(flint.fmpz_mat(*A.shape, A.ravel().tolist()), p)  # the faster way in


def from_flint(M):
    return np.fromiter(map(int, M.entries()), np.int64).reshape(M.nrows(), M.ncols())


def random_matrix(rng, p, m, n=None):
    return rng.integers(0, p, (m, m if n is None else n))


def family_factors(family, n, p, rng):
    """Invariant factors whose degrees add up to n, largest first."""
    x = flint.nmod_poly([0, 1], p)

    def monic(degree):
        return flint.nmod_poly([*rng.integers(0, p, degree).tolist(), 1], p)

    if n < 2:
        factors = [x - 1] * n
    elif family == "staircase":
        k = (isqrt(8 * n + 1) - 1) // 2
        sizes = sorted([*range(1, k + 1), n - k * (k + 1) // 2], reverse=True)
        factors = [(x - 1) ** size for size in sizes if size]
    elif family == "many blocks":
        factors = [(x**2 + x + 1) * x ** (n % 2)] + [x**2 + x + 1] * (n // 2 - 1)
    elif family == "two halves":
        f = monic(n // 2)
        factors = [f * x ** (n % 2), f]
    elif family == "long and short":
        factors = [monic(n - n // 2 - 1) * (x - 1)] + [x - 1] * (n // 2)
    else:
        raise ValueError(f"{family} has no planted factors")
    return [tuple(int(c) for c in f.coeffs()) for f in factors]


def frobenius_matrix(factors, p):
    n = sum(len(f) - 1 for f in factors)
    F, at = np.zeros((n, n), np.int64), 0
    for f in factors:
        d = len(f) - 1
        F[range(at + 1, at + d), range(at, at + d - 1)] = 1
        F[at : at + d, at + d - 1] = [-c % p for c in f[:-1]]
        at += d
    return F


def conjugate(F, p, rng):
    """Q F Q^-1 for a random invertible Q."""
    while F.size:
        Q = to_flint(random_matrix(rng, p, len(F)), p)
        try:
            return from_flint(Q * to_flint(F, p) * Q.inv())
        except ZeroDivisionError:
            continue
    return F


def planted(family, n, p, rng, conjugate=conjugate):
    """A matrix of the family, and its invariant factors (None for a generic one)."""
    if family == "generic":
        return random_matrix(rng, p, n), None
    factors = family_factors(family, n, p, rng)
    return conjugate(frobenius_matrix(factors, p), p, rng), factors


def _binary(i, j, shape):
    import scipy.sparse

    H = scipy.sparse.csr_array((np.ones(len(i), np.uint8), (i, j)), shape)
    H.data %= 2
    H.eliminate_zeros()
    return H


def regular_ldpc(rng, n):
    """Three entries in a column and six in a row, but for the few that fall together."""
    return _binary(rng.permutation(3 * n) // 6, np.arange(3 * n) // 3, (n // 2, n))


def staircase_ldpc(rng, n):
    """As in DVB-S2 at rate 1/2: columns of weight 8, columns of weight 3, and a staircase."""
    m = n // 2
    j = np.repeat(np.arange(m), np.where(np.arange(m) < 0.4 * m, 8, 3))
    steps = np.arange(m)
    i = np.concatenate([rng.permutation(len(j)) % m, steps, steps[1:]])
    return _binary(i, np.concatenate([j, m + steps, m + steps[:-1]]), (m, n))
