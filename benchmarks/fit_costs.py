"""Fits the costs by which a distance search plans: the cycles really taken, over those charged.

The constants stand in coding/costs.py, and at the top of each method. Multiply a method's by its
ratio. Within a factor of 2 or 3 nothing is gained, since the planner charges the work done. A
change alters which lightest word is found.
"""

import argparse
import time

import code_families as codes
import numpy as np
from harness import timed

import roth
from roth.coding._distance.automorphisms import Automorphisms
from roth.coding._distance.bounds import Bounds
from roth.coding._distance.costs import CALL_COST, reduction_cost
from roth.coding._distance.lower.clusters import Clusters
from roth.coding._distance.lower.dual_weights import DualWeights
from roth.coding._distance.lower.information_sets import InformationSets
from roth.coding._distance.lower.syndromes import Syndromes
from roth.coding._distance.systematic import SystematicForm
from roth.coding._distance.upper.light_words import LightWords
from roth.coding._running.runner import Runner

WORK = 5e8  # that each trial is charged
RNG = np.random.default_rng(0)


def code_of(case):
    if case.kind == "css":
        return roth.coding.CSSCode(*case.matrices, over=case.q)._side("X")
    G, H = (case.matrices[0], None) if case.kind == "generator" else (None, case.matrices[0])
    return roth.coding.LinearCode(G, check_matrix=H, over=case.q)._problem()


def _sets(bounds, orbits):
    return InformationSets(bounds, orbits, RNG)


def _narrow_sets(bounds, orbits):
    return InformationSets(bounds, orbits, RNG, 3)


def _clusters(bounds, orbits):
    return Clusters(bounds, orbits, bounds.code.sparse_checks)


def _dual(bounds, orbits):
    return DualWeights(bounds)


def _light(bounds, orbits):
    return LightWords(bounds, Automorphisms(bounds.code), RNG)


DENSE = [(160, 80), (400, 40), (90, 45, 3), (60, 30, 4), (36, 18, 16), (26, 13, 65521)]
SPARSE = [codes.bicycle(24, 18), codes.lifted_product(31), codes.colour(31)]
TRIALS = {
    "information sets": (_sets, [codes.random_code(*size) for size in DENSE]),
    "narrow sets": (_narrow_sets, [codes.random_code(160, 56), codes.random_code(90, 32, 3)]),
    "clusters": (_clusters, SPARSE),
    "syndromes": (Syndromes, [codes.crc(2974, 5), codes.random_code(400, 350)]),
    "weights of the dual": (_dual, [codes.random_code(200, 172), codes.random_code(60, 44, 3)]),
    "light words": (_light, SPARSE + [codes.random_code(*size) for size in DENSE[:4]]),
}


def ratio(make, case, hertz):
    """From a word that is known, as in the long part of a search."""
    code, upper = code_of(case), case.search(goal="upper", timeout=0.2).upper
    bounds = Bounds(code, 0, Runner())
    bounds.upper = upper
    method, start = make(bounds, np.arange(code.n)), time.perf_counter()
    while method.spent < WORK and not bounds.is_settled:
        method.advance(WORK if make is _light else bounds.heaviest)
    return (time.perf_counter() - start) * hertz / method.spent


def reduction_ratios(hertz):
    for n, q in ((40, 2), (400, 2), (4000, 2), (400, 3), (400, 256), (400, 2**61 - 1)):
        code = code_of(codes.random_code(n, n // 2, q))
        seconds, _ = timed(lambda code=code: SystematicForm(code, RNG.permutation(code.n)), 0.2)
        yield seconds * hertz / reduction_cost(code.field, code.k, n)


def show(name, ratios):
    ratios = list(ratios)
    each = " ".join(f"{x:.2f}" for x in ratios)
    print(f"{name:22} {np.exp(np.log(ratios).mean()):5.2f}   from {each}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ghz", type=float, default=2.0, help="the processor's clock")
    hertz = parser.parse_args().ghz * 1e9
    roth.set_threads(1)
    tiny = code_of(codes.random_code(40, 20))
    sets = InformationSets(Bounds(tiny, 0, Runner()), np.arange(40), RNG)
    level = sets._forms[0].whole, 1, sets.plan(1)
    show("one call", [timed(lambda: list(sets.search_level(*level)))[0] * hertz / CALL_COST])
    show("systematic forms", reduction_ratios(hertz))
    for name, (make, cases) in TRIALS.items():
        show(name, (ratio(make, case, hertz) for case in cases))


if __name__ == "__main__":
    main()
