"""The multiplication table of a small group, and its automorphisms."""

from libc.stdint cimport uint16_t, uint64_t
from libc.string cimport memset

from ..runtime.table cimport idx
from ..sparse.storage cimport indices, new_array
from .sliced_tableau cimport random_below

MOST_GROUP_ORDER = 2048


cdef class GroupTable:
    """Row i of `steps` has each element times generator i, and 0 is the identity."""

    def __init__(self, steps):
        cdef idx* room
        cdef idx g, h, i, at, N = steps.shape[1], count = 1
        if not 0 < N <= MOST_GROUP_ORDER:
            raise ValueError("the group is too large for a table")
        self.order, self.generator_count = N, len(steps)
        self.memory = steps.ravel(), new_array(N * N // 2 + N + 1, &room)
        self.steps = indices(self.memory[0], steps.size, N)
        self.by_left, self.by_right = <uint16_t*>room, <uint16_t*>room + N * N
        self.inverses = self.by_right + N * N
        self.visited, self.parents = self.inverses + N, self.inverses + 2 * N
        self.letters = self.inverses + 3 * N
        for g in range(N):
            self.by_right[g] = g
        for at in range(N):
            if at == count:
                raise ValueError("the generators do not give the group")
            for i in range(self.generator_count):
                h = self.steps[i * N + self.visited[at]]
                if h and not self.by_right[h * N]:
                    self.visited[count], self.parents[h], self.letters[h] = h, self.visited[at], i
                    count += 1
                    for g in range(N):
                        self.by_right[h * N + g] = self.steps[
                            i * N + self.by_right[self.visited[at] * N + g]
                        ]
        self.is_abelian = True
        for g in range(N):
            for h in range(N):
                self.by_left[g * N + h] = self.by_right[h * N + g]
                self.is_abelian &= self.by_right[h * N + g] == self.by_right[g * N + h]
                if not self.by_left[g * N + h]:
                    self.inverses[g] = h

    def word(self, idx g):
        """The numbers of the generators in a shortest product that gives g."""
        if not 0 <= g < self.order:
            raise ValueError("there is no such element")
        letters = []
        while g:
            letters.append(self.letters[g])
            g = self.parents[g]
        return letters[::-1]

    cdef bint extends(self, const idx* images, idx* to) noexcept nogil:
        """Whether an automorphism takes the generators to these images. It is written to `to`.

        A map f with f(g x) = f(g) f(x), for every g and every generator x, is a homomorphism. It is
        one to one if only the identity goes to the identity.
        """
        cdef idx at, g, h, i, image
        memset(to, 0, self.order * sizeof(idx))
        for at in range(self.order):
            g = self.visited[at]
            for i in range(self.generator_count):
                h, image = self.steps[i * self.order + g], times(self, to[g], images[i])
                if (h == 0) != (image == 0) or (to[h] and to[h] != image):
                    return False
                to[h] = image
        return True

    def automorphisms(self, idx most):
        """Up to `most` automorphisms, as rows of images, which may repeat.

        Each generator is sent to an element of its own order. Where those choices are few they are
        all tried, and give the whole group. Otherwise they are drawn at random.
        """
        cdef idx* found
        cdef idx* orders
        cdef idx g, h, i, trial, rest, count = 0, N = self.order, r = self.generator_count
        cdef idx total = 1, trials = 16 * most
        cdef uint64_t state = 0
        arrays = new_array(most * N, &found), new_array(N + r * (N + 2), &orders)
        cdef idx* images = orders + N
        cdef idx* counts = images + r
        cdef idx* choices = counts + r
        for g in range(N):
            h, orders[g] = g, 1
            while h:
                h, orders[g] = times(self, h, g), orders[g] + 1
        for i in range(r):
            for g in range(N):
                if orders[g] == orders[self.steps[i * N]]:
                    choices[i * N + counts[i]] = g
                    counts[i] += 1
            total = min(total * counts[i], trials + 1)
        for trial in range(min(total, trials)):
            rest = trial * 1000003 % total  # A prime spreads the first trials over all the choices.
            for i in range(r):
                g = rest % counts[i] if total <= trials else random_below(&state, counts[i])
                images[i], rest = choices[i * N + g], rest // counts[i]
            count += count < most and self.extends(images, found + count * N)
        return arrays[0][: count * N].reshape(count, N).copy()
