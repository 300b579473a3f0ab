/* The product modulo m <= 13: bytes are multiplied in pairs and summed in 16 bits, which is twice
 * the work of products/pairs.h for each instruction. B is centred, so a term is at most 12 * 6,
 * and TINY_KC of them stay below 2^15. */
#define TINY_KC 448
#define TINY_LARGEST 13

/* A pair of A is stored twice, since a broadcast of 32 bits costs less than one of 16. */
DOT_TILE(tiny_sums, tiny_dot, TINY_KC * 2)

static void tiny_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++) { /* what lies past the row meets zeros in B */
        const uint16_t *RESTRICT from =
            (const uint16_t *)(A.data + (i < A.rows ? i : 0) * A.stride);
        uint32_t *RESTRICT to = (uint32_t *)(strip + i * TINY_KC * 2);
        for (idx t = 0; t < (A.cols + 63) / 64 * 32; t++) to[t] = from[t] | (uint32_t)from[t] << 16;
    }
}

static void tiny_pack_b(const Field *F, char *strips, View B) {
    uint8_t p = (uint8_t)F->p, half = p / 2;
    for (idx k = 0; k < B.rows; k += 2) {
        uint8_t keep = k + 1 < B.rows ? 0xff : 0;
        for (idx j = 0; j < B.cols; j += VBYTES) {
            const uint8_t *RESTRICT r0 = (const uint8_t *)B.data + k * B.stride + j;
            const uint8_t *RESTRICT r1 = r0 + (keep & 1) * B.stride;
            uint8_t *RESTRICT to = (uint8_t *)strips + j * TINY_KC + k * VBYTES;
            for (int t = 0; t < VBYTES; t++) {
                uint8_t a = r0[t], b = r1[t] & keep;
                to[2 * t] = a - (a > half ? p : 0), to[2 * t + 1] = b - (b > half ? p : 0);
            }
        }
    }
}

/* The offset is a multiple of p that makes every sum positive, and leaves it below 2^16. */
INLINE void tiny_merge(uint8_t *RESTRICT y, const uint16_t *RESTRICT sums, idx n, uint16_t p,
                       int mode) {
    uint16_t keep = mode == ROTH_SET ? 0 : 0xffff, flip = mode == ROTH_SUB ? 0xffff : 0;
    uint16_t offset = (uint16_t)(32700 / p * p - flip), estimate = (uint16_t)(65536 / p);
    for (idx j = 0; j < n; j++)
        y[j] = (uint8_t)roth_barrett16((uint16_t)((y[j] & keep) + (sums[j] ^ flip) + offset), p,
                                       estimate);
}

static void tiny_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    int32_t sums[MR * VBYTES / 2];
    tiny_sums(sums, a, b, (k + 1) / 2);
    for (idx i = 0; i < C.rows; i++) {
        uint8_t *y = (uint8_t *)C.data + i * C.stride;
        if (C.cols == VBYTES)
            tiny_merge(y, (uint16_t *)sums + i * VBYTES, VBYTES, (uint16_t)F->p, mode);
        else tiny_merge(y, (uint16_t *)sums + i * VBYTES, C.cols, (uint16_t)F->p, mode);
    }
}

static void install_tiny(Field *F) {
    set_engine(&F->engine, MR, VBYTES, TINY_KC, MR * TINY_KC * 2, TINY_KC * VBYTES);
    F->engine.pack_a = tiny_pack_a, F->engine.pack_b = tiny_pack_b, F->engine.tile = tiny_tile;
}
