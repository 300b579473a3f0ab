"""Sparse matrices against the dense path and python-flint."""

import io
import pickle
import subprocess
import sys
from fractions import Fraction

import mersenne
import numpy as np
import pytest
import scipy.sparse as sp
from support import same
from workloads import regular_ldpc, staircase_ldpc, to_flint

import roth
from roth._forms import wiedemann
from roth._linalg.sparse import peeling, sparse_fields
from roth._linalg.sparse.unit_pivots import Factored, elimination_of
from roth._rings import sparse
from roth.io import read_matrix, write_matrix

ORDERS = [2, 3, 4, 9, 65521, 2**31 - 1, 2**64 - 59, 2**70, 2**89 - 1]


def scattered(rng, q, m, n, per_row):
    """With stored zeros, and positions in any order."""
    places = rng.choice(m * n, min(m * n, int(per_row * m)), replace=False)
    values = rng.integers(0, min(q, 2**62), len(places)) | (rng.random(len(places)) < 0.7)
    return sp.coo_array((values % min(q, 2**62), np.divmod(places, max(n, 1))), (m, n))


def families(rng, q):
    base = scattered(rng, q, 25, 60, 5)
    yield from (scattered(rng, q, *size) for size in [(40, 70, 5), (70, 40, 3), (50, 50, 1.5)])
    yield from (
        scattered(rng, q, *size) for size in [(30, 30, 30), (0, 4, 1), (4, 0, 1), (5, 5, 0)]
    )
    yield sp.vstack([base, base, sp.coo_array((3, 60), dtype=int)])
    yield sp.block_diag([scattered(rng, q, 4, 4, 3.5) for _ in range(15)])
    yield sp.block_diag([scattered(rng, q, 30, 12, 4), scattered(rng, q, 10, 40, 12)])
    yield sp.eye_array(40, dtype=int).tocsr()[rng.permutation(40)]


@pytest.fixture(params=[0, 40, 10**9], ids=["peeled", "some fill", "any fill"])
def always_sparse(request, monkeypatch):
    """With narrow strips, and so few spare columns that the core takes several rounds."""
    for name, value in (("STRIP_BYTES", 1), ("SPARE_COLUMNS", 0)):
        monkeypatch.setattr(peeling, name, value)

    def plan(A):
        if not request.param:
            return peeling.Peeled(A)
        (elimination := elimination_of(A)).run(request.param * 10, 10**9, 1)
        factored = Factored(A, elimination)
        return factored, peeling.Peeled(factored.core) if A.count % 2 else None

    monkeypatch.setattr(sparse_fields, "_plan", plan)
    monkeypatch.setattr(sparse_fields, "SETUP_STEPS", 0 if request.param else 10**18)
    monkeypatch.setattr(sparse_fields, "TRIAL_SHARE", request.param**2)


def check_system(A, q, rng):
    dense, (m, n), field = A.toarray(), A.shape, {"over": q}
    system, rank = roth.LinearSystem(A, **field), roth.rank(dense, **field)
    assert system.rank == roth.rank(A, **field) == rank
    assert roth.rank(dense[:, system.pivot_columns], **field) == rank
    assert sorted([*system.pivot_columns, *system.free_columns]) == list(range(n))
    assert m != n or roth.det(A, **field) == roth.det(dense, **field)
    N = roth.null_space(A, **field)
    assert N.shape == (n, n - rank) == (n, roth.rank(N, **field))
    assert not roth.matmul(dense, N, **field).any()
    assert q > 2**64 or same(roth.null_space(A, sparse=True, **field).toarray(), N)
    for width in (1, 7):
        M = rng.integers(0, min(q, 2**62), (n - rank, width))
        X = system.null_vectors(M)
        assert same(X[system.free_columns], M) and not roth.matmul(dense, X, **field).any()
        B = roth.matmul(dense, rng.integers(0, 2, (n, width)), **field)
        for X in (system.solve(B), roth.solve(A, B, **field)):
            assert same(roth.matmul(dense, X, **field), B)
    if rank < m:
        B = np.hstack([B[:, :1], np.eye(m, dtype=int)])
        with pytest.raises(roth.InconsistentError) as error:
            system.solve(B)
        Y = error.value.certificate
        assert not roth.matmul(Y, dense, **field).any()
        assert np.count_nonzero(roth.matmul(Y, B, **field).diagonal()) == 1


@pytest.mark.parametrize("q", ORDERS)
def test_elimination(q, always_sparse):
    rng = np.random.default_rng(q % 100)
    for A in families(rng, q):
        check_system(A.tocoo(), q, rng)


@pytest.mark.parametrize("later", [0, 64])
def test_a_core_that_takes_several_rounds(later, always_sparse, monkeypatch):
    monkeypatch.setattr(peeling, "SPARE_COLUMNS", 0)
    monkeypatch.setattr(peeling, "MOST_LATER", later)
    rng = np.random.default_rng(0)
    for _ in range(5):
        check_system(regular_ldpc(rng, 300), 2, rng)


@pytest.mark.parametrize("p", [2, 251])
def test_at_the_sizes_where_it_chooses(p, threads):
    rng = np.random.default_rng(p)
    threads(2)
    blocks = sp.block_diag([scattered(rng, p, 3, 3, 3) for _ in range(150)])
    for A in (regular_ldpc(rng, 700), scattered(rng, p, 400, 400, 9), blocks):
        assert roth.rank(A, over=p) == to_flint(A.toarray() % p, p).rank()
        check_system(A, p, rng)
    assert roth.det(blocks, over=p) == int(to_flint(blocks.toarray(), p).det())


def test_dense_systems_in_characteristic_0():
    system = pickle.loads(pickle.dumps(roth.LinearSystem([[2, 4, 1], [4, 8, 2]], over=roth.QQ)))
    assert system.pivot_columns.tolist() == [0] and system.nullity == 2
    assert system.solve([1, 2]).tolist() == [Fraction(1, 2), 0, 0]
    assert system.null_vectors([1, 2]).tolist() == [-3, 1, 2]
    with pytest.raises(roth.InconsistentError):
        system.solve([1, 1])
    with pytest.raises(roth.InputError, match="needs a field"):
        roth.LinearSystem([[1]], over=roth.ZZ)


def test_huge_matrices_stay_sparse():
    n = 200_000
    cycle = (
        sp.eye_array(n, dtype=int)
        - sp.eye_array(n, k=1, dtype=int)
        - sp.eye_array(n, k=1 - n, dtype=int)
    )
    assert roth.rank(cycle, over=65521) == n - 1 and roth.det(cycle, over=2) == 0
    assert (roth.null_space(cycle, over=3) == 1).all()
    assert roth.matmul(cycle, cycle, sparse=True, over=2).nnz == 2 * n
    assert roth.charpoly(sp.eye_array(n, k=1, dtype=int), over=2).degree == n
    H = staircase_ldpc(np.random.default_rng(0), n)
    system = pickle.loads(pickle.dumps(roth.LinearSystem(H, over=2)))
    assert np.array_equal(system.free_columns, np.arange(n // 2))
    for call in (roth.null_space, roth.rref, lambda A, over: roth.kron(A, [[1]], over=over)):
        with pytest.raises(roth.LimitError, match="when dense"):
            call(H, over=2)


@pytest.mark.parametrize("over", [2, 4, 251, 2**61 - 1, roth.Zmod(12), roth.ZZ])
def test_products(over, monkeypatch):
    monkeypatch.setattr(sparse, "TERMS_AT_ONCE", 50)
    rng, q = np.random.default_rng(0), getattr(over, "order", over) or 9
    for m, k, n, per_row in [
        (30, 50, 400, 1),
        (9, 9, 9, 9),
        (40, 50, 3, 1),
        (0, 3, 2, 1),
        (2, 0, 3, 1),
    ]:
        A, B = scattered(rng, q, m, k, per_row), scattered(rng, q, k, n, per_row)
        a, b = A.toarray(), B.toarray()
        for function, tall in ((roth.matmul, k), (roth.kron, 2)):
            right, dense = B.tocsr()[:tall], b[:tall]
            if function is roth.kron and m * k * n > 10**4:
                continue
            expected = function(a, dense, over=over)
            for pair in ((A, right), (a, right), (A, dense), (a, dense)):
                assert same(function(*pair, over=over), expected)
                found = function(*pair, sparse=True, over=over)
                assert type(found) is sp.csr_array and found.data.all()
                assert same(found.toarray(), expected)
        if m and k:
            assert same(roth.matmul(A, b[:, 0], over=over), roth.matmul(a, b[:, 0], over=over))
            assert same(roth.matmul(a[0], B, over=over), roth.matmul(a[0], b, over=over))


@pytest.mark.parametrize("q", [2, 3, 16, 65521, 2**61 - 1, 2**89 - 1])
def test_polynomials(q, monkeypatch):
    monkeypatch.setattr(wiedemann, "SMALLEST", 1)
    monkeypatch.setattr(wiedemann, "LOW_DEGREE", 6)
    monkeypatch.setattr(wiedemann.SparseOperator, "dense_cost", np.inf)
    rng, n = np.random.default_rng(q % 100), 60
    shift, block = sp.eye_array(n, k=1, dtype=int), scattered(rng, q, 20, 20, 3)
    register = sp.vstack([shift.tocsr()[:-1], scattered(rng, q, 1, n, 9)])
    permutation = sp.eye_array(n, dtype=int).tocsr()[rng.permutation(n)]
    repeated = [sp.block_diag([block] * 3), sp.block_diag([scattered(rng, q, 3, 3, 2)] * 20)]
    randoms = [scattered(rng, q, n, n, per_row) for per_row in (0, 1, 2, 3, 5)]
    for A in (shift, register, permutation, *repeated, *randoms):
        dense, V = A.toarray(), rng.integers(0, 2, (n, 2))
        for function in (roth.charpoly, roth.minpoly):
            assert function(A, over=q) == function(dense, over=q)
        for v in (V, V[:, 0]):
            assert roth.minpoly(A, v, over=q) == roth.minpoly(dense, v, over=q)
            assert same(roth.krylov(A, v, 5, over=q), roth.krylov(dense, v, 5, over=q))


def test_the_mersenne_twister():
    assert mersenne.is_its_polynomial(roth.charpoly(mersenne.sparse_matrix(), over=2).coeffs)


def test_repeated_entries_and_unsorted_indices():
    A = sp.csr_array(([1, 1, 1, 2**62, 2**62], [1, 0, 1, 0, 0], [0, 3, 5]), (2, 2))
    assert same(roth.matmul(A, np.eye(2), over=11), [[1, 2], [2**63 % 11, 0]])
    for format in ("csr", "csc"):
        B = scattered(np.random.default_rng(0), 7, 9, 150, 70).asformat(format)
        for q in (2, 7):
            assert same(roth.matmul(np.eye(9), B, over=q), B.toarray() % q)
    assert A.indices.tolist() == [1, 0, 1, 0, 0]
    with pytest.raises(roth.InputError, match="A: "):
        roth.rank(sp.coo_array([[0, 9]]), over=4)
    with pytest.raises(roth.InputError, match="64 bits"):
        roth.matmul([[Fraction(1, 2)]], [[1]], sparse=True, over=roth.QQ)


@pytest.mark.parametrize("suffix", ["mtx", "sms", "alist", "npz"])
def test_files_are_not_expanded(suffix, command):
    A = sp.coo_array(([1, 1, 1], ([0, 0, 29_999], [5, 7, 5])), (30_000, 20_000))
    (sp.save_npz if suffix == "npz" else write_matrix)(f"A.{suffix}", A)
    for over in (2, roth.ZZ):
        assert (read_matrix(f"A.{suffix}", over, sparse=True) != A).nnz == 0
    assert command(f"rank A.{suffix} --over 2")[:2] == (0, "2\n")
    with pytest.raises(roth.LimitError, match="sparse=True"):
        read_matrix(f"A.{suffix}", 2)


def test_alist_and_qc_files(command):
    write_matrix("H.alist", [[1, 0, 3], [0, 0, 1]], over=2)
    with open("H.alist") as file:
        assert file.read() == "3 2\n2 2\n1 0 2\n2 1\n1 0\n0 0\n1 2\n1 3\n3 0\n"
    with pytest.raises(roth.InputError, match="0 and 1"):
        write_matrix("H.alist", [[2]])
    base, text = [[0, -1, 2, 9], [1, 1, -1, 0]], "4 2 3\n\n0 -1 2 9\n1 1 -1 0\n"
    for ending in ("", "\n1 1 0 1\n"):
        assert same(read_matrix(io.StringIO(text + ending), 2), roth.coding.lift(base, 3))
    for damaged, cause in [
        (text + "1 2 0 1", "puncturing"), (text.replace("-1", "-2"), "line 3"),
        (text.replace("2 3", "3 3"), "3 rows"), (text.replace(" 9", ""), "4 integers"),
    ]:  # fmt: skip
        with pytest.raises(roth.InputError, match=cause):
            read_matrix(io.StringIO(damaged), 2, format="qc")
    np.savetxt("base.txt", [[-1, 5, -1], [-1, -1, 0]], "%d")
    with pytest.raises(roth.InputError, match="lift"):
        read_matrix("base.txt", 2)
    assert read_matrix("base.txt", roth.ZZ)[0, 0] == -1
    status, _, errors = command("rank base.txt --over 2")
    assert status == 2 and "roth.coding.lift" in errors and "--format" in errors
    assert command("rank base.txt --over 2 --format text")[:2] == (0, "2\n")


def test_scipy_is_not_imported(tmp_path):
    write_matrix(tmp_path / "H.alist", np.eye(200))
    script = "import sys, roth.cli; roth.cli.main(sys.argv[1:]); print('scipy' in sys.modules)"
    command = [sys.executable, "-c", script, "rank", tmp_path / "H.alist", "--over", "2"]
    assert subprocess.run(command, capture_output=True).stdout.split() == [b"200", b"False"]


@pytest.mark.parametrize("form", [np.array, sp.csr_array])
def test_free_columns(form):
    A = form([[1, 1, 1, 0], [1, 0, 1, 1], [0, 1, 0, 1]])
    for free, word in [("first", [1, 0, 1, 0]), ("last", [1, 0, 1, 0]), ([3, 0], [0, 1, 1, 1])]:
        system = pickle.loads(pickle.dumps(roth.LinearSystem(A, free, over=2)))
        assert system.null_vectors([1, 0]).tolist() == word
        assert not system.solve([1, 1, 0])[system.free_columns].any()
    for free, cause in [
        ([1, 3], "cannot be the free ones"), ([0], "nullity is 2"), ([0, 0], "different"),
        ([0, 4], "different"), ("left", "'first'"), ([True, True, False, False], "mask"),
    ]:  # fmt: skip
        with pytest.raises(roth.RothError, match=cause):
            roth.LinearSystem(A, free, over=2)
    with pytest.raises(roth.InputError, match="the first 1 columns cannot"):
        roth.LinearSystem(form([[1, 0]]), "first", over="QQ")


def test_the_message_comes_first_in_a_code_like_wifi():
    """Its first block of parity bits has three checks, so the right part is no plain staircase."""
    rng, size = np.random.default_rng(1), 500
    parity = np.where(np.eye(6, k=1) + np.eye(6), 0, -1)
    parity[:, 0] = 1, -1, -1, 0, -1, 1
    H = roth.coding.lift(np.hstack([rng.integers(-1, size, (6, 6)), parity]), size, sparse=True)
    message = rng.integers(0, 2, 6 * size)
    word = roth.LinearSystem(H, "first", over=2).null_vectors(message)
    assert same(word[: 6 * size], message) and not (H @ word % 2).any()


def test_a_random_matrix_is_only_peeled(monkeypatch):
    """An elimination with fill would take longer than all the rest, and five times the memory."""
    monkeypatch.setattr("roth._linalg.sparse.sparse_fields.elimination_of", None)
    assert roth.rank(regular_ldpc(np.random.default_rng(0), 64_800), over=65521) == 32_400
