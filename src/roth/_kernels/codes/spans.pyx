"""The light words in the spans of w rows of a systematic generator matrix, over any field.

Trying coefficients is hopeless over a large field. So this walks along the check positions with a
basis of the words that are still possible. At each position the word is either zero, which takes
one vector from the basis, or nonzero, which may happen t times. When one vector is left it is the
word. That makes C(t + w - 1, w - 1) branches, whatever the order of the field.

If several vectors are left after the last position, every word of their span is light. A search for
the lightest needs none of those, but a list gets the whole basis, and its caller makes the words.

A position may be a pair of coordinates. A level then takes w pairs of rows, and a zero takes up to
two vectors from the basis. The last few rows may be free: they are in every basis.
"""

from libc.string cimport memcpy, memset

from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, View, get, idx, put, row, rows, stride_for
from ..runtime.views cimport copy_range, first_nonzero
from ..runtime.work cimport new_indices, new_zeroed, take
from ..sparse.storage cimport data_of
from .parallel_search cimport ParallelSearch, SearchThread, should_stop
from .pivots cimport clear_column, first_row_with


cdef struct SpanState:
    idx* chosen
    View bases  # the basis of m vectors starts in row m (m - 1) / 2


cdef class SpanSearch(ParallelSearch):
    """G has the check positions, and then any columns in which a word must not be zero.

    A vector of a basis has those columns, and then its coefficients.
    """

    cdef Mat G
    cdef idx checks, level, fixed, stride
    cdef idx group, k, dimension  # k counts the groups of rows, and `dimension` a first basis

    def __init__(
        self, Mat G not None, idx checks, idx level, double effort, idx free=0, idx group=1
    ):
        """Sets up one level. A task fixes the gaps between the first few rows that are chosen."""
        cdef SpanState* state
        if not (
            0 <= level and 0 <= free and group in (1, 2) and 0 < level * group + free <= G.view.rows
            and 0 <= checks * group <= G.view.cols
        ):
            raise ValueError("the level does not fit the matrix")
        self.prepare(G.field, effort)
        self.G, self.checks, self.level, self.group = G, checks, level, group
        self.k, self.dimension = (G.view.rows - free) // group, level * group + free
        self.stride = stride_for(self.work.F, G.view.cols + self.dimension)
        self.set_word_size(level + self.stride // sizeof(idx) + 1)
        for i in range(self.thread_count):
            self.threads[i].state = state = <SpanState*>take(self.work, sizeof(SpanState))
            state.chosen = new_indices(self.work, level)
            new_zeroed(
                self.work, &state.bases, self.dimension * (self.dimension + 1) // 2,
                G.view.cols + self.dimension,
            )
        self.task_count = 1
        cdef idx wanted = self.tasks_for(100 * effort)  # they are uneven, and many are empty
        while self.fixed < level and self.task_count < wanted and self.choices() > 1:
            self.task_count *= self.choices()
            self.fixed += 1

    cdef inline idx choices(self) noexcept nogil:
        return self.k - self.level + 1

    cdef inline idx row_of(self, const idx* chosen, idx i) noexcept nogil:
        """The row of G that is vector i of a first basis."""
        if i < self.level * self.group:
            return chosen[i // self.group] * self.group + i % self.group
        return self.G.view.rows - self.dimension + i

    cdef inline View basis(self, SpanState* state, idx size) noexcept nogil:
        return rows(state.bases, size * (size - 1) // 2, size)

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef SpanState* state = <SpanState*>thread.state
        cdef idx i, first = 0, gaps = thread.task
        for i in range(self.fixed):
            state.chosen[i] = first + gaps % self.choices()
            first, gaps = state.chosen[i] + 1, gaps // self.choices()
        if first + self.level - self.fixed <= self.k:
            self.choose(thread, self.fixed, first)

    cdef bint choose(self, SearchThread* thread, idx count, idx first) noexcept nogil:
        """Chooses the rest of the rows in every way, from `first` on, and walks each span.

        `count` are chosen already. Returns whether to stop.
        """
        cdef SpanState* state = <SpanState*>thread.state
        cdef View source = self.G.view, basis = self.basis(state, self.dimension)
        cdef idx i
        if count < self.level:
            for i in range(first, self.k - self.level + count + 1):
                state.chosen[count] = i
                if self.choose(thread, count + 1, i + 1):
                    return True
            return False
        for i in range(self.dimension):
            memset(row(basis, i), 0, self.stride)
            copy_range(
                self.work.F, row(basis, i), 0, row(source, self.row_of(state.chosen, i)), 0,
                source.cols,
            )
            put(self.work.F.bits, row(basis, i), source.cols + i, 1)
        return self.walk(thread, self.dimension, 0, self.level)

    cdef inline idx make_zero(self, SpanState* state, idx size, idx position) noexcept nogil:
        """Cuts the basis of this size down to the words that are zero at the position.

        Returns the size of the new basis.
        """
        cdef idx column, pivot
        for column in range(position * self.group, (position + 1) * self.group):
            pivot = first_row_with(self.work.F, self.basis(state, size), column)
            if pivot < size:
                clear_column(
                    self.work.F, self.basis(state, size - 1), self.basis(state, size), pivot,
                    column, 0,
                )
                size -= 1
        return size

    cdef bint walk(self, SearchThread* thread, idx size, idx position, idx weight) noexcept nogil:
        """Searches the span of the basis of this size, branching on each position being zero.

        `weight` counts the chosen rows, and the earlier positions at which the word is nonzero.
        Returns whether to stop.
        """
        cdef SpanState* state = <SpanState*>thread.state
        cdef View basis = self.basis(state, size)
        cdef idx i, smaller
        if should_stop(self, thread, (60.0 + basis.cols) * size * self.work.dearness):
            return True
        while size > 1 and position < self.checks and weight < thread.bound:
            smaller = self.make_zero(state, size, position)
            if smaller < size:
                if smaller and self.walk(thread, smaller, position + 1, weight):
                    return True
                weight += 1
            position += 1
        for i in range(size):
            if weight < thread.bound and self.examine(
                thread, row(basis, i), position, weight, size
            ):
                return True
        return False

    cdef bint examine(
        self, SearchThread* thread, const char* word, idx position, idx weight, idx dimension
    ) noexcept nogil:
        """Adds the word's weight from this position on, and records it if it counts.

        The word may be lighter than that sum, but then it is found on another branch too. Returns
        whether to stop.
        """
        cdef const Field* F = self.work.F
        cdef idx width = self.G.view.cols, end = self.checks * self.group
        cdef idx column = position * self.group, last = self.group - 1
        while column < end and weight < thread.bound:
            weight += (get(F.bits, word, column) != 0) | (get(F.bits, word, column + last) != 0)
            column += self.group
        if weight >= thread.bound:
            return False
        if end < width and not (self.is_listing and dimension > 1):
            if first_nonzero(F, word, end, width) == width:
                return False
        thread.word[self.word_size - 1] = dimension
        memcpy(thread.word, (<SpanState*>thread.state).chosen, self.level * sizeof(idx))
        memcpy(thread.word + self.level, word, self.stride)
        return self.record(thread, weight)

    def found(self):
        """The coefficients of the words, as rows; and for each, the dimension of the basis that
        it belongs to. In a list, the vectors of a basis are neighbours."""
        records = self.records()
        cdef const idx* word = data_of(records)
        cdef Mat words = new_mat(self.G.field, len(records), self.G.view.rows)
        cdef idx i, j
        for j in range(words.view.rows):
            for i in range(self.dimension):
                copy_range(
                    self.work.F, row(words.view, j), self.row_of(word, i),
                    <const char*>(word + self.level), self.G.view.cols + i, 1,
                )
            word += self.word_size
        return words, records[:, -1].copy()
