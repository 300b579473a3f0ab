import dataclasses
import math
from fractions import Fraction

import numpy as np
import pytest
from support import DOMAINS, FEW_FIELDS, FIELDS, Oracle, all_matrices, label, same
from workloads import FAMILIES, planted

import roth
from roth import Poly


def jordan_block(o, p, e):
    J = o.diagonal(*[o.companion(p)] * e)
    for j in range(e - 1):
        J[j * p.degree, (j + 2) * p.degree - 1] = 1
    return J


def irreducible(o, degree):
    while not (p := o.monic(degree)).is_irreducible():
        pass
    return p


@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_planted_blocks(over):
    o, x = Oracle(over), Poly("x", over)
    p = irreducible(o, 2)
    blocks = ((x, 2), (x, 1), (x + 1, 3), (x + 1, 1), (p, 2), (p, 1))
    J = o.diagonal(*(jordan_block(o, *block) for block in blocks))
    A, divisors = o.conjugate(J), tuple(q**e for q, e in blocks)
    assert roth.elementary_divisors(A, over=over) == divisors
    for form, F in [
        (roth.jordan_form(A, over=over), J),
        (roth.primary_form(A, over=over), o.diagonal(*map(o.companion, divisors))),
    ]:
        assert form.blocks == blocks and same(form.matrix, F) and form.verify()
        assert same(o.mul(A, form.transform), o.mul(form.transform, F))
        assert o.rank(form.transform) == len(A)
    S, N = roth.jordan_chevalley(A, over=over)
    assert same(o.add(S, N), A) and same(o.mul(S, N), o.mul(N, S))
    assert not o.power(N, 3).any() and not o.polyval(x * (x + 1) * p, S).any()
    assert roth.is_semisimple(S, over=over) and not roth.is_semisimple(A, over=over)
    assert roth.is_cyclic(o.companion(p**3), over=over) and not roth.is_cyclic(A, over=over)
    X = roth.drazin_inverse(A, over=over)
    assert same(o.mul(A, X), o.mul(X, A)) and same(o.mul(X, A, X), X)
    assert same(o.mul(A, A, A, X), o.mul(A, A))
    assert same(roth.group_inverse(S, over=over), roth.drazin_inverse(S, over=over))
    with pytest.raises(roth.SingularError):
        roth.group_inverse(A, over=over)
    assert roth.centralizer(A, over=over).dimension == 5 + 6 + 2 * 5
    Y = roth.intertwiners(A, J, over=over).sample(0)
    assert same(o.mul(A, Y), o.mul(Y, J)) and Y.any()


@pytest.mark.parametrize("p", [2, 3, 251])
@pytest.mark.parametrize("family", FAMILIES)
def test_families(p, family):
    for n in (0, 1, 150):
        A, _ = planted(family, n, p, np.random.default_rng(1))
        assert roth.jordan_form(A, over=p).verify() and roth.primary_form(A, over=p).verify()
        S, N = roth.jordan_chevalley(A, over=p)
        assert roth.is_semisimple(S, over=p) and not roth.matrix_power(N, n, over=p).any()


@pytest.mark.parametrize("over", [2, 7, "QQ"])
def test_verify_rejects_reducible_or_unsorted_blocks(over):
    x = Poly("x", over)
    form = roth.primary_form(roth.companion(x * x + x), over=over)
    reducible = dataclasses.replace(form, blocks=((x * x + x, 1),), transform=np.eye(2, dtype=int))
    swapped = dataclasses.replace(form, blocks=form.blocks[::-1], transform=form.transform[:, ::-1])
    assert form.verify() and not reducible.verify() and not swapped.verify()


@pytest.mark.parametrize("over", DOMAINS, ids=label)
def test_polyval(over):
    o = Oracle(over)
    A = o.structured(4)
    for degree in (0, 1, 2, 3, 8, 15, 70):
        f = o.monic(degree)
        assert same(roth.polyval(f, A), o.polyval(f, A))
    assert not roth.polyval([], A, over=over).any()


@pytest.mark.parametrize("q", [2, 3, 251, 256, 9, 65521, 2**64 + 13])
def test_huge_powers_against_squaring(q):
    o = Oracle(roth.GF(q))
    for A in (o.structured(9), o.random(70, 70) if q < 2**64 else o.random(5, 5), o.zeros(0, 0)):
        expected = A
        for _ in range(70):
            expected = roth.matmul(expected, expected, over=q)
        assert same(roth.matrix_power(A, 2**70 + 1, over=q), roth.matmul(expected, A, over=q))


@pytest.mark.parametrize(("q", "n"), [(2, 3), (3, 2), (4, 2)])
def test_orders_by_exhaustion(q, n):
    o = Oracle(roth.GF(q))
    for A in all_matrices(q, n):
        if o.rank(A) < n:
            with pytest.raises(roth.SingularError):
                roth.multiplicative_order(A, over=q)
            continue
        power, order = A, 1
        while not same(power, o.eye(n)):
            power, order = o.mul(power, A), order + 1
        assert roth.multiplicative_order(A, over=q) == order


@pytest.mark.parametrize("over", [2, 251, 2**61 - 1, "ZZ"])
def test_a_small_order_needs_no_hard_factors(over):
    lengths = (131, 4, 6) if over != 2 else (421, 4, 6)
    P = Oracle(roth.ZZ).diagonal(*(np.roll(np.eye(n, dtype=int), 1, 0) for n in lengths))
    assert roth.multiplicative_order(P, over=over) == math.lcm(*lengths)


def test_infinite_orders():
    for A in ([[1, 1], [0, 1]], [[2]], [[0, -1], [1, Fraction(1, 2)]], [[0, 1], [1, 1]]):
        assert roth.multiplicative_order(A, over=roth.QQ) == math.inf


def test_factors_out_of_reach_can_be_passed():
    small, large = 2**89 - 1, 2**107 - 1
    p = next(p for k in range(2, 9999, 2) if pow(2, (p := k * small * large + 1) - 1, p) == 1)
    A = [[pow(3, (p - 1) // large, p)]]
    with pytest.raises(roth.LimitError, match=f"factors=.*{small * large}"):
        roth.multiplicative_order(A, timeout=0.3, over=p)
    assert roth.multiplicative_order(A, factors=[small], over=p) == large
    with pytest.raises(ValueError, match="not prime"):
        roth.multiplicative_order(A, factors=[small * large], over=p)


@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_invariant_complement(over):
    o, x = Oracle(over), Poly("x", over)
    A = o.with_factors([x**3, x**2, x])
    Q = roth.cyclic_decomposition(A, over=over).transform
    for W in (Q[:, 3:5], Q[:, [0, 1, 2, 5, 5]], Q[:, :0], Q):
        V = roth.invariant_complement(A, W, over=over)
        assert V.shape[1] == 6 - o.rank(W) and o.rank(np.hstack([W, V])) == 6
        assert o.rank(np.hstack([V, o.mul(A, V)])) == V.shape[1]
    assert roth.invariant_complement(A, Q[:, 1:3], over=over) is None
    with pytest.raises(roth.HypothesisError):
        roth.invariant_complement(A, Q[:, 0], over=over)


@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_roth_equivalence(over):
    o, answers = Oracle(over), set()
    for m, k, r, n in [(3, 2, 2, 4), (2, 3, 1, 2), (3, 0, 1, 2), (0, 1, 1, 2), (4, 2, 3, 4)] * 2:
        A, B = o.random(m, k), o.random(r, n)
        for C in (o.random(m, n), o.sub(o.mul(A, o.random(k, n)), o.mul(o.random(m, r), B))):
            answer = roth.roth_equivalence(A, B, C, over=over)
            M = np.block([[A, C], [o.zeros(r, k), B]])
            assert bool(answer) == (o.rank(M) == o.rank(A) + o.rank(B)) and answer.verify()
            if answer:
                P, Q = answer.transforms
                assert same(o.mul(P, M, Q), np.block([[A, 0 * C], [o.zeros(r, k), B]]))
            else:
                assert not dataclasses.replace(answer, certificate=0 * answer.certificate).verify()
            answers.add(bool(answer))
    assert answers == {True, False}
