"""The modular methods over ZZ and QQ: at their switches, and when their first primes mislead."""

from fractions import Fraction
from itertools import islice
from math import prod

import flint
import integer_families
import numpy as np
import pytest

import roth
from roth import QQ, ZZ
from roth._arithmetic import remainders
from roth._arithmetic.divisor_chains import divisor_chain
from roth._arithmetic.lifting import small_fraction
from roth._linalg import integer_hermite, unit_columns
from roth._rings.integer_products import product_bound
from roth._rings.reductions import fields


def peer(A):
    return flint.fmpz_mat(np.asarray(A).tolist())


def first_primes(count, bits=16):
    return [field.order for field in islice(fields(bits), count)]


@pytest.mark.parametrize("name", integer_families.families(40))
def test_families_against_flint(name):
    A = integer_families.families(40)[name](40)
    M = peer(A)
    assert peer(roth.matmul(A, A.T, over=ZZ)) == M * M.transpose()
    R, d, rank = M.rref()
    assert roth.rank(A, over=QQ) == rank
    assert (roth.rref(A, over=QQ) * int(d)).tolist() == [list(map(int, x)) for x in R.tolist()]
    for transform in (False, True):
        found = roth.hermite_form(A, transform, over=ZZ)
        assert peer(found.matrix) == M.hnf() and found.verify()
    found = roth.smith_form(A, over=ZZ)
    assert found.verify() and roth.smith_form(A, False, over=ZZ).diagonal == found.diagonal
    if len(A) == A.shape[1]:
        assert roth.det(A, over=ZZ) == M.det()
        assert list(roth.charpoly(A, over=ZZ).coeffs) == M.charpoly().coeffs()
        assert list(roth.minpoly(A, over=ZZ).coeffs) == M.minpoly().coeffs()


@pytest.mark.parametrize("bits", [4, 5, 8, 12, 13, 27, 28, 29, 30, 31, 32, 61, 62, 63, 64, 200])
def test_products_of_the_largest_entries(bits):
    A = np.full((20, 32), 2**bits - 1, object)
    A[::2] = -(2**bits)
    assert np.array_equal(roth.matmul(A, A.T, over=ZZ), A @ A.T)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 40, remainders.LEAF_PRIMES + 1])
@pytest.mark.parametrize("bits", [16, 23, 31, 62])
def test_remainders_at_the_ends_of_their_range(count, bits):
    primes = first_primes(count, bits)
    half = prod(primes) // 2
    values = np.array([0, 1, -1, half, -half, half - 1, half // 3] * 9, object)
    residues = [(values % p).astype(np.int64) for p in primes]
    assert remainders.from_residues(residues, primes).tolist() == values.tolist()


@pytest.mark.parametrize("power", [3, 500, 6000])
def test_fractions_from_a_residue(power):
    a, b, modulus = -(3**power), 2**power + 3, 65521 ** (power // 4 + 4)
    assert Fraction(*small_fraction(a * pow(b, -1, modulus) % modulus, modulus)) == Fraction(a, b)


@pytest.mark.parametrize("unlucky", [1, 3, 12])
def test_primes_that_divide_a_pivot(unlucky):
    """Modulo each of them the rank drops, or a later column is a pivot."""
    T, scale = integer_families.unimodular(40).astype(object), prod(first_primes(unlucky))
    A = T @ np.diag(np.array([scale] + [1] * 39, object)) @ T.T
    assert roth.rank(A, over=QQ) == 40 and roth.det(A, over=ZZ) == scale
    assert np.array_equal(A @ roth.inv(A, over=QQ), np.eye(40))
    wide = np.hstack([A, T[:, :3]])
    R, pivots = roth.rref(wide, pivots=True, over=QQ)
    assert pivots == tuple(range(40)) and np.array_equal(A @ R, wide)
    assert peer(roth.hermite_form(wide, over=ZZ).matrix) == peer(wide).hnf()
    assert roth.smith_form(A, False, over=ZZ).diagonal == (1,) * 39 + (scale,)


@pytest.mark.parametrize("bits", [16, 62])
@pytest.mark.parametrize("n", [24, 60])
def test_primes_at_which_eigenvalues_meet(n, bits):
    gap = prod(first_primes(2, bits))
    A = np.diag(np.array([1, 1 + gap, 2] * (n // 3), object))
    A[2, 5] = gap
    x = roth.Poly("x", ZZ)
    assert roth.minpoly(A, over=ZZ) == (x - 1) * (x - 1 - gap) * (x - 2) ** 2
    assert roth.charpoly(A, over=ZZ) == ((x - 1) * (x - 1 - gap) * (x - 2)) ** (n // 3)


@pytest.mark.parametrize("size", [3, 2**15, 2**29, 2**30 - 1, 2**30, 2**62])
def test_hermite_forms_around_the_limit_of_words(size):
    rng = np.random.default_rng(size)
    for _ in range(40):
        A = rng.choice([0, 0, 1, -1, 2, size, -size], rng.integers(1, 10, 2))
        for transform in (False, True):
            found = roth.hermite_form(A, transform, over=ZZ)
            assert peer(found.matrix) == peer(A).hnf() and found.verify()


@pytest.mark.parametrize("sign", [1, -1])
def test_long_entries_with_many_right_sides(sign):
    """The first primes divide the determinant."""
    A = integer_families.long_entries(17)
    A[0] *= sign * prod(first_primes(3, 23))
    B = integer_families.long_entries(18)[:17] * 10**50
    assert np.array_equal(A @ roth.solve(A, B, over=QQ), B)
    assert roth.hermite_form(A, over=ZZ).verify()


@pytest.mark.parametrize("size", [2, 9, 2**10, 2**31, 2**61, 2**63 - 1])
def test_bands_whose_unit_pivots_make_the_entries_grow(size):
    rng = np.random.default_rng(size)
    for _ in range(12):
        m, n, width = *rng.integers(10, 26, 2), rng.integers(1, 4)
        A = np.tril(np.triu(rng.choice([0, 1, size, -size - 1], (m, n)), 1 - width), 2)
        A += np.eye(m, n, -width, int) * rng.choice([-1, 1], n)
        for transform in (False, True):
            found = roth.hermite_form(A, transform, over=ZZ)
            assert peer(found.matrix) == peer(A).hnf() and found.verify()
        found = roth.smith_form(A, over=ZZ)
        assert found.verify() and roth.smith_form(A, False, over=ZZ).diagonal == found.diagonal


def test_the_bound_on_a_product_of_long_entries():
    A = np.full((2, 2), 2**9000 - 1, object)
    assert (A @ A)[0, 0] <= product_bound(A, A) <= 8 * (A @ A)[0, 0]
    assert np.array_equal(roth.matmul(A, A, over=ZZ), A @ A)


def test_probes_that_miss_a_factor(monkeypatch):
    """They are all zero, so that the determinant must refuse what they give."""
    monkeypatch.setattr(integer_hermite, "SPREAD", 0)
    monkeypatch.setattr(unit_columns, "reduce_rows", lambda *_: False)
    monkeypatch.setattr(unit_columns, "clear_unit_columns", lambda *_: 0)
    A = integer_families.grid(25).toarray()[1:, 1:]
    assert peer(roth.hermite_form(A, over=ZZ).matrix) == peer(A).hnf()


@pytest.mark.parametrize("count", [6, 40])
def test_divisor_chains(count):
    diagonal = np.random.default_rng(count).integers(1, 200, count).tolist()
    S = peer(np.diag(diagonal)).snf()
    assert divisor_chain(diagonal) == [S[k, k] for k in range(count)]
