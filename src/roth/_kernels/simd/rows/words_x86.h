/* Residues modulo 2^32 < m < 2^64 in the 64-bit lanes of x86, which has no high half of a product.
 *
 * A large integer V is reduced from two sides. Its quotient V / m is estimated in doubles, with an
 * error d, and rounded to Q. The rest V - Q m is computed modulo 2^64, and is within (1/2 + d) m of
 * zero. So only its sign is open. Up to m = 2^63 that is the top bit, provided that d < 1/2. For a
 * larger m, d < 1/4 is needed: then the estimate tells the sign where it is over 1/4 from Q, and
 * elsewhere the rest is below 2^63 in size.
 */
#define TWO_TO_52 4503599627370496.0

#if VBYTES == 64
#define real_bits _mm512_castpd_si512
#define bits_real _mm512_castsi512_pd
#define words_product _mm512_mullo_epi64

/* x + y in the lanes where a < b. */
INLINE vint plus_where_below(vint x, vint y, vint a, vint b) {
    return _mm512_mask_add_epi64(x, _mm512_cmplt_epu64_mask(a, b), x, y);
}

INLINE vint plus_where_negative(vint x, vint y, vreal excess, vreal limit) {
    __mmask8 is_far = _mm512_cmp_pd_mask(_mm512_abs_pd(excess), limit, _CMP_GT_OQ);
    vint sign = _mm512_mask_mov_epi64(x, is_far, real_bits(excess));
    return _mm512_mask_add_epi64(x, _mm512_movepi64_mask(sign), x, y);
}
#else
#define real_bits _mm256_castpd_si256
#define bits_real _mm256_castsi256_pd

INLINE vint words_product(vint x, vint y) {
    vint crossed = word_add(_mm256_mul_epu32(word_lowered(x, 32), y),
                            _mm256_mul_epu32(x, word_lowered(y, 32)));
    return word_add(_mm256_mul_epu32(x, y), word_shifted(crossed, 32));
}

INLINE vint plus_where_below(vint x, vint y, vint a, vint b) {
    vint top = word_repeat((uint64_t)1 << 63);
    return word_add(x, byte_and(y, _mm256_cmpgt_epi64(byte_xor(b, top), byte_xor(a, top))));
}

INLINE vint plus_where_negative(vint x, vint y, vreal excess, vreal limit) {
    vreal is_far = _mm256_cmp_pd(_mm256_andnot_pd(real_repeat(-0.0), excess), limit, _CMP_GT_OQ);
    vint sign = real_bits(_mm256_blendv_pd(bits_real(x), excess, is_far));
    return word_add(x, byte_and(y, _mm256_cmpgt_epi64(int_zero(), sign)));
}
#endif

#define real_add VEC(add_pd)
#define real_sub VEC(sub_pd)
#define real_times(x, c) VEC(mul_pd)(x, real_repeat(c))
#define word_sub VEC(sub_epi64)

/* x - offset, for 0 <= x < 2^52. */
INLINE vreal real_of_word(vint x, double offset) {
    vreal sum = bits_real(byte_or(x, real_bits(real_repeat(TWO_TO_52))));
    return real_sub(sum, real_repeat(TWO_TO_52 + offset));
}

/* An integer below 2^51 in size, plus ROUND_DOUBLE_BITS. A shift by 21 or more drops those. */
INLINE vint biased_word(vreal x) { return real_bits(real_add(x, real_repeat(ROUND_DOUBLE))); }
INLINE vint unbiased(vint x) { return word_sub(x, word_repeat(ROUND_DOUBLE_BITS)); }

typedef struct {
    vint m;
    vreal limit; /* of the estimate's distance from Q, past which it tells the sign */
} WordModulus;

INLINE WordModulus word_modulus(const Field *F) {
    WordModulus modulus = {word_repeat(F->p), real_repeat(F->p > (uint64_t)1 << 63 ? 0.25 : 1)};
    return modulus;
}

/* V modulo m, from V modulo 2^64. Its quotient is the integer `whole` plus about `estimate`. */
INLINE vint words_reduced(WordModulus modulus, vint low, vint whole, vreal estimate) {
    vint Q = biased_word(estimate);
    vreal excess = real_sub(estimate, real_sub(bits_real(Q), real_repeat(ROUND_DOUBLE)));
    vint rest = word_sub(low, words_product(word_add(unbiased(Q), whole), modulus.m));
    return plus_where_negative(rest, modulus.m, excess, modulus.limit);
}

/* The first n entries of y, after x is set, added or subtracted. */
INLINE void words_merge(WordModulus modulus, char *y, idx n, vint x, int mode) {
    if (mode != ROTH_SET) {
        vint old = byte_load(y), less = mode == ROTH_ADD ? word_sub(modulus.m, x) : x;
        x = plus_where_below(word_sub(old, less), modulus.m, old, less);
    }
    store_part(y, x, 8 * n);
}

/* c 2^32 modulo m. */
INLINE uint64_t times_half_word(const Field *F, elem c) {
    return roth_remainder(&F->divisor, c >> 32, c << 32);
}

/* c x is c times the low half of x, plus c 2^32 times the high half: a quotient below 2^33. */
INLINE void words_multiple(const Field *F, char *y, const char *x, idx n, elem c, const int mode) {
    WordModulus modulus = word_modulus(F);
    uint64_t d = times_half_word(F, c);
    vreal c_share = real_repeat((double)c * F->over_p[0]),
          d_share = real_repeat((double)d * F->over_p[0]);
    vint c0 = word_repeat(c), c1 = word_lowered(c0, 32), d0 = word_repeat(d),
         d1 = word_lowered(d0, 32);
    for (idx j = 0; j < n; j += WORD_LANES) {
        vint whole = byte_load(x + 8 * j), high = word_lowered(whole, 32);
        vint low = byte_and(whole, word_repeat(0xffffffff));
        vint upper = word_add(VEC(mul_epu32)(low, c1), VEC(mul_epu32)(high, d1));
        vint V = word_add(word_add(VEC(mul_epu32)(low, c0), VEC(mul_epu32)(high, d0)),
                          word_shifted(upper, 32));
        vreal estimate =
            real_fma(VEC(mul_pd)(real_of_word(low, 0), c_share), real_of_word(high, 0), d_share);
        words_merge(modulus, y + 8 * j, n - j, words_reduced(modulus, V, int_zero(), estimate),
                    mode);
    }
}

static int words_axpy(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    words_multiple(F, y + 8 * i, x + 8 * j, n, c, ROTH_ADD);
    return 0;
}

static int words_scale(const Field *F, char *y, idx n, elem c) {
    words_multiple(F, y, y, n, c, ROTH_SET);
    return 0;
}

/* A vector by a matrix. Each coefficient c, and c 2^32, is cut in thirds. The three sums are below
 * 2^62, and the quotient is below 2^40. */
static int words_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    WordModulus modulus = word_modulus(F);
    uint32_t thirds[TERMS + 2][6];
    FOR_TERMS(64) {
        for (idx k = 0; k < terms.count; k++) UNROLL for (int t = 0; t < 6; t += 3) {
            elem c = t ? times_half_word(F, terms.weights[k]) : terms.weights[k];
            thirds[k][t] = c & 0x1fffff, thirds[k][t + 1] = c >> 21 & 0x1fffff;
            thirds[k][t + 2] = (uint32_t)(c >> 42);
        }
        for (idx j = 0; j < B.cols; j += 2 * WORD_LANES) {
            vint sum[2][3];
            UNROLL for (int t = 0; t < 6; t++) sum[t / 3][t % 3] = int_zero();
            for (idx k = 0; k < terms.count; k++) {
                vint halves[2][2] = {{term_load(&terms, k, 8 * j)}, {byte_load(terms.rows[k] + 8 * j + VBYTES)}};
                UNROLL for (int v = 0; v < 2; v++) halves[v][1] = word_lowered(halves[v][0], 32);
                UNROLL for (int t = 0; t < 6; t++) {
                    vint c = pair_repeat((const char *)(thirds[k] + t));
                    UNROLL for (int v = 0; v < 2; v++) sum[v][t % 3] = word_add(sum[v][t % 3], VEC(mul_epu32)(halves[v][t / 3], c));
                }
            }
            UNROLL for (int v = 0; v < 2; v++) {
                idx at = j + v * WORD_LANES;
                if (at >= B.cols) break;
                vreal estimate = real_repeat(0);
                UNROLL for (int t = 0; t < 3; t++) {
                    vreal low = real_of_word(byte_and(sum[v][t], word_repeat(0xffffffff)), 0);
                    vreal all = real_fma(low, real_of_word(word_lowered(sum[v][t], 32), 0), real_repeat(4294967296.0));
                    estimate = real_fma(estimate, all, real_repeat(F->over_p[t]));
                }
                vint V = word_add(sum[v][0], word_add(word_shifted(sum[v][1], 21), word_shifted(sum[v][2], 42)));
                words_merge(modulus, y + 8 * at, B.cols - at, words_reduced(modulus, V, int_zero(), estimate), ROTH_SET);
            }
        }
    }
    return 0;
}

static void install_word_rows(Field *F) {
    F->axpy = words_axpy, F->scale = words_scale, F->gemv = words_gemv;
}
