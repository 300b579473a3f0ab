"""Automorphism groups and canonical forms of shuffled codes, beside GUAVA, Sage and igraph."""

import igraph
import numpy as np
from code_peers import in_process, timed_in_gap
from external import SAGE_PYTHON, Outcome
from harness import Row, check, timed

import roth
from roth import coding

LIMIT = 10  # seconds for a peer
RNG = np.random.default_rng(0)
_SAGE = """
from sage.all__sagemath_modules import GF, matrix
import sage.all__sagemath_gap
from sage.coding.linear_code import LinearCode
from sage.groups.perm_gps.partn_ref.refinement_binary import LinearBinaryCodeStruct
def job(rows, q):
    F = GF(q, "a")
    G = matrix(F, [[F.from_integer(x) for x in row] for row in rows])
    if q > 2:
        return int(LinearCode(G).automorphism_group_gens("linear")[1])
    return int(LinearBinaryCodeStruct(G).automorphism_group()[1])
"""


def _shuffled(code):
    q, G = code.domain.order, code.generator_matrix[:, RNG.permutation(code.n)]
    return roth.multiply(G, [RNG.integers(1, q, code.n)] * len(G), over=q), q


def _random(n, k, q):
    return coding.LinearCode(RNG.integers(0, q, (k, n)), over=q)


def _sage(G, q, limit=LIMIT):
    try:
        return in_process(_SAGE, ([[1, 1, 0]], q), (G.tolist(), q), limit, SAGE_PYTHON)
    except SystemExit:  # It has crashed, or run out of memory.
        return Outcome(limit, None)


def _guava(G, q, limit):
    """Its groups are of permutations, so it has only the binary jobs."""
    setup = f"C := GeneratorMatCode({G.tolist()} * Z(2), GF(2))"
    try:
        return timed_in_gap(setup, "Size(AutomorphismGroup(C))", limit) if q == 2 else None
    except SystemExit:
        return Outcome(limit, None)


def _groups():
    """Each with its order, where that is known, and its target in seconds."""
    yield "Golay's code", coding.golay(24), 244_823_040, 2e-3
    yield "Golay's ternary code", coding.golay(12), 190_080, None
    yield "RM(2, 6)", coding.reed_muller(2, 6), 1_290_157_424_640, 25e-3
    for n, k, q in (60, 30, 2), (40, 20, 3), (20, 10, 4):
        yield f"A random [{n}, {k}] code over GF({q})", _random(n, k, q), None, 10e-3
    yield "The QR code of length 48", coding.quadratic_residue(47).extend(), 51_888, 0.3
    yield "Reed-Solomon [15, 7]", coding.reed_solomon(15, 7, over=16), 450, 0.3
    yield "A random [128, 64] code", _random(128, 64, 2), 1, 0.5
    yield "RM(3, 7)", coding.reed_muller(3, 7), 20_972_799_094_947_840, 10
    yield "Reed-Solomon [255, 223]", coding.reed_solomon(255, 223, over=256), 130_050, 10
    yield "BCH [127, 64]", coding.bch(127, 21), 889, 60


def _time_group(code, order):
    G, q = _shuffled(code)
    seconds, found = timed(lambda: coding.LinearCode(G, over=q).automorphism_group().order)
    check(order in (None, found), "the order of a group")
    return seconds, found, G, q


def _bicycle(orders):
    code = coding.bivariate_bicycle("x^3 + y + y^2", "y^3 + x + x^2", orders)
    order = RNG.permutation(code.n)
    HX, HZ = (H[RNG.permutation(len(H))][:, order] for H in (code.HX, code.HZ))
    seconds, form = timed(lambda: coding.CSSCode(HX, HZ, over=2).canonical_form())
    check(form == code.canonical_form(), "a canonical form")
    return f"The canonical form of a bicycle of {code.n:,} qubits", seconds, HX, HZ


def _labelled_graph(HX, HZ):
    """The checks under the canonical labelling of their Tanner graph."""
    H, n = np.vstack([HX, HZ]), HX.shape[1]
    i, j = np.nonzero(H)
    graph = igraph.Graph(n + len(H), np.c_[n + i, j])
    colours = [0] * n + [1] * len(HX) + [2] * len(HZ)
    return H[:, np.argsort(graph.canonical_permutation(color=colours)[:n])]


def _batch():
    G = RNG.integers(0, 2, (20_000, 8, 24), np.uint8)
    seconds, forms = timed(lambda: roth.batch.canonical_form(G, over=2, dtype=np.uint8))
    check(np.array_equal(forms, roth.batch.canonical_form(G[..., ::-1], over=2)), "a batch")
    return "In a batch, the canonical form of a binary [24, 8] code", seconds / len(G), G


def against_peers():
    for job, code, order, _ in _groups():
        seconds, found, G, q = _time_group(code, order)
        limit = max(LIMIT, 2 * round(seconds))
        peers = {"GUAVA": _guava(G, q, limit), "Sage": _sage(G, q, limit)}
        peers = {name: outcome for name, outcome in peers.items() if outcome}
        check(all(x.answer in (None, found) for x in peers.values()), f"{job}: {peers}")
        name = min(peers, key=lambda name: peers[name].seconds, default="GUAVA or Sage")
        best = peers.get(name)
        is_bound = bool(best) and best.answer is None
        name = " and ".join(peers) if is_bound else name
        yield Row(job, seconds, name, best and best.seconds, faster=1, is_bound=is_bound)
    for job, seconds, HX, HZ in map(_bicycle, [(12, 6), (50, 10)]):
        yield Row(
            job,
            seconds,
            "igraph, its Tanner graph",
            timed(lambda HX=HX, HZ=HZ: _labelled_graph(HX, HZ))[0],
            faster=1,
        )
    job, seconds, G = _batch()
    theirs = _sage(G[0], 2)
    yield Row(job, seconds, "Sage, its group", theirs and theirs.seconds, faster=1)


def targets():
    for job, code, order, most in _groups():
        if most:
            yield Row(job, _time_group(code, order)[0], "the target", most, within=1)
    for orders, most in ((12, 6), 2e-3), ((50, 10), 0.1):
        yield Row(*_bicycle(orders)[:2], "the target", most, within=1)
    yield Row(*_batch()[:2], "the target", 20e-6, within=1)
