"""Batches in lanes, and the tests that end a search. Arrays are narrow, and times are for each."""

from functools import partial

import flint
import numpy as np
from code_peers import best_by_turns, in_process
from external import AVX2_ONLY, Outcome, is_installed, pari_irreducible
from harness import Row, check, field_name, narrow, timed

import roth

_ROUNDS = """
import hashlib, itertools, time, numpy as np, roth
from roth import batch
def by_minors(A, over):
    subsets = [list(s) for k in range(1, 5) for s in itertools.combinations(range(4), k)]
    pairs = [(r, c) for r in subsets for c in subsets if len(r) == len(c)]
    return np.all([batch.det(A[:, r][:, :, c], over=over, dtype=A.dtype) for r, c in pairs], axis=0)
def one_by_one(A, over):
    return np.array([roth.coding.minimum_distance(G, over=over).distance for G in A])
def job(name, A, options):
    function, times = globals().get(name) or getattr(batch, name), []
    while sum(times) < 0.25 or len(times) < 2:
        found, start = None, time.perf_counter()
        found = function(A, **options)
        times.append(time.perf_counter() - start)
    parts = [getattr(found, x) for x in ("inverse", "degrees", "coefficients") if hasattr(found, x)]
    digest = hashlib.sha256(b"".join(x.tobytes() for x in parts or [found])).digest()
    return min(times) / len(A), digest
"""
AGAINST_FLINT = [
    *((2, n, name) for n in (8, 64) for name in ("rank", "inv", "charpoly")),
    *((q, 8, name) for q in (3, 251) for name in ("rank", "inv", "det")),
    *((q, 16, "charpoly") for q in (251, 65521)),
]
OTHER_LANES = [
    *((2, 128, name) for name in ("rank", "inv", "charpoly")),
    *((256, 8, name) for name in ("rank", "inv", "det")),
    *((q, 8, "invariant_factors") for q in (3, 251, 256)),
]


def stack(q, count, *shape):
    return narrow(np.random.default_rng(0).integers(0, q, (count, *shape)), q)


def by_turns(*jobs):
    """For each (name, stack, options, environment): its best time of three, and a digest."""

    def once(name, A, options, where):
        small, large = (name, A[:1], options), (name, A, options)
        return Outcome(*in_process(_ROUNDS, small, large, environment=where).answer)

    return [(x.seconds, x.answer) for x in best_by_turns(*(partial(once, *job) for job in jobs))]


def compared(job, ours, against, theirs, is_same=True, **target):
    """Both sides are (name, stack, options)."""
    found = by_turns(*((*side, cap) for cap in ({}, AVX2_ONLY) for side in (ours, theirs)))
    times, digests = zip(*found, strict=True)
    check(digests[0] == digests[2] and (digests[0] == digests[1] or not is_same), job)
    return Row(job, times[0], against, times[1], on_avx2=times[2:], **target)


def _entries(value):
    parts = getattr(value, "coeffs", None) or getattr(value, "entries", lambda: [value])
    return [int(x) for x in parts()]


def against_a_loop(q, n, name):
    """Over python-flint's matrices, which are made beforehand; or over our function for one."""
    A = stack(q, max(1024, 2**22 // n**2), n, n)
    options = {"over": q} | ({} if name == "rank" else {"dtype": A.dtype})
    (best, _), (held, _) = by_turns(*((name, A, options, cap) for cap in ({}, AVX2_ONLY)))
    few = A[:100][roth.batch.rank(A[:100], over=q) == n] if name == "inv" else A[:100]
    found = getattr(roth.batch, name)(few, over=q)
    found = found.inverse if name == "inv" else found
    if q == 256 or name == "invariant_factors":
        peer, function = "our function for one", getattr(roth, name)
        theirs, expected = timed(lambda: [function(M, over=q) for M in few], 0.1)
        check(all(np.array_equal(found[k], x) for k, x in enumerate(expected)), name)
    else:
        peer, members = "python-flint", [flint.nmod_mat(M.tolist(), q) for M in few]
        theirs, expected = timed(lambda: list(map(getattr(flint.nmod_mat, name), members)), 0.1)
        check(np.reshape(found, (len(few), -1)).tolist() == list(map(_entries, expected)), name)
    job, theirs = f"{name}, {n} x {n}, {field_name(q)}", theirs / len(few)
    return Row(job, best, peer, theirs, faster=3, on_avx2=(held, theirs))


def against_peers():
    yield from (against_a_loop(*case) for case in AGAINST_FLINT)
    f = stack(2, 20_000, 65)
    f[:, 0] = f[:, 64] = 1
    (best, _), (held, _) = by_turns(
        *(("is_primitive", f, {"over": 2}, cap) for cap in ({}, AVX2_ONLY))
    )
    theirs = pari_irreducible(f) if is_installed("PARI") else None
    on_avx2 = theirs and (held, theirs)
    yield Row(
        "is_primitive, degree 64, GF(2)",
        best,
        "PARI polisirreducible",
        theirs,
        faster=10,
        on_avx2=on_avx2,
    )


def targets():
    yield from (against_a_loop(*case) for case in OTHER_LANES)
    for name in ("rank", "invariant_factors"):
        at_65, at_64 = ((name, stack(2, 1024, n, n), {"over": 2}) for n in (65, 64))
        yield compared(f"{name}, 65 x 65, GF(2)", at_65, "64 x 64", at_64, is_same=False, within=2)
    given = stack(256, 2**12, 4, 4), {"over": 256}
    yield compared(
        "is_mds, 4 x 4, GF(256)", ("is_mds", *given), "our batches of minors", ("by_minors", *given)
    )
    G, job = stack(2, 50, 18, 63), "minimum_distance, [63, 18], GF(2)"
    for more, target in (({}, 1), ({"at_least": 20}, 10)):
        ours, single = ("minimum_distance", G, {"over": 2} | more), ("one_by_one", G, {"over": 2})
        name = job + ", at_least=20" * bool(more)
        yield compared(name, ours, "our function for one", single, is_same=not more, faster=target)
