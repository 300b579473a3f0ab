/* The ends of products/pairs.h in plain C. */

#define PAIR_ENDS(bits, T)                                                                         \
    NOT_INLINE void pairs_interleave##bits(int16_t *RESTRICT to, const T *RESTRICT first,          \
                                           const T *RESTRICT second, uint16_t keep, uint16_t p) {  \
        for (int t = 0; t < PAIR_NR; t++)                                                          \
            to[2 * t] = centred16(first[t], p), to[2 * t + 1] = centred16(second[t] & keep, p);    \
    }                                                                                              \
    INLINE void pairs_merge_row##bits(T *RESTRICT y, const int32_t *RESTRICT sums, idx n,          \
                                      int32_t p, int mode) {                                       \
        int32_t keep = mode == ROTH_SET ? 0 : -1, flip = mode == ROTH_SUB ? -1 : 0;                \
        float inverse = 1.0f / (float)p;                                                           \
        for (idx j = 0; j < n; j++)                                                                \
            y[j] = (T)reduce_int((y[j] & keep) + ((sums[j] ^ flip) - flip), p, inverse);           \
    }
PAIR_ENDS(8, uint8_t)
PAIR_ENDS(16, uint16_t)

INLINE void pairs_pack_b(const int bits, const Field *F, char *strips, View B) {
    uint16_t p = (uint16_t)F->p;
    for (idx k = 0; k < B.rows; k += 2) {
        uint16_t keep = k + 1 < B.rows ? 0xffff : 0;
        for (idx j = 0; j < B.cols; j += PAIR_NR) {
            const char *x = B.data + k * B.stride + j * (bits / 8), *y = x + (keep & 1) * B.stride;
            int16_t *to = (int16_t *)strips + j * PAIR_KC + k * PAIR_NR;
            if (bits == 8) pairs_interleave8(to, (const uint8_t *)x, (const uint8_t *)y, keep, p);
            else pairs_interleave16(to, (const uint16_t *)x, (const uint16_t *)y, keep, p);
        }
    }
}

INLINE void pairs_merge(const int bits, View C, const int32_t *sums, int32_t p, int mode) {
    for (idx i = 0; i < C.rows; i++, sums += PAIR_NR) {
        char *y = C.data + i * C.stride;
        if (bits == 8 && C.cols == PAIR_NR) pairs_merge_row8((uint8_t *)y, sums, PAIR_NR, p, mode);
        else if (bits == 8) pairs_merge_row8((uint8_t *)y, sums, C.cols, p, mode);
        else if (C.cols == PAIR_NR) pairs_merge_row16((uint16_t *)y, sums, PAIR_NR, p, mode);
        else pairs_merge_row16((uint16_t *)y, sums, C.cols, p, mode);
    }
}
