"""Integer matrices with structure, of about n rows."""

import itertools
from fractions import Fraction

import numpy as np
import scipy.sparse as sp


def laplacian(adjacency):
    adjacency = sp.csr_array(adjacency)
    return sp.csr_array(sp.diags_array(adjacency.sum(axis=1), dtype=int) - adjacency)


def box_product(factors):
    """Of graphs."""
    total = factors[0]
    for factor in factors[1:]:
        total = sp.kronsum(total, factor)
    return total.astype(int)


def path(n):
    return sp.diags_array([1, 1], offsets=[-1, 1], shape=(n, n), dtype=int)


def grid(n, dimensions=2):
    return laplacian(box_product([path(round(n ** (1 / dimensions)))] * dimensions))


def cube(n):
    return laplacian(box_product([path(2)] * round(np.log2(n))))


def paley(n):
    p = next(p for p in itertools.count(n) if p % 4 == 1 and all(p % k for k in range(2, p)))
    is_square = np.isin(np.arange(p), np.arange(1, p) ** 2 % p)
    return laplacian(is_square[np.subtract.outer(np.arange(p), np.arange(p)) % p].astype(int))


def boundary(simplices):
    """A row for each simplex, and a column for each of their faces."""
    faces, entries = {}, []
    for i, simplex in enumerate(map(sorted, simplices)):
        for k in range(len(simplex)):
            face = faces.setdefault((*simplex[:k], *simplex[k + 1 :]), len(faces))
            entries.append((i, face, (-1) ** k))
    i, j, signs = zip(*entries, strict=True)
    return sp.csr_array((signs, (i, j)))


def chessboard(rows, columns, rooks):
    """The boundary map from the placements of so many rooks."""
    chosen = (
        itertools.combinations(range(rows), rooks),
        itertools.permutations(range(columns), rooks),
    )
    return boundary(list(zip(a, b, strict=True)) for a, b in itertools.product(*chosen))


def klein_bottle(side):
    """The boundary map from the triangles of a square grid, whose edges are glued."""

    def point(x, y):
        return x % side, (-y if x == side else y) % side

    squares = itertools.product(range(side), range(side), [(1, 0), (0, 1)])
    return boundary(
        [point(x, y), point(x + a, y + b), point(x + 1, y + 1)] for x, y, (a, b) in squares
    )


def digits(m, n):
    return np.random.default_rng(m + n).integers(-9, 10, (m, n))


def unimodular(n):
    lower, upper = np.random.default_rng(n).integers(-1, 2, (2, n, n))
    return (np.tril(lower, -1) + np.eye(n, dtype=int)) @ (np.triu(upper, 1) + np.eye(n, dtype=int))


def long_entries(n):
    places = np.random.default_rng(n).integers(0, 10**10, (10, n, n)).astype(object)
    return sum(part * 10 ** (10 * k) for k, part in enumerate(places)) - 10**100 // 2


def hilbert(n):
    return np.array([[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)])


def q_ary(n, q):
    """The lattice of a random code of rate one half."""
    rows = np.random.default_rng(n).integers(0, q, (n // 2, n))
    return np.vstack([rows, q * np.eye(n, dtype=int)])


def triangular(n):
    return np.triu(np.random.default_rng(n).integers(1, 99, (n, n)))


def _reduced(make):
    return lambda n: make(n).toarray()[1:, 1:]


FAMILIES = {
    "one digit": lambda n: digits(n, n),
    "cube": lambda n: cube(n).toarray(),
    "cube, reduced": _reduced(cube),
    "grid": lambda n: grid(n).toarray(),
    "grid, reduced": _reduced(grid),
    "Paley": lambda n: paley(n).toarray(),
    "Paley, reduced": _reduced(paley),
    "Klein bottle": lambda n: klein_bottle(round((n / 2) ** 0.5)).toarray(),
    "chessboard": lambda n: chessboard(*((4, 4, 3) if n < 200 else (5, 4, 3))).toarray(),
    "unimodular": unimodular,
    "low rank": lambda n: digits(n, n // 3) @ digits(n // 3, n),
    "wide": lambda n: digits(n // 2, n),
    "tall": lambda n: digits(n, n // 2),
    "100 digits": long_entries,
    "q-ary": lambda n: q_ary(n, 3329),
    "Construction A": lambda n: q_ary(n, 2),
    "triangular": triangular,
    "diagonal": lambda n: np.diag(np.arange(1, n + 1)),
    "doubled": lambda n: 2 * digits(n, n),
    "half doubled": lambda n: digits(n, n) << np.arange(n) % 2,
    "gcds": lambda n: np.gcd.outer(np.arange(1, n + 1), np.arange(1, n + 1)),
}


def band(n, width):
    rng, offsets = np.random.default_rng(n), range(-width, width + 1)
    diagonals = [rng.integers(1, 10, n - abs(k)) * rng.choice([-1, 1], n - abs(k)) for k in offsets]
    return sp.csr_array(sp.diags_array(diagonals, offsets=offsets, dtype=int))


def _shuffled(A):
    rng = np.random.default_rng(0)
    return A[rng.permutation(A.shape[0])][:, rng.permutation(A.shape[1])]


BANDS = {
    "three diagonals": lambda n: band(n, 1),
    "five diagonals, shuffled": lambda n: _shuffled(band(n, 2)),
    "ladder, reduced": lambda n: laplacian(box_product([path(3), path(n // 3)]))[1:, 1:],
}
