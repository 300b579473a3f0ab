"""roth.Matrix on tiny and huge inputs, arrays modulo 64-bit primes, and is_mds."""

import os
import subprocess
import sys

from code_peers import in_process
from external import AVX2_ONLY
from harness import Row, check, field_name, run_measured
from peers import duel

import roth

GOLDILOCKS = 2**64 - 2**32 + 1
BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617
SMALL_PRIMES = 2, 7, 251, 65521, 2**31 - 1, 2**61 - 1, GOLDILOCKS
SMALL_CALLS = [
    ("A @ B", "F * G", 2),
    ("A + B", "F + G", 2),
    ("-A", "-F", 2),
    ("5 * A", "5 * F", 2),
    ("A ** 2", "F ** 2", 2),
    ("roth.rank(A)", "F.rank()", 2),
    ("roth.rank(array, over=p)", "F.rank()", 4),
]

# The two sides take turns, and each keeps its best time.
_SMALL = """
import timeit, flint, roth
def job(*calls):
    found = []
    for p in %r:
        A, B = (roth.Matrix.random((8, 8), p, seed) for seed in (1, 2))
        array, F, G = A.to_numpy("u8"), flint.nmod_mat(A.tolist(), p), flint.nmod_mat(B.tolist(), p)
        names = globals() | locals()
        timers = [timeit.Timer(call, globals=names) for call in calls]
        rounds = [[timer.timeit(1000) / 1000 for timer in timers] for _ in range(40)]
        found.append((*map(min, zip(*rounds)), p, eval(" == ".join(calls), names)))
    return found
"""
_THREADS = """
import time, roth
def job(n):
    A, times, forms = roth.Matrix.random((n, n), 2, seed=0), {1: [], 2: []}, {}
    for count in [1, 2] * (n // 40):
        roth.set_threads(count)
        start = time.perf_counter()
        forms[count] = roth.cyclic_decomposition(A)
        times[count].append(time.perf_counter() - start)
    return forms[1] == forms[2] and forms[2].verify() and (min(times[2]), min(times[1]))
"""
_MDS = """
import roth
def job(n, p):
    return roth.batch.is_mds([[pow(n + i + j, -1, p) for j in range(n)] for i in range(n)], over=p)
"""
# A random square binary matrix has a nullity above 5 less than once in a billion times.
_HUGE = "import roth; assert roth.rank(roth.Matrix.random((60000, 60000), 2, seed=0)) >= 59995"


def both(setup, small, large):
    return [in_process(setup, small, large, environment=held) for held in (None, AVX2_ONLY)]


def small_call(ours, theirs, within):
    runs = both(_SMALL.replace("%r", repr(SMALL_PRIMES)), ("A", "A"), (ours, theirs))
    check(all(one[3] for run in runs for one in run.answer), ours)
    best, held = (max(run.answer, key=lambda one: one[0] / one[1]) for run in runs)
    job = f"`{ours}`, 8 x 8, worst: {field_name(best[2])}"
    return Row(job, best[0], "python-flint", best[1], within=within, on_avx2=held[:2])


def importing():
    """Each in a new process, by turns, with compiled bytecode as an installation has it."""
    timer = "import time; start = time.perf_counter(); {}; print(time.perf_counter() - start)"
    first_call = "import roth; roth.rank([[1]], over=2)"
    lines = "import roth", first_call, "import numpy, flint"
    commands = [[sys.executable, "-c", timer.format(line)] for line in lines]
    caching = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    rounds = [[float(subprocess.check_output(x, env=caching)) for x in commands] for _ in range(20)]
    alone, used, theirs = map(min, zip(*rounds, strict=True))
    yield Row("`import roth`", alone, f"`{lines[2]}`", theirs, within=1.2)
    yield Row("the same and a first call, which imports the rest", used, "the same", theirs)


def small_calls():
    return (small_call(*call) for call in SMALL_CALLS)


def targets():
    yield from importing()
    for p, n in (2**61 - 1, 1000), (GOLDILOCKS, 250):
        for job in "rank", "inv", "charpoly":
            yield duel(job, n, roth.GF(p), 2, 1000, "arrays")
    best, held = (one.answer for one in both(_THREADS, (100,), (4000,)))
    check(best and held, "two threads")
    job = "GF(2): CDT, n = 4000, two threads"
    yield Row(job, best[0], "one thread", best[1], faster=1.5, on_avx2=held)
    seconds, peak = run_measured([sys.executable, "-c", _HUGE])
    job = f"GF(2): rank, n = 60,000, in {seconds:.0f} s: the whole process"
    yield Row(job, peak, "1.5 GB", 1.5e9 / 2**20, within=1, unit="MiB")
    for n, p, name in (16, 2**31 - 1, "GF(2^31-1)"), (12, BN254, "a prime of 254 bits"):
        best, held = both(_MDS, (3, p), (n, p))
        check(best.answer and held.answer, "a Cauchy matrix is MDS")
        job, on_avx2 = f"is_mds, {n} x {n}, {name}", (held.seconds, 10)
        yield Row(job, best.seconds, "the bound", 10, within=1, on_avx2=on_avx2)
