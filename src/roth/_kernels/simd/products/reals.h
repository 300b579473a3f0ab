/* The product modulo p > 2^16 on the floating-point units, where integers are exact to 2^53.
 *
 * p < 2^23: centred entries; 256 terms of 2^44.
 * p < 2^32: A in two signed limbs of 2^15, B centred; the depth is cut to keep the sums exact.
 * Wider entries are polynomials in 2^21, multiplied by their values at a few points (Toom, Cook).
 * p < 2^42: two limbs, at infinity, 0 and 1. A value is below 2^22: 256 terms of 2^44.
 * p < 2^64: three signed limbs of the centred entry, also at -1 and 2. The values at 2 are the
 * largest, so their sums may be cut into parts, which are added as integers.
 */

#define REAL_EXACT ((int64_t)1 << 53)
#define REAL_SHIFT ((int64_t)1 << 56) /* makes any sum of such parts positive */
#define LIMB_HALF 0x100000            /* a limb of 21 bits, less this, is centred */
#define BY_LAGRANGE(F) ((F)->is_montgomery && (F)->is_field)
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

INLINE int a_planes(const Field *F) {
    return F->p >> 23 == 0 ? 1 : F->bits == 32 ? 2 : F->p >> 42 == 0 ? 3 : 5;
}
INLINE int32_t centred32(uint32_t x, uint32_t p) { return (int32_t)(x > p / 2 ? x - p : x); }

/* Spreads n entries over `planes` planes that lie `gap` doubles apart. */
INLINE void split_row(const Field *F, double *RESTRICT to, const idx gap, const char *RESTRICT row,
                      idx n, int planes) {
    const uint32_t *narrow = (const uint32_t *)row, p = (uint32_t)F->p;
    const uint64_t *wide = (const uint64_t *)row;
    const uint64_t wide_p = F->p, mask = 2 * LIMB_HALF - 1;
    /* Adding `middle` makes each limb nonnegative, and the sum must fit a word. */
    const uint64_t middle = LIMB_HALF | (uint64_t)LIMB_HALF << 21 | (uint64_t)LIMB_HALF << 43;
    const uint64_t half = wide_p / 2 < ~middle ? wide_p / 2 : ~middle;
    if (planes == 1)
        for (idx t = 0; t < n; t++) to[t] = centred32(narrow[t], p);
    else if (planes == 2)
        for (idx t = 0; t < n; t++) {
            int32_t x = centred32(narrow[t], p);
            to[t] = (int16_t)x, to[gap + t] = (x >> 16) + (x >> 15 & 1);
        }
    else if (planes == 3)
        for (idx t = 0; t < n; t++) {
            double x0 = (int32_t)(wide[t] & mask), x1 = (int32_t)(wide[t] >> 21);
            to[t] = x1, to[gap + t] = x0, to[2 * gap + t] = x0 + x1;
        }
    else
        for (idx t = 0; t < n; t++) {
            uint64_t x = wide[t] - (wide[t] > half ? wide_p : 0) + middle;
            double x0 = (int32_t)(x & mask) - LIMB_HALF, x1 = (int32_t)(x >> 21 & mask) - LIMB_HALF;
            double x2 = (int32_t)(x >> 42) - 2 * LIMB_HALF;
            to[t] = x2, to[gap + t] = x0, to[2 * gap + t] = x0 + x2 + x1;
            to[3 * gap + t] = x0 + x2 - x1, to[4 * gap + t] = x0 + 2 * x1 + 4 * x2;
        }
}

static void reals_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++)
        split_row(F, (double *)strip + i * REAL_STRIDE, REAL_A_PLANE,
                  A.data + (i < A.rows ? i : 0) * A.stride, A.cols, a_planes(F));
}

static void reals_pack_b(const Field *F, char *strips, View B) {
    int planes = F->bits == 32 ? 1 : a_planes(F);
    for (idx k = 0; k < B.rows; k++) {
        prefetch_ahead(F, B, k, 1);
        for (idx j = 0; j < B.cols; j += REAL_NR)
            split_row(F, (double *)strips + j * REAL_KC * planes + k * REAL_NR, REAL_B_PLANE,
                      B.data + k * B.stride + j * (F->bits / 8), REAL_NR, planes);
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

/* Five sums, shifted into [0, 2^57], times weights below p: the high word stays below p for redc.
 */
INLINE void reals_merge64(const Field *F, View C, const int64_t *sums, int planes, int mode) {
    uint64_t p = F->p, inverse = F->p_inverse;
    for (idx i = 0; i < C.rows; i++) {
        uint64_t *y = (uint64_t *)(C.data + i * C.stride);
        for (idx j = 0; j < C.cols; j++) {
            uint64_t high = 0, low = F->point_bias;
            UNROLL for (int t = 0; t < planes; t++) roth_wide_add(
                &high, &low,
                (uint64_t)(sums[t * REAL_TILE + i * REAL_NR + j] + REAL_SHIFT),
                F->point_weight[t]);
            y[j] = merge_word(y[j], roth_redc(high, low, p, inverse), p, mode);
        }
    }
}

/* Modulo any p, where 2 and 3 may have no inverse: the coefficients are found exactly first. */
INLINE void reals_merge_any(const Field *F, View C, const int64_t *sums, int planes, int mode) {
    for (idx i = 0; i < C.rows; i++) {
        uint64_t *y = (uint64_t *)(C.data + i * C.stride);
        for (idx j = 0; j < C.cols; j++) {
            int64_t v[5], c[5];
            UNROLL for (int t = 0; t < planes; t++) v[t] = sums[t * REAL_TILE + i * REAL_NR + j];
            c[0] = v[1], c[planes - 1] = v[0];
            if (planes == 3) c[1] = v[2] - v[1] - v[0];
            else {
                int64_t odd = (v[2] - v[3]) >> 1;
                c[2] = v[2] - odd - c[0] - c[4];
                c[3] = (((v[4] - c[0] - 4 * c[2] - 16 * c[4]) >> 1) - odd) / 3, c[1] = odd - c[3];
            }
            uint64_t high = 0, low = F->point_bias;
            UNROLL for (int t = 0; t < planes; t++) roth_wide_add(&high, &low, (uint64_t)(c[t] + REAL_SHIFT), F->point_weight[t]);
            y[j] = roth_merge(y[j], roth_remainder(&F->divisor, high, low), F->p, mode);
        }
    }
}

/* An integer up to 2^53 in size. Before AVX-512, a cast does not run on the vector unit. */
INLINE int64_t whole_real(double x) {
    if (VBYTES != 32) return (int64_t)x;
    double eighth = (x * 0.125 + ROUND_DOUBLE) - ROUND_DOUBLE;
    return real_to_integer(eighth) * 8 + real_to_integer(x - 8 * eighth);
}

static void reals_tile64(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    double part[REAL_TILE];
    int64_t sums[5 * REAL_TILE];
    for (int t = 0; t < a_planes(F); t++)
        for (idx at = 0, depth = t == 4 ? F->point_depth : k; at < k; at += depth) {
            real_sums(part, (const double *)a + t * REAL_A_PLANE + at,
                      (const double *)b + t * REAL_B_PLANE + at * REAL_NR, roth_min(depth, k - at));
            int64_t *to = sums + t * REAL_TILE;
            if (at) for (int i = 0; i < REAL_TILE; i++) to[i] += whole_real(part[i]);
            else for (int i = 0; i < REAL_TILE; i++) to[i] = whole_real(part[i]);
        }
    if (a_planes(F) == 3 && BY_LAGRANGE(F)) reals_merge64(F, C, sums, 3, mode);
    else if (a_planes(F) == 3) reals_merge_any(F, C, sums, 3, mode);
    else if (BY_LAGRANGE(F)) reals_merge64(F, C, sums, 5, mode);
    else reals_merge_any(F, C, sums, 5, mode);
}

/* Lagrange's weights at 2^21, in Montgomery's form, or else its powers; and the bias that undoes the shift. */
static void interpolation_weights(Field *F, int planes) {
    const elem negated[5] = {0, 0, F->p - 1, 1, F->p - 2}; /* the points; the first is infinity */
    elem total = 0;
    for (int t = 0; t < planes; t++) {
        elem above = F->r, below = 1;
        for (int u = 1; u < planes; u++) {
            if (u == t) continue;
            above = F->mul(F, above, F->add(F, 1 << 21, negated[u]));
            if (t) below = F->mul(F, below, F->add(F, F->neg(F, negated[t]), negated[u]));
        }
        if (BY_LAGRANGE(F)) F->point_weight[t] = F->mul(F, above, F->inv(F, below));
        else F->point_weight[t] = t ? F->mul(F, F->point_weight[t - 1], 1 << 21) : 1;
        total = F->add(F, total, F->point_weight[t]);
    }
    F->point_bias = F->neg(F, F->mul(F, total, REAL_SHIFT % F->p));
}

static void install_reals(Field *F) {
    int planes = a_planes(F);
    idx depth = REAL_KC;
    /* A term is at most 2^14 p. Four more terms' room holds the high sum, the old entry and p. */
    if (planes == 2) depth = roth_min(depth, (idx)((((uint64_t)1 << 39) / F->p - 4) / 8 * 8));
    if (planes == 5) {
        int64_t at_two = 3 * LIMB_HALF + 4 * (int64_t)((F->p >> 43) + 2);
        F->point_depth = (idx)(REAL_EXACT / (at_two * at_two));
    }
    if (F->bits == 64) interpolation_weights(F, planes);
    set_engine(&F->engine, MR, REAL_NR, depth, planes * REAL_A_PLANE * 8,
               (F->bits == 32 ? 1 : planes) * REAL_B_PLANE * 8);
    F->engine.pack_a = reals_pack_a, F->engine.pack_b = reals_pack_b;
    F->engine.tile = F->bits == 32 ? reals_tile32 : reals_tile64;
}
