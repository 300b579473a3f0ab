"""The modular methods over ZZ and QQ: at their switches, and when their first primes mislead."""

from fractions import Fraction
from itertools import islice, product
from math import factorial, prod

import flint
import integer_families
import numpy as np
import pytest

import roth
from roth import QQ, ZZ
from roth._arithmetic import remainders
from roth._arithmetic.divisor_chains import divisor_chain
from roth._arithmetic.lifting import small_fraction
from roth._arithmetic.radix import centred_digits, from_digits
from roth._linalg import cokernels, triangles, unit_columns
from roth._rings.modular import dixon, hadamard, images, squares
from roth._rings.modular.integer_products import product_bound
from roth._rings.modular.moduli import fields


def peer(A):
    return flint.fmpz_mat(np.asarray(A).tolist())


def first_primes(count, bits=16):
    return [field.order for field in islice(fields(bits), count)]


@pytest.mark.parametrize("name", integer_families.FAMILIES)
def test_families_against_flint(name):
    A = integer_families.FAMILIES[name](40)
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
    for M, transform in product([wide, wide[:, ::-1].T], [False, True]):
        assert peer(roth.hermite_form(M, transform, over=ZZ).matrix) == peer(M).hnf()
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
    A[0] *= sign * prod(first_primes(3, 20))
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
    """The first one is zero, so that the determinant must refuse what it gives."""
    monkeypatch.setattr(cokernels, "SHORT_BITS", 2)
    monkeypatch.setattr(squares, "SPREAD", 0)
    monkeypatch.setattr(squares, "SHORT_BITS", 0)
    monkeypatch.setattr(triangles, "SHORT_BITS", 2)
    monkeypatch.setattr(unit_columns, "reduce_rows", lambda *_: False)
    monkeypatch.setattr(unit_columns, "clear_unit_columns", lambda *_: 0)
    A = integer_families.grid(25).toarray()[1:, 1:]
    assert peer(roth.hermite_form(A, over=ZZ).matrix) == peer(A).hnf()


@pytest.mark.parametrize("count", [6, 40])
def test_divisor_chains(count):
    diagonal = np.random.default_rng(count).integers(1, 200, count).tolist()
    S = peer(np.diag(diagonal)).snf()
    assert divisor_chain(diagonal) == [S[k, k] for k in range(count)]


@pytest.mark.parametrize("bits", [40, 70, 300, 5000])
def test_lehmers_steps_stop_where_euclids_do(bits):
    rng = np.random.default_rng(bits)
    for _ in range(60 if bits < 1000 else 8):
        modulus = int.from_bytes(rng.bytes(bits // 8)) + 2
        value, most = int.from_bytes(rng.bytes(bits // 8)), modulus >> int(rng.integers(1, bits))
        r, next_r, t, next_t = modulus, value % modulus, 0, 1
        while next_r > most:
            r, next_r, t, next_t = next_r, r % next_r, next_t, t - r // next_r * next_t
        assert small_fraction(value, modulus, most) == (
            next_r * (1 if next_t > 0 else -1),
            abs(next_t),
        )


@pytest.mark.parametrize("steps", [1, 4, 5, 249, 250, 251, 1300])
def test_numbers_from_their_digits(steps):
    digits = np.random.default_rng(steps).integers(-32760, 32761, (steps, 3))
    digits[-1] = 32760, -32760, 1
    found = from_digits(digits, 65521, [1]).tolist()
    assert found == [flint.fmpz_poly(column)(65521) for column in digits.T.tolist()]
    assert [centred_digits(x, 65521) for x in found] == digits.T.tolist()


@pytest.mark.parametrize("bits", [46, 47, 48, 51, 62, 64, 77, 78, 2100])
def test_lifting_where_the_residual_outgrows_a_word(bits):
    """The entries of a column are all as large as can be."""
    A = integer_families.digits(33, 33).astype(object) + 2**bits * np.tri(33, dtype=int).astype(
        object
    )
    for M, B in (A, A[:, :2] ** 2), (integer_families.digits(33, 33), A):
        X = roth.solve(M, B, over=QQ)
        assert flint.fmpq(*X[5, 1].as_integer_ratio()) == peer(M).solve(peer(B[:, :2]))[5, 1]
    assert roth.det(A, over=ZZ) == peer(A).det()


def test_a_wrong_denominator_is_not_believed(monkeypatch):
    found, guesses = dixon.Dixon._denominator, []

    def one_at_first(*arguments):
        guesses.append(found(*arguments))
        return 1 if len(guesses) % 2 else guesses[-1][0], guesses[-1][1]

    monkeypatch.setattr(dixon.Dixon, "_denominator", one_at_first)
    for A in integer_families.digits(12, 12), integer_families.long_entries(12):
        assert np.array_equal(A @ roth.inv(A, over=QQ), np.eye(12))
    assert len(guesses) >= 4


@pytest.mark.parametrize("seed", range(12))
def test_hermite_forms_with_long_pivots_in_several_columns(seed):
    rng, n = np.random.default_rng(seed), 14
    H = np.eye(n, dtype=object)
    for j in rng.choice(n, 4, replace=False):
        H[j, j] = int(rng.choice([1, 2, 6])) * int(rng.integers(2, 2**40)) ** int(rng.integers(3))
        H[:j, j] = [int(x) % H[j, j] for x in rng.integers(0, 2**62, j)]
    mix = np.vstack([integer_families.unimodular(n), rng.integers(-9, 10, (seed % 3 * 4, n))])
    A = rng.permutation(mix) @ H
    for transform in (False, True):
        found = roth.hermite_form(A, transform, over=ZZ)
        assert np.array_equal(found.matrix[:n], H) and found.verify()


@pytest.mark.parametrize("sizes", [(1, 9, 1), (30, 1, 30), (40, 10, 3), (3, 200, 3)])
@pytest.mark.parametrize("bits", [(63, 63), (5, 300), (300, 5), (64, 1000)])
def test_products_by_digits(sizes, bits):
    (m, k, n), rng = sizes, np.random.default_rng(0)
    A, B = (
        rng.choice(np.array([2**b - 1, -(2**b), 3], object), shape)
        for b, shape in zip(bits, [(m, k), (k, n)], strict=True)
    )
    found = remainders.digit_product(remainders.narrowed(A), remainders.narrowed(B))
    assert np.array_equal(found, A @ B)


@pytest.mark.parametrize("n", [25, 130])
def test_lanczos_answers_or_declines(n):
    A = integer_families.grid(n).toarray() * 2**17
    f, primes = peer(A).charpoly(), list(islice(fields(23), 11))
    degrees = [g.degree for g in roth.invariant_factors(A, over=2**61 - 1)]
    for field, found in zip(primes, images._symmetric_images(A, degrees, primes), strict=True):
        assert found.tolist() == [int(c) % field.order for c in f.coeffs()]
    for wrong in [len(A)], [degrees[0] - 1, *degrees[1:], 1]:
        assert all(found is None for found in images._symmetric_images(A, wrong, primes))
    assert list(roth.charpoly(A, over=ZZ).coeffs) == f.coeffs()


def test_a_graph_whose_first_prime_shows_too_many_chains():
    A = integer_families.grid(100).toarray()
    A[0, 0] += first_primes(1)[0]
    assert list(roth.charpoly(A, over=ZZ).coeffs) == peer(A).charpoly().coeffs()


@pytest.mark.parametrize("rank", [1, 5, 30])
def test_the_bound_from_singular_values(rank):
    Q = integer_families.digits(30, rank)
    for A in Q @ Q.T, np.diag([1] * rank + [0] * (30 - rank)):
        largest = max(map(abs, peer(A).charpoly().coeffs()))
        assert all(largest <= hadamard.singular_coefficients(A, guess) for guess in (0, rank, 30))


@pytest.mark.parametrize("n", [32, 60])
def test_hilberts_determinant(n):
    def c(k):
        return prod(map(factorial, range(k)))

    assert roth.det(integer_families.hilbert(n), over=QQ) == Fraction(c(n) ** 4, c(2 * n))
