/* Eliminations with no inverse, for when only the zeros matter. A step replaces an entry by the
 * determinant a d - b c, times any unit: Montgomery's reduction is used as it is, with no scaling.
 */

/* (a d - b c) / 2^32 modulo an odd m < 2^32, by Montgomery's reduction. */
INLINE uint32_t cross_narrow(uint32_t a, uint32_t d, uint32_t b, uint32_t c, uint32_t m,
                             uint32_t inverse) {
    uint64_t first = (uint64_t)a * d, second = (uint64_t)b * c;
    uint32_t high = (uint32_t)(first >> 32), less = (uint32_t)(second >> 32);
    uint32_t factor = ((uint32_t)first - (uint32_t)second) * inverse;
    less += (uint32_t)first < (uint32_t)second;
    high = high - less + (high < less ? m : 0);
    less = (uint32_t)((uint64_t)factor * m >> 32);
    return high - less + (high < less ? m : 0);
}

/* (a d - b c) / 2^64 modulo any odd m, by Montgomery's reduction. */
INLINE uint64_t cross_wide(uint64_t a, uint64_t d, uint64_t b, uint64_t c, uint64_t m,
                           uint64_t inverse) {
    uint64_t high, less, low = roth_wide_mul(a, d, &high), second = roth_wide_mul(b, c, &less);
    less += low < second;
    return roth_redc(high - less + (high < less ? m : 0), low - second, m, inverse);
}

#define CROSS_LOOP(name, T, value)                                                                 \
    static int name(const Field *F, char *y, const char *const corners[4], idx n) {                \
        T *RESTRICT to = (T *)y, m = (T)F->p, inverse = (T)F->p_inverse, has_zero = 0;             \
        const T *RESTRICT a = (const T *)corners[0], *RESTRICT b = (const T *)corners[1];          \
        const T *RESTRICT c = (const T *)corners[2], *RESTRICT d = (const T *)corners[3];          \
        (void)m, (void)inverse;                                                                    \
        for (idx t = 0; t < n; t++) to[t] = value, has_zero |= !to[t];                             \
        return (int)has_zero;                                                                      \
    }
#define BY_LOGARITHMS(x, y) F->exp[F->log[x] + F->log[y]]
CROSS_LOOP(narrow_determinants, uint32_t, cross_narrow(a[t], d[t], b[t], c[t], m, inverse))
CROSS_LOOP(wide_determinants, uint64_t, cross_wide(a[t], d[t], b[t], c[t], m, inverse))
CROSS_LOOP(binary_determinants, uint32_t, BY_LOGARITHMS(a[t], d[t]) ^ BY_LOGARITHMS(b[t], c[t]))

/* Modulo a prime below 2^23, with a row in one or two vectors of doubles: 2 p^2 is exact. */
INLINE idx small_rank_in_reals(const int width, const Field *F, View A) {
    double rows[CUT_SMALL_RANK_SIDE][CUT_SMALL_RANK_SIDE], p = (double)F->p, inverse = 1 / p;
    idx left = A.rows;
    for (idx i = 0; i < A.rows; i++) {
        const char *row = A.data + i * A.stride;
        if (F->bits == 8)
            for (int j = 0; j < width; j++) rows[i][j] = ((const uint8_t *)row)[j];
        else if (F->bits == 16)
            for (int j = 0; j < width; j++) rows[i][j] = ((const uint16_t *)row)[j];
        else
            for (int j = 0; j < width; j++) rows[i][j] = ((const int32_t *)row)[j];
    }
    for (idx j = 0; j < A.cols; j++) {
        double chosen[CUT_SMALL_RANK_SIDE];
        idx i = left - 1;
        while (i >= 0 && rows[i][j] == 0) i--;
        if (i < 0) continue;
        memcpy(chosen, rows[i], 8 * width);
        if (i < --left) memcpy(rows[i], rows[left], 8 * width);
        for (i = left - 1; i >= 0; i--) {
            vreal pivot = real_repeat(chosen[j]), lead = real_repeat(-rows[i][j]),
                  zero = real_repeat(0);
    UNROLL for (int v = 0; v < width; v += VBYTES / 8) {
                vreal x = real_fma(real_fma(zero, pivot, real_load(rows[i] + v)), lead, real_load(chosen + v));
                vreal quotient = real_fma(real_repeat(ROUND_DOUBLE), x, real_repeat(inverse));
                quotient = real_fma(quotient, real_repeat(ROUND_DOUBLE), real_repeat(-1));
                real_store(rows[i] + v, real_fma(x, quotient, real_repeat(-p)));
            }
        }
    }
    return A.rows - left;
}

static idx small_rank(const Field *F, View A) {
    if (F->p >> 23 == 0)
        return A.cols <= 8 ? small_rank_in_reals(8, F, A) : small_rank_in_reals(CUT_SMALL_RANK_SIDE, F, A);
    uint64_t entries[CUT_SMALL_RANK_SIDE][CUT_SMALL_RANK_SIDE], *rows[CUT_SMALL_RANK_SIDE];
    uint64_t m = F->p, inverse = F->p_inverse;
    idx left = A.rows;
    for (idx i = 0; i < A.rows; i++) {
        rows[i] = entries[i];
        for (idx j = 0; j < A.cols; j++) rows[i][j] = roth_get(F->bits, A.data + i * A.stride, j);
    }
    for (idx j = 0; j < A.cols; j++) {
        idx i = left - 1;
        while (i >= 0 && !rows[i][j]) i--;
        if (i < 0) continue;
        const uint64_t *chosen = rows[i];
        rows[i] = rows[--left];
        for (i = 0; i < left; i++)
            for (idx t = j + 1; t < A.cols; t++)
                rows[i][t] = cross_wide(chosen[j], rows[i][t], chosen[t], rows[i][j], m, inverse);
    }
    return A.rows - left;
}

static void install_minors(Field *F) {
    if (F->kind == ROTH_LOGARITHM && F->p == 2) F->determinants = binary_determinants;
    if (F->kind != ROTH_RESIDUE || !F->is_field || F->p == 2) return;
    F->determinants = F->bits == 64 ? wide_determinants : narrow_determinants;
    F->small_rank = small_rank;
}
