"""Reading a 4000 x 4000 matrix over GF(251) from text."""

import tempfile
from pathlib import Path

import numpy as np
from harness import Row, check, timed

import roth


def against_numpy():
    A = np.random.default_rng(0).integers(0, 251, (4000, 4000))
    for name, style, delimiter, kind in (
        ("integers", "%d", None, np.int64),
        ("CSV", "%d", ",", np.int64),
        ("savetxt's floats", "%.18e", None, float),
    ):
        with tempfile.TemporaryDirectory() as folder:
            np.savetxt(path := Path(folder, "A.txt"), A, style, delimiter or " ")
            ours, found = timed(lambda path=path: roth.io.read_matrix(path, over=251))
            theirs, _ = timed(lambda p=path, k=kind, d=delimiter: np.loadtxt(p, k, delimiter=d))
        check(np.array_equal(found, A), "read_matrix")
        yield Row(f"read_matrix, {name}", ours, "numpy.loadtxt", theirs, faster=1)
