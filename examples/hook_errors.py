"""Orders of the gates in a surface code's circuit. One halves its distance, and others tie.

A fault on an ancilla, after two of its four gates, spreads to the last two data qubits: a hook
error. If those two lie along a logical operator, one fault does the work of two. Orders with the
same distance are ranked by the number of their lightest errors.
"""

from itertools import permutations, product

import stim

import roth

ACROSS = (1, 1), (-1, 1), (1, -1), (-1, -1)  # the last two corners lie side by side
DOWN = (1, 1), (1, -1), (-1, 1), (-1, -1)  # or one above the other


def memory(d, orders, p=0.001):
    """d rounds in the Z basis. `orders` gives the corners for the X checks and for the Z checks."""
    data = list(product(range(1, 2 * d, 2), repeat=2))
    checks = {}
    for x, y in product(range(0, 2 * d + 1, 2), repeat=2):
        kind = "XZ"[(x + y) // 2 % 2]
        if 0 < (x if kind == "X" else y) < 2 * d:
            checks[x, y] = kind
    qubit = {point: j for j, point in enumerate([*data, *checks])}
    x_ancillas = [qubit[point] for point, kind in checks.items() if kind == "X"]
    circuit, count = stim.Circuit(), len(checks)
    for time in range(d):
        circuit.append("H", x_ancillas)
        for step in range(4):
            pairs = []
            for (x, y), kind in checks.items():
                dx, dy = orders[kind][step]
                if (corner := (x + dx, y + dy)) in qubit:
                    pairs += [qubit[x, y], qubit[corner]][:: 1 if kind == "X" else -1]
            circuit.append("CX", pairs)
            circuit.append("DEPOLARIZE2", pairs, p)
        circuit.append("H", x_ancillas)
        circuit.append("MR", [qubit[point] for point in checks], p)
        for i, (point, kind) in enumerate(checks.items()):
            if time or kind == "Z":
                records = [i - count] + [i - 2 * count] * bool(time)
                circuit.append("DETECTOR", list(map(stim.target_rec, records)), (*point, time))
    circuit.append("M", range(d * d), p)
    last = {point: stim.target_rec(j - d * d) for j, point in enumerate(data)}
    for i, ((x, y), kind) in enumerate(checks.items()):
        if kind == "Z":
            corners = [last[x + dx, y + dy] for dx, dy in DOWN if (x + dx, y + dy) in last]
            circuit.append("DETECTOR", [*corners, stim.target_rec(i - count - d * d)], (x, y, d))
    circuit.append("OBSERVABLE_INCLUDE", [last[x, 1] for x in range(1, 2 * d, 2)], 0)
    return circuit


distances = []
for name, orders in ("good", {"X": ACROSS, "Z": DOWN}), ("bad", {"X": DOWN, "Z": ACROSS}):
    circuit = memory(9, orders)
    found = roth.coding.circuit_distance(circuit)
    distances.append(found.distance)
    print(f"The {name} order has the distance {found.distance}. Its faults:")
    for error in circuit.explain_detector_error_model_errors(
        dem_filter=found.to_stim(), reduce_to_one_representative_error=True
    ):
        paulis = [x.gate_target for x in error.circuit_error_locations[0].flipped_pauli_product]
        print("   ", "*".join(f"{x.pauli_type}{x.value}" for x in paulis) or "a measurement")

assert distances == [9, 5]


def commute(first, second):
    """Whether an X and a Z check meet their two shared qubits in the same order, and no qubit has
    two gates at one time."""
    for flip in (1, -1), (-1, 1):
        for a, b in permutations(ACROSS, 2):
            if a[flip.index(-1)] == b[flip.index(-1)]:
                gaps = [
                    first.index(q) - second.index((q[0] * flip[0], q[1] * flip[1])) for q in (a, b)
                ]
                if gaps[0] * gaps[1] <= 0:
                    return False
    return True


def spelled(order):
    return " ".join("SN"[y > 0] + "WE"[x > 0] for x, y in order)


ranking = []
for x_order, z_order in product(permutations(ACROSS), repeat=2):
    if x_order[0] == ACROSS[0] and commute(x_order, z_order):
        found = roth.coding.ErrorModel(memory(5, {"X": x_order, "Z": z_order})).leading_order()
        ranking.append((-found.distance, found.count, found.probability, x_order, z_order))

print("\nAt size 5, the best first:\nX checks     Z checks     d  count  probability")
for distance, count, probability, x_order, z_order in sorted(ranking):
    print(f"{spelled(x_order)}  {spelled(z_order)}  {-distance} {count:6}  {probability:.2e}")

assert len({count for distance, count, *_ in ranking if distance == -5}) > 1
