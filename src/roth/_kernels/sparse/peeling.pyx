"""The pivots of a sparse matrix that cost no arithmetic, and the pattern of its blocks."""

from ..runtime.cutoffs cimport CUT_SPARSE_FILL
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, get, idx, put
from ..runtime.work cimport Workspace, poll
from .storage cimport Rows, add_product, indices, new_array


cdef inline void _heap_push(idx* heap, idx at, idx value) noexcept nogil:
    """Adds a value to a heap that then ends at place `at`. The least value is at place 1."""
    while at > 1 and heap[at >> 1] > value:
        heap[at], at = heap[at >> 1], at >> 1
    heap[at] = value


cdef inline idx _heap_pop(idx* heap, idx size) noexcept nogil:
    cdef idx least = heap[1], last = heap[size], at = 1, child = 2
    while child < size:
        child += child + 1 < size and heap[child + 1] < heap[child]
        if last <= heap[child]:
            break
        heap[at], at, child = heap[child], child, 2 * child
    heap[at] = last
    return least


cdef struct Queue:
    # For each degree, a stack of columns as a linked list. A column is pushed again whenever its
    # degree drops, and is passed over where it no longer belongs.
    idx* top
    idx* below
    idx* column
    idx used, lowest
    idx* singles  # but those of degree 1 are in a heap, negated, so that the last comes first
    idx single_count


cdef inline void _enqueue(Queue* queue, idx column, idx degree) noexcept nogil:
    if degree == 1:
        queue.single_count += 1
        _heap_push(queue.singles, queue.single_count, -column)
    elif degree:
        queue.used += 1
        queue.column[queue.used], queue.below[queue.used] = column, queue.top[degree]
        queue.top[degree], queue.lowest = queue.used, min(queue.lowest, degree)


cdef inline idx _dequeue(Queue* queue, const idx* degree, idx most) noexcept nogil:
    """Takes out a column of the least positive degree, or gives -1 if there is none."""
    cdef idx node, column
    while queue.single_count:
        column = -_heap_pop(queue.singles, queue.single_count)
        queue.single_count -= 1
        if degree[column] == 1:
            return column
    while queue.lowest <= most:
        node = queue.top[queue.lowest]
        if not node:
            queue.lowest += 1
            continue
        queue.top[queue.lowest] = queue.below[node]
        if degree[queue.column[node]] == queue.lowest:
            return queue.column[node]
    return -1


def peel(Rows A not None, Rows T not None):
    """The pivots' rows, their places among the entries, and the rows set aside. T is A^T.

    Take a column that lies in the fewest of the rows that are left. Its shortest row gets it as a
    pivot, the others are set aside, and all of them leave. So a pivot's column lies in no later
    pivot's row. Of the columns in one row it takes the last, as parity bits come last.
    """
    if (A.height, A.width, A.values.view.cols) != (T.width, T.height, T.values.view.cols):
        raise ValueError("the second matrix must be the transpose of the first")
    cdef Queue queue = Queue(NULL, NULL, NULL, 0, A.height + 1, NULL, 0)
    cdef idx* degree
    cdef idx* is_gone
    cdef idx* pivot_rows
    cdef idx* pivots
    cdef idx* aside
    cdef idx i, j, k, t, best, found = 0, set_aside = 0, nodes = A.values.view.cols + 1
    results = [new_array(A.height, &pivot_rows), new_array(A.height, &pivots)]
    results.append(new_array(A.height, &aside))
    results += [new_array(A.width, &degree), new_array(A.height, &is_gone)]
    results += [new_array(A.height + 2, &queue.top), new_array(nodes, &queue.below)]
    results += [new_array(nodes, &queue.column), new_array(A.width + 1, &queue.singles)]
    with nogil:
        for j in range(A.width):
            degree[j] = T.starts[j + 1] - T.starts[j]
            _enqueue(&queue, j, degree[j])
        while True:
            j = _dequeue(&queue, degree, A.height)
            if j < 0:
                break
            best = -1
            for t in range(T.starts[j], T.starts[j + 1]):
                i = T.columns[t]
                if not is_gone[i] and (best < 0 or _length(A, i) < _length(A, best)):
                    best = i
            for t in range(T.starts[j], T.starts[j + 1]):
                i = T.columns[t]
                if is_gone[i]:
                    continue
                is_gone[i] = True
                for k in range(A.starts[i], A.starts[i + 1]):
                    degree[A.columns[k]] -= 1
                    _enqueue(&queue, A.columns[k], degree[A.columns[k]])
                    if i == best and A.columns[k] == j:
                        pivot_rows[found], pivots[found] = i, k
                        found += 1
                if i != best:
                    aside[set_aside] = i
                    set_aside += 1
    return results[0][:found], results[1][:found], results[2][:set_aside]


cdef inline idx _length(Rows A, idx i) noexcept nogil:
    return A.starts[i + 1] - A.starts[i]


def sparse_complement(Rows A not None, pivot_rows, pivots, aside):
    """The rows set aside, with the pivots' columns cleared: their starts, columns and values.

    None as soon as that is seen to fill in. Columns are visited from a heap, where that of pivot k
    has the number k, and any other column j the number (pivots + j).
    """
    cdef Workspace space = Workspace(A.values.field)
    cdef const Field* F = space.work.F
    cdef idx count = len(pivots), entries = A.values.view.cols, height = len(aside)
    cdef const idx* pivot_row = indices(pivot_rows, count, A.height)
    cdef const idx* pivot = indices(pivots, count, entries)
    cdef const idx* source = indices(aside, height, A.height)
    cdef Mat sums = new_mat(A.values.field, 1, A.width + 1)  # the last is a row's multiplier
    cdef Mat values = new_mat(A.values.field, 1, entries)
    cdef char* x = sums.view.data
    cdef const char* a = A.values.view.data
    cdef idx* starts
    cdef idx* columns
    cdef idx* number
    cdef idx* is_queued
    cdef idx* heap
    arrays = [new_array(height + 1, &starts), new_array(entries, &columns)]
    arrays += [new_array(A.width, &number), new_array(A.width, &is_queued)]
    arrays.append(new_array(A.width + 1, &heap))
    cdef idx i, j, k, r, size = 0, kept = 0
    cdef double work = 0
    for j in range(A.width):
        number[j] = count + j
    for k in range(count):
        number[A.columns[pivot[k]]] = k
    for i in range(height):
        r = source[i]
        put(F.bits, x, A.width, 1)
        while r >= 0:
            for k in range(A.starts[r], A.starts[r + 1]):
                j = A.columns[k]
                add_product(F, x, j, a, k, x, A.width)
                if not is_queued[j]:
                    is_queued[j], size = True, size + 1
                    _heap_push(heap, size, number[j])
            work += _length(A, r)
            poll(&space.work, 40 * _length(A, r))
            if work > 2000 + entries * (0.02 + CUT_SPARSE_FILL * <double>i / height):
                return None
            r = -1
            while size and r < 0:
                k, size = _heap_pop(heap, size), size - 1
                j = k - count if k >= count else A.columns[pivot[k]]
                is_queued[j] = False
                if not get(F.bits, x, j):
                    continue
                if k < count:
                    r = pivot_row[k]
                    put(F.bits, x, A.width, F.neg(F, F.inv(F, get(F.bits, a, pivot[k]))))
                    put(F.bits, x, A.width, F.mul(F, get(F.bits, x, A.width), get(F.bits, x, j)))
                    continue
                if kept == entries:
                    return None
                columns[kept] = j
                put(F.bits, values.view.data, kept, get(F.bits, x, j))
                put(F.bits, x, j, 0)
                kept += 1
        starts[i + 1] = kept
    cdef Mat result = new_mat(A.values.field, 1, kept)
    result.paste(0, 0, values, 0, 0, 1, kept)
    return arrays[0], arrays[1][:kept], result


def connected_parts(down, across, idx n):
    """A label for each of n points, of which these pairs are joined. Labels count from 0."""
    cdef const idx* first = indices(down, len(down), n)
    cdef const idx* second = indices(across, len(down), n)
    cdef idx* parent
    cdef idx k, a, b, above, labels = 0
    array = new_array(n, &parent)
    for k in range(n):
        parent[k] = k
    for k in range(len(down)):
        a, b = first[k], second[k]
        while parent[a] != parent[b]:  # Rem's union: a parent is never later than its child
            if parent[a] < parent[b]:
                a, b = b, a
            above = parent[a]
            parent[a] = parent[b]
            a = above
    for k in range(n):
        if parent[k] == k:
            parent[k], labels = labels, labels + 1
        else:
            parent[k] = parent[parent[k]]
    return array


def strong_components(Rows A not None):
    """A label for each index of a square matrix, by Tarjan's depth-first search.

    With the indices sorted by label, the matrix is block triangular.
    """
    if A.height != A.width:
        raise ValueError("the matrix must be square")
    cdef idx* label
    cdef idx* visit  # the number of each index in the search, from 1; 0 before, and past n after
    cdef idx* reach  # the least such number that it leads back to
    cdef idx* path
    cdef idx* edge
    cdef idx* pending
    cdef idx n = A.height, root, v, u, depth, waiting = 0, visits = 0, labels = 0
    arrays = [new_array(n, &label), new_array(n, &visit), new_array(n, &reach)]
    arrays += [new_array(n, &path), new_array(n, &edge), new_array(n, &pending)]
    for root in range(n):
        path[0], depth = root, visit[root] == 0
        while depth:
            v = path[depth - 1]
            if not visit[v]:
                visits += 1
                visit[v], reach[v], edge[v] = visits, visits, A.starts[v]
                pending[waiting], waiting = v, waiting + 1
            if edge[v] < A.starts[v + 1]:
                u = A.columns[edge[v]]
                edge[v] += 1
                if visit[u]:
                    reach[v] = min(reach[v], visit[u])
                else:
                    path[depth], depth = u, depth + 1
                continue
            depth -= 1
            if reach[v] < visit[v]:
                reach[path[depth - 1]] = min(reach[path[depth - 1]], reach[v])
                continue
            while visit[v] <= n:
                waiting -= 1
                label[pending[waiting]], visit[pending[waiting]] = labels, n + 1
            labels += 1
    return arrays[0]


def is_odd(permutation):
    cdef idx i, j, n = len(permutation)
    cdef const idx* image = indices(permutation, n, n)
    cdef idx* is_seen
    cdef bint odd = False
    _array = new_array(n, &is_seen)
    for i in range(n):
        j = i
        while not is_seen[j]:
            is_seen[j], odd, j = True, odd ^ (j != i), image[j]
    return odd
