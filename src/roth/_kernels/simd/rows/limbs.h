/* Unsigned integers of several words, the lowest first. */

/* x += y; returns the carry. */
INLINE uint64_t limbs_add(uint64_t *x, const uint64_t *y, int n) {
    uint64_t carry = 0;
    for (int i = 0; i < n; i++) {
        uint64_t sum = y[i] + carry;
        x[i] += sum;
        carry = (sum < carry) | (x[i] < sum);
    }
    return carry;
}

/* x -= y; returns the borrow. */
INLINE uint64_t limbs_subtract(uint64_t *x, const uint64_t *y, int n) {
    uint64_t borrow = 0;
    for (int i = 0; i < n; i++) {
        uint64_t taken = y[i] + borrow;
        borrow = (taken < borrow) | (x[i] < taken);
        x[i] -= taken;
    }
    return borrow;
}

/* x += c y; returns the word above x. */
INLINE uint64_t limbs_add_multiple(uint64_t *x, const uint64_t *y, int n, uint64_t c) {
    uint64_t carry = 0;
    for (int i = 0; i < n; i++) {
        uint64_t low = x[i] + carry;
        carry = low < carry;
        roth_wide_add(&carry, &low, y[i], c);
        x[i] = low;
    }
    return carry;
}

/* x -= c y; returns what is owed above x. */
INLINE uint64_t limbs_subtract_multiple(uint64_t *x, const uint64_t *y, int n, uint64_t c) {
    uint64_t owed = 0;
    for (int i = 0; i < n; i++) {
        uint64_t low = owed;
        owed = 0;
        roth_wide_add(&owed, &low, y[i], c);
        owed += x[i] < low, x[i] -= low;
    }
    return owed;
}

INLINE void limbs_shift_up(uint64_t *x, int n, int shift) {
    for (int i = n - 1; i > 0; i--) x[i] = x[i] << shift | x[i - 1] >> 1 >> (63 - shift);
    x[0] <<= shift;
}

/* The length without leading zeros. */
INLINE int limbs_length(const uint64_t *x, int n) {
    while (n && !x[n - 1]) n--;
    return n;
}

/* Prepares division by the nonzero x, of n words. */
static inline void set_divisor(Divisor *d, const uint64_t *x, int n) {
    d->words = n = limbs_length(x, n);
    memmove(d->plain, x, 8 * n), memcpy(d->shifted, d->plain, 8 * n);
    for (d->shift = 0; !(d->plain[n - 1] << d->shift >> 63);) d->shift++;
    limbs_shift_up(d->shifted, n, d->shift);
    uint64_t top = d->shifted[n - 1], rest = ~top;
    for (int bit = 0; bit < 64; bit++) { /* (~top, ~0) / top, a bit at a time */
        uint64_t fits = rest >> 63 | ((rest << 1 | 1) >= top);
        rest = (rest << 1 | 1) - (fits ? top : 0), d->reciprocal = d->reciprocal << 1 | fits;
    }
}

/* Knuth's long division of x[0 : n] by the `words` words of d. The remainder stays in x, which has
 * room for one more word. `quotient` is NULL, or gets n - words + 1 words. */
INLINE void limbs_divide(const Divisor *d, const int words, uint64_t *x, int n,
                         uint64_t *quotient) {
    uint64_t top = d->shifted[words - 1], unused;
    x[n] = 0;
    limbs_shift_up(x, n + 1, d->shift);
    for (int i = n - words; i >= 0; i--) {
        uint64_t *part = x + i, q = ~(uint64_t)0; /* the estimate is too high by at most 2 */
        if (part[words] < top)
            q = roth_divide_step(part[words], part[words - 1], top, d->reciprocal, &unused);
        if (q) part[words] -= limbs_subtract_multiple(part, d->shifted, words, q);
        for (; part[words]; q--) part[words] += limbs_add(part, d->shifted, words);
        if (quotient) quotient[i] = q;
    }
    for (int i = 0; i < words; i++) x[i] = x[i] >> d->shift | x[i + 1] << 1 << (63 - d->shift);
}

/* z = x, z += x or z -= x modulo m, where both are reduced. */
INLINE void limbs_merge(const Divisor *m, const int words, uint64_t *z, const uint64_t *x,
                        int mode) {
    if (mode == ROTH_SET) memcpy(z, x, 8 * words);
    else if (mode == ROTH_SUB) {
        if (limbs_subtract(z, x, words)) limbs_add(z, m->plain, words);
    } else {
        uint64_t carry = limbs_add(z, x, words);
        if (limbs_subtract(z, m->plain, words) > carry) limbs_add(z, m->plain, words);
    }
}

/* Calls a function with its first argument as a constant, for the usual numbers of words. */
#define WITH_WORDS(words, function, ...)                                                           \
    switch (words) {                                                                               \
    case 2: function(2, __VA_ARGS__); break;                                                       \
    case 4: function(4, __VA_ARGS__); break;                                                       \
    default: function(words, __VA_ARGS__);                                                         \
    }
