"""The weights and a lightest word of a code with few words, in one call and on one thread.

As in weights.pyx, the first vectors of a basis over GF(p) span a table, and a Gray code steps
through the others. Each step weighs its vector less every entry of the table.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from ..echelon.elimination cimport reduced_rows
from ..runtime.cutoffs cimport CUT_WEIGHT_TABLE_WORDS
from ..runtime.mat cimport Mat, new_mat
from ..runtime.table cimport Field, View, elem, idx, row
from ..runtime.work cimport Workspace, take
from .bit_planes cimport (
    PlaneLayout, PlaneTable, fill_span, lay_out, new_table, new_vectors, planes_add,
    planes_distance, prime_basis, vector_size,
)

cdef enum:
    MOST_SMALL_WORDS = 1 << 18  # machine words, in all the codewords together


cdef Mat _codeword(Mat G, View R, idx tabled, idx entry, const idx* digits):
    """The word of these coordinates over GF(p), less the table's entry of that number."""
    cdef const Field* F = &G.field.table
    cdef Mat word = new_mat(G.field, 1, R.cols)
    cdef idx i, d, digit, p = <idx>F.p
    cdef elem c, power
    memset(word.view.data, 0, word.view.stride)
    for i in range(R.rows):
        c, power = 0, 1
        for d in range(i * F.degree, (i + 1) * F.degree):
            digit, entry = (p - entry % p if d < tabled else digits[d]) % p, entry // p
            c, power = c + digit * power, power * p
        if c:
            F.axpy(F, word.view.data, 0, row(R, i), 0, R.cols, c)
    return word


def go_through(Mat G not None):
    """Returns the distance, the counts by weight and a lightest word of the row space of G.

    The zero code has the distance 0. The result is None if there are too many words.
    """
    cdef Workspace space = Workspace(G.field)
    cdef const Field* F = space.work.F
    cdef PlaneLayout L
    cdef PlaneTable table
    cdef View R
    cdef idx i, e, j, step, rest, n = G.view.cols, tabled = 0, entries = 1, steps = 1
    if G.field.order > 256 or not n or min(G.view.rows, n) > 64:
        return None
    reduced_rows(&space.work, &R, G.view)
    lay_out(F, &L, n)
    cdef idx size = vector_size(&L), p = <idx>L.p, lightest = n + 1, best = 0
    if size * (<double>F.q) ** R.rows > MOST_SMALL_WORDS:
        return None
    for _ in range(R.rows * F.degree):
        if entries * p * size <= CUT_WEIGHT_TABLE_WORDS // 2:
            entries, tabled = entries * p, tabled + 1
        else:
            steps *= p
    cdef const uint64_t* basis = prime_basis(&space.work, &L, R, 0, n)
    cdef uint64_t* span = new_vectors(&space.work, &L, entries + 2)
    cdef uint64_t* probe = span + entries * size
    cdef uint64_t* best_probe = probe + size
    cdef uint64_t* counts = <uint64_t*>memset(take(&space.work, 8 * (n + 1)), 0, 8 * (n + 1))
    cdef idx[64] digits, best_digits
    memset(digits, 0, sizeof(digits))
    fill_span(&L, span, basis, tabled)
    new_table(&space.work, &table, entries, size)
    for i in range(size):
        for e in range(entries):
            table.data[i * table.stride + e] = span[e * size + i]
    for step in range(steps):
        if step:
            j, rest = tabled, step
            while rest % p == 0:
                j, rest = j + 1, rest // p
            planes_add(&L, probe, probe, basis + j * size)
            digits[j] += 1
        F.count_distances(&L, &table, probe, counts, NULL)
        for i in range(1, lightest):
            if counts[i]:
                lightest = i
                memcpy(best_probe, probe, 8 * size)
                memcpy(best_digits, digits, sizeof(digits))
                break
    weights = [counts[i] for i in range(n + 1)]
    if lightest > n:
        return 0, weights, None
    while planes_distance(&L, best_probe, span + best * size) != lightest:
        best += 1
    return lightest, weights, _codeword(G, R, tabled, best, best_digits)
