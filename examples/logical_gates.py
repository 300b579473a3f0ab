"""The logical gates that the automorphisms of the [[144, 12, 12]] code give.

Each is a permutation of the qubits, perhaps after a Hadamard gate on every one.
"""

import numpy as np

import roth

code = roth.coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", (12, 6))
k = code.k


def gates_of(group):
    """All the products of the generators' symplectic matrices."""
    generators = [code.logical_action(g) for g in group.generators]
    gates = [np.eye(2 * k, dtype=np.int64)]
    seen = {gates[0].tobytes()}
    for gate in gates:
        for product in (gate @ M % 2 for M in generators):
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                gates.append(product)
    return gates


J = np.kron([[0, 1], [1, 0]], np.eye(k, dtype=np.int64))
for by, order in ("permutation", 144), ("exchange", 288), ("clifford", 288):
    group = code.automorphism_group(by)
    gates = gates_of(group)
    plain = sum(not gate[:k, k:].any() for gate in gates)
    print(f"{by}: {group.order} automorphisms give {len(gates)} gates, {plain} of CNOTs alone")
    assert group.order == order and order % len(gates) == 0
    assert all(np.array_equal(gate @ J @ gate.T % 2, J) for gate in gates)
