"""Structured and long codes. Each is timed with its construction, in a new process."""

import os

import code_families
from code_peers import guava_program, in_process
from codes import QLDPC_CSS, STEANE
from external import AVX2_ONLY, CODES_PYTHON, HERE
from harness import Row, check

_FAMILY = """
import re, code_families
def job(name, sizes, options):
    found = getattr(code_families, name)(*sizes).search(**options)
    peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
    return found.verify(lower=False) and (found.lower, found.upper, peak)
"""
_STIM = """
import code_families
job = lambda *sizes: len(code_families.memory(*sizes).matrices[0].shortest_graphlike_error())
"""
_PATH = {"PYTHONPATH": os.pathsep.join([str(HERE), os.environ.get("PYTHONPATH", "")])}
PEER_SECONDS = 20
CRC_32 = {268: 6, 269: 5, 2974: 5, 2975: 4, 91607: 4, 91608: 3}  # Koopman's figures


def runs(name, *sizes, **options):
    """On the best kernels, and on AVX2."""
    jobs = ("surface", (3, 3), {}), (name, sizes, options)
    found = [in_process(_FAMILY, *jobs, environment=_PATH | held) for held in ({}, AVX2_ONLY)]
    check(all(one.answer for one in found), name)
    return found


def exact(job, distance, target, name, *sizes):
    best, held = runs(name, *sizes)
    check(best.answer[:2] == held.answer[:2] == (distance, distance), job)
    job, on_avx2 = f"{job}: d = {distance}", (held.seconds, target)
    return Row(job, best.seconds, "the bound", target, within=1, on_avx2=on_avx2)


def surface_circuit(d):
    """Both sides start from the circuit. Stim's word is only an upper bound."""
    sizes = "surface_code:rotated_memory_x", d, d
    best, held = runs("memory", *sizes)
    theirs = in_process(_STIM, (sizes[0], 3, 3), sizes, environment=_PATH)
    check(best.answer[:2] == held.answer[:2] == (d, theirs.answer), "surface circuit")
    job, against = f"surface code's circuit, {d} rounds: d = {d}", "stim's graphlike error"
    on_avx2 = held.seconds, theirs.seconds
    return Row(job, best.seconds, against, theirs.seconds, faster=4, on_avx2=on_avx2)


def against_peers():
    """The peers are given the matrices, where roth's time includes building them."""
    for d in (15, 50):
        checks = [H.toarray() % 2 for H in code_families.surface(d, d).matrices]
        theirs = in_process(QLDPC_CSS, (STEANE, STEANE), checks, PEER_SECONDS, CODES_PYTHON)
        yield _against(exact(f"surface code, {d} x {d}", d, 3, "surface", d, d), d, "qldpc", theirs)
    (G,) = code_families.by_generator(code_families.crc(268, 6)).matrices
    ours = exact("CRC-32, 268 data bits", 6, 10, "crc", 268, 6)
    yield _against(ours, 6, "GUAVA's program", guava_program(G, 2, PEER_SECONDS))
    yield surface_circuit(25)


def _against(row, distance, name, theirs):
    if theirs is None:
        return Row(row.job, row.ours, name, None)
    check(theirs.answer in (None, distance), row.job)
    on_avx2, is_bound = (row.on_avx2[0], theirs.seconds), theirs.answer is None
    return Row(row.job, row.ours, name, theirs.seconds, is_bound=is_bound, on_avx2=on_avx2)


def targets():
    for name in ("surface", "toric"):
        for a, b in ((50, 50), (50, 200)):
            yield exact(f"{name} code, {a} x {b}", a, 3, name, a, b)
    for bits, d in CRC_32.items():
        yield exact(f"CRC-32, {bits:,} data bits", d, 10, "crc", bits, d)
    best, held = runs("dvb_s2", 64800, timeout=10)
    job = "10 s on a matrix like DVB-S2's, n = 64,800: {} ≤ d ≤ {}".format(*best.answer)
    on_avx2 = held.answer[2], 954
    yield Row(job, best.answer[2], "1 GB", 954, within=1, unit="MiB", on_avx2=on_avx2)
    found = [runs("random_code", 1280, 640, goal="upper", timeout=5, seed=s) for s in range(5)]
    best, held = (sorted(one.answer[1] for one in side)[2] for side in zip(*found, strict=True))
    job = "lightest word of a random [1280, 640] code in 5 s, median of five seeds"
    against = "a reported run of Dumer's method"
    yield Row(job, best, against, 246, within=1, unit="bits", on_avx2=(held, 246))
