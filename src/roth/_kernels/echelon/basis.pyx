"""A growing echelon basis: the one elimination that everything else uses.

Vectors are inserted in order, and each is found to be independent of those before it or not. The
basis is a list of panels. A panel is in reduced echelon form and is zero at the pivots of earlier
panels, so that reducing by it is one product. Panels are built recursively, by products again.

A working row is [x | t], with x = (the vector) - sum t_i (independent vector i). Once x is zero,
t holds the vector's coordinates. In a basis row x is zero before the pivot and t after the rank, so
a product spans one range of about n columns: n^3 / 2 steps in all, or n^3 / 3 without coordinates.
"""

from libc.string cimport memcpy

from ..product.multiply cimport multiply
from ..runtime.cutoffs cimport (
    CUT_LOAD_ROWS, CUT_WINDOW_SLACK, cut_base_rows, cut_group_rows, cut_panel_rows,
)
from ..runtime.table cimport (
    SUB, Field, View, band, columns, elem, get, idx, parts, put, round_up, row, rows, word_bytes,
)
from ..runtime.views cimport fill_from, fill_zero, first_nonzero, gather, permute_rows, zero_range
from ..runtime.work cimport Mark, Work, mark, new_indices, new_unset, poll, release, take

cdef int echelon_init(Work* w, Echelon* e, idx n, idx most, bint coordinates) except -1 nogil:
    """An empty basis for vectors of length n, whose rank will not pass `most`."""
    e.n, e.rank, e.panels, e.full = n, 0, 0, True
    e.pivot_product = take(w, word_bytes(w.F, 1))
    put(w.F.bits, e.pivot_product, 0, 1)
    e.lane = 1 if w.F.bits >= 64 else 256 // w.F.bits if w.F.bits == 32 else 512 // w.F.bits
    e.offset = round_up(n, e.lane) if coordinates else 0
    new_unset(w, &e.basis, most, e.offset + most if coordinates else n)
    e.pivot = new_indices(w, 3 * most)
    e.found, e.panel_end = e.pivot + most, e.pivot + 2 * most
    return 0


cdef int echelon_load(Work* w, Echelon* e, View* X, View vectors) except -1 nogil:
    """Copies vectors into new working rows X, in scratch memory, with zero coordinates."""
    new_unset(w, X, vectors.rows, e.basis.cols)
    return fill_from(w, X[0], vectors)


cdef inline idx _range_end(Echelon* e, idx rank) noexcept nogil:
    """The column after the last that can be nonzero in a working row, at this rank."""
    return e.offset + round_up(rank, e.lane) if e.offset else round_up(e.n, e.lane)


cdef int _subtract(Work* w, Echelon* e, View X, View G, idx first) except -1 nogil:
    """X -= G times the basis rows from `first` on, where that clears X at their pivots."""
    cdef const Field* F = w.F
    cdef idx i, run = 0, lowest = e.n
    for i in range(G.cols):
        lowest = min(lowest, e.pivot[first + i])
    while run < G.cols and e.pivot[first + run] == lowest + run:
        run += 1
    # The columns of a first run of pivots just become zero, and need no product.
    cdef idx left = (lowest + run) // e.lane * e.lane, width = _range_end(e, first + G.cols) - left
    multiply(
        w, columns(F, rows(X, 0, G.rows), left, width), G,
        columns(F, rows(e.basis, first, G.cols), left, width), SUB,
    )
    for i in range(G.rows if left > lowest else 0):
        zero_range(F, row(X, i), lowest, left - lowest)
    return 0


cdef int _at_pivots(Work* w, Echelon* e, View* G, View X, idx first, idx end) except -1 nogil:
    """Gathers into a new G the columns of X at the pivots of the basis rows [first, end)."""
    new_unset(w, G, X.rows, end - first)
    gather(w, G[0], X, e.pivot + first)
    while G.rows and first_nonzero(w.F, row(G[0], G.rows - 1), 0, G.cols) == G.cols:
        G.rows -= 1  # as in the rows of an identity matrix that these pivots do not reach
    return 0


cdef int _reduce(Work* w, Echelon* e, View X, idx first, idx end) except -1 nogil:
    """Clears X at the pivots of the basis rows [first, end), which are reduced and sorted."""
    cdef Mark start = mark(w)
    cdef View G
    if first < end and X.rows:
        _at_pivots(w, e, &G, X, first, end)
        _subtract(w, e, X, G, first)
    release(w, start)
    return 0


cdef inline idx _panel_start(Echelon* e, idx panel) noexcept nogil:
    return e.panel_end[panel - 1] if panel else 0


cdef int _reduce_by_panels(Work* w, Echelon* e, View X, idx panel, idx stop) except -1 nogil:
    """Reduces the rows of X by the panels [panel, stop) of the basis, in one deep product.

    At their pivots those rows are a block triangular matrix T with identities on its diagonal. The
    multiples G to subtract solve G T = (X at the pivots), by substitution.
    """
    cdef const Field* F = w.F
    cdef Mark start = mark(w)
    cdef idx top, later, first = _panel_start(e, panel), end = _panel_start(e, stop)
    cdef View G, T
    if first == end or not X.rows:
        return 0
    _at_pivots(w, e, &G, X, first, end)
    for panel in range(panel + 1, stop):
        top, later = _panel_start(e, panel) - first, e.panel_end[panel] - _panel_start(e, panel)
        new_unset(w, &T, top, later)
        gather(w, T, rows(e.basis, first, top), e.pivot + first + top)
        multiply(w, columns(F, G, top, later), columns(F, G, 0, top), T, SUB)
    _subtract(w, e, X, G, first)
    release(w, start)
    return 0


cdef int _sort(Work* w, Echelon* e, idx first, idx end) except -1 nogil:
    """Sorts basis rows by pivot, so that gathering their columns copies long runs."""
    cdef Mark start = mark(w)
    cdef idx* source = new_indices(w, end - first)
    cdef idx* pivot = e.pivot + first
    cdef idx i, j, column
    cdef bint moved = False
    for i in range(end - first):
        column, j = pivot[i], i
        while j and pivot[j - 1] > column:
            pivot[j], source[j] = pivot[j - 1], source[j - 1]
            j -= 1
            moved = True
        pivot[j], source[j] = column, i
    if moved:
        permute_rows(w, rows(e.basis, first, end - first), source)
    release(w, start)
    return 0


cdef inline int _clear(const Field* F, Echelon* e, char* y, idx r, idx end) except -1 nogil:
    """Clears y at the pivot of basis row r."""
    cdef elem c = get(F.bits, y, e.pivot[r])
    cdef idx left
    if c:
        left = e.pivot[r] & -e.lane
        F.axpy(F, y, left, row(e.basis, r), left, end - left, F.neg(F, c))
    return 0


cdef inline int _count_pivot(const Field* F, Echelon* e, elem pivot) except -1 nogil:
    put(F.bits, e.pivot_product, 0, F.mul(F, get(F.bits, e.pivot_product, 0), pivot))
    return 0


cdef int _insert_rows(Work* w, Echelon* e, View X, char* independent) except -1 nogil:
    """Adds a few working rows to the basis, by Gauss-Jordan elimination on single rows."""
    cdef const Field* F = w.F
    cdef idx i, r, column, left, first = e.rank, end = _range_end(e, first)
    cdef idx lowest = e.n  # of the new pivots
    cdef char* x
    cdef elem lead
    cdef View added = rows(e.basis, first, 0)
    for i in range(X.rows):
        x = row(X, i)
        if F.bits == 1:
            F.binary.clear_by_basis(x, added, e.pivot + first, lowest & -e.lane, end)
        else:
            for r in range(first, e.rank):
                _clear(F, e, x, r, end)
        column = first_nonzero(F, x, 0, e.n)
        independent[i] = column < e.n
        if column == e.n:
            continue
        end = _range_end(e, e.rank + 1)
        if e.offset:
            put(F.bits, x, e.offset + e.rank, F.neg(F, 1))
        lead = get(F.bits, x, column)
        if lead != 1:
            _count_pivot(F, e, lead)
            left = column & -e.lane
            F.scale(F, x + left * (F.bits >> 3), end - left, F.inv(F, lead))
        memcpy(row(e.basis, e.rank), x, word_bytes(F, round_up(X.cols, e.lane)))
        e.pivot[e.rank] = e.found[e.rank] = column
        if F.bits == 1:
            F.binary.clear_column(added, x, column, end)
        else:
            for r in range(first, e.rank):
                _clear(F, e, row(e.basis, r), e.rank, end)
        e.rank += 1
        added.rows += 1
        lowest = min(lowest, column)
    poll(w, 8.0 * X.rows * X.rows * X.cols)
    return _sort(w, e, first, e.rank)


cdef int _insert_panel(Work* w, Echelon* e, View X, char* independent) except -1 nogil:
    """Adds one panel from rows that are already reduced by the earlier panels."""
    cdef idx base = cut_base_rows(w.F)
    if X.rows <= base:
        return _insert_rows(w, e, X, independent)
    cdef idx middle, first = e.rank, half = round_up(X.rows // 2, base)
    cdef View lower = rows(X, half, X.rows - half)
    _insert_panel(w, e, rows(X, 0, half), independent)
    middle = e.rank
    _reduce(w, e, lower, first, middle)
    _insert_panel(w, e, lower, independent + half)
    _reduce(w, e, rows(e.basis, first, middle - first), middle, e.rank)
    return _sort(w, e, first, e.rank)


cdef int _insert_by_window(Work* w, Echelon* e, View X, char* independent) except -1 nogil:
    """Adds a panel by eliminating in a narrow window of columns, and one product for the rest.

    Returns False, having changed nothing, unless the rows are independent within the window.
    """
    cdef const Field* F = w.F
    cdef idx i, end, left = e.n, width = round_up(X.rows + CUT_WINDOW_SLACK, e.lane) + e.lane
    if X.rows <= 2 * cut_base_rows(F) or 2 * (width + X.rows) > e.n:
        return False
    if e.rank + X.rows > e.basis.rows:
        return False
    for i in range(X.rows):
        left = first_nonzero(F, row(X, i), 0, left)
    left &= -e.lane
    cdef Mark start = mark(w)
    cdef Echelon small
    cdef View Y, added = rows(e.basis, e.rank, X.rows)
    echelon_init(w, &small, min(width, e.n - left), X.rows, True)
    echelon_load(w, &small, &Y, columns(F, X, left, small.n))
    _insert_panel(w, &small, Y, independent)
    if small.rank == X.rows:
        for i in range(X.rows):
            e.pivot[e.rank + i], e.found[e.rank + i] = left + small.pivot[i], left + small.found[i]
            if e.offset:
                put(F.bits, row(X, i), e.offset + e.rank + i, F.neg(F, 1))
        e.rank += X.rows
        _count_pivot(F, e, get(F.bits, small.pivot_product, 0))
        end = _range_end(e, e.rank)
        fill_zero(w, added)
        multiply(
            w, columns(F, added, left, end - left), coordinates_of(F, &small, small.basis),
            columns(F, X, left, end - left), SUB,
        )
    release(w, start)
    return small.rank == X.rows


cdef int echelon_reduce(Work* w, Echelon* e, View X) except -1 nogil:
    """Reduces working rows by the whole basis."""
    cdef idx stop, panel = 0, deepest = cut_group_rows(w.F, e.n)
    for stop in range(1, e.panels + 1):
        if stop == e.panels or e.panel_end[stop] - _panel_start(e, panel) > deepest:
            _reduce_by_panels(w, e, X, panel, stop)
            panel = stop
    return 0


cdef int echelon_insert(Work* w, Echelon* e, View X, char* independent) except -1 nogil:
    """Inserts working rows, and flags those that were independent."""
    cdef idx first, count, done = 0, most = cut_panel_rows(w.F, e.n)
    cdef idx waiting = e.panels  # the first panel that the rows after `done` are not reduced by
    echelon_reduce(w, e, X)
    while done < X.rows:
        first = e.rank
        count = X.rows - done if X.rows - done < most + most // 4 else most
        _reduce_by_panels(w, e, rows(X, done, count), waiting, e.panels)
        if not (e.full and _insert_by_window(w, e, rows(X, done, count), independent + done)):
            _insert_panel(w, e, rows(X, done, count), independent + done)
        e.full = e.rank - first == count
        done += count
        if e.rank > first:
            e.panel_end[e.panels] = e.rank
            e.panels += 1
        if not e.full or e.rank + most - _panel_start(e, waiting) > cut_group_rows(w.F, e.n):
            _reduce_by_panels(w, e, rows(X, done, X.rows - done), waiting, e.panels)
            waiting = e.panels
    return 0


cdef int echelon_extend(Work* w, Echelon* e, View vectors, char* independent) except -1 nogil:
    """Inserts vectors whose coordinates are not wanted. `independent` may be NULL."""
    cdef Mark start = mark(w)
    cdef View X
    cdef idx i
    for i in range(parts(vectors.rows, CUT_LOAD_ROWS)):
        echelon_load(w, e, &X, band(vectors, i, CUT_LOAD_ROWS))
        echelon_insert(
            w, e, X, independent + i * CUT_LOAD_ROWS if independent else take(w, X.rows)
        )
        release(w, start)
    return 0


cdef int echelon_merge(Work* w, Echelon* e) except -1 nogil:
    """Joins the last panels while they are short and alike in size, as a binary counter carries.

    A basis that grows a row at a time then has few panels, for O(n) operations on each entry.
    """
    cdef idx first, middle
    while e.panels > 1:
        first, middle = _panel_start(e, e.panels - 2), _panel_start(e, e.panels - 1)
        if middle - first >= min(2 * (e.rank - middle), cut_panel_rows(w.F, e.n) // 2):
            break
        _reduce(w, e, rows(e.basis, first, middle - first), middle, e.rank)
        _sort(w, e, first, e.rank)
        e.panels -= 1
        e.panel_end[e.panels - 1] = e.rank
    return 0


cdef int echelon_finish(Work* w, Echelon* e) except -1 nogil:
    """Turns the basis into one panel: the reduced row echelon form."""
    cdef idx panel, first
    for panel in range(1, e.panels):
        first = e.panel_end[panel - 1]
        _reduce(w, e, rows(e.basis, 0, first), first, e.panel_end[panel])
    if e.panels:
        e.panels, e.panel_end[0] = 1, e.rank
    return _sort(w, e, 0, e.rank)
