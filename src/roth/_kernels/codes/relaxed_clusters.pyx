"""A lightest logical word of a binary code with sparse checks, by branch and bound.

It grows supports along open checks, as clusters.pyx does. But it has a far stronger bound on the
positions that are still needed (simd/codes/relaxation.h), which weighs a node in each vector lane.
And it seeks only lightest words, so it may drop more:

- A lightest word has at most half of any trivial word, since their sum counts too. With just half
  the sum is as light, and one of the two is enough. So each position has a toll, which is alike on
  an orbit and so large that less weight means less toll. The word pays at most half of any such.
- Each root is a pair of positions. Once a root is done, no lightest word that is still wanted holds
  that pair, or an image of it under the automorphisms.

As a list, it has the words that pass these rules and hold no smaller word.

The nodes wait on a stack, and are taken off in batches of a fixed size. So their order is the same
with any number of lanes. The children of a batch are deeper than its shallowest node, and lie above
what is left of the earlier ones. So the stack has one such layer for each weight, at most.
"""

from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.mat cimport Mat
from ..runtime.table cimport View, idx, lowest_bit, row
from ..runtime.views cimport first_nonzero
from ..runtime.work cimport new_zeroed, take
from ..sparse.storage cimport Rows, indices
from .parallel_search cimport ParallelSearch, SearchThread, should_stop


cdef extern from "codes/relaxed_problem.h" nogil:
    enum:
        RELAXED_UNIT
        RELAXED_LANES
        RELAXED_WIDEST
        RELAXED_HEAVIEST

    ctypedef struct Relaxed:
        int32_t positions, checks, first_check, rounds
        const int32_t* starts
        const int32_t* columns
        const int16_t* degrees
        const int16_t* shares
        const int16_t* pulls
        int16_t* beliefs
        int16_t* messages
        const uint16_t** nodes
        int32_t* bounds


cdef enum:
    BATCH = RELAXED_LANES
    ROUNDS = 7
    STEPS = 128  # of the table of likelihoods, each of 4 in the belief
    BATCHES_PER_TASK = 200  # at least, since a task ends with batches that are not full
    PATHS_PER_TASK = 16
    PAGE = 4096

WIDEST_CHECK, HEAVIEST_COLUMN = RELAXED_WIDEST, RELAXED_HEAVIEST


cdef struct Partial:
    # Its bits follow it: the banned positions, the open checks, and the support.
    int32_t size, root


cdef struct Frontier:
    Relaxed relaxed
    char* stack
    char* batch
    idx count
    View label


cdef inline uint64_t* bits_of(Partial* node) noexcept nogil:
    return <uint64_t*>(node + 1)


cdef inline bint has(const uint64_t* bits, idx j) noexcept nogil:
    return bits[j >> 6] >> (j & 63) & 1


cdef inline void mark(uint64_t* bits, idx j) noexcept nogil:
    bits[j >> 6] |= <uint64_t>1 << (j & 63)


def node_cycles(idx entries):
    """The cost of a node, for checks with so many entries."""
    return 400 + 3 * entries


cdef class RelaxedClusterSearch(ParallelSearch):
    """`columns` is the transpose of `checks`, and `in_trivial` that of some `trivial` words. Row j
    of `labels` is position j in the logical operators, if there are any.

    Root r has the positions firsts[r] and seconds[r], and none before the first. Each entry of
    `pairs` is banned in the roots after the one that `ranks` has for it. A word is recorded as its
    positions, and then -1.
    """

    cdef Rows checks, columns, trivial, in_trivial, pairs
    cdef Mat labels
    cdef object arrays
    cdef const idx* firsts
    cdef const idx* seconds
    cdef const idx* ranks
    cdef const idx* tolls
    cdef idx n, weight, roots, paths, radix, split, heaviest, cycles
    cdef idx position_words, check_words, node_bytes
    cdef int32_t[STEPS] likelihoods

    def __init__(
        self, Rows checks not None, Rows columns not None, Mat labels not None,
        Rows trivial not None, Rows in_trivial not None, tolls, Rows pairs not None, ranks, firsts,
        seconds, idx weight, double effort,
    ):
        cdef idx i, n = columns.height
        self.prepare(labels.field, effort)
        for i in range(checks.height):
            self.radix = max(self.radix, checks.starts[i + 1] - checks.starts[i])
        for i in range(n):
            self.heaviest = max(self.heaviest, columns.starts[i + 1] - columns.starts[i])
        if not (
            n == checks.width == labels.view.rows == trivial.width == in_trivial.height
            and n == pairs.height == pairs.width and columns.width == checks.height
            and in_trivial.width == trivial.height and self.work.F.bits == 1
            and 0 < self.radix <= RELAXED_WIDEST and self.heaviest <= RELAXED_HEAVIEST
            and 2 <= weight <= n and max(n, checks.height) < 1 << 16
        ):
            raise ValueError("the search does not fit the matrix")
        self.checks, self.columns, self.labels, self.pairs = checks, columns, labels, pairs
        self.trivial, self.in_trivial, self.n, self.weight = trivial, in_trivial, n, weight
        self.roots, self.arrays = len(firsts), (firsts, seconds, ranks, tolls)
        self.tolls = indices(tolls, n, <idx>1 << 44)
        self.firsts, self.seconds = indices(firsts, self.roots, n), indices(seconds, self.roots, n)
        self.ranks = indices(ranks, pairs.starts[n], self.roots)
        self.position_words, self.check_words = (n + 63) // 64, (checks.height + 63) // 64
        self.node_bytes = sizeof(Partial) + 8 * (2 * self.position_words + self.check_words)
        self.cycles = node_cycles(checks.starts[checks.height])
        self.likelihoods[0] = 1 << 26
        for i in range(1, STEPS):
            self.likelihoods[i] = max(1, self.likelihoods[i - 1] * 7 // 8)
        self.set_word_size(weight)
        self.cut_into_tasks(effort)
        self.make_frontiers()

    cdef int cut_into_tasks(self, double effort) except -1:
        """A path is a root and `split` further branches. A task has every so many paths, so the
        tasks cost about the same. Their number has no factor of the radix, to mix the branches."""
        cdef double wanted = effort / (BATCHES_PER_TASK * BATCH * self.cycles)
        self.task_count, self.paths = <idx>max(1, min(wanted, self.tasks_for(effort))), self.roots
        while any([self.radix % p == 0 == self.task_count % p for p in range(2, self.radix + 1)]):
            self.task_count += 1
        while 1 < self.task_count and 0 < self.paths < PATHS_PER_TASK * self.task_count:
            self.paths, self.split = self.paths * max(2, self.radix), self.split + 1
        self.radix = max(2, self.radix)
        return 0

    cdef int make_frontiers(self) except -1:
        cdef idx i, degree, n = self.n, m = self.checks.height, entries = self.checks.starts[m]
        cdef int32_t* starts = <int32_t*>take(self.work, 4 * (m + 1 + entries))
        cdef int16_t* degrees = <int16_t*>take(self.work, 6 * n)
        cdef Frontier* front
        for i in range(m + 1):
            starts[i] = <int32_t>self.checks.starts[i]
        for i in range(entries):
            starts[m + 1 + i] = <int32_t>self.checks.columns[i]
        for i in range(n):
            degrees[i] = degree = self.columns.starts[i + 1] - self.columns.starts[i]
            degrees[n + i] = min(32767, 65536 // max(1, degree))
            degrees[2 * n + i] = min(32767, 655360 // max(1, 7 * degree - 2))
        for i in range(self.thread_count):
            take(self.work, PAGE)  # so that no thread prefetches what another writes
            self.threads[i].state = front = <Frontier*>take(self.work, sizeof(Frontier))
            front.relaxed.positions, front.relaxed.checks, front.relaxed.rounds = n, m, ROUNDS
            front.relaxed.first_check = 64 * self.position_words
            front.relaxed.starts, front.relaxed.columns = starts, starts + m + 1
            front.relaxed.degrees, front.relaxed.shares = degrees, degrees + n
            front.relaxed.pulls = degrees + 2 * n
            front.relaxed.beliefs = <int16_t*>take(self.work, 2 * BATCH * 8 * self.node_bytes)
            front.relaxed.messages = <int16_t*>take(self.work, 2 * BATCH * entries)
            front.batch = take(self.work, BATCH * self.node_bytes)
            front.stack = take(self.work, (self.weight + 1) * BATCH * self.radix * self.node_bytes)
            new_zeroed(self.work, &front.label, 1, self.labels.view.cols)
        return 0

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef Frontier* front = <Frontier*>thread.state
        cdef idx path = thread.task
        front.count = 0
        while front.count or path < self.paths:
            if front.count < BATCH and path < self.paths:
                if self.follow(thread, path):
                    return
                path += self.task_count
            elif self.weigh_batch(thread):
                return

    cdef bint follow(self, SearchThread* thread, idx path) noexcept nogil:
        """Puts the node at the end of a path on the stack, if there is one.

        Like all the steps below, it returns whether to stop. A word that lies on the way is met by
        several paths, which does no harm.
        """
        cdef Frontier* front = <Frontier*>thread.state
        cdef Partial* node = <Partial*>memset(front.batch, 0, self.node_bytes)
        cdef idx j, level, k, check, below = front.count, per_root = self.paths // self.roots
        node.root, path = <int32_t>(path // per_root), path % per_root
        for j in range(self.firsts[node.root]):
            mark(bits_of(node), j)
        self.add(node, self.firsts[node.root])
        j = self.seconds[node.root]
        for level in range(self.split + 1):
            if has(bits_of(node), j):
                break
            if self.push_child(thread, node, j):
                return True
            if front.count == below or level == self.split:
                break
            front.count = below
            memcpy(node, front.stack + below * self.node_bytes, self.node_bytes)
            check = self.hardest_check(front, node, -1)
            k = self.checks.starts[check] + path % self.radix
            if k >= self.checks.starts[check + 1]:
                break
            for j in range(self.checks.starts[check], k):
                mark(bits_of(node), self.checks.columns[j])
            j, path = self.checks.columns[k], path // self.radix
        return should_stop(self, thread, 300 * (self.split + 2) + self.n)

    cdef inline void add(self, Partial* node, idx position) noexcept nogil:
        """Adds a position to the support, and bans those that a lightest word then cannot have."""
        cdef uint64_t* banned = bits_of(node)
        cdef uint64_t* opened = banned + self.position_words
        cdef uint64_t* support = opened + self.check_words
        cdef idx i, k, j, first, end, spare
        node.size += 1
        mark(banned, position)
        mark(support, position)
        for k in range(self.columns.starts[position], self.columns.starts[position + 1]):
            opened[self.columns.columns[k] >> 6] ^= <uint64_t>1 << (self.columns.columns[k] & 63)
        for k in range(self.pairs.starts[position], self.pairs.starts[position + 1]):
            if self.ranks[k] < node.root:
                mark(banned, self.pairs.columns[k])
        for i in range(self.in_trivial.starts[position], self.in_trivial.starts[position + 1]):
            first, spare = self.trivial.starts[self.in_trivial.columns[i]], 0
            end = self.trivial.starts[self.in_trivial.columns[i] + 1]
            for k in range(first, end):
                j = self.trivial.columns[k]
                spare += self.tolls[j] * (1 - 2 * has(support, j))
            if spare < 3 * self.tolls[position]:
                for k in range(first, end):
                    j = self.trivial.columns[k]
                    banned[j >> 6] |= <uint64_t>(2 * self.tolls[j] > spare) << (j & 63)

    cdef bint push_child(self, SearchThread* thread, Partial* parent, idx position) noexcept nogil:
        """A child with no open check is a word, and a lightest word holds no other."""
        cdef Frontier* front = <Frontier*>thread.state
        cdef Partial* node = <Partial*>memcpy(
            front.stack + front.count * self.node_bytes, parent, self.node_bytes
        )
        cdef uint64_t opened = 0
        cdef idx i
        self.add(node, position)
        for i in range(self.check_words):
            opened |= bits_of(node)[self.position_words + i]
        front.count += opened != 0 and node.size < self.weight
        return not opened and node.size < thread.bound and self.offer(thread, node)

    cdef bint offer(self, SearchThread* thread, Partial* node) noexcept nogil:
        cdef View label = (<Frontier*>thread.state).label
        cdef const uint64_t* support = bits_of(node) + self.position_words + self.check_words
        cdef idx j, count = 0
        memset(label.data, 0, label.stride)
        for j in range(self.n if label.cols else 0):
            if has(support, j):
                self.work.F.axpy(
                    self.work.F, label.data, 0, row(self.labels.view, j), 0, label.cols, 1
                )
        if label.cols and first_nonzero(self.work.F, label.data, 0, label.cols) == label.cols:
            return False
        memset(thread.word, -1, self.weight * sizeof(idx))
        for j in range(self.n):
            if has(support, j):
                thread.word[count], count = j, count + 1
        return self.record(thread, node.size)

    cdef idx hardest_check(self, Frontier* front, Partial* node, int lane) noexcept nogil:
        """The open check whose free positions are the least likely, by the beliefs of a lane; or
        with no lane, the fewest."""
        cdef const uint64_t* banned = bits_of(node)
        cdef idx i, k, j, check, step, best = 0, lanes = self.work.F.relaxed_lanes
        cdef int64_t total, least = <int64_t>1 << 62
        cdef uint64_t opened
        for i in range(self.check_words):
            opened = banned[self.position_words + i]
            while opened:
                check, opened, total = 64 * i + lowest_bit(opened), opened & opened - 1, 0
                for k in range(self.checks.starts[check], self.checks.starts[check + 1]):
                    j = self.checks.columns[k]
                    step = 0 if lane < 0 else (front.relaxed.beliefs[j * lanes + lane] >> 2) + 32
                    total += self.likelihoods[min(max(step, 0), STEPS - 1)] * (not has(banned, j))
                if total < least:
                    best, least = check, total
        return best

    cdef bint weigh_batch(self, SearchThread* thread) noexcept nogil:
        """Takes nodes off the stack, and branches on those that the bound does not rule out."""
        cdef Frontier* front = <Frontier*>thread.state
        cdef idx i, k, check, count = min(front.count, <idx>BATCH), size = self.node_bytes
        cdef int lane, lanes = self.work.F.relaxed_lanes
        cdef Partial* node
        front.count -= count
        memcpy(front.batch, front.stack + front.count * size, count * size)
        for i in range(count):
            if i % lanes == 0:
                for lane in range(lanes):
                    node = <Partial*>(front.batch + min(i + lane, count - 1) * size)
                    front.relaxed.nodes[lane] = <uint16_t*>bits_of(node)
                self.work.F.relax_nodes(&front.relaxed)
            node, lane = <Partial*>(front.batch + i * size), i % lanes
            if front.relaxed.bounds[lane] > (self.weight - node.size) * RELAXED_UNIT:
                continue
            check = self.hardest_check(front, node, lane)
            for k in range(self.checks.starts[check], self.checks.starts[check + 1]):
                if not has(bits_of(node), self.checks.columns[k]):
                    if self.push_child(thread, node, self.checks.columns[k]):
                        return True
                    mark(bits_of(node), self.checks.columns[k])
        return should_stop(self, thread, max(count, <idx>BATCH // 2) * self.cycles)
