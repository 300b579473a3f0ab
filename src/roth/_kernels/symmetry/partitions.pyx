"""An ordered partition of the vertices of a graph, which is refined and can be restored.

Every step depends only on the graph and the order of the cells, and never on the numbers of the
vertices. So an isomorphism takes the refined partition of one graph to that of the other. Keys are
hashes. Where two collide a cell stays whole, which costs time and changes no answer.

`make_equitable` is colour refinement by Hopcroft's rule. It counts each vertex's neighbours in one
cell, and splits the others by that count. Of the parts of a cell that was already counted, the
largest is left out, since its counts follow from the rest. The whole takes O(edges log vertices).

Each split adds a hash to the trace. Two nodes whose traces differ are not equivalent, so the
refinement stops at the first hash that shows a node to be of no use, as in Piperno's Traces.
"""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memset

from ..runtime.table cimport idx
from ..runtime.work cimport Work, poll, take


cdef void sort_keyed(Keyed* items, idx count) noexcept nogil:
    """Quicksort into three parts, since most keys are equal to many others."""
    cdef idx i, low, high
    cdef uint64_t pivot
    cdef Keyed item
    while count > 12:
        pivot, low, high, i = items[mixed(count) % <size_t>count].key, 0, count, 0
        while i < high:
            item = items[i]
            if item.key > pivot:
                high -= 1
                items[i], items[high] = items[high], item
                continue
            if item.key < pivot:
                items[i], items[low] = items[low], item
                low += 1
            i += 1
        if low < count - high:
            sort_keyed(items, low)
            items, count = items + high, count - high
        else:
            sort_keyed(items + high, count - high)
            count = low
    for i in range(1, count):
        item, low = items[i], i
        while low and items[low - 1].key > item.key:
            items[low] = items[low - 1]
            low -= 1
        items[low] = item


cdef void record(Partition* P, uint64_t value) noexcept nogil:
    """Adds to the trace, and compares it with those of the first and the best leaf."""
    cdef Trace* T = &P.trace
    T.hash = P.hashes[T.size] = mixed(T.hash + value)
    if P.first_size:
        if T.is_like_first:
            T.is_like_first = T.size < P.first_size and P.first_hashes[T.size] == T.hash
        if not T.against_best and (T.size >= P.best_size or P.best_hashes[T.size] != T.hash):
            T.against_best = 1 if T.size >= P.best_size or T.hash > P.best_hashes[T.size] else -1
    T.size += 1


cdef inline void _enqueue(Partition* P, idx cell) noexcept nogil:
    """A single vertex goes first, since it is cheap and splits the most."""
    cdef idx size = P.graph.size, at = P.queue_first + P.queue_size
    if P.is_queued[cell] or not P.graph.starts:
        return
    if P.end[cell] == cell + 1:
        at = P.queue_first = (P.queue_first or size) - 1
    P.queue[at - size if at >= size else at], P.is_queued[cell] = <int32_t>cell, True
    P.queue_size += 1


cdef inline idx _dequeue(Partition* P) noexcept nogil:
    cdef idx cell = P.queue[P.queue_first]
    P.queue_first = P.queue_first + 1 if P.queue_first + 1 < P.graph.size else 0
    P.queue_size, P.is_queued[cell] = P.queue_size - 1, False
    return cell


cdef void _split(Partition* P, idx cell, idx first, const uint64_t* keys) noexcept nogil:
    """Splits the members from the place `first` on off their cell, and apart by their keys."""
    cdef Keyed* items = P.sorted_vertices
    cdef idx i, start, end = P.end[cell], count = end - first, largest = cell
    cdef uint64_t hash = mixed(cell + (<uint64_t>first << 32)), differences = 0
    for i in range(count):
        items[i] = Keyed(keys[P.members[first + i]], P.members[first + i])
        differences |= items[i].key ^ items[0].key
    P.effort += 8 * count + 30
    if differences:
        sort_keyed(items, count)
        P.effort += 30 * count
    elif first == cell:
        P.trace.hash += mixed(hash + items[0].key)
        return
    # The last part is made first, so that each is put back into the old cell in one step.
    cdef idx old_end = end
    while end > first:
        start = end - 1
        while start > first and items[start - 1 - first].key == items[end - 1 - first].key:
            start -= 1
        for i in range(start, end):
            P.members[i] = items[i - first].vertex
            P.place[P.members[i]], P.cell[P.members[i]] = <int32_t>i, <int32_t>start
        hash = mixed(hash + items[start - first].key) + start
        P.end[start], end = <int32_t>end, start
        if start > cell:
            P.splits[P.split_count] = <int32_t>start
            P.split_count += 1
            P.point_cells += cell < P.graph.points
    if first > cell:
        P.end[cell] = <int32_t>first
    record(P, hash)
    start = cell
    while start < old_end and not P.is_queued[cell]:
        largest = start if P.end[start] - start > P.end[largest] - largest else largest
        start = P.end[start]
    start = cell
    while start < old_end:
        if start != largest:
            _enqueue(P, start)
        start = P.end[start]


cdef int new_partition(Work* w, Partition* P, Graph graph, const uint64_t* colours) except -1 nogil:
    """The points and then the other vertices, each in the order of their colours."""
    cdef idx i, start, size = graph.size
    memset(P, 0, sizeof(Partition))
    P.graph, P.trace.is_like_first, P.point_cells = graph, True, 1
    P.members = <int32_t*>take(w, 4 * 7 * size)
    P.place, P.cell, P.end = P.members + size, P.members + 2 * size, P.members + 3 * size
    P.splits, P.queue, P.touched = P.end + size, P.end + 2 * size, P.end + 3 * size
    P.keys = <uint64_t*>memset(take(w, 13 * size), 0, 13 * size)
    P.touched_in = <int32_t*>(P.keys + size)
    P.is_queued = <char*>(P.touched_in + size)
    P.point_keys = <uint64_t*>take(w, 8 * graph.points)
    P.sorted_vertices = <Keyed*>take(w, 2 * size * sizeof(Keyed))
    P.sorted_cells = P.sorted_vertices + size
    cdef idx longest = size + graph.points + 2  # a hash for each split, and one for each node
    P.hashes = <uint64_t*>take(w, 8 * 3 * longest)
    P.first_hashes, P.best_hashes = P.hashes + longest, P.hashes + 2 * longest
    for i in range(size):
        P.members[i] = P.place[i] = <int32_t>i
        P.cell[i] = <int32_t>(graph.points if i >= graph.points else 0)
    for i in range(1 + (size > graph.points)):
        start = i * graph.points
        P.end[start] = <int32_t>(size if i else graph.points)
        _enqueue(P, start)
        _split(P, start, start, colours)
    return 0


cdef inline void _move_to(Partition* P, idx vertex, idx place) noexcept nogil:
    cdef int32_t other = P.members[place], old = P.place[vertex]
    P.members[old], P.place[other] = other, old
    P.members[place], P.place[vertex] = <int32_t>vertex, <int32_t>place


cdef void single_out(Partition* P, idx vertex) noexcept nogil:
    """Gives a vertex a cell of its own, at the end of the one that it was in."""
    cdef idx cell = P.cell[vertex]
    _move_to(P, vertex, P.end[cell] - 1)
    _split(P, cell, P.end[cell] - 1, P.keys)


cdef bint split_points(Partition* P) noexcept nogil:
    """Splits the cells of the points by `point_keys`. Returns whether any was split."""
    cdef idx end, cell = 0, before = P.point_cells
    while cell < P.graph.points and not is_hopeless(P):
        end = P.end[cell]
        if end > cell + 1:
            _split(P, cell, cell, P.point_keys)
        else:
            P.trace.hash += mixed(P.point_keys[P.members[cell]] + cell)
        cell = end
    return P.point_cells > before


cdef inline idx _add_arcs(Partition* P, idx vertex, uint64_t factor, idx count) noexcept nogil:
    """Adds to the keys of its neighbours. Those that had none join the `count` touched ones."""
    cdef const Arc* arc = P.graph.arcs + P.graph.starts[vertex]
    cdef const Arc* end = P.graph.arcs + P.graph.starts[vertex + 1]
    cdef uint64_t* keys = P.keys
    cdef int32_t* touched = P.touched
    P.effort += 4 * (end - arc) + 8
    while arc < end:
        if not keys[arc.head]:
            touched[count] = arc.head
            count += 1
        keys[arc.head] += factor * arc.weight
        arc += 1
    return count


cdef int make_equitable(Work* w, Partition* P) except -1 nogil:
    """Refines until the members of each cell have the same neighbours, counted by cells."""
    cdef idx i, cell, vertex, count, cells
    cdef double before
    while P.queue_size:
        cell, count, cells, before = _dequeue(P), 0, 0, P.effort
        if is_hopeless(P):
            continue
        for i in range(cell, P.end[cell]):
            count = _add_arcs(P, P.members[i], 1, count)
        for i in range(count):
            vertex = P.touched[i]
            cell = P.cell[vertex]
            if P.end[cell] > cell + 1:
                if not P.touched_in[cell]:
                    P.sorted_cells[cells].key = cell
                    cells += 1
                P.touched_in[cell] += 1
                _move_to(P, vertex, P.end[cell] - P.touched_in[cell])
        sort_keyed(P.sorted_cells, cells)
        for i in range(cells):
            cell = <idx>P.sorted_cells[i].key
            if not is_hopeless(P):
                _split(P, cell, P.end[cell] - P.touched_in[cell], P.keys)
            P.touched_in[cell] = 0
        for i in range(count):
            P.keys[P.touched[i]] = 0
        P.effort += 12 * count
        poll(w, P.effort - before)
    return 0


cdef idx _cheapest_cell(Partition* P) noexcept nogil:
    """The cell, not of points, whose members have the fewest pairs of neighbours; or -1."""
    cdef const idx* starts = P.graph.starts
    cdef idx i, found = -1, cell = P.graph.points
    cdef double cost, least = 8.0 * starts[P.graph.size] + 1e4
    while cell < P.graph.size:
        cost = 0
        for i in range(cell, P.end[cell]):
            cost += (<double>(starts[P.members[i] + 1] - starts[P.members[i]])) ** 2
        if P.end[cell] > cell + 2 and cost < least:
            found, least = cell, cost
        cell = P.end[cell]
    return found


cdef bint count_pairs(Partition* P) noexcept nogil:
    """Sets the key of each point from how many blocks of one cell it shares with each other point.

    In a t-design, counts of neighbours tell nothing until t points are singled out. These tell
    something one point sooner. Returns False if no cell is cheap enough.
    """
    cdef idx i, k, point, count, blocks = _cheapest_cell(P) if P.graph.starts else -1
    cdef const Arc* arc
    for point in range(P.graph.points if blocks >= 0 else 0):
        count = P.point_keys[point] = 0
        for k in range(P.graph.starts[point], P.graph.starts[point + 1]):
            arc = P.graph.arcs + k
            if P.cell[arc.head] == blocks:
                count = _add_arcs(P, arc.head, 1 + arc.weight % 251, count)
        for i in range(count):
            k = P.touched[i]
            P.point_keys[point] += mixed(P.keys[k] + (<uint64_t>P.cell[k] << 44))
            P.keys[k] = 0
        P.effort += 2 * (P.graph.starts[point + 1] - P.graph.starts[point]) + 8 * count
    return blocks >= 0


cdef void undo_splits(Partition* P, idx count) noexcept nogil:
    """Goes back to when there had been so many. The order within a cell is not restored."""
    cdef idx i, start
    cdef int32_t cell
    while P.split_count > count:
        P.split_count -= 1
        start = P.splits[P.split_count]
        cell = P.cell[P.members[start - 1]]
        for i in range(start, P.end[start]):
            P.cell[P.members[i]] = cell
        P.end[cell] = P.end[start]
        P.point_cells -= start < P.graph.points
