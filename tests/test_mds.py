"""is_mds on Cauchy matrices, in which one chosen minor is then made zero."""

import numpy as np
import pytest
from support import label
from test_searches import arithmetic

import roth
from roth import Matrix, batch
from roth._kernels.batch import minors
from roth._kernels.runtime.field import available_isas
from roth._kernels.runtime.mat import Mat

FIELDS = [65521, 2**31 - 1, 2**32 - 5, 2**61 - 1, 2**64 - 59, 2**16, 3**10, 2**32, 2**255 - 19]


def cauchy(m, n, over, rng):
    points = Matrix(rng.choice(min(over.order, 2**62), m + n, replace=False), over)
    differences = roth.subtract(points[:m, None], points[m:]).tolist()
    return Matrix([[(Matrix([[x]], over) ** -1)[0, 0] for x in row] for row in differences], over)


def with_zero_minor(A, rows, columns):
    """The last entry of the minor loses its Schur complement."""
    M, B = A[np.ix_(rows, columns)], A.copy()
    B[rows[-1], columns[-1]] = M[-1, :-1] @ roth.solve(M[:-1, :-1], M[:-1, -1])
    assert roth.det(B[np.ix_(rows, columns)]) == 0
    return B


@pytest.mark.parametrize("over", [roth.GF(q) for q in FIELDS], ids=label)
@pytest.mark.parametrize("shape", [(2, 2), (7, 7), (8, 8), (10, 9), (3, 14), (14, 4)])
def test_a_zero_minor_is_found_wherever_it_is(over, shape):
    """Over the large fields it is almost surely the only one."""
    rng, (m, n) = np.random.default_rng(sum(shape)), shape
    if over.order > 2**64 or over.order in (3**10, 2**32):
        m, n = min(m, 7), min(n, 7)  # these have no lanes
    A = cauchy(m, n, over, rng)
    spoiled = [
        with_zero_minor(A, *(choose(side, k) for side in (m, n)))
        for k in range(1, min(m, n) + 1)
        for choose in (
            lambda side, k: list(range(k)),
            lambda side, k: list(range(side - k, side)),
            *[lambda side, k: rng.permutation(side)[:k].tolist()] * 3,
        )
    ]
    assert batch.is_mds([A, *spoiled, A]).tolist() == [True] + [False] * len(spoiled) + [True]


@pytest.mark.parametrize("p", [251, 2**32 - 5, 2**64 - 59])
def test_every_instruction_set(p):
    rng = np.random.default_rng(0)
    A = cauchy(11, 11, roth.GF(p), rng)
    for isa in available_isas():
        for M in A, with_zero_minor(A, [1, 2, 5, 7, 8, 10], [0, 3, 4, 6, 8, 9]):
            packed = Mat.zeros(arithmetic(A.domain, isa), 11, 11)
            assert packed.load(M.to_numpy(np.uint64), False)
            assert minors.is_mds(packed) == (M is A)


def test_against_all_determinants():
    """About half of these are MDS. A 2 x 7 matrix is past the lanes of a batch."""
    stack = np.random.default_rng(1).integers(1, 31, (300, 2, 7))
    a, b = stack[:, 0, :, None] * stack[:, 1, None, :], np.eye(7, dtype=int)
    expected = ((a - a.transpose(0, 2, 1) + b) % 31).all(axis=(1, 2))
    assert 0 < expected.sum() < 300 and np.array_equal(batch.is_mds(stack, over=31), expected)
