"""A canonical order of the points of a coloured graph, and its automorphism group.

This is individualisation and refinement (McKay and Piperno, "Practical graph isomorphism, II"). A
node of the tree is a refined partition. Each child singles out one point of its largest cell. At a
leaf every point has a cell of its own. Isomorphic graphs have isomorphic trees, so the leaf with
the greatest trace and digest gives a canonical order.

Two equivalent leaves give an automorphism. It takes the finished branch of the older one onto the
branch in hand, which can be left at once. And a child is skipped when an automorphism that fixes
the path takes an earlier child to it.

The first path is finished from the bottom up. Once a node of it is, the automorphisms found
generate the stabilizer of the points above it. So they are a strong generating set, and the order
of the group is the product of the orbits of the first children. No Schreier-Sims is needed.

Beside the graph there may be small binary codes on the points, and two functions of Python. One
gives invariants that split cells. The other gives a digest of something else that must be kept.
"""

import numpy as np

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.field cimport Arithmetic
from ..runtime.table cimport idx
from ..runtime.work cimport Work, Workspace, new_indices, poll, take
from ..sparse.storage cimport array_of, data_of, indices, new_array
from .leaves cimport (
    MOST_BINARY_CODES, MOST_BINARY_RANK, BinaryCode, Leaf, add_form, guess_images, keeps_all,
    own_digest_of,
)
from .partitions cimport (
    Arc, Graph, Partition, count_pairs, is_hopeless, make_equitable, mixed, new_partition, record,
    single_out, split_points, undo_splits,
)

cdef enum:
    DEEPEST_PAIRS = 6  # Below this depth, a design has long been broken up.
    MOST_KEPT_ENTRIES = 1 << 22  # of the leaves, and of the generators that only prune
    MOST_LEAVES = 4096


cdef int32_t* _pushed(Work* w, Pile* pile, idx count) except NULL nogil:
    """Room for so many more items. The pile may move."""
    if pile.size + count >= pile.room:
        pile.room = 2 * (pile.size + count) + 64
        pile.items = <int32_t*>memcpy(take(w, 4 * pile.room), pile.items, 4 * pile.size)
    pile.size += count
    return pile.items + pile.size - count


cdef inline int32_t _root(int32_t* parents, int32_t x) noexcept nogil:
    while parents[x] != x:
        parents[x] = parents[parents[x]]
        x = parents[x]
    return x


cdef idx _largest_cell(const Partition* P) noexcept nogil:
    cdef idx cell = 0, largest = 0
    while cell < P.graph.points:
        largest = cell if P.end[cell] - cell > P.end[largest] - largest else largest
        cell = P.end[cell]
    return largest


cdef int _split_by_code(Work* w, Tree* T, BinaryCode code) except -1 nogil:
    cdef Partition* P = &T.partition
    cdef idx i, size = <idx>1 << max(code.rank, 4)
    for i in range(P.graph.points):
        T.scratch[i] = <uint32_t>mixed(P.cell[i])
    w.F.walsh_round(T.table, size, code.columns, T.scratch, P.graph.points)
    for i in range(P.graph.points):
        P.point_keys[i] = T.scratch[i]
    poll(w, size * code.rank)
    return split_points(P)


cdef int _split_by_function(Tree* T, bint is_new_node) except -1 with gil:
    cdef Partition* P = &T.partition
    cdef idx* cells
    cdef idx i, n = P.graph.points
    array = new_array(n, &cells)
    for i in range(n):
        cells[i] = P.cell[i]
    keys = (<object>T.subject.refine)(array, is_new_node)
    memcpy(P.point_keys, _words_of(keys, n), 8 * n)
    return split_points(P)


cdef int _refine_node(Work* w, Tree* T, idx depth) except -1 nogil:
    """Uses the cheaper means first. Returns whether the node is worth going on from."""
    cdef Partition* P = &T.partition
    cdef bint has_split = True, is_new_node = True, may_count_pairs = depth <= DEEPEST_PAIRS
    cdef idx i
    while has_split:
        make_equitable(w, P)
        if is_hopeless(P) or P.point_cells == P.graph.points:
            break
        has_split = False
        for i in range(T.subject.code_count):
            has_split = has_split or _split_by_code(w, T, T.subject.codes[i])
        if not has_split and T.subject.refine:
            has_split, is_new_node = _split_by_function(T, is_new_node), False
        if not has_split and may_count_pairs:
            i, may_count_pairs = _largest_cell(P), False
            if 2 * (P.end[i] - i) > P.graph.points and count_pairs(P):
                has_split = split_points(P)
    record(P, 0)
    poll(w, 4 * P.graph.points)
    return not is_hopeless(P)


cdef int _add_generator(Work* w, Tree* T) except -1 nogil:
    """Keeps `images`. One that joins no two orbits is not needed to generate the group."""
    cdef idx count = 0, start = T.generators.size
    cdef int32_t i, a, b, n = <int32_t>T.partition.graph.points
    cdef bint is_needed = False
    cdef int32_t* entry = _pushed(w, &T.generators, 2 + 2 * n)
    for i in range(n):
        if T.images[i] != i:
            count += 1
            entry[2 * count], entry[2 * count + 1] = i, T.images[i]
            a, b = _root(T.orbits, i), _root(T.orbits, T.images[i])
            T.orbits[a], is_needed = b, is_needed or a != b
    entry[0], entry[1], T.generators.size = <int32_t>count, is_needed, start
    if is_needed or start < MOST_KEPT_ENTRIES:
        T.generators.size += 2 + 2 * count
        T.generator_count += 1
    return 0


cdef int32_t* _orbits_at(Tree* T, idx depth) noexcept nogil:
    """Orbits on the node's cell, under the generators that fix every point of its path."""
    cdef Partition* P = &T.partition
    cdef int32_t* parents = T.local_orbits
    cdef const int32_t* pairs
    cdef idx i, point, count, at = 0, cell = T.nodes[depth].cell
    cdef bint is_fixing
    if depth <= T.level:
        return T.orbits
    for i in range(cell, P.end[cell]):
        parents[P.members[i]] = P.members[i]
    while at < T.generators.size:
        count, pairs, is_fixing = T.generators.items[at], T.generators.items + at + 2, True
        for i in range(count):
            point = pairs[2 * i]
            if T.depth_of[point] < depth and T.path[T.depth_of[point]] == point:
                is_fixing = False
                break
        for i in range(count if is_fixing else 0):
            if P.cell[pairs[2 * i]] == cell == P.cell[pairs[2 * i + 1]]:
                parents[_root(parents, pairs[2 * i])] = _root(parents, pairs[2 * i + 1])
        at += 2 + 2 * count
    P.effort += T.generators.size
    return parents


cdef idx _next_child(Work* w, Tree* T, idx depth) except -2 nogil:
    """A point of the node's cell from an orbit that has not been tried, or -1.

    The children are listed only now, since most nodes are left after their first.
    """
    cdef Partition* P = &T.partition
    cdef Node* node = T.nodes + depth
    cdef idx i, kept, size = P.end[node.cell] - node.cell
    cdef int32_t* items
    cdef int32_t* parents
    if node.next_child < 0:
        T.children.size = node.children
        items = <int32_t*>memcpy(_pushed(w, &T.children, size), P.members + node.cell, 4 * size)
        items[P.place[node.first_child] - node.cell], items[0] = items[0], node.first_child
        node.next_child, node.end = node.children + 1, node.children + size
    items = T.children.items
    if node.generators_seen < T.generator_count:
        parents, kept = _orbits_at(T, depth), node.next_child
        for i in range(node.children, node.end):
            T.spare[_root(parents, items[i])] = False
        for i in range(node.children, node.end):
            if i >= node.next_child and not T.spare[_root(parents, items[i])]:
                items[kept], kept = items[i], kept + 1
            T.spare[_root(parents, items[i])] = True
        node.end, node.generators_seen = kept, T.generator_count
    node.next_child += 1
    return items[node.next_child - 1] if node.next_child <= node.end else -1


cdef idx _open_node(Tree* T, idx depth) noexcept nogil:
    """Returns its first child: the first path's if it can be, so that a map moves little."""
    cdef Partition* P = &T.partition
    cdef idx cell = _largest_cell(P), top = T.nodes[depth - 1].end if depth else 0
    cdef int32_t child = P.members[cell]
    if T.leaf_count and depth < T.leaves.depth and P.cell[T.leaves.path[depth]] == cell:
        child = T.leaves.path[depth]
    T.nodes[depth] = Node(P.trace, P.split_count, cell, child, top, -1, top, 0)
    return child


cdef int _is_guessed(Work* w, Tree* T) except -1 nogil:
    """Whether an automorphism from the first path to this node is found without a leaf."""
    cdef Partition* P = &T.partition
    cdef Leaf leaf = T.leaves[0]
    cdef idx i
    if not guess_images(P, leaf.members, T.images, T.spare):
        return False
    if not keeps_all(P, &T.subject, T.images, T.scratch):
        return False
    for i in range(P.graph.points):
        T.spare[i] = T.images[leaf.members[i]]
    add_form(&T.subject, &leaf, T.spare, P.graph.points)
    if leaf.digest == T.leaves.digest:
        _add_generator(w, T)
    return leaf.digest == T.leaves.digest


cdef idx _keep_leaf(Work* w, Tree* T, Leaf leaf) except -1 nogil:
    """Returns its number. When there is no more room, it replaces one but the first or the best."""
    cdef Partition* P = &T.partition
    cdef idx number = T.leaf_count
    if number < T.most_leaves:
        leaf.members = <int32_t*>take(w, 4 * (P.graph.size + P.graph.points))
        T.leaf_count += 1
    else:
        number = T.replaced % (T.most_leaves - 1) + 1
        T.replaced = number = number % (T.most_leaves - 1) + 1 if number == T.best else number
        leaf.members = T.leaves[number].members
    leaf.path = <int32_t*>memcpy(leaf.members + P.graph.size, T.path, 4 * leaf.depth)
    memcpy(leaf.members, P.members, 4 * P.graph.size)
    T.leaves[number] = leaf
    return number


cdef idx _visit_leaf(Work* w, Tree* T, idx depth) except -1 nogil:
    """Returns the depth of the node to go on from."""
    cdef Partition* P = &T.partition
    cdef Leaf leaf
    cdef Leaf* other
    cdef idx i, j
    leaf.own_digest, leaf.depth = own_digest_of(P, &T.subject, T.scratch), depth
    add_form(&T.subject, &leaf, P.members, P.graph.points)
    for j in range(T.leaf_count):
        other = T.leaves + j
        if other.digest == leaf.digest:
            for i in range(P.graph.size):
                T.images[other.members[i]] = P.members[i]
            if not keeps_all(P, &T.subject, T.images, T.scratch):
                with gil:
                    raise ArithmeticError("two different orders of the positions have one digest")
            _add_generator(w, T)
            i = 0
            while other.path[i] == T.path[i]:
                i += 1
            return i
    j = _keep_leaf(w, T, leaf)
    if j == 0:
        memcpy(P.first_hashes, P.hashes, 8 * P.trace.size)
        P.first_size, T.level = P.trace.size, depth - 1
    if j == 0 or P.trace.against_best > 0 or (
        P.trace.against_best == 0 and leaf.digest > T.leaves[T.best].digest
    ):
        memcpy(P.best_hashes, P.hashes, 8 * P.trace.size)
        P.best_size, T.best = P.trace.size, j
        for i in range(depth):
            T.nodes[i].trace.against_best = 0 if T.wants_labelling else -1
    return depth - 1


cdef void _finish_level(Tree* T) noexcept nogil:
    cdef Partition* P = &T.partition
    cdef Node* node = T.nodes + T.level
    cdef int32_t size = 0, orbit = _root(T.orbits, node.first_child)
    cdef idx i
    for i in range(node.cell, P.end[node.cell]):
        size += _root(T.orbits, P.members[i]) == orbit
    T.orbit_sizes[T.level] = size
    T.level -= 1


cdef int _walk(Work* w, Tree* T) except -1 nogil:
    """Goes through the tree below its refined root. Returns False if the budget ran out first."""
    cdef Partition* P = &T.partition
    cdef idx child, below, depth = 0
    cdef bint is_alive = True
    while P.effort <= T.budget:
        child, below = -1, depth - T.level
        if not is_alive:
            depth -= 1
        elif P.point_cells == P.graph.points:
            depth = _visit_leaf(w, T, depth)
        elif T.leaf_count and P.trace.is_like_first and not below & below - 1 and _is_guessed(w, T):
            depth = T.level
        else:
            child = _open_node(T, depth)
        while child < 0:
            if depth < 0:
                return True
            undo_splits(P, T.nodes[depth].split_count)
            P.trace, child = T.nodes[depth].trace, _next_child(w, T, depth)
            if child < 0:
                if depth == T.level:
                    _finish_level(T)
                depth -= 1
        T.path[depth], T.depth_of[child] = <int32_t>child, <int32_t>depth
        single_out(P, child)
        depth += 1
        is_alive = _refine_node(w, T, depth)
    return False


cdef int label_tree(Work* w, Tree* T, Graph graph, const uint64_t* colours) except -1 nogil:
    """T is zeroed but for its subject and its two options. Sets `order`, unless over the budget."""
    cdef idx i, rank = 4, n = graph.points
    for i in range(T.subject.code_count):
        rank = max(rank, T.subject.codes[i].rank)
    T.scratch, T.table = <uint32_t*>take(w, 8 * n), <uint32_t*>take(w, <idx>4 << rank)
    new_partition(w, &T.partition, graph, colours)
    _refine_node(w, T, 0)
    if T.partition.point_cells == n:
        T.order = T.partition.members
        return 0
    T.path = <int32_t*>take(w, 4 * (5 * n + 2 * graph.size))
    T.depth_of, T.orbits, T.local_orbits = T.path + n, T.path + 2 * n, T.path + 3 * n
    T.orbit_sizes, T.images, T.spare = T.path + 4 * n, T.path + 5 * n, T.path + 5 * n + graph.size
    for i in range(n):
        T.orbits[i], T.depth_of[i] = <int32_t>i, <int32_t>n
    T.most_leaves = min(<idx>MOST_LEAVES, 3 + MOST_KEPT_ENTRIES // graph.size)
    T.nodes = <Node*>take(w, n * sizeof(Node))
    T.leaves = <Leaf*>take(w, T.most_leaves * sizeof(Leaf))
    T.children.items = T.generators.items = T.path  # Nothing is copied from it, but it is not NULL.
    if _walk(w, T):
        T.order = T.leaves[T.best].members
    return 0


cdef const uint64_t* _words_of(array, idx count) except NULL:
    if array.dtype != np.uint64 or array.shape != (count,):
        raise ValueError(f"expected {count} words")
    return <const uint64_t*>data_of(array)


cdef Graph _graph_of(Work* w, idx size, idx points, tuple edges) except *:
    """An edge has a tail, a head and a kind, and gives an arc each way."""
    cdef idx i, count = len(edges[0])
    if not count:
        return Graph(size, points, NULL, NULL)
    cdef const idx* tails = indices(edges[0], count, size)
    cdef const idx* heads = indices(edges[1], count, size)
    cdef const uint64_t* kinds = _words_of(edges[2], count)
    cdef idx* starts = <idx*>memset(new_indices(w, size + 2), 0, (size + 2) * sizeof(idx))
    cdef Arc* arcs = <Arc*>take(w, 2 * count * sizeof(Arc))
    cdef uint64_t weights
    for i in range(count):
        starts[tails[i] + 2] += 1
        starts[heads[i] + 2] += 1
    for i in range(size):
        starts[i + 2] += starts[i + 1]
    for i in range(count):
        weights = mixed(kinds[i]) | 0x100000001ULL
        arcs[starts[tails[i] + 1]] = Arc(<int32_t>heads[i], <uint32_t>weights)
        starts[tails[i] + 1] += 1
        arcs[starts[heads[i] + 1]] = Arc(<int32_t>tails[i], <uint32_t>(weights >> 32))
        starts[heads[i] + 1] += 1
    return Graph(size, points, starts, arcs)


cdef BinaryCode _code_of(Work* w, array, idx rank, idx n) except *:
    cdef const idx* given = indices(array, n, <idx>1 << min(rank, <idx>MOST_BINARY_RANK))
    cdef uint32_t* columns = <uint32_t*>take(w, 4 * n)
    cdef idx i
    for i in range(n):
        columns[i] = <uint32_t>given[i]
    return BinaryCode(columns, min(rank, <idx>MOST_BINARY_RANK))


def label_graph(
    Arithmetic binary not None, colours, idx points, tuple edges, codes, refine, form, budget
):
    """Returns the order, generators, the sizes of the orbits, and the cycles spent.

    Each edge must have a point at one end. A code is its columns and its rank. A generator has a
    row for each point that it moves, with the image. With a budget, only the group is sought, and
    the order is None if the budget ran out.
    """
    cdef Workspace space = Workspace(binary)
    cdef Work* w = &space.work
    cdef Tree T
    cdef idx at = 0, size = len(colours)
    if not (0 < points <= size < 2**30 and len(codes) <= MOST_BINARY_CODES and w.F.bits == 1):
        raise ValueError("the graph does not fit")
    memset(&T, 0, sizeof(T))
    for columns, rank in codes:
        T.subject.codes[T.subject.code_count] = _code_of(w, columns, rank, points)
        T.subject.code_count += 1
    T.subject.refine = NULL if refine is None else <void*>refine
    T.subject.form = NULL if form is None else <void*>form
    T.wants_labelling, T.budget = budget is None, 1e300 if budget is None else budget
    cdef Graph graph = _graph_of(w, size, points, edges)
    cdef const uint64_t* keys = _words_of(colours, size)
    with nogil:
        label_tree(w, &T, graph, keys)
    generators = []
    while at < T.generators.size:
        size = 2 * T.generators.items[at]
        if T.generators.items[at + 1]:
            generators.append(array_of(T.generators.items + at + 2, size).reshape(-1, 2))
        at += 2 + size
    if not T.order:
        return None, generators, [], T.partition.effort
    sizes = array_of(T.orbit_sizes, T.leaves.depth).tolist() if T.leaf_count else []
    return array_of(T.order, points), generators, sizes, T.partition.effort
