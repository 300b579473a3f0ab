"""Sparse elimination over ZZ, QQ and Zmod, against python-flint and the dense methods."""

import dataclasses
import json
import pickle
from fractions import Fraction
from math import gcd

import flint
import integer_families
import numpy as np
import pytest
import scipy.sparse as sp
import sparse_families
from test_sparse import check_system

import roth
from roth import QQ, ZZ, Zmod
from roth._api import context
from roth._forms import integer_forms
from roth._linalg.sparse import sparse_fields, sparse_inputs, sparse_rings, sparse_smith
from roth._linalg.sparse.unit_pivots import elimination_of
from roth._rings.integers import INTEGERS
from roth._rings.modular.moduli import fields
from roth._rings.sparse import Sparse

RINGS = [ZZ, QQ, Zmod(12), Zmod(2**32), Zmod(2**64), Zmod(10**30)]


@pytest.fixture
def always_sparse(monkeypatch):
    monkeypatch.setattr(sparse_inputs, "SMALLEST", 1)
    monkeypatch.setattr(sparse_inputs, "DENSEST", 9)
    monkeypatch.setattr(context, "NEARLY_DENSE", 0)
    monkeypatch.setattr(integer_forms, "MOST_EXPANDED", 0)


def small_matrices(count):
    rng = np.random.default_rng(28)
    for trial in range(count):
        m, n = rng.integers(1, 16, 2) if trial % 3 else [rng.integers(1, 16)] * 2
        values = rng.choice([[-1, 1, 1, -1], [-1, 1, 2, 3], [2, -4, 6, 9], [1, -1, 2**27, 2**62]])
        A = rng.choice(values, (m, n)) * (rng.random((m, n)) < rng.choice([0.1, 0.25, 0.6]))
        yield np.vstack([A, A[:3]]) if trial % 3 == 1 else A


def exact(A):
    return (A.toarray() if sp.issparse(A) else A).astype(object)


def is_zero(A, over):
    return not (exact(A) % over.order if over.order else A).any()


def check_solution(given, A, B, over):
    try:
        assert is_zero(A @ exact(roth.solve(given, B, over=over)) - B, over)
    except roth.InconsistentError as error:
        Y = exact(error.certificate)
        if over == ZZ:
            assert not (Y @ A % 1).any() and np.trace(Y @ B) % 1
        else:
            assert is_zero(Y @ A, over) and not is_zero(np.array([np.trace(Y @ B)]), over)
        return False
    return True


@pytest.mark.parametrize("over", RINGS, ids=repr)
def test_against_dense_methods(always_sparse, over):
    rng, outcomes = np.random.default_rng(0), set()
    for given in small_matrices(60):
        S, A, (m, n) = sp.csr_array(given), exact(given), given.shape
        peer = flint.fmpz_mat(A.tolist())
        assert over.order or roth.rank(S, over=over) == peer.rank()
        assert m != n or is_zero(np.array([roth.det(S, over=over) - int(peer.det())], object), over)
        assert check_solution(S, A, A @ exact(rng.integers(-3, 4, (n, 2))), over)
        outcomes.add(check_solution(S, A, exact(rng.integers(-3, 4, (m, 2))), over))
        N, expected = (exact(roth.null_space(M, over=over)) for M in (S, A))
        assert is_zero(A @ N, over) and (over.order or N.shape == expected.shape)
        assert is_zero(N @ exact(roth.solve(N, expected, over=over)) - expected, over)
        if over != QQ:
            found = roth.smith_form(S, False, over=over)
            assert found.verify() and found.diagonal == roth.smith_form(A, over=over).diagonal
    assert outcomes == {False, True}


@pytest.mark.parametrize("scale", [Fraction(1, 6), Fraction(10**30, 7)])
def test_fractions_and_long_entries(always_sparse, scale):
    rng = np.random.default_rng(1)
    for given in small_matrices(24):
        A = exact(given) * np.where(rng.random(given.shape) < 0.5, scale, 1)
        S, (m, n) = Sparse.of(A), A.shape
        assert roth.rank(S, over=QQ) == (rank := roth.rank(A, over=QQ))
        assert m != n or roth.det(S, over=QQ) == roth.det(A, over=QQ)
        check_solution(S, A, exact(rng.integers(-3, 4, (m, 2))), QQ)
        N = roth.null_space(S, over=QQ)
        assert not (A @ N).any() and roth.rank(N, over=QQ) == N.shape[1] == n - rank
    with pytest.raises(roth.InputError, match="A: "):
        roth.rank(Sparse.of(np.array([[scale]], object)), over=ZZ)


@pytest.mark.parametrize("over", [2, 65521, 256, ZZ, QQ, Zmod(12)], ids=repr)
@pytest.mark.parametrize("name", sparse_families.FAMILIES)
def test_planted_families(name, over):
    n = 1200 if isinstance(over, int) else 400
    A, rank = sparse_families.FAMILIES[name](n)
    if over == 256:
        A.data %= 2
    b = roth.matmul(A, np.arange(n) % 2, over=over)
    assert np.array_equal(roth.matmul(A, roth.solve(A, b, over=over), over=over), b)
    assert over == Zmod(12) or roth.rank(A, over=over) == rank
    assert roth.det(A, over=over) in ((1, -1, 11, 65520) if rank == n else (0,))
    N = roth.null_space(A, sparse=over != QQ, over=over)
    assert N.shape == (n, n - rank)
    assert not roth.matmul(A, N[:, :: 1 + N.shape[1] // 3], over=over).any()
    if isinstance(over, int):
        assert np.array_equal(N.toarray(), roth.null_space(A, over=over))


@pytest.mark.parametrize("p", [2, 7])
def test_large_blocks_are_eliminated_apart(monkeypatch, p):
    monkeypatch.setattr(sparse_fields, "DENSEST", 9)
    monkeypatch.setattr(context, "NEARLY_DENSE", 0)
    rng, dets = np.random.default_rng(p), set()
    for trial in range(12):
        A = sparse_families.blocks(200, 50).matrix
        if trial % 3 == 2:
            A = sp.block_diag([rng.integers(0, p, shape) for shape in [(70, 50), (50, 70)] * 2])
        A = sparse_families.shuffled(sparse_families.Planted(sp.csr_array(A), trial)).matrix
        assert sparse_fields._large_blocks(context.Context(p).from_sparse(A, "A")).count == 4
        check_system(sp.csr_array(A.toarray() % p), p, rng)
        dets.add(det := roth.det(A, over=p))
        assert det == int(flint.nmod_mat(A.toarray().tolist(), p).det())
    assert dets == {0, 1, p - 1}


def test_the_boundary_map_of_a_chessboard_complex():
    """Its homology has 3-torsion: Björner, Lovász, Vrećica and Živaljević."""
    A = integer_families.chessboard(5, 5, 4)
    diagonal = roth.smith_form(A, False, over=ZZ).diagonal
    assert diagonal == (1,) * 423 + (3,) + (0,) * 176
    assert roth.rank(A, over=QQ) == 424 == flint.nmod_mat(A.toarray().tolist(), 3).rank() + 1


def test_a_large_block_with_no_unit_pivot():
    A = 2 * sparse_families.band(6000).matrix[:3000]
    assert roth.rank(sp.vstack([A, 3 * A]), over=QQ) == 3000
    square = 3 * sparse_families.band(500).matrix
    assert roth.det(square, over=ZZ) == 3**500
    square, x = 2 * sparse_families.band(6000).matrix, np.arange(6000)
    assert roth.null_space(square, over=ZZ).shape == (6000, 0)
    assert np.array_equal(roth.solve(square, square @ x, over=ZZ), x)
    assert np.array_equal(2 * roth.solve(square, square @ x // 2, over=QQ), x)


def test_a_large_block_with_no_solution():
    A = sp.csr_array(2 * sparse_families.band(400).matrix)
    B = exact(A @ np.ones((400, 1), int) // 2)
    assert not check_solution(A, exact(A), B, ZZ)
    A = sp.vstack([A, A[:1]])
    assert not check_solution(A, exact(A), np.vstack([B, B[:1] + 1]), QQ)


@pytest.mark.parametrize("bits", [16, 62])
def test_a_rank_that_drops_modulo_the_first_primes(bits):
    """The last row is 0 modulo the prime alone, and so is its product with a kernel."""
    p, path = (
        next(fields(bits)).order,
        sp.eye_array(500, dtype=int) - sp.eye_array(500, k=1, dtype=int),
    )
    A = sp.lil_array(2 * path)
    A[499, 499] = 2 * p
    A = sp.block_diag([A, [[2, 2], [2, 2]]])
    assert roth.rank(A, over=QQ) == 501


def test_zeros_of_a_dense_array_change_nothing():
    A = sparse_families.shuffled(sparse_families.blocks(1030)).matrix.toarray()
    A[5] *= 3
    sign = int(flint.nmod_mat(A.tolist(), 7).det()) == 3 or -1
    assert roth.det(A, over=ZZ) == 3 * sign and roth.det(A, over=65521) == 3 * sign % 65521
    assert (roth.rank(A, over=3), roth.rank(A, over=ZZ)) == (1029, 1030)
    found = roth.smith_form(A, False, over=Zmod(9))
    assert found.diagonal == (1,) * 1029 + (3,) and found.matrix.shape == A.shape


def test_minimal_polynomial_by_blocks():
    A = sp.block_diag(
        [sparse_families.blocks(100, 4).matrix] * 2 + [[[0]], [[5]], [[5, 1], [0, 5]]]
    )
    order = np.random.default_rng(0).permutation(A.shape[0])
    A = sp.csr_array(A)[order][:, order]
    expected = flint.nmod_mat(A.toarray().tolist(), 7).minpoly()
    assert list(roth.minpoly(A, over=7).coeffs) == list(map(int, expected.coeffs()))


@pytest.mark.parametrize("over", [ZZ, Zmod(12)], ids=repr)
def test_a_large_smith_form_is_stored_as_lists(tmp_path, over):
    A = integer_families.klein_bottle(30)
    found, path = roth.smith_form(A, False, over=over), tmp_path / "form.json"
    assert found.diagonal == (1,) * 1799 + (2,)
    roth.io.save(path, found)
    for copy in (roth.io.load(path), pickle.loads(pickle.dumps(found))):
        assert copy == found and copy.verify()
    assert path.stat().st_size < 200_000 > len(pickle.dumps(found))
    document = json.loads(path.read_text())
    document["answer"]["matrix"]["entries"][-1] = "1799 1799 1"
    path.write_text(json.dumps(document))
    assert not roth.io.load(path).verify()


@pytest.mark.parametrize("over", [ZZ, Zmod(12), Zmod(2**32), roth.GF(2), roth.GF(7)], ids=repr)
def test_sparse_transforms(over):
    for A in [*small_matrices(60), np.diag([4, 6, 1, 9, 0, 3]), np.zeros((2, 3), int)]:
        if over == ZZ and abs(A).max() > (9 if A.size < 50 else 1):  # SciPy would not hold them
            continue
        found = roth.smith_form(sp.csr_array(A), sparse=True, over=over)
        U, S, V = map(exact, (found.left, found.matrix, found.right))
        assert is_zero(U @ exact(A) @ V - S, over) and found.verify()
        assert np.array_equal(S, roth.smith_form(A, over=over).matrix)
        dets = [int(flint.fmpz_mat(T.tolist()).det()) for T in (U, V)]
        assert all(gcd(det, over.order or 0) == 1 for det in dets)


def test_sparse_transforms_are_stored_and_checked(tmp_path):
    found = roth.smith_form(A := integer_families.klein_bottle(30), sparse=True, over=ZZ)
    assert found.diagonal == (1,) * 1799 + (2,) and found.left.nnz + found.right.nnz < 40 * A.nnz
    roth.io.save(path := tmp_path / "form.json", found)
    for copy in (roth.io.load(path), pickle.loads(pickle.dumps(found)), dataclasses.replace(found)):
        assert copy == found and copy.verify() and sp.issparse(copy.matrix)
    for wrong in (
        {"left": 2 * found.left, "matrix": 2 * found.matrix},
        {"left": -found.left, "matrix": -found.matrix},
        {"right": found.right.T},
        {"right": found.right[1:]},
        {"right": None},
    ):
        assert not dataclasses.replace(found, **wrong).verify()


def test_the_transforms_of_a_cycle_do_not_fill_in():
    n = 3001
    A = sp.csr_array(sum(sp.eye_array(n, k=k, dtype=int) for k in (0, 1, 1 - n)))
    found = roth.smith_form(A, sparse=True, over=ZZ)
    assert found.diagonal[-2:] == (1, 2) and found.left.nnz + found.right.nnz < 40 * n


def test_finished_rows_count_towards_the_limit():
    elimination = elimination_of(Sparse.of(np.eye(100, dtype=np.int64)))
    elimination.most_kept = 9
    assert not elimination.run(np.inf, np.inf, 1) and len(elimination.pivots[0]) == 5


def test_sparse_transforms_that_cannot_be(monkeypatch):
    for A, options, cause in (
        ([[1]], {"over": 4}, "needs ZZ"),
        ([[1]], {"over": QQ}, "needs ZZ"),
        ([[1]], {"over": ZZ, "transform": False}, "is for the transforms"),
        ([[2**70]], {"over": ZZ}, "64 bits"),
    ):
        with pytest.raises(roth.InputError, match=cause):
            roth.smith_form(A, sparse=True, **options)
    monkeypatch.setattr(sparse_smith, "MOST_FILL", -100)
    with pytest.raises(roth.LimitError, match="fill in"):
        roth.smith_form([[1, 1]], sparse=True, over=ZZ)


def test_the_matrix_of_a_listed_form(always_sparse):
    found = roth.smith_form(sp.csr_array([[2, 0, 0], [0, 3, 0]]), False, over=ZZ)
    assert found.matrix.tolist() == [[1, 0, 0], [0, 6, 0]] and not found.matrix.flags.writeable
    assert dataclasses.replace(found).verify()
    assert not dataclasses.replace(found, matrix=np.array([[2, 0, 0], [0, 3, 0]])).verify()
    assert not dataclasses.replace(found, left=np.eye(2, dtype=int)).verify()


@pytest.mark.parametrize("part", ["L", "M"])
def test_a_wrong_factoring_is_caught(part):
    pivots = sparse_rings.UnitPivots(Sparse.of(np.array([[1, 2], [3, 4]])), INTEGERS)
    assert pivots.holds()
    getattr(pivots, part).values[-1] += 1
    assert not pivots.holds()


@pytest.mark.parametrize("function", [roth.invariant_factors, roth.elementary_divisors])
def test_the_names_of_other_systems_point_to_the_smith_form(function):
    with pytest.raises(roth.InputError, match=r"needs a field.*smith_form"):
        function([[2, 0, 0], [0, 3, 0]], over=ZZ)
