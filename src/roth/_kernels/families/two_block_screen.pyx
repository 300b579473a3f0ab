"""Goes through the connected two-block codes of one group.

X check h has the left positions a h and the right positions h b. Z check h has the left positions
h b^-1 and the right positions a^-1 h. A task is one block a with many blocks b.

Most pairs fail for their dimension, so that is found without building them. There are as many
checks as positions, so k is the number of independent relations among the X checks, plus that among
the Z checks. A relation must vanish on the block of a. Those that do are a small space Y, which is
found once for the task. The block of b only cuts Y down, by a rank of vectors that fit one word.
"""

from libc.stdint cimport uint16_t, uint64_t
from libc.string cimport memcpy, memset

from ..codes.parallel_search cimport SearchThread
from ..runtime.mat cimport Mat
from ..runtime.table cimport idx
from ..runtime.work cimport new_indices, take
from ..sparse.storage cimport indices
from .group_tables cimport MOST_TERMS, GroupTable, Images, Products
from .screens cimport Desk, Screen, set_check
from .block_shapes cimport Shapes
from .sliced_tableau cimport from_checks, pass_cost, random_below, sample_words

cdef enum:
    MOST_PARTNERS = 512  # the blocks b of one task
    MOST_KEEPING = 32  # automorphisms that keep a, by which a block b may be left out


cdef struct TwoBlockDesk:
    Desk desk
    idx[2] nullity  # the dimension of Y, for the X checks and for the Z checks
    uint64_t* relations  # a basis of each Y: for every Z check and then every X check, its bits
    Images[MOST_KEEPING] keeping
    idx keeping_count
    bint is_linked  # by the block a alone
    uint16_t* queue
    char* is_seen


cdef class TwoBlockScreen(Screen):
    """`tables` is empty, for random pairs; or has the automorphisms and then `shape_tables`.

    A member is the elements of a and then those of b, and each block has the identity first.
    """

    cdef GroupTable group
    cdef Shapes shapes
    cdef tuple tables
    cdef idx terms, shape_count, move_count
    cdef const idx* moves
    cdef const idx* sets
    cdef const idx* mirrors
    cdef const idx* firsts

    def __init__(self, Mat like not None, settings, steps, idx terms, *tables):
        cdef TwoBlockDesk* own
        self.group, self.terms = GroupTable(steps), terms
        cdef idx N = self.group.order, heads = 0
        if not 1 < terms <= min(N, <idx>MOST_TERMS):
            raise ValueError("the blocks do not fit the group")
        if tables:
            self.tables = tuple([table.ravel() for table in tables])
            moves, numbers, sets, mirrors, firsts = self.tables
            self.move_count, self.shape_count = len(tables[0]), len(mirrors)
            self.shapes = Shapes(self.group, terms, numbers)
            self.moves = indices(moves, self.move_count * N, N)
            self.sets = indices(sets, self.shape_count * terms, N)
            self.mirrors = indices(mirrors, self.shape_count, self.shape_count)
            self.firsts = indices(firsts, len(firsts), self.shape_count)
            heads = len(firsts)
        self.set_up(like, tuple(settings), 2 * N, 2 * terms, sizeof(TwoBlockDesk))
        self.cut_into_tasks(heads, self.shape_count, MOST_PARTNERS)
        self.set_up_css(N)
        if self.group.is_abelian:
            # Inverting each element and swapping the blocks takes X check h to Z check h^-1.
            self.exchange = new_indices(self.work, 2 * N)
            for i in range(N):
                self.exchange[i] = N + self.group.inverses[i]
                self.exchange[N + i] = self.group.inverses[i]
        for i in range(self.thread_count):
            own = <TwoBlockDesk*>self.threads[i].state
            own.relations = <uint64_t*>take(self.work, 16 * N)
            own.queue = <uint16_t*>take(self.work, 2 * N + 2)
            own.is_seen = take(self.work, N + 128)

    cdef void write_checks(self, Desk* desk, bint has_b) noexcept nogil:
        """Where the sides can be exchanged, a pair is judged by its X checks alone."""
        cdef idx N = self.group.order, words = desk.T.words, t, h, shift
        cdef uint64_t* X = desk.columns[0]
        cdef Products products
        self.clear_checks(desk)
        for t in range((1 + has_b) * self.terms):
            shift = N if t >= self.terms else 0
            products = (self.group.by_right if shift else self.group.by_left) + desk.member[t] * N
            for h in range(N):
                X[(shift + products[h]) * words + (h >> 6)] |= <uint64_t>1 << (h & 63)
            for h in range(0 if has_b and self.exchange else N):
                set_check(desk, 1, N - shift + h, products[h])

    cdef bint take_a(self, SearchThread* thread) noexcept nogil:
        """Finds the two spaces Y. Returns whether they leave room for the least dimension.

        A relation among the Z checks is a word that the X checks allow in the left block, since
        the one block is the transpose of the other. Likewise with X and Z exchanged.
        """
        cdef TwoBlockDesk* own = <TwoBlockDesk*>thread.state
        cdef Desk* desk = &own.desk
        cdef idx side, N = self.group.order
        self.write_checks(desk, False)
        for side in range(2):
            from_checks(&desk.T, desk.columns[side], NULL, side * N, N)
            own.nullity[side] = desk.T.rows.count
            if self.spend(thread, N * (pass_cost(&desk.T) + 0.2 * N * desk.T.words)):
                return False
            if 2 * own.nullity[side] < self.least_k:  # Both have the nullity of the block.
                return False
            if own.nullity[side] <= 64:
                sample_words(&desk.T, own.relations, True)
        own.is_linked = self.is_connected(own, self.terms)
        return True

    cdef idx relations_left(self, SearchThread* thread, int side, idx wanted) noexcept nogil:
        """How many relations of Y vanish on the block of b too; or some number below `wanted`."""
        cdef TwoBlockDesk* own = <TwoBlockDesk*>thread.state
        cdef Products[MOST_TERMS] checks
        cdef uint64_t[64] basis
        cdef uint64_t v
        cdef idx t, g, p = 0, rank = 0, N = self.group.order, nullity = own.nullity[side]
        cdef const uint64_t* Y = own.relations + side * N
        for t in range(self.terms):
            g = own.desk.member[self.terms + t]
            checks[t] = self.group.by_right + (self.group.inverses[g] if side else g) * N
        while p < N and nullity - rank >= max(wanted, <idx>1):
            v = 0
            for t in range(self.terms):
                v ^= Y[checks[t][p]]
            for t in range(rank):
                v = min(v, v ^ basis[t])
            basis[rank], rank, p = v, rank + (v != 0), p + 1
        self.spend(thread, 60 + p * (10 + 2 * rank))
        return nullity - rank

    cdef bint may_have_dimension(self, SearchThread* thread) noexcept nogil:
        cdef idx found, nullity = (<TwoBlockDesk*>thread.state).nullity[0]
        if nullity > 64:
            return True
        if self.group.is_abelian:  # The two sides are mirror images.
            return 2 * self.relations_left(thread, 0, (self.least_k + 1) // 2) >= self.least_k
        found = self.relations_left(thread, 0, self.least_k - nullity)
        return found + nullity >= self.least_k and (
            found + self.relations_left(thread, 1, self.least_k - found) >= self.least_k
        )

    cdef bint is_connected(self, TwoBlockDesk* own, idx terms) noexcept nogil:
        """Whether the first so many terms of the member link all the checks.

        Both blocks hold the identity, so check h shares a position with a h and with h b.
        """
        cdef idx t, g, h, at = 0, count = 1, N = self.group.order
        cdef Products[2 * MOST_TERMS] links
        cdef uint16_t* queue = own.queue
        cdef char* is_seen = <char*>memset(own.is_seen, 0, N)
        for t in range(terms):
            links[t] = self.group.by_left if t < self.terms else self.group.by_right
            links[t] += own.desk.member[t] * N
        queue[0], is_seen[0] = 0, True
        while at < count < N:
            g, at = queue[at], at + 1
            for t in range(1, terms):
                h = links[t][g]
                queue[count], count, is_seen[h] = h, count + (not is_seen[h]), True
        return count == N

    cdef void try_pair(self, SearchThread* thread) noexcept nogil:
        cdef TwoBlockDesk* own = <TwoBlockDesk*>thread.state
        if not self.may_have_dimension(thread):
            own.desk.tried += 1
        elif own.is_linked or self.is_connected(own, 2 * self.terms):
            own.desk.tried += 1
            self.write_checks(&own.desk, True)
            self.judge_css(thread)

    cdef void draw_block(self, Desk* desk, idx* block) noexcept nogil:
        cdef idx t, count = 1
        block[0] = 0
        while count < self.terms:
            block[count], t = random_below(&desk.T.random, self.group.order), 0
            while block[t] != block[count]:
                t += 1
            count += t == count

    cdef void find_keeping(self, SearchThread* thread, idx a) noexcept nogil:
        cdef TwoBlockDesk* own = <TwoBlockDesk*>thread.state
        cdef const idx* move
        cdef idx i = 0
        own.keeping_count = 0
        while i < self.move_count and own.keeping_count < MOST_KEEPING:
            move, i = self.moves + i * self.group.order, i + 1
            if self.shapes.image(own.desk.member, move) == a:
                own.keeping[own.keeping_count] = move
                own.keeping_count += 1
        self.spend(thread, 60 * i)

    cdef bint is_first_partner(self, TwoBlockDesk* own, idx b) noexcept nogil:
        cdef idx i
        for i in range(own.keeping_count):
            if self.shapes.image(self.sets + b * self.terms, own.keeping[i]) < b:
                return False
        return True

    cdef void go_through(self, SearchThread* thread, idx number) noexcept nogil:
        cdef TwoBlockDesk* own = <TwoBlockDesk*>thread.state
        cdef Desk* desk = &own.desk
        cdef idx a, b, size = self.terms * sizeof(idx)
        if self.is_sampled:
            self.draw_block(desk, desk.member)
            for _ in range(self.task_size if self.take_a(thread) else 0):
                self.draw_block(desk, desk.member + self.terms)
                if not desk.is_stopped:
                    self.try_pair(thread)
            return
        a, b = self.firsts[number // self.tasks_each], number % self.tasks_each
        memcpy(desk.member, self.sets + a * self.terms, size)
        if not self.take_a(thread):
            return
        self.find_keeping(thread, a)
        while b < self.shape_count and not self.spend(thread, 30):
            if self.mirrors[b] >= a and self.is_first_partner(own, b):
                memcpy(desk.member + self.terms, self.sets + b * self.terms, size)
                self.try_pair(thread)
            b += self.tasks_each
