"""Hermite, Howell and Smith forms, determinants, kernels and orders over ZZ and Zmod."""

import dataclasses
import itertools
import math
from math import prod

import flint
import numpy as np
import pytest
from support import same

import roth
from roth import ZZ, Zmod, hermite_form, smith_form
from roth._arithmetic import factoring
from roth._kernels.echelon.small_hermite import reduce_small_square
from roth._kernels.product import matvec_loops
from roth._kernels.runtime.field import Arithmetic, available_isas
from roth._linalg import (
    cokernels,
    dual_bases,
    integer_hermite,
    integer_smith,
    triangles,
    unit_columns,
)
from roth._rings.modular import modular_hermite, squares
from roth._rings.modular.moduli import fields

PRIME_30 = 10**29 + 319


def fmpz(A):
    return flint.fmpz_mat(*A.shape, [int(x) for x in A.flat])


def unimodular(rng, n):
    lower, upper = (np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n, dtype=int) for _ in "lu")
    return (lower @ upper.T)[rng.permutation(n)].astype(object)


def planted(rng, diagonal, m, n):
    S = np.zeros((m, n), object)
    S[range(len(diagonal)), range(len(diagonal))] = diagonal
    return unimodular(rng, m) @ S @ unimodular(rng, n)


@pytest.mark.parametrize(
    ("diagonal", "m", "n"),
    [
        ([], 0, 3), ([], 3, 0), ([], 2, 3), ([5], 1, 1), ([1, 1, PRIME_30], 3, 3),
        ([2, 2**70, 2**70 * 3], 5, 3), ([3, 6, 6, 6 * PRIME_30], 4, 7), ([1, 65521 * 65519], 4, 4),
        ([1, 2**31 - 1], 2, 5), ([1] * 44 + [2, 2, 6, 12, 60, 420], 50, 50),
        ([1] * 47 + [4], 52, 50), ([1] * 49 + [65521], 50, 50), ([7] * 48, 48, 48),
    ],
)  # fmt: skip
def test_planted_forms(diagonal, m, n):
    A = planted(np.random.default_rng(m), diagonal, m, n)
    for transform in (False, True):
        found, H = smith_form(A, transform, over=ZZ), hermite_form(A, transform, over=ZZ)
        assert found.diagonal == (*diagonal, *[0] * (min(m, n) - len(diagonal)))
        assert (transform or n > 9 or found.verify()) and fmpz(H.matrix) == fmpz(A).hnf()
    assert found.verify() and H.verify() and same(H.transform @ A, H.matrix)
    assert same(found.left @ A @ found.right, found.matrix)
    assert {abs(fmpz(M).det()) for M in (found.left, found.right, H.transform)} == {1}
    assert m != n or roth.det(A, over=ZZ) == fmpz(A).det()


def without_words(monkeypatch):
    for name in "reduce_rows", "reduce_small_square":
        monkeypatch.setattr(unit_columns, name, lambda *_: False)


def test_small_squares_up_to_the_bound_on_their_minors():
    rng, reduced = np.random.default_rng(0), 0
    for _ in range(1500):
        n = int(rng.integers(1, 15))
        largest = int(2 ** (rng.uniform(20, 54) / n) / n**0.5) + 1
        A = rng.integers(-largest, largest + 1, (n, n)) * rng.choice([0, 1, 1, 1, 1, 2], (n, n))
        A = A * rng.choice([1, 1, 2, 3], n) if rng.random() < 0.3 else A
        is_done = reduce_small_square(H := A.copy())
        assert fmpz(H) == (fmpz(A).hnf() if is_done else fmpz(A))
        reduced += is_done
    assert 700 < reduced < 1400


def test_random_forms_against_flint(monkeypatch):
    rng = np.random.default_rng(0)
    for trial in range(120):
        without_words(monkeypatch)
        monkeypatch.setattr(integer_hermite, "TINY_SIDE", 0 if trial % 7 else 8)
        monkeypatch.setattr(modular_hermite, "KERNEL_BITS", 8190 * (trial % 5))
        m, n = rng.integers(1, 7, 2)
        A = rng.integers(-3, 4, (m, n)) * rng.choice([0, 1, 2, 3, 4, 6], (m, 1 if trial % 2 else n))
        for transform in (False, True):
            found = smith_form(A, transform, over=ZZ)
            assert fmpz(found.matrix) == fmpz(A).snf() and found.verify()


def with_many_factors(rng):
    """A matrix whose cokernel has several ranks at short and at long primes."""
    n, kind = int(rng.integers(2, 26)), rng.integers(4)
    if kind == 0:
        A = np.triu(rng.integers(1, [9, 99, 2**40][rng.integers(3)], (n, n))).astype(object)
    else:
        primes = [2, 3, 2**20, 3**45, 65521, 2**61 - 1, 2**89 - 1]
        chosen = (primes[i] for i in rng.choice(len(primes), 3))
        diagonal = prod(np.array([1, p], object)[rng.binomial(1, rng.random(), n)] for p in chosen)
        A = rng.integers(-3, 4, (n, n)) * diagonal if kind == 1 else np.diag(diagonal)
        A = unimodular(rng, n) @ A @ unimodular(rng, n) if kind == 2 else A
    extra = rng.integers(-2, 3, (rng.choice([0, 0, 1, n, 5 * n]), n)) * rng.choice([1, 6, 2**20])
    A = rng.permutation(np.vstack([A, extra]))[:, rng.permutation(n)]
    return A.T if rng.random() < 0.2 else A


@pytest.mark.parametrize(
    "cutoffs",
    [
        {},
        {(dual_bases, "EXACT_BITS"): 0},
        {(dual_bases, "SHORT_PIVOT_BITS"): 2},
        {(module, "SHORT_BITS"): 3 for module in (cokernels, triangles, integer_smith)},
        {(cokernels, "FIRST_PROBES"): 2, (cokernels, "HIGH_RANK"): 0, (cokernels, "SPARE_ROWS"): 0},
        {(cokernels, "OFTEN_MISSED"): 1, (cokernels, "SPREAD"): 1, (squares, "SPREAD"): 0},
        {(modular_hermite, "KERNEL_BITS"): 63, (cokernels, "KERNEL_BITS"): 63},
    ],
    ids=[
        "plain",
        "exact sums",
        "long pivots",
        "no elimination",
        "few probes",
        "poor probes",
        "long integers",
    ],
)
def test_many_invariant_factors(cutoffs, monkeypatch):
    """The Smith diagonal is proved by the transforms, which are found in another way."""
    without_words(monkeypatch)
    monkeypatch.setattr(integer_hermite, "TINY_SIDE", 0)
    monkeypatch.setattr(integer_smith, "SMALL_CORE", 2)
    for (module, name), value in cutoffs.items():
        monkeypatch.setattr(module, name, value)
    rng = np.random.default_rng(len(str(cutoffs.values())))
    for trial in range(25):
        H = hermite_form(A := with_many_factors(rng), False, over=ZZ).matrix
        assert fmpz(H) == fmpz(A).hnf()
        found = hermite_form(A, over=ZZ)
        assert same(found.matrix, H) and same(found.transform.astype(object) @ A, H)
        assert abs(fmpz(found.transform).det()) == 1
        if trial % 2 and max(A.shape) < 30:
            proved = smith_form(A, over=ZZ)
            assert proved.verify() and smith_form(A, False, over=ZZ).diagonal == proved.diagonal


@pytest.mark.parametrize("largest", [3, 99, 2**30 - 1])
def test_triangles_whose_multipliers_outgrow_a_word(largest):
    rng = np.random.default_rng(largest)
    for n in 2, 9, 40:
        A = np.triu(rng.integers(-largest, largest + 1, (n, n)), 1)
        np.fill_diagonal(A, rng.choice([1, -1, 2, largest], n))
        for B in A, rng.permutation(np.vstack([A, A[:1]])), A[:-1], A[:, ::-1]:
            assert fmpz(hermite_form(B, False, over=ZZ).matrix) == fmpz(B).hnf()


def test_transforms_stay_small():
    for shape in ((30, 30), (40, 25), (25, 40)):
        A = np.random.default_rng(0).integers(-9, 10, shape)
        found, minor = smith_form(A, over=ZZ), abs(int(fmpz(A[:25, :25]).det()))
        assert max(abs(M).max() for M in (found.left, found.right)) < minor**6


def span(A, m):
    vectors = {(0,) * A.shape[1]}
    for row in A:
        vectors = {tuple((np.array(v) + c * row) % m) for v in vectors for c in range(m)}
    return vectors


@pytest.mark.parametrize("m", [2, 4, 6, 8, 12])
def test_forms_and_kernels_modulo_m(m):
    rng, ring = np.random.default_rng(m), Zmod(m)
    everything = np.array(list(itertools.product(range(m), repeat=3)))
    for _ in range(12):
        A = rng.integers(0, m, (rng.integers(1, 5), 3)) * rng.choice([1, 2, 3, 4], 3) % m
        found, words = hermite_form(A, over=ring), span(A, m)
        H = found.matrix
        assert found.verify() and same(found.transform @ A % m, H)
        for j in range(4):
            assert span(H[~H[:, :j].any(axis=1)], m) == {w for w in words if not any(w[:j])}
        mixed = np.vstack([unimodular(rng, len(A)) @ A, A[:1]]) % m
        other = hermite_form(mixed, False, over=ring)
        assert other.verify() and same(other.matrix[other.matrix.any(axis=1)], H[H.any(axis=1)])
        expected = tuple(math.gcd(int(d), m) % m for d in np.diagonal(fmpz(A).snf().tolist()))
        for form in (smith_form(A, over=ring), smith_form(A, False, over=ring)):
            assert form.diagonal == expected and form.verify()
        kernel = everything[~(everything @ A.T % m).any(axis=1)]
        assert span(roth.null_space(A, over=ring).T, m) == set(map(tuple, kernel))
    assert len(span(roth.null_space([[2, 4, 6], [3, 6, 9]], over=Zmod(12)).T, 12)) == 144


@pytest.mark.parametrize("m", [2**64, 6**30, 4 * PRIME_30])
def test_wide_moduli(m):
    A = planted(np.random.default_rng(0), [1, 2, 4, 12 * PRIME_30], 5, 4)
    assert smith_form(A, over=Zmod(m)).diagonal == (1, 2, 4, math.gcd(12 * PRIME_30, m) % m)
    assert smith_form(A, over=Zmod(m)).verify() and hermite_form(A, over=Zmod(m)).verify()


@pytest.mark.parametrize("over", [ZZ, Zmod(12)])
def test_wrong_forms_are_refused(over):
    A, eye = np.array([[2, 1], [0, 3]]), np.eye(2, dtype=int)
    for B in (A, A * [1, 0]):
        H, S = hermite_form(B, over=over), smith_form(B, over=over)
        doubled = {"matrix": 2 * H.matrix, "transform": 2 * H.transform}
        assert not dataclasses.replace(H, **doubled).verify()
        assert not dataclasses.replace(S, matrix=2 * S.matrix, left=2 * S.left).verify()
        assert not dataclasses.replace(S, matrix=0 * B, left=None, right=None).verify()
    diagonal = smith_form([[2, 0], [0, 3]], over=over)
    assert not dataclasses.replace(diagonal, matrix=A * eye, left=eye, right=eye).verify()
    short = hermite_form([[4, 1], [0, 0]], over=Zmod(12))
    assert not dataclasses.replace(short, matrix=[[4, 1], [0, 0]], transform=eye).verify()


@pytest.mark.parametrize("n", [19, 20, 47, 48, 61])
def test_det_and_charpoly_against_flint(n):
    rng = np.random.default_rng(n)
    A, edge = rng.integers(-9, 10, (n, n)), (2**20 - 1) // n
    signs = rng.choice([-1, 1], (n, n))
    doubled = np.kron(np.eye(2, dtype=int), A[: n // 2, : n // 2])
    hadamard = np.array(flint.fmpz_mat.hadamard(48).tolist(), object).astype(int)
    for M in (
        hadamard,
        unimodular(rng, n).astype(int) * 3,
        A,
        edge * signs,
        edge * abs(signs),
        (2**29 - 1) // n * signs,
        A << 55,
        doubled,
        A * 0,
    ):
        assert roth.det(M, over=ZZ) == fmpz(M).det()
        assert roth.charpoly(M, over=ZZ).coeffs == tuple(fmpz(M).charpoly().coeffs())


@pytest.mark.parametrize("isa", available_isas())
def test_chains_modulo_many_primes(isa):
    n, primes = 11, [field.order for field in itertools.islice(fields(31), 8)]
    A = np.random.default_rng(0).choice([-1, 1], (16, n)) * (2**20 // n)
    bands = np.ascontiguousarray(A.reshape(2, 8, n).transpose(0, 2, 1), float)
    terms, v = np.empty((8, 40), np.int64), np.arange(n).astype(object)
    matvec_loops.sequences(
        Arithmetic(7, isa), bands, v.astype(float), np.array(primes, float), terms
    )
    for column in terms.T[::-1]:
        assert (column % primes).tolist() == [v[0] % p for p in primes]
        v = A[:n].astype(object) @ v


def test_orders_modulo_m():
    assert [roth.multiplicative_order([[1, 1], [1, 2]], over=Zmod(m)) for m in (10, 256)] == [
        30,
        192,
    ]
    rng = np.random.default_rng(0)
    for m in (4, 9, 12, 35, 72):
        A = unimodular(rng, 3) % m
        power, order = A, 1
        while not same(power, np.eye(3, dtype=int)):
            power, order = power @ A % m, order + 1
        assert roth.multiplicative_order(A, over=Zmod(m)) == order
    assert roth.multiplicative_order([[1, 1], [0, 1]], over=Zmod(4 * PRIME_30)) == 4 * PRIME_30
    with pytest.raises(roth.SingularError):
        roth.multiplicative_order([[2]], over=Zmod(6))


def test_a_longer_search_for_factors():
    p, q = (
        next(filter(flint.fmpz.is_prime, map(flint.fmpz, itertools.count(3**k)))) for k in (45, 46)
    )
    found = factoring.Factorisation()
    found.add(int(p * q), (), True)
    assert found.parts == [p * q]
    with pytest.raises(roth.LimitError, match=str(p * q)):
        found.require("it", factoring.Effort(seconds=0))
    assert found.require("it", factoring.Effort()) == {p: 1, q: 1}


def test_the_command(command):
    np.savetxt("A.txt", [[2, 4, 4], [-6, 6, 12], [10, -4, -16]], "%d")
    status, out, _ = command("form A.txt --over ZZ --kind smith -o S.json")
    assert status == 0 and "  2\n  6\n  12\n" in out and command("verify S.json")[0] == 0
    assert "Hermite form of a 3 x 3" in command("form A.txt --over Zmod(8) --kind hermite")[1]


def test_a_howell_transform_need_not_be_invertible():
    found = roth.hermite_form([[2, 1]], over=roth.Zmod(4))
    assert found.transform.shape == (2, 1) and found.verify()
