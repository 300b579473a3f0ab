"""The minimum distance of a small code, by going through its words, for q <= 256.

Up to a factor, a word is a row plus a combination of the rows before it. As in codes/weights.pyx,
the first of those span a table, and a Gray code steps through the others. Before that come the sums
of two rows of the reduced form, among which most poor codes show a light word.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from ..codes.bit_planes cimport (
    PROBE_BATCH, Buckets, PlaneLayout, Probes, fill_span, lay_out, new_table, new_vectors,
    planes_add, planes_distance, prime_basis, vector_size,
)
from ..echelon.elimination cimport reduced_rows
from ..runtime.cutoffs cimport CUT_ENUMERATED_WORDS, CUT_WEIGHT_TABLE_WORDS
from ..runtime.table cimport View, idx
from ..runtime.work cimport Work, poll


cdef struct SmallSearch:
    PlaneLayout layout
    Buckets buckets  # one, with no key
    uint32_t[3] starts  # of that bucket; and the one change of its key, which is none
    Probes probes
    uint64_t* entries  # those of the table, each in one piece
    idx at_least


cdef int _report(Probes* probes, const uint64_t* probe, idx tail, idx entry) noexcept nogil:
    """Lowers the limit to just below this word's weight. Returns whether to stop."""
    cdef SmallSearch* search = <SmallSearch*>probes.context
    cdef const uint64_t* other = search.entries + entry * vector_size(&search.layout)
    probes.limit = planes_distance(&search.layout, probe, other) - 1
    return probes.limit + 1 < search.at_least


cdef int _fill_table(Work* w, SmallSearch* search, uint64_t* entries, idx count) except -1 nogil:
    cdef idx i, e, size = vector_size(&search.layout)
    search.entries = entries
    new_table(w, &search.buckets.table, count, size)
    for i in range(size):
        for e in range(count):
            search.buckets.table.data[i * search.buckets.table.stride + e] = entries[e * size + i]
    return 0


cdef inline bint _meets(
    Work* w, SmallSearch* search, const uint64_t* probe, idx entries
) noexcept nogil:
    """Weighs the probe less each of the table's first entries.

    Returns whether one of those words is lighter than `at_least`.
    """
    search.probes.head, search.starts[1] = probe, <uint32_t>entries
    return w.F.match_probes(&search.layout, &search.buckets, &search.probes)


cdef int _try_pairs(Work* w, SmallSearch* search, const uint64_t* basis, idx k) except -1 nogil:
    """Weighs the combinations of up to two rows. Returns whether one is below `at_least`."""
    cdef idx i, q = w.F.q, degree = w.F.degree, size = vector_size(&search.layout)
    cdef uint64_t* multiples = new_vectors(w, &search.layout, k * q)
    for i in range(k):
        fill_span(&search.layout, multiples + i * q * size, basis + i * degree * size, degree)
    _fill_table(w, search, multiples, k * q)
    for i in range(k):
        if _meets(w, search, basis + i * degree * size, max(<idx>1, i * q)):
            return True
        poll(w, i * q * size)
    return False


cdef int _try_all(Work* w, SmallSearch* search, const uint64_t* basis, idx k) except -1 nogil:
    """Weighs every word, up to a factor. Returns whether one is below `at_least`."""
    cdef PlaneLayout* L = &search.layout
    cdef idx last, step, j, rest, words = 1, entries = 1, tabled = 0
    cdef idx p = L.p, degree = w.F.degree, size = vector_size(L)
    while tabled < (k - 1) * degree and entries * p * size <= CUT_WEIGHT_TABLE_WORDS:
        entries, tabled = entries * p, tabled + 1
    cdef uint64_t* span = new_vectors(w, L, entries)
    cdef uint64_t* probe = new_vectors(w, L, 1)
    fill_span(L, span, basis, tabled)
    _fill_table(w, search, span, entries)
    for last in range(k):
        memcpy(probe, basis + last * degree * size, 8 * size)
        for step in range(max(<idx>1, words // entries)):
            if step:
                j, rest = tabled, step
                while rest % p == 0:
                    j, rest = j + 1, rest // p
                planes_add(L, probe, probe, basis + j * size)
            if _meets(w, search, probe, min(words, entries)):
                return True
        poll(w, words * size)
        words *= w.F.q
    return False


cdef idx distance_of(Work* w, View G, idx at_least, idx dimension) except -2 nogil:
    """The distance of the code of G, or the weight of some word lighter than `at_least`.

    It is 0 if the rank is 0 or below `dimension`, and -1 where there are too many words.
    """
    cdef SmallSearch search
    cdef View R
    if w.F.q > 256:
        return -1
    reduced_rows(w, &R, G)
    if not R.rows or R.rows < dimension:
        return 0
    lay_out(w.F, &search.layout, G.cols)
    cdef const uint64_t* basis = prime_basis(w, &search.layout, R, 0, G.cols)
    cdef idx size = vector_size(&search.layout)
    search.starts[0], search.starts[2], search.at_least = 0, 0, at_least
    search.buckets.words, search.buckets.starts = search.layout.words, search.starts
    search.buckets.bands, search.buckets.first, search.buckets.length = 1, 0, 0
    search.buckets.changes, search.buckets.change_count = &search.starts[2], 1
    search.probes = Probes(
        NULL, new_vectors(w, &search.layout, 1), 1, 1, G.cols,
        new_vectors(w, &search.layout, PROBE_BATCH), _report, &search, 0,
    )
    if at_least and R.rows * w.F.q * size <= CUT_ENUMERATED_WORDS and _try_pairs(
        w, &search, basis, R.rows
    ):
        return search.probes.limit + 1
    if size * (<double>w.F.q) ** R.rows > <double>CUT_ENUMERATED_WORDS * (w.F.q - 1):
        return -1
    _try_all(w, &search, basis, R.rows)
    return search.probes.limit + 1
