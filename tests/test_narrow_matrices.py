"""Long bands over ZZ and QQ, against the dense methods and against recurrences."""

from math import gcd, prod

import flint
import numpy as np
import pytest
import scipy.sparse as sp

import roth
from roth import QQ, ZZ
from roth._linalg.integer_smith import integer_diagonal
from roth._linalg.sparse import frontal, sparse_diagonals, sparse_rings
from roth._linalg.sparse.components import ConnectedBlocks
from roth._rings.sparse import Sparse


def band(rng, m, n, width, values):
    A = rng.choice(values, (m, n))
    return np.triu(np.tril(A, width), -int(rng.integers(width + 1)))


def blocks(seed, count):
    """Connected bands of every rank, half of them shuffled."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n, values = (
            int(rng.integers(2, 70)),
            [(0, 2, 3, -4, 6), (2, 4, -8, 5), (1, -1)][rng.integers(3)],
        )
        A = band(rng, n, n + rng.choice([0, 0, 0, 1, 3]), int(rng.integers(1, 4)), values)
        if rng.random() < 0.3:
            A[n // 2] = A[n // 2 - 1] * 2
        if rng.random() < 0.5:
            A = rng.permutation(A)[:, rng.permutation(A.shape[1])]
        yield from (block for _, _, block in ConnectedBlocks(Sparse.of(A if n % 2 else A.T)))


def test_the_minor_is_a_largest_nonzero_one():
    for block in blocks(0, 80):
        A = block.array()
        for minor in frontal.Narrow(block).minor(), frontal.Narrow(block, True).minor(2):
            assert len(minor.rows) == flint.fmpz_mat(A.tolist()).rank()
            square = A[np.ix_(minor.rows, minor.columns)]
            assert minor.value == flint.fmpz_mat(square.tolist()).det() != 0


def test_the_combinations_of_minors_have_their_gcd():
    exact = total = 0
    for block in blocks(2, 60):
        diagonal = integer_diagonal(block.array())
        corank = max(block.shape) - len(diagonal)
        if corank:
            combinations = frontal.Narrow(block).minor(corank + 7).bordered
            assert len(combinations) == 8 and gcd(*combinations) % prod(diagonal) == 0
            exact, total = exact + (gcd(*combinations) == prod(diagonal)), total + 1
    assert exact > 0.7 * total > 20


@pytest.mark.parametrize("excess", [2, 20])
def test_a_long_wide_band_is_never_expanded(monkeypatch, excess):
    """Its first and its last largest minor are triangular, and are powers of 2 and of 3."""
    monkeypatch.setattr(sparse_rings.Block, "dense", pytest.fail)
    n, middle = 1500, np.random.default_rng(0).integers(2, 9, 1500)
    A = sp.diags_array([2, middle, 3], offsets=[0, 1, excess], shape=(n, n + excess), dtype=int)
    assert roth.smith_form(10 * A.tocsr(), False, over=ZZ).diagonal == (10,) * n


def test_smith_diagonals_prime_by_prime():
    found = [(sparse_diagonals._narrow_diagonal(A), A) for A in blocks(1, 120)]
    assert all(d in (None, integer_diagonal(A.array())) for d, A in found)
    assert sum(d is not None and len(d) > 20 and d[-3] > 1 for d, _ in found) > 30


def test_what_is_not_narrow_or_has_long_torsion_is_left_to_the_dense_methods():
    rng = np.random.default_rng(0)
    wide = Sparse.of(rng.integers(1, 9, (60, 60)))
    tall = Sparse.of(rng.integers(1, 9, (600, 3)))
    assert frontal.Narrow(wide).minor() is None and frontal.Narrow(tall).minor() is None
    for factor in 2**70, 2**89 - 1, 3:
        A = np.diag([factor] * 3).astype(object) + np.diag([factor] * 2, 1)
        assert sparse_diagonals._narrow_diagonal(Sparse.of(A)) == ([3] * 3 if factor == 3 else None)


def test_a_long_band_is_never_expanded(monkeypatch):
    """Its determinant follows a recurrence, and its corners give minors that are coprime."""
    monkeypatch.setattr(sparse_rings.Block, "dense", pytest.fail)
    n, rng, (before, det) = 5000, np.random.default_rng(0), (0, 1)
    for _ in range(n):
        before, det = det, 7 * det - 6 * before
    A = sp.diags_array([2, 7, 3], offsets=[-1, 0, 1], shape=(n, n), dtype=int).tocsr()
    order = rng.permutation(n)
    assert roth.det(A, over=ZZ) == det == roth.det(A[order][:, order], over=QQ)
    diagonal = roth.smith_form(6 * A[order], False, over=ZZ).diagonal
    assert diagonal == (6,) * (n - 1) + (6 * det,)


def test_signs_and_ranks_through_the_public_functions():
    rng = np.random.default_rng(2)
    for trial in range(4):
        A = band(rng, 420, 420, 2, (2, -3, 4, 5, 7))
        A[200] = 3 * A[201] - 2 * A[199] if trial % 2 else A[200]
        S = sp.csr_array(A := rng.permutation(A))
        assert roth.det(S, over=ZZ) % 1000003 == flint.nmod_mat(A.tolist(), 1000003).det()
        assert roth.rank(S, over=QQ) == 420 - trial % 2
