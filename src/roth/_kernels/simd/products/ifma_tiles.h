/* The product modulo 2^32 < p < 2^52 by IFMA: the low and the high 52 bits of each term are summed
 * apart. 512 terms stay below 2^61, and the whole sum below 2^64 p, as redc needs. */

#define IFMA_KC 512
#define IFMA_MR 6

static void ifma_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < IFMA_MR; i++)
        memcpy(strip + i * (IFMA_KC + 8) * 8, A.data + (i < A.rows ? i : 0) * A.stride, A.cols * 8);
}

static void ifma_pack_b(const Field *F, char *strips, View B) {
    for (idx k = 0; k < B.rows; k++)
        for (idx j = 0; j < B.cols; j += 16)
            memcpy(strips + (j * IFMA_KC + k * 16) * 8, B.data + k * B.stride + j * 8, 128);
}

static void ifma_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    vint low[IFMA_MR][2], high[IFMA_MR][2];
    uint64_t lows[IFMA_MR][16], highs[IFMA_MR][16], p = F->p, inverse = F->p_inverse;
    UNROLL for (int i = 0; i < IFMA_MR; i++) low[i][0] = low[i][1] = high[i][0] = high[i][1] =
        int_zero();
    for (idx s = 0; s < k; s++, a += 8, b += 128) {
        vint row[2] = {byte_load(b), byte_load(b + 64)};
        UNROLL for (int i = 0; i < IFMA_MR; i++) {
            vint x = _mm512_set1_epi64((long long)roth_load64(a + i * (IFMA_KC + 8) * 8));
            UNROLL for (int v = 0; v < 2; v++) {
                low[i][v] = _mm512_madd52lo_epu64(low[i][v], x, row[v]);
                high[i][v] = _mm512_madd52hi_epu64(high[i][v], x, row[v]);
            }
        }
    }
    UNROLL for (int i = 0; i < IFMA_MR; i++) UNROLL for (int v = 0; v < 2; v++)
        byte_store(lows[i] + 8 * v, low[i][v]),
        byte_store(highs[i] + 8 * v, high[i][v]);
    for (idx i = 0; i < C.rows; i++) {
        uint64_t *y = (uint64_t *)(C.data + i * C.stride);
        for (idx j = 0; j < C.cols; j++) {
            uint64_t upper = 0, lower = lows[i][j];
            roth_wide_add(&upper, &lower, highs[i][j], (uint64_t)1 << 52);
            uint64_t x =
                roth_montgomery(roth_redc(upper, lower, p, inverse), F->r_squared, p, inverse);
            y[j] = merge_word(y[j], x, p, mode);
        }
    }
}

static void install_ifma(Field *F) {
    set_engine(&F->engine, IFMA_MR, 16, IFMA_KC, IFMA_MR * (IFMA_KC + 8) * 8, IFMA_KC * 128);
    F->engine.pack_a = ifma_pack_a, F->engine.pack_b = ifma_pack_b, F->engine.tile = ifma_tile;
}
