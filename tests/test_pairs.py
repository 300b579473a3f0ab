"""Bart and Wimmer's theorems, against a search of the whole general linear group."""

import dataclasses
import itertools
import pickle
from functools import cache
from math import prod

import numpy as np
import pytest
from support import FEW_FIELDS, FIELDS, Oracle, all_matrices, label, same

import roth
from roth import Poly, pairs

KINDS = [(1, 3), (1, 1), (2, 4), (2, 2), (3, 1), (4, 4)]
FORMS = {"upper": pairs.upper_triangular, "complementary": pairs.complementary_triangular}


@cache
def group(p, m):
    matrices = all_matrices(p, m)
    determinants = np.rint(np.linalg.det(matrices)).astype(int)
    S, d = matrices[determinants % p != 0], determinants[determinants % p != 0, None, None]
    return S, np.rint(np.linalg.inv(S) * d).astype(int) * d ** (p - 2) % p


def orbit(p, M):
    S, inverses = group(p, len(M))
    return inverses @ M @ S % p


def are_companions(stack, kind):
    stack = stack[:, ::-1, ::-1] if kind > 2 else stack
    stack = stack if kind % 2 else stack.transpose(0, 2, 1)
    return (stack[:, :-1] == np.eye(stack.shape[1], k=1)[:-1]).all(axis=(1, 2))


def are_upper(stack):
    return ~np.tril(stack, -1).any(axis=(1, 2))


def from_roots(roots, over):
    x = Poly("x", over)
    return prod((x - a for a in roots), start=x**0)


@pytest.mark.parametrize(("p", "m"), [(2, 2), (3, 2), (2, 3)])
def test_theorem_1_4(p, m):
    rng, matrices, answers = np.random.default_rng(15), all_matrices(p, m), set()
    for A, Z in matrices[rng.integers(0, len(matrices), (250, 2))]:
        for kinds, other in itertools.product(KINDS, (Z, A)):
            found = pairs.companion_forms(A, other, kinds, over=p)
            both = are_companions(orbit(p, A), kinds[0]) & are_companions(orbit(p, other), kinds[1])
            assert (
                bool(found) == both.any() and found.verify() and bool(found.reason) != bool(found)
            )
            answers.add(bool(found))
    assert answers == {True, False}


@pytest.mark.parametrize("kinds", KINDS[:4])
@pytest.mark.parametrize(("p", "m"), [(2, 2), (2, 3), (3, 2), (3, 3), (5, 2)])
@pytest.mark.slow
def test_triangular_theorems(p, m, kinds):
    S, inverse = (stack[-3] for stack in group(p, m))
    multisets = list(itertools.combinations_with_replacement(range(p), m))

    @cache
    def side(roots, kind):
        """The matrix, its orbit, and where that is upper and lower triangular."""
        M = S @ roth.companion(from_roots(roots, p), kind) @ inverse % p
        images = orbit(p, M)
        return M, images, are_upper(images), are_upper(images.transpose(0, 2, 1))

    for alphas, zetas in itertools.product(multisets, repeat=2):
        (A, a, upper, _), (Z, z, also_upper, lower) = map(side, (alphas, zetas), kinds)
        for name, function in FORMS.items():
            good = upper & (also_upper if name == "upper" else lower)
            found = function(A, Z, over=p)
            assert bool(found) == good.any() and found.verify()
            possible = {
                (*x.diagonal(), *y.diagonal()) for x, y in zip(a[good], z[good], strict=True)
            }
            for left in set(itertools.permutations(alphas)):
                for right in {zetas, zetas[::-1], zetas[1:] + zetas[:1]}:
                    found = function(A, Z, (left, right), over=p)
                    assert bool(found) == (left + right in possible) and found.verify()


def test_johnsons_rule_against_all_orderings():
    rng, answers = np.random.default_rng(16), set()
    for _ in range(200):
        alphas, zetas = rng.integers(0, 5, (2, 6)).tolist()
        exists = any(
            all(a != z for j, a in enumerate(left) for z in right[j + 1 :])
            for order in itertools.permutations(range(5))
            for left in [sorted(alphas, key=lambda a: (a in zetas, order[a]))]
            for right in [sorted(zetas, key=lambda z: (z not in alphas, order[z]))]
        )
        A, Z = (roth.companion(from_roots(roots, 7), 1) for roots in (alphas, zetas))
        found = pairs.complementary_triangular(A, Z, over=7)
        assert bool(found) == exists and found.verify()
        answers.add(exists)
    assert answers == {True, False}


@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_every_field_with_singular_matrices(over):
    o = Oracle(over)
    A, Z = (
        roth.companion(from_roots([0, 1, 1, 0], over), 1),
        roth.companion([0, 0, 0, 0, 1], 3, over=over),
    )
    found = pairs.complementary_triangular(A, Z, over=over)
    S, (a, z) = found.transform, found.matrices
    assert same(o.mul(A, S), o.mul(S, a)) and same(o.mul(Z, S), o.mul(S, z)) and o.rank(S) == 4
    assert not np.tril(a, -1).any() and not np.triu(z, 1).any()
    assert not pairs.upper_triangular(A, Z, over=over)
    assert pickle.loads(pickle.dumps(found)).verify()
    assert not dataclasses.replace(found, matrices=(z, a)).verify()
    assert not dataclasses.replace(found, transform=None, matrices=None).verify()
    empty = o.zeros(0, 0)
    assert all(function(empty, empty, over=over) for function in FORMS.values())


@pytest.mark.parametrize(("over", "degree"), [(2, 6), (4, 3), (roth.GF(8, 13), 2), (65537, 6)])
def test_extension_fields(over, degree):
    f, g = ("x^2 + x + 1", "x^3 + x + 1") if over != 65537 else ("x^2 - 3", "x^3 + x + 4")
    A, Z = roth.companion(Poly(f, over) * "x", 1), roth.companion(g, 1, over=over)
    with pytest.raises(roth.NotSplitError, match="extend=True") as caught:
        pairs.complementary_triangular(A, Z, over=over)
    assert caught.value.degree == degree
    found = pairs.complementary_triangular(A, Z, extend=True, over=over)
    assert found.verify() and found.domain.order == Poly(1, over).domain.order ** degree
    assert not pairs.upper_triangular(A, Z, over=over)  # no field would help


def test_the_embedding_respects_arithmetic():
    o = Oracle(roth.GF(9, "x^2 + 1"))
    while not (f := o.monic(2)).is_irreducible():
        pass
    A = o.with_factors([f])
    found = pairs.upper_triangular(A, o.inv(A), extend=True, over=o.domain)
    assert found.verify() and same(Oracle(found.domain).mul(*found.pair), o.eye(2))


def test_where_the_theorems_are_silent():
    for function in FORMS.values():
        with pytest.raises(roth.HypothesisError):
            function(np.diag([1, 2, 3]), np.diag([2, 3, 4]), [[1, 2, 3], [2, 3, 4]], over=7)
        pair = [[0, 1], [2, 0]], [[0, 1], [2 + (function is FORMS["complementary"]), 0]]
        with pytest.raises(roth.NotSplitError, match="splitting field"):
            function(*pair, over="QQ")
        found = function(*pair, extend=True, over="QQ")
        assert found and found.verify() and found.domain.degree in (2, 4)
        with pytest.raises(ValueError, match="eigenvalues of A"):
            function([[1]], [[2]], ([1], [3]), over=7)
    with pytest.raises(roth.HypothesisError):
        pairs.complementary_triangular(np.diag([1, 2, 3]), np.diag([2, 3, 4]), over=7)
    with pytest.raises(ValueError, match="kinds"):
        pairs.companion_forms([[1]], [[1]], (1, 2), over=7)


def test_lemma_2_1():
    """On a proper subspace that a first and a third companion share, they are inverses."""
    polynomials, shared = [roth.Poly([*c, 1], 3) for c in all_matrices(3, 1, 3)[:, 0]], 0
    for f in polynomials:
        A = roth.companion(f, 1)
        proper = [V for V in roth.invariant_subspaces(A, over=3) if 0 < V.shape[1] < 3]
        for Z, V in itertools.product([roth.companion(g, 3) for g in polynomials], proper):
            if roth.rank(np.hstack([V, Z @ V]), over=3) == V.shape[1]:
                assert same(Z @ A @ V % 3, V)
                shared += 1
    assert shared > 100


@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_the_vector_p0(over):
    o = Oracle(over)
    f, S = o.monic(4), o.add(np.tril(o.random(4, 4), -1), o.eye(4))[::-1]
    A, Z = (o.mul(S, M, o.inv(S)) for M in (roth.companion(f, 1), roth.companion(o.monic(4), 3)))
    b, p0 = S[:, -1:], o.mul(o.polyval(f // "x", A), S[:, -1:])
    assert o.rank(np.hstack([b, o.sub(o.eye(4), o.mul(A, Z))])) == 1 and same(p0, S[:, :1])
    assert o.rank(np.hstack([p0, o.sub(o.eye(4), o.mul(Z, A))])) == 1
    assert o.rank(roth.krylov(Z, p0, 4, over=over)) == 4
    assert same(o.mul(A, p0), o.neg(o.scale(f.coeffs[0], b)))


def test_sets_of_companions():
    """Theorems 1.3 and 1.4 for sets: m - 1 eigenvalues common to all, and one vector b for all."""
    o, x, answers = Oracle(roth.GF(5)), roth.Poly("x", 5), set()
    for roots in o.rng.integers(0, 3, (60, 3, 3)).tolist():
        f, g, h = ((x - a) * (x - b) * (x - c) for a, b, c in roots)
        found = pairs.triangularize([roth.companion(p, 1) for p in (f, g, h)], over=5)
        assert bool(found) == (f.gcd(g).gcd(h).degree >= 2)
        answers.add(bool(found))
    assert len(answers) == 2
    A, b = o.random(4, 4), o.random(4, 1)
    while o.rank(roth.krylov(A, b, 4, over=5)) < 4:
        A, b = o.random(4, 4), o.random(4, 1)
    members = [A, *(o.add(A, o.mul(b, o.random(1, 4))) for _ in range(3))]
    for last, expected in ((members[-1], True), (o.add(A, o.eye(4)), False)):
        given = [*members, last]
        companions = [roth.companion(roth.charpoly(M, over=5), 1) for M in given]
        assert roth.is_similar(given, companions, over=5) == expected


@pytest.mark.parametrize("additive", [False, True])
@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_theorem_4_2_and_section_5(over, additive):
    o, answers = Oracle(over), set()
    for shared in (0, 1) * 8:
        h = Poly("x - 1", over) ** shared
        f, g = h * o.monic(4 - shared), h * o.monic(4 - shared)
        A, Z = roth.companion(f, 1), roth.companion(g, 1 if additive else 3)
        difference = o.sub(A, Z) if additive else o.sub(o.eye(4), o.mul(A, Z))
        if not difference.any():
            with pytest.raises(roth.HypothesisError):
                pairs.equivalences(A, Z, additive=additive, over=over)
            continue
        statements = pairs.equivalences(A, Z, additive=additive, over=over)
        assert len(set(statements)) == 1 and not (shared and statements)
        answers.add(bool(statements))
        assert pairs.pencils_are_coprime(A, Z, additive=additive, over=over)  # Proposition 4.1
        assert pairs.companion_forms(A, Z, (1, 1 if additive else 3), over=over)
        assert pairs.pencils_are_coprime(A.T, Z.T, additive=additive, over=over) == bool(statements)
    assert answers == {True, False}


@pytest.mark.parametrize("over", FEW_FIELDS, ids=label)
def test_controllability(over):
    o = Oracle(over)
    for k in (0, 1, 1, 2, 2, 3, 4):
        A, B = o.structured(7), o.random(7, k)
        K = np.hstack([o.mul(o.power(A, t), B) for t in range(7)])
        assert pairs.is_controllable(A, B, over=over) == (o.rank(K) == 7)
