/* The product modulo p < 2^16 by dot products of pairs of 16-bit integers.
 *
 * B is centred: |b| <= p/2 < 2^15. For p < 2^12 so is A, and a term is below 2^22. Otherwise A is
 * split into two signed limbs with |a| <= 2^7, and a term is again at most 2^22. So PAIR_KC terms,
 * the old entry and 2^8 times the reduced high sum stay below 2^31.
 */

#define PAIR_KC 448
#define PAIR_NR (VBYTES / 2)
#define PAIR_PLANE (MR * PAIR_KC * 2)
#define PAIR_SPLIT(F) ((F)->p >= 4096)

DOT_TILE(pair_sums, pair_dot, PAIR_KC * 2)

INLINE int16_t centred16(uint16_t x, uint16_t p) { return (int16_t)(x > p / 2 ? x - p : x); }

#if defined(VEC)
#include "products/pairs_x86.h"
#else
#include "products/pairs_plain.h"
#endif

#define PAIR_ENGINE(bits, T)                                                                       \
    static void pairs_pack_a##bits(const Field *F, char *strip, View A) {                          \
        uint16_t p = (uint16_t)F->p;                                                               \
        for (idx i = 0; i < MR; i++) {                                                             \
            int16_t *RESTRICT low = (int16_t *)strip + i * PAIR_KC, *RESTRICT high =               \
                                                                        low + PAIR_PLANE / 2;      \
            const T *RESTRICT from = (const T *)(A.data + (i < A.rows ? i : 0) * A.stride);        \
            idx n = (A.cols + 31) / 32 * 32; /* what lies past the row meets zeros in B */         \
            if (!PAIR_SPLIT(F))                                                                    \
                for (idx t = 0; t < n; t++) low[t] = centred16(from[t], p);                        \
            else                                                                                   \
                for (idx t = 0; t < n; t++) {                                                      \
                    int16_t x = centred16(from[t], p);                                             \
                    low[t] = (int8_t)x, high[t] = (int16_t)((x >> 8) + (x >> 7 & 1));              \
                }                                                                                  \
        }                                                                                          \
    }                                                                                              \
    static void pairs_pack_b##bits(const Field *F, char *strips, View B) {                         \
        pairs_pack_b(bits, F, strips, B);                                                          \
    }                                                                                              \
    static void pairs_tile##bits(const Field *F, const char *a, const char *b, idx k, View C,      \
                                 int mode) {                                                       \
        int32_t sums[MR * PAIR_NR], high[MR * PAIR_NR], p = (int32_t)F->p;                         \
        pair_sums(sums, a, b, (k + 1) / 2);                                                        \
        if (PAIR_SPLIT(F)) {                                                                       \
            float inverse = 1.0f / (float)p;                                                       \
            pair_sums(high, a + PAIR_PLANE, b, (k + 1) / 2);                                       \
            for (int t = 0; t < MR * PAIR_NR; t++)                                                 \
                sums[t] += 256 * centre_int(high[t], p, inverse);                                  \
        }                                                                                          \
        pairs_merge(bits, C, sums, p, mode);                                                       \
    }
PAIR_ENGINE(8, uint8_t)
PAIR_ENGINE(16, uint16_t)

static void install_pairs(Field *F) {
    Engine *e = &F->engine;
    set_engine(&F->engine, MR, PAIR_NR, PAIR_KC, PAIR_PLANE * (1 + PAIR_SPLIT(F)),
               PAIR_KC * PAIR_NR * 2);
    if (F->bits == 8) e->pack_a = pairs_pack_a8, e->pack_b = pairs_pack_b8, e->tile = pairs_tile8;
    else e->pack_a = pairs_pack_a16, e->pack_b = pairs_pack_b16, e->tile = pairs_tile16;
}
