"""The identities of Hartwig's "Roth's Removal Rule Revisited"."""

import numpy as np
import pytest
from support import FEW_FIELDS, Oracle, label, same

import roth

RINGS = [roth.ZZ, roth.Zmod(12)]
over_fields = pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
over_rings = pytest.mark.parametrize("over", FEW_FIELDS + RINGS, ids=label)


def image(o, A, X, D):
    return o.sub(o.mul(A, X), o.mul(X, D))


def squarefree(o, degree):
    while (f := o.monic(degree)).gcd(f.derivative()).degree:
        pass
    return f


@over_rings
def test_corner_and_lemma_4(over):
    o = Oracle(over)
    g = o.monic(2)
    f = g * o.monic(2)
    A, D, C = o.with_factors([f]), o.with_factors([g, g]), o.random(4, 4)
    terms = [
        o.mul(o.polyval(h, A), C, o.power(D, k)) for k, h in enumerate(roth.adjoint_polynomials(f))
    ]
    assert same(roth.corner(f, A, C, D), o.add(*terms))
    assert not roth.corner(f, A, image(o, A, C, D), D).any()


@over_fields
def test_lemma_1(over):
    o = Oracle(over)
    for _ in range(5):
        A, D = o.structured(3), o.structured(3)
        M = np.block([[A, o.random(3, 3)], [0 * A, D]])
        f, g, h = (roth.minpoly(X, over=over) for X in (A, D, M))
        assert not h % f and not h % g and not f * g % h
        assert roth.minpoly(o.diagonal(A, D), over=over) == f * g // f.gcd(g)
        blocks = [A, D, o.structured(3)]  # (2.1c), where the whole is similar to its diagonal
        U = np.kron(np.triu(np.ones((3, 3), int), 1), np.ones((3, 3), int)) * o.random(9, 9)
        M = o.mul(o.inv(U + o.eye(9)), o.diagonal(*blocks), U + o.eye(9))
        for k in (0, 1):
            f, g = (roth.minpoly(X, over=over) for X in blocks[k : k + 2])
            section = M[3 * k : 3 * k + 6, 3 * k : 3 * k + 6]
            assert roth.minpoly(section, over=over) == f * g // f.gcd(g)


@over_fields
def test_the_map_of_section_3(over):
    """(3.2) to (3.6)."""
    o = Oracle(over)
    f, p = squarefree(o, 3), o.monic(2)
    A, D, L, S = o.with_factors([f, f]), o.with_factors([f]), o.companion(f), roth.symmetrizer(f)
    C, Y, e = image(o, A, o.random(6, 3), D), o.random(3, 3), o.eye(3)

    def tau(Y, C):
        left, right = [o.power(A, i) for i in range(3)], [o.power(D, j) for j in range(3)]
        return o.mul(np.hstack(left), o.kron(Y, C), np.vstack(right))

    B, first = o.random(6, 3), o.mul(e[:, :1], e[:1])
    assert same(image(o, A, tau(Y, B), D), tau(image(o, L, Y, L.T), B)) and same(tau(first, B), B)
    assert not roth.roth_check(L, L.T, first, over=over)
    corner = o.polyval(f, np.block([[A, B], [o.zeros(3, 6), D]]))[:6, 6:]
    assert same(tau(o.mul(o.polyval(p, L), S), B), o.mul(o.polyval(p, A), corner))
    powers = np.array([o.power(L, k).ravel() for k in range(3)]).T
    K = np.hstack([o.sub(o.kron(L, e), o.kron(e, L.T)), powers])
    Z = roth.solve(K, o.mul(e[:, :1], e[2:]).ravel(), over=over)[:9].reshape(3, 3)
    assert same(image(o, A, tau(o.mul(Z, S), C), D), C)


@over_rings
def test_theorem_1_and_corollary_2(over):
    o = Oracle(over)
    g = o.monic(2)
    f = g * o.monic(2)
    L, D = o.companion(f), o.with_factors([g])
    J = np.eye(4, k=-1, dtype=object)
    B = image(o, D, o.random(2, 4), L)
    formula = o.neg(o.add(*(o.mul(o.power(D, i), B, o.power(J.T, i + 1)) for i in range(4))))
    assert same(roth.roth_check(D, L, B, method="right_companion", over=over).solution, formula)
    C, S = image(o, L, o.random(4, 2), D), roth.symmetrizer(f)
    P = o.mul(S, J, roth.inv(S, over=over))
    formula = o.add(*(o.mul(o.power(P, i + 1), C, o.power(D, i)) for i in range(4)))
    assert same(roth.roth_check(L, D, C, method="companion", over=over).solution, formula)


@over_rings
def test_inner_inverse(over):
    o = Oracle(over)
    g = o.monic(2)
    f = g * o.monic(1)
    D = o.with_factors([g])
    G = o.sub(o.kron(o.eye(3), D), o.kron(o.companion(f).T, o.eye(2)))
    assert same(o.mul(G, roth.companion_inner_inverse(f, D), G), G)
    with pytest.raises(roth.HypothesisError):
        roth.companion_inner_inverse(f + 1, D)


@over_fields
def test_corollary_3(over):
    o, x = Oracle(over), roth.Poly("x", over)
    A, D = o.companion((x + 1) ** 3), o.companion((x + 1) ** 2)
    for C in [o.random(3, 2) for _ in range(6)] + [image(o, A, o.random(3, 2), D)]:
        M = np.block([[A, C], [o.zeros(2, 3), D]])
        assert bool(roth.roth_check(A, D, C, over=over)) == (roth.minpoly(M, over=over).degree == 3)


@over_rings
@pytest.mark.parametrize(("k", "l"), [(1, 1), (2, 3), (3, 1)])
def test_hypercompanion_case(over, k, l):  # noqa: E741
    o = Oracle(over)
    p = o.monic(2)
    A, D = roth.hypercompanion(p, k), roth.hypercompanion(p, l)
    C = image(o, A, o.random(2 * k, 2 * l), D)
    assert same(
        image(o, A, roth.roth_check(A, D, C, method="hypercompanion", over=over).solution, D), C
    )
    assert roth.charpoly(A, over=over) == p**k
    f = p ** max(k, l)
    for B in (C, o.random(2 * k, 2 * l)):  # (4.12)
        terms = [
            o.mul(o.polyval(h, A), B, o.power(D, j))
            for j, h in enumerate(roth.adjoint_polynomials(f))
        ]
        found = roth.roth_check(A, D, B, method="hypercompanion", over=over)
        assert found.verify() and bool(found) == (not o.add(*terms).any())


def test_4_13_and_its_choice_of_z():
    o, x = Oracle(roth.GF(7)), roth.Poly("x", 7)
    p = x**2 + 1
    A, D, L = roth.hypercompanion(p, 1), roth.hypercompanion(p, 2), o.companion(p**2)
    C, solutions = image(o, A, o.random(2, 4), D), []
    for z in (x**0, x**3 + 2):
        Q = np.hstack([o.polyval(z * x**i * p**j, L)[:, :1] for j in range(2) for i in range(2)])
        step = o.mul(o.inv(Q), np.eye(4, k=1, dtype=object), Q)
        X = o.neg(o.add(*(o.mul(o.power(A, i), C, o.power(step, i + 1)) for i in range(4))))
        assert same(image(o, A, X, D), C)
        solutions.append(X)
    assert same(roth.roth_check(A, D, C, method="hypercompanion", over=7).solution, solutions[0])
    assert not same(*solutions)


@over_fields
def test_semisimple_formula(over):
    o = Oracle(over)
    f = squarefree(o, 4)
    A, D = o.with_factors([f]), o.with_factors([f])
    C = image(o, A, o.random(4, 4), D)
    terms = [
        o.mul(o.power(A, i - 1), C, o.polyval(h, D))
        for i, h in enumerate(roth.adjoint_polynomials(f))
        for _ in range(i)
    ]
    X = roth.roth_check(A, D, C, method="semisimple", over=over).solution
    assert same(o.mul(o.polyval(f.derivative(), A), X), o.add(*terms)) and same(
        image(o, A, X, D), C
    )


@over_fields
def test_commutator_splitting(over):
    o = Oracle(over)
    f, X = squarefree(o, 5), o.random(5, 5)
    (Z, p), L = roth.commutator_splitting(f, X), o.companion(f)
    assert same(o.sub(image(o, L, Z, L), o.polyval(p, L)), X)
    with pytest.raises(roth.HypothesisError):
        roth.commutator_splitting([0, 0, 1], X[:2, :2], over=over)


@over_rings
def test_coprime_case(over):
    o = Oracle(over)
    f = o.monic(3)
    A, D, C = o.with_factors([f]), o.with_factors([f + 1]), o.random(3, 3)
    Y = roth.solve_sylvester(
        o.companion(f), o.neg(o.companion(f + 1).T), np.diag([1, 0, 0]), over=over
    )
    terms = [o.scale(y, o.mul(o.power(A, i), C, o.power(D, j))) for (i, j), y in np.ndenumerate(Y)]
    X = roth.roth_check(A, D, C, method="coprime", over=over).solution
    assert same(image(o, A, X, D), C) and same(X, o.add(*terms))


@pytest.mark.parametrize(
    "method", ["companion", "right_companion", "hypercompanion", "semisimple", "coprime"]
)
def test_closed_forms_check_their_hypotheses(method):
    for A in ([[0, 0], [1, 0]], [[1, 2], [0, 1]])[method == "hypercompanion" :]:  # the first is one
        with pytest.raises(roth.HypothesisError):
            roth.roth_check(A, A, [[0, 1], [1, 0]], method=method, over=5)
    with pytest.raises(ValueError, match="method is"):
        roth.roth_check([[1]], [[1]], [[1]], method=method.upper(), over=5)
