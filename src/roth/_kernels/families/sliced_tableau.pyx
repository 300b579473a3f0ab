"""Light words of a short binary code, in the microseconds that a rejected candidate may take.

A tableau is a systematic generator matrix without its identity part. Row i is the codeword with a 1
at its own information position and 0 at the others, so its weight is one more than that of its
bits. Each row also has a label of 16 bits, which is linear in the codeword. A word counts only if
its label is not zero: for a quantum code the label holds its products with operators that commute
with all the stabilizers, so such a word is logical. A label of zero may hide a word that counts,
which loses a chance and nothing else.

Only weights come out. The walks are those of codes/walks.pyx, which keeps its rows apart and so
suits long codes. Here they lie side by side (simd/codes/screening.h).
"""

from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from ..codes.bit_planes cimport new_table
from ..runtime.table cimport (
    View, first_bit_count, idx, lowest_bit, next_random, parts, read_bits, round_up, row,
)
from ..runtime.work cimport Work, new_indices, take

cdef enum:
    NO_WEIGHT = (1 << 14) - 1  # what nearest_row gives where no row has another label


cdef int new_tableau(Work* w, SlicedTableau* T, idx rows, idx columns) except -1:
    if w.F.bits != 1 or max(rows, columns) >= NO_WEIGHT:
        raise ValueError("the code does not fit a sliced tableau")
    T.F, T.columns, T.words = w.F, columns, parts(columns + LABEL_BITS, 64)
    new_table(w, &T.rows, rows, T.words)
    T.owners, T.pivots = new_indices(w, rows), new_indices(w, columns)
    T.source = <uint64_t*>take(w, 24 * T.words)
    T.kept, T.unused = T.source + T.words, T.source + 2 * T.words
    T.values = <uint64_t*>memset(take(w, 8 * T.rows.stride), 0, 8 * T.rows.stride)
    T.sums = <uint64_t*>take(w, 8 * round_up(columns, 8))
    return 0


cdef inline uint64_t* _word(const SlicedTableau* T, idx i, idx j) noexcept nogil:
    return T.rows.data + j * T.rows.stride + i


cdef inline void _read_row(const SlicedTableau* T, uint64_t* to, idx i) noexcept nogil:
    cdef idx j
    for j in range(T.words):
        to[j] = _word(T, i, j)[0]


cdef inline void _write_row(SlicedTableau* T, idx i, const uint64_t* given) noexcept nogil:
    cdef idx j
    for j in range(T.words):
        _word(T, i, j)[0] = given[j]


cdef inline void _flip(uint64_t* bits, idx column) noexcept nogil:
    bits[column >> 6] ^= <uint64_t>1 << (column & 63)


cdef inline void _allow_every_column(SlicedTableau* T) noexcept nogil:
    cdef idx j
    for j in range(T.words):
        T.unused[j] = ~<uint64_t>0 if j < T.columns >> 6 else 0
    T.unused[T.columns >> 6] = (<uint64_t>1 << (T.columns & 63)) - 1


cdef inline idx _allowed_column(const SlicedTableau* T, idx start) noexcept nogil:
    """The first column from `start` on, and around the end, that `source` and `unused` have."""
    cdef idx j = start >> 6
    cdef uint64_t both = T.source[j] & T.unused[j] & ~<uint64_t>0 << (start & 63)
    for _ in range(T.words + 1):
        if both:
            return 64 * j + lowest_bit(both)
        j = j + 1 if j + 1 < T.words else 0
        both = T.source[j] & T.unused[j]
    return -1


cdef inline void _clear_slack(SlicedTableau* T) noexcept nogil:
    """A row of zeros is never the best partner of a word, so the vectors may run past the end."""
    cdef idx j
    for j in range(T.words):
        memset(_word(T, T.rows.count, j), 0, 64)


cdef void from_checks(
    SlicedTableau* T, const uint64_t* columns, const uint64_t* labels, idx first, idx count
) noexcept nogil:
    """Makes a random tableau of the words whose support is in `count` positions from `first` on.

    `columns` has the checks of each position, in `words` words. `labels` is NULL, or has a number
    for each position. A row starts as one position with the checks that it fails. If one of those
    has no pivot yet, the position becomes that: adding it to the others clears the check from
    them, and the column then says which rows hold the position. Any other row is a codeword.
    """
    cdef idx i, j, column, done = 0
    cdef idx* owners = T.owners
    for i in range(count):
        j = random_below(&T.random, i + 1)
        owners[i] = owners[j]
        owners[j] = first + i
    for j in range(T.words):
        for i in range(count):
            _word(T, i, j)[0] = columns[owners[i] * T.words + j]
    for i in range(count if labels else 0):
        _word(T, i, T.words - 1)[0] |= labels[owners[i]] << LABEL_SHIFT
    memset(T.pivots, -1, T.columns * sizeof(idx))
    _allow_every_column(T)
    while done < count:
        _read_row(T, T.source, count - 1)
        column = _allowed_column(T, 0)
        if column < 0:
            _read_row(T, T.kept, done)
            _write_row(T, count - 1, T.kept)
            _write_row(T, done, T.source)
            owners[done], owners[count - 1] = owners[count - 1], owners[done]
            done += 1
            continue
        count -= 1
        T.pivots[column], T.rows.count = owners[count], count
        _flip(T.unused, column)
        _flip(T.source, column)
        T.F.add_where(&T.rows, T.words, T.source, column)
    T.rows.count = count
    _clear_slack(T)


cdef bint from_generators(SlicedTableau* T, View G) noexcept nogil:
    """Makes a random tableau of the rows of G. Returns whether those are independent.

    It has a column for every position, and those of the information set stay zero.
    """
    cdef idx i, j, column
    T.rows.count = G.rows
    for i in range(G.rows):
        for j in range(T.words):
            column = min(G.cols - 64 * j, <idx>64)
            _word(T, i, j)[0] = read_bits(row(G, i), 64 * j, column) if column > 0 else 0
        _word(T, i, T.words - 1)[0] |= next_random(&T.random) << LABEL_SHIFT
    _clear_slack(T)
    _allow_every_column(T)
    for i in range(G.rows):
        _read_row(T, T.source, i)
        column = _allowed_column(T, random_below(&T.random, T.columns))
        if column < 0:
            return False
        T.F.add_where(&T.rows, T.words, T.source, column)
        _flip(T.source, column)
        _write_row(T, i, T.source)
    return True


cdef void sample_words(SlicedTableau* T, uint64_t* words, bint is_basis) noexcept nogil:
    """Writes 64 codewords, one in each bit of the numbers of the positions.

    They are random; or else they are the rows, of which there must be at most 64. The tableau
    must be as `from_checks` left it.
    """
    cdef idx i
    for i in range(T.rows.count):
        T.values[i] = <uint64_t>1 << i if is_basis else next_random(&T.random)
        words[T.owners[i]] = T.values[i]
    T.F.sum_by_column(&T.rows, T.columns, T.values, T.sums)
    for i in range(T.columns):
        if T.pivots[i] >= 0:
            words[T.pivots[i]] = T.sums[i]


cdef void add_labels(SlicedTableau* T, const uint64_t* labels) noexcept nogil:
    """Labels the rows of a tableau that `from_checks` made without labels.

    It goes through 24 columns at a time, with a table of the sums for every four of them.
    """
    cdef uint16_t[6][16] sums
    cdef uint64_t bits
    cdef uint16_t label
    cdef idx i, j, t, first = 0, count = T.rows.count
    cdef uint64_t* values = T.values
    for i in range(count):
        values[i] = labels[T.owners[i]]
    while first < T.columns:
        for t in range(6):
            sums[t][0] = 0
            for j in range(4):
                i = T.pivots[first + 4 * t + j] if first + 4 * t + j < T.columns else -1
                label = <uint16_t>labels[i] if i >= 0 else 0
                for i in range(1 << j):
                    sums[t][i + (1 << j)] = sums[t][i] ^ label
        for i in range(count):
            bits, label = _word(T, i, first >> 6)[0] >> (first & 63), 0
            for t in range(6):
                label ^= sums[t][bits >> 4 * t & 15]
            values[i] ^= label
        first = min(first + 24, (first | 63) + 1)
    for i in range(count):
        _word(T, i, T.words - 1)[0] |= values[i] << LABEL_SHIFT


cdef inline void _exchange(SlicedTableau* T, idx i) noexcept nogil:
    """Pivots on row i, in a random one of its columns that `unused` allows, if there is one."""
    _read_row(T, T.source, i)
    cdef idx column = _allowed_column(T, random_below(&T.random, T.columns))
    if column >= 0:
        _flip(T.source, column)
        T.F.add_where(&T.rows, T.words, T.source, column)
        _flip(T.source, column)
        _write_row(T, i, T.source)


cdef inline uint32_t _nearest(SlicedTableau* T) noexcept nogil:
    return T.F.nearest_row(&T.rows, T.words, T.kept, <uint32_t>(next_random(&T.random) >> 48))


cdef inline uint32_t _lightest_row(SlicedTableau* T) noexcept nogil:
    memset(T.kept, 0, 8 * T.words)
    return _nearest(T)


cdef inline void _allow_by_kept(SlicedTableau* T, bint is_inside) noexcept nogil:
    """Allows the columns in which the kept word is 1, or else those in which it is 0."""
    cdef idx j
    _allow_every_column(T)
    for j in range(T.words):
        T.unused[j] &= T.kept[j] if is_inside else ~T.kept[j]


cdef idx descend(SlicedTableau* T, idx needed, idx* steps) noexcept nogil:
    """Makes the lightest row lighter, by adding other rows. Returns the weight that it reaches.

    No pivot falls in the word's support, so the word stays a row, and a word that is close to it
    has few further information positions. It ends below `needed`. Or it gives up, and takes some
    free pivots, so that the next descent starts elsewhere. It adds its cost in pivots to `steps`.
    """
    cdef uint32_t found = _lightest_row(T)
    cdef idx kept = found & 0xffff, weight = (found >> 16) + 1, stale = 0
    if weight > NO_WEIGHT:
        return weight
    _read_row(T, T.kept, kept)
    _allow_by_kept(T, False)
    while weight >= needed and stale <= T.rows.count // 4:
        found, steps[0], stale = _nearest(T), steps[0] + 5, stale + 1
        if (found >> 16) + 2 <= weight:
            stale = 0 if (found >> 16) + 2 < weight else stale
            # The two rows overlap, and a pivot there adds the other one to the kept one.
            _allow_by_kept(T, True)
            _exchange(T, found & 0xffff)
            _read_row(T, T.kept, kept)
            _allow_by_kept(T, False)
            weight = 1 + first_bit_count(<const char*>T.kept, T.columns)
        for _ in range(2):
            _exchange(T, random_below(&T.random, T.rows.count))
    if weight >= needed:
        _allow_every_column(T)
        for _ in range(T.rows.count // 8):
            _exchange(T, random_below(&T.random, T.rows.count))
        steps[0] += T.rows.count // 8
    return weight


cdef idx wander(SlicedTableau* T) noexcept nogil:
    """Takes one pivot. Returns the least weight of the rows, and of their sums with one of them."""
    _allow_every_column(T)
    _exchange(T, random_below(&T.random, T.rows.count))
    cdef uint32_t found = _lightest_row(T)
    _read_row(T, T.kept, random_below(&T.random, T.rows.count))
    return min((found >> 16) + 1, (_nearest(T) >> 16) + 2)
