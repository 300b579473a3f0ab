"""A quasi-cyclic code, recovered from a scrambled generator matrix."""

import numpy as np

import roth

m, rng = 15, np.random.default_rng(1)
x = roth.Poly("x", over=2)
h = (x**4 + x + 1) * (x**2 + x + 1)
word = [(x**m - 1) // h * a % (x**m - 1) for a in (1, x**5 + x**2 + 1, x**3 + x)]
blocks = [roth.circulant(f.coeffs + (0,) * (m - len(f.coeffs)), over=2).T for f in word]
G = roth.Matrix.block([blocks], over=2)[: h.degree]

while roth.rank(S := roth.Matrix.random((len(G), len(G)), over=2, seed=rng)) < len(G):
    pass

shift = [m * (i // m) + (i + 1) % m for i in range(3 * m)]
found = roth.coding.code_structure(S @ G, shift)
print(found)
(generator,) = found.generators
for start in range(0, 3 * m, m):
    print(" ", roth.Poly(generator[start : start + m]))
assert found.verify() and found.check_polynomials == (h,)
assert roth.rref(found.generator_matrix) == roth.rref(G)
