"""The 55 classes of binary self-dual codes of length 24, by Kneser's method of neighbours.

Two self-dual codes are neighbours if they share a subcode of index 2, and every code is reached
from every other through neighbours. The mass formula then proves that no class is missing.
"""

from fractions import Fraction
from math import factorial, prod

import numpy as np

import roth
from roth.coding import LinearCode

n, k = 24, 12
messages = np.arange(2**k)[:, None] >> np.arange(k) & 1


def neighbours(code, group):
    """Generator matrices of the neighbours, with at least one of each class."""
    # An even vector x outside the code gives its words that are orthogonal to x, together with x.
    # Modulo the code, x can be taken to be zero on the pivots of the reduced matrix.
    G = code.generator_matrix
    pivots = G.argmax(axis=1)
    vectors = np.zeros((2**k, n), int)
    vectors[:, np.delete(np.arange(n), pivots)] = messages
    numbers = np.argsort(
        vectors @ G.T % 2 @ (1 << np.arange(k))
    )  # of the vector with each syndrome
    images = [numbers[g(vectors) @ G.T % 2 @ (1 << np.arange(k))] for g in group.generators]
    least = np.arange(2**k)
    while not np.array_equal(least, lower := np.min([least, *(least[x] for x in images)], axis=0)):
        least = lower
    for x in vectors[np.unique(least)[1:]]:
        if x.sum() % 2 == 0:
            is_odd = G @ x % 2
            rows = G ^ np.outer(is_odd, G[is_odd.argmax()])
            for last in x, x ^ G[is_odd.argmax()]:
                rows[is_odd.argmax()] = last
                yield rows.copy()


found = [LinearCode(np.kron(np.eye(k, dtype=int), [[1, 1]]), over=2).canonical_form()]
orders = []
for code in found:
    group = code.automorphism_group()
    orders.append(group.order)
    forms = roth.batch.canonical_form(list(neighbours(code, group)), over=2)
    new = (LinearCode(G, over=2) for G in np.unique(forms, axis=0))
    found += [other for other in new if other not in found]

mass = sum(Fraction(factorial(n), order) for order in orders)
distances = [code.distance().distance for code in found]
print(f"{len(found)} classes, which hold {mass} codes")
print("classes by distance:", {d: distances.count(d) for d in sorted(set(distances))})
assert len(found) == 55 and mass == prod(2**i + 1 for i in range(1, k))
assert orders[distances.index(8)] == 244_823_040  # Golay's code, and the Mathieu group
