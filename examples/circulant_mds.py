"""All the 4 x 4 circulant MDS matrices over GF(16). None is its own inverse, as is well known."""

import numpy as np

import roth

columns = np.indices((16,) * 4, np.uint8).reshape(4, -1).T
matrices = roth.batch.circulant(columns, over=16, dtype=np.uint8)
mds = matrices[roth.batch.is_mds(matrices, over=16)]
orders = roth.batch.multiplicative_order(mds, over=16)
print(f"{len(mds):,} of {len(matrices):,} are MDS, and their least order is {orders.min()}")

codes = np.concatenate(
    [np.broadcast_to(np.eye(4, dtype=np.uint8), matrices.shape), matrices], axis=2
)
assert (roth.batch.minimum_distance(codes, 5, over=16) == 5).sum() == len(mds) > 0
assert orders.min() > 2
