"""The identities of Hartwig's "All You Should Know About Your Companion"."""

import itertools
import math
import pickle

import galois
import numpy as np
import pytest
from support import DOMAINS, FEW_FIELDS, Oracle, all_matrices, label, same

import roth
from roth import Poly

over_fields = pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
over_rings = pytest.mark.parametrize("over", [*FEW_FIELDS, roth.ZZ, roth.Zmod(12)], ids=label)


def padded(f, n):
    return np.array([f.coeffs + (0,) * (n - len(f.coeffs))], object).T


@over_rings
def test_kinds_and_symmetrizer(over):
    o = Oracle(over)
    for n in (0, 1, 5):
        f = o.monic(n)
        L, S = o.companion(f), roth.symmetrizer(f)
        for kind, expected in enumerate([L.T, L, L.T[::-1, ::-1], L[::-1, ::-1]], 1):
            assert same(roth.companion(f, kind), expected)
        assert same(o.mul(L, S), o.mul(S, L.T)) and S.shape == (n, n)
    assert same(np.hstack([padded(h, 5) for h in roth.adjoint_polynomials(f)]), S)
    assert same(o.mul(S, roth.krylov(L.T, o.eye(5)[-1], over=over)), o.eye(5))
    with pytest.raises(ValueError, match="not monic"):
        roth.companion([], over=over)
    with pytest.raises(ValueError, match="kind"):
        roth.companion(f, 5)


@over_rings
def test_basic_identities(over):
    """Propositions 4.1 and 4.3, as mended, and Lemma 4.2."""
    o = Oracle(over)
    f, g = o.monic(5), o.monic(3)
    L, e = roth.companion(f), o.eye(5)
    assert same(roth.krylov(L, e[0], 6, over=over), np.hstack([e, o.neg(padded(f, 6)[:5])]))
    assert same(roth.companion(f + g), o.sub(L, o.mul(padded(g, 5), e[-1:])))
    assert same(g(L), roth.krylov(L, padded(g, 5), over=over))
    assert same(o.mul(roth.shift_matrix(f, 4), padded(g, 4)), padded(f * g, 9))
    assert roth.shift_matrix(f, 0).shape == (5, 0)
    N, h = np.eye(5, k=4, dtype=object), o.monic(4)
    assert same(roth.companion(f - 1), M := o.add(L, N)) and same(o.polyval(f, M), e)
    assert all(same(o.mul(N, o.power(L, k), N), N * (k == 4)) for k in range(5))
    assert same(o.mul(o.polyval(h, M), N), o.mul(o.polyval(h, L), N))
    assert same(o.mul(o.polyval(f, M), N), N) and same(o.mul(N, o.polyval(f, M)), N)
    for k in range(5):
        moved = o.add(L, o.mul(e[:, k : k + 1], e[-1:]))
        assert same(roth.companion(f - Poly("x", over) ** k), moved)
        assert same(o.polyval(f, moved), o.power(moved, k))
        terms = (o.mul(o.power(L, k - i), N, o.power(L, i)) for i in range(k + 1))
        assert same(o.sub(o.power(M, k + 1), o.power(L, k + 1)), o.add(*terms))


@over_fields
def test_lemma_4_2(over):
    o = Oracle(over)
    divisor, g, h = o.monic(2), o.monic(5), o.monic(3)
    f = divisor * o.monic(3)
    L, e, gamma, adjoints = o.companion(f), o.eye(5), padded(g - f, 5), roth.adjoint_polynomials(f)
    value = o.polyval(g, L)
    assert same(value, np.hstack([o.mul(o.power(L, k), gamma) for k in range(5)]))
    assert o.rank(o.polyval(h, L)) >= 2 and o.rank(o.polyval(divisor, L)) == 3
    columns = [o.mul(o.polyval(adjoints[k], L), gamma) for k in range(5)]
    assert same(o.mul(value, roth.symmetrizer(f)), np.hstack(columns))
    assert same(o.mul(value, padded(h, 5)), o.mul(o.polyval(h, L), gamma))
    columns = [o.mul(o.polyval(adjoints[k], L.T), value.T, e[:, -1:]) for k in range(5)]
    assert same(value.T, np.hstack(columns))


@over_fields
def test_proposition_2_1(over):
    o = Oracle(over)
    B = o.structured(5)
    f = roth.minpoly(B, over=over)
    powers = np.array([o.power(B, k).ravel() for k in range(f.degree + 1)]).T
    assert o.rank(powers) == f.degree  # so that X is unique
    assert same(roth.solve(powers[:, :-1], powers[:, 1:], over=over), o.companion(f))


@over_fields
def test_the_schur_complement_of_section_6(over):
    o = Oracle(over)
    f, g = o.monic(4), o.monic(4)
    F, G = roth.shift_matrix(f, 4), roth.shift_matrix(g, 4)
    assert same(o.polyval(g, o.companion(f)), o.sub(G[:4], o.mul(F[:4], o.inv(F[4:]), G[4:])))


def test_lemma_8_1():
    """A summand may be cancelled, for all binary 2 x 2 matrices."""
    o, seen = Oracle(roth.GF(2)), {}
    for (i, A), B in itertools.product(enumerate(all_matrices(2, 2)), all_matrices(2, 2)):
        key = i, roth.invariant_factors(o.diagonal(A, B), over=2)
        assert seen.setdefault(key, roth.minpoly(B, over=2)) == roth.minpoly(B, over=2)
    assert len(seen) == 16 * 6


@pytest.mark.parametrize("over", [roth.GF(3), roth.GF(7), roth.QQ], ids=label)
def test_det_w_and_the_blocks_of_wt_g_w(over):
    o, x, nodes = Oracle(over), Poly("x", over), {0: 3, 2: 2, 1: 1}
    W = roth.vandermonde(list(nodes), list(nodes.values()), over=over)
    f = math.prod((x - a) ** m for a, m in nodes.items())
    pairs = itertools.combinations(nodes.items(), 2)
    assert o.det(W) == o.scalar(
        o.element(math.prod((b - a) ** (m * k) for (a, m), (b, k) in pairs))
    )
    blocks = [
        padded(f(x + a), 7)[1 + np.add.outer(range(m), range(m)), 0] for a, m in nodes.items()
    ]
    assert same(o.mul(W.T, roth.symmetrizer(f), W), o.diagonal(*blocks))


@over_fields
def test_comrade_matrices(over):
    """Multiplication by x modulo f, in a basis of polynomials with a recurrence of three terms."""
    o, x = Oracle(over), Poly("x", over)
    (b, c, a), basis = o.random(3, 5), [0 * x, x**0]
    for k in range(5):
        basis.append((x - b[k]) * basis[-1] - c[k] * basis[-2])
    f = sum((weight * p for weight, p in zip(a, basis[1:6], strict=True)), basis[6])
    comrade = o.add(np.diag(b), np.diag(c[1:], 1), np.eye(5, k=-1, dtype=object))
    comrade[:, -1] = o.sub(comrade[:, -1], a)
    P = np.hstack([padded(p, 5) for p in basis[1:6]])
    assert same(o.mul(o.companion(f), P), o.mul(P, comrade))
    assert roth.invariant_factors(comrade, over=over) == (f,)


@over_rings
def test_smith_form(over):
    o, x = Oracle(over), Poly("x", over)
    for n in (1, 4):
        f = o.monic(n)
        K, S, R = roth.companion_smith_form(f)
        L = o.companion(f)
        pencil = np.array([[x * int(i == j) - L[i, j] for j in range(n)] for i in range(n)])
        assert same(K @ pencil @ R, S) and S.diagonal().tolist() == [f] + [x**0] * (n - 1)
        for M, c in itertools.product((K, R), o.random(3)):
            assert o.det([[h(c) for h in line] for line in M]) == 1


@over_rings
def test_adjugate_and_adjoint_chains(over):
    o = Oracle(over)
    A, c = o.random(4, 4), o.random(1)[0]
    adjugate = o.zeros(4, 4)
    for coefficient in roth.adjugate_polynomial(A, over=over)[::-1]:
        adjugate = o.add(o.scale(c, adjugate), coefficient)
    pencil = o.sub(o.scale(c, o.eye(4)), A)
    assert same(o.mul(pencil, adjugate), o.scale(o.det(pencil), o.eye(4)))
    F = o.random(4, 2, 4)
    chain = roth.adjoint_chain(F, A, over=over)
    for k in range(3):
        assert same(chain[k], o.add(*(o.mul(G, o.power(A, i)) for i, G in enumerate(F[k + 1 :]))))
    mirrored = roth.adjoint_chain(F.transpose(0, 2, 1), A.T, left=True, over=over)
    assert same(mirrored.transpose(0, 2, 1), chain)
    # (7.13), which is the removal rule in blocks
    X = np.vstack([*chain[1:], o.zeros(2, 4)])
    shift = o.kron(o.companion(o.monic(3)), o.eye(2))
    right = o.sub(np.vstack(F[1:]), np.vstack([chain[0], o.zeros(4, 4)]))
    assert same(o.sub(o.mul(shift, X), o.mul(X, A)), right)


@over_fields
def test_bezoutian_and_resultant(over):
    o = Oracle(over)
    h = o.monic(1)
    for f, g in [(o.monic(4), o.monic(4)), (o.monic(3) * h, o.monic(1) * h)]:
        B, common = roth.bezoutian(f, g), f.gcd(g).degree
        assert same(B, o.mul(o.polyval(g, o.companion(f)), roth.symmetrizer(f)))
        assert same(B, B.T) and same(roth.bezoutian(g, f), o.neg(B)) and o.rank(B) == 4 - common
        M = roth.resultant_matrix(f, g)
        assert o.rank(M) == 4 + g.degree - common
        assert roth.det(M, over=over) == o.det(o.polyval(g, o.companion(f)))
    assert roth.det(roth.resultant_matrix("x - 2", "x - 5", over="ZZ"), over="ZZ") == 3


@over_fields
def test_confluent_vandermonde(over):
    o, x = Oracle(over), Poly("x", over)
    nodes, counts = [1, 0], [4, 2]
    W, f = roth.vandermonde(nodes, counts, over=over), (x - 1) ** 4 * x**2
    J = o.diagonal(
        *(a * o.eye(m) + np.eye(m, k=1, dtype=object) for a, m in zip(nodes, counts, strict=True))
    )
    assert same(o.mul(o.companion(f).T, W), o.mul(W, J)) and o.rank(W) == 6
    p = over.characteristic or 1000
    assert W[:, 2].tolist() == [math.comb(i, 2) % p for i in range(6)]
    g = o.monic(5)
    derivatives = [padded(g(x + a), 6)[:m, 0] for a, m in zip(nodes, counts, strict=True)]
    assert roth.hermite_interpolate(nodes, derivatives, over=over) == g


@pytest.mark.parametrize("over", [roth.GF(7), roth.GF(8), roth.QQ], ids=label)
def test_vandermonde_inverse(over):
    o, x = Oracle(over), Poly("x", over)
    V, f = roth.vandermonde([1, 2, 5], over=over), (x - 1) * (x - 2) * (x - 5)
    D = np.diag(np.array([f.derivative()(a) for a in (1, 2, 5)], object))
    assert same(o.mul(V.T, roth.symmetrizer(f), V), D)
    g = o.monic(2)
    values = np.diag(np.array([g(a) for a in (1, 2, 5)], object))
    assert same(o.mul(V.T, roth.bezoutian(f, g), V), o.mul(D, values))
    assert roth.hermite_interpolate([1, 2, 5], [1, 2, 5], over=over) == x
    with pytest.raises(ValueError, match="repeated"):
        roth.hermite_interpolate([1, 1], [1, 2], over=over)


@pytest.mark.parametrize(
    ("q", "modulus", "n"),
    [(13, None, 12), (41, None, 8), (256, 0x11B, 15), (81, None, 5), (2, None, 1)],
)
def test_fourier_transform_and_circulants(q, modulus, n):
    o = Oracle(roth.GF(q, modulus))
    GF = galois.GF(q, irreducible_poly=modulus, compile="python-calculate")
    v, root = o.random(n), GF.primitive_root_of_unity(n)
    V = roth.vandermonde([int(root**i) for i in range(n)], over=o.domain)
    spectrum = roth.dft(v, over=o.domain)
    assert same(spectrum, o.mul(V, v[:, None])[:, 0]) and same(roth.dft(GF(v.tolist())), spectrum)
    assert same(roth.idft(spectrum, int(root), over=o.domain), v)
    C = roth.circulant(v, over=o.domain)
    assert same(C, o.polyval(v, np.roll(o.eye(n), 1, 0)))
    assert same(o.mul(V, C), o.mul(np.diag(spectrum), V))


def test_fourier_transform_elsewhere():
    assert roth.idft(roth.dft([3, 4], over="QQ"), over="QQ").tolist() == [3, 4]
    assert roth.dft([0, 1, 0, 0], 8, over="Zmod(65)").tolist() == [1, 8, 64, 57]
    for arguments in ([[1] * 4], [[1] * 3, 3], [[1] * 6, 2]):
        with pytest.raises(ValueError, match="root of unity"):
            roth.dft(*arguments, over=7)


@pytest.mark.parametrize("over", DOMAINS, ids=label)
def test_the_operator(over):
    o = Oracle(over)
    for n in (1, 2, 12):
        f, g, X = o.monic(n - 1) * Poly("x", over) + 1, o.monic(11), o.random(n, 3)
        op, L = roth.Companion(f), o.companion(f)
        for A, M in [
            (op, L),
            (op.T, L.T),
            (op**13, o.power(L, 13)),
            (op.T.polyval(g), o.polyval(g, L.T)),
        ]:
            assert same(A, M) and same(A @ X, o.mul(M, X)) and same(X.T @ A, o.mul(X.T, M))
            assert same(A @ X[:, 0], o.mul(M, X)[:, 0]) and pickle.loads(pickle.dumps(A)) == A
        assert same(op.inverse(), o.neg(o.polyval(roth.adjoint_polynomials(f)[0], L)))  # f(0) = 1
        assert same(op.inverse() @ (op @ X), X) and op**-2 @ op**3 == op
        assert same((op**2).inverse() @ (op @ op @ X), X)
        assert same((op**2).polyval(g), o.polyval(g, o.power(L, 2)))
    with pytest.raises(roth.SingularError):
        roth.Companion([0, 1, 1], over=over).inverse()


def test_the_operator_forms_no_matrix():
    op, v = roth.Companion("x^300000 + x + 1", over=2), np.eye(1, 300_000, dtype=np.uint8)[0]
    assert np.flatnonzero(op @ (op**299_999 @ v)).tolist() == [0, 1]
    assert np.flatnonzero(op.T @ v).tolist() == [299_999]


@pytest.mark.parametrize("m", [4, 6])
def test_group_inverse_by_exhaustion(m):
    X = all_matrices(m, 2)
    for f in itertools.product(range(m), range(m), [1]):
        op = roth.Companion(f, over=roth.Zmod(m))
        L = op.matrix()
        errors = np.stack([L @ X @ L - L, X @ L @ X - X, L @ X - X @ L]) % m
        found = X[~errors.any(axis=(0, 2, 3))]
        for compute in (op.group_inverse, lambda op=op: roth.group_inverse(op)):
            if len(found):
                assert same(compute(), found[0])
            else:
                with pytest.raises(roth.SingularError):
                    compute()


def test_group_inverse_over_the_integers():
    for f in ([0, -1, 7, 2, 1], [1, 5, 3, 1], [0, 1]):
        L, X = roth.companion(f, over="ZZ"), roth.Companion(f, over="ZZ").group_inverse().matrix()
        assert same(L @ X @ L, L) and same(X @ L @ X, X) and same(L @ X, X @ L)
    for f in ([0, 2, 1], [2, 1, 1], [0, 0, 1]):
        with pytest.raises(roth.SingularError):
            roth.Companion(f, over="ZZ").group_inverse()
