/* Row operations modulo m >= 2^64. A sum of products is reduced once, at its end. */

INLINE void large_gemv_words(const int words, const Field *F, char *y, const char *x, View B,
                             int mode) {
    uint64_t sum[2 * ROTH_MOST_WORDS + 2];
    for (idx j = 0; j < B.cols; j++) {
        /* Column by column of the schoolbook product, in three words, over all the terms. */
        uint64_t low = 0, high = 0;
        for (int place = 0; place < 2 * words - 1; place++) {
            uint64_t carries = 0;
            int first = place < words ? 0 : place - words + 1,
                last = place < words ? place : words - 1;
            for (idx k = 0; k < B.rows; k++) {
                const uint64_t *a = (const uint64_t *)x + k * words;
                const uint64_t *b = (const uint64_t *)(B.data + k * B.stride) + j * words;
                for (int i = first; i <= last; i++)
                    roth_triple_add(&carries, &high, &low, a[i], b[place - i]);
            }
            sum[place] = low, low = high, high = carries;
        }
        sum[2 * words - 1] = low, sum[2 * words] = high;
        limbs_divide(&F->divisor, words, sum, 2 * words + (high != 0), NULL);
        limbs_merge(&F->divisor, words, (uint64_t *)y + j * words, sum, mode);
    }
}

/* The same for one or two rows, if their factors are short or are m less something short. Those of
 * Euclid's steps mostly are. Returns whether that is so. */
static int gemv_by_short_factors(const Field *F, char *y, const char *x, View B, int mode) {
    const int words = F->bits / 64;
    uint64_t factors[2][ROTH_MOST_WORDS], other[ROTH_MOST_WORDS], sum[2 * ROTH_MOST_WORDS + 2];
    int lengths[2], is_negative[2], longest = 0;
    for (idx k = 0; k < B.rows; k++) {
        const uint64_t *given = (const uint64_t *)x + k * words;
        memcpy(other, F->divisor.plain, 8 * words), limbs_subtract(other, given, words);
        is_negative[k] = limbs_length(other, words) < limbs_length(given, words);
        memcpy(factors[k], is_negative[k] ? other : given, 8 * words);
        lengths[k] = limbs_length(factors[k], words);
        longest = lengths[k] > longest ? lengths[k] : longest;
    }
    if (2 * longest >= words) return 0;
    for (idx j = 0; j < B.cols; j++) {
        memset(sum, 0, 8 * (words + longest + 1));
        for (idx k = 0; k < B.rows; k++) {
            const uint64_t *b = (const uint64_t *)(B.data + k * B.stride) + j * words;
            if (is_negative[k]) {
                memcpy(other, F->divisor.plain, 8 * words), limbs_subtract(other, b, words);
                b = other;
            }
            for (int i = 0; i < lengths[k]; i++) {
                uint64_t carry = limbs_add_multiple(sum + i, b, words, factors[k][i]);
                for (uint64_t *top = sum + i + words; carry; top++) carry = (*top += carry) < carry;
            }
        }
        int length = limbs_length(sum, words + longest + 1);
        if (length >= words) limbs_divide(&F->divisor, words, sum, length, NULL);
        limbs_merge(&F->divisor, words, (uint64_t *)y + j * words, sum, mode);
    }
    return 1;
}

static int large_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    if (B.rows <= 2 && F->bits > 128 && gemv_by_short_factors(F, y, x, B, mode)) return 0;
    WITH_WORDS(F->bits / 64, large_gemv_words, F, y, x, B, mode)
    return 0;
}

static int large_combine(const Field *F, char *z, const char *x, const char *y, idx n, int mode) {
    uint64_t sum[ROTH_MOST_WORDS];
    for (idx at = 0, size = F->bits / 8; at < n * size; at += size) {
        memcpy(sum, x + at, size);
        limbs_merge(&F->divisor, F->bits / 64, sum, (const uint64_t *)(y + at), mode);
        memcpy(z + at, sum, size);
    }
    return 0;
}

/* x becomes its remainder, and has room for one more word. */
static void divide_integers(int words, uint64_t *quotient, uint64_t *x, const uint64_t *y) {
    Divisor d = {0};
    set_divisor(&d, y, words);
    memset(quotient, 0, 8 * words);
    int length = limbs_length(x, words);
    if (length >= d.words) limbs_divide(&d, d.words, x, length, quotient);
}

static elem large_quotient(const Field *F, elem a, elem b) {
    Element x, y, quotient;
    unfolded(F, &x, a), unfolded(F, &y, b);
    divide_integers(F->bits / 64, quotient.words, x.words, y.words);
    return scalar_result(F, (char *)&quotient);
}

/* Euclid's algorithm. The cofactors alternate in sign and stay below m, so their sizes are kept. */
static elem large_inv(const Field *F, elem a) {
    int words = F->bits / 64, negative = 0;
    Element rooms[5];
    uint64_t *r = rooms[0].words, *next = rooms[1].words, *s = rooms[2].words, *t = rooms[3].words;
    uint64_t *quotient = rooms[4].words, *swap;
    memcpy(r, F->divisor.plain, 8 * words);
    unfolded(F, rooms + 1, a), unfolded(F, rooms + 2, 0), unfolded(F, rooms + 3, 1);
    while (roth_handle(F->bits, next) > 1) {
        divide_integers(words, quotient, r, next);
        for (int i = 0; i < words; i++)
            if (quotient[i]) limbs_add_multiple(s + i, t, words - i, quotient[i]);
        swap = r, r = next, next = swap, swap = s, s = t, t = swap, negative = !negative;
    }
    elem inverse = scalar_result(F, (char *)t);
    return negative ? F->neg(F, inverse) : inverse;
}

static void install_large_modulus(Field *F) {
    F->gemv = large_gemv, F->combine = large_combine;
    F->inv = large_inv, F->quotient = large_quotient;
    install_wide(F);
}
