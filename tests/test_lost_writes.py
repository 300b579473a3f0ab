"""A write reaches its matrix or its file, or is refused. It destroys nothing else."""

import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numpy as np
import pytest

import roth
from roth import Matrix


@pytest.mark.parametrize("over", [2, 7, 256, 2**127 - 1, "QQ", "GF(3)[x]"])
@pytest.mark.parametrize(
    "text",
    [
        "B[0][1] = 1",
        "B.T[0, 1] = 1",
        "B[:, :1][0] = 1",
        "B[[0, 1]][0, 0] = 1",
        "B[0][:1] *= 0",
        "B.T[0] *= 0",
        "for row in B: row *= 0",
        "for row in B: row[0] = 0",
        "row = B[0]; row += row",
        "T = B.T; T @= T",
        "np.transpose(B)[0, 1] = 1",
        "flat = np.ravel(B); flat[1] = 1",
    ],
)
def test_a_write_to_a_part_is_refused(over, text):
    B = Matrix.identity(2, over)
    with pytest.raises(roth.InputError, match="part of another matrix"):
        exec(text, {"B": B, "np": np})
    assert B == [[1, 0], [0, 1]]


def test_writes_that_numpy_would_not_pass_on_either():
    B = Matrix([[1, 2], [3, 4]], 7)
    B[0] *= 2
    B[:, 1] += B[:, 0]
    picked, row, lone = B[[1, 0]], B[0].copy(), (B @ B).T
    picked[0, 0] = row[0] = lone[0, 0] = 0
    assert B == [[2, 6], [3, 0]] and picked == [[0, 0], [2, 6]] and row == [0, 6]
    assert lone == [[0, 6], [5, 4]]


@pytest.mark.parametrize("over", [2, 7, "ZZ"])
def test_threads_that_write_to_a_fresh_copy(over):
    B, rows, barrier = Matrix.zeros((300, 300), over), range(4), Barrier(4)

    def write(C, i):
        barrier.wait()
        C[i] = 1
        C[i + 4, 0] = 1

    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            for _ in range(40):
                list(pool.map(write, [C := B.copy()] * 4, rows))
                assert np.count_nonzero(C[:8]) == 4 * 301
    finally:
        sys.setswitchinterval(before)
    assert not B.any()
