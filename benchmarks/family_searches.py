"""Searches through families of codes, beside the loops that they replace."""

import time
from itertools import islice

import numpy as np
from code_peers import in_process
from external import CODES_PYTHON
from harness import Row, check, timed

from roth.coding import bivariate_bicycle, families, search
from roth.coding._search.fronts import Wanted

LOOP_SECONDS = 30
_QLDPC = """
import numpy as np, sympy
from qldpc import codes
x, y = sympy.symbols("x y")
def job(pairs):
    return sum(codes.BBCode((12, 6), *map(sympy.sympify, pair)).dimension for pair in pairs)
"""


def random_blocks(orders, terms, seed=0):
    rng = np.random.default_rng(seed)
    while True:
        chosen = (rng.choice(orders[0] * orders[1], terms, replace=False) for _ in "ab")
        powers = (zip(*np.divmod(block, orders[1]), strict=True) for block in chosen)
        yield [" + ".join(f"x**{i} * y**{j}" for i, j in block) for block in powers]


def plain_loop(orders, k, d):
    """The seconds in which random pairs on the published torus give the code, or the limit."""
    start = time.perf_counter()
    for a, b in random_blocks(orders, 3):
        code = bivariate_bicycle(a, b, orders)
        is_found = code.k >= k and code.distance(at_least=d).lower >= d
        if (seconds := time.perf_counter() - start) > LOOP_SECONDS or is_found:
            return seconds, not is_found


def _screened(part, bar):
    """The seconds for all the members with k >= 4, and how many have no word below the bar."""
    kernel = part.job(Wanted(4, bar, None).bars(144, []), 0, True, 0).built()
    seconds, _ = timed(lambda: kernel.search(0, kernel.task_count, 1, None, None))
    return seconds, len(kernel.found()[0])


def judged_by_the_kernel(weight, d):
    """The seconds for each candidate that is built and walked in, on the cyclic group.

    Those are counted apart, as the survivors of the bar 1. The time for the others is included.
    """
    part = families.Bicycles(144, weight)._parts(144, 0)[0]
    seconds, _ = _screened(part, d)
    part.walk_budget = 1.0
    return seconds / _screened(part, 1)[1]


def _loop_rates(weight):
    pairs = list(islice(random_blocks((12, 6), weight // 2), 20))
    ours, total = timed(lambda: sum(bivariate_bicycle(a, b, (12, 6)).k for a, b in pairs))
    theirs = in_process(_QLDPC, (pairs[:2],), (pairs,), 60, CODES_PYTHON)
    check(theirs is None or theirs.answer in (None, total), "the dimensions")
    return ours / len(pairs), theirs and theirs.seconds / len(pairs)


def against_peers():
    for weight, d in (6, 16), (8, 19):
        job = f"One candidate of 144 qubits and weight {weight}, built and judged"
        ours, (loop, qldpc) = judged_by_the_kernel(weight, d), _loop_rates(weight)
        yield Row(job, ours, "qldpc, for k alone", qldpc)
        yield Row("The same", ours, "A loop with roth, for k alone", loop)
    published = [(120, 8, 12, (10, 6)), (186, 10, 14, (93, 1)), (254, 14, 16, (127, 1))]
    for n, k, d, orders in [*published, (288, 12, 18, (12, 12))]:
        ours, found = timed(
            lambda: search(families.Bicycles(n), k=k, at_least=d, stop_after=1)  # noqa: B023
        )
        check(found[0].distance.distance == d and found.verify(), f"[[{n}, {k}, {d}]]")
        loop, is_bound = plain_loop(orders, k, d)
        job = f"[[{n}, {k}, {d}]], from n, k and d"
        yield Row(job, ours, "A loop with roth, given the torus", loop, is_bound=is_bound)


def _whole(family, **options):
    seconds, found = timed(lambda: search(family, **options))
    check(found.verify(lower=False) and (found.is_complete or "stop_after" in options), family)
    print(found)
    return seconds


def targets():
    """The table of all lengths up to 300 is made by the command in docs/best-codes.md."""
    for weight, d in (6, 16), (8, 19):
        seconds = judged_by_the_kernel(weight, d)
        yield Row(f"A candidate of weight {weight}", seconds, "10 us", 1e-5, within=1)
    for seed in range(5):
        seconds = _whole(families.QuasiCyclic(102, 26), at_least=32, stop_after=1, seed=seed)
        yield Row(f"Chen's [102, 26, 32], seed {seed}", seconds, "A minute", 60, within=1)
    for weight, limit in (6, 5), (8, 1200):
        seconds = _whole(families.Bicycles(144, weight), k=4)
        yield Row(f"Every bicycle of 144 qubits and weight {weight}", seconds, "", limit, within=1)
