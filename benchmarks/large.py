"""Large and tiny problems, threads and memory, with narrow arrays in and out."""

import subprocess
import sys

import flint
import mersenne
import numpy as np
from external import AVX2_ONLY, is_installed, run_job
from harness import (
    PRIMES,
    Row,
    check,
    check_product,
    family,
    field_name,
    narrow,
    options,
    timed,
    timed_decomposition,
)
from workloads import FAMILIES

import roth
from roth._kernels.runtime.field import available_isas


def at_4000(p):
    """Every family over the narrow fields, and the generic case over the wide ones."""
    times, where = {}, f"n = 4000, {field_name(p)}"
    peaks = {}
    for name in FAMILIES if p < 2**16 else FAMILIES[:1]:
        A, factors = family(name, 4000, p)
        A = narrow(A, p)
        times[name], _ = timed_decomposition(A, factors, **options(p))
        if p < 256 or (name == "generic" and p < 2**16):
            peaks[name] = run_job("roth", "cdt", A, p).peak - A.nbytes / 2**20
        if name == "generic":
            generic = A
    if len(times) > 1:
        name = max(times, key=times.get)
        yield Row(
            f"CDT, {where}, worst: {name}", times[name], "generic", times["generic"], within=4
        )
    if p > 2:
        product, C = timed(lambda: roth.matmul(generic, generic, **options(p)))
        check_product(generic, generic, C, p)
        yield Row(f"CDT, {where}", times["generic"], "our matmul", product, within=6)
        yield two_threads(generic, p, times["generic"], 1.7)
    if peaks:
        name, storage = max(peaks, key=peaks.get), generic.nbytes / 2**20 / (8 if p == 2 else 1)
        job = f"CDT's peak memory, {where}" + f", worst: {name}" * (len(peaks) > 1)
        yield Row(job, peaks[name], "the matrix", storage, within=8, unit="MiB")


def twister():
    A, rng, out = mersenne.transition_matrix(), np.random.default_rng(0), options(2)
    while roth.rank(Q := rng.integers(0, 2, A.shape, np.uint8), over=2) < len(A):
        pass
    theirs = None
    if is_installed("Sage"):
        outcome = run_job("Sage", "matmul", Q, 2)
        check(outcome.answer == roth.matmul(Q, Q, **out)[[0, -1]].ravel().tolist(), "matmul")
        theirs = outcome.seconds
    conjugated = roth.matmul(roth.matmul(Q, A, **out), roth.inv(Q, **out), **out)
    for name, M in (("as it is", A), ("conjugated", conjugated)):
        ours = run_job("roth", "charpoly", M, 2)
        check(mersenne.is_its_polynomial(ours.answer), "the polynomial of MT19937")
        row = Row(
            f"charpoly of MT19937, {name}", ours.seconds, "one M4RI product", theirs, within=2
        )
        if theirs and "avx2" in available_isas():
            capped = run_job("roth", "charpoly", M, 2, None, AVX2_ONLY)
            check(capped.answer == ours.answer, "the polynomial of MT19937 on AVX2")
            row.on_avx2 = capped.seconds, theirs
        yield row


def two_threads(A, p, one, target):
    roth.set_threads(2)
    two, _ = timed_decomposition(A, None, **options(p))
    roth.set_threads(1)
    job = f"CDT, n = {len(A)}, {field_name(p)}, two threads"
    return Row(job, two, "one thread", one, faster=target)


def tiny(p, calls=2000):
    A = np.random.default_rng(0).integers(0, p, (8, 8)).tolist()
    ours, found = timed(lambda: [roth.charpoly(A, over=p) for _ in range(calls)], 0.5)
    theirs, expected = timed(lambda: [flint.nmod_mat(A, p).charpoly() for _ in range(calls)], 0.5)
    check(found[0].to_flint() == expected[0], "charpoly")
    job = f"one charpoly call, 8 x 8 list, {field_name(p)}"
    return Row(job, ours / calls, "python-flint", theirs / calls, within=3)


def importing():
    """Each in a new process, by turns."""
    code = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"
    commands = [[sys.executable, "-c", code.format(names)] for names in ("roth", "numpy, flint")]
    times = [[float(subprocess.check_output(command)) for command in commands] for _ in range(20)]
    ours, theirs = np.min(times, axis=0).tolist()
    return Row("import roth", ours, "import numpy, flint", theirs, within=1.3)


def run():
    yield importing()
    for p in PRIMES:
        yield from at_4000(p)
    A = np.random.default_rng(0).integers(0, 2, (16000, 16000), np.uint8)
    yield two_threads(A, 2, timed_decomposition(A, None, **options(2))[0], 1.6)
    yield from twister()
    yield max(map(tiny, PRIMES), key=lambda row: row.ours / row.theirs)
