/* The product modulo 2^16 < p < 2^32 on the floating-point units, where integers are exact to 2^53.
 *
 * p < 2^23: centred entries; 256 terms of 2^44.
 * Otherwise: A in two signed limbs of 2^15, B centred; the depth is cut to keep the sums exact.
 */

#define REAL_KC 256
#define REAL_NR (VBYTES / 4)
#define REAL_STRIDE (REAL_KC + 8)
#define REAL_A_PLANE (MR * REAL_STRIDE)
#define REAL_B_PLANE (REAL_KC * REAL_NR)
#define REAL_TILE (MR * REAL_NR)

static void real_sums(double *sums, const double *a, const double *b, idx k) {
    vreal left[MR], right[MR];
    UNROLL for (int i = 0; i < MR; i++) left[i] = right[i] = real_repeat(0);
    UNROLL_TWICE for (idx s = 0; s < k; s++, a++, b += REAL_NR) {
        vreal b0 = real_load(b), b1 = real_load(b + REAL_NR / 2);
        UNROLL for (int i = 0; i < MR; i++) {
            vreal x = real_repeat(a[i * REAL_STRIDE]);
            left[i] = real_fma(left[i], x, b0), right[i] = real_fma(right[i], x, b1);
        }
    }
    UNROLL for (int i = 0; i < MR; i++) {
        real_store(sums + i * REAL_NR, left[i]);
        real_store(sums + i * REAL_NR + REAL_NR / 2, right[i]);
    }
}

INLINE int a_planes(const Field *F) { return F->p >> 23 ? 2 : 1; }
INLINE int32_t centred32(uint32_t x, uint32_t p) { return (int32_t)(x > p / 2 ? x - p : x); }

/* Spreads n entries over `planes` planes that lie `gap` doubles apart. */
INLINE void split_row(const Field *F, double *RESTRICT to, const idx gap, const char *RESTRICT row,
                      idx n, int planes) {
    const uint32_t *narrow = (const uint32_t *)row, p = (uint32_t)F->p;
    if (planes == 1)
        for (idx t = 0; t < n; t++) to[t] = centred32(narrow[t], p);
    else
        for (idx t = 0; t < n; t++) {
            int32_t x = centred32(narrow[t], p);
            to[t] = (int16_t)x, to[gap + t] = (x >> 16) + (x >> 15 & 1);
        }
}

static void reals_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++)
        split_row(F, (double *)strip + i * REAL_STRIDE, REAL_A_PLANE,
                  A.data + (i < A.rows ? i : 0) * A.stride, A.cols, a_planes(F));
}

static void reals_pack_b(const Field *F, char *strips, View B) {
    for (idx k = 0; k < B.rows; k++) {
        prefetch_ahead(F, B, k, 1);
        for (idx j = 0; j < B.cols; j += REAL_NR)
            split_row(F, (double *)strips + j * REAL_KC + k * REAL_NR, REAL_B_PLANE,
                      B.data + k * B.stride + 4 * j, REAL_NR, 1);
    }
}

INLINE void reals_merge32(uint32_t *RESTRICT y, const double *RESTRICT sums, idx n, double p,
                          int mode) {
    uint32_t keep = mode == ROTH_SET ? 0 : 0xffffffffu;
    double sign = mode == ROTH_SUB ? -1 : 1, inverse = 1 / p;
    for (idx j = 0; j < n; j++)
        y[j] = reduce_real(((int32_t)((y[j] & keep) ^ SIGN_BIT) + SIGN_OFFSET) + sign * sums[j], p,
                           inverse);
}

static void reals_tile32(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    double sums[REAL_TILE], high[REAL_TILE], p = (double)F->p, inverse = 1 / p;
    real_sums(sums, (const double *)a, (const double *)b, k);
    if (a_planes(F) == 2) {
        real_sums(high, (const double *)a + REAL_A_PLANE, (const double *)b, k);
        for (int t = 0; t < REAL_TILE; t++) sums[t] += 65536 * centre_real(high[t], p, inverse);
    }
    for (idx i = 0; i < C.rows; i++) {
        uint32_t *y = (uint32_t *)(C.data + i * C.stride);
        if (C.cols == REAL_NR) reals_merge32(y, sums + i * REAL_NR, REAL_NR, p, mode);
        else reals_merge32(y, sums + i * REAL_NR, C.cols, p, mode);
    }
}

static void install_reals(Field *F) {
    int planes = a_planes(F);
    idx depth = REAL_KC;
    /* A term is at most 2^14 p. Four more terms' room holds the high sum, the old entry and p. */
    if (planes == 2) depth = roth_min(depth, (idx)((((uint64_t)1 << 39) / F->p - 4) / 8 * 8));
    set_engine(&F->engine, MR, REAL_NR, depth, planes * REAL_A_PLANE * 8, REAL_B_PLANE * 8);
    F->engine.pack_a = reals_pack_a, F->engine.pack_b = reals_pack_b, F->engine.tile = reals_tile32;
}
