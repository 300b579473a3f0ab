"""Spins rows under several matrices, into a flag of invariant subspaces.

Each new vector is reduced by the basis so far, and waits until every matrix has been applied to it.
The waiting vectors go through a matrix together, so that the work is done by products. Every choice
here depends on the input alone, so the flag is the same on every machine.
"""

from ..echelon.basis cimport (
    echelon_init, echelon_insert, echelon_load, echelon_merge, echelon_reduce,
)
from ..product.multiply cimport multiply
from ..runtime.mat cimport Mat, checked_indices, new_mat
from ..runtime.table cimport SET, View, idx, row, rows
from ..runtime.views cimport copy_rows, first_nonzero, gather
from ..runtime.work cimport Mark, Work, Workspace, mark, new_indices, new_zeroed, release, take

cdef enum:
    LEAST_SPUN_ROWS = 128  # go through a matrix together, if so many are waiting
    MOST_SPUN_ROWS = 2048
    SPARE_SPUN_ROWS = 16  # beyond those that would fill the space
    SINGLE_SEED_SIDE = 256  # up to this dimension each seed has its own step of the flag
    FLAG_STEPS = 16  # above it, seeds are taken together until they add about this share


cdef int spin_init(Work* w, FlagSpin* s, View found, Action* actions, idx count) except -1 nogil:
    """Begins with the zero subspace. `found` is a zero square matrix."""
    cdef idx i
    s.found, s.actions, s.count = found, actions, count
    for i in range(count):
        actions[i].done = 0
    return echelon_init(w, &s.echelon, found.cols, found.cols, False)


cdef int _keep_new_rows(Work* w, FlagSpin* s, View X) except -1 nogil:
    cdef idx first = s.echelon.rank
    echelon_insert(w, &s.echelon, X, take(w, X.rows))
    cdef idx added = s.echelon.rank - first
    copy_rows(w.F, rows(s.found, first, added), rows(s.echelon.basis, first, added))
    return echelon_merge(w, &s.echelon)


cdef int spin_rows(Work* w, FlagSpin* s, View seeds) except -1 nogil:
    """Joins the seeds and all their images to the span."""
    cdef Mark start = mark(w)
    cdef Action* action
    cdef View X, waiting
    cdef idx i, count, n = s.found.cols
    while seeds.rows and s.echelon.rank < n:
        count = min(seeds.rows, <idx>MOST_SPUN_ROWS)
        echelon_load(w, &s.echelon, &X, rows(seeds, 0, count))
        _keep_new_rows(w, s, X)
        release(w, start)
        seeds = rows(seeds, count, seeds.rows - count)
    while s.echelon.rank < n:
        action = s.actions
        for i in range(1, s.count):
            if s.actions[i].done < action.done:
                action = s.actions + i
        count = max(<idx>LEAST_SPUN_ROWS, n - s.echelon.rank + SPARE_SPUN_ROWS)
        count = min(count, <idx>MOST_SPUN_ROWS, s.echelon.rank - action.done)
        if not count:
            break
        waiting = rows(s.found, action.done, count)
        new_zeroed(w, &X, count, n)
        if action.source:
            gather(w, X, waiting, action.source)
        else:
            multiply(w, X, waiting, action.matrix, SET)
        action.done += count
        _keep_new_rows(w, s, X)
        release(w, start)
    return 0


cdef idx first_outside(Work* w, FlagSpin* s, View seeds, idx first) except -1 nogil:
    """The first seed from this one on that is not in the span, or else the number of seeds."""
    cdef Mark start = mark(w)
    cdef View X
    cdef idx i, count = 1
    while first < seeds.rows:
        count = min(count, seeds.rows - first, <idx>MOST_SPUN_ROWS)
        echelon_load(w, &s.echelon, &X, rows(seeds, first, count))
        echelon_reduce(w, &s.echelon, X)
        for i in range(count):
            if first_nonzero(w.F, row(X, i), 0, X.cols) < X.cols:
                release(w, start)
                return first + i
        release(w, start)
        first, count = first + count, 4 * count
    return first


cdef int _read_action(Work* w, Action* action, given, Mat seeds) except -1:
    cdef idx j, n = seeds.view.cols
    cdef const idx* images
    cdef idx* source
    action.source = NULL
    if isinstance(given, Mat):
        seeds.require_partner(given, n, n)
        action.matrix = (<Mat>given).view
        return 0
    if len(given) != n:
        raise ValueError("a permutation does not fit the seeds")
    images, source = checked_indices(w, given, n), new_indices(w, n)
    for j in range(n):
        source[j] = -1
    for j in range(n):
        if source[images[j]] >= 0:
            raise ValueError("the images are not a permutation")
        source[images[j]] = j
    action.source = source
    return 0


def spin_flag(Mat seeds not None, *, tuple actions not None, list ends not None):
    """Spins groups of seeds in turn. Returns a basis, and the steps of the flag that it spans.

    An action is a matrix, or the images of a permutation of the columns. Group i of the seeds ends
    before row ends[i]. A step is the dimension that it reaches, with the group that generates it
    modulo the steps before, or with None if it took several. Each row of the basis is zero at the
    leading entries of the earlier steps.
    """
    cdef Workspace space = Workspace(seeds.field)
    cdef Work* w = &space.work
    cdef idx i, first, end = 0, before, group = 0, together = 1, n = seeds.view.cols
    cdef Mat found = new_mat(seeds.field, n, n)
    cdef FlagSpin s
    if not actions or not ends or ends != sorted(ends) or ends[len(ends) - 1] != seeds.view.rows:
        raise ValueError("there is no matrix, or the groups do not fit the seeds")
    spin_init(w, &s, found.view, <Action*>take(w, len(actions) * sizeof(Action)), len(actions))
    for i in range(s.count):
        _read_action(w, s.actions + i, actions[i], seeds)
    steps = []
    while s.echelon.rank < n:
        with nogil:
            first = first_outside(w, &s, seeds.view, end)
        if first == seeds.view.rows:
            break
        while ends[group] <= first:
            group += 1
        before, end = s.echelon.rank, ends[min(group + together, len(ends)) - 1]
        with nogil:
            spin_rows(w, &s, rows(seeds.view, first, end - first))
        steps.append((s.echelon.rank, group if end == ends[group] else None))
        if n > SINGLE_SEED_SIDE and FLAG_STEPS * (s.echelon.rank - before) < n:
            together = min(2 * together, n)
        else:
            together = max(<idx>1, together // 2)
    return found, steps
