/* Rows to and from arrays of integers. */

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

/* The low bits of 64 bytes. */
INLINE uint64_t pack_bits(const char *bytes) {
#if VBYTES == 64
    return _mm512_test_epi8_mask(byte_load(bytes), _mm512_set1_epi8(1));
#else
    uint64_t word = 0;
    UNROLL for (int t = 0; t < 8; t++) word |=
        (roth_load64(bytes + 8 * t) & 0x0101010101010101) * 0x0102040810204080 >> 56 << 8 * t;
    return word;
#endif
}

INLINE void unpack_bits(char *bytes, uint64_t word) {
#if VBYTES == 64
    byte_store(bytes, _mm512_maskz_set1_epi8(word, 1));
#else
    UNROLL for (int t = 0; t < 8; t++) {
        uint64_t spread = (word >> 8 * t & 255) * 0x0101010101010101 & 0x8040201008040201;
        roth_store64(bytes + 8 * t, (spread + 0x7f7f7f7f7f7f7f7f) >> 7 & 0x0101010101010101);
    }
#endif
}

static int load_row(const Field *F, char *row, const char *from, idx n, int size, elem largest) {
    char bytes[1024 + 64];
    if (F->bits > 1) return resize(row, F->bits / 8, from, size, n) <= largest;
    for (idx at = 0; at < n; at += 1024) { /* the low bit is the residue of any integer */
        idx count = roth_min(1024, n - at);
        resize(bytes, 1, from + at * size, size, count);
        memset(bytes + count, 0, 64);
        for (idx j = 0; j < count; j += 64) roth_store64(row + (at + j) / 8, pack_bits(bytes + j));
    }
    return 1;
}

static void store_row(const Field *F, char *to, const char *row, idx n, int size) {
    char bytes[1024];
    if (F->bits > 1) {
        resize(to, size, row, F->bits / 8, n);
        return;
    }
    for (idx at = 0; at < n; at += 1024) {
        idx count = roth_min(1024, n - at);
        for (idx j = 0; j < count; j += 64) unpack_bits(bytes + j, roth_load64(row + (at + j) / 8));
        resize(to + at * size, size, bytes, 1, count);
    }
}
