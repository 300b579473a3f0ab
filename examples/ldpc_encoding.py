"""Encodes with a quasi-cyclic LDPC code of 64,800 bits, and checks the syndromes. It needs SciPy.

The generator matrix would have two billion entries, and is never made.
"""

import numpy as np

import roth

rng, size = np.random.default_rng(0), 360
base = np.full((90, 180), -1)
for column in base.T[:90]:
    column[rng.choice(90, 3, replace=False)] = rng.integers(0, size, 3)
base[:, 90:][np.eye(90, dtype=bool) | np.eye(90, k=-1, dtype=bool)] = 0  # a staircase
H = roth.coding.lift(base, size, sparse=True)

encoder = roth.LinearSystem(H, free_columns="first", over=2, dtype=np.uint8)
messages = rng.integers(0, 2, (encoder.nullity, 100), np.uint8)
words = encoder.null_vectors(messages)  # one in each column
print(f"a [{H.shape[1]}, {encoder.nullity}] code with {H.nnz} ones in its check matrix")

assert np.array_equal(words[: encoder.nullity], messages)
assert not roth.matmul(H, words, over=2).any()
words[7, 0] ^= 1
assert roth.matmul(H, words[:, 0], over=2).sum() == 3  # the checks of that bit
