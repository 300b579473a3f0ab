"""The minimum distance of a small code, by going through its words, for q <= 256.

Up to a factor, a word is a row plus a combination of the rows before it. As in codes/weights.pyx,
the first of those span a table, and a Gray code steps through the others. Before that come the sums
of two rows of the reduced form, among which most poor codes show a light word.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from ..codes.planes cimport (
    PROBE_BATCH, Buckets, PlaneLayout, Probes, fill_span, lay_out, new_table, new_vectors,
    planes_add, planes_distance, prime_basis, vector_size,
)
from ..echelon.elimination cimport reduced_rows
from ..runtime.cutoffs cimport CUT_ENUMERATED_WORDS, CUT_WEIGHT_TABLE_WORDS
from ..runtime.table cimport View, idx
from ..runtime.work cimport Work, poll


cdef struct Hunt:
    PlaneLayout layout
    Buckets buckets  # one, with no key
    uint32_t[3] starts  # of that bucket; and the one change of its key, which is none
    Probes probes
    uint64_t* entries  # those of the table, each in one piece
    idx at_least


cdef int _report(Probes* probes, const uint64_t* probe, idx tail, idx entry) noexcept nogil:
    cdef Hunt* hunt = <Hunt*>probes.context
    cdef const uint64_t* other = hunt.entries + entry * vector_size(&hunt.layout)
    probes.limit = planes_distance(&hunt.layout, probe, other) - 1
    return probes.limit + 1 < hunt.at_least


cdef int _fill_table(Work* w, Hunt* hunt, uint64_t* entries, idx count) except -1 nogil:
    cdef idx i, e, size = vector_size(&hunt.layout)
    hunt.entries = entries
    new_table(w, &hunt.buckets.table, count, size)
    for i in range(size):
        for e in range(count):
            hunt.buckets.table.data[i * hunt.buckets.table.stride + e] = entries[e * size + i]
    return 0


cdef inline bint _meets(Work* w, Hunt* hunt, const uint64_t* probe, idx entries) noexcept nogil:
    """Whether one of the first entries is nearer to the probe than `at_least`."""
    hunt.probes.head, hunt.starts[1] = probe, <uint32_t>entries
    return w.F.match_probes(&hunt.layout, &hunt.buckets, &hunt.probes)


cdef int _try_pairs(Work* w, Hunt* hunt, const uint64_t* basis, idx k) except -1 nogil:
    cdef idx i, q = w.F.q, degree = w.F.degree, size = vector_size(&hunt.layout)
    cdef uint64_t* multiples = new_vectors(w, &hunt.layout, k * q)
    for i in range(k):
        fill_span(&hunt.layout, multiples + i * q * size, basis + i * degree * size, degree)
    _fill_table(w, hunt, multiples, k * q)
    for i in range(k):
        if _meets(w, hunt, basis + i * degree * size, max(<idx>1, i * q)):
            return True
        poll(w, i * q * size)
    return False


cdef int _try_all(Work* w, Hunt* hunt, const uint64_t* basis, idx k) except -1 nogil:
    cdef PlaneLayout* L = &hunt.layout
    cdef idx last, step, j, rest, words = 1, entries = 1, tabled = 0
    cdef idx p = L.p, degree = w.F.degree, size = vector_size(L)
    while tabled < (k - 1) * degree and entries * p * size <= CUT_WEIGHT_TABLE_WORDS:
        entries, tabled = entries * p, tabled + 1
    cdef uint64_t* span = new_vectors(w, L, entries)
    cdef uint64_t* probe = new_vectors(w, L, 1)
    fill_span(L, span, basis, tabled)
    _fill_table(w, hunt, span, entries)
    for last in range(k):
        memcpy(probe, basis + last * degree * size, 8 * size)
        for step in range(max(<idx>1, words // entries)):
            if step:
                j, rest = tabled, step
                while rest % p == 0:
                    j, rest = j + 1, rest // p
                planes_add(L, probe, probe, basis + j * size)
            if _meets(w, hunt, probe, min(words, entries)):
                return True
        poll(w, words * size)
        words *= w.F.q
    return False


cdef idx distance_of(Work* w, View G, idx at_least) except -2 nogil:
    """0 for the zero code, and -1 where there are too many words."""
    cdef Hunt hunt
    cdef View R
    if w.F.q > 256:
        return -1
    reduced_rows(w, &R, G)
    if not R.rows:
        return 0
    lay_out(w.F, &hunt.layout, G.cols)
    cdef const uint64_t* basis = prime_basis(w, &hunt.layout, R, 0, G.cols)
    cdef idx size = vector_size(&hunt.layout)
    hunt.starts[0], hunt.starts[2], hunt.at_least = 0, 0, at_least
    hunt.buckets.words, hunt.buckets.starts = hunt.layout.words, hunt.starts
    hunt.buckets.bands, hunt.buckets.first, hunt.buckets.length = 1, 0, 0
    hunt.buckets.changes, hunt.buckets.change_count = &hunt.starts[2], 1
    hunt.probes = Probes(
        NULL, new_vectors(w, &hunt.layout, 1), 1, 1, G.cols,
        new_vectors(w, &hunt.layout, PROBE_BATCH), _report, &hunt, 0,
    )
    if at_least and R.rows * w.F.q * size <= CUT_ENUMERATED_WORDS and _try_pairs(
        w, &hunt, basis, R.rows
    ):
        return hunt.probes.limit + 1
    if size * (<double>w.F.q) ** R.rows > <double>CUT_ENUMERATED_WORDS * (w.F.q - 1):
        return -1
    _try_all(w, &hunt, basis, R.rows)
    return hunt.probes.limit + 1
