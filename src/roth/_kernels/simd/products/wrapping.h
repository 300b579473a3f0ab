/* The product modulo 2^k for 16 <= k <= 32, where 32-bit sums may simply wrap around. */
#define WRAP_KC 512
#define WRAP_STRIDE (4 * WRAP_KC + 64) /* keeps the rows of a strip in different cache sets */
#define WRAP_NR (VBYTES / 2)
#define wrap_dot(sum, a, b) VEC(add_epi32)(sum, VEC(mullo_epi32)(a, b))

DOT_TILE(wrap_sums, wrap_dot, WRAP_STRIDE)

static void wrap_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++)
        resize(strip + i * WRAP_STRIDE, 4, A.data + (i < A.rows ? i : 0) * A.stride, F->bits / 8,
               A.cols);
}

static void wrap_pack_b(const Field *F, char *strips, View B) {
    for (idx k = 0; k < B.rows; k++)
        for (idx j = 0; j < B.cols; j += WRAP_NR) {
            uint32_t *RESTRICT to = (uint32_t *)strips + j * WRAP_KC + k * WRAP_NR;
            const uint32_t *RESTRICT from = (const uint32_t *)(B.data + k * B.stride);
            if (F->bits == 32) memcpy(to, from + j, 4 * WRAP_NR);
            else
                for (int t = 0; t < WRAP_NR; t++) to[t] = from[2 * (j + t)];
        }
}

static void wrap_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    int32_t sums[MR * WRAP_NR];
    uint32_t mask = (uint32_t)F->largest, keep = mode == ROTH_SET ? 0 : mask;
    uint32_t sign = mode == ROTH_SUB ? UINT32_MAX : 1;
    wrap_sums(sums, a, b, k);
    for (idx i = 0; i < C.rows; i++) {
        uint32_t *y = (uint32_t *)(C.data + i * C.stride);
        for (idx j = 0, step = F->bits / 32; j < C.cols; j++) {
            uint32_t x = ((y[j * step] & keep) + sign * (uint32_t)sums[i * WRAP_NR + j]) & mask;
            y[j * step + step - 1] = 0, y[j * step] = x;
        }
    }
}

static void install_wrapping(Field *F) {
    if (F->bits < 32 || F->p & (F->p - 1) || F->largest >> 32) return;
    set_engine(&F->engine, MR, WRAP_NR, WRAP_KC, MR * WRAP_STRIDE, 4 * WRAP_KC * WRAP_NR);
    F->engine.pack_a = wrap_pack_a, F->engine.pack_b = wrap_pack_b, F->engine.tile = wrap_tile;
}
