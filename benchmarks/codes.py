"""Minimum distances and weights. Each side times its first large call in a new process."""

import numpy as np
from code_peers import guava_program, in_gap, in_process
from external import AVX2_ONLY, CODES_PYTHON
from harness import Row, check, narrow, options, timed

import roth
from roth.coding import bivariate_bicycle

LIMIT = 60
_DISTANCE = """
import roth
def job(G, q, threads=1):
    roth.set_threads(threads)
    found = roth.coding.minimum_distance(G, over=q)
    return found.verify(lower=False) and found.distance
"""
_CSS = """
import roth
def job(HX, HZ, threads=1):
    roth.set_threads(threads)
    found = roth.coding.CSSCode(HX, HZ, over=2).distance()
    return found.verify(lower=False) and found.distance
"""
_BICYCLE = "import roth\njob = lambda *a: roth.coding.bivariate_bicycle(*a).distance().distance"
_WEIGHTS = "import roth\njob = lambda G: list(roth.coding.weight_distribution(G, over=2))"
_MEMORY = """
import re, roth
def job(G):
    roth.coding.minimum_distance(G, over=2, timeout=20)
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
"""
_QLDPC = "from qldpc.codes.distance import get_distance_classical as job"
QLDPC_CSS = "import qldpc\njob = lambda *H: int(qldpc.codes.CSSCode(*H).get_distance_exact())"

STEANE = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
GROSS = "x^3 + y + y^2", "y^3 + x + x^2"
TWO_GROSS = "x^3 + y^2 + y^7", "y^3 + x + x^2", (12, 12)
SHUFFLED = [
    (*GROSS, (9, 6)),
    (*GROSS, (12, 6)),
    ("x^6y^6 + x^2y^2 + x^13y^3", "x + x^12y^9 + x^12y^8", (15, 10)),
    ("x^4 + x^8y^5 + x^7 + x^5", "x^7y^3 + x^4y + xy^4 + x^2", (12, 6)),
    ("x^6y^8 + x^4y^2 + x^6y^7 + x^9y^2", "y^6 + y^2 + x^7y^8 + x^2y^3", (15, 10)),
    ("x^2y^2 + x^6y^5 + x^5y^6 + 1", "x^6y + x^7 + x^8y + x^3y^2 + y^3", (9, 7)),
]


def ours(setup, small, large):
    return [in_process(setup, small, large, environment=held) for held in (None, AVX2_ONLY)]


def row(job, found, against, theirs, **target):
    best, held = found
    check(best.answer and held.answer == best.answer, job)
    if theirs is None:
        return Row(job, best.seconds, against, None, **target)
    check(theirs.answer in (None, best.answer, [best.answer]), f"{job}, against {against}")
    stopped, on_avx2 = theirs.answer is None, (held.seconds, theirs.seconds)
    return Row(
        job, best.seconds, against, theirs.seconds, is_bound=stopped, on_avx2=on_avx2, **target
    )


def random_code(q, n, k):
    return np.random.default_rng(n).integers(0, q, (k, n))


def classical(q, n, k):
    G = random_code(q, n, k)
    found = ours(_DISTANCE, (STEANE, q), (G, q))
    job = f"distance {found[0].answer} of a random [{n}, {k}] code, GF({q})"
    if q == 4:
        yield row(job, found, "GAP", in_gap("MinimumDistance", G, q, LIMIT // 4), faster=100)
        return
    theirs = guava_program(G, q, LIMIT)
    yield row(job, found, "GUAVA's program", theirs, faster=30 if q == 2 else 10)
    if q == 2:
        theirs = in_process(_QLDPC, (STEANE,), (G,), LIMIT, CODES_PYTHON)
        yield row(job, found, "qldpc", theirs, faster=30)


def shuffled(parts):
    code = bivariate_bicycle(*parts)
    order = np.random.default_rng(0).permutation(code.n)
    return code, (code.HX[:, order], code.HZ[:, order])


def with_qubits_shuffled(parts):
    code, checks = shuffled(parts)
    found = ours(_CSS, (STEANE, STEANE), checks)
    job = (
        f"[[{code.n}, {code.k}, {found[0].answer}]], checks of weight {code.HX[0].sum()}, shuffled"
    )
    limit = min(2 * LIMIT, 10 + round(150 * found[0].seconds))
    theirs = in_process(QLDPC_CSS, (STEANE, STEANE), checks, limit, CODES_PYTHON)
    is_done_alone = limit == 2 * LIMIT and theirs is not None and theirs.answer is None
    return row(job, found, "qldpc", theirs, faster=None if is_done_alone else 100)


def two_gross():
    A = narrow(np.random.default_rng(0).integers(0, 65521, (1000, 1000)), 65521)
    product, _ = timed(lambda: roth.matmul(A, A, **options(65521)))
    best, held = ours(_BICYCLE, (*GROSS, (6, 6)), TWO_GROSS)
    check(best.answer == held.answer == 18, "[[288, 12, 18]]")
    against, on_avx2 = "our product, GF(65521), n = 1000", (held.seconds, product)
    return Row("[[288, 12, 18]]", best.seconds, against, product, within=500, on_avx2=on_avx2)


def two_threads(job, setup, small, large):
    runs = [[in_process(setup, small, (*large, k)) for k in (1, 2)] for _ in range(2)]
    check(len({run.answer for pair in runs for run in pair}) == 1, job)
    one, two = (min(run.seconds for run in side) for side in zip(*runs, strict=True))
    return Row(f"{job}, two threads", two, "one thread", one, faster=1.8)


def against_peers():
    for size in ((2, 104, 52), (2, 128, 64), (3, 60, 30), (4, 40, 20)):
        yield from classical(*size)
    yield from map(with_qubits_shuffled, SHUFFLED[1::2])
    G = random_code(2, 64, 32)
    theirs = in_gap("WeightDistribution", G, 2, 10 * LIMIT)
    found = ours(_WEIGHTS, (STEANE,), (G,))
    yield row("weights of a random [64, 32] code, GF(2)", found, "GUAVA", theirs, faster=20)


def targets():
    yield two_gross()
    yield from map(with_qubits_shuffled, SHUFFLED[::2])
    yield two_threads(
        "a random [160, 80] code", _DISTANCE, (STEANE, 2), (random_code(2, 160, 80), 2)
    )
    yield two_threads("[[288, 12, 18]]", _CSS, (STEANE, STEANE), shuffled(TWO_GROSS)[1])
    peak = in_process(_MEMORY, (STEANE,), (random_code(2, 200, 100),)).answer
    yield Row(
        "20 s on a [200, 100] code, peak memory", peak, "the bound", 400, within=1, unit="MiB"
    )
