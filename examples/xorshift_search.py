"""The full-period triples of Marsaglia's 64-bit xorshift: y ^= y << a; y ^= y >> b; y ^= y << c.

His paper "Xorshift RNGs" lists the 275 with a < c.
"""

import numpy as np

import roth

N, out = 64, {"over": 2, "dtype": np.uint8}
below = np.subtract.outer(np.arange(N), np.arange(N))
left = ((below == 0) | (below == np.arange(1, N)[:, None, None])).astype(np.uint8)
right = left.transpose(0, 2, 1)

# The step is L_c R_b L_a. It has the polynomial of L_a L_c R_b, and L_a L_c serves for every b.
a, c = np.triu_indices(N - 1, 1)
outer = roth.batch.matmul(left[a], left[c], **out)
triples = []
for b in range(N - 1):  # 1,953 candidates at a time, to keep the memory small
    polynomials = roth.batch.charpoly(roth.batch.matmul(outer, right[b], **out), **out)
    good = roth.batch.is_primitive(polynomials, over=2)
    triples += np.column_stack([a, np.full(len(a), b), c])[good].tolist()

triples = sorted((np.array(triples) + 1).tolist())
print(f"{len(triples)} of {len(a) * (N - 1):,} triples have full period:", triples[:4])
assert len(triples) == 275 and [13, 7, 17] in triples
