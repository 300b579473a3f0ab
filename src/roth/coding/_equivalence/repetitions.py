"""Labels a quantum code under Clifford maps by a smaller one, without its inner repetition codes.

Let some qudits have bases in which each Z_i Z_j^-1 is in the group, and every member has the same X
part on all of them. One qudit can stand for them, with that X part and the sum of the Z parts.
Otherwise a word through m such qudits would come in q^m versions of the same weight.

The maps that this forgets are the permutations of the class, and z_i -> z_i + t_i x_i for t_i of
sum 0. The direction of Z is marked on the new qudit.
"""

from __future__ import annotations

from collections import Counter
from math import factorial, prod

import numpy as np

from ..._arithmetic.scalars import Array
from ..._rings.sparse import Sparse, compact, ranges
from .._row_operations import row_classes
from .._symmetry.orbits import images_of
from .alphabets import Alphabet, turned
from .code_spaces import Subspace
from .code_systems import Labelling, System, first_of_each_orbit, symmetric_generators
from .schedule import Effort, label_by_evidence


def _shared_points(system: System, alphabet: Alphabet) -> tuple[Array, Array]:
    """For each qudit, the point that reads the common X part, or 0; and the number of its class.

    Such points have equal values on the group, and on the operators that commute with it.
    """
    space, points = system.spaces[0], np.arange(system.points)
    sides = space.given_space.basis, turned(space.given_space.dual_basis())
    first, second = (row_classes(alphabet.expanded(A).dense().T, False)[0] for A in sides)
    _, firsts, classes, sizes = np.unique(first * len(points) + second, True, True, True)
    marks = np.where(sizes[classes] > 1, firsts[classes], len(points) + points).reshape(
        system.n, -1
    )
    return marks.argmin(1), np.unique(marks.min(1), return_inverse=True)[1]


def label_by_repetitions(system: System, alphabet: Alphabet, effort: Effort) -> Labelling:
    each, field, n = alphabet.size, system.field, system.n
    alphabet.check_size(n)
    if n <= 2 or not alphabet.is_whole:
        return label_by_evidence(system, effort)
    shared, classes = _shared_points(system, alphabet)
    if (sizes := np.bincount(classes)).max() == 1:
        return label_by_evidence(system, effort)
    frames = each * np.arange(n)[:, None] + alphabet.spanned(shared, alphabet.partners(shared))
    members, starts = np.argsort(classes, kind="stable"), np.cumsum(sizes) - sizes
    sources = np.append(frames[members[starts], 0], frames[:, 1])
    targets = np.append(2 * np.arange(len(sizes)), 2 * classes + 1)
    order = np.argsort(sources)
    shape, ones = (system.points, 2 * len(sizes)), field.ones(1, len(order))
    rows = system.expanded[0].given @ Sparse(shape, sources[order], targets[order], ones)
    # The marked points have the lower colour, so a regular order takes one of them for X.
    is_unmarked = (sizes[:, None] > 1) & alphabet.reads_z
    colours = (2 * sizes[:, None] + is_unmarked).ravel().astype(np.uint64)
    reduced = System([Subspace(compact(rows), False, False)], True, alphabet, colours)
    found = label_by_evidence(reduced, effort)

    def lifted(order: Array) -> Array:
        """The first of a class takes the whole local map, and the others only its diagonal."""
        chosen, first = np.divmod(order[::each], each)
        qudits, counts = members[ranges(starts[chosen], sizes[chosen])], sizes[chosen]
        second = alphabet.partners(first := np.repeat(first, counts))
        second[np.cumsum(counts) - counts] = order[1::each] % each
        return frames[qudits[:, None], alphabet.spanned(first, second)].ravel()

    start = lifted(np.arange(reduced.points))
    pairs = (np.stack([start, lifted(images_of(g, reduced.points))], 1) for g in found.generators)
    generators = [moves[moves[:, 0] != moves[:, 1]] for moves in pairs]
    for chosen in first_of_each_orbit([g // each for g in found.generators], sizes > 1):
        blocks = frames[members[starts[chosen] : starts[chosen] + sizes[chosen]]]
        generators += symmetric_generators(blocks)
        for t in (field.characteristic**i for i in range(field.degree)):
            shears = alphabet.shears([t, int(field.negative(t))])
            generators.append(
                np.stack([blocks[:2], np.take_along_axis(blocks[:2], shears, 1)], 2).reshape(-1, 2)
            )
    counts = Counter(sizes.tolist()).items()
    size = prod((factorial(m) * field.order ** (m - 1)) ** count for m, count in counts)
    return Labelling(lifted(found.order), generators, found.size * size)
