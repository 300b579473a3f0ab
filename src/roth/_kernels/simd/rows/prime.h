/* Row operations modulo any p > 2, for each width of word. */

/* times(x) is c x modulo p, from Shoup's quotient estimate floor(c 2^bits / p): one too low at
 * worst, so the remainder is below 2p, and fits the double word W. */
#define PRIME_ROWS(bits, T, W)                                                                     \
    INLINE W below##bits(W x, W p) { return (W)(x - p) < x ? (W)(x - p) : x; }                     \
    INLINE W times##bits(T x, T c, T estimate, T p) {                                              \
        T quotient = (T)((W)((W)x * estimate) >> bits);                                            \
        return below##bits((W)((W)x * c - (W)quotient * p), p);                                    \
    }                                                                                              \
    static int axpy##bits(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {   \
        T *RESTRICT to = (T *)y + i;                                                               \
        const T *RESTRICT from = (const T *)x + j;                                                 \
        T p = (T)F->p, estimate = (T)((W)(c << bits) / p);                                         \
        for (idx t = 0; t < n; t++)                                                                \
            to[t] = (T)below##bits((W)(to[t] + times##bits(from[t], (T)c, estimate, p)), p);       \
        return 0;                                                                                  \
    }                                                                                              \
    static int scale##bits(const Field *F, char *y, idx n, elem c) {                               \
        T *to = (T *)y, p = (T)F->p, estimate = (T)((W)(c << bits) / p);                           \
        for (idx t = 0; t < n; t++) to[t] = (T)times##bits(to[t], (T)c, estimate, p);              \
        return 0;                                                                                  \
    }
PRIME_ROWS(8, uint8_t, uint16_t)
PRIME_ROWS(16, uint16_t, uint32_t)
PRIME_ROWS(32, uint32_t, uint64_t)

/* z = x + y or x - y modulo p. A sum is tested as x < p - y, so that nothing exceeds the word. */
#define PRIME_COMBINE(bits, T)                                                                     \
    static int combine##bits(const Field *F, char *z, const char *x, const char *y, idx n,         \
                             int mode) {                                                           \
        T *to = (T *)z, p = (T)F->p;                                                               \
        const T *a = (const T *)x, *b = (const T *)y;                                              \
        if (mode == ROTH_SUB)                                                                      \
            for (idx t = 0; t < n; t++) to[t] = (T)(a[t] - b[t] + (a[t] < b[t] ? p : 0));          \
        else                                                                                       \
            for (idx t = 0; t < n; t++) to[t] = (T)(a[t] + b[t] - (a[t] < (T)(p - b[t]) ? 0 : p)); \
        return 0;                                                                                  \
    }
PRIME_COMBINE(8, uint8_t)
PRIME_COMBINE(16, uint16_t)
PRIME_COMBINE(32, uint32_t)
PRIME_COMBINE(64, uint64_t)

static int axpy64(const Field *F, char *y, idx i, const char *x, idx j, idx n, elem c) {
    uint64_t *to = (uint64_t *)y + i, p = F->p, inverse = F->p_inverse;
    const uint64_t *from = (const uint64_t *)x + j;
    c = roth_montgomery(c, F->r_squared, p, inverse);
    for (idx t = 0; t < n; t++)
        to[t] = merge_word(to[t], roth_montgomery(from[t], c, p, inverse), p, ROTH_ADD);
    return 0;
}

static int scale64(const Field *F, char *y, idx n, elem c) {
    uint64_t *to = (uint64_t *)y, p = F->p, inverse = F->p_inverse;
    c = roth_montgomery(c, F->r_squared, p, inverse);
    for (idx t = 0; t < n; t++) to[t] = roth_montgomery(to[t], c, p, inverse);
    return 0;
}

/* Vector by matrix. The sums of GEMV_COLUMNS columns take GEMV_DEPTH terms between reductions,
 * four rows at a time. */
#define GEMV_COLUMNS 512
#define GEMV_DEPTH 64

/* The next four rows and their coefficients; past the end, the last row with coefficient 0. */
#define FOUR_ROWS(T, C)                                                                            \
    const T *r[4];                                                                                 \
    C c[4];                                                                                        \
    UNROLL for (int t = 0; t < 4; t++) {                                                           \
        r[t] = (const T *)(B.data + roth_min(k + t, end - 1) * B.stride) + at;                     \
        elem factor = k + t < end ? ((const T *)x)[k + t] : 0;                                     \
        c[t] = (C)(mode == ROTH_SUB && factor ? F->p - factor : factor);                           \
    }

#define FOR_GEMV_BLOCKS(T, depth)                                                                  \
    if (mode == ROTH_SET) memset(y, 0, B.cols * sizeof(T));                                        \
    for (idx at = 0; at < B.cols; at += GEMV_COLUMNS)                                              \
        for (idx first = 0; first < B.rows; first += depth)

#define GEMV_BLOCK(T, depth)                                                                       \
    idx n = roth_min(GEMV_COLUMNS, B.cols - at), end = roth_min(first + depth, B.rows);            \
    T *to = (T *)y + at;

/* 256 terms below 2^16 stay below 2^24, and their quotient by p below 2^16. */
static int gemv8(const Field *F, char *y, const char *x, View B, int mode) {
    int32_t sum[GEMV_COLUMNS], p = (int32_t)F->p;
    float inverse = 1.0f / (float)p;
    FOR_GEMV_BLOCKS(uint8_t, 256) {
        GEMV_BLOCK(uint8_t, 256)
        ROLLED for (idx j = 0; j < n; j++) sum[j] = to[j];
        for (idx k = first; k < end; k += 4) {
            FOUR_ROWS(uint8_t, uint16_t)
            ROLLED for (idx j = 0; j < n; j++) sum[j] +=
                (uint16_t)(c[0] * r[0][j]) + (uint16_t)(c[1] * r[1][j]) +
                (uint16_t)(c[2] * r[2][j]) + (uint16_t)(c[3] * r[3][j]);
        }
        ROLLED for (idx j = 0; j < n; j++) to[j] = (uint8_t)reduce_int(sum[j], p, inverse);
    }
    return 0;
}

/* The sum is kept modulo 2^32 beside a float estimate of its quotient by p. With 64 terms the
 * quotient is below 2^22, the estimate is off by less than 64, and so the remainder fits. */
static int gemv16(const Field *F, char *y, const char *x, View B, int mode) {
    uint32_t sum[GEMV_COLUMNS], p = (uint32_t)F->p;
    float rough[GEMV_COLUMNS], inverse = 1.0f / (float)p;
    FOR_GEMV_BLOCKS(uint16_t, GEMV_DEPTH) {
        GEMV_BLOCK(uint16_t, GEMV_DEPTH)
        ROLLED for (idx j = 0; j < n; j++) sum[j] = to[j], rough[j] = 0;
        for (idx k = first; k < end; k += 4) {
            FOUR_ROWS(uint16_t, uint32_t)
            float f0 = (float)c[0], f1 = (float)c[1], f2 = (float)c[2], f3 = (float)c[3];
            ROLLED for (idx j = 0; j < n; j++) {
                int32_t b0 = r[0][j], b1 = r[1][j], b2 = r[2][j], b3 = r[3][j];
                sum[j] += c[0] * b0 + c[1] * b1 + c[2] * b2 + c[3] * b3;
                rough[j] += f0 * (float)b0 + f1 * (float)b1 + f2 * (float)b2 + f3 * (float)b3;
            }
        }
        ROLLED for (idx j = 0; j < n; j++) {
            uint32_t rest = sum[j] - (uint32_t)(int32_t)(rough[j] * inverse) * p;
            to[j] = (uint16_t)reduce_int((int32_t)rest, (int32_t)p, inverse);
        }
    }
    return 0;
}

/* Entries centred on 2^31 times 16-bit limbs of the coefficient: 32 terms of 2^47, the same
 * again for the centring, which is reduced first. */
static int gemv32(const Field *F, char *y, const char *x, View B, int mode) {
    double low[GEMV_COLUMNS], high[GEMV_COLUMNS], p = (double)F->p, inverse = 1 / p;
    FOR_GEMV_BLOCKS(uint32_t, 32) {
        GEMV_BLOCK(uint32_t, 32)
        uint64_t total = 0;
        ROLLED for (idx j = 0; j < n; j++) low[j] = high[j] = 0;
        for (idx k = first; k < end; k += 4) {
            FOUR_ROWS(uint32_t, uint32_t)
            double l[4], h[4];
        UNROLL for (int t = 0; t < 4; t++) l[t] = c[t] & 0xffff, h[t] = c[t] >> 16,
                                               total += c[t];
            ROLLED for (idx j = 0; j < n; j++) {
                double b0 = (int32_t)(r[0][j] ^ SIGN_BIT), b1 = (int32_t)(r[1][j] ^ SIGN_BIT);
                double b2 = (int32_t)(r[2][j] ^ SIGN_BIT), b3 = (int32_t)(r[3][j] ^ SIGN_BIT);
                low[j] = low[j] + l[0] * b0 + l[1] * b1 + l[2] * b2 + l[3] * b3;
                high[j] = high[j] + h[0] * b0 + h[1] * b1 + h[2] * b2 + h[3] * b3;
            }
        }
        double offset = (double)((((total % F->p) << 31) + SIGN_BIT) % F->p);
        ROLLED for (idx j = 0; j < n; j++) {
            double old = (int32_t)(to[j] ^ SIGN_BIT) + offset;
            to[j] =
                reduce_real(low[j] + old + 65536 * centre_real(high[j], p, inverse), p, inverse);
        }
    }
    return 0;
}

/* Four products below 2^126 fit in two words; a third word takes the carries. */
static int gemv64(const Field *F, char *y, const char *x, View B, int mode) {
    uint64_t sum[GEMV_COLUMNS][3], p = F->p, inverse = F->p_inverse;
    uint64_t r_cubed = roth_montgomery(F->r_squared, F->r_squared, p, inverse);
    FOR_GEMV_BLOCKS(uint64_t, (1 << 20)) {
        GEMV_BLOCK(uint64_t, (1 << 20))
        ROLLED for (idx j = 0; j < n; j++) sum[j][0] = to[j], sum[j][1] = sum[j][2] = 0;
        for (idx k = first; k < end; k += 4) {
            FOUR_ROWS(uint64_t, uint64_t)
            ROLLED for (idx j = 0; j < n; j++) {
                uint64_t high = 0, low = sum[j][0];
                UNROLL for (int t = 0; t < 4; t++) roth_wide_add(&high, &low, c[t], r[t][j]);
                sum[j][0] = low, sum[j][1] += high, sum[j][2] += sum[j][1] < high;
            }
        }
        ROLLED for (idx j = 0; j < n; j++) {
            uint64_t upper =
                roth_montgomery(roth_redc(sum[j][2], sum[j][1], p, inverse), r_cubed, p, inverse);
            uint64_t lower = roth_montgomery(sum[j][0], F->r, p, inverse);
            to[j] = merge_word(upper, lower, p, ROTH_ADD);
        }
    }
    return 0;
}

static void install_prime_rows(Field *F) {
#define INSTALL(b)                                                                                 \
    if (F->bits == b)                                                                              \
        F->axpy = axpy##b, F->scale = scale##b, F->combine = combine##b, F->gemv = gemv##b;
    INSTALL(8) INSTALL(16) INSTALL(32)
    if (F->is_montgomery) { INSTALL(64) }
    else if (F->bits == 64) F->combine = combine64; /* the rest is in rows/any_word.h */
#undef INSTALL
}
