/* Rows to and from arrays of integers. */

enum { CONVERT_AHEAD = 2048 }; /* bytes; the processor's own prefetching stops at each page */

#define FOR_SIZES(size, CASE)                                                                      \
    switch (size) { CASE(1, uint8_t) CASE(2, uint16_t) CASE(4, uint32_t) CASE(8, uint64_t) }

/* Copies n integers to another width, and returns the largest. */
#define RESIZE(size, S)                                                                            \
    static elem resize##size(char *target, int target_size, const char *source, idx n) {           \
        const S *RESTRICT from = (const S *)source;                                                \
        S top = 0;                                                                                 \
        FOR_SIZES(target_size, RESIZE_TO)                                                          \
        return top;                                                                                \
    }
#define RESIZE_TO(size, T)                                                                         \
    case size: {                                                                                   \
        T *RESTRICT to = (T *)target;                                                              \
        for (idx j = 0; j < n; j++) {                                                              \
            to[j] = (T)from[j];                                                                    \
            top = from[j] > top ? from[j] : top;                                                   \
        }                                                                                          \
    } break;
RESIZE(1, uint8_t)
RESIZE(2, uint16_t)
RESIZE(4, uint32_t)
RESIZE(8, uint64_t)

static elem resize(char *target, int target_size, const char *source, int size, idx n) {
#define RESIZE_FROM(size, S)                                                                       \
    case size: return resize##size(target, target_size, source, n);
    FOR_SIZES(size, RESIZE_FROM)
    return 0;
}

/* One bit of each of 64 bytes. */
INLINE uint64_t pack_bits(const char *bytes, int bit) {
#if VBYTES == 64
    return _mm512_test_epi8_mask(byte_load(bytes), byte_repeat(1 << bit));
#elif VBYTES == 32
    uint64_t low = (uint32_t)_mm256_movemask_epi8(_mm256_slli_epi16(byte_load(bytes), 7 - bit));
    return low | (uint64_t)(uint32_t)_mm256_movemask_epi8(
                     _mm256_slli_epi16(byte_load(bytes + 32), 7 - bit))
                     << 32;
#else
    uint64_t word = 0;
    UNROLL for (int t = 0; t < 8; t++) word |= (roth_load64(bytes + 8 * t) >> bit & 0x0101010101010101) * 0x0102040810204080 >> 56 << 8 * t;
    return word;
#endif
}

/* The reverse, for one vector of bytes from the low end of the word. The other bits are zero. */
INLINE vbyte unpack_bits(uint64_t word, int bit) {
#if VBYTES == 64
    return _mm512_maskz_set1_epi8(word, (char)(1 << bit));
#elif VBYTES == 32
    vbyte own = _mm256_set1_epi64x((long long)0x8040201008040201);
    vbyte source = _mm256_set_epi64x(0x0303030303030303, 0x0202020202020202, 0x0101010101010101, 0);
    vbyte spread = _mm256_and_si256(_mm256_shuffle_epi8(_mm256_set1_epi32((int)word), source), own);
    return _mm256_and_si256(_mm256_cmpeq_epi8(spread, own), byte_repeat(1 << bit));
#else
    char bytes[VBYTES];
    UNROLL for (int t = 0; t < VBYTES / 8; t++) {
        uint64_t spread = (word >> 8 * t & 255) * 0x0101010101010101 & 0x8040201008040201;
        roth_store64(bytes + 8 * t, ((spread + 0x7f7f7f7f7f7f7f7f) >> 7 & 0x0101010101010101) << bit);
    }
    return byte_load(bytes);
#endif
}

static int load_row(const Field *F, char *row, const char *from, idx n, int size, elem largest) {
    char bytes[1024 + 64];
    if (F->bits > 1) return resize(row, F->bits / 8, from, size, n) <= largest;
    idx at = 0; /* the low bit is the residue of any integer */
    for (; size == 1 && at + 64 <= n; at += 64) {
        PREFETCH(from + at + CONVERT_AHEAD);
        roth_store64(row + at / 8, pack_bits(from + at, 0));
    }
    for (; at < n; at += 1024) {
        idx count = roth_min(1024, n - at);
        resize(bytes, 1, from + at * size, size, count);
        memset(bytes + count, 0, 64);
        for (idx j = 0; j < count; j += 64)
            roth_store64(row + (at + j) / 8, pack_bits(bytes + j, 0));
    }
    return 1;
}

INLINE void unpack_word(char *bytes, uint64_t word) {
    UNROLL for (int v = 0; v < 64; v += VBYTES) byte_store(bytes + v, unpack_bits(word >> v, 0));
}

static void store_row(const Field *F, char *to, const char *row, idx n, int size) {
    char bytes[1024];
    if (F->bits > 1) {
        resize(to, size, row, F->bits / 8, n);
        return;
    }
    idx at = 0;
    for (; size == 1 && at + 64 <= n; at += 64) {
        PREFETCH(to + at + CONVERT_AHEAD);
        unpack_word(to + at, roth_load64(row + at / 8));
    }
    for (; at < n; at += 1024) {
        idx count = roth_min(1024, n - at);
        for (idx j = 0; j < count; j += 64) unpack_word(bytes + j, roth_load64(row + (at + j) / 8));
        resize(to + at * size, size, bytes, 1, count);
    }
}
