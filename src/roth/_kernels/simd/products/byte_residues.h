/* The product modulo a large prime, as byte products modulo up to 18 small moduli m_i.
 *
 * A byte dot product does eight times the work of a floating-point instruction, so 9 of them beat
 * two planes of doubles for a 31-bit prime, and 17 beat six for a 61-bit one.
 *
 * The exact sum S of RESIDUE_KC terms is below 0.98 M, where M is the product of the moduli. With
 * r_i = S / (M / m_i) modulo m_i, it is sum r_i M / m_i - floor(sum r_i / m_i) M, and that is taken
 * modulo p. The division by M / m_i is folded into the residues of A.
 */

#define RESIDUE_KC 512       /* 512 * 255 * 128 < 2^24: a sum of one plane is exact as a float */
#define RESIDUE_ROOM 0.98    /* S / M lies in [0, 0.98), */
#define RESIDUE_MARGIN 0.01f /* so adding this lets its floor survive the errors of floats */
#define RESIDUE_STRIDE (RESIDUE_KC + 64)
#define RESIDUE_A_PLANE (MR * RESIDUE_STRIDE)
#define RESIDUE_B_PLANE (RESIDUE_KC * 32)

DOT_TILE(residue_sums, quad_dot, RESIDUE_STRIDE)

typedef struct {
    vint low, high;
} Halves;

INLINE Halves load_halves(const char *row, idx j, const int bits) {
    Halves x = {byte_load(row + j * (bits / 8)), int_zero()};
    if (bits == 64) {
        vint first = x.low, second = byte_load(row + j * 8 + 64);
        vint even = _mm512_set_epi32(30, 28, 26, 24, 22, 20, 18, 16, 14, 12, 10, 8, 6, 4, 2, 0);
        x.low = _mm512_permutex2var_epi32(first, even, second);
        x.high =
            _mm512_permutex2var_epi32(first, _mm512_add_epi32(even, _mm512_set1_epi32(1)), second);
    }
    return x;
}

/* start + the bytes of x times their weights, centred modulo m. The sum is below 2^19, so its
 * rounded quotient is the low half of a float's bits. */
INLINE vint small_residue(const SmallModulus *m, const int8_t *weights, vint start, Halves x,
                          const int bits) {
    vint sum = quad_dot(start, x.low, pair_repeat(weights));
    if (bits == 64) sum = quad_dot(sum, x.high, pair_repeat(weights + 4));
    __m512 rounded = _mm512_fmadd_ps(_mm512_cvtepi32_ps(sum), _mm512_set1_ps(m->inverse),
                                     _mm512_set1_ps(ROUND_FLOAT));
    return pair_dot(sum, _mm512_castps_si512(rounded), pair_repeat(&m->negated));
}

INLINE void residues_pack_a_width(const Field *F, char *strip, View A, const int bits) {
    for (idx i = 0; i < MR; i++)
        for (idx j = 0; j < A.cols; j += 16) { /* what lies past the row meets zeros in B */
            Halves x = load_halves(A.data + (i < A.rows ? i : 0) * A.stride, j, bits);
            for (int t = 0; t < F->moduli; t++) {
                const SmallModulus *m = F->modulus + t;
                vint half = _mm512_set1_epi32(m->half);
                vint r =
                    small_residue(m, m->a_weights, _mm512_sub_epi32(int_zero(), half), x, bits);
                _mm_storeu_si128((__m128i *)(strip + t * RESIDUE_A_PLANE + i * RESIDUE_STRIDE + j),
                                 _mm512_cvtepi32_epi8(_mm512_add_epi32(r, half)));
            }
        }
}

INLINE void residues_pack_b_width(const Field *F, char *strips, View B, const int bits) {
    for (idx k = 0; k < B.rows; k += 4) {
        prefetch_ahead(F, B, k, 4);
        for (idx j = 0; j < (B.cols + 31) / 32 * 32; j += 16) {
            char *to = strips + j / 32 * F->deep_engine.b_bytes + k * 32 + j % 32 * 4;
            Halves x[4], zero = {int_zero(), int_zero()};
    UNROLL for (int u = 0; u < 4; u++) x[u] =
                k + u < B.rows && j < B.cols ? load_halves(B.data + (k + u) * B.stride, j, bits)
                                             : zero;
            for (int t = 0; t < F->moduli; t++) {
                const SmallModulus *m = F->modulus + t;
                vint quad = small_residue(m, m->b_weights, int_zero(), x[0], bits);
                UNROLL for (int u = 1; u < 4; u++) {
                    vint r = _mm512_slli_epi32(
                        small_residue(m, m->b_weights, int_zero(), x[u], bits), 8 * u);
                    quad = _mm512_ternarylogic_epi32(quad, r, _mm512_set1_epi32((1 << 8 * u) - 1),
                                                     0xe4);
                }
                byte_store(to + t * RESIDUE_B_PLANE, quad);
            }
        }
    }
}

/* Sixteen entries from their sums. The weights have signed limbs of 13 bits, and the |r_i| add up
 * to less than 2^12, so each digit is exact as a float. */
INLINE void residues_merge(const Field *F, char *y, idx n, const int32_t *sums, int mode,
                           const int bits) {
    const int limbs = bits == 64 ? 5 : 3;
    __m512 digit[5], share = _mm512_set1_ps(RESIDUE_MARGIN), rounder = _mm512_set1_ps(ROUND_FLOAT),
                     rough = _mm512_setzero_ps();
    UNROLL for (int l = 0; l < limbs; l++) digit[l] = _mm512_setzero_ps();
    for (int t = 0; t < F->moduli; t++) {
        const SmallModulus *m = F->modulus + t;
        __m512 x = _mm512_cvtepi32_ps(byte_load(sums + t * MR * 32)),
               inverse = _mm512_set1_ps(m->inverse);
        __m512 r = _mm512_fnmadd_ps(_mm512_sub_ps(_mm512_fmadd_ps(x, inverse, rounder), rounder),
                                    _mm512_set1_ps(m->size), x);
        share = _mm512_fmadd_ps(r, inverse, share);
        UNROLL for (int l = 0; l < limbs; l++) digit[l] =
            _mm512_fmadd_ps(r, _mm512_set1_ps(m->limbs[l]), digit[l]);
    }
    share = _mm512_roundscale_ps(share, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
    UNROLL for (int l = 0; l < limbs; l++) {
        digit[l] =
            _mm512_fnmadd_ps(share, _mm512_set1_ps(F->modulus[F->moduli].limbs[l]), digit[l]);
        rough = _mm512_fmadd_ps(digit[l], _mm512_set1_ps(F->limb_over_p[l]), rough);
    }
    /* The total is known modulo 2^64, and its quotient by p to a small fraction. */
    rough = _mm512_roundscale_ps(rough, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
    vint p = _mm512_set1_epi64((long long)F->p);
    UNROLL for (int h = 0; h < 2; h++) {
#define HALF(x) _mm512_cvtps_epi64(h ? _mm512_extractf32x8_ps(x, 1) : _mm512_castps512_ps256(x))
        __mmask8 mask = (__mmask8)(first_bytes(n) >> 8 * h);
        vint x = _mm512_sub_epi64(HALF(digit[0]), _mm512_mullo_epi64(HALF(rough), p));
        UNROLL for (int l = 1; l < limbs; l++) x =
            _mm512_add_epi64(x, _mm512_slli_epi64(HALF(digit[l]), 13 * l));
#undef HALF
        x = _mm512_min_epu64(x, _mm512_add_epi64(x, p));
        if (mode != ROTH_SET) {
            vint old = bits == 64
                           ? _mm512_maskz_loadu_epi64(mask, y + 64 * h)
                           : _mm512_cvtepu32_epi64(_mm256_maskz_loadu_epi32(mask, y + 32 * h));
            x = _mm512_sub_epi64(old, mode == ROTH_SUB ? x : _mm512_sub_epi64(p, x));
            x = _mm512_min_epu64(x, _mm512_add_epi64(x, p));
        }
        if (bits == 64) _mm512_mask_storeu_epi64(y + 64 * h, mask, x);
        else _mm512_mask_cvtepi64_storeu_epi32(y + 32 * h, mask, x);
    }
}

static void residues_pack_a(const Field *F, char *strip, View A) {
    if (F->bits == 64) residues_pack_a_width(F, strip, A, 64);
    else residues_pack_a_width(F, strip, A, 32);
}

static void residues_pack_b(const Field *F, char *strips, View B) {
    if (F->bits == 64) residues_pack_b_width(F, strips, B, 64);
    else residues_pack_b_width(F, strips, B, 32);
}

static void residues_tile(const Field *F, const char *a, const char *b, idx k, View C, int mode) {
    int32_t buffer[ROTH_MOST_MODULI * MR * 32 + 16], *sums = buffer + (-(uintptr_t)buffer & 63) / 4;
    for (int t = 0; t < F->moduli; t++)
        residue_sums(sums + t * MR * 32, a + t * RESIDUE_A_PLANE, b + t * RESIDUE_B_PLANE,
                     (k + 3) / 4);
    for (idx i = 0; i < C.rows; i++)
        for (idx j = 0; j < C.cols; j += 16) {
            char *y = C.data + i * C.stride + j * (F->bits / 8);
            if (F->bits == 64) residues_merge(F, y, C.cols - j, sums + 32 * i + j, mode, 64);
            else residues_merge(F, y, C.cols - j, sums + 32 * i + j, mode, 32);
        }
}

static void signed_limbs(float *limbs, elem value) {
    for (int l = 0; l < 5; l++) {
        int limb = (int)(value & 8191) - (value & 4096 ? 8192 : 0);
        limbs[l] = (float)limb, value = (value - (elem)(int64_t)limb) >> 13;
    }
}

static void install_residues(Field *F) {
    static const int sizes[ROTH_MOST_MODULI] = {256, 255, 253, 251, 247, 241, 239, 233, 229,
                                                227, 223, 217, 211, 199, 197, 193, 191, 181};
    Engine *e = &F->deep_engine;
    double room = RESIDUE_ROOM;
    for (F->moduli = 0; room < RESIDUE_KC * (double)F->p * (double)F->p;)
        room *= sizes[F->moduli++];
    for (int t = 0; t <= F->moduli; t++) { /* the last has the weight M */
        SmallModulus *m = F->modulus + t;
        int size = t < F->moduli ? sizes[t] : 2, others = 1, scale = 1, place = 1;
        elem weight = 1;
        for (int u = 0; u < F->moduli; u++)
            if (u != t)
                weight = F->mul(F, weight, (elem)sizes[u]), others = others * sizes[u] % size;
        signed_limbs(m->limbs, weight);
        if (t == F->moduli) break;
        while (scale * others % size != 1) scale++;
        m->size = (float)size, m->inverse = 1 / m->size, m->half = size / 2,
        m->negated = -size & 0xffff;
        for (int u = 0; u < 8; u++, place = place * 256 % size) {
            m->a_weights[u] = (int8_t)((place * scale + m->half) % size - m->half);
            m->b_weights[u] = (int8_t)((place + m->half) % size - m->half);
        }
    }
    for (int l = 0; l < 5; l++)
        F->limb_over_p[l] = (float)((double)((uint64_t)1 << 13 * l) / (double)F->p);
    set_engine(e, MR, 32, RESIDUE_KC, F->moduli * RESIDUE_A_PLANE, F->moduli * RESIDUE_B_PLANE);
    e->pack_a = residues_pack_a, e->pack_b = residues_pack_b, e->tile = residues_tile;
}
