"""Sparse elimination with pivots of little fill, after Markowitz.

A pivot whose row has r entries and whose column has c costs (r - 1)(c - 1) steps, and makes at most
so many new entries. Each step takes the cheaper of the best pivot in a shortest row and the best in
a shortest column. Only units are pivots, so the same code serves fields, the integers modulo m, and
the integers, where they are 1 and -1. It stops when there are none, or they are no longer cheap.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free, llabs, realloc
from libc.string cimport memcmp

from ..runtime.field cimport Arithmetic
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport RESIDUE, Field, elem, barrett64, get, idx, put
from ..runtime.work cimport Work, Workspace, poll
from .storage cimport array_of, data_of, indices, new_array

cdef enum:
    LONG_ROW = 256  # from here on, a row with a fair share of the columns keeps its own index
    SPARE = 256  # bytes that the kernels may read past an array


cdef struct Row:
    int32_t* columns  # in no order
    char* values
    int32_t* places  # NULL, or for each column its place in this row, plus 1
    int32_t length, room


cdef struct List:
    int32_t* items
    idx length, room


cdef struct Heap:
    # Keys are a length above an index. One is pushed at each change, and the old ones are skipped.
    int64_t* keys
    idx length, room


cdef struct Pivot:
    idx row, column
    double cost


cdef int _grow(void** data, idx size) except -1 nogil:
    cdef void* larger = realloc(data[0], size)
    if not larger:
        with gil:
            raise MemoryError("could not allocate the fill of a sparse elimination")
    data[0] = larger
    return 0


cdef inline int _append(List* items, idx x) except -1 nogil:
    """Adds x at the end of the list."""
    if items.length == items.room:
        items.room += items.room // 2 + 4
        _grow(<void**>&items.items, 4 * items.room)
    items.items[items.length] = <int32_t>x
    items.length += 1
    return 0


cdef int _push(Heap* heap, idx length, idx index) except -1 nogil:
    cdef int64_t key = <int64_t>length << 32 | index
    cdef idx at = heap.length
    if at == heap.room:
        heap.room = 2 * heap.room + 64
        _grow(<void**>&heap.keys, 8 * heap.room)
    heap.length += 1
    while at and heap.keys[(at - 1) >> 1] > key:
        heap.keys[at] = heap.keys[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap.keys[at] = key
    return 0


cdef void _pop(Heap* heap) noexcept nogil:
    heap.length -= 1
    cdef int64_t last = heap.keys[heap.length]
    cdef idx at = 0, child = 1
    while child < heap.length:
        child += child + 1 < heap.length and heap.keys[child + 1] < heap.keys[child]
        if last <= heap.keys[child]:
            break
        heap.keys[at], at, child = heap.keys[child], child, 2 * child + 1
    heap.keys[at] = last


cdef inline bint _are_alike(Row* x, Row* y) noexcept nogil:
    """Whether two rows have the same columns, in the same order."""
    return x.length == y.length and not memcmp(x.columns, y.columns, 4 * x.length)


cdef class Elimination:
    """Brings A to M, with A = L M. L is unit triangular, and M is zero below each pivot.

    The values are a row of a Mat, or int64 for the integers. Pivots lie in the first `height` rows
    and `width` columns; the others follow along. The entries must come row by row.
    """

    cdef Workspace space
    cdef Work* w
    cdef const Field* F  # NULL for the integers
    cdef int bits  # of a value here
    cdef uint64_t reciprocal  # of a modulus below 2^32, else 0
    cdef int64_t largest  # of an integer in the row or column of a pivot, so that no sum overflows
    cdef idx all_rows, all_columns, height, width
    cdef Row* rows
    cdef List* members  # of each column, the rows that have or had it
    cdef idx* counts  # and how many of those that are left have it
    cdef idx* merged  # about how many pivots' columns it has absorbed, which settles ties
    cdef idx* is_done
    cdef idx* places  # for each column, its place in the pivot's row, plus 1
    cdef idx* seen  # for each of those places, and for each row, when it was last met
    cdef idx* visited
    cdef idx clock, entries, rows_left, columns_left
    cdef Heap short_rows, short_columns
    cdef List pivot_rows, pivot_columns, targets, target_places, lower_rows
    cdef Row lower  # the entries of L below its diagonal, where `columns` has their pivots' rows
    cdef char* scalars  # the inverse of the pivot, and a multiplier
    cdef list arrays
    cdef readonly double steps
    cdef double kept  # entries of L, and of the pivots' rows
    cdef public double most_kept

    def __init__(
        self, shape, down, across, values, Arithmetic field not None, idx height, idx width
    ):
        cdef bint is_integer = not isinstance(values, Mat)
        cdef idx k, count = len(down)
        self.all_rows, self.all_columns = shape
        if not (0 <= height <= self.all_rows < 2**31 and 0 <= width <= self.all_columns < 2**31):
            raise ValueError("the shape is out of range")
        if is_integer and (values.dtype != "int64" or values.shape != (count,)):
            raise ValueError("expected one int64 for each entry")
        if not is_integer:
            new_mat(field, 0, 0).require_partner(values, 1, count)
        cdef const idx* i = indices(down, count, self.all_rows)
        cdef const idx* j = indices(across, count, self.all_columns)
        cdef const char* given = <char*>data_of(values) if is_integer else (<Mat>values).view.data
        self.space, self.height, self.width = Workspace(field), height, width
        self.w, self.F = &self.space.work, NULL if is_integer else &field.table
        self.bits = 64 if is_integer else max(8, self.F.bits)
        self.largest = <int64_t>1 << (60 - int(min(height, width)).bit_length()) // 2
        if not is_integer and self.F.kind == RESIDUE and self.F.bits <= 32:
            self.reciprocal = ~<uint64_t>0 // self.F.p
        self.arrays = [new_array(width, &self.counts), new_array(self.all_rows, &self.is_done)]
        self.arrays.append(new_array(self.all_columns, &self.places))
        self.arrays.append(new_array(self.all_columns, &self.seen))
        self.arrays.append(new_array(self.all_rows, &self.visited))
        self.arrays.append(new_array(width, &self.merged))
        self.most_kept = 2.0**27 + 4.0 * count
        self.rows = <Row*>calloc(self.all_rows + 1, sizeof(Row))
        self.members = <List*>calloc(width + 1, sizeof(List))
        self.scalars = <char*>calloc(2 * self.bits // 8 + SPARE, 1)
        if not (self.rows and self.members and self.scalars):
            raise MemoryError("could not allocate a sparse elimination")
        for k in range(count):
            self.visited[i[k]] -= 1
        for k in range(count):
            if k and (i[k] < i[k - 1] or (i[k] == i[k - 1] and j[k] <= j[k - 1])):
                raise ValueError("the entries must come row by row, each once")
            self.reserve(self.rows + i[k], -self.visited[i[k]])
            self.insert(i[k], j[k], get(64 if is_integer else self.F.bits, given, k))
        for k in range(height):
            self.rows_left += self.rows[k].length > 0
            _push(&self.short_rows, self.rows[k].length, k)
        for k in range(width):
            self.columns_left += self.counts[k] > 0
            _push(&self.short_columns, self.counts[k], k)

    def __dealloc__(self):
        cdef idx k
        for k in range(self.all_rows if self.rows else 0):
            free(self.rows[k].columns)
            free(self.rows[k].values)
            free(self.rows[k].places)
        for k in range(self.width if self.members else 0):
            free(self.members[k].items)
        free(self.rows)
        free(self.members)
        free(self.scalars)
        free(self.short_rows.keys)
        free(self.short_columns.keys)
        free(self.pivot_rows.items)
        free(self.pivot_columns.items)
        free(self.lower_rows.items)
        free(self.targets.items)
        free(self.target_places.items)
        free(self.lower.columns)
        free(self.lower.values)

    # ---- Entries

    cdef inline int reserve(self, Row* x, idx length) except -1 nogil:
        if length > x.room:
            if length >= 2000000000:
                with gil:
                    raise MemoryError("a sparse elimination fills in too far")
            x.room = <int32_t>min(max(length, <idx>x.room * 3 // 2), <idx>2000000000)
            _grow(<void**>&x.columns, 4 * <idx>x.room)
            _grow(<void**>&x.values, self.bits // 8 * <idx>x.room + 8)
        return 0

    cdef inline int insert(self, idx i, idx j, elem value) except -1 nogil:
        cdef Row* x = self.rows + i
        self.reserve(x, x.length + 1)
        x.columns[x.length] = <int32_t>j
        put(self.bits, x.values, x.length, value)
        x.length += 1
        self.entries += 1
        if x.places:
            x.places[j] = x.length
        if j < self.width:
            self.counts[j] += 1
            _append(self.members + j, i)
        return 0

    cdef inline void remove(self, Row* x, idx k) noexcept nogil:
        """Removes entry k of a row. The row's last entry takes its place."""
        cdef idx j = x.columns[k]
        x.length -= 1
        self.entries -= 1
        x.columns[k] = x.columns[x.length]
        put(self.bits, x.values, k, get(self.bits, x.values, x.length))
        if x.places:
            x.places[x.columns[k]] = <int32_t>(k + 1)
            x.places[j] = 0
        if j < self.width:
            self.counts[j] -= 1

    cdef inline idx find(self, Row* x, idx j, idx guess) noexcept nogil:
        """The place of a column in a row, or -1."""
        cdef idx k
        if x.places:
            return x.places[j] - 1
        if guess < x.length and x.columns[guess] == j:
            return guess
        for k in range(x.length):
            if x.columns[k] == j:
                return k
        return -1

    cdef inline elem plus_product(self, elem old, elem a, elem b) except? 0xffffffffffffffff nogil:
        if self.F == NULL:
            return old + a * b
        if not self.reciprocal:
            return self.F.add(self.F, old, self.F.mul(self.F, a, b))
        return barrett64(old + a * b, self.F.p, self.reciprocal)

    cdef bint is_unit(self, elem x) except -1 nogil:
        cdef elem m
        if self.F == NULL:
            return llabs(<int64_t>x) == 1
        if self.F.is_field or not x:
            return x != 0
        if self.bits > 64:
            return x == 1 or self.F.neg(self.F, x) == 1
        m = self.F.p
        while x:
            m, x = x, m % x
        return m == 1

    cdef bint is_modest(self, Row* x) noexcept nogil:
        """Whether a row's integers are short enough for a pivot's row. Residues always are."""
        cdef idx k
        for k in range(x.length if self.F == NULL else 0):
            if llabs((<int64_t*>x.values)[k]) > self.largest:
                return False
        return True

    # ---- The choice of a pivot

    cdef bint collect(self, idx j) except -1 nogil:
        """Lists the rows that have a column, and its places. False if an integer is too large."""
        cdef List* members = self.members + j
        cdef idx t, i, k = 0, place
        cdef bint fits = True
        self.clock += 1
        self.targets.length = self.target_places.length = 0
        for t in range(members.length):
            i = members.items[t]
            if self.is_done[i] or self.visited[i] == self.clock:
                continue
            self.visited[i], place = self.clock, self.find(self.rows + i, j, k)
            if place >= 0:
                k, members.items[self.targets.length] = place, <int32_t>i
                _append(&self.targets, i)
                _append(&self.target_places, k)
                if self.F == NULL and llabs((<int64_t*>self.rows[i].values)[k]) > self.largest:
                    fits = False
        self.steps += 2 * members.length
        members.length = self.targets.length
        return fits

    cdef inline bint is_shorter(self, idx j, idx other) noexcept nogil:
        """Whether column j makes a better pivot than the other: it has fewer entries.

        In a tie, merging the lighter column into the heavier keeps the inverse of U sparse.
        """
        if self.counts[j] != self.counts[other]:
            return self.counts[j] < self.counts[other]
        return self.merged[j] < self.merged[other]

    cdef int best_in_a_row(self, Pivot* best) except -1 nogil:
        """Finds the best pivot in the shortest row that has a unit.

        Returns that row's length, or 0 if there is none.
        """
        cdef Heap* heap = &self.short_rows
        cdef idx i, j, k
        cdef Row* x
        while heap.length:
            i = heap.keys[0] & 0x7fffffff
            x, best.row = self.rows + i, -1
            if not self.is_done[i] and x.length == heap.keys[0] >> 32 and self.is_modest(x):
                for k in range(x.length):
                    j = x.columns[k]
                    if j >= self.width:
                        continue
                    if best.row < 0 or self.is_shorter(j, best.column):
                        if self.is_unit(get(self.bits, x.values, k)):
                            best[0] = Pivot(i, j, (x.length - 1.0) * (self.counts[j] - 1))
                self.steps += x.length
                if best.row >= 0 and (self.F != NULL or self.collect(best.column)):
                    return x.length
            _pop(heap)
        best.row = -1
        return 0

    cdef int improve_in_a_column(self, Pivot* best, idx shortest) except -1 nogil:
        """Looks for a pivot with less fill than `best`, in the shortest column that has a unit.

        It does not look if even a row of the length `shortest` would not give one.
        """
        cdef Heap* heap = &self.short_columns
        cdef idx i, j, t, place, chosen
        cdef double cost
        cdef Row* x
        while heap.length:
            j, chosen = heap.keys[0] & 0x7fffffff, -1
            if self.counts[j] == heap.keys[0] >> 32 and self.counts[j]:
                if best.row >= 0 and best.cost <= (shortest - 1.0) * (self.counts[j] - 1):
                    return 0
                for t in range(self.targets.length if self.collect(j) else 0):
                    i, place = self.targets.items[t], self.target_places.items[t]
                    x = self.rows + i
                    if i < self.height and (chosen < 0 or x.length < self.rows[chosen].length):
                        if self.is_unit(get(self.bits, x.values, place)) and self.is_modest(x):
                            chosen = i
            if chosen >= 0:
                cost = (self.rows[chosen].length - 1.0) * (self.counts[j] - 1)
                if best.row < 0 or cost < best.cost:
                    best[0] = Pivot(chosen, j, cost)
                return 0
            _pop(heap)
        return 0

    # ---- A step

    cdef int add_multiple(self, idx i, Row* source, elem c) except -1 nogil:
        """Adds c times the source to row i. `self.places` must index the source's columns."""
        cdef Row* x = self.rows + i
        cdef idx at, k, t, length = x.length
        cdef elem value
        cdef idx long_row = max(<idx>LONG_ROW, self.all_columns // 64, 8 * <idx>source.length)
        if not x.places and length >= long_row:
            x.places = <int32_t*>calloc(self.all_columns, 4)
            for k in range(length if x.places else 0):
                x.places[x.columns[k]] = <int32_t>(k + 1)
        self.clock += 1
        self.steps += source.length + (0 if x.places else length)
        for at in range((source.length if x.places else length) - 1, -1, -1):
            if x.places:
                k, t = x.places[source.columns[at]] - 1, at
            else:
                k, t = at, self.places[x.columns[at]] - 1
            if k >= 0 and t >= 0:
                self.seen[t] = self.clock
                value = get(self.bits, x.values, k)
                value = self.plus_product(value, c, get(self.bits, source.values, t))
                put(self.bits, x.values, k, value)
                if not value:
                    self.remove(x, k)
        for t in range(source.length):
            if self.seen[t] != self.clock:
                value = self.plus_product(0, c, get(self.bits, source.values, t))
                if value:
                    self.insert(i, source.columns[t], value)
        return 0

    cdef int take_pivot(self, idx i, idx j) except -1 nogil:
        """Clears column j with row i, and notes the multipliers. `collect` must just have listed j.
        """
        cdef const Field* F = self.F
        cdef Row* source = self.rows + i
        cdef Row* x
        cdef idx t, k, other, place = self.find(source, j, 0)
        cdef elem c = get(self.bits, source.values, place)
        put(self.bits, self.scalars, 0, c if F == NULL else F.inv(F, c))
        self.is_done[i] = True
        _append(&self.pivot_rows, i)
        _append(&self.pivot_columns, j)
        for k in range(source.length):
            self.places[source.columns[k]] = k + 1
        self.reserve(&self.lower, self.lower.length + self.targets.length)
        for t in range(self.targets.length):
            other = self.targets.items[t]
            x = self.rows + other
            if other == i:
                continue
            c = get(self.bits, x.values, self.target_places.items[t])
            c = self.plus_product(0, c, get(self.bits, self.scalars, 0))
            self.lower.columns[self.lower.length] = <int32_t>i
            put(self.bits, self.lower.values, self.lower.length, c)
            self.lower.length += 1
            _append(&self.lower_rows, other)
            put(self.bits, self.scalars, 1, -c if F == NULL else F.neg(F, c))
            c = get(self.bits, self.scalars, 1)
            if F != NULL and F.bits > 1 and x.length > 16 and _are_alike(x, source):
                # As in a dense block. Other zeros may stay, which are never pivots.
                self.pad(x)
                self.pad(source)
                if c:
                    F.axpy(F, x.values, 0, source.values, 0, x.length, c)
                self.remove(x, place)
                self.steps += 4 + x.length // 16
            else:
                self.add_multiple(other, source, c)
            if other < self.height:
                self.rows_left -= not x.length
                _push(&self.short_rows, x.length, other)
        for k in range(source.length):
            other = source.columns[k]
            self.places[other] = 0
            if other < self.width:
                self.counts[other] -= 1
                if other != j:
                    self.merged[other] = min(self.merged[other] + self.merged[j] + 1, self.width)
                self.columns_left -= not self.counts[other]
                _push(&self.short_columns, self.counts[other], other)
        self.entries -= source.length
        self.kept += source.length + self.targets.length
        self.rows_left -= 1
        free(source.places)
        source.places = NULL
        return poll(self.w, 8.0 * self.targets.length * source.length)

    cdef inline int pad(self, Row* x) except -1 nogil:
        """Gives a row the spare room that the kernels may read past its end."""
        return self.reserve(x, x.length + 8 * SPARE // self.bits)

    cdef inline bint is_full(self, double most_entries) noexcept nogil:
        return self.entries > most_entries or self.kept > self.most_kept

    def run(self, double most_steps, double most_entries, double dense_cost):
        """Takes pivots while there are cheap ones. Returns whether it ran out of pivots.

        `dense_cost` is what a term of a dense elimination costs, in steps of this one.
        """
        cdef Pivot best
        cdef idx shortest
        with nogil:
            while True:
                shortest = self.best_in_a_row(&best)
                self.improve_in_a_column(&best, shortest)
                if best.row < 0 or self.steps > most_steps or self.is_full(most_entries):
                    break
                if best.cost > 100 + dense_cost * self.rows_left * self.columns_left:
                    break
                self.collect(best.column)
                self.take_pivot(best.row, best.column)
        return best.row < 0

    def run_with(self, down, across, double most_entries):
        """Takes these pivots in turn. False at one that is no unit, or is too dear."""
        cdef const idx* i = indices(down, len(down), self.height)
        cdef const idx* j = indices(across, len(down), self.width)
        cdef idx k, place
        for k in range(len(down)):
            place = -1 if self.is_done[i[k]] else self.find(self.rows + i[k], j[k], 0)
            if place < 0 or not self.is_unit(get(self.bits, self.rows[i[k]].values, place)):
                return False
            if self.is_full(most_entries) or not self.is_modest(self.rows + i[k]):
                return False
            if not self.collect(j[k]):
                return False
            self.take_pivot(i[k], j[k])
        return True

    # ---- The results

    @property
    def pivots(self):
        """The pivots' rows and columns, in the order in which they were taken."""
        return (
            array_of(self.pivot_rows.items, self.pivot_rows.length),
            array_of(self.pivot_columns.items, self.pivot_columns.length),
        )

    cdef tuple _listed(self, Row* rows, idx count):
        """The number of each entry's Row, its column and its value. A value may be zero."""
        cdef idx i, k, at = 0, total = 0
        cdef idx* down
        cdef idx* across
        cdef char* target
        cdef int bits = 64 if self.F == NULL else self.F.bits
        for i in range(count):
            total += rows[i].length
        if self.F == NULL:
            values = np.empty(total, np.int64)
            target = <char*>data_of(values)
        else:
            values = new_mat(self.space._field, 1, total)
            target = (<Mat>values).view.data
        result = new_array(total, &down), new_array(total, &across), values
        for i in range(count):
            for k in range(rows[i].length):
                down[at], across[at] = i, rows[i].columns[k]
                put(bits, target, at, get(self.bits, rows[i].values, k))
                at += 1
        return result

    def reduced(self):
        """The rows, columns and values of M, in no order within a row."""
        return self._listed(self.rows, self.all_rows)

    def multipliers(self):
        """The entries of L below its diagonal, in the order of their pivots."""
        _, across, values = self._listed(&self.lower, 1)
        return array_of(self.lower_rows.items, self.lower_rows.length), across, values
