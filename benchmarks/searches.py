"""Batches in lanes, and the tests that end a search. Arrays are narrow, and times are for each."""

from functools import partial

import numpy as np
from code_peers import best_by_turns, in_process
from external import AVX2_ONLY, RELEASE, Outcome, is_installed, pari_irreducible
from harness import Row, check, field_name, narrow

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
LANES = [
    *((2, 8, name, 8) for name in ("rank", "inv", "charpoly")),
    *((2, n, name, 3) for n in (64, 128) for name in ("rank", "inv", "charpoly")),
    *((q, 8, name, 3) for q in (3, 251, 256) for name in ("rank", "inv")),
    *((q, 8, "invariant_factors", 3) for q in (3, 251, 256)),
    (256, 8, "det", 3),
    (3, 8, "det", 1),
    (251, 8, "det", 1),
    (251, 16, "charpoly", 1),
]


def stack(q, count, *shape):
    return narrow(np.random.default_rng(0).integers(0, q, (count, *shape)), q)


def by_turns(*jobs):
    """For each (name, stack, options, environment): its best time of three, and a digest."""

    def once(name, A, options, where):
        small, large = (name, A[:1], options), (name, A, options)
        return Outcome(*in_process(_ROUNDS, small, large, environment=where).answer)

    return [(x.seconds, x.answer) for x in best_by_turns(*(partial(once, *job) for job in jobs))]


def compared(job, ours, against, theirs, other=None, is_same=True, **target):
    """Both sides are (name, stack, options). Theirs may run in another environment."""
    sides = (ours, {}), (theirs, other or {})
    found = by_turns(*((*side, where | cap) for cap in ({}, AVX2_ONLY) for side, where in sides))
    times, digests = zip(*found, strict=True)
    check(digests[0] == digests[2] and (digests[0] == digests[1] or not is_same), job)
    return Row(job, times[0], against, times[1], on_avx2=times[2:], **target)


def against_the_release(job, name, A, options, target, old_name=None):
    against = "roth 0.1.0" + ", by its minors" * bool(old_name)
    if not RELEASE:
        return Row(job, by_turns((name, A, options, None))[0][0], against, None)
    return compared(
        job, (name, A, options), against, (old_name or name, A, options), RELEASE, faster=target
    )


def run():
    for q, n, name, target in LANES:
        A, narrowly = stack(q, max(1024, 2**22 // n**2), n, n), {"dtype": np.uint8}
        options = {"over": q} | ({} if name == "rank" else narrowly)
        yield against_the_release(f"{name}, {n} x {n}, {field_name(q)}", name, A, options, target)
    for name in ("rank", "invariant_factors"):
        at_65, at_64 = ((name, stack(2, 1024, n, n), {"over": 2}) for n in (65, 64))
        yield compared(f"{name}, 65 x 65, GF(2)", at_65, "64 x 64", at_64, is_same=False, within=2)
    A = stack(256, 2**12, 4, 4)
    yield against_the_release("is_mds, 4 x 4, GF(256)", "is_mds", A, {"over": 256}, 30, "by_minors")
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
    G, job = stack(2, 50, 18, 63), "minimum_distance, [63, 18], GF(2)"
    for more, target in (({}, 1), ({"at_least": 20}, 10)):
        ours, single = ("minimum_distance", G, {"over": 2} | more), ("one_by_one", G, {"over": 2})
        name = job + ", at_least=20" * bool(more)
        yield compared(name, ours, "our function for one", single, is_same=not more, faster=target)
