"""Sparse matrices. Each side times its first large call in a new process."""

import mersenne
import numpy as np
import scipy.sparse
from code_peers import in_process
from codes import ours, row
from external import CODES_PYTHON, Outcome, is_installed, run_job
from harness import Row, check, field_name, options, timed
from workloads import regular_ldpc, staircase_ldpc

import roth

_READ = """
import numpy as np, re, scipy.sparse
def job(data, indices, starts, shape, *more):
    return work(scipy.sparse.csr_matrix((data, indices, starts), shape), *more)
"""
_RANK = _READ + "import roth\nwork = lambda H, q=2: roth.rank(H, over=q)"
_LDPC_RANK = _READ + "from ldpc.mod2 import rank as work"
_NULL = _READ + "import roth\nwork = lambda H: roth.null_space(H, over=2, dtype='u1').shape[1]"
_LDPC_NULL = _READ + "from ldpc.mod2 import nullspace\nwork = lambda H: nullspace(H).shape[0]"
_CHARPOLY = _READ + "import roth\nwork = lambda A: roth.charpoly(A, over=2).coeffs"
_PEAK = f"""{_READ}import roth
def work(H):
    roth.rank(H, over=2)
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
"""


def parts(H):
    return H.data, H.indices, H.indptr, H.shape


LDPC = {"(3, 6)-regular": regular_ldpc, "with a staircase": staircase_ldpc}
SMALL = parts(regular_ldpc(np.random.default_rng(0), 400))


def stopped(setup, H, found, ratio, **where):
    """The peer gets a fifth more than the target allows."""
    return in_process(setup, SMALL, parts(H), 5 + round(1.2 * ratio * found[0].seconds), **where)


def against_ldpc():
    rng = np.random.default_rng(0)
    for name, make in LDPC.items():
        H = make(rng, 64_800)
        found, job = ours(_RANK, SMALL, parts(H)), f"GF(2): sparse rank, {name}, 64,800 columns"
        theirs = stopped(_LDPC_RANK, H, found, 100, python=CODES_PYTHON)
        yield row(job, found, "ldpc", theirs, faster=100)
    H = regular_ldpc(rng, 10_000)
    found, job = ours(_NULL, SMALL, parts(H)), "GF(2): sparse null space in bytes, 10,000 columns"
    yield row(
        job, found, "ldpc", stopped(_LDPC_NULL, H, found, 500, python=CODES_PYTHON), faster=50
    )


def cycle(n):
    return scipy.sparse.csr_array(
        scipy.sparse.diags_array([1, -1, -1], offsets=[0, 1, 1 - n], shape=(n, n), dtype=int)
    )


def filling(q, n, per_row):
    A = scipy.sparse.random_array((n, n), density=per_row / n, format="csr", rng=0)
    A.data = np.random.default_rng(0).integers(1, q, A.nnz)
    dense = A.toarray()
    (sparse, rank), (theirs, expected) = (
        timed(lambda M=M: roth.rank(M, over=q)) for M in (A, dense)
    )
    check(rank == expected, "rank")
    job = f"rank, {field_name(q)}, n = {n}, {per_row} entries in a row"
    return Row(job, sparse, "the same as a dense array", theirs, within=1)


def twister():
    found = ours(_CHARPOLY, parts(cycle(200)), parts(mersenne.sparse_matrix()))
    check(mersenne.is_its_polynomial(found[0].answer), "the polynomial of MT19937")
    theirs = None
    if is_installed("Sage"):
        Q = np.random.default_rng(0).integers(0, 2, (mersenne.SIZE,) * 2, options(2)["dtype"])
        theirs = Outcome(run_job("Sage", "matmul", Q, 2).seconds, found[0].answer)
    return row("charpoly of MT19937, sparse", found, "one M4RI product", theirs, within=0.2)


def targets():
    rng = np.random.default_rng(0)
    for name, make in LDPC.items():
        for n, most in ((64_800, 200e6), (648_000, 2e9)):
            found = in_process(_PEAK, SMALL, parts(make(rng, n)))
            job = f"rank, {name}, {n:,} columns, in {found.seconds:.1f} s: the whole process"
            yield Row(job, found.answer, "the bound", most / 2**20, within=1, unit="MiB")
    for q in (2, 65521):
        short, long = (in_process(_RANK, SMALL, (*parts(cycle(n)), q)) for n in (250_000, 10**6))
        check(long.answer == 10**6 - 1, "the rank of a cycle")
        job = f"rank of a cycle on 10^6 points, {field_name(q)}"
        yield Row(job, long.seconds, "four times a quarter of it", 4 * short.seconds, within=1.5)
    yield twister()
    for q, n in ((2, 4000), (65521, 1500)):
        yield from (filling(q, n, per_row) for per_row in (10, 35, n // 2))
