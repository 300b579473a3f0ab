/* Hamming distances from one vector to a table of them, one entry in each 64-bit lane. */
#include "codes/planes.h"

#define WORD_LANES (VBYTES / 8)

#if defined(VEC)
#define byte_or(a, b) ROTH_BITWISE(or)(a, b)
#define word_add VEC(add_epi64)
#define word_shifted VEC(slli_epi64)
#if VBYTES == 64
#define ROTH_BITWISE(operation) _mm512_##operation##_si512
#define word_repeat(x) _mm512_set1_epi64((long long)(x))
#define words_below(x, bound) _mm512_cmplt_epu64_mask(x, bound)
#else
#define ROTH_BITWISE(operation) _mm256_##operation##_si256
#define word_repeat(x) _mm256_set1_epi64x((long long)(x))
#define words_below(x, bound) _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi64(bound, x)))
#endif

/* One table gives 4 plus the weight of the low half of a byte, and the other 4 less that of the
 * high half. The sum of the absolute differences is then the weight of the word. */
INLINE vbyte word_weights(vbyte x) {
    static const char more[16] = {4, 5, 5, 6, 5, 6, 6, 7, 5, 6, 6, 7, 6, 7, 7, 8};
    static const char less[16] = {4, 3, 3, 2, 3, 2, 2, 1, 3, 2, 2, 1, 2, 1, 1, 0};
    vbyte mask = byte_repeat(15), high = VEC(srli_epi16)(x, 4);
    return VEC(sad_epu8)(VEC(shuffle_epi8)(byte_table(more), ROTH_BITWISE (and)(x, mask)),
                         VEC(shuffle_epi8)(byte_table(less), ROTH_BITWISE (and)(high, mask)));
}
#elif defined(ROTH_NEON_VECTORS)
#define as_words vreinterpretq_u64_u8
#define as_bytes vreinterpretq_u8_u64
#define byte_or vorrq_u8
#define word_add(a, b) as_bytes(vaddq_u64(as_words(a), as_words(b)))
#define word_shifted(x, n) as_bytes(vshlq_n_u64(as_words(x), n))
#define word_repeat(x) as_bytes(vdupq_n_u64(x))
#define word_weights(x) as_bytes(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(x)))))
INLINE int words_below(vbyte x, vbyte bound) {
    uint64x2_t below = vcltq_u64(as_words(x), as_words(bound));
    return (int)((vgetq_lane_u64(below, 0) & 1) | (vgetq_lane_u64(below, 1) & 2));
}
#else
INLINE vbyte word_pair(uint64_t first, uint64_t second) {
    vbyte r = {{first, second}};
    return r;
}
INLINE vbyte byte_or(vbyte a, vbyte b) { return word_pair(a.v[0] | b.v[0], a.v[1] | b.v[1]); }
INLINE vbyte word_add(vbyte a, vbyte b) { return word_pair(a.v[0] + b.v[0], a.v[1] + b.v[1]); }
INLINE vbyte word_shifted(vbyte x, int n) { return word_pair(x.v[0] << n, x.v[1] << n); }
INLINE vbyte word_repeat(uint64_t x) { return word_pair(x, x); }
INLINE vbyte word_weights(vbyte x) {
    return word_pair(roth_bit_count(x.v[0]), roth_bit_count(x.v[1]));
}
INLINE int words_below(vbyte x, vbyte bound) {
    return (x.v[0] < bound.v[0]) | (x.v[1] < bound.v[1]) << 1;
}
#endif

/* From the probe to the WORD_LANES entries at `entries`. */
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
            for (idx i = 0; i < count; i++) {
                const uint32_t *starts = B->starts + (key[i] ^ B->changes[c]) * bands;
                from[i] = starts[0], to[i] = starts[open_bands];
                PREFETCH(table.data + from[i]);
            }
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
