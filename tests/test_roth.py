import dataclasses
import itertools
import math
import pickle

import numpy as np
import pytest
from support import DOMAINS, FIELDS, Oracle, all_matrices, label, same
from workloads import FAMILIES, planted, to_flint

import roth


def check_answer(o, A, D, C, check):
    assert check.verify()
    if check:
        X, Q = check.solution, check.transform
        assert check.certificate is None and same(o.sub(o.mul(A, X), o.mul(X, D)), C)
        M = o.diagonal(A, D)
        M[: len(A), len(A) :] = C
        assert same(o.mul(M, Q), o.mul(Q, o.diagonal(A, D)))
    else:
        Y = check.certificate
        assert check.solution is None and check.transform is None
        assert same(o.mul(Y, A), o.mul(D, Y)) and o.trace(o.mul(Y, C))


def test_every_2x2_problem_over_gf2():
    matrices, zero = all_matrices(2, 2), np.zeros((2, 2), int)
    for A, D in itertools.product(matrices, repeat=2):
        images = {((A @ X - X @ D) % 2).tobytes() for X in matrices}
        separate = roth.invariant_factors(np.block([[A, zero], [zero, D]]), over=2)
        for C in matrices:
            check = roth.roth_check(A, D, C, over=2)
            joined = roth.invariant_factors(np.block([[A, C], [zero, D]]), over=2)
            assert bool(check) == (C.tobytes() in images) == (joined == separate)
            assert check.verify()


@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_against_the_kronecker_system(over):
    o = Oracle(over)
    for m, n in [(0, 0), (0, 2), (2, 0), (1, 1), (3, 5), (6, 2), (4, 4), (5, 4)]:
        A, D, X = o.structured(m), o.structured(n), o.random(m, n)
        K = o.sub(o.kron(o.eye(n), A), o.kron(D.T, o.eye(m)))
        rank = o.rank(K)
        for C in (o.random(m, n), o.sub(o.mul(A, X), o.mul(X, D))):
            check = roth.roth_check(A, D, C, over=over)
            assert bool(check) == (o.rank(np.hstack([K, C.T.reshape(-1, 1)])) == rank)
            check_answer(o, A, D, C, check)
        op = roth.Sylvester(A, o.neg(D), over=over)
        assert same(op.matrix(), K) and same(op(X), C)
        assert op.nullity == m * n - rank and op.is_unique == (rank == m * n)
        space = op.solutions(C)
        assert X in space and space.sample(1) in space and space.verify()
        assert space.count == (over.order or math.inf) ** op.nullity
        basis = np.array([B.T.ravel() for B in space.basis], object).reshape(op.nullity, m * n)
        assert o.rank(basis) == space.dimension and not o.mul(K, basis.T).any()


@pytest.mark.parametrize("p", [2, 3, 251, 65521, 2**61 - 1])
@pytest.mark.parametrize("left", FAMILIES)
def test_pairs_of_families(p, left):
    rng = np.random.default_rng(8)
    for right in FAMILIES:
        A, D = planted(left, 70, p, rng)[0], planted(right, 131, p, rng)[0]
        X, C = rng.integers(0, p, (2, 70, 131))
        assert roth.roth_check(A, D, C, over=p).verify()
        C = (roth.matmul(A, X, over=p) - roth.matmul(X, D, over=p)) % p
        X = to_flint(roth.solve_sylvester(A, -D, C, over=p), p)
        assert to_flint(A, p) * X - X * to_flint(D, p) == to_flint(C, p)


@pytest.mark.parametrize("p", [2, 5])
def test_one_bad_entry_among_many_equal_blocks(p):
    """The certificate must point at the right lane."""
    o = Oracle(roth.GF(p))
    x = roth.Poly("x", over=p)
    A = o.diagonal(*map(o.companion, [x**3] * 4 + [x] * 3))
    D = o.diagonal(*map(o.companion, [x**2] * 5))
    answers = []
    for i, j in np.ndindex(len(A), len(D)):
        C = o.zeros(len(A), len(D))
        C[i, j] = 1
        answers.append(roth.roth_check(A, D, C, over=p))
    assert all(check.verify() for check in answers) and any(answers) and not all(answers)


@pytest.mark.parametrize("copies", [15, 16, 70])
def test_many_equal_binary_blocks_after_a_long_one(copies):
    """From 16 copies on each side, they are regrouped by transposing."""
    o, rng = Oracle(roth.GF(2)), np.random.default_rng(copies)
    f, g = (roth.Poly(text, over=2) for text in ("x^3 + 1", "x^2 + 1"))
    A = o.diagonal(*map(o.companion, [f * g] + [f] * copies)).astype(int)
    D = o.diagonal(*map(o.companion, [f * g] + [g] * (copies + 1))).astype(int)
    X = rng.integers(0, 2, (len(A), len(D)))
    Y = roth.solve_sylvester(A, D, C := (A @ X + X @ D) % 2, over=2)
    assert same((A @ Y + Y @ D) % 2, C)
    Y = roth.solve_stein(A, D, C := (X + A @ X @ D) % 2, over=2)
    assert same((Y + A @ Y @ D) % 2, C)
    check = roth.roth_check(A, D, X, over=2)
    assert not check and check.verify()


@pytest.mark.parametrize("over", DOMAINS, ids=label)
def test_removal_rule(over):
    o = Oracle(over)
    g = o.monic(2)
    f = g * o.monic(3)
    L, D = o.companion(f), o.with_factors([g, f])
    X, Y = o.random(5, 7), o.random(7, 5)
    C, B = o.sub(o.mul(L, X), o.mul(X, D)), o.sub(o.mul(D, Y), o.mul(Y, L))
    X, Y = roth.removal_rule(f, D, C), roth.removal_rule(f, D, B, lower=True)
    assert same(o.sub(o.mul(L, X), o.mul(X, D)), C) and not X[-1].any()
    assert same(o.sub(o.mul(D, Y), o.mul(Y, L)), B) and not Y[:, 0].any()
    with pytest.raises(roth.HypothesisError, match=r"f\(D\)"):
        roth.removal_rule(f + 1, D, C)
    corner = o.zeros(5, 5)
    corner[0, -1] = 1
    for lower in (False, True):
        with pytest.raises(roth.HypothesisError, match="corner"):
            roth.removal_rule(f, L, corner, lower=lower)


def test_inconsistent_error_carries_its_certificate():
    with pytest.raises(roth.InconsistentError) as caught:
        roth.solve_sylvester([[1, 1], [0, 1]], [[-1]], [[0], [1]], over=7)
    Y = pickle.loads(pickle.dumps(caught.value)).certificate
    assert Y[0, 0] == 0 and Y[0, 1] != 0


def test_verify_rejects_tampering():
    A = [[1, 1], [0, 1]]
    yes, no = (roth.roth_check(A, A, C, over=5) for C in ([[1, 0], [0, 4]], [[0, 0], [1, 0]]))
    assert yes and not no
    assert not dataclasses.replace(yes, solution=yes.solution + 1).verify()
    assert not dataclasses.replace(yes, solution=None, certificate=no.certificate).verify()
    assert not dataclasses.replace(no, certificate=no.certificate + 1).verify()
    assert not dataclasses.replace(no, certificate=0 * no.certificate).verify()
    assert not dataclasses.replace(no, certificate=None).verify()
    space = roth.Sylvester(A, np.negative(A), over=5).solutions([[1, 0], [0, 4]])
    assert not dataclasses.replace(space, particular=space.particular + 1).verify()
    assert not dataclasses.replace(space, _size=1).verify()
    assert all(pickle.loads(pickle.dumps(result)).verify() for result in (yes, no, space))


def test_a_basis_of_n_squared_matrices_is_lazy():
    zero = np.zeros((300, 300), int)
    basis = roth.Sylvester(zero, zero, over=2).solutions(zero).basis
    assert len(basis) == 90_000 and len(basis[10::2]) == 44_995
    assert basis[-1].any() and not same(basis[0], basis[-1])
    with pytest.raises(IndexError):
        basis[90_000]
