"""Every finite domain beside its fastest peer, on the best kernels and on AVX2."""

import json
import random
from pathlib import Path

import numpy as np
from external import AVX2_ONLY, PEERS, USES_BLAS, is_installed, run_job
from harness import PRIMES, Row, check, field_name, narrow

import roth
from roth._kernels.runtime.field import available_isas

# All peers run at an eighth of the size, and those within a factor of the fastest at the full size.
# So does Sage, whose libraries gain late. Delete the file to run these heats again.
HEATS = Path(__file__).parent.parent / "build/heats.json"
HEAT_SECONDS, HEAT_FACTOR = 3, 1.5
PEER_SECONDS = 25  # or four times ours; then a peer is stopped, and the row gives a bound
TITLES = {"cdt": "form and transform", "matmul": "product", "inv": "inverse"}
TITLES |= {"rank": "rank", "charpoly": "charpoly"}


def invertible(n, over):
    rng, slow, q = np.random.default_rng(n), random.Random(n), over.order
    while True:
        if q <= 2**64:
            A = narrow(rng.integers(0, q, (n, n), np.uint64), q)
        else:
            A = np.array([slow.randrange(q) for _ in range(n * n)], object).reshape(n, n)
        if not over.is_field or roth.rank(A, over=over) == n:
            return A


def contest(names, job, A, over, limit, environment=None):
    """The outcomes, fastest first. Those that have an answer must all agree."""
    outcomes = {name: run_job(name, job, A, over, limit, environment) for name in names}
    ranking = sorted(filter(outcomes.get, names), key=lambda name: outcomes[name].seconds)
    for name in ranking:
        agree(outcomes[name], outcomes[ranking[0]], f"{job} over {over} by {name}")
    return {name: outcomes[name] for name in ranking}


def agree(first, second, what):
    check(None in (first.answer, second.answer) or first.answer == second.answer, what)


def finalists(job, n, over):
    names = [name for name in PEERS if is_installed(name)]
    known = json.loads(HEATS.read_text()) if HEATS.exists() else {}
    if (key := f"{job} over {field_name(over)}: {', '.join(names)}") not in known:
        outcomes = contest(names, job, invertible(n // 8, over), over, HEAT_SECONDS)
        known[key] = {name: outcome.seconds for name, outcome in outcomes.items()}
        HEATS.parent.mkdir(exist_ok=True)
        HEATS.write_text(json.dumps(known, indent=1))
    best = min(known[key].values(), default=0)
    return [
        name
        for name, seconds in known[key].items()
        if seconds <= HEAT_FACTOR * best or name == "Sage"
    ]


def label(name, job, over):
    if name != "Sage":
        return name
    if over.characteristic == 2:
        return "M4RI" if over.order == 2 else "M4RIE"
    return "LinBox" if job == "charpoly" else "FFLAS"


def duel(our_job, n, over, target, heat_size, side="roth"):
    """Our side is "roth", with Matrix operands, or "arrays"."""
    job, A = "charpoly" if our_job == "cdt" else our_job, invertible(n, over)
    title = f"{field_name(over)}: {TITLES[our_job]}, n = {n}" + ", arrays" * (side != "roth")
    ours = run_job(side, our_job, A, over)
    limit = max(PEER_SECONDS, round(4 * ours.seconds))
    theirs = contest(finalists(job, heat_size, over), job, A, over, limit)
    if not theirs:
        return Row(title, None, "any peer", None)
    name, peer = next(iter(theirs.items()))
    agree(ours, peer, title)
    against = label(name, job, over) + " charpoly" * (job != our_job)
    row = Row(title, ours.seconds, against, peer.seconds, target, is_bound=peer.answer is None)
    if "avx2" in available_isas():
        capped = run_job(side, our_job, A, over, None, AVX2_ONLY)
        agree(capped, ours, title + " on AVX2")
        theirs |= contest(list(USES_BLAS & set(theirs)), job, A, over, limit, AVX2_ONLY)
        row.on_avx2 = capped.seconds, min(outcome.seconds for outcome in theirs.values())
    return row


def jobs():
    """The job, the sizes, the domain, and how many times faster roth is meant to be."""
    for p, target in zip(PRIMES, (100, 3.5, 10, 5, 2.5), strict=True):
        yield "cdt", [1000], roth.GF(p), target
    yield "matmul", [8000], roth.GF(2), 2
    yield from ((job, [2000], roth.GF(2), 2) for job in ("rank", "inv"))
    for q in (3, 4, 5, 7, 16, 256, *PRIMES[1:]):
        for job in ("matmul", "rank", "inv"):
            target = 1.5 if job == "matmul" and q in (251, 65521) else 2
            yield job, [2000 if q < 2**16 else 1000], roth.GF(q), target
    for over in (roth.GF(2**20), roth.GF(2**32), roth.GF(2**128, "smallest"), roth.GF(257**2)):
        yield from ((job, [120, 500], over, 10) for job in ("matmul", "rank"))
    for over in (roth.GF(2**64 - 2**32 + 1), roth.GF(2**255 - 19), roth.Zmod(2**32)):
        yield from ((job, [250, 1000], over, 2) for job in ("matmul", "charpoly"))


def _duels(names, is_published):
    """The page has the largest size, and leaves out the fields that behave like a neighbour."""
    for job, sizes, over, target in jobs():
        for n in sizes * (job in names):
            if is_published == (n == max(sizes) and over.order not in (5, 7, 16, 2**20)):
                yield duel(job, n, over, target, max(sizes))


def decompositions():
    return _duels(["cdt", "charpoly"], True)


def products():
    return _duels(["matmul"], True)


def ranks():
    return _duels(["rank"], True)


def inverses():
    return _duels(["inv"], True)


def targets():
    return _duels([*TITLES], False)
