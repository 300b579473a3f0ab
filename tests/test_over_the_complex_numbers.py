"""The papers where they were written: over the complex numbers."""

import dataclasses
import itertools
import math
import shutil
import subprocess

import numpy as np
import pytest
import sympy
from support import Oracle, all_matrices, same

import roth
from roth import QQ, Algebraic, Poly, QQbar, pairs


def floats(A):
    return np.array(A, object).astype(complex)


def digits(n, seed=0):
    return np.random.default_rng(seed).integers(-9, 10, (n, n))


def jordan_blocks(*blocks):
    return Oracle(QQ).diagonal(
        *(a * np.eye(n, dtype=int) + np.eye(n, k=1, dtype=int) for a, n in blocks)
    )


def degree_of(X):
    return max(getattr(x.domain, "degree", 1) for x in X.flat)


@pytest.mark.parametrize("n", [1, 3, 7, 12])
def test_jordan_form_has_each_column_in_its_own_field(n):
    form = roth.jordan_form(A := digits(n), over=QQbar)
    Q, J = form.transform, form.matrix
    assert form.verify() and degree_of(Q) <= n and (A @ Q == Q @ J).all()
    assert same(roth.matmul(A, Q, over=QQbar), roth.matmul(Q, J, over=QQbar))
    values, vectors = floats(J.diagonal()), floats(Q) / abs(floats(Q)).max(0)
    assert np.allclose(np.poly(values), np.poly(A)) and np.allclose(A @ vectors, vectors * values)


def test_empty_matrices():
    assert roth.jordan_form([], over=QQbar).verify() and roth.eigenvalues([], over=QQbar) == []
    assert roth.matrix_root([], 2, over=QQbar).shape == (0, 0)
    assert pairs.commuting_triangular(np.zeros((2, 0, 0)), over=QQbar).verify()


@pytest.mark.parametrize("over", [QQ, roth.CyclotomicField(4)])
def test_planted_complex_jordan_blocks(over):
    p, q = Poly("x^3 - x - 1", over), Poly("x^2 + 1" if over is QQ else "x^2 - i", over)
    A = Oracle(over).with_factors([p**2 * q**2, p * q**2])
    expected = {
        Poly("x", QQbar) - a: sizes
        for f, sizes in ((p, [2, 1]), (q, [2, 2]))
        for a, _ in Poly(f, QQbar).roots()
    }
    for form in (roth.jordan_form(A, extend=True, over=over), roth.primary_form(A, over=QQbar)):
        assert form.domain is QQbar and form.verify()
        assert {f: [e for g, e in form.blocks if g == f] for f, _ in form.blocks} == expected
        assert roth.elementary_divisors(A, over=QQbar) == form.elementary_divisors
        for wrong in (form.transform[:, ::-1], form.transform * 0, form.transform[:, [0] * len(A)]):
            assert not dataclasses.replace(form, transform=wrong).verify()
    assert roth.jordan_form_of_polynomial("x^4", A, over=QQbar).verify()


def test_a_repeated_chain_is_no_proof():
    form = roth.jordan_form([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -1], [0, 0, 1, 0]], over=QQbar)
    blocks = tuple(form.blocks[i] for i in (0, 2, 1, 3))
    assert dataclasses.replace(form, transform=form.transform[:, [1, 0, 3, 2]]).verify()
    assert not dataclasses.replace(form, transform=form.transform[:, [0, 0, 2, 3]]).verify()
    assert not dataclasses.replace(
        form, blocks=blocks, transform=form.transform[:, [0, 2, 0, 2]]
    ).verify()


def test_jordan_form_and_eigenvalues_elsewhere():
    A = [[0, 1, 0], [1, 1, 0], [0, 1, 1]]
    form = roth.jordan_form(A, extend=True, over=2)
    assert (
        form.domain is roth.GF(4) and form.verify() and form.matrix.diagonal().tolist() == [1, 2, 3]
    )
    assert roth.eigenvalues(A, over=2) == [(1, 1)] == roth.eigenvalues(A, over=roth.ZZ)
    found = {a.to_sympy(): e for a, e in roth.eigenvalues(A, over=QQbar)}
    assert found == sympy.Matrix(A).eigenvals()


@pytest.mark.parametrize("over", ["QQ(sqrt(5))", QQbar])
def test_rutherfords_six_classes(over):
    f, A = "x^3 - x^2 - x - 1", jordan_blocks((-2, 3), (-2, 2), (-1, 2))
    found = list(roth.solve_polynomial(f, A, over=over))
    assert all(same(roth.polyval(f, X, over=over), A) for X in found)
    classes = [{(-p.coeffs[0], e) for p, e in roth.jordan_form(X, over=over).blocks} for X in found]
    lasts = [Algebraic(text) for text in ("0", "(1 + sqrt(5))/2", "(1 - sqrt(5))/2")]
    assert len(classes) == 6 == roth.count_solution_classes(f, A, over=QQ)
    assert all(
        first | {(b, 2)} in classes for first in ({(1, 5)}, {(-1, 3), (-1, 2)}) for b in lasts
    )


@pytest.mark.parametrize(
    ("f", "A", "count", "degree"),
    [
        ("x^2", [[2, 1], [1, 2]], 4, 2), ("x^2", [[1, 2], [3, 4]], 4, 4), ("x^2", digits(3), 8, 8),
        ("x^3 - x", [[0, 1], [2, 0]], 9, 6), ("x^2", [[0, 1], [1j, 0]], 4, 8),
        ("x^3", 2 * np.eye(2), 6, 3),
        ("x^2 + i*x", [[0, 1], [1, 1]], 4, 8), ("x^2", jordan_blocks((0, 2)), 0, 0),
    ],
)  # fmt: skip
def test_every_class_in_its_least_field(f, A, count, degree):
    found = list(roth.solve_polynomial(f, A, over=QQbar))
    assert len(found) == count == roth.count_solution_classes(f, A, over=QQbar)
    assert len({roth.invariant_factors(X, over=QQbar) for X in found}) == count
    assert max(map(degree_of, found), default=0) <= degree
    for X in found:
        assert same(roth.polyval(f, X, over=QQbar), A)
        terms = (
            complex(c) * np.linalg.matrix_power(floats(X), k)
            for k, c in enumerate(Poly(f, QQbar).coeffs)
        )
        assert np.allclose(sum(terms), A)


def test_counts_against_a_field_that_has_every_root():
    for sizes in [(2, 2, 1), (3, 2, 2, 1), (1, 1, 1, 1), (4, 3, 3), (2,)]:
        A = jordan_blocks(*((0, n) for n in sizes)).astype(int)
        for f in ("x^2", "x^4 - x^2", "x^5 - 2x^4 + x^3", "x^3 + x"):
            assert roth.count_solution_classes(f, A, over=3) == len(
                list(roth.solve_polynomial(Poly(Poly(f, 3).coeffs, 9), A))
            )
    assert roth.count_solution_classes("x^2", digits(40), over=QQ) == 2**40
    assert [roth.count_solution_classes(2, [[c]], over=QQ) for c in (2, 3)] == [math.inf, 0]


def test_roots_extend_only_as_far_as_they_must():
    X = roth.matrix_root(A := digits(9) @ digits(9), 2, over=QQbar)
    assert degree_of(X) == 1 and same(X @ X, A)
    X = roth.matrix_root(A := digits(5), 2, over=QQbar)
    assert degree_of(X) == 32 and np.allclose(floats(X) @ floats(X), A)
    assert roth.matrix_root([[2, 1], [1, 2]], 2, over=QQ) is None
    assert (
        roth.matrix_root(Oracle(QQ).diagonal(digits(20), jordan_blocks((0, 2))), 2, over=QQbar)
        is None
    )


def test_past_the_limit_it_says_that_the_answer_exists():
    with pytest.raises(roth.LimitError, match=r"solution exists.*limit"):
        roth.matrix_root(digits(20), 2, over=QQbar)
    A, Z = roth.companion("x^6 - x - 1", 1, over=QQ), roth.companion("x^6", 3, over=QQ)
    with pytest.raises(roth.LimitError, match=r"form exists.*128"):
        pairs.complementary_triangular(A, Z, over=QQbar)
    assert not pairs.upper_triangular(A, Z, over=QQbar)


def lemma_3_1(alphas, zetas):
    """The two triangular matrices, as the paper prints them."""
    m = len(alphas)
    A, Z = np.diag(np.array(alphas, object)), np.diag(np.array(zetas, object))
    for i, j in itertools.combinations(range(m), 2):
        A[i, j] = math.prod(zetas[i + 1 : j]) * (alphas[j] * zetas[j] - 1)
        Z[j, i] = math.prod(alphas[i + 1 : j]) * (alphas[i] * zetas[i] - 1)
    return A, Z


def test_lemma_3_1():
    x, alphas, zetas = Poly("x", QQ), [2, 3, -5, 7], [4, -1, 6, 9]
    f, g = (math.prod(x - a for a in side) for side in (alphas, zetas))
    found = pairs.complementary_triangular(
        roth.companion(f, 1), roth.companion(g, 3), [alphas, zetas], over=QQ
    )
    assert all(map(same, found.matrices, lemma_3_1(alphas, zetas)))
    expected = math.prod(alphas[j] * zetas[k] - 1 for j, k in itertools.combinations(range(4), 2))
    assert roth.det(found.transform, over=QQ) * expected == 1


@pytest.mark.parametrize("options", [{"over": QQbar}, {"over": QQ, "extend": True}])
def test_the_example_of_section_3(options):
    A, Z = roth.companion("x^3 - 2", 1, over=QQ), roth.companion("x^3", 3, over=QQ)
    roots = [a for a, _ in Poly("x^3 - 2", QQbar).roots()]
    assert pairs.complementary_triangular(A, Z, **options).verify()
    for alphas in itertools.permutations(roots):
        found = pairs.complementary_triangular(A, Z, [alphas, [0] * 3], **options)
        assert found.verify() and all(map(same, found.matrices, lemma_3_1(alphas, [0] * 3)))
        assert not np.triu(found.transform, 1).any()


def test_proposition_4_1_and_corollary_4_3():
    o, x, alphas, zetas = Oracle(QQ), Poly("x", QQ), [2, 3, -5], [4, -1, 6]
    f, g = (math.prod(x - a for a in side) for side in (alphas, zetas))
    S = o.random(3, 3)
    A, Z = (o.mul(S, roth.companion(h, kind), o.inv(S)) for h, kind in ((f, 1), (g, 3)))
    assert pairs.pencils_are_coprime(A, Z, over=QQ) and pairs.companion_forms(A, Z, over=QQ)
    for diagonals in itertools.product(
        itertools.permutations(alphas), itertools.permutations(zetas)
    ):
        found = pairs.complementary_triangular(A, Z, diagonals, over=QQ)
        assert all(map(same, found.matrices, lemma_3_1(*diagonals)))


def test_corollary_3_2_by_its_contour_integrals():
    A, B, C = np.array([[1, 1], [-1, 0]]), np.array([[4, 1], [0, 5j]]), digits(2)
    eye, circle = np.eye(2), 2 * np.exp(2j * np.pi * np.arange(128) / 128)

    def integral(right):
        return np.mean(
            [z * np.linalg.solve(z * eye - A, C) @ np.linalg.inv(right(z)) for z in circle], 0
        )

    X = roth.solve_sylvester(A, -B, C, over=QQbar)
    assert np.allclose(floats(X), integral(lambda z: z * eye - B))
    X = roth.solve_stein(A, small := roth.inv(B, over=QQbar), C, over=QQbar)
    assert np.allclose(floats(X), integral(lambda z: eye - z * floats(small)))


def test_random_integer_companion_pairs():
    for f, g in np.random.default_rng(0).integers(-9, 10, (6, 2, 3)).tolist():
        A, Z = roth.companion([*f, 1], 1, over=QQ), roth.companion([*g, 1], 3, over=QQ)
        found = pairs.complementary_triangular(A, Z, over=QQbar)
        S, T = floats(found.transform), floats(found.matrices[0])
        assert found.verify() and np.allclose(floats(A) @ S, S @ T)


def test_prescribed_diagonals_that_no_field_allows():
    A, Z = roth.companion("x^3 - 2", 1, over=7), roth.companion("x^3 - 3", 1, over=7)
    no = pairs.upper_triangular(A, Z, [[1, 2, 3]] * 2, over=7)
    assert not no and no.verify()
    with pytest.raises(roth.InputError, match="must list the eigenvalues"):
        pairs.complementary_triangular(A, Z, [[1, 2, 3]] * 2, over=7)


def test_the_fourier_transform_of_length_5():
    v = [1, 2j, 3, -4, 5]
    found = roth.dft(v, over=QQbar)
    assert np.allclose(floats(found), 5 * np.fft.ifft(v)) and same(roth.idft(found, over=QQbar), v)
    found = roth.dft([0, 1, 0, 0, 0], over="QQ(zeta5)")
    assert found.tolist() == [Algebraic("zeta5") ** k for k in range(5)]
    assert roth.multiplicative_order(np.diag(found * 1j), over=QQbar) == 20


@pytest.mark.parametrize("over", [QQbar, QQ, roth.GF(2), roth.GF(9)])
def test_commuting_triangular(over, tmp_path):
    base = QQ if over is QQbar else over
    oracle, p = Oracle(base), Poly("x^2 + x + 1", base)
    B, N = oracle.with_factors([p**2 * Poly("x", base)]), [[0, 1], [0, 0]]
    matrices = [
        oracle.kron(M, K)
        for M, K in ((oracle.eye(5), N), (B, oracle.eye(2)), (oracle.mul(B, B), oracle.eye(2)))
    ]
    found = pairs.commuting_triangular(matrices, extend=True, over=over)
    assert found.verify() and len(found.eigenvalues) == 10
    assert all(a == 0 and Poly("x^2", found.domain)(b) == c for a, b, c in found.eigenvalues)
    roth.io.save(tmp_path / "proof.json", found)
    assert roth.io.load(tmp_path / "proof.json") == found
    assert not dataclasses.replace(found, matrices=found.matrices[::-1]).verify()
    if over in (QQ, roth.GF(2)):
        with pytest.raises(roth.NotSplitError, match="extend=True"):
            pairs.commuting_triangular(matrices, over=over)
    with pytest.raises(roth.HypothesisError, match="do not commute"):
        pairs.commuting_triangular([N, np.transpose(N)], over=over)


def test_invariant_subspaces_against_exhaustive_search():
    def key(B):
        R = roth.rref(np.transpose(B), over=2)
        return R[R.any(1)].tobytes()

    spaces = {key(B): B for B in all_matrices(2, 3)}
    for f in all_matrices(2, 1, 3):
        A = Oracle(roth.GF(2)).with_factors([Poly([*f[0], 1], 2)]).astype(int)
        expected = [k for k, B in spaces.items() if key(np.hstack([B, A @ B])) == k]
        assert sorted(map(key, roth.invariant_subspaces(A, over=2))) == sorted(expected)
    found = list(roth.invariant_subspaces(A := digits(3), over=QQbar))
    assert [roth.rank(np.hstack([B, A @ B]), over=QQbar) for B in found] == [0, 1, 1, 2, 1, 2, 2, 3]
    assert next(roth.invariant_subspaces(np.diag(range(200)), over=251)).shape == (200, 0)
    with pytest.raises(roth.HypothesisError):
        roth.invariant_subspaces(np.eye(2), over=QQbar)


def test_rutherford_matrix():
    a2, a3, a4, a5, a6 = 2, 3, 5, 7, 11
    Z = roth.rutherford_matrix([13, 0, a2, a3, a4, a5, a6], 7, over=roth.ZZ)
    assert Z.tolist() == [
        [1, 0, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0, 0], [0, 0, a2, a3, a4, a5, a6],
        [0, 0, 0, a2, a3, a4, a5], [0, 0, 0, 0, a2**2, 2 * a2 * a3, 2 * a2 * a4 + a3**2],
        [0, 0, 0, 0, 0, a2**2, 2 * a2 * a3], [0, 0, 0, 0, 0, 0, a2**3],
    ]  # fmt: skip
    for n, k in itertools.product(range(5), range(1, 6)):
        a, U = [4, *[0] * (k - 1), "i", 3], np.eye(n, k=1, dtype=int)
        Z = roth.rutherford_matrix(a, n, over=QQbar)
        assert same(
            Z @ roth.polyval(a, U, over=QQbar),
            (4 * np.eye(n, dtype=int) + np.eye(n, k=k, dtype=int)) @ Z,
        )
        assert roth.rank(Z, over=QQbar) == n


@pytest.mark.parametrize("p", [2, 3])
def test_the_row_of_theorem_2_5_against_exhaustive_search(p):
    """v will do when the 2 x 2 minors have no common factor."""
    rng, outcomes = np.random.default_rng(p), set()

    def will_do(D, v):
        rows = [[Poly(D[:, i, j], p) for j in range(2)] for i in range(2)] + [
            [Poly(c, p) for c in v]
        ]
        a, b, c = (s[0] * t[1] - s[1] * t[0] for s, t in itertools.combinations(rows, 2))
        return a.gcd(b).gcd(c).degree == 0

    for _ in range(150):
        D = rng.integers(0, p, (3, 2, 2)) * (rng.random((3, 2, 2)) < 0.5)
        v = roth.PolynomialSylvester([[1]], D, over=p).auxiliary_row()
        outcomes.add(v is None)
        assert not any(will_do(D, w) for w in np.ndindex(p, p)) if v is None else will_do(D, v)
    assert outcomes == {True, False}


def test_4_12_answers_no():
    A, D = (roth.hypercompanion("x^2 + 1", e, over=3) for e in (2, 1))
    for left, right in ((A, D), (D, A)):
        sides = np.random.default_rng(0).integers(0, 3, (40, len(left), len(right)))
        found = [roth.roth_check(left, right, C, method="hypercompanion", over=3) for C in sides]
        assert all(check.verify() for check in found) and set(map(bool, found)) == {True, False}


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI is not installed")
def test_charpoly_against_pari():
    K = roth.CyclotomicField(5)
    A = Oracle(K).random(7, 7)
    rows = ";".join(",".join(map(repr, line)) for line in A)
    script = (
        f"zeta5 = Mod(y, polcyclo(5, y)); print(subst(lift(Vecrev(charpoly([{rows}]))), y, 'a))"
    )
    answer = subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True).stdout
    assert roth.charpoly(A).coeffs == tuple(
        K(c.replace("a", "zeta5")) for c in answer.strip("[]\n").split(",")
    )
