"""The blocks of two-block codes, up to the changes that keep a code's class.

A block is a set a of w group elements. Putting g a h in its place only renames positions and
checks, whatever the other block is (Lin and Pryadko, "Quantum two-block group algebra codes").
A shape is a class of sets under that, and is stored as one set that holds the identity.

An automorphism of the group may be applied to both blocks at once, and (a, b) may be replaced by
(b*, a*), where * inverts every element. So it is enough to try the pairs in which

- a is the first shape of its orbit under the automorphisms,
- the orbit of b* does not come before that of a, and
- no automorphism that keeps the shape a takes b to an earlier shape.

Any set of automorphisms will do for this. With fewer, more pairs are tried than are needed.
"""

from libc.stdint cimport uint64_t

from ..runtime.table cimport idx
from ..runtime.work cimport run_handlers
from ..sparse.storage cimport data_of, indices, new_array
from .group_tables cimport MOST_TERMS, GroupTable, Images, times
from .sliced_tableau cimport random_below

from math import comb

import numpy as np

MOST_SETS = 2**22  # that hold the identity

cdef enum:
    ORBIT_GENERATORS = 12  # random automorphisms, which nearly always generate them all


cdef class Shapes:
    """Looks up the shape of a set. `numbers` has that of each set with the identity, by its rank.
    """

    def __init__(self, GroupTable group not None, idx terms, numbers):
        cdef idx N = group.order
        if not 1 < terms <= min(N, <idx>MOST_TERMS) or comb(N - 1, terms - 1) != len(numbers):
            raise ValueError("the shapes do not fit the group")
        # A binomial above the number of sets is never part of a rank.
        binomials = [min(comb(g, t), MOST_SETS) for t in range(terms) for g in range(N)]
        self.group, self.terms, self.memory = group, terms, (numbers, np.array(binomials, np.intp))
        self.numbers, self.binomials = data_of(numbers), data_of(self.memory[1])

    cdef idx rank(self, const idx* elements, idx left, idx right) noexcept nogil:
        """The place of the set left * elements * right, which must hold the identity."""
        cdef idx[MOST_TERMS] rising
        cdef idx i, j, g, found = 0
        for i in range(self.terms):
            g, j = times(self.group, times(self.group, left, elements[i]), right), i
            while j and rising[j - 1] > g:
                rising[j], j = rising[j - 1], j - 1
            rising[j] = g
        for i in range(1, self.terms):
            found += self.binomials[i * self.group.order + rising[i] - 1]
        return found

    cdef idx image(self, const idx* elements, const idx* move) noexcept nogil:
        """The shape of the image of a set with the identity, under a map that keeps that."""
        cdef idx[MOST_TERMS] moved
        cdef idx i
        for i in range(self.terms):
            moved[i] = move[elements[i]]
        return self.numbers[self.rank(moved, 0, 0)]


cdef _number_shapes(Shapes shapes, const idx* conjugators, idx conjugator_count):
    """Fills in the numbers, which are -1 at first. Returns a set of each shape.

    The sets of one shape that hold the identity are g a e^-1 g^-1, for e in a and any g.
    """
    cdef GroupTable G = shapes.group
    cdef idx[MOST_TERMS + 1] a
    cdef idx* sets
    cdef idx i, j, g, place, count = 0, w = shapes.terms, total = len(shapes.memory[0])
    rows = new_array(total * w, &sets)
    for i in range(w):
        a[i] = i
    a[w] = G.order
    for place in range(total):
        if shapes.numbers[place] < 0:
            for i in range(w):
                sets[count * w + i] = a[i]
                for j in range(conjugator_count):
                    g = conjugators[j]
                    shapes.numbers[shapes.rank(a, g, G.inverses[times(G, g, a[i])])] = count
            count += 1
        if not place & 0xffff:
            run_handlers()
        i = 1
        while i < w - 1 and a[i] + 1 == a[i + 1]:
            a[i], i = i, i + 1
        a[i] += 1
    return rows[: count * w].reshape(count, w).copy()


cdef _orbits(Shapes shapes, sets, const idx* moves, idx move_count):
    """For each shape, the first one of its orbit."""
    cdef idx* first
    cdef idx* queue
    cdef const idx* rows = data_of(sets)
    cdef Images[ORBIT_GENERATORS] generators
    cdef idx s, i, at, end, image, count = len(sets), used = min(move_count, <idx>ORBIT_GENERATORS)
    cdef uint64_t state = 0
    for i in range(used):
        at = i if used == move_count else random_below(&state, move_count)
        generators[i] = moves + at * shapes.group.order
    arrays = new_array(count, &first), new_array(count, &queue)
    arrays[0].fill(-1)
    for s in range(count):
        if first[s] >= 0:
            continue
        first[s], queue[0], at, end = s, s, 0, 1
        while at < end:
            for i in range(used):
                image = shapes.image(rows + queue[at] * shapes.terms, generators[i])
                if first[image] < 0:
                    first[image], queue[end], end = s, image, end + 1
            at += 1
    return arrays[0]


def shape_tables(GroupTable group not None, idx terms, automorphisms):
    """Returns what `TwoBlockScreen` needs to go through all the pairs. Those are, in this order:

    - The shape of each set with the identity, by its rank.
    - A set of each shape.
    - For each shape b, the first one in the orbit of b*.
    - The shapes that are the first of their orbits.
    """
    cdef idx* mirrored
    cdef idx s, g, N = group.order
    if comb(N - 1, terms - 1) > MOST_SETS:
        raise ValueError("there are too many sets")
    numbers = np.full(comb(N - 1, terms - 1), -1, np.intp)
    cdef Shapes shapes = Shapes(group, terms, numbers)
    # Two elements conjugate alike if they do so on the generators.
    actions = {
        tuple([
            times(group, times(group, g, group.steps[s * N]), group.inverses[g])
            for s in range(group.generator_count)
        ]): g
        for g in range(N)
    }
    conjugators = np.array(list(actions.values()), np.intp)
    sets = _number_shapes(shapes, data_of(conjugators), len(conjugators))
    moves = automorphisms.ravel()
    first = _orbits(shapes, sets, indices(moves, len(automorphisms) * N, N), len(automorphisms))
    inverses = np.array([group.inverses[g] for g in range(N)], np.intp)
    cdef const idx* rows = data_of(sets)
    cdef const idx* inverse = data_of(inverses)
    images = new_array(len(sets), &mirrored)
    for s in range(len(sets)):
        mirrored[s] = shapes.image(rows + s * terms, inverse)
    return numbers, sets, first[images], (first == np.arange(len(sets))).nonzero()[0]
