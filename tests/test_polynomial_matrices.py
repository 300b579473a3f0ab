"""Products and forms over F[x], against arithmetic on single polynomials and planted structure."""

import itertools
import math
import pickle
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import polynomial_families as families
import pytest
import sympy

import roth
from roth import Matrix, Poly, PolynomialRing
from roth._arithmetic.remainders import large_prime
from roth._kernels.runtime.field import available_isas
from roth._polymat import approximants, convolutions, over_rationals, row_reduction
from roth._polymat.poly_rings import FinitePolyRing
from roth._rings.modular.moduli import fields
from roth._rings.prime_fields import WordPrimeField

SMALL = [2, 3, 4, 9, 65521, "QQ"]
FINITE = [
    2,
    3,
    4,
    7,
    9,
    16,
    31,
    243,
    251,
    256,
    65521,
    2**20,
    8388593,
    2**61 - 1,
    2**127 - 1,
    257**3,
]
FORMS = roth.popov_form, roth.hermite_form, roth.smith_form


def random(shape, field, degree, seed=0):
    return Matrix.random(shape, PolynomialRing(field), seed, degree=degree)


def by_entries(A, B):
    return Matrix(A.to_numpy().dot(B.to_numpy()), A.domain)


def leibniz(rows):
    if len(rows) == 1:
        return rows[0][0]
    minors = (leibniz([row[:j] + row[j + 1 :] for row in rows[1:]]) for j in range(len(rows)))
    terms = [a * minor for a, minor in zip(rows[0], minors, strict=True)]
    return sum(terms[2::2], terms[0]) - sum(terms[3::2], terms[1])


@pytest.fixture(params=["row operations", "approximants"])
def method(request, monkeypatch):
    if request.param == "approximants":
        for name in ("SHORT_BITS", "DIRECT_BITS"):
            monkeypatch.setattr(row_reduction, name, 0)
        monkeypatch.setattr(approximants, "LEAST_ORDER", 3)
        monkeypatch.setattr(approximants, "ROW_BITS", 0)


@pytest.mark.parametrize("field", FINITE)
def test_products_by_every_route(field, monkeypatch):
    monkeypatch.setattr(convolutions, "CHEAP", 0)
    by_rows, sizes = convolutions._by_rows, [(1, 1, 1, 0, 0), (3, 2, 4, 1, 2), (2, 3, 2, 63, 64)]
    sizes += [(3, 2, 2, 3, 150), (2, 2, 3, 130, 9), (1, 2, 1, 101, 100), (17, 33, 18, 1, 1)]
    for m, k, n, a, b in sizes:
        A, B = random((m, k), field, a, 1), random((k, n), field, b, 2)
        expected = by_entries(A, B)
        for cost in (0, math.inf):
            monkeypatch.setattr(
                convolutions, "_by_rows", lambda *x, c=cost: by_rows(*x)._replace(cost=c)
            )
            assert expected == A @ B


@pytest.mark.parametrize("field", [2, 3, 4, 251, 65521])
def test_long_products(field, monkeypatch):
    A, B = random((2, 2), field, 4200, 1), random((2, 1), field, 4500, 2)
    assert (expected := by_entries(A, B)) == A @ B
    monkeypatch.setattr(convolutions, "MOST_POINT_BYTES", 20_000)
    assert expected == A @ B


@pytest.mark.parametrize("isa", available_isas())
@pytest.mark.parametrize("p", [2, 251, 65521, 8388593])
def test_the_largest_sums_on_every_instruction_set(p, isa, monkeypatch):
    monkeypatch.setattr("roth._rings.word_matrices.instruction_set", lambda: isa)
    ring = FinitePolyRing(WordPrimeField(p), "x")
    for length in 1, 40, 130:
        A, B = (
            ring.from_coefficient_rows(ring.field.matrix(np.full((96, length), -1)), shape)
            for shape in [(3, 32), (32, 3)]
        )
        expected = np.convolve([32] * length, [1] * length) % p
        found = (
            convolutions._evaluated(A, B, convolutions._Plan(0, ring.field, length))
            if p > 2
            else A[:, :31] @ B[:31, :]
        )
        expected = expected if p > 2 else np.convolve([1] * length, [1] * length) % 2
        assert (found.coefficient_rows().entries() == expected).all()


@pytest.mark.parametrize("field", [2, 65521, "QQ"])
@pytest.mark.parametrize("name", families.FAMILIES)
def test_families(name, field, monkeypatch):
    monkeypatch.setattr(convolutions, "CHEAP", 0)
    A = families.FAMILIES[name](*((4, 2) if field == "QQ" else (6, 8)), PolynomialRing(field))
    assert by_entries(A, A.T) == A @ A.T
    for form in FORMS:
        found = form(A)
        assert found.verify() and form(A, False).matrix == found.matrix
    assert roth.rank(A) == sum(map(bool, found.diagonal)) == len(roth.popov_form(A).pivots)
    if len(A) == A.shape[1] < 7:
        assert roth.det(A) == leibniz(A.tolist())


def test_unbalanced_degrees_take_only_their_own_room():
    A = random((200, 200), 65521, 0)
    A[3, 5] = f = Poly("x^1000000 + 1", 65521)
    assert (C := A @ random((200, 3), 65521, 1)).degrees().max() == 1000001
    assert C[4:].degrees().max() == 1 and A.T[5, 3] == f


def planted(field, shape, factors, seed):
    ring, (m, n) = PolynomialRing(field), shape
    S = Matrix.zeros(shape, ring)
    S[range(len(factors)), range(len(factors))] = factors
    return families.unimodular(m, 2, ring, seed) @ S @ families.unimodular(n, 2, ring, seed + 5).T


@pytest.mark.parametrize("field", SMALL)
@pytest.mark.parametrize("shape", [(4, 4), (5, 5), (4, 6), (6, 4)])
def test_planted_smith_forms(field, shape, method):
    x = Poly("x", field)
    chain = [x**0, x + 1, (x + 1) * x, (x + 1) ** 2 * x * (x**2 + x + 1)]
    found = roth.smith_form(A := planted(field, shape, chain, 1))
    assert found.diagonal == (*chain, *[x * 0] * (min(shape) - 4)) and found.verify()
    assert roth.smith_form(A, False).diagonal == found.diagonal and roth.rank(A) == 4
    coprime = roth.smith_form(planted(field, shape, [x, x + 1, x**2], 2))
    assert coprime.diagonal[:4] == (x**0, x, x**2 * (x + 1), x * 0) and coprime.verify()


@pytest.mark.parametrize("field", SMALL)
def test_the_smith_form_of_a_characteristic_matrix(field):
    ring = PolynomialRing(field)
    for seed in range(4):
        block = Matrix.random((2, 2), field, seed)
        A = Matrix.block(
            [[block, Matrix.random((2, 2), field, seed // 2), 0], [0, block, 0], [0, 0, block]]
        )
        found = roth.smith_form(ring.generator * Matrix.identity(6, ring) - A)
        assert tuple(f for f in found.diagonal[::-1] if f.degree) == roth.invariant_factors(A)


def test_the_output_of_companion_smith_form():
    K, S, R = roth.companion_smith_form(f := Poly("x^3 + 2x + 5", 7))
    assert roth.smith_form(S).diagonal == (f**0, f**0, f)
    characteristic = roth.matmul(roth.matmul(roth.inv(K), S), roth.inv(R))
    assert np.array_equal(
        Matrix(characteristic).coefficients(), [-roth.companion(f) % 7, np.eye(3)]
    )


@pytest.mark.parametrize("field", SMALL)
@pytest.mark.parametrize("shape", [(4, 4), (3, 5), (5, 3)])
@pytest.mark.slow
def test_forms_do_not_depend_on_the_basis(field, shape, method):
    for rank in 2, 3:
        A = random((shape[0], rank), field, 1, rank) @ random((rank, shape[1]), field, 1, 9)
        B = families.unimodular(shape[0], 2, A.domain) @ A
        assert roth.hermite_form(A).matrix == roth.hermite_form(B, False).matrix
        for shift in None, [3, -1, 0, 2, 7], [10**15, 0, 5, -(10**9), 1], [0, 10**9, -99, 99, 999]:
            first, second = (roth.popov_form(M, shift=shift and shift[: shape[1]]) for M in (A, B))
            assert first.matrix == second.matrix and first.verify() and second.verify()


@pytest.mark.parametrize("field", [2, 3, 251, 256, 2**61 - 1, 2**89 - 1])
def test_random_shapes_with_zero_rows_and_uneven_degrees(field, method):
    rng = np.random.default_rng(field % 1000)
    for seed in range(25):
        m, n = rng.integers(0, 7, 2).tolist()
        stack = random((m, n), field, 5, seed).coefficients()
        lengths = rng.integers(0, 7, (m, n)) * rng.choice([0, 1, 1, 1], (m, 1))
        A = Matrix.from_coefficients(
            stack * (np.arange(len(stack))[:, None, None] < lengths), field
        )
        assert all(form(A).verify() for form in FORMS)
        N = roth.null_space(A)
        assert N.shape == (n, n - roth.rank(A)) and not (A @ N).any()
        assert roth.popov_form(N.T).matrix == N.T
        assert all(f.degree == 0 for f in roth.smith_form(N, False).diagonal)
        assert m != n or not m or roth.det(A) == leibniz(A.tolist())


def test_a_tall_matrix_goes_in_bands():
    A = random((700, 2), 2, 3) @ (B := random((2, 3), 2, 4, 1))
    assert roth.hermite_form(A, False).matrix[:2] == roth.hermite_form(B).matrix


@pytest.mark.parametrize("q", [2, 3, 4, 5])
def test_a_determinant_that_vanishes_at_every_point(q):
    x = Poly("x", q)
    A = planted(q, (5, 5), [x**0, x**0, x**0, x**q - x, (x**q - x) ** 2], 3)
    assert roth.det(A) == (x**q - x) ** 3 and roth.rank(A) == 5


@pytest.mark.parametrize("field", [2, 65521])
def test_determinants_of_high_degree(field):
    A, B = random((6, 6), field, 3000, 1), families.not_reduced(6, 400, PolynomialRing(field))
    point = random((1, 1), field, 17)[0, 0] + Poly("x^18", field)
    small = Matrix(A.to_numpy() % np.array(point), A.domain)
    assert roth.det(A) % point == leibniz(small.tolist()) % point
    assert roth.det(A @ B) == roth.det(A) * roth.det(B)


@pytest.mark.parametrize("shift", [None, [2, 0, -3], [0, 10**12, 0]])
@pytest.mark.parametrize("orders", [[4, 4], [0, 0], [5, 2], [11, 12]])
@pytest.mark.parametrize("field", [2, 9, 65521, "QQ"])
def test_approximants_against_linear_algebra(field, orders, shift, method):
    A, x = random((3, 2), field, 6), Poly("x", field)
    P = roth.approximant_basis(A, orders, shift=shift)
    assert not any(f % x**k for row in (P @ A).tolist() for f, k in zip(row, orders, strict=True))
    assert roth.popov_form(P, shift=shift).matrix == P
    conditions = [
        [
            (x**t * f).coeffs[k] if k <= (x**t * f).degree else 0
            for f, end in zip(row, orders, strict=True)
            for k in range(end)
        ]
        for row in A.tolist()
        for t in range(12)
    ]
    assert roth.det(P).degree == roth.rank(conditions, over=field)


def test_a_kernel_basis_is_minimal_by_exhaustion():
    A = random((2, 4), 2, 2, 7)
    degrees = roth.null_space(A).degrees().max(axis=0)
    for d in range(3):
        stacks = (
            np.reshape(bits, (d + 1, 4, 1)) for bits in itertools.product((0, 1), repeat=4 * d + 4)
        )
        count = sum(not (A @ Matrix.from_coefficients(v, 2)).any() for v in stacks)
        assert count == 2 ** int(np.maximum(d + 1 - degrees, 0).sum())


def test_against_sympy():
    from sympy.matrices.normalforms import smith_normal_form

    x = sympy.Symbol("x")
    M = sympy.Matrix([[x**2 / 2 - 1, x, 3], [x + 1, x**2 - 1, 0], [2 * x + 2, 0, x**2 + x]])
    assert roth.det(M, over="QQ[x]") == Poly(M.det(), roth.QQ)
    expected = smith_normal_form(M * (x + 1), domain=sympy.QQ[x]).diagonal()
    assert roth.smith_form(M * (x + 1), over="QQ[x]").diagonal == tuple(
        Poly(f, roth.QQ).monic() for f in expected
    )
    assert M.adjugate().expand() == roth.to_sympy(roth.adjugate(Matrix(M, sympy.QQ[x])))


@pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI")
@pytest.mark.parametrize("p", [2, 7])
def test_against_pari(p):
    A = random((5, 5), p, 2, 1) @ random((5, 5), p, 1, 4) * Poly("x + 1", p)
    rows = ";".join(",".join(f"Polrev({list(f.coeffs)})" for f in row) for row in A.tolist())
    script = f"foreach(matsnf([{rows}] * Mod(1, {p})), f, print(lift(f)))"
    printed = subprocess.run(
        ["gp", "-q", "-f"], input=script, capture_output=True, text=True
    ).stdout
    assert roth.smith_form(A).diagonal == tuple(
        Poly(f, p).monic() for f in printed.splitlines()[::-1]
    )


def test_rational_entries_that_mislead_the_first_primes():
    bad = math.prod(large_prime(k, over_rationals.PRIME_BITS) for k in range(3))
    x = Poly("x", roth.QQ)
    A = Matrix([[x + 1, x * bad + 1], [x + 1 + bad, x * 0 + Fraction(1, 3)]], "QQ[x]")
    assert roth.det(A) == leibniz(A.tolist()) and all(form(A).verify() for form in FORMS)
    row = Matrix([[x, x + bad]], "QQ[x]")
    assert roth.null_space(row).tolist() == [[-x - bad], [x]]
    assert roth.hermite_form(row.T).matrix.tolist() == [[x**0], [x * 0]]
    assert roth.approximant_basis([[x + bad]], 2, over="QQ[x]").tolist() == [[x**2]]
    assert roth.rank([[x, x], [x, x + bad]]) == 2 and roth.rank(Matrix.block([[row], [row]])) == 1
    assert roth.det([[x * Fraction(1, bad)]]) == x * Fraction(1, bad)


def test_large_rational_products():
    A = random((9, 8), "QQ", 3) * Fraction(10**30, 7)
    B = random((8, 60), "QQ", 2, 1) + Fraction(1, 3) * random((8, 60), "QQ", 0)
    assert by_entries(A, B) == A @ B


@pytest.mark.parametrize("field", [2, 9, "QQ", roth.ZZ, roth.Zmod(12)])
@pytest.mark.parametrize("rank", [1, 3, 4])
def test_adjugates(field, rank):
    rings = [field, PolynomialRing(field)] if field in (2, 9, "QQ") else [field]
    for ring, degree in zip(rings, (0, 1), strict=False):
        left, right = (Matrix.random((4, rank), ring, seed, degree=degree) for seed in (1, 2))
        found = roth.adjugate(A := left @ right.T)
        for i, j in itertools.product(range(4), repeat=2):
            minor = np.delete(np.delete(A, j, 0), i, 1)
            assert found[i, j] == roth.det(-minor if (i + j) % 2 else minor)


@pytest.mark.parametrize("field", [2, 7, 9, "QQ"])
@pytest.mark.parametrize("shape", [(6, 6), (4, 7), (7, 4)])
def test_steep_shifts(field, shape):
    """The transform proves each form, and the form is unique."""
    rng, x = np.random.default_rng(shape), PolynomialRing(field).generator
    plain = random(shape, field, 1 if field == "QQ" else 2)
    low_rank = plain[:, :3] @ random((3, shape[1]), field, 1, 1)
    uneven = plain @ Matrix(np.diag([x ** (j % 3) for j in range(shape[1])]), plain.domain)
    for A in plain, plain * (x + 1), low_rank, uneven:
        for step in (3, 1000) if field == "QQ" else (1, 3, 7, 12, 1000):
            shift = step * rng.permutation(shape[1]) // rng.integers(1, 3) - 5
            found = roth.popov_form(A, shift=shift)
            assert found.verify() and roth.popov_form(A, False, shift=shift).matrix == found.matrix


@pytest.mark.parametrize("field", [2, 7, "QQ"])
def test_a_kernel_with_a_shift(field):
    A, shift = random((2, 5), field, 2), [7, 0, -2, 3, 30]
    N, plain = roth.null_space(A, shift=shift), roth.null_space(A)
    assert not (A @ N).degrees().max() + 1 and plain != N
    assert roth.popov_form(N.T, shift=shift).matrix == N.T
    assert roth.popov_form(N.T).matrix == plain.T == roth.null_space(A, shift=[4] * 5).T
    assert roth.null_space(random((3, 2), field, 1), shift=[0, 1]).shape == (2, 0)


@pytest.mark.parametrize("field", SMALL)
@pytest.mark.parametrize("n", [0, 1, 2, 5])
def test_characteristic_polynomials(field, n):
    """Each coefficient is a sum of principal minors."""
    A = random((n, n), field, 2)
    f, one = roth.charpoly(A), A.domain.generator**0
    for size in range(n + 1):
        minors = (roth.det(A[np.ix_(x, x)]) for x in itertools.combinations(range(n), size) if x)
        total = sum(minors, one * (size == 0))
        assert f.coeffs[n - size] == (-total if size % 2 else total)
    assert f.degree == n and f(A) == A - A and pickle.loads(pickle.dumps(f)) == f


def test_a_characteristic_polynomial_has_a_letter_of_its_own():
    assert str(roth.charpoly([["x", 1], [2, "x + 1"]], over="GF(7)[x]")) == (
        "y^2 + (5x + 6)y + (x^2 + x + 5)"
    )
    f = roth.charpoly([["y", 0], [0, 0]], over="QQ[y]")
    assert str(f) == "t^2 + (-y)t" and roth.charpoly(roth.companion(f)) == f


def test_rational_forms_are_proved_without_a_transform(monkeypatch):
    x, p = PolynomialRing("QQ").generator, next(fields(over_rationals.PRIME_BITS)).order
    common, f, g = x**2 + Fraction(1, 3), x**3 + 2 * x + 7, x**4 - 5
    for factor in common, p * x + 1:  # The second vanishes from the first image.
        A = Matrix([[factor * f], [factor * g]], "QQ[x]")
        assert roth.hermite_form(A, False).matrix.tolist() == [[factor.monic()], [0]]
    ring, pivots = A._lend().ring, np.zeros(1, np.intp)

    def is_form(h, find=lambda M: M.ring.hermite(M, False)[0]):
        return ring._is_form_of(A._lend(), Matrix([[h]], "QQ[x]")._lend(), pivots, find, 3)

    assert is_form(factor.monic()) and not is_form(x**0) and not is_form(f.monic())


@pytest.mark.parametrize("field", [2, 5, "QQ"])
def test_smith_diagonals_by_the_shorter_ways(field):
    x, p = PolynomialRing(field).generator, next(fields(over_rationals.PRIME_BITS)).order
    E, J = (
        random((4, 4), field, 0, 5),
        Matrix(np.kron(np.eye(2, dtype=int), [[1, 1], [0, 1]]), field),
    )
    uneven = random((3, 3), field, 1, 2) @ Matrix(np.diag([x**0, x, x**3]), E.domain)
    vanishing = Matrix(np.diag([p * x**6 + 1] * 2), E.domain) if field == "QQ" else E
    cases = x * Matrix.identity(4, field) - J, (x * E - E @ J) * x, uneven, uneven.T, vanishing
    for A in (
        *cases,
        random((2, 2), field, 6),
        random((2, 2), field, 5) * x,
        random((2, 4), field, 1),
    ):
        proved = roth.smith_form(A)
        assert proved.verify() and roth.smith_form(A, False).diagonal == proved.diagonal
