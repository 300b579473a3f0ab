"""Nilpotent sets of matrices with many generators, against Kronecker systems and planted blocks."""

import numpy as np
import pytest
from modules import assembled, hidden, irreducible_polynomial, random_set

import roth
from roth import Matrix
from roth._sets import corner_maps, corners, homs, nilpotent


def module(blocks, q):
    """The blocks go into the top right corners."""
    a, b = blocks[0].shape
    return [
        Matrix(np.block([[np.zeros((a, a), int), C], [np.zeros((b, a + b), int)]]), over=q)
        for C in blocks
    ]


def random_module(rng, q, k, a, b, density=1):
    return module(
        [rng.integers(0, q, (a, b)) * (rng.random((a, b)) < density) for _ in range(k)], q
    )


def check_maps(A, B):
    m, n = (Matrix.identity(len(side[0]), side[0].domain) for side in (A, B))
    rows = [(roth.kron(P, n) - roth.kron(m, Q.T)).to_numpy() for P, Q in zip(A, B, strict=True)]
    expected = len(m) * len(n) - roth.rank(np.vstack(rows), over=A[0].domain)
    found = roth.intertwiners(A, B)
    maps = list(found.generators)
    assert found.dimension == expected == len(maps)
    assert not any((P @ X - X @ Q).any() for X in maps for P, Q in zip(A, B, strict=True))
    assert not maps or roth.rank([X.to_numpy().ravel() for X in maps], over=A[0].domain) == expected


@pytest.mark.parametrize("q", [2, 3, 4, 251])
@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_the_maps_against_the_kronecker_system(q, k, monkeypatch):
    monkeypatch.setattr(corner_maps, "SPUN_UNKNOWNS", 0)
    rng = np.random.default_rng([q, k])
    for trial in range(16):
        a, b, c, d = rng.integers(1, 7, 4).tolist()
        density = rng.choice([0.25, 0.6, 1])
        A = random_module(rng, q, k, a, a if trial % 3 == 0 else b, density)
        B = random_module(rng, q, k, c, d, density)
        check_maps(
            hidden(rng, A), hidden(rng, [A, B, assembled([A, B]), assembled([A, A])][trial % 4])
        )
        same_size = random_module(rng, q, k, a, len(A[0]) - a, density)
        for other in (hidden(rng, A), same_size):
            found = roth.is_similar(A, other, proof=True)
            assert found.verify() and (found or other is same_size)


def kronecker_blocks(rng, q):
    """Kronecker's indecomposable pencils, with their dimensions."""
    for m in (0, 1, 1, 4, 9):
        left, right = np.eye(m, m + 1, dtype=int), np.eye(m, m + 1, 1, dtype=int)
        yield from (module([left, right], q), module([left.T, right.T], q))
    x = roth.Poly("x", over=q)
    for f in (
        x**3,
        x + 1,
        irreducible_polynomial(rng, q, 2) ** 2,
        irreducible_polynomial(rng, q, 3),
    ):
        yield module([np.eye(f.degree, dtype=int), roth.companion(f)], q)
    yield module([np.eye(2, k=1, dtype=int), np.eye(2, dtype=int)], q)


@pytest.mark.parametrize("q", [2, 3, 65521])
def test_a_pencil_has_kroneckers_blocks(q):
    rng = np.random.default_rng(q)
    for parts in (every := list(kronecker_blocks(rng, q))), every[10:], every[:10:2]:
        A = assembled(parts)
        found = roth.decompose(B := hidden(rng, A))
        assert list(found.dimensions) == sorted(len(M[0]) for M in parts) and found.verify()
        assert roth.is_similar(A, B)
    assert not roth.is_similar(assembled([every[6], every[8]]), assembled([every[7], every[8]]))


@pytest.mark.parametrize("q", [2, 251])
@pytest.mark.parametrize(
    ("k", "a", "b"),
    [(2, 200, 200), (2, 200, 201), (3, 200, 200), (3, 201, 200), (3, 161, 239), (12, 61, 339)],
)
def test_large_ones_are_compared(q, k, a, b):
    rng = np.random.default_rng([q, k, a])
    A = random_module(rng, q, k, a, b)
    Q = roth.similarity(A, B := hidden(rng, A))
    assert roth.rank(Q) == a + b
    assert not any((P @ Q - Q @ R).any() for P, R in zip(A, B, strict=True))
    if k > 2:
        found = roth.is_similar(A, random_module(rng, q, k, a, b), proof=True)
        assert not found and found.verify()


@pytest.mark.parametrize("q", [2, 251])
def test_narrowed_blocks_are_split(q):
    rng = np.random.default_rng(q)
    first, second = random_module(rng, q, 3, 20, 23), random_module(rng, q, 3, 31, 33)
    for parts in ([first], [first, second], [first, second, first]):
        found = roth.decompose(hidden(rng, assembled(parts)))
        assert list(found.dimensions) == sorted(len(M[0]) for M in parts) and found.verify()


def test_a_long_singular_block_has_a_limit(monkeypatch):
    monkeypatch.setattr(corners, "MOST_KEPT_BITS", 10**4)
    A = random_module(np.random.default_rng(0), 2, 2, 40, 41)
    with pytest.raises(roth.LimitError, match="products of the matrices are all zero"):
        roth.similarity(A, A)


def layered(rng, q, k, sizes, density=1):
    layers = np.repeat(np.arange(len(sizes)), sizes)
    mask = (layers[:, None] < layers) & (rng.random((len(layers),) * 2) < density)
    return random_set(rng, q, len(layers), k, mask)


def shifted(A, scalars=(1, 0, 1)):
    return [M + c * Matrix.identity(len(M), M.domain) for M, c in zip(A, scalars, strict=False)]


@pytest.mark.parametrize("q", [2, 3, 4, 251])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_chains_of_generators_against_the_kronecker_system(q, k, monkeypatch):
    monkeypatch.setattr(nilpotent, "LEAST_GENERATORS", 1)
    monkeypatch.setattr(nilpotent, "LEAST_GAIN", 1)
    used = []
    monkeypatch.setattr(
        homs, "chained_homs", lambda *x: used.append(nilpotent.chained_homs(*x)) or used[-1]
    )
    rng = np.random.default_rng([q, k])
    for trial in range(16):
        sizes = rng.integers(3, 5, rng.integers(3, 5))
        A, B = (shifted(layered(rng, q, k, sizes, rng.choice([0.7, 1]))) for _ in range(2))
        check_maps(hidden(rng, A), hidden(rng, [A, B, assembled([A, B])][trial % 3]))
        for other in (hidden(rng, A), B):
            found = roth.is_similar(A, other, proof=True)
            assert found.verify() and (found or other is B)
    assert sum(map(bool, used)) > 3


@pytest.mark.parametrize("q", [2, 251])
@pytest.mark.parametrize("sizes", [(134, 133, 133), (150, 150)])
def test_large_unipotent_sets(q, sizes):
    rng = np.random.default_rng(q)
    A = shifted(layered(rng, q, 3, sizes))
    Q = roth.similarity(A, B := hidden(rng, A))
    assert roth.rank(Q) == sum(sizes)
    assert not any((P @ Q - Q @ R).any() for P, R in zip(A, B, strict=True))


def test_many_different_nilpotent_summands():
    rng = np.random.default_rng(0)
    J = Matrix(np.eye(6, k=1, dtype=int), over=65521)
    parts = [[J, *layered(rng, 65521, 1, [1] * 6)] for _ in range(30)]
    found = roth.decompose(hidden(rng, assembled(parts)))
    assert found.dimensions == (6,) * 30 and found.verify()
