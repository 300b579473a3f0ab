"""ZZ and Zmod: solvability in the ring itself."""

import itertools
import math
import random
from fractions import Fraction

import flint
import numpy as np
import pytest
from support import Oracle, all_matrices, same

import roth
from roth import QQ, ZZ
from roth._arithmetic.remainders import from_residues
from roth._rings.modular import moduli as reductions


def lattice(columns):
    """The Hermite form of the lattice that the columns span."""
    rows = flint.fmpz_mat(np.asarray(columns).T.tolist()).hnf().tolist()
    return [line for line in rows if any(line)]


def is_integral(values):
    return all(Fraction(x).denominator == 1 for x in np.ravel(values))


def test_linear_systems_against_hermite_forms():
    rng, answers = np.random.default_rng(9), []
    for _ in range(300):
        m, r, n = rng.integers(1, 6, 3)
        A = (rng.integers(-3, 4, (m, r)) @ rng.integers(-3, 4, (r, n))).astype(object)
        B = A @ rng.integers(-9, 9, (n, 2)) // rng.choice([1, 2, 3])
        answers.append(lattice(A) == lattice(np.hstack([A, B])))
        if answers[-1]:
            assert same(A @ roth.solve(A, B, over=ZZ), B)
        else:
            with pytest.raises(roth.InconsistentError) as caught:
                roth.solve(A, B, over=ZZ)
            Y = caught.value.certificate
            assert is_integral(Y @ A) and not is_integral(np.trace(Y @ B))
        N = roth.null_space(A, over=ZZ)
        assert not (A @ N).any() and N.shape[1] == n - flint.fmpz_mat(A.tolist()).rank()
        if N.size:  # the whole lattice, not a sublattice
            smith = flint.fmpz_mat(N.tolist()).snf()
            assert all(smith[i, i] == 1 for i in range(N.shape[1]))
    assert 50 < sum(answers) < 250


@pytest.mark.parametrize("kind", ["companion", "disjoint", "singular"])
def test_each_route_against_the_kronecker_lattice(kind):
    o, answers = Oracle(ZZ), set()
    for _ in range(40):
        f = o.monic(3)
        A, D = {
            "companion": (o.companion(f), o.with_factors([f])),
            "disjoint": (o.random(3, 3), o.random(2, 2)),
            "singular": (2 * o.with_factors([f]), 2 * o.with_factors([f])),
        }[kind]
        X = o.random(len(A), len(D))
        K = np.kron(o.eye(len(D)), A) - np.kron(D.T, o.eye(len(A)))
        for C in (A @ X - X @ D, (A @ X - X @ D) // 2, X):
            check = roth.roth_check(A, D, C, over=ZZ)
            whole = np.vectorize(int, [object])(np.hstack([K, C.T.reshape(-1, 1)]))
            assert bool(check) == (lattice(whole[:, :-1]) == lattice(whole)) and check.verify()
            if check:
                assert same(A @ check.solution - check.solution @ D, C)
            else:
                Y = check.certificate
                assert is_integral(Y @ A - D @ Y) and not is_integral(np.trace(Y @ C))
            answers.add(bool(check))
    assert answers == {True, False}


def test_solutions_stay_small():
    rng = np.random.default_rng(10)
    A, X = rng.integers(-9, 10, (2, 8, 8))
    space = roth.Sylvester(A, -A, over=ZZ).solutions(A @ X - X @ A)
    assert abs(space.particular).max() < 100 and space.dimension == 8 and space.verify()
    assert all(same(A @ B, B @ A) for B in space.basis) and space.sample(0) in space


def test_entries_of_any_size():
    A = np.array([[10**50, 3], [0, 10**50]], object)
    X = np.array([[1, 2], [10**80, 4]], object)
    assert roth.roth_check(A, A, A @ X - X @ A, over=ZZ).verify()
    assert roth.minpoly(A, over=ZZ).coeffs == (10**100, -2 * 10**50, 1)
    assert roth.minpoly(A, [1, 0], over=ZZ).coeffs == (-(10**50), 1)
    assert roth.det(A, over=ZZ) == 10**100 and roth.rank(A, over=ZZ) == 2


def test_only_the_kronecker_route_is_limited():
    rng = np.random.default_rng(11)
    A, X = rng.integers(-1, 2, (2, 33, 33))
    with pytest.raises(roth.LimitError, match="limit"):
        roth.roth_check(
            2 * np.eye(33), 0 * A + np.diag([0] * 23 + [2] * 10), X * (np.arange(33) < 23), over=ZZ
        )
    D = np.triu(A, 1) + 50 * np.eye(33, dtype=int)
    assert same(roth.roth_check(A, D, A @ X - X @ D, over=ZZ).solution, X)
    L = roth.companion([*A[0], 1], over=ZZ)
    assert roth.roth_check(L, L, L @ X - X @ L, over=ZZ)


@pytest.mark.parametrize("m", [4, 6])
def test_zmod_against_exhaustive_search(m):
    o, matrices = Oracle(roth.Zmod(m)), all_matrices(m, 2)
    for _ in range(40):
        A, B, C = o.random(3, 2, 2).astype(int)
        images = (A @ matrices + matrices @ B) % m
        op = roth.Sylvester(A, B, over=roth.Zmod(m))
        check = roth.roth_check(A, -B, C, over=roth.Zmod(m))
        assert bool(check) == (images == C).all(axis=(1, 2)).any() and check.verify()
        space = op.solutions(images[77])
        expected = {X.tobytes() for X in matrices[(images == images[77]).all(axis=(1, 2))]}
        found = {
            (sum(map(np.multiply, c, space.generators), space.particular) % m).tobytes()
            for c in itertools.product(range(m), repeat=len(space.generators))
        }
        assert found == expected and space.count == len(expected) and space.verify()
        assert op.is_unique == (len(expected) == 1) and space.sample(0) in space
    for attribute in (lambda: op.nullity, lambda: space.basis, lambda: space.dimension):
        with pytest.raises(ValueError, match="generators"):
            attribute()


@pytest.mark.parametrize("m", [8, 360, 2**31 - 2, 6**30])
def test_zmod_rectangular_systems(m):
    o = Oracle(roth.Zmod(m))
    for rows, columns in [(5, 3), (3, 6), (7, 7), (0, 2), (2, 0)]:
        A = o.random(rows, columns) * 2 % m
        B = o.mul(A, o.random(columns, 2))
        assert same(o.mul(A, roth.solve(A, B, over=o.domain)), B)
        if rows:
            with pytest.raises(roth.InconsistentError) as caught:
                roth.solve(A, B + 1, over=o.domain)
            Y = caught.value.certificate
            assert not o.mul(Y, A).any() and o.trace(o.mul(Y, B + 1))


@pytest.mark.parametrize(
    ("A", "answers"),
    [([[2, 0], [0, 2]], [False] * 4), ([[0, 2], [0, 0]], [False, True, False, True])],
    ids=["printed", "indecomposable"],
)
def test_hartwigs_counterexample(A, answers):
    C = [[0, 1], [0, 0]]
    M = np.block([[np.array(A), np.array(C)], [np.zeros((2, 2), int), np.array(A)]])
    assert not roth.charpoly(A, over=ZZ)(M).any()
    checks = [roth.roth_check(A, A, C, over=over) for over in (ZZ, QQ, 2, 3)]
    assert [bool(check) for check in checks] == answers and all(c.verify() for c in checks)


@pytest.mark.parametrize("name", ["cyclic_decomposition", "invariant_factors", "rref"])
def test_functions_that_need_a_field_say_so(name):
    hint = r"; for the numbers .* use roth\.smith_form.*" if name == "invariant_factors" else ""
    with pytest.raises(ValueError, match=f"needs a field, and ZZ is not one{hint}$"):
        getattr(roth, name)([[1]], over=ZZ)


@pytest.mark.parametrize("count", [1, 2, 64, 65, 640, 641])
@pytest.mark.parametrize("bits", [31, 62])
def test_chinese_remainders(count, bits):
    primes = [field.order for field in itertools.islice(reductions.fields(bits), count)]
    modulus, rng = math.prod(primes), random.Random(count)
    largest_weights = -sum(modulus // p for p in primes) % modulus
    numbers = [
        0,
        -1,
        modulus // 2,
        -(modulus // 2),
        largest_weights - modulus * (2 * largest_weights > modulus),
    ]
    numbers += [rng.randrange(modulus) - modulus // 2 for _ in range(1030 if count < 3 else 5)]
    residues = [np.array([x % p for x in numbers]) for p in primes]
    assert list(map(int, from_residues(residues, primes))) == numbers
