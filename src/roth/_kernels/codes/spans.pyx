"""The light words in the spans of w rows of a systematic generator matrix, over any field.

Trying coefficients is hopeless over a large field. So this walks along the check positions with a
basis of the words that are still possible. At each position the word is either zero, which takes
one vector from the basis, or nonzero, which may happen t times. When one vector is left it is the
word. That makes C(t + w - 1, w - 1) branches, whatever the order of the field.

If several vectors are left after the last position, every word of their span is light. A search for
the lightest needs none of those, but a list gets the whole basis, and its caller makes the words.
"""

from libc.string cimport memcpy, memset

from ..runtime.cutoffs cimport CUT_SEARCH_TASKS
from ..runtime.matrix cimport Mat, new_mat
from ..runtime.table cimport Field, View, get, idx, put, row, rows, stride_for
from ..runtime.views cimport copy_range, first_nonzero
from ..runtime.work cimport new_indices, new_zeroed, take
from ..sparse.storage cimport data_of
from .crew cimport Crew, Hand, should_stop
from .pivots cimport clear_column, first_row_with


cdef struct Walker:
    idx* chosen
    View bases  # the basis of m vectors starts in row m (m - 1) / 2


cdef class SpanSearch(Crew):
    """G has the check positions, and then any columns in which a word must not be zero.

    A vector of a basis has those columns, and then its w coefficients.
    """

    cdef Mat G
    cdef idx checks, level, fixed, stride

    def __init__(self, Mat G not None, idx checks, idx level, double effort):
        """A task fixes the gaps between the first few rows."""
        cdef Walker* walker
        if not (1 <= level <= G.view.rows and 0 <= checks <= G.view.cols):
            raise ValueError("the level does not fit the matrix")
        self.prepare(G.field, effort)
        self.G, self.checks, self.level = G, checks, level
        self.stride = stride_for(self.work.F, G.view.cols + level)
        self.spell_words_in(level + self.stride // sizeof(idx) + 1)
        for i in range(self.size):
            self.hands[i].state = walker = <Walker*>take(self.work, sizeof(Walker))
            walker.chosen = new_indices(self.work, level)
            new_zeroed(self.work, &walker.bases, level * (level + 1) // 2, G.view.cols + level)
        self.task_count = 1
        while self.fixed < level and self.task_count < CUT_SEARCH_TASKS and self.choices() > 1:
            self.task_count *= self.choices()
            self.fixed += 1

    cdef inline idx choices(self) noexcept nogil:
        return self.G.view.rows - self.level + 1

    cdef inline View basis(self, Walker* walker, idx size) noexcept nogil:
        return rows(walker.bases, size * (size - 1) // 2, size)

    cdef void do_task(self, Hand* hand) noexcept nogil:
        cdef Walker* walker = <Walker*>hand.state
        cdef idx i, first = 0, gaps = hand.task
        for i in range(self.fixed):
            walker.chosen[i] = first + gaps % self.choices()
            first, gaps = walker.chosen[i] + 1, gaps // self.choices()
        if first + self.level - self.fixed <= self.G.view.rows:
            self.choose(hand, self.fixed, first)

    cdef bint choose(self, Hand* hand, idx count, idx first) noexcept nogil:
        """The rest of the rows, from `first` on. Like `walk`, it returns whether to stop."""
        cdef Walker* walker = <Walker*>hand.state
        cdef View source = self.G.view, basis = self.basis(walker, self.level)
        cdef idx i
        if count < self.level:
            for i in range(first, source.rows - self.level + count + 1):
                walker.chosen[count] = i
                if self.choose(hand, count + 1, i + 1):
                    return True
            return False
        for i in range(count):
            memset(row(basis, i), 0, self.stride)
            copy_range(self.work.F, row(basis, i), 0, row(source, walker.chosen[i]), 0, source.cols)
            put(self.work.F.bits, row(basis, i), source.cols + i, 1)
        return self.walk(hand, count, 0, self.level)

    cdef bint walk(self, Hand* hand, idx size, idx position, idx weight) noexcept nogil:
        """`weight` counts the w rows, and the earlier positions at which the word is nonzero."""
        cdef Walker* walker = <Walker*>hand.state
        cdef View basis = self.basis(walker, size)
        cdef idx i, pivot
        if should_stop(self, hand, (60.0 + basis.cols) * size * self.work.dearness):
            return True
        while size > 1 and position < self.checks and weight < hand.bound:
            pivot = first_row_with(self.work.F, basis, position)
            if pivot < size:
                clear_column(self.work.F, self.basis(walker, size - 1), basis, pivot, position, 0)
                if self.walk(hand, size - 1, position + 1, weight):
                    return True
                weight += 1
            position += 1
        for i in range(size):
            if weight < hand.bound and self.examine(hand, row(basis, i), position, weight, size):
                return True
        return False

    cdef bint examine(
        self, Hand* hand, const char* word, idx position, idx weight, idx dimension
    ) noexcept nogil:
        """The word may be lighter than this counts, but then it is found on another branch."""
        cdef const Field* F = self.work.F
        cdef idx width = self.G.view.cols
        while position < self.checks and weight < hand.bound:
            weight += get(F.bits, word, position) != 0
            position += 1
        if weight >= hand.bound:
            return False
        if self.checks < width and not (self.is_listing and dimension > 1):
            if first_nonzero(F, word, self.checks, width) == width:
                return False
        hand.word[self.word_size - 1] = dimension
        memcpy(hand.word, (<Walker*>hand.state).chosen, self.level * sizeof(idx))
        memcpy(hand.word + self.level, word, self.stride)
        return self.record(hand, weight)

    def dimensions(self):
        """Of the basis that each word belongs to. In a list, its vectors are neighbours."""
        return self.records()[:, -1]

    def found(self):
        """The coefficients of the words, as rows."""
        records = self.records()
        cdef const idx* word = data_of(records)
        cdef Mat words = new_mat(self.G.field, len(records), self.G.view.rows)
        cdef idx i, j
        for j in range(words.view.rows):
            for i in range(self.level):
                copy_range(
                    self.work.F, row(words.view, j), word[i], <const char*>(word + self.level),
                    self.G.view.cols + i, 1,
                )
            word += self.word_size
        return words
