import dataclasses
import itertools
import pickle
from collections import Counter

import flint
import numpy as np
import pytest
from support import DOMAINS, FIELDS, PRIMES, Oracle, all_matrices, label, same
from workloads import FAMILIES, conjugate, frobenius_matrix, planted, to_flint

import roth


def conjugate_quickly(F, p, rng):
    """A wrong product here could not make a test pass."""
    n = len(F)
    lower, upper = (np.tril(rng.integers(0, p, (n, n)), -1) + np.eye(n, dtype=int) for _ in "LU")
    Q = roth.matmul(lower, upper.T, over=p)
    return roth.matmul(roth.matmul(Q, F, over=p), roth.inv(Q, over=p), over=p)


def check_with_flint(A, p, expected=None):
    form = roth.cyclic_decomposition(A, over=p)
    factors = [f.coeffs for f in form.invariant_factors]
    Q, F = to_flint(form.transform, p), frobenius_matrix(factors, p)
    assert Q.rank() == len(A)
    if p < 2**17:  # exact in floats, and far cheaper than converting for python-flint
        assert not (
            (A % p @ form.transform.astype(float) - form.transform.astype(float) @ F) % p
        ).any()
    else:
        sparse = flint.nmod_mat(*F.shape, p)
        for i, j in np.argwhere(F).tolist():
            sparse[i, j] = int(F[i, j])
        assert to_flint(A, p) * Q == Q * sparse
    polynomials = [flint.nmod_poly(list(f), p) for f in factors]
    assert all(f % g == 0 for f, g in itertools.pairwise(polynomials))
    assert expected is None or factors == expected
    assert np.array_equal(form.matrix, F) and form.verify()
    assert roth.invariant_factors(A, over=p) == form.invariant_factors
    product = flint.nmod_poly([1], p)
    for f in polynomials:
        product *= f
    assert roth.charpoly(A, over=p).to_flint() == product


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("p", PRIMES)
def test_planted_families(p, family):
    rng = np.random.default_rng(5)
    for n in [0, 1, 2, 3, 6, 7, 12, 13, 32, 33, 63, 64, 65, 95, 96, 97, 129, 191, 192, 193]:
        A, factors = planted(family, n, p, rng, conjugate_quickly)
        check_with_flint(A, p, factors)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("p", "n"), [(2, 257), (2, 513), (17, 639), (251, 640), (2**31 - 1, 447), (2**61 - 1, 448)]
)
def test_around_the_block_krylov_sizes(p, n, family):
    A, factors = planted(family, n, p, np.random.default_rng(6), conjugate_quickly)
    check_with_flint(A, p, factors)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("p", "n"), [(2, 1280), (2, 1281), (3, 2500)])
def test_large_families(p, n, family):
    A, factors = planted(family, n, p, np.random.default_rng(7), conjugate_quickly)
    form = roth.cyclic_decomposition(A, over=p)
    assert form.verify()
    assert factors is None or [f.coeffs for f in form.invariant_factors] == factors


@pytest.mark.parametrize("p", [2, 3])
def test_random_structures_where_vectors_fall_short(p):
    o = Oracle(roth.GF(p))
    for n in [*range(2, 42)] * 8 + [90, 150, 260, 460]:
        factors = [f.coeffs for f in o.factor_chain(n)]
        check_with_flint(conjugate(frobenius_matrix(factors, p), p, o.rng), p, factors)


@pytest.mark.parametrize("p", [2, 3, 251, 65521])
@pytest.mark.parametrize("n", [5, 70, 200, 460])
def test_unconjugated_structure(p, n):
    rng, eye = np.random.default_rng(n), np.eye(n, dtype=np.int64)
    check_with_flint(0 * eye, p, [(0, 1)] * n)
    check_with_flint(eye, p, [(p - 1, 1)] * n)
    check_with_flint(np.eye(n, k=1, dtype=np.int64), p, [(0,) * n + (1,)])
    check_with_flint(np.diag(rng.integers(0, min(p, 9), n)), p)
    check_with_flint(eye[rng.permutation(n)], p)
    check_with_flint(np.triu(rng.random((n, n)) < 2 / n).astype(np.int64), p)


@pytest.mark.parametrize("p", [23, 29, 31])
def test_nilpotent_over_a_field_a_little_larger_than_n(p):
    rng = np.random.default_rng(p)
    factors = [(0,) * size + (1,) for size in (7, 5, 5, 3, 1, 1)]
    for _ in range(40):
        check_with_flint(conjugate(frobenius_matrix(factors, p), p, rng), p, factors)


def test_the_fourteen_classes_of_3x3_matrices_over_gf2():
    matrices = all_matrices(2, 3)
    group = [(P, np.round(np.linalg.inv(P) * np.linalg.det(P)).astype(int)) for P in matrices
             if round(np.linalg.det(P)) % 2]  # fmt: skip
    sizes = Counter(roth.invariant_factors(A, over=2) for A in matrices)
    assert len(sizes) == 14
    for factors, size in sizes.items():
        F = frobenius_matrix([f.coeffs for f in factors], 2)
        assert len({(P @ F @ inverse % 2).tobytes() for P, inverse in group}) == size
    assert all(roth.cyclic_decomposition(A, over=2).verify() for A in matrices)


@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_every_field(over):
    o = Oracle(over)
    for n in [0, 1, 2, 5, 9, 14]:
        factors = o.factor_chain(n)
        A, B = o.with_factors(factors), o.with_factors(factors)
        form = roth.cyclic_decomposition(A, over=over)
        assert form.invariant_factors == factors == roth.invariant_factors(A, over=over)
        assert same(o.mul(A, form.transform), o.mul(form.transform, form.matrix))
        assert o.rank(form.transform) == n and form.verify()
        minimal = roth.minpoly(A, over=over)
        assert minimal == (factors[0] if n else roth.Poly(1, over=over))
        assert roth.minpoly(A, roth.maximal_vector(A, over=over), over=over) == minimal
        assert roth.minpoly(A, o.eye(n), over=over) == minimal
        if n:
            assert roth.minpoly(A, form.transform[:, -factors[-1].degree], over=over) == factors[-1]
        Q = roth.similarity(A, B, over=over)
        assert same(o.mul(A, Q), o.mul(Q, B)) and o.rank(Q) == n
        assert roth.is_similar(A, B, over=over)
        if len(factors) > 1:
            other = o.with_factors([factors[0] * factors[1], *factors[2:]])
            assert not roth.is_similar(A, other, over=over)
            assert roth.similarity(A, other, over=over) is None


@pytest.mark.parametrize("over", [256, 2**12, 3**5, 2**64 + 13])
def test_block_krylov_over_other_fields(over):
    o = Oracle(roth.GF(over))
    f = o.monic({256: 150, 2**64 + 13: 40}.get(over, 70))
    factors = (f * f, f)
    Q = o.random(3 * f.degree, 3 * f.degree)
    A = roth.matmul(Q, o.diagonal(*map(o.companion, factors)), over=over)
    form = roth.cyclic_decomposition(roth.matmul(A, roth.inv(Q, over=over), over=over), over=over)
    assert form.invariant_factors == factors and form.verify()


@pytest.mark.parametrize("over", DOMAINS, ids=label)
def test_charpoly_over_every_domain(over):
    o = Oracle(over)
    for degrees in [(), (1,), (3, 2, 2), (4, 1, 1, 1)]:
        factors, product = [o.monic(d) for d in degrees], roth.Poly(1, over=over)
        for f in factors:
            product *= f
        assert roth.charpoly(o.with_factors(factors), over=over) == product


def test_verify_rejects_tampering():
    form = roth.cyclic_decomposition([[2, 1, 0], [0, 2, 0], [0, 0, 2]], over=7)
    f, g = form.invariant_factors
    changed = form.transform.copy()
    changed[1, 1] += 1
    for transform in (changed, 0 * changed, changed[:2], None):
        assert dataclasses.replace(form, transform=transform).verify() is False
    for factors in [(g, f), (f + 1, g), (f,), (f * g,), (2 * f, g), (f, g, g**0)]:
        assert dataclasses.replace(form, invariant_factors=factors).verify() is False
    object.__setattr__(form, "matrix", changed)
    assert not form.verify()


def test_verify_checks_divisibility():
    form = roth.cyclic_decomposition([[0, 0], [0, 1]], over=2)
    x = roth.Poly("x", over=2)
    wrong = dataclasses.replace(form, invariant_factors=(x, x + 1), transform=np.eye(2, dtype=int))
    assert wrong.matrix.tolist() == [[0, 0], [0, 1]]  # so A Q = Q F holds
    assert not wrong.verify()


def test_results_are_frozen_picklable_and_short():
    A = np.diag(np.arange(300) % 40)
    state = np.random.get_state()[1].copy()
    form = roth.cyclic_decomposition(A, over=251)
    assert np.array_equal(state, np.random.get_state()[1])
    assert form == roth.cyclic_decomposition(A, over=251)
    A[0, 1] = 5  # the result keeps its own copy
    copy = pickle.loads(pickle.dumps(form))
    assert copy == form and copy.verify()
    assert len(repr(form)) < 400 and len(form._repr_latex_()) < 600
    with pytest.raises(AttributeError):
        form.transform = A
    with pytest.raises(ValueError, match="read-only"):
        copy.transform[0, 0] = 1
