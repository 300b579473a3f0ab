"""The kernels of every finite ring, on each side of every change of storage and of method."""

import flint
import numpy as np
import pytest
from support import Oracle, label, same

import roth
from roth import GF, Zmod
from roth._kernels.echelon import elimination
from roth._kernels.frobenius import decomposition
from roth._kernels.product.multiply import product
from roth._kernels.runtime.field import Arithmetic, available_isas
from roth._kernels.runtime.mat import Mat

FIELDS = [
    GF(q, modulus=None if flint.fmpz(q).is_prime() else "smallest")
    for q in (
        2**63 + 29, 2**64 - 2**32 + 1, 2**64 - 59, 2**64 + 13, 2**128 - 159, 2**255 - 19,
        2**521 - 1, 2**17, 2**32, 2**33, 2**64, 2**65, 2**128, 2**163, 3**11, 3**41, 257**2, 257**3,
        65537**2, (2**31 - 1) ** 3, (2**61 - 1) ** 2, (2**64 - 59) ** 2, (2**89 - 1) ** 2,
    )
]  # fmt: skip
RINGS = [
    Zmod(m)
    for m in (
        4, 12, 255, 256, 2**16 - 1, 2**16, 2**32 - 1, 2**32, 2**42 - 1, 3**39, 2**63, 2**64 - 1,
        2**64, 2**128 - 1, 2**128, 6**100,
    )
]  # fmt: skip


def arithmetics(ring):
    modulus = ring.modulus.coeffs if ring.order > ring.characteristic else None
    return [
        Arithmetic(ring.characteristic, isa, modulus, ring.is_field) for isa in available_isas()
    ]


def random_entries(rng, q, *shape):
    if q <= 2**63:
        return rng.integers(0, q, shape)
    size = q.bit_length() // 8 + 2
    data = rng.bytes(size * int(np.prod(shape)))
    values = [int.from_bytes(data[at : at + size]) % q for at in range(0, len(data), size)]
    return np.array(values, object).reshape(shape)


def pack(F, values):
    A, size = Mat.zeros(F, *values.shape), -(-(F.order - 1).bit_length() // 64) * 8
    if size > 8:
        data = b"".join(int(x).to_bytes(size, "little") for x in values.flat)
        values = np.frombuffer(data, f"V{size}").reshape(values.shape)
    assert A.load(np.array(values, None if size > 8 else np.uint64), False)
    return A


def unpack(A):
    size = -(-(A.field.order - 1).bit_length() // 64) * 8
    A.store(words := np.empty(A.shape, f"V{size}" if size > 8 else np.uint64))
    if size == 8:
        return words
    return np.array(
        [[int.from_bytes(x, "little") for x in line] for line in words.tolist()], object
    )


def check_product(ring, A, B):
    """All sets agree on every entry, and python-flint on a sample that has the last of each."""
    portable, *others = (unpack(product(pack(F, A), pack(F, B))) for F in arithmetics(ring))
    assert all(np.array_equal(portable, other) for other in others)
    down, across = ([0, n // 2, n - 1] for n in portable.shape)
    assert same(portable[np.ix_(down, across)], Oracle(ring).mul(A[down], B[:, across]))


@pytest.mark.parametrize("ring", FIELDS + RINGS, ids=label)
def test_products(ring):
    rng = np.random.default_rng(0)
    for m, k, n in [(1, 1, 1), (1, 130, 5), (2, 3, 300), (5, 6, 7), (6, 7, 33), (25, 24, 67)]:
        check_product(ring, *(random_entries(rng, ring.order, *s) for s in ((m, k), (k, n))))


@pytest.mark.parametrize("ring", FIELDS + RINGS, ids=label)
def test_long_sums_of_extreme_entries(ring):
    """Past the depth that one set of residues covers, with the largest of every digit and limb."""
    q, k, oracle = ring.order, 4100, Oracle(ring)
    extremes = [q - 1, q // 2, q // 2 + 1, 0, 1, 2 ** (q.bit_length() - 1) - 1]
    column = np.array(extremes, object)[:, None]
    expected = oracle.scale(k % ring.characteristic, oracle.mul(column, column.T))
    for F in arithmetics(ring):
        B = pack(F, column.T).take_rows([0] * k)
        assert same(unpack(product(B.transposed(), B)), expected)
        assert same(unpack(product(B.transposed().take_rows([0, 1]), B)), expected[:2])


@pytest.mark.parametrize(
    ("q", "m", "k", "n"),
    [
        (2, 127, 60, 1024), (2, 128, 60, 1024), (2, 130, 1931, 1601), (2, 4100, 61, 700),
        (2, 129, 16500, 1000), (3, 31, 40, 97), (3, 32, 40, 97), (3, 131, 1400, 255),
        (5, 64, 41, 128), (5, 65, 1100, 250), (7, 30, 900, 130), (7, 200, 901, 250),
        (3, 4100, 101, 128), (13, 30, 900, 130),
        (4, 70, 33, 130), (4, 300, 200, 1000), (8, 130, 65, 257), (16, 520, 260, 1030),
        (32, 385, 193, 769), (256, 385, 193, 769), (9, 130, 110, 128), (9, 31, 250, 70),
        (25, 9, 8, 600),
        (243, 14, 15, 513), (2**9, 30, 22, 70), (2**16, 40, 37, 65), (3**10, 24, 25, 26),
    ],
)  # fmt: skip
def test_products_made_for_small_fields(q, m, k, n):
    rng = np.random.default_rng(q)
    check_product(GF(q), rng.integers(0, q, (m, k)), rng.integers(0, q, (k, n)))
    if q < 14 and GF(q).degree == 1:
        for entry in (q - 1, q // 2):
            check_product(GF(q), np.full((m, k), q - 1), np.full((k, n), entry))


@pytest.mark.parametrize(("q", "n"), [(2, 2100), (3, 700), (5, 900), (7, 300), (4, 700), (9, 300)])
def test_eliminations_that_add_and_subtract_those_products(q, n):
    rng = np.random.default_rng(q)
    while roth.rank(A := rng.integers(0, q, (n, n)), over=q) < n:
        pass
    portable, *others = (unpack(elimination.solve_left(pack(F, A))) for F in arithmetics(GF(q)))
    assert all(np.array_equal(portable, other) for other in others)
    assert np.array_equal(roth.matmul(A, portable, over=q), np.eye(n))


@pytest.mark.parametrize("ring", FIELDS, ids=label)
def test_decompositions(ring):
    """Large enough to spin in blocks. The planted factors are f g, f and f."""
    oracle, rng = Oracle(ring), np.random.default_rng(1)
    f, g = oracle.monic(20), oracle.monic(7)
    Q = random_entries(rng, ring.order, 67, 67)
    form = oracle.diagonal(*map(oracle.companion, (f * g, f, f)))
    A = roth.matmul(roth.matmul(Q, form, over=ring), roth.inv(Q, over=ring), over=ring)
    found = roth.cyclic_decomposition(A, over=ring)
    assert found.invariant_factors == (f * g, f, f) and found.verify()
    for F in arithmetics(ring)[:-1]:
        transform = unpack(decomposition.frobenius(pack(F, A), True)[2])
        assert same(transform, found.transform) or same(transform.T, found.transform)


@pytest.mark.parametrize("ring", RINGS + FIELDS[:3], ids=label)
def test_charpoly_by_a_hessenberg_form(ring):
    """With zero divisors, or over a field zeros, where the pivots would be."""
    m, rng = ring.order, np.random.default_rng(2)
    least = next(p for p in range(2, 20) if m % p == 0) if not ring.is_field else 0
    for n in (1, 2, 9, 70):
        A = random_entries(rng, m, n, n).astype(object)
        for M in (A, A * least ** rng.integers(0, 4, (n, n)).astype(object) % m, np.triu(A, -2)):
            exact = flint.fmpz_mat(M.tolist()).charpoly().coeffs()
            assert roth.charpoly(M, over=ring).coeffs == tuple(int(c) % m for c in exact)
            assert roth.det(M, over=ring) == int(exact[0]) * (-1) ** n % m
