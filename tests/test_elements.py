"""Scalars, polynomials and other libraries' objects stay in their field, or are refused."""

import pickle
from fractions import Fraction
from io import StringIO

import numpy as np
import pytest

import roth
from roth import GF, Element, Matrix, Poly, coding

AES = GF(256, 0x11B)
EXTENSIONS = [4, 9, 256, AES, 3**5, 2**20, 7**30, GF(2**128, "x^128 + x^7 + x^2 + x + 1")]


def schoolbook(field, a, b):
    """The product and the sum of two elements, from their digits and the modulus."""
    p, k, modulus = field.characteristic, field.degree, field.modulus.coeffs
    x, y = ([int(n) // p**i % p for i in range(k)] for n in (a, b))
    product = [sum(x[i] * y[t - i] for i in range(k) if 0 <= t - i < k) for t in range(2 * k - 1)]
    for t in reversed(range(k, 2 * k - 1)):
        for i in range(k):
            product[t - k + i] -= product[t] * modulus[i]
    total = [u + v for u, v in zip(x, y, strict=True)]
    return [sum(c % p * p**i for i, c in enumerate(digits[:k])) for digits in (product, total)]


@pytest.mark.parametrize("over", EXTENSIONS, ids=str)
def test_the_operators_are_those_of_the_field(over):
    A = Matrix.random((12, 2), over, seed=1)
    for a, b in A:
        assert type(a) is Element and a.domain is A.domain
        assert [a * b, a + b] == [int(a) * b, a + int(b)] == schoolbook(A.domain, a, b)
        assert (a - b) + b == a and -a + a == 0 and a**3 == a * a * a and a**0 == 1
        assert not b or (a / b * b == a and b**-2 * b * b == 1 and 1 / b == b**-1)
        assert a**A.domain.order == a
        assert pickle.loads(pickle.dumps(a)) * b == a * b


def test_the_product_in_the_standard_of_aes():
    assert AES(0x57) * AES(0x83) == 0xC1 and AES(0x53) ** -1 == 0xCA
    assert AES.primitive_element == 3 and GF(256).primitive_element == 2
    assert GF(7).primitive_element == 3 and GF(7)(-1) == 6


def test_entries_and_scalar_results():
    E = Matrix([[2, 3], [200, 9]], over=256)
    A = Matrix.random((5, 5), 256, seed=2)
    assert roth.det(A) * roth.det(A) == roth.det(A @ A)
    E[0, 0] += E[0, 1]
    assert E[0, 0] == 1 and sum(E[1]) == 200 ^ 9
    D = Matrix([[2, 0], [0, 3]], over=4)
    scalars = [roth.det(D), D[0] @ D[0], roth.eigenvalues(D)[0][0], roth.charpoly(D)(1), *D[0]]
    scalars += [roth.smith_form(D).diagonal[0], roth.det(Matrix.random((90, 90), 4, seed=0))]
    assert all(type(x) is Element and x + x == 0 for x in scalars)
    assert D[0, 0] * D == D * D[0, 0] == [[3, 0], [0, 1]]
    assert type(roth.det([[2]], over=4)) is int and type(Matrix([[2]], 7)[0, 0]) is int


def test_an_element_serves_as_its_integer():
    a = GF(256)(200)
    assert a == 200 and hash(a) == hash(200) and f"{a} {a!r} {a:x}" == "200 200 c8"
    assert range(300)[a] == np.arange(300)[a] == int(a) and {200: 1}[a] and a > 3
    assert (np.array([200, 1]) == a).tolist() == [True, False]
    assert np.int64(3) * a == np.multiply(a, 3) == a * 3 != 600
    assert roth.det([[a, 1], [0, a]]) == a * a


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        (lambda: GF(4)(4), "not an element"),
        (lambda: GF(4)(2) + 5, "not an element"),
        (lambda: GF(4)(2) * 0.5, "integer"),
        (lambda: GF(256)(2) * AES(2), "roth.embed"),
        (lambda: GF(4)(2) * Matrix([[1]], 16), "disagree"),
        (lambda: GF(4)(2) / 0, "division by zero"),
        (lambda: GF(4)(0) ** -1, "division by zero"),
        (lambda: pow(GF(4)(2), 2, 3), "no modulus"),
        (lambda: Element(1, 7), "k > 1"),
        (lambda: np.array([2, 3]) * GF(4)(2), "plain integers"),
    ],
)
def test_what_an_element_refuses(wrong, cause):
    with pytest.raises(roth.RothError, match=cause):
        wrong()


@pytest.mark.parametrize("over", [2, 7, 9, AES, 65521, 2**61 - 1, 2**127 - 1, 7**30], ids=str)
@pytest.mark.parametrize("shape", [(1, 1), (3, 7), (30, 41)])
def test_entry_by_entry(over, shape):
    A, B = (Matrix.random(shape, over, seed) for seed in (1, 2))
    B = Matrix([[x or 1 for x in row] for row in B.tolist()], over)
    assert roth.multiply(roth.divide(A, B), B) == A
    assert roth.power(A, 3) == roth.multiply(A, roth.multiply(A, A))
    assert roth.power(B, -1) == roth.divide(1, B) and roth.power(A, A.domain.order**2) == A
    exponents = np.arange(shape[1]) - 2
    assert roth.power(B, exponents)[0].tolist() == [
        (B[:1, j : j + 1] ** int(e))[0, 0] for j, e in enumerate(exponents)
    ]
    f, points = Poly(Matrix.random(23, over, 3).tolist(), over), A.tolist()[0] * shape[0]
    assert f(Matrix(points, over)).tolist() == f(points).tolist() == [f(x) for x in points]


def test_entry_by_entry_outside_fields():
    assert roth.divide([6, -9], 3, over="ZZ").tolist() == [2, -3]
    assert roth.divide([1], [3], over="QQ").tolist() == [Fraction(1, 3)]
    assert roth.divide([1, 2], [5, 7], over="Zmod(12)").tolist() == [5, 2]
    assert roth.power([2, -1, 0], [100, 10**30 + 1, 0], over="ZZ").tolist() == [2**100, -1, 1]
    assert Poly("x^2 + 1", "ZZ")([0, 3]).tolist() == [1, 10]
    for wrong, cause in [
        (lambda: roth.divide([1], [0], over=7), "zero"),
        (lambda: roth.power([0], -1, over=7), "zero"),
        (lambda: roth.divide([1], [2], over="ZZ"), "leaves ZZ"),
        (lambda: roth.divide([1, 1], [5, 2], over="Zmod(12)"), "divided by 2"),
        (lambda: roth.power([2], 10**12, over="ZZ"), "limit"),
    ]:
        with pytest.raises(roth.RothError, match=cause):
            wrong()


def test_a_constant_polynomial_equals_its_number():
    S = Matrix([["x", "x^2"], ["1", "x"]], over="GF(2)[x]")
    assert roth.det(S) == 0 and roth.det(S) != 1 and S[1, 0] == 1 and S[0, 0] != 0
    assert Poly([Fraction(1, 2)], "QQ") == Fraction(1, 2) and Poly([3], 4) == GF(4)(3)
    assert {0: "zero", 1: "one"}[S[1, 0]] == "one" and Poly([1], 4) != 5 and Poly([1], 2) != "1"


def test_entries_keep_their_variable(tmp_path):
    G = Matrix([["1 + D", "D^2"]], over="GF(2)[D]")
    f = pickle.loads(pickle.dumps(G[0, 0] * G[0, 1] + 1))
    assert str(f) == "D^3 + D^2 + 1" and str(roth.det(G @ G.T)) == "D^4 + D^2 + 1"
    assert Matrix([[str(x) for x in G[0]]], over="GF(2)[D]") == Matrix(G.tolist()) == G
    roth.io.write_matrix(tmp_path / "G.txt", G)
    assert roth.io.read_matrix(tmp_path / "G.txt", "GF(2)[D]", dtype=Matrix) == G


def test_an_integer_of_sympy_is_a_sum_of_ones():
    x = pytest.importorskip("sympy").Symbol("x")
    assert Poly((x + 1) ** 2, over=4).coeffs == (1, 0, 1)
    assert Poly((x - 1) ** 4, over=9) == Poly("x - 1", 9) ** 4
    assert Matrix([[(x + 1) ** 2]], over="GF(4)[x]")[0, 0].coeffs == (1, 0, 1)
    with pytest.raises(roth.InputError, match="sum of ones"):
        Poly(np.poly1d([1, 1]) ** 2, over=4)


@pytest.mark.parametrize(
    "wrong",
    [
        lambda: Poly(0x11021, over=2),
        lambda: Poly("1011", over=2),
        lambda: Poly("011", over=13),
        lambda: roth.companion(0x13, over=2),
        lambda: roth.polyval(0x13, [[1]], over=2),
        lambda: Poly("x", 2) % 0x13,
        lambda: Poly("x", 2).gcd(0x13),
        lambda: coding.quasi_cyclic(["1", "111101100010"], 12, over=2),
        lambda: coding.quasi_cyclic(["1", 0o7542], 12, over=2),
        lambda: coding.bivariate_bicycle("11", "1 + y", (3, 3)),
        lambda: Matrix([[0o171, 0o133]], over="GF(2)[D]"),
        lambda: Matrix([["171", "133"]], over="GF(2)[D]"),
        lambda: roth.io.read_matrix(StringIO("171 133"), "GF(2)[D]"),
    ],
)
def test_a_bare_number_is_no_polynomial(wrong):
    with pytest.raises(roth.InputError, match=r"bare number.*0b1011"):
        wrong()


def test_a_bare_element_is_a_constant():
    assert Poly(1, 2) == Poly("1", 2) == 1 and Poly(-1, 7) == 6 and Poly(1011, "ZZ") == 1011
    assert Poly("x", 7) * 9 == Poly("2x", 7) and Poly("0b1011", 2).coeffs == (1, 1, 0, 1)
    golay = coding.quasi_cyclic(["1", "0b110111101000"], 12, over=2)
    assert coding.minimum_distance(golay, over=2).distance == 8


def test_a_dask_array_of_galois_arrays_keeps_its_modulus():
    field = pytest.importorskip("galois").GF(256, irreducible_poly=0x11B)
    chunks = pytest.importorskip("dask.array").from_array(
        field([[0x57, 0], [0, 0x83]]), chunks=1, asarray=False
    )
    assert roth.det(chunks) == 0xC1
    with pytest.raises(roth.InputError, match="disagree"):
        roth.det(chunks, over=256)


@pytest.mark.parametrize(
    "text",
    [
        "np.eye(2, dtype=int).dot(A)",
        "np.sum([A, A], axis=0)",
        "np.prod([A, A], axis=0)",
        "np.mean([A, A], axis=0)",
        "np.linalg.det([A, A])",
        "np.linalg.multi_dot([A, A, A])",
        "scipy.linalg.det(A)",
        "scipy.linalg.inv(A)",
        "scipy.linalg.null_space(A)",
        "scipy.linalg.solve_sylvester(A, A, A)",
        "scipy.sparse.kron(A, A)",
    ],
)
def test_other_libraries_may_not_compute(text):
    pytest.importorskip("scipy.sparse")
    pytest.importorskip("scipy.linalg")
    names = {"np": np, "scipy": __import__("scipy"), "A": Matrix([[2, 1], [5, 3]], over=7)}
    with pytest.raises(roth.InputTypeError, match="plain integers"):
        eval(text, names)


def test_other_libraries_may_look():
    linalg, A = pytest.importorskip("scipy.linalg"), Matrix([[2, 1], [5, 3]], over=7)
    assert type(np.asarray(A)) is np.ndarray and np.asarray(A).dot([1, 1]).tolist() == [3, 8]
    assert np.atleast_2d(A[0]) == Matrix([[2, 1]], over=7)
    assert np.array([A, A]).shape == (2, 2, 2) and linalg.block_diag(A, A).shape == (4, 4)


@pytest.mark.parametrize("m", [2**16 + 1, 2**31 - 1, 2**32 - 5, 2**32 - 1, 2**32])
def test_products_of_32_bits(m):
    values = [0, 1, 2, m // 3, m // 2, m // 2 + 1, m - 2, m - 1]
    values += np.random.default_rng(0).integers(0, m, 60).tolist()
    found = roth.multiply([[a] for a in values], values, over=roth.Zmod(m))
    assert found.tolist() == [[a * b % m for b in values] for a in values]
