"""Random codes, and their images under random maps, made without the package's isometries."""

import itertools
from functools import cache

import numpy as np

import roth
from roth.coding import CSSCode, LinearCode, StabilizerCode, SubsystemCode

KINDS = "permutation", "monomial", "semilinear", "exchange", "clifford"


@cache
def tables(q):
    """Sums, products and p-th powers."""
    a, b = np.indices((q, q))
    add = roth.matmul(np.c_[a.ravel(), b.ravel()], [[1], [1]], over=q).reshape(q, q)
    return add, roth.multiply(a, b, over=q), roth.power(a, roth.GF(q).characteristic, over=q)[:, 0]


def local_maps(q, by, width):
    add, mul, _ = tables(q)
    units = [1] if by in ("permutation", "exchange") else range(1, q)
    if width == 1:
        return [[[a]] for a in units]
    entries = itertools.product(range(q), repeat=4)
    every = [[[a, b], [c, d]] for a, b, c, d in entries if mul[a, d] == add[1, mul[b, c]]]
    return [M for M in every if by == "clifford" or (M[0][0] in units and not M[0][1] + M[1][0])]


def generators_of(code):
    if isinstance(code, LinearCode):
        return code.generator_matrix
    return code.gauge if isinstance(code, SubsystemCode) else StabilizerCode(code).stabilizers


def words_of(code):
    G = roth.rref(generators_of(code), over=code.domain)
    G = (G := np.asarray(G[0] if isinstance(G, tuple) else G))[G.any(1)]
    messages = list(itertools.product(range(code.domain.order), repeat=len(G)))
    return roth.matmul(np.array(messages, int), G, over=code.domain)


def elements(rng, q, shape, least=0):
    return rng.integers(least, min(q, 2**62), shape)


def random_code(rng, n, k, q, density=1):
    return LinearCode(elements(rng, q, (k, n)) * (rng.random((k, n)) < density), over=q)


def random_quantum_code(rng, kind, n, rank, q):
    if kind is SubsystemCode:
        return SubsystemCode(elements(rng, q, (rank, 2 * n)), over=q)
    if kind is CSSCode:
        HX = elements(rng, q, (rank // 2, n))
        others = LinearCode(HX, over=q).check_matrix
        HZ = roth.matmul(elements(rng, q, (rank - len(HX), len(others))), others, over=q)
        return CSSCode(HX, HZ, over=q)
    code = StabilizerCode(np.zeros((0, 2 * n), int), over=q)
    while code.k > n - rank:
        row = roth.matmul(elements(rng, q, (1, 2 * code.k)), code.logicals, over=q)
        code = StabilizerCode(np.vstack([code.stabilizers, row]), over=q)
    return code


def plant(rng, code, by):
    """An equivalent code. A classical one is given by its other matrix half of the time."""
    field, n = code.domain, code.n
    q, order, G = field.order, rng.permutation(n), generators_of(code)
    if by == "semilinear":
        G = roth.power(G, field.characteristic ** int(rng.integers(field.degree)), over=field)
    if isinstance(code, LinearCode):
        if by != "permutation":
            G = roth.multiply(G, np.broadcast_to(elements(rng, q, n, 1), G.shape), over=field)
        moved = LinearCode(G[:, order], over=field)
        return LinearCode(check_matrix=moved.check_matrix, over=field) if rng.integers(2) else moved
    maps = np.array(local_maps(q, by, 2))
    maps = maps[rng.integers(len(maps), size=n)]
    if by == "exchange":
        maps[:] = [[0, 1], [tables(q)[0][1].tolist().index(0), 0]]
    M = np.zeros((2, n, 2, n), int)
    M[:, np.arange(n), :, order] = maps
    G = roth.matmul(G, M.reshape(2 * n, 2 * n), over=field)
    if isinstance(code, CSSCode) and by != "clifford":
        return CSSCode(G[G[:, :n].any(1), :n], G[G[:, n:].any(1), n:], over=field)
    return (SubsystemCode if isinstance(code, SubsystemCode) else StabilizerCode)(G, over=field)
