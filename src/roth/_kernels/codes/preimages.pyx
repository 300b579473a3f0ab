"""The light binary words that lie above given words of an image of the code.

Each position has a place in the image, or vanishes there. The image of a word is the set of places
that it has an odd number of positions above. So a word of weight w above y has |y| positions, one
for each place, and a slack of w - |y|. A position that vanishes uses up 1 of that, and one whose
place is not wanted uses up 2, since a second must cancel it.

The search starts above one place of y, and grows a cluster as clusters.pyx does: it takes a check
that is not satisfied, and branches on those of its positions that the slack can pay for. A lightest
logical word has no smaller word in it, so a branch ends when all its checks are satisfied.
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memset

from ..runtime.mat cimport Mat
from ..runtime.table cimport View, idx, row
from ..runtime.views cimport first_nonzero
from ..runtime.work cimport new_indices, new_zeroed, take
from ..sparse.storage cimport Rows, indices
from .parallel_search cimport ParallelSearch, SearchThread, should_stop

cdef enum:
    WANTED = 0  # the slack that a position uses up, by the state of its place
    VANISHING = 1
    UNWANTED = 2
    BANNED_PRICE = 255
    NODE_CYCLES = 80
    POSITION_CYCLES = 4


cdef struct PlacedEntry:
    int32_t position, place


cdef struct Lift:
    idx size, open_count, choice_count
    idx* support
    idx* opened  # the checks that are not satisfied
    idx* slots  # where each check stands among those, or -1
    idx* choices  # a stack of the positions that are branched on
    unsigned char* prices  # of each place
    unsigned char* bans  # BANNED_PRICE or 0, for each position
    View label


cdef idx _longest_row(Rows A):
    cdef idx i, longest = 0
    for i in range(A.height):
        longest = max(longest, A.starts[i + 1] - A.starts[i])
    return longest


cdef class PreimageSearch(ParallelSearch):
    """`columns` is the transpose of `checks`, and row j of `labels` is position j in the logicals.

    Row p of `fibres` has the positions above place p, and `places` gives each position its place,
    or the number of places if it vanishes. A word is recorded as its positions, and then -1.
    """

    cdef Rows checks, columns, fibres, words
    cdef Mat labels
    cdef object places_array
    cdef const idx* places
    cdef PlacedEntry* entries  # of the checks
    cdef idx weight, heaviest_column

    def __init__(
        self, Rows checks not None, Rows columns not None, Mat labels not None,
        Rows fibres not None, places, Rows words not None, idx weight, double effort,
    ):
        cdef idx k
        self.prepare(labels.field, effort)
        if not (
            checks.width == columns.height == labels.view.rows == fibres.width
            and columns.width == checks.height and words.width == fibres.height
            and self.work.F.bits == 1 and 1 <= weight and checks.width < 1 << 31
        ):
            raise ValueError("the image does not fit the code")
        self.checks, self.columns, self.fibres, self.words = checks, columns, fibres, words
        self.labels, self.weight, self.heaviest_column = labels, weight, _longest_row(columns)
        self.places, self.places_array = indices(places, columns.height, fibres.height + 1), places
        self.entries = <PlacedEntry*>take(self.work, 8 * checks.starts[checks.height])
        for k in range(checks.starts[checks.height]):
            self.entries[k] = PlacedEntry(checks.columns[k], self.places[checks.columns[k]])
        self.set_word_size(weight)
        self.task_count = min(words.height, self.tasks_for(effort))
        for i in range(self.thread_count):
            self.threads[i].state = self.new_lift()

    cdef Lift* new_lift(self) except NULL:
        cdef Lift* s = <Lift*>memset(take(self.work, sizeof(Lift)), 0, sizeof(Lift))
        cdef idx m = self.checks.height, n = self.columns.height, count = self.fibres.height
        s.support, s.opened = new_indices(self.work, self.weight), new_indices(self.work, m)
        s.slots = <idx*>memset(new_indices(self.work, m), -1, m * sizeof(idx))
        s.choices = new_indices(
            self.work, self.weight * _longest_row(self.checks) + _longest_row(self.fibres)
        )
        s.prices = <unsigned char*>memset(take(self.work, count + 1), UNWANTED, count)
        s.prices[count] = VANISHING
        s.bans = <unsigned char*>memset(take(self.work, n), 0, n)
        new_zeroed(self.work, &s.label, 1, self.labels.view.cols)
        return s

    cdef void do_task(self, SearchThread* thread) noexcept nogil:
        cdef idx word = thread.task
        while word < self.words.height and not self.lift(thread, word):
            word += self.task_count

    cdef bint lift(self, SearchThread* thread, idx word) noexcept nogil:
        """Searches above one word of the image. Returns whether to stop."""
        cdef Lift* s = <Lift*>thread.state
        cdef const idx* wanted = self.words.columns + self.words.starts[word]
        cdef const idx* starts = self.fibres.starts
        cdef idx i, first, count = self.words.starts[word + 1] - self.words.starts[word]
        cdef bint stop
        if not 0 < count <= self.weight:
            return False
        first = wanted[0]
        for i in range(count):
            s.prices[wanted[i]] = WANTED
            if starts[wanted[i] + 1] - starts[wanted[i]] < starts[first + 1] - starts[first]:
                first = wanted[i]
        stop = self.branch(
            thread, self.fibres.columns + starts[first], starts[first + 1] - starts[first],
            self.weight - count,
        )
        for i in range(count):
            s.prices[wanted[i]] = UNWANTED
        return stop

    cdef inline bint is_allowed(self, Lift* s, idx position, idx slack) noexcept nogil:
        """Whether a position is not banned, and the slack can pay for it."""
        return (s.prices[self.places[position]] <= slack) & (not s.bans[position])

    cdef inline void toggle(self, Lift* s, idx position) noexcept nogil:
        """Adds a position to the word or takes it out: flips its checks, and its place's price."""
        cdef idx k, check, last
        s.prices[self.places[position]] = UNWANTED - s.prices[self.places[position]]
        for k in range(self.columns.starts[position], self.columns.starts[position + 1]):
            check = self.columns.columns[k]
            if s.slots[check] < 0:
                s.opened[s.open_count], s.slots[check] = check, s.open_count
                s.open_count += 1
            else:
                s.open_count -= 1
                last = s.opened[s.open_count]
                s.opened[s.slots[check]] = last
                s.slots[last] = s.slots[check]
                s.slots[check] = -1

    cdef bint branch(
        self, SearchThread* thread, const idx* positions, idx count, idx slack
    ) noexcept nogil:
        """Adds each allowed one of these positions in turn, and searches on from it.

        Each is banned from the later branches, so no word is met twice. Returns whether to stop.
        """
        cdef Lift* s = <Lift*>thread.state
        cdef idx* choices = s.choices + s.choice_count
        cdef idx i, price, allowed = 0, tried = 0
        cdef bint stop = False
        for i in range(count):
            choices[allowed] = positions[i]
            allowed += self.is_allowed(s, positions[i], slack)
        s.choice_count += allowed
        while tried < allowed and not stop:
            i, tried = choices[tried], tried + 1
            price, s.bans[i], s.support[s.size] = s.prices[self.places[i]], BANNED_PRICE, i
            s.size += 1
            self.toggle(s, i)
            stop = self.go_on(thread, slack - price)
            self.toggle(s, i)
            s.size -= 1
        for i in range(tried):
            s.bans[choices[i]] = 0
        s.choice_count -= allowed
        return stop

    cdef bint go_on(self, SearchThread* thread, idx slack) noexcept nogil:
        """Branches on the open check that leaves the fewest choices. Returns whether to stop."""
        cdef Lift* s = <Lift*>thread.state
        cdef const idx* starts = self.checks.starts
        cdef const unsigned char* prices = s.prices
        cdef const unsigned char* bans = s.bans
        cdef const PlacedEntry* entries = self.entries
        cdef idx i, k, count, best = 0, fewest = self.columns.height + 1, seen = 0
        cdef int most = min(slack, <idx>UNWANTED)
        if not s.open_count:
            return self.offer(thread)
        if s.open_count > (self.weight - s.size) * self.heaviest_column:
            return should_stop(self, thread, NODE_CYCLES)
        for i in range(s.open_count):
            count = 0
            for k in range(starts[s.opened[i]], starts[s.opened[i] + 1]):
                count += prices[entries[k].place] + bans[entries[k].position] <= most
            seen += starts[s.opened[i] + 1] - starts[s.opened[i]]
            if count < fewest:
                best, fewest = s.opened[i], count
            if fewest <= 1:
                break
        return should_stop(self, thread, NODE_CYCLES + POSITION_CYCLES * seen) or (
            fewest > 0 and self.branch(
                thread, self.checks.columns + starts[best], starts[best + 1] - starts[best], slack
            )
        )

    cdef bint offer(self, SearchThread* thread) noexcept nogil:
        """Records the support, which satisfies every check, if it is logical and light enough.

        Returns whether to stop.
        """
        cdef Lift* s = <Lift*>thread.state
        cdef idx i, width = s.label.cols
        memset(s.label.data, 0, s.label.stride)
        for i in range(s.size):
            self.work.F.axpy(
                self.work.F, s.label.data, 0, row(self.labels.view, s.support[i]), 0, width, 1
            )
        if s.size >= thread.bound or first_nonzero(self.work.F, s.label.data, 0, width) == width:
            return False
        memset(thread.word, -1, self.weight * sizeof(idx))
        memcpy(thread.word, s.support, s.size * sizeof(idx))
        return self.record(thread, s.size)
