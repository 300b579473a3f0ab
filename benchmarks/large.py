"""Large and tiny problems, threads and memory, with narrow arrays in and out."""

import flint
import numpy as np
from external import run_job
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


def at_4000(p):
    """Every family over the narrow fields, and the generic case over the wide ones."""
    times, where = {}, f"n = 4000, {field_name(p)}"
    peaks = {}
    for name in FAMILIES if p < 2**16 else FAMILIES[:1]:
        A, factors = family(name, 4000, p)
        A = narrow(A, p)
        times[name], _ = timed_decomposition(A, factors, **options(p))
        if p < 256 or (name == "generic" and p < 2**16):
            peaks[name] = run_job("arrays", "cdt", A, p).peak - A.nbytes / 2**20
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


def targets():
    for p in PRIMES:
        yield from at_4000(p)
    yield max(map(tiny, PRIMES), key=lambda row: row.ours / row.theirs)
