"""Composition factors and summands, against GAP's MeatAxe."""

import math
import sys

import numpy as np
from code_peers import in_process
from external import AVX2_ONLY, HERE, is_installed
from harness import Row, check, field_name, run_measured, timed
from set_families import FAMILIES, mathieu_24, on_subsets, pair
from sets import gap_seconds

import roth

SIDE, SMALL_SIDE, FIELDS = 1000, 400, (2, 3, 251)
PATIENCE = 20  # GAP is stopped after so many times roth's time.
JOBS = {
    "factors": (roth.composition_series, "MTX.CompositionFactors(A)", "x"),
    "summands": (roth.decompose, "MTX.Indecomposition(A)", "x[2]"),
}
M24 = "M24 on its triples"


def module(name, n, q):
    """The families are in a random basis, and M24 is given by permutation matrices."""
    if name != M24:
        return pair(name, n, q)[1]
    generators = on_subsets(mathieu_24(), 3).generators
    return [roth.Matrix(np.eye(len(g), dtype=np.uint8)[g].T, over=q) for g in generators]


def our_seconds(job, name, n, q):
    A = module(name, n, q)
    seconds, found = timed(lambda: JOBS[job][0](A), 0.2)
    check(found.verify(), f"the {job}")
    return seconds, sorted(found.dimensions)


_HELD = f"""
sys.path.insert(0, {str(HERE)!r})
from modules import our_seconds
job = lambda cases: {{case: our_seconds(*case)[0] for case in cases}}
"""


def _rows(cases, target, patience):
    held = in_process(_HELD, ([],), (cases,), environment=AVX2_ONLY).answer
    for case in cases:
        job, name, n, q = case
        ours, dimensions = our_seconds(*case)
        _, call, part = JOBS[job]
        limit = math.ceil(patience * held[case])
        agrees = f"SortedList(List(found, x -> {part}.dimension)) = {dimensions}"
        work = q, [[A.T for A in module(name, n, q)]], f"found := {call}", agrees, limit
        theirs = gap_seconds(*work) if is_installed("GAP") else None
        title, on_avx2 = f"{job}, {field_name(q)}, n = {n}: {name}", theirs and (held[case], theirs)
        yield Row(title, ours, "GAP", theirs, target, is_bound=theirs == limit, on_avx2=on_avx2)


def _families(job, n, q):
    return _rows([(job, name, n, q) for name in FAMILIES], 10, PATIENCE)


def against_gap():
    """Of the families, it shows the one that gains least."""
    yield from _rows([("factors", M24, 2024, q) for q in (2, 3)], 30, 100)
    yield from _rows([("summands", M24, 2024, q) for q in (2, 3)], None, PATIENCE)
    for job in JOBS:
        for q in FIELDS:
            worst = min(_families(job, SIDE, q), key=lambda row: row.lead if row.theirs else 0)
            worst.job = worst.job.replace(": ", ", worst family: ")
            yield worst


_LARGE = f"""
import sys
sys.path.insert(0, {str(HERE)!r})
import roth, set_families
family, job = sys.argv[1:]
if family == "subsets":
    A = set_families.on_subsets(set_families.mathieu_24(), 4)
else:
    A = set_families.conjugated(set_families.FAMILIES[family](10000, 2), 2)
getattr(roth, job)(A, over=2)
"""


def targets():
    for job in JOBS:
        for q in FIELDS:
            yield from _families(job, SMALL_SIDE, q)
    for family in ("random", "two copies", "symmetric group", "subsets"):
        seconds, peak = run_measured([sys.executable, "-c", _LARGE, family, "composition_series"])
        name = "M24 on 10,626 tetrads" if family == "subsets" else f"{family}, n = 10,000"
        yield Row(f"factors, GF(2): {name}", seconds, "the target", 20, within=1)
        yield Row("its memory", peak, "the target", 1e9 / 2**20, within=1, unit="MiB")
