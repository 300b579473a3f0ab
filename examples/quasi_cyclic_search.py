"""A search for a binary [42, 21] code of distance 10, the best known in Grassl's tables.

The candidates are [I, A] with a random circulant A. Most are dropped at their first light word.
"""

import numpy as np

import roth

m, wanted, rng, tried = 21, 10, np.random.default_rng(0), 0
while True:
    tried += 1
    f = roth.Poly(rng.integers(0, 2, m), over=2)
    G = roth.coding.quasi_cyclic([1, f], m)
    found = roth.coding.minimum_distance(G, at_least=wanted, over=2)
    if found.lower >= wanted:
        break

weights = roth.coding.weight_distribution(G, over=2)
print(f"candidate {tried}: f = {f}")
print(f"[{2 * m}, {m}, {found.distance}], with {weights[found.distance]} lightest words")
assert found.verify() and found.distance == wanted and not any(weights[1:wanted])
