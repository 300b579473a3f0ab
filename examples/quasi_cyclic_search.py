"""Finds a binary [102, 26] code of distance 32, the best known in Grassl's tables.

Chen gave the first, in "Six new binary quasi-cyclic codes". It is degenerate: its two circulants
have the size 51, and the rank 26.
"""

from roth.coding import families, search

found = search(families.QuasiCyclic(102, 26), at_least=32, stop_after=1)
best = found[0]
print(f"After {found.candidates:,} candidates: {best.recipe}")
print(f"It has {best.code.weight_distribution(32)[32]} words of weight {best.distance.distance}.")
assert best.distance.distance == 32 and best.verify()
