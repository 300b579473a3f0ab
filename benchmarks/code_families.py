"""Members of the families of codes that people use. Each is a Case."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import scipy.sparse
import stim
from workloads import staircase_ldpc

import roth
from roth import coding

CRC_32 = 0x104C11DB7
PAULI_CODES = {"stabilizer": coding.StabilizerCode, "gauge": coding.SubsystemCode}


@dataclass(frozen=True)
class Case:
    kind: str  # "generator", "checks", "css", "stabilizer", "gauge" or "circuit"
    matrices: tuple
    distance: int | None = None  # where theory or the literature gives it
    q: int = 2

    @property
    def n(self):
        if self.kind == "circuit":
            return self.matrices[0].num_detectors
        return self.matrices[0].shape[1] // (1 + (self.kind in PAULI_CODES))

    def search(self, **options):
        if self.kind == "circuit":
            return coding.circuit_distance(*self.matrices, **options)
        if self.kind in PAULI_CODES:
            return PAULI_CODES[self.kind](*self.matrices, over=self.q).distance(**options)
        if self.kind == "css":
            return coding.CSSCode(*self.matrices, over=self.q).distance(**options)
        name = "G" if self.kind == "generator" else "check_matrix"
        return coding.minimum_distance(**{name: self.matrices[0]}, over=self.q, **options)


def _css(code, distance=None):
    return Case("css", tuple(map(scipy.sparse.csr_array, (code.HX, code.HZ))), distance)


def _product(A, B, distance=None, q=2):
    """The hypergraph product, made sparse from the start."""
    kron, eye, beside = scipy.sparse.kron, scipy.sparse.eye_array, scipy.sparse.hstack
    (m1, n1), (m2, n2) = A.shape, B.shape
    HX = beside([kron(A, eye(n2)), kron(eye(m1), B.T)])
    HZ = beside([kron(eye(n1), B), -kron(A.T, eye(m2))])
    return Case("css", tuple(H.tocsr().astype(np.int64) for H in (HX, HZ)), distance, q)


def path(n):
    return np.eye(n - 1, n, dtype=int) - np.eye(n - 1, n, 1, int)


def ring(n):
    return np.eye(n, dtype=int) - np.roll(np.eye(n, dtype=int), 1, axis=1)


def surface(a, b, q=2):
    return _product(path(a), path(b), min(a, b), q)


def toric(a, b, q=2):
    return _product(ring(a), ring(b), min(a, b), q)


def colour(d):
    """On a triangle of the hexagonal lattice. A third of the points are the faces."""
    points = [(r, c) for r in range(3 * (d - 1) // 2 + 1) for c in range(r + 1)]
    qubits = {p: j for j, p in enumerate(p for p in points if sum(p) % 3 != 2)}
    faces = [p for p in points if p not in qubits]
    H = np.zeros((len(faces), len(qubits)), np.uint8)
    for i, (r, c) in enumerate(faces):
        around = (r - 1, c - 1), (r - 1, c), (r, c - 1), (r, c + 1), (r + 1, c), (r + 1, c + 1)
        H[i, [qubits[p] for p in around if p in qubits]] = 1
    return Case("css", (H, H), d)


def toric_colour(a, b):
    """The same lattice on a torus of 3a x 3b cells."""
    code = coding.bivariate_bicycle("1 + x + y", "1 + x^-1 + y^-1", (3 * a, 3 * b))
    return _css(code, 4 * a if a == b else None)


def _shifts(rows, columns, size):
    return np.random.default_rng(size).integers(0, size, (rows, columns))


def quasi_cyclic_ldpc(size):
    return Case("checks", (coding.lift(_shifts(3, 5, size), size, sparse=True),))


def hypergraph_product(size):
    H = coding.lift(_shifts(3, 4, size), size)
    return _product(H, H)


def lifted_product(size):
    return _css(coding.lifted_product(_shifts(3, 5, size), _shifts(3, 5, size), size, dtype="u1"))


def bicycle(a, b, f="x^3 + y + y^2", g="y^3 + x + x^2"):
    return _css(coding.bivariate_bicycle(f, g, (a, b), dtype="u1"))


def bch(m, errors):
    """Primitive and narrow-sense. With few errors it has its designed distance."""
    f, n = roth.GF(2**m).modulus.to_integer(), 2**m - 1  # a Conway polynomial is primitive
    powers = remainders(f, n)
    H = np.vstack([powers[:, np.arange(n) * i % n] for i in range(1, 2 * errors, 2)])
    return Case("checks", (H,), 2 * errors + 1)


def reed_muller(r, m):
    bits = np.arange(2**m) >> np.arange(m)[:, None] & 1
    rows = [bits[list(s)].prod(axis=0) for i in range(r + 1) for s in combinations(range(m), i)]
    return Case("generator", (np.array(rows),), 2 ** (m - r))


def quadratic_residue(p, distance):
    residues = {x * x % p for x in range(1, p)}
    G = roth.circulant([int(x in residues or (not x and p % 8 == 1)) for x in range(p)], over=2)
    return Case("generator", (np.hstack([G, G.sum(axis=1, keepdims=True) % 2]),), distance)


def remainders(f, n):
    """Column j has the bits of x^j modulo f."""
    degree, powers = f.bit_length() - 1, [1]
    for _ in range(n - 1):
        powers.append(min(powers[-1] << 1, powers[-1] << 1 ^ f))
    return (np.array(powers) >> np.arange(degree)[:, None] & 1).astype(np.uint8)


def crc(data_bits, distance, f=CRC_32):
    return Case("checks", (remainders(f, data_bits + f.bit_length() - 1),), distance)


def random_code(n, k, q=2):
    rng = np.random.default_rng(n)
    kind, rows = ("generator", k) if 2 * k <= n else ("checks", n - k)
    return Case(kind, (rng.integers(0, q, (rows, n)),), None, q)


def dvb_s2(n):
    """Of its shape and degrees, with random entries."""
    return Case("checks", (staircase_ldpc(np.random.default_rng(0), n),))


def padded(case, copies):
    """Each column of a generator matrix is repeated, and there are as many zero columns."""
    G = np.repeat(case.matrices[0], copies, axis=1)
    return Case("generator", (np.hstack([G, 0 * G]),), case.distance * copies)


def by_generator(case):
    """The checks are lost."""
    G = coding.dual(case.matrices[0], over=case.q, dtype=np.uint8)
    return replace(case, kind="generator", matrices=(G,))


def shuffled(case):
    order = np.random.default_rng(0).permutation(case.n)
    return replace(case, matrices=tuple(A[:, order] for A in case.matrices))


def twisted(case):
    """A CSS code for qubits after a random Clifford gate on each, which keeps its distance."""
    rng, diagonal = np.random.default_rng(0), scipy.sparse.diags_array
    S = scipy.sparse.block_diag(list(map(scipy.sparse.csr_array, case.matrices)), "csr", np.int64)
    x, z = S[:, : case.n], S[:, case.n :]
    for _ in range(3):
        x, z = z + x @ diagonal(rng.integers(0, 2, case.n), dtype=np.int64), x
    return Case("stabilizer", (scipy.sparse.hstack([x, z], "csr"),), case.distance)


def random_stabilizers(n, k, q=2):
    """A random graph state, less k of its generators, after mixing them. q is a prime."""
    rng = np.random.default_rng(n)
    A = np.triu(rng.integers(0, q, (n, n)))
    state = np.hstack([np.eye(n, dtype=int), (A + np.triu(A, 1).T)])
    return Case(
        "stabilizer", (roth.matmul(rng.integers(0, q, (n - k, n)), state, over=q),), None, q
    )


def bacon_shor(a, b):
    eye, kron = scipy.sparse.eye_array, scipy.sparse.kron
    gauge = scipy.sparse.block_diag([kron(path(a), eye(b)), kron(eye(a), path(b))], "csr", np.int64)
    return Case("gauge", (gauge,), min(a, b))


def memory(kind, d, rounds):
    """One of stim's circuits, with every kind of noise. Its colour circuit halves the distance."""
    names = "after_clifford_depolarization before_measure_flip_probability"
    names += " after_reset_flip_probability before_round_data_depolarization"
    noise = dict.fromkeys(names.split(), 0.001)
    circuit = stim.Circuit.generated(kind, distance=d, rounds=rounds, **noise)
    return Case("circuit", (circuit,), (d + 1) // 2 if "color" in kind else d)
