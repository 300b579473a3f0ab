"""The image of a circuit in which the rounds are added up.

The detectors of one check, which is called a site, become one. So the faults of all the rounds fall
together. The sites are guessed from the model alone, as chains of the faults that flip just two
detectors: a wrong measurement links each round of a check to the next.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...._arithmetic.scalars import Array
from ...._rings.sparse import Sparse, distinct, ones_at, ranges, row_hashes
from ..._symmetry.orbits import merge_classes
from ..bounds import Listener
from ..method import SyndromeImage
from ..problem import Problem
from .check_partition import are_known
from .syndrome_maps import faithful_image, faults_of_weight

LEAST_ROUNDS = 1.5
MOST_PERIODS = 3
TRIALS_AT_ONCE = 2**21
OUTER_ROUNDS = 4
LEAST_TRIANGLES = 3  # of a wrong measurement, where the gates have noise


def _triangles(H: Sparse, faults: Array, listener: Listener) -> Array:
    """For each of these faults, how many pairs of others add up to it.

    Just one of the pair has its first detector.
    """
    hashes, firsts = row_hashes(H.T), H.T.j[H.T.starts[faults]]
    known, sizes, counts = distinct(hashes), np.diff(H.starts)[firsts], []
    for some in np.array_split(np.arange(len(faults)), 1 + sizes.sum() // TRIALS_AT_ONCE):
        owners = np.repeat(some, sizes[some])
        sums = hashes[faults[owners]] ^ hashes[H.j[ranges(H.starts[firsts[some]], sizes[some])]]
        counts.append(owners[are_known(sums, known)])
        listener()
    return np.bincount(np.concatenate(counts), minlength=len(faults))


def _chains(sizes: Array, ends: Array, scores: Array) -> Array:
    """The links of paths, where the best are taken first.

    Away from the first and the last rounds, the detectors of a site have equally many faults. So
    such links make the paths. Any other may then lengthen one by a detector.
    """
    degrees, taken, best = [0] * len(sizes), [], np.zeros(len(sizes))
    is_alike = sizes[ends[:, 0]] == sizes[ends[:, 1]]
    np.maximum.at(best, ends.ravel(), np.repeat(scores * is_alike, 2))
    is_inner = is_alike & (scores >= best[ends].max(axis=1))
    for a, b in ends[is_inner].tolist():
        if max(degrees[a], degrees[b]) < 2:
            degrees[a], degrees[b] = degrees[a] + 1, degrees[b] + 1
            taken.append((a, b))
    waiting = ends[np.argsort(-scores, kind="stable")].tolist()
    for most in [1] * OUTER_ROUNDS + [0]:
        waiting = [(a, b) for a, b in waiting if degrees[a] + degrees[b] < 2]
        for a, b in [(a, b) for a, b in waiting if degrees[a] + degrees[b] == most]:
            if degrees[a] + degrees[b] == most:
                degrees[a], degrees[b] = degrees[a] + 1, degrees[b] + 1
                taken.append((a, b))
    return np.array(taken, np.intp).reshape(-1, 2)


def _guesses(H: Sparse, listener: Listener) -> Iterator[Array]:
    """Yields the pairs of detectors that wrong measurements may flip.

    Such a fault is the sum of one just before a gate of its check, and the same one just after. So
    it lies in many triangles, or in none if the gates have no noise. In the latter case it helps if
    the detectors are numbered round by round, so that each pair differs by one period.
    """
    edges, ends = faults_of_weight(H.T, 2)
    scores, gaps = _triangles(H, edges, listener), ends[:, 1] - ends[:, 0]
    likely, sizes = scores >= LEAST_TRIANGLES, np.diff(H.starts)
    yield _chains(sizes, ends[likely], scores[likely])
    periods = np.flatnonzero(4 * np.bincount(gaps) >= H.shape[0])
    yield from (ends[gaps == period] for period in periods[::-1][:MOST_PERIODS])
    yield _chains(0 * sizes, ends[likely], scores[likely])  # The rounds may not be all alike.
    yield ends[scores == 0]


def sum_over_time(code: Problem, listener: Listener) -> list[SyndromeImage]:
    """The image of the first guess that makes a faithful one, and leaves far fewer checks."""
    H, own = code.sparse_checks, np.arange(code.sparse_checks.shape[0])
    for links in _guesses(H, listener) if code.may_have_rounds else ():
        roots, sites = np.unique(merge_classes(own, *links.T), return_inverse=True)
        if LEAST_ROUNDS * len(roots) <= len(own):
            adding = ones_at(H.ring, (len(own), len(roots)), own, sites).T
            if images := faithful_image(code, adding):
                images[0].code.may_have_rounds, code.sites = False, adding
                return images
    return []
