"""The homology of a triangulated Klein bottle, from the Smith forms of its boundary maps."""

from itertools import combinations, product

import numpy as np

import roth

SIDE = 6


def vertex(x, y):
    """Of a square grid. Its top is glued to its bottom, and its right to its left upside down."""
    return x % SIDE, (-y if x == SIDE else y) % SIDE


def faces_of(simplices):
    return sorted({face for s in simplices for face in combinations(s, len(s) - 1)})


def boundary(simplices):
    places = {face: k for k, face in enumerate(faces_of(simplices))}
    D = np.zeros((len(places), len(simplices)), int)
    for j, simplex in enumerate(simplices):
        for k in range(len(simplex)):
            D[places[simplex[:k] + simplex[k + 1 :]], j] = (-1) ** k
    return D


triangles = [
    tuple(sorted([vertex(x, y), vertex(x + a, y + 1 - a), vertex(x + 1, y + 1)]))
    for x, y, a in product(range(SIDE), range(SIDE), (0, 1))
]
D1, D2 = boundary(faces_of(triangles)), boundary(triangles)
assert not (D1 @ D2).any()

# H_k is the kernel of D_k modulo the image of D_(k+1), whose invariant factors give the torsion.
sizes = *D1.shape, D2.shape[1]
forms = [roth.smith_form(D, over=roth.ZZ) for D in (D1, D2)]
assert all(form.verify() for form in forms)
factors = [[], *([d for d in form.diagonal if d] for form in forms), []]
groups = []
for k, size in enumerate(sizes):
    free = size - len(factors[k]) - len(factors[k + 1])
    groups.append(" + ".join(["Z"] * free + [f"Z/{d}" for d in factors[k + 1] if d > 1]) or "0")
    print(f"H_{k} = {groups[k]}")
assert groups == ["Z", "Z + Z/2", "0"]

# Modulo 2 the torsion counts too: a surface code on this bottle has two logical qubits.
qubits = sizes[1] - roth.rank(D1, over=2) - roth.rank(D2, over=2)
print(f"Over GF(2), H_1 has dimension {qubits}")
assert qubits == 2
