/* A vector by a matrix modulo m on x86. Up to TERMS rows are summed in registers, a line of columns
 * at a time. The old y is one more row, and rows with the coefficient zero are left out. */
#define TERMS 100

typedef struct {
    idx count; /* made even */
    const char *rows[TERMS + 2];
    elem weights[TERMS + 2];
} Terms;

INLINE void collect_terms(const int bits, Terms *terms, const Field *F, char *y, const char *x,
                          View B, idx first, int mode) {
    idx count = mode != ROTH_SET || first;
    terms->rows[0] = y, terms->weights[0] = 1;
    for (idx k = first; k < roth_min(first + TERMS, B.rows); k++) {
        elem c = roth_get(bits, x, k);
        terms->rows[count] = B.data + k * B.stride;
        terms->weights[count] = mode != ROTH_SUB ? c : F->degree > 1 ? F->neg(F, c) : F->p - c;
        count += c != 0;
    }
    terms->rows[count] = y, terms->weights[count] = 0, terms->count = (count + 1) / 2 * 2;
}

/* Loads a vector of row k, and fetches ahead: the processor does not follow so many rows. */
INLINE vbyte term_load(const Terms *terms, idx k, idx at) {
    PREFETCH(terms->rows[k] + at + 128);
    return byte_load(terms->rows[k] + at);
}

#define FOR_TERMS(bits)                                                                            \
    Terms terms;                                                                                   \
    for (idx first = 0;                                                                            \
         (!first || first < B.rows) && (collect_terms(bits, &terms, F, y, x, B, first, mode), 1);  \
         first += TERMS)

/* A vector by a matrix for m <= TINY_LARGEST: the sums stay below 102 * 12^2, in 16 bits. */
static int tiny_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    enum { VECTORS = 64 / VBYTES };
    vint p = VEC(set1_epi16)((short)F->p), estimate = VEC(set1_epi16)((short)(65536 / (int)F->p));
    uint32_t weights[TERMS / 2 + 1];
    FOR_TERMS(8) {
        for (idx k = 0; k < terms.count; k += 2)
            weights[k / 2] = (uint32_t)(terms.weights[k] | terms.weights[k + 1] << 8) * 0x10001;
        for (idx j = 0; j < B.cols; j += 64) {
            vint sum[2 * VECTORS];
        UNROLL for (int v = 0; v < 2 * VECTORS; v++) sum[v] = int_zero();
            for (idx k = 0; k < terms.count; k += 2) {
                vint c = pair_repeat((const char *)(weights + k / 2));
                UNROLL for (int v = 0; v < VECTORS; v++) {
                    vbyte a = term_load(&terms, k, j + v * VBYTES);
                    vbyte b = term_load(&terms, k + 1, j + v * VBYTES);
                    sum[2 * v] = tiny_dot(sum[2 * v], VEC(unpacklo_epi8)(a, b), c);
                    sum[2 * v + 1] = tiny_dot(sum[2 * v + 1], VEC(unpackhi_epi8)(a, b), c);
                }
            }
            UNROLL for (int v = 0; v < 2 * VECTORS; v++) sum[v] = nearly_reduced(sum[v], p, estimate);
            UNROLL for (int v = 0; v < VECTORS; v++) {
                vbyte r = VEC(packus_epi16)(sum[2 * v], sum[2 * v + 1]); /* below 2 p */
                r = byte_least(r, byte_add(r, byte_repeat(256 - F->p)));
                if (j + v * VBYTES < B.cols) store_part(y + j + v * VBYTES, r, B.cols - j - v * VBYTES);
            }
        }
    }
    return 0;
}

static int bytes_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    int32_t p = (int32_t)F->p;
    float inverse = 1.0f / (float)p;
    int16_t weights[TERMS + 2];
    FOR_TERMS(8) {
        for (idx k = 0; k < terms.count; k++) weights[k] = (int16_t)terms.weights[k];
        for (idx j = 0; j < B.cols; j += VBYTES) {
            vint zero = int_zero(), sum[4] = {zero, zero, zero, zero};
            for (idx k = 0; k < terms.count; k += 2) {
                vint c = pair_repeat((const char *)(weights + k));
                vbyte a = term_load(&terms, k, j), b = term_load(&terms, k + 1, j);
                vbyte low = VEC(unpacklo_epi8)(a, b), high = VEC(unpackhi_epi8)(a, b);
                sum[0] = pair_dot(sum[0], VEC(unpacklo_epi8)(low, zero), c);
                sum[1] = pair_dot(sum[1], VEC(unpackhi_epi8)(low, zero), c);
                sum[2] = pair_dot(sum[2], VEC(unpacklo_epi8)(high, zero), c);
                sum[3] = pair_dot(sum[3], VEC(unpackhi_epi8)(high, zero), c);
            }
            store_part(y + j,
                       VEC(packus_epi16)(shorts_reduced(sum[0], sum[1], p, inverse),
                                         shorts_reduced(sum[2], sum[3], p, inverse)),
                       B.cols - j);
        }
    }
    return 0;
}

/* The bounds are those of products/pairs.h. With limbs, an entry is read as signed and less 2^15,
 * which the sums start by making good. */
INLINE void shorts_gemv_limbs(const int split, const Field *F, char *y, const char *x, View B,
                              int mode) {
    int32_t p = (int32_t)F->p;
    float inverse = 1.0f / (float)p;
    int16_t weights[2][TERMS + 2];
    FOR_TERMS(16) {
        uint32_t total = 0;
        for (idx k = 0; k < terms.count; k++) {
            int16_t c = centred16((uint16_t)terms.weights[k], (uint16_t)p);
            weights[0][k] = split ? (int8_t)c : c, weights[1][k] = (c >> 8) + (c >> 7 & 1);
            total += (uint32_t)terms.weights[k];
        }
        vint start = VEC(set1_epi32)(split ? (int)((total % p << 15) % p) : 0);
        for (idx j = 0; j < 2 * B.cols; j += VBYTES) {
            vint sum[2][2] = {{start, start}, {int_zero(), int_zero()}};
            for (idx k = 0; k < terms.count; k += 2) {
                vint a = term_load(&terms, k, j), b = term_load(&terms, k + 1, j);
                vint sign = VEC(set1_epi16)(split ? INT16_MIN : 0);
                a = byte_xor(a, sign), b = byte_xor(b, sign);
                UNROLL for (int limb = 0; limb <= split; limb++) {
                    vint c = pair_repeat((const char *)(weights[limb] + k));
                    sum[limb][0] = pair_dot(sum[limb][0], VEC(unpacklo_epi16)(a, b), c);
                    sum[limb][1] = pair_dot(sum[limb][1], VEC(unpackhi_epi16)(a, b), c);
                }
            }
            UNROLL for (int v = 0; v < 2 * split; v++) sum[0][v] =
                VEC(add_epi32)(sum[0][v], VEC(slli_epi32)(ints_centred(sum[1][v], p, inverse), 8));
            store_part(y + j, shorts_reduced(sum[0][0], sum[0][1], p, inverse), 2 * B.cols - j);
        }
    }
}

static int shorts_gemv(const Field *F, char *y, const char *x, View B, int mode) {
    if (PAIR_SPLIT(F)) shorts_gemv_limbs(1, F, y, x, B, mode);
    else shorts_gemv_limbs(0, F, y, x, B, mode);
    return 0;
}

static void install_vector_gemv(Field *F) {
    if (F->bits == 8) F->gemv = F->p <= TINY_LARGEST ? tiny_gemv : bytes_gemv;
    if (F->bits == 16) F->gemv = shorts_gemv;
}
