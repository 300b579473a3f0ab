/* The product modulo a large p < 2^63 on AVX2, as 16-bit products modulo up to 11 small moduli m_i.
 *
 * A dot product of pairs does about three times the work of a floating-point instruction, so 11 of
 * them beat five planes of doubles for a 61-bit prime. The Chinese remainder step is that of
 * products/byte_residues.h. The first modulus is 2^16, for which sums may wrap.
 *
 * Quotients are rounded from floats, and a residue is then the low half of x - quotient * m. For a
 * factor the quotient is below 2^16 + 2, so it is off by at most 0.512, and the residue is at most
 * 2189. PAIR_KC products of those stay below 2^31. For such a sum it is off by at most 0.6.
 */

#define SHORT_ROOM 0.98 /* S / M lies in [0, 0.98), which leaves a margin for its floor */
#define SHORT_B_PLANE (PAIR_KC * PAIR_NR * 2)

enum { SHARE_BITS = 26, LIMBS = 5 };

/* Eight entries, in the order 0, 1, 4, 5, 2, 3, 6, 7. Each 16 bits of them are less by 2^15. */
typedef struct {
    vint low, high;
} Halves;

INLINE Halves load_halves(const char *from) {
    vint signs = _mm256_set1_epi16(INT16_MIN);
    __m256 x = _mm256_castsi256_ps(byte_xor(byte_load(from), signs));
    __m256 y = _mm256_castsi256_ps(byte_xor(byte_load(from + 32), signs));
    return (Halves){_mm256_castps_si256(_mm256_shuffle_ps(x, y, 0x88)),
                    _mm256_castps_si256(_mm256_shuffle_ps(x, y, 0xdd))};
}

INLINE vint low_halves(vint x, vint y) {
    return _mm256_blend_epi16(x, _mm256_slli_epi32(y, 16), 0xaa);
}

INLINE vint quotients(vint x, const ShortModulus *m) {
    return _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(x), _mm256_set1_ps(m->inverse)));
}

/* Pairs of x modulo m and y modulo n. `sizes` has the low halves of m and n. */
INLINE vint short_residues(vint x, const ShortModulus *m, vint y, const ShortModulus *n,
                           vint sizes) {
    vint both = low_halves(quotients(x, m), quotients(y, n));
    return _mm256_sub_epi16(low_halves(x, y), _mm256_mullo_epi16(both, sizes));
}

/* Writes the pairs of residues of x and y, as a factor on the given side, to each plane. */
INLINE void store_residues(const Field *F, char *to, idx gap, Halves x, Halves y, const int side) {
    for (int t = 0; t < F->moduli; t++, to += gap) {
        const ShortModulus *m = F->short_modulus + t;
        vint weights = pair_repeat(m->weights[side]), start = _mm256_set1_epi32(m->start[side]);
        vint u = pair_dot(start, x.low, weights), v = pair_dot(start, y.low, weights);
        weights = pair_repeat(m->weights[side] + 2);
        u = pair_dot(u, x.high, weights), v = pair_dot(v, y.high, weights);
        byte_store(to, short_residues(u, m, v, m, _mm256_set1_epi16(m->size)));
    }
}

/* Of 16 terms, the pair number s has those that `load_halves` puts at s, and 8 further on. */
static void shorts_pack_a(const Field *F, char *strip, View A) {
    for (idx i = 0; i < MR; i++)
        for (idx j = 0; j < A.cols; j += 16) { /* what lies past the row meets zeros in B */
            const char *from = A.data + (i < A.rows ? i : 0) * A.stride + 8 * j;
            store_residues(F, strip + 2 * (i * PAIR_KC + j), PAIR_PLANE, load_halves(from),
                           load_halves(from + 64), 0);
        }
}

static void shorts_pack_b(const Field *F, char *strips, View B) {
    static const char zeros[64], order[8] = {0, 1, 4, 5, 2, 3, 6, 7};
    for (idx first = 0; first < B.rows; first += 16) {
        prefetch_ahead(F, B, first + 8, 16);
        for (idx j = 0; j < (B.cols + 15) / 16 * 16; j += 8)
            for (idx s = 0; s < 8; s++) {
                char *to =
                    strips + j / 16 * F->deep_engine.b_bytes + (first / 2 + s) * 64 + j % 16 * 4;
                Halves x[2];
    UNROLL for (idx u = 0; u < 2; u++) {
                    idx k = first + order[s] + 8 * u;
                    int is_inside = k < B.rows && j < B.cols;
                    x[u] = load_halves(is_inside ? B.data + k * B.stride + 8 * j : zeros);
                }
                store_residues(F, to, SHORT_B_PLANE, x[0], x[1], 1);
            }
    }
}

/* The words 0 to 3, or 4 to 7, of eight integers that are in the order of `load_halves`. */
INLINE vint widened(vint x, int half) {
    vint signs = _mm256_srai_epi32(x, 31);
    return half ? _mm256_unpackhi_epi32(x, signs) : _mm256_unpacklo_epi32(x, signs);
}

INLINE vint words_made_positive(vint x, vint p) {
    return _mm256_add_epi64(x, _mm256_and_si256(p, _mm256_cmpgt_epi64(int_zero(), x)));
}

/* Eight entries from their sums. The residues add up to less than 59,000 in magnitude, and the weights
 * are centred, so the digits are below 2^28 and the quotient by p is below 2^15. */
INLINE void shorts_merge(const Field *F, char *y, idx n, const int32_t *sums, int mode) {
    vint digit[LIMBS], share = _mm256_set1_epi32((1 << SHARE_BITS) / 100);
    UNROLL for (int l = 0; l < LIMBS; l++) digit[l] = int_zero();
    for (int t = 0; t < F->moduli; t += 2) {
        int u = t + 1 < F->moduli ? t + 1 : t; /* An odd one out has a partner of weight zero. */
        const ShortPair *pair = F->short_pair + t / 2;
        vint r = short_residues(byte_load(sums + t * MR * PAIR_NR), F->short_modulus + t,
                                byte_load(sums + u * MR * PAIR_NR), F->short_modulus + u,
                                pair_repeat(pair->sizes));
        share = pair_dot(share, r, pair_repeat(pair->shares));
        UNROLL for (int l = 0; l < LIMBS; l++) digit[l] = pair_dot(digit[l], r, pair_repeat(pair->limbs[l]));
    }
    share = _mm256_srai_epi32(share, SHARE_BITS);
    __m256 rough = _mm256_mul_ps(_mm256_cvtepi32_ps(share), _mm256_set1_ps(F->product_over_p));
    UNROLL for (int l = 0; l < LIMBS; l++)
        rough = _mm256_fmadd_ps(_mm256_cvtepi32_ps(digit[l]), _mm256_set1_ps(F->limb_over_p[l]), rough);
    vint excess = low_halves(share, _mm256_cvtps_epi32(rough)), p = _mm256_set1_epi64x((long long)F->p);
    UNROLL for (int l = 0; l < LIMBS; l++)
        digit[l] = pair_dot(digit[l], excess, pair_repeat(F->excess.limbs[l]));
    UNROLL for (int h = 0; h < 2; h++) {
        if (4 * h >= n) break;
        vint x = widened(digit[0], h);
        UNROLL for (int l = 1; l < LIMBS; l++)
            x = _mm256_add_epi64(x, _mm256_slli_epi64(widened(digit[l], h), 13 * l));
        x = words_made_positive(x, p);
        if (mode != ROTH_SET) {
            x = _mm256_sub_epi64(byte_load(y + 32 * h), mode == ROTH_SUB ? x : _mm256_sub_epi64(p, x));
            x = words_made_positive(x, p);
        }
        store_part(y + 32 * h, x, 8 * n - 32 * h);
    }
}

static void shorts_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    int32_t buffer[ROTH_SHORT_MODULI * MR * PAIR_NR + 16];
    int32_t *sums = buffer + (-(uintptr_t)buffer & 63) / 4;
    for (idx i = 0; i < C.rows; i++)
        for (idx j = 0; j < C.cols; j += 8) PREFETCH(C.data + i * C.stride + 8 * j);
    for (int t = 0; t < F->moduli; t++)
        pair_sums(sums + t * MR * PAIR_NR, a + t * PAIR_PLANE, b + t * SHORT_B_PLANE, (k + 15) / 16 * 8);
    for (idx i = 0; i < C.rows; i++)
        for (idx j = 0; j < C.cols; j += 8)
            shorts_merge(F, C.data + i * C.stride + 8 * j, C.cols - j, sums + PAIR_NR * i + j, mode);
}

/* Writes the signed limbs of 13 bits of a weight, as one member of their pairs. */
static void set_limbs(ShortPair *pair, int member, int64_t value) {
    for (int l = 0; l < LIMBS; l++) {
        pair->limbs[l][member] = (int16_t)(((value & 8191) ^ 4096) - 4096);
        value = (value >> 13) + (value >> 12 & 1);
    }
}

INLINE int64_t centred_word(uint64_t x, uint64_t m) { return (int64_t)(x > (m - 1) / 2 ? x - m : x); }

/* The weights of the 16-bit parts of an entry that is to be multiplied by `scale`. */
static void set_weights(ShortModulus *m, int side, uint64_t scale, uint64_t size) {
    uint64_t total = 0;
    for (int u = 0; u < 4; u++, scale = (scale << 16) % size)
        m->weights[side][u] = (int16_t)centred_word(scale, size), total += scale;
    m->start[side] = (int32_t)((total << 15) % size);
}

static uint64_t inverse_modulo(uint64_t x, uint64_t m) {
    return x == 1 ? 1 : m - inverse_modulo(m % x, x) * m / x;
}

static void install_short_residues(Field *F) {
    static const uint32_t sizes[ROTH_SHORT_MODULI] = {65536, 4275, 4273, 4271, 4267, 4261, 4259, 4253, 4249, 4247, 4243};
    double room = SHORT_ROOM;
    elem product = 1;
    for (F->moduli = 0; room < PAIR_KC * (double)F->p * (double)F->p; F->moduli++)
        room *= sizes[F->moduli], product = F->mul(F, product, sizes[F->moduli]);
    memset(F->short_pair, 0, sizeof F->short_pair);
    for (int t = 0; t < F->moduli; t++) {
        ShortModulus *m = F->short_modulus + t;
        ShortPair *pair = F->short_pair + t / 2;
        uint32_t size = sizes[t], others = 1;
        elem weight = 1;
        for (int u = 0; u < F->moduli; u++)
            if (u != t) weight = F->mul(F, weight, sizes[u]), others = others * sizes[u] % size;
        m->inverse = 1 / (float)size, m->size = pair->sizes[t % 2] = (int16_t)(size % 65536);
        set_weights(m, 0, inverse_modulo(others, size), size), set_weights(m, 1, 1, size);
        pair->shares[t % 2] = (int16_t)(((1 << SHARE_BITS) + size / 2) / size);
        set_limbs(pair, t % 2, centred_word(weight, F->p));
    }
    set_limbs(&F->excess, 0, -centred_word(product, F->p)), set_limbs(&F->excess, 1, -(int64_t)F->p);
    F->product_over_p = (float)((double)-centred_word(product, F->p) / (double)F->p);
    for (int l = 0; l < LIMBS; l++)
        F->limb_over_p[l] = (float)((double)((uint64_t)1 << 13 * l) / (double)F->p);
    Engine *e = &F->deep_engine;
    set_engine(e, MR, PAIR_NR, PAIR_KC, F->moduli * PAIR_PLANE, F->moduli * SHORT_B_PLANE);
    e->pack_a = shorts_pack_a, e->pack_b = shorts_pack_b, e->tile = shorts_tile;
}
