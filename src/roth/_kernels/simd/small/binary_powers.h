/* Powers modulo a polynomial over GF(2), by carry-less products and Barrett's reduction.
 *
 * The modulus is x^N + low, with N = 64 words, and x^(2 N) / modulus = x^N + reciprocal. The
 * quotient of a product (high, rest) is high + the upper half of high * reciprocal, with no
 * correction.
 */

/* c = a b, for polynomials of so many words. c has twice as many. */
INLINE void binary_product(const idx words, uint64_t *c, const uint64_t *a, const uint64_t *b) {
    uint64_t halves[2], carry = 0;
    for (idx k = 0; k < 2 * words - 1; k++) {
        vdouble sum = double_zero();
        for (idx i = k < words ? 0 : k - words + 1; i <= roth_min(k, words - 1); i++)
            sum = double_xor(sum, carryless(a[i], b[k - i]));
        double_store(halves, sum);
        c[k] = halves[0] ^ carry, carry = halves[1];
    }
    c[2 * words - 1] = carry;
}

/* y = y b, modulo the polynomial. The scratch has 4 * words words. */
INLINE void binary_multiply(const idx words, uint64_t *y, const uint64_t *b, const uint64_t *low,
                            const uint64_t *reciprocal, uint64_t *scratch) {
    uint64_t *product = scratch, *other = scratch + 2 * words, *quotient = product + words;
    if (y == b)
        for (idx i = 0; i < words; i++) double_store(product + 2 * i, carryless(y[i], y[i]));
    else binary_product(words, product, y, b);
    binary_product(words, other, quotient, reciprocal);
    for (idx i = 0; i < words; i++) quotient[i] ^= other[words + i];
    binary_product(words, other, quotient, low);
    for (idx i = 0; i < words; i++) y[i] = product[i] ^ other[i];
}

INLINE void binary_steps(const idx words, uint64_t *y, const uint64_t *base, uint64_t exponent,
                         int squarings, const uint64_t *modulus, uint64_t *scratch) {
    for (int i = squarings; i > 0; i--) {
        binary_multiply(words, y, y, modulus, modulus + words, scratch);
        if (exponent >> (i - 1) & 1)
            binary_multiply(words, y, base, modulus, modulus + words, scratch);
    }
    if (!squarings) binary_multiply(words, y, base, modulus, modulus + words, scratch);
}

/* y = y^(2^squarings) base^exponent, for an exponent of so many bits; with no squarings, y base.
 * `modulus` is low, and then the reciprocal. */
static void binary_power(idx words, uint64_t *y, const uint64_t *base, uint64_t exponent,
                         int squarings, const uint64_t *modulus, uint64_t *scratch) {
    uint64_t own[1 + 4]; /* one word stays in registers */
    if (words > 1) {
        binary_steps(words, y, base, exponent, squarings, modulus, scratch);
        return;
    }
    own[0] = y[0];
    binary_steps(1, own, base, exponent, squarings, modulus, own + 1);
    y[0] = own[0];
}
