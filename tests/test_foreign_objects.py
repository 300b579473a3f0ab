"""Objects mean what their own libraries mean."""

import itertools
from decimal import Decimal
from fractions import Fraction

import dask
import dask.array as da
import flint
import galois
import numpy as np
import pytest
import scipy.sparse
import sympy
from support import same
from sympy.polys.matrices import DomainMatrix

import roth

x = sympy.Symbol("x")


def test_polynomials():
    expected = roth.Poly("x^2 + 2x + 3", 7)
    for f in (
        np.poly1d([1, 2, 3]),
        np.polynomial.Polynomial([3, 2, 1]),
        sympy.Poly(x**2 + 2 * x + 3),
        x**2 + 2 * x + 3,
    ):
        assert roth.Poly(f, 7) == expected
    assert roth.Poly(sympy.Poly(x**2 + 2 * x + 3, modulus=7)) == expected
    assert roth.Poly(sympy.Poly(x / 2)).coeffs == (0, Fraction(1, 2))
    assert roth.GF(8, np.poly1d([1, 1, 0, 1])).modulus.coeffs == (1, 0, 1, 1)
    shifted = np.polynomial.Polynomial([1, 1], domain=[0, 2])
    for wrong in (sympy.Poly(x, modulus=5), x * sympy.Symbol("y"), sympy.sin(x), 1 / x, shifted):
        with pytest.raises(roth.InputError):
            roth.Poly(wrong, 7)
    a = galois.GF(4)(2)
    assert roth.Poly("x + 2", 4) * a == a * roth.Poly("x + 2", 4) == roth.Poly([3, 2], 4)


def test_interpolation_from_a_dict():
    assert roth.hermite_interpolate([0, 1], {1: 5, 0: [3, 0]}, over=7).coeffs == (3, 0, 2)
    for wrong in ({0: 1, 2: 1}, {0: 1}, {3, 5}):
        with pytest.raises(roth.InputError):
            roth.hermite_interpolate([0, 1], wrong, over=7)


def test_numbers():
    assert (
        roth.det([[sympy.Float("123456789012345678901", 30)]], over="ZZ") == 123456789012345678901
    )
    for inexact in (sympy.Float("1.00000000000000000001", 30), sympy.Float(123456789, 3)):
        with pytest.raises(roth.InputError, match="Float"):
            roth.det([[inexact]], over="QQ")
    A = [["2/3", Decimal("0.1")], ["-1.5", 3]]
    assert roth.det(A, over="QQ") == roth.batch.det([A], over="QQ")[0] == Fraction(43, 20)
    assert roth.det([[Decimal("12")]], over=7) == 5
    for entry, over in [("1/0", "QQ"), ("1e999999999", "QQ"), (Decimal("nan"), "QQ"), ("101", 2)]:
        with pytest.raises(roth.RothError):
            roth.det([[entry]], over=over)


def test_scalars_carry_their_field_from_anywhere_in_a_list():
    nine = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(3)([1, 0, 1]))
    for scalar, domain, value in [
        (galois.GF(4)(3), roth.GF(4), 3),
        (flint.nmod(3, 7), roth.GF(7), 3),
        (flint.fmpz_mod_ctx(12)(5), roth.Zmod(12), 5),
        (nine([2, 1]), roth.GF(9, "x^2 + 1"), 5),
    ]:
        A = [[1, 0], [0, scalar]]
        held = np.array([[1, 0], [0, None]])
        held[1, 1:] = np.fromiter([scalar], object)
        assert roth.charpoly(A).domain is domain and int(roth.det(A)) == value
        for given, function in [(A, roth.det), (held, roth.det), ([A], roth.batch.det)]:
            with pytest.raises(roth.InputError, match="disagree"):
                function(given, over=5)


def test_sympy_domains():
    M = DomainMatrix.from_Matrix(sympy.Matrix([[1, 2], [3, 4]]))
    assert [roth.det(M), roth.det(M, over=7), roth.det(M.convert_to(sympy.GF(11)))] == [-2, 5, 9]
    domains = [roth.charpoly([[1]], over=K).domain for K in (sympy.QQ, sympy.ZZ, sympy.GF(7))]
    assert domains == [roth.QQ, roth.ZZ, roth.GF(7)]
    with pytest.raises(TypeError):
        roth.det(M, over=sympy.RR)


def test_repeated_booleans_in_a_sparse_matrix():
    M = scipy.sparse.coo_array(([True, True, True, False], ([0, 0, 1, 1], [0, 0, 1, 1])))
    assert same(roth.negative(M, over=2), M.toarray().astype(int)) and roth.rank(M, over=2) == 2


def test_batches():
    A = [[1, 2], [3, 4]]
    members = [flint.nmod_mat(A, 7), sympy.Matrix(A), scipy.sparse.csr_array(A), galois.GF(7)(A), A]
    assert same(roth.batch.det(members), [5] * 5)
    assert same(roth.batch.det(scipy.sparse.coo_array(np.array([A, A])), over=7), [5, 5])
    for C, expected in [([0, 0], True), ([0, 1], False), ([1, 1], False)]:
        assert (
            bool(roth.batch.roth_check([[1]], [[1]], np.reshape(C, (2, 1, 1)), over=2)) is expected
        )
    schedulers = []

    def scheduler(graph, keys, **options):
        schedulers.append(keys)
        return dask.get(graph, keys)

    lazy = roth.batch.inv(da.from_array(np.array([A])), over=7)
    assert lazy.compute(scheduler=scheduler).verify() and len(schedulers) == 1


@pytest.mark.parametrize(("a", "b"), [((0,), (0,)), ((0,), (0, 3)), ((2, 0), (0,)), ((2,), (2, 0))])
def test_empty_vectors(a, b):
    A, B = np.zeros(a, int), np.zeros(b, int)
    assert same(roth.matmul(A, B, over=7), A @ B)


def test_scalars_and_bits():
    assert [roth.multiplicative_order(c, over=7) for c in range(1, 7)] == [1, 3, 6, 3, 6, 2]
    assert roth.multiplicative_order(galois.GF(256)(2)) == 255
    assert roth.coding.berlekamp_massey("1001 0111", over=2) == roth.Poly("x^3 + x + 1", 2)
    for text, over in [("102", 2), ("101", 11)]:
        with pytest.raises(roth.InputError, match="digits"):
            roth.coding.berlekamp_massey(text, over=over)


@pytest.mark.parametrize("p", [2, 7, 2**89 - 1])
def test_zmod_of_a_prime_is_a_field(p, tmp_path):
    A, over = [[1, 1, 0], [0, 1, 0], [0, 0, 1]], roth.Zmod(p)
    form = roth.jordan_form(A, over=over)
    assert form.domain is over and same(form.matrix, roth.jordan_form(A, over=p).matrix)
    roth.io.save(tmp_path / "form.json", form)
    assert roth.io.load(tmp_path / "form.json") == form and form.verify()
    assert roth.rank(A, over=over) == 3 and roth.centralizer(A, over=over).dimension == 5
    assert roth.multiplicative_order(A, over=over) == p and repr(over) == f"Zmod({p})"
    assert roth.batch.invariant_factors([A], over=over).verify()


def test_the_smallest_modulus():
    for p, k in itertools.product([2, 3, 5, 7], [2, 3, 4]):
        candidates = ([*low[::-1], 1] for low in itertools.product(range(p), repeat=k))
        expected = next(f for f in candidates if sympy.Poly(f[::-1], x, modulus=p).is_irreducible)
        assert list(roth.GF(p**k, "smallest").modulus.coeffs) == expected
    p = 2**64 + 13  # no x^3 + c is irreducible
    assert p % 3 == 2 and roth.GF(p**3, "smallest").modulus.coeffs[1:] == (1, 0, 1)
    with pytest.raises(roth.InputError, match="modulus='smallest'"):
        roth.GF(2**200)
    assert roth.charpoly([[1]], over="GF(2^200, smallest)").domain is roth.GF(2**200, "smallest")


def test_no_advice_that_changes_the_question():
    with pytest.raises(roth.InputError, match=r"needs a field, and ZZ is not one$"):
        roth.is_similar([[0, 1], [0, 0]], [[0, 2], [0, 0]], over="ZZ")
