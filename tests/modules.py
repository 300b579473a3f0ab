"""Planted modules, and answers about small ones by brute force. Nothing here uses the MeatAxe."""

from itertools import combinations, product

import numpy as np

import roth
from roth import Matrix


def random_set(rng, q, n, count=2, mask=True):
    return [Matrix(rng.integers(0, min(q, 2**62), (n, n)) * mask, over=q) for _ in range(count)]


def hidden(rng, matrices):
    """The same module in a random basis."""
    n, q = len(matrices[0]), matrices[0].domain.order
    while roth.rank(Q := random_set(rng, q, n, 1)[0]) < n:
        pass
    inverse = roth.inv(Q)
    return [inverse @ A @ Q for A in matrices]


def assembled(modules, rng=None):
    """The direct sum; or with `rng`, the blocks are linked by random entries above them."""
    q, sizes = modules[0][0].domain.order, [len(M[0]) for M in modules]
    owner, found = np.repeat(np.arange(len(sizes)), sizes), []
    for i in range(len(modules[0])):
        A = np.zeros((len(owner),) * 2, object)
        if rng:
            A += rng.integers(0, min(q, 2**62), A.shape) * (owner[:, None] < owner)
        for k, M in enumerate(modules):
            A[np.ix_(owner == k, owner == k)] = M[i].to_numpy()
        found.append(Matrix(A, over=q))
    return found


def irreducible_polynomial(rng, q, degree):
    while not (
        f := roth.Poly([*rng.integers(0, min(q, 2**62), degree), 1], over=q)
    ).is_irreducible():
        pass
    return f


def simple(rng, q, n):
    """The first matrix alone has no invariant subspace."""
    return [
        Matrix(roth.companion(irreducible_polynomial(rng, q, n)), over=q),
        *random_set(rng, q, n, 1),
    ]


def projective_line_group():
    """Conway's generators of M24. The first two fix the point 23, and generate M23."""
    squares = {t * t % 23 for t in range(1, 23)}
    shift = [*((t + 1) % 23 for t in range(23)), 23]
    cubing = [*(t**3 * pow(9, -1 if t in squares else 1, 23) % 23 for t in range(23)), 23]
    return [shift, cubing, [23, *(-pow(t, -1, 23) % 23 for t in range(1, 23)), 0]]


def on_subsets(generators, size):
    subsets = list(combinations(range(len(generators[0])), size))
    places = {subset: i for i, subset in enumerate(subsets)}
    images = [[places[tuple(sorted(g[i] for i in x))] for x in subsets] for g in generators]
    return roth.coding.PermutationGroup(images)


def elements_of(B, p):
    """All the vectors in the span of the columns, over a prime field."""
    weights = np.array(list(product(range(p), repeat=B.shape[1])), int).reshape(p ** B.shape[1], -1)
    return frozenset(map(tuple, (weights @ B.T % p).tolist()))


def all_submodules(matrices, p):
    """As sets of vectors: the closures of single vectors, and all their sums."""
    n = len(matrices[0])

    def plus(U, v):
        return frozenset(tuple((np.add(u, c * v) % p).tolist()) for u in U for c in range(p))

    def closed(U, v):
        waiting = [v]
        while waiting:
            if tuple((w := waiting.pop()).tolist()) not in U:
                U = plus(U, w)
                waiting += [A @ w % p for A in matrices]
        return U

    vectors = np.array(list(product(range(p), repeat=n)))
    waiting = [zero := frozenset([(0,) * n])]
    found = {zero}
    while waiting:
        U = waiting.pop()
        for W in {closed(U, v) for v in vectors} - found:
            found.add(W)
            waiting.append(W)
    return found


def _dimension(U, p):
    return round(np.log(len(U)) / np.log(p))


def factor_dimensions(lattice, p):
    chain = [min(lattice, key=len)]
    while above := [W for W in lattice if chain[-1] < W]:
        chain.append(min(above, key=len))
    return sorted(np.diff([_dimension(U, p) for U in chain]).tolist())


def summand_dimensions(lattice, p):
    whole = max(lattice, key=len)
    for U, W in combinations(lattice - {whole}, 2):
        if len(U) * len(W) == len(whole) and len(U & W) == 1:
            parts = ({X for X in lattice if top >= X} for top in (U, W))
            return sorted(d for part in parts for d in summand_dimensions(part, p))
    return [_dimension(whole, p)]
