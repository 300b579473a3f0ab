"""Noisy circuits beyond stim's own, and ways to hide the structure of an error model."""

from itertools import product

import numpy as np
import scipy.sparse
import stim
from code_families import Case, colour

import roth

P = 0.001


class Writer:
    """A circuit whose measurements have numbers. A parity is a set of those."""

    def __init__(self):
        self.lines, self.count = [], 0

    def add(self, name, targets, noise=None):
        text = " ".join(map(str, targets))
        self.lines += [f"{name} {text}"] + [f"{noise}({P}) {text}"] * bool(noise)

    def measure(self, name, targets, width=1, p=P):
        self.add(f"{name}({p})", targets)
        first, self.count = self.count, self.count + len(targets) // width
        return [{k} for k in range(first, self.count)]

    def declare(self, parity, name="DETECTOR"):
        self.add(name, [f"rec[{k - self.count}]" for k in sorted(parity)])

    def compare(self, now, before):
        for parity, earlier in zip(now, before, strict=True):
            if earlier is not None:
                self.declare(parity ^ earlier)

    def case(self, distance=None):
        return Case("circuit", (stim.Circuit("\n".join(self.lines)),), distance)


def _total(parities, chosen):
    total = set()
    for k in chosen:
        total ^= parities[k]
    return total


def _finish(out, data, checks, last, logicals):
    """Measures the data in the Z basis. The checks and logicals are lists of places among those."""
    values = out.measure("M", data)
    out.compare([_total(values, check) for check in checks], last)
    for k, logical in enumerate(logicals):
        out.declare(_total(values, logical), f"OBSERVABLE_INCLUDE({k})")


def _syndrome_round(out, n, x_checks, z_checks):
    """Each check has a qubit, or None, for each layer of gates. The ancillas come last."""
    xs = range(n, n + len(x_checks))
    zs = range(xs.stop, xs.stop + len(z_checks))
    out.add("I", range(n), "DEPOLARIZE1")
    out.add("RX", xs, "Z_ERROR")
    out.add("R", zs, "X_ERROR")
    for t in range(len(x_checks[0])):
        pairs = [(a, check[t]) for a, check in zip(xs, x_checks, strict=True)]
        pairs += [(check[t], a) for a, check in zip(zs, z_checks, strict=True)]
        out.add("CX", [q for pair in pairs if None not in pair for q in pair], "DEPOLARIZE2")
    return out.measure("MX", xs), out.measure("M", zs)


def _supports(checks):
    return [[q for q in check if q is not None] for check in checks]


def _surface_checks(d, first):
    """The orders are those in which no hook lies along a logical operator."""
    checks = [], []
    for i, j in product(range(-1, d), repeat=2):
        is_z = (i + j) % 2
        if 0 <= (j, i)[is_z] < d - 1:
            corners = [(i + a, j + b) for a, b in product((0, 1), repeat=2)]
            corners[1:3] = corners[1:3][:: -1 if is_z else 1]
            places = (first + d * a + b if 0 <= a < d > b >= 0 else None for a, b in corners)
            checks[is_z].append(list(places))
    return checks


def transversal(d, rounds, gates=((0, 1), (1, 0)), products=None):
    """Surface patches, with so many rounds before, between and after some transversal CNOTs.

    The observables are the products of Z over these sets of patches; by default each alone.
    """
    out, patches, size = Writer(), 1 + max(map(max, gates)), (d * d - 1) // 2
    each = [_surface_checks(d, d * d * p) for p in range(patches)]
    x_checks, z_checks = ([check for patch in each for check in patch[t]] for t in (0, 1))
    out.add("R", data := range(patches * d * d), "X_ERROR")
    last = [[None] * len(x_checks), [set()] * len(z_checks)]
    for gate in (*gates, None):
        for _ in range(rounds):
            now = _syndrome_round(out, len(data), x_checks, z_checks)
            for t in (0, 1):
                out.compare(now[t], last[t])
            last = now
        if gate:
            control, target = gate
            out.add("CX", [d * d * p + q for q in range(d * d) for p in gate], "DEPOLARIZE2")
            for i in range(size):
                last[0][size * control + i] ^= last[0][size * target + i]
                last[1][size * target + i] ^= last[1][size * control + i]
    products = products or [[p] for p in range(patches)]
    logicals = [[d * d * p + q for p in chosen for q in range(d)] for chosen in products]
    _finish(out, data, _supports(z_checks), last[1], logicals)
    return out.case(d)


def bicycle_memory(a, b, rounds, f=((3, 0), (0, 1), (0, 2)), g=((0, 3), (1, 0), (2, 0))):
    """The schedule of Bravyi, Cross, Gambetta, Maslov, Rall and Yoder, "High-threshold and
    low-overhead fault-tolerant quantum memory". The terms are pairs of exponents."""

    def neighbours(sign, left, right, order):
        for i, j in product(range(a), range(b)):
            qubits = [
                a * b * block + (i + sign * x) % a * b + (j + sign * y) % b
                for block, terms in enumerate((left, right))
                for x, y in terms
            ]
            yield [None if t is None else qubits[t] for t in order]

    x_checks = list(neighbours(1, f, g, (None, 1, 4, 3, 5, 0, 2)))
    z_checks = list(neighbours(-1, g, f, (3, 5, 0, 1, 2, 4, None)))
    out, data = Writer(), range(2 * a * b)
    HX, HZ = (np.array([np.isin(data, row) for row in _supports(x)]) for x in (x_checks, z_checks))
    out.add("R", data, "X_ERROR")
    last = [None] * len(HX), [set()] * len(HZ)
    for _ in range(rounds):
        now = _syndrome_round(out, len(data), x_checks, z_checks)
        for t in (0, 1):
            out.compare(now[t], last[t])
        last = now
    logicals = roth.coding.CSSCode(HX, HZ, over=2).logicals[1]
    _finish(out, data, _supports(z_checks), last[1], map(np.flatnonzero, logicals))
    return out.case()


def superdense(d, rounds):
    """A colour code in which a Bell pair measures both checks of a face, as in Gidney and Jones,
    "New circuits and an open source decoder for the color code"."""
    faces = [np.flatnonzero(row).tolist() for row in colour(d).matrices[0]]
    out, data = Writer(), range(1 + max(map(max, faces)))
    firsts, seconds = (range(data.stop + t, data.stop + 2 * len(faces), 2) for t in (0, 1))
    pairs = range(data.stop, seconds.stop)
    links = [
        (q, firsts[i] + k % 2) for i, face in enumerate(faces) for k, q in enumerate(sorted(face))
    ]
    out.add("R", data, "X_ERROR")
    last = [None] * len(faces), [set()] * len(faces)
    for _ in range(rounds):
        out.add("RX", firsts, "Z_ERROR")
        out.add("R", seconds, "X_ERROR")
        out.add("CX", pairs, "DEPOLARIZE2")
        for link in links + [link[::-1] for link in links]:
            out.add("CX", link, "DEPOLARIZE2")
        out.add("CX", pairs, "DEPOLARIZE2")
        now = out.measure("MX", firsts), out.measure("M", seconds)
        for q, ancilla in links:
            if ancilla in seconds:
                out.add("CX", [f"rec[{seconds.index(ancilla) - len(faces)}]", q])
        for t in (0, 1):
            out.compare(now[t], last[t])
        last = now
    _finish(out, data, faces, last[1], [data])
    return out.case()


def twisted_xzzx(t, rounds):
    """The [[t^2 + (t + 1)^2, 1, 2 t + 1]] code, with noise on its data and its measurements."""
    out, n = Writer(), t * t + (t + 1) ** 2
    terms = tuple(zip("ZXXZ", (0, 1, 2 * t + 1, 2 * t + 2), strict=True))
    checks = ["*".join(f"{pauli}{(i + k) % n}" for pauli, k in terms) for i in range(n)]
    logical = ["*".join(f"X{q}" for q in range(n))]
    (start,), last = out.measure("MPP", logical, p=0), out.measure("MPP", checks, p=0)
    for p in [P] * rounds + [0]:
        out.add("I", range(n), "DEPOLARIZE1" if p else None)
        out.compare(now := out.measure("MPP", checks, p=p), last)
        last = now
    out.declare(start ^ out.measure("MPP", logical, p=0)[0], "OBSERVABLE_INCLUDE(0)")
    return out.case(2 * t + 1)


def _hexagons(size):
    """For each colour, the pairs of qubits on its edges; and for each face, its colour and qubits.

    The faces are the points of a triangular lattice on a torus, and the qubits its triangles.
    """
    triangles = [
        {(i % size, j % size) for i, j in ((a + 1, b), (a, b + 1), (a + up, b + up))}
        for a, b, up in product(range(size), range(size), (0, 1))
    ]
    faces, edges = {}, [{}, {}, {}]
    for q, corners in enumerate(triangles):
        for i, j in corners:
            faces.setdefault((i, j), set()).add(q)
            edges[(i - j) % 3].setdefault(frozenset(corners - {(i, j)}), []).append(q)
    return [list(x.values()) for x in edges], [((i - j) % 3, x) for (i, j), x in faces.items()]


def honeycomb(size, rounds):
    """Hastings and Haah's code on 2 size^2 qubits, with noisy measurements of pairs.

    Before each round a logical operator is multiplied by checks of the last, so that it commutes.
    """
    (edges, faces), out, n = _hexagons(size), Writer(), 2 * size * size

    def rows(c, supports):
        marks = np.array([np.isin(range(n), list(x)) for x in supports], int)
        return np.hstack([marks * (c < 2), marks * (c > 0)])

    def spelled(row):
        return "*".join("_XZY"[x] + str(q) for q, x in enumerate(row[:n] + 2 * row[n:]) if x)

    checks = [rows(c, edges[c]) for c in range(3)]
    inside = [[[k for k, e in enumerate(x) if face >= set(e)] for x in edges] for _, face in faces]
    group = np.vstack([checks[2], *(rows(c, [face]) for c, face in faces)])
    logicals = roth.coding.StabilizerCode(group, over=2).logicals[:2]
    values, last, parities = [None] * 3, [None] * len(faces), None
    for t in range(rounds + 12):
        c, p = t % 3, P * (6 <= t < rounds + 6)
        if t == 3:
            parities = out.measure("MPP", list(map(spelled, logicals)), p=0)
        if parities:
            turned = np.roll(checks[c], n, axis=1)
            factors = roth.solve(turned @ checks[c - 1].T % 2, turned @ logicals.T % 2, over=2).T
            logicals = (logicals + factors @ checks[c - 1]) % 2
            for k, chosen in enumerate(factors):
                parities[k] = parities[k] ^ _total(values[c - 1], np.flatnonzero(chosen))
        qubits = [q for edge in edges[c] for q in edge]
        out.add("II", qubits, "DEPOLARIZE2" if p else None)
        values[c] = out.measure("M" + 2 * "XYZ"[c], qubits, 2, p)
        for i in (i for i, (own, _) in enumerate(faces) if t and own == (c + 1) % 3):
            now = _total(values[c], inside[i][c]) ^ _total(values[c - 1], inside[i][c - 1])
            out.compare([now], [last[i]])
            last[i] = now
    ends = out.measure("MPP", list(map(spelled, logicals)), p=0)
    for k, (parity, end) in enumerate(zip(parities, ends, strict=True)):
        out.declare(parity ^ end, f"OBSERVABLE_INCLUDE({k})")
    return out.case(2 * size // 3)


def disguised(case, basis=False, seed=0):
    """The same problem with shuffled detectors and faults, no coordinates, and observables that
    have detectors added. With `basis`, a fifth of the detectors have a neighbour added too."""
    rng, model = np.random.default_rng(seed), roth.coding.ErrorModel(*case.matrices)
    H, L = (A.tocsr().astype(int) for A in (model.check_matrix, model.observables))
    m = H.shape[0]
    if basis:
        near, mixing = (H @ H.T).tolil().rows, scipy.sparse.eye_array(m, dtype=int).tolil()
        for i in np.flatnonzero(rng.random(m) < 0.2):
            if earlier := [j for j in near[i] if j < i]:
                mixing[i, rng.choice(earlier)] = 1
        H = mixing.tocsr() @ H
    L = L + scipy.sparse.csr_array((rng.random((L.shape[0], m)) < 0.3).astype(int)) @ H
    names = [f"D{i}" for i in rng.permutation(m)] + [f"L{k}" for k in range(L.shape[0])]
    flips, lines = scipy.sparse.vstack([H, L]).tocsc(), []
    for j in rng.permutation(flips.shape[1]):
        own = slice(*flips.indptr[j : j + 2])
        targets = " ".join(names[i] for i in flips.indices[own][flips.data[own] % 2 == 1])
        lines.append(f"error({model.probabilities[j]}) {targets}")
    return Case("circuit", (stim.DetectorErrorModel("\n".join(lines)),), case.distance)
