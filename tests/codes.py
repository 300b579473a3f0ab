"""Codes with known answers, and exhaustive search in python-flint's arithmetic."""

from functools import cache

import numpy as np
from support import Oracle

import roth


@cache
def tables(q):
    """Of sums and products."""
    oracle = Oracle(roth.GF(q))
    x = oracle.lift(np.arange(q))
    return [oracle.lower(f.outer(x, x)).astype(np.int16) for f in (np.add, np.multiply)]


def combine(coefficients, G, q):
    plus, times = tables(q)
    word = np.zeros(G.shape[1], np.int16)
    for c, row in zip(coefficients, G, strict=True):
        word = plus[word, times[c, row]]
    return word


def all_words(G, q):
    """Each once, though the rows be dependent."""
    plus, times = tables(q)
    words = np.zeros((1, G.shape[1]), np.int16)
    for row in G:
        if not (words == row).all(axis=1).any():
            words = plus[words[:, None], times[:, row]].reshape(-1, G.shape[1])
    return words


def weights(words):
    return np.count_nonzero(words, axis=-1)


def counted_words(H, L, q):
    """The nonzero c with H c = 0, and with L c != 0 if there is an L."""
    words = all_words(roth.coding.dual(H, over=q), q)[1:]
    return words if L is None or not len(words) else words[roth.matmul(words, L.T, over=q).any(1)]


def least_weight(G, q):
    return weights(all_words(G, q))[1:].min()


def random_word(rng, q, n, weight):
    word = np.zeros(n, np.int64)
    word[rng.choice(n, weight, replace=False)] = rng.integers(1, q, weight)
    return word


def sparse_matrix(rng, q, m, n, column_weight):
    return np.array([random_word(rng, q, m, column_weight) for _ in range(n)]).T


def extended_qr(q, p):
    """The quadratic residue code of length p over GF(q), and a check on the sum."""
    residues = {x * x % p for x in range(1, p)}
    indicator = np.array([x in residues for x in range(p)], int)
    for a, b, c in np.ndindex(q, q, q):
        G = roth.circulant((a * indicator + b + c * np.eye(p, dtype=int)[0]) % q, over=q)
        if roth.rank(G, over=q) == (p + 1) // 2:
            return np.hstack([G, -G.sum(axis=1, keepdims=True) % q])
    raise AssertionError
