"""Every operator against its Kronecker matrix, and the explicit objects of Wimmer's paper."""

import pickle

import numpy as np
import pytest
from support import FEW_FIELDS, FIELDS, Oracle, label, same
from workloads import FAMILIES, planted

import roth

KINDS = [
    "Sylvester",
    "Stein",
    "Bivariate",
    "PolynomialSylvester",
    "CommutingSylvester",
    "MatrixEquation",
]
over_fields = pytest.mark.parametrize("over", FEW_FIELDS, ids=label)


def deficient(o, m, n):
    r = o.rng.integers(0, min(m, n) + 2)
    return o.mul(o.random(m, r), o.random(r, n))


def commuting(o, p):
    """Polynomials in one matrix, or two matrices that are polynomials in none."""
    if p % 2 or not p:
        A = o.structured(p)
        return [A, o.polyval(o.monic(2), A)]
    return [o.kron(o.structured(2), o.eye(p // 2)), o.kron(o.eye(2), o.structured(p // 2))]


def example(o, kind, p, q, r=None):
    """An operator, and its terms (L, R)."""
    r, over = q if r is None else r, o.domain
    A, B, degree = o.structured(p), o.structured(q), o.rng.integers(0, 4)
    if kind == "Sylvester":
        return roth.Sylvester(A, B, over=over), [(A, o.eye(q)), (o.eye(p), B)]
    if kind == "Stein":
        return roth.Stein(A, B, over=over), [(o.eye(p), o.eye(q)), (o.neg(A), B)]
    if kind == "Bivariate":
        f = o.random(degree + 1, 3)
        terms = [(o.scale(c, o.power(A, i)), o.power(B, k)) for (i, k), c in np.ndenumerate(f)]
        return roth.Bivariate(f, A, B, over=over), terms
    D = [deficient(o, q, r) for _ in range(degree + 1)]
    if kind == "PolynomialSylvester":
        return roth.PolynomialSylvester(A, D, over=over), [
            (o.power(A, i), M) for i, M in enumerate(D)
        ]
    if kind == "CommutingSylvester":
        A, B = commuting(o, p)
        given = dict(zip([(0, 0), (1, 0), (0, 1), (2, 1)], D, strict=False))
        terms = [(o.mul(o.power(A, i), o.power(B, k)), M) for (i, k), M in given.items()]
        return roth.CommutingSylvester([A, B], given, over=over), terms
    terms = [(deficient(o, r, p), M) for M in D]
    return roth.MatrixEquation(terms, over=over), terms


def invertible_example(o, kind, p, q):
    while not (found := example(o, kind, p, q))[0].is_unique:
        pass
    return found


def check_operator(o, op, terms):
    K = o.add(*(o.kron(R.T, L) for L, R in terms))
    X, rank = o.random(*op.shape), o.rank(K)
    image = o.add(*(o.mul(L, X, R) for L, R in terms))
    assert same(op.matrix(), K) and same(op(X), image)
    assert op.nullity == K.shape[1] - rank and op.is_unique == (rank == K.shape[1])
    space = op.solutions(image)
    assert X in space and space.verify() and same(op(space.sample(0)), image)
    basis = np.array([B.T.ravel() for B in space.basis], object).reshape(op.nullity, K.shape[1])
    assert o.rank(basis) == op.nullity and not o.mul(K, basis.T).any()
    C = o.random(*image.shape)
    if o.rank(np.hstack([K, C.T.reshape(-1, 1)])) == rank:
        assert same(op(op.solve(C)), C)
    else:
        with pytest.raises(roth.InconsistentError) as caught:
            op.solve(C)
        Y = caught.value.certificate
        assert not o.mul(Y.reshape(1, -1), K).any() and o.trace(o.mul(Y, C))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("p", [2, 3])
def test_many_singular_cases(p, kind):
    o = Oracle(roth.GF(p))
    for _ in range(70):
        check_operator(o, *example(o, kind, *o.rng.integers(0, 5, o.rng.integers(2, 4))))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("over", FIELDS, ids=label)
def test_every_field(over, kind):
    o = Oracle(over)
    for shape in [(4, 3), (3, 3), (2, 3, 2)]:
        op, terms = example(o, kind, *shape)
        check_operator(o, op, terms)
    assert pickle.loads(pickle.dumps(op)) == op and kind in repr(op)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("over", [roth.ZZ, roth.Zmod(12)], ids=label)
def test_rings(over, kind):
    o = Oracle(over)
    op, terms = example(o, kind, 2, 3)
    X = o.random(2, 3)
    image = o.add(*(o.mul(L, X, R) for L, R in terms))
    space = op.solutions(image)
    assert same(op(space.sample(0)), image) and X in space and space.verify()


@pytest.mark.parametrize("p", [2, 3, 65521])
@pytest.mark.parametrize("left", FAMILIES)
def test_stein_on_the_families(p, left):
    rng = np.random.default_rng(13)
    for right in FAMILIES:
        A, B = planted(left, 70, p, rng)[0], planted(right, 91, p, rng)[0]
        X, C = rng.integers(0, p, (2, 70, 91))
        op = roth.Stein(A, B, over=p)
        X = op.solutions(image := (X - A @ X % p @ B) % p).sample(0)
        assert same((X - A @ X % p @ B) % p, image)
        try:
            assert same(op(roth.solve_stein(A, B, C, over=p)), C)
        except roth.InconsistentError as error:
            Y = error.certificate
            assert same(B @ Y % p @ A % p, Y) and np.trace(Y @ C) % p


@pytest.mark.parametrize("kind", KINDS[:5])
@over_fields
def test_inverses(over, kind):
    o = Oracle(over)
    op, _ = invertible_example(o, kind, 4, 3)
    inverse, C = op.inverse(), o.random(4, 3)
    assert same(o.mul(inverse.matrix(), op.matrix()), o.eye(12))  # from its coefficients
    assert same(inverse(C), op.solve(C)) and same(inverse.solve(C), op(C))
    assert inverse.solutions(C).verify() and same(
        pickle.loads(pickle.dumps(inverse))(C), op.solve(C)
    )
    while (op := example(o, kind, 2, 2)[0]).is_unique and over.order in (2, 3):
        pass
    if not op.is_unique:
        with pytest.raises(roth.SingularError):
            op.inverse()


@over_fields
def test_theorems_1_2_to_1_4(over):
    o = Oracle(over)
    for kind in KINDS[:3]:
        op, _ = invertible_example(o, kind, 4, 3)
        auxiliary, right = op.auxiliary_equation()
        assert same(auxiliary.solve(right), op.inverse().coefficients)
        C = o.mul(o.random(4, 1), o.random(1, 3))
        assert o.rank(op.solve(C)) <= op.rank_bound(C)
    A, B, C = o.diagonal(o.eye(2), o.eye(2)), o.zeros(3, 3), o.zeros(4, 3)
    C[0, 0] = 1
    op = roth.Sylvester(A, B, over=over)
    g = op.inverse().coefficients
    terms = [o.scale(c, o.mul(o.power(A, r), C, o.power(B, s))) for (r, s), c in np.ndenumerate(g)]
    assert g.shape == (4, 3) and same(o.add(*terms), C) and op.rank_bound(C) == 1
    singular = roth.Sylvester(B, B, over=over)
    auxiliary, right = singular.auxiliary_equation()
    with pytest.raises(roth.InconsistentError):
        auxiliary.solve(right)
    with pytest.raises(roth.HypothesisError):
        singular.rank_bound(B)


@over_fields
def test_theorems_2_3_to_2_6(over):
    o = Oracle(over)
    op, _ = invertible_example(o, "PolynomialSylvester", 3, 2)
    G, C = op.inverse().coefficients, o.mul(o.random(3, 1), o.random(1, 2))
    auxiliary, E = op.auxiliary_equation()
    assert len(G) == 3 and same(auxiliary.solve(E), np.vstack(G))
    assert o.rank(op.solve(C)) <= op.rank_bound(C) <= 3
    D = [o.neg(o.companion(roth.Poly("x^2 + x", over))), o.eye(2)]  # x I - L has the cyclic row e_n
    for A, invertible in [
        (o.companion(roth.Poly("x^2 + x + 1", over)), True),
        (o.zeros(2, 2), False),
    ]:
        op = roth.PolynomialSylvester(A, D, over=over)
        auxiliary, right = op.auxiliary_equation([0, 1])
        K = auxiliary.matrix()
        consistent = o.rank(np.hstack([K, right.T.reshape(-1, 1)])) == o.rank(K)
        assert op.is_unique == consistent == invertible
    with pytest.raises(roth.HypothesisError):
        op.auxiliary_equation([1, 0])


@over_fields
def test_theorem_3_3(over):
    o = Oracle(over)
    for _ in range(8):
        op, _ = invertible_example(o, "PolynomialSylvester", 3, 3)
        C, realization = o.random(3, 3), op.realization()
        assert same(op.solve_by_realization(C), op.solve(C))
        assert same(op.solve_by_realization(C, realization), op.solve(C))
        for name, (left, middle, right) in {"K": realization[:3], "S": realization[3:]}.items():
            if any(o.mul(left, o.power(middle, j), right).any() for j in range(len(middle))):
                with pytest.raises(roth.HypothesisError):  # a nonzero part is left out
                    op.solve_by_realization(C, realization._replace(**{name: 0 * left}))
    with pytest.raises(roth.SingularError):
        roth.PolynomialSylvester([[1]], [[[1, 1], [1, 1]]], over=over).realization()


def test_a_realization_by_hand():
    """1 / (x - 2) is its own realization."""
    op = roth.PolynomialSylvester([[5, 1], [0, 3]], [[[-2]], [[1]]], over=7)
    parts = [[1]], [[2]], [[1]], np.zeros((1, 0), int), np.zeros((0, 0), int), np.zeros((0, 1), int)
    assert same(op.solve_by_realization([[4], [1]], parts), [[1], [1]])
    with pytest.raises(roth.HypothesisError, match="common eigenvalue"):
        roth.PolynomialSylvester([[2]], [[[-2]], [[1]]], over=7).solve_by_realization([[1]], parts)


@pytest.mark.slow
def test_sizes_where_the_kronecker_system_is_refused():
    rng, p = np.random.default_rng(14), 65521
    A, X, *D = rng.integers(0, p, (5, 110, 110))
    singular = [M * (np.arange(110) > 2) for M in D]
    for op in (
        roth.PolynomialSylvester(A, D, over=p),
        roth.PolynomialSylvester(A, singular, over=p),
        roth.Bivariate([[1, 2], [3], [0, 0, 5]], A, D[0], over=p),
        roth.CommutingSylvester([A, A @ A], {(0, 0): D[0], (1, 2): D[1]}, over=p),
    ):
        assert same(op(op.solve(op(X))), op(X))
        with pytest.raises(roth.LimitError):
            op.matrix()
    with pytest.raises(roth.LimitError, match="10000"):
        roth.MatrixEquation([(A, A), (X, X), (D[0], D[0])], over=p).solve(X)


def test_bad_arguments():
    N = [[0, 1], [0, 0]]
    with pytest.raises(roth.HypothesisError, match=r"A\[1\] and A\[2\] do not commute"):
        roth.CommutingSylvester([np.eye(2), N, np.transpose(N)], {(0, 0, 0): N}, over=2)
    for make in (
        lambda: roth.CommutingSylvester([N], {(0, 1): N}, over=2),
        lambda: roth.CommutingSylvester([N], {(-1,): N}, over=2),
        lambda: roth.CommutingSylvester([N], [N], over=2),
        lambda: roth.PolynomialSylvester(N, [], over=2),
        lambda: roth.PolynomialSylvester(N, [N, [[1]]], over=2),
        lambda: roth.MatrixEquation([N], over=2),
        lambda: roth.MatrixEquation([], over=2),
        lambda: roth.Stein(N, N, over=2).solve([[1]]),
    ):
        with pytest.raises(roth.RothError):
            make()
