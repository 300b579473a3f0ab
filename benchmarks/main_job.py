"""The main job on every family."""

import numpy as np
from external import pari_frobenius
from harness import (
    PRIMES,
    Row,
    check,
    family,
    field_name,
    narrow,
    options,
    timed,
    timed_decomposition,
)
from workloads import FAMILIES, to_flint

import roth


def against_flint(p, target):
    A, _ = family("generic", 1000, p)
    ours, _ = timed_decomposition(A, None, over=p)
    theirs, expected = timed(to_flint(A, p).charpoly)
    check(roth.charpoly(A, over=p).to_flint() == expected, "charpoly")
    job = f"CDT with transform, n = 1000, {field_name(p)}, int64 in and out"
    return Row(job, ours, "python-flint charpoly", theirs, faster=target)


def timed_roth_check(A, p):
    """The slower of a yes and a no, where both exist. D is similar to A, so that it is singular."""
    D, X = A.T.copy(), narrow(np.random.default_rng(1).integers(0, p, A.shape), p)
    solvable = roth.subtract(roth.matmul(A, X, over=p), roth.matmul(X, D, over=p), **options(p))
    times = []
    for C in (solvable, X):
        seconds, answer = timed(lambda C=C: roth.roth_check(A, D, C, **options(p)), 0.3)
        check(answer.verify() and (answer or C is X), "roth_check")
        times.append(seconds)
    return max(times)


def families(p):
    """The worst family for each of the three targets."""
    small, large, checks = {}, {}, {}
    for name in FAMILIES:
        for n, times in ((500, small), (1000, large)):
            A, factors = family(name, n, p)
            times[name], _ = timed_decomposition(A := narrow(A, p), factors, **options(p))
        checks[name] = timed_roth_check(A, p)
    where = f"n = 1000, {field_name(p)}"
    name = max(FAMILIES, key=large.get)
    yield Row(f"CDT, {where}, worst: {name}", large[name], "generic", large["generic"], within=4)
    name = max(FAMILIES, key=lambda name: large[name] / small[name])
    yield Row(f"CDT, {where}, worst: {name}", large[name], "n = 500", small[name], within=10)
    name = max(FAMILIES, key=lambda name: checks[name] / large[name])
    yield Row(f"roth_check, {where}, worst: {name}", checks[name], "its CDT", large[name], within=5)


def hardest_family(p):
    """The one on which roth's lead is least."""
    rows = []
    for name in FAMILIES:
        A, factors = family(name, 1000, p)
        ours, _ = timed_decomposition(narrow(A, p), factors, **options(p))
        theirs, expected = timed(to_flint(A, p).charpoly, 0)
        check(roth.charpoly(A, over=p).to_flint() == expected, "charpoly")
        job = f"{field_name(p)}: form and transform, n = 1000, worst family: {name}"
        rows.append(Row(job, ours, "python-flint charpoly", theirs))
    return min(rows, key=lambda row: row.lead)


def against_peers():
    yield from map(hardest_family, (2, 65521))
    A, _ = family("generic", 100, 251)
    theirs, factors = pari_frobenius(A, 251)
    ours, _ = timed_decomposition(A, factors, over=251)
    yield Row("GF(251): form and transform, n = 100", ours, "PARI matfrobenius", theirs)


def targets():
    yield from map(against_flint, PRIMES, (30, 10, 8, 3, 1))
    for p in PRIMES:
        yield from families(p)
