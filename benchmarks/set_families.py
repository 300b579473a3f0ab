"""Sets of matrices, as lists of `Matrix` objects. Each family takes a size and a field."""

from itertools import combinations

import numpy as np

import roth
from roth import Matrix


def random(n, q, count=2):
    return [Matrix.random((n, n), q, seed) for seed in range(count)]


def copies(k, small=random):
    return lambda n, q: [roth.kron(Matrix.identity(k, q), A) for A in small(n // k, q)]


def _masked(mask, count=2):
    def make(n, q):
        kept = mask(*np.ogrid[:n, :n], n)
        return [Matrix(A.to_numpy() * kept, over=q) for A in random(n, q, count)]

    return make


def _corner(i, j, n):
    return (i < n // 2) & (j >= n // 2)


def _permutations(*moves):
    def make(n, q):
        return [Matrix(np.eye(n, dtype=np.uint8)[move(np.arange(n), n)], over=q) for move in moves]

    return make


def _shuffle(seed):
    return lambda i, n: np.random.default_rng(seed).permutation(n)


def commuting(n, q):
    (A,) = random(n, q, 1)
    return [A, A @ A @ A + A]


FAMILIES = {
    "random": random,
    "twelve matrices": lambda n, q: random(n, q, 12),
    "two copies": copies(2),
    "many copies": lambda n, q: copies(n // 4)(n, q),
    "nilpotent copies": lambda n, q: copies(n // 4, FAMILIES["nilpotent"])(n, q),
    "copies with zero products": lambda n, q: copies(n // 8, _masked(_corner))(n, q),
    "zero products": _masked(_corner),
    "zero products, three matrices": _masked(_corner, 3),
    "zero products, singular": _masked(lambda i, j, n: (i < n // 3) & (j >= n // 3)),
    "many blocks": _masked(lambda i, j, n: i // 8 == j // 8),
    "diagonal": _masked(lambda i, j, n: i == j),
    "identity": _permutations(lambda i, n: i, lambda i, n: i),
    "triangular": _masked(lambda i, j, n: i <= j),
    "nilpotent": _masked(lambda i, j, n: i < j),
    "commuting": commuting,
    "symmetric group": _permutations(_shuffle(0), _shuffle(1)),
    "dihedral group": _permutations(lambda i, n: (i + 1) % n, lambda i, n: -i % n),
    "torus": _permutations(lambda i, n: (i + 8) % n, lambda i, n: i // 8 * 8 + (i + 1) % 8),
    "many orbits": _permutations(lambda i, n: i ^ (i < n // 2), lambda i, n: i ^ 2 * (i >= n // 4)),
}


def conjugated(matrices, q):
    n = len(matrices[0])
    Q = next(Q for seed in range(99, 999) if roth.rank(Q := Matrix.random((n, n), q, seed)) == n)
    inverse = roth.inv(Q)
    return [inverse @ A @ Q for A in matrices]


def pair(name, n, q):
    A = FAMILIES[name](n, q)
    return A, conjugated(A, q)


def mathieu_24():
    """Conway's generators of M24, on the projective line over GF(23), with infinity at 23."""
    squares = {t * t % 23 for t in range(1, 23)}
    shift = [*((t + 1) % 23 for t in range(23)), 23]
    inversion = [23, *(-pow(t, -1, 23) % 23 for t in range(1, 23)), 0]
    cubing = [*(t**3 * pow(9, -1 if t in squares else 1, 23) % 23 for t in range(23)), 23]
    return [shift, cubing, inversion]


def on_subsets(generators, size):
    subsets = list(combinations(range(len(generators[0])), size))
    places = {subset: i for i, subset in enumerate(subsets)}
    images = [[places[tuple(sorted(g[i] for i in x))] for x in subsets] for g in generators]
    return roth.coding.PermutationGroup(images)
