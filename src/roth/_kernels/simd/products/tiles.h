/* What the packed products share: the register tile, and reduction through floating point. */

/* Adding 1.5 * 2^23 to a float of magnitude below 2^22 leaves no room for a fraction, so it rounds
 * to the nearest integer, which then stands in the low bits. For a double it is 1.5 * 2^52. */
#define ROUND_FLOAT 12582912.0f
#define ROUND_FLOAT_BITS 0x4b400000
#define ROUND_DOUBLE 6755399441055744.0
#define ROUND_DOUBLE_BITS 0x4338000000000000

/* An unsigned x is (int32_t)(x ^ SIGN_BIT) + SIGN_OFFSET, which converts on vector units. */
#define SIGN_BIT 0x80000000u
#define SIGN_OFFSET 2147483648.0

INLINE void set_engine(Engine *e, idx mr, idx nr, idx kc, idx a_bytes, idx b_bytes) {
    e->mr = mr, e->nr = nr, e->kc = kc, e->a_bytes = a_bytes, e->b_bytes = b_bytes;
    e->strips = b_bytes < cut_b_block_bytes(VBYTES) ? cut_b_block_bytes(VBYTES) / b_bytes : 1;
}

/* A block of B has short rows that lie pages apart, which the processor does not fetch ahead. */
INLINE void prefetch_ahead(const Field *F, View B, idx first, idx count) {
    for (idx k = first + 8; k < roth_min(first + 8 + count, B.rows); k++)
        for (idx at = 0; at < B.cols * F->bits / 8; at += 64) PREFETCH(B.data + k * B.stride + at);
}

/* sums[MR][2 vectors] = a b. A row of a has `a_stride` bytes, and a step takes 4 of them. */
#define DOT_TILE(name, dot, a_stride)                                                              \
    static void name(int32_t *sums, const char *a, const char *b, idx steps) {                     \
        vint left[MR], right[MR];                                                                  \
        UNROLL for (int i = 0; i < MR; i++) left[i] = right[i] = int_zero();                       \
        UNROLL_TWICE for (idx s = 0; s < steps; s++, a += 4, b += 2 * VBYTES) {                    \
            vpair b0 = pair_load(b), b1 = pair_load(b + VBYTES);                                   \
            UNROLL for (int i = 0; i < MR; i++) {                                                  \
                vpair x = pair_repeat(a + i * (a_stride));                                         \
                left[i] = dot(left[i], x, b0), right[i] = dot(right[i], x, b1);                    \
            }                                                                                      \
        }                                                                                          \
        UNROLL for (int i = 0; i < MR; i++) {                                                      \
            int_store(sums + i * (VBYTES / 2), left[i]);                                           \
            int_store(sums + i * (VBYTES / 2) + VBYTES / 4, right[i]);                             \
        }                                                                                          \
    }

/* x modulo p, between about -p/2 and p/2, for |x / p| < 2^21.  */
INLINE int32_t centre_int(int32_t x, int32_t p, float inverse) {
    float rounded = (float)x * inverse + ROUND_FLOAT;
    int32_t bits;
    memcpy(&bits, &rounded, 4);
    return x - (bits - ROUND_FLOAT_BITS) * p;
}

INLINE int32_t reduce_int(int32_t x, int32_t p, float inverse) {
    int32_t r = centre_int(x, p, inverse);
    return r + (r >> 31 & p);
}

/* centre_int for an integer x with |x| + p <= 2^53 and |x / p| < 2^49. */
INLINE double centre_real(double x, double p, double inverse) {
    return x - ((x * inverse + ROUND_DOUBLE) - ROUND_DOUBLE) * p;
}

/* Converts a whole double of magnitude below 2^51. Unlike a cast, this runs on every vector unit.
 */
INLINE int64_t real_to_integer(double x) {
    int64_t bits;
    x += ROUND_DOUBLE;
    memcpy(&bits, &x, 8);
    return bits - ROUND_DOUBLE_BITS;
}

INLINE uint32_t reduce_real(double x, double p, double inverse) {
    int64_t r = real_to_integer(centre_real(x, p, inverse));
    return (uint32_t)r + ((uint32_t)((uint64_t)r >> 32) & (uint32_t)p);
}

/* The entry of C after the product x < p is set, added or subtracted. */
INLINE uint64_t merge_word(uint64_t old, uint64_t x, uint64_t p, int mode) {
    if (mode == ROTH_SET) return x;
    x = mode == ROTH_SUB ? old - x : old + x - p;
    return x + ((uint64_t)((int64_t)x >> 63) & p);
}
