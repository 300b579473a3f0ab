/* The inner loops of products of polynomial matrices (polymat/convolution.pyx). */

/* Over GF(2), y += a b, for polynomials of so many words. */
static void binary_add_product(uint64_t *y, const uint64_t *a, idx a_words, const uint64_t *b,
                               idx b_words) {
    uint64_t pair[2], carry = 0;
    for (idx t = 0; t < a_words + b_words - 1; t++) {
        vdouble sum = double_zero();
        if (a_words == 1) sum = carryless(a[0], b[t]);
        else
            for (idx i = t < b_words ? 0 : t - b_words + 1; i <= roth_min(t, a_words - 1); i++)
                sum = double_xor(sum, carryless(a[i], b[t - i]));
        double_store(pair, sum);
        y[t] ^= pair[0] ^ carry, carry = pair[1];
    }
    y[a_words + b_words - 1] ^= carry;
}

/* y = the sum of the products, entry by entry, of the rows of A and B, modulo p < 2^23. With up
 * to ROTH_MOST_ROW_PRODUCTS rows it stays below 2^51. It runs on to the end of a cache line, where
 * A and B must be reduced. */
#define ROW_PRODUCTS(bits, T, S)                                                                   \
    static void row_products##bits(const Field *F, char *y, View A, View B) {                      \
        enum { LINE = 512 / bits };                                                                \
        double p = (double)F->p, inverse = 1 / p;                                                  \
        for (idx at = 0; at < A.cols; at += LINE) {                                                \
            S sum[LINE] = {0};                                                                     \
            for (idx k = 0; k < A.rows; k++) {                                                     \
                const T *a = (const T *)(A.data + k * A.stride) + at;                              \
                const T *b = (const T *)(B.data + k * B.stride) + at;                              \
                for (int t = 0; t < LINE; t++) sum[t] += (S)(int32_t)a[t] * (S)(int32_t)b[t];      \
            }                                                                                      \
            for (int t = 0; t < LINE; t++) ((T *)y)[at + t] = (T)reduce_real(sum[t], p, inverse);  \
        }                                                                                          \
    }
ROW_PRODUCTS(8, uint8_t, int32_t)
ROW_PRODUCTS(16, uint16_t, double)
ROW_PRODUCTS(32, uint32_t, double)

static void install_convolutions(Field *F) {
    if (F->bits == 1) F->binary.add_product = binary_add_product;
    else if (F->p >> 23 == 0)
        F->row_products = F->bits == 8    ? row_products8
                          : F->bits == 16 ? row_products16
                                          : row_products32;
}
