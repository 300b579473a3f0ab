"""Goes through the lifted products of an m x n table of group elements with itself.

The first row and the first column of a table hold the identity. Each further column is a number,
whose digits are its other entries. The order of the columns makes no difference, so a table is a
multiset of those numbers. It is left out if an earlier one comes of it by an automorphism and a new
order of the rows. In an abelian group any row and any column may then be the first: a row or a
column can be multiplied by an element, which only renames positions and checks.
"""

from ..codes.parallel_search cimport SearchThread
from ..runtime.mat cimport Mat
from ..runtime.table cimport idx
from ..runtime.work cimport new_indices
from ..sparse.storage cimport indices
from .group_tables cimport GroupTable, times
from .multisets cimport multiset_at, multiset_count, next_multiset
from .screens cimport Desk, Screen, set_check
from .sliced_tableau cimport random_below

cdef enum:
    MOST_TABLES = 128  # of one task


cdef struct ProductDesk:
    Desk desk
    idx* numbers  # of the columns after the first, in rising order
    idx* rivals


cdef class LiftedProductScreen(Screen):
    """`tables` is empty, for random members; or has some automorphisms, and orders of the rows.

    A member is its table, row by row.
    """

    cdef GroupTable group
    cdef tuple tables
    cdef idx height, width, column_count, table_count, move_count, order_count
    cdef const idx* moves
    cdef const idx* orders

    def __init__(self, Mat like not None, settings, steps, idx height, idx width, *tables):
        cdef ProductDesk* own
        self.group, self.height, self.width = GroupTable(steps), height, width
        cdef idx N = self.group.order
        if min(height, width) < 2:
            raise ValueError("the table is too small")
        if tables:
            moves, orders = self.tables = tuple([table.ravel() for table in tables])
            self.move_count, self.order_count = map(len, tables)
            self.moves = indices(moves, self.move_count * N, N)
            self.orders = indices(orders, self.order_count * height, height)
            self.column_count = pow(<object>N, <object>(height - 1))
            self.table_count = <idx>min(multiset_count(self.column_count, width - 1), 1e15)
        length = (height * height + width * width) * N
        self.set_up(like, tuple(settings), length, height * width, sizeof(ProductDesk))
        self.cut_into_tasks(bool(tables), self.table_count, MOST_TABLES)
        self.set_up_css(height * width * N)
        for i in range(self.thread_count):
            own = <ProductDesk*>self.threads[i].state
            own.numbers = new_indices(self.work, 2 * width + 16)
            own.rivals = own.numbers + width

    cdef void write_checks(self, Desk* desk) noexcept nogil:
        """The checks of `lifted_product`. The first n^2 blocks of positions are pairs of columns,
        and the others are pairs of rows. Entry (i, j) meets column c, and then row r."""
        cdef idx m = self.height, n = self.width, N = self.group.order
        cdef idx i, j, c, r, h, left, right
        self.clear_checks(desk)
        for i in range(m):
            for j in range(n):
                for h in range(N):
                    left = times(self.group, desk.member[i * n + j], h)
                    right = times(self.group, h, desk.member[i * n + j])
                    for c in range(n):
                        set_check(desk, 0, (j * n + c) * N + left, (i * n + c) * N + h)
                        set_check(desk, 1, (c * n + j) * N + right, (c * m + i) * N + h)
                    for r in range(m):
                        set_check(desk, 0, (n * n + r * m + i) * N + h, (r * n + j) * N + right)
                        set_check(desk, 1, (n * n + i * m + r) * N + h, (j * m + r) * N + left)

    cdef bint gives_earlier(
        self, ProductDesk* own, const idx* move, const idx* order, idx first
    ) noexcept nogil:
        """Whether the table comes earlier with its rows in this order, and this column first."""
        cdef const idx* top = own.desk.member + order[0] * self.width
        cdef const idx* line
        cdef idx i, j, at, g, number, count = 0
        for j in range(self.width):
            if j == first:
                continue
            number, at = 0, count
            for i in range(self.height - 1, 0, -1):
                line = own.desk.member + order[i] * self.width
                g = self.group.inverses[times(self.group, line[first], top[j])]
                g = times(self.group, times(self.group, line[j], top[first]), g)
                number = number * self.group.order + move[g]
            while at and own.rivals[at - 1] > number:
                own.rivals[at], at = own.rivals[at - 1], at - 1
            own.rivals[at], count = number, count + 1
        while count > 1 and own.rivals[count - 1] == own.numbers[count - 1]:
            count -= 1
        return own.rivals[count - 1] < own.numbers[count - 1]

    cdef bint is_first(self, SearchThread* thread) noexcept nogil:
        cdef const idx* order
        cdef idx a, b, first
        for a in range(self.move_count):
            for b in range(self.order_count):
                order = self.orders + b * self.height
                for first in range(self.width if self.group.is_abelian else order[0] == 0):
                    if self.spend(thread, 12 * self.member_size) or self.gives_earlier(
                        <ProductDesk*>thread.state, self.moves + a * self.group.order, order, first
                    ):
                        return False
        return True

    cdef void go_through(self, SearchThread* thread, idx number) noexcept nogil:
        cdef ProductDesk* own = <ProductDesk*>thread.state
        cdef Desk* desk = &own.desk
        cdef idx i, j, rest, count = self.task_size, N = self.group.order
        if not self.is_sampled:
            multiset_at(own.numbers, self.column_count, self.width - 1, number * count)
            count = min(count, self.table_count - number * count)
        for i in range(self.member_size):
            desk.member[i] = 0
        while count and not desk.is_stopped:
            for j in range(1, self.width):
                rest = 0 if self.is_sampled else own.numbers[j - 1]
                for i in range(1, self.height):
                    rest = random_below(&desk.T.random, N) if self.is_sampled else rest
                    desk.member[i * self.width + j], rest = rest % N, rest // N
            if self.is_sampled or self.is_first(thread):
                desk.tried += 1
                self.write_checks(desk)
                self.judge_css(thread)
            if not self.is_sampled:
                next_multiset(own.numbers, self.width - 1)
            count -= 1
