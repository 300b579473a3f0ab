/* Hamming distances from one vector to a table of them, one entry in each 64-bit lane. */
#include "codes/bit_planes.h"

/* The Hamming distances from the probe to the WORD_LANES entries at `entries`. */
INLINE vbyte lane_distances(int planes, idx words, const uint64_t *entries, idx stride,
                            const uint64_t *probe) {
    vbyte total = byte_zero();
    for (idx j = 0; j < words; j++) {
        vbyte differ = byte_zero();
        for (int i = 0; i < planes; i++, entries += stride)
            differ =
                byte_or(differ, byte_xor(byte_load((const char *)entries), word_repeat(*probe++)));
        total = word_add(total, word_weights(differ));
    }
    return total;
}

/* The first entry in [from, to) whose distance is below the bound, or else `to` or more. */
INLINE idx next_close(int planes, idx words, PlaneTable table, idx from, idx to,
                      const uint64_t *probe, vbyte bound) {
    do {
        int close = words_below(
            lane_distances(planes, words, table.data + from, table.stride, probe), bound);
        if (close) return from + roth_lowest_bit((uint64_t)close);
        from += WORD_LANES;
    } while (from < to);
    return from;
}

/* `layout` is a copy, so that the callers' constants shape the loops. */
INLINE int match_shaped(const PlaneLayout layout, idx words, const Buckets *B, Probes *P) {
    uint32_t key[ROTH_PROBE_BATCH], from[ROTH_PROBE_BATCH], to[ROTH_PROBE_BATCH];
    const idx size = layout.words * layout.planes, first = B->first, length = B->length;
    const idx bands = B->bands, open_bands = P->bands;
    const PlaneTable table = B->table;
    uint64_t *RESTRICT probes = P->scratch;
    for (idx start = 0; start < P->count; start += ROTH_PROBE_BATCH) {
        idx count = roth_min(ROTH_PROBE_BATCH, P->count - start);
        for (idx i = 0; i < count; i++) {
            roth_planes_add(&layout, probes + i * size, P->head, P->tails + (start + i) * size);
            key[i] = roth_planes_key(layout.planes, probes + i * size, first, length);
        }
        for (idx c = 0; c < B->change_count; c++) {
            vbyte bound = word_repeat((uint64_t)P->limit + 1);
            idx scanned = 0;
            for (idx i = 0; i < count; i++) {
                const uint32_t *starts = B->starts + (key[i] ^ B->changes[c]) * bands;
                from[i] = starts[0], to[i] = starts[open_bands], scanned += to[i] - from[i];
                PREFETCH(table.data + from[i]);
            }
            P->scanned += scanned;
            for (idx i = 0; i < count; i++) {
                const uint64_t *probe = probes + i * size;
                idx e = next_close(layout.planes, words, table, from[i], to[i], probe, bound);
                while (e < to[i]) {
                    if (P->report(P, probe, start + i, e)) return 1;
                    bound = word_repeat((uint64_t)P->limit + 1);
                    e = next_close(layout.planes, words, table, e + 1, to[i], probe, bound);
                }
            }
        }
    }
    return 0;
}

static int match_probes(const PlaneLayout *L, const Buckets *B, Probes *P) {
    const PlaneLayout binary = {1, 1, 1, 2}, ternary = {1, 2, 2, 3}, quaternary = {1, 2, 1, 2};
    const PlaneLayout long_binary = {L->words, 1, 1, 2};
    if (L->planes == 1 && L->words == 1) return match_shaped(binary, 1, B, P);
    if (L->planes == 1 && B->words == 1) return match_shaped(long_binary, 1, B, P);
    if (L->planes == 1 && B->words == 2) return match_shaped(long_binary, 2, B, P);
    if (L->planes == 2 && L->words == 1)
        return L->p == 3 ? match_shaped(ternary, 1, B, P) : match_shaped(quaternary, 1, B, P);
    return match_shaped(*L, B->words, B, P);
}

/* An increment in memory costs more than a distance does. So where distances fit a byte, two of
 * them make one index into `pairs`, which has 2^16 counts. The rest go singly into `singles`. */
INLINE void count_shaped(int planes, idx words, PlaneTable table, const uint64_t *probe,
                         uint64_t *RESTRICT singles, uint32_t *RESTRICT pairs) {
    enum { GROUP = 8 * WORD_LANES, ROUND = 512 };
    uint16_t indices[ROUND / 2];
    idx e = 0;
    while (pairs && e + GROUP <= table.count) {
        idx filled = 0;
        for (; filled < ROUND / 2 && e + GROUP <= table.count; filled += GROUP / 2) {
            vbyte packed = byte_zero();
    UNROLL for (int i = 0; i < 8; i++, e += WORD_LANES) packed =
                byte_or(word_shifted(packed, 8),
                        lane_distances(planes, words, table.data + e, table.stride, probe));
            byte_store((char *)(indices + filled), packed);
        }
        for (idx i = 0; i < filled; i += 8)
            UNROLL for (int j = 0; j < 8; j++) pairs[indices[i + j]]++;
    }
    for (; e < table.count; e += WORD_LANES) {
        uint64_t found[WORD_LANES];
        byte_store((char *)found, lane_distances(planes, words, table.data + e, table.stride, probe));
        for (idx i = 0; i < roth_min(WORD_LANES, table.count - e); i++) singles[found[i]]++;
    }
}

static void count_distances(const PlaneLayout *L, const PlaneTable *table, const uint64_t *probe,
                            uint64_t *singles, uint32_t *pairs) {
    if (L->planes == 1 && L->words == 1) count_shaped(1, 1, *table, probe, singles, pairs);
    else if (L->planes == 1 && L->words == 2) count_shaped(1, 2, *table, probe, singles, pairs);
    else if (L->planes == 2 && L->words == 1) count_shaped(2, 1, *table, probe, singles, pairs);
    else count_shaped(L->planes, L->words, *table, probe, singles, pairs);
}
