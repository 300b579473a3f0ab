"""Batches, beside a Python loop over python-flint's matrices."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import Row, check, field_name, narrow, run_measured, timed
from workloads import to_flint

import roth

COUNT = 100_000


def against_flint(p, n, target):
    A = narrow(np.random.default_rng(0).integers(0, p, (COUNT, n, n)), p)
    converted = [to_flint(M, p) for M in A[:2000]]
    theirs, expected = timed(lambda: [M.charpoly() for M in converted])
    theirs /= len(converted)
    ours, found = timed(lambda: roth.batch.charpoly(A, over=p))
    check(found[:2000].tolist() == [[int(c) for c in f.coeffs()] for f in expected], "charpoly")
    where = f"{n} x {n}, {field_name(p)}, each"
    yield Row(
        f"batch.charpoly, {where}", ours / COUNT, "python-flint charpoly", theirs, faster=target
    )
    ours, found = timed(lambda: roth.batch.invariant_factors(A, over=p))
    check(found[::500].verify(), "invariant_factors")
    job = f"batch.invariant_factors, {where}"
    yield Row(job, ours / COUNT, "python-flint charpoly", theirs, faster=target / 2)


def two_threads():
    A = np.random.default_rng(0).integers(0, 2, (4 * COUNT, 32, 32), np.uint8)
    one, expected = timed(lambda: roth.batch.invariant_factors(A, over=2, dtype=np.uint8), 4)
    roth.set_threads(2)
    two, found = timed(lambda: roth.batch.invariant_factors(A, over=2, dtype=np.uint8), 4)
    roth.set_threads(1)
    check(found == expected, "two threads")
    return Row("batch.invariant_factors, two threads", two, "one thread", one, faster=1.8)


def on_disk(count):
    """The seconds and the peak MiB of the command."""
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder, "stack.npy"), Path(folder, "out")
        A = np.random.default_rng(0).integers(0, 2, (count, 8, 8), np.uint8)
        np.save(path, A)
        line = ["batch", "invariant-factors", path, "--over", "2", "-o", out]
        figures = run_measured([sys.executable, "-m", "roth", *line])
        check(roth.io.load(out)[:: count // 200].verify(), "roth batch")
    return figures


def targets():
    for p, n, target in ((2, 32, 20), (251, 16, 5), (65521, 16, 4)):
        yield from against_flint(p, n, target)
    yield two_threads()
    small, large = on_disk(10**6), on_disk(10**7)
    job = "roth batch, 10^7 matrices 8 x 8, GF(2)"
    yield Row(f"{job}, time", large[0], "10^6 of them", small[0], within=10)
    yield Row(f"{job}, peak memory", large[1], "10^6 of them", small[1], within=1.1, unit="MiB")
