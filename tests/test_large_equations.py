"""The routes past the Kronecker system, against that system."""

from fractions import Fraction

import flint
import numpy as np
import pytest
from support import Oracle, same
from test_integer_forms import PRIME_30, fmpz, planted, unimodular

import roth
from roth import QQ, ZZ
from roth._equations import general, over_rings, rational
from roth._equations.integral import IntegerSolver
from roth._equations.kronecker import KroneckerSolver
from roth._equations.two_terms import TwoTermSolver


def conjugated(rng, M):
    U = unimodular(rng, len(M))
    return U @ M @ np.array(fmpz(U).inv().numer_denom()[0].tolist()).astype(object) // 1


def singular_pairs(rng, stein):
    """A and B, for which A X + X B or X - A X B has a kernel."""
    for _ in range(5):
        common = unimodular(rng, 2) if stein else rng.integers(-3, 4, (2, 2))
        other = roth.inv(common, over=ZZ) if stein else -common
        sides = []
        for block, copies in zip((common, other), rng.integers(1, 3, 2), strict=True):
            M = np.triu(rng.integers(-2, 3, (5, 5))).astype(object)
            M[: 2 * copies, : 2 * copies] = np.kron(np.eye(copies, dtype=int), block)
            sides.append(np.vectorize(int, [object])(conjugated(rng, M)))
        yield sides


def outcome(op, C):
    try:
        return op.solutions(C)
    except roth.InconsistentError as error:
        found = roth.NoSolution(op._context, op, op._context.matrix(C, "C"), error.certificate)
        assert found.verify()
        return None


@pytest.mark.parametrize("kind", [roth.Sylvester, roth.Stein])
def test_over_the_integers(kind, monkeypatch):
    monkeypatch.setattr(over_rings, "FEW_UNKNOWNS", 0)
    monkeypatch.setattr(over_rings, "LARGE_KERNEL_SHARE", 0)
    rng, answers = np.random.default_rng(1), set()
    for A, B in [*singular_pairs(rng, kind is roth.Stein), rng.integers(-3, 4, (2, 3, 3))]:
        op = kind(A, B, over=ZZ)
        oracle, X = KroneckerSolver(op._map), rng.integers(-9, 10, op.shape)
        image = op(X)
        sides = [
            image,
            X,
            *(op(M) // np.gcd.reduce(op(M).ravel()) for M in rng.integers(0, 2, (3, *op.shape))),
        ]
        for C in sides:
            space = outcome(op, C)
            assert type(op._solver._general) is IntegerSolver
            expected = oracle.solve(op._context.matrix(C, "C"))
            assert (space is None) == hasattr(expected, "Y")
            answers.add(space is None)
        space = op.solutions(image)
        assert space.verify() and abs(space.particular).max() < 1000
        if space.dimension:
            basis = np.array([K.T.ravel() for K in space.basis])
            assert fmpz(basis).hnf() == fmpz(oracle.system.null_generators.entries().T).hnf()
    assert answers == {True, False}


@pytest.mark.parametrize("factor", [7, 2**70, PRIME_30, 2**31 - 1])
@pytest.mark.parametrize("is_singular", [False, True])
def test_an_answer_that_fails_at_one_prime(factor, is_singular):
    A, D, X = np.random.default_rng(0).integers(-3, 4, (3, 9, 9)).astype(object)
    D = A.T if is_singular else D
    C = A @ X - X @ D
    part = factor // 2 if factor % 2 == 0 else 1
    yes, no = (roth.roth_check(factor * A, factor * D, c * C, over=ZZ) for c in (factor, part))
    assert yes and yes.verify() and abs(yes.solution).max() < 100
    assert not no and no.verify()
    assert roth.roth_check(factor * A, factor * D, part * C, over=QQ).verify()


@pytest.mark.parametrize("n", [3, 9])
def test_a_basis_with_a_gap_fails_its_check(n):
    A = np.random.default_rng(0).integers(-3, 4, (n, n))
    space = roth.Sylvester(A, -A, over=ZZ).solutions(0 * A)
    assert space.verify()
    solver = space._operator._solver._general
    if n > 8:
        solver._lattice = solver._lattice._replace(basis=2 * solver._lattice.basis)
    else:
        solver.system.null_generators = solver.system.null_generators.scaled(2)
    assert not space.verify()


def test_a_singular_equation_past_the_kronecker_limit():
    A, X = np.random.default_rng(0).integers(-1, 2, (2, 26, 26))
    A[2:, :2] = A[:2, 2:] = 0
    D = np.triu(X) + 9 * np.eye(26, dtype=int)
    D[:2, :2] = A[:2, :2]
    found = roth.roth_check(A, D, A @ X - X @ D, over=ZZ)
    assert found.verify() and abs(found.solution).max() < 100


@pytest.mark.parametrize("kind", [roth.Sylvester, roth.Stein])
def test_modular_images_give_what_exact_arithmetic_gives(kind, monkeypatch):
    rng, oracle = np.random.default_rng(2), Oracle(QQ)
    unlucky = Fraction(2**31 - 1, 2**31 - 19)  # the first two primes
    pairs = [*singular_pairs(rng, kind is roth.Stein), (oracle.random(4, 4), oracle.random(3, 3))]
    for A, B in [*pairs[3:], (pairs[0][0] * unlucky, pairs[0][1] * unlucky)]:
        op = kind(A, B, over=QQ)
        for C in (op(oracle.random(*op.shape)), oracle.random(*op.shape) * unlucky):
            found = []
            for least in (0, 10**6):
                monkeypatch.setattr(rational, "LEAST_UNKNOWNS", least)
                found.append(outcome(op, C))
            assert found[0] == found[1] and (found[0] is None or found[0].verify())


@pytest.mark.parametrize("over", [ZZ, roth.Zmod(12), roth.Zmod(2**70)])
def test_equivalence_over_rings(over):
    rng, answers = np.random.default_rng(3), set()
    for _ in range(25):
        m, k, l, n = rng.integers(1, 4, 4)  # noqa: E741
        A, B = (
            planted(rng, rng.choice([0, 1, 2, 4, 6], min(shape)), *shape)
            for shape in ((m, k), (l, n))
        )
        C = rng.integers(-2, 3, (m, n)) * rng.choice([1, 2])
        found = roth.roth_equivalence(A, B, C, over=over)
        K = np.hstack([np.kron(np.eye(n, dtype=int), A), -np.kron(B.T, np.eye(m, dtype=int))])
        K = np.hstack([K, over.characteristic * np.eye(m * n, dtype=object)])
        joined = np.hstack([K, C.T.reshape(-1, 1)])
        lattices = [fmpz(M.T).hnf().tolist()[: m * n] for M in (K, joined)]
        assert found.verify() and bool(found) == (lattices[0] == lattices[1])
        answers.add(bool(found))
    assert answers == {True, False}


@pytest.mark.parametrize("over", [roth.GF(2), roth.GF(3), roth.GF(4), QQ])
def test_two_terms(over, monkeypatch):
    monkeypatch.setattr(general, "FEW_UNKNOWNS", 0)
    oracle, kinds = Oracle(over), set()
    first, second = np.diag([1, 1, 0, 0]), np.diag([0, 1, 1, 1])  # no combination is invertible
    first[2, 3] = 1
    for trial in range(14):
        shape = oracle.rng.integers(1, 4, 2)
        P, T = (
            unimodular(oracle.rng, 4) % 2 if over.order in (2, 4) else unimodular(oracle.rng, 4)
            for _ in "PT"
        )
        A, C = (roth.matmul(roth.matmul(P, M, over=over), T, over=over) for M in (first, second))
        A, C = (A, C) if trial % 2 else (oracle.random(3, 3), oracle.random(3, 3))
        terms = [(A, oracle.random(*shape)), (C, oracle.random(*shape)), (A, oracle.random(*shape))]
        terms = [(R.T, L.T) for L, R in terms] if trial % 3 == 0 else terms[: 1 + trial % 4]
        op = roth.MatrixEquation(terms, over=over)
        expected = KroneckerSolver(op._map)
        kinds.add(type(op._solver))
        for E in (op(oracle.random(*op.shape)), oracle.random(*op._target)):
            space = outcome(op, E)
            assert (space is None) == hasattr(expected.solve(op._context.matrix(E, "E")), "Y")
            if space is not None:
                assert space.verify() and space.dimension == expected.size
                rows = [K.ravel() for K in space.basis]
                assert space.sample(0) in space and (
                    not rows or oracle.rank(np.array(rows)) == len(rows)
                )
    assert TwoTermSolver in kinds


def test_two_terms_past_the_kronecker_limit():
    eye = np.eye(33, dtype=int)
    assert same(roth.MatrixEquation([(eye, eye)] * 2, over=QQ).solve(2 * eye), eye)
    A, B, C, D, X = np.random.default_rng(0).integers(0, 2, (5, 110, 110))
    op = roth.MatrixEquation([(A, B), (C, D)], over=2)
    assert op.solutions(op(X)).verify() and flint.nmod_mat(A.tolist(), 2).rank() < 110
