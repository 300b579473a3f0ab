/* The product modulo 2^32 < m < 2^64 on the floating-point units (see products/reals.h).
 *
 * An entry is a polynomial in 2^21, and those are multiplied by their values at a few points, after
 * Toom and Cook. Each point is a plane of doubles.
 *
 * m < 2^42: two limbs, at infinity, 0 and 1. A value is below 2^22: 256 terms of 2^44.
 * Otherwise: three signed limbs of the centred entry, of sizes up to 2^20, 2^20 and 2^21, also at
 * -1 and 1/2. The last value, times 4, reaches 2^23, so its sum is taken in two halves of 128
 * terms. From the sums, the coefficients c0, ..., c4 of the product are
 *
 *     c0 = s(0),  c4 = s(infinity),  c1 + c3 = (s(1) - s(-1)) / 2,  c2 = s(1) - the others,
 *     6 c1 = 16 s(1/2) - 16 c0 - 4 c2 - c4 - 2 (c1 + c3).
 *
 * They are at most 2^48, 2^49, 1.25 * 2^50, 2^50 and 2^50 in size.
 */
#define LIMB_HALF 0x100000 /* a limb of 21 bits, less this, is centred */
#define LIMB_MASK (2 * LIMB_HALF - 1)
#define LIMBS_MIDDLE (LIMB_HALF | (uint64_t)LIMB_HALF << 21 | (uint64_t)LIMB_HALF << 43)
#define HALF_DEPTH (REAL_KC / 2)
#define POINT_SHIFT ((int64_t)1 << 56)
#define WIDE_B_PLANE (REAL_B_PLANE + 8 * REAL_NR + 8) /* no two planes share their cache sets */

INLINE int point_count(const Field *F) { return F->p >> 42 ? 5 : 3; }

/* Larger entries are made negative. Adding LIMBS_MIDDLE must leave them in a word. */
INLINE uint64_t largest_positive(const Field *F) {
    return F->p / 2 < ~LIMBS_MIDDLE ? F->p / 2 : ~LIMBS_MIDDLE;
}

typedef double PointSums[6][REAL_TILE];

#if defined(VEC)
/* Spreads n entries, and a few more, over planes that lie `gap` doubles apart. */
INLINE void split_words(const Field *F, double *to, const idx gap, const char *row, idx n,
                        const int points) {
    vint mask = word_repeat(LIMB_MASK), minus_m = word_repeat(0 - F->p),
         largest = word_repeat(largest_positive(F));
    for (idx t = 0; t < n; t += WORD_LANES, to += WORD_LANES) {
        vint x = byte_load(row + 8 * t);
        if (points == 3) {
            vreal x0 = real_of_word(byte_and(x, mask), 0),
                  x1 = real_of_word(word_lowered(x, 21), 0);
            real_store(to, x1), real_store(to + gap, x0),
                real_store(to + 2 * gap, real_add(x0, x1));
            continue;
        }
        x = plus_where_below(word_add(x, word_repeat(LIMBS_MIDDLE)), minus_m, largest, x);
        vreal x0 = real_of_word(byte_and(x, mask), LIMB_HALF);
        vreal x1 = real_of_word(byte_and(word_lowered(x, 21), mask), LIMB_HALF);
        vreal x2 = real_of_word(word_lowered(x, 42), 2 * LIMB_HALF), even = real_add(x0, x2);
        real_store(to, x2), real_store(to + gap, x0);
        real_store(to + 2 * gap, real_add(even, x1)), real_store(to + 3 * gap, real_sub(even, x1));
        real_store(to + 4 * gap, real_fma(real_fma(x2, x1, real_repeat(2)), x0, real_repeat(4)));
    }
}

/* The reduction is that of rows/words_x86.h. The top coefficient has its weight modulo m, and that
 * term's quotient is rounded apart. The quotient of the others is below 2^51, and its error is
 * below 0.32; for m > 2^63 they are 2^50 and 0.16.
 *
 * Two of the steps to 6 c1 may pass 2^53, and be off by 1 each. Rounding the sixth mends that. */
INLINE void merge_points(const Field *F, View C, PointSums sums, const int points, int mode) {
    WordModulus modulus = word_modulus(F);
    vreal rounder = real_repeat(ROUND_DOUBLE), top_share = real_repeat(F->top_share);
    vreal share[4];
    vint top_weight = word_repeat(F->top_weight);
    UNROLL for (int t = 0; t < 4; t++) share[t] = real_repeat(F->over_p[t]);
    for (idx i = 0; i < C.rows; i++)
        for (idx j = 0; j < C.cols; j += WORD_LANES) {
#define SUM(point) real_load(sums[point] + i * REAL_NR + j)
            vreal top = SUM(0), c0 = SUM(1), inner = real_sub(real_sub(SUM(2), c0), top), c1 = inner;
            vreal rounded = real_fma(rounder, top, top_share);
            vreal estimate = VEC(fmsub_pd)(top, top_share, real_sub(rounded, rounder));
            vint V = word_add(unbiased(biased_word(c0)), words_product(unbiased(biased_word(top)), top_weight));
            estimate = real_fma(estimate, c0, share[0]);
            if (points == 5) {
                vreal odd = real_times(real_sub(SUM(2), SUM(3)), 0.5), c2 = real_sub(inner, odd);
                vreal six = real_add(real_fma(SUM(4), c0, real_repeat(-16)), real_fma(SUM(5), c2, real_repeat(-4)));
                six = real_sub(six, real_fma(top, odd, real_repeat(2)));
                c1 = real_sub(real_fma(rounder, six, real_repeat(1.0 / 6)), rounder);
                vreal c3 = real_sub(odd, c1);
                estimate = real_fma(real_fma(real_fma(estimate, c1, share[1]), c2, share[2]), c3, share[3]);
                V = word_add(V, word_add(word_shifted(biased_word(c2), 42), word_shifted(biased_word(c3), 63)));
            } else estimate = real_fma(estimate, c1, share[1]);
#undef SUM
            V = word_add(V, word_shifted(biased_word(c1), 21));
            words_merge(modulus, C.data + i * C.stride + 8 * j, C.cols - j,
                        words_reduced(modulus, V, unbiased(real_bits(rounded)), estimate), mode);
        }
}
#else
INLINE void split_words(const Field *F, double *RESTRICT to, const idx gap, const char *RESTRICT row, idx n, const int points) {
    const uint64_t *words = (const uint64_t *)row, m = F->p, largest = largest_positive(F);
    for (idx t = 0; t < n; t++) {
        if (points == 3) {
            double x0 = (int32_t)(words[t] & LIMB_MASK), x1 = (int32_t)(words[t] >> 21);
            to[t] = x1, to[gap + t] = x0, to[2 * gap + t] = x0 + x1;
            continue;
        }
        uint64_t x = words[t] - (words[t] > largest ? m : 0) + LIMBS_MIDDLE;
        double x0 = (int32_t)(x & LIMB_MASK) - LIMB_HALF, x1 = (int32_t)(x >> 21 & LIMB_MASK) - LIMB_HALF;
        double x2 = (int32_t)(x >> 42) - 2 * LIMB_HALF;
        to[t] = x2, to[gap + t] = x0, to[2 * gap + t] = x0 + x2 + x1;
        to[3 * gap + t] = x0 + x2 - x1, to[4 * gap + t] = 4 * x0 + 2 * x1 + x2;
    }
}

/* Joins the sums at the evaluation points into C, in integers. Each coefficient is made positive by POINT_SHIFT, which F->point_bias undoes. */
INLINE void merge_points(const Field *F, View C, PointSums sums, const int points, int mode) {
    for (idx i = 0; i < C.rows; i++) {
        uint64_t *y = (uint64_t *)(C.data + i * C.stride);
        for (idx j = 0; j < C.cols; j++) {
            int64_t s[6], c[5];
            UNROLL for (int t = 0; t < points + points / 5; t++) s[t] = (int64_t)sums[t][i * REAL_NR + j];
            c[0] = s[1], c[points - 1] = s[0], c[1] = s[2] - s[1] - s[0];
            if (points == 5) {
                int64_t odd = (s[2] - s[3]) / 2;
                c[2] = c[1] - odd;
                c[1] = (s[4] + s[5] - 16 * c[0] - 4 * c[2] - c[4] - 2 * odd) / 6, c[3] = odd - c[1];
            }
            uint64_t high = 0, low = F->point_bias;
            UNROLL for (int t = 0; t < points; t++) roth_wide_add(&high, &low, (uint64_t)(c[t] + POINT_SHIFT), F->point_weight[t]);
            y[j] = roth_merge(y[j], roth_remainder(&F->divisor, high, low), F->p, mode);
        }
    }
}
#endif

static void wide_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++) {
        double *to = (double *)strip + i * REAL_STRIDE;
        const char *row = A.data + (i < A.rows ? i : 0) * A.stride;
        if (point_count(F) == 3) split_words(F, to, REAL_A_PLANE, row, A.cols, 3);
        else split_words(F, to, REAL_A_PLANE, row, A.cols, 5);
    }
}

/* Packs B as planes of doubles, eight rows at a time, so that each plane is written in runs. */
INLINE void wide_pack_b_points(const Field *F, double *strips, View B, const int points) {
    for (idx first = 0; first < B.rows; first += 8) {
        prefetch_ahead(F, B, first, 8);
        for (idx j = 0; j < B.cols; j += REAL_NR)
            for (idx k = first; k < roth_min(first + 8, B.rows); k++)
                split_words(F, strips + j / REAL_NR * points * WIDE_B_PLANE + k * REAL_NR, WIDE_B_PLANE,
                            B.data + k * B.stride + 8 * j, REAL_NR, points);
    }
}

static void wide_pack_b(const Field *F, char *strips, View B) {
    if (point_count(F) == 3) wide_pack_b_points(F, (double *)strips, B, 3);
    else wide_pack_b_points(F, (double *)strips, B, 5);
}

static void wide_tile(const Field *F, const char *packed_a, const char *packed_b, idx k, View C, int mode) {
    const double *a = (const double *)packed_a, *b = (const double *)packed_b;
    double buffer[6 * REAL_TILE + 8];
    double(*sums)[REAL_TILE] = (double(*)[REAL_TILE])(buffer + (-(uintptr_t)buffer & 63) / 8);
    for (idx i = 0; i < C.rows; i++)
        for (idx j = 0; j < C.cols; j += 8) PREFETCH(C.data + i * C.stride + 8 * j);
    for (int t = 0; t < point_count(F); t++)
        real_sums(sums[t], a + t * REAL_A_PLANE, b + t * WIDE_B_PLANE, t == 4 ? roth_min(k, HALF_DEPTH) : k);
    if (point_count(F) == 3) {
        merge_points(F, C, sums, 3, mode);
        return;
    }
    real_sums(sums[5], a + 4 * REAL_A_PLANE + HALF_DEPTH, b + 4 * WIDE_B_PLANE + HALF_DEPTH * REAL_NR, k - HALF_DEPTH);
    merge_points(F, C, sums, 5, mode);
}

/* w / m for w < m, to the last bit of a double unless it is tiny. */
static double share_of(const Field *F, uint64_t w) {
    const Divisor *m = &F->divisor;
    uint64_t rest, bits = roth_divide_step(w << m->shift, 0, m->shifted[0], m->reciprocal, &rest);
    return (double)bits / 18446744073709551616.0;
}

static void install_wide_reals(Field *F) {
    int points = point_count(F);
    elem total = 0, top;
    for (int t = 0; t < points; t++) {
        F->point_weight[t] = t ? F->mul(F, F->point_weight[t - 1], 1 << 21) : 1;
        total = F->add(F, total, F->point_weight[t]);
    }
    F->point_bias = F->neg(F, F->mul(F, total, POINT_SHIFT % F->p));
    top = F->point_weight[points - 1];
    F->top_weight = top > F->p / 2 ? top - F->p : top;
    F->top_share = top > F->p / 2 ? -share_of(F, F->p - top) : share_of(F, top);
    for (int t = 0; t < 4; t++) F->over_p[t] = (double)((uint64_t)1 << 21 * t) / (double)F->p;
    if (F->p > (uint64_t)1 << 63) F->over_p[3] = share_of(F, (uint64_t)1 << 63);
    set_engine(&F->engine, MR, REAL_NR, REAL_KC, points * REAL_A_PLANE * 8, points * WIDE_B_PLANE * 8);
    F->engine.pack_a = wide_pack_a, F->engine.pack_b = wide_pack_b, F->engine.tile = wide_tile;
}
