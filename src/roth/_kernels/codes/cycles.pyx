"""The lightest words of a code in which no position has more than two checks.

Take the checks as vertices and the positions as edges. One more vertex, the boundary, is the other
end of a position with fewer checks. Over GF(2) a word is then a set of cycles. So it is over any
field, if the checks can be scaled until each column is c at one end and -c at the other; the word
has 1 / c on each edge of the cycle, with a sign for the direction.

The label of an edge is its column of the logical operators, over c. A lightest logical word is a
shortest cycle whose labels do not add up to zero. If it passes through r, some such cycle is two
paths of the breadth-first tree of r and one more edge: any other part of it could be replaced by
a tree path, in one of the two cycles that this splits it into.

Adding a potential at each vertex changes no cycle's sum, and makes the labels zero on a spanning
forest. Every cycle that counts has one of the few edges that keep a label, so an end of each is a
root. A task searches from one root, without the earlier ones. With no logical operators every cycle
counts, and the edges outside the forest take that part.
"""

from libc.string cimport memset

from ..runtime.mat cimport Mat
from ..runtime.table cimport ADD, SUB, Field, View, elem, get, idx, put, row, rows
from ..runtime.views cimport copy_rows, first_nonzero
from ..runtime.work cimport new_indices, new_unset, new_zeroed, poll, take
from ..sparse.storage cimport Rows
from .parallel_search cimport ParallelSearch, SearchThread, should_stop

cdef enum:
    EDGE_CYCLES = 25


cdef struct Visit:
    bint is_reached
    idx depth, arc, label  # the arc by which it was reached, and its row of `sums`


cdef struct Tree:
    Visit* visits
    idx* queue
    idx* cursors
    idx size, sum_count
    View sums  # of the labels along paths from the root; row 0 is zero, and the last two are spare


cdef inline int _multiply(const Field* F, char* target, elem a, elem b) except -1:
    put(F.bits, target, 0, F.mul(F, a, b))
    return 0


cdef class CycleSearch(ParallelSearch):
    """Row j of `columns` is position j in the checks, and of `logicals` in the logical operators.

    Edge j has the arc 2 j from its first end, and 2 j + 1 back. There are no tasks if the checks
    cannot be scaled. A word is recorded as its positions, and then -1.
    """

    cdef idx vertices, edges
    cdef idx* tails  # of each arc
    cdef idx* starts  # of each vertex's arcs in `arcs`
    cdef idx* arcs
    cdef idx* roots
    cdef idx* ranks  # of each vertex among the roots
    cdef char* is_marked  # whether an edge has a label
    cdef View labels

    def __init__(self, Rows columns not None, Mat logicals not None, idx heaviest, double effort):
        if logicals.view.rows != columns.height or heaviest < 1:
            raise ValueError("the logical operators do not fit the checks")
        self.prepare(logicals.field, effort)
        self.vertices, self.edges = columns.width + 1, columns.height
        self.set_word_size(heaviest)
        self.link(columns)
        new_zeroed(self.work, &self.labels, self.edges, logicals.view.cols)
        copy_rows(self.work.F, self.labels, logicals.view)
        for i in range(self.thread_count):
            self.threads[i].state = self.new_tree()
        if self.work.F.q == 2 or self.scale_checks(columns):
            self.choose_roots(<Tree*>self.threads[0].state)

    cdef int link(self, Rows columns) except -1:
        """Builds the graph: the tail of each arc, and the arcs that leave each vertex."""
        cdef idx j, v, arc, count
        self.tails = new_indices(self.work, 2 * self.edges)
        self.arcs = new_indices(self.work, 2 * self.edges)
        self.starts = new_indices(self.work, self.vertices + 2)
        memset(self.starts, 0, (self.vertices + 2) * sizeof(idx))
        for arc in range(2 * self.edges):
            j = arc // 2
            count = columns.starts[j + 1] - columns.starts[j]
            if count > 2:
                raise ValueError("a position has more than two checks")
            v = columns.columns[columns.starts[j] + arc % 2] if arc % 2 < count else columns.width
            self.tails[arc] = v
            self.starts[v + 2] += 1
        for v in range(self.vertices):
            self.starts[v + 2] += self.starts[v + 1]
        for arc in range(2 * self.edges):
            self.arcs[self.starts[self.tails[arc] + 1]] = arc
            self.starts[self.tails[arc] + 1] += 1
        return 0

    cdef Tree* new_tree(self) except NULL:
        cdef Tree* tree = <Tree*>take(self.work, sizeof(Tree))
        tree.visits = <Visit*>take(self.work, self.vertices * sizeof(Visit))
        memset(tree.visits, 0, self.vertices * sizeof(Visit))
        tree.queue, tree.size = new_indices(self.work, self.vertices), 0
        tree.cursors = new_indices(self.work, self.word_size)
        new_unset(self.work, &tree.sums, self.vertices + 3, self.labels.cols)
        memset(tree.sums.data, 0, tree.sums.stride)
        return tree

    cdef int scale_checks(self, Rows columns) except -1:
        """Scales the checks until each column is c at one end and -c at the other.

        Each edge's label is divided by its c. Returns False if there is no such scaling.
        """
        cdef const Field* F = self.work.F
        cdef const char* values = columns.values.view.data
        cdef idx* queue = (<Tree*>self.threads[0].state).queue
        cdef idx first, at, size, k, u, v, arc, own, boundary = self.vertices - 1
        cdef View room
        new_zeroed(self.work, &room, 2, max(2, self.vertices))
        cdef char* scales = row(room, 0)
        cdef char* c = row(room, 1)
        for first in range(boundary):
            if get(F.bits, scales, first):
                continue
            put(F.bits, scales, first, 1)
            queue[0], at, size = first, 0, 1
            while at < size:
                u, at = queue[at], at + 1
                for k in range(self.starts[u], self.starts[u + 1]):
                    arc = self.arcs[k]
                    v, own = self.tails[arc ^ 1], columns.starts[arc // 2] + arc % 2
                    _multiply(F, c, get(F.bits, scales, u), get(F.bits, values, own))
                    if arc % 2 == 0 and self.labels.cols:
                        put(F.bits, c, 1, F.inv(F, get(F.bits, c, 0)))
                        F.scale(F, row(self.labels, arc // 2), self.labels.cols, get(F.bits, c, 1))
                    if v == boundary:
                        continue
                    put(F.bits, c, 1, F.inv(F, get(F.bits, values, own + 1 - 2 * (arc % 2))))
                    _multiply(F, c, get(F.bits, c, 0), get(F.bits, c, 1))  # minus the scale of v
                    if not get(F.bits, scales, v):
                        put(F.bits, scales, v, F.neg(F, get(F.bits, c, 0)))
                        queue[size], size = v, size + 1
                    elif F.add(F, get(F.bits, scales, v), get(F.bits, c, 0)):
                        return False
                poll(self.work, 2000)
        return True

    cdef inline void follow(self, char* target, const char* start, idx arc) noexcept nogil:
        """Sets `target` to the sum `start` plus the label of an arc, with the sign of its way."""
        self.work.F.combine(
            self.work.F, target, start, row(self.labels, arc // 2), self.labels.cols,
            SUB if arc % 2 else ADD,
        )

    cdef inline bint is_zero(self, const char* label) noexcept nogil:
        return first_nonzero(self.work.F, label, 0, self.labels.cols) == self.labels.cols

    cdef int choose_roots(self, Tree* tree) except -1:
        """Makes the labels zero on a spanning forest, and chooses the roots, one for each task.

        Every edge that keeps a label gets a root at one of its ends. The forest grows from the
        boundary first, which is the first root too.
        """
        cdef const Field* F = self.work.F
        cdef idx first, at, size, k, u, v, j, boundary = self.vertices - 1
        cdef View potentials = rows(tree.sums, 1, self.vertices)
        cdef char* label
        self.is_marked = <char*>memset(take(self.work, self.edges), 1, self.edges)
        self.roots = new_indices(self.work, self.vertices)
        self.ranks = new_indices(self.work, self.vertices)
        memset(self.ranks, 0, self.vertices * sizeof(idx))
        for first in range(boundary, -1, -1):
            if self.ranks[first]:
                continue
            tree.queue[0], at, size, self.ranks[first] = first, 0, 1, self.vertices
            memset(row(potentials, first), 0, potentials.stride)
            while at < size:
                u, at = tree.queue[at], at + 1
                for k in range(self.starts[u], self.starts[u + 1]):
                    v = self.tails[self.arcs[k] ^ 1]
                    if not self.ranks[v]:
                        self.ranks[v], self.is_marked[self.arcs[k] // 2] = self.vertices, False
                        tree.queue[size], size = v, size + 1
                        if self.labels.cols:
                            self.follow(row(potentials, v), row(potentials, u), self.arcs[k])
                poll(self.work, 100 + potentials.stride)
        self.roots[0], self.ranks[boundary], self.task_count = boundary, 0, 1
        for j in range(self.edges):
            u, v = self.tails[2 * j], self.tails[2 * j + 1]
            if self.labels.cols:
                label = row(self.labels, j)
                F.combine(F, label, label, row(potentials, u), self.labels.cols, ADD)
                F.combine(F, label, label, row(potentials, v), self.labels.cols, SUB)
                self.is_marked[j] = not self.is_zero(label)
                poll(self.work, potentials.stride)
            if self.is_marked[j] and self.ranks[u] == self.ranks[v] == self.vertices:
                self.roots[self.task_count], self.ranks[u] = u, self.task_count
                self.task_count += 1
        return 0

    cdef inline const char* sum_through(self, Tree* tree, idx arc, idx target) noexcept nogil:
        """The sum of the labels on the tree's path to the arc, and on the arc itself.

        It may be written into row `target` of the tree's sums.
        """
        cdef const char* start = row(tree.sums, tree.visits[self.tails[arc]].label)
        if not (self.labels.cols and self.is_marked[arc // 2]):
            return start
        self.follow(row(tree.sums, target), start, arc)
        return row(tree.sums, target)

    cdef inline bint differ(self, Tree* tree, idx arc, const char* other) noexcept nogil:
        """Whether the path through the arc and one with the other sum make a cycle that counts."""
        cdef char* spare = row(tree.sums, tree.sums.rows - 1)
        if not self.labels.cols:
            return True
        cdef const char* own = self.sum_through(tree, arc, tree.sums.rows - 1)
        if own == other:
            return False
        self.work.F.combine(self.work.F, spare, own, other, self.labels.cols, SUB)
        return not self.is_zero(spare)

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef Tree* tree = <Tree*>thread.state
        cdef Visit* visits = tree.visits
        cdef idx at = 0, k, u, v, arc, length
        for k in range(tree.size):
            visits[tree.queue[k]].is_reached = False
        tree.queue[0], tree.size, tree.sum_count = self.roots[thread.task], 1, 1
        visits[tree.queue[0]] = Visit(True, 0, -1, 0)
        while at < tree.size and 2 * visits[tree.queue[at]].depth + 1 < thread.bound:
            u, at = tree.queue[at], at + 1
            if should_stop(self, thread, EDGE_CYCLES * (self.starts[u + 1] - self.starts[u])):
                return
            for k in range(self.starts[u], self.starts[u + 1]):
                arc = self.arcs[k]
                v = self.tails[arc ^ 1]
                if self.ranks[v] < thread.task or arc ^ 1 == visits[u].arc:
                    continue
                if not visits[v].is_reached:
                    visits[v] = Visit(True, visits[u].depth + 1, arc, visits[u].label)
                    tree.queue[tree.size], tree.size = v, tree.size + 1
                    if self.labels.cols and self.is_marked[arc // 2]:
                        self.sum_through(tree, arc, tree.sum_count)
                        visits[v].label, tree.sum_count = tree.sum_count, tree.sum_count + 1
                    continue
                length = visits[u].depth + visits[v].depth + 1
                if length < min(thread.bound, self.word_size + 1) and not self.is_listing:
                    if self.differ(tree, arc, row(tree.sums, visits[v].label)):
                        self.write_cycle(thread, arc)
                        if self.record(thread, length):
                            return
        if self.is_listing:
            self.list_cycles(thread)

    cdef void write_cycle(self, SearchThread* thread, idx arc) noexcept nogil:
        """Sets the thread's word to the cycle that this arc closes in the tree."""
        cdef Visit* visits = (<Tree*>thread.state).visits
        cdef idx u = self.tails[arc], v = self.tails[arc ^ 1], size = 1
        memset(thread.word, -1, self.word_size * sizeof(idx))
        thread.word[0] = arc // 2
        while u != v:
            if visits[u].depth < visits[v].depth:
                u, v = v, u
            thread.word[size], size, u = visits[u].arc // 2, size + 1, self.tails[visits[u].arc]

    cdef inline bint has_depth(self, SearchThread* thread, idx v, idx depth) noexcept nogil:
        cdef Visit* visit = (<Tree*>thread.state).visits + v
        return visit.is_reached and visit.depth == depth

    cdef void list_cycles(self, SearchThread* thread) noexcept nogil:
        """Lists the cycles of length `word_size` through the root, given that none is shorter.

        Each is two shortest paths, which meet in an edge or in a vertex. Two paths to one nearer
        vertex have the same sum, so the tree's sums say which meetings count.
        """
        cdef Tree* tree = <Tree*>thread.state
        cdef idx at, k, later, other, v, arc, half = self.word_size // 2
        cdef const char* total
        for at in range(tree.size):
            v = tree.queue[at]
            if tree.visits[v].depth != half:
                continue
            for k in range(self.starts[v], self.starts[v + 1]):
                arc = self.arcs[k] ^ 1
                thread.word[0] = arc // 2
                if self.word_size % 2:
                    if arc % 2 == 0 and self.has_depth(thread, self.tails[arc], half):
                        if self.differ(tree, arc, row(tree.sums, tree.visits[v].label)):
                            self.list_paths(thread, 1, v, self.tails[arc])
                elif self.has_depth(thread, self.tails[arc], half - 1):
                    total = self.sum_through(tree, arc, tree.sums.rows - 2)
                    for later in range(k + 1, self.starts[v + 1]):
                        other = self.arcs[later] ^ 1
                        if self.has_depth(thread, self.tails[other], half - 1):
                            if self.differ(tree, other, total):
                                thread.word[1] = other // 2
                                self.list_paths(thread, 2, self.tails[arc], self.tails[other])
                if self.cancelled:
                    return

    cdef void list_paths(self, SearchThread* thread, idx done, idx u, idx v) noexcept nogil:
        """Records a word for each pair of shortest paths to the root, from u and from v.

        The first `done` positions of the thread's word are set already.
        """
        cdef Tree* tree = <Tree*>thread.state
        cdef idx* cursors = tree.cursors  # at each step, the place in `arcs` that is being tried
        cdef idx depth = tree.visits[u].depth, step = 0, here
        if not depth:
            self.record(thread, self.word_size)
            return
        cursors[0] = self.starts[u] - 1
        while step >= 0 and not should_stop(self, thread, EDGE_CYCLES):
            here = v if step else u
            if step % depth:
                here = self.tails[self.arcs[cursors[step - 1]] ^ 1]
            cursors[step] += 1
            if cursors[step] == self.starts[here + 1]:
                step -= 1
                continue
            here = self.tails[self.arcs[cursors[step]] ^ 1]
            if not self.has_depth(thread, here, depth - 1 - step % depth):
                continue
            thread.word[done + step] = self.arcs[cursors[step]] // 2
            if step + 1 < 2 * depth:
                step += 1
                cursors[step] = self.starts[v if step == depth else here] - 1
            elif self.record(thread, self.word_size):
                return
