/* A vector by a matrix over GF(2^k) for k > 16, by carry-less multiplication.
 *
 * The includer defines vdouble, a pair of words, with double_zero, double_xor, double_store, and
 * carryless(a, b). F->reduction holds the modulus f and then x^2k / f, each without its leading
 * term, in whole words. With those, Barrett's quotient of polynomials is exact.
 */
#define CARRYLESS_SUMS 1024

/* sums[i] is the part of a product from word i on. */
INLINE void add_carryless(const int words, vdouble *sums, const uint64_t *a, const uint64_t *b) {
    for (int i = 0; i < words; i++)
        for (int j = 0; j < words; j++)
            sums[i + j] = double_xor(sums[i + j], carryless(a[i], b[j]));
}

INLINE void flatten(const int words, uint64_t *product, const vdouble *sums) {
    uint64_t pair[2];
    product[0] = product[2 * words] = 0;
    for (int i = 0; i < 2 * words - 1; i++)
        double_store(pair, sums[i]), product[i] ^= pair[0], product[i + 1] = pair[1];
}

INLINE void carryless_product(const int words, uint64_t *product, const uint64_t *a,
                              const uint64_t *b) {
    vdouble sums[2 * ROTH_MOST_WORDS];
    for (int i = 0; i < 2 * words - 1; i++) sums[i] = double_zero();
    add_carryless(words, sums, a, b);
    flatten(words, product, sums);
}

/* The word of x from bit k + 64 i on. */
INLINE uint64_t word_above(const uint64_t *x, int k, int i) {
    return x[k / 64 + i] >> k % 64 | x[k / 64 + i + 1] << 1 << (63 - k % 64);
}

INLINE void carryless_reduce(const int words, const Field *F, uint64_t *x) {
    const uint64_t *modulus = (const uint64_t *)F->reduction;
    uint64_t quotient[ROTH_MOST_WORDS], product[2 * ROTH_MOST_WORDS + 1];
    for (int i = 0; i < words; i++) quotient[i] = word_above(x, F->degree, i);
    carryless_product(words, product, quotient, modulus + words);
    for (int i = 0; i < words; i++) quotient[i] ^= word_above(product, F->degree, i);
    carryless_product(words, product, quotient, modulus);
    for (int i = 0; i < words; i++) x[i] ^= product[i];
    x[words - 1] &= ~(uint64_t)0 >> (-F->degree & 63);
}

INLINE void carryless_gemv_size(const int size, const Field *F, char *y, const char *x, View B,
                                int mode) {
    const int words = (size + 7) / 8, each = 2 * words - 1;
    vdouble sums[CARRYLESS_SUMS];
    uint64_t a[ROTH_MOST_WORDS], b[2 * ROTH_MOST_WORDS + 1];
    for (idx at = 0; at < B.cols; at += CARRYLESS_SUMS / each) {
        idx n = roth_min(CARRYLESS_SUMS / each, B.cols - at);
        for (idx j = 0; j < n * each; j++) sums[j] = double_zero();
        for (idx k = 0; k < B.rows; k++) {
            a[0] = 0, memcpy(a, x + k * size, size);
            for (idx j = 0; j < n; j++) {
                const char *from = B.data + k * B.stride + (at + j) * size;
                uint64_t narrow = size == 4 ? roth_load32(from) : 0;
                add_carryless(words, sums + j * each, a,
                              size == 4 ? &narrow : (const uint64_t *)from);
            }
        }
        for (idx j = 0; j < n; j++) {
            flatten(words, b, sums + j * each);
            carryless_reduce(words, F, b);
            char *to = y + (at + j) * size;
            if (mode != ROTH_SET)
                for (int i = 0; i < words; i++)
                    b[i] ^= size == 4 ? roth_load32(to) : roth_load64(to + 8 * i);
            memcpy(to, b, size);
        }
    }
}

static int carryless_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    switch (F->bits) {
    case 32: carryless_gemv_size(4, F, y, x, B, mode); break;
    case 64: carryless_gemv_size(8, F, y, x, B, mode); break;
    case 128: carryless_gemv_size(16, F, y, x, B, mode); break;
    default: carryless_gemv_size(F->bits / 8, F, y, x, B, mode);
    }
    return 0;
}
