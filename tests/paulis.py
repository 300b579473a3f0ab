"""Random Pauli groups, and their distances by going through every operator."""

import numpy as np
from codes import all_words, random_word

import roth

FIVE = ["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"]


def twisted(S, q):
    x, z = np.hsplit(np.asarray(S), 2)
    return np.hstack([roth.negative(z, over=q), x])


def products(A, B, q):
    return roth.matmul(twisted(A, q), np.asarray(B).T, over=q)


def commutant(S, q):
    return roth.coding.dual(twisted(S, q), over=q)


def qudit_weights(words):
    return np.count_nonzero((words != 0).reshape(len(words), 2, -1).any(axis=1), axis=1)


def random_stabilizers(rng, q, n, k):
    S = np.zeros((1, 2 * n), int)
    while roth.rank(S, over=q) < n - k:
        free = commutant(S, q)
        S = np.vstack([S, roth.matmul(rng.integers(0, q, (1, len(free))), free, over=q)])
    return S


def sparse_stabilizers(rng, q, n, k):
    """A graph state, less k of its generators."""
    A = np.triu(rng.integers(1, q, (n, n)) * (rng.random((n, n)) < 3 / n), 1)
    return np.hstack([np.eye(n, dtype=int), A + A.T])[k:]


def random_gauge(rng, q, n, k, r):
    S = random_stabilizers(rng, q, n, k + r)
    free = commutant(S, q)
    extra = [random_word(rng, q, len(free), 2) for _ in range(2 * r)]
    G = np.vstack([S, roth.matmul(extra, free, over=q)])
    return roth.matmul(np.tril(rng.integers(1, q, (len(G), len(G)))).T, G, over=q)


def exhaustive(G, q, bare=False):
    """k, and the distance or None."""
    members, n = all_words(G, q), G.shape[1] // 2
    centre = members[~products(members, G, q).any(axis=1)]
    k = n - round(np.log(len(members) * len(centre)) / np.log(q)) // 2
    if not k:
        return 0, min(qudit_weights(centre[1:]).tolist(), default=None) if centre[1:].size else None
    words, inside = all_words(commutant(G if bare else centre, q), q), set(map(bytes, members))
    return k, int(qudit_weights(words[[bytes(word) not in inside for word in words]]).min())


def by_three_bits(S):
    """The distance of a qubit code, as half that of its words (x, z, x + z)."""
    N, n = commutant(S, 2), S.shape[1] // 2
    L = np.hstack([twisted(N, 2), np.zeros((len(N), n), int)]) if len(N) > n else None
    G = np.hstack([N, N[:, :n] ^ N[:, n:]])
    return roth.coding.minimum_distance(G, logicals=L, over=2).distance / 2


def scrambled(rng, S, q):
    """By a Clifford gate on each qudit, which keeps the weights."""
    x, z = np.hsplit(S, 2)
    for _ in range(3):
        shear = np.diag(rng.integers(0, q, x.shape[1]))
        moved = roth.matmul(
            np.hstack([z, x]), np.vstack([np.eye(len(shear), dtype=int), shear]), over=q
        )
        x, z = moved, roth.negative(x, over=q)
    return np.hstack([x, z])


def from_css(HX, HZ):
    HX, HZ = (H.toarray() if hasattr(H, "toarray") else H for H in (HX, HZ))
    return np.block([[HX, 0 * HX], [0 * HZ, HZ]])
